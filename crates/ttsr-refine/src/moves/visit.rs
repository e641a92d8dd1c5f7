//! One node's draw of both its roles, from those that the shortlists offer.
//!
//! Both are drawn at once, since a tie holds each alone back.

use std::hint::black_box;

use ttsr_graph::random::pick;
use ttsr_graph::sparse::heaviest;
use ttsr_graph::{Role, Side};

use super::confusion::Doubt;
use super::shortlist::{Offer, Scratch, Shortlist};
use crate::counts::{Labels, Sides, Totals};
use crate::math::lanes::{LANES, Lanes, add, exp, from_fn, highest, lane_of, ln, max, subtract};
use crate::model::{ByAspect, Description, MoveGains, Mover};

/// A node sits out one sweep for each this many temperatures that its roles lead by, up to a limit.
const LEAD_PER_REST: f32 = 5.0;
const LONGEST_REST: f32 = 7.0;
/// Colder sweeps let nodes rest no longer than at this temperature.
const COLDEST_REST: f32 = 0.5;
/// The levels above the roles are not asked about a role that is this many nats behind without them.
/// They seldom help a role that is far behind.
const OUT_OF_REACH: f32 = 6.0;
/// A node's two sides meet in a block by about the product of its strengths over that of its role, in
/// nats. Less than this is passed over.
const LEAST_FELT: f64 = 0.2;
/// A smaller gain may be rounding error.
const NOISE: f32 = 0.01;
/// A rival with lower odds against the drawn roles adds nothing to the confusion.
const LEAST_DOUBT: f32 = 0.01;

/// How many sweeps a node sits out when its roles lead by this many nats.
#[inline(always)]
pub(crate) fn rest_for(lead: f32, temperature: f32) -> u8 {
    (lead / max(temperature, COLDEST_REST) * (1.0 / LEAD_PER_REST)).clamp(0.0, LONGEST_REST) as u8
}

/// A number for each offered sender role and each offered receiver role.
type Grid = [Lanes; LANES];

/// The roles and their counts: all that a visit reads.
pub(crate) struct Assignment<'a> {
    pub sides: &'a Sides<'a>,
    pub labels: &'a mut Labels,
    pub gains: MoveGains,
    shortlists: [Shortlist; 2],
    /// For each side and role, the other role that most of its nodes have. Empty without a tie.
    companions: [Vec<Option<usize>>; 2],
}

impl<'a> Assignment<'a> {
    pub fn new(
        sides: &'a Sides<'a>,
        labels: &'a mut Labels,
        description: &Description,
        trust: ByAspect,
    ) -> Self {
        let companions = Side::BOTH.map(|side| {
            let roles = description.tie().map_or(0, |_| description.shape()[side]);
            (0..roles).map(|role| heaviest(description.blocks.pairings.line(side, role))).collect()
        });
        let shortlists = Side::BOTH.map(|side| Shortlist::new(description, side));
        Self { sides, labels, gains: MoveGains::new(description, trust), shortlists, companions }
    }

    /// No role is ever left empty.
    #[inline(always)]
    pub fn may_leave(&self, side: Side, node: usize) -> bool {
        let role = usize::from(self.labels[side][node]);
        self.sides[side].has_edges(node) && self.gains.roles(side)[role].size > 1.0
    }

    #[inline(always)]
    pub fn roles_of(&self, node: usize) -> [Role; 2] {
        [self.labels[0][node], self.labels[1][node]]
    }

    #[inline(always)]
    pub fn load(&self, mover: &mut Mover, node: usize) {
        let side = mover.side;
        let edges = self.sides[side].edges(node, &self.labels[side.opposite()]);
        mover.load(Totals::of_node(self.sides, side, node), Some(self.labels[side][node]), edges);
    }

    /// A side with few edges also needs the roles that go with the other side's best.
    #[inline(always)]
    fn offer_companions(&self, offers: &mut [Offer; 2], may_leave: [bool; 2]) {
        let favourites = [offers[0].favourites(), offers[1].favourites()];
        let is_short = |side: Side| may_leave[side] && !self.shortlists[side].offers_all();
        for side in Side::BOTH.into_iter().filter(|&side| is_short(side)) {
            for favourite in favourites[side.opposite()] {
                if let Some(&Some(companion)) =
                    self.companions[side.opposite()].get(usize::from(favourite))
                {
                    offers[side].include(companion as Role);
                }
            }
        }
    }
}

/// What a visit decided.
pub(super) struct Draw {
    pub roles: [Role; 2],
    /// How many sweeps the node may now sit out.
    pub rest: u8,
    /// Minus the log of the chance of these roles, if doubts were asked for.
    pub surprise: f32,
}

/// What a visit writes.
pub(crate) struct Visitor {
    pub movers: [Mover; 2],
    scratch: [Scratch; 2],
}

