use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use ttsr_graph::MAX_ROLES;
use ttsr_io::choices;

use crate::{Error, Parameters};

choices! {
    /// A set of parameters, and whether the final search follows the paper's algorithm.
    Preset {
        /// The paper's algorithm, then a deeper search that can choose the numbers of roles.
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
        /// Rows of equal weight are counted; other weights are compared on a log scale.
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
    /// As many as give the shortest description.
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
    /// For the default preset; `None` means coupled.
    pub objective: Option<Objective>,
    /// Scales the length of the final search, from 0.01 to 1000. Default 1.
    pub effort: f64,
    /// The most roles that [`RoleCount::Auto`] may choose on a side. Default 512.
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
            max_k: 512,
            weights: WeightModel::Auto,
            seed: 0,
            parameters,
        }
    }

    /// The objective of the final search, if there is one.
    pub(crate) fn search_objective(&self) -> Option<Objective> {
        (self.preset == Preset::Default && self.method == Method::Ttsr)
            .then(|| self.objective.unwrap_or(Objective::Coupled))
    }

    /// Checks that the options go together. The stages check the ranges of their own parameters.
    ///
    /// # Errors
    /// [`Error::Options`], with the rule that is broken.
    pub fn check(&self) -> Result<(), Error> {
        let searches = self.search_objective().is_some();
        let who = match self.method {
            Method::Ttsr if searches => "the profile objective".to_owned(),
            Method::Ttsr => format!("the preset {}", self.preset),
            method => format!("the method {method}"),
        };
        let broken = if self.k == RoleCount::Auto
            && self.search_objective().is_none_or(|objective| objective == Objective::Profile)
        {
            format!("{who} cannot choose the number of roles; give one, such as -k 8")
        } else if !searches && (self.objective.is_some() || self.effort != 1.0) {
            format!("{who} has no final search, so it takes no objective or effort")
        } else if !(0.01..=1000.0).contains(&self.effort) {
            format!("the effort must be from 0.01 to 1000, not {}", self.effort)
        } else if !(1..=MAX_ROLES).contains(&self.max_k) {
            format!("the most roles must be from 1 to {MAX_ROLES}, not {}", self.max_k)
        } else if matches!(self.k, RoleCount::Given(0, _) | RoleCount::Given(_, 0)) {
            "K must be at least 1".to_owned()
        } else if self.parameters.refinements.is_empty() {
            "at least one refinement is needed; raw leaves the candidates as they are".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::Options(broken))
    }
}
