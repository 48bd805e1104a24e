//! `flexia tag` on input in all its formats and encodings.
#![cfg(all(feature = "cli", feature = "ru", feature = "bg"))]

mod conllu;
mod encodings;
mod folders;
mod foreign;
mod goeswith;
mod limits;
mod output;
mod plus;
mod pretokenized;
mod protected_tables;
mod replacing;
mod streams;
mod text;
mod tsv;
mod vertical;

use std::path::PathBuf;

use assert_cmd::Command;

const FLEXIA: &str = env!("CARGO_BIN_EXE_flexia");

struct Run {
    succeeded: bool,
    out: String,
    err: String,
}

/// Runs `flexia tag` with arguments separated by spaces.
fn run(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    let output = Command::new(FLEXIA)
        .arg("tag")
        .args(arguments.split(' '))
        .write_stdin(input.as_ref())
        .output()
        .unwrap();
    let [out, err] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(matches!(output.status.code(), Some(0..=2)), "{err}");
    Run {
        succeeded: output.status.success(),
        out,
        err,
    }
}

/// The output of a run that must succeed without a warning.
#[track_caller]
fn tag(arguments: &str, input: impl AsRef<[u8]>) -> String {
    let run = run(arguments, &input);
    assert!(run.succeeded && run.err.is_empty(), "{}", run.err);
    // Many tests compare two runs, which would also agree if both printed nothing.
    let has_letters = String::from_utf8_lossy(input.as_ref()).contains(char::is_alphabetic);
    assert!(
        !has_letters || !run.out.is_empty(),
        "{arguments}: no output"
    );
    run.out
}

/// The message of a run that must fail.
#[track_caller]
fn refusal(arguments: &str, input: impl AsRef<[u8]>) -> String {
    let run = run(arguments, input);
    assert!(!run.succeeded, "{}", run.out);
    run.err
}

/// The output of any command that must succeed in a folder.
#[track_caller]
fn flexia(folder: &tempfile::TempDir, arguments: &str, input: &str) -> String {
    let mut command = Command::new(FLEXIA);
    let done = command
        .current_dir(folder)
        .args(arguments.split(' '))
        .write_stdin(input)
        .assert()
        .success();
    String::from_utf8_lossy(&done.get_output().stdout).into_owned()
}

/// Runs any command in a folder, and returns its messages, as an error if it failed.
fn messages(folder: &tempfile::TempDir, arguments: &str) -> Result<String, String> {
    let mut command = Command::new(FLEXIA);
    command.current_dir(folder).args(arguments.split(' '));
    let output = command.write_stdin("").output().unwrap();
    let messages = String::from_utf8_lossy(&output.stderr).into_owned();
    match output.status.code() {
        Some(0) => Ok(messages),
        Some(1) => Err(messages),
        _ => panic!("{arguments}: {messages}"),
    }
}

/// Rows in which spaces stand for tabs. Comments stay as they are.
fn tabbed(rows: &str) -> String {
    rows.lines().map(|row| if row.starts_with('#') { row.into() } else { row.replace(' ', "\t") } + "\n").collect()
}

/// A sentence of CoNLL-U with no annotation.
fn blank(words: &str) -> String {
    (1..)
        .zip(words.split(' '))
        .map(|(id, form)| format!("{id}\t{form}\t_\t_\t_\t_\t_\t_\t_\t_\n"))
        .collect::<String>()
        + "\n"
}

/// One column of all rows.
fn column(conllu: &str, index: usize) -> Vec<&str> {
    conllu
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.split('\t').nth(index))
        .collect()
}

fn json_lines(text: &str) -> Vec<serde_json::Value> {
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn data(path: &str) -> PathBuf {
    PathBuf::from(
        std::env::var_os("FLEXIA_DATA").expect("FLEXIA_DATA must name the folder of treebanks"),
    )
    .join(path)
}
