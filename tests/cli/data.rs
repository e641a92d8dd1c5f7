//! Public networks, found by `TTSR_DATA`. `scripts/test` runs these when it is set.
#![cfg(unix)]

use std::collections::BTreeMap;

use ttsr_graph::parallel::substream;

use super::*;

fn sandbox() -> Sandbox {
    let (sandbox, data) = (
        Sandbox::new(),
        std::env::var("TTSR_DATA").expect("TTSR_DATA names the folder of networks"),
    );
    std::os::unix::fs::symlink(repository().join(data), sandbox.path("d")).unwrap();
    sandbox
}

const EMAIL: &str = "d/email-eu-core/email-Eu-core.txt.gz";
const DEPARTMENTS: &str = "d/email-eu-core/email-Eu-core-department-labels.txt";
const OTC: &str = "d/bitcoin-otc/soc-sign-bitcoinotc.csv.gz --unweighted";
const FLIGHTS: &str = "d/openflights/routes.dat.gz --source 3 --target 5";
const VOTES: &str = "d/wiki-vote/wiki-Vote.txt.gz";
const RFA: &str = "d/wiki-rfa/wikirfa.csv.gz --unweighted";
const LINKS: &str = "d/wikispeedia/links.tsv.gz";

#[test]
#[ignore = "needs TTSR_DATA"]
fn every_file_gives_its_published_counts() {
    let files = [
        (EMAIL, 986, 24929),
        (OTC, 5881, 35592),
        (FLIGHTS, 3425, 37594),
        (VOTES, 7115, 103689),
        (RFA, 11259, 178016),
        (LINKS, 4592, 119772),
        ("d/collegemsg/CollegeMsg.txt.gz", 1899, 20296),
        ("d/radoslaw-email/ia-radoslaw-email.edges.gz", 167, 5783),
        ("d/email-dnc/email-dnc.edges.gz", 1866, 5517),
        ("d/bitcoin-alpha/soc-sign-bitcoinalpha.csv.gz --unweighted", 3783, 24186),
        ("d/advogato/out.advogato.gz", 5155, 47135),
        ("d/polblogs/edges.tsv.gz", 1224, 19022),
        ("d/polblogs/polblogs.gml.gz", 1224, 19022),
        ("d/celegans/edges.tsv.gz", 279, 2194),
        ("d/drosophila-mb/left_edges.tsv.gz", 209, 7425),
        ("d/graph-challenge/edges.tsv", 1000, 8067),
        ("d/slashdot0902/soc-Slashdot0902.txt.gz", 82168, 870161),
        ("d/cnr-2000/edges.tsv.gz", 325557, 3128710),
        ("d/formats/Ragusa16.mtx", 24, 71),
        ("d/formats/Java.net", 1538, 8032),
        ("d/formats/painters.graphml", 14, 50),
        ("d/formats/cit-HepTh-1000.gexf", 349, 1000),
        ("d/formats/edges_clustered.csv", 1886, 6897),
        ("d/formats/foodweb-baydry.konect", 128, 2137),
        ("d/formats/congress.edgelist.gz", 475, 13289),
    ];
    let sandbox = sandbox();
    for (file, nodes, edges) in files {
        let found = sandbox.json(&format!("inspect {file}"));
        assert_eq!((&found["nodes"], &found["edges"]), (&nodes.into(), &edges.into()), "{file}");
    }
}

#[test]
#[ignore = "needs TTSR_DATA"]
fn known_classes_are_recovered() {
    // Twelve roles can merge the departments in many ways, so their seeds vary most.
    let cases = [
        (format!("{EMAIL} -k 12"), DEPARTMENTS, [0.70, 0.40, 0.63], 10),
        (EMAIL.to_owned(), DEPARTMENTS, [0.74, 0.39, 0.67], 3),
        ("d/polblogs/edges.tsv.gz -k 2".to_owned(), "d/polblogs/labels.tsv", [0.8, 0.9, 0.68], 3),
        (
            "d/graph-challenge/edges.tsv".to_owned(),
            "d/graph-challenge/labels.tsv",
            [0.97, 0.97, 0.97],
            3,
        ),
    ];
    let sandbox = sandbox();
    for (input, labels, least, seeds) in cases {
        let mut found = [0.0; 3];
        for seed in 0..seeds {
            sandbox.run(&format!("detect {input} --seed {seed} -o out"));
            let recovery = sandbox.json(&format!("evaluate out --labels {labels}"));
            for (mean, pointer) in found.iter_mut().zip(["/edges/nmi", "/edges/ari", "/node_nmi"]) {
                *mean += at(&recovery, pointer) / f64::from(seeds);
            }
        }
        assert!(
            found.iter().zip(least).all(|(&found, least)| found >= least),
            "{input}: {found:?}"
        );
    }
}

