//! What each status rests on.

use std::time::Duration;

use tnum_check::Status::{Proved, Refuted, Skipped, Unknown};
use tnum_check::{Options, Precision, Warning};

use crate::support::{check, examine, options, reason, request, statuses};

/// The paper's multiplication, which adds the product of the values last.
const PAPER_MUL: &str = "tnum tnum_mul(tnum a, tnum b) {
    tnum sum = { 0 };
    for (int place = 0; place < 64; place++)
        sum = with_row(sum, a, a.mask >> place & 1 ? b : blur(0, b.mask), place);
    return plus(sum, blur(a.value * b.value, 0));
}";

#[test]
#[ignore = "takes seconds; CI runs it"]
fn a_product_is_proved_and_has_its_published_precision() {
    let options = Options {
        narrow_width: 4,
        ..options(&[])
    };
    let rows = check(PAPER_MUL, &options);
    assert_eq!(statuses(&rows), [Proved, Refuted]);
    let published = Precision {
        width: 4,
        inputs: 6561,
        optimal: 6262,
    };
    assert_eq!(rows[1].precision, Some(published));
}

#[test]
fn imprecision_is_found_where_only_wide_inputs_have_it() {
    let text = "tnum f(tnum a) { return blur(~a.value, a.mask | (a.value == 0xfeedfacecafe)); }";
    let rows = check(text, &options(&[("f", "not")]));
    assert_eq!(statuses(&rows), [Proved, Refuted]);
    let (precision, example) = (rows[1].precision.unwrap(), rows[1].counterexample.as_ref());
    assert_eq!((precision.optimal, precision.inputs), (729, 729));
    assert_eq!(
        example.unwrap().inputs[0].argument.to_string(),
        "(0xfeedfacecafe; 0x0)"
    );
}

#[test]
fn a_loop_is_unrolled_as_far_as_any_input_needs() {
    let function = |slip: u32| {
        format!(
            "tnum f(tnum a) {{
                for (u8 round = 0; round < (u8)a.mask; round++) a.value ^= round == {slip};
                return blur(~a.value, a.mask);
            }}"
        )
    };
    let soundness = |slip| check(&function(slip), &options(&[("f", "not")]))[0].status;
    assert_eq!(soundness(255), Proved);
    assert_eq!(soundness(253), Refuted);
}

#[test]
#[ignore = "takes several seconds; CI runs it"]
fn a_loop_that_cannot_be_followed_is_unknown() {
    let text = "tnum tnum_neg(tnum a) {
        for (u64 round = 0; a.mask || round; round += 2) {}
        return blur(-a.value, 0);
    }";
    let rows = check(text, &options(&[]));
    assert_eq!(statuses(&rows), [Unknown]);
    assert!(
        reason(&rows[0]).starts_with("test.c:2: the loop runs for longer"),
        "{rows:?}"
    );
}

#[test]
fn running_out_of_time_proves_nothing() {
    let options = Options {
        timeout: Duration::ZERO,
        ..options(&[])
    };
    let rows = check(
        "tnum tnum_add(tnum a, tnum b) { return plus(a, b); }",
        &options,
    );
    assert_eq!(statuses(&rows), [Unknown]);
}

#[test]
fn signed_overflow_wraps_on_request_and_in_kernel_code() {
    let text = "tnum f(tnum a) { return blur(-(s64)a.value - 1, a.mask); }";
    let mut options = options(&[("f", "not")]);
    assert_eq!(statuses(&check(text, &options)), [Refuted]);
    options.signed_wraps = true;
    assert_eq!(statuses(&check(text, &options)), [Proved, Proved]);
    options.signed_wraps = false;
    assert_eq!(
        examine(text, &options.into()).findings[0].row.status,
        Proved
    );
}

/// A compiler that changes the text after it was read stands for a fault in our reading.
#[test]
fn no_verdict_stands_against_the_compiled_code() {
    let folder = tempfile::tempdir().unwrap();
    let script = folder.path().join("cc.sh");
    let mut options = options(&[("right", "not"), ("wrong", "not")]);
    let swap = "s/a.value ^ 0x0/a.value ^ 0x4/; s/a.value ^ 0x1/a.value/";
    let commands = format!(
        r#"for file; do case $file in */functions.i) sed '{swap}' "$file" > "$file.new"; mv "$file.new" "$file"; esac; done
        exec {} "$@""#,
        options.compiler
    );
    std::fs::write(&script, commands).unwrap();
    options.compiler = format!("sh {}", script.display());
    let text = "tnum right(tnum a) { return blur(~a.value ^ 0x0, a.mask); }
        tnum wrong(tnum a) { return blur(~a.value ^ 0x1, a.mask); }";
    let rows = check(text, &options);
    assert_eq!(statuses(&rows), [Unknown, Unknown]);
    assert!(
        rows.iter().all(|row| reason(row).contains("disagree")),
        "{rows:?}"
    );
}

#[test]
fn every_function_gets_a_row_except_private_helpers_and_main() {
    let text = "static u64 flip(u64 x) { return ~x; }
        tnum tnum_const(u64 n) { return blur(flip(flip(n)), 0); }
        int tnum_strn(char *to, size_t size, tnum a) { return snprintf(to, size, \"%llx\", a.mask); }
        tnum other(tnum a) { return a; }
        int main(void) { return 1; }";
    let rows = check(text, &options(&[]));
    let names: Vec<_> = rows.iter().map(|row| &*row.function).collect();
    assert_eq!(names, ["tnum_const", "tnum_const", "tnum_strn", "other"]);
    assert_eq!(statuses(&rows), [Proved, Proved, Skipped, Skipped]);
    assert_eq!(reason(&rows[2]), "test.c:3: it formats a string");
}

#[test]
fn what_goes_unchecked_is_named() {
    let text = "tnum tnum_const(u64 n) { return blur(n, 0); }
        tnum tnum_frob(tnum a) { return with_row(a, a, a, 0); }
        int tnum_fill(tnum *out) { return 0; } /* for a bpf_reg_state, before reg_bounds_sync() */
        bool tnum_eq(tnum a, tnum b) { return a.value == b.value; }
        #if defined(CONFIG_64BIT) && /* A_COMMENT */ \\
            !CONFIG_OTHER
        #endif";
    let report = examine(text, &request(&[]));
    let named = |name: &str| {
        report
            .warnings
            .iter()
            .find(|warning| warning.to_string().contains(name))
    };
    assert!(matches!(
        named("`--as tnum_frob=OP`"),
        Some(Warning::Unchecked(_))
    ));
    assert!(matches!(
        named("`-D CONFIG_OTHER`"),
        Some(Warning::Assumed(_))
    ));
    assert!(named("`tnum_fill`").is_some());
    assert_eq!(
        ["`blur`", "tnum_eq", "CONFIG_64BIT", "A_COMMENT"].map(named),
        [None; 4]
    );
}
