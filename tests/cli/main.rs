//! The real binary, end to end.

mod classify;
mod compare;
mod data;
mod detect;
mod direction;
mod experiments;
mod explain;
mod folders;
mod hard_cases;
mod inputs;
mod kinds;
mod large;
mod levels;
mod library;
mod options;
mod overview;
mod predict;
mod search;
mod shapes;
mod time;
mod trust;
mod weights;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

const TTSR: &str = env!("CARGO_BIN_EXE_ttsr");

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A scratch folder with a copy of the sample, in which commands run.
struct Sandbox(tempfile::TempDir);

impl Sandbox {
    fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        for file in ["office.csv", "office-teams.csv", "newcomers.csv"] {
            std::fs::copy(repository().join("examples").join(file), sandbox.path(file)).unwrap();
        }
        sandbox
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// One column of a CSV file.
    fn column(&self, file: &str, name: &str) -> Vec<String> {
        let mut reader = csv::Reader::from_path(self.path(file)).unwrap();
        let at = reader.headers().unwrap().iter().position(|header| header == name).unwrap();
        reader.records().map(|record| record.unwrap()[at].to_owned()).collect()
    }

    fn numbers(&self, file: &str, name: &str) -> Vec<f64> {
        self.column(file, name).iter().map(|field| field.parse().unwrap_or(f64::NAN)).collect()
    }

    fn roles(&self, folder: &str) -> [Vec<String>; 2] {
        ["sender_role", "receiver_role"]
            .map(|name| self.column(&format!("{folder}/nodes.csv"), name))
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(TTSR);
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command
    }

    fn output(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    #[track_caller]
    fn run(&self, line: &str) -> String {
        let output = self.output(line);
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json"))).unwrap()
    }

    #[track_caller]
    fn fails(&self, line: &str, code: i32, words: &str) {
        let output = self.output(line);
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(code), "{line}: {message}");
        assert!(message.contains(words) && output.stdout.is_empty(), "{line}: {message}");
    }
}

#[track_caller]
fn at(value: &Value, pointer: &str) -> f64 {
    value
        .pointer(pointer)
        .and_then(Value::as_f64)
        .unwrap_or_else(|| panic!("no number at {pointer}"))
}

fn counts(summary: &Value) -> [usize; 2] {
    ["/k_out", "/k_in"].map(|pointer| at(summary, pointer) as usize)
}
