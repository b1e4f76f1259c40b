use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use tnum::internal::Op;
use tnum::{Tnum, Width};

use crate::{tnum, tnum_with_input};

fn bits(width: &str, expression: &str) -> String {
    tnum(&["eval", expression, "--width", width, "--format", "bits"])
        .success()
        .trim_end()
        .to_owned()
}

fn from_file(bytes: impl Into<Vec<u8>>) -> crate::Run {
    tnum_with_input(&["eval", "--format", "kernel", "--file", "-"], bytes)
}

#[test]
fn prints_each_format() {
    let run = |format| {
        tnum(&[
            "eval",
            "--width=8",
            "--format",
            format,
            "0bxx1 * 7",
            "meet(1, 2)",
        ])
        .success()
    };
    assert_eq!(run("kernel"), "(0x1; 0x36)\nempty\n");
    assert_eq!(run("bits"), "0b00xx0xx1\nempty\n");
    assert_eq!(
        run("pretty"),
        "0bxx1 * 7\n  trits     0bxx0xx1\n  kernel    (0x1; 0x36)\n  least     1\n  greatest  55\n  \
         members   16\n\nmeet(1, 2)\n  empty: it has no members\n"
    );
    let json = concat!(
        r#"{"expression":"0bxx1 * 7","width":8,"empty":false,"bits":"0b00xx0xx1","value":"0x1","#,
        r#""mask":"0x36","least":"1","greatest":"55","members":"16"}"#,
        "\n",
        r#"{"expression":"meet(1, 2)","width":8,"empty":true,"bits":null,"value":null,"#,
        r#""mask":null,"least":null,"greatest":null,"members":"0"}"#,
        "\n",
    );
    assert_eq!(run("json"), json);
    let everything = tnum(&["eval", "--width", "128", "range(0, -1)"]).success();
    assert!(everything.contains("members   340282366920938463463374607431768211456"));
    assert!(everything.contains(&format!("signed    {} to {}", i128::MIN, i128::MAX)));
}

#[test]
fn reaches_256_bits() {
    let run = |expression| tnum(&["eval", "--width", "256", expression]).success();
    let two_to_the_255 =
        "57896044618658097711785492504343953926634992332820282019728792003956564819968";
    assert!(run("0bx << 255").contains(&format!("signed    -{two_to_the_255} to 0\n")));
    assert!(run("range(0, -1) >> 1").contains(&format!("members   {two_to_the_255}\n")));
    assert!(run("range(0, -1)").ends_with("584007913129639936\n"));
    assert!(run("extract((0bxx1 << 200) * 7, 200, 999)").contains("(0x1; 0x36)"));
    assert!(run(&format!("clz({two_to_the_255} / 3)")).contains("(0x2; 0x0)"));
}

#[test]
fn precedence_is_that_of_c() {
    let cases = [
        ("1 + 2 * 3", 7),
        ("(1 + 2) * 3", 9),
        ("10 - 3 - 2", 5),
        ("100 / 7 % 4 * 3", 6),
        ("1 << 2 + 1", 8),
        ("64 >> 1 >> 2", 8),
        ("12 & 1 << 2", 4),
        ("1 | 6 ^ 7 & 5", 3),
        ("-3 * ~1", 6),
        ("--3", 3),
        ("5 -3", 2),
        ("-1 >> 4", 15),
        ("-128 / 2 # a comment", 64),
        ("-0xff", 1),
    ];
    for (expression, value) in cases {
        assert_eq!(
            bits("8", expression),
            format!("{value:#010b}"),
            "{expression}"
        );
    }
}

#[test]
fn reads_every_literal_and_the_functions_beside_the_table() {
    let cases = [
        ("0b1_xX?μ", "0b0001xxxx"),
        ("0x1? ^ var_off=(0x4; 0x2)", "0b0001xxxx"),
        ("((0x4; 0x2))", "0b000001x0"),
        ("not((4;2))", "0b111110x1"),
        ("range(8, 10)", "0b000010xx"),
        ("range(3, 2)", "empty"),
        ("join(meet(1, 2), 4)", "0b00000100"),
        ("empty + 1", "empty"),
        ("extract(0b1x10_0000, 5, 2)", "0b000000x1"),
        ("ult(0bx, 1)", "0b0000000x"),
        ("clz(0)", "0b00001000"),
    ];
    for (expression, expected) in cases {
        assert_eq!(bits("8", expression), expected, "{expression}");
    }
}

#[test]
fn reaches_every_row_of_the_table() {
    let texts = ["0b1x01x10", "0bx1", "0bxxxx1x"];
    let operands = texts.map(|text| Tnum::parse_with_width(text, Width::new(7).unwrap()).unwrap());
    let (mut input, mut expected) = (String::new(), String::new());
    for op in Op::ALL.iter().filter(|&&op| op != Op::Join) {
        input += &format!("{op}({})\n", texts[..op.arity()].join(", "));
        expected += &op
            .apply(&operands[..op.arity()])
            .map_or("empty\n".into(), |tnum| format!("{tnum}\n"));
    }
    assert_eq!(
        tnum_with_input(&["eval", "-w7", "--format", "bits"], input).success(),
        expected
    );
}

