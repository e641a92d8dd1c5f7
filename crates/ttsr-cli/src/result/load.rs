//! Reads a result folder back.

use std::fmt::Display;
use std::path::Path;

use serde_json::Value;
use ttsr_graph::{
    Details, Hierarchy, Network, NetworkBuilder, OVERVIEW_GROUPS, Role, Roles, Side, Silent,
};
use ttsr_refine::{Nesting, RunnersUp, Witnesses, runners_up};

use super::annotations::ANNOTATIONS;
use super::fit::FittedModel;
use super::levels::{self, HIERARCHY};
use super::save::SUMMARY;
use super::saved::{Saved, from_one, number, unreadable};
use super::tables::SECOND_COLUMNS;
use crate::treatment::Working;
use crate::{Annotations, Coupling, Detection, Direction, Error, Fit, Options, Summary};
use ttsr_fit::Categories;

impl Saved {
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
        let mut network = self.network()?;
        if let Some(details) = self.details(&network, &summary)? {
            network.set_details(details);
        }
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
        let nesting = self.nesting(&network, &roles, &summary)?;
        summary.set_levels(&nesting);
        if summary.direction.is_none() {
            add_later_keys(&mut summary, &network, &roles)?;
        }
        let categories = Categories::of_network(&network).map(Into::into);
        let seconds = match self.runners_up(&network, &roles)? {
            Some(seconds) => seconds,
            None => {
                let working = Working::new(network.graph(), summary.weights, categories.clone())?;
                runners_up(working.input.observed(), (&roles, &nesting.hierarchy))?
            }
        };
        let model = FittedModel::new(
            network.graph(),
            (roles, nesting.hierarchy),
            (confidence, seconds),
            (summary.weights, categories),
            objective,
        )?;
        let timeline = self.timeline(&network, &summary)?;
        let fit = Fit { model, order_score, summary };
        Ok(Detection { network: network.into(), fit, timeline, annotations }.with_sides())
    }

    /// `None` for a folder of an earlier release, and for one whose roles were changed by hand.
    fn runners_up(&self, network: &Network, roles: &Roles) -> Result<Option<RunnersUp>, Error> {
        if !SECOND_COLUMNS.iter().all(|column| self.has_column("nodes.csv", column)) {
            return Ok(None);
        }
        let (mut seconds, mut are_rivals) =
            (Side::BOTH.map(|_| vec![None; roles.node_count()]), true);
        let sizes = Side::BOTH.map(|side| roles.active_sizes(network.graph(), side));
        let columns = ["node", SECOND_COLUMNS[0], SECOND_COLUMNS[1]];
        self.each_row("nodes.csv", columns, |[name, of_sender, of_receiver]| {
            let node = network.find(self.name(name)).filter(|&node| node < roles.node_count());
            for (side, field) in Side::BOTH.into_iter().zip([of_sender, of_receiver]) {
                let Some(node) = node.filter(|_| !field.is_empty()) else { continue };
                let role = from_one(field)?;
                let has_nodes = sizes[side].get(usize::from(role)).is_some_and(|&size| size > 0);
                are_rivals &= has_nodes && role != roles.labels(side)[node];
                seconds[side][node] = Some(role);
            }
            Ok(())
        })?;
        Ok(are_rivals.then_some(seconds))
    }

    /// A folder without the file gets the levels that a fit with its roles gets.
    fn nesting(
        &self,
        network: &Network,
        roles: &Roles,
        summary: &Summary,
    ) -> Result<Nesting, Error> {
        if !summary.has_file(HIERARCHY) {
            let working = Working::new(network.graph(), summary.weights, None)?;
            return levels::nest(
                working.input.observed(),
                (roles, &Witnesses::default()),
                &summary.options,
                &Silent,
            );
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
        let fault = |cause: &dyn Display| self.changed(HIERARCHY, cause);
        if levels.iter().flatten().flatten().any(|&group| group == Role::MAX) {
            return Err(fault(&"a role lacks its group at a level"));
        }
        let hierarchy = Hierarchy::new(roles.counts(), levels).map_err(|error| fault(&error))?;
        if hierarchy.counts(hierarchy.depth()).iter().any(|&count| count > OVERVIEW_GROUPS) {
            return Err(fault(&"no level is an overview"));
        }
        let rest = summary.rest_groups.map(|group| Role::try_from(group?.checked_sub(1)?).ok());
        Ok(Nesting::with_rest(hierarchy, rest))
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
        let mut annotations =
            Annotations { class_title: summary.class_column.clone(), ..Annotations::default() };
        if !summary.has_file(ANNOTATIONS) {
            return Ok(annotations);
        }
        // The first releases had no other texts, so their classes are read twice.
        let has_other = self.has_column(ANNOTATIONS, "other");
        let columns = ["node", "display_name", "class", if has_other { "other" } else { "class" }];
        let Annotations { display_names, classes, other_texts, .. } = &mut annotations;
        self.each_row(ANNOTATIONS, columns, |[node, name, class, other]| {
            let node = network.find(self.name(node)).ok_or("this node is not in nodes.csv")?;
            let cells = [name, class, if has_other { other } else { "" }];
            // A column stays empty if all its cells are.
            for (texts, text) in [&mut *display_names, classes, other_texts].into_iter().zip(cells)
            {
                if !text.is_empty() {
                    texts.resize(network.name_count(), None);
                    texts[node] = Some(self.name(text).to_owned());
                }
            }
            Ok(())
        })?;
        Ok(annotations)
    }
}

/// Works out what the summary of an earlier release lacks.
fn add_later_keys(summary: &mut Summary, network: &Network, roles: &Roles) -> Result<(), Error> {
    summary.direction = Some(Direction::of(network.graph(), summary.seed, &Silent)?);
    summary.coupling.ami = Coupling::of(network.graph(), roles).ami;
    let kinds = network.details().map(Details::kinds).unwrap_or_default();
    for (total, kind) in summary.kinds.iter_mut().zip(kinds) {
        total.negative = kind.is_negative;
    }
    Ok(())
}

fn keep_known_keys(stored: &mut Value, known: &Value) {
    if let (Value::Object(stored), Value::Object(known)) = (stored, known) {
        stored.retain(|key, _| known.contains_key(key));
        stored.iter_mut().for_each(|(key, value)| keep_known_keys(value, &known[key]));
    }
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
