//! Writes a result folder.

use std::io::{self, Write};
use std::path::Path;

use rayon::prelude::*;
use serde::Serialize;
use ttsr_graph::{Network, Observer};
use ttsr_io::{Folder, Table, choices, is_guarded, write_csv, write_gexf, write_graphml};

use super::annotations::{ANNOTATIONS, AnnotationRows};
use crate::{Detection, Error, Summary};

pub(crate) const REPORT: &str = "report.html";
pub(crate) const SUMMARY: &str = "summary.json";

choices! {
    /// A further form of the result.
    Export {
        /// `graph.gexf`, for Gephi.
        Gexf = "gexf",
        /// `graph.graphml`.
        GraphMl = "graphml",
        /// The three tables as Parquet. Needs the `formats` feature.
        Parquet = "parquet",
    }
}

/// What [`Detection::save`] writes beyond the CSV tables, the summary and the report.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SaveOptions {
    /// Further forms of the result.
    pub exports: Vec<Export>,
    /// Write names to CSV as they are, even those that a spreadsheet would run as formulas.
    pub no_formula_guard: bool,
}

impl SaveOptions {
    pub(crate) fn files(&self, report: bool, annotations: bool) -> Vec<&'static str> {
        let mut files = vec!["nodes.csv", "edges.csv", "pathways.csv"];
        files
            .extend(report.then_some(REPORT).into_iter().chain(annotations.then_some(ANNOTATIONS)));
        let exports: [(Export, &[&str]); 3] = [
            (Export::Gexf, &["graph.gexf"]),
            (Export::GraphMl, &["graph.graphml"]),
            (Export::Parquet, &["nodes.parquet", "edges.parquet", "pathways.parquet"]),
        ];
        files.extend(
            exports
                .into_iter()
                .filter(|export| self.exports.contains(&export.0))
                .flat_map(|export| export.1),
        );
        files
    }

    pub(crate) fn guarded_names(&self, network: &Network) -> Option<usize> {
        (!self.no_formula_guard).then(|| network.names().filter(|name| is_guarded(name)).count())
    }

    /// Writes the file with this name, from the tables of nodes, edges and pathways.
    pub(crate) fn write_table(
        &self,
        file: &str,
        [nodes, edges, pathways]: [&dyn Table; 3],
        out: &mut (dyn Write + Send),
    ) -> io::Result<()> {
        let (stem, extension) = file.split_once('.').unwrap_or_default();
        let table = match stem {
            "nodes" => nodes,
            "edges" => edges,
            _ => pathways,
        };
        match extension {
            "csv" => write_csv(table, !self.no_formula_guard, out),
            "gexf" => write_gexf(nodes, edges, out),
            "graphml" => write_graphml(nodes, edges, out),
            #[cfg(feature = "formats")]
            "parquet" => ttsr_io::write_parquet(table, out),
            _ => Err(io::Error::other(
                "this build writes no Parquet; build with the `formats` feature",
            )),
        }
    }
}

/// Replaces the folder's earlier result with these files and their manifest, whole or not at all.
pub(crate) fn write_folder(
    path: &Path,
    (manifest_name, manifest): (&str, &impl Serialize),
    files: &[&str],
    observer: &dyn Observer,
    content: impl Fn(&str, &mut (dyn Write + Send)) -> io::Result<()> + Sync,
) -> Result<(), Error> {
    let folder = Folder::open(path, manifest_name, files)?;
    observer.stage("Writing", files.len());
    let write = |file: &&str| {
        folder.write(file, observer, |out| content(file, out)).inspect(|()| observer.step())
    };
    let written = files
        .par_iter()
        .with_max_len(1)
        .try_for_each(write)
        .and_then(|()| folder.write(manifest_name, observer, |out| write_json(manifest, out)));
    observer.proceed()?;
    written?;
    Ok(folder.commit()?)
}

pub(crate) fn write_json(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}

impl Detection {
    /// Writes a result folder, and returns the summary as it was saved.
    ///
    /// An earlier result there is replaced whole or left intact. Other files are never touched.
    ///
    /// # Errors
    /// If someone else's file is in the way, writing fails, or the observer cancels.
    pub fn save(
        &self,
        folder: impl AsRef<Path>,
        options: &SaveOptions,
        observer: &dyn Observer,
    ) -> Result<Summary, Error> {
        let files = options.files(true, !self.annotations.is_empty());
        let summary = Summary {
            files: files.iter().map(|&file| file.to_owned()).collect(),
            guarded_names: options.guarded_names(&self.network),
            ..self.summary().clone()
        };
        let (nodes, edges, pathways) = (self.nodes(), self.edges(), self.pathways());
        write_folder(
            folder.as_ref(),
            (SUMMARY, &summary),
            &files,
            observer,
            |file, out| match file {
                REPORT => out.write_all(self.report().map_err(io::Error::other)?.as_bytes()),
                ANNOTATIONS => write_csv(
                    &AnnotationRows(&self.network, &self.annotations),
                    !options.no_formula_guard,
                    out,
                ),
                _ => options.write_table(file, [&nodes, &edges, &pathways], out),
            },
        )?;
        Ok(summary)
    }
}
