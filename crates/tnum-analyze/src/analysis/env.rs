//! Arithmetic and comparisons on values that may be pointers.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use tnum::{Register, Relation};
use tnum_model::contexts::ProgramType;
use tnum_model::graph::{Graph, Node, Path};
use tnum_model::isa::semantics::{self, Domain};
use tnum_model::isa::{Alu, STACK_SIZE, Test, Width};
use tnum_model::memory::{self, PACKET_LENGTHS};
use tnum_model::number::signed_between;

use super::value::{Case, Value};
use crate::btf::relocation::Relocation;
use crate::kernel::Given;
use crate::object::contents::Pc;
use crate::region::Region;

/// An unknown number that is the same each time that it is used.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Key {
    /// Of an object.
    Address(Region, Node),
    /// The version of the context, an offset and a size.
    ContextField(Node, i64, u8),
    /// A section, an offset and a size.
    Constant(u32, i64, u8),
    Relocation(Relocation),
    KernelSymbol(u32),
    KernelLacks(u32),
    ArenaVariables,
}

/// The packet as it is now. Pointers to an earlier one have been turned into numbers.
#[derive(Clone, Copy)]
pub(super) struct Packet {
    pub(super) address: Node,
    pub(super) length: Node,
    pub(super) metadata: Node,
}

/// The part of a state that gives values their meaning.
#[derive(Clone)]
pub(super) struct Env {
    pub(super) path: Path,
    pub(super) packet: Packet,
    /// Changes whenever the context may have.
    pub(super) context_version: Node,
    /// The address of the object whose lock is held, or 0.
    pub(super) lock: Node,
    /// How many RCU sections are open.
    pub(super) sections: Node,
    /// An instruction on some path to here that is not modelled.
    pub(super) unmodelled: Option<Pc>,
    keyed: Rc<RefCell<FxHashMap<Key, Node>>>,
}

pub(super) fn addresses(region: Region) -> Register {
    memory::addresses(region.margin())
}

impl Packet {
    pub(super) fn unknown(graph: &Graph, program_type: Option<ProgramType>) -> Self {
        let mut addresses = addresses(Region::Packet);
        // These are shown an empty packet at address 0 when there is none.
        if matches!(
            program_type,
            Some(ProgramType::SkMsg | ProgramType::SockOps)
        ) {
            addresses = addresses.join(Register::constant(0));
        }
        let address = graph.input(addresses);
        let [length, metadata] =
            PACKET_LENGTHS.map(|[least, greatest]| graph.input(signed_between(least, greatest)));
        Self {
            address,
            length,
            metadata,
        }
    }
}

impl Env {
    pub(super) fn new(graph: Rc<Graph>, program_type: Option<ProgramType>) -> Self {
        Self {
            packet: Packet::unknown(&graph, program_type),
            path: Path::new(graph),
            context_version: Node::ZERO,
            lock: Node::ZERO,
            sections: Node::ZERO,
            unmodelled: None,
            keyed: Rc::default(),
        }
    }

    pub(super) fn keyed(&self, key: Key, range: Register) -> Node {
        *self
            .keyed
            .borrow_mut()
            .entry(key)
            .or_insert_with(|| self.path.graph.input(range))
    }

    pub(super) fn unknown(&self) -> Node {
        self.path.graph.input(Register::unknown())
    }

    /// The condition that the program has started an RCU section, or holds a lock.
    pub(super) fn is_in_section(&mut self) -> Node {
        let either = self.path.or(self.lock, self.sections);
        self.path.compare_to(either, Relation::Ne, 0)
    }

    pub(super) fn given(&self, case: Case) -> Given {
        Given {
            region: case.region,
            offset: self.path.as_constant(case.offset),
        }
    }

    /// The value without the cases that the path has ruled out.
    pub(super) fn resolve(&self, value: &Value) -> Value {
        if value.single().is_some() {
            return value.clone();
        }
        let mut left = Vec::new();
        for case in value.cases() {
            match self.path.decided(case.when) {
                Some(true) => return case.into(),
                Some(false) => {}
                None => left.push(case),
            }
        }
        match left[..] {
            [case] => case.into(),
            [_, _, ..] if left.len() < value.0.len() => Value(left.into()),
            _ => value.clone(),
        }
    }

