//! Rewrites, evaluation and each solver's encoding, against machine arithmetic.

use std::time::Duration;

use fastrand::Rng;
use tnum::internal::BitVector;
use tnum_solver::{Answer, Deadline, Model, Session, Solver, Term, smt_script};

const LIMIT: Duration = Duration::from_secs(600);

/// A term, and the value that machine arithmetic gives it.
type Known = (Term, u128);

fn cut(bits: u128, width: u32) -> u128 {
    bits & (u128::MAX >> (128 - width))
}

fn signed((term, bits): Known) -> i128 {
    (bits << (128 - term.width())) as i128 >> (128 - term.width())
}

fn awkward_number(rng: &mut Rng, width: u32) -> u128 {
    let bits = match rng.u8(..6) {
        0 => rng.u128(..3),
        1 => !rng.u128(..2),
        2 => 1 << rng.u32(..width),
        3 => rng.u128(..=u128::from(width)),
        _ => rng.u128(..),
    };
    cut(bits, width)
}

fn combine(rng: &mut Rng, kind: u8, [left, right, third]: [Known; 3]) -> Known {
    let ((a, x), (b, y), width) = (left, right, left.0.width());
    let (sx, sy, count) = (signed(left), signed(right), y.min(128) as u32);
    let low = rng.u32(..width);
    let high = rng.u32(low..width);
    let (part, part_bits) = (a.extract(high, low), cut(x >> low, high - low + 1));
    let bit = (third.0.bit(low), third.1 >> low & 1 == 1);
    let (term, bits) = match kind {
        0 => (a & b, x & y),
        1 => (a | b, x | y),
        2 => (a ^ b, x ^ y),
        3 => (!a, !x),
        4 => (a.wrapping_add(b), x.wrapping_add(y)),
        5 => (a.wrapping_sub(b), x.wrapping_sub(y)),
        6 => (a.wrapping_mul(b), x.wrapping_mul(y)),
        7 => (a.udiv(b), x.checked_div(y).unwrap_or(0)),
        8 => (a.urem(b), x.checked_rem(y).unwrap_or(x)),
        9 if y == 0 => (a.sdiv(b), 0),
        9 => (a.sdiv(b), sx.wrapping_div(sy) as u128),
        10 if y == 0 => (a.srem(b), x),
        10 => (a.srem(b), sx.wrapping_rem(sy) as u128),
        11 => (a.unbounded_shl(b), x.unbounded_shl(count)),
        12 => (a.unbounded_lshr(b), x.unbounded_shr(count)),
        13 => (a.unbounded_ashr(b), sx.unbounded_shr(count) as u128),
        14 => (a.equals(b), (x == y).into()),
        15 => (a.one_if(a.less_than(b)), (x < y).into()),
        16 => (a.signed_less_than(b), (sx < sy).into()),
        17 => (Term::select(bit.0, a, b), if bit.1 { x } else { y }),
        18 => (Term::select(!bit.0, a, b), if bit.1 { y } else { x }),
        19 => (part, part_bits),
        20 => (part.sign_extend(width), signed((part, part_bits)) as u128),
        21 if part.width() + width <= 128 => (b.concat(part), y << part.width() | part_bits),
        _ => (a.shift_left(count), x.unbounded_shl(count)),
    };
    (term.zero_extend(width), cut(bits, width))
}

/// Three variables, then constants, then terms made of what came before.
fn random_terms(rng: &mut Rng, width: u32, steps: usize) -> Vec<Known> {
    let mut pool = Vec::new();
    for index in 0..6 {
        let bits = awkward_number(rng, width);
        pool.push(match index {
            0..3 => (Term::fresh("x", width), bits),
            _ => (Term::constant(bits, width), bits),
        });
    }
    let mut kind = 0;
    for _ in 0..steps {
        let mut operands = [(); 3].map(|()| pool[rng.usize(..pool.len())]);
        // Most rewrites need an operator applied to a result of the same kind.
        if rng.u8(..3) == 0 {
            operands[0] = pool[pool.len() - 1];
        } else {
            kind = rng.u8(..23);
        }
        pool.push(combine(rng, kind, operands));
    }
    pool
}

