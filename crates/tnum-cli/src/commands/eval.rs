//! `tnum eval`.

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<crate::output::Status> {
    anyhow::bail!("`tnum eval` is not implemented")
}
