//! `flexia lemmatize`, as a user meets it.
#![cfg(all(feature = "cli", feature = "ru", feature = "bg"))]

mod json_lines;
mod tables;
mod text;
mod workbooks;

use std::path::PathBuf;

use assert_cmd::Command;
use tempfile::TempDir;

const BOM: &str = "\u{feff}";

/// How a command ended.
struct Outcome {
    is_success: bool,
    output: String,
    messages: String,
}

/// A scratch folder with one input file.
struct Scratch {
    folder: TempDir,
    input: &'static str,
}

impl Scratch {
    fn new(input: &'static str, content: impl AsRef<[u8]>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(input), content).unwrap();
        Self { folder, input }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs a command on the input. Arguments are apart by spaces.
    #[track_caller]
    fn flexia(&self, arguments: &str) -> Outcome {
        let mut command = Command::new(env!("CARGO_BIN_EXE_flexia"));
        command.current_dir(self.folder.path());
        command.args(arguments.split_whitespace()).arg(self.input);
        let ended = command.output().unwrap();
        let messages = String::from_utf8(ended.stderr).unwrap();
        assert!(matches!(ended.status.code(), Some(0 | 1)), "{messages}");
        Outcome {
            is_success: ended.status.success(),
            output: String::from_utf8(ended.stdout).unwrap(),
            messages,
        }
    }

    /// The output of a run with the Russian model, which must succeed without a warning.
    #[track_caller]
    fn lemmatize(&self, flags: &str) -> String {
        let outcome = self.flexia(&format!("lemmatize -l ru {flags}"));
        assert_eq!((outcome.is_success, &*outcome.messages), (true, ""));
        outcome.output
    }

    /// Checks that a run fails with a message that has `expected` in it.
    #[track_caller]
    fn refuses(&self, flags: &str, expected: &str) {
        let outcome = self.flexia(&format!("lemmatize -l ru {flags}"));
        assert!(!outcome.is_success);
        assert!(outcome.messages.contains(expected), "{}", outcome.messages);
    }
}
