//! Runs a program on random inputs, and checks each run against what the analysis claims.

use std::collections::BTreeMap;
use std::mem::discriminant;
use std::time::Duration;

use fastrand::Rng;
use rustc_hash::FxHashSet;
use tnum::Register;
use tnum_model::isa::{Instruction, Operand};
use tnum_solver::Deadline;

use crate::analysis::flow::analyze;
use crate::analysis::outcome::{Pass, Snapshot};
use crate::decide::entry::judge;
use crate::decide::status::Status;
use crate::entry::Entry;
use crate::machine::execute::run;
use crate::machine::memory::Word;
use crate::machine::record::{Limits, World};
use crate::object::contents::{Object, Pc};
use crate::region::Region;
use crate::rules::Role;

/// What has been checked, to show that a test has tested something.
#[derive(Debug, Default)]
pub(super) struct Tally {
    pub(super) safe: usize,
    pub(super) refuted: usize,
    /// Accesses that the ranges left, and the solver proved.
    pub(super) solved: usize,
    pub(super) runs: usize,
    pub(super) faults: usize,
    pub(super) steps: u64,
    /// Instructions that the analysis reaches, and those of them that some run has.
    pub(super) reachable: usize,
    pub(super) covered: usize,
}

/// What one pass says.
struct Claims {
    snapshots: BTreeMap<Pc, Snapshot>,
    doubted: FxHashSet<Pc>,
}

struct Hostile<'a> {
    object: &'a Object,
    random: &'a mut Rng,
    /// The numbers that the program compares with.
    constants: &'a [u64],
    /// Those that still speak of this run.
    passes: Vec<&'a Claims>,
    covered: &'a mut FxHashSet<Pc>,
    complaint: Option<String>,
}

impl World for Hostile<'_> {
    fn input(&mut self, _: Pc, role: Role) -> u64 {
        let (random, margin) = (&mut *self.random, Region::Packet.margin());
        match (role, random.u8(..16)) {
            (Role::IsNull | Role::IsZero, roll) => (roll < 2).into(),
            (Role::Choice, roll) => (roll < 8).into(),
            (Role::PacketAddress, roll) => {
                [0, margin, margin.wrapping_neg()][usize::from(roll) % 3]
            }
            (Role::PacketLength, ..8) => random.u64(..48),
            (Role::PacketLength, _) => random.u64(..400),
            (_, ..4) => 0,
            (_, ..7) => random.u64(..10),
            (_, 7) => random.u64(..300),
            (_, 8) => random.i64(-20..0) as u64,
            (_, 9) => (1u64 << random.u32(..64)).wrapping_sub(random.u64(..2)),
            (_, 10) => random.u64(..),
            (_, roll) => self.constants[random.usize(..self.constants.len())]
                .wrapping_add((roll == 11).into()),
        }
    }

    fn is_hostile(&self) -> bool {
        true
    }

    fn watch(&mut self, pc: Pc, registers: &mut dyn Iterator<Item = Option<(Word, u64)>>) {
        self.covered.insert(pc);
        let registers: Vec<_> = registers
            .enumerate()
            .filter_map(|(register, held)| Some((register, held?)))
            .collect();
        let instruction = self.object.slot(pc).instruction;
        let is_accessed = |register: usize| match (instruction, instruction.address()) {
            (_, Some(at)) => register == usize::from(at.base),
            (Instruction::LoadPacket { .. }, _) => register == 6,
            _ => (1..=5).contains(&register),
        };
        self.passes.retain(|pass| {
            let mut has_lost_pointer = false;
            for &(register, (word, bits)) in &registers {
                let snapshot = pass.snapshots.get(&pc);
                let cases = snapshot.map(|snapshot| snapshot[register].as_deref());
                let is_covered_by = |is_wanted: fn(Region) -> bool| {
                    let fits =
                        |&case: &(Region, Register)| covers(case, word, bits) && is_wanted(case.0);
                    cases.is_some_and(|cases| cases.is_none_or(|cases| cases.iter().any(fits)))
                };
                if !is_covered_by(|_| true) && self.complaint.is_none() {
                    let held = format!("at {pc}, r{register} is {word:?} or {bits:#x}");
                    self.complaint = Some(format!("{held}, and the analysis has {cases:?}"));
                }
                has_lost_pointer |= is_accessed(register)
                    && !word.region.is_number_like()
                    && is_covered_by(Region::is_number_like);
            }
            // A pass says nothing of what follows an access through a good pointer that it has lost.
            !(has_lost_pointer && pass.doubted.contains(&pc))
        });
    }
}

