//! Passes over many nodes.

use rustc_hash::FxHashSet;

use super::nodes::{Expression, Graph, Node};

/// The value of every node, for one choice of inputs.
#[derive(Clone)]
pub struct Run(Vec<u64>);

impl Run {
    /// The node must be older than the run.
    pub fn value(&self, node: Node) -> u64 {
        self.0[node.index()]
    }
}

impl Graph {
    /// The nodes from this index on.
    pub fn nodes_from(&self, first: usize) -> impl Iterator<Item = Node> + use<> {
        (first as u32..self.size() as u32).map(Node)
    }

    /// The roots and all that they are computed from, operands first, short of what is `done`.
    pub fn cone(&self, roots: &[Node], done: impl Fn(Node) -> bool) -> Vec<Node> {
        let mut found = FxHashSet::default();
        let mut pending = roots.to_vec();
        while let Some(node) = pending.pop() {
            if !done(node) && found.insert(node) {
                pending.extend(self.expression(node).operands());
            }
        }
        let mut nodes: Vec<_> = found.into_iter().collect();
        nodes.sort_unstable();
        nodes
    }

    /// The indices of the nodes that share inputs with `root`, directly or through each other.
    pub fn connected(&self, root: Node, nodes: &[Node]) -> Vec<usize> {
        let groups = self.groups(&[nodes, &[root]].concat());
        (0..nodes.len())
            .filter(|&index| groups[index] == groups[nodes.len()])
            .collect()
    }

    /// A number for each node, which is the same for those that are connected.
    pub fn groups(&self, nodes: &[Node]) -> Vec<u32> {
        fn group(parents: &mut [u32], Node(mut node): Node) -> u32 {
            while parents[node as usize] != node {
                parents[node as usize] = parents[parents[node as usize] as usize];
                node = parents[node as usize];
            }
            node
        }
        let mut parents: Vec<u32> = (0..self.size() as u32).collect();
        for node in self.cone(nodes, |_| false) {
            for operand in self.expression(node).operands() {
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

    /// Computes each node from a number for each input, in the order in which they were made.
    pub fn run(&self, inputs: &[u64]) -> Run {
        let (mut run, mut inputs) = (Run(Vec::with_capacity(self.size())), inputs.iter());
        for node in self.nodes_from(0) {
            run.0.push(match self.expression(node) {
                Expression::Constant(value) => value,
                Expression::Input => *inputs.next().expect("each input has a number"),
                Expression::Apply(op, lhs, rhs) => op.on_words(run.value(lhs), run.value(rhs)),
                Expression::Select(condition, then, _) if run.value(condition) == 1 => {
                    run.value(then)
                }
                Expression::Select(.., otherwise) => run.value(otherwise),
            });
        }
        run
    }
}
