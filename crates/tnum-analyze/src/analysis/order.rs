//! The order in which a function's blocks are visited: each after all that lead to it, and with the
//! blocks of each loop kept together (Bourdoncle's weak topological order).

use std::ops::Range;

use tnum_model::isa::Instruction;

use crate::object::contents::{Link, Object, Pc};

/// Loops that are nested deeper are not analyzed.
pub(super) const MAX_NESTING: usize = 32;

pub(super) enum Element {
    /// Control enters only at the start, and jumps only at the end.
    Block(Range<Pc>),
    Loop(Loop),
}

pub(super) struct Loop {
    pub(super) head: Pc,
    /// It starts with the head's block. Without the jumps back to that, it has only inner loops.
    pub(super) body: Vec<Element>,
    /// The branches that can leave it.
    pub(super) exits: Vec<Pc>,
}

/// The instruction after this one, and the one that it may jump to.
///
/// One that we cannot read is taken to go on to the next, if there is one.
pub(super) fn successors(object: &Object, pc: Pc, function: &Range<Pc>) -> [Option<Pc>; 2] {
    let slot = object.slot(pc);
    let next = match (slot.instruction, slot.link) {
        (Instruction::LoadWide { .. }, _) => pc + 2,
        (Instruction::Unreadable | Instruction::CallLocal(_), _) | (_, Link::Unmodelled(_)) => {
            pc + 1
        }
        (instruction, _) => return [instruction.successor(pc), instruction.target(pc)],
    };
    [(next < function.end).then_some(next), None]
}

struct Blocks {
    code: Vec<Range<Pc>>,
    successors: Vec<Vec<usize>>,
    predecessors: Vec<Vec<usize>>,
    /// The position of each block in reverse postorder.
    rank: Vec<usize>,
    /// The number of the last component that each block was found in.
    component: Vec<usize>,
    components: usize,
}

/// `None` if the loops are nested too deeply.
pub(super) fn arrange(object: &Object, function: &Range<Pc>) -> Option<Vec<Element>> {
    let mut starts = vec![function.start];
    for pc in function.clone() {
        let [next, target] = successors(object, pc, function);
        if next.is_none() || target.is_some() {
            starts.extend([pc + 1].into_iter().chain(target));
        }
    }
    // A jump into the second half of a wide load starts a block that is one slot long.
    let halves = starts.iter().filter(|&&pc| {
        pc > function.start
            && matches!(
                object.slot(pc - 1).instruction,
                Instruction::LoadWide { .. }
            )
    });
    starts.extend(halves.map(|pc| pc + 1).collect::<Vec<_>>());
    starts.push(function.end);
    starts.sort_unstable();
    starts.dedup();
    let code: Vec<_> = starts.windows(2).map(|pair| pair[0]..pair[1]).collect();
    let index = |pc| starts.partition_point(|&start| start <= pc) - 1;
    let next = |block: &Range<Pc>| {
        successors(object, block.end - 1, function)
            .into_iter()
            .flatten()
            .map(index)
            .collect()
    };
    let successors: Vec<Vec<_>> = code.iter().map(next).collect();

    let order = reverse_postorder(&successors);
    let (mut predecessors, mut rank) = (vec![Vec::new(); code.len()], vec![0; code.len()]);
    for (position, &block) in order.iter().enumerate() {
        rank[block] = position;
        successors[block]
            .iter()
            .for_each(|&next| predecessors[next].push(block));
    }
    let component = vec![0; code.len()];
    Blocks {
        code,
        successors,
        predecessors,
        rank,
        component,
        components: 0,
    }
    .arrange(&order, 0, 0)
}

fn reverse_postorder(successors: &[Vec<usize>]) -> Vec<usize> {
    let (mut order, mut seen, mut path) = (Vec::new(), vec![false; successors.len()], vec![(0, 0)]);
    seen[0] = true;
    while let Some((block, done)) = path.pop() {
        // Jumps first, so that the code after a branch comes first in the end.
        let Some(&next) = successors[block].iter().rev().nth(done) else {
            order.push(block);
            continue;
        };
        path.push((block, done + 1));
        if !std::mem::replace(&mut seen[next], true) {
            path.push((next, 0));
        }
    }
    order.reverse();
    order
}

impl Blocks {
    /// Orders the blocks of one component, given in reverse postorder and without its head. Going
    /// backwards from each in turn finds the strongly connected components (Kosaraju's algorithm).
    fn arrange(&mut self, blocks: &[usize], outer: usize, depth: usize) -> Option<Vec<Element>> {
        let mut elements = Vec::new();
        for &head in blocks {
            if self.component[head] != outer {
                continue;
            }
            self.components += 1;
            let (number, mut members, mut done) = (self.components, vec![head], 0);
            self.component[head] = number;
            while let Some(&block) = members.get(done) {
                done += 1;
                for &before in &self.predecessors[block] {
                    if self.component[before] == outer {
                        self.component[before] = number;
                        members.push(before);
                    }
                }
            }
            let first = Element::Block(self.code[head].clone());
            if members.len() == 1 && !self.successors[head].contains(&head) {
                elements.push(first);
                continue;
            }
            let leaves = |block: &&usize| {
                self.successors[**block]
                    .iter()
                    .any(|&next| self.component[next] != number)
            };
            let exits = members
                .iter()
                .filter(leaves)
                .map(|&block| self.code[block].end - 1)
                .collect();
            members.sort_unstable_by_key(|&block| self.rank[block]);
            self.component[head] = usize::MAX;
            let mut body = vec![first];
            (depth < MAX_NESTING).then_some(())?;
            body.extend(self.arrange(&members[1..], number, depth + 1)?);
            elements.push(Element::Loop(Loop {
                head: self.code[head].start,
                body,
                exits,
            }));
        }
        Some(elements)
    }
}
