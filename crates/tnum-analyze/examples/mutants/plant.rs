//! Writes mutants: copies of objects with one fault each.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use crate::faults::{self, KINDS};

/// Writes up to `most` mutants of each kind for each object, as `OBJECT-KIND-POSITION.o`.
pub fn plant(folder: &Path, most: usize, objects: &[PathBuf]) -> Result<(), Box<dyn Error>> {
    fs::create_dir_all(folder)?;
    for path in objects {
        // The recorder takes a name to end at its first dot.
        let name = (path.file_stem().unwrap_or_default().to_string_lossy()).replace('.', "-");
        let original = fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
        // An object's mutants do not depend on which other objects are named.
        let mut random = fastrand::Rng::with_seed(original.len() as u64);
        let mut faults = faults::find(&original, &mut random)?;
        random.shuffle(&mut faults);
        for kind in KINDS {
            for fault in faults.iter().filter(|fault| fault.kind == kind).take(most) {
                let mut mutant = original.clone();
                mutant[fault.position..][..fault.bytes.len()].copy_from_slice(&fault.bytes);
                let name = format!("{name}-{kind}-{}.o", fault.position);
                fs::write(folder.join(name), mutant)?;
            }
        }
    }
    Ok(())
}
