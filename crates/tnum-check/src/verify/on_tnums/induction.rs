//! Proves a multiplication sound at full width, one round of its loop at a time.
//!
//! The invariant is that some of the loop's variables form a tnum that holds a running sum of the
//! members' long multiplication. Runs on numbers show which variables and sums may pair up. That
//! is only a guess: the solver then proves it for the start, for each round and for each exit.
//!
//! Before each round those variables are replaced by any tnum that holds the sum, so no query has
//! more than a few additions. The other variables keep their formulas. Once the shifted operands
//! are renamed, all rounds of a usual loop give the same query, which is solved once.

use std::collections::HashMap;

use fastrand::Rng;
use tnum::DynWord;
use tnum::internal::BitVector;
use tnum_solver::{Deadline, Term};

use super::OnTnums;
use super::long_multiplication::{Factor, Round, SCHEMES, Scheme, Sum};
use crate::contract::Case;
use crate::machine::{self, Outcome, Slots, Start, Word};
use crate::program::Label;
use crate::random::SEED;
use crate::verify::checker::{Attempt, ROUNDS, unless_too_hard};
use crate::verify::queries::refute;

const SAMPLES: usize = 6;
/// Limits on the loops that are looked at, and on the guesses that go to the solver for each sum.
const MAX_LOOPS: usize = 4;
const MAX_GUESSES: usize = 2;
/// Pairs of variables are tried only where there are no more than this many.
const MAX_VARIABLES: usize = 200;
/// A loop whose rounds all differ needs a query for each, and so gets this many time limits.
const TIME_LIMITS: u32 = 3;

/// The slots of a tnum. Without a mask it is a plain number.
#[derive(Clone, Copy)]
struct Accumulator {
    value: usize,
    mask: Option<usize>,
}

impl Accumulator {
    /// The bits that keep `sum` out of it, or in which its value and mask overlap.
    fn misfit<W: Word>(self, slots: &Slots<W>, sum: W) -> Option<W> {
        let mask = self
            .mask
            .map_or(Some(sum.zero()), |mask| slots.word(mask))?;
        Some((sum & !mask) ^ slots.word(self.value)?)
    }

    fn slots(self) -> impl Iterator<Item = usize> {
        self.mask.into_iter().chain([self.value])
    }
}

struct Guess {
    head: Label,
    /// The operand whose bits pick the rows.
    multiplier: usize,
    scheme: &'static Scheme,
    /// One for each of the scheme's sums.
    accumulators: Vec<Accumulator>,
}

/// A case, and the slots each time that it comes to the head of a loop.
type Trace = (Case, Vec<Slots<DynWord>>);

