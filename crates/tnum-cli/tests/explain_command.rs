//! `tnum explain`, as a user runs it.

use assert_cmd::Command;
use serde_json::Value;

const OFF_BY_ONE: &str = "\
; return table[index]; @ filter.c:9
0: (85) call bpf_ktime_get_ns#5 ; R0_w=scalar()
1: (25) if r0 > 0x40 goto pc+4 ; R0_w=scalar(umax=64)
2: (18) r9 = 0xffff888100001000 ; R9_w=map_value(ks=4,vs=64)
4: (0f) r9 += r0 ; R9_w=map_value(ks=4,vs=64,umax=64)
5: (71) r0 = *(u8 *)(r9 +0)
invalid access to map value, value_size=64 off=64 size=1
R9 max value is outside of the allowed memory range
processed 5 insns (limit 1000000)
";

const REMAINDER: &str = "\
; return table[index % 64]; @ filter.c:9
0: (85) call bpf_ktime_get_ns#5 ; R0_w=scalar()
1: (97) r0 %= 64 ; R0_w=scalar()
2: (18) r9 = 0xffff888100001000 ; R9_w=map_value(ks=4,vs=64)
4: (0f) r9 += r0
math between map_value pointer and register with unbounded min value is not allowed
processed 4 insns (limit 1000000)
";

const UNSET: &str = "0: (bf) r0 = r5\nR5 !read_ok\nprocessed 1 insns (limit 1000000)\n";
const UNFINISHED: &str = "0: (b7) r0 = 0\n";
const ACCEPTED: &str = "0: (b7) r0 = 0\n1: (95) exit\nprocessed 2 insns (limit 1000000)\n";

fn explain(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tnum"));
    command.arg("explain").args(arguments);
    command.env_remove("CLICOLOR_FORCE");
    command
}

#[track_caller]
fn output(flags: &[&str], log: impl Into<Vec<u8>>) -> String {
    let run = explain(flags).arg("-").write_stdin(log).assert();
    String::from_utf8(run.success().stderr("").get_output().stdout.clone()).unwrap()
}

fn rows(log: &str) -> Vec<Value> {
    let text = output(&["--json"], log);
    let rows = text.lines().map(|line| serde_json::from_str(line).unwrap());
    rows.collect()
}

#[track_caller]
fn assert_shows(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no `{part}` in\n{text}");
    }
}

#[test]
fn a_bug_is_told_with_its_inputs_and_source_line() {
    assert_shows(
        &output(&[], OFF_BY_ONE),
        &[
            "out-of-bounds: with r0 = 64 from the call at 0, instruction 5 reads byte 64 of a 64-byte map value",
            "--> standard input:6",
            "return table[index]; @ filter.c:9",
            "assumes: the call at 0 can return any value",
        ],
    );
}

#[test]
fn a_proof_shows_the_loss_the_fix_and_its_own_limits() {
    assert_shows(
        &output(&[], REMAINDER),
        &[
            "safe-on-path: on this path",
            "the kernel loses the fact at instruction 1",
            "kernel: r0: anything",
            "actual: r0: 0..=63",
            "before instruction 4, add `r0 &= 63`",
            "the verdict is about the pointer alone",
            "this covers one path",
        ],
    );
}

#[test]
fn json_has_a_row_for_each_rejected_program() {
    let rows = rows(&[OFF_BY_ONE, ACCEPTED, REMAINDER, UNSET].concat());
    let [bug, safe, other] = &rows[..] else {
        panic!("{rows:?}");
    };
    assert_eq!(bug["verdict"], "out-of-bounds");
    assert_eq!(bug["instruction"], 5);
    assert_eq!(bug["witness"]["inputs"][0]["value"], 64);
    assert_eq!(safe["verdict"], "safe-on-path");
    assert_eq!(safe["lost_at"], 1);
    assert_eq!(other["verdict"], "not-bounds");
    assert_eq!(other["message"], "R5 !read_ok");
    assert_eq!(other["clues"][0]["instruction"], 0);
    assert_eq!(bug["advice"]["c"][2], "if (index > 63)");
    assert_eq!(bug["next_steps"].as_array().unwrap().len(), 0);
}

