//! Groups of roles: the hierarchy, the overview, and cuts.

use std::collections::{BTreeMap, BTreeSet};

use ttsr_eval::Agreement;

use super::hard_cases::{Draw, as_text};
use super::*;

/// For each level from the roles up, each node's group on this side.
fn levels(sandbox: &Sandbox, folder: &str, side: &str) -> Vec<Vec<u64>> {
    let file = format!("{folder}/hierarchy.csv");
    let [roles, levels, groups] =
        ["role", "level", "group"].map(|name| sandbox.numbers(&file, name));
    let rows = sandbox.column(&file, "side").into_iter().enumerate().filter(|row| row.1 == side);
    let group: BTreeMap<_, _> = rows
        .map(|(row, _)| ((levels[row] as u64, roles[row] as u64), groups[row] as u64))
        .collect();
    let of_nodes = sandbox.numbers(&format!("{folder}/nodes.csv"), &format!("{side}_role"));
    let depth = group.keys().map(|key| key.0).max().unwrap_or(0);
    let at = |level: u64| {
        of_nodes
            .iter()
            .map(|&role| if level == 0 { role as u64 } else { group[&(level, role as u64)] })
            .collect()
    };
    (0..=depth).map(at).collect()
}

fn best_ari(sandbox: &Sandbox, levels: &[Vec<u64>], k: u64) -> f64 {
    let nodes = sandbox.numbers("out/nodes.csv", "node");
    let ari = |groups: &Vec<u64>| {
        Agreement::of(nodes.iter().map(|&node| node as u64 % k).zip(groups.iter().copied()))
            .unwrap()
            .ari
    };
    levels.iter().map(ari).fold(0.0, f64::max)
}

fn is_union_of(coarser: &[u64], finer: &[u64]) -> bool {
    finer.iter().zip(coarser).collect::<BTreeSet<_>>().len()
        == finer.iter().collect::<BTreeSet<_>>().len()
}

/// 64 roles in 16 groups in 4 families.
fn fit_three_levels(sandbox: &Sandbox, flags: &str) -> Value {
    let mut draw = Draw::new(0);
    let edges = [(64, 8.0), (16, 6.0), (4, 6.0)]
        .map(|(k, degree)| draw.planted([1920, k, 1], degree, 0.05));
    sandbox.write("in.txt", as_text(&edges.concat()));
    sandbox.json(&format!("detect in.txt -o out {flags}"))
}

#[test]
fn planted_levels_are_found_scored_and_cut() {
    let sandbox = Sandbox::new();
    let summary = fit_three_levels(&sandbox, "--export graphml,parquet");
    assert_eq!(
        (counts(&summary), &summary["levels"]),
        ([64, 64], &serde_json::json!([[16, 16], [4, 4]]))
    );
    for side in ["sender", "receiver"] {
        let levels = levels(&sandbox, "out", side);
        assert!([64, 16, 4].iter().all(|&k| best_ari(&sandbox, &levels, k) >= 0.95));
        let overview = sandbox.numbers("out/nodes.csv", &format!("{side}_group"));
        assert!(overview.iter().map(|&group| group as u64).eq(levels[2].iter().copied()));
    }
    assert!(
        sandbox.read("out/graph.graphml").contains("receiver_level_2")
            && sandbox.path("out/hierarchy.parquet").exists()
    );

    sandbox.write(
        "families.csv",
        (0..1920).fold("node,family\n".to_owned(), |text, node| {
            text + &format!("{node},f{}\n", node % 4)
        }),
    );
    let scores = sandbox.json("evaluate out --labels families.csv");
    assert!(at(&scores, "/levels/1/senders/ari") > 0.95 && at(&scores, "/senders/ari") < 0.2);

    let fine = levels(&sandbox, "out", "sender");
    for (k, below, above) in [(40, 0, 1), (16, 1, 1), (9, 1, 2), (4, 2, 2)] {
        let cut = sandbox.json(&format!("cut out -k {k}x5 -o cut"));
        assert_eq!((counts(&cut), &cut["cut_from"]), ([k, 5], &serde_json::json!([64, 64])));
        let roles = &levels(&sandbox, "cut", "sender")[0];
        assert!(is_union_of(roles, &fine[below]) && is_union_of(&fine[above], roles), "{k}");
        assert!(at(&cut, "/description_length") > at(&summary, "/description_length"));
        assert_eq!(sandbox.column("cut/nodes.csv", "receiver_group"), sandbox.roles("cut")[1]);
        sandbox.run("report cut");
    }

    sandbox.write(
        "new.txt",
        (0..12).map(|at| format!("new {}\n{} new\n", 6 + 64 * at, 4 + 64 * at)).collect::<String>(),
    );
    sandbox.write("assigned.csv", sandbox.run("assign out new.txt"));
    for column in ["sender_role", "receiver_role", "sender_group", "receiver_group"] {
        assert_eq!(
            sandbox.column("assigned.csv", column)[0],
            sandbox.column("out/nodes.csv", column)[5]
        );
    }
}

