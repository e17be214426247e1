//! Finds the matrix in a tar archive: SuiteSparse's NAME/NAME.mtx, or else the only matrix file.
//!
//! An archive can be read only once, and a likelier member may always follow. So each member that is the likeliest
//! so far is parsed as it passes, and none is held in memory as text.

use super::Stream;
use super::compression::damaged;
use crate::io::fault::{Fault, Parsed};
use crate::io::limits::MOST_FUTILE_BYTES;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const BLOCK_BYTES: u64 = 512;
/// The most bytes in the header of one member, with its long name and its attributes.
const MOST_HEADER_BYTES: u64 = 1 << 24;

/// How likely a name is to be a matrix's: 0 if nothing says so.
pub(crate) type Likelihood = fn(&str) -> u8;

struct Candidate<T> {
    rank: u8,
    name: String,
    parsed: Parsed<T>,
}

pub(super) fn is_tar(head: &[u8]) -> bool {
    head.get(257..262) == Some(b"ustar") && head.contains(&0)
}

/// `parse` is given a member and its name. A fault of its own says which member it is in.
pub(super) fn read_main_member<T>(
    mut stream: Stream,
    likelihood: Likelihood,
    parse: &dyn Fn(Stream, &str) -> Parsed<T>,
) -> Parsed<T> {
    let mut best = None::<Candidate<T>>;
    let mut patience = u64::MAX;
    while let Some((path, size)) = next_member(&mut stream).map_err(|error| damaged("tar", error))? {
        let mut content = Member(stream.by_ref().take(size));
        if let Some((path, rank)) = path.and_then(|path| rank_of(&path, likelihood).map(|rank| (path, rank))) {
            let name = path.to_string_lossy().escape_debug().to_string();
            match best.take_if(|best| best.rank <= rank) {
                None if best.is_some() => {}
                Some(rival) if rival.rank == rank => {
                    let cause = format!(
                        "the archive holds several matrices, such as {} and {name}; unpack it and name one",
                        rival.name
                    );
                    best = Some(Candidate { parsed: Err(Fault::whole(cause)), ..rival });
                }
                earlier => {
                    drop(earlier);
                    let parsed = parse(Box::new(&mut content), &name).map_err(|fault| fault.in_member(&name));
                    (best, patience) = (Some(Candidate { rank, name, parsed }), u64::MAX);
                }
            }
            // If the member that looked like the matrix has failed to parse, only a few more members are tried.
            if best.as_ref().is_some_and(|best| best.rank == rank && rank > 1 && best.parsed.is_err())
                && !is_companion(&path)
            {
                patience = patience.min(MOST_FUTILE_BYTES);
            }
        }
        let Some(left) = patience.checked_sub(content.0.limit() + BLOCK_BYTES) else { break };
        patience = left;
        io::copy(&mut content, &mut io::sink())?;
        io::copy(&mut stream.by_ref().take(size.wrapping_neg() % BLOCK_BYTES), &mut io::sink())?;
    }
    // The compressor's checksum comes after the archive's end.
    io::copy(&mut stream.take(MOST_FUTILE_BYTES), &mut io::sink())?;
    best.map_or_else(|| Err(Fault::whole("the archive holds no matrix file")), |best| best.parsed)
}

/// Reads the next header: the size of what follows, and its path if it is a file.
fn next_member(stream: &mut Stream) -> io::Result<Option<(Option<PathBuf>, u64)>> {
    // The crate's own members cannot go to other threads, so it is asked for the headers alone.
    // It would hold a long name of any size in memory.
    let mut archive = tar::Archive::new(stream.take(MOST_HEADER_BYTES));
    let Some(entry) = archive.entries()?.next().transpose()? else { return Ok(None) };
    let kind = entry.header().entry_type();
    let size = if kind.is_gnu_sparse() { entry.header().entry_size()? } else { entry.size() };
    Ok(Some((kind.is_file().then(|| entry.path().map(Into::into)).transpose()?, size)))
}

/// A member's content, whose early end is an error.
struct Member<R>(io::Take<R>);

impl<R: Read> Read for Member<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer)? {
            0 if self.0.limit() > 0 && !buffer.is_empty() => Err(damaged("tar", io::ErrorKind::UnexpectedEof.into())),
            count => Ok(count),
        }
    }
}

/// The name without its extension, and that of the folder.
fn stem_and_folder(path: &Path) -> Option<(&str, &str)> {
    Some((path.file_stem()?.to_str()?, path.parent()?.file_name()?.to_str()?))
}

/// How likely a member is to be the matrix, or `None` for a hidden file.
fn rank_of(path: &Path, likelihood: Likelihood) -> Option<u8> {
    let name = path.file_name().map(|name| name.to_string_lossy()).filter(|name| !name.starts_with('.'))?;
    let is_namesake =
        |(stem, folder): (&str, &str)| stem == folder || stem.rsplit_once('.').is_some_and(|stem| stem.0 == folder);
    Some(2 * likelihood(&name) + u8::from(stem_and_folder(path).is_some_and(is_namesake)))
}

/// Whether a member only goes with the matrix, as SuiteSparse's NAME/NAME_b.mtx does. It may be large, and come first.
fn is_companion(path: &Path) -> bool {
    stem_and_folder(path)
        .is_some_and(|(stem, folder)| stem.strip_prefix(folder).is_some_and(|rest| rest.starts_with('_')))
}
