//! Which columns of a table hold nodes.

use super::cells::Cell;
use crate::error::Error;
use std::fmt;
use std::ops::Range;
use std::str::FromStr;

/// A column of materials has at most one value for this many lines.
const LINES_PER_MATERIAL: usize = 8;

/// A run of columns, written as `2-4`, as `3`, or as `2-` for all from the second on. Columns count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeColumns {
    /// The first column, counted from 0.
    pub(super) start: usize,
    pub(super) end: usize,
}

impl NodeColumns {
    pub(crate) const FIRST: Self = Self { start: 0, end: 1 };
    const ALL: Self = Self { start: 0, end: usize::MAX };

    /// The columns of this run that a line of this many cells has.
    pub(super) fn within(self, cells: usize) -> Range<usize> {
        self.start.min(cells)..self.end.min(cells)
    }

    /// The first run of columns that can hold nodes, judging by the cells of some consecutive lines.
    pub(super) fn guess(lines: &[Vec<&[u8]>]) -> Self {
        let width = lines.iter().map(Vec::len).max().unwrap_or(0);
        let columns: Vec<Column> = (0..width).map(|column| Column::of(lines, column)).collect();
        let most_distinct = columns.iter().map(|column| column.distinct).max().unwrap_or(0);
        let holds_nodes = |column: &Column| {
            let is_material = column.distinct * LINES_PER_MATERIAL <= column.numbers.len()
                && 4 * column.distinct <= most_distinct
                && !column.is_padded();
            2 * column.others <= column.numbers.len() && !column.numbers.is_empty() && !is_material
        };
        let first = usize::from(counts_elements(&columns, lines.len()));
        let Some(start) = (first..width).find(|&column| holds_nodes(&columns[column])) else { return Self::ALL };
        // Padding alone does not end the run.
        let ends_run = |column: &Column| !holds_nodes(column) && column.others + column.numbers.len() > 0;
        Self { start, end: (start..width).find(|&column| ends_run(&columns[column])).unwrap_or(usize::MAX) }
    }

    pub(super) fn are_all(self) -> bool {
        self == Self::ALL
    }
}

struct Column {
    numbers: Vec<u32>,
    distinct: usize,
    /// The cells that can be neither nodes nor padding.
    others: usize,
}

impl Column {
    fn of(lines: &[Vec<&[u8]>], column: usize) -> Self {
        let (mut numbers, mut others) = (Vec::new(), 0);
        for cell in lines.iter().filter_map(|cells| cells.get(column)) {
            match Cell::of(cell) {
                Ok(Cell::Node(number)) => numbers.push(number),
                Ok(Cell::Spare | Cell::Missing) => {}
                Err(_) => others += 1,
            }
        }
        let mut sorted = numbers.clone();
        sorted.sort_unstable();
        sorted.dedup();
        Self { numbers, distinct: sorted.len(), others }
    }

    /// Whether it is zeros and a few nodes, as the fourth column is where a few quadrangles lie among triangles.
    fn is_padded(&self) -> bool {
        let named = self.numbers.iter().filter(|&&number| number > 0).count();
        (1..self.numbers.len()).contains(&named) && named < LINES_PER_MATERIAL * (self.distinct - 1)
    }
}

/// Whether the first column numbers the elements. The first nodes of a strip or a chain rise evenly too,
/// but then another column keeps its distance from them.
fn counts_elements(columns: &[Column], lines: usize) -> bool {
    let [first, others @ ..] = columns else { return false };
    let numbers = &first.numbers;
    if others.len() < 2 || lines < 2 || numbers.len() < lines || !numbers.is_sorted_by(|a, b| a < b) {
        return false;
    }
    let full = || others.iter().map(|column| &column.numbers).filter(|column| column.len() == lines);
    let names_itself = full().any(|column| column.iter().zip(numbers).any(|(node, own)| node == own));
    let is_parallel = |column: &Vec<u32>| {
        column.iter().zip(numbers).all(|(node, own)| node.wrapping_sub(*own) == column[0].wrapping_sub(numbers[0]))
    };
    let is_even = lines > 2 && numbers.array_windows().all(|[a, b]| b - a == numbers[1] - numbers[0]);
    let exceeds_nodes = full().flatten().all(|&node| node < numbers[lines - 1] / 2);
    names_itself || (is_even || exceeds_nodes) && !full().any(is_parallel)
}

impl FromStr for NodeColumns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (first, last) = text.split_once('-').unwrap_or((text, text));
        match (first.parse::<usize>(), if last.is_empty() { Ok(usize::MAX) } else { last.parse() }) {
            (Ok(first @ 1..), Ok(end)) if first <= end => Ok(Self { start: first - 1, end }),
            _ => Err(Error::Options("expected columns such as 2-4, 2- or 1, counted from 1".into())),
        }
    }
}

impl fmt::Display for NodeColumns {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match (self.start + 1, self.end) {
            (first, usize::MAX) => write!(formatter, "{first}-"),
            (first, last) if first == last => write!(formatter, "{first}"),
            (first, last) => write!(formatter, "{first}-{last}"),
        }
    }
}