/// The paper's algorithm ends in one of many local optima, so single seeds vary.
#[test]
#[ignore = "needs TTSR_DATA"]
fn the_papers_algorithm_reaches_its_figures_on_average() {
    let (sandbox, mut means) = (sandbox(), [0.0; 3]);
    for seed in 0..10 {
        sandbox.run(&format!("detect {EMAIL} -k 12 --preset paper-real --seed {seed} -o out"));
        let recovery = sandbox.json(&format!("evaluate out --labels {DEPARTMENTS}"));
        means
            .iter_mut()
            .zip(["/edges/nmi", "/edges/ari", "/node_nmi"])
            .for_each(|(mean, pointer)| *mean += at(&recovery, pointer) / 10.0);
    }
    assert!(means[0] >= 0.65 && means[1] >= 0.34 && means[2] >= 0.57, "{means:?}");
}

#[test]
#[ignore = "needs TTSR_DATA"]
fn descriptions_are_no_longer_than_graph_tools() {
    let sandbox = sandbox();
    for (file, peer) in [
        (EMAIL, 75_517.0),
        (OTC, 193_451.0),
        (FLIGHTS, 180_325.0),
        (VOTES, 381_749.0),
        (LINKS, 508_826.0),
        (RFA, 659_508.0),
    ] {
        assert!(
            at(
                &sandbox.json(&format!("detect {file} --objective independent")),
                "/description_length"
            ) <= peer,
            "{file}"
        );
    }
}

#[test]
#[ignore = "needs TTSR_DATA"]
fn the_profile_search_matches_long_annealing() {
    let sandbox = sandbox();
    for (file, annealed) in [
        (OTC, 0.762),
        (FLIGHTS, 1.173),
        (VOTES, 0.714),
        (LINKS, 0.550),
        (RFA, 0.918),
        ("d/slashdot0902/soc-Slashdot0902.txt.gz", 0.5),
    ] {
        let summary = sandbox.json(&format!("detect {file} -k 8 --objective profile"));
        assert!(
            at(&summary, "/scores/dc") / at(&summary, "/total_weight") >= 0.995 * annealed,
            "{file}"
        );
    }
}

#[test]
#[ignore = "needs TTSR_DATA"]
fn quick_reproduction_covers_the_real_tables() {
    let outcome = sandbox().json("reproduce email networks --quick --data d");
    let ours: Vec<_> = outcome["figures"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|figure| figure["method"] == "tt-sr" && !figure["paper"].is_null())
        .collect();
    assert!(outcome["missing"] == serde_json::json!([]) && ours.len() == 4 + 4);
    assert!(
        ours.iter().all(|figure| at(figure, "/value") > 0.7 * at(figure, "/paper")),
        "{ours:?}"
    );
}

#[test]
#[ignore = "needs TTSR_DATA"]
fn tables_of_flows_have_structure() {
    let sandbox = sandbox();
    for name in ["world-trade", "korea-migration", "gulf-events"] {
        let summary = sandbox.json(&format!("detect d/{name}/edges.tsv.gz"));
        assert!(summary["has_structure"] == true && !counts(&summary).contains(&1), "{name}");
        assert!(at(&summary, "/evidence/standard_errors") >= 5.0, "{name}");
    }
}

