//! `Register`: its logic against sets of members at a few bits, and the type itself at 64.

use std::collections::{HashMap, HashSet};

use tnum::internal::ranges::{Arc, Gap, Join, Parts, Ranges, State};
use tnum::internal::{BitVector, Op, concrete};
use tnum::{DynWord, Register, Relation, Scalar, Tnum, Trit};

use crate::effort::{choose, repeats};
use crate::sets::random_scalar;
use crate::support::{RELATIONS, Random, width, words};

type Small = State<DynWord, DynWord>;

fn low_of(x: DynWord) -> DynWord {
    DynWord::wrapping(x.get(), width(x.bit_width() / 2))
}

fn members(state: Small) -> Vec<DynWord> {
    let all = words(state.gap.below.bit_width());
    all.filter(|&x| state.contains(x)).collect()
}

/// The least parts that hold the numbers.
fn hull(numbers: impl IntoIterator<Item = DynWord>) -> Option<Parts<DynWord, DynWord>> {
    let one = |x| Parts {
        whole: Ranges::constant(x),
        low: Ranges::constant(low_of(x)),
    };
    numbers.into_iter().map(one).reduce(Join::join)
}

fn random_parts(random: &mut Random, bits: u32) -> Parts<DynWord, DynWord> {
    let like = DynWord::wrapping(0, width(bits));
    let count = 1 + random.below(6);
    hull((0..count).map(|_| random.uniform(like))).unwrap()
}

/// Half of them have a gap.
fn random_state(random: &mut Random, bits: u32) -> Small {
    let Parts { whole, low } = random_parts(random, bits);
    let (below, above) = (random.uniform(whole.least), random.uniform(whole.least));
    let state = Small::reduced(whole, low, Gap { below, above }).into_option();
    state.unwrap_or(Parts { whole, low }.into())
}

#[track_caller]
fn assert_reduced(state: Small) {
    let (whole, members) = (state.parts.whole, members(state));
    let bounds = [
        whole.least,
        whole.greatest,
        whole.signed_least,
        whole.signed_greatest,
    ];
    assert!(bounds.iter().all(|bound| members.contains(bound)));
    let without_gap = self::members(state.parts.into());
    assert!(hull(without_gap) == Some(state.parts));
    assert!(state.gap == Gap::none(whole.least) || state.gap.cuts(whole));
}

#[track_caller]
fn assert_holds(state: Option<Small>, numbers: impl IntoIterator<Item = DynWord>) {
    assert!(
        numbers
            .into_iter()
            .all(|x| state.is_some_and(|state| state.contains(x)))
    );
    state.into_iter().for_each(assert_reduced);
}

#[test]
fn the_reduction_between_whole_and_low_half_is_exact() {
    let mut random = Random::new(1);
    for bits in [2, 4, 6, 8] {
        for _ in 0..repeats(3000) {
            let (a, b) = (
                random_parts(&mut random, bits),
                random_parts(&mut random, bits),
            );
            let mixed = Parts { low: b.low, ..a };
            assert!(mixed.reduced().into_option() == hull(members(mixed.into())));
        }
    }
}

#[test]
fn small_operators_hold_every_result_and_stay_reduced() {
    type Binary = fn(Small, Small) -> Small;
    let operators: [(Op, Binary); 5] = [
        (Op::Add, Small::plus),
        (Op::Sub, Small::minus),
        (Op::And, Small::and),
        (Op::Or, Small::or),
        (Op::Xor, Small::xor),
    ];
    let mut random = Random::new(2);
    for (bits, rounds) in [(4, 1500), (6, 100)] {
        for _ in 0..repeats(rounds) {
            let (a, b) = (
                random_state(&mut random, bits),
                random_state(&mut random, bits),
            );
            let (in_a, in_b) = (members(a), members(b));
            for (op, operator) in operators {
                let results = in_a
                    .iter()
                    .flat_map(|&x| in_b.iter().map(move |&y| op.concrete(&[x, y]).0));
                assert_holds(Some(operator(a, b)), results);
            }
            let check = |state, function: &dyn Fn(DynWord) -> DynWord| {
                assert_holds(Some(state), in_a.iter().map(|&x| function(x)));
            };
            check(a.complement(), &|x| !x);
            let count = in_a[0].literal(random.below(bits).into());
            check(a.shifted_left(count), &|x| concrete::shl(x, count));
            check(a.shifted_right(count, false), &|x| concrete::lshr(x, count));
            check(a.shifted_right(count, true), &|x| concrete::ashr(x, count));
            let kept = count.wrapping_add(count.one());
            check(a.extended_from(kept.get() as u32, false), &|x| {
                concrete::zext(x, kept)
            });
            check(a.extended_from(kept.get() as u32, true), &|x| {
                concrete::sext(x, kept)
            });
        }
    }
}

