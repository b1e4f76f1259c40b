//! Takes multiplication and division out of a query.
//!
//! No solver can compare two 64-bit products by their gates. Each becomes a variable, of which a
//! few laws of arithmetic say how it lies to the product of the members. A proof then holds for the
//! real products. A model may not, and has to be tried on the code.

use tnum_solver::Term;

use crate::machine::Word;
use crate::rules::is_ordered;

/// Two factors, and their whole products at twice the width.
#[derive(Clone, Copy)]
struct Exact<W> {
    factors: [W; 2],
    unsigned: W,
    signed: W,
}

/// `terms` without their nonlinear parts, and what may be assumed of the new variables. The laws
/// are about the low `bits` of the factors.
pub(super) fn linearized(terms: &[Term], members: [Term; 2], bits: u32) -> (Vec<Term>, Vec<Term>) {
    let nonlinear = Term::nonlinear_in(terms);
    let products: Vec<_> = nonlinear
        .iter()
        .filter_map(|&term| Some((term, term.factors()?)))
        .collect();
    let mut facts = Vec::new();
    // The members' own product needs no law to be equal to itself.
    if products.len() > 1 {
        let exact = |factors: [Term; 2]| Exact {
            factors: factors.map(|factor| factor.resize(bits, false)),
            unsigned: Term::fresh("unsigned product", 2 * bits),
            signed: Term::fresh("signed product", 2 * bits),
        };
        let (own, mut others) = (exact(members), Vec::new());
        for &(product, factors) in products
            .iter()
            .filter(|(product, _)| product.width() >= bits)
        {
            let mut whole = exact(factors);
            match whole.factors == own.factors {
                true => whole = own,
                false => others.push(whole),
            }
            facts.extend(agreement(product, factors, whole));
        }
        facts.extend(laws(own, &others));
    }
    let variables: Vec<_> = nonlinear
        .iter()
        .map(|&term| (term, Term::fresh("nonlinear", term.width())))
        .collect();
    (
        Term::substitute(terms, &variables),
        Term::substitute(&facts, &variables),
    )
}

/// How a product that wraps follows from the whole product of its factors' low bits.
fn agreement<W: Word>(product: W, factors: [W; 2], exact: Exact<W>) -> Vec<W::Bool> {
    let (bits, width) = (exact.factors[0].bit_width(), product.bit_width());
    let mut facts = Vec::new();
    for (whole, is_signed) in [(exact.unsigned, false), (exact.signed, true)] {
        let fits = |side: usize| {
            exact.factors[side]
                .resize(width, is_signed)
                .equals(factors[side])
        };
        facts.push(
            product
                .resize(bits, false)
                .equals(whole.resize(bits, false)),
        );
        facts.push(!(fits(0) & fits(1)) | product.equals(whole.resize(width, is_signed)));
    }
    facts
}

fn laws<W: Word>(own: Exact<W>, others: &[Exact<W>]) -> Vec<W::Bool> {
    let (mut facts, [x, y]) = (Vec::new(), own.factors);
    let bits = x.bit_width();
    for exact in others.iter().chain([&own]) {
        let is_small = (exact.factors[0] | exact.factors[1])
            .shift_right(bits / 2)
            .is_zero();
        facts.push(!is_small | exact.unsigned.shift_right(bits).is_zero());
    }
    let both_orders = others.iter().flat_map(|&exact| {
        let [a, b] = exact.factors;
        [
            exact,
            Exact {
                factors: [b, a],
                ..exact
            },
        ]
    });
    let others: Vec<_> = both_orders.collect();
    let find = |factors| others.iter().find(|exact| exact.factors == factors);
    for low in &others {
        let ([a, b], at_most) = (low.factors, |a, b| is_ordered(a, b, false));
        facts.push(!(at_most(a, x) & at_most(b, y)) | at_most(low.unsigned, own.unsigned));
        facts.push(!(at_most(x, a) & at_most(y, b)) | at_most(own.unsigned, low.unsigned));
        // A signed product lies between the products of its factors' bounds.
        for high in &others {
            let ([c, d], at_most) = (high.factors, |a, b| is_ordered(a, b, true));
            let (Some(left), Some(right), true) = (find([a, d]), find([c, b]), a != c && b != d)
            else {
                continue;
            };
            let corners = [low, high, left, right].map(|corner| corner.signed);
            let some = |test: &dyn Fn(W) -> W::Bool| {
                corners
                    .into_iter()
                    .fold(W::truth(false), |any, corner| any | test(corner))
            };
            let is_inside = at_most(a, x) & at_most(x, c) & at_most(b, y) & at_most(y, d);
            facts.push(
                !is_inside
                    | (some(&|corner| at_most(corner, own.signed))
                        & some(&|corner| at_most(own.signed, corner))),
            );
        }
    }
    facts
}

#[cfg(test)]
mod tests {
    use tnum::DynWord;
    use tnum::internal::BitVector;

    use super::*;

    fn exact(factors: [DynWord; 2]) -> Exact<DynWord> {
        let whole = |is_signed| {
            let [a, b] = factors.map(|factor| factor.resize(2 * factor.bit_width(), is_signed));
            a.wrapping_mul(b)
        };
        Exact {
            factors,
            unsigned: whole(false),
            signed: whole(true),
        }
    }

    /// Each `N` words of `bits` bits.
    fn all<const N: usize>(bits: u32) -> impl Iterator<Item = [DynWord; N]> {
        (0..1u128 << (bits * N as u32)).map(move |code| {
            std::array::from_fn(|index| DynWord::from_bits(code >> (bits * index as u32), bits))
        })
    }

    #[test]
    #[ignore = "takes several seconds; CI runs it"]
    fn the_laws_are_true_of_real_products() {
        for [x, y, a, b, c, d] in all(2).chain(all(4).step_by(4099)) {
            let corners = [[a, b], [c, d], [a, d], [c, b]].map(exact);
            assert!(!laws(exact([x, y]), &corners).contains(&false));
        }
        for ([a, b], bits) in all(6).flat_map(|pair| [2, 3, 4, 6].map(|bits| (pair, bits))) {
            let whole = exact([a, b].map(|factor| factor.resize(bits, false)));
            assert!(!agreement(a.wrapping_mul(b), [a, b], whole).contains(&false));
        }
    }
}
