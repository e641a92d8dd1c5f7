use std::io::Write;

use ttsr_io::{Column, Comments, Decimal, Format, Negative, Separator, Weight};

use super::*;

const ROWS: &str = "Zoé,Bo,1.5\nBo,Cy,1200\nCy,Zoé,3\nBo,Zoé,2\n";

fn with_header(header: &str) -> String {
    format!("{header}\n{ROWS}")
}

fn unweighted() -> Edges {
    clean().into_iter().map(|(source, target, _)| (source, target, 1.0)).collect()
}

#[test]
fn separators_quotes_and_line_ends() {
    let mut cases = Vec::new();
    for text in [ROWS.to_owned(), with_header("source,target,weight")] {
        cases.extend(
            [",", " ", "\t", ";", "|", ", ", "   ", " | ", "\t\t"]
                .map(|separator| text.replace(',', separator)),
        );
        cases.extend(
            ["\r\n", "\r", "\n\n", "\n  \n", ",\n", "\n,,\n"].map(|end| text.replace('\n', end)),
        );
        let quoted =
            format!("\"{}\"", text.trim_end().replace(',', "\",\"").replace('\n', "\"\n\""));
        cases.extend([
            quoted.replace(',', " "),
            quoted,
            format!("sep=;\n{}", text.replace(',', ";")),
        ]);
    }
    assert_all_read(&cases, &clean());
    assert_all_read(
        &["1 2\t5\n2 3\t6\n", " 1  2 5\n 2  3 6", "1\t2\t5\n2 3 6\n"],
        &edges(&[("1", "2", 5.0), ("2", "3", 6.0)]),
    );
}

#[test]
fn encodings_and_compression() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let gzip = |text: &str| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    let (marked, latin): (_, Vec<u8>) =
        (format!("\u{feff}{ROWS}"), ROWS.chars().map(|c| c as u8).collect());
    let cases = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(ROWS, u16::to_le_bytes),
        latin.clone(),
        gzip(ROWS),
        [gzip(&ROWS[..9]), gzip(&ROWS[9..])].concat(),
        #[cfg(feature = "zstd")]
        zstd::encode_all(ROWS.as_bytes(), 1).unwrap(),
    ];
    assert_all_read(&cases, &clean());
    assert_noted(&latin, "Windows-1252");
    let cyrillic = read_with(b"\xdf,a\n", |options| options.encoding = Some("windows-1251".into()));
    assert_eq!(cyrillic.unwrap().0, edges(&[("Я", "a", 1.0)]));
    assert_all_refused(&[
        ([ROWS.as_bytes(), &latin].concat(), "line 5: a byte here is not UTF-8"),
        (gzip(ROWS)[..25].to_vec(), "cut short"),
    ]);
}

#[test]
fn headers_in_any_case_order_and_wording() {
    let headers = [
        "Source,Target,Weight",
        "FROM,TO,COUNT",
        "src,dst,value",
        "sender_id,receiver_id,n",
        "FromNodeId,ToNodeId,edge weight",
        "# source,target,weight",
        "#source,target,weight",
        "gene,binds,weight",
        "Trade flows, 2020\n\nexporter,importer,Trade Value",
        "Exported,2020-01-01\nBy,me\nsource,target,weight",
        "Who,,How much\nsource,target,weight",
    ];
    assert_all_read(&headers.map(with_header), &clean());
    let others = [
        "weight,note,target,source\n1.5,x,Bo,Zoé\n1200,,Cy,Bo\n3,y,Zoé,Cy\n2,z,Zoé,Bo\n",
        ",a,b,weight\n0,Zoé,Bo,1.5\n1,Bo,Cy,1200\n2,Cy,Zoé,3\n3,Bo,Zoé,2\n",
        "\"from\" \"to\" \"weight\"\n\"1\" \"Zoé\" \"Bo\" 1.5\n\"2\" \"Bo\" \"Cy\" 1200\n\"3\" \"Cy\" \"Zoé\" 3\n\"4\" \"Bo\" \"Zoé\" 2\n",
        " src | dst | w\n-----+-----+---\n Zoé | Bo | 1.5\n Bo | Cy | 1200\n Cy | Zoé | 3\n Bo | Zoé | 2\n(4 rows)\n",
        "| src | dst | w |\n|---|---|---|\n| Zoé | Bo | 1.5 |\n| Bo | Cy | 1200 |\n| Cy | Zoé | 3 |\n| Bo | Zoé | 2 |\n",
        "src,dst,w\nZoé,Bo,1.5\nBo,Cy,1200\nsrc,dst,w\nCy,Zoé,3\nBo,Zoé,2\n",
        "Zoé Bo {'weight': 1.5}\nBo Cy {'a': 'x, y', 'weight': 1200}\nCy Zoé {'weight': np.float64(3.0)}\nBo Zoé {'weight': 2}\n",
        "Zoé,Bo,{'weight': 1.5}\nBo,Cy,{'weight': 1200, 'b': 1}\nCy,Zoé,{'weight': 3}\nBo,Zoé,{'weight': 2}\n",
    ];
    assert_all_read(&others, &clean());
    let pairs = "Zoé,Bo\nBo,Cy\nCy,Zoé\nBo,Zoé\n";
    let plain = [
        with_header("source,target,year"),
        format!("protein1,protein2\n{pairs}"),
        pairs.replace(',', " ").replace('\n', " {}\n"),
    ];
    assert_all_read(&plain, &unweighted());
    assert_noted(&plain[0], "--time 3");
}