#[test]
fn the_small_lattice_and_branches_follow_the_members() {
    let mut random = Random::new(3);
    for (bits, rounds) in [(4, 1500), (6, 100)] {
        for _ in 0..repeats(rounds) {
            let (a, b) = (
                random_state(&mut random, bits),
                random_state(&mut random, bits),
            );
            let (in_a, in_b) = (members(a), members(b));
            for upper in [a.join(b), a.widen(b)] {
                assert_holds(Some(upper), [&in_a[..], &in_b].concat());
                assert!(a.is_subset(upper) && b.is_subset(upper));
            }
            assert!(!a.is_subset(b) || in_a.iter().all(|x| in_b.contains(x)));
            assert!(!b.is_subset(a) || (a.join(b) == a && a.widen(b) == a));
            for relation in RELATIONS {
                let sides: [(_, fn(_) -> _); 2] = [
                    (a.narrowed(relation, b), |x| x),
                    (a.narrowed_low(relation, b.parts.low), low_of),
                ];
                for (narrowed, part) in sides {
                    let is_related =
                        |&x: &_| in_b.iter().any(|&y| relation.holds(part(x), part(y)));
                    let (narrowed, kept) = (
                        narrowed.into_option(),
                        in_a.iter().copied().filter(is_related),
                    );
                    assert_holds(narrowed, kept.clone());
                    let has_gap = a.gap.is_open() || b.gap.is_open();
                    if !has_gap
                        && !matches!(
                            relation,
                            Relation::Eq | Relation::Ne | Relation::AnyBit | Relation::NoBit
                        )
                    {
                        assert!(narrowed.map(|state| state.parts) == hull(kept));
                    }
                    if relation != Relation::Eq || !b.gap.is_open() {
                        assert!(narrowed.is_none_or(|state| state.is_subset(a)));
                    }
                }
            }
        }
    }
}

#[test]
fn sums_and_differences_of_wrapped_ranges_are_exact() {
    let bits = choose(4, 2);
    let Parts { whole, low } = hull(words(bits)).unwrap();
    let arcs = words(bits).flat_map(|start| words(bits).map(move |span| Arc { start, span }));
    let state = |arc| Small::on_arc(whole, low, arc).value;
    let states: Vec<_> = arcs.map(|arc| (arc, state(arc))).collect();
    for &(a, state_a) in &states {
        for &(b, state_b) in &states {
            let span = a.span.get() + b.span.get();
            let is_on = |start: DynWord, x: DynWord| x.wrapping_sub(start).get() <= span;
            let (sum, difference) = (state_a.plus(state_b), state_a.minus(state_b));
            for x in words(bits) {
                assert_eq!(sum.contains(x), is_on(a.start.wrapping_add(b.start), x));
                assert_eq!(
                    difference.contains(x),
                    is_on(a.start.wrapping_sub(b.end()), x)
                );
            }
        }
    }
}

