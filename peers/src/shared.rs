//! The operators that a peer has too, called as a user would call them.

use tnum::internal::Op;
use tnum::{AnyWord, DynWord, NoWrap, Relation, Tnum};

use crate::function::{Function, Raw};

/// What an operator needs of its operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Free,
    /// The second is a shift count.
    Count,
    /// The second is a constant count below the width.
    ConstantCount,
    /// The second is a constant from 1 to the width.
    Bits,
    /// The third is a shift count.
    Funnel,
    /// The third is one trit.
    Carry,
    /// All three are the same.
    Same,
}

impl Shape {
    /// Makes any operands fit. A count keeps `count_bits` bits: a random 64-bit one would nearly
    /// always be out of range, which leaves nothing to compute.
    pub fn fit(self, [a, b, c]: [Tnum; 3], width: u32, count_bits: u32) -> [Tnum; 3] {
        let number = b.greatest() % u64::from(width);
        match self {
            Self::Free | Self::Carry => [a, b, c],
            Self::Count => [a, b.zero_extend(count_bits), c],
            Self::Funnel => [a, b, (a ^ b).zero_extend(count_bits)],
            Self::ConstantCount => [a, number.into(), c],
            Self::Bits => [a, (number + 1).into(), c],
            Self::Same => [a; 3],
        }
    }
}

pub struct Shared {
    pub op: Op,
    pub shape: Shape,
    /// Ours, at 64 bits.
    pub function: Function,
    /// Ours, at a width chosen at run time.
    pub dynamic: fn(&[Tnum<DynWord>; 3]) -> Option<Tnum<DynWord>>,
}

impl Shared {
    pub fn name(&self) -> String {
        match self.shape {
            Shape::ConstantCount => format!("{} by a constant", self.op),
            _ => self.op.to_string(),
        }
    }
}

macro_rules! shared {
    ($a:ident, $b:ident, $c:ident; $($op:ident $shape:ident: $result:expr;)+) => {
        pub const SHARED: &[Shared] = &[$(Shared {
            op: Op::$op,
            shape: Shape::$shape,
            function: {
                extern "C" fn ours(a: Raw, b: Raw, c: Raw) -> Raw {
                    #[allow(unused_variables)]
                    let ($a, $b, $c) = (a.operand(), b.operand(), c.operand());
                    $result.into()
                }
                ours
            },
            #[allow(unused_variables)]
            dynamic: |&[$a, $b, $c]| $result.into(),
        }),+];
    };
}

shared! {
    a, b, c;
    Add Free: a + b;
    Sub Free: a - b;
    And Free: a & b;
    Or Free: a | b;
    Xor Free: a ^ b;
    Mul Free: a * b;
    MulNuw Free: a.mul_assuming(b, NoWrap::Unsigned);
    MulNsw Free: a.mul_assuming(b, NoWrap::Signed);
    MulNuwNsw Free: a.mul_assuming(b, NoWrap::Both);
    Square Free: a.square();
    Mulhu Free: a.mul_high(b);
    Mulhs Free: a.signed_mul_high(b);
    Shl ConstantCount: a << number(b);
    Lshr ConstantCount: a >> number(b);
    Ashr ConstantCount: a.signed_shr_by(number(b));
    CheckedShl ConstantCount: a.checked_shl(b);
    CheckedShl Count: a.checked_shl(b);
    CheckedLshr Count: a.checked_shr(b);
    CheckedAshr Count: a.checked_signed_shr(b);
    ShlNuw Count: a.shl_assuming(b, NoWrap::Unsigned);
    ShlNsw Count: a.shl_assuming(b, NoWrap::Signed);
    ShlNuwNsw Count: a.shl_assuming(b, NoWrap::Both);
    LshrExact Count: a.exact_shr(b);
    AshrExact Count: a.exact_signed_shr(b);
    Fshl Funnel: a.funnel_shl(b, c);
    Fshr Funnel: a.funnel_shr(b, c);
    CheckedUdiv Free: a.checked_div(b);
    CheckedUrem Free: a.checked_rem(b);
    CheckedSdiv Free: a.checked_signed_div(b);
    CheckedSrem Free: a.checked_signed_rem(b);
    UdivExact Free: a.exact_div(b);
    SdivExact Free: a.exact_signed_div(b);
    Umin Free: a.min(b);
    Umax Free: a.max(b);
    Smin Free: a.signed_min(b);
    Smax Free: a.signed_max(b);
    Abs Free: a.abs();
    CheckedAbs Free: a.checked_abs();
    Abdu Free: a.abs_diff(b);
    Abds Free: a.signed_abs_diff(b);
    UaddSat Free: a.saturating_add(b);
    UsubSat Free: a.saturating_sub(b);
    SaddSat Free: a.signed_saturating_add(b);
    SsubSat Free: a.signed_saturating_sub(b);
    AvgFlooru Free: a.average_floor(b);
    AvgCeilu Free: a.average_ceil(b);
    AvgFloors Free: a.signed_average_floor(b);
    AvgCeils Free: a.signed_average_ceil(b);
    Sum Same: Tnum::sum_of([a, b, c]);
    AddCarry Carry: a.carrying_add(b, c.trit(0)).0;
    SubBorrow Carry: a.borrowing_sub(b, c.trit(0)).0;
    AddNuw Free: a.add_assuming(b, NoWrap::Unsigned);
    AddNsw Free: a.add_assuming(b, NoWrap::Signed);
    AddNuwNsw Free: a.add_assuming(b, NoWrap::Both);
    SubNuw Free: a.sub_assuming(b, NoWrap::Unsigned);
    SubNsw Free: a.sub_assuming(b, NoWrap::Signed);
    SubNuwNsw Free: a.sub_assuming(b, NoWrap::Both);
    Popcount Free: a.count_ones();
    Clz Free: a.leading_zeros();
    Ctz Free: a.trailing_zeros();
    CheckedClz Free: a.checked_leading_zeros();
    CheckedCtz Free: a.checked_trailing_zeros();
    Bswap Free: a.swap_bytes();
    Bitrev Free: a.reverse_bits();
    Blsi Free: a.isolate_lowest_one();
    Blsmsk Free: a.mask_to_lowest_one();
    Zext Bits: a.zero_extend(number(b));
    Sext Bits: a.sign_extend(number(b));
    LowHalf Free: a.low_half();
    WithLowHalf Free: a.with_low_half(b);
    Eq Free: compared(a, Relation::Eq, b);
    Ne Free: compared(a, Relation::Ne, b);
    Ult Free: compared(a, Relation::Ult, b);
    Ule Free: compared(a, Relation::Ule, b);
    Ugt Free: compared(a, Relation::Ugt, b);
    Uge Free: compared(a, Relation::Uge, b);
    Slt Free: compared(a, Relation::Slt, b);
    Sle Free: compared(a, Relation::Sle, b);
    Sgt Free: compared(a, Relation::Sgt, b);
    Sge Free: compared(a, Relation::Sge, b);
    AssumeEq Free: a.meet(b);
    AssumeUge Free: a.assume(Relation::Uge, b).map(|(a, _)| a);
}

#[inline(always)]
fn compared<W: AnyWord>(a: Tnum<W>, relation: Relation, b: Tnum<W>) -> Tnum<W> {
    Tnum::<u8>::from(a.compare(relation, b)).resize_like(a)
}

#[inline(always)]
fn number<W: AnyWord>(constant: Tnum<W>) -> u32 {
    constant.cast::<u32>().value()
}
