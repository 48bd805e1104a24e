//! Training, tagging and the annotator's commands, run as a user would run them.
#![cfg(all(feature = "cli", feature = "ru", feature = "bg"))]

mod batches;
mod cells;
mod dictionaries;
mod faults;
mod formats;
mod keep;
mod kernels;
mod language;
mod lemmas;
mod library;
mod overrides;
mod overwriting;
mod settings;
mod silver;
mod training;
mod treebanks;
mod words;
mod workbench;
mod writing_systems;

use std::path::Path;

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

const SAMPLE: &str = include_str!("../../ud-data/sample-ru.conllu");

/// A temporary folder in which commands run.
struct Desk(TempDir);

impl Desk {
    fn new(files: &[(&str, &str)]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| desk.write(name, text));
        desk
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path().join(name)).unwrap()
    }

    /// The arguments are separated by spaces.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_flexia"));
        command.current_dir(self.path()).args(arguments.split(' '));
        command
    }

    /// The output of a command that must succeed.
    #[track_caller]
    fn run(&self, arguments: &str, input: &str) -> String {
        String::from_utf8(
            self.command(arguments)
                .write_stdin(input)
                .assert()
                .success()
                .get_output()
                .stdout
                .clone(),
        )
        .unwrap()
    }

    /// The message of a command that must fail with an error, and not with a panic.
    #[track_caller]
    fn refusal(&self, arguments: &str) -> String {
        String::from_utf8(
            self.command(arguments)
                .write_stdin("слово")
                .assert()
                .code(1)
                .get_output()
                .stderr
                .clone(),
        )
        .unwrap()
    }

    #[track_caller]
    fn json_lines(&self, arguments: &str, input: &str) -> Vec<Value> {
        self.run(arguments, input)
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }
}

/// The columns of every word.
fn rows(conllu: &str) -> Vec<Vec<&str>> {
    let rows = conllu
        .lines()
        .map(|line| line.split('\t').collect::<Vec<_>>());
    rows.filter(|row| row[0].parse::<u32>().is_ok()).collect()
}

/// Expands a short notation into CoNLL-U. Sentences are separated by `;` and words by spaces. A word
/// is `form/lemma/UPOS/FEATS/MISC`, and its last parts may be left out.
fn conllu(sentences: &str) -> String {
    let row = |(id, word): (u32, &str)| {
        let column = |at| word.split('/').nth(at).unwrap_or("_");
        format!(
            "{id}\t{}\t{}\t{}\t_\t{}\t_\t_\t_\t{}\n",
            column(0),
            column(1),
            column(2),
            column(3),
            column(4)
        )
    };
    sentences
        .split_terminator(';')
        .map(|sentence| {
            (1..)
                .zip(sentence.split_whitespace())
                .map(row)
                .collect::<String>()
                + "\n"
        })
        .collect()
}

/// Calls `edit` with the line number and the columns of each word, and returns the edited CoNLL-U.
fn edited(conllu: &str, mut edit: impl FnMut(u64, &mut [String])) -> String {
    let line = |(number, line): (u64, &str)| {
        let mut row: Vec<String> = line.split('\t').map(Into::into).collect();
        if row[0].parse::<u32>().is_ok() {
            edit(number, &mut row);
        }
        row.join("\t") + "\n"
    };
    (1..).zip(conllu.lines()).map(line).collect()
}

/// Blanks lemmas, tags and syntax. Gold syntax would help the tagger, which follows `goeswith`.
fn blanked(conllu: &str) -> String {
    edited(conllu, |_, row| row[2..9].fill("_".into()))
}
