//! Rejections that are not about bounds, in logs written for these tests.

use crate::cases::case;
use crate::{assert_tells, assert_verdict};

const LOOKUP: &str = "0: (bf) r6 = r1 ; R1=ctx() R6=ctx()
    1: (85) call bpf_map_lookup_elem#1 ; R0=map_value_or_null(id=1,ks=4,vs=8)\n";

#[test]
fn a_register_is_traced_to_where_it_went_wrong() {
    for (steps, parts) in [
        (
            "2: (7b) *(u64 *)(r10 -8) = r0\n3: (85) call bpf_ktime_get_ns#5\n\
             4: (79) r1 = *(u64 *)(r10 -8)\n5: (71) r0 = *(u8 *)(r1 +0)\n\
             R1 invalid mem access 'map_value_or_null'",
            &["comes from instruction 1", "may return NULL", "if (!p)"][..],
        ),
        (
            "2: (55) if r0 != 0x0 goto pc+1 ; R0=0\n3: (71) r0 = *(u8 *)(r0 +0)\n\
             R0 invalid mem access 'scalar'",
            &["comes from instruction 2", "NULL on this path"],
        ),
        (
            "2: (61) r1 = *(u32 *)(r6 +0) ; R1=pkt(r=0)\n3: (bc) w2 = w1 ; R2=scalar()\n\
             4: (71) r0 = *(u8 *)(r2 +0)\nR2 invalid mem access 'scalar'",
            &["comes from instruction 3", "never in a 32-bit variable"],
        ),
        (
            "2: (07) r3 += 1\nR3 !read_ok",
            &["nothing sets r3 after instruction 1"],
        ),
        (
            "2: (18) r1 = 0x0 ; R1=0\n4: (85) call bpf_map_lookup_elem#1\n\
             R1 type=scalar expected=map_ptr",
            &[
                "needs a map in r1, and is given a number",
                "not to be linked",
            ],
        ),
        (
            "2: (85) call pc+7\n10: (79) r0 = *(u64 *)(r6 +8) ; frame1: R0=scalar()\n11: (95) exit\n\
             3: (71) r0 = *(u8 *)(r0 +0)\nR0 invalid mem access 'scalar'",
            &["comes from instruction 10", "bpf_probe_read_kernel()"],
        ),
        (
            "2: (61) r4 = *(u32 *)(r6 +0) ; R4=scalar(umax=7)\n3: (bf) r3 = r10\n4: (07) r3 += -8 ; R3=fp-8\n\
             5: (85) call bpf_skb_load_bytes#26\nR4 invalid zero-sized read: u64=[0,7]",
            &["what is in r4 comes from instruction 2", "size -= 1;"],
        ),
    ] {
        assert_tells("not-bounds", parts, &format!("{LOOKUP}{steps}"));
    }
}

#[test]
fn a_bare_message_gets_its_cure() {
    for (message, cure) in [
        ("unknown func bpf_loop#181", "bpftool feature probe"),
        (
            "program of this type cannot use helper bpf_probe_read#4",
            "bpftool feature probe",
        ),
        ("invalid func unknown#195896080", "bpf_core_field_exists()"),
        ("fd 0 is not pointing to valid bpf_map", "has not linked"),
        ("last insn is not an exit or jmp", "well-formed"),
        ("unknown opcode 8d", "-mcpu"),
        (
            "BPF program is too large. Processed 1000001 insn",
            "bpf_loop()",
        ),
        ("The sequence of 8193 jumps is too complex.", "bpf_loop()"),
        (
            "combined stack size of 3 calls is 544. Too large",
            "per-CPU array",
        ),
        (
            "the call stack of 9 frames is too deep !",
            "__always_inline",
        ),
        (
            "invalid indirect read from stack R3 off -32+10 size 16",
            "byte 10 of the 16 at fp-32",
        ),
        (
            "cannot call GPL-restricted function from non-GPL compatible program",
            "LICENSE",
        ),
        (
            "R1 type=map_value_or_null expected=fp, pkt",
            "r1 may be NULL",
        ),
        (
            "R2 bitwise operator |= on pointer prohibited",
            "only add to",
        ),
    ] {
        assert_tells("not-bounds", &[cure], message);
    }
}

#[test]
fn a_dead_path_is_safe_whatever_the_message() {
    let log = case("dead-null");
    let with = |message| log.replace("R7 invalid mem access 'scalar'", message);
    for message in [
        "R7 !read_ok",
        "R7 type=scalar expected=fp",
        "R7 has a fault that is new to us",
    ] {
        assert_tells("safe-on-path", &["5 and 8 contradict"], &with(message));
    }
    assert_verdict(
        "not-bounds",
        &with("BPF program is too large. Processed 1000001 insn"),
    );
    assert_verdict("not-bounds", &log.replace("r6 == 0x11", "r6 == 0x12"));
    assert_verdict("safe-on-path", &log[log.find("3: (18)").unwrap()..]);
}

#[test]
fn a_later_detour_is_not_named() {
    let log = case("dead-null").replace(
        "9: (61) r0",
        "9: (85) call bpf_ktime_get_ns#5 ; R0=scalar()\n10: (af) r0 ^= r0\n\
         11: (15) if r0 == 0x0 goto pc+1\n12: (b7) r8 = 1\n13: (61) r0",
    );
    let log = log.replace("goto pc+1        ; R6=17", "goto pc+5 ; R6=17");
    assert_tells("safe-on-path", &["5 and 8 contradict"], &log);
    let live = log.replace("r6 == 0x11", "r6 == 0x12");
    assert_tells(
        "safe-on-path",
        &["branch at 11 never", "does not seem to depend"],
        &live,
    );
}

#[test]
fn null_tests_are_facts_about_the_pointer_tested() {
    let log = |second: u8| {
        format!(
            "0: (79) r6 = *(u64 *)(r1 +0) ; R6=ptr_task_struct()
             1: (79) r7 = *(u64 *)(r1 +8) ; R7=ptr_task_struct()
             2: (15) if r6 == 0x0 goto pc+9
             3: (55) if r{second} != 0x0 goto pc+9
             4: (bf) r0 = r8
             R8 !read_ok"
        )
    };
    assert_verdict("safe-on-path", &log(6));
    assert_verdict("not-bounds", &log(7));
}

#[test]
fn the_start_of_the_metadata_may_lie_after_the_packets() {
    assert_verdict(
        "not-bounds",
        "0: (61) r2 = *(u32 *)(r1 +8) ; R2=pkt_meta(r=0)
         1: (61) r3 = *(u32 *)(r1 +0) ; R3=pkt(r=0)
         2: (bd) if r2 <= r3 goto pc+9
         3: (bf) r0 = r8
         R8 !read_ok",
    );
}

#[test]
fn text_before_the_statistics_is_never_accepted() {
    for (text, verdict) in [
        ("Caller passes invalid args into func#1 ('f')", "not-bounds"),
        (
            "callbacks are not allowed in non-JITed programs",
            "not-bounds",
        ),
        (
            "a future check found that this cannot be func#1",
            "not-bounds",
        ),
        ("something happened", "unknown"),
        ("something happened:", "unknown"),
        ("...", "unknown"),
    ] {
        let log =
            format!("0: (b7) r0 = 0\n1: (95) exit\n{text}\nprocessed 2 insns (limit 1000000)");
        assert_verdict(verdict, &log);
    }
    assert_verdict(
        "unknown",
        "no interface given\nprocessed 2 insns (limit 1000000)",
    );
}
