//! `tnum check`.

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<crate::output::Status> {
    anyhow::bail!("`tnum check` is not implemented")
}