    /// One value from several, of whose conditions exactly one holds.
    pub(super) fn gather(&mut self, options: impl IntoIterator<Item = (Node, Value)>) -> Value {
        let mut cases: Vec<Case> = Vec::new();
        for (condition, value) in options {
            for case in value.cases() {
                let when = self.path.and(condition, case.when);
                if when == Node::FALSE {
                    continue;
                }
                let Some(same) = cases.iter_mut().find(|same| same.region == case.region) else {
                    cases.push(Case { when, ..case });
                    continue;
                };
                *same = Case {
                    when: self.path.or(same.when, when),
                    region: case.region,
                    object: self.path.select(when, case.object, same.object),
                    owner: self.path.select(when, case.owner, same.owner),
                    offset: self.path.select(when, case.offset, same.offset),
                    room: case.room.min(same.room),
                };
            }
        }
        match cases[..] {
            [] => self.unknown().into(),
            [case] => case.into(),
            _ => Value(cases.into()),
        }
    }

    pub(super) fn null_if(&mut self, is_null: Node, value: Value) -> Value {
        let is_there = self.path.graph.not(is_null);
        self.gather([(is_there, value), (is_null, Case::NULL.into())])
    }

    /// The condition that a value is the start of an object in a region that is wanted.
    pub(super) fn starts(&mut self, value: &Value, is_wanted: impl Fn(Region) -> bool) -> Node {
        self.holds(value, |env, case| match is_wanted(case.region) {
            true => env.is_at_start(case),
            false => Node::FALSE,
        })
    }

    /// The condition that `test` holds of whichever case the value is.
    pub(super) fn holds(
        &mut self,
        value: &Value,
        mut test: impl FnMut(&mut Self, Case) -> Node,
    ) -> Node {
        value.cases().fold(Node::TRUE, |all, case| {
            let here = test(self, case);
            let here = self.path.implies(case.when, here);
            self.path.and(all, here)
        })
    }

    /// The number that `pick` gives for whichever case the value is.
    pub(super) fn pick(
        &mut self,
        value: &Value,
        mut pick: impl FnMut(&mut Self, Case) -> Node,
    ) -> Node {
        let first = pick(self, value.0[0]);
        value.cases().skip(1).fold(first, |otherwise, case| {
            let then = pick(self, case);
            self.path.select(case.when, then, otherwise)
        })
    }

    /// The 64 bits of a value. Those of a pointer are its address.
    pub(super) fn number(&mut self, value: &Value) -> Node {
        self.pick(&self.resolve(value), Self::address)
    }

    /// The address of the object that a value points into.
    pub(super) fn start_of(&mut self, value: &Value) -> Node {
        self.pick(value, |env, case| env.address(case.at(Node::ZERO)))
    }

    pub(super) fn address(&mut self, case: Case) -> Node {
        let start = match case.region {
            region if region.is_number_like() => return case.offset,
            region if region.is_token() => return self.unknown(),
            region if region.is_in_packet() => self.packet.address,
            Region::Typed(_) => case.object,
            region => self.keyed(Key::Address(region, case.object), addresses(region)),
        };
        let position = self.position(case);
        self.path.add(start, position)
    }

    /// The offset, which for all three regions of the packet counts from its start.
    pub(super) fn position(&mut self, case: Case) -> Node {
        match case.region {
            Region::PacketEnd => self.path.add(self.packet.length, case.offset),
            Region::Metadata => self.path.sub(case.offset, self.packet.metadata),
            _ => case.offset,
        }
    }

    /// The most bytes that are known to follow a packet pointer.
    pub(super) fn room(&mut self, case: Case) -> Option<i64> {
        let margin = case.region.margin() as i64;
        if case.region != Region::Packet || !self.path.is_within(case.offset, margin) {
            return None;
        }
        let rest = self.path.sub(self.packet.length, case.offset);
        case.room.max(Some(self.path.signed_range(rest).0))
    }

