//! The `ttsr` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(ttsr::cli::run(std::env::args_os()))
}
