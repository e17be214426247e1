//! Parses one block of data lines: quickly where a line is in the usual form, tolerantly elsewhere.

use super::{Indices, Layout};
use crate::io::fault::{Fault, Parsed, quote};
use crate::io::matrix::labels::Label;
use crate::io::matrix::{Block, Field};
use crate::io::records::cells::refuse_error_values;
use crate::io::records::comment;
use crate::io::text::comments::Comments;
use crate::io::text::complex;
use crate::io::text::lines::{TextBlock, append, plain, split_comment, words};
use crate::io::text::number::{float_index, leading_digits, parse_index, push_integer};
use crate::io::text::spelling::{skip_integer, skip_real};
use crate::io::text::values::Spellings;
use crate::pattern::Entry;
use memchr::{memchr, memchr_iter};

/// The line of each entry of a block, stored only where lines without an entry break the count.
#[derive(Default)]
pub(super) struct LineMap {
    /// (index of an entry, its line), by rising index.
    anchors: Vec<(usize, u64)>,
}

impl LineMap {
    fn anchor(&mut self, index: usize, line: u64) {
        self.anchors.pop_if(|last| last.0 == index);
        self.anchors.push((index, line));
    }

    pub fn line_of(&self, index: usize) -> u64 {
        self.anchors
            .iter()
            .rfind(|anchor| anchor.0 <= index)
            .map_or(0, |&(anchor, line)| line + (index - anchor) as u64)
    }
}

/// What one block of lines held, up to its first fault.
#[derive(Default)]
pub(super) struct Chunk {
    pub block: Block,
    pub labels: Vec<[Label; 2]>,
    pub line_map: LineMap,
    pub comments: Comments,
    pub spellings: Spellings,
    pub fault: Option<Fault>,
}

impl Chunk {
    pub fn failed(fault: Fault) -> Self {
        Self { fault: Some(fault), ..Self::default() }
    }
}

impl Layout {
    pub(super) fn parse(&self, TextBlock { text, first_line }: TextBlock) -> Chunk {
        let text = &text;
        let is_usual = self.table.as_ref().is_none_or(|table| table.is_usual());
        let delimiter = self.table.as_ref().and_then(|table| table.shape.separator.delimiter()).unwrap_or(b' ');
        let line_count = memchr_iter(b'\n', text).count();
        let mut chunk = Chunk { block: Block::with_capacity(line_count, text.len()), ..Chunk::default() };
        chunk.line_map.anchor(0, first_line);
        let mut at = 0;
        for number in first_line..first_line + line_count as u64 {
            if is_usual && let Some(next) = self.usual_line(text, at, delimiter, &mut chunk.block) {
                at = next;
                continue;
            }
            let end = at + memchr(b'\n', &text[at..]).expect("the lines were counted");
            if let Err(fault) = self.any_line(&text[at..end], number, &mut chunk) {
                chunk.fault = Some(fault);
                break;
            }
            at = end + 1;
        }
        chunk.block.shrink_to_fit();
        chunk
    }

    /// Takes the line at `at` if nothing in it needs respelling or a message. Returns the next line's start.
    #[inline]
    fn usual_line(&self, text: &[u8], at: usize, delimiter: u8, block: &mut Block) -> Option<usize> {
        let mut entry = Entry::default();
        let mut at = if text[at] > b' ' { at } else { skip_blanks(text, at) };
        if self.indices == Indices::RowAndColumn {
            (entry.row, at) = self.usual_index(text, at, delimiter, self.rows)?;
            (entry.column, at) = self.usual_index(text, at, delimiter, self.columns)?;
        } else if self.indices != Indices::None {
            return None;
        }
        let mut real_part = None;
        let end = match self.field {
            Field::Pattern => at,
            Field::Real => skip_real(text, at)?,
            Field::Integer | Field::Unsigned => skip_integer(text, at)?,
            Field::Complex => {
                let middle = skip_real(text, at)?;
                real_part = Some(at..middle);
                at = skip_gap(text, middle, delimiter)?;
                skip_real(text, at)?
            }
        };
        let line_end = match text[end] {
            b'\n' => end,
            b';' if self.table.is_some() && text[end + 1] == b'\n' => end + 1,
            _ => skip_gap(text, end, delimiter).filter(|&end| text[end] == b'\n')?,
        };
        if let Some(part) = real_part {
            append(&mut block.values.text, text, part);
            block.values.text.push(b' ');
        }
        append(&mut block.values.text, text, at..end);
        block.finish_entry(entry);
        Some(line_end + 1)
    }

