//! The compiler, and the script that runs Linux in a QEMU guest.

use std::process::{Command, Stdio};
use std::thread;

pub const COMPILER: &str = "clang-22";
pub const KERNEL: &str = "6.12";
pub const RECORDER: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../tnum-explain/tests/logs/recorder"
);

/// What a command prints.
pub fn run(command: &mut Command) -> Vec<u8> {
    let output = command.stderr(Stdio::inherit()).output().unwrap();
    assert!(output.status.success(), "{command:?} failed");
    output.stdout
}

pub fn recorder() -> Command {
    let mut command = Command::new(format!("{RECORDER}/record"));
    command
        .env("KERNELS", KERNEL)
        .env("VERDICTS", "1")
        .env_remove("KERNEL_IMAGE");
    command
}

pub fn kernel_btf() -> Vec<u8> {
    run(recorder().args(["--btf", KERNEL]))
}

/// Deals the items out to the cores.
pub fn on_all_cores<T: Sync, R: Send>(items: &[T], work: impl Fn(Vec<&T>) -> R + Sync) -> Vec<R> {
    let cores = thread::available_parallelism()
        .unwrap()
        .get()
        .min(items.len());
    thread::scope(|scope| {
        let share = |core| items.iter().skip(core).step_by(cores).collect();
        let start = |share| scope.spawn(|| work(share));
        let threads: Vec<_> = (0..cores).map(share).map(start).collect();
        threads
            .into_iter()
            .map(|each| each.join().unwrap())
            .collect()
    })
}
