//! Shell completions and the manual page, made from the flags themselves.

use clap::{Args, Command};
use clap_complete::Shell;

use super::terminal::Terminal;

#[derive(Args)]
pub struct Completions {
    /// The shell to complete for
    shell: Shell,
}

impl Completions {
    pub fn run(self, mut command: Command, terminal: &Terminal) -> anyhow::Result<()> {
        // The generator panics on a closed pipe, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "ttsr", &mut script);
        terminal.print(|out| out.write_all(&script))
    }
}

#[derive(Args)]
pub struct Man {}

impl Man {
    /// One page, with a section for each command.
    pub fn run(self, command: Command, terminal: &Terminal) -> anyhow::Result<()> {
        let mut command = command.disable_help_subcommand(true);
        command.build();
        terminal.print(|out| {
            let page = clap_mangen::Man::new(command.clone());
            page.render_title(out)?;
            page.render_name_section(out)?;
            page.render_synopsis_section(out)?;
            page.render_description_section(out)?;
            for subcommand in command.get_subcommands() {
                let (page, mut body) = (clap_mangen::Man::new(subcommand.clone()), Vec::new());
                page.render_synopsis_section(&mut body)?;
                page.render_description_section(&mut body)?;
                page.render_options_section(&mut body)?;
                writeln!(out, ".SH \"TTSR {}\"", subcommand.get_name().to_uppercase())?;
                write!(out, "{}", String::from_utf8_lossy(&body).replace("\n.SH ", "\n.SS "))?;
            }
            writeln!(out, ".SH \"EXIT STATUS\"\n0 on success, 2 on wrong usage, 130 after Ctrl-C, and 1 on any other error.")
        })
    }
}
