//! The lines with numbers that may stand above a table's first element: headings and counts.

use super::cells::{Spans, split};
use super::columns::NodeColumns;
use crate::io::fault::{Parsed, quote, refuse};
use crate::io::text::cells::{Separator, counts_up};
use crate::io::text::damage::is_all_numbers;
use crate::io::text::lines::words;
use crate::io::text::number::{is_number, parse_count};
use crate::io::text::separators::Dialect;

/// With this many elements, the first node equals their count too seldom to be a node.
const MANY_LINES: usize = 10;

/// The first lines with numbers, each with its line number, and how many there are in the whole file.
pub(super) struct Head<'a> {
    pub lines: &'a [(u64, &'a [u8])],
    pub total: usize,
    pub separator: Separator,
}

impl<'a> Head<'a> {
    pub fn new(lines: &'a [(u64, &'a [u8])], total: usize) -> Self {
        let middle = lines[lines.len() / 2].1;
        let core = &middle[Spans::of(middle).core];
        // Between numbers alone, tabs may be mixed with blanks, or doubled to align the columns.
        let is_spaced = |separator| separator == Separator::TAB && words(core).all(is_number);
        let separator = Some(Separator::of(core)).filter(|&separator| !is_spaced(separator));
        Self { lines, total, separator: separator.unwrap_or(Separator::BLANKS) }
    }

    pub fn cells(&self) -> Vec<Vec<&'a [u8]>> {
        let mut spans = Vec::new();
        let cells_of = |&(_, line): &(u64, &'a [u8])| {
            split(line, self.separator, &mut spans);
            spans.iter().map(|span| &line[span.clone()]).collect()
        };
        self.lines.iter().map(cells_of).collect()
    }

    pub fn skip(&mut self, count: usize) {
        (self.lines, self.total) = (&self.lines[count..], self.total - count);
    }

    /// Passes over the lines that have words where the later ones have numbers.
    pub fn skip_headings(&mut self) {
        let cells = self.cells();
        let body = &cells[cells.len() / 2..];
        let shortest = body.iter().map(Vec::len).min().unwrap_or(0);
        let is_numeric = |column: usize| body[0].get(column).is_some_and(|cell| is_number(cell));
        let is_heading = |(cells, (_, line)): &(&Vec<&[u8]>, &(u64, &[u8]))| {
            let filled = cells.iter().enumerate().filter(|(column, cell)| is_numeric(*column) && !cell.is_empty());
            let (numbers, texts): (Vec<_>, Vec<_>) = filled.partition(|(_, cell)| is_number(cell));
            let is_worded = texts.len() > numbers.len() || !texts.is_empty() && cells.len() < shortest;
            // pandas numbers the columns, after an empty cell for the rows' names.
            let is_numbering = matches!(cells[..], [b"", b"0", ..]) && counts_up(cells[1..].iter().copied());
            is_worded && (texts.len() > 1 || !is_all_numbers(line)) || is_numbering
        };
        self.skip(cells.iter().zip(self.lines).take(cells.len() / 2).take_while(is_heading).count());
    }

    /// Passes over the one or two lines that say how many follow.
    pub fn skip_counts(&mut self, warnings: &mut Vec<String>) -> Parsed<()> {
        let cells = self.cells();
        let Some(counts) = counts_in(self.lines[0].1).filter(|_| self.total > 1) else { return Ok(()) };
        let ((line, text), following) = (self.lines[0], self.total - 1);
        for lines in [2, 1] {
            let shortest = cells.iter().skip(lines).map(Vec::len).min().unwrap_or(0);
            let short = |row: usize| counts_in(self.lines.get(row)?.1).filter(|_| cells[row].len() < shortest);
            let all: Option<Vec<Vec<u64>>> = (0..lines).map(short).collect();
            match all {
                Some(all) if all.concat().contains(&((self.total - lines) as u64)) => {
                    self.skip(lines);
                    return Ok(());
                }
                Some(_) if lines == 1 && counts.len() < 3 && shortest > 2 && following >= MANY_LINES => refuse!(
                    line,
                    "{} looks like a count, but {following} lines follow; if the file is whole, mark that line with #",
                    quote(text)
                ),
                _ => {}
            }
        }
        if counts[0] != following as u64 {
            return Ok(());
        }
        // The line is as long as an element, so it may be one.
        let firsts: Option<Vec<u64>> = cells[1..].iter().map(|cells| parse_count(cells.first()?)).collect();
        let is_numbered =
            counts.len() > 1 && following > 1 && counts_up(cells[1..].iter().flat_map(|cells| cells.first().copied()));
        let is_count = match firsts.filter(|firsts| firsts.is_sorted()) {
            Some(rising) => counts[0] > rising[0] && (is_numbered || following >= MANY_LINES),
            None => counts.len() > 1 && following >= MANY_LINES,
        };
        if is_count {
            self.skip(1);
            warnings.extend((!is_numbered).then(|| format!("line {line}, {}, was taken for a count", quote(text))));
        } else if counts.len() == 1 || following > 2 {
            warnings.push(format!("line {line}, {}, was renumbered; if it is a count, mark it with #", quote(text)));
        }
        Ok(())
    }

    /// Passes over the first line of an `.ele` file, `elements nodes-of-each attributes`, and returns the columns.
    pub fn skip_triangle_counts(&mut self) -> Parsed<NodeColumns> {
        let ((line, text), following) = (self.lines[0], self.total as u64 - 1);
        match counts_in(text).as_deref() {
            Some(&[count, nodes @ 2..=1000] | &[count, nodes @ 2..=1000, _]) if count == following => {
                self.skip(1);
                Ok(NodeColumns { start: 1, end: 1 + nodes as usize })
            }
            Some(&[count, 2..=1000] | &[count, 2..=1000, _]) => {
                refuse!(line, "{count} elements are declared, but {following} follow")
            }
            _ => refuse!(
                line,
                "expected the counts with which Triangle and TetGen start an .ele file, but found {}; \
                 for another layout, pass --node-columns",
                quote(text)
            ),
        }
    }
}

fn counts_in(line: &[u8]) -> Option<Vec<u64>> {
    let counts: Option<Vec<u64>> =
        words(&Dialect::ALL_SEPARATE.blanked(&line[Spans::of(line).core])).map(parse_count).collect();
    counts.filter(|counts| !counts.is_empty())
}
