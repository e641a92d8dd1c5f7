//! Replaces a set of files in a folder whole, or not at all.
//!
//! Files are written and synced under `.ttsr-staging/new`. Renaming `.ttsr-staging` to
//! `.ttsr-commit` is the point of no return. Then the old files move out and the new ones in, the
//! manifest first out and last in, so a mixed folder never has one. Every step can be repeated,
//! and whoever opens the folder next finishes a commit that a kill cut short.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use ttsr_graph::Observer;

const STAGING: &str = ".ttsr-staging";
const COMMIT: &str = ".ttsr-commit";

/// Why a folder could not be written. What it held before is still there.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// A file is in the way that no earlier manifest lists.
    #[error(
        "{0} is not part of a ttsr result and would be overwritten; move it, or choose another folder"
    )]
    Foreign(PathBuf),
    /// The system refused, or a writer did.
    #[error("cannot write {0}: {1}")]
    Io(PathBuf, io::Error),
}

/// A folder that is being given a new set of files. Dropping it uncommitted changes nothing.
///
/// The manifest is a JSON file with a `format_version` and the list `files`. It says which files
/// the next set may replace or remove; all others are never touched.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    manifest: String,
    created: bool,
    _lock: Option<File>,
}

impl Folder {
    /// Checks, without changing anything, that these files could be written.
    pub fn check(path: &Path, manifest: &str, files: &[&str]) -> Result<(), WriteError> {
        if path.exists() && !path.is_dir() {
            return Err(WriteError::Io(
                path.to_owned(),
                io::Error::other("it is a file, and a folder is needed"),
            ));
        }
        let _lock =
            Self::lock(path, manifest).map_err(|error| WriteError::Io(path.to_owned(), error))?;
        check_owned(path, manifest, files)?;
        try_writing(path).map_err(|error| WriteError::Io(path.to_owned(), error))
    }

    /// Whether a new set of files in this folder would replace or remove `file`.
    pub fn would_replace(path: &Path, manifest: &str, file: &Path) -> bool {
        let (Ok(folder), Ok(file)) = (path.canonicalize(), file.canonicalize()) else {
            return false;
        };
        listed_files(path, manifest).iter().any(|name| folder.join(name) == file)
    }

    /// Waits for any writer, and finishes a commit that was cut short. Hold the result while reading.
    pub fn lock(path: &Path, manifest: &str) -> io::Result<Option<File>> {
        // Not every system or file system can lock a folder.
        let lock = File::open(path).ok().filter(|folder| folder.lock().is_ok());
        finish_commit(path, manifest)?;
        Ok(lock)
    }

    /// Opens the folder, creating it if need be, to write these files and the manifest.
    pub fn open(path: &Path, manifest: &str, files: &[&str]) -> Result<Self, WriteError> {
        let failed = |error| WriteError::Io(path.to_owned(), error);
        let created = !path.exists();
        fs::create_dir_all(path).map_err(failed)?;
        let folder = Self {
            path: path.to_owned(),
            manifest: manifest.to_owned(),
            created,
            _lock: Self::lock(path, manifest).map_err(failed)?,
        };
        check_owned(path, manifest, files)?;
        _ = fs::remove_dir_all(path.join(STAGING));
        ["new", "old"]
            .iter()
            .try_for_each(|part| fs::create_dir_all(path.join(STAGING).join(part)))
            .map_err(failed)?;
        Ok(folder)
    }

    /// Stages one file. Writing stops with an error as soon as the observer cancels.
    pub fn write(
        &self,
        name: &str,
        observer: &dyn Observer,
        content: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
    ) -> Result<(), WriteError> {
        let write = || {
            let file = File::create(self.path.join(STAGING).join("new").join(name))?;
            let mut out = BufWriter::new(Watched { file: &file, observer });
            content(&mut out)?;
            out.flush()?;
            file.sync_data()
        };
        write().map_err(|error| WriteError::Io(self.path.join(name), error))
    }

    /// Puts the staged files, which must include the manifest, in place of the earlier set.
    pub fn commit(self) -> Result<(), WriteError> {
        let commit = || {
            fs::rename(self.path.join(STAGING), self.path.join(COMMIT))?;
            finish_commit(&self.path, &self.manifest)
        };
        commit().map_err(|error| WriteError::Io(self.path.clone(), error))
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(self.path.join(STAGING));
        if self.created {
            // Succeeds only if it is still empty.
            _ = fs::remove_dir(&self.path);
        }
    }
}

/// Replaces one file whole or leaves it intact, by way of a temporary file beside it.
///
/// # Errors
/// If writing fails.
pub fn replace_file(path: &Path, content: &[u8]) -> io::Result<()> {
    // A device or a pipe must be written to, not replaced.
    if path.metadata().is_ok_and(|target| !target.is_file()) {
        return fs::write(path, content);
    }
    let temporary = path.with_file_name(format!(".ttsr-{}.tmp", std::process::id()));
    let write = |mut file: File| file.write_all(content).and_then(|()| file.sync_data());
    File::create(&temporary)
        .and_then(write)
        .and_then(|()| fs::rename(&temporary, path))
        .inspect_err(|_| _ = fs::remove_file(&temporary))
}

