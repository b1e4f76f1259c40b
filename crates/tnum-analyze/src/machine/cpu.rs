//! The machine's state, and how it gets values from outside.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use tnum_model::isa::{REGISTERS, Reg};
use tnum_model::memory::PACKET_LENGTHS;
use tnum_model::words::{self, byte_count};

use super::memory::{Allocation, Death, Word};
use super::record::{Asked, Limits, Overruled, Run, World};
use crate::btf::relocation::Relocation;
use crate::entry::Entry;
use crate::kernel::Scene;
use crate::kernel::lifetime::{Event, Fate};
use crate::object::contents::{Object, Pc};
use crate::pointer::{Null, Trust};
use crate::region::{Region, Source};
use crate::rules::{Role, Site};
use crate::ruling::Trouble;

/// Where the direct map of x86-64 starts. Objects are laid out from here, 8 GiB apart.
const FIRST_ADDRESS: u64 = 0xffff_8880_0000_0000;

/// The run is over.
pub(super) struct Stop;

/// Where control goes after an instruction.
pub(super) enum Next {
    Onward,
    Jump,
    Return,
}

/// Something of which a run has just one.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Singleton {
    Linked(Region),
    KernelSymbol(u32),
    /// The bytes of all kernel structures, by address.
    KernelMemory,
    ArenaVariables,
    /// What the pointer at this address of the kernel leads to.
    Pointee(u64),
    /// The argument at this offset of the context.
    Hooked(i64),
    /// The value that a key leads to in the map that is this object.
    Element(usize, Vec<u8>),
}

pub(super) struct Machine<'a> {
    pub(super) object: &'a Object,
    pub(super) entry: &'a Entry,
    pub(super) world: &'a mut dyn World,
    pub(super) limits: Limits,
    pub(super) run: Run,
    pub(super) pc: Pc,
    /// `None` has never been set, or has been lost in a call.
    pub(super) registers: [Option<Word>; REGISTERS],
    pub(super) depth: usize,
    pub(super) objects: Vec<Allocation>,
    /// The objects outside the stack with bytes that have been seen, and may change.
    pub(super) seen: FxHashMap<Region, FxHashSet<usize>>,
    /// The live objects that an event can end or change.
    pub(super) mortal: Vec<usize>,
    /// The object whose lock is held, and how many RCU sections are open.
    pub(super) lock: Option<u64>,
    pub(super) sections: u64,
    pub(super) singletons: FxHashMap<Singleton, Word>,
    /// The least and greatest number that each iterator has left, by its owner.
    pub(super) iterators: FxHashMap<usize, [u64; 2]>,
    pub(super) relocations: FxHashMap<Relocation, u64>,
    /// The objects of the present packet and of its metadata.
    pub(super) packet: [usize; 2],
}

/// The value if it lies in the signed range, and otherwise some number that does.
pub(super) fn brought_into(value: u64, least: i64, greatest: i64) -> u64 {
    if (least..=greatest).contains(&(value as i64)) {
        return value;
    }
    (least as u64).wrapping_add(value % (greatest.abs_diff(least) + 1))
}

