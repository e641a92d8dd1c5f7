//! Runners-up, explanations, the intervals of the ratios, and the columns of a node table.

use std::collections::HashMap;

use super::hard_cases::{Draw, as_table, as_text};
use super::*;

/// For each found role of a side, the planted one that most of its nodes have.
fn planted_roles(sandbox: &Sandbox, side: &str, k: usize) -> HashMap<String, usize> {
    let nodes = sandbox.numbers("out/nodes.csv", "node");
    let mut counts: HashMap<String, Vec<usize>> = HashMap::new();
    for (node, role) in nodes.iter().zip(sandbox.column("out/nodes.csv", &format!("{side}_role"))) {
        counts.entry(role).or_insert(vec![0; k])[*node as usize % k] += 1;
    }
    let commonest = |counts: &[usize]| (0..k).max_by_key(|&role| counts[role]).unwrap();
    counts.iter().map(|(role, counts)| (role.clone(), commonest(counts))).collect()
}

#[test]
fn a_misplaced_node_s_runner_up_is_mostly_its_planted_role() {
    let (sandbox, mut misplaced, mut mended) = (Sandbox::new(), 0, 0);
    for (seed, k, step) in [(0, 5, 1), (1, 5, 0), (2, 8, 3)] {
        sandbox.write("edges.txt", as_text(&Draw::new(seed).planted([1000, k, step], 4.0, 0.4)));
        sandbox.run(&format!("detect edges.txt -k {k} --effort 0.3 -o out"));
        for side in ["sender", "receiver"] {
            let planted = planted_roles(&sandbox, side, k);
            let [nodes, roles, seconds] =
                ["node", &format!("{side}_role"), &format!("{side}_second")]
                    .map(|column| sandbox.column("out/nodes.csv", column));
            for at in (0..nodes.len()).filter(|&at| !roles[at].is_empty()) {
                let truth = nodes[at].parse::<usize>().unwrap() % k;
                assert_ne!(roles[at], seconds[at]);
                misplaced += usize::from(planted[&roles[at]] != truth);
                mended += usize::from(planted.get(&seconds[at]) == Some(&truth));
            }
        }
    }
    assert!(misplaced > 200 && 2 * mended > misplaced, "{mended} of {misplaced}");
}

#[test]
fn the_intervals_cover_the_planted_ratios_about_as_often_as_they_claim() {
    const K: usize = 4;
    const NOISE: f64 = 0.3;
    let sandbox = Sandbox::new();
    // Plain, all returned, and with weights.
    for (step, returned, spread) in [(1, 0.0, 0.0), (0, 1.0, 0.0), (1, 0.0, 1.0)] {
        let (mut covered, mut all) = (0.0, 0.0);
        for mut draw in (0..12).map(Draw::new) {
            let begun = draw.planted([400, K, step], 10.0, NOISE);
            let pairs = draw.with_returns(&begun, returned);
            let weighted = pairs.iter().map(|&[i, j]| (i, j, draw.log_normal(spread)));
            sandbox.write("edges.csv", as_table(weighted));
            sandbox.run("detect edges.csv -k 4 --effort 0.1 -o out");
            let [senders, receivers] = ["sender", "receiver"].map(|side| {
                let planted = planted_roles(&sandbox, side, K);
                let roles = sandbox.column("out/pathways.csv", &format!("{side}_role"));
                roles.iter().map(|role| planted[role]).collect::<Vec<_>>()
            });
            let [low, high] =
                ["ratio_low", "ratio_high"].map(|end| sandbox.numbers("out/pathways.csv", end));
            for at in 0..K * K {
                let is_favoured = receivers[at] == (senders[at] + step) % K;
                let ratio = NOISE + if is_favoured { (1.0 - NOISE) * K as f64 } else { 0.0 };
                covered += f64::from((low[at]..=high[at]).contains(&ratio));
                all += 1.0;
            }
        }
        assert!(
            (0.9..0.99).contains(&(covered / all)),
            "{step} {returned} {spread}: {}",
            covered / all
        );
    }
}

