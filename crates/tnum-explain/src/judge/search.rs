//! Looks for inputs that take an access out of bounds, and checks them by running the path.
//!
//! The solver starts with the facts alone. Whatever expectation its answer breaks is added, and
//! it tries again.

use std::time::Duration;

use rustc_hash::FxHashMap;
use tnum::{Register, Relation};
use tnum_model::graph::{Node, Run};
use tnum_model::isa::Op;
use tnum_model::isa::semantics::Domain;
use tnum_model::number::{between, signed_between};

use super::case::{Case, Goal};
use super::prover::GaveUp;
use crate::log::{Complaint, Kind, MAX_PACKET_OFFSET, Start};
use crate::replay::{Because, Condition, Expectation, Input, Origin, RegionId, Transfer};

/// The time for making a witness simpler, once there is one.
const POLISHING: Duration = Duration::from_millis(500);

/// Of more facts than this, the solver starts with those about the access, and gets the others as
/// its answers break them.
const FEW_FACTS: usize = 1000;

pub(super) enum Found {
    Inputs(Example),
    /// No inputs follow the path.
    DeadPath,
    /// All inputs that would do break this.
    OnlyAgainst(Expectation),
}

pub(super) struct Example {
    pub(super) inputs: Vec<u64>,
    pub(super) run: Run,
    /// Set where shared memory has to change under the program.
    pub(super) race: Option<Expectation>,
}

/// A load that does not give a byte as an earlier transfer left it. Both are indices of transfers.
struct Surprise {
    earlier: usize,
    load: usize,
}

/// The values of an input that read naturally in an example.
fn plausible(input: &Input) -> Register {
    match input.origin {
        Origin::PacketLength => between(0, MAX_PACKET_OFFSET),
        Origin::MetadataLength => between(0, 255),
        _ if input.bits < 64 => Register::unknown(),
        _ => signed_between(i32::MIN.into(), i32::MAX.into()),
    }
}

