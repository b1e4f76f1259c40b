//! The stand-in helpers against Rust's integers. A proof and the compiled file share the
//! stand-ins, so comparing those two cannot show a mistake in one.

use fastrand::Rng;

use super::runner::run_all;
use crate::compiler::Ending;
use crate::random::edge_word;

type Helper = (&'static str, fn(u64, u64) -> u64);

fn length(word: u64) -> u64 {
    (64 - word.leading_zeros()).into()
}

#[rustfmt::skip]
const HELPERS: &[Helper] = &[
    ("fls64(x)", |x, _| length(x)),
    ("fls(x)", |x, _| length(x << 32 >> 32)),
    ("__fls(x | 1)", |x, _| (x | 1).ilog2().into()),
    ("ilog2(x | 1)", |x, _| (x | 1).ilog2().into()),
    ("__ffs64(x | BIT(63))", |x, _| x.trailing_zeros().min(63).into()),
    ("ffs(x)", |x, _| (u64::from((x as u32).trailing_zeros()) + 1) % 33),
    ("is_power_of_2(x)", |x, _| x.is_power_of_two().into()),
    ("hweight8(x)", |x, _| (x as u8).count_ones().into()),
    ("hweight16(x)", |x, _| (x as u16).count_ones().into()),
    ("hweight32(x)", |x, _| (x as u32).count_ones().into()),
    ("hweight64(x)", |x, _| x.count_ones().into()),
    ("swab16(x)", |x, _| (x as u16).swap_bytes().into()),
    ("swab32(x)", |x, _| (x as u32).swap_bytes().into()),
    ("swab64(x)", |x, _| x.swap_bytes()),
    ("rol64(x, y)", |x, y| x.rotate_left(y as u32)),
    ("ror64(x, y)", |x, y| x.rotate_right(y as u32)),
    ("rol32(x, y)", |x, y| (x as u32).rotate_left(y as u32).into()),
    ("ror32(x, y)", |x, y| (x as u32).rotate_right(y as u32).into()),
    ("sign_extend64(x, y % 64)", |x, y| ((x as i64) << (!y % 64) >> (!y % 64)) as u64),
    ("sign_extend32(x, y % 32)", |x, y| ((x as i32) << (!y % 32) >> (!y % 32)) as u64),
    ("GENMASK(x % 64, y % 64)", |x, y| (y % 64..=x % 64).map(|bit| 1 << bit).sum()),
    ("GENMASK_ULL(x % 64, y % 64)", |x, y| (y % 64..=x % 64).map(|bit| 1 << bit).sum()),
    ("BIT(x % 64) ^ BIT_ULL(y % 64)", |x, y| 1 << (x % 64) ^ 1 << (y % 64)),
    ("upper_32_bits(x) ^ lower_32_bits(y)", |x, y| x >> 32 ^ y << 32 >> 32),
    ("min(x, y) - max(x, y)", |x, y| x.abs_diff(y).wrapping_neg()),
    ("min_t(s32, x, y)", |x, y| (x as i32).min(y as i32) as u64),
    ("max_t(s8, x, y)", |x, y| (x as i8).max(y as i8) as u64),
    ("clamp(x, y / 2, y)", |x, y| x.clamp(y / 2, y)),
    ("({ swap(x, y); x - y; })", |x, y| y.wrapping_sub(x)),
    ("div_u64(x, y | 1)", |x, y| x / (y << 32 >> 32 | 1)),
    ("div64_s64(x | 1, y | 1)", |x, y| ((x | 1) as i64 / (y | 1) as i64) as u64),
    ("check_mul_overflow(x, y, &z)", |x, y| x.checked_mul(y).is_none().into()),
    ("({ u64 rest = do_div(x, y | 1); x ^ rest; })", |x, y| (x / (y << 32 >> 32 | 1)) ^ (x % (y << 32 >> 32 | 1))),
    ("({ s32 rest; div_s64_rem(x | 1, y | 1, &rest); rest; })", |x, y| ((x | 1) as i64 % i64::from(y as i32 | 1)) as u64),
    ("abs(x | 1)", |x, _| ((x | 1) as i64).unsigned_abs()),
    ("abs((u32)x | 1)", |x, _| (x as i32 | 1).unsigned_abs().into()),
    ("({ s64 a[3] = { x, y, 5 }; min_array(a, 3) ^ max_array(a, 2); })", |x, y| ((x as i64).min(y as i64).min(5) ^ (x as i64).max(y as i64)) as u64),
    ("min3(x, y, 9ull) ^ max3(x, y, 9ull)", |x, y| x.min(y).min(9) ^ x.max(y).max(9)),
    ("IS_ENABLED(CONFIG_64BIT) * 2 + IS_ENABLED(CONFIG_NO_SUCH)", |_, _| 2),
    ("(char)x", |x, _| x & 0xff),
    ("S8_MIN + S16_MIN + (s64)S32_MIN", |_, _| (-0x8000_8080_i64) as u64),
];

#[test]
fn each_helper_computes_what_its_name_says() {
    let mut text = "#include <linux/kernel.h>\n".to_owned();
    for (index, (call, _)) in HELPERS.iter().enumerate() {
        text += &format!("u64 f{index}(u64 x, u64 y, u64 z) {{ return {call}; }}\n");
    }
    let (mut rng, mut calls) = (Rng::with_seed(0), 0);
    let inputs = [(); 300].map(|()| [(); 3].map(|()| edge_word(&mut rng, 64)));
    run_all(
        &text,
        false,
        &inputs,
        |index, [x, y, _], reading, ending| {
            let (call, expected) = (HELPERS[index].0, HELPERS[index].1(x, y));
            assert_eq!(reading, Ok(expected), "{call} on {x:#x}, {y:#x}");
            assert_eq!(ending, Ending::Returned(vec![expected]), "{call}");
            calls += 1;
        },
    );
    assert_eq!(calls, HELPERS.len() * inputs.len());
}
