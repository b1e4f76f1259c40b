//! The multiplications that others published, as baselines for `*`.
//!
//! All are sound and none is optimal. They are written as printed and deliberately not tuned.
//! The first five are from Vishwanathan, Shachnai, Narayana and Nagarakatte, *Sound, Precise, and
//! Fast Abstract Interpretation with Tristate Numbers* (CGO 2022).
//!
//! ```
//! use tnum::{Tnum, published::our_mul};
//!
//! let (a, seven) = (Tnum::<u8>::new(0b001, 0b110).unwrap(), Tnum::constant(7));
//! assert_eq!(our_mul(a, seven).to_string(), "0b0xxxxxx1");
//! assert_eq!((a * seven).to_string(), "0b00xx0xx1");
//! ```

use crate::Tnum;
use crate::mul::loops::{self, Bitwise, MulLoop, OurMul, OurMulSimplified, Union};
use crate::word::BitVector;

/// Linux's multiplication until 2021: two passes of half-multiply-and-add.
pub fn kern_mul<W: BitVector>(p: Tnum<W>, q: Tnum<W>) -> Tnum<W> {
    let (p, q) = p.paired(q);
    let pi = Tnum::constant(p.value.wrapping_mul(q.value));
    let acc = loops::hma(pi, p.mask, q.mask | q.value);
    loops::hma(acc, q.mask, p.value)
}

/// Regehr and Duongsaa's long multiplication, with the paper's word-wide partial product.
pub fn bitwise_mul<W: BitVector>(p: Tnum<W>, q: Tnum<W>) -> Tnum<W> {
    Bitwise::<W, false>::run(p, q)
}

/// [`bitwise_mul`] as first published, which builds a partial product trit by trit.
pub fn bitwise_mul_naive<W: BitVector>(p: Tnum<W>, q: Tnum<W>) -> Tnum<W> {
    Bitwise::<W, true>::run(p, q)
}

/// The paper's multiplication in the form that its proof uses. It equals [`our_mul`].
pub fn our_mul_simplified<W: BitVector>(p: Tnum<W>, q: Tnum<W>) -> Tnum<W> {
    OurMulSimplified::run(p, q)
}

/// The paper's multiplication, and Linux's from 2021 to 2025: known and unknown parts of the
/// partial products are summed apart.
pub fn our_mul<W: BitVector>(p: Tnum<W>, q: Tnum<W>) -> Tnum<W> {
    OurMul::run(p, q)
}

/// Linux's multiplication since August 2025: an unknown bit joins the sums with and without its
/// partial product.
pub fn union_mul<W: BitVector>(p: Tnum<W>, q: Tnum<W>) -> Tnum<W> {
    Union::run(p, q)
}
