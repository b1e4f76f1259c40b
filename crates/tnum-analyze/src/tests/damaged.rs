//! Files that are cut short or corrupted.

use std::time::Duration;

use fastrand::Rng;

use crate::{Analyzer, Btf, Kernel, Object, Options};

const OBJECT: &[u8] = include_bytes!("../../tests/programs/kernel.o");

fn refusal(bytes: &[u8]) -> String {
    Object::parse(bytes).unwrap_err().to_string()
}

fn with(offset: usize, bytes: &[u8]) -> Vec<u8> {
    let mut changed = OBJECT.to_vec();
    changed[offset..][..bytes.len()].copy_from_slice(bytes);
    changed
}

#[test]
fn other_files_are_named_for_what_they_are() {
    let btf = OBJECT
        .windows(4)
        .position(|start| start == [0x9f, 0xeb, 1, 0])
        .unwrap();
    for (bytes, message) in [
        (Vec::new(), "is empty"),
        (b"int main() {}".to_vec(), "not an ELF object"),
        (with(5, &[2]), "big-endian"),
        (with(18, &[62]), "another machine"),
        (with(btf, &[0]), "magic number"),
        (with(btf + 12, &[0xff; 4]), "BTF is cut short"),
        (
            with(btf + 31, &[31]),
            "BTF type 1 is cut short, or of an unknown kind",
        ),
    ] {
        assert!(refusal(&bytes).contains(message), "{}", refusal(&bytes));
    }
}

#[test]
fn every_prefix_is_refused() {
    for length in 4..OBJECT.len() {
        assert!(refusal(&OBJECT[..length]).contains("cut short"), "{length}");
    }
}

#[test]
fn corruption_causes_no_panic() {
    let (mut random, mut read) = (Rng::with_seed(1), 0);
    let options = Options {
        time_limit: Duration::from_millis(20),
        trace: true,
        ..Options::default()
    };
    for _ in 0..200 {
        let mut bytes = OBJECT.to_vec();
        for _ in 0..random.u8(1..20) {
            bytes[random.usize(..OBJECT.len())] = random.u8(..) >> random.u8(..8);
        }
        let Ok(mut object) = Object::parse(&bytes) else {
            continue;
        };
        if let (Ok(btf), true) = (Btf::parse(&bytes), random.bool()) {
            object.relocate(&Kernel::new(&btf));
        }
        let programs: Vec<_> = object.programs().collect();
        if let Some(&program) = random.choice(&programs) {
            Analyzer::new(&object, options).analyze(program);
            read += 1;
        }
    }
    assert!((20..200).contains(&read), "{read}");
}
