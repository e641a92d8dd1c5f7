//! Reads a result folder back.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use csv::StringRecord;
use serde::Deserialize;
use serde_json::Value;
use ttsr_graph::{Hierarchy, Network, NetworkBuilder, OVERVIEW_GROUPS, Role, Roles, Side, Silent};
use ttsr_io::{Folder, unguard};

use super::annotations::ANNOTATIONS;
use super::fit::FittedModel;
use super::levels::{self, HIERARCHY};
use super::save::SUMMARY;
use crate::weights::working::Working;
use crate::{Annotations, Detection, Error, FORMAT_VERSION, Fit, Options, Summary};

/// An open result folder, of roles or of edge clusters. No writer changes it meanwhile.
pub(crate) struct Saved {
    path: PathBuf,
    summary: Vec<u8>,
    pub head: Head,
    _lock: Option<File>,
}

/// What every `summary.json` has.
#[derive(Deserialize)]
pub(crate) struct Head {
    nodes: usize,
    edges: usize,
    guarded_names: Option<usize>,
    pub edge_clusters: Option<usize>,
}

impl Saved {
    pub fn open(path: &Path) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Version {
            format_version: u32,
        }
        let fault = |cause: &dyn Display| {
            Error::Load(
                path.join(SUMMARY),
                format!("{cause}; is this a folder that `ttsr detect -o` wrote?"),
            )
        };
        let lock = Folder::lock(path, SUMMARY).map_err(|error| fault(&error))?;
        let summary = std::fs::read(path.join(SUMMARY)).map_err(|error| fault(&error))?;
        let Version { format_version } =
            serde_json::from_slice(&summary).map_err(|error| fault(&error))?;
        if format_version > FORMAT_VERSION {
            return Err(Error::Load(
                path.join(SUMMARY),
                format!(
                    "its format version is {format_version}, and this ttsr reads up to {FORMAT_VERSION}; upgrade ttsr"
                ),
            ));
        }
        let head = serde_json::from_slice(&summary).map_err(|error| unreadable(path, &error))?;
        Ok(Self { path: path.to_owned(), summary, head, _lock: lock })
    }

    /// Calls `visit` with the named columns of each row of a CSV file.
    pub fn each_row<const N: usize>(
        &self,
        file: &str,
        columns: [&str; N],
        mut visit: impl FnMut([&str; N]) -> Result<(), String>,
    ) -> Result<(), Error> {
        let fault = |cause: &dyn Display| Error::Load(self.path.join(file), cause.to_string());
        let mut reader = open_csv(&self.path.join(file)).map_err(|error| fault(&error))?;
        let header = reader.headers().map_err(|error| fault(&error))?;
        let mut positions = [0; N];
        for (position, column) in positions.iter_mut().zip(columns) {
            *position = header
                .iter()
                .position(|name| name == column)
                .ok_or_else(|| fault(&format!("the column {column} is missing")))?;
        }
        let mut record = StringRecord::new();
        while reader.read_record(&mut record).map_err(|error| fault(&error))? {
            let line = record.position().map_or(0, csv::Position::line);
            visit(positions.map(|position| &record[position]))
                .map_err(|cause| fault(&format!("line {line}: {cause}")))?;
        }
        Ok(())
    }

    pub fn name<'a>(&self, field: &'a str) -> &'a str {
        if self.head.guarded_names.is_some() { unguard(field) } else { field }
    }

    pub fn network(&self) -> Result<Network, Error> {
        let mut builder = NetworkBuilder::new();
        self.each_row("nodes.csv", ["node"], |[node]| {
            builder.add_node(self.name(node));
            Ok(())
        })?;
        self.each_row("edges.csv", ["source", "target", "weight"], |[source, target, weight]| {
            builder
                .add_edge(self.name(source), self.name(target), number(weight)?)
                .map_err(|error| error.to_string())
        })?;
        let network = builder.build()?;
        let (found, stated) = (
            [network.graph().node_count(), network.graph().edge_count()],
            [self.head.nodes, self.head.edges],
        );
        if found != stated || found[1] == 0 {
            let cause = format!(
                "it has {} nodes and {} edges, but {SUMMARY} says {} and {}; was it changed?",
                found[0], found[1], stated[0], stated[1]
            );
            return Err(Error::Load(self.path.join("edges.csv"), cause));
        }
        self.check_weights(&network)?;
        Ok(network)
    }

    /// Each node's strengths stand in `nodes.csv`, so an edited weight shows.
    fn check_weights(&self, network: &Network) -> Result<(), Error> {
        /// A spreadsheet may round what it saves.
        const ROUNDING: f64 = 1e-5;
        let mut changed = None;
        self.each_row("nodes.csv", ["node", "out_strength", "in_strength"], |[name, sent, received]| {
            let Some(node) = network.find(self.name(name)).filter(|&node| node < network.graph().node_count()) else { return Ok(()) };
            for (side, stated) in Side::BOTH.into_iter().zip([number::<f64>(sent)?, number(received)?]) {
                let found = network.graph().side(side).strengths()[node];
                let are_whole = found.fract() == 0.0 && stated.fract() == 0.0 && stated < 1e11;
                if (found - stated).abs() > if are_whole { 0.0 } else { ROUNDING * stated } {
                    changed.get_or_insert(format!("the weights at {name:?} add up to {found}, but nodes.csv says {stated}; were they edited?"));
                }
            }
            Ok(())
        })?;
        changed.map_or(Ok(()), |cause| Err(Error::Load(self.path.join("edges.csv"), cause)))
    }

    pub fn detection(&self) -> Result<Detection, Error> {
        let fault =
            |file: &str, cause: &dyn Display| Error::Load(self.path.join(file), cause.to_string());
        if self.head.edge_clusters.is_some() {
            return Err(fault(
                SUMMARY,
                &"bimod-edge clusters edges and gives no roles, which this needs",
            ));
        }
        let mut summary = self.summary()?;
        let network = self.network()?;
        let nodes = network.graph().node_count();
        let (mut labels, mut confidence) =
            ([vec![0; nodes], vec![0; nodes]], [vec![f32::NAN; nodes], vec![f32::NAN; nodes]]);
        let mut order_score = vec![f64::NAN; nodes];
        let columns = [
            "node",
            "order_score",
            "sender_role",
            "receiver_role",
            "sender_confidence",
            "receiver_confidence",
        ];
        self.each_row(
            "nodes.csv",
            columns,
            |[name, order, sender, receiver, sender_sure, receiver_sure]| {
                let Some(node) = network.find(self.name(name)).filter(|&node| node < nodes) else {
                    return Ok(());
                };
                order_score[node] = number(order)?;
                for (side, role, sure) in
                    [(Side::Sender, sender, sender_sure), (Side::Receiver, receiver, receiver_sure)]
                {
                    labels[side][node] = from_one(role)?;
                    confidence[side][node] = if sure.is_empty() { f32::NAN } else { number(sure)? };
                }
                Ok(())
            },
        )?;
        if let Some(node) = order_score.iter().position(|score| !score.is_finite()) {
            return Err(fault(
                "nodes.csv",
                &format!(
                    "the node {:?} has edges but no full row; was the file changed?",
                    network.name(node)
                ),
            ));
        }
        let roles = Roles::new(labels, [summary.k_out, summary.k_in])
            .map_err(|error| fault("nodes.csv", &error))?;
        let confidence =
            confidence.iter().flatten().all(|sure| sure.is_finite()).then_some(confidence);
        let annotations = self.annotations(&network, &summary)?;
        let objective = summary.options.objective;
        let hierarchy = self.hierarchy(&network, &roles, &summary)?;
        summary.set_levels(&hierarchy);
        let model = FittedModel::new(
            network.graph(),
            (roles, hierarchy),
            confidence,
            summary.weights,
            objective,
        )?;
        let fit = Fit { model, order_score, summary };
        Ok(Detection { network: network.into(), fit, annotations })
    }

    /// A folder without the file gets the levels that a fit with its roles gets.
    fn hierarchy(
        &self,
        network: &Network,
        roles: &Roles,
        summary: &Summary,
    ) -> Result<Hierarchy, Error> {
        if !summary.files.iter().any(|file| file == HIERARCHY) {
            let working = Working::new(network.graph(), summary.weights)?;
            return levels::nest(working.observed(), roles, &summary.options, &Silent);
        }
        let mut levels =
            vec![roles.counts().map(|count| vec![Role::MAX; count]); summary.levels.len()];
        self.each_row(
            HIERARCHY,
            ["side", "role", "level", "group"],
            |[side, role, level, group]| {
                let side = Side::BOTH
                    .into_iter()
                    .find(|known| known.name() == side)
                    .ok_or("the side must be sender or receiver")?;
                let (role, level) = (usize::from(from_one(role)?), usize::from(from_one(level)?));
                let place = levels.get_mut(level).and_then(|level| level[side].get_mut(role));
                *place.ok_or(format!("{SUMMARY} has no such role or level"))? = from_one(group)?;
                Ok(())
            },
        )?;
        let fault = |cause: &dyn Display| {
            Error::Load(self.path.join(HIERARCHY), format!("{cause}; was it changed?"))
        };
        if levels.iter().flatten().flatten().any(|&group| group == Role::MAX) {
            return Err(fault(&"a role lacks its group at a level"));
        }
        let hierarchy = Hierarchy::new(roles.counts(), levels).map_err(|error| fault(&error))?;
        if hierarchy.counts(hierarchy.depth()).iter().any(|&count| count > OVERVIEW_GROUPS) {
            return Err(fault(&"no level is an overview"));
        }
        Ok(hierarchy)
    }

    /// Passes over keys that a later release has added.
    fn summary(&self) -> Result<Summary, Error> {
        let parse = || {
            let mut stored: Value = serde_json::from_slice(&self.summary)?;
            // Options refuse unknown keys, since from a caller those are slips.
            if let Some(options) = stored.get_mut("options") {
                keep_known_keys(options, &serde_json::to_value(Options::default())?);
            }
            serde_json::from_value(stored)
        };
        parse().map_err(|error| unreadable(&self.path, &error))
    }

    fn annotations(&self, network: &Network, summary: &Summary) -> Result<Annotations, Error> {
        let mut columns = [Vec::new(), Vec::new()];
        if summary.files.iter().any(|file| file == ANNOTATIONS) {
            self.each_row(
                ANNOTATIONS,
                ["node", "display_name", "class"],
                |[node, name, class]| {
                    let node =
                        network.find(self.name(node)).ok_or("this node is not in nodes.csv")?;
                    for (column, text) in
                        columns.iter_mut().zip([name, class]).filter(|entry| !entry.1.is_empty())
                    {
                        column.resize(network.name_count(), None);
                        column[node] = Some(self.name(text).to_owned());
                    }
                    Ok(())
                },
            )?;
        }
        let [display_names, classes] = columns;
        Ok(Annotations { display_names, classes, class_title: summary.class_column.clone() })
    }
}

