//! The contracts of the kernel's functions that are no row of the operator table.

use tnum::Tnum;
use tnum::internal::{BitVector, Condition};

use super::case::{Case, Operand, Returns};
use crate::machine::trailing_zeros;
use crate::program::Integer;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kernel {
    Const,
    Range,
    Lshift,
    Rshift,
    /// With an operand that says 32 or 64 bits.
    Arshift,
    /// Before that operand was added.
    Arshift64,
    Arshift32,
    Intersect,
    Union,
    Cast,
    Scast,
    Alignment,
    Subreg,
    ClearSubreg,
    WithSubreg,
    ConstSubreg,
    Bswap(u32),
    Step,
    Overlap,
    In,
    IsAligned,
    IsConst,
    EqualsConst,
    IsUnknown,
    SubregIsConst,
}

/// Each by its name in the kernel, without `tnum_`.
pub(super) const NAMES: [(&str, Kernel); 27] = [
    ("const", Kernel::Const),
    ("range", Kernel::Range),
    ("lshift", Kernel::Lshift),
    ("rshift", Kernel::Rshift),
    ("arshift", Kernel::Arshift),
    ("arshift64", Kernel::Arshift64),
    ("arshift32", Kernel::Arshift32),
    ("intersect", Kernel::Intersect),
    ("union", Kernel::Union),
    ("cast", Kernel::Cast),
    ("scast", Kernel::Scast),
    ("alignment", Kernel::Alignment),
    ("subreg", Kernel::Subreg),
    ("clear_subreg", Kernel::ClearSubreg),
    ("with_subreg", Kernel::WithSubreg),
    ("const_subreg", Kernel::ConstSubreg),
    ("bswap16", Kernel::Bswap(16)),
    ("bswap32", Kernel::Bswap(32)),
    ("bswap64", Kernel::Bswap(64)),
    ("step", Kernel::Step),
    ("overlap", Kernel::Overlap),
    ("in", Kernel::In),
    ("is_aligned", Kernel::IsAligned),
    ("is_const", Kernel::IsConst),
    ("equals_const", Kernel::EqualsConst),
    ("is_unknown", Kernel::IsUnknown),
    ("subreg_is_const", Kernel::SubregIsConst),
];

impl Kernel {
    pub(super) fn operands(self, bits: u32) -> Vec<Operand> {
        let number = Operand::Number(Integer::unsigned(bits));
        let below = |end: u32| Operand::OneOf((0..end).collect());
        let tnum = || Operand::Tnum;
        match self {
            Self::Const => vec![number],
            Self::Range => vec![number.clone(), number],
            Self::Lshift | Self::Rshift | Self::Arshift64 => vec![tnum(), below(bits)],
            Self::Arshift32 => vec![tnum(), below(32)],
            Self::Arshift => vec![tnum(), below(64), Operand::OneOf(vec![32, 64])],
            // The verifier never casts to a whole register, and the kernel's code could not.
            Self::Cast => vec![tnum(), Operand::OneOf((1..8).collect())],
            // The sizes from which BPF can extend a sign.
            Self::Scast => vec![tnum(), Operand::OneOf(vec![1, 2, 4])],
            Self::ConstSubreg => vec![tnum(), Operand::Number(Integer::unsigned(32))],
            Self::Step | Self::IsAligned | Self::EqualsConst => vec![tnum(), number],
            Self::Intersect | Self::Union | Self::WithSubreg | Self::Overlap | Self::In => {
                vec![tnum(), tnum()]
            }
            Self::Subreg | Self::ClearSubreg | Self::Bswap(_) | Self::Alignment => vec![tnum()],
            Self::IsConst | Self::IsUnknown | Self::SubregIsConst => vec![tnum()],
        }
    }

    pub(super) fn returns(self) -> Returns {
        match self {
            Self::Step => Returns::Number,
            Self::Alignment => Returns::AtMost,
            Self::Overlap => Returns::Truth { cautious: true },
            Self::In | Self::IsAligned | Self::IsUnknown => Returns::Truth { cautious: false },
            Self::IsConst | Self::EqualsConst | Self::SubregIsConst => {
                Returns::Truth { cautious: false }
            }
            _ => Returns::Tnum,
        }
    }

    /// Whether it is about the bytes or halves of a 64-bit register.
    pub(super) fn needs_64_bits(self) -> bool {
        let is_subreg = matches!(
            self,
            Self::Subreg | Self::ClearSubreg | Self::WithSubreg | Self::ConstSubreg
        );
        is_subreg
            || matches!(self, Self::SubregIsConst | Self::Cast | Self::Bswap(_))
            || matches!(self, Self::Arshift | Self::Arshift32 | Self::Scast)
    }

