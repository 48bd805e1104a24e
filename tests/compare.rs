//! `flexia compare` from the command line.

#![cfg(feature = "cli")]

use std::fs;

use assert_cmd::assert::Assert;
use serde_json::{Value, json};

/// Only the previous word shows whether "can" and "fish" are nouns or verbs. Both are more often
/// nouns.
const TRAIN: &str = "the/D can/N rusts/V ./P  we/R fish/V ./P  the/D fish/N swims/V ./P  we/R can/V the/D fish/N ./P  \
                     the/D can/N falls/V ./P  ";
const TEST: &str = "we/R fish/V ./P  the/D can/N sinks/V ./P";

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let columns = |text: &str| text.replace(' ', "\n").replace('/', " ") + "\n";
        let once = "the/D fish/N dives/V ./P";
        let folder = Self(tempfile::tempdir().unwrap());
        folder
            .with("train", &columns(&(TRAIN.repeat(20) + once)))
            .with("test", &columns(TEST))
    }

    fn with(self, name: &str, text: &str) -> Self {
        fs::write(self.0.path().join(name), text).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn compare(&self, arguments: &str) -> Assert {
        let arguments = ["compare"].into_iter().chain(arguments.split(' '));
        assert_cmd::cargo::cargo_bin_cmd!("flexia")
            .current_dir(&self.0)
            .args(arguments)
            .assert()
    }

    fn json(&self, arguments: &str) -> Value {
        serde_json::from_slice(
            &self
                .compare(&format!("{arguments} --json"))
                .success()
                .get_output()
                .stdout,
        )
        .unwrap()
    }

    fn refusal(&self, arguments: &str) -> String {
        String::from_utf8(
            self.compare(arguments)
                .failure()
                .stdout("")
                .get_output()
                .stderr
                .clone(),
        )
        .unwrap()
    }
}

#[test]
fn methods_with_context_settle_what_the_others_cannot() {
    let results = Folder::new().json("--train train --test test");
    assert_eq!(results.as_object().unwrap().len(), 10);
    for (name, result) in results.as_object().unwrap() {
        let blind = ["most-frequent", "context-free"].contains(&name.as_str());
        assert_eq!(
            result["ambiguous"],
            if blind { 50.0 } else { 100.0 },
            "{name}"
        );
        assert_eq!(
            result["accuracy"],
            if blind { 100.0 * (6.0 / 7.0) } else { 100.0 },
            "{name}"
        );
        assert_eq!(
            (&result["unknown"], &result["words"]),
            (&json!(100.0), &json!(7)),
            "{name}"
        );
    }
}

#[test]
fn every_estimate_and_unknown_word_model_copes_with_one_sentence() {
    let folder = Folder::new().with("one", "fish N\nfish N\n");
    for estimate in ["ml", "add-half"] {
        for unknown in ["uniform", "hapax", "product", "suffix"] {
            let results = folder.json(&format!(
                "--train one --test test --estimate {estimate} --unknown {unknown}"
            ));
            assert!(!results.as_object().unwrap().is_empty());
            assert!(
                results
                    .as_object()
                    .unwrap()
                    .values()
                    .all(|result| result["accuracy"] == 100.0 * (1.0 / 7.0))
            );
        }
    }
}

#[test]
fn folds_test_each_word_once_without_training_on_it() {
    let results = Folder::new().json("--train train --folds 3 --methods bigram,most-frequent");
    assert_eq!(
        results.as_object().unwrap().keys().collect::<Vec<_>>(),
        ["most-frequent", "bigram"]
    );
    assert_eq!(results["bigram"]["words"], 404);
    assert_eq!(results["bigram"]["unknown"], 100.0);
}

#[test]
fn rules_predictions_and_curves_are_written() {
    let folder = Folder::new();
    let results =
        folder.json("--train train --test test --methods tbl --tbl-rules rules --predictions out --curve curve.svg");
    assert_eq!(folder.read("rules"), "40\tN\tV\tR at -1\n");
    assert!(
        folder
            .read("out/tbl.tsv")
            .starts_with("we\tR\tR\nfish\tV\tV\n.\tP\tP\n\nthe\t")
    );
    let curve = results["tbl"]["curve"].as_array().unwrap();
    assert!(curve.is_sorted_by_key(|point| point["train_words"].as_u64()));
    assert_eq!(curve[5], json!({"train_words": 404, "accuracy": 100.0}));
    let plot = folder.read("curve.svg");
    assert!(
        plot.contains(">tbl</text>")
            && plot.matches("<circle").count() == 6
            && !plot.contains("NaN"),
        "{plot}"
    );
}

