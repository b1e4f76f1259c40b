//! The instructions, one by one.

use std::collections::HashMap;

use tnum::internal::Condition;

use super::arithmetic;
use super::outcome::{EndedCall, Outcome, Settings, Summarizer, WAYS};
use super::state::{Cell, Slots, State, choose};
use super::word::Word;
use crate::error::Location;
use crate::program::{Address, Binary, Expression, Fault, FaultKind, Instruction, Label, Program};

/// Counts instructions run and slots copied.
const FUEL: usize = 4_000_000;

/// What the machine remembers of a loop that it is in.
struct Rounds<W: Word> {
    count: usize,
    undecided: usize,
    guard: W::Bool,
    /// The slots after the last round whose number is a power of two (Brent's cycle detection).
    snapshot: Option<Slots<W>>,
}

impl<W: Word> Rounds<W> {
    fn new(guard: W::Bool) -> Self {
        Self {
            count: 0,
            undecided: 0,
            guard,
            snapshot: None,
        }
    }
}

struct Machine<'a, W: Word> {
    program: &'a Program,
    settings: Settings,
    spent: usize,
    /// The states that wait at each position, in order of arrival. The earliest position is last.
    parked: Vec<(usize, Vec<State<W>>)>,
    loops: HashMap<usize, Rounds<W>>,
    summarizer: Option<&'a mut dyn Summarizer<W>>,
    /// For each call that is to be summarized, the state and the count of faults at its start.
    open_calls: HashMap<usize, (State<W>, usize)>,
    /// The loop at whose head states stop, and those that did.
    last_stop: Option<Label>,
    stopped: Vec<State<W>>,
    outcome: Outcome<W>,
}

/// Where a state goes after an instruction.
enum Next {
    Step,
    Jump(Label),
    Stop,
}

/// Runs a program on its 64-bit inputs.
pub(crate) fn run<W: Word>(program: &Program, inputs: &[W], settings: Settings) -> Outcome<W> {
    Machine::new(program, settings).run(0, Slots::starting_with(inputs))
}

pub(crate) fn run_summarizing<'a, W: Word>(
    program: &'a Program,
    inputs: &[W],
    settings: Settings,
    summarizer: &'a mut dyn Summarizer<W>,
) -> Outcome<W> {
    let mut machine = Machine::new(program, settings);
    machine.summarizer = Some(summarizer);
    machine.run(0, Slots::starting_with(inputs))
}

/// Where [`run_round`] begins.
pub(crate) enum Start<W: Word> {
    Inputs(Vec<W>),
    Head(Slots<W>),
}

/// Runs until the program ends, or next comes to the head of one loop.
pub(crate) fn run_round<W: Word>(
    program: &Program,
    head: Label,
    start: Start<W>,
    settings: Settings,
) -> Outcome<W> {
    let mut machine = Machine::new(program, settings);
    machine.last_stop = Some(head);
    match start {
        Start::Inputs(inputs) => machine.run(0, Slots::starting_with(&inputs)),
        Start::Head(slots) => machine.run(program.labels[head.0], slots),
    }
}

/// The latest arrivals parted last, so merging them first undoes the branches in turn.
fn merged<W: Word>(states: Vec<State<W>>) -> Option<State<W>> {
    states.into_iter().rev().reduce(State::merge)
}

impl<'a, W: Word> Machine<'a, W> {
    fn new(program: &'a Program, settings: Settings) -> Self {
        let watched = program.comparisons * usize::from(settings.watches_comparisons);
        Self {
            program,
            settings,
            spent: 0,
            parked: Vec::new(),
            loops: HashMap::new(),
            summarizer: None,
            open_calls: HashMap::new(),
            last_stop: None,
            stopped: Vec::new(),
            outcome: Outcome {
                results: vec![W::from_bits(0, 64); program.results.len()],
                ends: W::truth(false),
                faults: Vec::new(),
                comparisons: vec![[W::truth(false); WAYS]; watched],
                at_head: None,
            },
        }
    }

    fn run(mut self, position: usize, slots: Slots<W>) -> Outcome<W> {
        self.park(position, State::new(slots));
        while let Some((position, states)) = self.parked.pop() {
            if let Some(state) = merged(states) {
                self.advance(position, state);
            }
        }
        self.outcome.at_head = merged(self.stopped).map(|state| (state.guard(), state.slots));
        self.outcome
    }

