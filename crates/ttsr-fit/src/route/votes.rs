//! The roles that independent searches agree on, and how sure they are.

use ttsr_graph::matching::best_matching;
use ttsr_graph::parallel::{InParallel, on_both_sides};
use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{Graph, GraphError, Role, Roles, Side};
use ttsr_refine::{Samples, restore_lost_roles};

/// The first search to give a node a role only proposes it, so it counts as this much of a vote.
const PROPOSAL: f32 = 0.5;

/// Gives each node the role of `lead` that most searches put it in, keeping the lead's choice
/// among equals. `lead` should be the roles of one of the searches.
pub(super) fn consensus(
    graph: &Graph,
    lead: &Roles,
    searches: &[Samples],
) -> Result<Roles, GraphError> {
    let labels = Side::BOTH.map(|side| {
        let (votes, proposed) = (Votes::new(graph, side, lead, searches), lead.labels(side));
        let mut labels: Vec<Role> =
            proposed.iter().enumerate().map_in_parallel(|(node, &role)| votes.winner(node, role));
        restore_lost_roles(graph.side(side).strengths(), proposed, &mut labels);
        labels
    });
    Roles::new(labels, lead.counts())
}

/// For each node, how often the answer's own samples gave it its role. Those stay near one optimum, so
/// it is no more than the independent searches bear out, by their votes or by their samples. Nor can
/// it pass the ceiling of its role.
pub(super) fn confidence(graph: &Graph, answer: &Samples, searches: &[Samples]) -> [Vec<f32>; 2] {
    on_both_sides(|side| {
        let votes = Votes::new(graph, side, &answer.roles, searches);
        let ceilings = votes.ceilings(graph, &answer.roles);
        let of_node = |(node, &role)| {
            let borne_out = votes.share(node, role).max(votes.mean_chance(node, role));
            answer.chance(side, node, role).min(borne_out).min(ceilings[usize::from(role)])
        };
        answer.roles.labels(side).iter().enumerate().map_in_parallel(of_node)
    })
}

/// The share of the nodes' roles that two assignments have in common, once roles are matched.
pub(super) fn overlap(graph: &Graph, one: &Roles, other: &Roles) -> f64 {
    let same = on_both_sides(|side| {
        let matches = matching(graph, side, one, other);
        let is_same = |&node: &usize| {
            let [own, theirs] = [one, other].map(|roles| roles.labels(side)[node]);
            !graph.side(side).span(node).is_empty() && matches[usize::from(own)] == Some(theirs)
        };
        (0..graph.node_count()).filter(is_same).count()
    });
    let all = Side::BOTH.map(|side| graph.side(side).active_count());
    (same[0] + same[1]) as f64 / (all[0] + all[1]) as f64
}

/// Each search's roles on one side, matched one to one with those of an answer.
struct Votes<'a> {
    side: Side,
    searches: &'a [Samples],
    /// For each search and role of its own, the answer's role.
    matches: Vec<Vec<Option<Role>>>,
    /// For each search and role of the answer, its own role.
    counterparts: Vec<Vec<Option<Role>>>,
}

impl<'a> Votes<'a> {
    fn new(graph: &Graph, side: Side, answer: &Roles, searches: &'a [Samples]) -> Self {
        let matches: Vec<_> =
            searches.iter().map(|search| matching(graph, side, &search.roles, answer)).collect();
        let counterparts =
            matches.iter().map(|matches| inverse(matches, answer.counts()[side])).collect();
        Self { side, searches, matches, counterparts }
    }

    fn vote(&self, search: usize, node: usize) -> Option<Role> {
        self.matches[search][usize::from(self.searches[search].roles.labels(self.side)[node])]
    }

    fn winner(&self, node: usize, proposed: Role) -> Role {
        let all = || (0..self.searches.len()).map(|search| self.vote(search, node));
        if all().all(|vote| vote == Some(proposed)) {
            return proposed;
        }
        // A search that has not found the proposed role cannot say who belongs in it.
        let able = (0..self.searches.len())
            .filter(|&search| self.counterparts[search][usize::from(proposed)].is_some());
        let votes: Vec<Role> = able.filter_map(|search| self.vote(search, node)).collect();
        let count = |role: Role| votes.iter().filter(|&&vote| vote == role).count();
        votes
            .iter()
            .fold(proposed, |best, &role| if count(role) > count(best) { role } else { best })
    }

    fn mean_chance(&self, node: usize, role: Role) -> f32 {
        let mut sum = 0.0;
        for (search, counterparts) in self.searches.iter().zip(&self.counterparts) {
            if let Some(own) = counterparts[usize::from(role)] {
                sum += search.chance(self.side, node, own);
            }
        }
        sum / self.searches.len() as f32
    }

    fn agreeing(&self, node: usize, role: Role) -> usize {
        (0..self.searches.len()).filter(|&search| self.vote(search, node) == Some(role)).count()
    }

    fn share(&self, node: usize, role: Role) -> f32 {
        let [agreeing, all] = [self.agreeing(node, role), self.searches.len()]
            .map(|count| PROPOSAL + count.saturating_sub(1) as f32);
        agreeing / all
    }

    /// A few searches agree on some nodes by luck. So this asks how often one search dissents where
    /// all the others agree, in each role, and shares that risk out among those others. A search finds
    /// or misses a role whole, so however large the role is, the risk of all roles counts as one more search.
    fn ceilings(&self, graph: &Graph, answer: &Roles) -> Vec<f32> {
        let searches = self.searches.len();
        let mut tallies = vec![[0; 2]; answer.counts()[self.side]];
        for (node, role) in answer.active(graph, self.side) {
            let ([assents, dissents], agreeing) =
                (&mut tallies[role], self.agreeing(node, role as Role));
            *assents += if agreeing == searches { searches } else { 0 };
            *dissents += usize::from(agreeing + 1 == searches);
        }
        let risk =
            |[assents, dissents]: [usize; 2]| dissents as f32 / (assents + dissents + 1) as f32;
        let of_all = risk([0, 1].map(|at| tallies.iter().map(|tally| tally[at]).sum()));
        let ceiling = |tally: [usize; 2]| {
            let risk = (searches as f32 * risk(tally) + of_all) / (searches + 1) as f32;
            1.0 - risk / (searches - 1) as f32
        };
        tallies.into_iter().map(ceiling).collect()
    }
}

/// For each of one assignment's roles, the other's role that it stands for. A node without edges on
/// this side has only a guess there, and no say.
fn matching(graph: &Graph, side: Side, one: &Roles, other: &Roles) -> Vec<Option<Role>> {
    let shape = [one, other].map(|roles| roles.counts()[side]);
    let shared = SparseTable::gather(one.labels(side), shape, |node, tally| {
        if !graph.side(side).span(node).is_empty() {
            tally.add(other.labels(side)[node], 1.0);
        }
    });
    let line = |role: usize| {
        shared
            .line(Side::Sender, role)
            .iter()
            .map(|&(other, nodes)| (other.into(), nodes))
            .collect()
    };
    let matches = best_matching(&(0..shape[0]).map(line).collect::<Vec<_>>());
    matches.into_iter().map(|role| Some(role? as Role)).collect()
}

fn inverse(matches: &[Option<Role>], count: usize) -> Vec<Option<Role>> {
    let mut inverse = vec![None; count];
    for (role, matched) in matches.iter().enumerate() {
        if let Some(matched) = matched {
            inverse[usize::from(*matched)] = Some(role as Role);
        }
    }
    inverse
}
