//! What the cells of a table mean: missing ends, lists, totals and conditions.

use ttsr_io::Split;

use super::*;

fn ring() -> Edges {
    edges(&[("a", "b", 1.0), ("b", "c", 1.0), ("c", "a", 1.0)])
}

#[test]
fn an_empty_end_drops_the_row_and_is_counted() {
    let (found, reading) = read_with("from,to\na,b\n,c\nb,c\nb,\nc,a\n", |_| {}).unwrap();
    assert_eq!((found, reading.missing_ends, reading.rows), (ring(), 2, 5));
    assert_eq!(reading.first_edges[0], ("a".to_owned(), "b".to_owned(), 1.0));
}

#[test]
fn the_file_decides_whether_na_is_namibia() {
    let countries = edges(&[("ZA", "NA", 1.0), ("NA", "AO", 1.0), ("AO", "ZA", 1.0)]);
    let in_r = "\"from\",\"to\"\n\"ZA\",\"NA\"\n\"NA\",\"AO\"\n\"AO\",\"ZA\"\n\"AO\",NA\n";
    assert_all_read(&["from,to\nZA,NA\nNA,AO\nAO,ZA\n", in_r], &countries);
    let ids = edges(&[("1", "2", 1.0), ("2", "3", 1.0)]);
    assert_all_read(&["from,to\n1,2\n2,3\n3,NA\n", "from,to\n1,2.0\n2,3.0\n3,\n"], &ids);

    let unclear = "from,to\na,b\nb,c\nc,a\nc,NA\n";
    assert_all_refused(&[(unclear, "--missing NA")]);
    let with = |word: &str| read_with(unclear, |options| options.missing = Some(vec![word.into()]));
    assert_eq!(with("NA").unwrap().0, ring());
    assert_eq!(with("").unwrap().0.len(), 4);
}

#[test]
fn a_list_gives_an_edge_to_each_name_and_a_name_stays_whole() {
    let fan = edges(&[("a", "b", 1.0), ("a", "c", 1.0), ("b", "c", 1.0), ("c", "a", 1.0)]);
    let lists = ["b;c", "b|c", "b; c"].map(|cell| format!("from,to\na,{cell}\nb,c\nc,a\n"));
    assert_all_read(&lists, &fan);
    assert_all_read(&["from,to\na,\"['b', 'c']\"\nb,['c']\nc,['a']\nc,[]\n"], &fan);
    let whole = read_with(&lists[0], |options| options.split = Some(Split::Never));
    assert_eq!(whole.unwrap().0[0].1, "b;c");
    let towns = "from,to\nx,\"Austin, Texas\"\ny,\"Dallas, Texas\"\n";
    assert_all_read(&[towns], &edges(&[("x", "Austin, Texas", 1.0), ("y", "Dallas, Texas", 1.0)]));
}

#[test]
fn a_partner_that_adds_up_the_others_is_no_node() {
    let rows = "exporter,importer,value\na,b,2\nb,c,3\na,World,2\n";
    assert_all_read(&[format!("{rows}b,World,3\n")], &edges(&[("a", "b", 2.0), ("b", "c", 3.0)]));
    assert_all_refused(&[(format!("{rows}b,World,9\n"), "may be a total")]);
}

#[test]
fn conditions_choose_rows_and_transpose_turns_them() {
    let text = "from,to,year,kind\nb,a,2020,x\nc,b,2020.0,x\na,c,2021,x\nd,a,2020,y\ne,a,2022,x\n";
    let with = |conditions: &[&str]| {
        read_with(text, |options| {
            options.conditions = conditions.iter().map(|text| text.parse().unwrap()).collect();
            options.transpose = true;
        })
    };
    let (found, reading) = with(&["year=2020", "year=2021", "kind!=y"]).unwrap();
    assert_eq!((found, reading.filtered), (ring(), 2));
    assert!(with(&["kind=z"]).unwrap_err().contains("has \"x\", \"y\""));
    assert!(with(&["sort=x"]).unwrap_err().contains("is not a column"));
}

#[test]
fn a_weight_that_cannot_be_read_is_never_dropped_in_silence() {
    assert_all_refused(&[
        ("from,to,amount\na,b,$5\nb,c,$7\n", "\"$5\", not a number"),
        ("a b <5\nb c 7\n", "\"<5\", not a number"),
        ("from,to,weight\na,b,high\nb,c,low\n", "\"high\", not a number"),
        ("digraph { a -> b [weight=heavy]; b -> c [weight=2] }", "heavy"),
        (
            "graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight \"x\" ] ]",
            "\"x\"",
        ),
    ]);
}