/// Tries every way to grow by one number, from every constant.
#[test]
fn widening_ends_in_a_few_steps() {
    fn longest_chain(head: Small, known: &mut HashMap<Small, u32>) -> u32 {
        if let Some(&steps) = known.get(&head) {
            return steps;
        }
        let outside = words(head.gap.below.bit_width()).filter(|&x| !head.contains(x));
        let wider: HashSet<_> = outside
            .map(|x| head.widen(hull([x]).unwrap().into()))
            .collect();
        let steps = wider
            .into_iter()
            .map(|next| 1 + longest_chain(next, known))
            .max();
        *known.entry(head).or_insert(steps.unwrap_or(0))
    }
    let (bits, mut known) = (choose(6, 4), HashMap::new());
    for x in words(bits).step_by(5) {
        let steps = longest_chain(hull([x]).unwrap().into(), &mut known);
        assert!(steps <= 3 * bits, "{steps}");
    }
}

/// A register and one of its members.
pub fn random_register(random: &mut Random) -> (Register, u64) {
    let (whole, x) = random_scalar(random, 0u64);
    let (low, y) = random_scalar(random, 0u32);
    let mut register = Register::from(whole);
    if random.below(2) == 0 {
        register = register.meet_low(low + (x as u32).wrapping_sub(y)).unwrap();
    }
    let wrapped = Register::wrapping_range(random.word(0), random.word(0));
    if wrapped.contains(x) {
        register = register.meet(wrapped).unwrap();
    }
    (register, x)
}

#[test]
fn random_members_stay_inside_and_the_whole_is_no_worse_than_a_scalar() {
    macro_rules! both {
        ($($op:ident: |$a:ident, $b:ident| $result:expr),* $(,)?) => {
            [$((
                Op::$op,
                (|$a, $b| $result) as fn(Register, Register) -> Register,
                (|$a, $b| $result) as fn(Scalar, Scalar) -> Scalar,
            )),*]
        };
    }
    let operators = both![
        Add: |a, b| a + b, Sub: |a, b| a - b, Mul: |a, b| a * b, Udiv: |a, b| a / b, Urem: |a, b| a % b,
        Sdiv: |a, b| a.signed_div(b), Srem: |a, b| a.signed_rem(b),
        And: |a, b| a & b, Or: |a, b| a | b, Xor: |a, b| a ^ b,
        Shl: |a, b| a << b, Lshr: |a, b| a >> b, Ashr: |a, b| a.signed_shr(b),
        Neg: |a, _b| -a, Not: |a, _b| !a, Bswap: |a, _b| a.swap_bytes(),
    ];
    let mut random = Random::new(4);
    for round in 0..repeats(4000) {
        let ((a, x), (mut b, y)) = (random_register(&mut random), random_register(&mut random));
        if round % 2 == 0 {
            b = y.into();
        }
        let check = |result: Register, z, scalar: Scalar| {
            assert!(
                result.contains(z) && result.whole().is_subset(scalar),
                "{a}; {b}"
            );
            assert!(
                result.contains(result.whole().least())
                    && result.low().is_subset(result.whole().cast())
            );
        };
        for (op, on_registers, on_scalars) in operators {
            let z = op.concrete(&[x, y][..op.arity()]).0;
            check(on_registers(a, b), z, on_scalars(a.whole(), b.whole()));
        }
        let (bits, one) = (random.below(66), Tnum::constant(x));
        check(
            a.zero_extend(bits),
            one.zero_extend(bits).value(),
            a.whole().zero_extend(bits),
        );
        check(
            a.sign_extend(bits),
            one.sign_extend(bits).value(),
            a.whole().sign_extend(bits),
        );
        for relation in RELATIONS {
            let sides = [
                (
                    relation.holds(x, y),
                    a.assume(relation, b),
                    a.compare(relation, b),
                ),
                (
                    relation.holds(x as u32, y as u32),
                    a.assume_low(relation, b),
                    a.compare_low(relation, b),
                ),
            ];
            for (holds, narrowed, outcome) in sides {
                assert!(outcome == holds.into() || outcome == Trit::Unknown);
                assert!(!holds || narrowed.is_some_and(|(a, b)| a.contains(x) && b.contains(y)));
            }
        }
    }
}