fn has_its_value(&(term, bits): &Known) -> Term {
    term.equals(term.literal(bits))
}

#[test]
fn evaluation_agrees_with_machine_arithmetic() {
    let mut rng = Rng::with_seed(1);
    for width in [1, 2, 3, 4, 7, 8, 33, 64, 127, 128].repeat(1000) {
        Term::scope(|| {
            let pool = random_terms(&mut rng, width, 30);
            let model: Model = pool[..3].iter().copied().collect();
            for (term, bits) in pool {
                assert_eq!(model.evaluate(term), bits, "{}", smt_script(&[term.bit(0)]));
            }
        });
    }
}

/// With the variables fixed, the terms can have their values, and no others.
fn solver_agrees_with_machine_arithmetic(solver: Solver, widths: &[u32]) {
    let mut rng = Rng::with_seed(2);
    for &width in widths {
        Term::scope(|| {
            let pool = random_terms(&mut rng, width, 40);
            let inputs = Term::all(pool[..3].iter().map(has_its_value));
            let all_right = Term::all(pool[3..].iter().map(has_its_value));
            let right = solver.solve(&[inputs, all_right], LIMIT).unwrap();
            assert!(matches!(right, Answer::Sat(_)), "width {width}");
            let wrong = solver.solve(&[inputs, !all_right], LIMIT).unwrap();
            assert!(matches!(wrong, Answer::Unsat), "width {width}");
        });
    }
}

