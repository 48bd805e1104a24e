//! Writing to standard output and standard error.

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Once;

use indicatif::ProgressBar;

/// Replaces the characters that could control a terminal, break a table or make XML invalid.
pub fn printable(text: &str) -> String {
    let is_unsafe = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(is_unsafe, "\u{fffd}")
}

/// Writes to standard output. Unlike `print!`, it does not panic when the pipe is closed.
pub fn print(text: &str) -> std::io::Result<()> {
    std::io::stdout().lock().write_all(text.as_bytes())
}

/// Writes to standard error. Unlike `eprintln!`, it does not panic when that is closed.
pub fn warn(message: std::fmt::Arguments) {
    writeln!(std::io::stderr(), "flexia: {message}").ok();
}

/// Prints a warning, if there is one.
pub fn show_warning(warning: Option<String>) {
    if let Some(warning) = warning {
        warn(format_args!("warning: {}", printable(&warning)));
    }
}

/// A handler for a trainer's warnings that shows only the first, above the progress bar. A command
/// that trains on many parts of one corpus would otherwise repeat it for each part.
pub fn first_warning(bar: ProgressBar) -> impl Fn(&str) + Send + Sync {
    let once = Once::new();
    move |message| {
        let show = || warn(format_args!("warning: {}", printable(message)));
        once.call_once(|| bar.suspend(show));
    }
}

/// Whether a person is typing the input.
pub fn is_typed(files: &[PathBuf]) -> bool {
    files == [Path::new("-")] && std::io::stdin().is_terminal()
}
