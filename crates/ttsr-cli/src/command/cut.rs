use std::path::PathBuf;

use clap::Args;
use ttsr_graph::Observer;
use ttsr_io::Folder;

use super::choice::one_of;
use super::terminal::Terminal;
use crate::result::save::SUMMARY;
use crate::{Detection, Error, Export, RoleCount, SaveOptions};

#[derive(Args)]
pub struct Cut {
    /// A folder that `ttsr detect -o` wrote
    result: PathBuf,
    /// Number of roles to keep: K for both sides, or KOUTxKIN
    #[arg(short, long, value_parser = counts)]
    k: [usize; 2],
    /// Write the tables, the summary and the report to this folder
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    /// Also write these forms of the result
    #[arg(long, value_name = "LIST", value_delimiter = ',', requires = "output", value_parser = one_of::<Export>(Export::WORDS))]
    export: Vec<Export>,
}

fn counts(text: &str) -> Result<[usize; 2], String> {
    let counts = text.parse().ok().and_then(RoleCount::given);
    counts.ok_or_else(|| "K must be a number from 1 such as 8, or two such as 8x5".to_owned())
}

impl Cut {
    pub fn run(self, terminal: &Terminal) -> anyhow::Result<()> {
        let real = |path: &PathBuf| path.canonicalize().ok();
        if self
            .output
            .as_ref()
            .and_then(real)
            .is_some_and(|output| Some(output) == real(&self.result))
        {
            let refusal =
                "the cut would replace the finer roles that it comes from; give -o another folder";
            return Err(Error::Options(refusal.to_owned()).into());
        }
        if let Some(folder) = &self.output {
            Folder::check(folder, SUMMARY, &[])?;
        }
        terminal.stage("Reading the result", 0);
        let detection = Detection::load(&self.result)?;
        let no_formula_guard = detection.summary().guarded_names.is_none();
        terminal.stage("Merging roles", 0);
        let cut = detection.cut(self.k, terminal)?;
        let saving = SaveOptions { exports: self.export, no_formula_guard };
        super::detect::deliver(&cut, self.output.as_deref(), &saving, self.json, terminal)
    }
}
