//! Text as numbered lines, or as blocks of whole lines for threads. LF, CRLF and CR all end a line.

use super::Stream;
use super::marks::error_value;
use crate::io::fault::{Fault, Parsed, refuse};
use crate::io::limits::{MOST_FUTILE_BYTES, MOST_LINE_BYTES};
use memchr::{memchr, memchr_iter, memrchr2};
use std::borrow::Cow;
use std::io::Read;
use std::ops::Range;

/// Large enough to amortise a hand-over to a thread, small enough to stay in its cache.
const BLOCK_BYTES: usize = 1 << 19;
/// Any double in the usual spelling fits in this many bytes.
pub(crate) const APPEND_BYTES: usize = 32;

/// Whole lines, each ending in LF.
#[derive(Default)]
pub(crate) struct TextBlock {
    pub text: Vec<u8>,
    pub first_line: u64,
}

pub(crate) struct Lines<'a> {
    stream: Stream<'a>,
    /// The current block, of which `block[taken..]` is unread.
    block: Vec<u8>,
    taken: usize,
    /// The start of a line whose end has not been read yet.
    carry: Vec<u8>,
    lines_read: u64,
    /// During an attempt, the blocks that it has been given.
    recorded: Option<Vec<Vec<u8>>>,
    /// Blocks to hand out again before any more is read, the next one last.
    replay: Vec<Vec<u8>>,
    /// The stream has failed, and what it would give now has a gap.
    failure: Option<Fault>,
    /// Some lines have ended in CRLF.
    pub has_returns: bool,
}

impl<'a> Lines<'a> {
    pub fn new(stream: Stream<'a>) -> Self {
        Self {
            stream,
            block: Vec::new(),
            taken: 0,
            carry: Vec::new(),
            lines_read: 0,
            recorded: None,
            replay: Vec::new(),
            failure: None,
            has_returns: false,
        }
    }

    /// The number of the last line handed out.
    pub fn number(&self) -> u64 {
        self.lines_read
    }

    /// Some of the unread lines, without taking them; empty only at the end.
    pub fn peek(&mut self) -> Parsed<&[u8]> {
        if self.taken == self.block.len() {
            (self.block, self.taken) = (self.next_text()?, 0);
        }
        Ok(&self.block[self.taken..])
    }

    /// Passes over the first `count` bytes of what [`peek`](Self::peek) has shown.
    pub fn skip(&mut self, count: usize) {
        self.lines_read += memchr_iter(b'\n', &self.block[self.taken..][..count]).count() as u64;
        self.taken += count;
    }

    /// Runs `parse` and, if that fails, goes back to here. The text is held in memory meanwhile.
    pub fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let lines_read = self.lines_read;
        self.recorded = Some(vec![self.block[self.taken..].to_vec()]);
        let parsed = parse(self);
        let recorded = self.recorded.take();
        if parsed.is_err() {
            self.replay.extend(recorded.into_iter().flatten().rev());
            (self.block, self.taken, self.lines_read) = (self.replay.pop().unwrap_or_default(), 0, lines_read);
        }
        parsed
    }

    /// The next line's number and text, without its end.
    pub fn next(&mut self) -> Parsed<Option<(u64, &[u8])>> {
        let Some(length) = memchr(b'\n', self.peek()?) else { return Ok(None) };
        let start = self.taken;
        self.taken += length + 1;
        self.lines_read += 1;
        Ok(Some((self.lines_read, &self.block[start..start + length])))
    }

    pub fn next_block(&mut self) -> Parsed<Option<TextBlock>> {
        if self.peek()?.is_empty() {
            return Ok(None);
        }
        let mut text = std::mem::take(&mut self.block);
        text.drain(..std::mem::take(&mut self.taken));
        let first_line = self.lines_read + 1;
        self.lines_read += memchr_iter(b'\n', &text).count() as u64;
        Ok(Some(TextBlock { text, first_line }))
    }

    /// All the bytes, with their line ends as they are. Nothing may have been read before.
    pub fn untouched_bytes(&mut self) -> Parsed<Vec<u8>> {
        let mut bytes = Vec::new();
        self.stream.read_to_end(&mut bytes)?;
        bytes.shrink_to_fit();
        Ok(bytes)
    }

    /// Reads to the end, if that is near, which makes a decompressor verify its checksum.
    pub fn drain(&mut self) -> Parsed<()> {
        std::io::copy(&mut self.stream.by_ref().take(MOST_FUTILE_BYTES), &mut std::io::sink())
            .map(drop)
            .map_err(Fault::from)
    }

    fn next_text(&mut self) -> Parsed<Vec<u8>> {
        let text = match (self.replay.pop(), &self.failure) {
            (Some(text), _) => text,
            (None, Some(fault)) => return Err(fault.clone()),
            (None, None) => self.read_block().inspect_err(|fault| self.failure = Some(fault.clone()))?,
        };
        self.recorded.iter_mut().for_each(|recorded| recorded.push(text.clone()));
        Ok(text)
    }

    fn read_block(&mut self) -> Parsed<Vec<u8>> {
        let mut text = std::mem::take(&mut self.carry);
        loop {
            let searched = text.len().saturating_sub(1);
            text.reserve(BLOCK_BYTES + 1);
            if self.stream.by_ref().take(BLOCK_BYTES as u64).read_to_end(&mut text)? < BLOCK_BYTES {
                // Editors of the DOS era end a file with Ctrl-Z.
                text.pop_if(|byte| *byte == 0x1a);
                if text.last().is_some_and(|&byte| byte != b'\n') {
                    text.push(b'\n');
                }
                break;
            }
            // The last byte stays behind: it could be the CR of a CRLF.
            if let Some(end) = memrchr2(b'\n', b'\r', &text[searched..text.len() - 1]).map(|end| searched + end) {
                self.carry = text.split_off(end + 1 + usize::from(text[end..].starts_with(b"\r\n")));
                break;
            }
            if text.len() > MOST_LINE_BYTES {
                refuse!(self.lines_read + 1, "the line is longer than the limit of {} MiB", MOST_LINE_BYTES >> 20);
            }
        }
        let length = text.len();
        unify_line_ends(&mut text);
        self.has_returns |= text.len() < length;
        Ok(text)
    }
}

