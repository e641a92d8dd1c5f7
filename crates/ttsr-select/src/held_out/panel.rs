//! Adds up the contests of all folds, with a standard error.

use rustc_hash::FxHashMap;

use super::contests::Contests;

/// A chance this near to a half is a draw, or else rounding errors could add up to a lead.
const DRAW: f32 = 1e-4;

/// How the roles did: the chance that they gave to the truth in each contest, fold by fold.
#[derive(Clone, Debug)]
pub struct Record(pub Vec<f32>);

impl Record {
    /// The share of the contests that they called right, a draw counting half.
    pub fn share_won(&self) -> f64 {
        let points = |&chance: &f32| {
            if is_draw(chance) { 0.5 } else { f64::from(chance > 0.5) }
        };
        if self.0.is_empty() {
            0.5
        } else {
            self.0.iter().map(points).sum::<f64>() / self.0.len() as f64
        }
    }

    /// By how much each chance lies above a half. Without structure that is 0 on average, however
    /// bold the forecast, and no single contest can outweigh many.
    fn scores(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|&chance| if is_draw(chance) { 0.0 } else { f64::from(chance) - 0.5 })
    }
}

fn is_draw(chance: f32) -> bool {
    (chance - 0.5).abs() < DRAW
}

/// Knows which contests rest on the same hidden pairs, and so are not independent.
pub struct Panel {
    /// For each contest, its meeting.
    meeting_of: Vec<u32>,
    /// Two hidden pairs that meet in one contest or more.
    meetings: Vec<[u32; 2]>,
    pairs: usize,
    coverage: f64,
}

impl Panel {
    /// `coverage` is the share of all pairs that the folds hide between them.
    pub fn new<'a>(folds: impl Iterator<Item = &'a Contests>, coverage: f64) -> Self {
        let (mut pairs, mut places) = (FxHashMap::default(), FxHashMap::default());
        let (mut meetings, mut meeting_of) = (Vec::new(), Vec::new());
        for keys in folds.flat_map(Contests::pairs) {
            let mut meeting = keys.map(|key| {
                let next = pairs.len() as u32;
                *pairs.entry(key).or_insert(next)
            });
            meeting.sort_unstable();
            meeting_of.push(*places.entry(meeting).or_insert_with(|| {
                meetings.push(meeting);
                meetings.len() as u32 - 1
            }));
        }
        Self { meeting_of, meetings, pairs: pairs.len(), coverage }
    }

    /// The hidden pairs that took part in a contest.
    pub fn pairs(&self) -> usize {
        self.pairs
    }

    /// How many standard errors a record's score lies above that of guessing.
    ///
    /// The variance is that of dyadic data (Aronow, Samii and Assenova 2015), and no less than that
    /// of independent meetings between equals.
    pub fn z_score(&self, record: &Record) -> f64 {
        let scores: Vec<f64> = record.scores().collect();
        let total: f64 = scores.iter().sum();
        let mean = total / scores.len().max(1) as f64;
        let mut of_meetings = vec![(0.0, 0.0); self.meetings.len()];
        for (&meeting, score) in self.meeting_of.iter().zip(scores) {
            let (sum, deviation) = &mut of_meetings[meeting as usize];
            *sum += score;
            *deviation += score - mean;
        }
        let (mut of_pairs, mut counted_twice, mut least) = (vec![0.0; self.pairs], 0.0, 0.0);
        for (pairs, (sum, deviation)) in self.meetings.iter().zip(of_meetings) {
            pairs.iter().for_each(|&pair| of_pairs[pair as usize] += deviation);
            counted_twice += deviation * deviation;
            least += sum * sum;
        }
        let dyadic = of_pairs.iter().map(|sum: &f64| sum * sum).sum::<f64>() - counted_twice;
        // Two pairs that are hidden in different folds each help to predict the other.
        let variance = dyadic.max(least) * (1.0 + self.coverage);
        if variance > 0.0 { total / variance.sqrt() } else { 0.0 }
    }
}
