//! What the first lines of a matrix's table say: its titles, its heading, sizes in comments, and its first rows.

use super::dialects::Statement;
use super::heading::NamedColumns;
use super::row::RowLayout;
use crate::io::ReadOptions;
use crate::io::fault::{Fault, Parsed, quote, refuse};
use crate::io::matrix::labels::Label;
use crate::io::records::cells::{counts_in, starts_with_number};
use crate::io::records::choice::row_or_head;
use crate::io::records::comment::split_comment;
use crate::io::records::separator::Separator;
use crate::io::records::syntax::Kind;
use crate::io::records::table::{Records, unclosed};
use crate::io::text::comments::Comments;
use crate::io::text::complex;
use crate::io::text::lines::{Lines, TextBlock, plain};
use crate::io::text::number::parse_count;
use memchr::{memchr, memchr_iter};

/// This many rows show how all are written.
const SAMPLE_ROWS: usize = 50;

/// One line of numbers.
pub(super) struct Row {
    pub line: u64,
    pub words: Vec<Vec<u8>>,
    pub text: Vec<u8>,
}

impl Row {
    pub fn counts(&self) -> Option<Vec<u64>> {
        self.words.iter().map(|word| index(word)).collect()
    }
}

#[derive(Default)]
pub(crate) struct Head {
    pub(super) records: Records,
    pub(super) comments: Comments,
    /// What comments declare, each with its line.
    pub(super) size: [Option<(u64, u64)>; 2],
    pub(super) entries: Option<(u64, u64)>,
    /// A comment says that this is a sparse matrix, as Octave's and PETSc's do.
    pub is_sparse: bool,
    /// The last comment before the numbers, which is where NumPy writes a heading.
    last_comment: Option<(u64, Vec<u8>)>,
    pub(super) layout: RowLayout,
    pub(super) rows: Vec<Row>,
}

impl Head {
    /// Examines `text`, which is whole lines from the start of a file.
    pub fn of(text: &[u8], options: &ReadOptions) -> Self {
        let mut records = Records::sample(text, options.header_lines);
        records.extend_head(if records.shape.has_numbers() { records.count_headings() } else { records.len() });
        records.skip_page_headings();
        let mut head = Self::default();
        for (number, line) in (1..).zip(records.preamble().split(|&byte| byte == b'\n')) {
            split_comment(line).1.inspect(|comment| head.note(comment, number));
        }
        head.layout.shape = records.shape.clone();
        head.layout.has_names = has_unnamed_column(&records);

        // Statements follow the numbers of a program, as in `]; A = spconvert(K);`.
        let is_row = |&(row, _): &(usize, u64)| match records.kind(row) {
            Kind::Empty => false,
            Kind::Heading => records.lists.opening.is_none(),
            Kind::Row | Kind::Doubtful => true,
        };
        for (row, line) in (0..).zip(records.lines()).filter(is_row).take(SAMPLE_ROWS) {
            let text = plain(split_comment(records.get(row)).0).into_owned();
            let words = head.layout.numbers_in(&text, records.shape.separator.cells(&text));
            head.rows.push(Row { line, words: words.into_iter().map(<[u8]>::to_vec).collect(), text });
        }
        Self { records, ..head }
    }

    /// Takes in a comment such as `rows: 6`, `Size = 6 6` or `Non Zeros 16`.
    fn note(&mut self, comment: &[u8], line: u64) {
        // The text is one block, far below the limit on comments.
        drop(self.comments.add(Some(comment), line));
        self.last_comment = Some((line, comment.to_vec()));
        self.layout.starts_with_value |=
            matches!(comment.trim_ascii(), b"type: complex matrix" | b"type: float complex matrix");
        let Some(said) = Statement::of_comment(comment) else { return };
        let noted = |count: Option<u64>, earlier| count.map(|count| (count, line)).or(earlier);
        self.size = [noted(said.rows, self.size[0]), noted(said.columns, self.size[1])];
        self.entries = noted(said.entries, self.entries);
        self.is_sparse |= said.is_sparse;
    }

