//! Signs and kinds of edges.

use super::*;

/// The rows of a planted graph, each with what `cell` adds to it.
fn with_column(sandbox: &Sandbox, name: &str, cell: impl Fn(usize) -> String) {
    let rows = sandbox.read("planted/edges.tsv");
    let rows = rows.lines().skip(1).enumerate().map(|(at, row)| format!("{row}\t{}\n", cell(at)));
    sandbox.write("more.tsv", format!("source\ttarget\t{name}\n{}", rows.collect::<String>()));
}

fn lot(at: usize, choices: u64) -> u64 {
    ttsr_graph::parallel::substream(5, at as u64) % choices
}

#[test]
fn factions_show_in_the_signs_alone() {
    let sandbox = Sandbox::new();
    for seed in 0..2 {
        sandbox.run(&format!("generate signed -n 300 -k 3 --seed {seed} -o planted"));
        let shown = sandbox.run("detect planted/edges.tsv -o out");
        assert!(
            shown.contains("Who supports whom") && shown.contains("Who opposes whom"),
            "{shown}"
        );
        assert!(at(&sandbox.json("evaluate out --truth planted"), "/senders/ari") > 0.9);
    }
    assert_eq!(counts(&sandbox.json("detect planted/edges.tsv --negative abs")), [1, 1]);

    let column = |name: &str| sandbox.numbers("out/kinds.csv", name);
    let [senders, receivers, shares] = ["sender_role", "receiver_role", "share"].map(column);
    for (row, kind) in sandbox.column("out/kinds.csv", "kind").iter().enumerate() {
        assert_eq!(shares[row] > 0.5, (kind == "positive") == (senders[row] == receivers[row]));
    }
    let total = sandbox.numbers("out/edges.csv", "weight").iter().sum::<f64>();
    assert!(
        ["observed", "expected"]
            .iter()
            .all(|name| (column(name).iter().sum::<f64>() - total).abs() < 1e-6)
    );
}

#[test]
fn kinds_drawn_at_random_add_no_roles() {
    let sandbox = Sandbox::new();
    sandbox.run("generate coblock -o planted");
    with_column(&sandbox, "weight", |at| if lot(at, 5) == 0 { "-1" } else { "1" }.to_owned());
    assert_eq!(counts(&sandbox.json("detect more.tsv")), [4, 4]);
    with_column(&sandbox, "relation", |at| format!("=r{}", lot(at, 20)));
    let summary = sandbox.json("detect more.tsv --kind relation -o out");
    assert_eq!((counts(&summary), summary["kinds"].as_array().unwrap().len()), ([4, 4], 20));
    assert!(summary["warnings"][0].as_str().unwrap().contains("15 commonest kinds"));
    assert!(sandbox.column("out/kinds.csv", "kind").iter().all(|kind| kind.starts_with("'=r")));
    let page = sandbox.read("out/report.html");
    sandbox.run("report out");
    assert!(page == sandbox.read("out/report.html"));
}

#[test]
fn a_signed_result_is_cut_and_gives_roles_to_new_nodes_by_their_signs() {
    let sandbox = Sandbox::new();
    sandbox.run("generate signed -n 150 -k 3 -o planted");
    sandbox.run("detect planted/edges.tsv -k 3 -o out");
    let roles = &sandbox.roles("out")[1];
    for friends in ["1", "2", "3"] {
        let row =
            |node: usize| format!("new,{node},{}\n", if roles[node] == friends { 1 } else { -1 });
        sandbox
            .write("new.csv", format!("from,to,weight\n{}", (0..20).map(row).collect::<String>()));
        assert_eq!(sandbox.json("assign out new.csv")[0]["sender_role"].to_string(), friends);
    }
    sandbox.run("cut out -k 2 -o two");
    assert_eq!(sandbox.column("two/kinds.csv", "kind").len(), 8);
    sandbox.write("out/rows.csv", sandbox.read("out/rows.csv").replacen(",-1.0,", ",-2.0,", 1));
    sandbox.fails("report out", 1, "rows.csv");
}

#[test]
fn only_the_default_takes_signs_kinds_and_times() {
    let sandbox = Sandbox::new();
    sandbox.write("signed.txt", "a b 1\nb c -1\n");
    sandbox.fails("detect signed.txt -k 2 --preset paper-real", 1, "--negative drop");
    for flags in ["--negative sign", "--kind 3", "--time 3"] {
        sandbox.fails(
            &format!("detect signed.txt --objective coupled {flags}"),
            2,
            "need the default",
        );
    }
    assert_eq!(counts(&sandbox.json("detect signed.txt --time 3")), [1, 1]);
}