#[test]
fn readings_that_a_class_merges_stay_ambiguous() {
    let folder = Folder::new().with("classes", "# open classes\nN\tOpen\nV\tOpen\n");
    let results = folder
        .json("--train train --test test --methods bigram,hmm --classes classes --predictions out");
    for name in ["bigram", "hmm"] {
        assert_eq!(results[name]["accuracy"], 100.0);
        let after = &results[name]["readings"]["after"];
        assert_eq!(
            (&after["per_word"], &after["recall"]),
            (&json!(9.0 / 7.0), &json!(100.0))
        );
        assert!(
            folder
                .read(&format!("out/{name}.tsv"))
                .contains("fish\tV\tN\tV\n")
        );
    }
    let folder = folder.with("classes", "D\tR\n");
    let readings = &folder
        .json("--train train --test test --methods most-frequent --classes classes")["most-frequent"];
    assert_eq!(
        readings["readings"]["before"]["ambiguous"],
        100.0 * (2.0 / 7.0)
    );
    assert_eq!(readings["readings"]["after"]["ambiguous"], 0.0);
}

#[test]
fn mistakes_get_a_message() {
    let folder = Folder::new()
        .with("classes", "N\tV\nN V\n")
        .with("empty", "");
    assert!(
        folder
            .refusal("--train train --test test --classes classes")
            .contains("classes:2: expected 2 columns")
    );
    assert!(
        folder
            .refusal("--train test --folds 3")
            .contains("2 sentences into 3 folds")
    );
    assert!(
        folder
            .refusal("--train train --folds 1")
            .contains("into 1 folds")
    );
    assert!(
        folder
            .refusal("--train train --test test --tags xpos")
            .contains("train: no word has a tag")
    );
    assert!(
        folder
            .refusal("--train train --test empty")
            .contains("empty")
    );
    assert!(folder.refusal("--train train").contains("--folds"));
    assert!(
        folder
            .refusal("--train train --test test --methods memm --tbl-rules -")
            .contains("needs tbl")
    );
}

fn compare_data(train: &str, test: &str, flags: &[&str]) -> Value {
    let mut command = assert_cmd::cargo::cargo_bin_cmd!("flexia");
    command.current_dir(std::env::var_os("FLEXIA_DATA").expect("FLEXIA_DATA is not set"));
    let run = command
        .args(["compare", "--json", "--train", train, "--test", test])
        .args(flags)
        .assert()
        .success();
    serde_json::from_slice(&run.get_output().stdout).unwrap()
}

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn every_method_reaches_its_floor_on_conll2000() {
    let results = compare_data("conll2000/train.txt.gz", "conll2000/test.txt.gz", &[]);
    let floors = [
        ("most-frequent", 91.3),
        ("context-free", 94.4),
        ("bigram", 96.6),
        ("reverse", 96.6),
        ("vote", 96.6),
        ("ambiguity-class", 95.3),
        ("tbl", 97.6),
        ("memm", 97.5),
        ("hmm", 97.5),
        ("context", 97.9),
    ];
    for (name, floor) in floors {
        assert!(
            results[name]["accuracy"].as_f64().unwrap() >= floor,
            "{name}: {}",
            results[name]
        );
    }
}

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn estonian_classes_are_easier_and_leave_some_ambiguity() {
    let run = |flags: &[&str]| {
        compare_data("et-ewt/train.conllu", "et-ewt/dev.conllu", flags)["bigram"].clone()
    };
    let table = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/docs/examples/estonian-classes.tsv"
    );
    let (full, classes) = (
        run(&["--methods", "bigram"]),
        run(&["--methods", "bigram", "--classes", table]),
    );
    assert!(classes["accuracy"].as_f64() > full["accuracy"].as_f64());
    let [before, after] =
        ["before", "after"].map(|when| classes["readings"][when]["per_word"].as_f64().unwrap());
    assert!(1.0 < after && after < before, "{before} and {after}");
}

#[test]
fn commands_that_train_on_folds_warn_once_of_a_large_tagset() {
    // Each half has more tags than is plausible for a corpus of its size.
    let row = |number| format!("1\tw{number}s\t_\tw{number}\t_\t_\t_\t_\t_\t_\n\n");
    let folder = Folder::new().with("odd", &(0..1020).map(row).collect::<String>());
    for arguments in ["compare --methods hmm --train odd", "audit odd"] {
        let run = assert_cmd::cargo::cargo_bin_cmd!("flexia")
            .current_dir(&folder.0)
            .args(arguments.split(' '))
            .args(["--folds", "2"])
            .assert()
            .success();
        let warnings = String::from_utf8_lossy(&run.get_output().stderr);
        assert!(
            warnings.starts_with("flexia: warning: 510 different tags"),
            "{arguments}: {warnings}"
        );
        assert_eq!(warnings.lines().count(), 1, "{arguments}: {warnings}");
    }
}
