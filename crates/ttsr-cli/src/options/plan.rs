//! Options that have been checked, and the way through the pipeline that they ask for.

use ttsr_eval::{Baseline, BaselineParams};
use ttsr_graph::{Graph, MAX_DENSE_ROLES, MAX_ROLES};

use super::parameters::Parameters;
use super::range::Range;
use super::settings::{Method, Objective, Options, RoleCount, WeightModel};
use crate::Error;

/// The default limit for a search that fills the whole table of role pairs.
const DENSE_MAX_K: usize = 512;
const EFFORTS: Range = Range::Between(0.01, 1000.0);
/// A view is clustered once for each number of dimensions, a baseline only once.
const VIEW_DIMENSIONS: Range = Range::Between(1.0, 256.0);
const BASELINE_DIMENSIONS: Range = Range::Between(1.0, 4096.0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Route {
    /// The paper's algorithm, with these numbers of roles.
    Paper([usize; 2]),
    /// The default fit, or a search under a flat objective.
    Search(Objective),
    Baseline(Baseline, [usize; 2]),
}

impl Route {
    fn most_roles(self) -> usize {
        if self == Self::Search(Objective::Nested) { MAX_ROLES } else { MAX_DENSE_ROLES }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    options: Options,
    route: Route,
}

impl Options {
    /// Checks that every option is in its range, and that they go together.
    ///
    /// # Errors
    /// [`Error::Options`], with the rule that is broken.
    pub fn check(&self) -> Result<(), Error> {
        Plan::new(self).map(drop)
    }
}

impl Plan {
    pub fn new(options: &Options) -> Result<Self, Error> {
        let route = route(options).map_err(Error::Options)?;
        let mut options = Options { objective: options.search_objective(), ..options.clone() };
        if route.most_roles() < MAX_ROLES && options.max_k == Options::default().max_k {
            options.max_k = DENSE_MAX_K;
        }
        check_ranges(&options, route).map_err(Error::Options)?;
        if let Route::Baseline(_, counts) = route {
            tighten_svd(&mut options.parameters, &BaselineParams::new(counts));
        }
        Ok(Self { options, route })
    }

    /// The options as they are carried out, which is what a summary records.
    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn route(&self) -> Route {
        self.route
    }

    /// Whether it can fit signs, kinds and times.
    pub fn takes_details(&self) -> bool {
        self.route == Route::Search(Objective::Nested) && self.options.weights == WeightModel::Auto
    }

    /// Refuses what only the default fit takes, on any other route.
    pub fn check_extras(&self, has_details: bool, has_start: bool) -> Result<(), Error> {
        let refusal = if has_details && !self.takes_details() {
            "signs, kinds and times need the default preset, objective and --weights"
        } else if has_start && self.route != Route::Search(Objective::Nested) {
            "--start needs the default preset and objective"
        } else {
            return Ok(());
        };
        Err(Error::Options(refusal.to_owned()))
    }

    /// Takes the numbers of roles to begin from.
    pub fn check_start(&self, [senders, receivers]: [usize; 2]) -> Result<(), Error> {
        if self.options.k.given().is_none_or(|given| given == [senders, receivers]) {
            return Ok(());
        }
        Err(Error::Options(format!(
            "--start keeps the earlier {senders} x {receivers} roles; leave out -k, or begin from as many roles as it gives"
        )))
    }

    /// What can only be checked once the graph is known.
    pub fn check_graph(&self, graph: &Graph) -> Result<(), Error> {
        let (nodes, limit) = (graph.node_count(), self.route.most_roles());
        let most = nodes.min(limit);
        match self.options.k {
            _ if graph.edge_count() == 0 => Err(Error::Graph(
                "no edges found; an edge needs a source and a different target".to_owned(),
            )),
            RoleCount::Given(senders, receivers) if senders.max(receivers) > most => {
                Err(Error::Graph(format!(
                    "K = {} is too large: the network has {nodes} nodes with edges and the limit is {limit} roles; give at most -k {most}",
                    senders.max(receivers)
                )))
            }
            _ => Ok(()),
        }
    }
}

fn route(options: &Options) -> Result<Route, String> {
    let needs_counts = |who: &str| {
        let missing = || format!("{who} cannot choose the number of roles; give one, such as -k 8");
        options.k.given().ok_or_else(missing)
    };
    if let Some(objective) = options.search_objective() {
        if objective == Objective::Profile {
            needs_counts("the profile objective")?;
        }
        return Ok(Route::Search(objective));
    }
    let (who, baseline) = match baseline(options.method) {
        None => (format!("the preset {}", options.preset), None),
        baseline => (format!("the method {}", options.method), baseline),
    };
    let counts = needs_counts(&who)?;
    if options.objective.is_some() || options.effort != 1.0 {
        return Err(format!("{who} has no final search, so it takes no objective or effort"));
    }
    Ok(baseline.map_or(Route::Paper(counts), |baseline| Route::Baseline(baseline, counts)))
}

fn baseline(method: Method) -> Option<Baseline> {
    match method {
        Method::Ttsr => None,
        Method::BimodRp => Some(Baseline::BimodRp),
        Method::DisimRp => Some(Baseline::DisimRp),
        Method::DscoreRp => Some(Baseline::DscoreRp),
        Method::BimodEdge => Some(Baseline::BimodEdge),
    }
}

fn check_ranges(options: &Options, route: Route) -> Result<(), String> {
    EFFORTS.check("the effort", options.effort)?;
    Range::Between(1.0, route.most_roles() as f64).check("the most roles", options.max_k as f64)?;
    if options.k.given().is_some_and(|counts| counts.contains(&0)) {
        return Err("K must be at least 1".to_owned());
    }
    let dimensions = match route {
        Route::Baseline(Baseline::BimodEdge, [senders, receivers])
            if senders.saturating_mul(receivers) > MAX_DENSE_ROLES =>
        {
            return Err(format!(
                "bimod-edge makes K_out x K_in clusters, and at most {MAX_DENSE_ROLES}"
            ));
        }
        Route::Baseline(..) => BASELINE_DIMENSIONS,
        _ if !options.parameters.has_a_view() => {
            return Err("at least one view is needed".to_owned());
        }
        _ => VIEW_DIMENSIONS,
    };
    options.parameters.check(dimensions)
}

/// A baseline clusters its one SVD without refining, so it has tighter defaults than the views.
fn tighten_svd(parameters: &mut Parameters, defaults: &BaselineParams) {
    let of_views = Parameters::default();
    if parameters.svd_tolerance == of_views.svd_tolerance {
        parameters.svd_tolerance = defaults.svd_tolerance;
    }
    if parameters.svd_iterations == of_views.svd_iterations {
        parameters.svd_iterations = defaults.svd_iterations;
    }
}
