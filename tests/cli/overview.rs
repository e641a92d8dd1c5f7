//! The overview holds only related roles, and calls the leftovers the rest.

use std::collections::{BTreeMap, BTreeSet};

use ttsr_graph::parallel::substream;

use super::*;

const ROLE_SIZE: u64 = 25;
const DEGREE: u64 = 14;

/// Each role sends to itself, less to the others of its family, and a tenth anywhere.
/// `families` has each role's family.
fn write_families(sandbox: &Sandbox, families: &[u64], seed: u64) {
    let roles = families.len() as u64;
    let edge = |at: u64| {
        let draw = |stream: u64, count: u64| substream(substream(seed, stream), at) % count;
        let (source, own) = (at / DEGREE, at / DEGREE / ROLE_SIZE);
        let kin: Vec<u64> =
            (0..roles).filter(|&role| families[role as usize] == families[own as usize]).collect();
        let role = match draw(0, 10) {
            0 => draw(1, roles),
            1..=3 => kin[draw(1, kin.len() as u64) as usize],
            _ => own,
        };
        format!("{source} {}\n", role * ROLE_SIZE + draw(2, ROLE_SIZE))
    };
    sandbox.write("in.txt", (0..roles * ROLE_SIZE * DEGREE).map(edge).collect::<String>());
}

/// For each group of a side, the families that have more than a stray node in it.
fn families_in_groups(
    sandbox: &Sandbox,
    side: &str,
    families: &[u64],
) -> BTreeMap<u64, BTreeSet<u64>> {
    let [nodes, groups] =
        ["node", &format!("{side}_group")].map(|name| sandbox.numbers("out/nodes.csv", name));
    let (mut counts, mut found) = (BTreeMap::new(), BTreeMap::<_, BTreeSet<_>>::new());
    for (node, group) in nodes.into_iter().zip(groups) {
        *counts.entry((group as u64, families[(node as u64 / ROLE_SIZE) as usize])).or_insert(0) +=
            1;
    }
    for ((group, family), _) in counts.into_iter().filter(|entry| entry.1 > ROLE_SIZE / 5) {
        found.entry(group).or_default().insert(family);
    }
    found
}

#[test]
fn no_group_but_the_rest_joins_unrelated_roles() {
    let all_apart: Vec<u64> = (0..30).collect();
    let some_apart: Vec<u64> =
        (0..36).map(|role| if role < 24 { role / 4 } else { role }).collect();
    let sandbox = Sandbox::new();
    for (seed, families) in (0..4).zip([all_apart, some_apart].iter().cycle()) {
        write_families(&sandbox, families, seed);
        let summary = sandbox.json(&format!("detect in.txt -o out --seed {seed}"));
        for (place, side) in ["sender", "receiver"].into_iter().enumerate() {
            let groups = families_in_groups(&sandbox, side, families);
            let mixed: Vec<u64> =
                groups.iter().filter(|own| own.1.len() > 1).map(|own| *own.0).collect();
            assert!(groups.len() >= 7, "{groups:?}");
            assert_eq!(
                mixed,
                [at(&summary, &format!("/rest_groups/{place}")) as u64],
                "{groups:?}"
            );
        }
    }
    let cut = sandbox.json("cut out -k 20");
    assert!(cut["rest_groups"][0].is_u64() && cut["group_confidence"].is_array(), "{cut}");
    assert!(sandbox.run("cut out -k 20").contains("the rest"));
}

#[test]
fn related_roles_leave_no_rest_and_sure_groups() {
    let (sandbox, families) = (Sandbox::new(), Vec::from_iter((0..24).map(|role| role / 4)));
    write_families(&sandbox, &families, 0);
    let summary = sandbox.json("detect in.txt -o out");
    assert_eq!(summary["rest_groups"], serde_json::json!([null, null]));
    assert_eq!(families_in_groups(&sandbox, "sender", &families).len(), 6);
    assert!((0..6).all(|group| at(&summary, &format!("/group_confidence/0/{group}")) > 0.9));

    write_families(&sandbox, &[0; 2], 0);
    let forced = sandbox.json("detect in.txt -k 8");
    let sure = (0..8).map(|group| at(&forced, &format!("/group_confidence/0/{group}")));
    assert!(sure.fold(1.0, f64::min) < 0.7, "{}", forced["group_confidence"]);
}

/// Cliques of these sizes, with no edge between any two.
fn write_cliques(sandbox: &Sandbox, sizes: &[usize]) {
    let mut rows = String::new();
    for (clique, &size) in sizes.iter().enumerate() {
        for (source, target) in (0..size * size).map(|pair| (pair / size, pair % size)) {
            rows += &format!("n{clique}-{source} n{clique}-{target}\n");
        }
    }
    sandbox.write("in.txt", rows);
}

#[test]
fn unrelated_roles_are_sure_and_are_not_said_to_nest() {
    let sandbox = Sandbox::new();
    write_cliques(&sandbox, &[10; 40]);
    let mut rests_differ = false;
    for seed in 0..4 {
        let shown = sandbox.run(&format!("detect in.txt -o out --seed {seed}"));
        assert!(shown.contains("overview shows 11 ") && !shown.contains("They nest"), "{shown}");
        let summary: Value = serde_json::from_str(&sandbox.read("out/summary.json")).unwrap();
        let rest = at(&summary, "/rest_groups/0") as usize - 1;
        let is_sure = |group| at(&summary, &format!("/group_confidence/0/{group}")) > 0.99;
        assert!((0..12).all(|group| group == rest || is_sure(group)), "{shown}");
        rests_differ |= !is_sure(rest);
    }
    assert!(rests_differ, "no search left other cliques for its rest");
    for line in ["cut out -k 5", "cut out -k 1", "detect in.txt -k 1x14"] {
        assert!(!sandbox.run(line).contains("overview shows"), "{line}");
    }

    // The score has an elbow at two groups, since one clique is far larger.
    write_cliques(&sandbox, &[40, 10, 10, 10, 10, 10]);
    let shown = sandbox.run("detect in.txt");
    assert!(shown.contains("Found 6 ") && !shown.contains("They nest"), "{shown}");
}

#[test]
fn two_camps_are_a_level() {
    let sandbox = Sandbox::new();
    write_families(&sandbox, &[0, 0, 0, 1, 1, 1], 0);
    let summary = sandbox.json("detect in.txt");
    assert_eq!((counts(&summary), &summary["levels"]), ([6, 6], &serde_json::json!([[2, 2]])));
}