impl Visitor {
    pub fn new(assignment: &Assignment<'_>) -> Self {
        Self {
            movers: Side::BOTH.map(|side| assignment.gains.mover(side)),
            scratch: assignment.shortlists.each_ref().map(Shortlist::scratch),
        }
    }

    /// At temperature 0, the node takes only a gain. Its `doubts` are added if they are asked for.
    #[inline(always)]
    pub(super) fn visit(
        &mut self,
        assignment: &Assignment<'_>,
        node: usize,
        (temperature, uniform): (f32, f32),
        doubts: Option<&mut Vec<Doubt>>,
    ) -> Draw {
        let offers = self.offers(assignment, node);
        let scores = self.scores(assignment, node, &offers);
        let (own, rival) = (scores[0][0], best_rival(&scores));
        let rest = rest_for(own - rival, temperature);
        let roles_at = |[row, lane]: [usize; 2]| [offers[0].roles[row], offers[1].roles[lane]];
        if temperature == 0.0 || rival == f32::NEG_INFINITY {
            let best = if rival - own > NOISE { place_of(&scores, rival) } else { [0, 0] };
            return Draw { roles: roles_at(best), rest, surprise: 0.0 };
        }
        let (top, coldness, mut odds) = (max(own, rival), 1.0 / temperature, scores);
        for row in &mut odds {
            let is_offered = row[0] > f32::NEG_INFINITY;
            *row = if is_offered {
                exp(from_fn(|lane| (row[lane] - top) * coldness))
            } else {
                [0.0; LANES]
            };
        }
        let ([row, lane], total) = draw(&odds, uniform);
        let mut surprise = 0.0;
        if let Some(doubts) = doubts {
            add_doubts(&odds, [row, lane], &offers, doubts);
            surprise = (total / odds[row][lane]).ln();
        }
        let rest = if [row, lane] == [0, 0] { rest } else { 0 };
        Draw { roles: roles_at([row, lane]), rest, surprise }
    }

    /// On each side, the best of the offered roles but the node's own.
    pub fn rivals(&mut self, assignment: &Assignment<'_>, node: usize) -> [Option<Role>; 2] {
        let offers = self.offers(assignment, node);
        let mut bests = bests_of_sides(&self.scores(assignment, node, &offers));
        Side::BOTH.map(|side| {
            bests[side][0] = f32::NEG_INFINITY;
            let best = highest(bests[side]);
            (best > f32::NEG_INFINITY).then(|| offers[side].roles[lane_of(&bests[side], best)])
        })
    }

    #[inline(always)]
    fn offers(&mut self, assignment: &Assignment<'_>, node: usize) -> [Offer; 2] {
        let may_leave =
            [assignment.may_leave(Side::Sender, node), assignment.may_leave(Side::Receiver, node)];
        let own = assignment.roles_of(node);
        let is_few = assignment.shortlists.iter().all(Shortlist::offers_all);
        let mut offers = [Offer::own_only(own[0]), Offer::own_only(own[1])];
        for side in Side::BOTH.into_iter().filter(|&side| may_leave[side]) {
            assignment.load(&mut self.movers[side], node);
            offers[side] = if is_few {
                Offer::of_all(own[side], assignment.gains.roles(side).len())
            } else {
                assignment.shortlists[side].offer(
                    &self.movers[side],
                    own[side],
                    &mut self.scratch[side],
                )
            };
        }
        if !is_few && assignment.sides.is_two_sided(node) {
            assignment.offer_companions(&mut offers, may_leave);
        }
        offers
    }

    /// What the node saves with each pair of the offered roles, but for a constant.
    #[inline(always)]
    fn scores(&mut self, assignment: &Assignment<'_>, node: usize, offers: &[Offer; 2]) -> Grid {
        let (gains, mut of_sides) = (&assignment.gains, [offers[0].mask(), offers[1].mask()]);
        let has_rivals = [offers[0].has_rivals(), offers[1].has_rivals()];
        for side in Side::BOTH.into_iter().filter(|&side| has_rivals[side]) {
            of_sides[side] =
                add(of_sides[side], gains.of_roles(&self.movers[side], &offers[side].roles));
        }
        let mut scores = if assignment.sides.is_two_sided(node) {
            gains.of_pairs(&offers[0].roles, &offers[1].roles)
        } else {
            [[0.0; LANES]; LANES]
        };
        add_sides(&mut scores, of_sides);
        let bests = bests_of_sides(&scores);
        let reach = highest(bests[0]) - OUT_OF_REACH;
        if gains.has_groups() {
            let mut of_groups = [[0.0; LANES]; 2];
            for side in Side::BOTH.into_iter().filter(|&side| has_rivals[side]) {
                let roles = &offers[side].roles;
                let contenders =
                    from_fn(|lane| if bests[side][lane] >= reach { roles[lane] } else { roles[0] });
                of_groups[side] = gains.of_groups(&mut self.movers[side], &contenders);
            }
            add_sides(&mut scores, of_groups);
        }
        if has_rivals == [true; 2] {
            self.mend_double_moves(
                gains,
                offers,
                from_fn(|row| bests[0][row] >= reach),
                &mut scores,
            );
        }
        scores
    }

