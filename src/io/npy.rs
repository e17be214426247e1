//! Right-hand sides and solutions as NumPy's arrays.

use super::Columns;
use super::fault::{Fault, Parsed};
use crate::error::Result;
use crate::solve::{Complex32, Complex64};
use npyz::{AutoSerialize, Deserialize, NpyFile, Order, WriteOptions, WriterBuilder};
use std::io::{Read, Write};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

/// Reads a vector, or an array with a column for each load, in either memory order.
pub(super) fn read(input: impl Read, rows: usize) -> Parsed<Columns> {
    let file = NpyFile::new(input)?;
    let count = match *file.shape() {
        [length] | [1, length] if length == rows as u64 => 1,
        [length, count] if length == rows as u64 && count > 0 => count as usize,
        ref shape => {
            return Err(Fault::whole(format!("the array's shape is {shape:?}, but the matrix has {rows} rows")));
        }
    };
    let kind = file.dtype().descr();
    let mut columns = Columns::zeros(rows, count, kind.contains('c'))?;
    columns.is_table = file.shape() == [rows as u64, count as u64];
    match kind.trim_matches(['\'', '<', '>', '|']) {
        "f8" => fill(&mut columns, file, |value: f64| value.into()),
        "f4" => fill(&mut columns, file, |value: f32| f64::from(value).into()),
        "i8" => fill(&mut columns, file, |value: i64| (value as f64).into()),
        "i4" => fill(&mut columns, file, |value: i32| f64::from(value).into()),
        "c16" => fill(&mut columns, file, |value: Complex64| value),
        "c8" => fill(&mut columns, file, |value: Complex32| Complex64::new(value.re.into(), value.im.into())),
        _ => Err(Fault::whole(format!("the array's type {kind} is not read; save it with astype(float)"))),
    }?;
    Ok(columns)
}

fn fill<T: Deserialize>(columns: &mut Columns, file: NpyFile<impl Read>, widen: fn(T) -> Complex64) -> Parsed<()> {
    let count = columns.count();
    let is_by_rows = file.order() == Order::C;
    let values = file.data::<T>().map_err(|error| Fault::whole(error.to_string()))?;
    for (index, value) in values.enumerate() {
        let place = if is_by_rows { index % count * columns.rows + index / count } else { index };
        let value = value.map_err(|error| Fault::whole(format!("the array ends after {index} values ({error})")))?;
        columns.values[place] = widen(value);
    }
    Ok(())
}

impl Columns {
    /// Writes NumPy's `.npy`. A single column becomes a vector, unless the loads were an array of two dimensions.
    pub fn write_npy(&self, out: &mut dyn Write) -> Result<()> {
        match self.is_complex {
            true => self.write_array(self.values.iter().copied(), out),
            false => self.write_array(self.values.iter().map(|value| value.re), out),
        }
    }

    fn write_array<T: AutoSerialize>(&self, values: impl Iterator<Item = T>, out: &mut dyn Write) -> Result<()> {
        let shape = [self.rows as u64, self.count() as u64];
        let shape = if self.count() == 1 && !self.is_table { &shape[..1] } else { &shape };
        let mut array =
            WriteOptions::new().default_dtype().shape(shape).order(Order::Fortran).writer(out).begin_nd()?;
        array.extend(values)?;
        Ok(array.finish()?)
    }
}
