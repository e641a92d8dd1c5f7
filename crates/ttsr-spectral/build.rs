//! With the `openblas` feature, links the system's OpenBLAS statically.
//!
//! `openblas-src` would download and compile its own copy, or link the system's dynamically.

use std::env;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

fn main() {
    println!("cargo::rustc-check-cfg=cfg(lapack)");
    println!("cargo::rerun-if-env-changed=OPENBLAS_LIB_DIR");
    if env::var_os("CARGO_FEATURE_OPENBLAS").is_none() {
        return;
    }
    let (Some(openblas), Some(_)) = (find_openblas(), find_archive("libgfortran.a")) else {
        println!(
            "cargo::warning=no static single-threaded OpenBLAS and gfortran found, so the pure-Rust solver is used. \
             Install libopenblas-serial-dev and gfortran, or set OPENBLAS_LIB_DIR"
        );
        // A missing file counts as changed, so the next build looks again.
        println!("cargo::rerun-if-changed=libopenblas.a");
        return;
    };
    println!("cargo::rustc-cfg=lapack");
    println!("cargo::rerun-if-changed={}", openblas.display());
    println!("cargo::rustc-link-search=native={}", openblas.with_file_name("").display());
    // Naming the archives as `dylib` puts them after every crate on the linker's command line.
    for archive in ["libopenblas.a", "libgfortran.a", "libquadmath.a", "libgcc.a"] {
        if archive == "libopenblas.a" || find_archive(archive).is_some() {
            println!("cargo::rustc-link-lib=dylib:+verbatim={archive}");
        }
    }
}

fn find_openblas() -> Option<PathBuf> {
    let archive = match env::var_os("OPENBLAS_LIB_DIR") {
        Some(folder) => {
            Some(PathBuf::from(folder).join("libopenblas.a")).filter(|path| path.is_file())
        }
        None => {
            find_archive("openblas-serial/libopenblas.a").or_else(|| find_archive("libopenblas.a"))
        }
    };
    archive.filter(|archive| !is_threaded(archive))
}

/// The threaded build starts its pool before `main`, where nothing can stop it. With little
/// memory, its threads then never end.
fn is_threaded(archive: &Path) -> bool {
    const SYMBOL: &[u8] = b"blas_thread_init";
    /// The index of symbols stands at the start of an archive.
    const INDEX_BYTES: u64 = 4 << 20;
    let mut index = Vec::new();
    _ = File::open(archive).and_then(|file| file.take(INDEX_BYTES).read_to_end(&mut index));
    index.windows(SYMBOL.len()).any(|name| name == SYMBOL)
}

fn find_archive(name: &str) -> Option<PathBuf> {
    let target = env::var("TARGET").ok()?;
    if target != env::var("HOST").ok()? || !target.contains("linux") {
        return None;
    }
    let output = Command::new("cc").arg(format!("-print-file-name={name}")).output().ok()?;
    let path = PathBuf::from(String::from_utf8(output.stdout).ok()?.trim());
    (path.is_absolute() && path.is_file()).then_some(path)
}
