//! Proving a claim, and finding a counterexample where that fails.

use std::cell::RefCell;
use std::collections::HashSet;
use std::fmt;
use std::time::{Duration, Instant};

use fastrand::Rng;
use tnum::internal::ranges::Maybe;
use tnum_solver::{Answer, Deadline, Term};

use super::lemma::{Context, Failure, Proof, Statement, variables};
use super::operation::{Inputs, Operation, Promise};
use super::public::Public;
use super::sets::{Register, Scalar, Words};
use super::table::{Claim, Method};
use crate::proof::{Error, Options};

/// The random inputs on which each proof's function must agree with the public method.
const SPOT_CHECKS: usize = 8;

/// A claim, and what became of it.
#[derive(Clone, Debug)]
pub struct Row {
    /// What was tried.
    pub claim: Claim,
    /// How it ended.
    pub outcome: Outcome,
    /// The time by the clock, without the lemmas that earlier claims proved.
    pub time: Duration,
}

/// How a proof ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The claim holds for all operands of the width.
    Proved,
    /// It does not.
    Refuted(Counterexample),
    /// Neither was shown, for this reason.
    Unknown(String),
}

/// The status alone: `proved`, `refuted` or `unknown`.
impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Proved => "proved",
            Self::Refuted(_) => "refuted",
            Self::Unknown(_) => "unknown",
        })
    }
}

/// Operands on which an operator is wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    /// Which relation, number of bits or the like.
    pub case: String,
    /// The operands. An operator with one ignores the second, and a shift takes its member.
    pub operands: [String; 2],
    /// A member of each.
    pub members: [u128; 2],
    /// The number that the result must have.
    pub concrete: u128,
    /// What the operator returned, or `empty`.
    pub result: String,
    /// If so, the result leaves out that number. If not, one of its bounds is no member.
    pub is_well_formed: bool,
}

/// Proves claims one after another, and keeps their lemmas. It must not outlive the
/// [scope](Term::scope) in which it first ran.
#[derive(Default)]
pub struct Prover {
    proved: RefCell<HashSet<Term>>,
}

/// An operation's promise, which tests replace by a faulty one.
pub(super) type Subject<'a, T> = &'a dyn Fn(&Proof, Inputs<T>) -> Promise<T>;

impl Prover {
    /// Proves one claim.
    pub fn prove(&self, claim: Claim, options: &Options) -> Result<Row, Error> {
        let (start, context) = (Instant::now(), self.context(options));
        let mut outcome = Outcome::Proved;
        for operation in claim.operator.operations(claim.width.get()) {
            if outcome == Outcome::Proved {
                let attempt = Attempt {
                    context: &context,
                    claim,
                    operation,
                };
                outcome = match claim.operator.of_register {
                    true => attempt.run_shipped::<Register>()?,
                    false => attempt.run_shipped::<Scalar>()?,
                };
            }
        }
        let time = start.elapsed();
        Ok(Row {
            claim,
            outcome,
            time,
        })
    }

    pub(super) fn context<'a>(&'a self, options: &'a Options) -> Context<'a> {
        Context {
            options,
            deadline: Deadline::after(options.timeout),
            proved: &self.proved,
            failure: RefCell::default(),
        }
    }
}

pub(super) struct Attempt<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) claim: Claim,
    pub(super) operation: Operation,
}

