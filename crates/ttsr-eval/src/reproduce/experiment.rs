//! The tables, and the ways of running TT-SR in them.

ttsr_io::choices! {
    /// One of the tables.
    Experiment {
        /// Edge recovery on the planted families.
        Synthetic = "synthetic",
        /// Role recovery on the co-block families.
        Roles = "roles",
        /// Agreement with the departments of Email-Eu-core.
        Email = "email",
        /// The leading bicommunities of ten networks.
        Networks = "networks",
        /// What each part of TT-SR buys.
        Ablation = "ablation",
    }
}

ttsr_io::choices! {
    /// A part of TT-SR to leave out.
    Part {
        /// The count view.
        CountView = "count view",
        /// The flow view.
        FlowView = "flow view",
        /// The degree-corrected view.
        DcView = "degree-corrected view",
        /// The order view.
        OrderView = "order view",
        /// Degree-corrected refinement.
        DcRefinement = "degree-corrected refinement",
        /// Bernoulli refinement.
        BernoulliRefinement = "Bernoulli refinement",
        /// The gate.
        Gate = "gate",
        /// The Bernoulli score.
        BernoulliScore = "Bernoulli score",
        /// The order score.
        OrderScore = "order score",
    }
}

/// A way of running TT-SR, which this crate cannot do itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variant {
    /// The paper's algorithm.
    Paper {
        /// Whether with its parameters for planted graphs or for real networks.
        synthetic: bool,
        /// What to leave out.
        without: Option<Part>,
    },
    /// The default preset, with K given.
    Default,
    /// The default preset, choosing K.
    Auto,
}
