//! What BTF does not say, against the source of Linux 6.12 in the folder `TNUM_LINUX_SOURCE`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::contract::{kfuncs, table};
use crate::kernel::facts::{self, is_listed};
use crate::pointer::{Null, Trust};

/// The folders and files that register kfuncs.
const WITH_KFUNCS: &str = "kernel/bpf kernel/trace/bpf_trace.c kernel/sched/ext.c \
    kernel/cgroup/rstat.c net/bpf net/core net/ipv4 net/mptcp net/netfilter net/xfrm \
    fs/bpf_fs_kfuncs.c fs/verity drivers/hid/bpf";
const FLAGS: [(&str, &str); 6] = [
    ("KF_ACQUIRE", "acquire"),
    ("KF_RELEASE", "release"),
    ("KF_RET_NULL", "null"),
    ("KF_TRUSTED_ARGS", "trusted"),
    ("KF_RCU", "rcu"),
    ("KF_RCU_PROTECTED", "protected"),
];

fn text_of(path: &Path) -> String {
    if !path.is_dir() {
        return fs::read_to_string(path).unwrap();
    }
    let files = fs::read_dir(path).unwrap().map(|it| it.unwrap().path());
    let files = files.filter(|file| file.extension().is_some_and(|it| it == "c"));
    files.map(|file| text_of(&file)).collect()
}

fn source(paths: &str) -> String {
    let root = PathBuf::from(env::var_os("TNUM_LINUX_SOURCE").unwrap());
    let paths = paths.split(' ').map(|path| root.join(path));
    paths.map(|path| text_of(&path)).collect()
}

/// The words of each piece that follows `start`, up to the next `end`.
fn pieces<'a>(text: &'a str, start: &str, end: &str) -> Vec<Vec<&'a str>> {
    let words = |rest: &'a str| {
        let piece = rest.split(end).next().unwrap();
        let words = piece.split(|c: char| !c.is_alphanumeric() && c != '_');
        words.filter(|word| !word.is_empty()).collect()
    };
    let all: Vec<_> = text.split(start).skip(1).map(words).collect();
    assert!(!all.is_empty(), "the source has no {start}");
    all
}

#[test]
#[ignore = "needs the source of Linux"]
fn kfuncs_have_the_flags_of_the_source() {
    let mut text = source(WITH_KFUNCS);
    // A macro registers these.
    for name in ["hash", "timestamp", "vlan_tag"] {
        text += &format!("\nBTF_ID_FLAGS(func, bpf_xdp_metadata_rx_{name}, KF_TRUSTED_ARGS)");
    }
    let mut registered: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
    for words in pieces(&text, "\nBTF_ID_FLAGS(func,", ")") {
        registered.entry(words[0]).or_default().extend(&words[1..]);
    }

    for (name, flags) in &registered {
        let Some(row) = table::row(name) else {
            // Some sets name functions that programs attach to, and do not call.
            let is_hook = name.contains("_test") || *name == "update_socket_protocol";
            assert!(is_hook || kfuncs::is_listed(name), "{name} has no row");
            continue;
        };
        for (flag, word) in FLAGS {
            assert_eq!(row.has(word), flags.contains(&flag), "{name}: {flag}");
        }
    }
    let (rows, _) = table::TEXT.split_once("# Later kernels").unwrap();
    for row in rows.lines().filter(|line| !line.starts_with('#')) {
        assert!(
            registered.contains_key(row.split(' ').next().unwrap()),
            "{row}"
        );
    }
}

#[test]
#[ignore = "needs the source of Linux"]
fn kfuncs_have_the_parameter_names_of_the_source() {
    let text = source(WITH_KFUNCS);
    for definition in text.split("\n__bpf_kfunc").skip(1) {
        let (start, rest) = definition.split_once('(').unwrap_or_default();
        let name = start.rsplit([' ', '*', '\n']).next().unwrap();
        let Some(row) = table::row(name) else {
            continue;
        };
        let parameters = rest.split(')').next().unwrap().split(',');
        for (register, parameter) in (1..).zip(parameters) {
            let own = parameter.trim().rsplit([' ', '*']).next().unwrap();
            let suffix = match own {
                "rdwr_buf_size" => "__rdwr_buf_size",
                _ => own.find("__").map_or("", |at| &own[at..]),
            };
            assert_eq!(row.suffix(register), suffix, "{name}: {own}");
        }
    }
}

#[test]
#[ignore = "needs the source of Linux"]
fn hooks_promise_no_more_than_the_source() {
    let text = source("kernel/bpf/btf.c kernel/bpf/bpf_lsm.c");
    let untrusted = pieces(&text, "BTF_SET_START(untrusted_lsm_hooks)", "BTF_SET_END");
    let names = untrusted[0].iter();
    for name in names.filter_map(|word| word.strip_prefix("bpf_lsm_")) {
        assert!(is_listed(facts::UNTRUSTED_LSM_HOOKS, name), "{name}");
    }
    let (_, rest) = text.split_once("raw_tp_null_args[] = {").unwrap();
    for words in pieces(rest.split("};").next().unwrap(), "{ \"", "}") {
        let hexadecimal = |word: &&str| u64::from_str_radix(word.strip_prefix("0x")?, 16).ok();
        let mask: u64 = words.iter().filter_map(hexadecimal).sum();
        // Each argument has four bits, of which the first stands for null and the second for a number.
        for (index, bit) in (0..16).flat_map(|index| [(index, 0), (index, 1)]) {
            let lists = [
                &facts::NULL_AT_TRACEPOINTS[..],
                &facts::NUMBER_AT_TRACEPOINTS,
            ][bit];
            let has = lists.get(index).is_some_and(|it| is_listed(it, words[0]));
            assert!(has || mask >> (4 * index + bit) & 1 == 0, "{words:?}");
        }
    }
}

#[test]
#[ignore = "needs the source of Linux"]
fn fields_are_vouched_for_as_in_the_source() {
    let text = source("kernel/bpf/verifier.c");
    for (kind, expected) in [
        ("RCU", (Trust::Rcu, Null::No)),
        ("RCU_OR_NULL", (Trust::Rcu, Null::Unknown)),
        ("TRUSTED", (Trust::Trusted, Null::No)),
        ("TRUSTED_OR_NULL", (Trust::Trusted, Null::Unknown)),
    ] {
        for piece in text
            .split(&format!("\nBTF_TYPE_SAFE_{kind}(struct "))
            .skip(1)
        {
            let (structure, body) = piece.split("};").next().unwrap().split_once(')').unwrap();
            let members = body.lines().filter_map(|line| line.strip_suffix(';'));
            for member in members.map(|line| line.rsplit('*').next().unwrap()) {
                let found = facts::vouched_field(&format!("{structure}.{member}"));
                // The verifier names these structures, and nothing in 6.12 defines them.
                let is_unused = structure.starts_with("scx_sub_");
                assert!(found == Some(expected) || is_unused, "{structure}.{member}");
            }
        }
    }
    let freed = pieces(&text, "BTF_SET_START(rcu_protected_types)", "BTF_SET_END");
    for pair in freed[0].windows(2).filter(|pair| pair[0] == "struct") {
        assert!(facts::FREED_BY_RCU.contains(&pair[1]), "{}", pair[1]);
    }
}
