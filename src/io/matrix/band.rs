//! LAPACK's band array as a file, which is written column by column and never held whole.

use super::hermitian::first_asymmetry;
use super::sorted_runs::for_sorted_runs;
use super::{Field, Matrix, Symmetry};
use crate::band_array::BandArray;
use crate::error::{Error, Result, require};
use crate::io::text::number::{parts, to_f64};
use crate::metrics::{band_of, leading_band};
use crate::pattern::Entry;
use crate::permutation::Permutation;
use crate::support::choice::choice;
use std::borrow::Cow;
use std::io::{self, Write};

/// The longest text of a double, with its separator.
const MOST_DIGITS: u64 = 25;

/// A file format for a [`Band`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BandFormat {
    /// NumPy's `.npy`, in Fortran order.
    Npy,
    /// A Matrix Market array.
    MatrixMarket,
}

choice! {
    /// The layout of a [`Band`].
    BandStorage {
        /// The 2·kl + ku + 1 rows that `dgbsv` and `zgbsv` take.
        #[default]
        General = "general",
        /// The diagonal and the kl rows below it, which `dpbsv` and `zpbsv` take with UPLO = 'L'.
        Symmetric = "symmetric",
    }
}

impl BandStorage {
    /// Refuses a matrix that this storage cannot hold: symmetric storage needs a real symmetric or a
    /// hermitian one, whether it is declared so or not. Call it to fail before a search.
    pub fn check(self, matrix: &Matrix) -> Result<()> {
        match (self == Self::Symmetric).then(|| first_asymmetry(matrix)).flatten() {
            None => Ok(()),
            Some(Entry { row, column }) => Err(Error::Invalid(format!(
                "symmetric band storage needs a real symmetric or a hermitian matrix, but the entries ({0}, {1}) and ({1}, {0}) are not {2}",
                row + 1,
                column + 1,
                if matrix.field == Field::Complex { "conjugate" } else { "equal" }
            ))),
        }
    }
}

/// A permuted matrix as the array that LAPACK's band solvers take.
/// Values are doubles, duplicates are summed, and the entries of a pattern are 1.
#[derive(Debug)]
pub struct Band<'a> {
    matrix: Cow<'a, Matrix>,
    rows: &'a Permutation,
    columns: &'a Permutation,
    lower: usize,
    upper: usize,
    storage: BandStorage,
    /// The rows and columns before any border.
    size: usize,
}

impl<'a> Band<'a> {
    /// The band of `A(rows, columns)`. It is produced while it is written, and never held whole.
    pub fn new(matrix: &'a Matrix, rows: &'a Permutation, columns: &'a Permutation) -> Result<Self> {
        rows.require_len(matrix.rows())?;
        columns.require_len(matrix.rows())?;
        let mut matrix = Cow::Borrowed(matrix);
        if matrix.symmetry != Symmetry::General {
            matrix.to_mut().expand();
        }
        let (lower, upper) = band_of(&matrix.pattern, rows.new_of_old(), columns.new_of_old());
        Ok(Self { size: matrix.rows(), matrix, rows, columns, lower, upper, storage: BandStorage::General })
    }

    /// The band of the block before a border of this many rows and columns, which must share one permutation.
    pub fn before_border(self, border: usize) -> Result<Self> {
        if border == 0 {
            return Ok(self);
        }
        require!(self.rows == self.columns, "a border needs one permutation for rows and columns");
        require!(border <= self.matrix.rows(), "a border of {border} rows is larger than the matrix");
        let size = self.matrix.rows() - border;
        let (lower, upper) = leading_band(&self.matrix.pattern, self.rows.new_of_old(), size);
        Ok(Self { lower, upper, size, ..self })
    }

    /// The same band with at least these kl and ku, so that several matrices get arrays of one shape.
    pub fn widened(self, lower: usize, upper: usize) -> Self {
        let within = |width: usize| width.min(self.size.saturating_sub(1));
        Self { lower: self.lower.max(within(lower)), upper: self.upper.max(within(upper)), ..self }
    }