    pub(super) fn precondition<W: BitVector>(self, [a, b, c]: [Tnum<W>; 3]) -> W::Bool {
        match self {
            Self::Range => !b.value().less_than(a.value()),
            Self::Arshift => b.value().less_than(c.value()),
            Self::Intersect => overlap(a, b),
            Self::IsAligned => !b.value().is_zero() & b.value().without_lowest_one().is_zero(),
            _ => W::Bool::from_bool(true),
        }
    }

    /// A number that a returned tnum must hold. Every such number comes from some case.
    pub(super) fn concrete<W: BitVector>(self, case: &Case<W>) -> W {
        let ([x, y, z], b) = (case.members, case.operands()[1]);
        let low_half = x.low_bits(32);
        let arshift32 = || x.shift_left(32).shift_right_signed_by(y).shift_right(32);
        match self {
            Self::Range => case.choice.greater(x).lesser(y),
            Self::Union => W::select(case.choice.has_bit(0), x, y),
            Self::Intersect => (x & b.mask()) | b.value(),
            Self::Lshift => x.shift_left_by(y),
            Self::Rshift => x.shift_right_by(y),
            Self::Arshift64 => x.shift_right_signed_by(y),
            Self::Arshift32 => arshift32(),
            Self::Arshift => W::select(
                z.equals(z.literal(32)),
                arshift32(),
                x.shift_right_signed_by(y),
            ),
            Self::Cast => x & !x.ones().shift_left_by(y.shift_left(3)),
            Self::Scast => {
                let above = x.literal(64).wrapping_sub(y.shift_left(3));
                x.shift_left_by(above).shift_right_signed_by(above)
            }
            Self::Subreg => x & low_half,
            Self::ClearSubreg => x & !low_half,
            Self::WithSubreg | Self::ConstSubreg => (x & !low_half) | (y & low_half),
            Self::Bswap(bits) => x.bytes_swapped().shift_right(64 - bits),
            _ => x,
        }
    }

    /// The optimal answer. A truth value or a number is a constant.
    pub(super) fn best<W: BitVector>(self, case: &Case<W>) -> Tnum<W> {
        let [a, b, _] = case.operands();
        let (number, greatest) = (b.value(), a.value() | a.mask());
        let truth = |condition| Tnum::constant(number.one_if(condition));
        match self {
            Self::Range => Tnum::masked(a.value(), (a.value() ^ number).fill_down()),
            Self::Union => a.join(b),
            Self::Intersect => Tnum::masked(a.value() | b.value(), a.mask() & b.mask()),
            Self::Step => Tnum::constant(next_member(a, number)),
            Self::Alignment => Tnum::constant(trailing_zeros(greatest)),
            Self::Overlap => truth(overlap(a, b)),
            Self::In => truth(overlap(a, b) & !b.mask().intersects(!a.mask())),
            Self::IsAligned => truth(!greatest.intersects(number.below_lowest_one())),
            Self::IsConst => truth(a.mask().is_zero()),
            Self::EqualsConst => truth(a.value().equals(number) & greatest.equals(number)),
            Self::IsUnknown => truth((!a.mask()).is_zero()),
            Self::SubregIsConst => truth(a.mask().shift_left(32).is_zero()),
            // The rest only move bits, so the least and greatest members show all that can vary.
            _ => {
                let [least, most] = [number.zero(), number.ones()]
                    .map(|fill| self.concrete(&case.filled([fill; 3])));
                Tnum::masked(least, least ^ most)
            }
        }
    }
}

fn overlap<W: BitVector>(a: Tnum<W>, b: Tnum<W>) -> W::Bool {
    !(a.value() ^ b.value()).intersects(!(a.mask() | b.mask()))
}

/// Whether `answer` is what [`next_member`] gives, as far as the case's member can tell.
///
/// A solver finds this several times easier than a comparison with that function.
pub(super) fn is_next_member<W: BitVector>(case: &Case<W>, answer: W) -> W::Bool {
    let (tnum, [member, bound, _]) = (case.operands()[0], case.members);
    let greatest = tnum.value() | tnum.mask();
    let is_member = (answer & !tnum.mask()).equals(tnum.value());
    let passes_member = bound.less_than(member) & member.less_than(answer);
    is_member & (bound.less_than(answer) | answer.equals(greatest)) & !passes_member
}

