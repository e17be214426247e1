//! A file's values as the sizes by which an order can weigh them.

use super::{Field, Matrix};
use crate::error::{Result, require};
use crate::io::text::number::{parts, to_f64};
use crate::magnitudes::Magnitudes;

impl Matrix {
    /// `None` for a pattern or a mesh.
    pub(super) fn magnitudes(&self) -> Result<Option<Magnitudes>> {
        if self.field == Field::Pattern {
            return Ok(None);
        }
        let entries = self.stored().map(|(entry, value)| {
            let mut numbers = parts(value).map(to_f64);
            (entry.row, entry.column, [(); 2].map(|()| numbers.next().unwrap_or(0.0)))
        });
        let magnitudes = Magnitudes::from_complex_entries(self.rows(), entries)?;
        Ok(Some(if self.pattern.mirrored { magnitudes.symmetric() } else { magnitudes }))
    }

    /// A copy without the entries whose size is below `least`. Duplicates count by their sum.
    pub fn without_below(&self, least: f64) -> Result<Self> {
        let magnitudes = self.magnitudes()?;
        require!(magnitudes.is_some(), "a pattern has no values to compare");
        let mut kept = self.clone();
        kept.rebuild(|_, entry, value, block| {
            if magnitudes.as_ref().is_some_and(|magnitudes| magnitudes.at(entry) >= least) {
                block.push(entry, value);
            }
        });
        Ok(kept)
    }
}