#[test]
fn words_that_look_like_headers_stay_data_when_they_are() {
    assert_all_read(
        &["source target 2\ntarget x 1\n"],
        &edges(&[("source", "target", 2.0), ("target", "x", 1.0)]),
    );
    assert_all_read(
        &["node1 node2\nnode3 node4\n"],
        &edges(&[("node1", "node2", 1.0), ("node3", "node4", 1.0)]),
    );
    assert_eq!(
        read_with("from,to\na,b\n", |options| options.header = Some(false)).unwrap().0.len(),
        2
    );
    assert_eq!(read_with("x,y\na,b\n", |options| options.header = Some(true)).unwrap().0.len(), 1);
}

#[test]
fn names_are_opaque_text() {
    let names = [
        "1234567890123456789012345",
        "4294967296",
        "007",
        "7",
        "New York",
        "gene \"X\", alias",
        "C#",
        "#tag",
        "%C3",
        "# 1",
    ];
    let ring: Vec<_> =
        (0..names.len()).map(|at| (names[at], names[(at + 1) % names.len()], 1.0)).collect();
    let field = |name: &str| {
        if name.contains(',') {
            format!("\"{}\"", name.replace('"', "\"\""))
        } else {
            name.to_owned()
        }
    };
    let csv: String =
        ring.iter().map(|edge| format!("{},{}\n", field(edge.0), field(edge.1))).collect();
    let tsv: String = ring.iter().map(|edge| format!("{}\t{}\n", edge.0, edge.1)).collect();
    assert_all_read(&[format!("# a comment, of sorts\n{csv}"), tsv], &edges(&ring));
    assert_all_read(&["\"Weird Al\" Y\tb\n"], &edges(&[("\"Weird Al\" Y", "b", 1.0)]));
    assert_all_read(&["\"a \\\"b\\\"\",c\n"], &edges(&[("a \"b\"", "c", 1.0)]));
    assert_all_read(
        &["Curie, M;Bohr, N\nBohr, N;Dirac, P\n"],
        &edges(&[("Curie, M", "Bohr, N", 1.0), ("Bohr, N", "Dirac, P", 1.0)]),
    );
}

#[test]
fn a_marked_line_is_a_comment_only_where_it_is_not_data() {
    assert_all_read(
        &["#my edges\n% 2 3\n1 2\n#5 6\n2 3\n"],
        &edges(&[("1", "2", 1.0), ("2", "3", 1.0)]),
    );
    assert_all_read(&["#a #b\n# note\n#b #c\n"], &edges(&[("#a", "#b", 1.0), ("#b", "#c", 1.0)]));
    assert_noted("%C3 b\nb c\nc d\n", "were read as edges: 1");
    assert_eq!(
        read_with("%C3 b\nb c\nc d\n", |options| options.comments = Comments::Always)
            .unwrap()
            .0
            .len(),
        2
    );
    assert_eq!(
        read_with("1 2\n#5 6\n2 3\n", |options| options.comments = Comments::Never)
            .unwrap()
            .0
            .len(),
        3
    );
}

