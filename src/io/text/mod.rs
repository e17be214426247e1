//! From bytes to numbered lines, and from words to numbers. Nothing here knows of matrices.

mod archive;
pub(super) mod comments;
pub(crate) mod complex;
mod compression;
pub(crate) mod encoding;
pub(super) mod fortran;
pub(super) mod fortran_format;
pub(super) mod lines;
pub(super) mod marks;
pub(super) mod number;
pub(super) mod source;
pub(super) mod spelling;
pub(super) mod values;

pub(crate) type Stream<'a> = Box<dyn std::io::Read + Send + 'a>;
