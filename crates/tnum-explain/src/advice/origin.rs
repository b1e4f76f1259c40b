//! Follows a register backwards along the path, through copies and spills, to where it got what
//! it holds. This reads only the instructions and the kernel's states, so it works on any tail.

use tnum::Relation;
use tnum_model::call;
use tnum_model::helpers::{Argument, PacketEffect};
use tnum_model::isa::{Alu, FRAME_POINTER, Instruction, Operand, Reg, Width};

use crate::log::{Kind, Path, Start, Step, kernel_view};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Constant(u64),
    /// The 64-bit load that a loader fills in with an address.
    WideConstant(u64),
    /// Read through a pointer of this kind, if the log shows that.
    Loaded(Option<Kind>),
    Returned,
    /// Written to the stack by a call.
    Filled,
    /// A call left nothing in it.
    Clobbered,
    /// The step is the first of a function, which got the value as an argument.
    Argument,
    /// The step is the first of a function, which has not set the register.
    NeverSet,
    /// A branch found it to be 0.
    FoundNull,
    /// Arithmetic made a number of a pointer.
    Spoiled,
    /// It pointed into the packet, which a call may have moved.
    PacketMoved,
    /// It pointed to something that a call gave back.
    Released,
    FramePointer,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Holder {
    Register(Reg),
    /// At this offset in the frame, and whether the kernel recalls what was stored there.
    Slot(i16, bool),
}

struct Walk<'a> {
    path: &'a Path,
    holder: Holder,
    /// The earliest steps so far that would each have made a number of a pointer.
    spoiled: Option<usize>,
    moved: Option<usize>,
    released: Option<usize>,
}

/// Where the register that the last step finds comes from, unless that is before the log.
/// `was_lost` says that a pointer was wanted, and the register holds a number.
pub(super) fn trace(path: &Path, register: Reg, was_lost: bool) -> Option<(usize, Origin)> {
    let found = trace_from(path, path.steps.len().checked_sub(1)?, register, was_lost)?;
    // An old log does not show that the base of a load is the context.
    if let (position, Origin::Loaded(None)) = found
        && let Instruction::Load { at, .. } = path.steps[position].instruction
        && trace_from(path, position, at.base, false) == Some((0, Origin::Argument))
        && path.steps[0].index == 0
    {
        return Some((position, Origin::Loaded(Some(Kind::Context))));
    }
    Some(found)
}

fn trace_from(
    path: &Path,
    mut end: usize,
    register: Reg,
    was_lost: bool,
) -> Option<(usize, Origin)> {
    let mut walk = Walk {
        path,
        holder: Holder::Register(register),
        spoiled: None,
        moved: None,
        released: None,
    };
    while let Some(mut position) = end.checked_sub(1) {
        if let Some(loss) = walk.loss_after(position).filter(|_| was_lost) {
            return Some(loss);
        }
        if path.steps[position].instruction == Instruction::Exit {
            if walk.holder == Holder::Register(0) {
                end = position;
                continue;
            }
            position = matching_call(&path.steps[..position])?;
        } else if path.steps[position].enters_function() {
            let is_passed = path.steps[position].callback.is_none();
            match walk.holder {
                Holder::Register(1..=5) if is_passed => {}
                Holder::Register(1..=5) => return Some((end, Origin::Argument)),
                _ => return Some((end, Origin::NeverSet)),
            }
            end = position;
            continue;
        }
        match (walk.undo(position), walk.moved) {
            // An old log does not show that the load gave a packet pointer.
            (Some(Origin::Loaded(None | Some(Kind::Context))), Some(call))
                if was_lost
                    && path.steps[position].after.is_empty()
                    && is_narrow_load(&path.steps[position]) =>
            {
                return Some((call, Origin::PacketMoved));
            }
            (Some(origin), _) => return Some((position, origin)),
            (None, _) => end = position,
        }
    }
    let origin = match walk.holder {
        Holder::Register(register) if kernel_view(&path.steps[..1], register).is_some() => {
            Origin::Argument
        }
        Holder::Register(1) => Origin::Argument,
        _ => Origin::NeverSet,
    };
    (path.start == Start::Entry).then_some((0, origin))
}

pub(super) fn is_narrow_load(step: &Step) -> bool {
    matches!(step.instruction, Instruction::Load { at, .. } if at.size == 4)
}

/// The position of the call that the last of the steps is inside.
fn matching_call(steps: &[Step]) -> Option<usize> {
    let mut depth = 1;
    steps.iter().rposition(|step| {
        depth +=
            i32::from(step.instruction == Instruction::Exit) - i32::from(step.enters_function());
        depth == 0
    })
}

