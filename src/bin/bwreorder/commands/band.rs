//! `--band`, for the main job and for `apply`.

use super::require_extension;
use crate::args::BandArgs;
use crate::failure::Failure;
use crate::numbers::bytes;
use crate::outputs::{has_extension, is_ordinary_file};
use crate::process::memory;
use bwreorder::io::{Band, BandFormat, BandStorage, Matrix};
use std::io::Write;
use std::path::Path;

impl BandArgs {
    /// Refuses flags that cannot work. `two_orders` names the flag that gives the columns an order of their own.
    pub(super) fn check(&self, two_orders: Option<&str>) -> Result<(), Failure> {
        require_extension("--band", self.band.as_deref(), ["npy", "mtx"])?;
        match two_orders.filter(|_| self.band_storage == BandStorage::Symmetric) {
            Some(flag) => {
                Err(Failure::Usage(format!("{flag} gives up symmetry, so it takes no --band-storage symmetric")))
            }
            None => Ok(()),
        }
    }

    pub(super) fn check_matrix(&self, matrix: &Matrix, input: &Path) -> Result<(), Failure> {
        self.band_storage.check(matrix).map_err(|error| Failure::cannot("store the band of", input, error))
    }

    /// The band in the storage that is asked for, if one is.
    pub(super) fn stored<'a>(
        &self,
        band: impl FnOnce() -> bwreorder::Result<Band<'a>>,
    ) -> Result<Option<Band<'a>>, Failure> {
        self.band.as_deref().map(|path| checked_band(band()?.stored_as(self.band_storage)?, path)).transpose()
    }
}

pub fn write(band: Option<&Band>, path: &Path, out: &mut dyn Write) -> bwreorder::Result<()> {
    band.map_or(Ok(()), |band| band.write(band_format(path), out))
}

fn band_format(path: &Path) -> BandFormat {
    if has_extension(path, "npy") { BandFormat::Npy } else { BandFormat::MatrixMarket }
}

/// Refuses a band that no solver here could load, or that the disk could not hold.
fn checked_band<'a>(band: Band<'a>, path: &Path) -> Result<Band<'a>, Failure> {
    let folder = std::path::absolute(path).ok().and_then(|path| Some(path.parent()?.to_owned()));
    let disk = folder.filter(|_| is_ordinary_file(path)).and_then(|folder| fs4::available_space(folder).ok());
    let needs = [
        (band.memory_bytes(), memory::limit(), "memory"),
        (band.file_bytes(band_format(path)), disk, "free disk space"),
    ];
    for (needed, available, what) in needs {
        if let Some(available) = available.filter(|&available| needed > available) {
            let cause = format!(
                "the band takes {}, and there is {} of {what}; a sparse solver suits this matrix better",
                bytes(needed),
                bytes(available)
            );
            return Err(Failure::cannot("write", path, cause));
        }
    }
    Ok(band)
}
