//! What a call leaves of the packet.

use tnum::Relation;

use crate::helpers::{Argument, Helper, Length};
use crate::isa::semantics::Domain;
use crate::isa::{Op, Reg};
use crate::memory::PACKET_LENGTHS;

const ETHERNET_HEADER: u64 = 14;

/// Whether a helper that can move the packet leaves it alone on some calls. Only some dynptrs are
/// to the packet.
pub fn may_keep_packet(helper: &Helper) -> bool {
    (helper.arguments.iter()).any(|argument| matches!(argument, Argument::Opaque(..)))
}

/// A call that moves the packet.
pub struct Move<V> {
    pub rule: Length,
    /// The lengths of the packet and of its metadata before the call.
    pub before: [V; 2],
    /// r1 to r5.
    pub arguments: [V; 5],
    /// Whether the program takes packets in fragments.
    pub has_fragments: bool,
}

impl<V: Copy> Move<V> {
    /// The least and greatest lengths of the packet and of its metadata afterwards, all signed. If
    /// they leave no length, the call cannot succeed.
    pub fn lengths<D: Domain<Value = V>>(&self, domain: &mut D, succeeded: V) -> [[V; 2]; 2] {
        let [old, old_metadata] = self.before;
        let [any, any_metadata] =
            PACKET_LENGTHS.map(|ends| ends.map(|end| domain.constant(end as u64)));
        let argument = |domain: &mut D, register: Reg| {
            domain.truncate(self.arguments[usize::from(register) - 1], 32)
        };
        let ordered = |domain: &mut D, a, b| {
            let is_less = domain.apply(Op::Compare(Relation::Slt), a, b);
            [domain.select(is_less, a, b), domain.select(is_less, b, a)]
        };
        let (same, not_shorter) = ([old; 2], [old, any[1]]);
        let delta = domain.sign_extend(self.arguments[1], 32);
        // Each pair is on success and on failure.
        let length = match self.rule {
            Length::Unknown => [any; 2],
            Length::NotShorter => [not_shorter; 2],
            Length::AtLeast(registers) => {
                let sum = registers.iter().fold(any[0], |sum, &register| {
                    let term = argument(domain, register);
                    domain.apply(Op::Add, sum, term)
                });
                [[ordered(domain, old, sum)[1], any[1]], not_shorter]
            }
            Length::SetToR2 => [[argument(domain, 2); 2], any],
            Length::SetToR3MinusR2 => {
                let (end, start) = (argument(domain, 3), argument(domain, 2));
                [[domain.apply(Op::Sub, end, start); 2], any]
            }
            Length::HeadMoved => {
                let new = domain.apply(Op::Sub, old, delta);
                let header = domain.constant(ETHERNET_HEADER);
                [[ordered(domain, new, header)[1], new], same]
            }
            Length::TailMoved => match domain.apply(Op::Add, old, delta) {
                new if self.has_fragments => [ordered(domain, old, new), same],
                new => [[new; 2], same],
            },
            Length::MetadataMoved => [same; 2],
        };
        let metadata = match self.rule {
            Length::HeadMoved => [[old_metadata; 2]; 2],
            Length::MetadataMoved => {
                // It fails unless the old length and the new are both at least 0.
                let new = domain.apply(Op::Sub, old_metadata, delta);
                let from_empty = domain.apply(Op::Sub, any[0], delta);
                let least = [from_empty, any[0]]
                    .into_iter()
                    .fold(new, |least, limit| ordered(domain, least, limit)[1]);
                [[least, new], [old_metadata; 2]]
            }
            _ => [any_metadata; 2],
        };
        [length, metadata].map(|[success, failure]| {
            [0, 1].map(|end| domain.select(succeeded, success[end], failure[end]))
        })
    }

    /// The conditions that the lengths of the packet and of its metadata are among those.
    pub fn leaves<D: Domain<Value = V>>(&self, domain: &mut D, result: V, after: [V; 2]) -> [V; 4] {
        let succeeded = domain.apply_constant(Op::Compare(Relation::Eq), result, 0);
        let ends = self.lengths(domain, succeeded);
        [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(which, end)| {
            let relation = [Relation::Sge, Relation::Sle][end];
            domain.apply(Op::Compare(relation), after[which], ends[which][end])
        })
    }
}
