//! Which way edges run, and what the roles add to that.

use ttsr_graph::parallel::substream;

use super::*;

const NODES: u64 = 400;

/// Random edges among nodes of uneven activity, of which this many in ten are returned.
fn write_random(sandbox: &Sandbox, returned: u64, seed: u64) {
    let edge = |at: u64| {
        let draw = |stream: u64| substream(substream(seed, stream), at);
        let [a, b] = [0, 2].map(|stream| (draw(stream) % NODES).min(draw(stream + 1) % NODES));
        let back = if draw(4) % 10 < returned { format!("{b} {a}\n") } else { String::new() };
        format!("{a} {b}\n{back}")
    };
    sandbox.write("in.txt", (0..6 * NODES).map(edge).collect::<String>());
}

#[test]
fn random_edges_have_no_ranking_and_roles_get_no_credit_for_their_returns() {
    let sandbox = Sandbox::new();
    for returned in [0, 3, 6, 9, 10] {
        write_random(&sandbox, returned, returned);
        for flags in ["", "-k 4"] {
            let summary = sandbox.json(&format!("detect in.txt --unweighted -o out {flags}"));
            let share = returned as f64 / 10.0;
            assert!(
                (at(&summary, "/direction/returned") - 2.0 * share / (1.0 + share)).abs() < 0.05
            );
            assert!(returned == 10 || at(&summary, "/direction/ranking/standard_errors") < 3.0);
            let found = sandbox.json("evaluate out --held-out");
            let auc = |key: &str| at(&found, &format!("/held_out/active_pairs/{key}"));
            assert!(auc("added_by_roles") < 0.02, "{returned} {flags}: {found}");
            assert!((auc("degrees_alone") - 0.5).abs() < 0.07, "{returned} {flags}: {found}");
            assert!(returned != 9 || auc("without_roles") > 0.8, "{found}");
        }
    }
}

#[test]
fn two_camps_with_one_way_edges_get_a_ranking_though_they_have_no_roles() {
    let sandbox = Sandbox::new();
    let edge = |at: u64| {
        let draw = |stream: u64, count: u64| substream(stream, at) % count;
        let end = |stream: u64, usual: &str, other: &str| {
            format!("{}{}", if draw(stream, 10) < 9 { usual } else { other }, draw(stream + 1, 150))
        };
        format!("{} {}\n", end(0, "up", "down"), end(2, "down", "up"))
    };
    sandbox.write("in.txt", (0..3000).map(edge).collect::<String>());
    let text = sandbox.run("detect in.txt --unweighted");
    for words in
        ["Found 1 sender role", "mostly runs down a ranking", "senders: up", "receivers: down"]
    {
        assert!(text.contains(words), "{text}");
    }
}
