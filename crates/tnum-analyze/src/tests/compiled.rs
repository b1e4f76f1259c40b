//! Programs that compilers have made.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use fastrand::Rng;

use super::hostile::{Tally, check};
use crate::kernel::start;
use crate::{Analyzer, Btf, Kernel, Object, Options, ProgramType, Report, Verdict};

fn folder(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    paths
}

fn read(path: &Path) -> Object {
    Object::parse(&fs::read(path).unwrap()).unwrap()
}

fn reports(object: &Object) -> Vec<Report> {
    let mut analyzer = Analyzer::new(object, Options::default());
    object
        .programs()
        .map(|program| analyzer.analyze(program))
        .collect()
}

fn report(object: &Object, name: &str) -> Report {
    let program = object.programs().find(|program| program.name == name);
    Analyzer::new(object, Options::default()).analyze(program.unwrap())
}

fn run_hostile(path: &Path, runs: usize, tally: &mut Tally) {
    let (object, mut random) = (read(path), Rng::with_seed(0));
    for program in object.programs() {
        let program_type = ProgramType::of_section(program.section).or(Some(ProgramType::SchedCls));
        let (entry, _) = start::program(&object, program.function, program_type);
        if let Err(complaint) = check(&object, &entry, runs, &mut random, tally) {
            panic!("{}: {}: {complaint}", path.display(), program.name);
        }
    }
}

