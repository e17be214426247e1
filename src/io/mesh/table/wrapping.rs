//! Finds the elements that go on over several lines.

use super::cells::OTHER;
use super::head::{Heading, MOST_LINES};
use crate::io::fault::{Parsed, quote, refuse};
use crate::io::mesh::elements::Elements;
use crate::io::records::choice::{Reading, ambiguous};
use crate::io::records::comment::split_comment;
use crate::io::records::table::Records;
use std::ops::Range;

/// No program breaks a line that has fewer cells than this.
const FULL_LINE: usize = 5;

/// The lines between two headings.
pub(super) struct Block<'a> {
    pub records: &'a Records,
    pub values: &'a Elements,
    pub rows: Range<usize>,
    pub heading: Option<&'a Heading>,
}

impl Block<'_> {
    /// For each line, whether its element goes on in the next: by the flag, by the heading, or else by the content.
    pub fn goes_on(&self, lines_per_element: Option<usize>) -> Parsed<Vec<bool>> {
        let lengths: Vec<usize> = self.rows.clone().map(|row| self.values.get(row).len()).collect();
        if let Some(lines) = lines_per_element {
            if !lengths.len().is_multiple_of(lines) {
                refuse!(self.records.line_of(self.rows.end - 1), "the last element does not have {lines} lines");
            }
            return Ok(in_groups(lengths.len(), lines));
        }
        if let Some(nodes) = self.heading.and_then(Heading::nodes_of_type) {
            return self.by_type(&lengths, nodes);
        }
        self.by_commas(&lengths).map_or_else(|| self.unmarked(&lengths), Ok)
    }

    fn by_type(&self, lengths: &[usize], nodes: usize) -> Parsed<Vec<bool>> {
        let mut cells = 0;
        let mut goes_on = Vec::new();
        for (row, length) in self.rows.clone().zip(lengths) {
            cells += length;
            // CalculiX lets a single line list more nodes than its type has.
            if cells > (1 + nodes).max(*length) || cells < 1 + nodes && row + 1 == self.rows.end {
                let found = cells.saturating_sub(1);
                refuse!(self.records.line_of(row), "this type of element has {nodes} nodes, but here are {found}");
            }
            cells = if cells > nodes { 0 } else { cells };
            goes_on.push(cells > 0);
        }
        Ok(goes_on)
    }

    /// A comma carries a line on, unless it ends every element, parts the items of a list, or leaves a cell empty.
    fn by_commas(&self, lengths: &[usize]) -> Option<Vec<bool>> {
        let ends_in_comma = |row: usize| {
            let line = self.records.get(row);
            memchr::memchr(b',', line).is_some() && split_comment(line).0.trim_ascii_end().ends_with(b",")
        };
        if are_equal(lengths) && lengths[0] < FULL_LINE {
            return None;
        }
        let mut commas: Vec<bool> = self.rows.clone().map(ends_in_comma).collect();
        *commas.last_mut()? = false;
        let mut joined = vec![0];
        for (length, &comma) in lengths.iter().zip(&commas) {
            *joined.last_mut()? += length;
            joined.extend((!comma).then_some(0));
        }
        joined.pop();
        let longest = lengths.iter().copied().max()?;
        let are_full = lengths.iter().zip(&commas).all(|(&length, &comma)| !comma || length == longest);
        let fits = match joined.len() {
            count if count == lengths.len() => false,
            1 => lengths.len() <= 3 && !are_equal(lengths) && are_full && longest >= FULL_LINE,
            _ if are_equal(&joined) => lengths[0] == longest || longest >= FULL_LINE,
            _ => are_full && !are_equal(lengths),
        };
        fits.then_some(commas)
    }

    /// Lines whose lengths repeat in a pattern are read as one if their element numbers prove it, and else refused.
    fn unmarked(&self, lengths: &[usize]) -> Parsed<Vec<bool>> {
        let single = vec![false; lengths.len()];
        let longest = lengths.iter().copied().max().unwrap_or(0);
        // Element numbers are evenly spaced, in whatever order they are listed.
        let are_numbered = |period: usize| {
            let rows = self.rows.clone().step_by(period);
            let mut firsts: Vec<u32> = rows.filter_map(|row| self.values.get(row).first().copied()).collect();
            firsts.sort_unstable();
            let step = if firsts.len() > 2 { firsts[1] - firsts[0] } else { 1 };
            firsts.len() > 1 && step > 0 && firsts.array_windows().all(|[a, b]| b - a == step)
        };
        if longest < FULL_LINE || are_numbered(1) {
            return Ok(single);
        }
        // A line's form is its length, and whether it has cells that cannot be nodes.
        let has_values = |row: usize| self.values.get(row).contains(&OTHER);
        let forms: Vec<(usize, bool)> = lengths.iter().copied().zip(self.rows.clone().map(has_values)).collect();
        let repeats =
            |period: usize| forms.len().is_multiple_of(period) && forms[period..] == forms[..forms.len() - period];
        let shortens = |period: usize| lengths[period - 1] < lengths[0];
        let may_be_parts = |period: usize| longest > 6 && (forms[period - 1].1 != forms[0].1 || are_numbered(period));
        let period = (2..=MOST_LINES.min(lengths.len()))
            .find(|&period| repeats(period) && (shortens(period) || may_be_parts(period)));
        let first = self.rows.start;
        if let Some(period) = period {
            if shortens(period) && are_numbered(period) {
                return Ok(in_groups(lengths.len(), period));
            }
            let as_part = Reading::new("a part of the element above", format!("--lines-per-element {period}"));
            let as_whole = Reading::new("an element of its own", "--lines-per-element 1");
            return Err(ambiguous(self.records.line_of(first + 1), self.records.get(first + 1), [as_part, as_whole]));
        }
        // Where long elements lie among short ones, each full line has a shorter one below it.
        let mut full = (0..lengths.len()).filter(|&line| lengths[line] == longest).peekable();
        let row = first + full.peek().map_or(0, |line| line + 1);
        if longest >= 8 && full.all(|line| lengths.get(line + 1).is_some_and(|&next| next < longest)) {
            refuse!(
                self.records.line_of(row),
                "{} may be a part of the element above; if so, end the line before it in a comma, and if not, pass \
                 --lines-per-element 1",
                quote(self.records.get(row))
            );
        }
        Ok(single)
    }
}

fn in_groups(lines: usize, each: usize) -> Vec<bool> {
    (1..=lines).map(|line| line % each != 0).collect()
}

fn are_equal(lengths: &[usize]) -> bool {
    lengths.iter().all(|&length| length == lengths[0])
}