    /// The same band in another storage. Symmetric storage needs one permutation for rows and columns.
    pub fn stored_as(self, storage: BandStorage) -> Result<Self> {
        let fits = storage == BandStorage::General || self.rows == self.columns;
        require!(fits, "symmetric band storage needs one permutation for rows and columns");
        storage.check(&self.matrix)?;
        Ok(Self { storage, ..self })
    }

    /// The memory that a solver needs to hold it.
    pub fn memory_bytes(&self) -> u64 {
        (self.array().rows() as u64 * self.size as u64).saturating_mul(self.matrix.value_bytes() as u64)
    }

    /// An estimate of the most bytes that its file takes.
    pub fn file_bytes(&self, format: BandFormat) -> u64 {
        match format {
            BandFormat::Npy => self.memory_bytes(),
            // Each zero is two characters.
            BandFormat::MatrixMarket => {
                self.memory_bytes() / 4 + MOST_DIGITS * (self.matrix.pattern.stored() * self.numbers()) as u64
            }
        }
    }

    /// Writes the array, column by column.
    pub fn write(&self, format: BandFormat, out: &mut dyn Write) -> Result<()> {
        out.write_all(&self.header(format))?;
        let numbers = self.numbers();
        let mut column = vec![0.0; self.array().rows() * numbers];
        let mut written = 0;
        let mut write_until = |end: usize, column: &mut [f64]| -> io::Result<()> {
            while written < end {
                out.write_all(&encode(column, numbers, format))?;
                column.fill(0.0);
                written += 1;
            }
            Ok(())
        };
        for_sorted_runs(
            &self.matrix,
            self.rows,
            self.columns,
            |run| run,
            |run| {
                for placed in
                    run.iter().filter(|placed| (placed.entry.row.max(placed.entry.column) as usize) < self.size)
                {
                    let entry = placed.entry;
                    let (text, value) = placed.value(&self.matrix);
                    write_until(entry.column as usize, &mut column)?;
                    let Some(row) = self.array().row_of(entry.row as usize, entry.column as usize) else { continue };
                    let value = if value.is_empty() { b"1" } else { &text[value] };
                    parts(value).zip(&mut column[row * numbers..]).for_each(|(part, sum)| *sum += to_f64(part));
                }
                Ok(())
            },
        )?;
        Ok(write_until(self.size, &mut column)?)
    }

    fn array(&self) -> BandArray {
        BandArray { lower: self.lower, upper: self.upper, is_symmetric: self.storage == BandStorage::Symmetric }
    }

    fn numbers(&self) -> usize {
        self.matrix.field.numbers().max(1)
    }

    fn header(&self, format: BandFormat) -> Vec<u8> {
        let height = self.array().rows();
        let width = self.size;
        let Self { lower, upper, .. } = self;
        let (dtype, field) = if self.matrix.field == Field::Complex { ("<c16", "complex") } else { ("<f8", "real") };
        if format == BandFormat::MatrixMarket {
            let layout = match self.storage {
                BandStorage::General => format!("band storage: kl = {lower}, ku = {upper}"),
                BandStorage::Symmetric => format!("symmetric band storage, lower: kd = {lower}"),
            };
            return format!("%%MatrixMarket matrix array {field} general\n% LAPACK {layout}\n{height} {width}\n")
                .into();
        }
        // The magic string, the version and this text's length take 10 bytes, and all must be a multiple of 64.
        let text = format!(
            "{:117}\n",
            format!("{{'descr': '{dtype}', 'fortran_order': True, 'shape': ({height}, {width}), }}")
        );
        [b"\x93NUMPY\x01\x00", &(text.len() as u16).to_le_bytes()[..], text.as_bytes()].concat()
    }
}

fn encode(column: &[f64], numbers: usize, format: BandFormat) -> Vec<u8> {
    if format == BandFormat::Npy {
        return column.iter().flat_map(|number| number.to_le_bytes()).collect();
    }
    let mut text = Vec::with_capacity(2 * column.len());
    for (index, &number) in column.iter().enumerate() {
        if number == 0.0 {
            text.push(b'0');
        } else {
            text.extend(format!("{number:e}").bytes());
        }
        text.push(if (index + 1) % numbers == 0 { b'\n' } else { b' ' });
    }
    text
}
