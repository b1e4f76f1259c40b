//! The words that a loader puts around the kernel's.

/// A program or library that loads BPF programs, and prints the verifier's log in its own way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Loader {
    /// And so bpftool too.
    Libbpf,
    Aya,
    Bcc,
    CiliumEbpf,
    Bpftrace,
}

/// What a loader's own words on a line tell us.
#[derive(Default)]
pub(super) struct Wrapper<'a> {
    pub(super) is_present: bool,
    pub(super) reports_failure: bool,
    /// Whether it says that the verifier's words come next.
    pub(super) announces_log: bool,
    pub(super) program: Option<&'a str>,
    pub(super) loader: Option<Loader>,
}

/// Separates a loader's words from any of the kernel's that follow them.
pub(super) fn wrapper(line: &str) -> (Wrapper<'_>, &str) {
    const FAILURES: &[&str] = &[
        "load failed",
        "failed to load",
        "load program:",
        "syscall failed",
        "unable to load",
        "load bpf program failed",
        "verifier error",
        "permission denied",
    ];
    const INTRODUCTIONS: &[&str] = &[
        "verifier output:",
        "verifier log:",
        "verifier analysis:",
        "permission denied:",
        "invalid argument:",
        "argument list too long:",
        "(os error 13):",
        "(os error 22):",
    ];
    const FRAMING: &[&str] = &["libbpf:", "libxdp:", "-- begin ", "-- end "];
    const ANNOUNCEMENTS: &[&str] = &[
        "-- begin prog",
        "-- begin dump",
        "verifier output:",
        "verifier log:",
        "verifier analysis:",
    ];
    const SIGNS: [(&str, Loader); 8] = [
        ("bpftrace", Loader::Bpftrace),
        ("error loading program:", Loader::Bpftrace),
        ("bpf: failed to load program", Loader::Bcc),
        ("libbpf: ", Loader::Libbpf),
        ("bpf_prog_load syscall", Loader::Aya),
        ("verifier output:", Loader::Aya),
        ("load program:", Loader::CiliumEbpf),
        ("line(s) omitted", Loader::CiliumEbpf),
    ];
    let lower = line.to_ascii_lowercase();
    let has = |phrases: &[&str]| phrases.iter().any(|phrase| lower.contains(phrase));
    let introduced = INTRODUCTIONS
        .iter()
        .filter(|words| lower.contains(*words))
        .filter_map(|words| Some(lower.rfind(words)? + words.len()))
        .max();
    let libbpf_name = || line.split_once("prog '")?.1.split_once("': -- BEGIN");
    let cilium_name = || line.split_once(": load program")?.0.rsplit_once("program ");
    let reports_failure = has(FAILURES);
    let is_present = introduced.is_some() || reports_failure || has(FRAMING);
    // `libbpf: failed to load program` ends as bcc's words do.
    let is_word = |sign: &str| lower.contains(sign) && !lower.contains(&format!("lib{sign}"));
    let wrapper = Wrapper {
        is_present,
        announces_log: is_present && has(ANNOUNCEMENTS),
        loader: SIGNS
            .iter()
            .find(|(sign, _)| is_word(sign))
            .map(|row| row.1),
        reports_failure,
        program: (libbpf_name().map(|parts| parts.0)).or(cilium_name().map(|parts| parts.1)),
    };
    let rest = match introduced {
        Some(end) => line[end..].trim_start(),
        None if wrapper.is_present => "",
        None => line,
    };
    (wrapper, rest)
}
