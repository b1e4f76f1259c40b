//! Which proofs to try for an operator, and at which widths.

use std::time::Instant;

use tnum::Width;
use tnum::internal::{Claim as Promise, Op};
use tnum_solver::{Solver, Term};

use super::attempt::Attempt;
use super::operator::Operator;
use super::reach::{DIRECT_MUL_WIDTH, ENUMERATED_TRITS, MAX_ENUMERATED_TRITS, Reach};
use super::{Claim, Error, Method, Options, Property, Row};

/// The proofs of one operator at one width, which no other job depends on.
#[derive(Clone, Copy, Debug)]
pub struct Job {
    op: Op,
    width: Width,
    /// How to prove soundness, which optimality needs too.
    soundness: Method,
    properties: &'static [Property],
}

impl Job {
    /// The jobs that prove the claims of `ops`, in the order of their rows. A function that is
    /// given under two names is proved once.
    pub fn plan(ops: &[Op], options: &Options) -> Vec<Self> {
        use Property::{Optimal, Sound};
        let mut jobs = Vec::new();
        for &op in ops {
            if op.synonym().is_some_and(|first| ops.contains(&first)) {
                continue;
            }
            let reach = Reach::of(op);
            let (sound, optimal) = options
                .width
                .map_or(reach.solver_widths(), |w| (w.get(), w.get()));
            let mut add = |bits, soundness, properties| {
                let width = Width::new(bits).expect("a width from the table or the options");
                jobs.push(Self {
                    op,
                    width,
                    soundness,
                    properties,
                });
            };
            if op.induction().is_some() {
                let direct = options.width.map_or(DIRECT_MUL_WIDTH, Width::get);
                if options.direct_only || direct <= DIRECT_MUL_WIDTH {
                    add(direct, Method::Direct, &[Sound]);
                }
                if !options.direct_only {
                    add(sound, Method::Induction, &[Sound]);
                }
            } else if reach == Reach::Enumeration
                && let Some(width) = enumerated_width(op, options)
            {
                match op.claim() {
                    Promise::Sound => add(width, Method::Exhaustive, &[Sound]),
                    Promise::Optimal => add(width, Method::Exhaustive, &[Sound, Optimal]),
                }
            } else if options.direct_only || op.claim() == Promise::Sound {
                add(sound, Method::Direct, &[Sound]);
            } else if sound == optimal {
                add(sound, Method::Direct, &[Sound, Optimal]);
            } else {
                add(sound, Method::Direct, &[Sound]);
                add(optimal, Method::Direct, &[Optimal]);
            }
        }
        jobs
    }

    /// The operator.
    pub fn op(self) -> Op {
        self.op
    }

    /// What the job's rows will be about.
    pub fn claims(self) -> impl Iterator<Item = Claim> {
        self.properties.iter().map(move |&property| Claim {
            op: self.op,
            property,
            width: self.width,
            method: self.method(property),
        })
    }

    fn method(self, property: Property) -> Method {
        match (property, self.soundness, self.op.witnesses()) {
            (Property::Sound, method, _) | (_, method @ Method::Exhaustive, _) => method,
            (Property::Optimal, _, Some(_)) => Method::Witnesses,
            (Property::Optimal, _, None) => Method::Splitting,
        }
    }

    /// Runs the proofs.
    pub fn run(self, options: &Options) -> Result<Vec<Row>, Error> {
        let Self { op, width, .. } = self;
        let begin = || (Instant::now(), Attempt::new(op, op.name(), width, options));
        let (mut start, mut attempt) = begin();
        if self.soundness == Method::Exhaustive {
            // One sweep decides both properties, so each row has its whole time.
            let (outcomes, time) = (attempt.enumerate(), start.elapsed());
            let row = |(claim, outcome)| Row {
                claim,
                outcome,
                time,
            };
            return Ok(self.claims().zip(outcomes).map(row).collect());
        }
        let soundness = Term::scope(|| attempt.soundness(self.soundness))?;
        let mut rows = Vec::new();
        for claim in self.claims() {
            let (method, outcome) = match claim.property {
                Property::Sound => (self.soundness, soundness.clone()),
                Property::Optimal => Term::scope(|| attempt.optimality(&soundness))?,
            };
            let time = start.elapsed();
            rows.push(Row {
                claim: Claim { method, ..claim },
                outcome,
                time,
            });
            (start, attempt) = begin();
        }
        Ok(rows)
    }
}

/// Whoever names a solver or asks for its queries gets a solver's proof.
fn enumerated_width(op: Op, options: &Options) -> Option<u32> {
    let wants_queries =
        options.direct_only || options.solver != Solver::Cadical || options.emit_smt.is_some();
    let arity = op.arity() as u32;
    let width = options.width.map_or(ENUMERATED_TRITS / arity, Width::get);
    (width * arity <= MAX_ENUMERATED_TRITS && !wants_queries).then_some(width)
}
