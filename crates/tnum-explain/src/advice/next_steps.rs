//! What to do where a log does not tell enough.

use crate::log::Loader;

const WHOLE_LOG: [(Loader, &str); 6] = [
    (
        Loader::Libbpf,
        "bpftool: sudo bpftool prog load prog.o /sys/fs/bpf/prog 2>&1 | tnum explain -",
    ),
    (
        Loader::Libbpf,
        "libbpf: keep all of standard error, from `-- BEGIN PROG LOAD LOG --` on",
    ),
    (
        Loader::Aya,
        "aya: print the whole error, with `verifier_log_level(VerifierLogLevel::DEBUG)` set \
         on the loader",
    ),
    (
        Loader::Bcc,
        "bcc: pass `debug=DEBUG_BPF` to `BPF()`, and keep all of standard error",
    ),
    (
        Loader::CiliumEbpf,
        "cilium/ebpf: get the `*ebpf.VerifierError` with `errors.As`, and print it with `%+v`",
    ),
    (
        Loader::Bpftrace,
        "bpftrace: run it with `-v`, and raise BPFTRACE_LOG_SIZE if the log is cut",
    ),
];

pub(crate) const ANALYZE: &str =
    "`tnum analyze prog.o` checks every path of the object file, and needs no log or kernel";

/// How to get the whole log from this loader, or from each if we cannot tell which was used.
pub(crate) fn whole_log(loader: Option<Loader>) -> String {
    let rows = WHOLE_LOG
        .iter()
        .filter(|row| loader.is_none_or(|loader| loader == row.0));
    let lines: Vec<_> = rows.map(|row| row.1).collect();
    format!(
        "the whole log would tell more; to get it from your loader:\n{}",
        lines.join("\n")
    )
}
