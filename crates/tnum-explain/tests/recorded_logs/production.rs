//! Rejections of production programs that are believed safe, as Linux 6.12 logs them for
//! `bpf-progs/` of SunHao-0/BCF.

use std::collections::BTreeMap;
use std::path::Path;
use std::{env, fs};

use crate::{diagnose_one, files};

#[test]
#[ignore = "needs logs, in `calico` and `others` of the folder that TNUM_BCF_LOGS names"]
fn production_programs_are_never_blamed() {
    let folder = env::var("TNUM_BCF_LOGS").expect("TNUM_BCF_LOGS is set");
    for name in ["calico", "others"] {
        let mut tally = BTreeMap::new();
        for path in files(&Path::new(&folder).join(name), "log") {
            let diagnosis = diagnose_one(&fs::read_to_string(&path).unwrap());
            let verdict = diagnosis.explanation.verdict.name();
            assert!(
                !["out-of-bounds", "accepted"].contains(&verdict),
                "{path:?}"
            );
            assert!(verdict == "safe-on-path" || name != "calico", "{path:?}");
            assert!(
                verdict == "unknown" || diagnosis.advice.is_some(),
                "{path:?}"
            );
            *tally.entry(verdict).or_insert(0) += 1;
        }
        println!("{name}: {tally:?}");
        assert!(tally.contains_key("safe-on-path"));
    }
}
