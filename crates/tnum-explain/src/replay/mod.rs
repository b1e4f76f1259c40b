//! Runs a path once, and leaves a graph of what it computes.
//!
//! Two kinds of knowledge come out. *Facts* always hold, and proofs rest on them alone.
//! *Expectations* hold on a real machine as far as we know, and a witness must meet them too.
//! A result that would need anything in between is left undecided.
//!
//! Old and cut logs tell a value's type only after it has been used. So the path is replayed again
//! with what the last replay has learnt, until nothing is new.

mod branch;
mod call;
mod callback;
mod execute;
mod facts;
mod goal;
mod knowledge;
mod machine;
mod observe;
mod packet;
mod private;
mod record;
mod region;
mod stack;
mod value;

pub(crate) use facts::{Condition, Input, Origin};
pub(crate) use machine::Settings;
pub(crate) use record::{Access, Action, Because, Expectation, Halt, Record, Transfer, Use};
pub(crate) use value::RegionId;

use crate::log::{Complaint, Path};
use machine::{Lessons, Machine};

const MAX_REPLAYS: usize = 4;

/// Replays all but the last step, and gives the access of that step that `complaint` is about.
pub(crate) fn replay(
    path: &Path,
    complaint: Option<Complaint>,
    settings: Settings,
) -> (Record, Result<Option<Access>, Halt>) {
    let mut lessons = Lessons::default();
    let mut replays = 0;
    loop {
        let known_before = lessons.count();
        let mut machine = Machine::new(path, lessons, settings);
        let access =
            (machine.run()).and_then(|()| complaint.map(|each| machine.access(each)).transpose());
        replays += 1;
        if machine.lessons.count() == known_before || replays == MAX_REPLAYS {
            return (machine.record, access);
        }
        lessons = machine.lessons;
    }
}