/// With the separator that its header has, since a spreadsheet may have saved it again.
fn open_csv(path: &Path) -> std::io::Result<csv::Reader<BufReader<File>>> {
    let mut file = BufReader::new(File::open(path)?);
    if file.fill_buf()?.starts_with(b"sep=") {
        file.skip_until(b'\n')?;
    }
    let separator = file.fill_buf()?.iter().copied().find(|byte| b",;\t".contains(byte));
    Ok(csv::ReaderBuilder::new().delimiter(separator.unwrap_or(b',')).from_reader(file))
}

fn unreadable(folder: &Path, error: &serde_json::Error) -> Error {
    let cause = format!("{error}; if a later release wrote this folder, upgrade ttsr");
    Error::Load(folder.join(SUMMARY), cause)
}

fn keep_known_keys(stored: &mut Value, known: &Value) {
    if let (Value::Object(stored), Value::Object(known)) = (stored, known) {
        stored.retain(|key, _| known.contains_key(key));
        stored.iter_mut().for_each(|(key, value)| keep_known_keys(value, &known[key]));
    }
}

fn from_one(field: &str) -> Result<Role, String> {
    Ok(number::<Role>(field)?
        .checked_sub(1)
        .ok_or("roles count from 1, as do groups and levels")?)
}

pub(crate) fn number<T: FromStr>(field: &str) -> Result<T, String> {
    // A spreadsheet that saves with semicolons writes decimal commas.
    let number = field.parse().or_else(|_| field.replace(',', ".").parse());
    number.map_err(|_| format!("{field:?} is not the number expected here"))
}

impl Detection {
    /// Reads a folder that [`save`](Self::save) or `ttsr detect -o` wrote, in this or an earlier release.
    ///
    /// # Errors
    /// If a file is missing, damaged or does not match the others, or the format is from a later release.
    pub fn load(folder: impl AsRef<Path>) -> Result<Self, Error> {
        Saved::open(folder.as_ref())?.detection()
    }
}
