//! Draws a path through a few states: forward filtering, then backward sampling.

use rand::Rng;
use ttsr_graph::random::pick;

/// A hidden Markov chain. Its buffers serve one node after another.
#[derive(Default)]
pub(super) struct MarkovChain {
    /// The odds of starting in each state.
    pub first: Vec<f64>,
    /// For a node that forgets its state: the chance that it leaves each, and state by state the
    /// chance that it goes to each other.
    pub freedom: Vec<f64>,
    pub moves: Vec<f64>,
    /// For each step after the first, the chance that the node forgets its state.
    pub forgetting: Vec<f64>,
    /// Step by step, the odds that the evidence gives each state. Drawing uses them up.
    pub odds: Vec<f64>,
}

impl MarkovChain {
    #[inline(always)]
    fn transition(&self, step: usize, from: usize, to: usize) -> f64 {
        let forgetting = self.forgetting[step - 1];
        if from == to {
            1.0 - forgetting * self.freedom[from]
        } else {
            forgetting * self.moves[from * self.first.len() + to]
        }
    }

    /// The state at each step.
    #[inline(always)]
    pub fn draw(&mut self, rng: &mut impl Rng, path: &mut Vec<usize>) {
        let (states, steps) = (self.first.len(), self.forgetting.len() + 1);
        let mut work = self.first.clone();
        for step in 0..steps {
            if step > 0 {
                self.predict(step, &mut work);
            }
            let odds = &mut self.odds[step * states..][..states];
            odds.iter_mut().zip(&work).for_each(|(odds, before)| *odds *= before);
            let scale = 1.0 / odds.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            odds.iter_mut().for_each(|odds| *odds *= scale);
        }
        path.clear();
        path.resize(steps, 0);
        for step in (0..steps).rev() {
            for (state, odds) in work.iter_mut().enumerate() {
                let onwards =
                    path.get(step + 1).map_or(1.0, |&next| self.transition(step + 1, state, next));
                *odds = self.odds[step * states + state] * onwards;
            }
            path[step] =
                pick(work.iter().copied(), rng.r#gen::<f64>() * work.iter().sum::<f64>()).0;
        }
    }

    /// The chance of each state at a step, from the steps before it.
    #[inline(always)]
    fn predict(&self, step: usize, chances: &mut [f64]) {
        let (states, forgetting) = (chances.len(), self.forgetting[step - 1]);
        let before = &self.odds[(step - 1) * states..][..states];
        for (state, chance) in chances.iter_mut().enumerate() {
            *chance = before[state] * self.transition(step, state, state);
        }
        for (moves, before) in self.moves.chunks_exact(states).zip(before) {
            chances
                .iter_mut()
                .zip(moves)
                .for_each(|(chance, moved)| *chance += forgetting * before * moved);
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn paths_are_drawn_as_often_as_their_product_says() {
        const DRAWS: usize = 40_000;
        let odds = vec![1.0, 0.2, 0.5, 0.1, 1.0, 0.3, 0.4, 0.9, 1.0];
        let mut chain = MarkovChain {
            first: vec![0.5, 0.3, 0.2],
            freedom: vec![0.5, 0.7, 0.8],
            moves: vec![0.0, 0.4, 0.1, 0.5, 0.0, 0.2, 0.1, 0.7, 0.0],
            forgetting: vec![0.3, 0.8],
            odds: Vec::new(),
        };
        let product = |code: usize| {
            let [a, b, c] = [code / 9, code / 3 % 3, code % 3];
            chain.first[a]
                * odds[a]
                * chain.transition(1, a, b)
                * odds[3 + b]
                * chain.transition(2, b, c)
                * odds[6 + c]
        };
        let products: Vec<f64> = (0..27).map(product).collect();
        let (mut rng, mut path, mut counts) =
            (Xoshiro256PlusPlus::seed_from_u64(1), Vec::new(), [0.0; 27]);
        for _ in 0..DRAWS {
            chain.odds.clone_from(&odds);
            chain.draw(&mut rng, &mut path);
            counts[9 * path[0] + 3 * path[1] + path[2]] += 1.0 / DRAWS as f64;
        }
        for (share, product) in counts.iter().zip(&products) {
            assert!((share - product / products.iter().sum::<f64>()).abs() < 0.007);
        }
    }
}
