use serde_json::{Value, json};

use crate::tnum;

fn objects(args: &[&str]) -> Vec<Value> {
    tnum(args)
        .success()
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn compare_prints_the_contracts_fields() {
    let [row] = &objects(&["compare", "kern_mul", "our_mul", "--width", "5", "--json"])[..] else {
        panic!("one object");
    };
    let fields = [
        "pairs",
        "equal",
        "first_better",
        "second_better",
        "incomparable",
    ];
    assert_eq!(
        fields.map(|field| row[field].as_u64().unwrap()),
        [59_049, 59_033, 4, 12, 0]
    );
    assert_eq!(row["histogram"], json!({"-1": 12, "0": 59_033, "1": 4}));
    assert_eq!(row["examples"]["incomparable"], Value::Null);

    let example = &row["examples"]["second_better"];
    let [p, q] = [0, 1].map(|index| example["operands"][index].as_str().unwrap());
    let again = tnum(&[
        "eval",
        "-w5",
        "--format=bits",
        &format!("our_mul({p}, {q})"),
    ])
    .success();
    assert_eq!(again.trim_end(), example["second"]);
}

#[test]
fn compare_refuses_what_would_take_hours_or_mean_nothing() {
    for width in ["14", "20", "64"] {
        tnum(&["compare", "mul", "our_mul", "--width", width]).refusal(&["--sample"]);
    }
    tnum(&["compare", "add", "mul", "--width", "4"]).refusal(&["different functions"]);
    tnum(&["compare", "ourmul", "mul", "--width", "4"]).refusal(&["did you mean `our_mul`?"]);
    tnum(&["compare", "mul", "exact", "--width", "4", "--sample", "0"]).refusal(&["--sample"]);
    let sampled = objects(&[
        "compare", "mul", "our_mul", "--width", "64", "--sample", "7", "--json",
    ]);
    assert_eq!(
        (&sampled[0]["pairs"], &sampled[0]["sampled"]),
        (&json!(7), &json!(true))
    );
}

#[test]
fn bench_reports_every_multiplication_by_both_methods() {
    let rows = objects(&["bench", "--pairs", "50", "--json"]);
    let count = |field: &str, value: &str| rows.iter().filter(|row| row[field] == value).count();
    assert_eq!(
        (count("method", "repeated"), count("method", "fresh")),
        (7, 42)
    );
    assert_eq!((count("op", "mul"), count("workload", "sparse")), (7, 7));
    assert_eq!(
        (count("workload", "patterned"), count("workload", "file")),
        (7, 0)
    );
    assert!(
        rows.iter()
            .all(|row| row["time"].as_f64().is_some_and(|time| time >= 0.0))
    );
    assert!(
        tnum(&["bench", "--pairs", "1"])
            .success()
            .contains("our_mul / mul")
    );
    tnum(&["bench", "--pairs", "0"]).refusal(&["--pairs"]);
}

#[test]
fn bench_takes_operands_from_files_and_names_a_bad_one() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        path.to_str().unwrap().to_owned()
    };
    let (header, top) = ("bw\targ_0\targ_1\tideal\tcount", "?".repeat(64));
    let wide = write("wide", &format!("{header}\n64\t{top}\t{top}\t{top}\t3\n"));
    let narrow = write("narrow", &format!("{header}\n1\t?\t1\t?\t3\n"));
    let rows = objects(&["bench", "--pairs=9", "--json", "--operands", &narrow, &wide]);
    assert_eq!(
        rows.iter().filter(|row| row["workload"] == "file").count(),
        7
    );

    let refusal = |path: &str, words: &[&str]| tnum(&["bench", "--operands", path]).refusal(words);
    refusal(&narrow, &["no row of 64 bits"]);
    refusal(&write("cut", &format!("{header}\n64\t{top}\n")), &["cut:2"]);
    let unary = format!("bw\targ_0\tideal\tcount\n64\t{top}\t{top}\t3\n");
    refusal(&write("unary", &unary), &["unary", "two operands"]);
    refusal("missing.tsv", &["missing.tsv"]);
}

#[test]
fn reproduce_writes_a_whole_page_and_overwrites_nothing() {
    let parent = tempfile::tempdir().unwrap();
    let folder = parent.path().join("new folder");
    let args = ["reproduce", "--quick", "--out", folder.to_str().unwrap()];
    assert!(tnum(&args).success().trim_end().ends_with("index.html"));
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();

    let page = read("index.html");
    assert_eq!(page.matches("<svg").count(), 5);
    let (_, body) = page.split_once("<body>").unwrap();
    let is_placeholder = |rest: &str| rest.starts_with(char::is_alphabetic);
    assert!(!body.split('{').skip(1).any(is_placeholder));
    assert!(!body.contains("src=") && !body.contains("href="));
    assert!(read("precision-by-width.csv").contains("\n6,531441,99.93,363,83,280,0,180,180"));
    let proofs = read("proofs.csv");
    assert!(proofs.contains("\nadd,4,direct,proved,"));
    assert!(proofs.lines().skip(1).all(|row| row.contains(",proved,")));

    tnum(&args).refusal(&["index.html exists"]);
    assert_eq!(read("index.html"), page);
    let file = folder.join("index.html");
    tnum(&["reproduce", "--out", file.to_str().unwrap()]).refusal(&["needs a folder"]);
}
