//! Each operation as users call it. A proof's function must agree with it, where there is one:
//! the reduction has no method of its own, and `Register` only the width 64.

use fastrand::Rng;
use tnum::internal::Op;
use tnum::{DynWord, Width};
use tnum_solver::Term;

use super::concrete::Linear;
use super::numbers::{as_number, as_term, random_number, register_as_terms, scalar_as_terms};
use super::operation::{Domain, Inputs, Operation, either};
use super::sets::{Register, Scalar, Words};

/// Operands with a member of each, and what the public method made of them.
pub(super) type Sample<T> = (Inputs<T>, Option<T>);

pub(super) trait Public: Domain {
    /// `None` where the operation has no public method at this width.
    fn sample(operation: Operation, width: u32, rng: &mut Rng) -> Option<Sample<Self>>;

    /// The text form of constants, valid or not.
    fn describe(self) -> String;
}

/// The two types give their methods the same names.
macro_rules! call {
    ($operation:expr, $a:expr, $b:expr, $count:expr, $($pattern:pat => $other:expr),*) => {
        match $operation {
            Operation::Linear(Linear::Add) => Some($a + $b),
            Operation::Linear(Linear::Sub) => Some($a - $b),
            Operation::Linear(Linear::And) => Some($a & $b),
            Operation::Linear(Linear::Or) => Some($a | $b),
            Operation::Linear(Linear::Xor) => Some($a ^ $b),
            Operation::Not => Some(!$a),
            Operation::Mul => Some($a * $b),
            Operation::Divide(Op::Udiv) => Some($a / $b),
            Operation::Divide(Op::Urem) => Some($a % $b),
            Operation::Divide(Op::Sdiv) => Some($a.signed_div($b)),
            Operation::Divide(_) => Some($a.signed_rem($b)),
            Operation::Shl => Some($a << $count),
            Operation::Shr { signed: false } => Some($a >> $count),
            Operation::Shr { signed: true } => Some($a.signed_shr_by($count)),
            Operation::Extend { bits, signed: false } => Some($a.zero_extend(bits)),
            Operation::Extend { bits, signed: true } => Some($a.sign_extend(bits)),
            Operation::Meet => $a.meet($b),
            Operation::Join { widens: false, .. } => Some($a.join($b)),
            Operation::Join { widens: true, .. } => Some($a.widen($b)),
            Operation::IsSubset => $a.is_subset($b).then_some($b),
            Operation::Assume { relation, second, low: false } => $a.assume(relation, $b).map(either(second)),
            Operation::FromTnum => Some($a.tnum().into()),
            $($pattern => $other,)*
            _ => return None,
        }
    };
}

/// Two members, which are equal half of the time, and a few more for each operand.
fn members(operation: Operation, width: u32, rng: &mut Rng) -> [Vec<u128>; 2] {
    let [a, mut b] = [(); 2].map(|()| {
        (0..rng.u8(1..5))
            .map(|_| random_number(rng, width))
            .collect::<Vec<_>>()
    });
    if operation.is_shift() {
        b[0] = rng.u32(..width).into();
    } else if rng.bool() {
        b[0] = a[0];
    }
    [a, b]
}

impl Public for Scalar {
    fn sample(operation: Operation, bits: u32, rng: &mut Rng) -> Option<Sample<Self>> {
        let (width, half) = (Width::new(bits)?, Width::new((bits / 2).max(1))?);
        let members = members(operation, bits, rng);
        let constant = |&x: &u128| tnum::Scalar::constant(DynWord::wrapping(x, width));
        let [a, b] = members
            .each_ref()
            .map(|all| all.iter().map(constant).reduce(tnum::Scalar::join));
        let (a, b) = a.zip(b)?;
        let result = call!(
            operation, a, b, members[1][0] as u32,
            Operation::Truncate => Some(a.resize(half)),
            Operation::CastBack { signed: false } => Some(a.resize(half).resize(width)),
            Operation::CastBack { signed: true } => Some(a.resize(half).signed_resize(width)),
            Operation::Range => tnum::Scalar::signed_range(a.signed_least(), a.signed_greatest()),
            Operation::MeetLow => a.meet_low(b.resize(half))
        );
        let members = members.map(|all| Term::constant(all[0], bits));
        Some((
            (scalar_as_terms(a), scalar_as_terms(b), members),
            result.map(scalar_as_terms),
        ))
    }

    fn describe(self) -> String {
        let number = |word| as_number(word).expect("a constant");
        let [value, mask, least, greatest] =
            [0, 1, 2, 3].map(|index| number(self.words()[index]).get());
        let signed =
            [self.signed_least, self.signed_greatest].map(|word| number(word).get_signed());
        format!(
            "({value:#x}; {mask:#x}) in {least}..={greatest}, signed {}..={}",
            signed[0], signed[1]
        )
    }
}

impl Public for Register {
    fn sample(operation: Operation, width: u32, rng: &mut Rng) -> Option<Sample<Self>> {
        let members = (width == 64).then(|| members(operation, width, rng))?;
        let [a, b] = members.each_ref().map(|all| {
            let constants = all.iter().map(|&x| tnum::Register::constant(x as u64));
            let rest =
                tnum::Register::wrapping_range(all[0] as u64, random_number(rng, width) as u64);
            constants.reduce(tnum::Register::join)?.meet(rest)
        });
        let (a, b) = a.zip(b)?;
        let result = call!(
            operation, a, b, members[1][0] as u32,
            Operation::MeetLow => a.meet_low(b.low()),
            Operation::Assume { relation, second, low: true } => a.assume_low(relation, b).map(either(second)),
            Operation::Range => Some(tnum::Register::wrapping_range(a.whole().signed_least(), a.whole().signed_greatest())),
            Operation::FromWhole => Some(a.whole().into()),
            Operation::FromLow => Some(a.low().into())
        );
        let members = members.map(|all| as_term(all[0] as u64));
        Some((
            (register_as_terms(a), register_as_terms(b), members),
            result.map(register_as_terms),
        ))
    }

    fn describe(self) -> String {
        let [below, above] =
            [self.gap.below, self.gap.above].map(|word| word.as_constant().expect("a constant"));
        let gap = (above.saturating_sub(below) > 1)
            .then(|| format!(", except {}..={}", below + 1, above - 1));
        format!(
            "{}{}; low half {}",
            self.parts.whole.describe(),
            gap.unwrap_or_default(),
            self.parts.low.describe()
        )
    }
}