impl OnTnums<'_> {
    /// `false` shows nothing.
    pub(super) fn prove_by_induction(&self) -> Attempt<bool> {
        if !self.specification.is_product() {
            return Ok(false);
        }
        let (setup, program) = (self.checker.setup, &self.checker.subject.lowered.program);
        let deadline = Deadline::after(setup.options.timeout.saturating_mul(TIME_LIMITS));
        for head in program.loops().take(MAX_LOOPS) {
            for guess in self.guesses(head) {
                if Term::scope(|| Induction::new(self, &guess, deadline).prove())? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn start<W: Word>(&self, case: &Case<W>) -> Start<W> {
        Start::Inputs(self.checker.usage.arguments(&self.trial(case)))
    }

    fn round<W: Word>(&self, head: Label, start: Start<W>) -> Outcome<W> {
        let program = &self.checker.subject.lowered.program;
        machine::run_round(program, head, start, self.checker.settings(ROUNDS))
    }

    fn trace(&self, head: Label, case: Case) -> Trace {
        let first = self.round(head, self.start(&case)).at_head;
        let rounds = std::iter::successors(first, |(_, slots)| {
            self.round(head, Start::Head(slots.clone())).at_head
        });
        let rounds = rounds.take(self.specification.bits as usize + 2);
        (case, rounds.map(|(_, slots)| slots).collect())
    }

    fn guesses(&self, head: Label) -> Vec<Guess> {
        let mut rng = Rng::with_seed(SEED);
        // With few unknown bits, and those high up, the sums stay known for many rounds.
        let traces: Vec<_> = (0..SAMPLES as u32)
            .map(|sample| {
                let known = sample * self.specification.bits / 8;
                let operand = |_: &_| {
                    [rng.u64(..), (rng.u64(..) & rng.u64(..)) << known].map(|bits| self.word(bits))
                };
                self.trace(head, self.specification.case(operand, self.word(0)))
            })
            .collect();
        let changing = self.changing_pairs(&traces);
        let mut guesses = Vec::new();
        for (multiplier, scheme) in
            (0..2).flat_map(|index| SCHEMES.iter().map(move |scheme| (index, scheme)))
        {
            let mut choices: Vec<Vec<Accumulator>> = vec![Vec::new()];
            for &sum in scheme.sums {
                let holds = |&it: &Accumulator| {
                    traces
                        .iter()
                        .all(|trace| always_holds(trace, multiplier, sum, it))
                };
                let fitting = Vec::from_iter(changing.iter().copied().filter(holds));
                for earlier in std::mem::take(&mut choices) {
                    let taken = Vec::from_iter(earlier.iter().flat_map(|it| it.slots()));
                    let is_apart =
                        |next: &&Accumulator| !next.slots().any(|it| taken.contains(&it));
                    let next = fitting.iter().filter(is_apart).take(MAX_GUESSES);
                    choices.extend(next.map(|&next| [&earlier[..], &[next]].concat()));
                }
            }
            guesses.extend(choices.into_iter().map(|accumulators| Guess {
                head,
                multiplier,
                scheme,
                accumulators,
            }));
        }
        guesses
    }

    /// The words and pairs of words of which the loop changes at least one, neighbours first.
    fn changing_pairs(&self, traces: &[Trace]) -> Vec<Accumulator> {
        let Some(first) = traces.iter().find_map(|(_, rounds)| rounds.first()) else {
            return Vec::new();
        };
        let words = first
            .words()
            .filter(|(_, word)| word.bit_width() == self.specification.bits);
        let slots: Vec<_> = words.map(|(slot, _)| slot).take(MAX_VARIABLES).collect();
        let changes = |slot: &usize| {
            let mut steps = traces.iter().flat_map(|(_, rounds)| rounds.windows(2));
            steps.any(|step| step[0].word(*slot) != step[1].word(*slot))
        };
        let changing: Vec<_> = slots.iter().copied().filter(changes).collect();
        let masks = || slots.iter().copied().map(Some).chain([None]);
        let mut pairs: Vec<_> = (slots.iter())
            .flat_map(|&value| masks().map(move |mask| Accumulator { value, mask }))
            .filter(|pair| {
                pair.mask != Some(pair.value) && pair.slots().any(|slot| changing.contains(&slot))
            })
            .collect();
        pairs.sort_by_key(|pair| {
            pair.mask.map_or(0, |mask| {
                (mask.abs_diff(pair.value) << 1) + usize::from(mask < pair.value)
            })
        });
        pairs
    }
}

fn always_holds(
    (case, rounds): &Trace,
    multiplier: usize,
    sum: Sum,
    accumulator: Accumulator,
) -> bool {
    let mut round = Round::first(case, multiplier);
    let mut total = sum.start(round.product_of_values());
    rounds.iter().all(|slots| {
        let holds = accumulator
            .misfit(slots, total)
            .is_some_and(|misfit| misfit.is_zero());
        (total, round) = (total.wrapping_add(round.row(sum.rows)), round.next());
        holds
    })
}

/// That the goals hold wherever the condition does.
struct Step {
    condition: Term,
    goals: Vec<Term>,
}

impl Step {
    fn never(condition: Term) -> Self {
        let goals = vec![false.into()];
        Self { condition, goals }
    }

    /// A bit at a time, so that each bit of a sum can build on those below it.
    fn all_zero(condition: Term, words: impl IntoIterator<Item = Term>) -> Self {
        let bits = |word: Term| (0..word.width()).map(move |index| !word.bit(index));
        let goals = words.into_iter().flat_map(bits).collect();
        Self { condition, goals }
    }
}

struct Induction<'a> {
    operator: &'a OnTnums<'a>,
    guess: &'a Guess,
    deadline: Deadline,
    case: Case<Term>,
    /// The condition that the round at hand is reached.
    reached: Term,
    /// Each product of words, and the variable that stands for it.
    products: Vec<(Term, Term)>,
    /// Each query so far, as its condition and goals, and whether it was proved.
    answers: HashMap<Vec<Term>, bool>,
}

impl<'a> Induction<'a> {
    fn new(operator: &'a OnTnums<'a>, guess: &'a Guess, deadline: Deadline) -> Self {
        let fresh = || Term::fresh("operand", operator.specification.bits);
        let case = operator.specification.case(|_| [fresh(), fresh()], fresh());
        Self {
            operator,
            guess,
            deadline,
            case,
            reached: operator.specification.admits(&case),
            products: Vec::new(),
            answers: HashMap::new(),
        }
    }

    fn prove(mut self) -> Attempt<bool> {
        let (operator, head) = (self.operator, self.guess.head);
        let (scheme, accumulators) = (self.guess.scheme, &self.guess.accumulators);
        let bits = operator.specification.bits;
        let mut round = Round::first(&self.case, self.guess.multiplier);
        let values = round.product_of_values();
        self.products
            .push((values, Term::fresh("product of the values", bits)));

        let mut outcome = operator.round(head, operator.start(&self.case));
        let mut sums: Vec<_> = scheme.sums.iter().map(|sum| sum.start(values)).collect();
        let (mut exit, mut renaming) = (self.early_return(&outcome, round), Vec::new());
        for _ in 0..bits + 3 {
            if !self.holds(Step::never(outcome.is_faulty()), &renaming)?
                || !self.holds(exit, &renaming)?
            {
                return Ok(false);
            }
            let Some((goes_on, mut slots)) = outcome.at_head else {
                return Ok(true);
            };
            let misfits = (accumulators.iter().zip(&sums))
                .map(|(accumulator, &sum)| accumulator.misfit(&slots, sum));
            let Some(misfits) = misfits.collect::<Option<Vec<_>>>() else {
                return Ok(false);
            };
            if !self.holds(Step::all_zero(goes_on, misfits), &renaming)? {
                return Ok(false);
            }
            self.reached = self.reached & goes_on;

            renaming = shifted_operands(round);
            for (index, (accumulator, sum)) in accumulators.iter().zip(&mut sums).enumerate() {
                let [any_sum, mask] = ["sum", "mask"].map(|name| {
                    let variable = Term::fresh(name, bits);
                    renaming.push((variable, Term::variable(&format!("{name} {index}"), bits)));
                    variable
                });
                let mask = accumulator.mask.map_or(mask.zero(), |slot| {
                    slots.store(slot, mask);
                    mask
                });
                slots.store(accumulator.value, any_sum & !mask);
                *sum = any_sum.wrapping_add(round.row(scheme.sums[index].rows));
            }
            outcome = operator.round(head, Start::Head(slots));
            exit = self.returns(&outcome, scheme.total(&sums, values));
            exit.goals.push(round.is_last());
            round = round.next();
        }
        self.holds(Step::never(true.into()), &[])
    }

    fn returns(&self, outcome: &Outcome<Term>, product: Term) -> Step {
        let [value, mask] = self.operator.specification.answer(&outcome.results);
        Step::all_zero(outcome.ends, [(product & !mask) ^ value])
    }

    /// A return before the loop may rest on the operands being constants, 0 or 1.
    fn early_return(&self, outcome: &Outcome<Term>, first: Round<Term>) -> Step {
        let (a, b) = (first.multiplier, first.multiplicand);
        let product = Term::fresh("product", a.member.width());
        let mut step = self.returns(outcome, product);
        let laws = [(a, b), (b, a)].into_iter().flat_map(|(a, b)| {
            [
                (a.member.is_zero(), product.zero()),
                (a.member.equals(product.one()), b.member),
            ]
        });
        let laws = laws.chain([((a.mask | b.mask).is_zero(), first.product_of_values())]);
        step.condition = step.condition
            & Term::all(laws.map(|(case, result)| case.implies(product.equals(result))));
        step
    }

    /// Tries the step for any operands that the round could have, and then for its own.
    fn holds(&mut self, step: Step, renaming: &[(Term, Term)]) -> Attempt<bool> {
        let query = |condition| [&[condition], &step.goals[..]].concat();
        let general =
            Term::substitute(&query(step.condition), &[renaming, &self.products].concat());
        if self.is_valid(general)? {
            return Ok(true);
        }
        let own = query(self.reached & step.condition);
        self.is_valid(Term::substitute(&own, &self.products))
    }

    fn is_valid(&mut self, query: Vec<Term>) -> Attempt<bool> {
        if query[0] == false.into() {
            return Ok(true);
        }
        if let Some(&answer) = self.answers.get(&query) {
            return Ok(answer);
        }
        // Another product would use up the time that the narrow proofs should get.
        let (facts, goals) = query.split_at(1);
        let is_valid = Term::nonlinear_in(&query).is_empty()
            && matches!(
                unless_too_hard(refute(facts, goals, self.deadline.remaining()))?,
                Some(None)
            );
        self.answers.insert(query, is_valid);
        Ok(is_valid)
    }
}

/// Pairs each of a round's shifted words with the same word of an operand that may be any tnum.
fn shifted_operands(round: Round<Term>) -> Vec<(Term, Term)> {
    let mut pairs = Vec::new();
    for (name, factor) in [
        ("multiplier", round.multiplier),
        ("multiplicand", round.multiplicand),
    ] {
        let any = |part, word: Term| match word.as_constant() {
            Some(_) => word,
            None => Term::variable(&format!("{name}'s {part}"), word.width()),
        };
        let general = Factor::new(any("member", factor.member), any("mask", factor.mask));
        pairs.extend(factor.words().into_iter().zip(general.words()));
    }
    pairs.retain(|(word, _)| word.as_constant().is_none());
    pairs
}
