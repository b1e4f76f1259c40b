//! The `tnum` binary as a user runs it.

mod analyze;
mod eval;
mod experiments;
mod imports;
mod manual;

use assert_cmd::Command;

struct Run {
    code: i32,
    stdout: String,
    stderr: String,
}

fn tnum_with_input(args: &[&str], input: impl Into<Vec<u8>>) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tnum"));
    let output = command.args(args).write_stdin(input).output().unwrap();
    Run {
        code: output.status.code().expect("no signal ends it"),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

fn tnum(args: &[&str]) -> Run {
    tnum_with_input(args, "")
}

impl Run {
    #[track_caller]
    fn success(self) -> String {
        assert_eq!((self.code, self.stderr.as_str()), (0, ""));
        self.stdout
    }

    #[track_caller]
    fn refusal(self, parts: &[&str]) {
        assert_eq!(self.code, 2, "{}{}", self.stdout, self.stderr);
        for part in parts {
            assert!(self.stderr.contains(part), "no {part:?} in {}", self.stderr);
        }
        assert!(!self.stderr.contains(|c: char| c.is_control() && c != '\n'));
        assert!(self.stderr.len() < 2000);
    }
}
