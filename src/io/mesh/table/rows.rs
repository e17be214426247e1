//! The records of a table that name nodes: read by one layout, and written again with other numbers.

use super::cells::{self, MISSING, OTHER, SPARE, is_node, value_of};
use super::columns::NodeColumns;
use super::head::{self, Heading};
use super::roles::{self, Purpose};
use super::wrapping::Block;
use crate::error::Result;
use crate::io::ReadOptions;
use crate::io::fault::{Fault, Parsed, quote, refuse};
use crate::io::mesh::elements::Elements;
use crate::io::records::separator::unquoted;
use crate::io::records::table::Records;
use crate::io::text::lines::Lines;
use std::io::Write;

/// This many rows show whether the numbers are aligned.
const SAMPLE_ROWS: usize = 2000;
/// No element has this many nodes.
pub(super) const MOST_NODES: usize = 1000;

#[derive(Debug)]
pub(crate) struct Rows {
    records: Records,
    pub(super) columns: NodeColumns,
    /// What the numbers count from, if the layout itself tells.
    pub(super) base: Option<u32>,
    /// Some element is padded with −1.
    pub(super) has_spares: bool,
    /// The rows stand under `*ELEMENT`, as in a deck of Abaqus or CalculiX.
    pub(super) is_deck: bool,
    /// The first column counts the lines, as Triangle and TetGen need it to.
    is_triangle: bool,
}

impl Rows {
    /// Returns the rows, and the numbers that each names, zeros included.
    pub fn read(
        lines: &mut Lines,
        purpose: Purpose,
        options: &ReadOptions,
        warnings: &mut Vec<String>,
    ) -> Parsed<(Self, Elements)> {
        let mut records = Records::read(lines, options.header_lines, usize::MAX)?;
        let mut headings = head::take_headings(&mut records, warnings);
        if records.len() == 0 {
            refuse!(lines.number().max(1), "no line names a node");
        }
        let mut values = cells::values(&records);
        let is_deck = headings.iter().any(Heading::starts_elements);
        let is_triangle = purpose == Purpose::Triangle && options.node_columns.is_none() && !records.is_head_given;
        let triangle = is_triangle.then(|| head::triangle_columns(&records)).transpose()?;
        let counts = match triangle {
            Some(_) => 1,
            None if is_deck || records.is_head_given => 0,
            None => head::count_lines(&records, &values)?,
        };
        records.extend_head(counts);
        values.remove_first(counts);
        headings.iter_mut().for_each(|heading| heading.row = heading.row.saturating_sub(counts));

        let is_listing = is_triangle || options.node_columns == Some(NodeColumns::FIRST);
        let lines_per_element = options.lines_per_element.map(usize::from).or(is_listing.then_some(1));
        join_lines(&mut records, &mut values, &headings, lines_per_element, warnings)?;

        let stated = options.node_columns.or(triangle.map(|(columns, _)| columns));
        let columns = match stated.or(is_deck.then_some(NodeColumns::run(1, usize::MAX))) {
            Some(columns) => columns,
            None => find_columns(&records, &values, &headings, purpose, warnings)?,
        };
        let is_from_zero = is_triangle && values.nodes.first() == Some(&0);
        let base = if is_from_zero { Some(0) } else { is_deck.then_some(1) };
        let mut rows = Self { records, columns, base, has_spares: false, is_deck, is_triangle };
        rows.check(&values, triangle.map_or(1, |(_, nodes)| nodes))?;
        values.retain(|column, value| columns.contains(column) && is_node(value));
        Ok((rows, values))
    }

    /// The line number of a row, for a message.
    pub fn line_of(&self, row: usize) -> u64 {
        self.records.line_of(row)
    }

    pub(super) fn text_of(&self, row: usize) -> &[u8] {
        self.records.get(row)
    }

    /// Refuses the first row that does not fit the layout, or has fewer nodes than `least`.
    fn check(&mut self, values: &Elements, least: usize) -> Parsed<()> {
        for (row, cells) in values.iter().enumerate() {
            let fault = |cause: String| Err(Fault::at(self.records.line_of(row), cause));
            let text = || quote(self.records.get(row));
            let mut nodes = 0;
            let mut empty = None;
            for (column, &value) in cells.iter().enumerate().filter(|&(column, _)| self.columns.contains(column)) {
                match (value, empty) {
                    (OTHER, _) => return fault(cells::why_no_node(self.records.contents(row)[column])),
                    (SPARE, _) => self.has_spares = true,
                    (MISSING, _) => empty = empty.or(Some(column + 1)),
                    (_, Some(empty)) => return fault(format!("column {empty} of {} has no node", text())),
                    (_, None) => nodes += 1,
                }
            }
            if nodes < least {
                return fault(format!("expected nodes in the columns {}, but found {}", self.columns, text()));
            }
        }
        Ok(())
    }

