//! The formats that are neither tables nor XML.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ttsr_io::Format;

use super::*;

#[test]
fn json() {
    let cases = [
        r#"{"directed": true, "nodes": [{"id": "Zo\u00e9"}, {"id": "Bo"}, {"id": "Cy"}], "edges": [
            {"source": "Zoé", "target": "Bo", "weight": 1.5}, {"source": "Bo", "target": "Cy", "weight": 1200},
            {"source": "Cy", "target": "Zoé", "weight": 3}, {"source": "Bo", "target": "Zoé", "weight": 2}]}"#,
        r#"{"nodes": [{"name": "Zoé"}, {"name": "Bo"}, {"name": "Cy"}], "links": [
            {"source": 0, "target": 1, "value": 1.5}, {"source": 1, "target": 2, "value": 1200},
            {"source": 2, "target": 0, "value": 3}, {"source": 1, "target": 0, "value": 2}]}"#,
        r#"[["Zoé", "Bo", 1.5], ["Bo", "Cy", 1200], ["Cy", "Zoé", 3], ["Bo", "Zoé", 2]]"#,
    ];
    assert_all_read(&cases, &clean());
    assert_all_refused(&[(&cases[0][..150], "line 2")]);
}

#[test]
fn dot() {
    let file = r#"/* note */ strict digraph "g" { node [shape=box]; edge [weight=2]
        Bo -> Zoé; subgraph s { "Zo" + "é":port -> Bo [color=red, weight="1.5"] }
        Bo -> { Cy } [weight=1200]; Cy -> Zoé [weight=3] }"#;
    assert_all_read(&[file], &clean());
    assert_all_read(&["graph { a -- b }"], &edges(&[("a", "b", 1.0), ("b", "a", 1.0)]));
    assert_all_read(&["digraph { a -> b -> c }"], &edges(&[("a", "b", 1.0), ("b", "c", 1.0)]));
    assert_all_refused(&[
        ("digraph { a -> b".to_owned(), "cut short"),
        (format!("digraph {}", "{".repeat(100_000)), "nested deeper"),
    ]);
}

#[test]
fn dl() {
    let cases = [
        "DL N=3\nFORMAT = FULLMATRIX\nLABELS:\nZoé,Bo,Cy\nDATA:\n0 1.5 0\n2 0 1200\n3 0 0\n",
        "dl n=3 format=edgelist1\nlabels embedded\ndata:\nZoé Bo 1.5\nBo Cy 1200\nCy Zoé 3\nBo Zoé 2\n",
        "dl n=3 labels embedded\ndata:\nZoé Bo Cy\nZoé 0 1.5 0\nBo 2 0 1200\nCy 3 0 0\n",
    ];
    assert_all_read(&cases, &clean());
    assert_all_refused(&[("dl n=3 format=edgelist1\ndata:\n1 4\n", "line 3")]);
}

/// One graph in each of the new notations.
fn spellings(arcs: &[(u8, u8, u8)]) -> Vec<(Option<Format>, String)> {
    let lines = |line: fn(u8, u8, u8) -> String| {
        arcs.iter().map(|&(s, t, w)| line(s, t, w)).collect::<Vec<_>>()
    };
    let rows = lines(|s, t, w| format!("{s} {t} {w}")).join("\n");
    let objects = lines(|s, t, w| format!(r#"{{"source": {s}, "target": {t}, "weight": {w}}}"#));
    let nodes = (1..=9).map(|node| format!(r#"{{"id": {node}}}"#)).collect::<Vec<_>>().join(",");
    let each_once = |line: fn(u8, u8) -> String| {
        arcs.iter().map(|&(s, t, w)| line(s, t).repeat(w.into())).collect::<String>()
    };
    vec![
        (
            None,
            format!(
                "digraph {{\n{}\n}}",
                lines(|s, t, w| format!("{s} -> {t} [weight={w}]")).join("\n")
            ),
        ),
        (None, format!("dl n=9 format=edgelist1\ndata:\n{rows}")),
        (None, format!("*Vertices 9\n*Links\n{rows}")),
        (
            None,
            format!(
                "p sp 9 {}\n{}",
                arcs.len(),
                lines(|s, t, w| format!("a {s} {t} {w}")).join("\n")
            ),
        ),
        (None, objects.join("\n")),
        (
            None,
            format!(
                r#"{{"directed": true, "nodes": [{nodes}], "links": [{}]}}"#,
                objects.join(",")
            ),
        ),
        (None, each_once(|s, t| format!("{s} -> {t}\n"))),
        (None, each_once(|s, t| format!("({s}, {t})\n"))),
        (Some(Format::Sif), in_relations(&each_once(|s, t| format!("{s} pp {t}\n")))),
        (Some(Format::Adjacency), each_once(|s, t| format!("{s} {t}\n"))),
        (
            Some(Format::Tgf),
            format!("1\n2\n3\n4\n5\n6\n7\n8\n9\n#\n{}", each_once(|s, t| format!("{s} {t}\n"))),
        ),
    ]
}

fn any_arcs() -> impl Strategy<Value = Vec<(u8, u8, u8)>> {
    let pairs = prop::collection::btree_map((1..=9u8, 1..=8u8), 1..=4u8, 1..20);
    pairs.prop_map(|pairs| {
        pairs.into_iter().map(|((s, t), w)| (s, t + u8::from(t >= s), w)).collect()
    })
}

/// In SIF a pair counts twice only in two relations.
fn in_relations(sif: &str) -> String {
    sif.lines().enumerate().map(|(at, line)| line.replace("pp", &format!("p{at}")) + "\n").collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 300, ..Default::default() })]

    #[test]
    fn every_notation_gives_the_same_graph(arcs in any_arcs()) {
        let expected: Edges = arcs.iter().map(|&(s, t, w)| (s.to_string(), t.to_string(), w.into())).collect();
        for (format, text) in spellings(&arcs) {
            let found = read_with(&text, |options| options.format = format).map(|read| read.0);
            prop_assert_eq!(found, Ok(expected.clone()), "{}", text);
        }
    }

    #[test]
    fn a_damaged_file_gives_a_graph_or_a_message(
        arcs in any_arcs(),
        place in any::<prop::sample::Index>(),
        removed in 0..12usize,
        added in "[]\\[{}()\"'\\\\<>=:,;*#/ \n09é-]{0,4}",
    ) {
        for (format, mut text) in spellings(&arcs) {
            let start = place.index(text.len());
            text.replace_range(start..text.len().min(start + removed), &added);
            match read_with(&text, |options| options.format = format) {
                Ok((edges, _)) => prop_assert!(edges.iter().all(|edge| edge.2 > 0.0 && edge.0 != edge.1)),
                Err(message) => prop_assert!(message.starts_with('f') && message.len() > 10),
            }
        }
    }
}
