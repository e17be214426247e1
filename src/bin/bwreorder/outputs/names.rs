//! What an output's name says: its format, its compression, and the names of its companions.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

const COMPRESSIONS: [&str; 4] = ["gz", "bz2", "xz", "zst"];
/// The faster of xz's two methods, as its default would take far longer than the search.
const XZ_PRESET: u32 = 2;

fn compression(path: &Path) -> Option<&'static str> {
    COMPRESSIONS.into_iter().find(|known| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(known)))
}

fn uncompressed(path: &Path) -> PathBuf {
    if compression(path).is_some() { path.with_extension("") } else { path.to_owned() }
}

/// Whether the name ends in this extension, perhaps followed by that of a compression.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    uncompressed(path).extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// `out.perm` for `out.mtx` and for `out.mtx.gz`. A name like `mesh.v2` keeps its ending.
pub fn companion(path: &Path, extension: &str) -> PathBuf {
    let path = uncompressed(path);
    let has_format = path.extension().is_some_and(|own| own.as_encoded_bytes().iter().all(u8::is_ascii_alphabetic));
    if has_format { path.with_extension(extension) } else { path.with_added_extension(extension) }
}

/// Writes `content` to `out`, compressed as `path` says.
pub fn write_as_named(
    path: &Path,
    out: impl Write,
    content: impl FnOnce(&mut dyn Write) -> bwreorder::Result<()>,
) -> bwreorder::Result<()> {
    fn filled<W: Write>(out: W, content: impl FnOnce(&mut dyn Write) -> bwreorder::Result<()>) -> bwreorder::Result<W> {
        let mut out = BufWriter::new(out);
        content(&mut out)?;
        Ok(out.into_inner().map_err(io::Error::from)?)
    }
    let xz_options = || lzma_rust2::XzOptions::with_preset(XZ_PRESET);
    let mut out = match compression(path) {
        Some("gz") => filled(flate2::write::GzEncoder::new(out, Default::default()), content)?.finish()?,
        Some("bz2") => filled(bzip2::write::BzEncoder::new(out, Default::default()), content)?.finish()?,
        Some("xz") => filled(lzma_rust2::XzWriter::new(out, xz_options())?, content)?.finish()?,
        Some(_) => filled(zstd::Encoder::new(out, zstd::DEFAULT_COMPRESSION_LEVEL)?, content)?.finish()?,
        None => filled(out, content)?,
    };
    Ok(out.flush()?)
}
