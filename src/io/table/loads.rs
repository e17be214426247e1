//! A table as the right-hand sides of a system, whose number of rows is known.

use super::fit::{Direction, Wanted, fit};
use super::text_table::may_be_one_short;
use crate::io::fault::{Fault, Parsed, quote, refuse};
use crate::io::matrix::right_hand_sides::RightHandSides;
use crate::io::matrix::{Block, Field};
use crate::io::records::cells::{counts_in, starts_with_number};
use crate::io::records::choice::{Reading, ambiguous};
use crate::io::records::separator::Separator;
use crate::io::records::table::Records;
use crate::io::text::lines::plain;
use crate::io::text::number::{is_number, parse_count, parse_index};
use crate::io::text::values::Spellings;
use crate::io::{LoadLayout, ReadOptions};
use crate::pattern::{Entry, MOST_ROWS};

/// With this many rows, a load that happens to name each row once is too rare to be considered.
const MANY_ROWS: usize = 4;
/// What a heading calls a column that holds no load. pandas and R leave it unnamed.
const INDEX_NAMES: [&str; 10] = ["", "i", "id", "index", "row", "node", "dof", "eq", "no", "nr"];

/// Loads, with the layout in which they were read and any doubt about them.
#[derive(Debug)]
#[cfg_attr(not(feature = "solve"), expect(dead_code, reason = "only a solve reports its loads"))]
pub(super) struct Loads {
    pub sides: RightHandSides,
    pub layout: &'static str,
    pub doubt: Option<&'static str>,
}

pub(super) fn read(mut records: Records, wanted: Wanted, options: &ReadOptions) -> Parsed<Loads> {
    let stated = Some(options.load_layout).filter(|&layout| layout != LoadLayout::Auto);
    let stated = if stated.is_some() { stated } else { layout_by_heading(&records)? };
    // Triplets list only the values that are not zero, so any number of them fits.
    let layout = match stated {
        Some(LoadLayout::Triplets) => LoadLayout::Triplets,
        _ => match fit(&mut records, wanted) {
            Ok(Direction::Across) => LoadLayout::Vector,
            Ok(Direction::Down) => stated.map_or_else(|| layout_by_content(&records, options), Ok)?,
            Err(_) if stated.is_none() && count_triplet_loads(&records, wanted.rows, options).is_some() => {
                LoadLayout::Triplets
            }
            Err(fault) => return Err(fault),
        },
    };
    if layout == LoadLayout::Vector && records.shape.separator == Separator::Comma {
        records.shape.separator = Separator::Blanks;
    }
    let mut values = Values::default();
    let description = match layout {
        LoadLayout::Triplets => values.take_triplets(&records, wanted.rows, options)?,
        _ => values.take_rows(&records, layout)?,
    };
    values.spellings.check_commas()?;
    let field = if values.spellings.has_complex { Field::Complex } else { Field::Real };
    let doubt = (stated.is_none() && may_be_one_short(&records)).then_some(
        "the first line was taken for a row, but it may be a count or a heading; --load-layout silences this",
    );
    let sides = RightHandSides { field, rows: wanted.rows, columns: values.columns.max(1), blocks: values.blocks };
    Ok(Loads { sides, layout: description, doubt })
}

fn layout_by_heading(records: &Records) -> Parsed<Option<LoadLayout>> {
    let Some(heading) = records.head.last().filter(|_| records.len() > 0) else { return Ok(None) };
    let row = records.get(records.len() / 2);
    let text = records.text[heading.range()].to_ascii_lowercase();
    let separator =
        if records.contents(records.len() / 2).len() > 1 { records.shape.separator } else { Separator::of(&[&text]) };
    let names = separator.contents(&text);
    // An empty last cell counts, so that a column without values is not mistaken for the index.
    let mut cells = Vec::new();
    let widths = [separator.split(row, &mut cells), cells.len()];
    if names.len() < 2 || !widths.contains(&names.len()) {
        return Ok(None);
    }
    let index = names.iter().position(|name| INDEX_NAMES.iter().any(|known| known.as_bytes() == *name));
    match (&names[..], index) {
        ([b"i" | b"row", b"j" | b"col" | b"column", _], _) => Ok(Some(LoadLayout::Triplets)),
        (_, Some(column @ 1..)) => refuse!(
            records.line_at(heading.start()),
            "the column {} seems to name the rows; put it first or, if it is a load, pass --load-layout columns",
            quote(names[column])
        ),
        _ => Ok(index.map(|_| LoadLayout::Indexed)),
    }
}

