//! Whatever the release prints or serializes, today's library loads as the same tnum.

use std::fmt::Debug;

#[track_caller]
fn assert_loads<W: tnum::Word, E: Debug>(
    loaded: Result<tnum::Tnum<W>, E>,
    expected: (u128, u128, u32),
) {
    let loaded = loaded.unwrap();
    let (value, mask) = (loaded.value().into(), loaded.mask().into());
    assert_eq!((value, mask, loaded.width()), expected);
}

fn forms<W: released::Word>(old: released::Tnum<W>) -> [String; 4] {
    let kernel = old.kernel_form().to_string();
    [
        old.to_string(),
        format!("{old:?}"),
        format!("{old:#b}"),
        kernel,
    ]
}

/// Every mix of the extremes and some random words, as value and mask.
fn samples() -> Vec<(u128, u128)> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut words = vec![0, 1, u128::MAX];
    words.extend((0..20).map(|_| rng.u128(..) >> rng.u32(..128)));
    let with_each_mask = |&value| words.iter().map(move |&mask| (value, mask));
    words.iter().flat_map(with_each_mask).collect()
}

macro_rules! machine_words {
    ($($name:ident: $word:ty),+) => {$(
        #[test]
        fn $name() {
            for (value, mask) in samples() {
                let old = released::Tnum::masked(value as $word, mask as $word);
                let expected = (old.value().into(), old.mask().into(), old.width());
                for text in forms(old) {
                    assert_loads::<$word, _>(text.parse(), expected);
                }
                let json = serde_json::to_string(&old).unwrap();
                assert_loads::<$word, _>(serde_json::from_str(&json), expected);
            }
        }
    )+};
}

machine_words!(of_u8: u8, of_u16: u16, of_u32: u32, of_u64: u64, of_u128: u128);

#[test]
fn of_every_run_time_width() {
    for bits in 1..=128 {
        let word = |word| released::DynWord::wrapping(word, released::Width::new(bits).unwrap());
        let width = tnum::Width::new(bits).unwrap();
        for (value, mask) in samples() {
            let old = released::Tnum::masked(word(value), word(mask));
            let expected = (old.value().get(), old.mask().get(), bits);
            for text in forms(old) {
                assert_loads(tnum::Tnum::parse_with_width(&text, width), expected);
            }
            assert_loads::<tnum::DynWord, _>(old.to_string().parse(), expected);
            let json = serde_json::to_string(&old).unwrap();
            assert_loads::<tnum::DynWord, _>(serde_json::from_str(&json), expected);
        }
    }
}
