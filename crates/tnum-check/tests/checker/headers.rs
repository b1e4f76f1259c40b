//! Which headers a file gets.

use std::fs;

use tnum_check::Status::{Proved, Refuted};
use tnum_check::{Options, Status};

use crate::support::{check_file, options};

const SOURCE: &str = "#include <linux/kernel.h>
#include <linux/tnum.h>
struct tnum tnum_const(u64 n) { return (struct tnum){ .value = n }; }";

/// Its own function is wrong, and so shows that it was read.
const HEADER: &str = "#include <linux/types.h>
struct tnum { u64 mask, value; };
static inline bool tnum_is_const(struct tnum a) { return true; }";

/// Checks the first of the files, with `-I` for each of `includes`.
fn soundness(files: &[(&str, &str)], includes: &[&str]) -> Vec<Status> {
    let root = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = root.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let options = Options {
        include_folders: includes.iter().map(|name| root.path().join(name)).collect(),
        ..options(&[])
    };
    let rows = check_file(&root.path().join(files[0].0), &options).unwrap();
    let functions = rows.chunk_by(|a, b| a.function == b.function);
    functions.map(|rows| rows[0].status).collect()
}

#[test]
fn a_file_alone_gets_stand_ins() {
    assert_eq!(soundness(&[("tnum.c", SOURCE)], &[]), [Proved]);
}

#[test]
fn a_header_beside_the_file_is_checked_too() {
    let files = [("tnum.c", SOURCE), ("tnum.h", HEADER)];
    assert_eq!(soundness(&files, &[]), [Refuted, Proved]);
}

#[test]
fn a_source_tree_gives_its_tnum_header_and_needs_no_configuration() {
    let unconfigured = "#include <generated/autoconf.h>";
    let files = [
        ("kernel/bpf/tnum.c", SOURCE),
        ("include/linux/tnum.h", HEADER),
        ("include/linux/kconfig.h", unconfigured),
        ("include/linux/kernel.h", unconfigured),
        ("include/linux/types.h", unconfigured),
    ];
    assert_eq!(soundness(&files, &[]), [Refuted, Proved]);
    assert_eq!(soundness(&files, &["include"]), [Refuted, Proved]);
}

#[test]
fn a_users_own_header_outranks_a_stand_in() {
    let kernel = "#include <linux/types.h>\n#define u64 u32";
    let files = [
        ("tnum.c", &*SOURCE.replace("<linux/tnum.h>", "\"a.h\"")),
        ("a.h", "struct tnum { unsigned long value, mask; };"),
        ("own/linux/kernel.h", kernel),
    ];
    assert_eq!(soundness(&files, &[]), [Proved]);
    assert_eq!(soundness(&files, &["own"]), [Refuted]);
}

#[test]
fn the_c_library_works_and_its_assertions_are_checked() {
    let text = |assertion| {
        format!(
            "#include <assert.h>\n#include <inttypes.h>\n#include <limits.h>\n#include <math.h>
            #include <stdio.h>\n#include <stdlib.h>\n#include <string.h>
            typedef struct {{ uint64_t value, mask; }} T;
            T tnum_const(uint64_t n) {{ assert({assertion}); return (T){{ n, UINT64_C(0) }}; }}"
        )
    };
    assert_eq!(
        soundness(&[("a.c", &text("n <= ULLONG_MAX"))], &[]),
        [Proved]
    );
    assert_eq!(
        soundness(&[("a.c", &text("n != 0xabcdef123"))], &[]),
        [Refuted]
    );
}