struct Watched<'a> {
    file: &'a File,
    observer: &'a dyn Observer,
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.observer.proceed().map_err(io::Error::other)?;
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// Only writing shows whether it can be done: permissions say nothing of a read-only disk.
fn try_writing(path: &Path) -> io::Result<()> {
    let existing =
        path.ancestors().find(|folder| folder.symlink_metadata().is_ok()).unwrap_or(Path::new("."));
    let probe = existing.join(format!(".ttsr-{}.probe", std::process::id()));
    fs::create_dir(&probe).and_then(|()| fs::remove_dir(&probe))
}

/// The plain file names that a manifest lists, its own included; none if it is not a manifest.
fn listed_files(folder: &Path, manifest: &str) -> Vec<String> {
    #[derive(serde::Deserialize)]
    struct Manifest {
        #[serde(rename = "format_version")]
        _version: u64,
        files: Vec<String>,
    }
    let content = fs::read(folder.join(manifest))
        .ok()
        .and_then(|bytes| serde_json::from_slice::<Manifest>(&bytes).ok());
    let files = content
        .into_iter()
        .flat_map(|content| content.files.into_iter().chain([manifest.to_owned()]));
    files
        .filter(|name| Path::new(name).file_name().is_some_and(|plain| plain == name.as_str()))
        .collect()
}

fn check_owned(path: &Path, manifest: &str, files: &[&str]) -> Result<(), WriteError> {
    let owned = listed_files(path, manifest);
    let in_the_way = |name: &&&str| {
        path.join(name)
            .symlink_metadata()
            .is_ok_and(|file| file.is_dir() || !owned.iter().any(|own| own == **name))
    };
    files
        .iter()
        .chain([&manifest])
        .find(in_the_way)
        .map_or(Ok(()), |name| Err(WriteError::Foreign(path.join(name))))
}

fn finish_commit(path: &Path, manifest: &str) -> io::Result<()> {
    let commit = path.join(COMMIT);
    let [new, incoming, old] = ["new", "incoming", "old"].map(|part| commit.join(part));
    if new.exists() {
        let retire = |name: &str| {
            if path.join(name).is_file() {
                fs::rename(path.join(name), old.join(name))
            } else {
                Ok(())
            }
        };
        retire(manifest)?;
        listed_files(&old, manifest).iter().try_for_each(|name| retire(name))?;
        fs::rename(&new, &incoming)?;
    }
    if incoming.exists() {
        let mut names = fs::read_dir(&incoming)?
            .map(|entry| Ok(entry?.file_name()))
            .collect::<io::Result<Vec<_>>>()?;
        names.sort_by_key(|name| name == manifest);
        names.iter().try_for_each(|name| fs::rename(incoming.join(name), path.join(name)))?;
        _ = File::open(path).and_then(|folder| folder.sync_all());
    }
    if commit.exists() { fs::remove_dir_all(commit) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_commit_cut_short_at_any_step_is_finished_by_the_next_reader() {
        let steps = [
            ("m.json", ".ttsr-commit/old/m.json"),
            ("a", ".ttsr-commit/old/a"),
            ("stale", ".ttsr-commit/old/stale"),
            (".ttsr-commit/new", ".ttsr-commit/incoming"),
            (".ttsr-commit/incoming/a", "a"),
            (".ttsr-commit/incoming/m.json", "m.json"),
        ];
        let new_manifest = r#"{"format_version": 1, "files": ["a"]}"#;
        for done in 0..=steps.len() {
            let folder = tempfile::tempdir().unwrap();
            let at = |name: &str| folder.path().join(name);
            ["new", "old"]
                .iter()
                .for_each(|part| fs::create_dir_all(at(COMMIT).join(part)).unwrap());
            let old = [
                ("m.json", r#"{"format_version": 1, "files": ["a", "stale"]}"#),
                ("a", "old"),
                ("stale", ""),
                ("mine", "mine"),
            ];
            let new = [(".ttsr-commit/new/m.json", new_manifest), (".ttsr-commit/new/a", "new")];
            old.iter()
                .chain(&new)
                .for_each(|(name, content)| fs::write(at(name), content).unwrap());
            steps[..done].iter().for_each(|(from, to)| fs::rename(at(from), at(to)).unwrap());
            Folder::lock(folder.path(), "m.json").unwrap();
            assert_eq!(
                ["m.json", "a", "mine"].map(|name| fs::read_to_string(at(name)).unwrap()),
                [new_manifest, "new", "mine"]
            );
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
        }
    }
}
