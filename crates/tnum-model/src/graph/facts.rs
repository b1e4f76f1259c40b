//! A map from nodes to ranges that is cheap to copy at a branch and to join at a merge.
//!
//! It is a tree on the digits of the node's number. Copies share what neither has changed, so a
//! join costs only as much as the two sides differ.

use std::rc::Rc;

use tnum::Register;

use super::nodes::Node;

const DIGIT_BITS: u32 = 4;
const DIGITS: u32 = 6;

#[derive(Clone, Default)]
pub(super) struct Facts(Option<Rc<Tree>>);

#[derive(Clone)]
enum Tree {
    Leaf(Register),
    Branch([Facts; 1 << DIGIT_BITS]),
}

/// `None` for a node too late to have a place, of which we then keep no facts.
fn digits(Node(index): Node) -> Option<impl Iterator<Item = usize>> {
    let digit = move |place| (index >> (place * DIGIT_BITS)) as usize % (1 << DIGIT_BITS);
    (index >> (DIGITS * DIGIT_BITS) == 0).then(|| (0..DIGITS).rev().map(digit))
}

impl Facts {
    pub(super) fn get(&self, node: Node) -> Option<Register> {
        let mut tree = self.0.as_deref()?;
        for digit in digits(node)? {
            if let Tree::Branch(children) = tree {
                tree = children[digit].0.as_deref()?;
            }
        }
        match tree {
            Tree::Leaf(range) => Some(*range),
            Tree::Branch(_) => None,
        }
    }

    pub(super) fn set(&mut self, node: Node, range: Register) {
        let Some(digits) = digits(node) else { return };
        let mut place = self;
        for digit in digits {
            let tree = place
                .0
                .get_or_insert_with(|| Rc::new(Tree::Branch(Default::default())));
            let Tree::Branch(children) = Rc::make_mut(tree) else {
                unreachable!("all leaves are equally deep");
            };
            place = &mut children[digit];
        }
        place.0 = Some(Rc::new(Tree::Leaf(range)));
    }

    /// What holds on both sides.
    pub(super) fn join(&self, other: &Self) -> Self {
        let (Some(ours), Some(theirs)) = (&self.0, &other.0) else {
            return Self(None);
        };
        let joined = match (&**ours, &**theirs) {
            _ if Rc::ptr_eq(ours, theirs) => return self.clone(),
            (Tree::Leaf(a), Tree::Leaf(b)) => Some(Tree::Leaf(a.join(*b))),
            (Tree::Branch(a), Tree::Branch(b)) => {
                let children = std::array::from_fn(|digit| a[digit].join(&b[digit]));
                children
                    .iter()
                    .any(|child| child.0.is_some())
                    .then_some(Tree::Branch(children))
            }
            _ => None,
        };
        Self(joined.map(Rc::new))
    }
}
