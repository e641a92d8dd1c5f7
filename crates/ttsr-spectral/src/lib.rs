#![doc = include_str!("../README.md")]

mod candidates;
mod dense;
mod error;
mod flow;
mod kmeans;
mod lloyd;
mod operator;
mod order;
mod panel;
mod product;
mod regularised;
mod segments;
mod svd;

pub use candidates::{Start, StartParams, Starts, View, initial_candidates};
#[doc(hidden)]
pub use dense::DENSE_BACK_END;
pub use error::{Convergence, SpectralError};
pub use flow::{FlowParams, Stationary, stationary_flow};
pub use kmeans::kmeans;
#[doc(hidden)]
pub use kmeans::kmeans_linfa;
pub use ndarray;
pub use operator::{GraphOperator, Operator};
pub use order::{OrderParams, order_score};
pub use panel::LANES;
#[doc(hidden)]
pub use regularised::{Embedding, Likeness};
pub use svd::{Svd, SvdParams, randomized_svd};
pub use ttsr_graph::{Cancelled, Observer, Silent};
