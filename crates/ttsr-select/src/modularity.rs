//! Linear scores: mass observed less mass expected.

use ttsr_graph::{BlockTable, Graph, GraphError, Role, Roles, Side};

use crate::SelectError;
use crate::error::{require, require_length};

/// The bicommunity score `q = (M - E) / m` of each role pair, in the order of the table's cells.
pub fn bicommunity_scores(table: &BlockTable) -> Vec<f64> {
    table.pairs().map(|(a, b)| block_score(table, a, b)).collect()
}

/// The bicommunity score of one role pair.
pub fn block_score(table: &BlockTable, sender: usize, receiver: usize) -> f64 {
    (table.observed(sender, receiver) - table.expected(sender, receiver)) / table.total()
}

/// The bicommunity score `q(S, T)` of any sending set and receiving set, which may overlap.
/// It costs a pass over the senders' edges.
///
/// # Errors
/// If a node is not in the graph.
pub fn bicommunity_score(
    graph: &Graph,
    senders: &[u32],
    receivers: &[u32],
) -> Result<f64, SelectError> {
    let members = |nodes: &[u32]| {
        let mut is_member = vec![false; graph.node_count()];
        for &node in nodes {
            *is_member
                .get_mut(node as usize)
                .ok_or(GraphError::NodeOutOfRange(node as usize, graph.node_count()))? = true;
        }
        Ok::<_, GraphError>(is_member)
    };
    let (sets, m) = ([members(senders)?, members(receivers)?], graph.total_weight());
    let nodes =
        |side: Side| sets[side].iter().enumerate().filter(|node| *node.1).map(|node| node.0);
    let share =
        |side: Side| nodes(side).map(|node| graph.side(side).strengths()[node]).sum::<f64>() / m;
    let edges = nodes(Side::Sender).flat_map(|node| graph.side(Side::Sender).edges(node));
    let observed: f64 = edges.filter(|edge| sets[Side::Receiver][edge.0]).map(|edge| edge.1).sum();
    Ok(observed / m - share(Side::Sender) * share(Side::Receiver))
}

/// The leading bicommunity scores.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Leading {
    /// The largest, `Q max`.
    pub max: f64,
    /// The sum of the three largest, `Q top 3`.
    pub top3: f64,
}

impl Leading {
    /// Those of a table's role pairs. A large table's empty cells are left out, since they cannot lead.
    pub fn of_table(table: &BlockTable) -> Self {
        if !table.is_sparse() {
            return Self::of(&bicommunity_scores(table));
        }
        Self::of(&table.filled().map(|(a, b, _)| block_score(table, a, b)).collect::<Vec<_>>())
    }

    /// Picks them from all scores.
    pub fn of(scores: &[f64]) -> Self {
        let mut sorted = scores.to_vec();
        sorted.sort_unstable_by(|a, b| b.total_cmp(a));
        Self { max: sorted.first().copied().unwrap_or(0.0), top3: sorted.iter().take(3).sum() }
    }
}

/// Directed modularity of one label per node: `sum (A - d_out d_in' / m) / m` within groups.
///
/// # Errors
/// If the labels do not fit the graph.
pub fn directed_modularity(graph: &Graph, labels: &[Role]) -> Result<f64, SelectError> {
    let table = BlockTable::new(graph, &Roles::from_labels(labels.to_vec(), labels.to_vec())?)?;
    Ok((0..table.counts()[0]).map(|role| block_score(&table, role, role)).sum())
}

/// An ergodic random walk `P` on a graph, with its stationary distribution `phi`.
///
/// With chance `teleport`, and always from a node without out-edges, it steps to every node alike.
#[derive(Clone, Copy, Debug)]
pub struct Walk<'a> {
    graph: &'a Graph,
    stationary: &'a [f64],
    teleport: f64,
}

impl<'a> Walk<'a> {
    /// Takes the distribution that `ttsr_spectral::stationary_flow` gives for this `teleport`.
    ///
    /// # Errors
    /// If the distribution has the wrong length or `teleport` is not from 0 to 1.
    pub fn new(
        graph: &'a Graph,
        stationary: &'a [f64],
        teleport: f64,
    ) -> Result<Self, SelectError> {
        require_length(stationary.len(), graph.node_count())?;
        require((0.0..=1.0).contains(&teleport), "teleport must be from 0 to 1")?;
        Ok(Self { graph, stationary, teleport })
    }

    /// `Q_SR(Omega) = sum (phi[u] P[u][v] - phi[u] phi[v]) omega(sender role of u, receiver role of v)`,
    /// in O(n + edges + K^2).
    ///
    /// # Errors
    /// If the roles do not fit the graph.
    pub fn sender_receiver_modularity(
        &self,
        roles: &Roles,
        omega: impl Fn(usize, usize) -> f64,
    ) -> Result<f64, SelectError> {
        roles.check_fits(self.graph)?;
        let (phi, out) = (self.stationary, self.graph.side(Side::Sender).strengths());
        let role = |side, node: usize| usize::from(roles.labels(side)[node]);
        let followed = |(u, v, weight): (usize, usize, f64)| {
            phi[u] * weight / out[u] * omega(role(Side::Sender, u), role(Side::Receiver, v))
        };
        let mut score = (1.0 - self.teleport) * self.graph.edges().map(followed).sum::<f64>();
        let jumps = roles.sums(
            Side::Sender,
            phi.iter()
                .zip(out)
                .map(|(phi, &out)| if out > 0.0 { self.teleport * phi } else { *phi }),
        );
        let shares = Side::BOTH.map(|side| roles.sums(side, phi.iter().copied()));
        for (b, size) in roles.sizes(Side::Receiver).into_iter().enumerate() {
            let landing = size as f64 / phi.len() as f64;
            score += (0..jumps.len())
                .map(|a| omega(a, b) * (jumps[a] * landing - shares[0][a] * shares[1][b]))
                .sum::<f64>();
        }
        Ok(score)
    }

    /// `Q_RW`: the same with one label per node and the identity for `omega`.
    ///
    /// # Errors
    /// If the labels do not fit the graph.
    pub fn modularity(&self, labels: &[Role]) -> Result<f64, SelectError> {
        self.sender_receiver_modularity(
            &Roles::from_labels(labels.to_vec(), labels.to_vec())?,
            |a, b| f64::from(a == b),
        )
    }
}
