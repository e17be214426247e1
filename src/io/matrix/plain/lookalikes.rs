//! Tables that are valid triplets, but were most likely meant as something else.

use super::head::{Head, Row};
use crate::io::fault::{Parsed, refuse};
use crate::io::text::number::parse_count;

/// Refuses a table to which pandas or R has added a heading or row names that look like data.
pub(super) fn refuse_additions(head: &Head) -> Parsed<()> {
    let Some(first) = head.rows.first() else { return Ok(()) };
    let way_out = "remove it or, if it is data, pass --format triplets";
    if head.dialect.comma_separates
        && first.words.len() > 2
        && first.counts().is_some_and(|all| (0..).zip(all).all(|(a, b)| a == b))
    {
        refuse!(first.line, "{} may be a heading; {way_out}", first.quoted());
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
        refuse!(first.line, "the first column may be one of row numbers; {way_out}");
    }
    Ok(())
}

/// A remark if the lines could be elements: each has three or more whole numbers, and starts with three different nodes.
/// A matrix nearly always has a diagonal, or a value that is negative or not whole.
pub(crate) fn elements_doubt(head: &Head) -> Option<String> {
    let without_count_line = head.rows.iter().skip(usize::from(head.rows.len() > 1));
    let lines: Vec<Vec<u64>> = without_count_line.map(Row::counts).collect::<Option<_>>()?;
    let is_numbered = lines.array_windows().all(|[a, b]| a.len() > 3 && b.first() == Some(&a[0].saturating_add(1)));
    let first_nodes = |line: &Vec<u64>| line.get(usize::from(is_numbered)..)?.first_chunk::<3>().copied();
    let corners: Vec<[u64; 3]> = lines.iter().map(first_nodes).collect::<Option<_>>()?;
    let are_distinct = corners.iter().all(|[a, b, c]| a != b && b != c && a != c);
    // The weights of a graph may be all alike, but no node is in every element of a mesh.
    let is_varied = corners.iter().any(|[.., third]| *third != corners[0][2]);
    (are_distinct && is_varied && !head.is_sparse && head.named_columns.is_none()).then(|| {
        "the lines look like the elements of a mesh, and not like a matrix; if they are, pass --format elements".into()
    })
}
