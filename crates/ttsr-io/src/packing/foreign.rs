//! Formats that are not read, each with the way in.

use crate::error::{Parsed, Problem};

const FROM_NUMPY: &str = "in Python, pass numpy.load(FILE) or scipy.sparse.load_npz(FILE) to ttsr.detect, or save it with scipy.io.mmwrite";
const FROM_MATLAB: &str = "save the matrix with writematrix, or in Python pass scipy.io.loadmat(FILE)[NAME] to ttsr.detect";
const AS_TABLE: &str = "save the edges as CSV or Parquet";
const FROM_ARROW: &str = "save it as Parquet, or in Python pass the table to ttsr.detect";
const FROM_R: &str = "load it in R, and save the edges with write.csv";
const FROM_STATA: &str = "save the edges with export delimited";
const UNPACK: &str = "unpack it first";

/// How a file starts, what it is, and the way in.
const FORMATS: [(&[u8], &str, &str); 24] = [
    (b"\x93NUMPY", "NumPy's npy files", FROM_NUMPY),
    (b"MATLAB 5.0", "MATLAB's mat files", FROM_MATLAB),
    (b"MATLAB 7.3", "MATLAB's mat files", FROM_MATLAB),
    (b"\x89HDF", "HDF5 files", AS_TABLE),
    (b"ARROW1\0", "Arrow and Feather files", FROM_ARROW),
    (b"FEA1\0", "Arrow and Feather files", FROM_ARROW),
    (b"\xff\xff\xff\xff", "Arrow streams", FROM_ARROW),
    (b"SQLite format 3\0", "SQLite databases", AS_TABLE),
    (b"RDX2\nX\n", "R's data files", FROM_R),
    (b"RDX3\nX\n", "R's data files", FROM_R),
    (b"RDA2\nA\n", "R's data files", FROM_R),
    (b"RDA3\nA\n", "R's data files", FROM_R),
    (b"X\n\0\0\0", "R's rds files", FROM_R),
    (b"A\n2\n", "R's rds files", FROM_R),
    (b"A\n3\n", "R's rds files", FROM_R),
    (b"<stata_dta>", "Stata's dta files", FROM_STATA),
    (b"$FL2@", "SPSS's sav files", AS_TABLE),
    (b"$FL3@", "SPSS's sav files", AS_TABLE),
    (b"\x80\x04\x95", "Python's pickles", "load it in Python and pass the graph to ttsr.detect"),
    (b"\x80\x05\x95", "Python's pickles", "load it in Python and pass the graph to ttsr.detect"),
    (b"\xe2\x9b\xbe gt", "graph-tool's gt files", "save it as GraphML"),
    (b"7z\xbc\xaf\x27\x1c", "7z archives", UNPACK),
    (b"Rar!\x1a\x07", "RAR archives", UNPACK),
    (b"%PDF-", "PDF files", AS_TABLE),
];

pub(super) fn check(bytes: &[u8]) -> Parsed<()> {
    // Before its version 13, Stata began with the format's number and the byte order.
    if matches!(bytes, [102..=115, 1 | 2, 1, 0, ..]) {
        return refuse("Stata's dta files", FROM_STATA);
    }
    FORMATS
        .iter()
        .find(|format| bytes.starts_with(format.0))
        .map_or(Ok(()), |format| refuse(format.1, format.2))
}

/// Some formats are zip files with certain members.
#[cfg(feature = "archives")]
pub(super) fn check_members(names: &[String]) -> Parsed<()> {
    if !names.is_empty() && names.iter().all(|name| name.ends_with(".npy")) {
        refuse("NumPy's and SciPy's npz files", FROM_NUMPY)
    } else {
        Ok(())
    }
}

fn refuse(kind: &str, way_in: &str) -> Parsed<()> {
    Err(Problem::new(format!("{kind} are not read; {way_in}")))
}
