//! Adds inputs and facts to a record, and says what follows from them.

use tnum::Register;
use tnum_model::graph::Node;
use tnum_model::number::Scalar;

use super::facts::{Condition, Fact, Input};
use super::record::Record;

impl Record {
    /// `is_open` says that the log has more to say of it than we know.
    pub(super) fn input(&mut self, input: Input, is_open: bool) -> Node {
        let node = (self.graph).variable(Register::unknown().zero_extend(input.bits.into()));
        self.is_open(node);
        self.open[node.index()] = is_open;
        self.inputs.push((node, input));
        node
    }

    /// Whether the node depends on an open input.
    pub(super) fn is_open(&mut self, node: Node) -> bool {
        for new in self.graph.nodes_from(self.open.len()) {
            let is_open =
                (self.graph.expression(new).operands()).any(|each| self.open[each.index()]);
            self.open.push(is_open);
        }
        self.open[node.index()]
    }

    pub(crate) fn known(&self, node: Node) -> Scalar {
        self.builder.known(node).whole()
    }

    /// Adds a fact, even one that is impossible. `None` shows that it is.
    pub(super) fn assume(&mut self, fact: Fact) -> Option<()> {
        let node = fact.condition.node();
        if (self.graph.as_constant(node)).is_some_and(|value| fact.condition.holds_for(value)) {
            return Some(());
        }
        self.facts.push(fact);
        let range = match fact.condition {
            Condition::Within(_, bounds) => bounds,
            Condition::Is(_, outcome) => Register::constant(outcome.into()),
        };
        self.builder.restrict(node, range)
    }

    pub(crate) fn fact_nodes(&self) -> Vec<Node> {
        let facts = self.facts.iter();
        facts.map(|fact| fact.condition.node()).collect()
    }

    /// The indices of the facts that share inputs with `root`, directly or through each other. The
    /// rest can only make the whole path impossible.
    pub(crate) fn facts_about(&self, root: Node) -> Vec<usize> {
        self.graph.connected(root, &self.fact_nodes())
    }

    /// The indices of the facts, in groups that share no input.
    pub(crate) fn independent_facts(&self) -> Vec<Vec<usize>> {
        let groups = self.graph.groups(&self.fact_nodes());
        let mut indices: Vec<_> = (0..groups.len()).collect();
        indices.sort_by_key(|&index| groups[index]);
        let runs = indices.chunk_by(|&a, &b| groups[a] == groups[b]);
        runs.map(<[usize]>::to_vec).collect()
    }
}
