use super::*;

#[test]
fn every_method_goes_from_generate_to_evaluate() {
    let sandbox = Sandbox::new();
    sandbox.run("generate coblock --scale II --seed 3 -o g");
    for method in ["ttsr", "bimod-rp", "disim-rp", "dscore-rp", "bimod-edge"] {
        let summary = sandbox.json(&format!("detect g/edges.tsv -k 5 --method {method} -o out"));
        let recovery = sandbox.json("evaluate out --truth g");
        assert!(
            at(&recovery, "/edges/nmi") > if method == "bimod-edge" { 0.6 } else { 0.95 },
            "{method}"
        );
        assert!(at(&recovery, "/all_edges/items") > at(&recovery, "/edges/items"));
        assert_eq!(recovery["senders"].is_null(), method == "bimod-edge");
        assert!((at(&recovery, "/q_top3") - at(&summary, "/q_top3")).abs() < 1e-12);
    }
    sandbox.fails("report out", 1, "gives no roles");
    sandbox.fails("generate cycle -n 3 -k 4 -o g", 2, "no more than nodes");
}

#[test]
fn a_result_is_compared_with_labels() {
    let sandbox = Sandbox::new();
    sandbox.run("detect office.csv -o out");
    let recovery = sandbox.json("evaluate out --labels office-teams.csv");
    assert!(at(&recovery, "/receivers/nmi") > 0.95 && at(&recovery, "/senders/nmi") < 0.9);
    sandbox.write("other.csv", "x,1\n");
    sandbox.fails("evaluate out --labels other.csv", 1, "no column holds the network's node names");
}

#[test]
fn quick_reproduction_runs_without_the_real_networks() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.json("reproduce --quick");
    assert_eq!(
        outcome["missing"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|note| note.as_str().unwrap().contains("https://"))
            .count(),
        11
    );
    let figures = outcome["figures"].as_array().unwrap();
    let ours: Vec<_> = figures
        .iter()
        .filter(|figure| {
            figure["method"] == "tt-sr"
                && figure["measure"] == "edge NMI"
                && !figure["paper"].is_null()
        })
        .collect();
    assert!(
        ours.len() == 5
            && ours.iter().all(|figure| at(figure, "/value") > at(figure, "/paper") - 0.05)
    );
    assert_eq!(figures.iter().filter(|figure| figure["table"] == "ablation").count(), 6 * 10);
    assert!(sandbox.run("reproduce roles --quick").contains("(0.950)"));
    assert_eq!(sandbox.run("reproduce roles --quick --format csv").lines().count(), 1 + 2 * 3 * 2);
}
