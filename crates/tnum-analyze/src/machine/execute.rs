//! Runs functions, instruction by instruction.

use tnum_model::isa::semantics::{self, Domain, Numbers};
use tnum_model::isa::{Alu, FRAME_POINTER, Instruction, Operand, Width};
use tnum_model::number::all_ones;
use tnum_model::words;

use super::cpu::{Machine, Next, Singleton, Stop, bits, current};
use super::memory::Word;
use super::record::{Limits, Run, World};
use crate::entry::Entry;
use crate::kernel::lifetime::Event;
use crate::object::contents::{Link, Object, Slot};
use crate::region::{MAX_FRAMES, Region};
use crate::rules::{self, Role};
use crate::ruling::fault;

pub(crate) fn run(object: &Object, entry: &Entry, world: &mut dyn World, limits: Limits) -> Run {
    let mut machine = Machine {
        object,
        entry,
        world,
        limits,
        run: Run::default(),
        pc: object.function(entry.function).code.start,
        registers: Default::default(),
        depth: 0,
        objects: Vec::new(),
        seen: Default::default(),
        mortal: Vec::new(),
        lock: None,
        sections: 0,
        singletons: Default::default(),
        iterators: Default::default(),
        relocations: Default::default(),
        packet: [0; 2],
    };
    machine.allocate(Region::Number);
    machine.allocate(Region::Number);
    machine.any_packet(true);
    for (index, source) in entry.pointer_arguments() {
        let hook = entry.hook_name();
        let subject = |_: &Machine| format!("argument {} of {hook} is", index + 1);
        let word = machine.input(Role::Hooked(index), source, subject);
        let key = Singleton::Hooked(8 * i64::from(index));
        machine.singletons.insert(key, word);
    }
    let name = &object.function(entry.function).name;
    let arguments: Vec<_> = (1..)
        .zip(&entry.arguments)
        .map(|(register, &source)| {
            Some(machine.input(Role::Argument(register), source, |_| {
                format!("argument {register} of `{name}`, which is judged for all arguments, is")
            }))
        })
        .collect();
    let _ = machine.run_function(entry.function, &arguments);
    machine.run
}