    fn park(&mut self, position: usize, state: State<W>) {
        match self.parked.binary_search_by(|it| position.cmp(&it.0)) {
            Ok(index) => self.parked[index].1.push(state),
            Err(index) => self.parked.insert(index, (position, vec![state])),
        }
    }

    /// Runs one state until it ends, or until another's turn has come.
    fn advance(&mut self, mut position: usize, mut state: State<W>) {
        let program = self.program;
        while let Some(instruction) = program.code.get(position) {
            self.spent += 1;
            let faults_before = self.outcome.faults.len();
            position = match self.execute(instruction, &mut state) {
                Next::Step => position + 1,
                Next::Jump(label) => program.labels[label.0],
                Next::Stop => return,
            };
            let mut new_faults = self.outcome.faults[faults_before..].iter();
            if new_faults.any(|(_, condition)| *condition == state.guard()) {
                return;
            }
            if self.parked.last().is_some_and(|it| it.0 <= position) {
                return self.park(position, state);
            }
        }
        self.outcome.ends = state.guard();
        for (result, slot) in self.outcome.results.iter_mut().zip(program.results.clone()) {
            let cell = state.slots.get(slot);
            *result = cell.expect("the code ends by storing its results").word;
        }
    }

    fn execute(&mut self, instruction: &Instruction, state: &mut State<W>) -> Next {
        match instruction {
            Instruction::Store(address, value) => {
                let cell = Cell::set(self.evaluate(value, state));
                self.write(address, Some(cell), state);
            }
            Instruction::Copy(to, from) => {
                let cell = self.read(from, state);
                self.write(to, cell, state);
            }
            Instruction::Discard(value) => _ = self.evaluate(value, state),
            Instruction::Forget(slots) => state.slots.forget(slots.clone()),
            Instruction::Require(condition, Fault { kind, location }) => {
                let fails = !self.evaluate(condition, state).to_condition();
                self.fault(kind.clone(), location, fails, state);
            }
            Instruction::Label(_) => {}
            Instruction::Jump(label) => return Next::Jump(*label),
            Instruction::JumpIf(condition, label) => {
                let condition = self.evaluate(condition, state).to_condition();
                return self.branch(condition, *label, state);
            }
            Instruction::EnterCall(index) => {
                let function = &self.program.calls[*index].function;
                if (self.summarizer.as_ref()).is_some_and(|summarizer| summarizer.knows(function)) {
                    (self.open_calls).insert(*index, (state.clone(), self.outcome.faults.len()));
                }
            }
            Instruction::LeaveCall(index) => {
                if let Some(summarizer) = &mut self.summarizer
                    && let Some((before, first_fault)) = self.open_calls.remove(index)
                {
                    summarizer.summarize(EndedCall {
                        call: &self.program.calls[*index],
                        guard: before.guard(),
                        before: &before.slots,
                        after: &mut state.slots,
                        faults: &mut self.outcome.faults[first_fault..],
                    });
                }
            }
            Instruction::EnterLoop(head) | Instruction::Repeat(head, _)
                if self.last_stop == Some(*head) =>
            {
                self.stopped.push(state.clone());
                return Next::Stop;
            }
            Instruction::EnterLoop(head) => {
                self.loops.insert(head.0, Rounds::new(state.guard()));
            }
            Instruction::Repeat(head, location) => match self.count_round(*head, state) {
                Ok(()) => return Next::Jump(*head),
                Err(kind) => {
                    self.fault(kind, location, W::truth(true), state);
                    return Next::Stop;
                }
            },
        }
        Next::Step
    }

    fn branch(&mut self, condition: W::Bool, label: Label, state: &mut State<W>) -> Next {
        match condition.decided() {
            Some(true) => return Next::Jump(label),
            Some(false) => {}
            None => {
                self.spent += state.size();
                let mut taken = state.clone();
                taken.assume(condition);
                self.park(self.program.labels[label.0], taken);
                state.assume(!condition);
            }
        }
        Next::Step
    }

    fn count_round(&mut self, head: Label, state: &State<W>) -> Result<(), FaultKind> {
        // A run that starts in an inner loop has not entered the outer one.
        let rounds = (self.loops.entry(head.0)).or_insert_with(|| Rounds::new(state.guard()));
        if rounds.snapshot.as_ref() == Some(&state.slots) {
            return Err(FaultKind::Endless);
        }
        rounds.count += 1;
        if rounds.count.is_power_of_two() {
            rounds.snapshot = Some(state.slots.clone());
        }
        if std::mem::replace(&mut rounds.guard, state.guard()) != state.guard() {
            rounds.undecided += 1;
        }
        let is_too_long = rounds.undecided > self.settings.undecided_rounds;
        if is_too_long || self.spent > FUEL || W::is_memory_full() {
            return Err(FaultKind::Unfinished);
        }
        Ok(())
    }