    /// Writes the rows in the order of `old_of_new`, if there is one. A number without a new one is padding, and stays.
    pub fn write(
        &self,
        old_of_new: Option<&[u32]>,
        new_number: impl Fn(u32) -> Option<u32> + Sync,
        out: &mut dyn Write,
    ) -> Result<()> {
        let separator = self.records.shape.separator;
        let is_aligned = self.is_aligned();
        let push_row = |place: usize, source: usize, text: &mut Vec<u8>| {
            let row = self.records.get(source);
            let cells = separator.cells(row);
            let mut done = 0;
            if self.is_triangle && place != source {
                let own = self.records.get(place);
                text.extend_from_slice(&own[..separator.cells(own)[0].end]);
                done = cells[0].end;
            }
            let mut digits = itoa::Buffer::new();
            for (_, cell) in cells.into_iter().enumerate().filter(|&(column, _)| self.columns.contains(column)) {
                let cell = unquoted(row, cell);
                let old = Some(value_of(&row[cell.clone()])).filter(|&old| is_node(old));
                let Some(new) = old.and_then(&new_number).map(|new| digits.format(new).as_bytes()) else { continue };
                let gap = &row[std::mem::replace(&mut done, cell.end)..cell.start];
                text.extend_from_slice(gap);
                if is_aligned {
                    let blanks = gap.iter().rev().take_while(|&&byte| byte == b' ').count();
                    let least = usize::from(blanks > 0 && blanks < cell.start);
                    let wanted = (blanks + cell.len()).saturating_sub(new.len()).max(least);
                    text.resize(text.len() - blanks + wanted, b' ');
                }
                text.extend_from_slice(new);
            }
            text.extend_from_slice(&row[done..]);
        };
        self.records.rewrite(old_of_new, push_row, out)
    }

    /// Whether the nodes end in fixed places, where a Fortran format looks for them.
    fn is_aligned(&self) -> bool {
        let mut ends = Vec::new();
        let mut is_padded = false;
        for row in self.records.iter().take(SAMPLE_ROWS) {
            let cells = self.records.shape.separator.cells(row).into_iter().enumerate();
            for (index, (_, cell)) in cells.filter(|&(column, _)| self.columns.contains(column)).enumerate() {
                ends.extend((index == ends.len()).then_some(cell.end));
                if ends[index] != cell.end {
                    return false;
                }
                is_padded |= matches!(row[..cell.start], [b' '] | [.., b' ', b' ']);
            }
        }
        is_padded
    }
}

/// Makes one record of the lines of each element, and divides the elements into blocks at the headings.
fn join_lines(
    records: &mut Records,
    values: &mut Elements,
    headings: &[Heading],
    lines_per_element: Option<usize>,
    warnings: &mut Vec<String>,
) -> Parsed<()> {
    let is_deck = headings.iter().any(Heading::starts_elements);
    let mut goes_on = Vec::new();
    let mut remark = None;
    for next in 0..=headings.len() {
        let heading = next.checked_sub(1).map(|own| &headings[own]);
        let rows = goes_on.len()..headings.get(next).map_or(records.len(), |next| next.row);
        if rows.is_empty() {
            continue;
        }
        if is_deck && !heading.is_some_and(Heading::starts_elements) {
            refuse!(
                records.line_of(rows.start),
                "{} is not under *ELEMENT, and a whole deck is not read; save its *ELEMENT blocks as a file of their own",
                quote(records.get(rows.start))
            );
        }
        remark = remark.or(heading.filter(|heading| rows.start > 0 && !is_deck && !heading.line.range().is_empty()));
        values.divide_at(rows.start);
        goes_on.extend(Block { records, values, rows, heading }.goes_on(lines_per_element)?);
    }
    if let Some(Heading { line, .. }) = remark {
        let text = quote(&records.text[line.range()]);
        warnings.push(format!(
            "line {}, {text}, names no node, and was copied as a heading",
            records.line_at(line.start())
        ));
    }
    if goes_on.contains(&true) {
        records.join(|_, row| goes_on[row]);
        values.join(&goes_on);
    }
    records.leave_list_commas();
    Ok(())
}

/// Finds the columns by the headings and the content, and says so if the content has left some out.
fn find_columns(
    records: &Records,
    values: &Elements,
    headings: &[Heading],
    purpose: Purpose,
    warnings: &mut Vec<String>,
) -> Parsed<NodeColumns> {
    let width = values.iter().map(<[u32]>::len).max().unwrap_or(0);
    let top = || headings.iter().rev().filter(|heading| heading.row == 0);
    let is_node_set = top()
        .next()
        .and_then(|last| last.keyword.as_ref())
        .is_some_and(|keyword| keyword.split(',').next() == Some("nset") && !keyword.contains(",generate"));
    if width > MOST_NODES || is_node_set {
        return Ok(NodeColumns::ALL);
    }
    let roles_by = |heading: &Heading| {
        roles::by_names(&records.shape.separator.contents(&records.text[heading.line.range()]), width)
    };
    let named = top().map(roles_by).find(|roles| roles.iter().any(Option::is_some)).unwrap_or(vec![None; width]);
    let columns = roles::choose(records, values, &named, purpose)?;
    if (0..width).any(|column| named[column].is_none() && !columns.contains(column)) {
        warnings
            .push(format!("the nodes were taken to be in the columns {columns}; --node-columns says where they are"));
    }
    Ok(columns)
}