/// The name of each program starts with its verdict.
fn assert_verdicts(folder: &Path) {
    let (mut wrong, mut tally) = (Vec::new(), Tally::default());
    for path in files(folder, "o") {
        for report in reports(&read(&path)) {
            if !report.program.starts_with(report.verdict.name()) {
                let (name, first) = (&report.program, report.findings.first());
                wrong.push(format!("{}: {name}: {first:?}", path.display()));
            }
        }
        run_hostile(&path, 30, &mut tally);
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(tally.safe > 25 && tally.refuted > 25, "{tally:?}");
}

#[test]
fn each_program_gets_the_verdict_in_its_name() {
    assert_verdicts(&folder("tests/programs"));
}

#[test]
fn advice_fits_the_mistake() {
    let object = read(&folder("tests/programs/advice.o"));
    for program in object.programs() {
        let wanted = match program.name {
            "unsafe_null" => Some("for NULL"),
            "unsafe_index" => Some("limit the index"),
            "unsafe_unchecked" => Some("the end of the packet"),
            "unsafe_constant" => Some("the map value at least 24 bytes"),
            "unsafe_size" => Some("limit the size"),
            "unsafe_moved" => Some("from the context again"),
            "unsafe_released" => Some("before the call"),
            // No index would make the one fit, and no check against the end the other.
            _ => None,
        };
        let mut diagnosis = Analyzer::new(&object, Options::default()).diagnose(program);
        match (diagnosis.findings.remove(0).advice, wanted) {
            (Some(advice), Some(words)) if advice.summary.contains(words) => {}
            (None, None) => {}
            other => panic!("{}: {other:?}", program.name),
        }
    }
}

#[test]
fn constants_can_be_set_and_freed() {
    let mut object = read(&folder("tests/programs/data.o"));
    let assumed = report(&object, "safe_as_configured").assumptions.remove(0);
    assert!(assumed.contains("`limit`"), "{assumed}");
    assert!(assumed.contains("dead"), "{assumed}");
    for (name, value, expected) in [
        ("limit", Some(16), Verdict::Safe),
        ("limit", Some(17), Verdict::Unsafe),
        ("limit", None, Verdict::Unsafe),
        ("limit", Some(0), Verdict::Safe),
        ("verbose", Some(1), Verdict::Unsafe),
    ] {
        object.set(name, value).unwrap();
        let verdict = report(&object, "safe_as_configured").verdict;
        assert_eq!(verdict, expected, "{name} {value:?}");
    }
    let mut refusal = |name, value| object.set(name, Some(value)).unwrap_err().to_string();
    assert!(refusal("limit", 1 << 32).contains("32 bits"));
    assert!(refusal("counter", 1).contains("not `const`"));
    object.set("LINUX_KERNEL_VERSION", Some(1)).unwrap();
    let verdict = report(&object, "unsafe_on_some_kernel_version").verdict;
    assert_eq!(verdict, Verdict::Safe);
}

#[test]
fn a_kernel_answers_relocations() {
    let btf = Btf::parse(&fs::read(folder("tests/programs/vmlinux.o")).unwrap()).unwrap();
    let mut object = read(&folder("tests/programs/kernel.o"));
    object.relocate(&Kernel::new(&btf));
    for (name, expected) in [
        ("unsafe_if_field_exists", Verdict::Safe),
        ("unsafe_if_field_is_missing", Verdict::Safe),
        ("unsafe_unless_parameters_match", Verdict::Unsafe),
        ("unsafe_unless_handler_exists", Verdict::Safe),
        ("unsafe_unless_it_is_a_struct", Verdict::Unsafe),
        ("unsafe_unless_enum_has_that_name", Verdict::Unsafe),
        ("unknown_field_width", Verdict::Unsafe),
        ("unknown_type_size", Verdict::Safe),
        ("unknown_enumerator", Verdict::Unsafe),
        ("safe_bit_field", Verdict::Safe),
        ("safe_field_that_this_kernel_lacks", Verdict::Unknown),
        ("safe_packet_field", Verdict::Unsafe),
    ] {
        assert_eq!(report(&object, name).verdict, expected, "{name}");
    }
}

/// `TNUM_RECOMPILED` is a folder that `tests/programs/build` has filled.
#[test]
#[ignore = "needs clang"]
fn recompiled_programs_get_the_same_verdicts() {
    assert_verdicts(Path::new(&env::var_os("TNUM_RECOMPILED").unwrap()));
}

/// `TNUM_OBJECTS` is a folder of objects.
#[test]
#[ignore = "needs real objects"]
fn runs_of_real_programs_stay_inside_the_analysis() {
    let mut tally = Tally::default();
    for path in files(Path::new(&env::var_os("TNUM_OBJECTS").unwrap()), "o") {
        run_hostile(&path, 200, &mut tally);
    }
    println!("{tally:?}");
    assert!(tally.covered > tally.reachable / 4, "{tally:?}");
}

/// Makes an object of one of the programs whose logs test `tnum explain`.
fn compile_recorded(path: &Path, source: &str, scratch: &Path) -> Object {
    let (assembly, output) = (scratch.join("program.s"), scratch.join("program.o"));
    let mut command;
    if path.extension().is_some_and(|extension| extension == "c") {
        let cpu = source
            .lines()
            .find_map(|line| line.strip_prefix("// cpu: "))
            .unwrap_or("v3");
        command = Command::new(env::var("CLANG").unwrap_or("clang".to_owned()));
        command
            .args(["-O2", "-g", "-target", "bpf", "-c"])
            .arg(format!("-mcpu={cpu}"))
            .arg(format!("-I/usr/include/{}-linux-gnu", env::consts::ARCH))
            .arg(path);
    } else {
        // There, a wide load of 0 stands for the address of 64 bytes of a map.
        let section = if source.contains("# type: xdp") {
            "xdp"
        } else {
            "socket"
        };
        let code = source.replace("= 0 ll", "= value ll");
        fs::write(
            &assembly,
            format!(".section {section},\"ax\"\n{code}\n.bss\n.globl value\nvalue: .zero 64\n"),
        )
        .unwrap();
        command = Command::new("llvm-mc-22");
        command
            .args(["-triple", "bpfel", "-mattr=+alu32", "-filetype=obj"])
            .arg(&assembly);
    }
    let status = command.arg("-o").arg(&output).status().unwrap();
    assert!(status.success(), "{}", path.display());
    read(&output)
}

#[test]
#[ignore = "needs clang and llvm-22"]
fn recorded_programs_agree_with_their_labels() {
    let scratch = tempfile::tempdir().unwrap();
    let (mut wrong, mut count) = (Vec::new(), 0);
    for (name, extension) in [("known", "s"), ("assembly", "s"), ("c", "c")] {
        for path in files(&folder("../tnum-explain/tests/logs").join(name), extension) {
            let source = fs::read_to_string(&path).unwrap();
            let labelled = source
                .lines()
                .find_map(|line| line.split_once(" verdict: "));
            let (_, label) = labelled.unwrap();
            let expected = match (path.file_stem().unwrap().to_str().unwrap(), label) {
                // Where two loads have to agree, the contract of `analyze` says `unknown`.
                ("map-reread" | "packet-reread", _) => Verdict::Unknown,
                // These go wrong only if the clock is negative, which no witness may use.
                ("signed-remainder" | "size-negative", _) => Verdict::Unknown,
                (_, "out-of-bounds") => Verdict::Unsafe,
                (_, "safe-on-path" | "accepted") => Verdict::Safe,
                // The other labels say what a log can show, and not what the program does.
                _ => continue,
            };
            let reports = reports(&compile_recorded(&path, &source, scratch.path()));
            if reports.iter().map(|report| report.verdict).max() != Some(expected) {
                let first = reports[0].findings.first();
                let first = first.map(|finding| (finding.verdict, &finding.reason));
                wrong.push(format!("{} is {label}: {first:?}", path.display()));
            }
            count += 1;
        }
    }
    println!("{count} programs");
    assert!(count > 60 && wrong.is_empty(), "{}", wrong.join("\n"));
}
