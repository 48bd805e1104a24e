//! `flexia serve`, started on a free port of loopback and used over HTTP.
#![cfg(all(feature = "server", feature = "ru", feature = "bg"))]

mod client;
mod formats;
mod json;
mod limits;
mod models;
mod origins;
mod protocol;
#[cfg(unix)]
mod stopping;

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};

const FLEXIA: &str = env!("CARGO_BIN_EXE_flexia");

const TEXT: &str = "Кошки спят на печи. Нож сделан из стали!\n\n«Ёж» & \"уж\" = 100% + 2\\3.";

struct Server {
    process: Child,
    address: String,
}

impl Server {
    /// The flags are separated by spaces.
    fn start(flags: &str) -> Self {
        Self::start_with(flags.split_whitespace())
    }

    fn start_with<'a>(flags: impl IntoIterator<Item = &'a str>) -> Self {
        let mut process = Command::new(FLEXIA)
            .args(["serve", "--port", "0"])
            .args(flags)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut line = String::new();
        let mut out = BufReader::new(process.stdout.as_mut().unwrap());
        out.read_line(&mut line).unwrap();
        let address = line.trim().split("http://").nth(1).unwrap_or_default();
        let server = Self {
            process,
            address: address.into(),
        };
        assert!(address.starts_with("127.0.0.1:"), "{}", server.log());
        server
    }

    /// Kills the server, and returns everything that it printed after its address.
    fn log(mut self) -> String {
        self.process.kill().unwrap();
        let (out, err) = (self.process.stdout.take(), self.process.stderr.take());
        std::io::read_to_string(out.unwrap().chain(err.unwrap())).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

/// The output of a command that must succeed.
#[track_caller]
fn flexia<'a>(arguments: impl IntoIterator<Item = &'a str>, input: impl AsRef<[u8]>) -> String {
    let mut command = assert_cmd::Command::new(FLEXIA);
    let done = command.args(arguments).write_stdin(input.as_ref()).assert();
    String::from_utf8(done.success().get_output().stdout.clone()).unwrap()
}

/// The output of `flexia tag` for an input. The flags are separated by spaces.
#[track_caller]
fn tag(flags: &str, input: impl AsRef<[u8]>) -> String {
    let output = flexia(format!("tag {flags}").split(' '), &input);
    let is_blank = input.as_ref().trim_ascii().is_empty();
    assert!(is_blank || !output.is_empty(), "{flags}: no output");
    output
}

/// What `/process` returns for running text: the command's output, marked as a new document.
#[track_caller]
fn document(flags: &str, text: impl AsRef<[u8]>) -> String {
    format!("# newdoc\n{}", tag(flags, text))
}

/// Paragraphs that all differ, and that fill several batches.
fn long_text() -> String {
    let paragraph = |n| format!("Высокопоставленные путешественники прочитали {n} книг. Спят.\n\n");
    (0..2000).map(paragraph).collect()
}