#[test]
fn decimal_marks() {
    let commas = ROWS.replace(',', ";").replace('.', ",");
    let cases = [
        commas.replace(';', "\t"),
        commas.replace(';', " "),
        commas.replace("1200", "1.200"),
        commas.replace("1200", "1\u{a0}200,0"),
        ROWS.replace("1200", "\"1,200\""),
        commas,
    ];
    assert_all_read(&cases, &clean());
    assert_all_refused(&[
        ("a;b;1,200\nb;c;3\n", "line 1: the comma in \"1,200\" may mark"),
        ("a;b;1,5\nb;c;2.5\n", "mix decimal marks"),
    ]);
    assert_eq!(
        read_with("a;b;1,200\n", |options| options.decimal = Some(Decimal::Comma)).unwrap().0[0].2,
        1.2
    );
}

#[test]
fn the_third_column_is_a_weight_unless_it_is_a_time_or_text() {
    let two = |a: f64, b: f64| edges(&[("a", "b", a), ("b", "c", b)]);
    let times = [
        "a b 1082040961\nb c 1082155839\n",
        "a b 1463507482123\nb c 1463507482999\n",
        "a b 20200131\nb c 19991231\n",
        "a b 2004\nb c 1999\n",
    ];
    assert_all_read(&times, &two(1.0, 1.0));
    assert_noted(times[0], "looks like a timestamp");
    assert_all_read(&["a b likes\nb c 2020-01-01\n"], &two(1.0, 1.0));
    assert_all_read(&["a b 1000000000\nb c 3000000000\n"], &two(1e9, 3e9));
    assert_all_read(&["a b 1082040961\nb c 7\n"], &two(1082040961.0, 7.0));
    assert_eq!(
        read_with(times[3], |options| options.weight = Weight::Column(Column::Position(3)))
            .unwrap()
            .0,
        two(2004.0, 1999.0)
    );
}

#[test]
fn zero_and_negative_weights() {
    let text = "a b 2\nb c -3\nc a 0\nd d 1\n";
    assert_all_refused(&[(text, "line 2: the weight -3 is negative; pass --unweighted")]);
    let (kept, reading) =
        read_with(text, |options| options.negative = Some(Negative::Drop)).unwrap();
    assert_eq!(
        (
            kept.len(),
            reading.rows,
            reading.zero_weights,
            reading.negative_dropped,
            reading.self_loops
        ),
        (1, 4, 1, 1, 1)
    );
    assert_eq!(
        read_with(text, |options| options.negative = Some(Negative::Abs)).unwrap().0[1].2,
        3.0
    );
    assert_eq!(read_with(text, |options| options.weight = Weight::Unweighted).unwrap().0.len(), 3);
}

#[test]
fn bad_and_ambiguous_files_are_refused_with_their_line() {
    assert_all_refused(&[
        ("", "no edges"),
        ("# only a comment\n", "no edges"),
        ("source,target\n", "no edges"),
        ("a a\n", "after dropping 1 self-loop"),
        ("a b\nc\nd e\n", "line 2: \"c\" has no target"),
        ("1 2 5\n2 3\n3 4 6\n", "line 2: the weight in column 3 is missing"),
        ("a b 1\nb c NaN\n", "line 2: the weight is NaN"),
        ("a b 1\r\nb c 2\r\nc d 1e999\r\n", "line 3: the weight is inf"),
        ("a b 1\nb c n/a\nc d 2\n", "line 2: the weight in column 3 is \"n/a\""),
        ("a b\nNew York c\nc d\n", "line 2: \"New York c\" has 3 fields"),
        ("from,to\na,b\nCurie, M,c\n", "line 3"),
        ("a,b\n\"c,d\ne,f\n", "line 2: a quote opens here"),
        ("0,1 0,2\n0,2 1,1\n1,1 0,1\n", "separator is ambiguous"),
        ("0,1,2\n1,0,1\n4,1,0\n", "may be an adjacency matrix"),
        ("target,weight\na,1\n", "a source and a target column are needed"),
        ("x,1,a,2,b\ny,1,b,2,c\n", "source and target are unclear"),
        ("a b\n\0\n", "line 2: there is a NUL"),
        ("{\"nodes\": []}", "edges"),
    ]);
    assert_all_refused(&[(
        format!("a b\n{} c\n", "x".repeat(17 << 20)),
        "line 2: the line is longer than the limit",
    )]);
    assert_eq!(
        read_with("0,1 0,2\n0,2 1,1\n1,1 0,1\n", |options| options.separator =
            Some(Separator::Whitespace))
        .unwrap()
        .0[0]
            .0,
        "0,1"
    );
    assert!(
        read_with(with_header("a,b,weight"), |options| options.source = "c".parse().ok())
            .unwrap_err()
            .contains("the columns are \"a\", \"b\"")
    );
}

