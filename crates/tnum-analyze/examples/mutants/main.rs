//! Plants faults in real objects, and compares our verdicts on them with the kernel's.
//!
//! ```sh
//! cargo run -p tnum-analyze --example mutants -- plant FOLDER 6 OBJECT.o...
//! VERDICTS=1 KERNELS=6.12 crates/tnum-explain/tests/logs/recorder/record FOLDER/*.o   # in a QEMU guest
//! cargo run -p tnum-analyze --example mutants -- tally FOLDER
//! ```
//!
//! The kernel should accept the original objects, so that each rejection comes from a fault.

mod faults;
mod plant;
mod tally;

use std::error::Error;
use std::path::{Path, PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments[..] {
        [command, folder, most, objects @ ..] if command == "plant" => {
            let objects: Vec<PathBuf> = objects.iter().map(PathBuf::from).collect();
            plant::plant(Path::new(folder), most.parse()?, &objects)
        }
        [command, folder] if command == "tally" => tally::tally(Path::new(folder)),
        _ => Err("usage: mutants plant FOLDER MOST_OF_EACH_KIND OBJECT... | tally FOLDER".into()),
    }
}
