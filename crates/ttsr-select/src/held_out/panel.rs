//! Adds up the contests of all trials, with a standard error.

use std::collections::HashMap;

use super::contests::Contests;

/// A lead of this many standard errors counts. Chance gives it about once in 700 tries.
pub const CLEAR_LEAD: f64 = 3.0;
/// A chance this near to a half is a draw, or else rounding errors could add up to a lead.
const DRAW: f32 = 1e-4;

/// How a candidate did: the chance that it gave to the truth in each contest, trial by trial.
#[derive(Clone, Debug)]
pub struct Record(pub Vec<f32>);

impl Record {
    /// The share of the contests that it called right, a draw counting half.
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

    /// The Brier score of each contest, scaled so that a guess gets 0 and certainty of the truth 1.
    /// Honest chances score best, and no single contest can outweigh many.
    fn scores(&self) -> impl Iterator<Item = f64> {
        let score = |chance: f32| 1.0 - 4.0 * f64::from(1.0 - chance).powi(2);
        self.0.iter().map(move |&chance| if is_draw(chance) { 0.0 } else { score(chance) })
    }
}

fn is_draw(chance: f32) -> bool {
    (chance - 0.5).abs() < DRAW
}

/// How much better one record is than another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lead {
    /// The mean difference of the scores.
    pub mean: f64,
    /// The same in standard errors.
    pub standard_errors: f64,
}

impl Lead {
    /// Whether it is more than chance.
    pub fn is_clear(self) -> bool {
        self.standard_errors >= CLEAR_LEAD
    }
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
    /// `coverage` is the share of all pairs that the trials hide between them.
    pub fn new<'a>(trials: impl Iterator<Item = &'a Contests>, coverage: f64) -> Self {
        let (mut pairs, mut places) = (HashMap::new(), HashMap::new());
        let (mut meetings, mut meeting_of) = (Vec::new(), Vec::new());
        for keys in trials.flat_map(Contests::pairs) {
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

    /// The lead over guessing, which is what one role a side does.
    pub fn over_chance(&self, record: &Record) -> Lead {
        self.lead(record.scores().collect())
    }

    /// The lead of one record over another.
    pub fn over(&self, record: &Record, other: &Record) -> Lead {
        self.lead(record.scores().zip(other.scores()).map(|(own, other)| own - other).collect())
    }

    /// Of records from the most preferred down: the first that is clearly better than chance, and
    /// that no other such record clearly beats.
    pub fn choose(&self, records: &[&Record]) -> Option<usize> {
        let real: Vec<usize> =
            (0..records.len()).filter(|&at| self.over_chance(records[at]).is_clear()).collect();
        let is_beaten =
            |at: usize| real.iter().any(|&other| self.over(records[other], records[at]).is_clear());
        real.iter().copied().find(|&at| !is_beaten(at))
    }

    /// The variance is that of dyadic data (Aronow, Samii and Assenova 2015), and no less than that
    /// of independent meetings between equals.
    fn lead(&self, differences: Vec<f64>) -> Lead {
        let total: f64 = differences.iter().sum();
        let mean = total / differences.len().max(1) as f64;
        let mut of_meetings = vec![(0.0, 0.0); self.meetings.len()];
        for (&meeting, difference) in self.meeting_of.iter().zip(differences) {
            let (sum, deviation) = &mut of_meetings[meeting as usize];
            *sum += difference;
            *deviation += difference - mean;
        }
        let (mut of_pairs, mut counted_twice, mut least) = (vec![0.0; self.pairs], 0.0, 0.0);
        for (pairs, (sum, deviation)) in self.meetings.iter().zip(of_meetings) {
            pairs.iter().for_each(|&pair| of_pairs[pair as usize] += deviation);
            counted_twice += deviation * deviation;
            least += sum * sum;
        }
        let dyadic = of_pairs.iter().map(|sum: &f64| sum * sum).sum::<f64>() - counted_twice;
        // Two pairs that are hidden in different trials each help to predict the other.
        let variance = dyadic.max(least) * (1.0 + self.coverage);
        Lead { mean, standard_errors: if variance > 0.0 { total / variance.sqrt() } else { 0.0 } }
    }
}
