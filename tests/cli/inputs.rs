//! Files in the layouts of real exports, and the guards against losing or garbling anything.

use super::*;

fn inputs() -> PathBuf {
    repository().join("tests/inputs")
}

pub fn with_samples() -> Sandbox {
    let sandbox = Sandbox::new();
    for entry in std::fs::read_dir(inputs().join("other")).unwrap().map(Result::unwrap) {
        std::fs::copy(entry.path(), sandbox.0.path().join(entry.file_name())).unwrap();
    }
    sandbox
}

pub fn printed(sandbox: &Sandbox, line: &str) -> String {
    let output = sandbox.output(line);
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn every_sample_gives_its_counts_or_a_way_forward() {
    let table = std::fs::read_to_string(inputs().join("expected.tsv")).unwrap();
    for row in table.lines().skip(1) {
        let [file, flags, nodes, edges, weight, first_edge, slices, must] =
            row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{row}")
        };
        let mut command = Command::new(TTSR);
        command.args(["inspect", file, "--json"]).args(flags.split_whitespace());
        let output = command.current_dir(inputs()).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        if must != "read" && output.status.code() == Some(1) {
            let ways_forward =
                [" --", "ttsr.detect", "which is not declared", "in quotes", "write them one way"];
            assert!(ways_forward.iter().any(|words| message.contains(words)), "{message}");
            continue;
        }
        assert!(output.status.success(), "{message}");
        let found: Value = serde_json::from_slice(&output.stdout).unwrap();
        for (pointer, expected) in [("/nodes", nodes), ("/edges", edges), ("/total_weight", weight)]
        {
            assert!(
                expected.is_empty() || expected.parse() == Ok(at(&found, pointer)),
                "{file}: {found}"
            );
        }
        let mut first_edges = found["input"]["first_edges"].as_array().unwrap().iter();
        let is_shown = |edge: &Value| {
            format!("{}>{}", edge[0].as_str().unwrap(), edge[1].as_str().unwrap()) == first_edge
        };
        assert!(first_edge.is_empty() || first_edges.any(is_shown), "{file}: {found}");
        if !slices.is_empty() {
            let sandbox = Sandbox::new();
            std::fs::copy(inputs().join(file), sandbox.path(file)).unwrap();
            sandbox.run(&format!("detect {file} {flags} -k 1 -o out"));
            let (starts, expected) = (sandbox.column("out/slices.csv", "start"), slices.split(' '));
            assert_eq!(starts.len(), expected.clone().count(), "{file}: {starts:?}");
            assert!(
                starts.iter().zip(expected).all(|(start, own)| start.starts_with(own)),
                "{file}: {starts:?}"
            );
        }
    }
}

#[test]
fn samples_that_need_more_than_counts_are_read_as_meant() {
    let sandbox = with_samples();
    let shown = |line: &str, words: &str| {
        let shown = printed(&sandbox, line);
        assert!(shown.contains(words), "{line}: {shown}");
    };
    shown("inspect new-before-former.csv", "the direction is a guess");
    shown("inspect nx-nan.json", "the weight is NaN");
    shown("inspect igraph-names.dot", "Ann -> Bo");
    shown("inspect truncated.gr", "6 edges are declared but 2 follow");
    shown("inspect bzip2-member.zip", "First edges");
    assert_eq!(
        sandbox.json("inspect rel.net --kind relation")["kinds"]
            .as_array()
            .unwrap()
            .iter()
            .map(|kind| kind["name"].as_str().unwrap())
            .collect::<Vec<_>>(),
        ["(none)", "hates", "likes"]
    );
    sandbox.fails(
        "detect control-name.csv -o out --export gexf --node-table absent.csv",
        1,
        "XML cannot carry",
    );

    let starts = |file: &str| {
        sandbox.run(&format!("detect {file} --time time -k 1 -o out"));
        sandbox.column("out/slices.csv", "start")
    };
    assert_eq!(
        starts("short-offset.csv"),
        ["2023-12-31 19:00:00", "2024-01-01 00:30:00", "2024-01-01 03:30:00"]
    );
    assert_eq!(starts("zoned.parquet")[..2], ["2024-01-01 23:30:00", "2024-01-02 00:30:00"]);
    assert_eq!(starts("ns-before-1973.parquet")[..2], ["1965-01-01", "1968-06-01"]);
}

#[test]
fn old_and_open_workbooks_are_read_as_new_ones_are() {
    let sandbox = with_samples();
    for file in ["book.xls", "book.ods"] {
        let found = sandbox.json(&format!("inspect {file} --time day"));
        assert_eq!(
            ["/edges", "/total_weight", "/slices"].map(|pointer| at(&found, pointer)),
            [3.0, 6.5, 2.0]
        );
        assert_eq!(found["input"]["first_edges"][0], serde_json::json!(["Zoé", "7", 1.5]));
    }
}

