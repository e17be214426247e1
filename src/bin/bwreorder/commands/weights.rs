//! The values of the input, for `--ignore-below` and `--objective two-sum`.

use crate::args::ReorderArgs;
use crate::failure::Failure;
use crate::input;
use bwreorder::io::Matrix;
use bwreorder::{Error, Magnitudes, Objective, Pattern, ToPattern};
use std::borrow::Cow;
use std::path::Path;

/// A file's own pattern, duplicates included, beside its values. Those are parsed once, for the search and the picture.
pub struct Weighed<'a> {
    pub matrix: &'a Matrix,
    pub weights: &'a Magnitudes,
}

impl ToPattern for Weighed<'_> {
    fn to_pattern(&self) -> bwreorder::Result<Cow<'_, Pattern>> {
        self.matrix.to_pattern()
    }

    fn to_magnitudes(&self) -> bwreorder::Result<Option<Cow<'_, Magnitudes>>> {
        self.weights.to_magnitudes()
    }
}

/// The sizes of the entries, if the flags weigh them and the file has values.
pub fn read(args: &ReorderArgs, matrix: &Matrix, path: &Path) -> Result<Option<Magnitudes>, Failure> {
    if args.ignore_below.is_none() && args.objective != Objective::TwoSum {
        return Ok(None);
    }
    let cause = match matrix.to_magnitudes() {
        Ok(None) if args.ignore_below.is_some() => "it has no values, so --ignore-below has nothing to compare".into(),
        Ok(weights) => return Ok(weights.map(Cow::into_owned)),
        Err(Error::Solve(failure)) => failure.counted_from((!args.read.zero_based).into()).to_string(),
        Err(other) => other.to_string(),
    };
    Err(Failure::Failed(format!("{}: {cause}", input::name_of(path))))
}
