//! Formats that are not read, each with the way in.

use crate::error::{Parsed, Problem};

const FROM_NUMPY: &str = "in Python, pass numpy.load(FILE) or scipy.sparse.load_npz(FILE) to ttsr.detect, or save it with scipy.io.mmwrite";
const FROM_MATLAB: &str = "save the matrix with writematrix, or in Python pass scipy.io.loadmat(FILE)[NAME] to ttsr.detect";
const AS_TABLE: &str = "save the edges as CSV or Parquet";
const UNPACK: &str = "unpack it first";

/// How a file starts, what it is, and the way in.
const FORMATS: [(&[u8], &str, &str); 16] = [
    (b"\x93NUMPY", "NumPy's npy files", FROM_NUMPY),
    (b"MATLAB 5.0", "MATLAB's mat files", FROM_MATLAB),
    (b"MATLAB 7.3", "MATLAB's mat files", FROM_MATLAB),
    (b"\x89HDF", "HDF5 files", AS_TABLE),
    (b"ARROW1\0", "Arrow and Feather files", AS_TABLE),
    (b"SQLite format 3\0", "SQLite databases", AS_TABLE),
    (b"RDX2\nX\n", "R's data files", "save the edges with write.csv"),
    (b"RDX3\nX\n", "R's data files", "save the edges with write.csv"),
    (b"X\n\0\0\0", "R's rds files", "save the edges with write.csv"),
    (b"\x80\x04\x95", "Python's pickles", "load it in Python and pass the graph to ttsr.detect"),
    (b"\x80\x05\x95", "Python's pickles", "load it in Python and pass the graph to ttsr.detect"),
    (b"\xe2\x9b\xbe gt", "graph-tool's gt files", "save it as GraphML"),
    (b"\xd0\xcf\x11\xe0", "old or encrypted Excel files", "save it as .xlsx or CSV"),
    (b"7z\xbc\xaf\x27\x1c", "7z archives", UNPACK),
    (b"Rar!\x1a\x07", "RAR archives", UNPACK),
    (b"%PDF-", "PDF files", AS_TABLE),
];

pub(super) fn check(bytes: &[u8]) -> Parsed<()> {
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
    } else if names.iter().any(|name| name == "content.xml") {
        refuse("OpenDocument files", "save it as .xlsx or CSV")
    } else {
        Ok(())
    }
}

fn refuse(kind: &str, way_in: &str) -> Parsed<()> {
    Err(Problem::new(format!("{kind} are not read; {way_in}")))
}
