//! The operator forms that follow from `a op b`: with a constant on either side, on references,
//! and assigning.

use crate::Tnum;
use crate::word::{AnyWord, DynWord};

/// A type that can be added as a constant. Unlike [`ConstantOf`] it has no parameter, so the
/// compiler can tell that no other crate will make a tnum one.
pub trait Constant {}

/// A constant that can be added to the word `W`: that word, or for the words that have no literals
/// an `i128`, which is cut to the width.
///
/// Only `+` and `-` take one. With this choice the compiler cannot infer from a literal that `W`
/// is an integer, as `Tnum::unknown() & 0xff` needs it to.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no constant operand for the word `{W}`",
    note = "use a `{W}`, or for a `DynWord` or `Uint` a literal without a suffix"
)]
pub trait ConstantOf<W>: Constant {
    fn into_word(self, like: W) -> W;
}

impl<W: AnyWord> Constant for W {}

impl<W: AnyWord> ConstantOf<W> for W {
    #[inline]
    fn into_word(self, _: W) -> W {
        self
    }
}

// Signed, so that a suffix such as `u128` still names one word.
impl Constant for i128 {}

impl ConstantOf<DynWord> for i128 {
    #[inline]
    fn into_word(self, like: DynWord) -> DynWord {
        DynWord::wrapping_signed(self, like.width())
    }
}

#[cfg(feature = "ruint")]
impl<const BITS: usize, const LIMBS: usize> ConstantOf<ruint::Uint<BITS, LIMBS>> for i128 {
    #[inline]
    fn into_word(self, like: ruint::Uint<BITS, LIMBS>) -> ruint::Uint<BITS, LIMBS> {
        crate::word::BitVector::signed_literal(like, self)
    }
}

/// Derives the other forms for `$domain<W>`, which has `constant`, `least` and `a op b`.
macro_rules! overloads {
    ($domain:ident, $word:ident) => {
        overloads!(@literal $domain, $word, Add::add, AddAssign::add_assign);
        overloads!(@literal $domain, $word, Sub::sub, SubAssign::sub_assign);
        overloads!(@constant $domain, $word, Mul::mul, MulAssign::mul_assign);
        overloads!(@constant $domain, $word, Div::div, DivAssign::div_assign);
        overloads!(@constant $domain, $word, Rem::rem, RemAssign::rem_assign);
        overloads!(@constant $domain, $word, BitAnd::bitand, BitAndAssign::bitand_assign);
        overloads!(@constant $domain, $word, BitOr::bitor, BitOrAssign::bitor_assign);
        overloads!(@constant $domain, $word, BitXor::bitxor, BitXorAssign::bitxor_assign);
        overloads!(@shift $domain, $word, Shl::shl, ShlAssign::shl_assign);
        overloads!(@shift $domain, $word, Shr::shr, ShrAssign::shr_assign);
        overloads!(@unary $domain, $word, Neg::neg);
        overloads!(@unary $domain, $word, Not::not);
    };
    (@literal $domain:ident, $word:ident, $trait:ident::$method:ident, $($assigning:tt)+) => {
        overloads!(
            @binary $trait::$method,
            [W: $crate::$word, C: $crate::ops::overloads::Constant + $crate::ops::overloads::ConstantOf<W>]
            |a: $domain<W>, b: C| -> $domain<W> { (a, $domain::constant(b.into_word(a.least()))) }
        );
        overloads!(
            @binary $trait::$method,
            [W: $crate::$word, C: $crate::ops::overloads::Constant + $crate::ops::overloads::ConstantOf<W>]
            |a: &$domain<W>, b: C| -> $domain<W> { (*a, b) }
        );
        overloads!(@on_the_left $domain, $trait::$method, u8, u16, u32, u64, u128);
        overloads!(@indirect $domain, $word, $trait::$method, $($assigning)+);
    };
    (@constant $domain:ident, $word:ident, $trait:ident::$method:ident, $($assigning:tt)+) => {
        overloads!(
            @binary $trait::$method, [W: $crate::$word]
            |a: $domain<W>, b: W| -> $domain<W> { (a, $domain::constant(b)) }
        );
        overloads!(
            @binary $trait::$method, [W: $crate::$word] |a: &$domain<W>, b: W| -> $domain<W> { (*a, b) }
        );
        overloads!(@on_the_left $domain, $trait::$method, u8, u16, u32, u64, u128);
        overloads!(@indirect $domain, $word, $trait::$method, $($assigning)+);
    };
    (@shift $domain:ident, $word:ident, $trait:ident::$method:ident, $($assigning:tt)+) => {
        overloads!(
            @binary $trait::$method, [W: $crate::$word] |a: &$domain<W>, b: u32| -> $domain<W> { (*a, b) }
        );
        overloads!(@indirect $domain, $word, $trait::$method, $($assigning)+);
    };
    (@on_the_left $domain:ident, $trait:ident::$method:ident, $($constant:ty),+) => {$(
        overloads!(
            @binary $trait::$method, []
            |a: $constant, b: $domain<$constant>| -> $domain<$constant> { ($domain::constant(a), b) }
        );
    )+};
    (@indirect $domain:ident, $word:ident, $trait:ident::$method:ident, $assign_trait:ident::$assign:ident) => {
        overloads!(
            @binary $trait::$method, [W: $crate::$word]
            |a: $domain<W>, b: &$domain<W>| -> $domain<W> { (a, *b) }
        );
        overloads!(
            @binary $trait::$method, [W: $crate::$word]
            |a: &$domain<W>, b: $domain<W>| -> $domain<W> { (*a, b) }
        );
        overloads!(
            @binary $trait::$method, [W: $crate::$word]
            |a: &$domain<W>, b: &$domain<W>| -> $domain<W> { (*a, *b) }
        );

        impl<W: $crate::$word, Rhs> core::ops::$assign_trait<Rhs> for $domain<W>
        where
            Self: core::ops::$trait<Rhs, Output = Self>,
        {
            #[inline]
            fn $assign(&mut self, rhs: Rhs) {
                *self = core::ops::$trait::$method(*self, rhs);
            }
        }
    };
    // One form, by the operands of a simpler one.
    (
        @binary $trait:ident::$method:ident, [$($generics:tt)*]
        |$a:ident: $lhs:ty, $b:ident: $rhs:ty| -> $output:ty { $operands:expr }
    ) => {
        impl<$($generics)*> core::ops::$trait<$rhs> for $lhs {
            type Output = $output;

            #[inline]
            fn $method(self, $b: $rhs) -> $output {
                let $a = self;
                let (lhs, rhs) = $operands;
                core::ops::$trait::$method(lhs, rhs)
            }
        }
    };
    (@unary $domain:ident, $word:ident, $trait:ident::$method:ident) => {
        impl<W: $crate::$word> core::ops::$trait for &$domain<W> {
            type Output = $domain<W>;

            #[inline]
            fn $method(self) -> $domain<W> {
                core::ops::$trait::$method(*self)
            }
        }
    };
}
pub(crate) use overloads;

overloads!(Tnum, AnyWord);
