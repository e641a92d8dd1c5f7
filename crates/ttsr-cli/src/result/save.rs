//! Writes a result folder.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;
use serde::Serialize;
use ttsr_graph::{Network, Observer};
use ttsr_io::{Folder, Table, choices, is_guarded, write_csv, write_gexf, write_graphml};

use super::annotations::{ANNOTATIONS, AnnotationRows};
use super::kinds::KINDS;
use super::levels::HIERARCHY;
use super::rows::ROWS;
use super::slices::SLICES;
use super::tables::NodeLevelRows;
use super::timeline::TIMELINE;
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
        /// The tables as Parquet. Needs the `formats` feature.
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

/// What a result has.
#[derive(Clone, Copy, Default)]
pub(crate) struct Contents {
    pub has_roles: bool,
    pub has_annotations: bool,
    pub has_kinds: bool,
    pub has_times: bool,
}

impl SaveOptions {
    pub(crate) fn files(&self, contents: Contents) -> Vec<&'static str> {
        let Contents { has_roles, has_annotations, has_kinds, has_times } = contents;
        let exports = |export: Export| self.exports.contains(&export);
        let files = [
            ("nodes.csv", true),
            ("edges.csv", true),
            ("pathways.csv", true),
            (HIERARCHY, has_roles),
            (KINDS, has_kinds),
            (TIMELINE, has_times),
            (SLICES, has_times),
            (ROWS, has_kinds || has_times),
            (REPORT, has_roles),
            (ANNOTATIONS, has_annotations),
            ("graph.gexf", exports(Export::Gexf)),
            ("graph.graphml", exports(Export::GraphMl)),
            ("nodes.parquet", exports(Export::Parquet)),
            ("edges.parquet", exports(Export::Parquet)),
            ("pathways.parquet", exports(Export::Parquet)),
            ("hierarchy.parquet", exports(Export::Parquet) && has_roles),
            ("kinds.parquet", exports(Export::Parquet) && has_kinds),
            ("timeline.parquet", exports(Export::Parquet) && has_times),
            ("slices.parquet", exports(Export::Parquet) && has_times),
            ("rows.parquet", exports(Export::Parquet) && (has_kinds || has_times)),
        ];
        files.into_iter().filter(|file| file.1).map(|file| file.0).collect()
    }

    /// So that a fit is not made in vain.
    #[cfg(feature = "cli")]
    pub(crate) fn check_names(&self, network: &Network) -> Result<(), Error> {
        let has_xml =
            self.exports.iter().any(|export| matches!(export, Export::Gexf | Export::GraphMl));
        network
            .names()
            .filter(|_| has_xml)
            .try_for_each(ttsr_io::check_xml_name)
            .map_err(Error::Graph)
    }

    pub(crate) fn guarded_names(&self, network: &Network) -> Option<usize> {
        (!self.no_formula_guard).then(|| network.names().filter(|name| is_guarded(name)).count())
    }

    /// Writes a table in the form that the file's name asks for. A graph takes it as its nodes.
    pub(crate) fn write_table(
        &self,
        file: &str,
        table: &dyn Table,
        edges: &dyn Table,
        out: &mut (dyn Write + Send),
    ) -> io::Result<()> {
        match file.rsplit('.').next().unwrap_or_default() {
            "csv" => write_csv(table, !self.no_formula_guard, out),
            "gexf" => write_gexf(table, edges, out),
            "graphml" => write_graphml(table, edges, out),
            #[cfg(feature = "formats")]
            "parquet" => ttsr_io::write_parquet(table, out),
            _ => Err(io::Error::other(
                "this build writes no Parquet; build with the `formats` feature",
            )),
        }
    }
}

pub(crate) fn stem(file: &str) -> &str {
    file.split('.').next().unwrap_or_default()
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
        let files = options.files(Contents {
            has_roles: true,
            has_annotations: !self.annotations.is_empty(),
            has_kinds: !self.summary().kinds.is_empty(),
            has_times: self.timeline.is_some(),
        });
        let summary = Summary {
            files: files.iter().map(|&file| file.to_owned()).collect(),
            guarded_names: options.guarded_names(&self.network),
            ..self.summary().clone()
        };
        let spreads = Arc::new(self.spreads());
        let write = |file: &str, out: &mut (dyn Write + Send)| {
            let table: &dyn Table = match stem(file) {
                "report" => {
                    let page = self.report_with(Some(&spreads)).map_err(io::Error::other)?;
                    return out.write_all(page.as_bytes());
                }
                "nodes" => &self.nodes(),
                "edges" => &self.edges(),
                "pathways" => &self.pathways_with(Arc::clone(&spreads)),
                "hierarchy" => &self.hierarchy(),
                "kinds" => &self.kinds(),
                "timeline" => &self.timeline_rows(),
                "slices" => &self.slices(),
                "rows" => &self.rows(),
                "annotations" => &AnnotationRows(&self.network, &self.annotations),
                _ => &NodeLevelRows(&self.network, &self.fit),
            };
            options.write_table(file, table, &self.edges(), out)
        };
        write_folder(folder.as_ref(), (SUMMARY, &summary), &files, observer, write)?;
        Ok(summary)
    }
}
