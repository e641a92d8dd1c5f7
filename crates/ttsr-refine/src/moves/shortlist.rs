//! The few roles that a node is offered: those in which a rough, linear score likes its edges best.
//!
//! Roles come in chunks of [`LANES`], and each lane offers its best role of any chunk. So a side
//! with no more roles than lanes offers them all.

use ttsr_graph::residuals::Residual;
use ttsr_graph::sort::ShortSort;
use ttsr_graph::sparse::{Line, SparseTable};
use ttsr_graph::{Role, Side};

use crate::counts::ResidualTable;
use crate::math::lanes::{LANES, Lanes, add, add_scaled, from_fn, highest, lane_of, ln};
use crate::model::{Candidates, Counted, Description, MeanTerm, Mover};

/// A role of the other side lists at most this many chunks, so the cost does not grow with the roles.
const MOST_CHUNKS: usize = 8;
/// A role's edges are smoothed by this share of them, and this many more, that go by strength alone.
const SMOOTHING_SHARE: f64 = 0.25;
const SMOOTHING_EDGES: f64 = 4.0;

/// Adding one of these takes a lane out of the running.
const WITHOUT_LANE: [Lanes; LANES] = {
    let (mut masks, mut lane) = ([[0.0; LANES]; LANES], 0);
    while lane < LANES {
        masks[lane][lane] = f32::NEG_INFINITY;
        lane += 1;
    }
    masks
};

/// The node's own role in the first lane, and its rivals in the others.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub roles: Candidates,
    /// Minus infinity in a lane without a rival, which repeats the node's own role.
    pub rough: Lanes,
}

impl Offer {
    #[inline(always)]
    pub fn own_only(own: Role) -> Self {
        Self { roles: [own; LANES], rough: [f32::NEG_INFINITY; LANES] }
    }

    /// All of so many roles, which must fit the lanes.
    #[inline(always)]
    pub fn of_all(own: Role, count: usize) -> Self {
        let is_rival = |lane: usize| 0 < lane && lane < count;
        let role = |lane: usize| if lane as Role == own { 0 } else { lane as Role };
        Self {
            roles: from_fn(|lane| if is_rival(lane) { role(lane) } else { own }),
            rough: from_fn(|lane| if is_rival(lane) { 0.0 } else { f32::NEG_INFINITY }),
        }
    }

    #[inline(always)]
    pub fn has_rivals(&self) -> bool {
        highest(self.rough) > f32::NEG_INFINITY
    }

    /// The node's own role, and its best rival.
    #[inline(always)]
    pub fn favourites(&self) -> [Role; 2] {
        [self.roles[0], self.roles[lane_of(&self.rough, highest(self.rough))]]
    }

    /// 0 in the lanes that count, and minus infinity in the others.
    #[inline(always)]
    pub fn mask(&self) -> Lanes {
        from_fn(|lane| {
            if lane == 0 || self.rough[lane] > f32::NEG_INFINITY { 0.0 } else { f32::NEG_INFINITY }
        })
    }

    /// Offers this role in place of the worst rival, unless it is offered already.
    #[inline(always)]
    pub fn include(&mut self, role: Role) {
        if !self.roles.iter().fold(false, |is_offered, &offered| is_offered | (offered == role)) {
            let lacks: Lanes =
                from_fn(|lane| if lane == 0 { f32::NEG_INFINITY } else { -self.rough[lane] });
            let worst = lane_of(&lacks, highest(lacks));
            (self.roles[worst], self.rough[worst]) = (role, f32::MAX);
        }
    }
}

/// What one edge to each role of the other side adds to the scores of some chunks.
#[derive(Default)]
struct Columns {
    starts: Vec<usize>,
    /// A chunk, and the gains of its roles.
    entries: Vec<(u32, Lanes)>,
}

pub(super) struct Shortlist {
    /// For each tally of a node that the model reads.
    by_tally: Vec<(Counted, Columns)>,
    /// For each chunk, the score of a node without edges, and what each unit of strength adds.
    by_size: Vec<Lanes>,
    per_edge: Vec<Lanes>,
}

/// Room for one node's scores.
pub(super) struct Scratch {
    scores: Vec<Lanes>,
    listed: Vec<u32>,
}

