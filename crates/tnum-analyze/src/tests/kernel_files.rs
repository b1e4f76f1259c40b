//! The forms in which a kernel's BTF is given.

use std::fs;
use std::path::Path;

use crate::{Analyzer, Btf, Kernel, Object, Options, Verdict};

const OBJECT: &[u8] = include_bytes!("../../tests/programs/kernel.o");
const ELF: &[u8] = include_bytes!("../../tests/programs/vmlinux.o");
const HEADER_SIZE: u32 = 24;

fn word(bytes: &[u8], index: usize) -> u32 {
    u32::from_le_bytes(bytes[4 * index..][..4].try_into().unwrap())
}

fn raw() -> &'static [u8] {
    let is_magic = |start: &[u8]| start == [0x9f, 0xeb, 1, 0];
    let rest = &ELF[ELF.windows(4).position(is_magic).unwrap()..];
    &rest[..(HEADER_SIZE + word(rest, 4) + word(rest, 5)) as usize]
}

/// A module with `struct NAME { int number; }`, whose IDs and names go on from the kernel's.
fn module(name: &str) -> Vec<u8> {
    let (id, first_name) = Btf::parse(raw()).unwrap().close();
    let strings = format!("int\0number\0{name}\0");
    let integer = [first_name, 1 << 24, 4, 32];
    let structure = [first_name + 11, 4 << 24 | 1, 4, first_name + 4, id, 0];
    let header = [0x1_eb9f, HEADER_SIZE, 0, 40, 40, strings.len() as u32];
    let words = [&header[..], &integer, &structure].concat().into_iter();
    let bytes = words.flat_map(u32::to_le_bytes);
    bytes.chain(strings.bytes()).collect()
}

fn verdict(btf: &Path, name: &str) -> Verdict {
    let mut object = Object::parse(OBJECT).unwrap();
    object.relocate(&Kernel::new(&Btf::read(btf).unwrap()));
    let program = object.programs().find(|program| program.name == name);
    let mut analyzer = Analyzer::new(&object, Options::default());
    analyzer.analyze(program.unwrap()).verdict
}

#[test]
fn raw_and_elf_files_and_folders_read_alike() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("vmlinux");
    for bytes in [raw(), ELF] {
        fs::write(&file, bytes).unwrap();
        for path in [&file, folder.path()] {
            assert_eq!(verdict(path, "unknown_type_size"), Verdict::Safe);
            assert_eq!(verdict(path, "unknown_enumerator"), Verdict::Unsafe);
        }
    }
}

#[test]
fn only_a_folder_shows_that_no_module_has_a_type() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, file) = (folder.path(), folder.path().join("vmlinux"));
    let verdicts = |path| {
        ["unsafe_if_module_has_it", "unsafe_unless_module_has_it"].map(|name| verdict(path, name))
    };
    fs::write(&file, raw()).unwrap();
    fs::write(folder.join("first"), module("other")).unwrap();
    assert_eq!(verdicts(&file), [Verdict::Unsafe, Verdict::Unsafe]);
    assert_eq!(verdicts(folder), [Verdict::Safe, Verdict::Unsafe]);
    fs::write(folder.join("second"), module("driver")).unwrap();
    assert_eq!(verdicts(folder), [Verdict::Unsafe, Verdict::Safe]);
}

#[test]
fn a_bad_folder_is_refused_with_the_name_of_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let refusal = || Btf::read(folder.path()).err().unwrap().to_string();
    assert!(refusal().contains("no file named `vmlinux`"));
    fs::write(folder.path().join("vmlinux"), raw()).unwrap();
    let whole = module("driver");
    let mut foreign = whole.clone();
    foreign[HEADER_SIZE as usize] += 1;
    for (bytes, cause) in [
        (&foreign[..], "another kernel"),
        (raw(), "no module"),
        (b"\xfd7zXZ", "compressed"),
    ] {
        fs::write(folder.path().join("driver"), bytes).unwrap();
        assert!(refusal().contains(cause), "{}", refusal());
    }
    for length in 0..whole.len() {
        fs::write(folder.path().join("driver"), &whole[..length]).unwrap();
        assert!(refusal().starts_with("in `driver`: "), "{length}");
    }
}

#[test]
fn a_corrupt_module_causes_no_panic() {
    let (whole, kernel) = (module("driver"), Btf::parse(raw()).unwrap());
    let (mut random, mut read) = (fastrand::Rng::with_seed(0), 0);
    for _ in 0..500 {
        let (mut bytes, mut btf) = (whole.clone(), kernel.clone());
        bytes[random.usize(..whole.len())] = random.u8(..) >> random.u8(..8);
        if btf.add_module(&bytes).is_ok() {
            Object::parse(OBJECT).unwrap().relocate(&Kernel::new(&btf));
            read += 1;
        }
    }
    assert!((50..450).contains(&read), "{read}");
}
