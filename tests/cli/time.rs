//! Roles over time, and fits that begin from an earlier one.

use std::collections::HashMap;

use ttsr_eval::Agreement;
use ttsr_graph::parallel::substream;

use super::*;

/// Of the sender roles, over all nodes and slices.
fn timeline_ari(sandbox: &Sandbox) -> f64 {
    let truth = sandbox.read("planted/timeline.tsv");
    let rows = truth.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    let truth: HashMap<_, u64> =
        rows.map(|row| ((row[0], row[1]), row[2].parse().unwrap())).collect();
    let [nodes, slices, roles] =
        ["node", "slice", "sender_role"].map(|name| sandbox.column("out/timeline.csv", name));
    let pairs = (0..nodes.len())
        .map(|row| (truth[&(&*nodes[row], &*slices[row])], roles[row].parse().unwrap()));
    Agreement::of(pairs).unwrap().ari
}

#[test]
fn roles_are_followed_through_their_changes() {
    let sandbox = Sandbox::new();
    sandbox.run("generate dynamic -n 300 --stay 0.9 -o planted");
    assert!(
        String::from_utf8_lossy(&sandbox.output("inspect planted/edges.tsv").stderr)
            .contains("--time 3")
    );
    let shown =
        sandbox.run("detect planted/edges.tsv --time time -o out --export parquet --threads 1");
    assert!(shown.contains("Found 4 sender roles") && shown.contains(" went from S"), "{shown}");
    assert!(timeline_ari(&sandbox) > 0.9);

    let files = ["out/timeline.csv", "out/slices.csv", "out/report.html"];
    let before = files.map(|file| sandbox.read(file));
    sandbox.run("report out");
    assert!(before[2] == sandbox.read(files[2]));
    sandbox.run("detect planted/edges.tsv --time time -o out --threads 3");
    assert!(before == files.map(|file| sandbox.read(file)));

    sandbox.run("cut out -k 2 -o two");
    let [finer, coarser] = ["out", "two"]
        .map(|folder| sandbox.column(&format!("{folder}/timeline.csv"), "sender_role"));
    assert_eq!(finer.iter().zip(&coarser).collect::<std::collections::HashSet<_>>().len(), 4);
}

#[test]
fn a_change_in_the_table_alone_is_placed_and_moves_no_node() {
    const NODES: u64 = 300;
    // Added up, the two tables cannot tell a role from the one opposite.
    let row = |at: u64| {
        let (slice, source, other) =
            (at / (4 * NODES) + 1, substream(1, at) % NODES, substream(2, at) % NODES);
        let target = other / 4 * 4 + (source + if slice < 5 { 1 } else { 3 }) % 4;
        format!("{source},{},2024-0{slice}-15\n", if at.is_multiple_of(4) { other } else { target })
    };
    let sandbox = Sandbox::new();
    sandbox.write(
        "log.csv",
        format!("from,to,date\n{}", (0..8 * 4 * NODES).map(row).collect::<String>()),
    );
    let summary = sandbox.json("detect log.csv --time date --slices month -o out");
    assert_eq!((counts(&summary), at(&summary, "/time/most_changed/0")), ([4, 4], 5.0));
    assert!(at(&summary, "/time/changed_nodes") < 0.02 * NODES as f64);
    assert!(sandbox.read("out/slices.csv").contains("\n5,2024-05-01,2024-05-31,"));
}

#[test]
fn a_later_fit_keeps_the_numbers_of_the_roles() {
    let sandbox = Sandbox::new();
    let summary = sandbox.json("detect office.csv -o first");
    let roles_in = |folder: &str| {
        let file = format!("{folder}/nodes.csv");
        sandbox
            .column(&file, "node")
            .into_iter()
            .zip(sandbox.column(&file, "receiver_role"))
            .collect::<HashMap<_, _>>()
    };
    // The strongest role leaves, and a new one comes.
    let (office, first) = (sandbox.read("office.csv"), roles_in("first"));
    let kept = office.lines().filter(|line| !line.contains("engineer"));
    let interns = (0..144)
        .filter(|at| at % 13 != 0)
        .map(|at| format!("intern-{},intern-{},3", at / 12, at % 12));
    sandbox
        .write("later.csv", kept.map(str::to_owned).chain(interns).collect::<Vec<_>>().join("\n"));
    let later = sandbox.json("detect later.csv --start first -o later");
    assert_eq!(later["start"]["earlier_roles"][1], summary["k_in"]);
    for (node, role) in roles_in("later") {
        match first.get(&node) {
            Some(before) => assert_eq!(&role, before, "{node}"),
            None => assert!(first.values().all(|before| *before != role), "{node}"),
        }
    }
    for line in [
        "report later",
        "cut later -k 3",
        "assign later newcomers.csv",
        "predict later --top 3",
        "detect office.csv --start later",
    ] {
        assert!(!sandbox.run(line).contains("NaN"), "{line}");
    }
    sandbox.fails("detect office.csv --start first -k 2", 2, "leave out -k");
    sandbox.write("other.txt", "x y\n");
    sandbox.fails("detect other.txt --start first", 1, "no node of this network");
}

#[test]
fn a_quiet_month_leaves_the_earlier_roles_as_they_were() {
    let sandbox = Sandbox::new();
    sandbox.run("detect office.csv -o first");
    let rows =
        "from,to,day\nmanager-01,sales-02,1\ntester-03,support-04,2\nsales-02,engineer-01,3\n";
    sandbox.write("quiet.csv", rows);
    assert_eq!(at(&sandbox.json("detect quiet.csv --time day --start first"), "/start/kept"), 1.0);
}
