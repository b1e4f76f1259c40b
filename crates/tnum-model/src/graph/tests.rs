//! Each rewrite on its example, and random arithmetic against plain numbers.

use std::rc::Rc;
use std::time::Duration;

use fastrand::Rng;
use tnum::Relation;
use tnum::internal::BitVector;
use tnum_solver::{Answer, Solver, Term};

use super::{Graph, Node, Path, Terms};
use crate::isa::Op::{self, *};
use crate::isa::semantics::Domain;
use crate::number::between;

/// As `tnum analyze` builds nodes, and as `tnum explain` does.
fn paths() -> [Path; 2] {
    [Path::new, Path::keeping_causes].map(|new| new(Rc::<Graph>::default()))
}

#[test]
fn both_tools_get_each_rewrite() {
    for mut path in paths() {
        let [x, y] = [0xffff, u64::MAX].map(|greatest| path.graph.input(between(0, greatest)));
        let sum = path.add(x, y);
        assert_eq!(path.sub(sum, y), x);
        let product = path.apply_constant(Mul, x, 0xcccd);
        let quotient = path.apply_constant(Lshr, product, 19);
        assert_eq!(quotient, path.apply_constant(Udiv, x, 10));
        let multiple = path.apply_constant(Mul, quotient, 10);
        assert_eq!(path.sub(x, multiple), path.apply_constant(Urem, x, 10));
    }
}

#[test]
fn nodes_ranges_and_terms_agree_with_numbers() {
    const OPS: [Op; 12] = [Add, Add, Sub, Sub, Mul, Udiv, Urem, And, Or, Xor, Shl, Lshr];
    const CONSTANTS: [u64; 8] = [0, 1, 3, 7, 32, 0xab, 0xffff_ffff, u64::MAX];
    for (seed, mut path) in (0..150).flat_map(|seed| paths().map(|path| (seed, path))) {
        let mut rng = Rng::with_seed(seed);
        let limits = [0xff, 0xffff_ffff, u64::MAX];
        let inputs = limits.map(|limit| rng.u64(..=limit) >> rng.u8(..8));
        let mut values: Vec<(Node, u64)> = (limits.into_iter().zip(inputs))
            .map(|(limit, value)| (path.graph.input(between(0, limit)), value))
            .collect();
        for _ in 0..20 {
            let [(a, x), mut rhs] = [(); 2].map(|()| *rng.choice(&values).unwrap());
            if rng.bool() {
                let value = rng.choice(CONSTANTS).unwrap();
                rhs = (path.constant(value), value);
            }
            let ((b, y), op) = (rhs, rng.choice(OPS).unwrap());
            let mut new = (path.apply(op, a, b), op.on_words(x, y));
            if rng.u8(..4) == 0 {
                let relation = rng
                    .choice([Relation::Ult, Relation::Sge, Relation::Ne])
                    .unwrap();
                let (condition, holds) = (path.compare(a, relation, b), relation.holds(x, y));
                new = (
                    path.select(condition, new.0, a),
                    if holds { new.1 } else { x },
                );
                let way = if holds {
                    condition
                } else {
                    path.graph.not(condition)
                };
                path.assume(way).expect("these inputs go this way");
            }
            values.push(new);
        }
        let run = path.graph.run(&inputs);
        Term::scope(|| {
            let mut terms = Terms::new(path.graph.clone());
            let mut equals = |&(node, value): &(Node, u64)| {
                terms.word(node).equals(Term::constant(value.into(), 64))
            };
            let given: Vec<_> = values[..inputs.len()].iter().map(&mut equals).collect();
            let Ok(Answer::Sat(model)) = Solver::Cadical.solve(&given, Duration::MAX) else {
                panic!("seed {seed}: the inputs are not in their ranges");
            };
            for pair @ &(node, value) in &values {
                assert_eq!(run.value(node), value, "seed {seed}");
                assert!(path.known(node).contains(value), "seed {seed}");
                assert!(model.holds(equals(pair)), "seed {seed}");
            }
        });
    }
}
