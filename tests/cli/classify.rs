//! A class for every node, from a few known ones.

use super::hard_cases::{Draw, as_text};
use super::*;

const NODES: usize = 1200;
const K: usize = 4;

fn planted(seed: u64, degree: f64, noise: f64) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("edges.txt", as_text(&Draw::new(seed).planted([NODES, K, 1], degree, noise)));
    sandbox.run("detect edges.txt --effort 0.3 -o out");
    sandbox
}

/// Each node's number, class, confidence, and whether it is known.
pub type Rows = Vec<(String, String, f64, bool)>;

pub fn classify(sandbox: &Sandbox, labels: impl Iterator<Item = (String, String)>) -> Rows {
    let rows: String = labels.map(|(node, class)| format!("{node},{class}\n")).collect();
    sandbox.write("labels.csv", format!("node,class\n{rows}"));
    sandbox.write("classes.csv", sandbox.run("classify out --labels labels.csv"));
    let [nodes, classes, known] =
        ["node", "class", "known"].map(|name| sandbox.column("classes.csv", name));
    let confidence = sandbox.numbers("classes.csv", "confidence");
    (0..nodes.len())
        .map(|at| (nodes[at].clone(), classes[at].clone(), confidence[at], known[at] == "1"))
        .collect()
}

/// The accuracy and the calibration error of some confidences, each with whether it was right.
pub fn judge(guesses: &[(f64, bool)]) -> [f64; 2] {
    let mut gaps = [0.0; 11];
    guesses
        .iter()
        .for_each(|&(sure, is_right)| gaps[(10.0 * sure) as usize] += sure - f64::from(is_right));
    let right = guesses.iter().filter(|guess| guess.1).count() as f64;
    [right, gaps.map(f64::abs).iter().sum()].map(|sum| sum / guesses.len() as f64)
}

fn labelled(
    count: usize,
    class_of: impl Fn(usize) -> usize,
) -> impl Iterator<Item = (String, String)> {
    (0..count).map(move |node| (node.to_string(), format!("c{}", class_of(node))))
}

fn on_unknown(rows: &Rows, class_of: impl Fn(usize) -> usize) -> [f64; 2] {
    let guess = |row: &(String, String, f64, bool)| {
        (row.2, row.1 == format!("c{}", class_of(row.0.parse().unwrap())))
    };
    judge(&rows.iter().filter(|row| !row.3).map(guess).collect::<Vec<_>>())
}

#[test]
fn the_confidence_and_the_reported_accuracy_hold_on_the_unknown_nodes() {
    for seed in 0..2 {
        let sandbox = planted(seed, 3.0, 0.4);
        let [accuracy, error] =
            on_unknown(&classify(&sandbox, labelled(200, |node| node % K)), |node| node % K);
        let reported = at(&sandbox.json("classify out --labels labels.csv"), "/accuracy");
        assert!(
            accuracy > 0.8 && error < 0.1 && (reported - accuracy).abs() < 0.07,
            "{accuracy} {error} {reported}"
        );
    }
}

/// A class that has nothing to do with the edges can only be got right by a leak.
#[test]
fn hidden_labels_cannot_reach_the_answer() {
    let (sandbox, at_random) = (planted(0, 6.0, 0.2), |node: usize| {
        ttsr_graph::parallel::substream(7, node as u64) as usize % 3
    });
    let rows = classify(&sandbox, labelled(400, at_random));
    let [accuracy, error] = on_unknown(&rows, at_random);
    let summary = sandbox.json("classify out --labels labels.csv");
    assert!(
        accuracy < 0.4 && error < 0.08 && at(&summary, "/accuracy") < 0.4,
        "{accuracy} {error}"
    );
    assert!(summary["suspects"].as_array().unwrap().is_empty());

    // Nor does the truth get in by the result's node table, or by another column of the labels.
    let truth = (0..NODES).map(|node| {
        format!(
            "{node},c{0},{1}\n",
            at_random(node),
            if node < 400 { format!("c{}", at_random(node)) } else { String::new() }
        )
    });
    sandbox.write("all.csv", format!("node,truth,class\n{}", truth.collect::<String>()));
    sandbox.run("detect edges.txt --effort 0.3 -o annotated --node-table all.csv");
    assert_eq!(
        sandbox.run("classify annotated --labels all.csv --threads 1"),
        sandbox.read("classes.csv")
    );
}

#[test]
fn swapped_labels_head_the_suspects() {
    let (sandbox, is_swapped) = (planted(1, 6.0, 0.4), |node: usize| node.is_multiple_of(21));
    let rows = classify(&sandbox, labelled(420, |node| (node + usize::from(is_swapped(node))) % K));
    let (swapped, right): (Rows, Rows) =
        rows.into_iter().filter(|row| row.3).partition(|row| is_swapped(row.0.parse().unwrap()));
    let wins: usize =
        swapped.iter().map(|own| right.iter().filter(|other| own.2 < other.2).count()).sum();
    assert!(wins as f64 > 0.95 * (swapped.len() * right.len()) as f64, "{wins}");
    let summary = sandbox.json("classify out --labels labels.csv");
    let suspects = summary["suspects"]
        .as_array()
        .unwrap()
        .iter()
        .map(|own| own["node"].as_str().unwrap().parse().unwrap());
    let (found, others): (Vec<usize>, Vec<_>) = suspects.partition(|&node| is_swapped(node));
    assert!(found.len() >= 15 && others.len() <= 5, "{found:?} {others:?}");
}

#[test]
fn too_few_labels_are_said_to_be_so_and_every_node_gets_a_row() {
    let sandbox = Sandbox::new();
    sandbox.write("edges.csv", sandbox.read("office.csv") + "=loner,=loner,1\n");
    sandbox.run("detect edges.csv -o out");
    sandbox.write("one.csv", "node,class\nsales-01,bad\nsales-02,bad\ntester-01,\n");
    sandbox.fails(
        "classify out --labels one.csv",
        1,
        "too few labels: every known node is \"bad\"",
    );
    sandbox.write("names.csv", "node\nsales-01\n");
    sandbox.fails("classify out --labels names.csv", 1, "no column beside");
    sandbox.fails("classify out --labels one.csv --column team", 1, "team");
    sandbox.write("two.csv", "node,class\nsales-01,@a\ntester-01,NA\nstranger,b\n");
    let output = sandbox.output("classify out --labels two.csv");
    let [rows, notes] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    assert!(
        ["too few labels to check", "\"NA\" counts as a label", "such as \"stranger\""]
            .iter()
            .all(|words| notes.contains(words)),
        "{notes}"
    );
    assert!(rows.starts_with("node,class,confidence,known\n") && rows.lines().count() == 64);
    assert!(
        rows.contains("\nsales-01,'@a,,1\n") && rows.ends_with("\n'=loner,'@a,0.5,0\n"),
        "{rows}"
    );
}
