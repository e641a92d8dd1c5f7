use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use indexmap::IndexSet;
use rayon::prelude::*;

use crate::network::name_order;
use crate::tags::{self, Tags};
use crate::{EdgeList, Graph, GraphError, MAX_NODES, Network};

/// Keys from here up index a builder's `texts`. A key below is a name that spells that number,
/// which spares most edge lists any hashing.
const FIRST_TEXT_KEY: u32 = 1_000_000_000;

/// Collects edges between named nodes. Names are opaque text: `7` and `07` differ.
#[derive(Clone, Debug, Default)]
pub struct NetworkBuilder {
    texts: IndexSet<Box<str>, foldhash::fast::RandomState>,
    edges: EdgeList,
    tags: Tags,
    /// Keys of nodes that may have no edge.
    mentioned: Vec<u32>,
    self_loops: u64,
    zero_weights: u64,
}

impl NetworkBuilder {
    /// An empty builder.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lists a node even if no edge names it.
    pub fn add_node(&mut self, name: &str) {
        let key = self.key(name);
        self.mentioned.push(key);
    }

    /// Adds an edge. A self-loop or a zero weight is counted and only lists the nodes.
    ///
    /// # Errors
    /// If the weight is negative or not finite.
    #[inline]
    pub fn add_edge(&mut self, source: &str, target: &str, weight: f64) -> Result<(), GraphError> {
        let (source, target) = (self.key(source), self.key(target));
        self.edges.push(source, target, weight)?;
        if source == target || weight == 0.0 {
            *if source == target { &mut self.self_loops } else { &mut self.zero_weights } += 1;
            self.mentioned.extend([source, target]);
        }
        Ok(())
    }

    /// Adds an edge whose weight may be negative, with its category and its slice of time, from 0.
    /// The graph takes the weight without its sign, and [`Network::details`] keeps the rest.
    ///
    /// # Errors
    /// If the weight is not finite.
    #[inline]
    pub fn add_detailed_edge(
        &mut self,
        [source, target]: [&str; 2],
        weight: f64,
        category: Option<&str>,
        slice: Option<u32>,
    ) -> Result<(), GraphError> {
        let edge = self.edges.len();
        self.add_edge(source, target, weight.abs())?;
        if self.edges.len() > edge && (weight < 0.0 || category.is_some() || slice.is_some()) {
            self.tags.push(edge, category, weight < 0.0, slice);
        }
        Ok(())
    }

    /// For the readers, which can cut the slices only once they have seen all times.
    #[doc(hidden)]
    pub fn spread_slices<I: Iterator<Item = u32>>(&mut self, new: impl Fn(u32) -> I) {
        self.tags.spread_slices(&mut self.edges, new);
    }

    /// The names so far that are not small whole numbers. For the readers' guesses.
    #[doc(hidden)]
    pub fn text_names(&self) -> &IndexSet<Box<str>, foldhash::fast::RandomState> {
        &self.texts
    }

    /// Makes the network, adding up repeated pairs.
    ///
    /// # Errors
    /// If there are too many nodes, kinds or slices, or the weights overflow.
    pub fn build(self) -> Result<Network, GraphError> {
        Self::build_all(vec![self])
    }

