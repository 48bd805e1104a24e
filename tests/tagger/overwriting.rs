//! No command destroys an input, or a file that is not its own earlier result.

use std::fs::{File, OpenOptions};
use std::process::Command;

use super::{Desk, SAMPLE};

const LEXICON: &str = "кот\tкот\tNOUN\nкота\tкот\tNOUN\n";

/// Every way to write something other than tagged text. `OUT` stands for the file.
const WRITERS: [&str; 6] = [
    "train --epochs 1 -o OUT corpus",
    "dict build -o OUT lexicon",
    "compare --train corpus --test corpus --methods bigram --curve OUT",
    "compare --train corpus --test corpus --methods tbl --tbl-rules OUT",
    "eval corpus corpus --report OUT",
    "explain -l ru --svg OUT кот",
];

fn desk() -> Desk {
    Desk::new(&[
        ("corpus", SAMPLE),
        ("second", SAMPLE),
        ("lexicon", LEXICON),
        ("notes", "Мои заметки.\n"),
    ])
}

#[track_caller]
fn assert_refused(desk: &Desk, arguments: &str, file: &str, reason: &str) {
    let before = desk.read(file);
    let message = desk.refusal(arguments);
    assert!(
        message.contains(reason) && message.contains("--force"),
        "{arguments}: {message}"
    );
    assert!(desk.read(file) == before, "{arguments} changed {file}");
}

#[test]
fn other_files_are_replaced_only_by_force() {
    let desk = desk();
    for writer in WRITERS {
        for file in ["second", "notes"] {
            assert_refused(
                &desk,
                &writer.replace("OUT", file),
                file,
                "not an earlier result",
            );
        }
        desk.write("spare", "Ненужное.\n");
        desk.run(&format!("{} --force", writer.replace("OUT", "spare")), "");
        assert_ne!(desk.read("spare"), "Ненужное.\n".as_bytes());
    }
}

#[test]
fn an_empty_file_and_an_earlier_result_are_replaced() {
    let desk = desk();
    for writer in WRITERS {
        desk.write("result", "");
        desk.run(&writer.replace("OUT", "result"), "");
        desk.run(&writer.replace("OUT", "result"), "");
    }
    let predict = "compare --train corpus --test corpus --methods bigram --predictions .";
    desk.run(predict, "");
    desk.run(predict, "");
    desk.write("bigram.tsv", SAMPLE);
    assert_refused(&desk, predict, "bigram.tsv", "not an earlier result");
    desk.write("bigram.tsv", "word\tcount\tshare\nкот\t5\t0.1\n");
    assert_refused(&desk, predict, "bigram.tsv", "not an earlier result");
}

#[test]
fn inputs_are_found_by_any_path() {
    let desk = desk();
    std::fs::hard_link(desk.path().join("corpus"), desk.path().join("hard")).unwrap();
    let mut names = vec!["corpus", "./corpus", "hard"];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("corpus", desk.path().join("soft")).unwrap();
        names.push("soft");
    }
    for name in names {
        for flags in [
            "corpus",
            "--dev corpus second",
            "--other corpus second",
            "--partial corpus second",
        ] {
            assert_refused(
                &desk,
                &format!("train -o {name} {flags}"),
                "corpus",
                "overwrite an input (corpus)",
            );
        }
    }
    assert_refused(
        &desk,
        "dict build -o lexicon lexicon",
        "lexicon",
        "overwrite an input",
    );
}

#[test]
fn tagged_text_replaces_its_own_text_but_no_other_input() {
    let desk = desk();
    desk.run("train --epochs 1 -o model corpus", "");
    desk.write("rules", "");
    assert_refused(
        &desk,
        "tag -m model -o model",
        "model",
        "overwrite an input",
    );
    assert_refused(
        &desk,
        "tag -l ru -o model",
        "model",
        "not an earlier result",
    );
    assert_refused(
        &desk,
        "tag -l ru --user-dict lexicon -o lexicon",
        "lexicon",
        "overwrite an input",
    );
    assert_refused(
        &desk,
        "tag -l ru --rules rules -o rules",
        "rules",
        "overwrite an input",
    );
    assert_refused(
        &desk,
        "dict build -o model lexicon",
        "model",
        "not an earlier result",
    );
    desk.run("tag -l ru --output-format lemmas notes -o notes", "");
    assert_eq!(desk.read("notes"), "мой заметка .\n".as_bytes());
}

#[test]
fn redirections_are_checked_too() {
    let desk = desk();
    let corpus = desk.path().join("corpus");
    let flexia = |arguments: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_flexia"));
        command.current_dir(desk.path()).args(arguments.split(' '));
        command
    };
    let appended = OpenOptions::new().append(true).open(&corpus).unwrap();
    for output in [
        flexia("tag -l ru corpus")
            .stdout(appended)
            .output()
            .unwrap(),
        flexia("train -o corpus")
            .stdin(File::open(&corpus).unwrap())
            .output()
            .unwrap(),
    ] {
        assert!(String::from_utf8_lossy(&output.stderr).contains("overwrite an input"));
    }
    assert_eq!(desk.read("corpus"), SAMPLE.as_bytes());
}

#[test]
fn two_results_do_not_share_a_file() {
    let arguments =
        "compare --train corpus --test corpus --methods tbl --curve new --tbl-rules ./new";
    assert!(desk().refusal(arguments).contains("two results"));
}
