//! Finds the rows of a vector or table. How many there must be is known, and that settles most layouts.

use crate::io::fault::{Fault, Parsed, quote, refuse};
use crate::io::records::cells::{are_default_names, count_numbers, counts_in};
use crate::io::records::choice::{Reading, ambiguous, row_or_head};
use crate::io::records::separator::Separator;
use crate::io::records::span::Span;
use crate::io::records::syntax::{Kind, is_empty};
use crate::io::records::table::Records;
use crate::io::text::lines::Lines;
use crate::io::{LoadLayout, ReadOptions};

/// Titles, headings and empty rows may add this many lines, or as many as there are rows.
const SPARE_LINES: usize = 1 << 20;

/// What the caller knows of a table.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub rows: usize,
    /// The layout that is asked for, if the table is a load to solve for. If not, it is to be permuted.
    pub load: Option<LoadLayout>,
}

impl Wanted {
    /// What has that many rows, for a message.
    pub fn owner(self) -> &'static str {
        if self.load.is_some() { "the matrix" } else { "the permutation" }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    /// Each record is a row.
    Down,
    /// A vector runs along one record or several, so that each cell is a row.
    Across,
}

/// Reads a table, and sets its titles and headings apart.
pub(super) fn read_records(lines: &mut Lines, rows: usize, options: &ReadOptions) -> Parsed<Records> {
    let mut records = Records::read(lines, options.header_lines, rows + rows.max(SPARE_LINES))?;
    records.refuse_error_values()?;
    // Where the lines fit as they are, an odd quote is a sign for inches.
    let has_heading = records.iter().next().is_some_and(|first| count_numbers(first) == 0);
    if records.len() != rows + usize::from(has_heading) {
        records.join_quoted_lines();
    }
    records.end_with_list()?;
    records.extend_head(count_headings(&records, rows));
    records.skip_page_headings();
    Ok(records)
}

fn count_headings(records: &Records, rows: usize) -> usize {
    let end = filled_end(records);
    let first = (0..end).find(|&row| records.is_head_given || records.kind(row) == Kind::Row).unwrap_or(end);
    // In a table of text alone, a heading looks like any row.
    let has_one_more = !records.is_head_given && !records.shape.has_numbers() && end - first == rows + 1;
    // Where later rows have text among the numbers too, the first ones are rows if the count needs them.
    let has_text = |row: usize| matches!(records.kind(row), Kind::Heading | Kind::Doubtful);
    match end.checked_sub(rows) {
        Some(spare @ 0..=1) if spare < first && (is_empty(records.get(spare)) || (first..end).any(has_text)) => spare,
        _ => first + usize::from(has_one_more && count_numbers(records.get(first)) == 0),
    }
}

/// The end of the rows, without the empty ones that a spreadsheet has left.
fn filled_end(records: &Records) -> usize {
    records.iter().rposition(|row| !is_empty(row)).map_or(0, |last| last + 1)
}

/// Whether a record could say that `count` rows follow: as `count`, `count columns`, `1 count`, or as hypre's range
/// `0 count-1`.
fn states_size(record: &[u8], count: usize) -> bool {
    match counts_in(record).as_deref() {
        Some(&[0, last]) => last.checked_add(1) == Some(count as u64),
        Some(&[1, size]) if size == count as u64 => true,
        Some(&[size, ..]) => size == count as u64 && !matches!(record, [b',' | b';', ..]),
        _ => false,
    }
}

/// Whether a record of numbers could head `count` rows: it gives their size, or is pandas' `0,1,2`.
pub(super) fn may_head(record: &[u8], count: usize) -> bool {
    let names = Separator::Any.contents(record);
    states_size(record, count) || names.len() > 2 && are_default_names(&names)
}

/// Leaves in `records` just the wanted rows. They stay as they were if no layout fits.
pub(super) fn fit(records: &mut Records, wanted: Wanted) -> Parsed<Direction> {
    let filled = records.iter().filter(|row| !is_empty(row)).count();
    let first = (records.len() > 1 && !records.is_head_given).then(|| records.get(0));
    let has_size = first.is_some_and(|first| states_size(first, wanted.rows));
    let is_headed = first.is_some_and(|first| may_head(first, wanted.rows)) && filled > wanted.rows;
    let down = rows_down(records, is_headed.into(), wanted.rows);
    let across = match down.len() < wanted.rows || has_size && filled == wanted.rows {
        true => cells_across(records, has_size, wanted)?,
        false => None,
    };
    match across {
        Some((cells, separator)) if down.len() != wanted.rows || is_rather_across(records, wanted)? => {
            records.extend_head(has_size.into());
            records.rows = cells;
            records.shape.separator = separator;
            Ok(Direction::Across)
        }
        _ if down.len() == wanted.rows => {
            records.extend_head(is_headed.into());
            records.rows = down;
            records.leave_list_commas();
            Ok(Direction::Down)
        }
        _ => Err(wrong_count(records, &down, wanted)),
    }
}

