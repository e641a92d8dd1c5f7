use ttsr_io::Names;

use super::*;

fn both_ways() -> Edges {
    edges(&[("1", "2", 4.0), ("2", "1", 4.0)])
}

#[test]
fn matrix_market() {
    let file = |kind: &str, rest: &str| format!("%%MatrixMarket matrix {kind}\n% note\n{rest}");
    let general = [
        file("coordinate real general", "3 3 2\n1 2 1.5\n3 1 2\n"),
        file("array real general", "3 3\n0\n0\n2\n1.5\n0\n0\n0\n0\n0\n"),
    ];
    assert_all_read(&general, &edges(&[("1", "2", 1.5), ("3", "1", 2.0)]));
    assert_all_read(
        &[
            file("coordinate integer symmetric", "2 2 1\n2 1 4\n"),
            file("array real symmetric", "2 2\n0\n4\n0\n"),
        ],
        &both_ways(),
    );
    assert_all_read(
        &[file("coordinate pattern general", "2 2 1\n2 1\n")],
        &edges(&[("2", "1", 1.0)]),
    );
    assert_all_read(
        &[file("coordinate real general", "2 3 1\n1 3 2\n")],
        &edges(&[("row:1", "column:3", 2.0)]),
    );
    assert_all_refused(&[
        (file("coordinate real general", "2 2 1\n1 3 1\n"), "line 4: \"3\" is not a node's number"),
        (file("coordinate real general", "2 2 999999999999\n1 2 1\n"), "cut short"),
        (file("coordinate real general", "4000000000 4000000000 1\n1 2 1\n"), "the limit is"),
        (file("coordinate complex general", "2 2 0\n"), "must be real"),
        (file("coordinate real skew-symmetric", "2 2 1\n2 1 4\n"), "negative"),
    ]);
}

#[test]
fn pajek() {
    let head = "% note\n*Network x\n*Vertices 3\n1 \"Zoé\" 0.1 0.2\n2 Bo\n3 \"Cy\"\n";
    let cases = [
        format!(
            "{head}*Arcs\n1 2 1.5 c Blue\n2 3 1200\n3 1 3\n2 1 2\n*Partition p\n*Vertices 3\n1\n1\n2\n"
        ),
        format!("{head}*matrix\n0 1.5 0\n2 0 1200\n3 0 0\n"),
    ];
    assert_all_read(&cases, &clean());
    assert_all_read(&["*Vertices 2\n*Edges\n1 2 4\n"], &both_ways());
    assert_all_read(
        &["*Vertices 3\n1 a\n2 a\n*Arcslist\n1 2 3\n"],
        &edges(&[("1", "2", 1.0), ("1", "3", 1.0)]),
    );
    assert_all_refused(&[
        ("*Vertices 2\n*Arcs\n1 5\n", "line 3"),
        ("*Vertices 99999999999\n", "the limit is"),
        ("*Vertices 2\n*Matrix\n0 1\n", "ends before"),
    ]);
}

#[test]
fn gml() {
    let file = r#"Creator "x" # note
        graph [ node [ id 1 label "Zo&#233;" graphics [ id 9 ] ] node [ id 2 label "Bo" ] node [ id 3 label "Cy" ]
        edge [ source 1 target 2 value 1.5 ] edge [ source 2 target 3 value 1.2E3 ]
        edge [ source 3 target 1 value 3 ] edge [ value 2 target 1 source 2 ] directed 1 ]"#;
    assert_all_read(&[file.to_owned(), file.replace("&#233;", "&eacute;")], &clean());
    assert_eq!(read_with(file, |options| options.names = Some(Names::Id)).unwrap().0[0].0, "1");
    assert_all_read(
        &["graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight 4 ] ]"],
        &both_ways(),
    );
    assert_all_refused(&[
        (
            "graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]".to_owned(),
            "line 2: an edge names the node \"2\"",
        ),
        ("graph [ node [ id 1 ]".to_owned(), "cut short"),
        (format!("graph [ {}", "a [ ".repeat(100_000)), "nested deeper"),
    ]);
}

