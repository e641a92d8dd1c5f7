//! The figures printed in the TT-SR paper (Duy Hieu Do, arXiv:2606.17411), shown beside ours.

use super::Experiment;

const METHODS: [&str; 5] = ["bimod-edge", "bimod-rp", "disim-rp", "dscore-rp", "tt-sr"];

/// NMI and ARI for each of the methods.
const SYNTHETIC: [(&str, [f64; 10]); 15] = [
    ("cycle I", [0.9076, 0.9118, 0.6484, 0.5480, 0.6010, 0.5006, 0.6828, 0.6104, 0.9690, 0.9723]),
    ("cycle II", [0.9100, 0.9056, 0.7311, 0.6462, 0.7046, 0.6189, 0.7424, 0.6684, 0.9751, 0.9770]),
    ("cycle III", [0.8598, 0.8185, 0.7745, 0.6868, 0.8276, 0.7793, 0.8328, 0.7869, 0.9783, 0.9801]),
    (
        "oriented I",
        [0.9735, 0.9772, 0.9379, 0.9411, 0.9368, 0.9353, 0.9469, 0.9482, 0.9974, 0.9976],
    ),
    (
        "oriented II",
        [0.9786, 0.9817, 0.9230, 0.9186, 0.9307, 0.9279, 0.9321, 0.9301, 0.9974, 0.9980],
    ),
    (
        "oriented III",
        [0.9788, 0.9813, 0.9238, 0.9162, 0.9325, 0.9262, 0.9321, 0.9252, 0.9979, 0.9983],
    ),
    ("coblock I", [1.0000, 1.0000, 0.6776, 0.4801, 0.5069, 0.3619, 0.8858, 0.8184, 1.0000, 1.0000]),
    (
        "coblock II",
        [1.0000, 1.0000, 0.9612, 0.9598, 0.9473, 0.9441, 0.9652, 0.9644, 0.9998, 0.9998],
    ),
    (
        "coblock III",
        [0.9996, 0.9996, 0.9971, 0.9971, 0.9904, 0.9899, 0.9983, 0.9982, 0.9993, 0.9993],
    ),
    (
        "dc-coblock I",
        [0.7315, 0.5904, 0.4719, 0.2797, 0.7584, 0.6339, 0.7877, 0.6560, 0.9832, 0.9858],
    ),
    (
        "dc-coblock II",
        [0.6410, 0.4349, 0.6940, 0.4827, 0.7124, 0.5525, 0.9024, 0.8837, 0.9800, 0.9817],
    ),
    (
        "dc-coblock III",
        [0.6355, 0.3960, 0.6222, 0.3930, 0.8766, 0.8156, 0.9357, 0.8822, 0.9810, 0.9827],
    ),
    ("ordered I", [0.3337, 0.1767, 0.3133, 0.1406, 0.4547, 0.2996, 0.3760, 0.2222, 0.9124, 0.9001]),
    (
        "ordered II",
        [0.3218, 0.1356, 0.2732, 0.1067, 0.4496, 0.2401, 0.3528, 0.1572, 0.9491, 0.9405],
    ),
    (
        "ordered III",
        [0.3043, 0.1074, 0.2585, 0.0905, 0.4687, 0.2369, 0.3466, 0.1421, 0.9615, 0.9506],
    ),
];

/// Sender and receiver ARI of TT-SR.
const ROLES: [(&str, [f64; 2]); 6] = [
    ("coblock I", [1.0000, 1.0000]),
    ("coblock II", [1.0000, 0.9993]),
    ("coblock III", [1.0000, 0.9987]),
    ("dc-coblock I", [0.9499, 0.9221]),
    ("dc-coblock II", [0.9260, 0.9195]),
    ("dc-coblock III", [0.9258, 0.9319]),
];

/// Q top 3 of Bimod-Edge, of the best role-pair baseline and of TT-SR.
const NETWORKS: [(&str, [f64; 3]); 10] = [
    ("collegemsg", [0.1487, 0.0483, 0.3482]),
    ("radoslaw-email", [0.1156, 0.2393, 0.2455]),
    ("email-dnc", [0.1422, 0.3336, 0.4137]),
    ("wiki-vote", [0.2170, 0.3013, 0.3588]),
    ("wiki-rfa", [0.2093, 0.2900, 0.3885]),
    ("bitcoin-alpha", [0.1325, 0.0590, 0.3258]),
    ("bitcoin-otc", [0.1481, 0.1317, 0.3568]),
    ("advogato", [0.1262, 0.1048, 0.3235]),
    ("openflights", [0.2172, 0.2147, 0.5110]),
    ("wikispeedia", [0.0961, 0.1754, 0.3007]),
];

/// K, edge NMI, edge ARI and node NMI for each of the methods.
const EMAIL: [&[f64]; 5] = [
    &[12.0, 0.6006, 0.1905],
    &[12.0, 0.5751, 0.2210, 0.3672],
    &[12.0, 0.5386, 0.2276, 0.4101],
    &[6.0, 0.4646, 0.1562, 0.3552],
    &[12.0, 0.6656, 0.3849, 0.5861],
];

pub(super) fn figure(table: Experiment, graph: &str, method: &str, measure: &str) -> Option<f64> {
    fn row<'t, T>(table: &'t [(&str, T)], graph: &str) -> Option<&'t T> {
        table.iter().find(|row| row.0 == graph).map(|row| &row.1)
    }
    let among = |names: &[&str], name: &str| names.iter().position(|other| *other == name);
    match table {
        Experiment::Synthetic => Some(
            row(&SYNTHETIC, graph)?
                [2 * among(&METHODS, method)? + among(&["edge NMI", "edge ARI"], measure)?],
        ),
        Experiment::Roles if method == "tt-sr" => {
            Some(row(&ROLES, graph)?[among(&["sender ARI", "receiver ARI"], measure)?])
        }
        Experiment::Email => EMAIL[among(&METHODS, method)?]
            .get(among(&["K", "edge NMI", "edge ARI", "node NMI"], measure)?)
            .copied(),
        Experiment::Networks if measure == "Q top 3" => {
            Some(row(&NETWORKS, graph)?[among(&["bimod-edge", "best rp", "tt-sr"], method)?])
        }
        _ => None,
    }
}