#[test]
fn an_explanation_has_the_shares_of_the_tables() {
    let sandbox = Sandbox::new();
    sandbox.run("detect office.csv -o out --node-table office-teams.csv");
    let [sources, senders, receivers] = ["source", "sender_role", "receiver_role"]
        .map(|name| sandbox.column("out/edges.csv", name));
    let weights = sandbox.numbers("out/edges.csv", "weight");
    let share = |is_own: &dyn Fn(usize) -> bool, partner: &str| {
        let own = || (0..weights.len()).filter(|&edge| is_own(edge));
        let to_partner = own().filter(|&edge| receivers[edge] == partner);
        to_partner.map(|edge| weights[edge]).sum::<f64>()
            / own().map(|edge| weights[edge]).sum::<f64>()
    };
    let why = &sandbox.json("explain out engineer-11")["sender"];
    let row = sandbox
        .column("out/nodes.csv", "node")
        .iter()
        .position(|own| own == "engineer-11")
        .unwrap();
    let [role, second] = ["role", "second"].map(|key| why[key].to_string());
    assert_eq!(sandbox.column("out/nodes.csv", "sender_second")[row], second);
    let is_node = |edge: usize| sources[edge] == "engineer-11";
    for partner in why["partners"].as_array().unwrap() {
        let id = partner["role"].to_string();
        let expected = [
            ("/share", share(&is_node, &id)),
            ("/usual_share", share(&|edge| senders[edge] == role && !is_node(edge), &id)),
            ("/second_share", share(&|edge| senders[edge] == second, &id)),
        ];
        assert!(
            expected.iter().all(|(key, share)| (at(partner, key) - share).abs() < 1e-9),
            "{partner}"
        );
    }
    // It writes to sales, as managers do and nobody else.
    assert!(
        why["edges"][0]["node"].as_str().unwrap().starts_with("sales") && at(why, "/support") > 0.7
    );

    let apart = &sandbox.json("explain out --roles s1 S2")["sender"];
    let of_role = |role: &str, partner: &str| share(&|edge| senders[edge] == role, partner);
    let gaps = (1..=5)
        .map(|partner| of_role("1", &partner.to_string()) - of_role("2", &partner.to_string()));
    assert!((at(apart, "/distance") - gaps.clone().map(f64::abs).sum::<f64>() / 2.0).abs() < 1e-9);
    let first = at(apart, "/partners/0/shares/0") - at(apart, "/partners/0/shares/1");
    assert!((first.abs() - gaps.map(f64::abs).fold(0.0, f64::max)).abs() < 1e-9);

    sandbox.fails("explain out nobody", 1, "no node \"nobody\"");
    sandbox.fails("explain out --roles S1 S9", 2, "S1 to S5, R1 to R5");
    sandbox.fails("explain out --roles S1 R2", 2, "two of one side");
    sandbox.fails("explain out --roles S1 s1", 2, "the same");
    sandbox.fails("explain out", 2, "required");
}

#[test]
fn roles_that_only_signs_or_weights_show_are_explained_by_those() {
    let (sandbox, mut draw) = (Sandbox::new(), Draw::new(0));
    let pairs = draw.planted([120, 1, 0], 15.0, 1.0);
    let signed = pairs.iter().map(|&[i, j]| (i, j, if i % 2 == j % 2 { 1.0 } else { -1.0 }));
    for (table, k) in [(as_table(signed), 2), (as_table(draw.flows(40, 6.0)), 4)] {
        sandbox.write("edges.csv", table);
        sandbox.run(&format!("detect edges.csv -k {k} -o out"));
        for node in 0..5 {
            let why = &sandbox.json(&format!("explain out {node}"))["sender"];
            assert!(at(why, "/support") > 0.8 && at(why, "/edges/0/log_odds") > 1.0, "{why}");
            assert!(
                ["partners", "edges"]
                    .iter()
                    .all(|list| why[list][0]["kind"].is_string() == (k == 2))
            );
        }
    }
}

