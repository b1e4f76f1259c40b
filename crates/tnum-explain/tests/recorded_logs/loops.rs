//! Callbacks and iterators, in logs written for these tests.

use crate::cases::case;
use crate::{assert_tells, assert_verdict};

#[test]
fn the_index_of_a_callback_stays_below_the_number_of_rounds() {
    let log = case("loop-index")
        .replace("w1 = 64 ", "w1 = 65 ")
        .replace("R1_w=64", "R1_w=65");
    assert_tells(
        "out-of-bounds",
        &["r1 = 64 as the index", "no earlier round ends it"],
        &log,
    );
}

/// Each round adds 40 to a counter on the stack, as Linux 6.7 and later show it.
fn counting(rounds: u32, shown: u32, end: &str) -> String {
    let enter = "7: (85) call bpf_loop#181 20: frame1: R1=scalar() R2=fp[0]-8 R10=fp0 cb\n";
    let round = |count: u32| {
        format!(
            "{enter}20: (79) r3 = *(u64 *)(r2 +0) ; frame1: R3={} cb
             21: (18) r4 = 0xffff888100001000 ; frame1: R4=map_value(ks=4,vs=64) cb
             23: (0f) r4 += r3\n24: (72) *(u8 *)(r4 +0) = 1\n",
            40 * count
        )
    };
    let finish =
        "25: (07) r3 += 40\n26: (7b) *(u64 *)(r2 +0) = r3\n27: (b7) r0 = 0\n28: (95) exit\n";
    let finished: String = (0..shown).map(|count| round(count) + finish).collect();
    let end = if end.is_empty() {
        round(shown)
    } else {
        end.into()
    };
    format!(
        "0: (7a) *(u64 *)(r10 -8) = 0\n1: (bf) r3 = r10\n2: (07) r3 += -8\n3: (b7) r1 = {rounds}
         4: (18) r2 = 0xf ; R2=func()\n6: (b7) r4 = 0\n{finished}{end}\
         invalid access to map value, value_size=64 off=80 size=1
         R4 min value is outside of the allowed memory range"
    )
}

#[test]
fn a_witness_may_use_the_rounds_that_are_shown() {
    assert_tells("out-of-bounds", &["byte 80"], &counting(3, 2, ""));
    // With two rounds the third never runs, which takes counting them to see.
    assert_verdict("unknown", &counting(2, 2, ""));
}

#[test]
fn a_witness_that_uses_the_lent_stack_has_the_index_of_its_round() {
    // Each round leaves its index on the stack, so the second finds 0 there.
    let round = "7: (85) call bpf_loop#181 20: frame1: R1=scalar() R2=fp[0]-8 R10=fp0 cb
        20: (71) r3 = *(u8 *)(r2 +0)\n21: (18) r4 = 0xffff888100001000 ; frame1: R4=map_value(ks=4,vs=64) cb
        23: (0f) r4 += r3\n24: (72) *(u8 *)(r4 +62) = 1\n";
    let log = format!(
        "0: (7a) *(u64 *)(r10 -8) = 0\n1: (bf) r3 = r10\n2: (07) r3 += -8\n3: (b7) r1 = 3
         4: (18) r2 = 0xf ; R2=func()\n6: (b7) r4 = 0
         {round}25: (7b) *(u64 *)(r2 +0) = r1\n26: (b7) r0 = 0\n27: (95) exit
         {round}R4 unbounded memory access, make sure to bounds check any such access"
    );
    assert_verdict("unknown", &log);
}

#[test]
fn what_a_callback_leaves_is_not_what_the_verifier_counted() {
    let after = "7: (85) call bpf_loop#181 ; R0=scalar()
        8: (79) r3 = *(u64 *)(r10 -8) ; R3=80 fp-8=80
        9: (18) r4 = 0xffff888100001000 ; R4=map_value(ks=4,vs=64)
        11: (0f) r4 += r3\n12: (72) *(u8 *)(r4 +0) = 1\n";
    assert_tells("unknown", &["leaves on the stack"], &counting(1, 2, after));
}

#[test]
fn an_iterator_counts_within_its_range() {
    let log = |end| {
        format!(
            "0: (bf) r6 = r10\n1: (07) r6 += -8\n2: (bf) r1 = r6\n3: (b7) r2 = 0\n4: (b7) r3 = {end}
             5: (85) call bpf_iter_num_new#70001 ; R0=scalar()\n6: (bf) r1 = r6
             7: (85) call bpf_iter_num_next#70002 ; R0=rdonly_mem_or_null(id=2,sz=4)
             8: (15) if r0 == 0x0 goto pc+9 ; R0=rdonly_mem(sz=4)
             9: (61) r1 = *(u32 *)(r0 +0) ; R1=scalar(umax=0xffffffff)
             10: (18) r2 = 0xffff888100001000 ; R2=map_value(ks=4,vs=64)
             12: (0f) r2 += r1\n13: (71) r0 = *(u8 *)(r2 +0)
             R2 unbounded memory access, make sure to bounds check any such access"
        )
    };
    assert_verdict("safe-on-path", &log(64));
    assert_verdict("out-of-bounds", &log(65));

    // Linux 6.12 lets a program write the counter, and counts on from there.
    let (start, rest) = log(64)
        .split_once("9: (61)")
        .map(|(a, b)| (a.to_owned(), b.to_owned()))
        .unwrap();
    let written = "9: (62) *(u32 *)(r0 +0) = -100\n10: (bf) r1 = r6
        11: (85) call bpf_iter_num_next#70002 ; R0=rdonly_mem_or_null(id=3,sz=4)
        12: (15) if r0 == 0x0 goto pc+9 ; R0=rdonly_mem(sz=4)\n13: (61)";
    let rest = rest
        .replace("13:", "17:")
        .replace("12:", "16:")
        .replace("10:", "14:");
    assert_verdict(
        "out-of-bounds",
        &format!("{start}{written}{rest}").replace("rdonly_", ""),
    );
}

#[test]
fn a_reserved_record_is_kept_only_until_something_may_write_it() {
    let log = case("reserved-flag");
    let stored = "; if (e[0] != 9)";
    let variable = "8: (61) r2 = *(u32 *)(r10 -4) ; R2=scalar(umax=7)\n9: (0f) r2 += r0\n10: (72) *(u8 *)(r2 +0) = 1\n\
        11: (71) r1 = *(u8 *)(r0 +0) ; R1=scalar(umax=255)\n12: (16) if w1 == 0x9 goto pc+2\n13: (73) *(u8 *)(r0 +40) = r1\n";
    let (head, message) = (
        &log[..log.find(stored).unwrap()],
        &log[log.find("invalid access").unwrap()..],
    );
    assert_verdict("out-of-bounds", &format!("{head}{variable}{message}"));
}
