//! Two results side by side, and a fit that begins from a table.

use serde_json::json;

use super::hard_cases::{Draw, as_text};
use super::*;

/// Communities, of which `role_of` gives each node's. The nodes are `first` and the next 599.
fn communities(seed: u64, first: usize, role_of: impl Fn(usize) -> usize) -> String {
    let pairs = Draw::new(seed).planted([600, 1, 0], 70.0, 1.0);
    let pairs = pairs.into_iter().map(|pair| pair.map(|node| first + node));
    as_text(&pairs.filter(|&[i, j]| role_of(i) == role_of(j)).collect::<Vec<_>>())
}

#[test]
fn splits_merges_and_moves_are_found_among_the_shared_nodes() {
    let sandbox = Sandbox::new();
    sandbox.write("one.txt", communities(0, 0, |node| node % 5));
    let later = |node: usize| match node % 5 {
        _ if node == 203 => 4,
        0 => 10 + node / 5 % 2,
        1 | 2 => 1,
        role => role,
    };
    sandbox.write("two.txt", communities(1, 100, later));
    sandbox.run("detect one.txt -k 5 --effort 0.3 -o one");
    sandbox.run("detect two.txt -k 5 --effort 0.3 -o two");
    let found = sandbox.json("compare one two");
    assert_eq!((&found["nodes"], &found["shared_nodes"]), (&json!([600, 600]), &json!(500)));
    let changes = found["roles"][0]["changes"].as_array().unwrap().iter();
    let changes: Vec<_> =
        changes.map(|own| (own["change"].as_str().unwrap(), at(own, "/nodes") as usize)).collect();
    assert_eq!(changes[0], ("merged", 200));
    assert!(
        [("split", 100), ("matched", 100), ("matched", 99)].iter().all(|own| changes.contains(own))
            && changes.len() == 4
    );
    let moved: Vec<_> = found["moved"].as_array().unwrap().iter().map(|own| &own["node"]).collect();
    assert_eq!(moved, [&json!("203"); 2]);
    assert!(sandbox.run("compare one two").contains("203 as a sender: from the first's"));

    let same = sandbox.json("compare one one");
    assert_eq!(
        (at(&same, "/roles/0/ami"), at(&same, "/roles/1/ari"), &same["moved"]),
        (1.0, 1.0, &json!([]))
    );
    sandbox.write("other.txt", communities(2, 0, |node| node / 120));
    sandbox.run("detect other.txt -k 5 --effort 0.3 -o other");
    let unrelated = sandbox.json("compare one other");
    assert!(at(&unrelated, "/roles/0/ami").abs() < 0.02 && unrelated["moved"] == json!([]));
    sandbox.run("detect office.csv -k 2 -o office");
    sandbox.fails("compare one office", 1, "share no node");
}

#[test]
fn a_table_of_labels_gives_the_roles_their_numbers() {
    let sandbox = Sandbox::new();
    sandbox.write("edges.txt", as_text(&Draw::new(0).planted([400, 4, 1], 12.0, 0.2)));
    let agreeing = |numbers: [usize; 4]| {
        let [nodes, roles] =
            ["node", "sender_role"].map(|name| sandbox.numbers("out/nodes.csv", name));
        nodes
            .iter()
            .zip(roles)
            .filter(|&(&node, role)| numbers[node as usize % 4] == role as usize)
            .count()
    };
    // Words in their order, on a tenth of the nodes; numbers as they are; numbers from 0.
    let cases = [
        (["d", "b", "a", "c"], 40, [4, 2, 1, 3]),
        (["5", "1", "2", "3"], 400, [5, 1, 2, 3]),
        (["3", "0", "10", "2"], 400, [3, 1, 4, 2]),
    ];
    for (labels, known, numbers) in cases {
        let rows: String =
            (0..known).map(|node| format!("{node},{}\n", labels[node % 4])).collect();
        sandbox.write("labels.csv", format!("node,label\n{rows}"));
        let summary = sandbox.json("detect edges.txt --start labels.csv -o out");
        assert!(agreeing(numbers) > 390 && at(&summary, "/start/kept") > 0.95, "{labels:?}");
        assert_eq!(summary["start"]["labels"][0][numbers[0] - 1], labels[0]);
        assert!(sandbox.numbers("out/nodes.csv", "sender_confidence").iter().sum::<f64>() > 380.0);
    }
    // Labels that are too coarse do not hold the fit back.
    sandbox.write(
        "labels.csv",
        (0..400).map(|node| format!("{node},{}\n", ["x", "y"][node % 2])).collect::<String>(),
    );
    assert_eq!(counts(&sandbox.json("detect edges.txt --start labels.csv")), [4, 4]);
    let before = sandbox.roles("out");
    sandbox.run("detect edges.txt --start out/nodes.csv --seed 5 -o again");
    assert!(before[1].iter().zip(&sandbox.roles("again")[1]).filter(|(a, b)| a == b).count() > 395);
    sandbox.fails("detect edges.txt --start office-teams.csv", 1, "no column holds");
    sandbox.fails(
        "detect edges.txt --start labels.csv --objective profile -k 2",
        2,
        "--start needs",
    );
}

#[test]
fn folders_of_earlier_releases_answer_every_question() {
    let sandbox = Sandbox::new();
    for name in ["v1", "v1-details"] {
        std::fs::create_dir(sandbox.path(name)).unwrap();
        for file in std::fs::read_dir(repository().join("tests/stored").join(name))
            .unwrap()
            .map(Result::unwrap)
        {
            std::fs::copy(file.path(), sandbox.path(name).join(file.file_name())).unwrap();
        }
        let [nodes, roles] = ["node", "sender_role"]
            .map(|column| sandbox.column(&format!("{name}/nodes.csv"), column));
        let why = sandbox.json(&format!("explain {name} {}", nodes[0]));
        assert!(
            roles[0].parse() == Ok(at(&why, "/sender/role")) && why["sender"]["second"].is_number()
        );
        assert!(
            at(&sandbox.json(&format!("explain {name} --roles S1 S2")), "/sender/distance") > 0.2
        );
        assert_eq!(at(&sandbox.json(&format!("compare {name} {name}")), "/roles/0/ami"), 1.0);
        let known =
            nodes.iter().zip(&roles).step_by(2).map(|(node, role)| format!("{node},{role}\n"));
        sandbox.write("known.csv", format!("node,class\n{}", known.collect::<String>()));
        let found = sandbox.json(&format!("classify {name} --labels known.csv"));
        assert!(at(&found, "/accuracy") > at(&found, "/commonest_accuracy"), "{name}");
        let words = sandbox.run(&format!("report {name} --node-table {name}/nodes.csv"));
        assert!(words.contains("beyond chance") && words.contains("sender_role ("), "{words}");
    }
}
