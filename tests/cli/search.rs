//! The default preset: choosing K, weights, confidence and new nodes.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use ttsr_graph::parallel::substream;

use super::*;

#[test]
fn the_planted_number_of_roles_is_found() {
    let sandbox = Sandbox::new();
    for (family, nodes, k) in
        [("cycle", 200, 4), ("ordered", 350, 5), ("dc-coblock", 540, 6), ("coblock", 3000, 40)]
    {
        sandbox.run(&format!("generate {family} -n {nodes} -k {k} -o g"));
        let summary = sandbox.json("detect g/edges.tsv -o out");
        assert_eq!(counts(&summary), [k, k], "{family}");
        assert!(at(&sandbox.json("evaluate out --truth g"), "/edges/nmi") > 0.98, "{family}");
        let curve = summary["curve"].as_array().unwrap();
        assert_eq!(
            counts(
                curve
                    .iter()
                    .min_by(|a, b| at(a, "/description_length")
                        .total_cmp(&at(b, "/description_length")))
                    .unwrap()
            ),
            [k, k]
        );
    }
    assert_eq!(counts(&sandbox.json("detect g/edges.tsv --max-k 7")), [7, 7]);
}

#[test]
fn graphs_without_structure_have_one_role() {
    let sandbox = Sandbox::new();
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    for (tail, flags) in [
        (0.0, ""),
        (0.5, ""),
        (0.9, ""),
        (0.9, "--objective independent"),
        (0.0, "--undirected"),
        (0.7, "--undirected"),
    ] {
        // Node i is drawn in proportion to i^-tail: even degrees, or a power law.
        let mut node = || (1500.0 * rng.r#gen::<f64>().powf(1.0 / (1.0 - tail))) as usize;
        let mut pairs: Vec<_> = (0..12_000).map(|_| (node(), node())).collect();
        let repeated: String = pairs.iter().map(|(i, j)| format!("{i} {j}\n")).collect();
        if flags == "--undirected" {
            pairs.iter_mut().for_each(|pair| *pair = (pair.0.min(pair.1), pair.0.max(pair.1)));
        }
        pairs.sort_unstable();
        pairs.dedup();
        let simple: String = pairs.iter().map(|(i, j)| format!("{i} {j}\n")).collect();
        let dollars: String = pairs
            .iter()
            .map(|(i, j)| format!("{i} {j} {}\n", (12.0 * rng.r#gen::<f64>()).exp()))
            .collect();
        for (kind, text) in [("repeated", repeated), ("simple", simple), ("dollars", dollars)] {
            sandbox.write("in.txt", text);
            let summary = sandbox.json(&format!("detect in.txt --effort 0.3 {flags}"));
            assert_eq!(counts(&summary), [1, 1], "{tail} {flags} {kind}");
            assert!(summary["warnings"][0].as_str().unwrap().contains("no structure"));
        }
    }
}

#[test]
fn the_summary_says_how_the_search_went() {
    let sandbox = Sandbox::new();
    let plain = sandbox.json("detect office.csv -o out")["search"].clone();
    assert!(
        plain["budget_ran_out"] == false
            && plain["doubt"].is_null()
            && at(&plain, "/agreement") >= 0.95
    );
    assert_eq!(plain["found"].as_array().unwrap().len() as f64, at(&plain, "/searches"));
    assert_eq!(sandbox.json("cut out -k 2")["search"], plain);

    sandbox.run("generate signed -n 150 -o planted");
    let noise = sandbox.json("detect planted/edges.tsv --negative abs")["search"].clone();
    assert!(noise["budget_ran_out"] == true && noise["doubt"] == "narrow-evidence");
    assert!(
        noise["searches"] == noise["most_searches"]
            && at(&noise, "/sweeps") > at(&plain, "/sweeps")
    );
    assert!(sandbox.json("detect office.csv --objective coupled").get("search").is_none());
}

#[test]
fn the_unit_of_the_weights_changes_nothing() {
    let sandbox = Sandbox::new();
    let sample = sandbox.read("office.csv");
    for flags in ["", "-k 7", "-k 7 --objective profile", "-k 4 --preset paper-real"] {
        sandbox.run(&format!("detect office.csv {flags} -o plain"));
        for factor in [1e-9, 0.37, 1e12] {
            let scale = |line: &str| {
                line.rsplit_once(',').map(|(ends, weight)| {
                    format!("{ends},{}\n", weight.parse::<f64>().unwrap() * factor)
                })
            };
            sandbox
                .write("scaled.csv", sample.lines().skip(1).filter_map(scale).collect::<String>());
            sandbox.run(&format!("detect scaled.csv {flags} -o scaled"));
            assert_eq!(sandbox.roles("plain"), sandbox.roles("scaled"), "{flags} {factor}");
        }
    }
}

#[test]
fn matched_roles_share_a_number_and_crossing_nodes_are_named() {
    let sandbox = Sandbox::new();
    let summary = sandbox.json("detect office.csv -o out");
    assert_eq!(
        summary["coupling"]["matched_roles"],
        serde_json::json!([[1, 1], [2, 2], [3, 3], [4, 4], [5, 5]])
    );
    let nodes = sandbox
        .column("out/nodes.csv", "node")
        .into_iter()
        .zip(sandbox.column("out/nodes.csv", "crosses"));
    let crossing: Vec<_> = nodes.filter(|node| node.1 == "1").map(|node| node.0).collect();
    assert_eq!(crossing, ["engineer-03", "engineer-11", "support-05", "support-09"]);
}

#[test]
fn no_pair_of_roles_is_unusual_where_all_are_equally_common() {
    const NODES: usize = 36;
    // A node sends by its remainder and receives by its third, so each pair of roles has four nodes.
    let pairs = (0..NODES * NODES).map(|pair| (pair / NODES, pair % NODES));
    let edges = pairs.filter(|&(source, target)| source % 3 == 3 * target / NODES);
    let sandbox = Sandbox::new();
    let rows: String = edges.map(|(source, target)| format!("{source} {target}\n")).collect();
    sandbox.write("in.txt", rows);
    let summary = sandbox.json("detect in.txt");
    assert_eq!((counts(&summary), at(&summary, "/coupling/crossing_nodes")), ([3, 3], 0.0));
}

#[test]
fn nodes_without_edges_on_a_side_cast_no_doubt_on_its_roles() {
    // Each layer sends to half of the next. The last outnumbers every sender role.
    const STARTS: [u64; 5] = [0, 20, 50, 90, 290];
    let sandbox = Sandbox::new();
    for seed in 0..3 {
        let mut rows = String::new();
        for layers in STARTS.windows(3) {
            for source in layers[0]..layers[1] {
                let is_edge =
                    |&target: &u64| substream(substream(seed, source), target).is_multiple_of(2);
                let targets = (layers[1]..layers[2]).filter(is_edge);
                rows.extend(targets.map(|target| format!("{source} {target}\n")));
            }
        }
        sandbox.write("in.txt", rows);
        let summary = sandbox.json("detect in.txt -o out");
        assert_eq!((counts(&summary), at(&summary, "/search/agreement")), ([3, 3], 1.0));
        for (side, end) in [("sender", "out"), ("receiver", "in")] {
            let [sure, strengths] = [format!("{side}_confidence"), format!("{end}_strength")]
                .map(|name| sandbox.numbers("out/nodes.csv", &name));
            assert!(sure.iter().zip(strengths).all(|(&sure, own)| own == 0.0 || sure > 0.95));
        }
    }
}

#[test]
fn confidence_is_calibrated_on_hard_graphs() {
    let sandbox = Sandbox::new();
    for flags in [
        "coblock -n 4000 --degree 4.5 --noise 6",
        "dc-coblock -n 4000 --degree 5 --noise 5",
        "cycle -n 1000 --degree 3 --seed 1",
        "cycle -n 4000 --degree 2.8",
        "cycle -n 4000 --degree 2.8 --seed 1",
        "cycle -n 4000 --degree 2.8 --seed 2",
    ] {
        sandbox.run(&format!("generate {flags} -k 4 -o g"));
        sandbox.run("detect g/edges.tsv -k 4 -o out");
        let truth: Vec<String> = sandbox
            .read("g/truth.tsv")
            .lines()
            .skip(1)
            .map(|line| line.split('\t').nth(1).unwrap().to_owned())
            .collect();
        let column = |name| sandbox.numbers("out/nodes.csv", name);
        let (nodes, roles, confidence) =
            (column("node"), column("sender_role"), column("sender_confidence"));
        let pairs: Vec<(usize, usize)> = nodes
            .iter()
            .zip(roles)
            .map(|(&node, role)| (role as usize, truth[node as usize].parse().unwrap()))
            .collect();
        let best_class = |role| {
            (1..=4)
                .max_by_key(|&class| pairs.iter().filter(|&&pair| pair == (role, class)).count())
                .unwrap()
        };
        let classes: Vec<usize> = (0..=4).map(best_class).collect();
        let (mut gaps, mut wrong) = ([0.0; 11], 0.0);
        for (&(role, class), sure) in pairs.iter().zip(&confidence) {
            let right = f64::from(classes[role] == class);
            gaps[(sure * 10.0) as usize] += (sure - right) / pairs.len() as f64;
            wrong += (1.0 - right) / pairs.len() as f64;
        }
        let error: f64 = gaps.iter().map(|gap: &f64| gap.abs()).sum();
        println!("{flags}: {wrong:.3} wrong, calibration error {error:.3}");
        assert!(
            (0.1..0.3).contains(&wrong) && error < 0.05,
            "{flags}: {wrong} wrong, calibration error {error}"
        );
    }
}

#[test]
fn new_nodes_get_the_roles_of_their_like() {
    // The default learns that the tie is tight in this network, so it trusts the tie more.
    check_new_nodes("--objective coupled", 0.9);
    check_new_nodes("", 0.99);
}

fn check_new_nodes(flags: &str, most_by_the_tie: f64) {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("detect office.csv -o out {flags}"));
    let before = sandbox.read("out/nodes.csv");
    sandbox.write("new.csv", sandbox.read("newcomers.csv") + "new-01,second-hand,5\nfar,away,1\n");
    sandbox.write("assigned.csv", sandbox.run("assign out new.csv"));
    assert_eq!(
        sandbox.column("assigned.csv", "node"),
        ["away", "far", "new-01", "new-02", "second-hand"]
    );
    let names = sandbox.column("out/nodes.csv", "node");
    let [engineer, tester] = ["engineer-01", "tester-01"]
        .map(|name| names.iter().position(|other| other == name).unwrap());
    for (roles, name) in sandbox.roles("out").iter().zip(["sender_role", "receiver_role"]) {
        let assigned = sandbox.column("assigned.csv", name);
        assert_eq!(assigned[..4], ["", "", &roles[engineer], &roles[tester]]);
        assert!(!assigned[4].is_empty());
    }
    // new-02 sends nothing, so its sender role rests on the coupling alone.
    let confidence = sandbox.numbers("assigned.csv", "sender_confidence");
    assert!(confidence[2] > 0.95 && confidence[3] < most_by_the_tie, "{confidence:?}");
    assert_eq!(sandbox.read("out/nodes.csv"), before);
}
