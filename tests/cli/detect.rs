use super::*;

#[test]
fn the_files_agree_with_each_other() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", sandbox.read("office.csv") + "loner,loner,1\n");
    let summary = sandbox.json("detect in.csv -k 4x3 -o out");
    assert_eq!(summary, serde_json::from_str::<Value>(&sandbox.read("out/summary.json")).unwrap());
    assert_eq!(
        (counts(&summary), at(&summary, "/nodes"), at(&summary, "/input/self_loops")),
        ([4, 3], 62.0, 1.0)
    );
    assert!(sandbox.read("out/nodes.csv").starts_with("node,sender_role,receiver_role,out_strength,in_strength,order_score,sender_confidence,receiver_confidence"));
    assert!(sandbox.read("out/nodes.csv").ends_with("\nloner,,,0,0,,,,,,,,\n"));

    let edges = |name| sandbox.numbers("out/edges.csv", name);
    let (weights, senders, receivers, types) =
        (edges("weight"), edges("sender_role"), edges("receiver_role"), edges("edge_type"));
    assert_eq!(
        (weights.len() as f64, weights.iter().sum()),
        (at(&summary, "/edges"), at(&summary, "/total_weight"))
    );
    assert!(
        (0..types.len()).all(|edge| types[edge] == 3.0 * (senders[edge] - 1.0) + receivers[edge])
    );
    let pathways = |name| sandbox.numbers("out/pathways.csv", name);
    let (observed, expected, q) = (pathways("observed"), pathways("expected"), pathways("q"));
    for (kind, observed) in pathways("edge_type").iter().zip(&observed) {
        assert_eq!(
            types
                .iter()
                .zip(&weights)
                .filter(|edge| edge.0 == kind)
                .map(|edge| edge.1)
                .sum::<f64>(),
            *observed
        );
    }
    let profile: f64 = observed
        .iter()
        .zip(&expected)
        .filter(|cell| *cell.0 > 0.0)
        .map(|(m, e)| m * (m / e).ln())
        .sum();
    assert!((profile - at(&summary, "/scores/dc")).abs() < 1e-6);
    assert!(q.len() == 12 && q.is_sorted_by(|a, b| a >= b) && q[0] == at(&summary, "/q_max"));
    assert_eq!(sandbox.json("inspect in.csv")["total_weight"], summary["total_weight"]);
}

#[test]
fn the_paper_presets_return_their_winner_from_the_whole_pool() {
    let sandbox = Sandbox::new();
    for (flags, pool) in [
        ("--preset paper-real", 15 * 2 + 9 * 3),
        ("--preset paper-synthetic", 24 * 2 + 15 * 3),
        ("--preset paper-real --views count --dimensions 3", 2),
    ] {
        let summary = sandbox.json(&format!("detect office.csv -k 4 {flags}"));
        let candidates = summary["candidates"].as_array().unwrap();
        let winners: Vec<_> =
            candidates.iter().filter(|candidate| candidate["winner"] == true).collect();
        assert_eq!((candidates.len(), winners.len()), (pool, 1));
        assert!((at(winners[0], "/scores/dc") / at(&summary, "/scores/dc") - 1.0).abs() < 1e-5);
    }
}

#[test]
fn the_summary_names_members_and_pathways() {
    let sandbox = Sandbox::new();
    let output = sandbox
        .command("detect -")
        .stdin(std::fs::File::open(sandbox.path("office.csv")).unwrap())
        .output()
        .unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    for words in [
        "Read standard input",
        "comma-separated, header",
        "5 sender roles and 5 receiver roles",
        "sends to R",
        "engineer-",
    ] {
        assert!(text.contains(words), "{words} is not in {text}");
    }
}

