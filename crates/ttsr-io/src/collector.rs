//! Where every reader puts its edges, so that all formats follow the same rules.

use ttsr_graph::NetworkBuilder;

use crate::error::{Parsed, Problem};
use crate::{Negative, ReadOptions, Weight};

#[derive(Clone)]
pub(crate) struct Collector {
    pub builder: NetworkBuilder,
    pub rows: u64,
    pub zero_weights: u64,
    pub negative_dropped: u64,
    pub doubled: u64,
    unweighted: bool,
    negative: Option<Negative>,
    undirected: Option<bool>,
}

impl Collector {
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            builder: NetworkBuilder::new(),
            rows: 0,
            zero_weights: 0,
            negative_dropped: 0,
            doubled: 0,
            unweighted: options.weight == Weight::Unweighted,
            negative: options.negative,
            undirected: options.undirected,
        }
    }

    /// Adds the edge found at `offset`, in both directions if the file calls it `undirected`.
    #[inline]
    pub fn add(
        &mut self,
        offset: usize,
        [source, target]: [&str; 2],
        weight: f64,
        undirected: bool,
    ) -> Parsed<()> {
        self.rows += 1;
        let weight = if self.unweighted { 1.0 } else { weight };
        let weight = if weight > 0.0 && weight.is_finite() {
            weight
        } else {
            self.settle(offset, weight, source == target)?
        };
        self.builder
            .add_edge(source, target, weight)
            .map_err(|error| Problem::at(offset, error))?;
        if self.undirected.unwrap_or(undirected) && source != target {
            self.doubled += 1;
            self.builder
                .add_edge(target, source, weight)
                .map_err(|error| Problem::at(offset, error))?;
        }
        Ok(())
    }

    #[cold]
    fn settle(&mut self, offset: usize, weight: f64, is_loop: bool) -> Parsed<f64> {
        if !weight.is_finite() {
            return Err(Problem::at(
                offset,
                format!(
                    "the weight is {weight}, not a finite number; mend the row, or pass --unweighted"
                ),
            ));
        }
        let dropped = match self.negative {
            _ if weight == 0.0 => &mut self.zero_weights,
            Some(Negative::Drop) => &mut self.negative_dropped,
            Some(Negative::Abs) => return Ok(-weight),
            None => {
                let fixes = "pass --unweighted to count each row as 1, --negative drop to leave such rows out, or --negative abs to ignore the sign";
                return Err(Problem::at(
                    offset,
                    format!("the weight {weight} is negative; {fixes}"),
                ));
            }
        };
        *dropped += u64::from(!is_loop);
        Ok(0.0)
    }
}