#[test]
fn groups_and_their_parts_go_by_the_ids_of_the_report() {
    let sandbox = Sandbox::new();
    sandbox.run("detect office.csv -k 24 -o out");
    let [groups, roles] =
        ["sender_group", "sender_role"].map(|name| sandbox.column("out/nodes.csv", name));
    let size =
        |labels: &[String], own: &str| labels.iter().filter(|label| *label == own).count() as f64;
    let found = sandbox.json("explain out --roles SG1 S3");
    assert_eq!(
        [0, 1].map(|own| at(&found, &format!("/sender/nodes/{own}"))),
        [size(&groups, "1"), size(&roles, "3")]
    );
    let is_parted = |group: &&String| {
        (0..roles.len()).any(|a| {
            (0..a).any(|b| groups[a] == **group && groups[b] == **group && roles[a] != roles[b])
        })
    };
    let group = groups.iter().find(is_parted).unwrap();
    let parts = sandbox.json(&format!("explain out --roles SG{group}.1 SG{group}.2"));
    assert!(at(&parts, "/sender/nodes/0") + at(&parts, "/sender/nodes/1") <= size(&groups, group));
}

#[test]
fn only_the_columns_that_go_with_the_roles_are_named() {
    let (sandbox, mut draw) = (Sandbox::new(), Draw::new(0));
    sandbox.write("edges.txt", as_text(&draw.planted([400, 4, 1], 10.0, 0.2)));
    let noise: Vec<String> = (0..20).map(|column| format!("noise{column}")).collect();
    let mut table = format!("id,name,team,salary,constant,{}\n", noise.join(","));
    for node in 0..400 {
        let salary = (1 + node % 4) as f64 * draw.log_normal(0.5);
        let noise: Vec<_> = (0..20)
            .map(|column| (draw.log_normal(1.0) * (1 + 9 * column) as f64).floor().to_string())
            .collect();
        table +=
            &format!("{node},person {node},team {},{salary},x,{}\n", node % 4, noise.join(","));
    }
    sandbox.write("nodes.csv", table);
    let summary = sandbox.json("detect edges.txt --node-table nodes.csv -o out");
    let columns = summary["columns"].as_array().unwrap();
    let related: Vec<_> =
        columns.iter().filter(|own| own["beyond_chance"] == true).map(|own| &own["name"]).collect();
    assert_eq!((related, columns.len()), (vec![&"team".into(), &"salary".into()], 22));
    assert!(at(&columns[0], "/with_roles") > 0.95 && at(&columns[2], "/with_roles") < 0.03);
    assert!(sandbox.run("cut out -k 2").contains("information: team (0.6"));
}

#[test]
fn a_column_that_only_tells_two_modes_apart_does_not_go_with_the_roles() {
    let sandbox = Sandbox::new();
    let pairs = Draw::new(0).planted([200, 4, 0], 10.0, 0.2).into_iter().map(|[i, j]| [i, 200 + j]);
    sandbox.write("edges.txt", as_text(&pairs.collect::<Vec<_>>()));
    let row =
        |node: usize| format!("{node},{},{},{}\n", node / 200, node / 200 * 9 + node % 7, node % 4);
    sandbox.write(
        "nodes.csv",
        format!("id,mode,coin,taste\n{}", (0..400).map(row).collect::<String>()),
    );
    let words = sandbox.run("detect edges.txt --effort 0.3 --node-table nodes.csv");
    assert!(
        words.contains("information: taste (0.9") && words.contains("Not clearly: mode, coin."),
        "{words}"
    );
    sandbox.write(
        "labels.csv",
        (0..200).map(|node| format!("{node},{}\n", 1 + node % 4)).collect::<String>(),
    );
    assert_eq!(counts(&sandbox.json("detect edges.txt --effort 0.3 --start labels.csv")), [4, 4]);
}
