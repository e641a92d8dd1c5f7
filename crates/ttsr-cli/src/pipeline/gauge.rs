//! Turns the stages of a fit into the share of its work that is done.
//!
//! How far a search goes depends on what it finds, so this is an estimate. Each stage is taken to
//! need its usual share of the work that is left, and nears that share pass by pass.

use std::sync::{Mutex, PoisonError};

use ttsr_graph::{Cancelled, Observer};

/// Each stage, the share of the remaining work that it usually takes, and its usual passes.
const STAGES: [(&str, f64, f64); 14] = [
    ("Finding a start", 0.15, 30.0),
    ("Looking for more roles", 0.55, 10.0),
    ("Splitting the roles", 0.15, 80.0),
    ("Embedding the views", 0.04, 500.0),
    ("Screening the candidates", 0.02, 50.0),
    ("Refining the candidates", 0.02, 200.0),
    ("Trying roles on hidden pairs", 0.25, 1000.0),
    ("Searching", 0.06, 200.0),
    ("Improving the roles", 0.08, 200.0),
    ("Searching with levels", 0.65, 600.0),
    ("Sampling the confidence", 0.65, 100.0),
    ("Going on from the earlier roles", 0.5, 100.0),
    (FOLLOWING, 0.6, 60.0),
    ("Grouping the roles", 0.9, 200.0),
];
pub(super) const FOLLOWING: &str = "Following the roles over time";
/// Where roles are then followed over time, every other stage counts this much.
const BEFORE_TIME: f64 = 0.4;

#[derive(Default)]
struct Stage {
    /// The shares at its start and at its end.
    span: [f64; 2],
    usual_passes: f64,
    passes: f64,
}

pub(super) struct Gauge<'a> {
    observer: &'a dyn Observer,
    stage: Mutex<Stage>,
    is_timed: bool,
}

impl<'a> Gauge<'a> {
    pub fn new(observer: &'a dyn Observer, is_timed: bool) -> Self {
        Self { observer, stage: Mutex::default(), is_timed }
    }

    /// The lock is held while the share is reported, so that shares come in order.
    fn update(&self, change: impl FnOnce(&mut Stage)) {
        let mut stage = self.stage.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut stage);
        let Stage { span: [start, end], usual_passes, passes } = *stage;
        self.observer
            .progress(start + (end - start) * (passes / (passes + usual_passes / 2.0 + 1.0)));
    }

    pub fn finish(self, counts: [usize; 2]) {
        self.observer.roles(counts);
        self.observer.progress(1.0);
    }
}

impl Observer for Gauge<'_> {
    fn stage(&self, name: &str, steps: usize) {
        self.observer.stage(name, steps);
        if let Some(&(_, takes, usual_passes)) = STAGES.iter().find(|stage| stage.0 == name) {
            let takes =
                if self.is_timed && name != FOLLOWING { BEFORE_TIME * takes } else { takes };
            self.update(|stage| {
                let done = stage.span[1];
                *stage =
                    Stage { span: [done, done + takes * (1.0 - done)], usual_passes, passes: 0.0 };
            });
        }
    }

    fn step(&self) {
        self.observer.step();
    }

    fn roles(&self, counts: [usize; 2]) {
        self.observer.roles(counts);
    }

    fn proceed(&self) -> Result<(), Cancelled> {
        self.update(|stage| stage.passes += 1.0);
        self.observer.proceed()
    }
}

#[cfg(test)]
mod tests {
    use ttsr_graph::Graph;
    use ttsr_graph::parallel::substream;

    use super::*;
    use crate::{Objective, Options, detect};

    struct Stages(Mutex<Vec<String>>);

    impl Observer for Stages {
        fn stage(&self, name: &str, _: usize) {
            self.0.lock().unwrap().push(name.to_owned());
        }
    }

    #[test]
    fn every_stage_of_a_fit_has_its_share() {
        let stages = Stages(Mutex::default());
        for (nodes, objective) in
            [(120, Objective::Nested), (120, Objective::Coupled), (12_000, Objective::Nested)]
        {
            let edge = |at: u32| {
                let (source, other) = (at % nodes, substream(0, at.into()) as u32 % nodes);
                (source, other / 4 * 4 + (source + 1) % 4, 1.0)
            };
            let graph = Graph::from_edges(nodes as usize, (0..15 * nodes).map(edge)).unwrap();
            detect(&graph, &Options { objective: Some(objective), ..Options::default() }, &stages)
                .unwrap();
        }
        let names = stages.0.into_inner().unwrap();
        assert!(names.iter().any(|name| name == STAGES[0].0));
        for name in names {
            assert!(STAGES.iter().any(|stage| stage.0 == name), "{name}");
        }
    }
}