impl Shortlist {
    pub fn new(description: &Description, side: Side) -> Self {
        let (blocks, mut smoothing) = (&description.blocks, Vec::new());
        let (chunks, total) = (blocks.shape()[side].div_ceil(LANES), blocks.total(side).strength);
        let (mut by_size, mut per_edge) =
            (vec![[f32::NEG_INFINITY; LANES]; chunks], vec![[0.0; LANES]; chunks]);
        for (role, totals) in blocks.roles[side].iter().enumerate() {
            let spread = SMOOTHING_SHARE * totals.strength + SMOOTHING_EDGES;
            by_size[role / LANES][role % LANES] = totals.size.ln() as f32;
            per_edge[role / LANES][role % LANES] =
                (spread / (totals.strength + spread)).ln() as f32;
            smoothing.push(spread / total);
        }
        let of_table = |table| Columns::new(table, side, &smoothing);
        let mut by_tally = if description.uses_kinds() {
            (0..).map(Counted::EdgesOfKind).zip(blocks.kinds.iter().map(of_table)).collect()
        } else {
            vec![(Counted::Edges, of_table(&blocks.masses))]
        };
        if let Some((term, table)) = description.means() {
            let columns = Columns::of_means(term, table, side);
            by_tally.extend([Counted::Edges, Counted::Grades].into_iter().zip(columns));
        }
        Self { by_tally, by_size, per_edge }
    }

    #[inline(always)]
    pub fn offers_all(&self) -> bool {
        self.by_size.len() == 1
    }

    pub fn scratch(&self) -> Scratch {
        Scratch { scores: vec![[0.0; LANES]; self.by_size.len()], listed: Vec::new() }
    }

    #[inline(always)]
    pub fn offer(
        &self,
        node: &Mover,
        own: Role,
        Scratch { scores, listed }: &mut Scratch,
    ) -> Offer {
        let own_chunk = usize::from(own) / LANES;
        let (scores, room) = (
            &mut scores[..],
            if self.by_size.len() > MOST_CHUNKS { self.by_size.len() } else { 0 },
        );
        listed.clear();
        listed.push(own_chunk as u32);
        for (counted, columns) in &self.by_tally {
            let (tally, starts, entries) =
                (node.tally(*counted, 0), &columns.starts[..], &columns.entries[..]);
            let column =
                |other: Role| &entries[starts[usize::from(other)]..starts[usize::from(other) + 1]];
            for (other, mass) in tally.entries() {
                for (chunk, gains) in column(other) {
                    let score = &mut scores[*chunk as usize];
                    *score = add_scaled(*score, mass as f32, *gains);
                }
            }
            for (other, _) in tally.entries() {
                if listed.len() >= room {
                    break;
                }
                listed.extend(column(other).iter().map(|entry| entry.0));
            }
        }
        scores[own_chunk] = add(scores[own_chunk], WITHOUT_LANE[usize::from(own) % LANES]);
        let mut leaders = Leaders { scores: [f32::NEG_INFINITY; LANES], chunks: [0; LANES] };
        if scores.len() <= listed.len().max(MOST_CHUNKS) {
            for chunk in 0..scores.len() {
                leaders.meet(chunk, self.take(scores, chunk, node));
            }
        } else {
            // Only the listed chunks can lead. Once taken, a chunk is out of the running until all are cleared.
            for chunk in listed.iter().map(|&chunk| chunk as usize) {
                leaders.meet(chunk, self.take(scores, chunk, node));
                scores[chunk] = [f32::NEG_INFINITY; LANES];
            }
            listed.iter().for_each(|&chunk| scores[chunk as usize] = [0.0; LANES]);
        }
        leaders.into_offer(own)
    }

    /// The node's whole score in a chunk, whose scratch is cleared.
    #[inline(always)]
    fn take(&self, scores: &mut [Lanes], chunk: usize, node: &Mover) -> Lanes {
        let of_edges = std::mem::replace(&mut scores[chunk], [0.0; LANES]);
        add_scaled(
            add(of_edges, self.by_size[chunk]),
            node.totals.strength as f32,
            self.per_edge[chunk],
        )
    }
}

/// The best role of each lane so far.
struct Leaders {
    scores: Lanes,
    chunks: [u32; LANES],
}

impl Leaders {
    #[inline(always)]
    fn meet(&mut self, chunk: usize, scores: Lanes) {
        for (lane, score) in scores.into_iter().enumerate() {
            let is_better = score > self.scores[lane];
            self.chunks[lane] = if is_better { chunk as u32 } else { self.chunks[lane] };
            self.scores[lane] = if is_better { score } else { self.scores[lane] };
        }
    }