/// The least member above `bound`, or the greatest member where there is none.
///
/// Starts from the greatest, and clears each unknown bit from the top where that stays above.
fn next_member<W: BitVector>(tnum: Tnum<W>, bound: W) -> W {
    (0..bound.bit_width())
        .rev()
        .fold(tnum.value() | tnum.mask(), |member, index| {
            let lower = member & !(tnum.mask() & bound.single_bit(index));
            W::select(bound.less_than(lower), lower, member)
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every case of up to four bits, placed where it meets the edges of bytes and halves.
    fn cases() -> impl Iterator<Item = Case<u64>> {
        [0, 14, 30, 60].into_iter().flat_map(|place| {
            let tnums = Tnum::masked(0u64, 15 << place).subsets();
            tnums.clone().flat_map(move |a| {
                tnums.clone().map(move |b| Case {
                    members: [a.value(), b.value(), 32],
                    masks: [a.mask(), b.mask(), 0],
                    choice: 0,
                })
            })
        })
    }

    fn by_enumeration(kernel: Kernel, a: Tnum, b: Tnum) -> Option<Tnum> {
        let truth = |holds: bool| Some(Tnum::constant(u64::from(holds)));
        let (mut members, number) = (a.members(), b.as_constant());
        match kernel {
            Kernel::Range if number? < 1 << 20 => Tnum::from_values(a.as_constant()?..=number?),
            Kernel::Union => Tnum::from_values(members.chain(b.members())),
            Kernel::Intersect => Tnum::from_values(members.filter(|&x| b.contains(x))),
            Kernel::Step => {
                let bound = number?;
                members
                    .find(|&x| x > bound)
                    .or(a.members().max())
                    .map(Tnum::constant)
            }
            Kernel::Overlap => truth(members.any(|x| b.contains(x))),
            Kernel::In => truth(b.members().all(|x| a.contains(x))),
            Kernel::IsAligned => {
                let size = number.filter(|size| size.is_power_of_two())?;
                truth(members.all(|x| x % size == 0))
            }
            Kernel::Alignment => members
                .map(|x| x.trailing_zeros().into())
                .min()
                .map(Tnum::constant),
            Kernel::Scast => match number? {
                1 => Tnum::from_values(members.map(|x| x as i8 as u64)),
                2 => Tnum::from_values(members.map(|x| x as i16 as u64)),
                4 => Tnum::from_values(members.map(|x| x as i32 as u64)),
                _ => None,
            },
            Kernel::IsConst => truth(members.count() == 1),
            Kernel::EqualsConst => truth(members.eq([number?])),
            Kernel::SubregIsConst => truth(members.all(|x| x as u32 == a.value() as u32)),
            Kernel::Bswap(16) => Tnum::from_values(members.map(|x| (x as u16).swap_bytes().into())),
            Kernel::Bswap(32) => Tnum::from_values(members.map(|x| (x as u32).swap_bytes().into())),
            Kernel::Bswap(_) => Tnum::from_values(members.map(u64::swap_bytes)),
            _ => None,
        }
    }

    #[test]
    fn best_answers_agree_with_enumeration() {
        let mut compared = 0;
        for case in cases() {
            let [a, b, _] = case.operands();
            for (name, kernel) in NAMES {
                if let Some(expected) = by_enumeration(kernel, a, b) {
                    assert!(kernel.precondition(case.operands()), "{name} {a} {b}");
                    assert_eq!(kernel.best(&case), expected, "{name} {a} {b}");
                    compared += 1;
                }
            }
        }
        assert!(compared > 200_000, "{compared}");
    }

    #[test]
    fn only_the_next_member_suits_every_member() {
        for tnum in Tnum::masked(0u64, 15).subsets() {
            for (bound, answer) in (0..18).flat_map(|bound| (0..18).map(move |n| (bound, n))) {
                let case = |member| Case {
                    members: [member, bound, 0],
                    masks: [tnum.mask(), 0, 0],
                    choice: 0,
                };
                assert_eq!(
                    tnum.members().all(|x| is_next_member(&case(x), answer)),
                    answer == next_member(tnum, bound),
                    "{tnum} {bound} {answer}"
                );
            }
        }
    }

    #[test]
    fn a_narrow_shift_takes_its_sign_from_bit_31() {
        let case = Case {
            members: [0xcf80_0000u64, 1, 32],
            masks: [0x3077_fff0, 0, 0],
            choice: 0,
        };
        assert_eq!(
            Kernel::Arshift.best(&case),
            Tnum::masked(0xe7c0_0000, 0x183b_fff8)
        );
    }
}