#[test]
fn a_node_table_is_joined_by_row_numbers_floats_or_one_mode() {
    let sandbox = with_samples();
    let line = "detect rownumber-edges.csv -k 1 -o out --node-table";
    sandbox.fails(&format!("{line} rownumber-nodes.csv"), 1, "--node-key row or --node-key 3");
    sandbox.run(&format!("{line} rownumber-nodes.csv --node-key row"));
    assert!(sandbox.read("out/annotations.csv").contains("\n4,person-4,x"));
    sandbox.run(&format!("{line} float-id-nodes.csv"));
    assert!(sandbox.read("out/annotations.csv").contains("\n1,,x"));

    sandbox.write("seen.csv", "user,film\n1,1\n1,2\n2,3\n2,4\n");
    sandbox.write("films.csv", "id,title\n1,One\n2,Two\n3,Three\n4,Four\n");
    sandbox.run("detect seen.csv --two-mode -k 1 -o out --node-table films.csv");
    assert!(sandbox.read("out/annotations.csv").contains("\ntarget:1,One"));
}

#[test]
fn a_role_counts_only_the_nodes_that_have_edges_on_its_side() {
    let shown = with_samples().run("detect two-mode.csv --node-table two-mode-nodes.csv");
    let senders: Vec<&str> = shown
        .lines()
        .filter(|line| line.starts_with("  S") && !line.contains("sends to"))
        .collect();
    assert!(
        !senders.is_empty()
            && senders.iter().all(|line| line.contains(" 15 ") && !line.contains("user")),
        "{shown}"
    );
}

#[test]
fn the_first_edges_are_shown_as_understood() {
    let sandbox = with_samples();
    for command in ["inspect", "detect"] {
        let shown = sandbox.run(&format!("{command} matrix-columns-send.csv --transpose"));
        assert!(shown.contains("First edges: di -> ana (4); ed -> ana (6)"), "{shown}");
    }
}

#[test]
fn no_command_overwrites_what_is_not_its_own() {
    let sandbox = Sandbox::new();
    sandbox.run("detect office.csv -k 3 -o out");
    let before = ["out/nodes.csv", "out/edges.csv", "office.csv"].map(|file| sandbox.read(file));
    sandbox.fails("report out -o out/nodes.csv", 1, "would be overwritten");
    sandbox.fails("report out -o office.csv", 1, "would be overwritten");
    sandbox.fails("detect out/edges.csv -o out", 2, "its own input");
    sandbox.fails("detect out/../out/edges.csv -o ./out/", 2, "its own input");
    assert_eq!(
        before,
        ["out/nodes.csv", "out/edges.csv", "office.csv"].map(|file| sandbox.read(file))
    );
    sandbox.run("report out -o out/report.html");
}

#[test]
fn a_folder_that_cannot_be_written_is_found_before_reading() {
    let sandbox = Sandbox::new();
    sandbox.fails("detect absent.csv -o office.csv/out", 1, "office.csv/out");
}

#[test]
fn a_node_table_is_joined_on_its_ids_and_says_so() {
    let sandbox = with_samples();
    let shown =
        printed(&sandbox, "detect ring.csv -k 1 --node-table ring_nodes_indexed.csv -o out");
    assert!(shown.contains("joined on column 2 (\"id\")"), "{shown}");
    assert!(sandbox.read("out/annotations.csv").contains("\n2,two,"));

    let line = "detect ring.csv -k 1 --node-table ring_nodes_cp1251.csv -o out";
    assert!(printed(&sandbox, line).contains("--node-encoding"));
    sandbox.run(&format!("{line} --node-encoding cp1251"));
    assert!(sandbox.read("out/annotations.csv").contains(|c| ('а'..='я').contains(&c)));
}

#[test]
fn errors_and_dates_in_a_workbook_are_noticed() {
    let sandbox = with_samples();
    assert!(printed(&sandbox, "inspect error_cells.xlsx").contains("#REF!"));
    assert!(printed(&sandbox, "inspect date_name.xlsx").contains("named like a date"));
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let sandbox = with_samples();
    sandbox.write("turned.csv", "from,to,weight\n\u{202e}a,b,1\nb,c,\u{1b}[2J\n");
    sandbox.run("detect office.csv -k 3 -o out");
    let lines = [
        "inspect escape_name.csv",
        "detect escape_name.csv",
        "inspect turned.csv",
        "detect turned.csv --unweighted",
    ];
    for line in lines {
        let shown = printed(&sandbox, line);
        assert!(shown.len() > 40 && !shown.contains(['\u{1b}', '\u{202e}']), "{line}: {shown:?}");
    }
}

#[test]
fn a_result_opens_with_semicolons_but_not_with_other_weights() {
    let sandbox = Sandbox::new();
    sandbox.run("detect office.csv -k 3 -o out");
    let (page, edges) = (sandbox.read("out/report.html"), sandbox.read("out/edges.csv"));
    for file in ["out/nodes.csv", "out/edges.csv"] {
        sandbox.write(file, sandbox.read(file).replace(',', ";").replace('.', ","));
    }
    sandbox.run("report out");
    assert!(sandbox.read("out/report.html") == page);

    let mut rows: Vec<Vec<&str>> = edges.lines().map(|line| line.split(',').collect()).collect();
    rows[1][2] = "999";
    sandbox.write("out/edges.csv", rows.iter().map(|row| row.join(",") + "\n").collect::<String>());
    sandbox.fails("report out", 1, "weights");
}

#[cfg(target_os = "linux")]
#[test]
fn it_exits_when_memory_is_short() {
    let office = repository().join("examples/office.csv");
    let line = format!("ulimit -v 200000; exec timeout 60 '{TTSR}' detect {office:?} --threads 2");
    assert!(Command::new("sh").args(["-c", &line]).output().unwrap().status.success());
}