    /// Makes one network from builders that may have been filled in parallel.
    /// How the edges were shared out, and in what order, has no effect on the result.
    pub fn build_all(mut parts: Vec<Self>) -> Result<Network, GraphError> {
        let numbers = Numbers::collect(&parts);
        let mut texts: Vec<_> = (parts.iter().enumerate())
            .flat_map(|(part, builder)| {
                builder.texts.iter().enumerate().map(move |(at, text)| (&**text, part, at))
            })
            .collect();
        texts.par_sort_unstable_by(|a, b| name_order(a.0, b.0));

        // A slot is a name's rank among all names: numbers first, then texts.
        let mut text_slots: Vec<_> = parts.iter().map(|part| vec![0; part.texts.len()]).collect();
        let mut distinct = Vec::new();
        for copies in texts.chunk_by(|a, b| a.0 == b.0) {
            for &(_, part, at) in copies {
                text_slots[part][at] = (numbers.sorted.len() + distinct.len()) as u32;
            }
            distinct.push(copies[0].0);
        }
        let slots = numbers.sorted.len() + distinct.len();
        if slots > MAX_NODES {
            return Err(GraphError::TooManyNodes);
        }
        let slot_of = |part: usize, key: u32| match key.checked_sub(FIRST_TEXT_KEY) {
            Some(at) => text_slots[part][at as usize],
            None => numbers.slot(key),
        };

        let mut isolated = vec![false; slots];
        for (part, builder) in parts.iter().enumerate() {
            builder.mentioned.iter().for_each(|&key| isolated[slot_of(part, key) as usize] = true);
        }
        if isolated.contains(&true) {
            for (part, builder) in parts.iter().enumerate() {
                let keys = builder.edges.ends.as_flattened();
                keys.iter().for_each(|&key| isolated[slot_of(part, key) as usize] = false);
            }
        }
        let (mut names, mut name_offsets) = (String::new(), vec![0]);
        let mut node_of = vec![0; slots];
        let in_run = |run: bool| isolated.iter().enumerate().filter(move |slot| *slot.1 == run);
        for (node, (slot, _)) in in_run(false).chain(in_run(true)).enumerate() {
            node_of[slot] = node as u32;
            match numbers.sorted.get(slot) {
                Some(&number) => names.push_str(itoa::Buffer::new().format(number)),
                None => names.push_str(distinct[slot - numbers.sorted.len()]),
            }
            name_offsets.push(names.len());
        }
        let linked = in_run(false).count();

        let mut lists: Vec<_> =
            parts.iter_mut().map(|part| std::mem::take(&mut part.edges)).collect();
        lists.par_iter_mut().enumerate().for_each(|(part, list)| {
            for key in list.ends.as_flattened_mut() {
                let slot = slot_of(part, *key);
                *key = if linked == slots { slot } else { node_of[slot as usize] };
            }
        });
        let graph = Graph::from_lists(linked, &lists)?;
        let tags: Vec<&Tags> = parts.iter().map(|part| &part.tags).collect();
        Ok(Network {
            details: tags::details(&graph, &tags, &lists)?,
            graph,
            names,
            name_offsets,
            self_loops: parts.iter().map(|part| part.self_loops).sum(),
            zero_weights: parts.iter().map(|part| part.zero_weights).sum(),
        })
    }

    #[inline]
    fn key(&mut self, name: &str) -> u32 {
        small_number(name.as_bytes()).unwrap_or_else(|| {
            let at = self
                .texts
                .get_index_of(name)
                .unwrap_or_else(|| self.texts.insert_full(name.into()).0);
            FIRST_TEXT_KEY.saturating_add(at as u32)
        })
    }

    fn number_keys(&self) -> impl Iterator<Item = u32> + '_ {
        let keys = self.edges.ends.as_flattened().iter().chain(&self.mentioned);
        keys.copied().filter(|&key| key < FIRST_TEXT_KEY)
    }
}

#[inline]
fn small_number(name: &[u8]) -> Option<u32> {
    if name.is_empty() || name.len() > 9 || (name[0] == b'0' && name.len() > 1) {
        return None;
    }
    name.iter().try_fold(0, |value, byte| {
        byte.is_ascii_digit().then(|| value * 10 + u32::from(byte - b'0'))
    })
}

/// The distinct numeric names, and the way from one to its rank.
struct Numbers {
    sorted: Vec<u32>,
    /// Indexed by number; empty when the numbers are too far apart for that.
    ranks: Vec<u32>,
}

impl Numbers {
    fn collect(parts: &[NetworkBuilder]) -> Self {
        let keys: usize =
            parts.iter().map(|part| 2 * part.edges.len() + part.mentioned.len()).sum();
        let highest = parts.par_iter().filter_map(|part| part.number_keys().max()).max();
        let bound = highest.map_or(0, |highest| highest as usize + 1);
        if bound > 2 * keys + 1024 {
            let mut sorted: Vec<u32> = parts.iter().flat_map(NetworkBuilder::number_keys).collect();
            sorted.par_sort_unstable();
            sorted.dedup();
            sorted.shrink_to_fit();
            return Self { sorted, ranks: Vec::new() };
        }
        let seen: Vec<AtomicBool> = (0..bound).map(|_| AtomicBool::new(false)).collect();
        parts.par_iter().for_each(|part| {
            // Reading first keeps the cache lines shared between the threads.
            let unseen = part
                .number_keys()
                .map(|key| &seen[key as usize])
                .filter(|flag| !flag.load(Relaxed));
            unseen.for_each(|flag| flag.store(true, Relaxed));
        });
        let sorted: Vec<u32> =
            (0..bound as u32).filter(|&key| seen[key as usize].load(Relaxed)).collect();
        let mut ranks = vec![0; bound];
        sorted.iter().enumerate().for_each(|(rank, &key)| ranks[key as usize] = rank as u32);
        Self { sorted, ranks }
    }

    #[inline]
    fn slot(&self, number: u32) -> u32 {
        match self.ranks.get(number as usize) {
            Some(&rank) => rank,
            None => self.sorted.partition_point(|&other| other < number) as u32,
        }
    }
}