#[test]
fn adjacency_matrices() {
    let cases = [
        ",Zoé,Bo,Cy\nZoé,0,1.5,0\nBo,2,0,1200\nCy,3,0,0\n",
        "from/to;Cy;Bo;Zoé\nZoé;;1,5;\nBo;1200;;2\nCy;;;3\n",
        "```csv\n,ZOÉ,BO,CY\nZoé,0,1.5,0\nBo,2,0,1200\nCy,3,0,0\n```\n",
        "Zoé Bo Cy\nZoé 0 1.5 0\nBo 2 0 1200\nCy 3 0 0\n",
    ];
    assert_all_read(&cases, &clean());
    let bare = "0,2,0,0,0\n0,0,0,0,0\n0,0,0,0,1\n0,0,0,0,0\n0,0,0,0,0\n";
    let indexed = bare
        .lines()
        .enumerate()
        .fold(",0,1,2,3,4\n".to_owned(), |text, (at, row)| format!("{text}{at},{row}\n"));
    assert_all_read(
        &[bare.to_owned(), format!("0,1,2,3,4\n{bare}"), indexed],
        &edges(&[("0", "1", 2.0), ("2", "4", 1.0)]),
    );
    assert_eq!(
        read_with("0,1\n2,0\n", |options| options.format = Some(Format::Matrix)).unwrap().0,
        edges(&[("0", "1", 1.0), ("1", "0", 2.0)])
    );
    assert_all_read(
        &[",a,b,c,d,e\nx,0,1,0,0,0\ny,2,0,0,0,0\n"],
        &edges(&[("x", "b", 1.0), ("y", "a", 2.0)]),
    );
    assert_all_read(
        &["source,a,b,All\na,0,2,2\nb,3,0,3\nAll,3,2,5\n"],
        &edges(&[("a", "b", 2.0), ("b", "a", 3.0)]),
    );
}

#[test]
fn files_that_call_themselves_undirected_give_both_directions() {
    let both = edges(&[("1", "2", 1.0), ("2", "1", 1.0)]);
    assert_all_read(
        &[
            "% sym unweighted\n1 2\n",
            "# Undirected graph: x\n1\t2\n",
            "Source,Target,Type\n1,2,Undirected\n",
        ],
        &both,
    );
    assert_noted("% sym unweighted\n1 2\n", "both directions");
    assert_eq!(read_with("1 2\n", |options| options.undirected = Some(true)).unwrap().0, both);
    assert_all_read(&["% bip unweighted\n1 1\n"], &edges(&[("left:1", "right:1", 1.0)]));
}

#[test]
fn a_line_break_in_quotes_survives_parallel_reading() {
    let name = format!("a{}b", "\nx,y".repeat(50_000));
    assert_all_read(
        &[format!("source,target\nc,d\n\"{name}\",c\n")],
        &edges(&[("c", "d", 1.0), (&name, "c", 1.0)]),
    );
}

#[test]
fn an_index_or_a_time_is_not_taken_for_the_source() {
    let prefixed = |header: &str, first: &dyn Fn(usize) -> String| {
        ROWS.lines().enumerate().fold(format!("{header}\n"), |text, (row, line)| {
            format!("{text}{},{line}\n", first(row))
        })
    };
    let cases = [
        prefixed("year,who,whom,value", &|_| "2020".into()),
        prefixed("batch,user1,user2,value", &|_| "x".into()),
        prefixed("c,a,b,value", &|_| "7".into()),
        prefixed(",0,1,2", &|row| row.to_string()),
        prefixed("source,target,weight", &|row| row.to_string()).replace(',', " "),
        with_header("0,1,2"),
    ];
    assert_all_read(&cases, &clean());
    assert_all_refused(&[("0,10,20\n1,20,30\n2,30,10\n", "--source 2 --target 3")]);
    assert_noted("4 5\n1 2\n2 3\n3 4\n4 1\n1 3\n", "may count the nodes and edges");
}

#[test]
fn shapes_that_would_give_a_wrong_graph_are_refused() {
    assert_all_refused(&[
        ("Ann Lee Bob Ray\nBob Ray Cy Young\n", "column 3 holds node names too"),
        ("a;b;1.200\nb;c;30\n", "the point in \"1.200\" may mark"),
        ("from to\n7 2 5\n2 3 6\n", "line 2"),
    ]);
}
