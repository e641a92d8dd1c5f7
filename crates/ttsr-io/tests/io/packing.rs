//! Archives, and files that unpack to many times their size.

use std::io::Write;

use super::*;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_sorted_log_is_streamed_and_a_fault_keeps_its_line() {
    const ROWS: usize = 10_000;
    const COPIES: usize = 30;
    let block = gzip(format!("a,b,{}\n", "x".repeat(1000)).repeat(ROWS).as_bytes());
    let log = [gzip(b"from,to,note\n"), block.repeat(COPIES)].concat();
    assert_all_read(&[&log], &edges(&[("a", "b", (ROWS * COPIES) as f64)]));
    let line = format!("line {}", ROWS * COPIES + 2);
    assert_all_refused(&[([log, gzip(b"c\n")].concat(), line.as_str())]);
}

#[cfg(feature = "archives")]
#[test]
fn the_file_of_an_archive_is_chosen_or_asked_for() {
    let tar = |files: &[(&str, &str)]| {
        let mut builder = tar::Builder::new(Vec::new());
        for (name, text) in files {
            let mut header = tar::Header::new_gnu();
            header.set_size(text.len() as u64);
            builder.append_data(&mut header, name, text.as_bytes()).unwrap();
        }
        gzip(&builder.into_inner().unwrap())
    };
    let one = edges(&[("a", "b", 1.0)]);
    let konect = tar(&[("x/README.x", "About it"), ("x/meta.x", "name: x"), ("x/out.x", "a b\n")]);
    assert_all_read(&[&konect], &one);
    let years = tar(&[("2020.csv", "c,d\n"), ("2021.csv", "a,b\n")]);
    let chosen = read_with(&years, |options| options.sheet = Some("2021.csv".into()));
    assert_eq!(chosen.unwrap().0, one);
    assert_all_refused(&[(&years[..], "--sheet"), (&konect[..60], "cut short")]);
}
