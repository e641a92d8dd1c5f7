//! How strong the evidence for the roles is.

use std::fmt;

use serde::{Deserialize, Serialize};
use ttsr_fit::HeldOutTest;
use ttsr_select::searches::{CLEAR, OVERWHELMING, STRONG};

/// How well roles that were fitted without some pairs predicted those pairs.
///
/// Each test asks the roles to tell two hidden edges from the same two with their targets, or their
/// weights, exchanged. Activity alone gets half right.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evidence {
    /// The hidden pairs of nodes that were tested.
    pub hidden_pairs: usize,
    /// The share of the tests that the roles got right.
    pub share_right: f64,
    /// How far their score lies above that of guessing. Structure needs 3.
    pub standard_errors: f64,
}

impl Evidence {
    pub(crate) fn new(test: HeldOutTest) -> Self {
        Self {
            hidden_pairs: test.hidden_pairs,
            share_right: test.share_right,
            standard_errors: test.standard_errors,
        }
    }
}

/// The evidence as a sentence, with whether it counted as structure, and what the decoys had swapped.
pub(crate) struct Sentence<'a>(pub Evidence, pub bool, pub &'a str);

impl fmt::Display for Sentence<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(Evidence { hidden_pairs, share_right, standard_errors }, has_structure, swapped) =
            *self;
        if hidden_pairs == 0 {
            return f.write_str(
                "There is no evidence for roles: no two edges could have had each other's targets.",
            );
        }
        let (strength, who) = match standard_errors {
            _ if !has_structure => ("too weak", "the best roles tried"),
            OVERWHELMING.. => ("overwhelming", "they"),
            STRONG.. => ("strong", "they"),
            _ => ("moderate", "they"),
        };
        // Rounded down, so that a lead just short of enough does not read as enough.
        let standard_errors = (10.0 * standard_errors).floor() / 10.0;
        write!(
            f,
            "The evidence for roles is {strength}: on pairs hidden from the fit, {who} told real edges from decoys with swapped {swapped} {:.0}% of the time, where chance gives 50% (a lead of {standard_errors:.1} standard errors; {CLEAR} are needed).",
            100.0 * share_right
        )
    }
}