impl Case<'_> {
    pub(super) fn search(&mut self, goal: Goal, complaint: Complaint) -> Result<Found, GaveUp> {
        let mut wanted = vec![Condition::Is(goal.is_outside, true)];
        let mut found = self.find(&wanted, None)?;
        if let Found::OnlyAgainst(race) = found
            && self.is_race(race)
        {
            found = self.find(&wanted, Some(race))?;
        }
        let Found::Inputs(mut example) = found else {
            return Ok(found);
        };
        self.prover.hurry(POLISHING);
        // A size from before the log begins may well be the one that the kernel quotes.
        if let Some(size @ 1..) = complaint.access_size
            && self.path.start != Start::Entry
        {
            let is_quoted = Condition::Within(goal.access.size, Register::constant(size));
            let all = [wanted[0], is_quoted];
            if let Ok(Found::Inputs(quoted)) = self.find(&all, example.race) {
                (example, wanted) = (quoted, all.to_vec());
            }
        }
        let is_near = vec![Condition::Is(self.is_just_outside(goal), true)];
        let inputs = self.inputs_of(goal, []).into_iter();
        let is_plausible: Vec<_> = inputs
            .map(|(node, input)| Condition::Within(node, plausible(&input)))
            .collect();
        let is_both = [&is_near[..], &is_plausible].concat();
        for wishes in [is_both, is_plausible, is_near] {
            let all = [&wanted[..], &wishes].concat();
            if let Ok(Found::Inputs(simpler)) = self.find(&all, example.race) {
                (example, wanted) = (simpler, all);
                break;
            }
        }
        self.shrink(&mut example, &wanted);
        Ok(Found::Inputs(example))
    }

    /// 1 where the access misses by a single byte.
    fn is_just_outside(&mut self, goal: Goal) -> Node {
        let builder = &mut self.record.builder;
        let start = builder.apply_constant(Op::Sub, goal.access.offset, goal.low as u64);
        let is_before = builder.compare_to(start, Relation::Eq, u64::MAX);
        let end = builder.apply(Op::Add, start, goal.access.size);
        let excess = builder.apply(Op::Sub, end, goal.object_size);
        let is_after = builder.compare_to(excess, Relation::Eq, 1);
        let starts_inside = builder.compare(start, Relation::Ule, goal.object_size);
        let is_after = builder.apply(Op::And, is_after, starts_inside);
        builder.apply(Op::Or, is_before, is_after)
    }

    /// Whether another CPU or user space can break the expectation.
    fn is_race(&self, expectation: Expectation) -> bool {
        let Because::MemoryIsKept(earlier) = expectation.because else {
            return false;
        };
        let transfers = &self.record.transfers;
        let transfer = transfers[transfers.partition_point(|t| t.position < earlier)];
        self.is_shared(transfer.region)
    }

    fn is_shared(&self, region: RegionId) -> bool {
        self.record.regions[region.index()].kind == Kind::MapValue
    }

    /// With a `race`, shared memory may change at any time.
    fn find(&mut self, wanted: &[Condition], race: Option<Expectation>) -> Result<Found, GaveUp> {
        let mut given = match self.record.facts.len() {
            count @ ..=FEW_FACTS => self.prover.facts(&self.record, 0..count)?,
            _ => self.facts_about(wanted[0].node())?,
        };
        for condition in wanted {
            given.push(self.prover.condition(condition)?);
        }
        let (mut added, mut added_terms) = (Vec::new(), Vec::new());
        loop {
            let Some(model) = self.prover.solve(&given, &added_terms)? else {
                return Ok(match self.prover.needed(&given, &added_terms)? {
                    0 => Found::DeadPath,
                    count => Found::OnlyAgainst(added[count - 1]),
                });
            };
            let inputs = self.prover.inputs(&self.record, &model);
            let run = self.record.graph.run(&inputs);
            let example = Example { inputs, run, race };
            if self.is_witness(&example, wanted) {
                return Ok(Found::Inputs(example));
            }
            let unmet = (0..self.record.facts.len())
                .filter(|&fact| !self.record.facts[fact].condition.holds_in(&example.run));
            let unmet = self.prover.facts(&self.record, unmet)?;
            if !unmet.is_empty() {
                given.extend(unmet);
                continue;
            }
            let expectations = self.record.expectations.iter().copied();
            let mut broken: Vec<_> = expectations
                .filter(|e| !e.condition.holds_in(&example.run))
                .collect();
            for surprise in self.surprises(&example) {
                if self.prover.is_out_of_time() {
                    return Err(GaveUp::Time);
                }
                broken.push(self.memory_is_kept(surprise));
            }
            if broken.is_empty() {
                // The solver and the run disagree, so neither is believed.
                return Err(GaveUp::Size);
            }
            for expectation in broken {
                added_terms.push(self.prover.condition(&expectation.condition)?);
                added.push(expectation);
            }
        }
    }

    fn is_witness(&self, example: &Example, wanted: &[Condition]) -> bool {
        let facts = self.record.facts.iter().map(|fact| &fact.condition);
        let expectations = self.record.expectations.iter().map(|e| &e.condition);
        (wanted.iter().chain(facts).chain(expectations)).all(|c| c.holds_in(&example.run))
            && self.surprises(example).is_empty()
    }

    /// Plays the loads and stores on real bytes.
    fn surprises(&self, Example { run, race, .. }: &Example) -> Vec<Surprise> {
        let mut memory: FxHashMap<RegionId, FxHashMap<u64, (u8, usize)>> = FxHashMap::default();
        let mut surprises = Vec::new();
        for (load, transfer) in self.record.transfers.iter().enumerate() {
            let bytes = memory.entry(transfer.region).or_default();
            let may_change = race.is_some() && self.is_shared(transfer.region);
            let Some(value) = transfer.value.filter(|_| !may_change) else {
                bytes.clear();
                continue;
            };
            let mut last_earlier = None;
            for (at, byte) in (0..transfer.size.into()).zip(run.value(value).to_le_bytes()) {
                let address = run.value(transfer.offset).wrapping_add(at);
                if let Some((old, earlier)) = bytes.insert(address, (byte, load))
                    && !transfer.is_store
                    && old != byte
                    && last_earlier.replace(earlier) != Some(earlier)
                {
                    surprises.push(Surprise { earlier, load });
                }
            }
        }
        surprises
    }

    /// Each byte of the load that the earlier transfer covers, and no store since, is the same.
    fn memory_is_kept(&mut self, Surprise { earlier, load }: Surprise) -> Expectation {
        let transfers = &self.record.transfers[earlier..=load];
        let (first, last) = (transfers[0], transfers[load - earlier]);
        let builder = &mut self.record.builder;
        let mut is_kept = builder.constant(1);
        let zero = Node::ZERO;
        for at in 0..u64::from(last.size) {
            let address = builder.apply_constant(Op::Add, last.offset, at);
            let index = builder.apply(Op::Sub, address, first.offset);
            let size = builder.constant(first.size.into());
            let mut holds = builder.compare(size, Relation::Ule, index);
            let is_store_there = |t: &&Transfer| t.is_store && t.region == last.region;
            for store in transfers[1..].iter().filter(is_store_there) {
                let index = builder.apply(Op::Sub, address, store.offset);
                let size = builder.constant(store.size.into());
                let is_overwritten = builder.compare(index, Relation::Ult, size);
                holds = builder.apply(Op::Or, holds, is_overwritten);
            }
            let shift = builder.apply_constant(Op::Shl, index, 3);
            let old = builder.apply(Op::Lshr, first.value.unwrap_or(zero), shift);
            let new = builder.apply_constant(Op::Lshr, last.value.unwrap_or(zero), 8 * at);
            let (old, new) = (builder.truncate(old, 8), builder.truncate(new, 8));
            let is_same = builder.compare(old, Relation::Eq, new);
            holds = builder.apply(Op::Or, holds, is_same);
            is_kept = builder.apply(Op::And, is_kept, holds);
        }
        Expectation {
            condition: Condition::Is(is_kept, true),
            position: last.position,
            because: Because::MemoryIsKept(first.position),
        }
    }

    /// Moves each input towards 0 for as long as the example stays a witness.
    fn shrink(&self, example: &mut Example, wanted: &[Condition]) {
        for (index, (_, input)) in self.record.inputs.iter().enumerate() {
            if self.prover.is_out_of_time() {
                return;
            }
            let masks = [0, 0xff, 0xffff, 0xffff_ffff, u64::MAX >> 1];
            for mask in masks {
                self.try_input(example, index, example.inputs[index] & mask, wanted);
            }
            for stride in (0..input.bits.min(63)).rev().map(|bit| 1u64 << bit) {
                let value = example.inputs[index].cast_signed();
                if stride <= value.unsigned_abs() {
                    let nearer = value - value.signum() * stride.cast_signed();
                    self.try_input(example, index, nearer.cast_unsigned(), wanted);
                }
            }
        }
    }

    fn try_input(&self, example: &mut Example, index: usize, value: u64, wanted: &[Condition]) {
        if value == example.inputs[index] || self.prover.is_out_of_time() {
            return;
        }
        let mut inputs = example.inputs.clone();
        inputs[index] = value;
        let (run, race) = (self.record.graph.run(&inputs), example.race);
        let simpler = Example { inputs, run, race };
        if self.is_witness(&simpler, wanted) {
            *example = simpler;
        }
    }
}
