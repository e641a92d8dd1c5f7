//! Roles over time, and fits that begin from an earlier one.

use std::collections::{HashMap, HashSet};

use ttsr_eval::Agreement;
use ttsr_graph::parallel::substream;

use super::hard_cases::Draw;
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
    assert!(
        shown.contains("Found 4 sender roles")
            && shown.contains(" began to send and receive like "),
        "{shown}"
    );
    assert!(timeline_ari(&sandbox) > 0.9);
    let [main, held] = ["out/nodes.csv", "out/timeline.csv"].map(|file| {
        let columns =
            ["node", "sender_role", "receiver_role"].map(|name| sandbox.column(file, name));
        let row = |row: usize| columns.each_ref().map(|column| column[row].clone());
        (0..columns[0].len()).map(row).collect::<HashSet<_>>()
    });
    assert!(main.is_subset(&held), "a node's main roles are a pair that it had");

    let files = ["out/timeline.csv", "out/slices.csv", "out/report.html"];
    let before = files.map(|file| sandbox.read(file));
    sandbox.run("report out");
    assert!(before[2] == sandbox.read(files[2]));
    sandbox.run("detect planted/edges.tsv --time time -o out --threads 3");
    assert!(before == files.map(|file| sandbox.read(file)));

    sandbox.run("cut out -k 2 -o two");
    let [finer, coarser] = ["out", "two"]
        .map(|folder| sandbox.column(&format!("{folder}/timeline.csv"), "sender_role"));
    assert_eq!(finer.iter().zip(&coarser).collect::<HashSet<_>>().len(), 4);
}

#[test]
fn a_node_that_changes_one_role_is_said_to_change_only_that() {
    const NODES: u64 = 120;
    // From the fourth slice on, node 0 sends to another role, and receives as before.
    let row = |at: u64| {
        let (slice, source) = (at / (12 * NODES) + 1, at % NODES);
        let role = (source + 1 + u64::from(source == 0 && slice >= 4)) % 3;
        format!("n{source},n{},{slice}\n", substream(2, at) % NODES / 3 * 3 + role)
    };
    let sandbox = Sandbox::new();
    let rows: String = (0..6 * 12 * NODES).map(row).collect();
    sandbox.write("log.csv", format!("from,to,day\n{rows}"));
    let shown = sandbox.run("detect log.csv --time day");
    assert!(shown.contains("n0 began to send like ") && !shown.contains("receive like"), "{shown}");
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
fn given_numbers_of_roles_hold_over_time() {
    let sandbox = Sandbox::new();
    sandbox.run("generate dynamic -n 300 --stay 0.9 -o planted");
    for (given, expected) in [("12", [12, 12]), ("6x3", [6, 3])] {
        let summary =
            sandbox.json(&format!("detect planted/edges.tsv --time time -k {given} -o out"));
        assert_eq!((counts(&summary), &summary["warnings"]), (expected, &serde_json::json!([])));
        assert_eq!(
            sandbox.roles("out").map(|roles| HashSet::<String>::from_iter(roles).len()),
            expected
        );
    }
}

#[test]
fn thin_slices_keep_the_roles_that_their_sum_shows() {
    let sandbox = Sandbox::new();
    for seed in 0..3 {
        // About three edges a slice.
        let edges = Draw::new(seed).planted([200, 4, 1], 15.0, 0.2);
        let row = |(at, [source, target]): (u64, &[usize; 2])| {
            format!("{source},{target},{}\n", substream(seed, at) % 1000)
        };
        sandbox.write(
            "log.csv",
            format!("from,to,day\n{}", (0..).zip(&edges).map(row).collect::<String>()),
        );
        let summary = sandbox.json("detect log.csv --time day --slices 1000 -o out");
        assert_eq!(counts(&summary), [4, 4]);
        assert!(ari_by_number(&sandbox, "out", "sender_role", |node| node % 4) > 0.95);
        assert!(at(&summary, "/time/slices") > 900.0 && at(&summary, "/time/changed_nodes") < 10.0);
    }
}

/// Of a column of `nodes.csv`, with classes that follow from the nodes' numbers.
fn ari_by_number(sandbox: &Sandbox, folder: &str, column: &str, class: impl Fn(u64) -> u64) -> f64 {
    let [nodes, found] =
        ["node", column].map(|name| sandbox.numbers(&format!("{folder}/nodes.csv"), name));
    Agreement::of(nodes.iter().zip(found).map(|(&node, found)| (class(node as u64), found as u64)))
        .unwrap()
        .ari
}

#[test]
fn a_later_fit_groups_its_roles_anew_and_keeps_the_numbers_of_the_groups() {
    const NODES: u64 = 1000;
    // Twenty-five roles. Half the edges stay in a role, and the others in its family of five.
    let write = |sandbox: &Sandbox, file: &str, family: &dyn Fn(u64) -> u64| {
        let row = |at: u64| {
            let source = substream(1, at) % NODES;
            let is_fit = |&node: &u64| {
                if at.is_multiple_of(2) {
                    node % 25 == source % 25
                } else {
                    family(node) == family(source)
                }
            };
            let target = (0..).map(|attempt| substream(at, attempt) % NODES).find(is_fit).unwrap();
            format!("{source} {target}\n")
        };
        sandbox.write(file, (0..20 * NODES).map(row).collect::<String>());
    };
    let sandbox = Sandbox::new();
    let (by_row, by_column) = (|node: u64| node % 25 / 5, |node: u64| node % 5);
    // The roles 0 and 24 change places.
    let with_swap =
        |node: u64| if (node % 25).is_multiple_of(24) { 4 - by_row(node) } else { by_row(node) };
    write(&sandbox, "first.txt", &by_row);
    sandbox.run("detect first.txt -o first");
    for family in [&by_column as &dyn Fn(u64) -> u64, &with_swap] {
        write(&sandbox, "later.txt", family);
        let summary = sandbox.json("detect later.txt --start first -o later");
        assert!(counts(&summary) == [25, 25] && at(&summary, "/start/kept") > 0.99);
        assert!(ari_by_number(&sandbox, "later", "sender_group", family) > 0.99);
    }
    let [before, after] = ["first", "later"]
        .map(|folder| sandbox.numbers(&format!("{folder}/nodes.csv"), "sender_group"));
    assert!(before.iter().zip(after).filter(|(before, after)| *before == after).count() >= 900);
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
    sandbox.fails("detect other.txt --start first", 1, "other.txt: no node of this network");
}

#[test]
fn the_same_half_of_a_split_community_keeps_its_number_on_both_sides() {
    let sandbox = Sandbox::new();
    for seed in 0..3 {
        let write = |file: &str, community: fn(u64) -> u64| {
            let pairs = (0..100 * 100).filter(|&pair| substream(seed, pair).is_multiple_of(2));
            let ends = pairs.map(|pair| [pair / 100, pair % 100]);
            // So that one half has more senders, and the other more receivers.
            let ends = ends.filter(|&[source, target]| source % 50 != 0 && target % 50 != 49);
            let edges = ends.filter(|&[source, target]| community(source) == community(target));
            let rows = edges.map(|[source, target]| format!("{source} {target}\n"));
            sandbox.write(file, rows.collect::<String>());
        };
        write("first.txt", |node| node / 50);
        write("later.txt", |node| node / 25);
        sandbox.run("detect first.txt -o first");
        assert_eq!(counts(&sandbox.json("detect later.txt --start first -o later")), [4, 4]);
        let [senders, receivers] = sandbox.roles("later");
        assert_eq!(senders, receivers, "{seed}");
    }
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
