//! The command line. It lives in the library so that the Python package can install it too.

mod compare;
mod dict;
mod eval;
mod model;
mod score;
mod tag;
mod train;
mod trial;

use std::ffi::OsString;

use clap::{Parser, Subcommand};

use crate::ErrorKind;

/// Morphological analyzer, tagger and lemmatizer for Universal Dependencies
#[derive(Parser)]
#[command(name = "flexia", bin_name = "flexia", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Tag(tag::Args),
    Train(train::Args),
    #[command(hide = true)]
    Trial(trial::Args),
    Eval(eval::Args),
    Dict(dict::Args),
    Compare(compare::Args),
    Score(score::Args),
}

/// Runs the command line and returns its exit status. Not part of the library's stable interface.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(error) => return error.print().map_or(1, |()| error.exit_code() as u8),
    };
    let result = match cli.command {
        Command::Tag(args) => tag::run(args),
        Command::Train(args) => train::run(args),
        Command::Trial(args) => trial::run(args),
        Command::Dict(args) => dict::run(args),
        Command::Eval(args) => eval::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Score(args) => score::run(args),
    };
    match result {
        Err(error) if !is_closed_pipe(&error) => {
            eprintln!("flexia: {error:#}");
            1
        }
        _ => 0,
    }
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let closed = std::io::ErrorKind::BrokenPipe;
    error.downcast_ref::<crate::Error>().is_some_and(|error| error.kind() == ErrorKind::Io(closed))
        || error.downcast_ref::<std::io::Error>().is_some_and(|error| error.kind() == closed)
}

/// Writes to standard output. Unlike `print!`, it does not panic when the pipe is closed.
fn print(text: &str) -> std::io::Result<()> {
    std::io::Write::write_all(&mut std::io::stdout().lock(), text.as_bytes())
}
