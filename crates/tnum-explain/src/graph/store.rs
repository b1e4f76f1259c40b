//! Holds the nodes, and narrows what is known of them as facts arrive.

use rustc_hash::{FxHashMap, FxHashSet};
use tnum::Register;
use tnum_model::isa::Op;

use super::facts::{Condition, Expression, Fact, Input, Node, Run};
use crate::number::Scalar;

/// The facts leave some node without a value.
#[derive(Debug)]
pub(crate) struct Impossible;

struct Entry {
    expression: Expression,
    first_known: Register,
    is_open: bool,
}

#[derive(Default)]
pub(crate) struct Graph {
    entries: Vec<Entry>,
    by_expression: FxHashMap<Expression, Node>,
    /// Each narrower value of a node, with the number of facts that give it.
    narrowed: FxHashMap<Node, Vec<(usize, Register)>>,
    inputs: Vec<(Node, Input)>,
    facts: Vec<Fact>,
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

    /// The operands of a node that applies `op` to something and a constant.
    pub(crate) fn with_constant(&self, op: Op, node: Node) -> Option<(Node, u64)> {
        match self.expression(node) {
            Expression::Apply(found, lhs, rhs) if found == op => {
                Some((lhs, self.as_constant(rhs)?))
            }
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
            first_known: Register::unknown().zero_extend(input.bits.into()),
            is_open,
        });
        self.inputs.push((node, input));
        node
    }

    pub(super) fn intern(&mut self, expression: Expression) -> Node {
        if let Some(&node) = self.by_expression.get(&expression) {
            return node;
        }
        let (first_known, is_open) = match expression {
            Expression::Apply(op, lhs, rhs) => (
                op.on_registers(self.register(lhs), self.register(rhs)),
                self.is_open(lhs) || self.is_open(rhs),
            ),
            Expression::Constant(value) => (Register::constant(value), false),
            Expression::Input(_) => (Register::unknown(), true),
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
        self.register(node).whole()
    }

    /// What the first `facts` facts tell of a node that existed by then.
    pub(crate) fn known_from(&self, node: Node, facts: usize) -> Scalar {
        self.register_from(node, facts).whole()
    }

    pub(crate) fn register(&self, node: Node) -> Register {
        self.register_from(node, self.facts.len())
    }

    fn register_from(&self, node: Node, facts: usize) -> Register {
        let history = self.narrowed.get(&node).map_or(&[][..], Vec::as_slice);
        let then = &history[..history.partition_point(|(needed, _)| *needed <= facts)];
        let first_known = self.entries[node.0 as usize].first_known;
        then.last().map_or(first_known, |(_, register)| *register)
    }

    /// Adds a fact, even one that is impossible.
    pub(crate) fn assume(&mut self, fact: Fact) -> Result<(), Impossible> {
        let node = fact.condition.node();
        if (self.as_constant(node)).is_some_and(|value| fact.condition.holds_for(value)) {
            return Ok(());
        }
        self.facts.push(fact);
        let outcome = match fact.condition {
            Condition::Within(_, bounds) => {
                return self.narrow(node, bounds.register().ok_or(Impossible)?);
            }
            Condition::Is(_, outcome) => outcome,
        };
        self.narrow(node, Register::constant(outcome.into()))?;
        let Expression::Apply(Op::Compare(relation), lhs, rhs) = self.expression(node) else {
            return Ok(());
        };
        let relation = if outcome {
            relation
        } else {
            relation.negated()
        };
        let narrowed = self.register(lhs).assume(relation, self.register(rhs));
        let (left, right) = narrowed.ok_or(Impossible)?;
        self.narrow(lhs, left)?;
        self.narrow(rhs, right)
    }

    fn narrow(&mut self, mut node: Node, mut register: Register) -> Result<(), Impossible> {
        loop {
            let old = self.register(node);
            let new = old.meet(register).ok_or(Impossible)?;
            if new == old {
                return Ok(());
            }
            let history = self.narrowed.entry(node).or_default();
            history.push((self.facts.len(), new));
            let Some(whole) = self.with_same_low_half(node) else {
                return Ok(());
            };
            (node, register) = (
                whole,
                self.register(whole).meet_low(new.low()).ok_or(Impossible)?,
            );
        }
    }

    /// The node whose low half this one extends, with zeros or with its sign.
    fn with_same_low_half(&self, node: Node) -> Option<Node> {
        let inner = |op, by, node| {
            self.with_constant(op, node)
                .filter(|&(_, found)| found == by)
        };
        let (whole, _) = inner(Op::And, u32::MAX.into(), node).or_else(|| {
            let (raised, _) = inner(Op::Ashr, 32, node).or(inner(Op::Lshr, 32, node))?;
            inner(Op::Shl, 32, raised)
        })?;
        Some(whole)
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
        let groups = self.groups(&[nodes, &[root]].concat());
        (0..nodes.len())
            .filter(|&index| groups[index] == groups[nodes.len()])
            .collect()
    }

    /// The indices of the facts, in groups that share no input.
    pub(crate) fn independent_facts(&self) -> Vec<Vec<usize>> {
        let nodes: Vec<_> = self
            .facts
            .iter()
            .map(|fact| fact.condition.node())
            .collect();
        let groups = self.groups(&nodes);
        let mut indices: Vec<_> = (0..nodes.len()).collect();
        indices.sort_by_key(|&index| groups[index]);
        let runs = indices.chunk_by(|&a, &b| groups[a] == groups[b]);
        runs.map(<[usize]>::to_vec).collect()
    }

    /// A number for each node, which is the same for those that share inputs.
    fn groups(&self, nodes: &[Node]) -> Vec<u32> {
        fn group(parents: &mut [u32], Node(mut node): Node) -> u32 {
            while parents[node as usize] != node {
                parents[node as usize] = parents[parents[node as usize] as usize];
                node = parents[node as usize];
            }
            node
        }
        let mut parents: Vec<u32> = (0..self.entries.len() as u32).collect();
        for node in self.cone(nodes, |_| false) {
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
        nodes
            .iter()
            .map(|&node| group(&mut parents, node))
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
