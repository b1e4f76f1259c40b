//! Times `explain` on the recorded logs, and on level-2 logs of 100 MB in three shapes.
//!
//! `cargo bench -p tnum-explain`

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::time::Instant;

use tnum_explain::{Options, explain};

const LARGE: usize = 100_000_000;
const BYTE: &str = "scalar(smin=smin32=0,smax=umax=smax32=umax32=255,var_off=(0x0; 0xff))";
const VALUE: &str = "map_value(map=table,ks=4,vs=64)";

/// Adds the middle of a log.
type Shape = fn(&mut String);

fn main() {
    recorded_logs();
    let shapes: [(&str, Shape); 3] = [
        ("many short paths", many_paths),
        ("one path of constants", counting_loop),
        ("one path of loads", summing_loop),
    ];
    for (name, middle) in shapes {
        let log = large_log(middle);
        let (seconds, verdict) = time(&log);
        let (megabytes, memory) = (log.len() / 1_000_000, peak_memory());
        println!("{megabytes} MB, {name}: {verdict} in {seconds:.2} s, peak so far {memory}");
    }
}

fn time(log: &str) -> (f64, &'static str) {
    let started = Instant::now();
    let last = explain(log.as_bytes(), Options::default()).unwrap().last();
    let seconds = started.elapsed().as_secs_f64();
    (seconds, last.unwrap().verdict.name())
}

/// Of the whole process, which also holds the log.
fn peak_memory() -> String {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    peak.map_or("unknown", str::trim).into()
}

fn recorded_logs() {
    let logs = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/logs");
    let mut times = Vec::new();
    for folder in ["known", "assembly", "c"] {
        for entry in fs::read_dir(logs.join(folder)).unwrap() {
            let entry = entry.unwrap();
            if entry.path().extension().is_some_and(|end| end == "log") {
                let (seconds, _) = time(&fs::read_to_string(entry.path()).unwrap());
                times.push((seconds * 1e3, entry.file_name()));
            }
        }
    }
    times.sort_by(|a, b| b.0.total_cmp(&a.0));
    let median = times[times.len() / 2].0;
    println!("{} recorded logs: median {median:.1} ms", times.len());
    for (milliseconds, name) in &times[..3] {
        println!("  slowest: {milliseconds:.1} ms, {}", name.display());
    }
}

/// Each middle runs from instruction 6 to instruction 20. The access after it needs the solver.
fn large_log(middle: Shape) -> String {
    let mut log = format!(
        "func#0 @0
0: R1=ctx() R10=fp0
0: (85) call bpf_ktime_get_ns#5       ; R0_w=scalar()
1: (bf) r6 = r0                       ; R0_w=scalar(id=1) R6_w=scalar(id=1)
2: (57) r6 &= 255                     ; R6_w={BYTE}
3: (18) r9 = 0xffff888100001000       ; R9_w={VALUE}
5: (b7) r7 = 0                        ; R7_w=0
"
    );
    middle(&mut log);
    log + &format!(
        "20: (bf) r1 = r6                      ; R1_w={BYTE} R6={BYTE}
21: (77) r1 >>= 1                     ; R1_w=scalar(smin=0,smax=umax=127,var_off=(0x0; 0x7f))
22: (25) if r1 > 0x1f goto pc+2       ; R1_w=scalar(smin=0,smax=umax=31,var_off=(0x0; 0x1f))
23: (0f) r9 += r6
24: (71) r0 = *(u8 *)(r9 +0)
invalid access to map value, value_size=64 off=255 size=1
R9 max value is outside of the allowed memory range
processed 999999 insns (limit 1000000)
"
    )
}

/// Each round first explores a way out, with backtracking, and then resumes.
fn many_paths(log: &mut String) {
    rounds(log, 10, |log, round| {
        write!(
            log,
            "6: (71) r1 = *(u8 *)(r9 +0)           ; R1_w={BYTE} R9={VALUE}
7: (55) if r1 != 0x0 goto pc+2        ; R1_w=0
8: (b7) r0 = 0                        ; R0_w=0
9: (95) exit
mark_precise: frame0: last_idx 9 first_idx 6 subseq_idx -1
mark_precise: frame0: regs=r0 stack= before 8: (b7) r0 = 0

from 7 to 10: R1={BYTE} R6={BYTE} R7={round} R9={VALUE} R10=fp0
10: R1={BYTE} R6={BYTE} R7={round} R9={VALUE} R10=fp0
"
        )
        .unwrap();
    });
}

/// Short lines, so that the path is longer than the verifier's own limit.
fn counting_loop(log: &mut String) {
    rounds(log, 7, |log, round| {
        let state = format!("R7={round} R10=fp0 fp-8_w={round}");
        writeln!(log, "6: (7b) *(u64 *)(r10 -8) = r7         ; {state}").unwrap();
    });
}

/// Every round brings a new input and a new branch on it.
fn summing_loop(log: &mut String) {
    let bounded = BYTE.replace("255", "200");
    rounds(log, 9, |log, _| {
        write!(
            log,
            "6: (71) r1 = *(u8 *)(r9 +0)           ; R1_w={BYTE} R9={VALUE}
7: (25) if r1 > 0xc8 goto pc+17       ; R1_w={bounded}
8: (0f) r0 += r1                      ; R0_w=scalar() R1_w={bounded}
"
        )
        .unwrap();
    });
}

/// Repeats a body that runs from instruction 6 up to `end`, counting in r7.
fn rounds(log: &mut String, end: u32, body: impl Fn(&mut String, usize)) {
    let mut sample = String::new();
    let round = |log: &mut String, done: usize, count: usize| {
        body(log, done - 1);
        let (branch, back) = (end + 1, end - 4);
        write!(
            log,
            "{end}: (07) r7 += 1                      ; R7_w={done}
{branch}: (a5) if r7 < {count:#x} goto pc-{back}     ; R7={done}
"
        )
        .unwrap();
    };
    round(&mut sample, 10_000, 100_000);
    let count = LARGE / sample.len() + 1000;
    log.reserve(LARGE + LARGE / 10);
    (1..=count).for_each(|done| round(log, done, count));
    writeln!(log, "{}: (05) goto pc+{}", end + 2, 17 - end).unwrap();
}
