//! A witness, as the report shows it for an operator on tnums.

use tnum::internal::BitVector;

use super::OnTnums;
use crate::compiler::Ending;
use crate::contract::{Answer, Returns};
use crate::loss::Argument;
use crate::report::{Counterexample, Datum, Hex, Input, Replay};
use crate::verify::witness::{Witness, hex};

fn tnum([value, mask]: [Hex; 2]) -> Datum {
    Datum::Tnum { value, mask }
}

impl OnTnums<'_> {
    pub(super) fn counterexample(&self, witness: Witness, is_unsound: bool) -> Box<Counterexample> {
        let (specification, case) = (self.specification, self.case(&witness.trial));
        let misses =
            is_unsound && witness.words.is_some() && specification.returns == Returns::Tnum;
        let input = |input: Argument| Input {
            name: input.name,
            argument: (input.set.map(|set| tnum(set.0[0].words)))
                .or(input.number.map(Datum::Number))
                .expect("a tnum or an integer"),
            member: (input.member).filter(|_| misses && specification.uses_all_members()),
        };
        Box::new(Counterexample {
            inputs: witness.inputs.into_iter().map(input).collect(),
            result: witness.words.map(|words| self.datum(self.answer(&words))),
            missed: misses.then(|| hex(specification.concrete(&case).0)),
            best: specification.best(&case).map(|best| self.datum(best)),
            fault: witness.fault,
            replay: match witness.native {
                Ending::Returned(words) => Replay::Returned(self.datum(self.answer(&words))),
                Ending::Trapped => Replay::Trapped,
                Ending::Hung => Replay::Hung,
            },
        })
    }

    fn datum(&self, answer: Answer) -> Datum {
        match self.specification.returns {
            Returns::Tnum => tnum(answer.map(hex)),
            Returns::Truth { .. } => Datum::Truth(!answer[0].is_zero()),
            Returns::Number | Returns::AtMost => Datum::Number(hex(answer[0])),
        }
    }
}
