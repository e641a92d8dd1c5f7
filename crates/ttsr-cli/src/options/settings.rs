use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use ttsr_fit::FitOptions;
use ttsr_io::choices;
use ttsr_refine::SearchParams;

use super::parameters::Parameters;

choices! {
    /// A set of parameters, and whether the final search follows the paper's algorithm.
    Preset {
        /// A deeper search than the paper's, which can choose the numbers of roles.
        Default = "default",
        /// Exactly the paper, with its parameters for real networks.
        PaperReal = "paper-real",
        /// Exactly the paper, with its parameters for planted graphs.
        PaperSynthetic = "paper-synthetic",
    }
}

choices! {
    /// What the final search optimises.
    Objective {
        /// The description length, with a node's two roles coded together.
        Coupled = "coupled",
        /// The description length, with the two sides coded apart.
        Independent = "independent",
        /// The paper's profile score. Needs the numbers of roles.
        Profile = "profile",
        /// The description length, with the roles in groups and those in larger groups.
        /// Hidden pairs judge whether there are roles, and how many.
        Nested = "nested",
    }
}

impl Objective {
    pub(crate) fn for_search(self) -> ttsr_refine::Objective {
        match self {
            Self::Nested => ttsr_refine::Objective::Nested,
            Self::Coupled => ttsr_refine::Objective::Coupled,
            Self::Independent => ttsr_refine::Objective::Independent,
            Self::Profile => ttsr_refine::Objective::Profile,
        }
    }
}

choices! {
    /// TT-SR, or one of the paper's baselines.
    Method {
        /// TT-SR.
        Ttsr = "ttsr",
        /// k-means on the singular vectors of the modularity matrix.
        BimodRp = "bimod-rp",
        /// k-means on those of the normalised adjacency matrix.
        DisimRp = "disim-rp",
        /// k-means on ratios of those of the adjacency matrix.
        DscoreRp = "dscore-rp",
        /// Clusters of edges, without roles. The command line and `ttsr-eval` offer it.
        BimodEdge = "bimod-edge",
    }
}

choices! {
    /// How the description length reads weights.
    WeightModel {
        /// Under the nested objective each pair counts once, with how heavy it is for its two ends.
        /// Under the others, rows of equal weight are counted, and other weights go by a log scale.
        Auto = "auto",
        /// A weight is a number of events, so its scale matters.
        Counts = "counts",
        /// On a log scale even where they count rows, so that busy pairs do not make many small roles.
        Log = "log",
    }
}

/// How many roles to find. Reads and prints as `auto`, `8` or `8x5`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub enum RoleCount {
    /// As many as the network supports.
    Auto,
    /// This many sender roles and receiver roles.
    Given(usize, usize),
}

impl RoleCount {
    pub(crate) fn given(self) -> Option<[usize; 2]> {
        if let Self::Given(senders, receivers) = self { Some([senders, receivers]) } else { None }
    }
}

impl FromStr for RoleCount {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (senders, receivers) = text.split_once(['x', 'X']).unwrap_or((text, text));
        match (senders.trim().parse(), receivers.trim().parse()) {
            _ if text.eq_ignore_ascii_case("auto") => Ok(Self::Auto),
            (Ok(senders @ 1..), Ok(receivers @ 1..)) => Ok(Self::Given(senders, receivers)),
            _ => Err(format!(
                "K must be auto, a number from 1 such as 8, or two such as 8x5, not {text:?}"
            )),
        }
    }
}

impl fmt::Display for RoleCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::Given(senders, receivers) => write!(f, "{senders}x{receivers}"),
        }
    }
}

impl TryFrom<String> for RoleCount {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<RoleCount> for String {
    fn from(count: RoleCount) -> Self {
        count.to_string()
    }
}

/// What [`detect`](crate::detect) should do. Start from [`Options::default`] or [`Options::new`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The paper's presets and the baselines need it given.
    pub k: RoleCount,
    /// Default: TT-SR.
    pub method: Method,
    /// Changing it here leaves `parameters` as they are; [`Options::new`] sets both.
    pub preset: Preset,
    /// For the default preset; `None` means nested.
    pub objective: Option<Objective>,
    /// Scales the budget of the final search, from 0.01 to 1000. Default 1.
    pub effort: f64,
    /// The most roles that [`RoleCount::Auto`] may choose on a side. Default 8192, which
    /// under any objective but the nested one stands for 512.
    pub max_k: usize,
    /// How the description length reads weights.
    pub weights: WeightModel,
    /// Default 0. The same graph, options and seed give the same roles at any thread count.
    pub seed: u64,
    /// The paper's parameters.
    pub parameters: Parameters,
}

impl Default for Options {
    fn default() -> Self {
        Self::new(Preset::Default, RoleCount::Auto)
    }
}

impl Options {
    /// A preset's options.
    pub fn new(preset: Preset, k: RoleCount) -> Self {
        let parameters = if preset == Preset::PaperSynthetic {
            Parameters::paper_synthetic()
        } else {
            Parameters::default()
        };
        Self {
            k,
            method: Method::Ttsr,
            preset,
            objective: None,
            effort: 1.0,
            max_k: 8192,
            weights: WeightModel::Auto,
            seed: 0,
            parameters,
        }
    }

    /// The objective of the final search, if there is one.
    pub(crate) fn search_objective(&self) -> Option<Objective> {
        (self.preset == Preset::Default && self.method == Method::Ttsr)
            .then(|| self.objective.unwrap_or(Objective::Nested))
    }

    pub(crate) fn for_fit(&self) -> FitOptions {
        let mut options = FitOptions::default();
        options.counts = self.k.given();
        options.max_roles = self.max_k;
        options.effort = self.effort;
        options.seed = self.seed;
        options
    }

    pub(crate) fn for_search(&self, objective: Objective) -> SearchParams {
        let mut params = SearchParams::default();
        params.objective = objective.for_search();
        params.counts = self.k.given();
        params.max_roles = self.max_k;
        params.effort = self.effort;
        params.seed = self.seed;
        params
    }
}
