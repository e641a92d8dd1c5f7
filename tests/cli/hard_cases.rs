//! Networks on which a blockmodel tends to go wrong. Node `i` has the role `i % k`.

use std::f64::consts::TAU;
use std::fmt::Write;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub struct Draw(Xoshiro256PlusPlus);

impl Draw {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// Edges from each role to the one `step` further, or with chance `noise` to any node.
    pub fn planted(
        &mut self,
        [nodes, k, step]: [usize; 3],
        degree: f64,
        noise: f64,
    ) -> Vec<[usize; 2]> {
        let mut edge = || {
            let (source, any) = (self.0.gen_range(0..nodes), self.0.gen_range(0..nodes));
            [source, if self.0.gen_bool(noise) { any } else { any / k * k + (source + step) % k }]
        };
        (0..(nodes as f64 * degree) as usize).map(|_| edge()).collect()
    }

    /// These edges, and the reverse of each with this chance.
    pub fn with_returns(&mut self, begun: &[[usize; 2]], chance: f64) -> Vec<[usize; 2]> {
        let returns = begun.iter().filter(|_| self.0.gen_bool(chance)).map(|&[i, j]| [j, i]);
        returns.chain(begun.iter().copied()).collect()
    }

    /// A message log of four roles, in which each pair recurs `repeats` times on average.
    pub fn log(&mut self, noise: f64, repeats: f64) -> String {
        let mut rows = Vec::new();
        for pair in self.planted([400, 4, 1], 8.0, noise) {
            rows.push(pair);
            while !self.0.gen_bool(1.0 / repeats) {
                rows.push(pair);
            }
        }
        as_text(&rows)
    }

    /// A log without roles, in which node `i` is as active as `i^-0.7`, so that hubs repeat.
    pub fn busy_log(&mut self) -> String {
        let mut node = || (150.0 * self.0.r#gen::<f64>().powf(1.0 / 0.3)) as usize;
        as_text(&(0..40_000).map(|_| [node(), node()]).collect::<Vec<_>>())
    }

    /// A full table of flows, with four roles in the weights alone.
    pub fn flows(&mut self, nodes: usize, boost: f64) -> Vec<(usize, usize, f64)> {
        let sizes: Vec<[f64; 2]> =
            (0..nodes).map(|_| [(); 2].map(|()| self.log_normal(1.2))).collect();
        let pairs = (0..nodes).flat_map(|i| (0..nodes).map(move |j| (i, j)));
        let flow = |(i, j): (usize, usize)| {
            let favoured = if j % 4 == (i + 1) % 4 { boost } else { 1.0 };
            (i, j, sizes[i][0] * sizes[j][1] * favoured * self.log_normal(0.7))
        };
        pairs.filter(|(i, j)| i != j).map(flow).collect()
    }

    pub fn log_normal(&mut self, deviation: f64) -> f64 {
        let radius = (-2.0 * (1.0 - self.0.r#gen::<f64>()).ln()).sqrt();
        (deviation * radius * (TAU * self.0.r#gen::<f64>()).cos()).exp()
    }
}

pub fn as_text(pairs: &[[usize; 2]]) -> String {
    let mut text = String::new();
    pairs.iter().for_each(|[source, target]| writeln!(text, "{source} {target}").unwrap());
    text
}

pub fn as_table(flows: impl IntoIterator<Item = (usize, usize, f64)>) -> String {
    let mut text = "source,target,weight\n".to_owned();
    flows.into_iter().for_each(|(i, j, weight)| writeln!(text, "{i},{j},{weight}").unwrap());
    text
}