    /// Each side was scored as if the other stayed, which is not exact where both move.
    #[inline(always)]
    fn mend_double_moves(
        &self,
        gains: &MoveGains,
        offers: &[Offer; 2],
        contends: [bool; LANES],
        scores: &mut Grid,
    ) {
        let both_ways = self.movers[0].totals.strength * self.movers[1].totals.strength;
        let is_felt = |row: usize| {
            both_ways
                > LEAST_FELT * gains.roles(Side::Sender)[usize::from(offers[0].roles[row])].strength
        };
        let contends: [bool; LANES] =
            from_fn(|row| row > 0 && contends[row] && (is_felt(0) || is_felt(row)));
        if !contends.contains(&true) {
            return;
        }
        let of_own = gains.of_shared_blocks(&self.movers, offers[0].roles[0], &offers[1].roles);
        for row in (1..LANES).filter(|&row| contends[row]) {
            let change = subtract(
                gains.of_shared_blocks(&self.movers, offers[0].roles[row], &offers[1].roles),
                of_own,
            );
            scores[row] = add(scores[row], subtract(change, [change[0]; LANES]));
        }
    }
}

#[inline(always)]
fn add_sides(scores: &mut Grid, [senders, receivers]: [Lanes; 2]) {
    let receivers = black_box(receivers);
    for (row, of_sender) in scores.iter_mut().zip(senders) {
        // Otherwise the compiler makes its vectors of the columns.
        let row = black_box(row);
        *row = add(add(*row, receivers), [of_sender; LANES]);
    }
}

/// The highest score of each sender role, and of each receiver role.
#[inline(always)]
fn bests_of_sides(scores: &Grid) -> [Lanes; 2] {
    let mut bests = [[f32::NEG_INFINITY; LANES]; 2];
    for (row, scores) in scores.iter().enumerate() {
        bests[0][row] = highest(*scores);
        bests[1] = from_fn(|lane| max(bests[1][lane], scores[lane]));
    }
    bests
}

/// The highest score but that of the node's own roles.
#[inline(always)]
fn best_rival(scores: &Grid) -> f32 {
    let mut top: Lanes =
        from_fn(|lane| if lane == 0 { f32::NEG_INFINITY } else { scores[0][lane] });
    for row in &scores[1..] {
        top = from_fn(|lane| max(top[lane], row[lane]));
    }
    highest(top)
}

#[inline(always)]
fn place_of(scores: &Grid, score: f32) -> [usize; 2] {
    let row = scores.iter().position(|row| row.contains(&score)).unwrap_or(0);
    [row, lane_of(&scores[row], score)]
}

/// A place drawn in proportion to its odds, and the sum of all.
#[inline(always)]
fn draw(odds: &Grid, uniform: f32) -> ([usize; 2], f32) {
    let mut of_lanes = [0.0; LANES];
    for row in odds {
        of_lanes = add(of_lanes, *row);
    }
    let total: f32 = of_lanes.iter().sum();
    let (lane, left) = pick(of_lanes, uniform * total);
    ([pick(odds.iter().map(|row| row[lane]), left).0, lane], total)
}

/// For each rival, the log of the factor by which the drawn roles' odds would grow, were the two one.
#[inline(always)]
fn add_doubts(odds: &Grid, drawn: [usize; 2], offers: &[Offer; 2], doubts: &mut Vec<Doubt>) {
    let ([row, lane], scale) = (drawn, 1.0 / odds[drawn[0]][drawn[1]]);
    let alone: [Lanes; 2] =
        [from_fn(|rival| scale * odds[rival][lane]), from_fn(|rival| scale * odds[row][rival])];
    let roles =
        |side: Side, rival: usize| [offers[side].roles[drawn[side]], offers[side].roles[rival]];
    for side in Side::BOTH {
        let nats = ln(add(alone[side], [1.0; LANES]));
        for rival in
            (0..LANES).filter(|&rival| rival != drawn[side] && alone[side][rival] > LEAST_DOUBT)
        {
            doubts.push(Doubt::on_side(side, roles(side, rival), nats[rival]));
        }
    }
    for sender in (0..LANES).filter(|&sender| sender != row) {
        let others: Lanes = from_fn(|at| if at == lane { 0.0 } else { odds[sender][at] });
        let best = highest(others);
        if scale * best > LEAST_DOUBT {
            let receiver = lane_of(&others, best);
            let [one, other] = [alone[0][sender], alone[1][receiver]];
            let growth = (1.0 + one + other + scale * best) / ((1.0 + one) * (1.0 + other));
            doubts.push(Doubt::on_both(
                [roles(Side::Sender, sender), roles(Side::Receiver, receiver)],
                growth.ln(),
            ));
        }
    }
}
