//! The large rises and falls in the weight of a slice.

use ttsr_graph::sort::ShortSort;

use super::slices::SliceFacts;

/// A step counts from this many times its noise.
const DEVIATIONS: f64 = 2.5;
/// Of a normal variable, the deviation for each unit of its median size.
const DEVIATION_PER_MEDIAN: f64 = 1.4826;
/// Where most steps are large, they are no noise. This share of the highest slice's root always counts.
const OF_THE_PEAK: f64 = 0.3;
/// And only if the larger weight is this many times the smaller.
const LARGE: f64 = 1.5;
const STEPS_SHOWN: usize = 5;

/// The slices whose weight differs most from that of the one before, in order of time.
///
/// Steps are of the weight's square root, whose noise is the same in quiet and in busy times. The
/// noise is that of the other steps, and at least that of edges that come and go at random.
pub(super) fn large_steps(slices: &[SliceFacts]) -> Vec<usize> {
    let size = |at: usize| (slices[at].weight.sqrt() - slices[at - 1].weight.sqrt()).abs();
    let mut steps: Vec<usize> = (1..slices.len()).collect();
    steps.order_by(|&a, &b| size(b).total_cmp(&size(a)));
    // Only steps in the larger half can count, so this is the median of the others.
    let usual = steps.get(steps.len().div_ceil(2)).map_or(0.0, |&at| size(at));
    let peak = slices.iter().map(|slice| slice.weight).fold(0.0, f64::max);
    let unusual = (DEVIATIONS * DEVIATION_PER_MEDIAN * usual).min(OF_THE_PEAK * peak.sqrt());
    let is_large = |&at: &usize| {
        let [before, after] = [&slices[at - 1], &slices[at]];
        let at_random = (before.weight_per_event + after.weight_per_event).sqrt() / 2.0;
        size(at) > unusual.max(DEVIATIONS * at_random)
            && before.weight.max(after.weight) >= LARGE * before.weight.min(after.weight)
    };
    steps.retain(is_large);
    steps.truncate(STEPS_SHOWN);
    steps.sort_unstable();
    steps
}