/// The layout of a table that has a record for each row.
fn layout_by_content(records: &Records, options: &ReadOptions) -> Parsed<LoadLayout> {
    let rows = records.len();
    let cells = || (0..rows).map(|row| records.contents(row));
    if cells().all(|cells| cells.len() < 2) {
        return Ok(LoadLayout::Vector);
    }
    let firsts: Vec<&[u8]> = cells().map(|cells| cells.first().copied().unwrap_or_default()).collect();
    let is_plain = firsts.iter().all(|cell| is_digits(cell));
    let has_fractions = cells().any(|cells| !cells.iter().skip(1).all(|cell| is_digits(cell)));
    let is_index = rows > 1 && places_by_index(&firsts).is_some();
    let is_certain_index = is_index && is_plain && (has_fractions || rows >= MANY_ROWS);
    let other = match count_triplet_loads(records, rows, options) {
        Some(1) if is_index && is_plain && rows > 2 => return Ok(LoadLayout::Triplets),
        Some(_) if rows > 1 => LoadLayout::Triplets,
        _ if is_certain_index || firsts.iter().all(|cell| !cell.is_empty() && !starts_with_number(cell)) => {
            return Ok(LoadLayout::Indexed);
        }
        _ if may_have_decimal_commas(records) => {
            // No program writes a whole number with a leading zero, nor a table with rows of different lengths.
            if cells().any(|cells| !matches!(cells[..], [_, [b'1'..=b'9', ..] | b"0"])) {
                return Ok(LoadLayout::Vector);
            }
            LoadLayout::Vector
        }
        _ if is_index && (is_plain || rows > 2) || is_plain && has_fractions && rows > 2 && are_rising(&firsts) => {
            LoadLayout::Indexed
        }
        _ => return Ok(LoadLayout::Columns),
    };
    let usual = if is_certain_index { LoadLayout::Indexed } else { LoadLayout::Columns };
    let readings = [usual, other].map(|layout| Reading::new(describe(layout), format!("--load-layout {layout}")));
    Err(ambiguous(records.line_of(0), records.get(0), readings))
}

fn describe(layout: LoadLayout) -> &'static str {
    match layout {
        LoadLayout::Vector => "one value for each row",
        LoadLayout::Indexed => "the rows' index, then a column for each load",
        LoadLayout::Triplets => "triplets of row, load and value",
        LoadLayout::Auto | LoadLayout::Columns => "a column for each load",
    }
}

/// Whether the rows look like `2,5`, which is one number or two. A heading with a comma says that it is two.
fn may_have_decimal_commas(records: &Records) -> bool {
    records.shape.separator == Separator::Comma
        && records.lists.opening.is_none()
        && records.headings().next_back().is_none_or(|heading| Separator::Comma.cells(heading).len() != 2)
        && records.iter().all(|row| !row.contains(&b'.') && is_number(row.trim_ascii()))
}

/// The number of loads, if the records could be triplets that name each of them.
fn count_triplet_loads(records: &Records, rows: usize, options: &ReadOptions) -> Option<usize> {
    let mut loads = Vec::new();
    let mut has_fractions = false;
    let base = base_of_triplets(records, options);
    for record in triplet_records(records, rows) {
        let [row, load, value] = records.contents(record)[..] else { return None };
        parse_index("row", row, rows as u64, base).ok()?;
        loads.push(parse_index("load", load, rows as u64, base).ok()?);
        has_fractions |= parse_count(value).is_none();
    }
    loads.sort_unstable();
    loads.dedup();
    (*loads.last()? as usize + 1 == loads.len() && (has_fractions || loads.len() == 1)).then_some(loads.len())
}

fn base_of_triplets(records: &Records, options: &ReadOptions) -> u64 {
    let has_load_zero = (0..records.len()).any(|row| records.contents(row).get(1) == Some(&&b"0"[..]));
    if has_load_zero { 0 } else { options.base() }
}

