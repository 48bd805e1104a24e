//! The list of commands, and dispatching to them.

use std::ffi::OsString;

use anyhow::Context;
use clap::{CommandFactory, Parser, Subcommand};
use flexia_console::{print, warn};
use flexia_core::base::simd::Level;
use flexia_core::base::{Error, ErrorKind};

use super::{
    analyze, audit, compare, dict, eval, explain, inflect, info, lemmatize, normalize, score, tag,
    train,
};
#[cfg(feature = "server")]
use super::{review, serve};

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
    Lemmatize(lemmatize::Args),
    #[cfg(feature = "server")]
    Review(review::Args),
    #[cfg(feature = "server")]
    Serve(serve::Args),
    Train(train::Args),
    Eval(eval::Args),
    Dict(dict::Args),
    Analyze(analyze::Args),
    Inflect(inflect::Args),
    Normalize(normalize::Args),
    Explain(explain::Args),
    Audit(audit::Args),
    Compare(compare::Args),
    Score(score::Args),
    Info(info::Args),
    /// Print a shell completion script
    Completions {
        shell: clap_complete::Shell,
    },
    /// Print the manual page of flexia, or of one command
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
    flexia_core::io::delete_partial_files_on_signals();
    let result = match cli.command {
        Command::Tag(args) => tag::run(args),
        Command::Lemmatize(args) => lemmatize::run(args),
        #[cfg(feature = "server")]
        Command::Review(args) => review::run(args),
        #[cfg(feature = "server")]
        Command::Serve(args) => serve::run(args),
        Command::Train(args) => train::run(args),
        Command::Dict(args) => dict::run(args),
        Command::Eval(args) => eval::run(args),
        Command::Analyze(args) => analyze::run(args),
        Command::Inflect(args) => inflect::run(args),
        Command::Normalize(args) => normalize::run(args),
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
    let command = match name {
        Some(name) => root.find_subcommand(name),
        None => Some(&root),
    };
    let command = command.context("there is no such command")?;
    Ok(clap_mangen::Man::new(command.clone()).render(&mut std::io::stdout())?)
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let closed = std::io::ErrorKind::BrokenPipe;
    if let Some(error) = error.downcast_ref::<Error>() {
        return error.kind() == ErrorKind::Io(closed);
    }
    let io_error = error.downcast_ref::<std::io::Error>();
    io_error.is_some_and(|error| error.kind() == closed)
}
