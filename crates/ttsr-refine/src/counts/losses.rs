//! How much of the profile score a merge of two roles would lose.

use std::hint::black_box;

use multiversion::multiversion;
use ttsr_graph::Side;
use ttsr_graph::parallel::InParallel;
use ttsr_graph::sparse::SparseTable;
use ttsr_graph::terms::x_ln_x;

use crate::math::lanes::{LANES, max, mixings};

const PAIRS_PER_TASK: usize = 128;
/// A mass that adds nothing, and still has a logarithm.
const NEGLIGIBLE: f32 = 1e-30;

/// For each pair, to a millionth of its strength, which is enough to rank them. It is quickest if the pairs are sorted.
pub(crate) fn losses(table: &SparseTable, side: Side, pairs: &[[usize; 2]]) -> Vec<f64> {
    let (strengths, tasks) = (table.margin(side), pairs.chunks(PAIRS_PER_TASK));
    tasks.map_in_parallel(|pairs| of_some(table, side, pairs, &strengths)).concat()
}

/// A role's line is spread out once for all the pairs that it comes first in.
#[multiversion(targets("x86_64+avx+avx2"))]
fn of_some(table: &SparseTable, side: Side, pairs: &[[usize; 2]], strengths: &[f64]) -> Vec<f64> {
    // Weights may have any size, which 32 bits do not hold.
    let unit = strengths.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let scale = 1.0 / unit;
    let in_units = |mass: f64| max((mass * scale) as f32, NEGLIGIBLE);
    let mut masses = vec![0.0; table.shape()[side.opposite()]];
    let ([mut firsts, mut seconds], mut losses) =
        ([(); 2].map(|()| vec![0.0; masses.len() + LANES]), Vec::new());
    for pairs in pairs.chunk_by(|one, other| one[0] == other[0]) {
        let line = table.line(side, pairs[0][0]);
        line.iter().for_each(|&(other, mass)| masses[usize::from(other)] = in_units(mass));
        for pair in pairs {
            let mut count = 0;
            // Every cell is written, and kept only if both have it: a branch would be mispredicted.
            for &(other, mass) in table.line(side, pair[1]) {
                let own = masses[usize::from(other)];
                (firsts[count], seconds[count]) = (own, in_units(mass));
                count += usize::from(own > 0.0);
            }
            let of_cells = unit * total_mixing(&mut firsts, &mut seconds, count);
            losses.push(mixing([strengths[pair[0]], strengths[pair[1]]]) - of_cells);
        }
        line.iter().for_each(|&(other, _)| masses[usize::from(other)] = 0.0);
    }
    losses
}

/// Over the first `count` masses of two lists, which have room to fill the last lanes.
#[inline(always)]
fn total_mixing(firsts: &mut [f32], seconds: &mut [f32], count: usize) -> f64 {
    firsts[count..][..LANES].fill(NEGLIGIBLE);
    seconds[count..][..LANES].fill(NEGLIGIBLE);
    let mut sums = [0.0; LANES];
    let lanes = firsts.as_chunks::<LANES>().0.iter().zip(seconds.as_chunks::<LANES>().0);
    for (&x, &y) in lanes.take(count.div_ceil(LANES)) {
        let mixings = black_box(mixings(x, y));
        for lane in 0..LANES {
            sums[lane] += f64::from(mixings[lane]);
        }
    }
    sums.iter().sum()
}

/// What is lost by no longer telling two masses apart.
pub(crate) fn mixing([x, y]: [f64; 2]) -> f64 {
    x_ln_x(x + y) - x_ln_x(x) - x_ln_x(y)
}

#[cfg(test)]
mod tests {
    use ttsr_graph::Role;
    use ttsr_graph::parallel::substream;

    use super::*;

    #[test]
    fn a_loss_is_the_fall_of_the_profile_score() {
        let masses = [0.0, 0.0, 1.0, 3.0, 0.4, 5000.0];
        let cells: Vec<f64> = (0..60).map(|cell| masses[substream(3, cell) as usize % 6]).collect();
        let table = SparseTable::of_cells(&cells, 10);
        let score = |table: &SparseTable| {
            table.cells().map(|cell| x_ln_x(cell.2)).sum::<f64>()
                - table.margin(Side::Sender).into_iter().map(x_ln_x).sum::<f64>()
        };
        let pairs = [[0, 1], [0, 5], [2, 3], [2, 4], [0, 2]];
        for ([a, b], loss) in pairs.into_iter().zip(losses(&table, Side::Sender, &pairs)) {
            let senders: Vec<Role> =
                (0..6).map(|role| if role == b { a } else { role } as Role).collect();
            let merged = table.grouped([&senders, &Vec::from_iter(0..10)], [6, 10]);
            let strength = table.margin(Side::Sender)[a] + table.margin(Side::Sender)[b];
            assert!((score(&table) - score(&merged) - loss).abs() < 1e-6 * strength);
        }
    }
}