/// The records from `first` on. Empty ones are missing values if the count needs them.
fn rows_down(records: &Records, first: usize, count: usize) -> Vec<Span> {
    let end = filled_end(records).max(records.len().min(first + count));
    let is_kept = |&row: &usize| end - first <= count || !is_empty(records.get(row));
    (first..end).filter(is_kept).map(|row| records.rows[row]).collect()
}

/// The cells of all records with their separator, if they are the values of a vector.
fn cells_across(records: &Records, has_size: bool, wanted: Wanted) -> Parsed<Option<(Vec<Span>, Separator)>> {
    let along = usize::from(has_size)..filled_end(records);
    let separator = Separator::of(&along.clone().take(20).map(|row| records.get(row)).collect::<Vec<_>>());
    let mut cells = Vec::new();
    for row in along.clone() {
        cells.extend(separator.cells(records.get(row)).into_iter().map(|cell| records.rows[row].part(cell)));
    }
    if along.len() == 1 && cells.len() > 1 && cells.len() != wanted.rows && records.len() < wanted.rows {
        let Wanted { rows, .. } = wanted;
        refuse!(
            records.line_of(along.start),
            "the only row has {} values, but {} has {rows}",
            cells.len(),
            wanted.owner()
        );
    }
    // Lines of equal length could as well be the rows of a table that is too short, unless a size says otherwise.
    let is_vector = has_size || along.len() == 1 || records.is_broken_list() || wanted.load == Some(LoadLayout::Vector);
    Ok((is_vector && cells.len() == wanted.rows).then_some((cells, separator)))
}

/// Chooses where the first record is either a row, or the size of a vector that the others hold.
fn is_rather_across(records: &Records, wanted: Wanted) -> Parsed<bool> {
    let is_table = (1..records.len()).all(|row| records.contents(row).len() == records.contents(0).len());
    let as_row = "a row of a table";
    let as_size = "the size of the vector below it";
    match wanted.load {
        Some(layout) if layout != LoadLayout::Auto => Ok(layout == LoadLayout::Vector),
        _ if !is_table || records.iter().all(|row| counts_in(row).is_some()) => Ok(!is_table),
        None => Err(row_or_head(records.line_of(0), records.get(0), as_row, as_size)),
        Some(_) => {
            let readings =
                [Reading::new(as_row, "--load-layout columns"), Reading::new(as_size, "--load-layout vector")];
            Err(ambiguous(records.line_of(0), records.get(0), readings))
        }
    }
}

fn wrong_count(records: &Records, rows: &[Span], wanted: Wanted) -> Fault {
    let text = |span: &Span| &records.text[span.range()];
    let line = |span: &Span| records.line_at(span.start());
    let owner = wanted.owner();
    let Some(extra) = rows.get(wanted.rows) else {
        let remark = |last| format!("; line {}, {}, was taken for a heading", line(last), quote(text(last)));
        let remark = records.head.last().map(remark).unwrap_or_default();
        let cause = format!("the table ends after {} rows, but {owner} has {}{remark}", rows.len(), wanted.rows);
        return Fault::at(records.line_of(records.len()), cause);
    };
    let is_odd = |row: &&Span| {
        records.shape.kind(text(row)) != Kind::Row || count_numbers(text(row)) == 0 && records.shape.has_numbers()
    };
    let blamed = rows[..wanted.rows].iter().find(is_odd).unwrap_or(extra);
    let way_out = match wanted.load {
        Some(_) => "mark other lines with #, or name the --load-layout",
        None => "mark other lines with #, name a matrix's --format, or order a mesh with the number of its --nodes",
    };
    let cause =
        format!("there are more rows than {owner}'s {}, such as {}; {way_out}", wanted.rows, quote(text(blamed)));
    Fault::at(line(blamed), cause)
}
