//! Any bytes can be given as a kernel's BTF, with no panic, overflow or hang.
//!
//! An object serves as its own kernel, so that its CO-RE relocations find types to look into.
#![no_main]

use tnum_analyze::{Btf, Kernel, Object};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    if let Ok(btf) = Btf::parse(file) {
        let kernel = Kernel::new(&btf);
        if let Ok(mut object) = Object::parse(file) {
            object.relocate(&kernel);
        }
    }
});
