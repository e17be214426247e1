//! Lines of `row column [value [imaginary]]`. Without values, that is a list of edges.

use super::dialects::Statement;
use super::head::{Head, Row, index};
use super::{lookalikes, settle_symmetry};
use crate::io::fault::{Parsed, quote, refuse};
use crate::io::matrix::ONLY_SQUARE;
use crate::io::matrix::entry_lines::{self, Body, Indices, Layout};
use crate::io::matrix::format::Format;
use crate::io::matrix::{Block, Field, Matrix, Symmetry, mirrors};
use crate::io::records::choice::row_or_head;
use crate::io::text::lines::{Lines, TextBlock};
use crate::io::text::number::is_zero;
use crate::io::{ReadOptions, limits};
use crate::pattern::{Entry, MOST_ROWS};
use rayon::prelude::*;

/// What a file says of its size, each with its line.
#[derive(Default)]
struct Declared {
    rows: Option<(u64, u64)>,
    entries: Option<(u64, u64)>,
    /// FreeFEM says what one stored triangle stands for.
    symmetry: Option<Symmetry>,
}

pub(super) fn fits(head: &Head) -> bool {
    head.rows.iter().all(|row| row.words.iter().take(2).all(|word| index(word).is_some()))
}

pub(super) fn read(head: &Head, lines: &mut Lines, options: &ReadOptions) -> Parsed<Matrix> {
    let (width, first_line) = (head.width(), head.first_line());
    let field = match width {
        2 => Field::Pattern,
        0 | 3 => Field::Real,
        4 => Field::Complex,
        _ => refuse!(
            first_line,
            "triplets are written 'row column [value [imaginary]]', but these lines have {width} numbers"
        ),
    };
    let is_guessed = options.format == Format::Auto && !head.is_sparse;
    let is_named = head.layout.named.is_some();
    if is_guessed && !is_named {
        lookalikes::refuse_additions(head)?;
    }
    let mut declared = Declared { rows: declared_rows(head)?, entries: head.entries, symmetry: None };
    let mut base = options.base();
    let mut first = head.rows.first().filter(|_| !head.records.is_head_given);
    // The first line is a block of its own, as only the rest can show whether it is an entry.
    let mut first_block =
        lines.next()?.map(|(first_line, text)| TextBlock { text: [text, b"\n"].concat(), first_line });
    // A first line that is not written like the entries is the size.
    if let Some(row) = first.take_if(|row| row.words.len() != width) {
        (declared, base, first_block) = size_line(row, base).map(|(declared, base)| (declared, base, None))?;
    }
    let size = declared.rows.map_or(Ok(MOST_ROWS), |(rows, line)| limits::rows(rows, line))? as u64;
    let layout = Layout {
        indices: Indices::RowAndColumn,
        field,
        base,
        rows: size,
        columns: size,
        declared: None,
        table: Some(head.layout.clone()),
    };
    let mut rest = head.blocks(lines);
    let mut body =
        entry_lines::read(&layout, move || first_block.take().map_or_else(&mut rest, |block| Ok(Some(block))))?;

    if let Some(row) = first.filter(|_| declared.rows.is_none() && declared.entries.is_none()) {
        // FreeFEM 3 has a size line of four numbers, as long as a complex entry without its parentheses.
        let is_whole = |said: &Statement| {
            width == 4 && said.entries == Some(body.entries - 1) && said.rows >= Some(extent(&body.blocks))
        };
        let said = row.counts().and_then(|counts| Statement::of_size_line(&counts)).filter(is_whole);
        declared.symmetry = said.and_then(|said| said.symmetry);
        let rows = match said {
            Some(said) => said.rows,
            None => size_in_first_entry(row, &body, is_guessed)?,
        };
        declared.rows = rows.map(|rows| (rows, row.line));
        if declared.rows.is_some() {
            body.blocks[0].pop();
            body.entries -= 1;
        }
    }
    let rows =
        declared.rows.map_or_else(|| extent(&body.blocks).max(head.stated_rows().unwrap_or(0)), |(rows, _)| rows);
    if declared.entries.is_none_or(|(entries, _)| entries != body.entries) {
        drop_closing_zero(&mut body, rows);
    }
    if let Some((entries, line)) = declared.entries.filter(|(entries, _)| *entries != body.entries) {
        refuse!(line, "{entries} entries are declared here, but the file has {}; it may be truncated", body.entries);
    }
    limits::emptiness(limits::rows(rows, first_line)?, body.entries as usize, first_line)?;
    let mut matrix = Matrix::new(field, Symmetry::General, rows as usize, body.blocks);
    (matrix.comments, matrix.size_line) = (body.comments.lines, declared.rows.map(|(_, line)| line));
    if body.spellings.has_complex {
        matrix.make_complex();
    }
    matrix.is_size_open = declared.rows.is_none();
    lookalikes::refuse_size_as_entry(head, &matrix)?;
    let roles = ["row, column", "row, column, value", "row, column, real, imaginary"][field.numbers()];
    let size = matrix.size_line.map(|line| format!("; the size on line {line}")).unwrap_or_default();
    matrix.layout = Some(format!("{roles}; indices from {base}{size}"));
    if field == Field::Complex && is_guessed && !is_named && declared.symmetry.is_none() {
        matrix.warnings.push(
            "four columns were read as complex values; if they hold two matrices, as Elmer's stiffness and mass do, \
             those are now the real and the imaginary part; --format triplets silences this"
                .into(),
        );
    }
    for name in head.layout.named.iter().flat_map(|named| &named.left_out) {
        matrix
            .warnings
            .push(format!("the column {} is no part of a triplet, and was not read", quote(name.as_bytes())));
    }
    let (lower, upper) = mirrors::sides(&matrix);
    let half = match declared.symmetry {
        Some(Symmetry::General) => None,
        Some(Symmetry::Hermitian) if matrix.field == Field::Complex => Some(Symmetry::Hermitian),
        _ => Some(Symmetry::Symmetric),
    };
    settle_symmetry(&mut matrix, half.filter(|_| lower != upper), options, &body.places)?;
    Ok(matrix)
}