fn covers((region, range): (Region, Register), word: Word, bits: u64) -> bool {
    match region {
        _ if region.is_number_like() => range.contains(bits),
        // The analysis takes the least size.
        Region::Record(_) | Region::Memory(_) => {
            discriminant(&word.region) == discriminant(&region) && range.contains(word.offset)
        }
        _ => word.region == region && range.contains(word.offset),
    }
}

/// Checks an entry, and those that it leads to. Fails if a register leaves what a pass knows of
/// it, or if a run's first fault is at an access that was proved safe.
pub(super) fn check(
    object: &Object,
    entry: &Entry,
    runs: usize,
    random: &mut Rng,
    tally: &mut Tally,
) -> Result<(), String> {
    let deadline = || Deadline::after(Duration::from_millis(500));
    let Ok(judgement) = judge(object, entry, deadline(), false) else {
        return Ok(());
    };
    let (first, unproved) = (judgement.outcome, judgement.unproved);
    let doubted: FxHashSet<_> = first.doubts.iter().map(|doubt| doubt.site).collect();
    tally.safe += usize::from(unproved.is_empty());
    let is_refuted = |status: &_| matches!(status, Status::Refuted(..));
    tally.refuted += usize::from(unproved.values().any(is_refuted));
    let solved = doubted.iter().filter(|site| !unproved.contains_key(site));
    tally.solved += solved.count();

    let claims = |pass| {
        let outcome = analyze(object, entry, pass, deadline(), true).ok()?;
        Some(Claims {
            doubted: outcome.doubts.iter().map(|doubt| doubt.site.pc).collect(),
            snapshots: outcome.snapshots?,
        })
    };
    let passes: Vec<_> = [Pass::Summarize, Pass::Unroll]
        .into_iter()
        .filter_map(claims)
        .collect();
    let compared = |&pc| match object.slot(pc).instruction {
        Instruction::Branch { test, .. } => Some(match test.rhs {
            Operand::Immediate(value) => i64::from(value) as u64,
            Operand::Register(_) => 0,
        }),
        _ => None,
    };
    let mut constants: Vec<_> = first.visited.iter().filter_map(compared).collect();
    constants.push(0);
    let mut covered = FxHashSet::default();
    for _ in 0..runs {
        let mut world = Hostile {
            object,
            random,
            constants: &constants,
            passes: passes.iter().collect(),
            covered: &mut covered,
            complaint: None,
        };
        let limits = Limits {
            steps: 10_000,
            target: None,
            wants_words: false,
        };
        let run = run(object, entry, &mut world, limits);
        let is_followed = world.passes.len() == passes.len();
        world.complaint.map_or(Ok(()), Err)?;
        (tally.runs, tally.steps) = (tally.runs + 1, tally.steps + run.steps);
        if let Some((site, fault)) = run.first_fault {
            tally.faults += 1;
            if unproved.is_empty() || (is_followed && !unproved.contains_key(&site)) {
                return Err(format!("{site:?} was proved safe, but {fault}"));
            }
        }
        if let Some(reason) = run.unmodelled.filter(|_| unproved.is_empty()) {
            return Err(format!("it was proved safe, but {reason}"));
        }
    }
    tally.reachable += first.visited.len();
    tally.covered += covered.len();
    let mut others = first
        .entries
        .iter()
        .filter(|other| other.function != entry.function);
    others.try_for_each(|other| check(object, other, runs, random, tally))
}
