//! The best answer, straight from the definition. It shares nothing with the operators.

use crate::table::Op;
use crate::word::BitVector;
use crate::{AnyWord, Tnum};

/// Applies the concrete function to all members and abstracts the results, in time proportional
/// to the product of the operands' member counts. `None` where it is defined for none.
#[inline(never)]
pub fn best<W: AnyWord>(op: Op, operands: &[Tnum<W>]) -> Option<Tnum<W>> {
    let mut results = Results::new(operands[0].value());
    let mut record = |members: &[W]| {
        let (result, defined) = op.concrete_inlined(members);
        if defined {
            results.add(result);
        }
    };
    match *operands {
        [a] => each_member(a, |x| record(&[x])),
        [a, b] => each_member(a, |x| each_member(b, |y| record(&[x, y]))),
        [a, b, c] => each_member(a, |x| {
            each_member(b, |y| each_member(c, |z| record(&[x, y, z])));
        }),
        _ => panic!("an operator has one to three operands"),
    }
    results.abstraction()
}

/// [`best`] for any total function of two words. It is faster, as the function is inlined.
pub fn best_of<W: AnyWord>(
    a: Tnum<W>,
    b: Tnum<W>,
    function: impl Fn(W, W) -> W,
) -> Option<Tnum<W>> {
    let mut results = Results::new(a.value());
    each_member(a, |x| each_member(b, |y| results.add(function(x, y))));
    results.abstraction()
}

/// Whether `test` holds for some `arity` tnums of the width of `like`. It tries them all in turn.
#[inline(never)]
pub fn any_operands<W: AnyWord>(
    like: W,
    arity: usize,
    test: &mut dyn FnMut(&[Tnum<W>]) -> bool,
) -> bool {
    let all = || Tnum::unknown_like(like).subsets();
    match arity {
        1 => all().any(|a| test(&[a])),
        2 => all().any(|a| all().any(|b| test(&[a, b]))),
        3 => all().any(|a| all().any(|b| all().any(|c| test(&[a, b, c])))),
        _ => panic!("an operator has one to three operands"),
    }
}

#[inline]
fn each_member<W: AnyWord>(tnum: Tnum<W>, mut visit: impl FnMut(W)) {
    let mut chosen = tnum.mask();
    loop {
        visit(tnum.value() | chosen);
        if chosen.is_zero() {
            return;
        }
        chosen = chosen.wrapping_sub(chosen.one()) & tnum.mask();
    }
}

struct Results<W> {
    set_in_all: W,
    set_in_any: W,
}

impl<W: AnyWord> Results<W> {
    fn new(like: W) -> Self {
        Self {
            set_in_all: like.ones(),
            set_in_any: like.zero(),
        }
    }

    #[inline]
    fn add(&mut self, result: W) {
        self.set_in_all = self.set_in_all & result;
        self.set_in_any = self.set_in_any | result;
    }

    /// With no results, value and mask overlap.
    fn abstraction(self) -> Option<Tnum<W>> {
        Tnum::new(self.set_in_all, self.set_in_all ^ self.set_in_any)
    }
}
