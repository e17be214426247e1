//! A linear system in files: the matrix and the right-hand sides as numbers, and the solution as text.

use super::fault::{Fault, Parsed};
use super::matrix::{Field, Matrix, Symmetry};
use super::text::number::{parts, to_f64};
use crate::error::{Result, require};
use crate::pattern::require_memory;
use crate::solve::{Complex64, Csr, Scalar, ToCsr};
use std::io::Write;

/// A stored value as a number.
pub(super) fn number(value: &[u8]) -> Complex64 {
    let mut numbers = parts(value).map(to_f64);
    Complex64::new(numbers.next().unwrap_or(0.0), numbers.next().unwrap_or(0.0))
}

impl Matrix {
    /// Whether the values are complex.
    pub fn is_complex(&self) -> bool {
        self.field == Field::Complex
    }

    /// Each entry as a number, and the mirror that it implies.
    pub(super) fn numbers(&self) -> impl Iterator<Item = (u32, u32, Complex64)> {
        self.stored().flat_map(|(entry, value)| {
            let value = number(value);
            let mirror = match self.symmetry {
                _ if entry.row == entry.column => None,
                Symmetry::General => None,
                Symmetry::Symmetric => Some(value),
                Symmetry::Hermitian => Some(value.conj()),
                Symmetry::Skew => Some(-value),
            };
            std::iter::once((entry.row, entry.column, value))
                .chain(mirror.map(|value| (entry.column, entry.row, value)))
        })
    }
}

impl<T: Scalar> ToCsr<T> for Matrix {
    fn to_csr(&self) -> Result<Csr<T>> {
        require!(self.mesh.is_none(), "a mesh has no values to solve with; assemble its matrix first");
        require!(self.field != Field::Pattern, "a pattern has no values to solve with");
        require!(!self.is_complex() || !T::IS_REAL, "the matrix is complex, and cannot be factored as a real one");
        require_memory(self.rows(), 4 * self.pattern.stored())?;
        Csr::from_entries(
            self.rows(),
            self.numbers().map(|(row, column, value)| (row, column, T::from_parts(value.re, value.im))),
        )
    }
}

/// Right-hand sides or solutions, as numbers.
#[derive(Clone, Debug, Default)]
pub struct Columns {
    pub(super) rows: usize,
    /// The values, one column after another.
    pub(super) values: Vec<Complex64>,
    pub(super) is_complex: bool,
    /// They came as an array of two dimensions, even if it has one column.
    pub(super) is_table: bool,
    pub(super) warnings: Vec<String>,
    pub(super) layout: Option<&'static str>,
}

impl Columns {
    /// Columns of this many rows, which lie one after another in `values`.
    pub fn new<T: Scalar>(rows: usize, values: &[T]) -> Self {
        Self {
            rows,
            values: values.iter().map(|value| value.converted()).collect(),
            is_complex: !T::IS_REAL,
            ..Self::default()
        }
    }

    /// Columns of the same shape as these, such as their solutions.
    pub fn with_values<T: Scalar>(&self, values: &[T]) -> Self {
        Self { is_table: self.is_table, ..Self::new(self.rows, values) }
    }

    pub(super) fn zeros(rows: usize, count: usize, is_complex: bool) -> Parsed<Self> {
        let too_many = |_| Fault::whole(format!("{count} right-hand sides of {rows} rows cannot fit in memory"));
        // The solver holds several copies of them.
        require_memory(0, rows.saturating_mul(count).min(usize::MAX / 100) * 8).map_err(too_many)?;
        Ok(Self { rows, values: vec![Complex64::default(); rows * count], is_complex, ..Self::default() })
    }

    /// The number of columns.
    pub fn count(&self) -> usize {
        self.values.len().checked_div(self.rows).unwrap_or(0)
    }

    /// Whether the file's values were complex.
    pub fn is_complex(&self) -> bool {
        self.is_complex
    }

    /// The layout in which they were read, as one line, if their file is a table that has no format of its own.
    pub fn layout(&self) -> Option<&str> {
        self.layout
    }

    /// What was odd about their file, but no reason to refuse it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The values, one column after another. A real type drops the imaginary parts.
    pub fn values<T: Scalar>(&self) -> Vec<T> {
        self.values.iter().map(|value| T::from_parts(value.re, value.im)).collect()
    }

    /// Writes a Matrix Market array, or else a row a line, with complex values as `1.5-2j`.
    /// Each number has the fewest digits that read back exactly.
    pub fn write(&self, matrix_market: bool, out: &mut dyn Write) -> Result<()> {
        if matrix_market {
            let field = if self.is_complex { "complex" } else { "real" };
            writeln!(out, "%%MatrixMarket matrix array {field} general\n{} {}", self.rows, self.count())?;
            return Ok(self.values.iter().try_for_each(|value| match self.is_complex {
                true => writeln!(out, "{} {}", shortest(value.re), shortest(value.im)),
                false => writeln!(out, "{}", shortest(value.re)),
            })?);
        }
        let cell = |value: &Complex64| match self.is_complex.then(|| shortest(value.im)) {
            None => shortest(value.re),
            Some(imaginary) if imaginary.starts_with('-') => format!("{}{imaginary}j", shortest(value.re)),
            Some(imaginary) => format!("{}+{imaginary}j", shortest(value.re)),
        };
        Ok((0..self.rows).try_for_each(|row| {
            writeln!(out, "{}", self.values.iter().skip(row).step_by(self.rows).map(cell).collect::<Vec<_>>().join(" "))
        })?)
    }
}

fn shortest(value: f64) -> String {
    // Adding zero drops the sign of a zero, which is an accident of the elimination.
    let mut text = format!("{:?}", value + 0.0);
    text.truncate(text.strip_suffix(".0").map_or(text.len(), str::len));
    text
}
