//! Tells a witness as a person needs it, unless it leans on something that the log hides.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use tnum_model::graph::Node;
use tnum_model::isa::Instruction;

use super::answer::{Answer, Ruling};
use super::case::{Case, Goal};
use super::search::Example;
use crate::log::Start;
use crate::replay::{Action, Because, Expectation, Input, Origin};
use crate::report::{InputValue, Place, Verdict, Witness};
use crate::words;

/// The most inputs that a sentence names.
const MOST_NAMED: usize = 4;

impl Case<'_> {
    pub(super) fn out_of_bounds(&self, goal: Goal, example: &Example) -> Answer {
        let graph = &self.record.graph;
        let access = goal.access;
        let decisive = self.inputs_of(goal, []);
        let related = self.related_inputs(goal);
        let branches = self.record.facts.iter().filter(|fact| fact.is_branch);
        let mut inputs = self.inputs_of(goal, branches.map(|fact| fact.condition.node()));
        // It goes without saying that a pointer is not null.
        inputs.retain(|(node, input)| {
            input.origin != Origin::IsNull || example.run.value(*node) == 1
        });

        let offset = example.run.value(access.offset).cast_signed();
        let size = example.run.value(access.size);
        let object_size = example.run.value(goal.object_size);
        let verb = match access.action {
            Action::Reads => "reads",
            Action::Writes => "writes",
            Action::Accesses => "accesses",
            Action::Points => "makes a pointer to",
        };
        let bytes = words::bytes(goal.kind, offset, size);
        let object = words::object(goal.kind, Some(object_size));
        let effect = format!("{verb} {bytes} of {object}");

        // The effect already gives the size of the object.
        let size_inputs = graph.cone(&[goal.object_size], |_| false);
        let named = decisive.iter().filter(|(node, input)| {
            let is_given =
                input.origin == Origin::Earlier && self.record.known(*node).as_constant().is_some();
            !size_inputs.contains(node) && !is_given
        });
        let mut named: Vec<_> = named.map(|input| self.tell(input, example)).collect();
        if named.len() > MOST_NAMED {
            let more = named.len() - (MOST_NAMED - 1);
            named.splice(MOST_NAMED - 1.., [format!("{more} more inputs")]);
        }
        let index = self.last_step().index;
        let summary = match named.is_empty() {
            true => format!("instruction {index} {effect}"),
            false => format!("with {}, instruction {index} {effect}", words::list(&named)),
        };
        if let Some(answer) = self.gap(goal, &related, &inputs, &summary) {
            return answer;
        }
        let decisive: FxHashSet<_> = decisive.iter().map(|(node, _)| *node).collect();
        let describe = |entry @ (node, input): &(Node, Input)| InputValue {
            summary: self.tell(entry, example),
            register: input.register.map(|register| format!("r{register}")),
            value: example.run.value(*node),
            decisive: decisive.contains(node),
            from: matches!(
                input.origin,
                Origin::Call | Origin::Load | Origin::WrittenByCall
            )
            .then(|| Place::of(self.step(input.position))),
        };
        let witness = Witness {
            summary,
            effect,
            offset,
            size: (access.action != Action::Points).then_some(size),
            object_size,
            inputs: inputs.iter().map(describe).collect(),
            assumptions: self.assumptions(goal, &related, example),
        };
        let advice = self.mend(goal, &example.run);
        let verdict = Verdict::OutOfBounds(Box::new(witness));
        Answer::Decided(Ruling::with_advice(verdict, advice))
    }

    /// The inputs of the access and of some more nodes.
    pub(super) fn inputs_of(
        &self,
        goal: Goal,
        more: impl IntoIterator<Item = Node>,
    ) -> Vec<(Node, Input)> {
        let graph = &self.record.graph;
        let roots: Vec<_> = more.into_iter().chain([goal.is_outside]).collect();
        let cone = graph.cone(&roots, |_| false);
        let inputs = self.record.inputs.iter().copied();
        inputs
            .filter(|(node, _)| cone.binary_search(node).is_ok())
            .collect()
    }

    /// The inputs that the access is tied to, by facts, by expectations or through memory.
    fn related_inputs(&self, goal: Goal) -> Vec<(Node, Input)> {
        let (record, graph) = (&self.record, &self.record.graph);
        let mut ties = record.fact_nodes();
        ties.extend(record.expectations.iter().map(|e| e.condition.node()));
        let tied = graph.connected(goal.is_outside, &ties).into_iter();
        let mut roots: Vec<_> = tied.map(|at| ties[at]).chain([goal.is_outside]).collect();
        let cone = graph.cone(&roots, |_| false);
        let mut read_later = FxHashSet::default();
        let is_in_cone = |value| cone.binary_search(&value).is_ok();
        for transfer in record.transfers.iter().rev() {
            if transfer.is_store && read_later.contains(&transfer.region) {
                roots.extend(transfer.value);
            } else if !transfer.is_store && transfer.value.is_some_and(is_in_cone) {
                read_later.insert(transfer.region);
            }
        }
        self.inputs_of(goal, roots)
    }

    /// The answer if something that we cannot see may rule the example out. `on_path` has the
    /// inputs of the branches too.
    fn gap(
        &self,
        goal: Goal,
        related: &[(Node, Input)],
        on_path: &[(Node, Input)],
        example: &str,
    ) -> Option<Answer> {
        let find = |inputs: &[(Node, Input)], origin| {
            let varies = |node| self.record.known(node).as_constant().is_none();
            let mut inputs = inputs.iter();
            let found = inputs.find(|(node, input)| {
                input.origin == origin && (varies(*node) || origin != Origin::Earlier)
            });
            found.map(|(_, input)| self.step(input.position).index)
        };
        let anywhere = |origin| find(related, origin).or(find(on_path, origin));
        let check = self.record.unfollowed_check.filter(|_| goal.is_in_packet());
        let is_earlier = find(related, Origin::Earlier).is_some();
        let reason = if let Some(index) = anywhere(Origin::UnseenWrite) {
            format!(
                "the log does not show what instruction {index}, with any callback that it \
                 runs, leaves on the stack"
            )
        } else if let Some(index) = anywhere(Origin::Unmodelled) {
            format!("we do not know what instruction {index} computes")
        } else if is_earlier && self.path.start != Start::Entry {
            let line = self.step(0).line;
            return Some(Answer::Incomplete(format!(
                "{example}, but the part of the path that is missing before line {line} may rule that out"
            )));
        } else if is_earlier || find(related, Origin::Address).is_some() {
            let reason = "the log does not show where its pointers really point";
            return Some(Answer::Incomplete(format!("{example}, but {reason}")));
        } else {
            let index = self.step(self.record.unfollowed_equality.or(check)?).index;
            format!(
                "the branch at {index}, whose pointers the log does not explain, may rule that out"
            )
        };
        Some(Answer::Undecided(format!("{example}, but {reason}")))
    }

    fn tell(&self, (node, input): &(Node, Input), example: &Example) -> String {
        let value = words::number(example.run.value(*node));
        let index = self.step(input.position).index;
        let holder = input
            .register
            .map_or(String::new(), |register| format!("r{register} = "));
        match input.origin {
            Origin::Call => format!("{holder}{value} from the call at {index}"),
            Origin::Load => format!("{holder}{value} from the load at {index}"),
            Origin::WrittenByCall => format!("{value} written to the stack by the call at {index}"),
            Origin::UnseenWrite => {
                format!("{value} left on the stack by instruction {index}")
            }
            Origin::Round => format!("{holder}{value} as the index of the loop at {index}"),
            Origin::IsNull => format!("a null pointer at instruction {index}"),
            Origin::UnwrittenStack => format!("{value} in the unwritten stack that {index} reads"),
            Origin::Argument => format!("{holder}{value} on entry"),
            Origin::Earlier if self.is_size_of_region(*node) => format!("a length of {value}"),
            Origin::Earlier | Origin::Address if self.is_offset(*node) => {
                let name = holder.replace("= ", "");
                format!("the pointer {name}at offset {value} at instruction {index}")
            }
            Origin::Address if holder.is_empty() => {
                format!("an object at address {:#x}", example.run.value(*node))
            }
            Origin::Earlier | Origin::Address | Origin::Unmodelled => {
                format!("{holder}{value} at instruction {index}")
            }
            Origin::PacketLength if input.position == 0 => format!("a packet length of {value}"),
            Origin::PacketLength => format!("a packet length of {value} after the call at {index}"),
            Origin::MetadataLength => format!("a metadata length of {value}"),
            Origin::PacketAddress => {
                format!("the packet at address {:#x}", example.run.value(*node))
            }
        }
    }

    /// Whether the node enters the path as the offset of a pointer.
    fn is_offset(&self, node: Node) -> bool {
        let first_use = self.record.uses.iter().find(|used| used.node == node);
        first_use.is_some_and(|used| used.is_pointer)
    }

    fn is_size_of_region(&self, node: Node) -> bool {
        // The packet and its metadata come first.
        let regions = self.record.regions.iter().take(2);
        let sizes: Vec<_> = regions.filter_map(|region| region.size).collect();
        self.record.graph.cone(&sizes, |_| false).contains(&node)
    }

    fn assumptions(&self, goal: Goal, related: &[(Node, Input)], example: &Example) -> Vec<String> {
        let mut assumptions = Vec::new();
        #[rustfmt::skip]
        const CLAIMS: [(Origin, &str, &str); 6] = [
            (Origin::Call, "call", "can return any value that the log allows"),
            (Origin::Load, "load", "can find any value that the log allows"),
            (Origin::WrittenByCall, "call", "can write any bytes"),
            (Origin::UnwrittenStack, "load", "can find anything in unwritten stack"),
            (Origin::PacketLength, "call", "can leave a packet of this length"),
            (Origin::Round, "loop", "can get as far as this index: no earlier round ends it, or \
                changes what this round reads"),
        ];
        for (origin, noun, claim) in CLAIMS {
            let inputs = related.iter().map(|(_, input)| input).filter(|input| {
                input.origin == origin && (origin != Origin::PacketLength || input.position > 0)
            });
            let indices: BTreeSet<_> = inputs
                .map(|input| self.step(input.position).index)
                .collect();
            let indices: Vec<_> = indices.iter().map(u32::to_string).collect();
            let plural = if indices.len() == 1 { "" } else { "s" };
            if !indices.is_empty() {
                let indices = words::list(&indices);
                assumptions.push(format!("the {noun}{plural} at {indices} {claim}"));
            }
        }
        let mut origins = related.iter().map(|(_, input)| input.origin);
        if origins.any(|origin| origin == Origin::Argument) {
            assumptions.push("a caller can pass any arguments".into());
        }
        if let Some(race) = example.race
            && let Because::MemoryIsKept(earlier) = race.because
        {
            assumptions.push(format!(
                "another CPU or user space changes the map value between instructions {} and {}",
                self.step(earlier).index,
                self.step(race.position).index
            ));
        }
        let line = self.step(0).line;
        if self.path.start != Start::Entry {
            assumptions.push(format!(
                "some input reaches line {line} of the log and goes on along this path"
            ));
        }
        if goal.access.action == Action::Points {
            assumptions.push(words::STOPPED_AT_ARITHMETIC.into());
        }
        assumptions
    }

    /// Why there is neither a proof nor a witness, where every witness breaks an expectation.
    pub(super) fn doubt(&self, expectation: Expectation) -> String {
        let step = self.step(expectation.position);
        let index = step.index;
        let proviso = match expectation.because {
            Because::PrintedByKernel => format!(
                "the kernel's state at instruction {index} (line {}) is right, but that does not \
                 follow from the instructions in the log",
                step.line
            ),
            Because::StackIsKept => format!(
                "instruction {index} leaves the stack as it is, which the log does not show; \
                 check the value after that"
            ),
            Because::PacketKeepsLength => format!(
                "the call at {index} leaves the packet as long as expected, which the verifier \
                 never assumes; check against the packet's end again after the call"
            ),
            Because::LoadIsNarrow => format!(
                "instruction {index} loads a number and no pointer, which the log does not show"
            ),
            Because::AddressIsInKernel => "each object lies at a usual kernel address".into(),
            Because::MemoryIsKept(earlier)
                if matches!(self.step(earlier).instruction, Instruction::Store { .. }) =>
            {
                format!(
                    "the load at {index} finds what instruction {} stored, which the \
                     verifier never assumes; keep the stored value in a local variable, and \
                     use that",
                    self.step(earlier).index
                )
            }
            Because::MemoryIsKept(earlier) => format!(
                "the load at {index} finds memory as instruction {} saw it, which the \
                 verifier never assumes; load the value once, and check and use that copy",
                self.step(earlier).index
            ),
        };
        format!("it is in bounds provided that {proviso}")
    }
}
