use std::io;
use std::ops::Range;

use ttsr_graph::parallel::{InParallel, join};

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Names.
    Text,
    /// Whole numbers.
    Integer,
    /// Other numbers.
    Real,
}

/// One value of a [`Table`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell<'a> {
    /// A name.
    Text(&'a str),
    /// A whole number.
    Integer(usize),
    /// Any other number.
    Real(f64),
    /// No value.
    Empty,
}

/// Rows made on demand, so that one description serves every output format.
pub trait Table: Sync {
    /// Each column's name and kind.
    fn columns(&self) -> Vec<(&'static str, Kind)>;

    /// The number of rows.
    fn row_count(&self) -> usize;

    /// Calls `visit` with each row of the range, in order.
    fn rows(&self, range: Range<usize>, visit: &mut dyn FnMut(&[Cell<'_>]));
}

impl Cell<'_> {
    /// Appends a number in the shortest form that reads back the same; text is left to the format.
    #[inline]
    pub(crate) fn push_number(self, out: &mut String) {
        match self {
            Cell::Integer(number @ 0..=9) => out.push(char::from(b'0' + number as u8)),
            Cell::Integer(number) => out.push_str(itoa::Buffer::new().format(number)),
            Cell::Real(number) if (number as u32) as f64 == number => {
                Cell::Integer(number as usize).push_number(out)
            }
            Cell::Real(number) => out.push_str(zmij::Buffer::new().format(number)),
            Cell::Text(_) | Cell::Empty => {}
        }
    }
}

/// Formats rows on all threads, and writes each batch while the next is being formatted.
pub(crate) fn write_rows(
    table: &dyn Table,
    out: &mut (dyn io::Write + Send),
    format: impl Fn(&mut String, usize, &[Cell<'_>]) + Sync,
) -> io::Result<()> {
    const CHUNK_ROWS: usize = 4096;
    let (rows, chunks) = (table.row_count(), 8 * rayon::current_num_threads());
    let (mut ready, mut next) = (vec![String::new(); chunks], vec![String::new(); chunks]);
    // One round more than the rows need writes the last batch.
    for batch in 0..=rows.div_ceil(chunks * CHUNK_ROWS) {
        let fill = |(chunk, text): (usize, &mut String)| {
            let mut row = ((batch * chunks + chunk) * CHUNK_ROWS).min(rows);
            // Moved out, since neighbours in the batch share a cache line.
            let mut buffer = std::mem::take(text);
            buffer.clear();
            table.rows(row..(row + CHUNK_ROWS).min(rows), &mut |cells| {
                format(&mut buffer, row, cells);
                row += 1;
            });
            *text = buffer;
        };
        let write = || ready.iter().try_for_each(|text| out.write_all(text.as_bytes()));
        join(write, || next.iter_mut().enumerate().map_in_parallel(fill)).0?;
        std::mem::swap(&mut ready, &mut next);
    }
    Ok(())
}
