//! With no flags, the structure that is there is found, and none that is not.

use ttsr_eval::Agreement;

use super::hard_cases::{Draw, as_table, as_text};
use super::*;

/// The summary, and the senders' ARI with the roles `node % k`.
fn fit(sandbox: &Sandbox, text: String, k: u64, flags: &str) -> (Value, f64) {
    sandbox.write("in.txt", text);
    let summary = sandbox.json(&format!("detect in.txt -o out {flags}"));
    let [nodes, roles] = ["node", "sender_role"].map(|name| sandbox.numbers("out/nodes.csv", name));
    let pairs = nodes.iter().zip(roles).map(|(&node, role)| (node as u64 % k, role as u64));
    (summary, Agreement::of(pairs).unwrap().ari)
}

#[test]
fn faint_roles_are_found_in_sparse_networks() {
    let sandbox = Sandbox::new();
    // A sampler that starts at the truth keeps an ARI of about 0.81 on each.
    for (k, step, degree, noise) in [(4, 0, 2.0, 0.2), (3, 1, 2.0, 0.2), (6, 1, 3.0, 0.35)] {
        for (seed, flags, least) in [(0, String::new(), 0.71), (1, format!("-k {k}"), 0.74)] {
            let edges = Draw::new(seed).planted([2400, k, step], degree, noise);
            let (summary, ari) = fit(&sandbox, as_text(&edges), k as u64, &flags);
            assert!(counts(&summary) == [k, k] && ari >= least, "{k} {flags}: {ari}");
            assert_eq!(summary["has_structure"], true);
        }
    }
}

#[test]
fn noise_has_one_role_however_it_recurs_or_is_weighted() {
    let sandbox = Sandbox::new();
    for seed in 0..2 {
        let mut draw = Draw::new(seed);
        let one_way = draw.planted([600, 1, 0], 3.0, 1.0);
        let returned: Vec<_> = one_way.iter().flat_map(|&[i, j]| [[i, j], [j, i]]).collect();
        let cases = [
            ("a few repeats", draw.log(1.0, 1.7)),
            ("many repeats", draw.log(1.0, 20.0)),
            ("repeats among hubs", draw.busy_log()),
            ("flows", as_table(draw.flows(80, 1.0))),
            ("returned edges", as_text(&returned)),
        ];
        for (name, text) in cases {
            let (summary, _) = fit(&sandbox, text, 4, "");
            assert_eq!(counts(&summary), [1, 1], "{name} {seed}");
            assert!(at(&summary, "/evidence/standard_errors") < 3.0);
        }
    }
    assert!(sandbox.run("detect in.txt").contains("The evidence for roles is too weak"));
    let given = sandbox.json("detect in.txt -k 3");
    assert!(counts(&given) == [3, 3] && given["has_structure"] == false);
}

#[test]
fn roles_are_found_in_logs_and_in_weights_alone() {
    let sandbox = Sandbox::new();
    for seed in 0..2 {
        let mut draw = Draw::new(seed);
        let cases = [
            ("log", draw.log(0.3, 4.0)),
            ("strong flows", as_table(draw.flows(80, 3.0))),
            ("weak flows", as_table(draw.flows(120, 1.8))),
        ];
        for (name, text) in cases {
            let (summary, ari) = fit(&sandbox, text, 4, "");
            assert!(counts(&summary) == [4, 4] && ari >= 0.9, "{name} {seed}: {ari}");
        }
    }
}

#[test]
fn weights_that_are_exact_products_of_activity_show_no_roles() {
    let sandbox = Sandbox::new();
    let size = |node: usize, step: usize| (0.15 * (node * step % 31) as f64).exp();
    let pairs = (0..30).flat_map(|i| (0..30).map(move |j| (i, j, size(i, 7) * size(j, 12))));
    assert_eq!(counts(&fit(&sandbox, as_table(pairs), 1, "").0), [1, 1]);
}

#[test]
fn roles_in_the_weights_alone_are_judged_where_weights_are_read_as_counts() {
    let pairs = (0..24).flat_map(|i| (0..24).map(move |j| (i, j)));
    let counted =
        pairs.map(|(i, j)| (i, j, ((i + 2 * j) % 3 + if i % 2 == j % 2 { 15 } else { 1 }) as f64));
    let (summary, ari) = fit(&Sandbox::new(), as_table(counted), 2, "--weights counts");
    assert!(summary["has_structure"] == true && ari == 1.0, "{ari}");
}

#[test]
fn new_nodes_get_roles_that_only_their_weights_show() {
    let sandbox = Sandbox::new();
    let (old, new): (Vec<_>, Vec<_>) =
        Draw::new(0).flows(88, 3.0).into_iter().partition(|&(i, j, _)| i.max(j) < 80);
    fit(&sandbox, as_table(old), 4, "");
    sandbox.write("new.csv", as_table(new));
    sandbox.write("assigned.csv", sandbox.run("assign out new.csv"));
    for (fitted, name) in sandbox.roles("out").iter().zip(["sender_role", "receiver_role"]) {
        assert_eq!(sandbox.column("assigned.csv", name), fitted[..8]);
    }
}

#[test]
fn the_curve_passes_through_the_result_and_through_one_role() {
    let sandbox = Sandbox::new();
    sandbox.run("generate cycle -n 400 --degree 5 -o g");
    for input in ["office.csv", "g/edges.tsv"] {
        for objective in ["nested", "coupled", "independent"] {
            let line = format!("detect {input} --objective {objective}");
            let (summary, single) = (sandbox.json(&line), sandbox.json(&format!("{line} -k 1")));
            assert_ne!(counts(&summary), [1, 1]);
            let curve = summary["curve"].as_array().unwrap();
            // The search's fast terms give the curve, and the slow oracle each result's length.
            for result in [&summary, &single] {
                let point = curve.iter().find(|point| counts(point) == counts(result)).unwrap();
                let gap = at(point, "/description_length") - at(result, "/description_length");
                assert!(gap.abs() < 1e-6, "{line}: {gap}");
            }
        }
    }
}

#[test]
fn a_star_has_no_structure_and_no_other_warning() {
    let sandbox = Sandbox::new();
    for leaves in [1, 4, 50, 2000] {
        for flags in ["", "--source 2 --target 1", "--undirected"] {
            let star: Vec<_> = (1..=leaves).map(|leaf| [0, leaf]).collect();
            let (summary, _) = fit(&sandbox, as_text(&star), 1, flags);
            let warnings = summary["warnings"].as_array().unwrap();
            assert!(warnings.len() == 1 && counts(&summary) == [1, 1], "{leaves}: {warnings:?}");
        }
    }
}
