//! Whatever a release prints or serializes, today's library loads as the same set, and writes
//! again in the same way.
//!
//! The file `format` in a release's folder says which forms it has, and sets `format_N` for each N
//! up to that number:
//!
//! 1. The text of `Tnum` and `Scalar`, and the serde form of `Tnum`.
//! 2. Also `Register`, the serde form of `Scalar`, hexadecimal text, and `ruint`'s words.

/// Every pair of the extremes and some random words of up to `bits` bits.
fn pairs(bits: u32, random_words: usize) -> Vec<(u128, u128)> {
    let mut rng = fastrand::Rng::with_seed(bits.into());
    let mut words = vec![0, 1, u128::MAX, rng.u128(..)];
    words.extend((1..random_words).map(|_| rng.u128(..) >> rng.u32(128 - bits..128)));
    let with_each = |&first| words.iter().map(move |&second| (first, second));
    words.iter().flat_map(with_each).collect()
}

fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).unwrap()
}

// These are macros because each serves the types of both libraries. The `*_facts` macros describe a
// set without its text, so that a change to both the printer and the parser cannot cancel out.

macro_rules! tnum_facts {
    ($tnum:expr) => {{
        let words: [u128; 2] = [$tnum.value().into(), $tnum.mask().into()];
        (words, $tnum.width())
    }};
}

macro_rules! scalar_facts {
    ($scalar:expr) => {{
        let scalar = $scalar;
        let unsigned: [u128; 2] = [scalar.least().into(), scalar.greatest().into()];
        let signed: [u128; 2] = [
            scalar.signed_least().into(),
            scalar.signed_greatest().into(),
        ];
        (tnum_facts!(scalar.tnum()), unsigned, signed)
    }};
}

macro_rules! texts {
    ($set:expr) => {
        [$set.to_string(), format!("{:?}", $set)]
    };
}

macro_rules! tnum_texts {
    ($tnum:expr) => {{
        let others = [format!("{:#b}", $tnum), $tnum.kernel_form().to_string()];
        [texts!($tnum), others].concat()
    }};
}

/// Checks tnums and scalars of one width. `$word` makes a released word from a `u128`, and the last
/// two arguments read a text as today's tnum and scalar.
macro_rules! check_width {
    ($today:ty, $pairs:expr, $word:expr, $read_tnum:expr, $read_scalar:expr) => {
        for (a, b) in $pairs {
            let (a, b) = ($word(a), $word(b));
            let old = released::Tnum::masked(a, b);
            let stored: tnum::Tnum<$today> = serde_json::from_str(&json(&old)).unwrap();
            assert_eq!(tnum_facts!(stored), tnum_facts!(old));
            assert_eq!(json(&stored), json(&old));
            assert_eq!(tnum_texts!(stored), tnum_texts!(old));
            assert_eq!(old.to_string().parse(), Ok(stored));
            for text in tnum_texts!(old) {
                assert_eq!($read_tnum(&text), Ok(stored));
            }
            #[cfg(format_2)]
            {
                let hex = format!("{old:#x}");
                assert_eq!(format!("{stored:#x}"), hex);
                assert_eq!(format!("{stored:#X}"), format!("{old:#X}"));
                // A `?` makes all four of its bits unknown, which may be more than the width has.
                let read: tnum::Tnum<u128> = hex.parse().unwrap();
                assert!(stored.cast().is_subset(read) && format!("{read:#x}") == hex);
            }

            let bits = released::Scalar::from(old);
            let (unsigned, signed) = (
                released::Scalar::range(b, a),
                released::Scalar::signed_range(b, a),
            );
            let mixed = signed.and_then(|range| range.meet(bits));
            for old in [Some(bits), unsigned, signed, mixed].into_iter().flatten() {
                let read: tnum::Scalar<$today> = $read_scalar(&old.to_string()).unwrap();
                assert_eq!(scalar_facts!(read), scalar_facts!(old));
                assert_eq!(texts!(read), texts!(old));
                #[cfg(format_2)]
                {
                    assert_eq!(serde_json::from_str(&json(&old)).ok(), Some(read));
                    assert_eq!(json(&read), json(&old));
                }
            }
        }
    };
}

