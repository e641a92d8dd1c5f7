//! The classes that the evidence may learn from.

use ttsr_graph::parallel::substream;

use super::scores::Class;

pub(super) struct Known {
    classes: Vec<Option<Class>>,
    /// Class by class, and at random within each. So evenly spaced ones are a stratified sample.
    nodes: Vec<usize>,
    shares: Vec<f64>,
    pub seed: u64,
}

impl Known {
    pub fn new(classes: Vec<Option<Class>>, seed: u64) -> Self {
        let count = classes.iter().flatten().max().map_or(0, |&last| usize::from(last) + 1);
        Self::among(classes, count, seed)
    }

    fn among(classes: Vec<Option<Class>>, count: usize, seed: u64) -> Self {
        let mut nodes: Vec<usize> =
            (0..classes.len()).filter(|&node| classes[node].is_some()).collect();
        nodes.sort_by_cached_key(|&node| (classes[node], substream(seed, node as u64)));
        let (mut shares, each) = (vec![0.0; count], 1.0 / nodes.len() as f64);
        classes.iter().flatten().for_each(|&class| shares[usize::from(class)] += each);
        Self { classes, nodes, shares, seed }
    }

    /// The same without these nodes. A class may then have none.
    pub fn hiding(&self, hidden: &[usize]) -> Self {
        let mut classes = self.classes.clone();
        hidden.iter().for_each(|&node| classes[node] = None);
        Self::among(classes, self.class_count(), self.seed)
    }

    /// For each node.
    pub fn classes(&self) -> &[Option<Class>] {
        &self.classes
    }

    pub fn nodes(&self) -> &[usize] {
        &self.nodes
    }

    /// Each of [`nodes`](Self::nodes) with its class.
    pub fn members(&self) -> impl Iterator<Item = (usize, Class)> + '_ {
        self.nodes.iter().filter_map(|&node| Some((node, self.classes[node]?)))
    }

    /// Each class's share of the known nodes.
    pub fn shares(&self) -> &[f64] {
        &self.shares
    }

    pub fn class_count(&self) -> usize {
        self.shares.len()
    }
}
