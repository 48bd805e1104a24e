//! `flexia lemmatize`, tested through the command line.
#![cfg(all(feature = "cli", feature = "ru", feature = "bg"))]

mod counting;
mod dialects;
mod json_lines;
mod new_files;
mod sheets;
mod tables;
mod text;
mod workbooks;

use std::path::PathBuf;

use assert_cmd::Command;
use tempfile::TempDir;

const BOM: &str = "\u{feff}";

/// The exit status and the output of a command.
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

    /// Runs a command on the input. Arguments are separated by spaces.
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

    /// The output of a run that must succeed with a warning that contains `expected`.
    #[track_caller]
    fn warns(&self, flags: &str, expected: &str) -> String {
        let outcome = self.flexia(&format!("lemmatize -l ru {flags}"));
        assert!(outcome.is_success, "{}", outcome.messages);
        assert!(outcome.messages.contains(expected), "{}", outcome.messages);
        outcome.output
    }

    /// Checks that a run fails with a message that contains `expected`.
    #[track_caller]
    fn refuses(&self, flags: &str, expected: &str) {
        let outcome = self.flexia(&format!("lemmatize -l ru {flags}"));
        assert!(!outcome.is_success);
        assert!(outcome.messages.contains(expected), "{}", outcome.messages);
    }
}
