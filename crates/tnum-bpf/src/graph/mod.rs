//! A path as pure arithmetic: every value is a node over the path's inputs, and every branch is
//! a fact about nodes. Each node has a scalar, which the facts narrow as they arrive.

mod simplify;

use rustc_hash::{FxHashMap, FxHashSet};
use tnum::internal::BitVector;

use crate::bounds::Bounds;
use crate::isa::Op;
use crate::isa::Reg;
use crate::number::Scalar;

/// A node comes after its operands in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expression {
    Constant(u64),
    /// An index into the inputs.
    Input(u32),
    Apply(Op, Node, Node),
}

/// A value that the path does not compute.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Input {
    pub(crate) origin: Origin,
    pub(crate) bits: u8,
    /// The position in the path of the step that it comes from.
    pub(crate) position: usize,
    /// The register that first holds it, if one does.
    pub(crate) register: Option<Reg>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Call,
    Load,
    WrittenByCall,
    UnwrittenStack,
    Argument,
    /// Computed before the first instruction that the log shows.
    Earlier,
    PacketLength,
    MetadataLength,
    PacketAddress,
    /// An address that the log leaves open, though it may follow from others.
    Address,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Condition {
    /// The node, which is 0 or 1, has this truth value.
    Is(Node, bool),
    Within(Node, Bounds),
}

/// Something that holds on the whole path, and is known from a step on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fact {
    pub(crate) condition: Condition,
    pub(crate) position: usize,
    /// Whether a branch establishes it, and not the kernel's word or the machine's nature.
    pub(crate) is_branch: bool,
}

/// The facts leave some node without a value.
#[derive(Debug)]
pub(crate) struct Impossible;

struct Entry {
    expression: Expression,
    first_known: Scalar,
    is_open: bool,
}

#[derive(Default)]
pub(crate) struct Graph {
    entries: Vec<Entry>,
    by_expression: FxHashMap<Expression, Node>,
    /// Each narrower scalar of a node, with the number of facts that give it.
    narrowed: FxHashMap<Node, Vec<(usize, Scalar)>>,
    inputs: Vec<(Node, Input)>,
    facts: Vec<Fact>,
}

/// The value of every node, for one choice of inputs.
#[derive(Clone)]
pub(crate) struct Run(Vec<u64>);

impl Run {
    pub(crate) fn value(&self, node: Node) -> u64 {
        self.0[node.0 as usize]
    }

    pub(crate) fn satisfies(&self, condition: &Condition) -> bool {
        condition.holds_for(self.value(condition.node()))
    }
}

impl Condition {
    pub(crate) fn node(&self) -> Node {
        let (Self::Is(node, _) | Self::Within(node, _)) = self;
        *node
    }

    pub(crate) fn holds_for<W: BitVector>(&self, word: W) -> W::Bool {
        match self {
            Self::Is(_, true) => word.has_bit(0),
            Self::Is(_, false) => !word.has_bit(0),
            Self::Within(_, bounds) => bounds.contains(word),
        }
    }
}

