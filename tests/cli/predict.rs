//! Missing and surprising edges.

use std::collections::HashSet;

use ttsr_graph::parallel::substream;

use super::*;

fn predict(sandbox: &Sandbox, flags: &str) -> Vec<([String; 2], f64)> {
    sandbox.write("scores.csv", sandbox.run(&format!("predict out {flags}")));
    let ends = sandbox
        .column("scores.csv", "source")
        .into_iter()
        .zip(sandbox.column("scores.csv", "target"));
    ends.map(Into::into).zip(sandbox.numbers("scores.csv", "score")).collect()
}

#[test]
fn the_lists_are_the_ends_of_the_ranking_of_all_pairs() {
    let sandbox = Sandbox::new();
    // So many pairs that the members cannot propose them all.
    sandbox.run("generate dc-coblock --scale II -o planted");
    sandbox.run("detect planted/edges.tsv -k 5 -o out");
    let pairs = (0..350 * 350)
        .filter(|cell| cell % 351 != 0)
        .map(|cell| format!("{},{}\n", cell / 350, cell % 350));
    sandbox.write("all.csv", pairs.collect::<String>());
    let all = predict(&sandbox, "--pairs all.csv")
        .into_iter()
        .zip(sandbox.column("scores.csv", "exists"));
    let (mut present, mut absent) = (Vec::new(), Vec::new());
    for (pair, exists) in all.filter(|row| !row.0.1.is_nan()) {
        assert!((0.0..=1.0).contains(&pair.1));
        if exists == "1" { present.push(pair) } else { absent.push(pair) }
    }
    present.sort_by(|a, b| a.1.total_cmp(&b.1));
    absent.sort_by(|a, b| b.1.total_cmp(&a.1));
    assert_eq!(predict(&sandbox, "--surprising 50 --threads 1"), present[..50]);
    assert_eq!(predict(&sandbox, "--top 100"), absent[..100]);
    let has_reverse =
        |[a, b]: &[String; 2]| present.iter().any(|(edge, _)| [&edge[1], &edge[0]] == [a, b]);
    let unlinked = absent.iter().filter(|pair| !has_reverse(&pair.0)).take(30).cloned();
    assert_eq!(predict(&sandbox, "--top 30 --unlinked"), Vec::from_iter(unlinked));
    absent.retain(|pair| pair.0.contains(&"7".to_owned()));
    assert_eq!(predict(&sandbox, "--top 10 --node 7"), absent[..10]);
}

#[test]
fn edges_across_unrelated_roles_are_surprising() {
    let sandbox = Sandbox::new();
    sandbox.run("generate coblock --scale II -o planted");
    let truth = sandbox.read("planted/truth.tsv");
    let roles: Vec<Vec<&str>> =
        truth.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    let drawn = (0..).map(|at| [1, 2].map(|side| (substream(side, at) % 350) as usize));
    let added: HashSet<[String; 2]> = drawn
        .filter(|[a, b]| a != b && roles[*a][1] != roles[*b][2])
        .take(45)
        .map(|pair| pair.map(|node| node.to_string()))
        .collect();
    let rows: String = added.iter().map(|pair| pair.join("\t") + "\n").collect();
    sandbox.write("more.tsv", sandbox.read("planted/edges.tsv") + &rows);
    sandbox.run("detect more.tsv --unweighted -o out");
    let ranked = predict(&sandbox, "--surprising 1000000");
    let places = (0..ranked.len()).filter(|&at| added.contains(&ranked[at].0));
    assert!(places.sum::<usize>() as f64 / ((added.len() * ranked.len()) as f64) < 0.1);
    assert!(sandbox.read("out/report.html").contains("\"hasReverse\""));
}

#[test]
fn pairs_keep_their_order_and_unknown_nodes_are_counted() {
    let sandbox = Sandbox::new();
    sandbox.run("detect office.csv -o out");
    let pairs = [
        ["manager-01", "sales-08"],
        ["#nobody", "sales-08"],
        ["sales-08", "manager-01"],
        ["manager-01", "sales-08"],
        ["sales-08", "sales-08"],
        ["tester-01", ""],
    ];
    let rows: String = pairs.iter().map(|pair| format!("{},0\n", pair.join(","))).collect();
    for header in ["", "source,target,weight\n"] {
        sandbox.write("pairs.csv", format!("{header}{rows}"));
        let scored = predict(&sandbox, "--pairs pairs.csv");
        assert!(
            scored.iter().map(|row| &row.0).eq(&pairs.map(|pair| pair.map(str::to_owned))),
            "{scored:?}"
        );
        assert_eq!(
            scored.iter().map(|row| row.1.is_nan()).collect::<Vec<_>>(),
            [false, true, false, false, true, true]
        );
        assert_eq!(scored[0].1, scored[3].1);
    }
    let notes = String::from_utf8(sandbox.output("predict out --pairs pairs.csv").stderr).unwrap();
    assert!(notes.contains("2 pairs with an unknown node"), "{notes}");
    sandbox.fails("predict out --top 3 --node nobody", 1, "no node \"nobody\"");
    sandbox.fails("predict out", 2, "--top");
}

