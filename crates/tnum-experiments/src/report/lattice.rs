//! The paper's first figure: the concrete and the abstract lattice at two bits.

use tnum::Tnum;

use super::plot::hasse;

/// Every set of the numbers 0 to 3, ordered by inclusion.
pub(super) fn concrete() -> String {
    let of_size = |size| (0u8..16).filter(|set| set.count_ones() == size).collect();
    let levels: Vec<Vec<u8>> = (0..=4).map(of_size).collect();
    let label = |&set: &u8| {
        let members: Vec<_> = (0..4)
            .filter(|x| set >> x & 1 == 1)
            .map(|x| x.to_string())
            .collect();
        [format!("{{{}}}", members.join(",")), String::new()]
    };
    draw(&levels, label, |lower, upper| lower & !upper == 0)
}

/// Every tnum of two bits, with its value and mask, above the empty one.
pub(super) fn abstracted() -> String {
    let tnums = Tnum::masked(0u8, 0b11).subsets();
    let with_unknown = |bits| {
        tnums
            .clone()
            .filter(|tnum| tnum.unknown_bits() == bits)
            .map(Some)
            .collect()
    };
    let levels: Vec<Vec<_>> = [vec![None]]
        .into_iter()
        .chain((0..=2).map(with_unknown))
        .collect();
    let label = |tnum: &Option<Tnum<u8>>| match tnum {
        Some(tnum) => [
            format!("{tnum:02b}"),
            format!("({:02b}, {:02b})", tnum.value(), tnum.mask()),
        ],
        None => ["empty".to_owned(), String::new()],
    };
    draw(&levels, label, |lower, upper| {
        lower.zip(*upper).is_none_or(|(a, b)| a.is_subset(b))
    })
}

fn draw<T>(
    levels: &[Vec<T>],
    label: impl Fn(&T) -> [String; 2],
    is_below: impl Fn(&T, &T) -> bool,
) -> String {
    let labels: Vec<Vec<_>> = levels
        .iter()
        .map(|level| level.iter().map(&label).collect())
        .collect();
    hasse(&labels, |(level, place), upper| {
        is_below(&levels[level][place], &levels[level + 1][upper])
    })
}
