//! Finds the roles in a file of edges, and prints some of what a result holds.
//!
//! cargo run --release --example roles -- examples/office.csv

use ttsr::io::{ReadOptions, read_path};
use ttsr::{Detection, MissingOptions, Options, Side, Silent};

const SHOWN: usize = 3;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("give the path of a file of edges")?;
    let (network, reading) = read_path(path, &ReadOptions::default())?;
    let detection = Detection::new(network, Some(reading), &Options::default(), &Silent)?;

    let roles = detection.fit().roles();
    let [senders, receivers] = roles.counts();
    println!("{senders} sender roles and {receivers} receiver roles");
    for node in 0..SHOWN.min(detection.summary().nodes) {
        // The library counts roles from 0, and the files from 1.
        let [sender, receiver] = Side::BOTH.map(|side| roles.labels(side)[node] + 1);
        let name = detection.network().name(node);
        println!("{name} sends as S{sender} and receives as R{receiver}");
    }

    let missing =
        detection.predictor(&Silent)?.missing(SHOWN, &MissingOptions::default(), &Silent)?;
    for pair in missing.pairs() {
        println!("likely but absent: {} -> {}", pair.source, pair.target);
    }
    Ok(())
}