#[test]
fn a_signed_fit_predicts_the_signs_of_absent_edges() {
    let sandbox = Sandbox::new();
    sandbox.run("generate signed -n 150 -k 3 -o planted");
    sandbox.run("detect planted/edges.tsv -k 3 -o out");
    predict(&sandbox, "--top 200");
    let [positive, senders, receivers] = ["positive", "sender_role", "receiver_role"]
        .map(|name| sandbox.numbers("scores.csv", name));
    assert!(
        (0..200).filter(|&row| (positive[row] > 0.5) == (senders[row] == receivers[row])).count()
            >= 190
    );
}

#[test]
fn hidden_edges_are_predicted_only_where_there_are_roles() {
    let sandbox = Sandbox::new();
    let auc_of = |family: &str| {
        sandbox.run(&format!("generate {family} -o planted"));
        sandbox.run("detect planted/edges.tsv --unweighted -k 4 -o out");
        let found = sandbox.json("evaluate out --held-out");
        ["auc", "degrees_alone", "added_by_roles"]
            .map(|key| at(&found, &format!("/held_out/active_pairs/{key}")))
    };
    let (of_roles, of_noise) = (auc_of("coblock"), auc_of("signed"));
    assert!(
        of_roles[0] > 0.8 && of_roles[1] < 0.55 && of_roles[2] > 0.25 && of_noise[0] < 0.55,
        "{of_roles:?} {of_noise:?}"
    );
}

fn random_pairs(count: u64, nodes: u64) -> impl Iterator<Item = [u64; 2]> {
    (0..count).map(move |at| [1, 2].map(|side| substream(side, at) % nodes))
}

#[test]
fn an_undirected_edge_is_not_predicted_from_its_own_return() {
    let sandbox = Sandbox::new();
    let rows = random_pairs(1500, 200).map(|[a, b]| format!("{a},{b}\n"));
    sandbox.write("ties.csv", rows.collect::<String>());
    sandbox.run("detect ties.csv --undirected -o out");
    assert!(at(&sandbox.json("evaluate out --held-out"), "/held_out/random_pairs/auc") < 0.6);
    for flags in ["--top 50", "--surprising 50"] {
        let listed = predict(&sandbox, flags);
        let ties: HashSet<_> = listed.iter().map(|([a, b], _)| (a.min(b), a.max(b))).collect();
        assert_eq!(ties.len(), 50);
        assert!(listed.iter().all(|row| (0.005..0.5).contains(&row.1)), "{listed:?}");
    }
}

#[test]
fn a_two_mode_network_gets_only_edges_between_its_modes() {
    let sandbox = Sandbox::new();
    let rows = random_pairs(1200, 100).map(|[user, film]| format!("u{user},f{film}\n"));
    sandbox.write("seen.csv", format!("source,target\n{}", rows.collect::<String>()));
    sandbox.run("detect seen.csv -o out");
    assert!(at(&sandbox.json("evaluate out --held-out"), "/held_out/random_pairs/auc") < 0.6);
    for flags in ["--top 1000 --node u1", "--top 20000"] {
        let listed = predict(&sandbox, flags);
        assert!(listed.len() > 50);
        assert!(listed.iter().all(|([a, b], _)| a.starts_with('u') && b.starts_with('f')));
    }
}

#[test]
fn an_edge_with_the_wrong_sign_is_surprising() {
    let sandbox = Sandbox::new();
    let row = |[a, b]: [u64; 2]| format!("{a},{b},{}\n", if a % 2 == b % 2 { 1 } else { -1 });
    let rows: String = random_pairs(1500, 100).filter(|pair| *pair != [0, 2]).map(row).collect();
    sandbox.write("votes.csv", format!("source,target,weight\n0,2,-1\n{rows}"));
    sandbox.run("detect votes.csv -o out");
    assert_eq!(predict(&sandbox, "--surprising 1")[0].0, ["0", "2"]);
    assert_eq!(sandbox.numbers("scores.csv", "sign"), [-1.0]);
    sandbox.fails("predict out --top 1 --time 3", 2, "leave out --sign, --kind and --time");
}
