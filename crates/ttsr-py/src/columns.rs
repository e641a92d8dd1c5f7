//! A table as NumPy will take it.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use ttsr::io::{Cell, Kind, Table};

/// Each column's name, its NumPy type, and its values: a list of names, or an array's bytes.
pub type Columns = Vec<(&'static str, &'static str, Py<PyAny>)>;

/// An empty cell becomes 0 among whole numbers and NaN among the others.
pub fn columns(py: Python<'_>, table: &dyn Table) -> PyResult<Columns> {
    let kinds = table.columns();
    let (mut names, mut bytes) = (vec![Vec::new(); kinds.len()], vec![Vec::new(); kinds.len()]);
    py.detach(|| {
        table.rows(0..table.row_count(), &mut |cells| {
            for (column, &cell) in cells.iter().enumerate() {
                match (cell, kinds[column].1) {
                    (Cell::Text(name), _) => names[column].push(name.to_owned()),
                    (Cell::Integer(number), _) => {
                        bytes[column].extend((number as i64).to_ne_bytes())
                    }
                    (Cell::Real(number), _) => bytes[column].extend(number.to_ne_bytes()),
                    (Cell::Empty, Kind::Real) => bytes[column].extend(f64::NAN.to_ne_bytes()),
                    (Cell::Empty, _) => bytes[column].extend(0i64.to_ne_bytes()),
                }
            }
        });
    });
    let convert = |(column, (name, kind)): (usize, (&'static str, Kind))| {
        Ok(match kind {
            Kind::Text => {
                (name, "O", std::mem::take(&mut names[column]).into_pyobject(py)?.unbind())
            }
            Kind::Integer => (name, "i8", PyBytes::new(py, &bytes[column]).into_any().unbind()),
            Kind::Real => (name, "f8", PyBytes::new(py, &bytes[column]).into_any().unbind()),
        })
    };
    kinds.into_iter().enumerate().map(convert).collect()
}