    /// An index of at most eight digits, counted from 0, and the start of the next word.
    #[inline(always)]
    fn usual_index(&self, text: &[u8], at: usize, delimiter: u8, limit: u64) -> Option<(u32, usize)> {
        let word: &[u8; 10] = text[at..].first_chunk()?;
        let bytes = u64::from_le_bytes(*word.first_chunk()?);
        let count = leading_digits(bytes);
        let next = match word[count] {
            _ if count == 0 => return None,
            byte if byte == delimiter && word[count + 1] > b' ' => at + count + 1,
            b'.' => return self.usual_float_index(text, at, delimiter, limit),
            _ => skip_gap(text, at + count, delimiter)?,
        };
        // Shifting drops what follows the digits; then pairs, fours and eights are joined in turn.
        let digits = (bytes << (8 * (8 - count))) & 0x0f0f_0f0f_0f0f_0f0f;
        let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
        let index = (fours.wrapping_mul(10_000 << 32 | 1) >> 32).wrapping_sub(self.base);
        (index < limit).then_some((index as u32, next))
    }

    /// The same where MATLAB or NumPy has written all columns as floats.
    #[inline(never)]
    fn usual_float_index(&self, text: &[u8], at: usize, delimiter: u8, limit: u64) -> Option<(u32, usize)> {
        let (index, end) = float_index(text, at)?;
        let next = skip_gap(text, end, delimiter).filter(|_| index - self.base < limit)?;
        Some(((index - self.base) as u32, next))
    }

    #[cold]
    fn any_line(&self, line: &[u8], number: u64, chunk: &mut Chunk) -> Parsed<()> {
        let at_line = |cause: String| Fault::at(number, cause);
        let (data, comment) = match self.table {
            Some(_) => {
                let (data, comment) = comment::split_comment(line);
                (plain(data), comment)
            }
            None => split_comment(line),
        };
        chunk.comments.add(comment, number)?;
        let words: Vec<&[u8]> = match &self.table {
            Some(table) => table.numbers(&data, number)?,
            None => refuse_error_values(&data, number).map(|()| words(&data).collect())?,
        };
        if words.is_empty() {
            chunk.line_map.anchor(chunk.block.entries.len(), number + 1);
            return Ok(());
        }
        if words.len() != self.index_names().len() + self.field.numbers() {
            return Err(at_line(self.wrong_count(&data)));
        }
        let (indices, values) = words.split_at(self.index_names().len());
        let entry = self.position(indices, &mut chunk.labels).map_err(at_line)?;
        for (part, word) in values.iter().enumerate() {
            let text = &mut chunk.block.values.text;
            text.extend((part > 0).then_some(b' '));
            match self.field {
                Field::Integer | Field::Unsigned => push_integer(word, text).map_err(at_line)?,
                Field::Real if self.table.is_some() => chunk.spellings.push(word, number, text)?,
                _ => chunk.spellings.push_real(word, number, text)?,
            }
        }
        chunk.block.finish_entry(entry);
        Ok(())
    }

    /// The entry that these words name. Labels are collected, and get their positions later.
    fn position(&self, words: &[&[u8]], labels: &mut Vec<[Label; 2]>) -> Result<Entry, String> {
        let index = |what: &str, word: &[u8], limit: u64| {
            parse_index(what, complex::as_real(word).as_deref().unwrap_or(word), limit, self.base)
        };
        match *words {
            [row] => Ok(Entry { row: index("row", row, self.rows)?, column: 0 }),
            [row, column] => {
                Ok(Entry { row: index("row", row, self.rows)?, column: index("column", column, self.columns)? })
            }
            [node, dof, other_node, other_dof] => {
                labels.push([Label::parse(node, Some(dof))?, Label::parse(other_node, Some(other_dof))?]);
                Ok(Entry::default())
            }
            _ => Ok(Entry::default()),
        }
    }

    fn index_names(&self) -> &'static [&'static str] {
        match self.indices {
            Indices::None => &[],
            Indices::Row => &["row"],
            Indices::RowAndColumn => &["row", "column"],
            Indices::Labels => &["node", "dof", "node", "dof"],
        }
    }

    fn wrong_count(&self, line: &[u8]) -> String {
        let value: &[&str] = [&[][..], &["value"], &["real", "imaginary"]][self.field.numbers()];
        let field = self.field.name();
        let form = [self.index_names(), value].concat().join(" ");
        let line = quote(line);
        match self.table {
            Some(_) => format!("the entries are written '{form}', but this is {line}; correct the line"),
            None => format!(
                "{field} entries are written '{form}', separated by spaces, but this is {line}; correct the line or the banner"
            ),
        }
    }
}

/// The start of the next word, or the line's end, if a word ends at `at`. Two delimiters enclose an empty cell, so
/// only one is passed.
#[inline]
fn skip_gap(text: &[u8], at: usize, delimiter: u8) -> Option<usize> {
    match text[at] {
        byte if byte == delimiter && byte != b' ' => {
            Some(at + 1 + text[at + 1..].iter().take_while(|&&byte| byte == b' ').count())
        }
        b' ' | b'\t' | b'\n' => Some(skip_blanks(text, at)),
        _ => None,
    }
}

#[inline]
fn skip_blanks(text: &[u8], mut at: usize) -> usize {
    while matches!(text[at], b' ' | b'\t') {
        at += 1;
    }
    at
}
