//! The `flexia` command.

fn main() -> std::process::ExitCode {
    flexia::run_command(std::env::args_os()).into()
}
