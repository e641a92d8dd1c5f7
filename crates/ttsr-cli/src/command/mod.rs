//! The command line. It lives in the library so that the Python package can install it too.

mod assign;
mod choice;
mod classify;
mod compare;
mod cut;
mod detect;
mod evaluate;
mod explain;
mod fault;
mod generate;
mod input;
mod manual;
mod predict;
mod report;
mod reproduce;
mod terminal;

use std::ffi::OsString;
use std::io::ErrorKind;
use std::sync::LazyLock;

use clap::{CommandFactory, Parser, Subcommand};

use crate::Error;
pub use fault::guarded;
use terminal::{Terminal, say};

static VERSION: LazyLock<String> = LazyLock::new(|| {
    format!("{} (dense solver: {})", env!("CARGO_PKG_VERSION"), ttsr_spectral::DENSE_BACK_END)
});

/// Finds who sends to whom in a directed network.
///
/// Each node gets a sender role and a receiver role, and each edge the pair as its type.
/// Start with: ttsr detect edges.csv -o result
#[derive(Parser)]
#[command(name = "ttsr", bin_name = "ttsr", version = VERSION.as_str(), max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Threads to use; the result does not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "General")]
    threads: Option<u16>,
    /// Show no progress
    #[arg(short, long, global = true, help_heading = "General")]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Find the roles of a network
    Detect(Box<detect::Detect>),
    /// Show how a file is read, and its counts
    Inspect(input::Inspect),
    /// Merge the roles of a saved result into fewer, without fitting again
    Cut(cut::Cut),
    /// Draw the report of a saved result again
    Report(report::Report),
    /// Give roles to new nodes, from their edges and a saved result
    Assign(assign::Assign),
    /// Score pairs, and list missing or surprising edges, from a saved result
    Predict(predict::Predict),
    /// Say why a node has its roles, or what sets two roles apart
    Explain(explain::Explain),
    /// Give every node a class, from those that are known
    Classify(classify::Classify),
    /// Say how two saved results agree, and what changed
    Compare(compare::Compare),
    /// Draw a planted graph, with its truth
    Generate(generate::Generate),
    /// Measure a result against labels, planted truth or hidden edges
    Evaluate(evaluate::Evaluate),
    /// Make the paper's tables, beside its own figures
    Reproduce(reproduce::Reproduce),
    /// Print a shell's completion script
    Completions(manual::Completions),
    /// Print the manual page
    Man(manual::Man),
}

/// Runs the command with these arguments, the program's name first, and returns its exit code.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(error) => {
            _ = error.print();
            return error.exit_code() as u8;
        }
    };
    let outcome = guarded(|| execute(cli)).unwrap_or_else(|fault| Err(anyhow::anyhow!(fault)));
    let Err(error) = outcome else { return 0 };
    if error
        .downcast_ref::<std::io::Error>()
        .is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
    {
        return 0;
    }
    say(format_args!("error: {error:#}"));
    match error.downcast_ref() {
        Some(Error::Options(_)) => 2,
        Some(Error::Cancelled(_)) => terminal::INTERRUPTED,
        _ => 1,
    }
}

fn execute(cli: Cli) -> anyhow::Result<()> {
    let terminal = Terminal::new(cli.quiet);
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(cli.threads.map_or(0, usize::from)).build()?;
    pool.install(|| match cli.command {
        Command::Detect(command) => command.run(&terminal),
        Command::Inspect(command) => command.run(&terminal),
        Command::Completions(command) => command.run(Cli::command(), &terminal),
        Command::Man(command) => command.run(Cli::command(), &terminal),
        Command::Cut(command) => command.run(&terminal),
        Command::Report(command) => command.run(&terminal),
        Command::Assign(command) => command.run(&terminal),
        Command::Predict(command) => command.run(&terminal),
        Command::Explain(command) => command.run(&terminal),
        Command::Classify(command) => command.run(&terminal),
        Command::Compare(command) => command.run(&terminal),
        Command::Generate(command) => command.run(&terminal),
        Command::Evaluate(command) => command.run(&terminal),
        Command::Reproduce(command) => command.run(&terminal),
    })
}