impl Walk<'_> {
    /// What has since made a number of the value, if the kernel shows it as a pointer here.
    fn loss_after(&self, position: usize) -> Option<(usize, Origin)> {
        let Holder::Register(register) = self.holder else {
            return None;
        };
        let step = &self.path.steps[position];
        let shown = step.after.register(register).or_else(|| {
            step.before
                .register(register)
                .filter(|_| !step.may_change(register))
        });
        let kind = shown?.kind;
        let by_call = match kind {
            Kind::Number => return None,
            _ if kind.is_of_packet() => self.moved.map(|call| (call, Origin::PacketMoved)),
            Kind::Memory | Kind::Other => self.released.map(|call| (call, Origin::Released)),
            _ => None,
        };
        self.spoiled.map(|at| (at, Origin::Spoiled)).or(by_call)
    }

    /// Goes back over one step, or says that the value starts there.
    fn undo(&mut self, position: usize) -> Option<Origin> {
        let step = &self.path.steps[position];
        if step.instruction.is_call() {
            return self.undo_call(position);
        }
        let register = match (self.holder, step.instruction) {
            (Holder::Register(register), _) => register,
            (Holder::Slot(offset, _), Instruction::Store { at, src })
                if (at.base, at.offset) == (FRAME_POINTER, offset) =>
            {
                return self.follow(src);
            }
            (Holder::Slot(..), _) => return None,
        };
        match step.instruction {
            Instruction::Branch { test, .. } => {
                let is_zero = matches!(
                    (test.relation, step.jumped),
                    (Relation::Eq, true) | (Relation::Ne, false)
                );
                let is_test = (test.lhs, test.rhs, test.width)
                    == (register, Operand::Immediate(0), Width::W64);
                (is_zero && is_test).then_some(Origin::FoundNull)
            }
            _ if !step.may_change(register) => None,
            Instruction::Alu { op, width, src, .. } => {
                let is_offset =
                    op == Alu::Add || (op == Alu::Sub && matches!(src, Operand::Immediate(_)));
                if width == Width::W32 || !(is_offset || op == Alu::Move) {
                    self.spoiled = Some(position);
                }
                let is_pointer = |src| {
                    let shown = step.after.register(src);
                    shown.is_some_and(|shown| shown.kind != Kind::Number)
                };
                match (op, src) {
                    (Alu::Move | Alu::MoveSigned(_), _) => self.follow(src),
                    (Alu::Add, Operand::Register(base)) if is_pointer(base) => self.follow(src),
                    _ => None,
                }
            }
            Instruction::LoadWide { value, .. } => Some(Origin::WideConstant(value)),
            Instruction::Load { at, .. } if at.base == FRAME_POINTER => {
                let shown = step.after.register(register);
                let is_constant = shown.is_some_and(|shown| shown.variable.mask == 0);
                let is_recalled = is_constant || step.after.shows_spill(at.offset.into());
                self.holder = Holder::Slot(at.offset, is_recalled);
                None
            }
            Instruction::Load { at, .. } => {
                let base = kernel_view(&self.path.steps[..=position], at.base);
                Some(Origin::Loaded(base.map(|shown| shown.kind)))
            }
            Instruction::LoadPacket { .. } if register != 0 => Some(Origin::Clobbered),
            _ => Some(Origin::Loaded(None)),
        }
    }

    fn follow(&mut self, src: Operand) -> Option<Origin> {
        match src {
            Operand::Immediate(value) => Some(Origin::Constant(i64::from(value) as u64)),
            Operand::Register(FRAME_POINTER) => Some(Origin::FramePointer),
            Operand::Register(register) => {
                self.holder = Holder::Register(register);
                None
            }
        }
    }

    fn undo_call(&mut self, position: usize) -> Option<Origin> {
        let helper = self.path.steps[position].helper;
        let takes = |test: fn(&Argument) -> bool| {
            helper.is_none_or(|helper| helper.arguments.iter().any(test))
        };
        if helper.is_none_or(|helper| {
            helper.is_tail_call || matches!(helper.packet, PacketEffect::Moves(_))
        }) {
            // A call that is known to move the packet is likelier than one that only may.
            self.moved = self.moved.filter(|_| helper.is_none()).or(Some(position));
        }
        if takes(|&argument| {
            call::is_released(argument) || matches!(argument, Argument::Opaque(..))
        }) {
            self.released = Some(position);
        }
        let is_written =
            |argument: &_| matches!(argument, Argument::Memory(memory) if memory.is_written);
        match self.holder {
            Holder::Register(0) => Some(Origin::Returned),
            Holder::Register(1..=5) => Some(Origin::Clobbered),
            Holder::Slot(_, false) if takes(is_written) => Some(Origin::Filled),
            _ => None,
        }
    }
}
