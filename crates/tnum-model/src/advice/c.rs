//! Lines of C that the verifier follows, and that the compiler does not take out.
//!
//! A compiler drops a check that it can prove, and may check a copy of a variable and use the
//! original. An empty `asm` statement that claims to change the variable prevents both.

fn barrier(name: &str) -> String {
    format!("asm volatile(\"\" : \"+r\"({name}));")
}

/// Keeps a new variable within limits. `meaning` tells the reader what to set it to.
pub fn limit(name: &str, meaning: &str, least: i64, greatest: i64) -> Vec<String> {
    if least == 0 {
        return at_most(name, meaning, &format!("> {greatest}"));
    }
    // Two comparisons would be merged into one, of a copy.
    let (down, up) = if least < 0 { ('+', '-') } else { ('-', '+') };
    let (shift, width) = (least.unsigned_abs(), greatest.abs_diff(least));
    vec![
        format!("__u64 {name} = ...;  /* {meaning} */"),
        format!("{name} {down}= {shift};"),
        barrier(name),
        format!("if ({name} > {width})"),
        "    return 0;".into(),
        barrier(name),
        format!(
            "{name} {up}= {shift};  /* now {least} to {greatest}: use `{name}` from here on */"
        ),
    ]
}

/// The same with no lower limit. `excess` is a test such as `> 63`.
pub fn at_most(name: &str, meaning: &str, excess: &str) -> Vec<String> {
    vec![
        format!("__u64 {name} = ...;  /* {meaning} */"),
        barrier(name),
        format!("if ({name} {excess})"),
        format!("    return 0;  /* and use `{name}` from here on */"),
    ]
}

/// Checks that this many bytes lie before `end`.
pub fn packet_check(bytes: &str, end: &str) -> Vec<String> {
    vec![
        "void *p = ...;  /* the address that the line uses */".into(),
        barrier("p"),
        format!("if (p + {bytes} > {end})"),
        "    return 0;  /* and go through `p` from here on */".into(),
    ]
}

pub fn null_check() -> Vec<String> {
    vec!["if (!p)".into(), "    return 0;".into()]
}

/// Makes the compiler allow for a branch going either way, as the verifier does.
pub fn hide_outcome(branch: u32) -> Vec<String> {
    let note =
        format!("/* just before the test at instruction {branch}, where x is what it tests */");
    vec![note, barrier("x")]
}
