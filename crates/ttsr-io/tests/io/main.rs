//! Every way of saving a network gives the clean file's graph, or an error that names the cause.

mod delimited;
mod formats;
mod meaning;
mod notations;
mod packing;
mod properties;
mod time;

use ttsr_io::{ReadOptions, Reading, read_bytes};

type Edges = Vec<(String, String, f64)>;

fn edges(list: &[(&str, &str, f64)]) -> Edges {
    let mut edges: Edges = list
        .iter()
        .map(|&(source, target, weight)| (source.to_owned(), target.to_owned(), weight))
        .collect();
    edges.sort_by(|a, b| a.partial_cmp(b).unwrap());
    edges
}

/// What most cases spell in their own way.
fn clean() -> Edges {
    edges(&[("Zoé", "Bo", 1.5), ("Bo", "Cy", 1200.0), ("Cy", "Zoé", 3.0), ("Bo", "Zoé", 2.0)])
}

fn read_with(
    bytes: impl AsRef<[u8]>,
    set: impl FnOnce(&mut ReadOptions),
) -> Result<(Edges, Reading), String> {
    let mut options = ReadOptions::default();
    set(&mut options);
    let (network, reading) =
        read_bytes(bytes.as_ref(), "f", &options).map_err(|error| error.to_string())?;
    let list: Vec<_> = network
        .graph()
        .edges()
        .map(|(i, j, weight)| (network.name(i), network.name(j), weight))
        .collect();
    Ok((edges(&list), reading))
}

/// Runs every case before failing, and lists those that were misread.
#[track_caller]
fn assert_all_read(cases: &[impl AsRef<[u8]>], expected: &Edges) {
    let misread = |case: &_| {
        let found = read_with(case, |_| {}).map(|read| read.0);
        (found.as_ref() != Ok(expected)).then(|| {
            format!("{:?} gave {found:?}", String::from_utf8_lossy(AsRef::<[u8]>::as_ref(case)))
        })
    };
    let faults: Vec<_> = cases.iter().filter_map(misread).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[track_caller]
fn assert_all_refused(cases: &[(impl AsRef<[u8]>, &str)]) {
    let accepted = |(case, words): &(_, &str)| {
        let found = read_with(case, |_| {}).map(|read| read.0);
        (!found.as_ref().is_err_and(|message| message.contains(words)))
            .then(|| format!("expected {words:?}, got {found:?}"))
    };
    let faults: Vec<_> = cases.iter().filter_map(accepted).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[track_caller]
fn assert_noted(bytes: impl AsRef<[u8]>, words: &str) {
    let notes = read_with(bytes, |_| {}).unwrap().1.notes;
    assert!(notes.iter().any(|note| note.contains(words)), "{notes:?}");
}
