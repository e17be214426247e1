//! Writes a table again with its rows moved or changed, and all other text in its place.

use super::comment::split_comment;
use super::table::Records;
use crate::error::Result;
use crate::support::in_order::in_order;
use memchr::memchr;
use std::io::Write;

/// One thread's task has this many rows.
const CHUNK_ROWS: usize = 1 << 14;

impl Records {
    /// The text above the first row, up to that row's start.
    pub fn preamble(&self) -> &[u8] {
        &self.text[..self.rows.first().map_or(self.text.len(), |first| first.start())]
    }

    /// Writes all that follows the [`preamble`](Self::preamble), with the rows in the order of `old_of_new`.
    ///
    /// `push_row(place, source, text)` appends a row. `push_gap(place, gap, text)` appends what follows it, from the
    /// end of its line up to the next row.
    pub fn write(
        &self,
        old_of_new: Option<&[u32]>,
        push_row: impl Fn(usize, usize, &mut Vec<u8>) + Sync,
        push_gap: impl Fn(usize, &[u8], &mut Vec<u8>) + Sync,
        out: &mut dyn Write,
    ) -> Result<()> {
        // In a list, a comment follows the punctuation, and moves with its row. In the middle of a line it would hide
        // the rest.
        let comments_move = old_of_new.is_some() && (0..self.len()).all(|row| self.gap_after(row).contains(&b'\n'));
        let text_of = |chunk: usize| {
            let mut text = Vec::new();
            for place in chunk * CHUNK_ROWS..self.len().min((chunk + 1) * CHUNK_ROWS) {
                let source = old_of_new.map_or(place, |order| order[place] as usize);
                let [punctuation, comment, rest] = self.parts_after(place);
                push_row(place, source, &mut text);
                text.extend_from_slice(punctuation);
                text.extend_from_slice(if comments_move { self.parts_after(source)[1] } else { comment });
                push_gap(place, rest, &mut text);
            }
            text
        };
        in_order(self.len().div_ceil(CHUNK_ROWS), text_of, |text| Ok(out.write_all(&text)?))
    }

    /// As [`write`](Self::write), but all text around the rows stays as it was, its line ends too.
    pub fn rewrite(
        &self,
        old_of_new: Option<&[u32]>,
        push_row: impl Fn(usize, usize, &mut Vec<u8>) + Sync,
        out: &mut dyn Write,
    ) -> Result<()> {
        let mut with_returns = WithReturns(out);
        let out: &mut dyn Write = if self.has_returns { &mut with_returns } else { with_returns.0 };
        out.write_all(self.preamble())?;
        self.write(old_of_new, push_row, |_, gap, text| text.extend_from_slice(gap), out)
    }

    /// What follows a row: the punctuation and the comment on its line, and the rest.
    #[inline]
    fn parts_after(&self, row: usize) -> [&[u8]; 3] {
        let gap = self.gap_after(row);
        if gap.starts_with(b"\n") {
            return [b"", b"", gap];
        }
        let (tail, rest) = gap.split_at(memchr(b'\n', gap).unwrap_or(gap.len()));
        let (punctuation, comment) = tail.split_at(split_comment(tail).0.trim_ascii_end().len());
        [punctuation, comment, rest]
    }
}

/// Ends each line in CRLF.
struct WithReturns<'a>(&'a mut dyn Write);

impl Write for WithReturns<'_> {
    fn write(&mut self, text: &[u8]) -> std::io::Result<usize> {
        let lines: Vec<&[u8]> = text.split(|&byte| byte == b'\n').collect();
        self.0.write_all(&lines.join(&b"\r\n"[..])).map(|()| text.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.0.flush()
    }
}