#[test]
fn a_log_with_no_rejection_gets_one_row() {
    let accepted = rows(&ACCEPTED.repeat(2));
    assert_eq!(accepted.len(), 1);
    assert_eq!(accepted[0]["verdict"], "accepted");
    let unknown = &rows(UNFINISHED)[0];
    assert_eq!(unknown["verdict"], "unknown");
    assert_shows(unknown["reason"].as_str().unwrap(), &["the log ends"]);
}

#[test]
fn the_trace_sets_our_knowledge_beside_the_kernels() {
    let text = output(&["--trace"], REMAINDER);
    let row = text.lines().rfind(|line| line.contains("1: r0 %= 64"));
    assert_shows(row.unwrap(), &["anything", "0..=63, 0bxxxxxx"]);
    let row: Value = serde_json::from_str(&output(&["--trace", "--json"], REMAINDER)).unwrap();
    assert_eq!(row["trace"][1]["registers"][0]["ours"], "0..=63, 0bxxxxxx");
}

#[test]
fn windows_encodings_read_like_clean_files() {
    let marked = format!("\u{feff}{}", OFF_BY_ONE.replace('\n', "\r\n"));
    let utf16: Vec<_> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let expected = output(&[], OFF_BY_ONE);
    assert_eq!(output(&[], utf16), expected);
    assert_eq!(output(&[], marked), expected);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    // A window title, a bell, a backspace, DEL, an 8-bit CSI and a reversal, raw and escaped.
    const RAW: &str = "\x1b]0;title\x07\x08\x7f\u{9b}2J\u{202e}";
    const ESCAPED: &str = "\\u001b]0;title\\u0007\\u009b";
    for nasty in [RAW, ESCAPED] {
        let log = [OFF_BY_ONE, REMAINDER, UNSET].concat();
        let log = ["table", "range", "allowed\n", "!read", "r5", "ks=4"]
            .iter()
            .fold(log, |log, word| {
                log.replace(word, &format!("{nasty}{word}"))
            });
        let log = format!("libbpf: prog '{nasty}': -- BEGIN PROG LOAD LOG --\n{log}");
        for flags in [&["--trace"][..], &["--trace", "--json"]] {
            // Forced colour turns off the filter that strips escapes from piped output.
            let mut command = explain(flags);
            command.env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR");
            let run = command.arg("-").write_stdin(log.clone()).assert().success();
            let text = String::from_utf8(run.get_output().stdout.clone()).unwrap();
            assert_shows(&text, &["0;title", "out-of-bounds", "safe-on-path"]);
            let is_control = |c: char| (c.is_control() && c != '\n') || c == '\u{202e}';
            assert!(!without_colours(&text).contains(is_control), "{text:?}");
        }
    }
}

fn without_colours(text: &str) -> String {
    let is_code = |c: char| c.is_ascii_digit() || c == ';';
    let mut pieces = text.split("\x1b[");
    let first = pieces.next().unwrap().to_owned();
    pieces.fold(first, |plain, piece| {
        plain + piece.trim_start_matches(is_code).strip_prefix('m').unwrap()
    })
}

#[test]
fn what_is_no_log_exits_with_2_and_says_why() {
    let binary: Vec<u8> = (0..=255).cycle().take(4096).collect();
    for (arguments, input, cause) in [
        (&["-"][..], &b""[..], "no verifier log"),
        (&["-"], b"Permission denied\n", "no verifier log"),
        (&["-", "--json"], &binary, "no verifier log"),
        (&["missing.log"], b"", "cannot read missing.log"),
        (&["."], b"", "cannot read ."),
        (&["-", "--timeout=-1"], b"", "a number of seconds"),
    ] {
        let run = explain(arguments).write_stdin(input).assert();
        let run = run.code(2).stdout("");
        assert_shows(&String::from_utf8_lossy(&run.get_output().stderr), &[cause]);
    }
}