#[test]
fn bit_blaster_agrees_with_machine_arithmetic() {
    let widths = [[1, 2, 3, 4, 5, 8].repeat(150), vec![13, 32, 33, 64, 128]];
    solver_agrees_with_machine_arithmetic(Solver::Cadical, &widths.concat());
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn external_solvers_agree_with_machine_arithmetic() {
    for solver in [Solver::Z3, Solver::Cvc5] {
        solver_agrees_with_machine_arithmetic(solver, &[1, 2, 3, 4, 5, 8, 9, 13].repeat(2));
    }
}

#[test]
#[ignore = "needs z3"]
fn bit_blaster_agrees_with_z3_on_free_variables() {
    let mut rng = Rng::with_seed(3);
    let mut satisfiable = 0;
    for width in [2, 3, 5, 6].repeat(25) {
        let pool = random_terms(&mut rng, width, 20);
        let target = |(term, bits): &Known| has_its_value(&(*term, bits ^ u128::from(rng.bool())));
        let query: Vec<_> = pool[pool.len() - 2..].iter().map(target).collect();
        let [ours, theirs] = [Solver::Cadical, Solver::Z3]
            .map(|solver| matches!(solver.solve(&query, LIMIT).unwrap(), Answer::Sat(_)));
        assert_eq!(ours, theirs, "{}", smt_script(&query));
        satisfiable += u32::from(ours);
    }
    assert!((10..90).contains(&satisfiable), "{satisfiable} of 100");
}

#[test]
fn deep_terms_need_no_deep_stack() {
    let (x, y) = (Term::variable("x", 2), Term::variable("y", 2));
    let deep = (0..100_000).fold(x, |term, _| !(term ^ y));
    let query = [deep.equals(x.one()), y.is_zero()];
    let Ok(Answer::Sat(model)) = Solver::Cadical.solve(&query, LIMIT) else {
        panic!("x = 1 satisfies it");
    };
    assert_eq!(model.evaluate(x), 1);
    assert!(smt_script(&query).lines().count() > 200_000);
}

#[test]
fn the_time_limit_covers_encoding() {
    let x = Term::variable("x", 128);
    let huge = (0..100_000).fold(x, |term, _| term.wrapping_mul(term));
    let answer = Solver::Cadical.solve(&[huge.equals(x)], Duration::from_millis(50));
    assert!(matches!(answer, Ok(Answer::Unknown)));
}

#[test]
fn a_scope_frees_its_own_terms_only() {
    let x = Term::variable("x", 8);
    Term::scope(|| {
        assert_eq!(Term::variable("x", 8), x);
        assert_ne!(Term::fresh("x", 8), x);
        assert_eq!(Term::store_size(), 2);
    });
    assert_eq!(Term::store_size(), 1);
    assert_eq!(Term::variable("x", 8), x);
}

#[test]
#[should_panic = "after its scope ended"]
fn a_stale_term_is_refused() {
    let stale = Term::scope(|| Term::constant(1, 8));
    Term::scope(|| Term::constant(2, 8) & stale);
}

#[test]
fn a_name_stays_a_symbol() {
    let script = smt_script(&[Term::variable("1|) (assert false) ;\n", 1)]);
    assert!(script.contains("(declare-const v1____assert_false____.0 (_ BitVec 1))"));
}

#[test]
fn a_session_keeps_facts_and_drops_assumptions() {
    Term::scope(|| {
        let [x, y] = ["x", "y"].map(|name| Term::variable(name, 16));
        let mut session = Session::new();
        session.assert(x.wrapping_mul(y).equals(x.literal(91)));
        let is_seven = x.equals(x.literal(7));
        let hurried = session.can_hold(&[is_seven], Deadline::after(Duration::ZERO));
        assert!(matches!(hurried, Answer::Unknown));
        let mut ask = |assumption| session.can_hold(&[assumption], Deadline::after(LIMIT));
        assert!(matches!(ask(!x.bit(0)), Answer::Unsat));
        assert!(matches!(ask(is_seven), Answer::Sat(model) if model.evaluate(y) == 13));
        assert!(matches!(ask(!is_seven), Answer::Sat(_)));
    });
}

#[test]
fn substitution_replaces_the_outermost_term_and_simplifies() {
    Term::scope(|| {
        let [x, y, z] = ["x", "y", "z"].map(|name| Term::variable(name, 8));
        let (product, triple) = (x.wrapping_mul(y), x.wrapping_mul(x.literal(3)));
        let root = product ^ triple;
        assert_eq!(Term::nonlinear_in(&[root]), [product]);
        assert_eq!((product.factors(), root.factors()), (Some([x, y]), None));
        let images = Term::substitute(&[root], &[(x, x.literal(2)), (product, z)]);
        assert_eq!(images, [z ^ z.literal(6)]);
        assert_eq!(Term::variables_in(&images), [z]);
    });
}

#[test]
fn cancelling_sums_changes_no_value() {
    let mut rng = Rng::with_seed(0);
    for width in [1, 2, 7, 32, 64, 128].repeat(20) {
        Term::scope(|| {
            let variables = ["x", "y", "z"]
                .map(|name| (Term::variable(name, width), awkward_number(&mut rng, width)));
            let mut known = variables.to_vec();
            known.push((Term::constant(5, width), cut(5, width)));
            for _ in 0..30 {
                // Mostly sums, choices and parts of words.
                let kind = [4, 4, 5, 5, 5, 17, 17, 19, 3, 6][rng.usize(..10)];
                let operands = [(); 3].map(|()| known[rng.usize(..known.len())]);
                known.push(combine(&mut rng, kind, operands));
            }
            let (model, (terms, values)): (Model, (Vec<_>, Vec<_>)) =
                (variables.into_iter().collect(), known.into_iter().unzip());
            let cancelled = Term::with_sums_cancelled(&terms).into_iter();
            assert_eq!(
                Vec::from_iter(cancelled.map(|term| model.evaluate(term))),
                values
            );
        });
    }
    Term::scope(|| {
        let [x, y, a] = ["x", "y", "a"].map(|name| Term::variable(name, 64));
        let start = Term::select(y.bit(0), x.wrapping_sub(a), x);
        let distance = Term::select(y.bit(0), a, a.zero());
        assert_eq!(
            Term::with_sums_cancelled(&[x.wrapping_sub(start)]),
            [distance]
        );
    });
}
