//! The lines of a table of elements that are no elements: headings, keywords, counts and totals.

use super::cells::is_node;
use super::columns::NodeColumns;
use crate::io::fault::{Parsed, quote, refuse};
use crate::io::mesh::elements::Elements;
use crate::io::records::cells::{count_numbers, counts_in, is_all_numbers};
use crate::io::records::choice::row_or_head;
use crate::io::records::span::Span;
use crate::io::records::syntax::{is_empty, keyword};
use crate::io::records::table::Records;

/// With this many elements, a node equals their count too seldom to be taken for one.
const MANY_LINES: usize = 10;
/// Without a mark, an element is looked for on at most this many lines.
pub(super) const MOST_LINES: usize = 6;
const TOTALS: [&str; 4] = ["total", "sum", "grand total", "gesamt"];

/// A heading, and the first row below it.
pub(super) struct Heading {
    pub row: usize,
    pub line: Span,
    pub keyword: Option<String>,
}

impl Heading {
    pub fn starts_elements(&self) -> bool {
        self.keyword.as_ref().is_some_and(|keyword| keyword.split(',').next() == Some("element"))
    }

    /// The number of nodes that a type such as C3D20R states.
    pub fn nodes_of_type(&self) -> Option<usize> {
        let name = self.keyword.as_ref()?.split(',').find_map(|parameter| parameter.strip_prefix("type="))?;
        let count = name.split_once("3d")?.1.split(|letter: char| !letter.is_ascii_digit()).next()?;
        // A C3D27 may have from 21 to 27 nodes, and a C3D15V from 15 to 18.
        count.parse().ok().filter(|&count| count < 27 && !name.contains('v'))
    }
}

/// Takes all headings out of the rows, and returns them. One that repeats on each page is returned once.
pub(super) fn take_headings(records: &mut Records, warnings: &mut Vec<String>) -> Vec<Heading> {
    records.extend_head(records.count_headings());
    records.skip_page_headings();
    if records.iter().next_back().is_some_and(is_totals) {
        warnings.push(format!("line {} was taken for a row of totals, and copied", records.line_of(records.len() - 1)));
        records.rows.pop();
    }
    let text = &records.text;
    let heading = |row: usize, line: Span| Heading { row, line, keyword: keyword(&text[line.range()]) };
    let mut headings: Vec<Heading> = records.head.iter().map(|&line| heading(0, line)).collect();
    let mut kept = 0;
    records.rows.retain(|&line| {
        let record = &text[line.range()];
        let is_row = record.trim_ascii_start().first().is_some_and(u8::is_ascii_digit)
            || keyword(record).is_none() && (count_numbers(record) > 0 || is_all_numbers(record));
        if !is_row && !is_empty(record) {
            headings.push(heading(kept, line));
        }
        kept += usize::from(is_row);
        is_row
    });
    // In `cells = [`, the name of the list serves as a heading for the rows that follow.
    let first_row_after = |place: usize| records.rows.partition_point(|row| row.start() < place);
    headings.extend(records.lists.named.iter().map(|&name| heading(first_row_after(name), Span::new(name..name))));
    headings.sort_by_key(|heading| heading.line.start());
    headings
}

fn is_totals(line: &[u8]) -> bool {
    let line = line.strip_prefix(b"\"").unwrap_or(line);
    TOTALS.iter().any(|word| line.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes())))
}

/// How many of the first lines, none to two, say how many elements follow.
pub(super) fn count_lines(records: &Records, values: &Elements) -> Parsed<usize> {
    let Some(counts) = counts_in(records.get(0)).filter(|_| records.len() > 1) else { return Ok(0) };
    let following = records.len() - 1;
    for lines in [2, 1].into_iter().filter(|&lines| lines <= following) {
        let shortest = values.iter().skip(lines).map(<[u32]>::len).min().unwrap_or(0);
        let may_wrap = values.get(lines).len() > 4;
        let is_short = |row: &usize| values.get(*row).len() < if may_wrap { 3 } else { shortest.min(3) };
        let short_line = |row: usize| counts_in(records.get(Some(row).filter(is_short)?));
        let Some(stated) = (0..lines).map(short_line).collect::<Option<Vec<_>>>() else { continue };
        let rest = records.len() - lines;
        let lines_each = 1..=if may_wrap { MOST_LINES } else { 1 };
        if lines_each
            .into_iter()
            .any(|each| rest.is_multiple_of(each) && stated.concat().contains(&((rest / each) as u64)))
        {
            return Ok(lines);
        }
        if lines == 1 && counts.len() < 3 && shortest > 2 && following >= MANY_LINES {
            refuse!(
                records.line_of(0),
                "{} looks like a count, but {following} lines follow; if the file is whole, pass --header-lines {}",
                quote(records.get(0)),
                records.line_of(0)
            );
        }
    }

    // The line is long enough to be an element.
    let later = || values.iter().skip(1);
    let highest = later().flatten().copied().filter(|&value| is_node(value)).max().unwrap_or(0).into();
    let count = following as u64;
    let numbers_from = |first: u32| later().zip(first..).all(|(row, number)| row.first() == Some(&number));
    let is_numbered = counts.len() > 1 && following > 1 && (numbers_from(0) || numbers_from(1));
    let states_nodes = counts.starts_with(&[count, highest]) || counts.starts_with(&[highest, count]);
    let is_shortest = later().all(|row| row.len() > counts.len());
    let may_count = counts[0] == count && (counts.len() == 1 || following >= MANY_LINES);
    if counts[0] == count && is_numbered || states_nodes && following >= MANY_LINES {
        Ok(1)
    } else if may_count || states_nodes && following > 2 || is_shortest && counts.contains(&count) {
        Err(row_or_head(records.line_of(0), records.get(0), "nodes", "the count of the lines below it"))
    } else {
        Ok(0)
    }
}

/// The columns that the first line of an `.ele` file states: `elements nodes-of-each attributes`.
pub(super) fn triangle_columns(records: &Records) -> Parsed<(NodeColumns, usize)> {
    let line = records.line_of(0);
    let following = records.len() as u64 - 1;
    match counts_in(records.get(0)).as_deref() {
        Some(&[count, nodes @ 2..=1000] | &[count, nodes @ 2..=1000, _]) if count == following && count > 0 => {
            Ok((NodeColumns::run(1, 1 + nodes as usize), nodes as usize))
        }
        Some(&[count, 2..=1000] | &[count, 2..=1000, _]) => {
            refuse!(line, "{count} elements are declared, but {following} follow")
        }
        _ => refuse!(
            line,
            "expected the counts with which Triangle and TetGen start an .ele file, but found {}; \
             for another layout, pass --node-columns",
            quote(records.get(0))
        ),
    }
}
