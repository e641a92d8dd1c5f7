//! The sizes of weights: beside signs, kinds and times, and as predictions.

use super::hard_cases::{Draw, as_table};
use super::inputs::{printed, with_samples};
use super::*;

fn has_roles(sandbox: &Sandbox, k: usize) -> bool {
    let is_right = |roles: &Vec<String>| {
        let same = |(a, b): (usize, usize)| (roles[a] == roles[b]) == (a % k == b % k);
        (0..roles.len()).flat_map(|a| (0..a).map(move |b| (a, b))).all(same)
    };
    sandbox.roles("out").iter().all(is_right)
}

#[test]
fn weights_count_beside_a_negative_value_a_kind_or_a_sign() {
    let sandbox = with_samples();
    let shown = printed(&sandbox, "detect flows-one-negative.csv");
    assert!(
        shown.contains("Found 3 sender roles") && shown.contains("-1, which may mark a missing"),
        "{shown}"
    );
    assert_eq!(counts(&sandbox.json("detect flows-with-kind.csv --kind mode")), [3, 3]);
    let summary = sandbox.json("detect weight-and-sign.csv");
    assert_eq!(
        (counts(&summary), summary["input"]["sign"].as_str()),
        ([2, 2], Some("column 4 (\"sign\")"))
    );
    assert_eq!(counts(&sandbox.json("detect weight-and-sign.csv --negative abs")), [1, 1]);
}

#[test]
fn signs_and_weights_each_show_half_of_the_roles() {
    let (sandbox, mut text) = (Sandbox::new(), "from,to,amount,mood\n".to_owned());
    for (i, j, weight) in Draw::new(0).flows(32, 1.0) {
        let (boost, sign) = (
            if i % 2 == j % 2 { 5.0 } else { 1.0 },
            if i % 4 / 2 == j % 4 / 2 { '+' } else { '-' },
        );
        text += &format!("{i},{j},{},{sign}\n", boost * weight);
    }
    sandbox.write("in.csv", text);
    assert!(
        printed(&sandbox, "inspect in.csv").contains("may hold signs, and is not used; --sign 4")
    );
    sandbox.run("detect in.csv --sign mood -o out");
    assert!(has_roles(&sandbox, 4));
    sandbox.fails(
        "detect in.csv --sign from --source 3 --target 4 --preset paper-real -k 2",
        2,
        "need the default",
    );
    sandbox.write("odd.csv", "from,to,mood\na,b,+\nb,c,maybe\n");
    sandbox.fails("inspect odd.csv --sign mood", 1, "the sign is \"maybe\"");
}

#[test]
fn a_kind_of_far_heavier_edges_does_not_hide_the_roles() {
    let (sandbox, mut text) = (Sandbox::new(), "from,to,amount,mode\n".to_owned());
    for (at, (i, j, weight)) in Draw::new(0).flows(40, 3.0).into_iter().enumerate() {
        let mode = ttsr_graph::parallel::substream(1, at as u64) % 2;
        text += &format!(
            "{i},{j},{},{}\n",
            weight * 1e3f64.powi(mode as i32),
            ["air", "sea"][mode as usize]
        );
    }
    sandbox.write("in.csv", text);
    sandbox.run("detect in.csv --kind mode -o out");
    assert!(has_roles(&sandbox, 4));
}

#[test]
fn a_change_that_only_the_weights_show_is_followed_over_time() {
    let (sandbox, mut text) = (Sandbox::new(), "from,to,amount,year\n".to_owned());
    for year in 0..4 {
        // From the third year on, nodes 0 and 1 have each other's roles.
        let node = |at: usize| if year >= 2 && at < 2 { 1 - at } else { at };
        for (i, j, weight) in Draw::new(year).flows(32, 4.0) {
            text += &format!("{},{},{weight},{}\n", node(i), node(j), 2000 + year);
        }
    }
    sandbox.write("in.csv", text);
    let shown = sandbox.run("detect in.csv --time year");
    assert!(shown.contains("Found 4 sender roles") && shown.contains("\n2 nodes ("), "{shown}");
}

#[test]
fn a_full_table_of_flows_keeps_its_directions() {
    let sandbox = Sandbox::new();
    let weight =
        |[a, b]: [usize; 2]| if [a, b] == [9, 2] { 5000 } else { 10 + (a * 7 + b * 3) % 5 };
    let pairs = (0..144).map(|cell| [cell / 12, cell % 12]).filter(|pair| pair[0] != pair[1]);
    let rows = pairs.map(|pair| format!("n{},n{},{}\n", pair[0], pair[1], weight(pair)));
    sandbox.write("in.csv", format!("from,to,weight\n{}", rows.collect::<String>()));
    sandbox.run("detect in.csv -o out");
    assert!(sandbox.run("predict out --surprising 1").contains("\nn9,n2,"));
}

#[test]
fn a_full_table_is_asked_about_its_weights() {
    let (sandbox, mut flows) = (Sandbox::new(), Draw::new(0).flows(40, 5.0));
    flows[7].2 *= 200.0;
    flows[900].2 /= 200.0;
    let odd = [flows[7], flows[900]].map(|flow| flow.0.to_string());
    let (hidden, seen): (Vec<_>, Vec<_>) =
        flows.into_iter().partition(|&(i, j, _)| (3 * i + j) % 11 == 0);
    sandbox.write("in.csv", as_table(seen));
    sandbox.run("detect in.csv -o out");
    sandbox.write("odd.csv", sandbox.run("predict out --surprising 2"));
    let mut sources = sandbox.column("odd.csv", "source");
    sources.sort();
    assert_eq!(sources, odd);
    assert!(sandbox.read("out/report.html").contains("\"weights\":["));

    sandbox.write("pairs.csv", as_table(hidden.iter().copied()));
    sandbox.write("scores.csv", sandbox.run("predict out --pairs pairs.csv"));
    assert!(sandbox.numbers("scores.csv", "score").iter().all(|&chance| chance > 0.7));
    let expected = sandbox.numbers("scores.csv", "expected_weight");
    let squares =
        hidden.iter().zip(expected).map(|(flow, expected)| (flow.2 / expected).ln().powi(2));
    // The noise has a deviation of 0.7, and with the roles' preference of 0.99.
    let error = (squares.sum::<f64>() / hidden.len() as f64).sqrt();
    assert!(error < 0.82, "{error}");
}

#[test]
fn strong_weights_on_few_edges_add_no_roles() {
    let (sandbox, mut draw) = (Sandbox::new(), Draw::new(0));
    let mut pairs = draw.planted([450, 1, 0], 14.0, 1.0);
    pairs.sort_unstable();
    pairs.dedup();
    let flow = |[i, j]: [usize; 2]| {
        (i, j, draw.log_normal(0.5) * if i % 3 == j % 3 { 100.0 } else { 1.0 })
    };
    sandbox.write("in.csv", as_table(pairs.into_iter().map(flow)));
    assert_eq!(counts(&sandbox.json("detect in.csv")), [3, 3]);
}