#[test]
fn a_given_count_fixes_the_finest_level_at_any_thread_count() {
    let sandbox = Sandbox::new();
    assert_eq!(
        counts(&fit_three_levels(&sandbox, "-k 140x40 --effort 0.2 --threads 1")),
        [140, 40]
    );
    let files = || ["out/nodes.csv", "out/hierarchy.csv"].map(|file| sandbox.read(file));
    let first = files();
    fit_three_levels(&sandbox, "-k 140x40 --effort 0.2 --threads 3");
    assert!(files() == first);
}

#[test]
fn many_small_groups_are_found() {
    let sandbox = Sandbox::new();
    sandbox.write("in.txt", as_text(&Draw::new(0).planted([3000, 250, 0], 10.0, 0.2)));
    sandbox.run("detect in.txt -o out --effort 0.3");
    assert!(best_ari(&sandbox, &levels(&sandbox, "out", "sender")[..1], 250) >= 0.95);
}

#[test]
fn returned_edges_make_up_no_small_roles() {
    let sandbox = Sandbox::new();
    let one_way = Draw::new(0).planted([2000, 4, 0], 3.0, 0.1);
    sandbox.write("in.txt", as_text(&one_way));
    assert_eq!(counts(&sandbox.json("detect in.txt --undirected")), [4, 4]);
}

#[test]
fn every_result_has_an_overview_which_is_the_roles_where_those_are_few() {
    let sandbox = Sandbox::new();
    for flags in [
        "",
        "-k 20x5",
        "-k 30 --preset paper-real",
        "-k 25 --objective coupled",
        "-k 14 --method disim-rp",
    ] {
        let summary = sandbox.json(&format!("detect office.csv -o out {flags}"));
        for (side, roles) in ["sender", "receiver"].into_iter().zip(counts(&summary)) {
            let [of_nodes, groups] = ["role", "group"]
                .map(|name| sandbox.numbers("out/nodes.csv", &format!("{side}_{name}")));
            assert!(groups.iter().all(|group| (1.0..=12.0).contains(group)), "{flags}");
            assert_eq!(groups == of_nodes, roles <= 12, "{flags}");
            assert!(
                levels(&sandbox, "out", side).windows(2).all(|two| is_union_of(&two[1], &two[0]))
            );
        }
        assert_eq!(counts(&sandbox.json("cut out -k 3")), [3, 3]);
    }
}

#[test]
fn a_folder_without_levels_gets_them_and_a_damaged_hierarchy_is_noticed() {
    let sandbox = Sandbox::new();
    let mut summary = sandbox.json("detect office.csv -k 25 --objective coupled -o out");
    let (hierarchy, loaded) =
        (sandbox.read("out/hierarchy.csv"), ttsr::Detection::load(sandbox.path("out")).unwrap());
    for (text, words) in [
        (hierarchy.replacen("sender,1,1,", "sender,99,1,", 1), "no such role"),
        (hierarchy.replacen("sender,1,1,", "sender,2,1,", 1), "lacks its group"),
        (hierarchy.replacen("sender,1,1,", "sender,1,1,90", 1), "does not group"),
    ] {
        sandbox.write("out/hierarchy.csv", text);
        sandbox.fails("cut out -k 2", 1, words);
    }
    summary["files"].as_array_mut().unwrap().retain(|file| file != "hierarchy.csv");
    summary.as_object_mut().unwrap().retain(|key, _| !key.contains("level"));
    sandbox.write("out/summary.json", summary.to_string());
    assert_eq!(
        ttsr::Detection::load(sandbox.path("out")).unwrap().fit().hierarchy(),
        loaded.fit().hierarchy()
    );
}

#[test]
fn a_cut_only_merges_and_never_replaces_its_source() {
    let sandbox = Sandbox::new();
    sandbox.run("detect office.csv -k 6x3 -o out --node-table office-teams.csv");
    sandbox.fails("cut out -k 7", 2, "can only merge");
    sandbox.fails("cut out -k auto", 2, "a number from 1");
    sandbox.fails("cut out -k 2 -o ./out/", 2, "another folder");
    let cut = sandbox.json("cut out -k 4 -o cut");
    assert!(
        counts(&cut) == [4, 3] && cut["warnings"][0].as_str().unwrap().contains("too few roles")
    );
    assert_eq!(sandbox.read("cut/annotations.csv"), sandbox.read("out/annotations.csv"));
    assert!(sandbox.run("cut cut -k 2").contains("cut from a fit with 6 x 3 roles"));

    sandbox.run("detect office.csv -k 5 --preset paper-real -o paper");
    sandbox.run("cut paper -k 5 -o same");
    assert_eq!(sandbox.roles("same"), sandbox.roles("paper"));
}

#[test]
fn thousands_of_roles_list_only_the_pathways_that_have_weight() {
    let sandbox = Sandbox::new();
    let ring: Vec<_> =
        (0..2200).flat_map(|node| [1, 2].map(|step| [node, (node + step) % 2200])).collect();
    sandbox.write("in.txt", as_text(&ring));
    assert_eq!(counts(&sandbox.json("detect in.txt -k 2100 --effort 0.01 -o out")), [2100; 2]);
    let observed = sandbox.numbers("out/pathways.csv", "observed");
    assert!(observed.iter().all(|&weight| weight > 0.0) && observed.iter().sum::<f64>() == 4400.0);
    sandbox.fails("detect in.txt -k 2100 --objective coupled", 1, "the limit is 2048");
}
