//! Compiles the programs, and asks Linux 6.12 about them in a QEMU guest.
//!
//! An object and its verdicts are kept for as long as its source stays the same. The source's first
//! line is a hash of all else that they depend on.

use std::collections::HashMap;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use super::generate::{Case, Family};
use crate::tools::{COMPILER, KERNEL, RECORDER, kernel_btf, on_all_cores, recorder, run};

const PRELUDE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/linux/matrix/prelude.h");
/// Passing the wrong type is the point of most programs.
const FLAGS: &str = "-target bpf -mcpu=v3 -O2 -g -c -I/usr/include/x86_64-linux-gnu -w \
    -fno-strict-aliasing -Wno-int-conversion -Wno-incompatible-pointer-types";
/// Few objects load quickly, but each program stays open and the guest has 1,024 descriptors.
const PROGRAMS_PER_OBJECT: usize = 400;

/// The programs of one object.
pub struct Batch<'a> {
    pub family: &'a str,
    pub cases: &'a [Case],
    pub object: PathBuf,
}

impl Batch<'_> {
    fn verdicts(&self) -> PathBuf {
        self.object.with_extension(format!("{KERNEL}.verdicts"))
    }

    /// For each program, the verifier's last message if it was rejected.
    pub fn rejections(&self) -> Vec<Option<String>> {
        let text = fs::read_to_string(self.verdicts()).unwrap();
        let lines: HashMap<_, _> = text
            .lines()
            .filter_map(|line| line.split_once('\t'))
            .collect();
        let rejection = |case: &Case| {
            let Some(&line) = lines.get(case.name.as_str()) else {
                // libbpf refused the object or the guest crashed, which is not to be kept.
                fs::remove_file(self.verdicts()).ok();
                panic!("{text}{} of {:?} got no verdict", case.name, self.object);
            };
            // Lines that start with `;` quote the source.
            let last = line.rsplit('\t').find(|line| !line.starts_with(';'));
            last.filter(|&last| last != "accepted").map(String::from)
        };
        self.cases.iter().map(rejection).collect()
    }
}

fn hash_of_tools() -> u64 {
    let image = String::from_utf8(run(recorder().args(["--image", KERNEL]))).unwrap();
    let scripts = ["record", "guest.c"].map(|name| format!("{RECORDER}/{name}"));
    let mut hasher = DefaultHasher::new();
    for file in [image.trim_end(), PRELUDE, &scripts[0], &scripts[1]] {
        fs::read(file).unwrap().hash(&mut hasher);
    }
    (FLAGS, run(Command::new(COMPILER).arg("--version"))).hash(&mut hasher);
    hasher.finish()
}

/// Brings the folder up to date, and gives its objects and the file with the kernel's BTF.
pub fn consult<'a>(folder: &Path, families: &'a [Family]) -> (Vec<Batch<'a>>, PathBuf) {
    fs::create_dir_all(folder).unwrap();
    let stamp = format!("// {:016x}\n", hash_of_tools());
    let (mut batches, mut stale) = (Vec::new(), Vec::new());
    for family in families {
        for (index, cases) in family.cases.chunks(PROGRAMS_PER_OBJECT).enumerate() {
            let batch = Batch {
                family: &family.name,
                cases,
                object: folder.join(format!("{}-{index}.o", family.name)),
            };
            let source = batch.object.with_extension("c");
            let text = (cases.iter()).fold(stamp.clone(), |text, case| text + "\n" + &case.text);
            if !fs::read_to_string(&source).is_ok_and(|old| old == text)
                || !batch.verdicts().exists()
            {
                fs::remove_file(batch.verdicts()).ok();
                fs::write(source, text).unwrap();
                stale.push(batch.object.clone());
            }
            batches.push(batch);
        }
    }

    let btf = folder.join("vmlinux.btf");
    if !stale.is_empty() || !btf.exists() {
        fs::write(&btf, kernel_btf()).unwrap();
        let started = Instant::now();
        on_all_cores(&stale, |objects| {
            let sources = objects.iter().map(|object| object.with_extension("c"));
            let mut compiler = Command::new(COMPILER);
            compiler
                .args(FLAGS.split_whitespace())
                .args(["-include", PRELUDE]);
            run(compiler.args(sources).current_dir(folder))
        });
        let compiled = Instant::now();
        println!(
            "compiled {} objects in {:.0?}",
            stale.len(),
            compiled - started
        );
        on_all_cores(&stale, |objects| run(recorder().args(objects)));
        println!("loaded them in {:.0?}", compiled.elapsed());
    }
    (batches, btf)
}
