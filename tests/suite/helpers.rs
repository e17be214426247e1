//! Runs the command in a folder of its own, and the readers in memory.

use crate::graphs::Graph;
use bwreorder::io::{Matrix, ReadOptions};
use bwreorder::{Options, Permutation, Reordering};
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;
use std::path::PathBuf;
use std::process::Command;

pub const REAL: &str = "%%MatrixMarket matrix coordinate real general\n";

/// The built command. Under an emulator, $BWREORDER_TESTED is a script that starts it.
pub fn binary() -> String {
    std::env::var("BWREORDER_TESTED").unwrap_or_else(|_| env!("CARGO_BIN_EXE_bwreorder").into())
}

pub fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/matrices/{name}.mtx", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub fn seeded(cases: u32) -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(cases) }
}

pub struct Folder(tempfile::TempDir);

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    /// A folder whose `in.mtx` has this content.
    pub fn with(input: impl AsRef<[u8]>) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("in.mtx", input);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn numbers(&self, name: &str) -> Vec<usize> {
        self.text(name).lines().map(|line| line.parse().unwrap()).collect()
    }

    /// The colour at a place in a PNG file.
    pub fn pixel(&self, name: &str, x: usize, y: usize) -> [u8; 3] {
        let mut reader = png::Decoder::new(std::io::Cursor::new(self.bytes(name))).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        let line = reader.next_frame(&mut pixels).unwrap().line_size;
        pixels[y * line + 3 * x..][..3].try_into().unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<String> =
            self.0.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("BW", binary());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.run_with(&arguments.split_whitespace().collect::<Vec<_>>())
    }

    pub fn run_with(&self, arguments: &[&str]) -> Run {
        finish(self.command(&binary()).args(arguments))
    }

    /// Runs a shell script, in which `$BW` is the command.
    pub fn shell(&self, script: &str) -> Run {
        finish(self.command("bash").args(["-c", script]))
    }

    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json")).succeeded().stdout).unwrap()
    }
}

fn finish(command: &mut Command) -> Run {
    let output = command.output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap_or(-1), stdout: text(output.stdout), stderr: text(output.stderr) }
}

impl Run {
    #[track_caller]
    pub fn succeeded(self) -> Self {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn failed(self, status: i32, message: &str) {
        assert!(self.status == status && self.stderr.contains(message), "status {}: {}", self.status, self.stderr);
    }
}

pub fn read_named(name: &str, content: impl AsRef<[u8]>) -> bwreorder::Result<Matrix> {
    Matrix::read(content.as_ref(), name, &ReadOptions::default())
}

pub fn written(matrix: &Matrix, permutation: &Permutation) -> String {
    let mut text = Vec::new();
    matrix.write(permutation, permutation, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// The file as it is written back in its own order, and the warnings.
#[track_caller]
pub fn canonical(content: impl AsRef<[u8]>) -> (String, String) {
    let matrix = read_named("input", content).unwrap();
    (written(&matrix, &Permutation::identity(matrix.rows())), matrix.warnings().join("\n"))
}

#[track_caller]
pub fn assert_refused(content: impl AsRef<[u8]>, line: Option<u64>, cause: &str) {
    let message = read_named("input", content).unwrap_err().to_string();
    let place = line.map_or("input: ".into(), |line| format!("input, line {line}: "));
    assert!(message.starts_with(&place) && message.contains(cause), "{message}");
}

/// Reorders under the default options as `change` leaves them, and recomputes the bandwidth.
pub fn reorder(graph: &Graph, change: impl FnOnce(&mut Options)) -> Reordering {
    let mut options = Options::default();
    change(&mut options);
    let result = bwreorder::reorder(&graph.pattern(), &options).unwrap();
    Permutation::from_old_of_new(result.permutation.old_of_new().to_vec()).unwrap();
    assert_eq!(graph.bandwidth(result.permutation.new_of_old()), result.report.after.bandwidth);
    result
}
