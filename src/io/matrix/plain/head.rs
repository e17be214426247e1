//! What the first lines of a file of bare numbers say: titles, sizes in comments, a wrapper, the separators.

use super::dialects::Statement;
use super::heading::NamedColumns;
use crate::io::fault::{Fault, Parsed, quote, refuse};
use crate::io::matrix::labels::Label;
use crate::io::text::comments::Comments;
use crate::io::text::complex;
use crate::io::text::damage::{self, FilledColumns};
use crate::io::text::lines::{Lines, TextBlock, split_comment, words};
use crate::io::text::number::{is_number, parse_count};
use crate::io::text::separators::{Dialect, is_abaqus_comment};
use memchr::{memchr, memchr_iter};

/// This many lines of numbers show how all are written.
const SAMPLE_LINES: usize = 50;

/// One line of numbers.
pub(super) struct Row {
    pub line: u64,
    pub words: Vec<Vec<u8>>,
    text: Vec<u8>,
}

impl Row {
    pub fn counts(&self) -> Option<Vec<u64>> {
        self.words.iter().map(|word| index(word)).collect()
    }

    pub fn quoted(&self) -> String {
        quote(&self.words.join(&b' '))
    }
}

#[derive(Default)]
pub(crate) struct Head {
    /// All that comes before the first number.
    pub(super) preamble_bytes: usize,
    pub(super) comments: Comments,
    /// What comments declare, each with its line.
    pub(super) size: [Option<(u64, u64)>; 2],
    pub(super) entries: Option<(u64, u64)>,
    /// A comment says that this is a sparse matrix, as Octave's and PETSc's do.
    pub is_sparse: bool,
    /// A comment says that every value is written, and is complex, as Octave's does.
    is_full_and_complex: bool,
    /// The line of a `[` whose `]` ends the numbers.
    wrapper: Option<u64>,
    /// The last line of text before the numbers.
    heading: Option<(u64, Vec<u8>)>,
    /// The last comment before the numbers, which is where NumPy writes a heading.
    last_comment: Option<(u64, Vec<u8>)>,
    pub(super) named_columns: Option<NamedColumns>,
    /// All text before the numbers, without comments or blanks and in lower case, which may hold Abaqus's keyword.
    pub(super) keywords: String,
    pub(super) dialect: Dialect,
    filled_columns: Option<FilledColumns>,
    pub(super) rows: Vec<Row>,
}

impl Head {
    /// Examines `text`, which is whole lines from the start of a file.
    pub fn of(text: &[u8]) -> Self {
        let (mut head, mut line_number) = (Self::default(), 1);
        while let Some(length) = memchr(b'\n', &text[head.preamble_bytes..]) {
            let line = &text[head.preamble_bytes..][..length];
            let (data, comment) = split_comment(line);
            if damage::is_data(&data) && !is_numbered_heading(&data) {
                break;
            }
            if let Some(bracket) =
                opening_bracket(line).filter(|_| head.wrapper.is_none() && !data.trim_ascii().is_empty())
            {
                (head.wrapper, head.preamble_bytes) = (Some(line_number), head.preamble_bytes + bracket + 1);
                continue;
            }
            if !is_abaqus_comment(&data) && !Dialect::ALL_SEPARATE.blanked(&data).trim_ascii().is_empty() {
                head.keywords.extend(words(&data).flatten().map(|byte| char::from(byte.to_ascii_lowercase())));
                head.keywords.push(',');
                head.heading = Some((line_number, data.to_vec()));
            }
            comment.inspect(|comment| head.note(comment, line_number));
            // The text is one block, far below the limit on comments.
            drop(head.comments.add(comment, line_number));
            (head.preamble_bytes, line_number) = (head.preamble_bytes + length + 1, line_number + 1);
        }
        let body = &text[head.preamble_bytes..];
        head.sample(&body[..head.wrapper.and_then(|_| memchr(b']', body)).unwrap_or(body.len())], line_number);
        head
    }

    /// Takes in a comment such as `rows: 6`, `Size = 6 6` or `Non Zeros 16`.
    fn note(&mut self, comment: &[u8], line: u64) {
        self.last_comment = Some((line, comment.to_vec()));
        self.is_full_and_complex |=
            matches!(comment.trim_ascii(), b"type: complex matrix" | b"type: float complex matrix");
        let Some(said) = Statement::of_comment(comment) else { return };
        let noted = |count: Option<u64>, earlier| count.map(|count| (count, line)).or(earlier);
        self.size = [noted(said.rows, self.size[0]), noted(said.columns, self.size[1])];
        self.entries = noted(said.entries, self.entries);
        self.is_sparse |= said.is_sparse;
    }

