//! The last lines of a log, and messages on their own.

use crate::{assert_tells, diagnose_one};

#[test]
fn a_message_decides_only_where_every_offset_is_outside() {
    let map = |numbers, register, side| {
        format!(
            "invalid access to map value, {numbers}\nR{register} {side} value is outside of the allowed memory range"
        )
    };
    for (verdict, part, log) in [
        (
            "out-of-bounds",
            "bytes 20 to 27",
            map("value_size=24 off=20 size=8", 7, "min"),
        ),
        // The 8 may be the greatest of a helper's sizes.
        (
            "unknown",
            "up to 8 bytes at offset 20",
            map("value_size=24 off=20 size=8", 1, "min"),
        ),
        (
            "unknown",
            "1 byte at offset 24",
            map("value_size=24 off=24 size=1", 7, "max"),
        ),
        (
            "unknown",
            "1 byte at offset -4",
            map("value_size=24 off=-4 size=1", 7, "min"),
        ),
        (
            "not-bounds",
            "may be 0",
            map("value_size=24 off=4 size=0", 1, "min"),
        ),
        (
            "out-of-bounds",
            "fp-520",
            "invalid write to stack R10 off=-520 size=8".into(),
        ),
        (
            "not-bounds",
            "not been written",
            "invalid read from stack R10 off=-8 size=8".into(),
        ),
        (
            "unknown",
            "(bytes 34 to 97), and only 42 are checked",
            "invalid access to packet, off=34 size=64, R3(id=0,off=34,r=42)".into(),
        ),
    ] {
        assert_tells(verdict, &[part], &log);
    }
}

#[test]
fn a_tail_is_told_how_to_get_the_whole_log() {
    const MESSAGE: &str = "R3 unbounded memory access, make sure to bounds check any such access";
    const LOADERS: [&str; 6] = [
        "bpftool:",
        "libbpf:",
        "aya:",
        "bcc:",
        "cilium/ebpf:",
        "bpftrace:",
    ];
    for (words, named) in [
        ("", &LOADERS[..]),
        ("libbpf: failed to load program 'a'\n", &LOADERS[..2]),
        (
            "the BPF_PROG_LOAD syscall failed. Verifier output: ",
            &["aya:"],
        ),
        (
            "bpf: Failed to load program: Permission denied\n",
            &["bcc:"],
        ),
        (
            "program a: load program: permission denied: ",
            &["cilium/ebpf:"],
        ),
        ("ERROR: Error loading program: kprobe:f\n", &["bpftrace:"]),
    ] {
        let steps = diagnose_one(&format!("{words}{MESSAGE}"))
            .next_steps
            .join("\n");
        let found: Vec<_> = LOADERS
            .into_iter()
            .filter(|name| steps.contains(name))
            .collect();
        assert_eq!(found, named, "{words}");
        assert!(steps.contains("tnum analyze"));
    }
    assert!(
        diagnose_one(crate::log("off-by-one.6.12.level1"))
            .next_steps
            .is_empty()
    );
}