    /// The worst lane makes room for the node's own role.
    #[inline(always)]
    fn into_offer(self, own: Role) -> Offer {
        let Self { scores: mut rough, chunks } = self;
        let role = |lane: usize| (chunks[lane] as usize * LANES + lane) as Role;
        let mut roles =
            from_fn(|lane| if rough[lane] > f32::NEG_INFINITY { role(lane) } else { own });
        let lacks = from_fn(|lane| -rough[lane]);
        let worst = lane_of(&lacks, highest(lacks));
        (roles[worst], rough[worst]) = (roles[0], rough[0]);
        (roles[0], rough[0]) = (own, f32::NEG_INFINITY);
        Offer { roles, rough }
    }
}

impl Columns {
    /// `smoothing` has each role's smoothed weight towards a column, for each unit of the column's.
    fn new(table: &SparseTable, side: Side, smoothing: &[f64]) -> Self {
        let mut columns = Self { starts: vec![0], ..Self::default() };
        for (other, total) in table.margin(side.opposite()).into_iter().enumerate() {
            columns.push(table.line(side.opposite(), other), total, smoothing);
        }
        columns
    }

    /// The log odds of an edge with the residual `z` are `(mean z - mean^2 / 2) / variance`. These
    /// are the parts of that for each edge, and for each grade.
    fn of_means(term: MeanTerm, table: &ResidualTable, side: Side) -> [Self; 2] {
        let mut columns = [(); 2].map(|()| Self { starts: vec![0], ..Self::default() });
        for other in 0..table.edges.shape()[side.opposite()] {
            let mut chunks: Vec<(f64, u32, [Lanes; 2])> = Vec::new();
            for (role, cell) in table.line(side.opposite(), other) {
                let (chunk, lane) = (u32::from(role) / LANES as u32, usize::from(role) % LANES);
                if chunks.last().is_none_or(|last| last.1 != chunk) {
                    chunks.push((0.0, chunk, [[0.0; LANES]; 2]));
                }
                let ((saving, _, gains), mean) =
                    (chunks.last_mut().expect("it was pushed"), term.mean(cell));
                let slope = mean / term.variance;
                *saving = saving.max(mean * cell.sum);
                gains[0][lane] = (slope * (Residual::sum(1.0, 0.0) - mean / 2.0)) as f32;
                gains[1][lane] = (slope * Residual::STEP) as f32;
            }
            chunks.order_by(|a, b| b.0.total_cmp(&a.0));
            chunks.truncate(MOST_CHUNKS);
            for (part, columns) in columns.iter_mut().enumerate() {
                columns.entries.extend(chunks.iter().map(|chunk| (chunk.1, chunk.2[part])));
                columns.starts.push(columns.entries.len());
            }
        }
        columns
    }

    fn push(&mut self, line: &Line, total: f64, smoothing: &[f64]) {
        let mut chunks: Vec<(f32, u32, Lanes)> = Vec::new();
        for cells in line.chunk_by(|a, b| usize::from(a.0) / LANES == usize::from(b.0) / LANES) {
            let mut odds = [1.0; LANES];
            let mut excess = 0.0f64;
            for &(role, mass) in cells {
                let smoothed = total * smoothing[usize::from(role)];
                odds[usize::from(role) % LANES] += (mass / smoothed) as f32;
                excess = excess.max(mass * mass / (smoothed + mass));
            }
            chunks.push((excess as f32, u32::from(cells[0].0) / LANES as u32, ln(odds)));
        }
        // The roles that are left out are taken to score the mean of them all.
        let mut rest = 0.0;
        if chunks.len() > MOST_CHUNKS {
            chunks.select_nth_unstable_by(MOST_CHUNKS, |a, b| {
                b.0.total_cmp(&a.0).then(a.1.cmp(&b.1))
            });
            rest = chunks.drain(MOST_CHUNKS..).flat_map(|chunk| chunk.2).sum::<f32>()
                / (smoothing.len() - MOST_CHUNKS * LANES) as f32;
        }
        self.entries.extend(chunks.iter().map(|chunk| (chunk.1, add(chunk.2, [-rest; LANES]))));
        self.starts.push(self.entries.len());
    }
}
