//! The `flexia` command.

fn main() -> std::process::ExitCode {
    flexia::cli::run(std::env::args_os()).into()
}