    /// Notes the columns that a heading names. From here on, the sample has them in the order of a triplet.
    pub(super) fn follow_heading(&mut self, is_forced: bool) -> Parsed<()> {
        let width = self.width();
        let named = |line: u64, text: &[u8]| NamedColumns::of(text, line, width, is_forced);
        let heading = self.records.head.iter().map(|span| (span.start(), &self.records.text[span.range()]));
        let heading = heading.rev().find(|(_, text)| self.layout.shape.kind(text) != Kind::Empty);
        self.layout.named = match (heading, &self.last_comment) {
            (Some((place, text)), _) => named(self.records.line_at(place), text)?,
            // A comment may be about anything, so it counts only where it is clear.
            (None, Some((line, comment))) => named(*line, comment).unwrap_or(None),
            (None, None) => None,
        };
        if let Some(NamedColumns { places, .. }) = &self.layout.named {
            for row in self.rows.iter_mut().filter(|row| row.words.len() == width) {
                row.words = places.iter().map(|&place| row.words[place].clone()).collect();
            }
        }
        Ok(())
    }

    /// The size in the last of the lines that the user has set apart, if it has one.
    pub(super) fn stated_rows(&self) -> Option<u64> {
        Statement::of_size_line(&counts_in(self.records.headings().next_back()?)?)?.rows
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

    /// Refuses a first row that may as well be a heading, or is damaged and could then pass for a size line.
    pub(super) fn check(&self) -> Parsed<()> {
        let Some(first) = self.rows.first() else {
            return if self.is_sparse { Ok(()) } else { Err(Fault::whole("there is no line of numbers")) };
        };
        if self.layout.shape.kind(&first.text) == Kind::Doubtful && !self.records.is_head_given {
            return Err(row_or_head(first.line, &first.text, "a faulty entry", "a title"));
        }
        if first.words.len() + 1 >= self.width() {
            self.layout.numbers(&first.text, first.line)?;
        }
        Ok(())
    }

    /// The blocks of lines up to the end of the file, or of a wrapper `name = [ … ]`.
    pub(super) fn blocks<'a>(&self, lines: &'a mut Lines) -> impl FnMut() -> Parsed<Option<TextBlock>> + Send + 'a {
        let preamble = self.records.preamble();
        let name = self.records.lists.named.iter().copied().rfind(|&name| name < preamble.len());
        let is_wrapper = |&name: &usize| memchr_iter(b'[', &preamble[name..]).count() == 1;
        let wrapper = name.filter(is_wrapper).map(|name| self.records.line_at(name));
        let mut is_closed = false;
        move || {
            let Some(opened) = wrapper else { return lines.next_block() };
            let Some(mut block) = lines.next_block()? else {
                return if is_closed { Ok(None) } else { Err(unclosed(opened, lines.number())) };
            };
            let end = if is_closed { Some(0) } else { memchr(b']', &block.text) };
            if let Some(end) = end {
                let rest = block.text.split_off(end);
                let numbers = block.first_line + memchr_iter(b'\n', &block.text).count() as u64..;
                let is_data = |(_, line): &(u64, &[u8])| starts_with_number(line);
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

/// Whether the heading has a name too few, and starts as those of R and pandas do.
fn has_unnamed_column(records: &Records) -> bool {
    let Some(heading @ [b',' | b';' | b'\t' | b'"', ..]) = records.headings().next_back() else { return false };
    let filled = |cells: Vec<&[u8]>| cells.iter().filter(|cell| !cell.is_empty()).count();
    records.len() > 0 && filled(records.contents(0)) == filled(Separator::of(&[heading]).contents(heading)) + 1
}

/// Whether two words are a node and a degree of freedom.
pub(super) fn is_label(pair: &[Vec<u8>]) -> bool {
    Label::parse(&pair[0], Some(&pair[1])).is_ok_and(|label| label.dof > Some(0))
}

/// An index or a count, in any spelling of a real or a complex number.
pub(super) fn index(word: &[u8]) -> Option<u64> {
    parse_count(complex::as_real(word).as_deref().unwrap_or(word))
}