impl Graph {
    pub(crate) fn size(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn facts(&self) -> &[Fact] {
        &self.facts
    }

    pub(crate) fn inputs(&self) -> &[(Node, Input)] {
        &self.inputs
    }

    pub(crate) fn expression(&self, node: Node) -> Expression {
        self.entries[node.0 as usize].expression
    }

    /// The value of a node that is constant whatever the facts.
    pub(crate) fn as_constant(&self, node: Node) -> Option<u64> {
        match self.expression(node) {
            Expression::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// Whether the node depends on an input of which the log has more to say than we know.
    pub(crate) fn is_open(&self, node: Node) -> bool {
        self.entries[node.0 as usize].is_open
    }

    pub(crate) fn input(&mut self, input: Input, is_open: bool) -> Node {
        let node = Node(self.entries.len() as u32);
        self.entries.push(Entry {
            expression: Expression::Input(self.inputs.len() as u32),
            first_known: Scalar::unknown() & Scalar::constant(u64::MAX >> (64 - input.bits)),
            is_open,
        });
        self.inputs.push((node, input));
        node
    }

    fn intern(&mut self, expression: Expression) -> Node {
        if let Some(&node) = self.by_expression.get(&expression) {
            return node;
        }
        let (first_known, is_open) = match expression {
            Expression::Apply(op, lhs, rhs) => (
                op.on_registers(self.known(lhs).into(), self.known(rhs).into())
                    .whole(),
                self.is_open(lhs) || self.is_open(rhs),
            ),
            Expression::Constant(value) => (Scalar::constant(value), false),
            Expression::Input(_) => (Scalar::unknown(), true),
        };
        let node = Node(self.entries.len() as u32);
        self.entries.push(Entry {
            expression,
            first_known,
            is_open,
        });
        self.by_expression.insert(expression, node);
        node
    }

    pub(crate) fn known(&self, node: Node) -> Scalar {
        self.known_from(node, self.facts.len())
    }

    /// What the first `facts` facts tell of a node that existed by then.
    pub(crate) fn known_from(&self, node: Node, facts: usize) -> Scalar {
        let history = self.narrowed.get(&node).map_or(&[][..], Vec::as_slice);
        let then = &history[..history.partition_point(|(needed, _)| *needed <= facts)];
        let first_known = self.entries[node.0 as usize].first_known;
        then.last().map_or(first_known, |(_, scalar)| *scalar)
    }

    pub(crate) fn assume(&mut self, fact: Fact) -> Result<(), Impossible> {
        let node = fact.condition.node();
        if (self.as_constant(node)).is_some_and(|value| fact.condition.holds_for(value)) {
            return Ok(());
        }
        self.facts.push(fact);
        match fact.condition {
            Condition::Within(_, bounds) => self.narrow(node, bounds.scalar().ok_or(Impossible)?),
            Condition::Is(_, outcome) => {
                self.narrow(node, Scalar::constant(outcome.into()))?;
                let Expression::Apply(Op::Compare(relation), lhs, rhs) = self.expression(node)
                else {
                    return Ok(());
                };
                let relation = if outcome {
                    relation
                } else {
                    relation.negated()
                };
                let narrowed = self.known(lhs).assume(relation, self.known(rhs));
                let (left, right) = narrowed.ok_or(Impossible)?;
                self.narrow(lhs, left)?;
                self.narrow(rhs, right)
            }
        }
    }

    fn narrow(&mut self, mut node: Node, scalar: Scalar) -> Result<(), Impossible> {
        loop {
            let old = self.known(node);
            let new = old.meet(scalar).ok_or(Impossible)?;
            if new == old {
                return Ok(());
            }
            let history = self.narrowed.entry(node).or_default();
            history.push((self.facts.len(), new));
            // A 32-bit comparison bounds the whole of a value that has only 32 bits.
            match self.expression(node) {
                Expression::Apply(Op::And, whole, mask)
                    if self.as_constant(mask) == Some(u32::MAX.into())
                        && self.known(whole).greatest() <= u32::MAX.into() =>
                {
                    node = whole;
                }
                _ => return Ok(()),
            }
        }
    }

    /// The roots and all that they are computed from, operands first, short of what is `done`.
    pub(crate) fn cone(&self, roots: &[Node], done: impl Fn(Node) -> bool) -> Vec<Node> {
        let mut found = FxHashSet::default();
        let mut pending = roots.to_vec();
        while let Some(node) = pending.pop() {
            if !done(node)
                && found.insert(node)
                && let Expression::Apply(_, lhs, rhs) = self.expression(node)
            {
                pending.extend([lhs, rhs]);
            }
        }
        let mut nodes: Vec<_> = found.into_iter().collect();
        nodes.sort_unstable();
        nodes
    }

    /// The facts that share inputs with `root`, directly or through each other. The rest can
    /// only make the whole path impossible.
    pub(crate) fn facts_about(&self, root: Node) -> Vec<usize> {
        let nodes: Vec<_> = self
            .facts
            .iter()
            .map(|fact| fact.condition.node())
            .collect();
        self.connected(root, &nodes)
    }

    /// The indices of the nodes that share inputs with `root`, directly or through each other.
    pub(crate) fn connected(&self, root: Node, nodes: &[Node]) -> Vec<usize> {
        fn group(parents: &mut [u32], Node(mut node): Node) -> u32 {
            while parents[node as usize] != node {
                parents[node as usize] = parents[parents[node as usize] as usize];
                node = parents[node as usize];
            }
            node
        }
        let mut parents: Vec<u32> = (0..self.entries.len() as u32).collect();
        for node in self.cone(&[nodes, &[root]].concat(), |_| false) {
            let Expression::Apply(_, lhs, rhs) = self.expression(node) else {
                continue;
            };
            for operand in [lhs, rhs] {
                if self.as_constant(operand).is_none() {
                    let child = group(&mut parents, node);
                    parents[child as usize] = group(&mut parents, operand);
                }
            }
        }
        let wanted = group(&mut parents, root);
        (0..nodes.len())
            .filter(|&index| group(&mut parents, nodes[index]) == wanted)
            .collect()
    }

    /// Runs the path on numbers, given one for each input.
    pub(crate) fn run(&self, inputs: &[u64]) -> Run {
        let mut run = Run(Vec::with_capacity(self.entries.len()));
        for entry in &self.entries {
            run.0.push(match entry.expression {
                Expression::Constant(value) => value,
                Expression::Input(index) => {
                    let bits = self.inputs[index as usize].1.bits;
                    inputs[index as usize] & u64::MAX >> (64 - bits)
                }
                Expression::Apply(op, lhs, rhs) => op.on_words(run.value(lhs), run.value(rhs)),
            });
        }
        run
    }
}
