//! The command line. It lives in the library so that the Python package can install it too.

mod analyze;
mod annotation_errors;
mod audit;
mod baselines;
mod compare;
mod dict;
mod eval;
mod explain;
mod inflect;
mod info;
mod model;
mod overwrite;
mod score;
mod stream_args;
mod tag;
mod train;

use std::ffi::OsString;

use anyhow::Context;
use clap::{CommandFactory, Parser, Subcommand};

pub use self::overwrite::check_model_output;
use crate::base::ErrorKind;
use crate::base::simd::Level;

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
    Eval(eval::Args),
    Dict(dict::Args),
    Analyze(analyze::Args),
    Inflect(inflect::Args),
    Explain(explain::Args),
    Audit(audit::Args),
    Compare(compare::Args),
    Score(score::Args),
    Info(info::Args),
    /// Print a script that completes commands and flags in a shell
    Completions {
        shell: clap_complete::Shell,
    },
    /// Print the manual page, of all commands or of one
    Man {
        command: Option<String>,
    },
}

/// Runs the command line and returns its exit status. Not part of the library's stable interface.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(error) => return error.print().map_or(1, |()| error.exit_code() as u8),
    };
    if let Some(wanted) = Level::unavailable_request() {
        warn(format_args!(
            "warning: FLEXIA_SIMD={wanted} is not available here, so {} is used",
            Level::best().name()
        ));
    }
    let result = match cli.command {
        Command::Tag(args) => tag::run(args),
        Command::Train(args) => train::run(args),
        Command::Dict(args) => dict::run(args),
        Command::Eval(args) => eval::run(args),
        Command::Analyze(args) => analyze::run(args),
        Command::Inflect(args) => inflect::run(args),
        Command::Explain(args) => explain::run(args),
        Command::Audit(args) => audit::run(args),
        Command::Info(args) => info::run(args),
        Command::Completions { shell } => completions(shell),
        Command::Man { command } => manual(command.as_deref()),
        Command::Compare(args) => compare::run(args),
        Command::Score(args) => score::run(args),
    };
    match result {
        Err(error) if !is_closed_pipe(&error) => {
            warn(format_args!("{error:#}"));
            1
        }
        _ => 0,
    }
}

fn completions(shell: clap_complete::Shell) -> anyhow::Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "flexia", &mut script);
    Ok(print(&String::from_utf8(script)?)?)
}

fn manual(name: Option<&str>) -> anyhow::Result<()> {
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    let command = name
        .map_or(Some(&root), |name| root.find_subcommand(name))
        .context("there is no such command")?;
    Ok(clap_mangen::Man::new(command.clone()).render(&mut std::io::stdout())?)
}

/// Text that cannot steer a terminal, break a table or spoil XML.
fn printable(text: &str) -> String {
    text.replace(
        |character: char| character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}'),
        "\u{fffd}",
    )
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let closed = std::io::ErrorKind::BrokenPipe;
    error
        .downcast_ref::<crate::base::Error>()
        .is_some_and(|error| error.kind() == ErrorKind::Io(closed))
        || error
            .downcast_ref::<std::io::Error>()
            .is_some_and(|error| error.kind() == closed)
}

/// Writes to standard error. Unlike `eprintln!`, it does not panic when that is closed.
fn warn(message: std::fmt::Arguments) {
    std::io::Write::write_fmt(&mut std::io::stderr(), format_args!("flexia: {message}\n")).ok();
}

/// Writes to standard output. Unlike `print!`, it does not panic when the pipe is closed.
fn print(text: &str) -> std::io::Result<()> {
    std::io::Write::write_all(&mut std::io::stdout().lock(), text.as_bytes())
}
