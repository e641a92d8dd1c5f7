//! Nothing that a user has is lost.

use std::collections::BTreeMap;
use std::process::Stdio;

use super::*;

fn snapshot(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = std::fs::read_dir(folder).unwrap().map(Result::unwrap);
    entries
        .map(|entry| {
            (
                entry.file_name().into_string().unwrap(),
                std::fs::read(entry.path()).unwrap_or_default(),
            )
        })
        .collect()
}

#[test]
fn a_result_is_replaced_whole_and_other_files_are_left_alone() {
    let sandbox = Sandbox::new();
    sandbox.run("detect office.csv -k 3 -o out --export gexf,parquet");
    sandbox.write("out/notes.txt", "mine");
    sandbox.write("out/graph.graphml", "mine too");
    sandbox.fails(
        "detect office.csv -o out --export graphml",
        1,
        "graph.graphml is not part of a ttsr result",
    );
    sandbox.run("detect office.csv -k 2 -o out");
    let files = snapshot(&sandbox.path("out"));
    assert_eq!(
        files.keys().collect::<Vec<_>>(),
        [
            "edges.csv",
            "graph.graphml",
            "hierarchy.csv",
            "nodes.csv",
            "notes.txt",
            "pathways.csv",
            "report.html",
            "summary.json"
        ]
    );
    assert_eq!(files["graph.graphml"], b"mine too");

    sandbox.write("edges.csv", "a,b\n");
    sandbox.fails("detect edges.csv -o .", 1, "would be overwritten");
    assert_eq!(sandbox.read("edges.csv"), "a,b\n");
}

#[test]
fn formulas_are_guarded_and_read_back() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", "=1+1,-5\n-5,'@x\n'@x,=1+1\n");
    assert!(
        String::from_utf8_lossy(&sandbox.output("detect in.csv -o out").stderr).contains("2 names")
    );
    assert_eq!(sandbox.column("out/nodes.csv", "node"), ["''@x", "-5", "'=1+1"]);
    sandbox.run("detect out/edges.csv -o plain");
    assert_eq!(sandbox.read("plain/edges.csv"), sandbox.read("out/edges.csv"));
    sandbox.run("detect in.csv -o plain --no-formula-guard");
    assert_eq!(sandbox.column("plain/nodes.csv", "node"), ["'@x", "-5", "=1+1"]);
    let [guarded, plain] =
        ["out", "plain"].map(|folder| ttsr::Detection::load(sandbox.path(folder)).unwrap());
    assert_eq!(guarded.network(), plain.network());
}

#[cfg(unix)]
#[test]
fn a_kill_or_ctrl_c_while_writing_leaves_the_earlier_result() {
    let sandbox = Sandbox::new();
    sandbox.run("detect office.csv -o out");
    sandbox.run("generate coblock -n 60000 -o g");
    let before = snapshot(&sandbox.path("out"));
    for signal in ["INT", "KILL"] {
        let line =
            "detect g/edges.tsv -k 2 --method bimod-rp -o out --export gexf,graphml --threads 1";
        let mut child =
            sandbox.command(line).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        while !sandbox.path("out/.ttsr-staging/new/nodes.csv").exists() {
            assert!(child.try_wait().unwrap().is_none(), "it finished before it could be stopped");
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", child.id())])
            .status()
            .unwrap();
        assert_eq!(child.wait().unwrap().code(), (signal == "INT").then_some(130));
        let mut after = snapshot(&sandbox.path("out"));
        assert_eq!(after.remove(".ttsr-staging").is_some(), signal == "KILL");
        assert!(after == before);
    }
    sandbox.run("detect office.csv -o out");
    assert!(snapshot(&sandbox.path("out")) == before);
}

/// A limit on file size makes writes fail just as a full disk does.
#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_earlier_result() {
    let sandbox = Sandbox::new();
    sandbox.run("detect office.csv -o out");
    let before = snapshot(&sandbox.path("out"));
    for line in ["detect office.csv -k 2 -o out", "report out --node-table office-teams.csv"] {
        let script = format!("trap '' XFSZ; ulimit -f 8; exec \"$0\" {line}");
        let output = Command::new("sh")
            .args(["-c", &script, TTSR])
            .current_dir(sandbox.path(""))
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write out/"));
        assert!(snapshot(&sandbox.path("out")) == before);
    }
}

#[test]
fn a_closed_pipe_ends_quietly_with_the_result_saved() {
    let sandbox = Sandbox::new();
    for line in [
        "detect office.csv -o out",
        "detect office.csv --json",
        "completions bash",
        "assign out newcomers.csv",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = sandbox.command(line).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{line}");
    }
    assert_eq!(sandbox.column("out/nodes.csv", "node").len(), 62);
}