    fn sample(&mut self, body: &[u8], first_line: u64) {
        let lines =
            (first_line..).zip(body.split(|&byte| byte == b'\n')).map(|(number, line)| (number, split_comment(line).0));
        let has_words = |(_, data): &(u64, std::borrow::Cow<[u8]>)| {
            !is_abaqus_comment(data) && words(&Dialect::ALL_SEPARATE.blanked(data)).next().is_some()
        };
        let lines: Vec<_> = lines.filter(has_words).take(SAMPLE_LINES).collect();
        // The first may be a size line, in a style of its own.
        self.dialect = Dialect::of(lines.iter().skip(usize::from(lines.len() > 1)).map(|(_, data)| &data[..]));
        self.dialect.starts_with_value |= self.is_full_and_complex;
        let has_unnamed_column = |(_, heading): &(u64, Vec<u8>)| {
            let names = words(&Dialect::ALL_SEPARATE.blanked(heading)).count();
            let is_marked = matches!(heading[..], [b',' | b';' | b'\t' | b'"', ..]);
            is_marked && lines.first().is_some_and(|(_, data)| words(&self.dialect.blanked(data)).count() == names + 1)
        };
        self.dialect.has_row_names = self.heading.as_ref().is_some_and(has_unnamed_column);
        let row = |(line, data): &(u64, std::borrow::Cow<[u8]>)| Row {
            line: *line,
            text: [data, &b"\n"[..]].concat(),
            words: words(&self.dialect.blanked(data)).map(<[u8]>::to_vec).collect(),
        };
        self.rows = lines.iter().map(row).collect();
        let entries = lines.iter().skip(usize::from(lines.len() > 1));
        self.filled_columns = FilledColumns::of(&entries.map(|(_, data)| &data[..]).collect::<Vec<_>>());
    }

    /// Notes the columns that a heading names. From here on, the sample has them in the order of a triplet.
    pub(super) fn follow_heading(&mut self, is_forced: bool) -> Parsed<()> {
        let width = self.width();
        let named = |(line, text): &(u64, Vec<u8>)| NamedColumns::of(text, *line, width, is_forced);
        self.named_columns = match (&self.heading, &self.last_comment) {
            (Some(heading), _) => named(heading)?,
            // A comment may be about anything, so it counts only where it is clear.
            (None, Some(comment)) => named(comment).unwrap_or(None),
            (None, None) => None,
        };
        if let Some(NamedColumns { places, .. }) = &self.named_columns {
            for row in self.rows.iter_mut().filter(|row| row.words.len() == width) {
                row.words = places.iter().map(|&place| row.words[place].clone()).collect();
            }
        }
        Ok(())
    }

    /// How many numbers a line has. The first line does not count, as it may be a size line.
    pub(super) fn width(&self) -> usize {
        let widths = self.rows.iter().skip(usize::from(self.rows.len() > 1)).map(|row| row.words.len());
        // Among equally common counts the earliest wins, so that the faulty line is the one to be blamed.
        widths.clone().rev().max_by_key(|&width| widths.clone().filter(|&other| other == width).count()).unwrap_or(0)
    }

    pub(super) fn first_line(&self) -> u64 {
        self.rows.first().map_or(1, |row| row.line)
    }

    /// Whether nearly all lines hold equally many numbers, and more than one.
    pub fn is_regular(&self) -> bool {
        let width = self.width();
        let misfits = self.rows.iter().skip(1).filter(|row| row.words.len() != width).count();
        width > 1 && misfits <= (self.rows.len() + 6) / 10
    }

    /// Whether each line is two real indices and a complex value.
    pub(super) fn has_complex_values(&self) -> bool {
        self.rows.iter().all(|row| match &row.words[..] {
            [i, j, value] => parse_count(i).and(parse_count(j)).and(complex::parts(value)).is_some(),
            _ => false,
        })
    }

    /// Whether the lines are Abaqus's.
    pub fn has_labels(&self) -> bool {
        self.width() == 5 && self.rows.iter().all(|row| row.words.chunks_exact(2).all(is_label))
    }

