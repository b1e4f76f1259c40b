//! Runs a program on numbers or on terms, with one body of code for both.
//!
//! On terms a branch may go both ways. The machine then parks a copy of its state at the branch's
//! label, and goes on. It always works on the earliest instruction that has a state, so the states
//! bound for a label have all arrived when it gets there, and it merges them into one. A formula
//! thus grows with the instructions run, and not with the paths through them.

mod arithmetic;
mod state;
mod word;

use std::collections::BTreeMap;

use tnum::internal::Condition;

use state::{Cell, State, choose};
pub(crate) use word::Word;

use crate::error::Location;
use crate::program::{Address, Binary, Expression, Fault, FaultKind, Instruction, Label, Program};

/// Counts instructions run and slots copied.
const FUEL: usize = 4_000_000;

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    /// How often a loop may go round on a condition that depends on the inputs.
    pub(crate) undecided_rounds: usize,
    /// Whether signed `+`, `-`, `*` and `<<` wrap, as under `-fwrapv`.
    pub(crate) signed_wraps: bool,
}

pub(crate) struct Outcome<W: Word> {
    /// They mean nothing where a fault's condition holds.
    pub(crate) results: [W; 2],
    /// For any input, the first whose condition holds is the one that happens.
    pub(crate) faults: Vec<(Fault, W::Bool)>,
    /// For each comparison, the conditions that it is ever false and that it is ever true.
    pub(crate) comparisons: Vec<[W::Bool; 2]>,
}

/// What the machine remembers of a loop that it is in.
struct Rounds<W: Word> {
    count: usize,
    undecided: usize,
    guard: W::Bool,
    /// The slots after the last round whose number is a power of two (Brent's cycle detection).
    snapshot: Vec<Option<Cell<W>>>,
}

struct Machine<'a, W: Word> {
    program: &'a Program,
    settings: Settings,
    spent: usize,
    /// The states that wait at each position, in order of arrival.
    parked: BTreeMap<usize, Vec<State<W>>>,
    loops: BTreeMap<usize, Rounds<W>>,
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
    let mut machine = Machine {
        program,
        settings,
        spent: 0,
        parked: BTreeMap::new(),
        loops: BTreeMap::new(),
        outcome: Outcome {
            results: [W::from_bits(0, 64); 2],
            faults: Vec::new(),
            comparisons: vec![[W::truth(false); 2]; program.comparisons],
        },
    };
    let mut state = State::new(program.slots.len());
    for (slot, &word) in state.slots.iter_mut().zip(inputs) {
        *slot = Some(set(word));
    }
    machine.park(0, state);
    while let Some((position, states)) = machine.parked.pop_first() {
        // The latest arrivals parted last, so merging them first undoes the branches in turn.
        if let Some(state) = states.into_iter().rev().reduce(State::merge) {
            machine.advance(position, state);
        }
    }
    machine.outcome
}

fn set<W: Word>(word: W) -> Cell<W> {
    let is_set = W::truth(true);
    Cell { word, is_set }
}

impl<W: Word> Machine<'_, W> {
    fn park(&mut self, position: usize, state: State<W>) {
        self.parked.entry(position).or_default().push(state);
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
            if self
                .parked
                .first_key_value()
                .is_some_and(|(&first, _)| first <= position)
            {
                return self.park(position, state);
            }
        }
        let cells = state.slots[program.results.clone()].iter();
        for (result, cell) in self.outcome.results.iter_mut().zip(cells) {
            *result = cell.expect("the code ends by storing its results").word;
        }
    }

    fn execute(&mut self, instruction: &Instruction, state: &mut State<W>) -> Next {
        match instruction {
            Instruction::Store(address, value) => {
                let cell = set(self.evaluate(value, state));
                self.write(address, Some(cell), state);
            }
            Instruction::Copy(to, from) => {
                let cell = self.read(from, state);
                self.write(to, cell, state);
            }
            Instruction::Discard(value) => _ = self.evaluate(value, state),
            Instruction::Forget(slots) => state.slots[slots.clone()].fill(None),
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
            Instruction::EnterLoop(head) => {
                let rounds = Rounds {
                    count: 0,
                    undecided: 0,
                    guard: state.guard(),
                    snapshot: Vec::new(),
                };
                self.loops.insert(head.0, rounds);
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
        let rounds = self
            .loops
            .get_mut(&head.0)
            .expect("no jump leads into a loop");
        if rounds.snapshot == state.slots {
            return Err(FaultKind::Endless);
        }
        rounds.count += 1;
        if rounds.count.is_power_of_two() {
            rounds.snapshot.clone_from(&state.slots);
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
                let [ever_false, ever_true] = &mut self.outcome.comparisons[*number];
                *ever_false = *ever_false | (state.guard() & !holds);
                *ever_true = *ever_true | (state.guard() & holds);
                W::from_condition(holds)
            }
        }
    }

    fn read(&mut self, address: &Address, state: &State<W>) -> Option<Cell<W>> {
        if address.offset.is_none() {
            return state.slots[address.slot];
        }
        // The bounds have been checked, so the first candidate needs no condition.
        let mut candidates = self.candidates(address, state).into_iter();
        let first = state.slots[candidates.next()?.0];
        candidates.fold(first, |rest, (slot, is_it)| {
            choose(is_it, state.slots[slot], rest)
        })
    }

    fn write(&mut self, address: &Address, cell: Option<Cell<W>>, state: &mut State<W>) {
        if address.offset.is_none() {
            state.slots[address.slot] = cell;
            return;
        }
        for (slot, is_it) in self.candidates(address, state) {
            state.slots[slot] = choose(is_it, cell, state.slots[slot]);
        }
    }

    /// The slots that an address with an offset may mean, each with the condition that it does.
    fn candidates(&mut self, address: &Address, state: &State<W>) -> Vec<(usize, W::Bool)> {
        let offset = address.offset.as_ref().expect("an offset");
        let actual = state.slots[offset.held_in]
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
