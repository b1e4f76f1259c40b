//! The methods that are no row of the table, on `DynWord` operands of different widths. Each must
//! answer as it does when all are zero-extended to the widest.

use tnum::{DynWord, Relation, Tnum, Trit, backward};

use crate::effort::repeats;
use crate::support::{Dyn, RELATIONS, Random, all, trits, width};

/// Every answer as text, which shows the width of a tnum. Words are made tnums for that.
fn answers(a: Dyn, b: Dyn) -> String {
    let (x, y) = (a.greatest(), b.least());
    let member = |word: Option<DynWord>| word.map(Tnum::constant);
    let related = |relation: Relation| {
        (
            a.compare(relation, b),
            a.assume(relation, b),
            relation.holds(x, y),
        )
    };
    let sets = (
        a.join(b),
        a.meet(b),
        a.overlaps(b),
        a.is_subset(b),
        a.contains(y),
    );
    let made = (
        (Tnum::new(x, y), Tnum::masked(x, y), Tnum::from_known(x, y)),
        (
            Tnum::range(x, y),
            Tnum::from_values([x, y]),
            Tnum::sum_of([a, b, a]),
        ),
    );
    let members = (
        (member(a.next_member(y)), member(a.previous_member(y))),
        (
            a.within(y, b.greatest()),
            b.within(x, y),
            a.is_multiple_of(y),
        ),
    );
    let computed = (
        (
            a.carrying_add(b, Trit::Unknown),
            a.borrowing_sub(b, Trit::One),
        ),
        (
            a.insert(b, 1, 70),
            a.concat(b, 2),
            Tnum::select(Trit::One, a, b),
        ),
        (a + y, a - y, a * y, a / y, a % y, a & y, a | y, a ^ y),
    );
    let narrowed = (
        [backward::shl, backward::shr, backward::signed_shr].map(|undo| undo(a, 2, b)),
        (
            backward::mul(a, y, b),
            backward::sub(a, b, a),
            backward::or(a, b, b),
        ),
    );
    let relations = RELATIONS.map(related);
    format!("{:?}", (sets, made, members, computed, narrowed, relations))
}

fn check(a: Dyn, b: Dyn) {
    let widest = a.join(b);
    let alike = answers(a.resize_like(widest), b.resize_like(widest));
    assert_eq!(answers(a, b), alike, "{a}, {b}");
}

#[test]
fn a_narrower_operand_of_a_method_is_zero_extended() {
    let tnums: Vec<Dyn> = (1..=3).flat_map(all).collect();
    for &a in &tnums {
        tnums.iter().for_each(|&b| check(a, b));
    }
    let mut random = Random::new(11);
    for _ in 0..repeats(500) {
        let [a, b] = [(); 2].map(|()| {
            let bits = [5, 8, 32, 64, 65, 128][random.below(6) as usize];
            random.tnum(DynWord::wrapping(0, width(bits)))
        });
        check(a, b);
    }
}

#[test]
fn a_wider_count_widens_the_result_unless_it_is_fitted() {
    let (a, count) = (trits("0b1001"), trits("0b00000001"));
    assert_eq!(a << count, trits("0b00010010"));
    assert_eq!(a << a.checked_count(count).unwrap(), trits("0b0010"));
}

#[test]
fn a_fitted_count_holds_just_the_counts_below_the_width() {
    for bits in [1, 2, 3, 5, 9] {
        let a = Tnum::unknown_with_width(width(bits));
        for count in [1, 3, 6].into_iter().flat_map(all) {
            let fitting = (count.members().filter(|count| count.get() < bits.into()))
                .map(|count| DynWord::wrapping(count.get(), width(bits)));
            assert_eq!(a.checked_count(count), Tnum::from_values(fitting));
        }
    }
}
