//! Reads a verifier log, as people paste it, into the rejections that it holds.

mod attempt;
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
pub(crate) use fault::Fault;
pub(crate) use loader::Loader;
pub(crate) use message::{complaint, is_cut_short, register_in};
pub(crate) use path::{Path, kernel_view};
pub(crate) use reader::read;
pub(crate) use step::Step;
