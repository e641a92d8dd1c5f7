//! The `ttsr` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(ttsr::command::run(std::env::args_os()))
}
