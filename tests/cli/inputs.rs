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
        let [file, flags, nodes, edges, weight, must] = row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{row}")
        };
        let mut command = Command::new(TTSR);
        command.args(["inspect", file, "--json"]).args(flags.split_whitespace());
        let output = command.current_dir(inputs()).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        if must != "read" && output.status.code() == Some(1) {
            assert!(message.contains(" --") || message.contains("ttsr.detect"), "{message}");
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
    }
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