    /// Refuses a heading that may as well be a faulty first entry, or the other way round.
    pub(super) fn check(&self) -> Parsed<()> {
        if self.rows.is_empty() && !self.is_sparse {
            return Err(Fault::whole("there is no line of numbers"));
        }
        if let Some(row) = self.rows.first() {
            damage::refuse_error_values(&row.text, row.line)?;
            // A first line that lacks one cell is a damaged entry, though it could pass for a size line.
            let columns = self.filled_columns.as_ref().filter(|_| row.words.len() + 1 >= self.width());
            columns.map_or(Ok(()), |columns| columns.check(&row.text, row.line))?;
        }
        match self.heading_like_data() {
            Some((line, heading, all)) if all == self.width() => {
                refuse!(
                    line,
                    "{} is no line of numbers; correct it or, if it is a heading, mark it with #",
                    quote(heading)
                )
            }
            _ => Ok(()),
        }
    }

    /// A warning, if what was skipped as a heading may be a first line of numbers with something added.
    pub(super) fn doubtful_heading(&self) -> Option<String> {
        let (line, heading, _) = self.heading_like_data()?;
        Some(format!("line {line}, {}, was skipped as a heading; if it is one, mark it with #", quote(heading)))
    }

    /// The line, the text and the number of words of a heading just above the numbers, if it has about as many words as
    /// they have columns.
    fn heading_like_data(&self) -> Option<(u64, &[u8], usize)> {
        let (line, heading) = self.heading.as_ref().filter(|(_, text)| !is_numbered_heading(text))?;
        let blanked = self.dialect.blanked(heading);
        let numbers = words(&blanked).filter(|word| is_number(word)).count();
        let is_alike = numbers + 1 >= self.width().max(2) && self.wrapper.is_none() && line + 1 == self.first_line();
        is_alike.then(|| (*line, &heading[..], words(&blanked).count()))
    }

    /// The blocks of numbers, none of which has an empty cell.
    pub(super) fn blocks<'a>(&'a self, lines: &'a mut Lines) -> impl FnMut() -> Parsed<Option<TextBlock>> + Send + 'a {
        let mut next_block = self.unwrapped_blocks(lines);
        move || {
            let block = next_block()?;
            if let Some((block, columns)) = block.as_ref().zip(self.filled_columns.as_ref()) {
                columns.check(&block.text, block.first_line)?;
            }
            Ok(block)
        }
    }

    /// The blocks up to the end of the file or of the wrapper.
    fn unwrapped_blocks<'a>(&self, lines: &'a mut Lines) -> impl FnMut() -> Parsed<Option<TextBlock>> + Send + 'a {
        let (wrapper, mut is_closed) = (self.wrapper, false);
        move || {
            let Some(opened) = wrapper else { return lines.next_block() };
            let Some(mut block) = lines.next_block()? else {
                return match is_closed {
                    true => Ok(None),
                    false => refuse!(lines.number(), "the [ on line {opened} is not closed; the file is truncated"),
                };
            };
            let end = if is_closed { Some(0) } else { memchr(b']', &block.text) };
            if let Some(end) = end {
                let rest = block.text.split_off(end);
                let numbers = block.first_line + memchr_iter(b'\n', &block.text).count() as u64..;
                let is_data = |(_, line): &(u64, &[u8])| damage::is_data(&split_comment(line).0);
                if let Some((number, line)) = numbers.zip(rest.split(|&byte| byte == b'\n')).find(is_data) {
                    refuse!(number, "{} follows the closing ]; give one matrix a file", quote(line));
                }
                block.text.push(b'\n');
                is_closed = true;
            }
            Ok(Some(block))
        }
    }
}

/// Whether two words are a node and a degree of freedom.
pub(super) fn is_label(pair: &[Vec<u8>]) -> bool {
    Label::parse(&pair[0], Some(&pair[1])).is_ok_and(|label| label.dof > Some(0))
}

/// An index or a count, in any spelling of a real or a complex number.
pub(super) fn index(word: &[u8]) -> Option<u64> {
    parse_count(complex::as_real(word).as_deref().unwrap_or(word))
}

/// pandas names its columns 0, 1, 2 and so on, and leaves the one of the row names unnamed.
fn is_numbered_heading(data: &[u8]) -> bool {
    let names = Dialect::ALL_SEPARATE.blanked(data);
    matches!(data, [b',' | b';', ..])
        && (0..).zip(words(&names)).all(|(number, word)| parse_count(word) == Some(number))
}

/// The place of the bracket in `name = [`.
fn opening_bracket(line: &[u8]) -> Option<usize> {
    memchr(b'[', line).filter(|&bracket| line[..bracket].trim_ascii_end().ends_with(b"="))
}