impl<'a> Machine<'a> {
    pub(super) fn scene(&self) -> Scene<'a> {
        Scene {
            object: self.object,
            entry: self.entry,
            in_rcu: !self.entry.may_sleep || self.is_in_section(),
        }
    }

    pub(super) fn is_in_section(&self) -> bool {
        self.lock.is_some() || self.sections > 0
    }

    pub(super) fn ask(&mut self, role: Role) -> u64 {
        let answer = self.world.input(self.pc, role);
        self.run.asked.push(Asked {
            pc: self.pc,
            role,
            answer,
            is_used: true,
            summary: None,
        });
        answer
    }

    /// Says what the last answer did, unless it was the usual one.
    pub(super) fn tell(&mut self, is_usual: bool, summary: impl FnOnce(&Self) -> String) {
        if self.limits.wants_words && !is_usual {
            let summary = summary(self);
            self.last_asked().summary = Some(summary);
        }
    }

    pub(super) fn last_asked(&mut self) -> &mut Asked {
        self.run.asked.last_mut().expect("something has been asked")
    }

    pub(super) fn choose(&mut self, role: Role) -> bool {
        self.ask(role) & 1 == 1
    }

    /// The last answer, or the likely value if the world may not be unlikely.
    pub(super) fn unless_unlikely(&mut self, answer: u64, likely: u64) -> u64 {
        if self.world.is_hostile() {
            return answer;
        }
        if answer != likely {
            self.run.overruled.push(Overruled::Unlikely {
                asked: self.run.asked.len() - 1,
            });
        }
        likely
    }

    /// The name of what the present instruction calls.
    pub(super) fn callee(&self) -> String {
        let name = self.object.target_name(self.object.slot(self.pc));
        format!("`{}`", name.unwrap_or_default())
    }

    pub(super) fn get(&mut self, register: Reg) -> Word {
        match self.registers[usize::from(register)] {
            Some(word) => current(&self.objects, word),
            None => {
                let garbage = if self.world.is_hostile() {
                    self.ask(Role::Argument(0))
                } else {
                    0
                };
                *self.registers[usize::from(register)].insert(garbage.into())
            }
        }
    }

    pub(super) fn set(&mut self, register: Reg, word: impl Into<Word>) {
        self.registers[usize::from(register)] = Some(word.into());
    }

    pub(super) fn return_with(&mut self, result: Option<Word>) {
        self.registers[..=5].fill(None);
        self.registers[0] = result;
    }

    pub(super) fn bits(&self, word: Word) -> u64 {
        bits(&self.objects, word)
    }

    pub(super) fn number(&mut self, register: Reg) -> u64 {
        let word = self.get(register);
        self.bits(word)
    }

    /// The start of a new object.
    pub(super) fn allocate(&mut self, region: Region) -> Word {
        let object = self.objects.len();
        // A number-like value is its own address.
        let address = if region.is_number_like() {
            0
        } else {
            FIRST_ADDRESS + ((object as u64 % 8192) << 33)
        };
        self.objects.push(Allocation {
            region,
            address,
            size: region.extent(self.object).map_or(0, |(_, size)| size),
            owner: 0,
            death: None,
            bytes: BTreeMap::new(),
            spills: BTreeMap::new(),
        });
        let is_in_rcu =
            matches!(region, Region::Typed(it) if matches!(it.trust, Trust::Rcu | Trust::Linked));
        if is_in_rcu || matches!(region, Region::Memory(_)) {
            self.mortal.push(object);
        }
        Word::start(region, object)
    }

    pub(super) fn singleton(&mut self, key: Singleton, region: Region) -> Word {
        match self.singletons.get(&key) {
            Some(&word) => word,
            None => {
                let word = self.allocate(region);
                *self.singletons.entry(key).or_insert(word)
            }
        }
    }

    /// A value from outside, which `subject` names.
    pub(super) fn input(
        &mut self,
        role: Role,
        source: Source,
        subject: impl Fn(&Self) -> String,
    ) -> Word {
        let number = (source.region.is_number_like()).then(|| self.ask(role));
        if let Some(number) = number {
            self.tell(number == 0, |this| {
                format!("{} {}", subject(this), words::number(number))
            });
        }
        if source.null != Null::No {
            let mut is_null = self.ask(Role::IsNull) & 1;
            if source.null == Null::Unknown {
                is_null = self.unless_unlikely(is_null, 0);
            }
            self.tell(is_null == 0, |this| format!("{} NULL", subject(this)));
            if is_null == 1 {
                return Word::NULL;
            }
        }
        let word = match (source.region, number) {
            (region, Some(number)) => Word::new(region, number),
            (region, _) if region.is_in_packet() => {
                Word::start(region, self.packet[usize::from(region == Region::Metadata)])
            }
            (region, _) => self.allocate(region),
        };
        if source.null == Null::No && source.region.is_guarded() && self.choose(Role::IsZero) {
            self.tell(false, |this| format!("{} NULL", subject(this)));
            self.objects[word.object].address = 0;
        }
        word
    }

    pub(super) fn set_owner(&mut self, object: usize, owner: usize) {
        // The first two objects stand for none.
        if owner != 0 && object > 1 {
            self.objects[object].owner = owner;
            self.mortal.push(object);
        }
    }

    /// Lets an event happen to each object, or to each that has this owner.
    pub(super) fn befall(&mut self, event: Event, owner: Option<usize>) {
        let (pc, objects) = (self.pc, &mut self.objects);
        // A run that leaks in a long loop must not take the square of its length.
        self.run.steps += self.mortal.len() as u64 / 16;
        self.mortal.retain(|&index| {
            let object = &mut objects[index];
            let is_hit = owner.is_none_or(|owner| owner != 0 && owner == object.owner);
            match event
                .fate(object.region)
                .filter(|_| is_hit && object.death.is_none())
            {
                Some(Fate::Becomes(region)) => object.region = region,
                Some(Fate::Dies { is_certain }) => object.death = Some(Death { pc, is_certain }),
                None => {}
            }
            object.death.is_none()
        });
    }

    pub(super) fn end_life(&mut self, object: usize, is_certain: bool) {
        let pc = self.pc;
        self.objects[object].death = Some(Death { pc, is_certain });
    }

    /// Lets the world choose the contents of some objects again.
    pub(super) fn forget_all(&mut self, is_changed: impl Fn(Region) -> bool) {
        for (_, objects) in self.seen.extract_if(|&region, _| is_changed(region)) {
            objects
                .into_iter()
                .for_each(|object| self.objects[object].bytes.clear());
        }
    }

    /// Replaces the packet with one whose length, and whose metadata's, lie within these ends.
    pub(super) fn new_packet(&mut self, is_certain: bool, [length, metadata]: [[i64; 2]; 2]) {
        let now = if self.depth == 0 { "" } else { "now " };
        for object in self.packet.into_iter().filter(|&object| object != 0) {
            self.end_life(object, is_certain);
        }
        self.befall(Event::PacketMoved { is_certain }, None);
        self.packet = [Region::Packet, Region::Metadata].map(|region| self.allocate(region).object);
        let [packet, front] = self.packet;
        let (address, margin) = (self.ask(Role::PacketAddress), Region::Packet.margin());
        let is_chosen = (margin..=margin.wrapping_neg()).contains(&address);
        self.tell(!is_chosen, |_| {
            format!("the packet starts at address {address:#x}")
        });
        if is_chosen {
            self.objects[packet].address = address;
        }
        let length = brought_into(self.ask(Role::PacketLength), length[0], length[1]);
        self.tell(length == 0, |_| {
            format!("the packet {now}has {}", byte_count(length as i64))
        });
        let metadata = brought_into(self.ask(Role::MetadataLength), metadata[0], metadata[1]);
        self.tell(metadata == 0, |_| {
            let length = byte_count(metadata as i64);
            format!("the packet's metadata {now}has {length}")
        });
        self.objects[packet].size = length;
        self.objects[front].size = (metadata as i64).max(0) as u64;
        self.objects[front].address = self.objects[packet].address.wrapping_sub(metadata);
    }

    pub(super) fn any_packet(&mut self, is_certain: bool) {
        self.new_packet(is_certain, PACKET_LENGTHS);
    }

    /// Notes trouble at an access. Gives the value if there is none, and `None` to skip the access.
    pub(super) fn check<T>(
        &mut self,
        argument: Option<Reg>,
        outcome: Result<T, Trouble>,
    ) -> Result<Option<T>, Stop> {
        let site = Site {
            pc: self.pc,
            argument,
        };
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(Trouble::Unmodelled(reason)) => Err(self.give_up(reason)),
            Err(Trouble::Fault(message, cause)) => {
                self.run
                    .first_fault
                    .get_or_insert_with(|| (site, message.clone()));
                if self.limits.target.is_some_and(|target| target != site) {
                    return Ok(None);
                }
                self.run.target_fault = Some((message, cause));
                Err(Stop)
            }
        }
    }

    pub(super) fn give_up(&mut self, reason: String) -> Stop {
        self.run.unmodelled = Some(reason);
        Stop
    }
}

/// The word, with what keeps its object alive now.
pub(super) fn current(objects: &[Allocation], word: Word) -> Word {
    match word.region {
        Region::Typed(_) => Word {
            region: objects[word.object].region,
            ..word
        },
        _ => word,
    }
}

/// The 64 bits of a word. Those of a pointer are its address.
pub(super) fn bits(objects: &[Allocation], word: Word) -> u64 {
    let object = &objects[word.object];
    let start = if word.region == Region::PacketEnd {
        object.size
    } else {
        0
    };
    object.address.wrapping_add(start).wrapping_add(word.offset)
}