/// Turns CRLF and a lone CR into LF. CR CR LF, from a second conversion to CRLF, is one end too.
fn unify_line_ends(text: &mut Vec<u8>) {
    if memchr(b'\r', text).is_none() {
        return;
    }
    let mut unified = Vec::with_capacity(text.len());
    let mut start = 0;
    for end in memchr_iter(b'\r', text) {
        unified.extend_from_slice(&text[start..end]);
        start = end + 1;
        if !matches!(text[start..], [b'\n', ..] | [b'\r', b'\n', ..]) {
            unified.push(b'\n');
        }
    }
    unified.extend_from_slice(&text[start..]);
    *text = unified;
}

/// The words of a line.
pub(crate) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(|&byte| byte.is_ascii_whitespace() || byte == 0x0b).filter(|word| !word.is_empty())
}

/// The text as UTF-8. What is not valid as that is taken as Latin-1, which loses no byte.
pub(crate) fn to_text(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(|&byte| char::from(byte)).collect(), Cow::Borrowed)
}

/// A line of numbers with the spaces and minus signs of typeset text made plain.
pub(crate) fn plain(line: &[u8]) -> Cow<'_, [u8]> {
    if line.is_ascii() {
        return Cow::Borrowed(line);
    }
    let plain_letter = |letter: char| match letter {
        '\u{2212}' => '-',
        _ if letter.is_whitespace() && !letter.is_ascii() || letter == '\u{feff}' => ' ',
        _ => letter,
    };
    Cow::Owned(to_text(line).chars().map(plain_letter).collect::<String>().into_bytes())
}

/// Splits a line into its data and the comment that starts at the first `%` or `#`.
pub(crate) fn split_comment(line: &[u8]) -> (Cow<'_, [u8]>, Option<&[u8]>) {
    match memchr::memchr2(b'%', b'#', line) {
        // `#REF!`, `1.#INF` and `5%` are faulty values, and start no comment.
        Some(mark) if error_value(&line[mark..]).is_some() => (plain(line), None),
        Some(mark) if plain(&line[..mark]).last().is_none_or(u8::is_ascii_whitespace) => {
            (plain(&line[..mark]), Some(&line[mark + 1..]))
        }
        _ => (plain(line), None),
    }
}

/// Appends `text[range]`. A short range is copied as [`APPEND_BYTES`] and then cut, which needs no call.
#[inline(always)]
pub(crate) fn append(out: &mut Vec<u8>, text: &[u8], range: Range<usize>) {
    match text[range.start..].first_chunk::<APPEND_BYTES>() {
        Some(chunk) if range.len() <= chunk.len() => {
            let end = out.len() + range.len();
            out.extend_from_slice(chunk);
            out.truncate(end);
        }
        _ => out.extend_from_slice(&text[range]),
    }
}
