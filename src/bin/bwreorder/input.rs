//! Opens what the user names as input.

use crate::args::ReadArgs;
use crate::failure::Failure;
use bwreorder::Survey;
use bwreorder::io::{Format, Matrix, ReadOptions};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn require_one_standard_input<'a>(inputs: impl Iterator<Item = &'a PathBuf>) -> Result<(), Failure> {
    match inputs.filter(|path| is_standard_stream(path)).count() {
        ..=1 => Ok(()),
        _ => Err(Failure::Usage("only one input can be standard input".into())),
    }
}

/// What messages and reports call an input.
pub fn name_of(path: &Path) -> String {
    if is_standard_stream(path) { "standard input".into() } else { path.display().to_string() }
}

pub fn open(path: &Path) -> Result<Box<dyn Read + Send>, Failure> {
    if is_standard_stream(path) {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|error| Failure::cannot("read", path, error))?))
}

impl ReadArgs {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        let is_table = self.format == Format::Auto && self.node_columns.is_some();
        options.format = if is_table { Format::Elements } else { self.format };
        options.node_columns = self.node_columns;
        options.lines_per_element = self.lines_per_element;
        options.header_lines = self.header_lines;
        options.zero_based = self.zero_based;
        options.symmetry = self.symmetry;
        options
    }

    pub fn matrix(&self, path: &Path) -> Result<Matrix, Failure> {
        self.matrix_with(path, &self.options())
    }

    pub fn matrix_with(&self, path: &Path, options: &ReadOptions) -> Result<Matrix, Failure> {
        if options.node_columns.is_some() && options.format != Format::Elements {
            return Err(Failure::Usage("--node-columns is for --format elements".into()));
        }
        Ok(self.cleaned(Matrix::read(open(path)?, &name_of(path), options)?))
    }

    /// Another matrix with the rows of `first`, which was read from `first_path`.
    pub fn companion(&self, first: &Matrix, first_path: &Path, path: &Path) -> Result<Matrix, Failure> {
        Ok(self.cleaned(first.read_companion(&name_of(first_path), open(path)?, &name_of(path), &self.options())?))
    }

    fn cleaned(&self, mut matrix: Matrix) -> Matrix {
        if self.drop_zeros {
            matrix.drop_zeros();
        }
        matrix
    }
}

/// The reader's warnings, and one for duplicates, each with the file's name.
pub fn warnings(path: &Path, of_reader: &[String], survey: Option<&Survey>) -> Vec<String> {
    let duplicates = survey.and_then(|survey| {
        let (row, column) = survey.first_duplicate?;
        let count = survey.duplicates;
        Some(format!(
            "duplicate entries were kept, and most readers sum them: {count} in all, the first at ({}, {})",
            row + 1,
            column + 1
        ))
    });
    of_reader.iter().chain(&duplicates).map(|warning| format!("{}: {warning}", name_of(path))).collect()
}
