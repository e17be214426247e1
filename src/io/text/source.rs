//! From the bytes of a file to its lines, through any layers of compression and archives.

use super::archive::{self, Likelihood};
use super::lines::Lines;
use super::{Stream, compression, encoding};
use crate::io::fault::{Fault, Parsed};
use std::io::{Cursor, Read};

/// A tar header, the longest signature, is this long.
const HEAD_BYTES: u64 = 512;
/// A compressed archive of compressed files has three layers; one that never ends is an attack.
const MOST_LAYERS: usize = 4;

/// A parser. It is given the lines, their first bytes, and the member's name if they come from an archive.
type Parse<'a, T> = dyn Fn(&mut Lines, &[u8], Option<&str>) -> Parsed<T> + 'a;

/// What is wanted of a file.
pub(crate) struct Reader<'a, T> {
    pub parse: &'a Parse<'a, T>,
    pub likelihood: Likelihood,
    /// Why a file with these first bytes is not even decoded.
    pub refusal: fn(&[u8]) -> Option<String>,
}

impl<T> Reader<'_, T> {
    pub fn read(&self, stream: Stream) -> Parsed<T> {
        self.read_layers(stream, None, 0)
    }

    fn read_layers(&self, stream: Stream, member: Option<&str>, outer_layers: usize) -> Parsed<T> {
        let (head, stream, layers) = decompressed(stream, outer_layers)?;
        if archive::is_tar(&head) {
            return archive::read_main_member(stream, self.likelihood, &|content, name| {
                self.read_layers(content, Some(name), layers + 1)
            });
        }
        if let Some(cause) = (self.refusal)(&head) {
            return Err(Fault::whole(cause));
        }
        let mut lines = Lines::new(encoding::decoded(&head, stream)?);
        let parsed = (self.parse)(&mut lines, &head, member);
        // Damage to compressed data shows as nonsense before the checksum reveals it.
        let may_be_damage = layers > outer_layers && parsed.as_ref().is_err_and(|fault| fault.line.is_some());
        if may_be_damage { lines.drain().and(parsed) } else { parsed }
    }
}

/// Whether it is a tar archive, compressed or not.
pub(crate) fn is_archive(stream: Stream) -> bool {
    decompressed(stream, 0).is_ok_and(|(head, ..)| archive::is_tar(&head))
}

/// The first bytes under all compression, the whole stream, and the number of layers so far.
fn decompressed(mut stream: Stream, outer_layers: usize) -> Parsed<(Vec<u8>, Stream, usize)> {
    for layers in outer_layers..=MOST_LAYERS {
        let mut head = Vec::new();
        stream.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        match compression::unpacked(&head, Box::new(Cursor::new(head.clone()).chain(stream))) {
            Ok(unpacked) => stream = unpacked,
            Err(plain) => return Ok((head, plain, layers)),
        }
    }
    Err(Fault::whole(format!("it is packed more than {MOST_LAYERS} times over; unpack it first")))
}
