use crate::GraphError;

/// Edges between numbered nodes, in any order, on their way to a [`Graph`](crate::Graph).
#[derive(Clone, Debug, Default)]
pub struct EdgeList {
    pub(crate) ends: Vec<[u32; 2]>,
    /// Empty for as long as every weight is 1.
    pub(crate) weights: Vec<f64>,
}

impl EdgeList {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an edge. A self-loop or a zero weight adds nothing.
    ///
    /// # Errors
    /// If the weight is negative or not finite.
    #[inline]
    pub fn push(&mut self, source: u32, target: u32, weight: f64) -> Result<(), GraphError> {
        if !(weight >= 0.0 && weight.is_finite()) {
            return Err(GraphError::BadWeight(weight));
        }
        if source != target && weight > 0.0 {
            if weight != 1.0 || !self.weights.is_empty() {
                self.weights.resize(self.ends.len(), 1.0);
                self.weights.push(weight);
            }
            self.ends.push([source, target]);
        }
        Ok(())
    }

    pub(crate) fn repeat(&mut self, edge: usize) {
        self.ends.push(self.ends[edge]);
        self.weights.extend(self.weights.get(edge).copied());
    }

    /// The number of edges kept, repeats included.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether no edge was kept.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    #[inline]
    pub(crate) fn weight(&self, edge: usize) -> f64 {
        self.weights.get(edge).copied().unwrap_or(1.0)
    }
}
