//! Tables that are valid triplets, but may have been meant as something else.

use super::head::{Head, Row};
use crate::io::fault::{Parsed, refuse};
use crate::io::matrix::format::Format;
use crate::io::matrix::{Field, Matrix};
use crate::io::records::choice::{Reading, ambiguous, row_or_head};
use crate::io::records::separator::Separator;
use crate::io::text::number::{is_zero, parse_count};

/// Refuses a table to which pandas or R has added a heading or row names that look like data.
pub(super) fn refuse_additions(head: &Head) -> Parsed<()> {
    let Some(first) = head.rows.first() else { return Ok(()) };
    if head.layout.shape.separator == Separator::Comma
        && !head.records.is_head_given
        && first.words.len() > 2
        && first.counts().is_some_and(|all| (0..).zip(all).all(|(a, b)| a == b))
    {
        return Err(row_or_head(first.line, &first.text, "an entry", "the heading that pandas gives unnamed columns"));
    }
    let column =
        |index: usize| head.rows.iter().map(move |row| row.words.get(index).and_then(|word| parse_count(word)));
    let counts_up = (0..2).any(|start| (start..).zip(column(0)).all(|(number, own)| own == Some(number)));
    if head.width() == 4
        && head.rows.len() > 2
        && counts_up
        && column(0).ne(column(1))
        && column(2).all(|own| own.is_some())
    {
        refuse!(
            first.line,
            "the first column may be one of row numbers; if so, put a heading such as 'id row col value' above it, \
             and if the entries are complex, pass --format triplets"
        );
    }
    Ok(())
}

/// Whether the lines could be elements: each has three or more whole numbers, and starts with three different nodes.
/// A matrix nearly always has a diagonal, or a value that is negative or not whole.
pub(crate) fn may_be_elements(head: &Head) -> bool {
    let without_count_line = head.rows.iter().skip(usize::from(head.rows.len() > 1));
    let Some(lines) = without_count_line.map(Row::counts).collect::<Option<Vec<_>>>() else { return false };
    let is_numbered = lines.array_windows().all(|[a, b]| a.len() > 3 && b.first() == Some(&a[0].saturating_add(1)));
    let first_nodes = |line: &Vec<u64>| line.get(usize::from(is_numbered)..)?.first_chunk::<3>().copied();
    let Some(corners) = lines.iter().map(first_nodes).collect::<Option<Vec<_>>>() else { return false };
    let are_distinct = corners.iter().all(|[a, b, c]| a != b && b != c && a != c);
    // A third column that never changes is a graph's weight, since no node is in every triangle of a mesh.
    let is_varied = corners.iter().any(|[.., third]| *third != corners[0][2]);
    are_distinct && is_varied && !head.is_sparse && head.layout.named.is_none()
}

/// Refuses triplets that could as well be elements. The weights of a graph are none if their range is not the rows'.
pub(super) fn refuse_elements(head: &Head, matrix: &Matrix, format: Format) -> Parsed<()> {
    let Some(last) = head.rows.last().filter(|_| may_be_elements(head)) else { return Ok(()) };
    let highest = matrix.stored().try_fold(0, |highest, (_, value)| Some(parse_count(value)?.max(highest)));
    let rows = matrix.rows() as u64;
    if head.width() == 3 && !highest.is_some_and(|highest| (rows / 2..=2 * rows).contains(&highest)) {
        return Ok(());
    }
    let readings = [
        Reading::new("one of the elements of a mesh", "--format elements"),
        Reading::new("an entry of a matrix", format!("--format {format}")),
    ];
    Err(ambiguous(last.line, &last.text, readings))
}

/// Refuses a size line `n n entries` that could be the one entry that the diagonal lacks.
pub(crate) fn refuse_size_as_entry(head: &Head, matrix: &Matrix) -> Parsed<()> {
    let Some(first) = head.rows.first().filter(|first| matrix.size_line == Some(first.line)) else { return Ok(()) };
    let is_like_entry = first.words.len() == 3 && head.width() == 3 && !is_zero(&first.words[2]);
    let last = matrix.rows().saturating_sub(1);
    let diagonal =
        || matrix.stored().filter(|(entry, _)| entry.row == entry.column).map(|(entry, _)| entry.row as usize);
    if is_like_entry
        && matrix.field == Field::Real
        && last > 0
        && diagonal().count() == last
        && diagonal().all(|row| row < last)
    {
        return Err(row_or_head(first.line, &first.text, "an entry", "a size line"));
    }
    Ok(())
}
