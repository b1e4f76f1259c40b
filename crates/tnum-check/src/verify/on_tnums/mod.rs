//! What is special about operators on tnums: a proof by induction, a search beyond the tests, and
//! optimality.

mod counterexample;
mod induction;
mod long_multiplication;
mod precision;
mod probe;

use std::sync::{Arc, OnceLock};

use tnum::DynWord;
use tnum_solver::Term;

use super::checker::{Attempt, Checker, number};
use super::domain::{Domain, Tactics};
use super::testing::Tests;
use crate::contract::{Answer, Case, Operand, Specification};
use crate::loss::Finding;
use crate::machine::Word;
use crate::rules::{Trial, Variant, case_of};

pub(super) struct OnTnums<'a> {
    checker: &'a Checker<'a>,
    specification: &'a Specification,
    /// What the long tests said of precision, if soundness needed them.
    tested: OnceLock<precision::Tested>,
}

impl<'a> OnTnums<'a> {
    pub(super) fn new(checker: &'a Checker<'a>, specification: &'a Specification) -> Self {
        Self {
            checker,
            specification,
            tested: OnceLock::new(),
        }
    }

    fn word(&self, bits: u64) -> DynWord {
        DynWord::from_bits(bits.into(), self.specification.bits)
    }

    fn case<W: Word>(&self, trial: &Trial<W>) -> Case<W> {
        case_of(self.specification, trial.members, &trial.states)
    }

    fn trial<W: Word>(&self, case: &Case<W>) -> Trial<W> {
        let [a, b, c] = case.members;
        let operands = self.specification.operands.iter().zip(case.operands());
        let tnums = operands.filter(|(kind, _)| **kind == Operand::Tnum);
        Trial {
            variant: self.checker.claim.variants[0].clone(),
            members: [a, b, c, case.choice].map(|word| word.resize(64, false)),
            states: tnums.map(|(_, it)| vec![[it.value(), it.mask()]]).collect(),
            free: Vec::new(),
        }
    }

    /// Reads the entry's output words.
    fn answer(&self, words: &[u64]) -> Answer {
        let second = words.get(1).copied().unwrap_or(0);
        self.specification.answer(&[words[0], second].map(number))
    }
}

impl Domain for OnTnums<'_> {
    /// The functions are short, and an attempt has only a query for faults and one for the answer.
    fn tactics(&self) -> Tactics {
        let (specification, setup) = (self.specification, self.checker.setup);
        Tactics {
            quick_tests: 1000,
            spot_checks: 1000,
            asks_whole: true,
            tries_full_width: !specification.is_nonlinear()
                || specification.bits <= setup.options.narrow_width,
            patience: setup.options.timeout,
            widens: setup.widens,
        }
    }

    /// An operand's bits above `width` are known 0, or for a signed operator also all known 1.
    fn symbols(&self, _: &Arc<Variant>, width: Option<u32>) -> Trial<Term> {
        let (specification, bits) = (self.specification, self.specification.bits);
        let operand = |kind: &Operand| {
            let (width, has_sign) = match (kind, width) {
                (Operand::OneOf(_), _) => (8, false),
                (_, Some(width)) if width < bits => (width, specification.is_signed()),
                _ => (bits, false),
            };
            let member = Term::fresh("member", width + u32::from(has_sign));
            let mask = Term::fresh("mask", width);
            [member.resize(bits, has_sign), mask.zero_extend(bits)]
        };
        self.trial(&specification.case(operand, Term::fresh("choice", bits)))
    }

    fn prove_otherwise(&self) -> Attempt<bool> {
        self.prove_by_induction()
    }

    fn search_beyond(&self, quick: &Tests, long: &Tests) -> Attempt<()> {
        let tested = self.compare_with_best(long)?;
        self.tested.get_or_init(|| tested);
        self.probe(&quick.ways)
    }

    fn explain(&self, failures: &[Trial], _: bool, finding: &mut Finding) -> Attempt<()> {
        let witness = (self.checker).witness(self.checker.plainest(failures), &|_| true)?;
        finding.row.counterexample = Some(self.counterexample(witness, true));
        Ok(())
    }
}