macro_rules! machine_words {
    ($($name:ident: $word:ty),+) => {$(
        #[test]
        fn $name() {
            let pairs = pairs(<$word>::BITS, 12);
            check_width!($word, pairs, |word| word as $word, str::parse::<tnum::Tnum<$word>>, str::parse);
        }
    )+};
}

machine_words!(of_u8: u8, of_u16: u16, of_u32: u32, of_u64: u64, of_u128: u128);

#[test]
fn of_every_run_time_width() {
    for bits in 1..=128 {
        let (old_width, width) = (released::Width::new(bits), tnum::Width::new(bits));
        check_width!(
            tnum::DynWord,
            pairs(bits, 3),
            |word| released::DynWord::wrapping(word, old_width.unwrap()),
            |text| tnum::Tnum::parse_with_width(text, width.unwrap()),
            |text| format!("{bits} bits: {text}").parse()
        );
    }
}

#[cfg(format_2)]
#[test]
fn of_256_bits() {
    use ruint::aliases::U256;

    let word = |high, low| U256::from::<u128>(high) << 128 | U256::from::<u128>(low);
    for (a, b) in pairs(128, 12) {
        let old = released::Tnum::<U256>::masked(word(a, !b), word(b, a));
        let stored: tnum::Tnum<U256> = serde_json::from_str(&json(&old)).unwrap();
        assert_eq!((stored.value(), stored.mask()), (old.value(), old.mask()));
        assert_eq!(json(&stored), json(&old));
        assert_eq!(tnum_texts!(stored), tnum_texts!(old));
        for text in tnum_texts!(old) {
            assert_eq!(text.parse(), Ok(stored));
        }
    }
}

#[cfg(format_2)]
mod registers {
    use super::{json, pairs};

    /// Checks registers with each part of the text, after `damage` has changed what was stored.
    fn check(damage: fn(String) -> String) {
        for (a, b) in pairs(64, 20).into_iter().map(|(a, b)| (a as u64, b as u64)) {
            let range = released::Register::wrapping_range(a, b);
            let bits = released::Scalar::from(released::Tnum::masked(a, b)).into();
            let low = released::Scalar::signed_range(b as u32, a as u32);
            let with_low = low.and_then(|low| range.meet_low(low));
            let olds = [
                Some(range),
                Some(bits),
                range.meet(bits),
                low.map(Into::into),
                with_low,
            ];
            // Only `contains` shows the run that is left out, which ends at these numbers.
            let edges = [a.wrapping_sub(1), a, b, b.wrapping_add(1)];
            macro_rules! facts {
                ($register:expr) => {{
                    let members = edges.map(|edge| $register.contains(edge));
                    (
                        scalar_facts!($register.whole()),
                        scalar_facts!($register.low()),
                        members,
                    )
                }};
            }
            for old in olds.into_iter().flatten() {
                let stored: tnum::Register = serde_json::from_str(&damage(json(&old))).unwrap();
                assert_eq!(facts!(stored), facts!(old), "another set than {old}");
                assert_eq!(json(&stored), json(&old));
                assert_eq!(texts!(stored), texts!(old));
                assert_eq!(old.to_string().parse(), Ok(stored));
            }
        }
    }

    #[test]
    fn load_and_print_alike() {
        check(|text| text);
    }

    #[test]
    #[should_panic = "another set"]
    fn a_lost_run_is_caught() {
        check(|text| without_the_rest(text, ", except"));
    }

    #[test]
    #[should_panic = "another set"]
    fn lost_low_ranges_are_caught() {
        check(|text| {
            if text.contains("except") {
                text
            } else {
                without_the_rest(text, ", low")
            }
        });
    }

    fn without_the_rest(json: String, from: &str) -> String {
        match json.split_once(from) {
            Some((head, _)) => format!("{head}\""),
            None => json,
        }
    }
}