/// Of the senders of one fit: the share that is sure, the share of those that keep their role in
/// another fit, and how far the mean confidence lies from the share of all that keep it.
fn steadiness(sandbox: &Sandbox, folders: [usize; 2]) -> [f64; 3] {
    let column = |folder: usize, name| sandbox.numbers(&format!("{folder}/nodes.csv"), name);
    let [first, second] = folders.map(|folder| column(folder, "sender_role"));
    let [sent, sure] = ["out_strength", "sender_confidence"].map(|name| column(folders[0], name));
    let senders: Vec<usize> = (0..sent.len()).filter(|&node| sent[node] > 0.0).collect();
    let mut shared = vec![std::collections::BTreeMap::new(); 1024];
    for &node in &senders {
        *shared[first[node] as usize].entry(second[node] as usize).or_insert(0.0) += 1.0;
    }
    let matches =
        ttsr_eval::best_matching(&shared.into_iter().map(Vec::from_iter).collect::<Vec<_>>());
    let keeps =
        |node: usize| f64::from(matches[first[node] as usize] == Some(second[node] as usize));
    let mean = |nodes: &[usize], value: &dyn Fn(usize) -> f64| {
        nodes.iter().map(|&node| value(node)).sum::<f64>() / nodes.len() as f64
    };
    let confident: Vec<usize> =
        senders.iter().copied().filter(|&node| sure[node] >= 0.95).collect();
    let share = confident.len() as f64 / senders.len() as f64;
    [share, mean(&confident, &keeps), mean(&senders, &|node| sure[node] - keeps(node)).abs()]
}

#[test]
#[ignore = "needs TTSR_DATA"]
fn sure_senders_keep_their_role_under_another_seed() {
    const SEEDS: usize = 4;
    let sandbox = sandbox();
    // Many of bitcoin-otc's nodes have one or two mutual ties, which cannot make a role sure.
    for (file, least_share) in [(OTC, 0.075), (FLIGHTS, 0.15)] {
        for seed in 0..SEEDS {
            sandbox.run(&format!("detect {file} --seed {seed} -o {seed}"));
        }
        let seeds = (0..SEEDS).flat_map(|one| (0..SEEDS).map(move |other| [one, other]));
        let pairs: Vec<[f64; 3]> =
            seeds.filter(|[a, b]| a != b).map(|seeds| steadiness(&sandbox, seeds)).collect();
        let [share, kept, gap] =
            [0, 1, 2].map(|at| pairs.iter().map(|pair| pair[at]).sum::<f64>() / pairs.len() as f64);
        assert!(share >= least_share && kept >= 0.85 && gap <= 0.1, "{file}: {pairs:?}");
        assert!(pairs.iter().all(|pair| pair[1] >= 0.7), "{file}: {pairs:?}");
    }
}

#[test]
#[ignore = "needs TTSR_DATA"]
fn nested_descriptions_are_no_longer_than_nested_graph_tools() {
    let sandbox = sandbox();
    for (file, peer) in [(EMAIL, 71_857.0), (FLIGHTS, 115_372.0)] {
        sandbox.run(&format!("detect {file} -k 1 --objective profile -o once"));
        let [sources, targets] =
            ["source", "target"].map(|name| sandbox.column("once/edges.csv", name));
        sandbox.write(
            "pairs.txt",
            sources.iter().zip(targets).map(|(i, j)| format!("n{i} n{j}\n")).collect::<String>(),
        );
        let summary = sandbox.json("detect pairs.txt -o out");
        assert!(at(&summary, "/description_length") <= peer, "{file}");

        let [senders, receivers] = [0, 1].map(|side| {
            at(&summary, &format!("/levels/{}/{side}", at(&summary, "/overview_level") - 1.0))
        });
        let [overview, direct] = ["cut out", "detect pairs.txt --objective profile"].map(|start| {
            at(&sandbox.json(&format!("{start} -k {senders}x{receivers}")), "/scores/dc")
        });
        assert!(
            senders.min(receivers) >= 4.0 && overview >= 0.9 * direct,
            "{file}: {overview} {direct}"
        );
    }
}