fn declared_rows(head: &Head) -> Parsed<Option<(u64, u64)>> {
    match head.size {
        [Some((rows, line)), Some((columns, _))] if rows != columns => {
            refuse!(line, "the matrix is {rows} by {columns}, but {ONLY_SQUARE}")
        }
        [rows, columns] => Ok(rows.filter(|_| columns.is_some())),
    }
}

/// Reads a first line that has another count of numbers than the entries. Returns the size, and what the indices count
/// from.
fn size_line(row: &Row, base: u64) -> Parsed<(Declared, u64)> {
    let Some(said) = row.counts().and_then(|counts| Statement::of_size_line(&counts)) else {
        refuse!(
            row.line,
            "{} is neither an entry like those below it nor the size of a square matrix",
            quote(&row.text)
        )
    };
    let [rows, entries] = [said.rows, said.entries].map(|count| count.map(|count| (count, row.line)));
    Ok((Declared { rows, entries, symmetry: said.symmetry }, said.base.unwrap_or(base)))
}

/// The size, if the first line is a size line though it looks like an entry. To be one it must cover all indices.
fn size_in_first_entry(row: &Row, body: &Body, is_guessed: bool) -> Parsed<Option<u64>> {
    let others = body.entries.saturating_sub(1);
    let extent = extent(body.blocks.get(1..).unwrap_or_default());
    let is_doubtful = match row.counts().as_deref() {
        // The first line cannot be the size if a later line has a higher index.
        Some(&[rows, ..]) if rows < extent => false,
        // `n n entries`, with the right count or MATLAB's 0.
        Some(&[rows, columns, entries]) if rows == columns && (entries == 0 || entries == others) => {
            return Ok(Some(rows));
        }
        // The last diagonal entry or a truncated file's size; or the size of a matrix that is not square.
        Some(&[rows, columns, entries]) => rows == columns || entries == others && columns >= extent,
        // `n edges` with a count that is no vertex, or `n n`.
        Some(&[rows, edges]) if edges == others && edges > rows || edges == rows && edges != others => {
            return Ok(Some(rows));
        }
        // The line may be `n edges` or an edge: its second number is the right count but could be a vertex too,
        // or it is the wrong count but too large for a vertex.
        Some(&[rows, edges]) => edges == others || others > 0 && edges > rows + 1,
        _ => false,
    };
    if is_doubtful && is_guessed {
        return Err(row_or_head(
            row.line,
            &row.text,
            "an entry",
            &format!("a size line, which {others} entries follow"),
        ));
    }
    Ok(None)
}

/// One more than the highest index, counted from 0.
fn extent(blocks: &[Block]) -> u64 {
    let highest = |block: &Block| block.entries.iter().map(|entry| entry.row.max(entry.column)).max();
    blocks.par_iter().filter_map(highest).max().map_or(0, |highest| u64::from(highest) + 1)
}

/// MATLAB's `spconvert` and PETSc give the size as a last entry `n n 0`.
fn drop_closing_zero(body: &mut Body, rows: u64) {
    let Some(block) = body.blocks.iter_mut().rfind(|block| !block.entries.is_empty()) else { return };
    let last = block.entries.len() - 1;
    let corner = rows.saturating_sub(1) as u32;
    if block.entries[last] == (Entry { row: corner, column: corner }) && is_zero(block.values.get(last)) {
        block.pop();
        body.entries -= 1;
    }
}
