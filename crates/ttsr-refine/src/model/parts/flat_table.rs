//! The edges by way of one table without levels. Both parts leave out a constant of the graph.

use ttsr_graph::Side;
use ttsr_graph::terms::spread_code;

use super::{Part, SIZE, STRENGTH};
use crate::counts::{Blocks, Tree};
use crate::model::terms::{Aspect, Counted, Curve, RoleTerm, TableTerm, Terms};

/// All tables of a shape are equally likely, then all strengths that fit the table, then all graphs.
pub(crate) struct FlatTable;

impl Part for FlatTable {
    fn terms(&self, blocks: &Blocks, _: &Tree, _: Option<usize>) -> Terms {
        let total = blocks.total(Side::Sender).strength;
        let of_role = vec![
            RoleTerm::log_gamma(1.0, 0.0, SIZE + STRENGTH),
            RoleTerm::log_gamma(-1.0, 0.0, SIZE),
        ];
        Terms {
            roles: [of_role.clone(), of_role],
            tables: vec![TableTerm::dirichlet(Counted::Edges, &blocks.masses, 1.0)],
            ..Terms::new(Aspect::Edges, blocks, |[k_out, k_in]| {
                spread_code((k_out * k_in) as f64, total)
            })
        }
    }
}

/// Minus the paper's profile score. The table costs nothing, so more roles always pay.
pub(crate) struct Profile;

impl Part for Profile {
    fn terms(&self, blocks: &Blocks, _: &Tree, _: Option<usize>) -> Terms {
        let curve = Curve::XLnX;
        let of_role = vec![RoleTerm { sign: 1.0, curve, offset: 0.0, factors: STRENGTH }];
        Terms {
            roles: [of_role.clone(), of_role],
            tables: vec![TableTerm {
                curve,
                ..TableTerm::dirichlet(Counted::Edges, &blocks.masses, 0.0)
            }],
            ..Terms::new(Aspect::Edges, blocks, |_| 0.0)
        }
    }
}