#[test]
#[ignore = "needs TTSR_DATA"]
fn a_cut_of_the_email_network_gives_its_departments() {
    let sandbox = sandbox();
    sandbox.run(&format!("detect {EMAIL} -o out"));
    assert!((14..=26).any(|k| {
        sandbox.run(&format!("cut out -k {k} -o cut"));
        let recovery = sandbox.json(&format!("evaluate cut --labels {DEPARTMENTS}"));
        at(&recovery, "/edges/nmi") >= 0.73 && at(&recovery, "/edges/ari") >= 0.5
    }));
}

#[test]
#[ignore = "needs TTSR_DATA"]
fn the_overview_of_the_airports_is_steady_and_keeps_far_regions_apart() {
    const TEHRAN: [&str; 2] = ["THR", "IKA"];
    let sandbox = sandbox();
    let overviews = [0, 1, 2, 3].map(|seed| {
        let table = "--node-table d/openflights/airports.dat.gz";
        let summary = sandbox.json(&format!("detect {FLIGHTS} {table} --seed {seed} -o out"));
        let groups = sandbox.numbers("out/nodes.csv", "sender_group");
        let [names, countries, others] =
            ["node", "class", "other"].map(|name| sandbox.column("out/annotations.csv", name));
        let is_far = |node: &usize| {
            ["Australia", "Brazil", "South Africa"].contains(&countries[*node].as_str())
                || others[*node].contains("America/Anchorage")
        };
        let far: Vec<f64> = (0..groups.len()).filter(is_far).map(|node| groups[node]).collect();
        assert!(far.len() > 350);
        for airport in TEHRAN {
            let own = groups[names.iter().position(|name| name == airport).unwrap()];
            assert!(!far.contains(&own) || summary["rest_groups"][0].as_f64() == Some(own));
        }
        Vec::from_iter(groups.into_iter().map(|group| group as u64))
    });
    let mut aris = Vec::new();
    for (seed, one) in overviews.iter().enumerate() {
        for other in &overviews[..seed] {
            aris.push(
                ttsr_eval::Agreement::of(one.iter().copied().zip(other.iter().copied()))
                    .unwrap()
                    .ari,
            );
        }
    }
    assert!(aris.iter().sum::<f64>() / aris.len() as f64 >= 0.8, "{aris:?}");
}

/// The figures are 0.03 below those of a stack of the same four kinds of evidence in SciPy, and for half
/// of wiki-pages just above DeepWalk's. A small network needs several draws of the known nodes.
#[test]
#[ignore = "needs TTSR_DATA"]
fn classes_are_filled_in_from_a_few() {
    let cases =
        [("celegans", 10, 5, 0.67), ("wiki-pages", 2, 1, 0.69), ("optic-lobe", 50, 1, 0.93)];
    let sandbox = sandbox();
    for (name, one_in, draws, least) in cases {
        sandbox.run(&format!("detect d/{name}/edges.tsv.gz --effort 0.3 -o out"));
        let text = sandbox.read(&format!("d/{name}/labels.tsv"));
        let truth: BTreeMap<&str, &str> =
            text.lines().filter_map(|line| line.split_once('\t')).collect();
        let mut guesses = Vec::new();
        for seed in 0..draws {
            let rows = classify::classify(&sandbox, revealed(&truth, one_in, seed).into_iter());
            guesses.extend(
                rows.iter().filter(|row| !row.3).map(|row| (row.2, row.1 == truth[&*row.0])),
            );
        }
        let [accuracy, error] = classify::judge(&guesses);
        assert!(accuracy >= least && error <= 0.1, "{name}: {accuracy} {error}");
    }
}

/// One node in so many of each class, and at least one.
fn revealed(truth: &BTreeMap<&str, &str>, one_in: usize, seed: u64) -> Vec<(String, String)> {
    let mut labels: Vec<_> = truth.iter().zip(0..).collect();
    labels.sort_by_key(|&((_, class), at)| (class, substream(seed, at)));
    let classes = labels.chunk_by(|a, b| a.0.1 == b.0.1);
    let known = classes.flat_map(|class| &class[..((class.len() + one_in / 2) / one_in).max(1)]);
    known.map(|((node, class), _)| (node.to_string(), class.to_string())).collect()
}