#[test]
fn graphml() {
    let file = r#"<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
        <key id="w" for="edge" attr.name="weight" attr.type="double"><default>2</default></key>
        <key id="l" for="node" attr.name="name"/><graph edgedefault="directed">
        <node id="n0"><data key="l">Zo&#233;</data></node><node id="n1"><data key="l"><![CDATA[Bo]]></data></node><node id="n2"><data key="l">Cy</data></node>
        <edge source="n0" target="n1"><data key="w">1.5</data></edge><edge source="n1" target="n2"><data key="w"> 1200 </data></edge>
        <edge source="n2" target="n0"><data key="w">3</data></edge><edge source="n1" target="n0"/></graph></graphml>"#;
    let latin = file
        .replace("1.0\"", "1.0\" encoding=\"ISO-8859-1\"")
        .replace("&#233;", "é")
        .chars()
        .map(|c| c as u8)
        .collect();
    assert_all_read(&[file.as_bytes().to_vec(), latin], &clean());
    let one_edge = |graph: &str, edge: &str| {
        format!(
            "<graphml><graph edgedefault='{graph}'><edge source='1' target='2' {edge}><data key='weight'>4</data></edge></graph></graphml>"
        )
    };
    assert_all_read(
        &[one_edge("undirected", ""), one_edge("directed", "directed='false'")],
        &both_ways(),
    );
    assert_all_refused(&[
        (file[..400].to_owned(), "line 4"),
        (format!("<graphml>{}", "<a>".repeat(100_000)), "nested deeper"),
        (
            "<!DOCTYPE x [<!ENTITY e 'x'>]><graphml><graph><node id='&e;'/></graph></graphml>"
                .to_owned(),
            "not well formed",
        ),
        ("<graphml><graph><hyperedge/></graph></graphml>".to_owned(), "hyperedges"),
    ]);
}

#[test]
fn gexf() {
    let file = r#"<gexf><graph defaultedgetype="directed"><nodes><node id="0" label="Zoé"/><node id="1" label="Bo"/><node id="2" label="Cy"/></nodes>
        <edges><edge source="0" target="1" weight="1.5"/><edge source="1" target="2" weight="1200"/><edge source="2" target="0" weight="3"/>
        <edge source="1" target="0"/><edge source="1" target="0"/></edges></graph></gexf>"#;
    assert_all_read(&[file], &clean());
    let one_edge = |graph: &str, edge: &str| {
        format!(
            "<gexf><graph {graph}><edges><edge source='1' target='2' weight='4' {edge}/></edges></graph></gexf>"
        )
    };
    assert_all_read(
        &[one_edge("", ""), one_edge("defaultedgetype='directed'", "type='mutual'")],
        &both_ways(),
    );
}

#[cfg(feature = "xlsx")]
#[test]
fn xlsx() {
    let workbook = |header: [&str; 3]| {
        let mut workbook = rust_xlsxwriter::Workbook::new();
        workbook.add_worksheet().write(0, 0, "About this file").unwrap();
        let sheet = workbook.add_worksheet().set_name("Flows").unwrap();
        sheet.write(1, 1, "Trade").unwrap().write_row(3, 1, header).unwrap();
        for (row, (source, target, weight)) in (4..).zip(clean()) {
            sheet.write_row(row, 1, [source, target]).unwrap().write(row, 3, weight).unwrap();
        }
        workbook.save_to_buffer().unwrap()
    };
    assert_all_read(&[workbook(["From", "To", "Value"])], &clean());
    let unclear = workbook(["a", "b", "weight"]);
    assert_eq!(
        read_with(&unclear, |options| options.sheet = Some("flows".into())).unwrap().0,
        clean()
    );
    assert_all_refused(&[
        (unclear[..200].to_vec(), "workbook is damaged"),
        (unclear, "pass --sheet"),
    ]);
}
