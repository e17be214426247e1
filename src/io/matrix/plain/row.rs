//! Takes the numbers out of a row of a matrix's table, wherever its layout puts them.

use super::heading::NamedColumns;
use crate::io::fault::{Parsed, quote, refuse};
use crate::io::records::cells::refuse_error_values;
use crate::io::records::separator::{Separator, open_first_pair, unquoted};
use crate::io::records::syntax::TableSyntax;
use std::ops::Range;

/// Where the numbers of a row stand.
#[derive(Clone, Debug, Default)]
pub(crate) struct RowLayout {
    pub shape: TableSyntax,
    /// Each row starts with its name, as R and pandas write one.
    pub has_names: bool,
    /// A pair in parentheses at the start of a row is a complex value. If not, it is a row and a column.
    pub starts_with_value: bool,
    pub named: Option<NamedColumns>,
}

impl RowLayout {
    /// Whether the numbers stand alone and in the usual order, so that a faster parser can take them.
    pub fn is_usual(&self) -> bool {
        !self.has_names && !self.named.as_ref().is_some_and(NamedColumns::moves_columns)
    }

    /// The numbers of a line without its comment, in the order of a triplet if a heading names them. A heading that
    /// repeats has none.
    pub fn numbers<'a>(&self, data: &'a [u8], line: u64) -> Parsed<Vec<&'a [u8]>> {
        if self.shape.is_page_heading(data) {
            return Ok(Vec::new());
        }
        refuse_error_values(data, line)?;
        let mut cells = Vec::new();
        self.shape.split_filled(data, line, &mut cells)?;
        let numbers = self.numbers_in(data, cells);
        match self.named.as_ref().filter(|_| !numbers.is_empty()) {
            None => Ok(numbers),
            Some(named) if named.width == numbers.len() => Ok(named.places.iter().map(|&at| numbers[at]).collect()),
            Some(named) => refuse!(line, "the heading names {} columns, but this is {}", named.width, quote(data)),
        }
    }

    /// The numbers in these cells, in their order. Blanks part them too, as in a size line among rows with commas.
    pub(super) fn numbers_in<'a>(&self, data: &'a [u8], mut cells: Vec<Range<usize>>) -> Vec<&'a [u8]> {
        cells.drain(..cells.len().min(self.has_names.into()));
        if !self.starts_with_value && cells.len() <= 2 {
            open_first_pair(data, &mut cells);
        }
        let mut numbers = Vec::with_capacity(cells.len());
        for content in cells.into_iter().map(|cell| &data[unquoted(data, cell)]).filter(|content| !content.is_empty()) {
            match content.iter().any(u8::is_ascii_whitespace) {
                true => numbers.extend(Separator::Blanks.contents(content)),
                false => numbers.push(content),
            }
        }
        numbers
    }
}