#[test]
fn errors_name_the_column_and_the_cure() {
    let cases = [
        ("1 + 1x0", ":1:5", "prefix 0b"),
        ("x1", ":1:1", "prefix 0b"),
        ("0bμμ + 0b12", ":1:11", "not a digit"),
        (
            "256",
            ":1:1",
            "more than 8 bits; write fewer, or give a greater --width",
        ),
        ("2 * -129", ":1:5", "more than 8 bits"),
        ("(0x3; 0x2)", ":1:1", "overlaps its mask"),
        ("(0x3, 0x2)", ":1:5", "(value; mask)"),
        ("mull(1, 2)", ":1:1", "did you mean `mul`?"),
        ("abs(1, 2)", ":1:1", "abs(a) takes 1 argument, not 2"),
        ("abs(1,)", ":1:7", "expected a value"),
        ("abs 1", ":1:5", "expected `(`"),
        ("range(0bx, 3)", ":1:1", "needs constants"),
        ("(1 + 2", ":1:7", "found the end"),
        ("1 < 2", ":1:3", "ult"),
        ("1 2", ":1:3", "expected an operator"),
        ("", ":1:1", "expected a value"),
        ("1 \x1b[2J", ":1:3", "U+001B"),
        ("--widht", "", "similar argument exists: '--width'"),
    ];
    for (expression, place, cause) in cases {
        tnum(&["eval", "--width", "8", expression]).refusal(&[place, cause]);
    }
    for width in ["0", "257", "x"] {
        tnum(&["eval", "--width", width, "1"]).refusal(&["from 1 to 256"]);
    }
}

#[test]
fn files_read_alike_however_they_were_saved() {
    let clean = "# products\n\n0bμμ1 * 7  # seven\n(0x4; 0x2) + 1\n";
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{clean}");
    let variants: [Vec<u8>; 10] = [
        clean.into(),
        clean.trim_end().into(),
        marked.clone().into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace(' ', "\u{a0}").into(),
        utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
        [b"# caf\xe9\n", clean.as_bytes()].concat(),
    ];
    for bytes in variants {
        assert_eq!(from_file(bytes).success(), "(0x1; 0x36)\n(0x5; 0x2)\n");
    }
    assert_eq!(from_file("").success(), "");
}

#[test]
fn a_bad_file_is_refused_at_its_line_after_the_good_results() {
    let run = from_file("1\r\n\r\n2 +\r\n3\r\n");
    assert_eq!(run.stdout, "(0x1; 0x0)\n");
    run.refusal(&["standard input:3:4"]);
    from_file(b"1\n2 \xff\x00".as_slice()).refusal(&[":2:3", "not UTF-8"]);
    from_file(b"\xff\xfe\0\x001\0\0\0".as_slice()).refusal(&["UTF-32"]);
    tnum(&["eval", "--file", "no-such-file"]).refusal(&["cannot read no-such-file"]);
    tnum(&["eval", "--file", "."]).refusal(&["cannot read ."]);
}

#[test]
fn limits_are_refused_and_what_is_below_them_works() {
    for (open, close) in [
        ("(", ")"),
        ("~", ""),
        ("- ", ""),
        ("abs(", ")"),
        ("1|2^3&4<<5+6*(", ")"),
    ] {
        let nested = |depth| format!("{}1{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(from_file(nested(256)).code, 0);
        from_file(nested(257)).refusal(&["more than 256 deep"]);
        from_file(nested(50_000)).refusal(&["more than 256 deep"]);
    }
    assert_eq!(
        from_file("1+".repeat(500_000) + "0").success(),
        "(0x7a120; 0x0)\n"
    );
    from_file("1+".repeat(600_000)).refusal(&[":1:", "longer than 1048576 bytes"]);
    from_file("9".repeat(900_000)).refusal(&["more than 64 bits"]);
    from_file("z".repeat(900_000)).refusal(&["no function"]);
}

fn piped() -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tnum"));
    command.args(["eval", "--format", "kernel", "-"]);
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

#[test]
fn answers_each_line_before_the_next_and_ends_quietly_on_a_closed_pipe() {
    let mut child = piped();
    let (mut input, mut output) = (
        child.stdin.take().unwrap(),
        BufReader::new(child.stdout.take().unwrap()),
    );
    for value in 1..4 {
        writeln!(input, "{value}").unwrap();
        let mut answer = String::new();
        output.read_line(&mut answer).unwrap();
        assert_eq!(answer, format!("({value:#x}; 0x0)\n"));
    }
    drop(output);
    while writeln!(input, "1").is_ok() {}
    let ending = child.wait_with_output().unwrap();
    assert_eq!((ending.status.code(), ending.stderr), (Some(0), vec![]));
}