/// The records below a size line `rows loads triplets`, if there is one.
fn triplet_records(records: &Records, rows: usize) -> std::ops::Range<usize> {
    let size = records.iter().next().and_then(counts_in);
    let has_size =
        matches!(size.as_deref(), Some(&[own, _, count]) if own == rows as u64 && count == records.len() as u64 - 1);
    usize::from(has_size)..records.len()
}

fn is_digits(cell: &[u8]) -> bool {
    !cell.is_empty() && cell.iter().all(u8::is_ascii_digit)
}

/// The row of each record, if these cells name every row once, counted from 0 or from 1.
fn places_by_index(cells: &[&[u8]]) -> Option<Vec<u32>> {
    let indices: Vec<u64> = cells.iter().map(|cell| parse_count(cell)).collect::<Option<_>>()?;
    let mut sorted = indices.clone();
    sorted.sort_unstable();
    let base = *sorted.first().filter(|&&base| base <= 1)?;
    (base..).zip(sorted).all(|(a, b)| a == b).then(|| indices.iter().map(|index| (index - base) as u32).collect())
}

/// Whether these are whole numbers that rise, as node numbers with gaps do.
fn are_rising(cells: &[&[u8]]) -> bool {
    let numbers: Option<Vec<u64>> = cells.iter().map(|cell| parse_count(cell)).collect();
    numbers.is_some_and(|numbers| numbers.is_sorted_by(|a, b| a < b))
}

#[derive(Default)]
struct Values {
    blocks: Vec<Block>,
    columns: usize,
    spellings: Spellings,
}

impl Values {
    fn push(&mut self, entry: Entry, cell: &[u8], line: u64) -> Parsed<()> {
        let block = Block::open(&mut self.blocks);
        self.spellings.push(&plain(cell), line, &mut block.values.text)?;
        block.finish_entry(entry);
        self.columns = self.columns.max(entry.column as usize + 1);
        Ok(())
    }

    /// Takes a record for each row, and returns the layout in words.
    fn take_rows(&mut self, records: &Records, layout: LoadLayout) -> Parsed<&'static str> {
        let cells = || (0..records.len()).map(|row| records.contents(row));
        let skipped = usize::from(layout == LoadLayout::Indexed);
        let firsts: Vec<&[u8]> =
            cells().take(skipped * records.len()).map(|cells| cells.first().copied().unwrap_or_default()).collect();
        let places = places_by_index(&firsts);
        if places.is_none() && !are_rising(&firsts) && firsts.iter().all(|cell| is_number(cell)) {
            refuse!(
                records.line_of(0),
                "the first column does not name each row once; if it is a load, pass --load-layout columns"
            );
        }
        let width = cells().map(|cells| cells.len()).max().unwrap_or(0).max(skipped + 1);
        for ((row, cells), line) in cells().enumerate().zip(records.lines()) {
            if layout == LoadLayout::Vector && cells.len() > 1 {
                refuse!(line, "expected one value, but found {}", quote(records.get(row)));
            }
            let row = places.as_ref().map_or(row as u32, |places| places[row]);
            for column in skipped..if layout == LoadLayout::Vector { 1 } else { width } {
                let Some(cell) = cells.get(column).filter(|cell| !cell.is_empty()) else {
                    refuse!(line, "column {} is empty; write its value, also if that is 0", column + 1);
                };
                self.push(Entry { row, column: (column - skipped) as u32 }, cell, line)?;
            }
        }
        let has_names = skipped > 0 && places.is_none();
        Ok(if has_names { "the rows' names, then a column for each load" } else { describe(layout) })
    }

    fn take_triplets(&mut self, records: &Records, rows: usize, options: &ReadOptions) -> Parsed<&'static str> {
        let base = base_of_triplets(records, options);
        for (record, line) in records.lines().enumerate().skip(triplet_records(records, rows).start) {
            let [row, load, value] = records.contents(record)[..] else {
                refuse!(line, "expected 'row load value', but found {}", quote(records.get(record)));
            };
            let index = |what, word, limit: usize| {
                parse_index(what, word, limit as u64, base).map_err(|cause| Fault::at(line, cause))
            };
            self.push(Entry { row: index("row", row, rows)?, column: index("load", load, MOST_ROWS)? }, value, line)?;
        }
        Ok(describe(LoadLayout::Triplets))
    }
}