    fn fault(
        &mut self,
        kind: FaultKind,
        location: &Location,
        condition: W::Bool,
        state: &State<W>,
    ) {
        if condition.decided() != Some(false) {
            let location = location.clone();
            (self.outcome.faults).push((Fault { kind, location }, state.guard() & condition));
        }
    }

    fn evaluate(&mut self, expression: &Expression, state: &State<W>) -> W {
        self.spent += 1;
        match expression {
            Expression::Constant(bits, integer) => W::from_bits(*bits, integer.bits),
            Expression::Load(address, integer, location) => {
                let cell = self.read(address, state);
                let is_set = cell.map_or(W::truth(false), |cell| cell.is_set);
                if is_set.decided() != Some(true) {
                    let name = self.program.slots[address.slot].clone();
                    self.fault(FaultKind::Unset(name), location, !is_set, state);
                }
                cell.map_or_else(|| W::from_bits(0, integer.bits), |cell| cell.word)
            }
            Expression::Resize {
                operand,
                bits,
                extends_sign,
            } => self.evaluate(operand, state).resize(*bits, *extends_sign),
            Expression::Unary(op, operand) => arithmetic::unary(*op, self.evaluate(operand, state)),
            Expression::Binary(op, integer, operands, location) => {
                let operands = operands
                    .each_ref()
                    .map(|operand| self.evaluate(operand, state));
                let wraps =
                    self.settings.signed_wraps && !matches!(op, Binary::Divide | Binary::Remainder);
                arithmetic::binary(*op, *integer, operands, |kind, condition| {
                    if !(wraps
                        && matches!(kind, FaultKind::SignedOverflow | FaultKind::SignedShift))
                    {
                        self.fault(kind, location, condition, state);
                    }
                })
            }
            Expression::Compare(comparison, operands, number) => {
                let [a, b] = operands
                    .each_ref()
                    .map(|operand| self.evaluate(operand, state));
                let holds = arithmetic::compare(*comparison, a, b);
                if !self.settings.watches_comparisons {
                    return W::from_condition(holds);
                }
                let follows = |a: W, b: W| a.equals(b.wrapping_add(b.one()));
                let ways = [!holds, holds, a.equals(b), follows(b, a), follows(a, b)];
                for (ever, way) in self.outcome.comparisons[*number].iter_mut().zip(ways) {
                    *ever = *ever | (state.guard() & way);
                }
                W::from_condition(holds)
            }
        }
    }

    fn read(&mut self, address: &Address, state: &State<W>) -> Option<Cell<W>> {
        if address.offset.is_none() {
            return state.slots.get(address.slot);
        }
        // The bounds have been checked, so the first candidate needs no condition.
        let mut candidates = self.candidates(address, state).into_iter();
        let first = state.slots.get(candidates.next()?.0);
        candidates.fold(first, |rest, (slot, is_it)| {
            choose(is_it, state.slots.get(slot), rest)
        })
    }

    fn write(&mut self, address: &Address, cell: Option<Cell<W>>, state: &mut State<W>) {
        if address.offset.is_none() {
            return state.slots.put(address.slot, cell);
        }
        for (slot, is_it) in self.candidates(address, state) {
            state
                .slots
                .put(slot, choose(is_it, cell, state.slots.get(slot)));
        }
    }

    /// The slots that an address with an offset may mean, each with the condition that it does.
    fn candidates(&mut self, address: &Address, state: &State<W>) -> Vec<(usize, W::Bool)> {
        let offset = address.offset.as_ref().expect("an offset");
        let actual = (state.slots.get(offset.held_in))
            .expect("an offset is stored before its use")
            .word;
        let known = actual.known();
        let candidates: Vec<_> = (offset.candidates.iter())
            .filter(|&&candidate| known.is_none_or(|known| known == candidate as u128))
            .map(|&candidate| {
                (
                    address.slot + candidate,
                    actual.equals(actual.literal(candidate as u128)),
                )
            })
            .collect();
        self.spent += offset.candidates.len();
        candidates
    }
}