#[test]
fn the_report_is_drawn_again_the_same() {
    let sandbox = Sandbox::new();
    sandbox.run("detect office.csv -o out --node-table office-teams.csv");
    let first = sandbox.read("out/report.html");
    std::fs::remove_file(sandbox.path("out/report.html")).unwrap();
    sandbox.run("report out");
    assert!(first == sandbox.read("out/report.html") && first.contains(r#""classTitle":"team""#));
}

#[test]
fn a_damaged_or_newer_folder_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.fails("report nowhere", 1, "nowhere/summary.json");
    type Change = fn(String) -> String;
    let changes: [(&str, Change, &str); 3] = [
        (
            "summary.json",
            |text| text.replace("\"format_version\": 1", "\"format_version\": 99"),
            "upgrade ttsr",
        ),
        (
            "edges.csv",
            |text| text.lines().take(50).collect::<Vec<_>>().join("\n"),
            "was it changed?",
        ),
        ("nodes.csv", |text| text.replace("engineer-01,", "engineer-01,9"), "outside the 5 roles"),
    ];
    for (file, change, words) in changes {
        sandbox.run("detect office.csv -o out");
        sandbox.write(&format!("out/{file}"), change(sandbox.read(&format!("out/{file}"))));
        sandbox.fails("report out", 1, words);
    }
}

#[test]
fn a_later_folder_opens_if_it_only_adds_keys_and_columns() {
    let sandbox = Sandbox::new();
    sandbox.run("detect office.csv -o out --node-table office-teams.csv");
    let before = ttsr::Detection::load(sandbox.path("out")).unwrap();
    let mut summary: Value = serde_json::from_str(&sandbox.read("out/summary.json")).unwrap();
    add_a_key_everywhere(&mut summary);
    sandbox.write("out/summary.json", summary.to_string());
    for file in ["nodes", "edges", "pathways", "annotations"].map(|name| format!("out/{name}.csv"))
    {
        sandbox.write(&file, sandbox.read(&file).replace('\n', ",later\n"));
    }
    assert!(ttsr::Detection::load(sandbox.path("out")).unwrap() == before);

    summary["options"]["objective"] = "of-a-later-release".into();
    sandbox.write("out/summary.json", summary.to_string());
    sandbox.fails("report out", 1, "upgrade ttsr");
}

fn add_a_key_everywhere(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(add_a_key_everywhere),
        Value::Object(keys) => {
            keys.values_mut().for_each(add_a_key_everywhere);
            keys.insert("later".to_owned(), serde_json::json!({ "levels": [1, 2] }));
        }
        _ => {}
    }
}

/// `tests/stored` holds a folder of each format version, as the release that introduced it wrote it.
/// Saving one again may add columns at the end, keys and files.
#[test]
fn folders_of_every_format_version_open_whole() {
    let sandbox = Sandbox::new();
    for version in 1..=ttsr::FORMAT_VERSION {
        let folder = repository().join(format!("tests/stored/v{version}"));
        let detection = ttsr::Detection::load(&folder).unwrap();
        detection.save(sandbox.path("again"), &Default::default(), &ttsr::Silent).unwrap();
        let both = |file: &str| {
            let stored = std::fs::read_to_string(folder.join(file)).unwrap();
            [stored, sandbox.read(&format!("again/{file}"))]
        };
        for file in ["nodes.csv", "edges.csv", "pathways.csv", "annotations.csv"] {
            let [stored, again] = both(file);
            assert_eq!(stored.lines().count(), again.lines().count(), "{file}");
            for (stored, again) in stored.lines().zip(again.lines()) {
                assert!(format!("{again},").starts_with(&format!("{stored},")), "{file}: {again}");
            }
        }
        let [stored, mut again] =
            both("summary.json").map(|text| serde_json::from_str::<Value>(&text).unwrap());
        again["files"]
            .as_array_mut()
            .unwrap()
            .retain(|file| stored["files"].as_array().unwrap().contains(file));
        assert_keeps(&stored, &again);
    }
}

#[test]
fn a_stored_folder_with_signs_kinds_and_times_opens_whole() {
    let (sandbox, folder) = (Sandbox::new(), repository().join("tests/stored/v1-details"));
    let detection = ttsr::Detection::load(&folder).unwrap();
    detection.save(sandbox.path("again"), &Default::default(), &ttsr::Silent).unwrap();
    for file in ["nodes", "edges", "hierarchy", "kinds", "timeline", "slices", "rows"] {
        let stored = std::fs::read_to_string(folder.join(format!("{file}.csv"))).unwrap();
        let again = sandbox.read(&format!("again/{file}.csv"));
        assert_eq!(stored.lines().count(), again.lines().count(), "{file}");
        for (stored, again) in stored.lines().zip(again.lines()) {
            assert!(format!("{again},").starts_with(&format!("{stored},")), "{file}: {again}");
        }
    }
}

#[test]
fn the_first_release_s_folder_predicts() {
    let (sandbox, folder) = (Sandbox::new(), repository().join("tests/stored/v1"));
    let output = sandbox.command("predict --top 5").arg(folder).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout).lines().count(), 6);
}

fn assert_keeps(stored: &Value, again: &Value) {
    match (stored, again) {
        (Value::Object(stored), Value::Object(again)) => {
            stored.iter().for_each(|(key, value)| assert_keeps(value, &again[key]));
        }
        (Value::Array(stored), Value::Array(again)) if stored.len() == again.len() => {
            stored.iter().zip(again).for_each(|(stored, again)| assert_keeps(stored, again));
        }
        _ => assert_eq!(stored, again),
    }
}
