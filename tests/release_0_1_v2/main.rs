//! Programs written against the second release, commit 7c696c2. No later change edits this folder:
//! see its README.
#![cfg(all(feature = "cli", feature = "ru", feature = "bg"))]
#![allow(deprecated, reason = "a deprecated item must still work")]

mod commands;
mod lemmatize;
mod library;
#[cfg(feature = "server")]
mod process;
#[cfg(all(unix, feature = "server"))]
mod review;
#[cfg(feature = "server")]
mod serve;
mod signatures;
#[cfg(feature = "tantivy")]
mod tantivy;

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

const TEXT: &str = "Мы купили газету.\n";
const ROW: &str = "3\tгазету\tгазета\tNOUN\t";

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/fixtures")
        .join(name)
}

fn cp1251(text: &str) -> Vec<u8> {
    let byte = |letter| match letter {
        'А'..='я' => (letter as u32 - 'А' as u32) as u8 + 0xc0,
        _ => u8::try_from(letter).unwrap(),
    };
    text.chars().map(byte).collect()
}

/// The columns of each word in CoNLL-U.
fn rows(conllu: &str) -> Vec<Vec<&str>> {
    let rows = conllu
        .lines()
        .map(|line| line.split('\t').collect::<Vec<_>>());
    rows.filter(|row| row[0].parse::<u32>().is_ok()).collect()
}

/// A temporary folder with copies of the fixtures, in which commands run.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for name in [
            "v1/gold.conllu",
            "v1/ru.conllu",
            "v1/rules.toml",
            "v1/user.tsv",
            "v2/clitics.model",
            "v2/lemmas.xlsx",
            "v2/lexicon.tsv",
            "v2/mapping.toml",
            "v2/plain.txt",
            "v2/review/.batch.conllu.review.journal",
            "v2/review/batch.conllu",
            "v2/silver.conllu",
            "v2/text.model",
            "v2/tiny.dict",
        ] {
            let copy = folder.path(name.rsplit('/').next().unwrap());
            std::fs::copy(fixture(name), copy).unwrap();
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    #[track_caller]
    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    /// The arguments are separated by spaces.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_flexia"));
        command
            .current_dir(self.0.path())
            .args(arguments.split_whitespace());
        command
    }

    /// The standard output of a command that must exit with this status.
    #[track_caller]
    fn exits(&self, status: i32, arguments: &str, input: impl AsRef<[u8]>) -> String {
        let mut command = assert_cmd::Command::from_std(self.command(arguments));
        let finished = command.write_stdin(input.as_ref()).assert().code(status);
        String::from_utf8(finished.get_output().stdout.clone()).unwrap()
    }

    #[track_caller]
    fn run(&self, arguments: &str, input: impl AsRef<[u8]>) -> String {
        self.exits(0, arguments, input)
    }

    /// Runs a command whose output must contain `expected`.
    #[track_caller]
    fn prints(&self, arguments: &str, input: impl AsRef<[u8]>, expected: &str) {
        let output = self.run(arguments, input);
        assert!(
            output.contains(expected),
            "flexia {arguments} printed no {expected:?}:\n{output}"
        );
    }
}
