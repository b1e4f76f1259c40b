//! Reads a verifier log, as people paste it, into the rejections that it holds.

mod attempt;
mod bounds;
mod claims;
mod fault;
mod line;
mod loader;
mod message;
mod path;
mod reader;
mod repeats;
mod search;
mod state;
mod step;
mod unwrap;

pub(crate) use attempt::{Attempt, Outcome};
pub(crate) use claims::{Complaint, Description, Kind, MAX_PACKET_OFFSET, Quoted, Subject};
pub(crate) use fault::{CLEAR_FIRST, Fault, Rejection};
pub(crate) use loader::Loader;
pub(crate) use message::{complaint, is_cut_short, register_in};
pub(crate) use path::{Path, Start, kernel_view};
pub(crate) use reader::read;
pub(crate) use state::State;
pub(crate) use step::{Step, Unmodelled};
