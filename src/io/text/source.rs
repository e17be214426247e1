//! From the bytes of a file to UTF-8 text: compression, archives and encodings, all found by content.

use super::foreign;
use crate::io::limits::MOST_TEXT_BYTES;
use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;

/// A tar header, the longest signature, is this long.
const HEAD_BYTES: u64 = 512;
/// A compressed archive of compressed files has three layers; one that never ends is an attack.
const MOST_LAYERS: usize = 4;
const MATRIX_EXTENSIONS: &[&str] = &["mtx", "mm", "rb", "hb", "rua", "rsa", "graph", "col"];

pub(crate) type Stream<'a> = Box<dyn Read + Send + 'a>;

pub(crate) struct Source<'a> {
    pub text: Stream<'a>,
    /// The name of the archive member that was chosen.
    pub member: Option<String>,
    /// Whether a checksum at the end can reveal damage.
    pub is_compressed: bool,
}

impl<'a> Source<'a> {
    pub fn open(mut stream: Stream<'a>) -> io::Result<Self> {
        let (mut member, mut is_compressed) = (None, false);
        for _ in 0..=MOST_LAYERS {
            let mut head = Vec::new();
            stream.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
            let whole = Cursor::new(head.clone()).chain(stream);
            stream = match head[..] {
                [0x1f, 0x8b, ..] => guarded("gzip", flate2::read::MultiGzDecoder::new(whole)),
                [b'B', b'Z', b'h', b'1'..=b'9', ..] => guarded("bzip2", bzip2::read::MultiBzDecoder::new(whole)),
                [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
                    guarded("xz", lzma_rust2::XzReader::new(BufReader::new(whole), true))
                }
                [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                    guarded("zstd", zstd::Decoder::new(whole)?)
                }
                _ if head.get(257..262) == Some(b"ustar") && head.contains(&0) => {
                    let (name, content) = main_member(whole)?;
                    member = Some(name);
                    Box::new(Cursor::new(content))
                }
                _ => return Ok(Self { text: decoded(&head, whole)?, member, is_compressed }),
            };
            is_compressed = true;
        }
        Err(io::Error::other(format!("it is packed more than {MOST_LAYERS} times over; unpack it first")))
    }
}

/// Says in a decoder's errors which kind of data was damaged.
struct Guarded<R> {
    kind: &'static str,
    decoder: R,
    total: u64,
}

fn guarded<'a>(kind: &'static str, decoder: impl Read + Send + 'a) -> Stream<'a> {
    Box::new(Guarded { kind, decoder, total: 0 })
}

impl<R: Read> Read for Guarded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(|error| damaged(self.kind, error))?;
        self.total += count as u64;
        if self.total > MOST_TEXT_BYTES {
            return Err(Unreadable::error(format!(
                "it unpacks to more than the limit of {} GiB",
                MOST_TEXT_BYTES >> 30
            )));
        }
        Ok(count)
    }
}

/// A message that outer layers pass on as it is.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Unreadable(String);

impl Unreadable {
    fn error(message: String) -> io::Error {
        io::Error::other(Self(message))
    }
}

fn damaged(kind: &str, error: io::Error) -> io::Error {
    if error.kind() == io::ErrorKind::Interrupted || error.get_ref().is_some_and(|inner| inner.is::<Unreadable>()) {
        return error;
    }
    // A tar error can quote the archive's bytes.
    let detail: String = error.to_string().chars().filter(|letter| !letter.is_control()).take(80).collect();
    Unreadable::error(format!("the {kind} archive is damaged or truncated ({detail}); fetch or pack it again"))
}

/// The matrix in a tar archive: SuiteSparse's NAME/NAME.mtx, or else the only matrix file.
/// Its companions, such as NAME_b.mtx, are passed over.
fn main_member(stream: impl Read) -> io::Result<(String, Vec<u8>)> {
    let mut archive = tar::Archive::new(stream);
    let mut best: Option<(u8, Vec<String>, Vec<u8>)> = None;
    let mut scan = || -> io::Result<()> {
        for entry in archive.entries()? {
            let mut entry = entry?;
            let path = entry.path()?.into_owned();
            let Some(rank) = rank_of(&path).filter(|_| entry.header().entry_type().is_file()) else { continue };
            let name = path.to_string_lossy().escape_debug().to_string();
            match &mut best {
                Some((best_rank, ..)) if *best_rank > rank => {}
                Some((best_rank, names, _)) if *best_rank == rank => names.push(name),
                _ => {
                    let mut content = Vec::new();
                    if (entry.read_to_end(&mut content)? as u64) < entry.size() {
                        return Err(io::ErrorKind::UnexpectedEof.into());
                    }
                    best = Some((rank, vec![name], content));
                }
            }
        }
        Ok(())
    };
    scan().map_err(|error| damaged("tar", error))?;
    // The compressor's checksum comes after the archive's end.
    io::copy(&mut archive.into_inner(), &mut io::sink())?;
    match best {
        Some((_, mut names, content)) if names.len() == 1 => Ok((names.remove(0), content)),
        Some((_, names, _)) => Err(io::Error::other(format!(
            "the archive holds several matrices, such as {} and {}; unpack it and name one",
            names[0], names[1]
        ))),
        None => Err(io::Error::other("the archive holds no matrix file")),
    }
}

/// How likely a member is to be the matrix; `None` for hidden files.
fn rank_of(path: &Path) -> Option<u8> {
    let stem = path.file_stem().filter(|stem| !stem.as_encoded_bytes().starts_with(b"."))?;
    let is_matrix = MATRIX_EXTENSIONS
        .iter()
        .any(|known| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(known)));
    let is_namesake = path.parent().and_then(Path::file_name) == Some(stem);
    Some(2 * u8::from(is_matrix) + u8::from(is_namesake))
}

/// Drops a byte-order mark, and converts UTF-16.
fn decoded<'a>(head: &[u8], mut whole: impl Read + Send + 'a) -> io::Result<Stream<'a>> {
    if let Some(message) = foreign::binary(head) {
        return Err(io::Error::other(message));
    }
    let encoding = match head {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(io::Error::other("the text is in UTF-32; save it as UTF-8"));
        }
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => UTF_16LE,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => UTF_16BE,
        _ if head.iter().rev().skip_while(|&&byte| byte == 0).any(|&byte| byte == 0) => {
            return Err(io::Error::other(
                "this is a binary file; export the matrix as text: Matrix Market, or triplets 'row column value'",
            ));
        }
        _ => {
            let marks = head.chunks(3).take_while(|&bytes| bytes == "\u{feff}".as_bytes()).count();
            io::copy(&mut whole.by_ref().take(3 * marks as u64), &mut io::sink())?;
            return Ok(Box::new(whole));
        }
    };
    Ok(Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(whole)))
}
