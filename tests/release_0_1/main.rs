//! Programs written against release 0.1.0. No later change edits this folder: see its README.
#![cfg(all(feature = "cli", feature = "ru", feature = "bg"))]
#![allow(deprecated, reason = "a deprecated item must still work")]

mod commands;
mod files;
mod json;
mod library;

use std::path::{Path, PathBuf};

use assert_cmd::Command;
use tempfile::TempDir;

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/fixtures/v1")
        .join(name)
}

/// A scratch copy of the fixtures, in which commands run.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for file in std::fs::read_dir(fixture("")).unwrap().map(Result::unwrap) {
            std::fs::copy(file.path(), folder.0.path().join(file.file_name())).unwrap();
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

    /// The standard output of a command that must end with this status. Arguments are apart by spaces.
    #[track_caller]
    fn exits(&self, status: i32, arguments: &str, input: impl AsRef<[u8]>) -> String {
        let mut command = Command::new(env!("CARGO_BIN_EXE_flexia"));
        command
            .current_dir(self.0.path())
            .args(arguments.split_whitespace())
            .write_stdin(input.as_ref());
        String::from_utf8(command.assert().code(status).get_output().stdout.clone()).unwrap()
    }

    #[track_caller]
    fn run(&self, arguments: &str) -> String {
        self.exits(0, arguments, "")
    }

    /// Runs a command whose output must hold `expected`.
    #[track_caller]
    fn prints(&self, arguments: &str, input: impl AsRef<[u8]>, expected: &str) {
        let output = self.exits(0, arguments, input);
        assert!(
            output.contains(expected),
            "flexia {arguments} printed no {expected:?}:\n{output}"
        );
    }
}
