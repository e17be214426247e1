//! What a search can take as its matrix.

use crate::error::{Error, Result};
use crate::magnitudes::Magnitudes;
use crate::pattern::Pattern;
use std::borrow::Cow;

/// Anything whose pattern can be reordered: a [`Pattern`], an `io::Matrix` and,
/// with the features of their names, the matrices of `sprs` and `nalgebra-sparse`.
pub trait ToPattern {
    /// The pattern, or an error if the matrix is not square.
    fn to_pattern(&self) -> Result<Cow<'_, Pattern>>;

    /// The sizes of the entries, or `None` for a pattern, which has no values. It is called only if the options weigh
    /// the values. A type that does not implement it is then refused.
    fn to_magnitudes(&self) -> Result<Option<Cow<'_, Magnitudes>>> {
        Err(Error::Options("these options weigh the values, so pass the matrix as `Magnitudes`".into()))
    }
}

impl ToPattern for Pattern {
    fn to_pattern(&self) -> Result<Cow<'_, Pattern>> {
        Ok(Cow::Borrowed(self))
    }

    fn to_magnitudes(&self) -> Result<Option<Cow<'_, Magnitudes>>> {
        Ok(None)
    }
}

impl ToPattern for Magnitudes {
    fn to_pattern(&self) -> Result<Cow<'_, Pattern>> {
        self.pattern().map(Cow::Owned)
    }

    fn to_magnitudes(&self) -> Result<Option<Cow<'_, Magnitudes>>> {
        Ok(Some(Cow::Borrowed(self)))
    }
}