    pub(super) fn moved(&mut self, case: Case, by: Node) -> Case {
        let room = case
            .room
            .filter(|room| room.unsigned_abs() < 1 << 40 && self.path.is_within(by, 1 << 40));
        let room = room.map(|room| room - self.path.signed_range(by).1);
        Case {
            region: if by == Node::ZERO {
                case.region
            } else {
                case.region.moved()
            },
            offset: self.path.add(case.offset, by),
            room,
            ..case
        }
    }

    /// The result of an arithmetic instruction other than a plain move.
    pub(super) fn arithmetic(&mut self, op: Alu, width: Width, a: Case, b: Case) -> Case {
        if a.region == Region::Arena || (b.region == Region::Arena && op == Alu::Add) {
            // The kernel cuts each address in the arena to 32 bits.
            let (x, y) = (self.address(a), self.address(b));
            let result = semantics::alu(&mut self.path, op, width, x, y);
            return Case::new(Region::Arena, self.path.truncate(result, 32));
        }
        let (x, y) = match (op, width) {
            (Alu::Add, Width::W64) if b.rank() > a.rank() => return self.moved(b, a.offset),
            (Alu::Add, Width::W64) if a.rank() > 0 && b.region.is_number_like() => {
                return self.moved(a, b.offset);
            }
            (Alu::Sub, Width::W64) if a.rank() > b.rank() => {
                let back = self.path.sub(Node::ZERO, b.offset);
                return self.moved(a, back);
            }
            (Alu::Sub, _) if in_same_object(a, b) => (self.position(a), self.position(b)),
            _ => (self.address(a), self.address(b)),
        };
        let result = semantics::alu(&mut self.path, op, width, x, y);
        Case::new(Region::Number, result)
    }

    /// The condition under which a branch is taken.
    pub(super) fn test(&mut self, test: Test, lhs: &Value, rhs: &Value) -> Node {
        if test.relation == Relation::Ne {
            // A test for null is then the condition of one case, however many others there are.
            let relation = Relation::Eq;
            let is_equal = self.test(Test { relation, ..test }, lhs, rhs);
            return self.path.graph.not(is_equal);
        }
        let mut taken = Node::FALSE;
        for a in lhs.cases() {
            for b in rhs.cases() {
                let when = self.path.and(a.when, b.when);
                let outcome = self.compare(test.relation, test.width, a, b);
                let here = self.path.and(when, outcome);
                taken = self.path.or(taken, here);
            }
        }
        taken
    }

    fn compare(&mut self, relation: Relation, width: Width, a: Case, b: Case) -> Node {
        if width == Width::W64 && in_same_object(a, b) {
            let (x, y) = (self.position(a), self.position(b));
            let margin = a.region.margin();
            let may_be_null = a.region.is_in_packet()
                && self.path.known(self.packet.address).whole().least() < margin;
            if let Some(relation) =
                memory::on_offsets(&self.path, relation, [x, y], margin, may_be_null)
            {
                return self.path.compare(x, relation, y);
            }
        }
        if (relation, width) == (Relation::Eq, Width::W64)
            && (self.are_apart(a, b) || self.are_apart(b, a))
        {
            return Node::FALSE;
        }
        let (x, y) = (self.address(a), self.address(b));
        semantics::compare(&mut self.path, relation, width, x, y)
    }

    /// Whether one points into a frame and the other to a map's value, which is never there.
    fn are_apart(&self, local: Case, other: Case) -> bool {
        let (least, greatest) = self.path.signed_range(local.offset);
        let is_in_frame =
            matches!(local.region, Region::Stack(_)) && least >= -STACK_SIZE && greatest < 0;
        is_in_frame && other.region.is_in_map() && other.offset == Node::ZERO
    }

    /// The condition that a case is the start of its object, or is null if it is a number.
    pub(super) fn is_at_start(&mut self, case: Case) -> Node {
        self.path.compare_to(case.offset, Relation::Eq, 0)
    }
}

fn in_same_object(a: Case, b: Case) -> bool {
    (a.region.is_in_packet() && b.region.is_in_packet())
        || (!a.region.is_number_like()
            && !a.region.is_guarded()
            && (a.region, a.object) == (b.region, b.object))
}
