//! Logs in the forms of kernels that we do not record, written for these tests.

use std::io::{self, BufReader, Read};

use tnum_explain::{Error, Options, Verdict, explain};

use crate::{assert_verdict, explain_all};

/// Before Linux 5.17, level 1 showed states only after branches and before map accesses.
fn old_map_access(limit: u32) -> String {
    format!(
        "0: (61) r6 = *(u32 *)(r1 +0)
         1: (62) *(u32 *)(r10 -4) = 0
         2: (bf) r2 = r10
         3: (07) r2 += -4
         4: (18) r1 = 0xffff888100001000
         6: (85) call bpf_map_lookup_elem#1
         7: (55) if r0 != 0x0 goto pc+1
          R0=inv0 R6=inv(id=0,umax_value=4294967295,var_off=(0x0; 0xffffffff)) R10=fp0
         8: (95) exit

         from 7 to 9: R0=map_value(id=0,off=0,ks=4,vs=16,imm=0) R6=inv(id=0,umax_value=4294967295,var_off=(0x0; 0xffffffff)) R10=fp0
         9: (bf) r1 = r6
         10: (77) r1 >>= 2
         11: (25) if r1 > {limit:#x} goto pc-4
          R0=map_value(id=0,off=0,ks=4,vs=16,imm=0) R1_w=inv(id=0,umax_value={limit}) R10=fp0
         12: (0f) r0 += r6
         last_idx 12 first_idx 7
         regs=40 stack=0 before 11: (25) if r1 > {limit:#x} goto pc-4
          R0_rw=map_value_or_null(id=1,off=0,ks=4,vs=16,imm=0) R6_rw=invP0 R10=fp0
         parent didn't have regs=40 stack=0 marks
         13: (71) r0 = *(u8 *)(r0 +0)
          R0_w=map_value(id=0,off=0,ks=4,vs=16,umax_value=4294967295,var_off=(0x0; 0xffffffff)) R10=fp0
         R0 unbounded memory access, make sure to bounds check any array access into a map"
    )
}

#[test]
fn old_logs_tell_types_late() {
    assert_verdict("safe-on-path", &old_map_access(3));
    assert_verdict("out-of-bounds", &old_map_access(4));
}

#[test]
fn a_path_starts_from_a_resumed_state_that_has_no_past() {
    let tail = |limit| {
        let log = old_map_access(limit);
        log[log.find("from 7").unwrap()..].to_owned()
    };
    assert_verdict("safe-on-path", &tail(3));
    let verdict = assert_verdict("unknown", &tail(4));
    assert!(
        format!("{verdict:?}").contains("with r6 = 16 at"),
        "{verdict:?}"
    );
}

#[test]
fn rounds_of_a_loop_that_look_alike_are_not_guessed_between() {
    // The path may have left the loop in either round, so r6 is not known to be even.
    let log = "0: (85) call bpf_ktime_get_ns#5 ; R0=scalar()
        1: (bf) r6 = r0
        2: (45) if r6 & 0x100 goto pc+2
        3: (67) r6 <<= 1
        4: (05) goto pc-3
        2: (45) if r6 & 0x100 goto pc+2
        3: safe
        from 2 to 5: R6=scalar() R10=fp0
        5: (57) r6 &= 1
        6: (0f) r6 += r10
        7: (72) *(u8 *)(r6 -1) = 0
        invalid variable-offset write to stack R6 var_off=(0x0; 0x1) off=-1 size=1";
    let verdict = assert_verdict("unknown", log);
    assert!(format!("{verdict:?}").contains("with r6 = 1 at"));
}

#[test]
fn a_packet_check_that_cannot_be_followed_gives_no_witness() {
    let log = |check: &str| {
        format!(
            "0: (61) r2 = *(u32 *)(r1 +0)\n1: (61) r3 = *(u32 *)(r1 +4)\n2: {check}\n\
             3: (71) r0 = *(u8 *)(r2 +0)\n\
             invalid access to packet, off=0 size=1, R2(id=0,off=0,r=0)"
        )
    };
    assert_verdict("unknown", &log("(3d) if r2 >= r3 goto pc+4"));
    assert_verdict("out-of-bounds", &log("(b7) r4 = 0"));
}

#[test]
fn a_range_counted_from_the_greatest_offset_proves_no_more_than_it_says() {
    // Only 2 bytes past r2 are checked: the newest kernels count r from the offset's bound, 60.
    let log = "from 4 to 6: R2=pkt(id=1,r=62,smin=smin32=0,smax=umax=smax32=umax32=60,var_off=(0x0; 0x3c)) R10=fp0
        6: (61) r0 = *(u32 *)(r2 +0)
        invalid access to packet, off=60 size=4, R2(id=1,off=60,r=62)";
    let verdict = assert_verdict("unknown", log);
    assert!(format!("{verdict:?}").contains("of a 63-byte packet"));
}

#[test]
fn a_packet_pointer_that_may_still_be_checked_is_undecided() {
    let log = |operator| {
        format!(
            "0: (61) r6 = *(u32 *)(r1 +0) ; R6_w=pkt(r=0)
             1: (85) call bpf_ktime_get_ns#5 ; R0_w=scalar()
             2: (37) r0 {operator} 3 ; R0_w=scalar()
             3: (0f) r6 += r0
             math between pkt pointer and register with unbounded min value is not allowed"
        )
    };
    assert_verdict("unknown", &log("/="));
    // No check against the end catches a pointer before the start.
    assert_verdict("out-of-bounds", &log("s/="));
}

#[test]
fn unwritten_stack_is_not_a_matter_of_bounds() {
    let log = |offset| {
        format!(
            "0: (79) r0 = *(u64 *)(r10 {offset})\ninvalid read from stack R10 off={offset} size=8"
        )
    };
    assert_verdict("not-bounds", &log(-512));
    assert_verdict("out-of-bounds", &log(-520));
}

#[test]
fn a_size_whose_width_depends_on_the_kernel_must_fit_both() {
    let log = |check: &str| {
        format!(
            "0: (85) call bpf_ktime_get_ns#5 ; R0=scalar()
             1: (18) r1 = 0xffff888100001000 ; R1=map_value(ks=4,vs=64)
             3: (bf) r2 = r0
             4: {check} > 0x40 goto pc+9
             5: (85) call bpf_dynptr_read#201
             R2 min value is negative, either use unsigned or 'var &= const'"
        )
    };
    assert_verdict("safe-on-path", &log("(25) if r0"));
    assert_verdict("unknown", &log("(26) if w0"));
}

#[test]
fn a_witness_follows_every_branch_of_a_long_path() {
    let log = |last_check: &str| {
        let round = "0: (85) call bpf_ktime_get_ns#5 ; R0=scalar()
            1: (25) if r0 > 0x9 goto pc-2\n";
        format!(
            "{}2: (85) call bpf_ktime_get_ns#5 ; R0=scalar()
             3: (27) r0 *= 6
             4: (55) if r0 != {last_check} goto pc+9
             5: (72) *(u8 *)(r10 +0) = 0
             invalid write to stack R10 off=0 size=1",
            round.repeat(1500)
        )
    };
    let Verdict::OutOfBounds(witness) = assert_verdict("out-of-bounds", &log("0x2a")) else {
        unreachable!()
    };
    let values: Vec<_> = witness.inputs.iter().map(|input| input.value).collect();
    assert!(values[..1499].iter().all(|&value| value > 9));
    assert!(values[1499] <= 9 && values[1500].wrapping_mul(6) == 42);
    assert_verdict("safe-on-path", &log("0x2b"));
}

#[test]
fn a_speculative_path_is_undecided() {
    let log = "from 3 to 4 (speculative execution): R10=fp0
        4: (79) r0 = *(u64 *)(r10 +8)
        invalid read from stack R10 off=8 size=8";
    assert_verdict("unknown", log);
}

#[test]
fn only_a_finished_run_with_no_failure_is_accepted() {
    let run = "0: (b7) r0 = 0\n1: (95) exit\n";
    let end = "processed 2 insns (limit 1000000)\n";
    assert_verdict("accepted", &format!("{run}{end}"));
    assert_verdict("unknown", run);
    assert_verdict("unknown", &format!("{run}{end}0: (b7) r0 = 0\n"));
    assert_verdict("unknown", &format!("0: (b7) r0 = 0\n{end}"));
    assert_verdict(
        "unknown",
        &format!("{run}{end}libbpf: failed to load object 'a.o'\n"),
    );
    assert_verdict(
        "not-bounds",
        &format!("{run}combined stack size of 2 calls is 544. Too large\n{end}"),
    );
    assert_verdict(
        "not-bounds",
        "some new complaint\nprocessed 0 insns (limit 1000000)\n",
    );
    assert!(explain_all("Permission denied\nnothing else\n").is_empty());
}

#[test]
fn an_endless_line_is_refused() {
    let endless = BufReader::new("0: (95) exit\n".as_bytes().chain(io::repeat(b'x')));
    assert!(matches!(
        explain(endless, Options::default()),
        Err(Error::LongLine(2))
    ));
}