impl Machine<'_> {
    /// Gives the function's result, and leaves the caller's registers as they were.
    pub(super) fn run_function(
        &mut self,
        function: u32,
        arguments: &[Option<Word>],
    ) -> Result<Option<Word>, Stop> {
        if self.depth == MAX_FRAMES {
            return Err(self.give_up(format!(
                "calls are nested more than {MAX_FRAMES} deep, which no kernel allows"
            )));
        }
        let (caller, call) = (std::mem::take(&mut self.registers), self.pc);
        let frame = self.allocate(Region::Stack(self.depth as u8));
        self.registers[1..=arguments.len()].copy_from_slice(arguments);
        self.set(FRAME_POINTER, frame);
        (self.depth, self.pc) = (self.depth + 1, self.object.function(function).code.start);
        loop {
            self.run.steps += 1;
            if self.run.steps > self.limits.steps {
                return Err(Stop);
            }
            let with_bits = |word| (current(&self.objects, word), bits(&self.objects, word));
            let mut shown = self.registers.iter().map(|word| word.map(with_bits));
            self.world.watch(self.pc, &mut shown);
            let slot = self.object.slot(self.pc);
            let next = match self.step(slot)? {
                Next::Onward => slot.instruction.successor(self.pc),
                Next::Jump => slot.instruction.target(self.pc),
                Next::Return => break,
            };
            self.pc = next.expect("control stays in its function");
        }
        self.end_life(frame.object, true);
        for word in std::mem::take(&mut self.objects[frame.object].spills).into_values() {
            if matches!(word.region, Region::Iterator(_)) {
                self.befall(Event::MayBeReleased, Some(self.objects[word.object].owner));
            }
        }
        (self.depth, self.pc) = (self.depth - 1, call);
        Ok(std::mem::replace(&mut self.registers, caller)[0])
    }

    fn step(&mut self, slot: Slot) -> Result<Next, Stop> {
        if let Some(reason) = rules::unmodelled(self.object, slot) {
            return Err(self.give_up(reason));
        }
        let jump_if = |is_taken| Ok(if is_taken { Next::Jump } else { Next::Onward });
        match slot.instruction {
            Instruction::Alu {
                op,
                width,
                dst,
                src,
            } => {
                let src = match slot.question() {
                    Some(_) => self.answer(),
                    None => self.operand(src),
                };
                let old = if matches!(op, Alu::Move | Alu::MoveSigned(_)) {
                    0.into()
                } else {
                    self.get(dst)
                };
                let result = match slot.link {
                    Link::ArenaCast { is_to_program } => self.arena_cast(src, is_to_program),
                    _ => self.arithmetic(op, width, old, src),
                };
                self.set(dst, result);
            }
            Instruction::LoadWide { dst, value } => {
                let word = self.wide_value(slot, value);
                self.set(dst, word);
            }
            Instruction::Load { dst, at, signed } => {
                let source = self.access(at, false)?;
                let mut word = self.load(source.as_ref(), at.size);
                if signed {
                    word = Numbers.sign_extend(self.bits(word), 8 * at.size).into();
                }
                self.set(dst, word);
            }
            Instruction::Store { at, src } => {
                let (target, word) = (self.access(at, true)?, self.operand(src));
                self.store(target, word);
            }
            Instruction::Atomic { op, at, src } => {
                let target = self.access(at, true)?;
                let old = self.load(target.as_ref(), at.size);
                let operands = [self.bits(old), self.number(src), self.number(0)];
                let new = semantics::atomic(&mut Numbers, op, at.size, operands);
                self.store(target, new.into());
                if let Some(register) = op.fetches_into(src) {
                    self.set(register, operands[0]);
                }
            }
            Instruction::Branch { test, .. } => {
                let (lhs, rhs) = (self.number(test.lhs), self.operand(test.rhs));
                return jump_if(test.outcome(&mut Numbers, lhs, self.bits(rhs)) == 1);
            }
            Instruction::MayGoto(_) => {
                let is_taken = self.choose(Role::Choice);
                self.tell(!is_taken, |_| "`may_goto` has run out of rounds".to_owned());
                return jump_if(is_taken);
            }
            Instruction::Goto(_) => return Ok(Next::Jump),
            Instruction::LoadPacket { size, .. } => return self.load_packet(size),
            Instruction::CallHelper(_) | Instruction::CallKernel => return self.call_helper(slot),
            Instruction::CallLocal(_) => self.call_function(slot)?,
            Instruction::Exit | Instruction::Unreadable => return Ok(Next::Return),
        }
        Ok(Next::Onward)
    }

    fn operand(&mut self, operand: Operand) -> Word {
        match operand {
            Operand::Register(register) => self.get(register),
            Operand::Immediate(value) => (i64::from(value) as u64).into(),
        }
    }

    /// Adding a number to a pointer or taking one from it gives a pointer. All else gives a number.
    fn arithmetic(&mut self, op: Alu, width: Width, dst: Word, src: Word) -> Word {
        let strength = |word: Word| match word.region {
            Region::Number | Region::Answer(_) if word.object == 0 => 0,
            Region::Argument(_) => 1,
            region if region.is_number_like() || self.objects[word.object].death.is_some() => 2,
            _ => 3,
        };
        let (ours, theirs) = (strength(dst), strength(src));
        let number = semantics::alu(&mut Numbers, op, width, self.bits(dst), self.bits(src));
        let is_sum = (op, width) == (Alu::Add, Width::W64);
        if dst.region == Region::Arena || (src.region == Region::Arena && is_sum) {
            return Word::new(Region::Arena, number & all_ones(4));
        }
        for (base, offset, strength) in [(dst, src, ours), (src, dst, theirs)] {
            if let Some(pc) = offset
                .region
                .field(self.object)
                .filter(|_| is_sum && strength > 0)
            {
                return self.add_field(base, pc, offset.offset);
            }
        }
        match (op, width) {
            (Alu::Move, _) if width == Width::W64 || matches!(src.region, Region::Answer(_)) => src,
            _ if is_sum && theirs > ours => src.moved(self.bits(dst)),
            _ if is_sum && ours > 0 && theirs < 3 => dst.moved(self.bits(src)),
            (Alu::Sub, Width::W64) if ours > theirs => dst.moved(self.bits(src).wrapping_neg()),
            _ => number.into(),
        }
    }

    fn arena_cast(&mut self, address: Word, is_to_program: bool) -> Word {
        let lower = self.bits(address) & all_ones(4);
        if is_to_program {
            return Word::new(Region::Arena, lower);
        }
        let subject = |_: &Self| "the upper half of the arena's address is".to_owned();
        let upper = self.input(Role::Result, Region::Number.into(), subject);
        Word::from(if lower == 0 {
            0
        } else {
            upper.offset << 32 | lower
        })
    }

    fn wide_value(&mut self, slot: Slot, value: u64) -> Word {
        let (region, offset) = match slot.link {
            Link::Map(map) => (Region::Map(map), 0),
            Link::Data { section, offset } => (Region::Data(section), offset),
            Link::Function(function) => (Region::Function(function), 0),
            Link::Relocated(_) | Link::Resolved(..) => return self.answer(),
            Link::Kernel(external) => return self.external(external),
            Link::Arena(offset) => {
                let subject = |_: &Self| "the variables in the arena start at".to_owned();
                let start = self.input(Role::Result, Region::Number.into(), subject);
                let start = self
                    .singletons
                    .entry(Singleton::ArenaVariables)
                    .or_insert(start);
                return start.moved(offset);
            }
            _ => return value.into(),
        };
        self.singleton(Singleton::Linked(region), region)
            .moved(offset)
    }

    fn load_packet(&mut self, size: u8) -> Result<Next, Stop> {
        let outcome = self.live_pointer(6).and_then(|word| match word.offset {
            0 if word.region.is_socket_buffer() => Ok(()),
            _ => fault!("this load needs the socket buffer in r6"),
        });
        self.check(None, outcome)?;
        if self.depth > 1 && self.choose(Role::Choice) {
            self.tell(false, |_| {
                "the packet is too short, so the function returns 0".to_owned()
            });
            self.set(0, 0);
            return Ok(Next::Return);
        }
        let value = self.ask(Role::Result) & all_ones(size);
        self.tell(value == 0, |_| {
            format!("the packet holds {}", words::number(value))
        });
        self.return_with(Some(value.into()));
        Ok(Next::Onward)
    }
}