#[test]
fn threads_and_the_order_of_rows_change_nothing() {
    let sandbox = Sandbox::new();
    // Large enough to be read, swept and written in several parts.
    sandbox.run("generate dc-coblock -n 15000 -k 5 --degree 20 --noise 9 -o g");
    let text = sandbox.read("g/edges.tsv");
    sandbox.write(
        "reversed.tsv",
        text.lines().skip(1).collect::<Vec<_>>().into_iter().rev().collect::<Vec<_>>().join("\n"),
    );
    for flags in ["-k 5 --preset paper-real", "--effort 0.2"] {
        sandbox.run(&format!("detect g/edges.tsv {flags} --threads 1 -o one"));
        sandbox.run(&format!("detect reversed.tsv {flags} --threads 3 -o three"));
        assert!(
            ["nodes", "edges", "pathways"]
                .iter()
                .all(|table| sandbox.read(&format!("one/{table}.csv"))
                    == sandbox.read(&format!("three/{table}.csv")))
        );
    }
}

#[test]
fn odd_graphs_give_finite_results() {
    let sandbox = Sandbox::new();
    let star: String = (1..30).map(|leaf| format!("0 {leaf}\n")).collect();
    let graphs = [
        &star,
        "a b\n",
        "a b\nb a\n",
        "a b\nb c\nc d\nd e\n",
        "a b\nb a\nc d\nd c\ne f\n",
        "a x\na y\nb x\nb y\n",
        "a b 1e-300\nb c 1e290\nc a 1\n",
    ];
    let methods = [
        "",
        "-k 1",
        "-k 2",
        "-k 2x1 --objective profile",
        "--objective independent",
        "-k 2 --preset paper-real",
        "-k 1 --preset paper-synthetic",
    ];
    for graph in graphs {
        sandbox.write("in.txt", graph);
        for flags in methods.iter().chain(&[
            "-k 2 --method disim-rp",
            "-k 2 --method dscore-rp",
            "-k 2 --method bimod-rp",
        ]) {
            let summary = sandbox.json(&format!("detect in.txt {flags} -o out"));
            assert!(
                ["/scores/dc", "/scores/bernoulli", "/scores/order", "/q_top3"]
                    .iter()
                    .all(|pointer| at(&summary, pointer).is_finite())
            );
            assert!(
                counts(&summary).iter().all(|count| (1..=2).contains(count)),
                "{graph} {flags}"
            );
            assert!(
                ["order_score", "sender_role"]
                    .iter()
                    .flat_map(|name| sandbox.numbers("out/nodes.csv", name))
                    .all(f64::is_finite)
            );
        }
    }
}

#[test]
fn bad_input_exits_1_and_wrong_usage_2() {
    let sandbox = Sandbox::new();
    for (content, words) in [
        ("", "in.txt: no edges"),
        ("a b\nc\nd e\n", "in.txt, line 2"),
        ("a b 1\nb c NaN\n", "in.txt, line 2"),
        ("a b inf\n", "not a finite number"),
    ] {
        sandbox.write("in.txt", content);
        sandbox.fails("detect in.txt -o out", 1, words);
    }
    sandbox.fails("detect missing.txt", 1, "missing.txt: cannot be read");
    sandbox.fails("detect office.csv -k 63", 1, "office.csv: K = 63 is too large");
    sandbox.fails("detect office.csv -k 0", 2, "K must be");
    sandbox.fails("detect office.csv --preset paper-real", 2, "-k 8");
    sandbox.fails("detect office.csv --objective profile", 2, "-k 8");
    sandbox.fails("detect office.csv --effort NaN", 2, "effort");
    sandbox.fails("detect office.csv --lambdas 2", 2, "lambdas must be");
    sandbox.fails("detect office.csv --gate-rank NaN", 2, "gate thresholds");
    sandbox.fails("detect office.csv --weight 3 --unweighted", 2, "cannot be used with");
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_solver_that_stops_early_is_reported() {
    let summary = Sandbox::new().json("detect office.csv --svd-iterations 1");
    assert!(summary["warnings"][0].as_str().unwrap().contains("did not converge"));
}

#[test]
fn completions_and_the_manual_know_the_flags() {
    let sandbox = Sandbox::new();
    assert!(
        ["bash", "zsh", "fish"]
            .iter()
            .all(|shell| sandbox.run(&format!("completions {shell}")).contains("unweighted"))
    );
    assert!(
        sandbox.run("man").contains(".TH ttsr") && sandbox.run("man").contains(r"\-\-unweighted")
    );
}
