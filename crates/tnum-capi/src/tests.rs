use core::ffi::{CStr, c_char, c_int};

use crate::arithmetic::*;
use crate::bits::*;
use crate::sets::*;
use crate::text::*;
use crate::*;

/// Any two words, overlapping ones too, and a member of what they are read as.
fn operand(rng: &mut fastrand::Rng) -> (CTnum, u64) {
    let mut word = || match rng.u8(..5) {
        0 => rng.u64(..3).wrapping_sub(1),
        1 => 1 << rng.u32(..64),
        2 => rng.u64(..) >> rng.u32(..64),
        3 => rng.u64(..) & rng.u64(..) & rng.u64(..),
        _ => rng.u64(..),
    };
    let (value, mask) = (word(), word());
    (CTnum { value, mask }, value ^ (mask & word()))
}

fn holds(result: CTnum, member: u64) -> bool {
    result.value & result.mask == 0 && member & !result.mask == result.value
}

#[test]
fn all_arguments_give_a_tnum_that_holds_the_concrete_result() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..100_000 {
        let ((a, x), (b, y), n) = (operand(&mut rng), operand(&mut rng), rng.u8(..));
        let bitness = [32, 64, n][round % 3];
        let bits = if bitness == 32 { 32 } else { 64 };
        let cut = |word: u64| word << (64 - bits) >> (64 - bits);
        let signed = |word: u64| i128::from((word << (64 - bits)) as i64 >> (64 - bits));
        let (ux, uy, sx, sy) = (cut(x), cut(y), signed(x), signed(y));
        let low_bytes = u64::MAX.unbounded_shr(64u32.saturating_sub(8 * u32::from(n)));
        let cases = [
            (tnum_add(a, b), x.wrapping_add(y)),
            (tnum_sub(a, b), x.wrapping_sub(y)),
            (tnum_neg(a), x.wrapping_neg()),
            (tnum_mul(a, b), x.wrapping_mul(y)),
            (tnum_udiv(a, b, bitness), ux.checked_div(uy).unwrap_or(0)),
            (tnum_urem(a, b, bitness), ux.checked_rem(uy).unwrap_or(ux)),
            (
                tnum_sdiv(a, b, bitness),
                cut(sx.checked_div(sy).unwrap_or(0) as u64),
            ),
            (
                tnum_srem(a, b, bitness),
                cut(sx.checked_rem(sy).unwrap_or(sx) as u64),
            ),
            (tnum_and(a, b), x & y),
            (tnum_or(a, b), x | y),
            (tnum_xor(a, b), x ^ y),
            (tnum_lshift(a, n), x << (n % 64)),
            (tnum_rshift(a, n), x >> (n % 64)),
            (
                tnum_arshift(a, n, bitness),
                cut((sx >> (u64::from(n) % bits)) as u64),
            ),
            (tnum_shl(a, b, bitness), cut(x << (y % bits))),
            (tnum_lshr(a, b, bitness), ux >> (y % bits)),
            (tnum_ashr(a, b, bitness), cut((sx >> (y % bits)) as u64)),
            (tnum_cast(a, n), x & low_bytes),
            (tnum_subreg(a), x << 32 >> 32),
            (tnum_clear_subreg(a), x >> 32 << 32),
            (tnum_with_subreg(a, b), x >> 32 << 32 | y << 32 >> 32),
            (
                tnum_const_subreg(a, y as u32),
                x >> 32 << 32 | y << 32 >> 32,
            ),
            (tnum_bswap16(a), x.swap_bytes() >> 48),
            (tnum_bswap32(a), x.swap_bytes() >> 32),
            (tnum_bswap64(a), x.swap_bytes()),
            (tnum_range(x, y), x.midpoint(y)),
            (tnum_union(a, b), [x, y][round % 2]),
            (tnum_intersect(a, tnum_union(b, tnum_const(x))), x),
        ];
        for (index, (result, member)) in cases.into_iter().enumerate() {
            assert!(
                holds(result, member),
                "case {index}: {a:x?} {b:x?} {n} {bitness}"
            );
            let had_constants = a.mask | b.mask == 0 && index < 25;
            assert!(
                !had_constants || tnum_equals_const(result, member),
                "case {index}"
            );
        }
        assert!(a.get().contains(tnum_step(a, y)));
        assert!(!tnum_is_aligned(a, y) || y == 0 || x % y == 0);
    }
}

#[test]
fn queries_follow_the_kernels_conventions() {
    let a = CTnum {
        value: 4,
        mask: 0x18,
    };
    assert_eq!(
        [0, 4, 12, 27, 28, u64::MAX].map(|bound| tnum_step(a, bound)),
        [4, 12, 20, 28, 28, 28]
    );
    assert_eq!(
        [0, 1, 3, 4, 8].map(|size| tnum_is_aligned(a, size)),
        [true, true, false, true, false]
    );
    assert!(tnum_in(a, tnum_const(12)) && !tnum_in(tnum_const(12), a));
    assert!(tnum_overlap(a, tnum_const(12)) && !tnum_overlap(a, tnum_const(13)));
    assert_eq!(tnum_intersect(tnum_const(1), tnum_const(2)), tnum_const(3));
    assert_eq!(
        [tnum_range(0, 2), tnum_range(2, 0)],
        [CTnum { value: 0, mask: 3 }; 2]
    );
    assert!(tnum_is_unknown(tnum_unknown) && !tnum_is_unknown(a));
    assert!(tnum_is_const(tnum_const(9)) && !tnum_is_const(a) && !tnum_equals_const(a, 4));
    assert!(tnum_subreg_is_const(tnum_lshift(a, 29)) && !tnum_subreg_is_const(tnum_lshift(a, 28)));
}

#[test]
fn text_is_cut_to_any_buffer() {
    type Printer = unsafe extern "C" fn(*mut c_char, usize, CTnum) -> c_int;
    let a = CTnum {
        value: 1 << 63,
        mask: 3 << 61,
    };
    let forms: [(Printer, String); 2] = [
        (tnum_strn, "(0x8000000000000000; 0x6000000000000000)".into()),
        (tnum_sbin, format!("1xx{}", "0".repeat(61))),
    ];
    for (print, whole) in forms {
        for size in 0..80 {
            let mut buffer = [b'#'; 80];
            // SAFETY: the buffer has more than `size` bytes, and null is allowed.
            let lengths = [buffer.as_mut_ptr().cast(), core::ptr::null_mut()]
                .map(|pointer| unsafe { print(pointer, size, a) });
            assert_eq!(lengths, [whole.len() as c_int; 2]);
            assert!(buffer[size..].iter().all(|&byte| byte == b'#'));
            if size > 0 {
                let text = CStr::from_bytes_until_nul(&buffer).unwrap();
                assert_eq!(text.to_str(), Ok(&whole[..whole.len().min(size - 1)]));
            }
        }
    }
}