impl Attempt<'_> {
    fn run_shipped<T: Public>(&self) -> Result<Outcome, Error> {
        self.run::<T>(&|p, inputs| T::promise(self.operation, p, inputs))
    }

    fn inputs<T: Public>(&self) -> Inputs<T> {
        let bits = self.claim.width.get();
        let (any, zero) = (T::unknown(bits), Term::constant(0, bits));
        variables((any, any, [zero; 2]), Term::width)
    }

    /// Why the proof by lemmas does not go through, if it does not.
    pub(super) fn failure_of_lemmas<T: Public>(&self, subject: Subject<T>) -> Option<Failure> {
        let name = self.claim.operator.to_string();
        Proof::new(self.context).prove_for_all(&name, self.inputs(), &|p, inputs| {
            self.statement(p, subject, inputs).0
        });
        self.context.failure.take()
    }

    pub(super) fn run<T: Public>(&self, subject: Subject<T>) -> Result<Outcome, Error> {
        let inputs = self.inputs();
        let mut failed_lemma = None;
        if self.claim.method != Method::Direct {
            match self.failure_of_lemmas(subject) {
                None => return Ok(self.spot_check(subject)),
                Some(Failure::Lemma(name)) => failed_lemma = Some(name),
                Some(Failure::NoAnswer) => return Ok(self.gave_up()),
                Some(Failure::Error(error)) => return Err(error),
            }
        }
        let written = Proof::default();
        let (statement, _) = self.statement(&written, subject, inputs);
        let facts = [vec![statement.given], written.assumptions()].concat();
        let answer = (self.context.options.solver).refute(
            &facts,
            &statement.holds,
            self.context.deadline,
        )?;
        let counterexample = match answer {
            Answer::Unsat => return Ok(self.spot_check(subject)),
            Answer::Unknown => None,
            Answer::Sat(model) => {
                let constants = inputs
                    .map_words(&mut |word| Term::constant(model.evaluate(word), word.width()));
                self.replay(subject, constants)
            }
        };
        Ok(match (counterexample, failed_lemma) {
            (Some(counterexample), _) => Outcome::Refuted(counterexample),
            (None, Some(name)) => Outcome::Unknown(format!(
                "the lemma `{name}` fails, but no counterexample was found"
            )),
            (None, None) => self.gave_up(),
        })
    }

    /// The claim, and the number that it promises.
    fn statement<T: Public>(
        &self,
        p: &Proof,
        subject: Subject<T>,
        inputs: Inputs<T>,
    ) -> (Statement<Maybe<Term, T>>, Term) {
        let Promise {
            result,
            given,
            when,
            member,
        } = subject(p, inputs);
        (p.sound(result, given, when, member), member)
    }

    /// Runs the operation on constants, with the real operators on tnums.
    fn replay<T: Public>(&self, subject: Subject<T>, inputs: Inputs<T>) -> Option<Counterexample> {
        let (statement, member) = self.statement(&Proof::default(), subject, inputs);
        let (is_true, (a, b, [x, y])) = (|condition| condition == Term::from(true), inputs);
        let Maybe { exists, value } = statement.result;
        (statement.formula() == false.into()).then_some(Counterexample {
            case: format!("{:?}", self.operation),
            operands: [a.describe(), b.describe()],
            members: [x.as_constant()?, y.as_constant()?],
            concrete: member.as_constant()?,
            result: if is_true(exists) {
                value.describe()
            } else {
                "empty".to_owned()
            },
            is_well_formed: is_true(statement.holds[0]),
        })
    }

    fn spot_check<T: Public>(&self, subject: Subject<T>) -> Outcome {
        let mut rng = Rng::with_seed(1);
        let (mut samples, mut compared) = (0, 0);
        while compared < SPOT_CHECKS && samples < 20 * SPOT_CHECKS {
            let Some((inputs @ (a, b, _), expected)) =
                T::sample(self.operation, self.claim.width.get(), &mut rng)
            else {
                return Outcome::Proved;
            };
            let Promise { result, when, .. } = subject(&Proof::default(), inputs);
            let result = (result.exists & when == true.into()).then(|| result.value.words());
            samples += 1;
            // Where no member is promised, only a claim to be a subset can be wrong.
            if when == true.into() || self.operation == Operation::IsSubset {
                compared += 1;
                if result != expected.map(T::words) {
                    let operands = format!("{} and {}", a.describe(), b.describe());
                    return Outcome::Unknown(format!(
                        "the proved function and the public one disagree on {operands}"
                    ));
                }
            }
        }
        assert!(compared > 0, "no sample suits {:?}", self.operation);
        Outcome::Proved
    }

    fn gave_up(&self) -> Outcome {
        Outcome::Unknown(self.context.options.why_unknown(self.context.deadline))
    }
}
