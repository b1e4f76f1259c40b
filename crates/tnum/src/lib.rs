//! Tristate numbers: integers whose bits are each 0, 1 or unknown. Linux's BPF verifier calls
//! them tnums, and LLVM `KnownBits`.
//!
//! ```
//! use tnum::Tnum;
//!
//! let index = Tnum::<u64>::unknown() & 0b110 | 1; // 1, 3, 5 or 7
//! let offset = index * 7;
//! assert_eq!(format!("{offset:#b}"), "0bxx0xx1");
//! assert_eq!(offset.kernel_form().to_string(), "(0x1; 0x36)");
//! assert!(offset.contains(21) && !offset.contains(9));
//! ```
//!
//! - [`Tnum`] is the domain, over `u8` to `u128`, or over [`DynWord`] for any width from 1 to 128.
//!   Its operators, multiplication included, give the best tnum there is; the few that may not,
//!   such as division, say so.
//! - [`Scalar`] adds an unsigned and a signed range, as an analyzer needs.
//! - [`Register`] pairs a 64-bit `Scalar` with one for its low half, as BPF needs.
//! - [`Tnum::assume`] and [`backward`] narrow operands from what is known of a result.
//! - [`published`] has other people's multiplications, for comparison.
//!
//! Operators are total, as in BPF (RFC 9669): arithmetic wraps, `x / 0 = 0`, `x % 0 = x`, and
//! shift counts are taken modulo the width. For languages in which such inputs cannot occur, the
//! `checked_*`, `exact_*` and `*_assuming` methods leave them out, and return `None` where
//! nothing remains. Methods read their operands as unsigned unless their name has `signed`.
//!
//! The crate is `no_std`, allocates nothing and has no `unsafe`. Its features are off by default:
//!
//! | feature | adds |
//! |---|---|
//! | `ruint` | `Tnum` over `ruint::Uint`, for 256 bits or any other size |
//! | `serde` | `Serialize` and `Deserialize` for `Tnum`, `Scalar` and `Register`, as the string that `Display` prints |
//! | `proptest` | `Arbitrary` for `Tnum`, and the `strategy` module |

#![no_std]
#![forbid(unsafe_code)]

pub mod backward;
mod bounds;
mod concrete;
mod div;
mod domain;
#[doc(hidden)]
pub mod internal;
mod members;
mod mul;
mod ops;
mod partial;
pub mod published;
mod ranges;
mod register;
mod scalar;
#[cfg(feature = "proptest")]
pub mod strategy;
mod table;
mod text;
mod trit;
mod word;

pub use domain::Tnum;
pub use members::Members;
pub use ops::compare::Relation;
pub use ops::no_wrap::NoWrap;
pub use register::Register;
pub use scalar::Scalar;
pub use text::{ParseError, ParseErrorKind};
pub use trit::Trit;
pub use word::{AnyWord, DynWord, FixedWord, Primitive, Width, Word};
