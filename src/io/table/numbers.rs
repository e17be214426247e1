//! A vector or table as the numbers of right-hand sides.

use super::operand::{Content, Operand, lies_across};
use super::text_table::TextTable;
use crate::io::fault::{Fault, Parsed, quote, refuse};
use crate::io::matrix::Field;
use crate::io::system::{Columns, number};
use crate::io::text::damage::is_data;
use crate::io::text::lines::plain;
use crate::io::text::number::parse_count;
use crate::io::text::values::Spellings;

impl Operand {
    pub(in crate::io) fn columns(&self, rows: usize) -> Parsed<Columns> {
        match &self.content {
            Content::Matrix(matrix, _) if matrix.field == Field::Pattern => {
                Err(Fault::whole("a pattern has no values, so it is no right-hand side"))
            }
            Content::Matrix(matrix, _) => {
                let is_across = lies_across(matrix, rows);
                let mut columns =
                    Columns::zeros(rows, if is_across { 1 } else { matrix.columns }, matrix.is_complex())?;
                for (row, column, value) in matrix.numbers() {
                    columns.values[column as usize * if is_across { 1 } else { rows } + row as usize] += value;
                }
                Ok(Columns { warnings: matrix.warnings.clone(), ..columns })
            }
            Content::Loads(loads) => {
                let mut columns = Columns::zeros(rows, 1, loads.field == Field::Complex)?;
                for block in &loads.blocks {
                    for (at, entry) in block.entries.iter().enumerate() {
                        columns.values[entry.row as usize] = number(block.values.get(at));
                    }
                }
                Ok(columns)
            }
            Content::Text(table) => of_table(table),
        }
    }
}

fn of_table(table: &TextTable) -> Parsed<Columns> {
    let rows = table.cells();
    let width = rows.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0).max(1);
    let firsts: Vec<&[u8]> = rows.iter().map(|(_, cells)| cells.first().copied().unwrap_or_default()).collect();
    let places = places_by_index(&firsts).filter(|_| width > 1);
    let has_names = width > 1 && firsts.iter().all(|cell| !cell.is_empty() && !is_data(cell));
    let skipped = usize::from(places.is_some() || has_names);

    let (mut columns, mut spellings) = (Columns::zeros(rows.len(), width - skipped, false)?, Spellings::default());
    let mut text = Vec::new();
    for (row, (line, cells)) in rows.iter().enumerate() {
        for column in skipped..width {
            let Some(cell) = cells.get(column).filter(|cell| !cell.is_empty()) else {
                refuse!(*line, "column {} is empty; write its value, also if that is 0", column + 1);
            };
            text.clear();
            spellings.push(&plain(cell), *line, &mut text)?;
            let place = places.as_ref().map_or(row, |places| places[row]);
            columns.values[(column - skipped) * rows.len() + place] = number(&text);
        }
    }
    spellings.check_commas()?;
    columns.is_complex = spellings.has_complex;
    let warning = match () {
        () if places.is_some() => Some(
            "the first column was taken for the rows' index; if it is none, write its values with decimal points"
                .into(),
        ),
        () if has_names => {
            Some(format!("the first column, from {} on, was taken for the rows' names", quote(firsts[0])))
        }
        () if table.may_have_decimal_commas() => Some(match width {
            1 => "the commas were taken for decimal ones; if they part two columns, write blanks in their place".into(),
            _ => "the commas were taken to part two columns; if they are decimal, write points in their place".into(),
        }),
        () if firsts.len() > 2 && width > 1 && are_rising_numbers(&firsts) => {
            Some("the first column was taken for a right-hand side, though it may number the rows".into())
        }
        () => table
            .may_be_one_short()
            .then(|| "the first line was taken for a row, but it may be a count or a heading".into()),
    };
    Ok(Columns { warnings: warning.into_iter().collect(), ..columns })
}

/// The row of each line, if these are plain digits that name every row once, counted from 0 or from 1.
fn places_by_index(cells: &[&[u8]]) -> Option<Vec<usize>> {
    let index = |cell: &&[u8]| parse_count(cell).filter(|_| cell.iter().all(u8::is_ascii_digit));
    let indices: Vec<u64> = cells.iter().map(index).collect::<Option<_>>()?;
    let mut sorted = indices.clone();
    sorted.sort_unstable();
    let base = *sorted.first().filter(|&&base| base <= 1 && cells.len() > 1)?;
    (base..).zip(sorted).all(|(a, b)| a == b).then(|| indices.iter().map(|index| (index - base) as usize).collect())
}

/// Whether these are whole numbers that rise, as node numbers with gaps do, or an index that NumPy has saved as floats.
fn are_rising_numbers(cells: &[&[u8]]) -> bool {
    let numbers: Option<Vec<u64>> = cells.iter().map(|cell| parse_count(cell)).collect();
    numbers.is_some_and(|numbers| numbers.is_sorted_by(|a, b| a < b))
}
