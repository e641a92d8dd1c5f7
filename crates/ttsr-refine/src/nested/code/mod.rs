//! Every formula of the nested code.

#[cfg(test)]
mod enumeration;
mod gains;
mod kinds;
mod labels;
mod length;
mod log_sum;
mod margin;
mod merges;
#[cfg(test)]
mod oracle;
mod rates;
mod risings;
mod strengths;
#[cfg(test)]
mod tests;
mod urns;

pub(super) use gains::{Candidates, Edges, Gains};
pub(crate) use kinds::fitted_prior;
pub(super) use length::{Code, Fitted};
pub(crate) use margin::Margin;
pub(super) use merges::MergeGains;
pub(crate) use rates::NestedRates;
pub(super) use urns::{Urn, grouping_cost, level_cost};
