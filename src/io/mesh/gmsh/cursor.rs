//! The numbers of a Gmsh file, one after another, whether they are text or binary.

use crate::io::fault::{Fault, Parsed, quote};
use crate::io::text::number::is_number;
use memchr::{memchr, memchr_iter};

/// The format's two kinds of whole number. They differ only in binary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Whole {
    Int,
    Size,
}

/// How numbers are written.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Encoding {
    pub is_binary: bool,
    pub is_big_endian: bool,
    /// The bytes of a [`Whole::Size`].
    pub size_bytes: usize,
}

impl Encoding {
    fn width(self, kind: Whole) -> usize {
        if kind == Whole::Int { 4 } else { self.size_bytes }
    }

    pub fn as_text(self) -> Self {
        Self { is_binary: false, ..self }
    }

    pub fn push(self, kind: Whole, value: u64, out: &mut Vec<u8>) {
        match self {
            Self { is_binary: false, .. } => out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes()),
            Self { is_big_endian: false, .. } => out.extend_from_slice(&value.to_le_bytes()[..self.width(kind)]),
            _ => out.extend_from_slice(&value.to_be_bytes()[8 - self.width(kind)..]),
        }
    }
}

#[derive(Clone)]
pub(super) struct Cursor<'a> {
    pub bytes: &'a [u8],
    pub at: usize,
    /// Where the last thing that was read starts.
    pub last: usize,
    pub encoding: Encoding,
    /// The file has binary parts, so that its lines cannot be counted.
    pub has_no_lines: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8], at: usize, encoding: Encoding) -> Self {
        Self { bytes, at, last: at, encoding, has_no_lines: encoding.is_binary }
    }

    #[cold]
    pub fn fault_at(&self, at: usize, cause: impl std::fmt::Display) -> Fault {
        match self.has_no_lines {
            true => Fault::whole(format!("at byte {at}: {cause}")),
            false => Fault::at(
                1 + memchr_iter(b'\n', &self.bytes[..at.min(self.bytes.len().saturating_sub(1))]).count() as u64,
                cause.to_string(),
            ),
        }
    }

    /// A fault in the last thing that was read.
    pub fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        self.fault_at(self.last, cause)
    }

    fn truncated(&self, what: &str) -> Fault {
        self.fault_at(self.bytes.len(), format!("the file ends where {what} should follow; it is truncated"))
    }

    pub fn skip_blanks(&mut self) {
        self.at += self.bytes[self.at..].iter().take_while(|byte| byte.is_ascii_whitespace()).count();
    }

    /// The next line that is not blank, without the blanks around it.
    pub fn line(&mut self, what: &str) -> Parsed<&'a [u8]> {
        self.skip_blanks();
        let rest = &self.bytes[self.at..];
        let length = memchr(b'\n', rest).map_or(rest.len(), |end| end + 1);
        Ok(self.take(length.max(1), what)?.trim_ascii())
    }

    /// A whole number that stands as text on a line of its own, as some do even in a binary file.
    pub fn count_line(&mut self, what: &str) -> Parsed<u64> {
        let line = self.line(what)?;
        str::from_utf8(line).ok().and_then(|text| text.parse().ok()).ok_or_else(|| self.unexpected(what, line))
    }

    #[inline]
    fn take(&mut self, length: usize, what: &str) -> Parsed<&'a [u8]> {
        let taken = self.bytes[self.at..].get(..length).ok_or_else(|| self.truncated(what))?;
        (self.last, self.at) = (self.at, self.at + length);
        Ok(taken)
    }

    #[inline]
    fn word(&mut self, what: &str) -> Parsed<&'a [u8]> {
        self.skip_blanks();
        self.take(self.bytes[self.at..].iter().take_while(|byte| !byte.is_ascii_whitespace()).count().max(1), what)
    }

    #[cold]
    fn unexpected(&self, what: &str, found: &[u8]) -> Fault {
        self.fault(format!("expected {what}, but found {}", quote(found)))
    }

    /// A number that cannot be negative.
    #[inline]
    pub fn whole(&mut self, kind: Whole, what: &str) -> Parsed<u64> {
        if self.encoding.is_binary {
            let bytes = self.take(self.encoding.width(kind), what)?.iter();
            let add = |sum: u64, &byte| sum << 8 | u64::from(byte);
            return Ok(if self.encoding.is_big_endian { bytes.fold(0, add) } else { bytes.rev().fold(0, add) });
        }
        let word = self.word(what)?;
        // Eighteen digits cannot overflow.
        match word.len() <= 18 && word.iter().all(u8::is_ascii_digit) {
            true => Ok(word.iter().fold(0, |sum, digit| 10 * sum + u64::from(digit - b'0'))),
            false => Err(self.unexpected(what, word)),
        }
    }

    /// Passes over numbers whose values do not matter, each of `binary_bytes` if they are not text.
    /// Returns where the first starts.
    pub fn pass(&mut self, count: u64, binary_bytes: usize, what: &str) -> Parsed<usize> {
        if self.encoding.is_binary {
            let length = usize::try_from(count).unwrap_or(usize::MAX).saturating_mul(binary_bytes);
            return self.take(length, what).map(|_| self.last);
        }
        let mut start = None;
        for _ in 0..count {
            // Most words are tags, and testing for digits alone is quicker than parsing a number.
            let word = self.word(what)?;
            if !word.iter().all(u8::is_ascii_digit) && !is_number(word) {
                return Err(self.unexpected(what, word));
            }
            start = start.or(Some(self.last));
        }
        Ok(start.unwrap_or(self.at))
    }
}
