//! Laws of the integers that tnums do not obey, as the paper observes.

use tnum::internal::BitVector;
use tnum::published::{kern_mul, our_mul};
use tnum::{DynWord, Tnum, Width};
use tnum_solver::{Answer, Deadline, Term};

use super::input::Symbols;
use super::{Error, Options};

/// A law that fails, with the narrowest operands that show it.
#[derive(Clone, Debug)]
pub struct Observation {
    /// What is observed, as a sentence.
    pub statement: &'static str,
    /// `None` where time ran out.
    pub example: Option<Example>,
}

/// Operands that the solver found, and what native code makes of them.
#[derive(Clone, Debug)]
pub struct Example {
    /// Each operand's name and value.
    pub operands: Vec<(&'static str, Tnum<DynWord>)>,
    /// Two expressions that are equal for integers, and their values, which differ.
    pub sides: [(&'static str, Tnum<DynWord>); 2],
}

#[derive(Clone, Copy)]
enum Law {
    AddAssociates,
    SubUndoesAdd,
    KernMulCommutes,
    OurMulCommutes,
}

impl Law {
    fn sides<W: BitVector>(self, operands: &[Tnum<W>]) -> [(&'static str, Tnum<W>); 2] {
        let (a, b) = (operands[0], operands[1]);
        match self {
            Self::AddAssociates => {
                let c = operands[2];
                [("(a + b) + c", (a + b) + c), ("a + (b + c)", a + (b + c))]
            }
            Self::SubUndoesAdd => [("(a + b) - b", (a + b) - b), ("a", a)],
            Self::KernMulCommutes => [
                ("kern_mul(a, b)", kern_mul(a, b)),
                ("kern_mul(b, a)", kern_mul(b, a)),
            ],
            Self::OurMulCommutes => [
                ("our_mul(a, b)", our_mul(a, b)),
                ("our_mul(b, a)", our_mul(b, a)),
            ],
        }
    }

    fn observe(self, options: &Options) -> Result<Observation, Error> {
        let (statement, names): (_, &[_]) = match self {
            Self::AddAssociates => ("addition is not associative", &["a", "b", "c"]),
            Self::SubUndoesAdd => ("subtraction does not undo addition", &["a", "b"]),
            Self::KernMulCommutes => ("kern_mul is not commutative", &["a", "b"]),
            Self::OurMulCommutes => ("our_mul is not commutative", &["a", "b"]),
        };
        let example = Term::scope(|| self.narrowest_example(names, options))?;
        Ok(Observation { statement, example })
    }

    fn narrowest_example(
        self,
        names: &[&'static str],
        options: &Options,
    ) -> Result<Option<Example>, Error> {
        let deadline = Deadline::after(options.timeout);
        for width in (1..).map_while(Width::new) {
            let symbols = Symbols::new(names, width);
            let [(_, left), (_, right)] = self.sides(&symbols.operands);
            let goals = [
                left.value().equals(right.value()),
                left.mask().equals(right.mask()),
            ];
            match options.solver.refute(&[], &goals, deadline)? {
                Answer::Unsat => {}
                Answer::Unknown => break,
                Answer::Sat(model) => {
                    let operands = symbols.read(&model).operands;
                    let sides = self.sides(&operands);
                    let operands = names.iter().copied().zip(operands).collect();
                    return Ok((sides[0].1 != sides[1].1).then_some(Example { operands, sides }));
                }
            }
        }
        Ok(None)
    }
}

/// Has the solver find an example of each observation. Uses only the solver and the time limit.
pub fn observations(options: &Options) -> Result<Vec<Observation>, Error> {
    use Law::{AddAssociates, KernMulCommutes, OurMulCommutes, SubUndoesAdd};
    let laws = [AddAssociates, SubUndoesAdd, KernMulCommutes, OurMulCommutes];
    laws.into_iter().map(|law| law.observe(options)).collect()
}
