use std::ops::Range;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ttsr_io::*;

use super::*;

struct Rows<'a>(Vec<(&'static str, Kind)>, Vec<Vec<Cell<'a>>>);

impl Table for Rows<'_> {
    fn columns(&self) -> Vec<(&'static str, Kind)> {
        self.0.clone()
    }
    fn row_count(&self) -> usize {
        self.1.len()
    }
    fn rows(&self, range: Range<usize>, visit: &mut dyn FnMut(&[Cell<'_>])) {
        self.1[range].iter().for_each(|row| visit(row));
    }
}

const STARTS: [&str; 8] = [
    "",
    "",
    "source,target,weight\n",
    "%%MatrixMarket matrix array real symmetric\n",
    "%%MatrixMarket matrix coordinate real general\n",
    "*Vertices 3\n",
    "graph [",
    "<graphml><graph>",
];
const PIECES: [&str; 36] = [
    " ",
    " ",
    "\n",
    "\n",
    "\r",
    "\t",
    ",",
    ",",
    ";",
    "|",
    "\"",
    "\\",
    "#",
    "%",
    "0",
    "1",
    "2",
    "-1",
    "1,5",
    "é",
    "a",
    "to",
    "from",
    "{'weight': ",
    "}",
    "[",
    "]",
    "edge",
    "node",
    "id",
    "*Arcs",
    "*Matrix",
    "<edge source='1' target='2'/>",
    "<data>",
    "&",
    "sep=",
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 3000, ..Default::default() })]

    #[test]
    fn any_bytes_give_a_graph_or_a_message(
        start in prop::sample::select(&STARTS[..]),
        pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..30),
        noise in prop::option::weighted(0.1, any::<Vec<u8>>()),
        format in prop::option::weighted(0.3, prop::sample::select(Format::WORDS)),
        header in prop::option::weighted(0.2, any::<bool>()),
    ) {
        let bytes = [start.as_bytes(), pieces.concat().as_bytes(), &noise.unwrap_or_default()].concat();
        match read_with(bytes, |options| (options.format, options.header) = (format.map(|word| word.parse().unwrap()), header)) {
            Ok((edges, _)) => prop_assert!(!edges.is_empty() && edges.iter().all(|edge| edge.2 > 0.0 && edge.2.is_finite())),
            Err(message) => prop_assert!(message.starts_with('f') && message.len() > 10),
        }
    }

    #[test]
    fn what_is_written_reads_back_the_same(
        names in prop::collection::btree_set("[ab0-2 ,;|\"'#%=+@<&\\\\{é\t\n.-]{1,5}", 2..6),
        weights in prop::collection::vec(prop_oneof![Just(1.0), 1e-9..1e12], 6),
    ) {
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let ring: Vec<_> = (0..names.len()).map(|at| (names[at], names[(at + 1) % names.len()], weights[at])).collect();
        let nodes = Rows(vec![("node", Kind::Text)], names.iter().map(|name| vec![Cell::Text(name)]).collect());
        let columns = [("source", Kind::Text), ("target", Kind::Text), ("weight", Kind::Real), ("sender_role", Kind::Integer), ("edge_type", Kind::Integer)];
        let rows = ring.iter().map(|edge| vec![Cell::Text(edge.0), Cell::Text(edge.1), Cell::Real(edge.2), Cell::Empty, Cell::Integer(1)]);
        let table = Rows(columns.into(), rows.collect());
        let mut files = [const { Vec::new() }; 3];
        write_csv(&table, true, &mut files[0]).unwrap();
        write_gexf(&nodes, &table, &mut files[1]).unwrap();
        write_graphml(&nodes, &table, &mut files[2]).unwrap();
        assert_all_read(&files, &edges(&ring));
        #[cfg(feature = "parquet")]
        {
            let mut file = Vec::new();
            write_parquet(&table, &mut file).unwrap();
            assert_all_read(&[file], &edges(&ring));
        }
    }

    #[test]
    fn the_order_of_rows_does_not_matter(
        (rows, shuffled) in prop::collection::vec("(a|b|%c|#d|12|7) (a|b|%c|#d|12|7) (1|0\\.1|0\\.7|1999|1082040961)\n", 4..12)
            .prop_flat_map(|rows| (Just(rows.clone()), Just(rows).prop_shuffle())),
    ) {
        let read = |rows: Vec<String>| read_with(rows.concat(), |_| {}).ok().map(|read| read.0);
        prop_assert_eq!(read(rows), read(shuffled));
    }
}

#[test]
fn formulas_are_guarded_and_numbers_are_not() {
    for name in ["=1+1", "+cmd", "-x", "@sum", "\tx", " =x", "'=x", "-inf"] {
        assert!(is_guarded(name) && unguard(&format!("'{name}")) == name, "{name}");
    }
    for name in ["-5", "+1.5e3", "a=b", "'tis", "7"] {
        assert!(!is_guarded(name) && unguard(name) == name, "{name}");
    }
}
