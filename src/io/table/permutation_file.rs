//! Permutations and lists of rows: written one index a line, and read as other programs save them too.

use crate::error::Result;
use crate::io::ReadOptions;
use crate::io::fault::{Fault, Parsed, quote, refuse};
use crate::io::limits;
use crate::io::matrix::market::is_banner;
use crate::io::text::lines::{Lines, split_comment, words};
use crate::io::text::number::{is_number, is_rounded, parse_count, push_index};
use crate::io::text::separators::Dialect;
use crate::permutation::Permutation;
use std::io::{Read, Write};

/// How a permutation is written. The default is plain text, counted from 1.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct PermutationStyle {
    /// Count from 0.
    pub zero_based: bool,
    /// Write a Matrix Market integer array.
    pub matrix_market: bool,
}

/// Writes the old index of each new row, one a line.
pub fn write_permutation(permutation: &Permutation, style: PermutationStyle, out: &mut dyn Write) -> Result<()> {
    if style.matrix_market {
        writeln!(out, "%%MatrixMarket matrix array integer general\n{} 1", permutation.len())?;
    }
    for indices in permutation.old_of_new().chunks(1 << 15) {
        let mut text = Vec::new();
        indices.iter().for_each(|index| push_index(index + u32::from(!style.zero_based), b'\n', &mut text));
        out.write_all(&text)?;
    }
    Ok(())
}

/// Reads a permutation in any style. It counts from 0 if it holds a 0, and from 1 otherwise.
/// `name` is used in messages.
pub fn read_permutation(input: impl Read + Send, name: &str) -> Result<Permutation> {
    crate::io::read_lines(input, name, &ReadOptions::default(), |lines, _| read(lines))
}

/// Reads some rows of a matrix of so many, in the same styles. The file counts from 1, and the result from 0.
pub fn read_rows(input: impl Read + Send, name: &str, rows: usize) -> Result<Vec<usize>> {
    crate::io::read_lines(input, name, &ReadOptions::default(), |lines, _| {
        let indices = read_indices(lines, "list of rows")?;
        if let Some((index, line)) = indices.iter().find(|(index, _)| !(1..=rows).contains(&(*index as usize))) {
            refuse!(*line, "the row {index} is out of range; this matrix has the rows 1 to {rows}");
        }
        if indices.is_empty() {
            return Err(Fault::whole("the list of rows is empty"));
        }
        Ok(indices.into_iter().map(|(index, _)| index as usize - 1).collect())
    })
}

/// Each index with its line. They stand one a line, or all in one row, under any headings.
fn read_indices(lines: &mut Lines, what: &str) -> Parsed<Vec<(u32, u64)>> {
    let mut indices: Vec<(u32, u64)> = Vec::new();
    let (mut expects_size, mut declared, mut is_across, mut heading) = (false, None, false, None);
    let mut dialect = Dialect::ALL_SEPARATE;
    while let Some((number, line)) = lines.next()? {
        expects_size |= indices.is_empty() && is_banner(line);
        let data = split_comment(line).0;
        let mut blanked = data.to_vec();
        dialect.blank(&mut blanked);
        let is_first = indices.is_empty() && declared.is_none() && !expects_size;
        // R and pandas leave the column of row names unnamed.
        let names_rows =
            is_first && matches!(data[..], [b',' | b';', ..] | [b'"', b'"', ..]) && words(&blanked).count() == 1;
        let parse = |word| parse_count(word).filter(|&index| !is_rounded(word, index));
        match words(&blanked).map(parse).collect::<Option<Vec<u64>>>().as_deref() {
            _ if names_rows => dialect.has_row_names = true,
            Some([]) => {}
            Some(&[length, 1] | &[1, length]) if std::mem::take(&mut expects_size) => declared = Some((number, length)),
            _ if expects_size => {
                refuse!(number, "expected the size line 'rows 1' of a {what}, but found {}", quote(&data))
            }
            None if is_first && !words(&blanked).next().is_some_and(is_number) => heading = Some(number),
            Some(row) if !is_across && (is_first || row.len() == 1) => {
                is_across = row.len() > 1;
                for &index in row {
                    indices.push((limits::rows(index, number)? as u32, number));
                }
            }
            _ => {
                refuse!(number, "expected a {what} as one index a line, or as one row, but found {}", quote(&data))
            }
        }
        limits::rows(indices.len() as u64, number)?;
    }
    if let Some((line, length)) = declared.filter(|&(_, length)| length != indices.len() as u64) {
        refuse!(line, "{length} indices are declared, but {} follow", indices.len());
    }
    if let Some(line) = heading.filter(|_| indices.is_empty()) {
        refuse!(line, "expected a {what}, but no index follows");
    }
    // pandas heads an unnamed column with 0. An index it cannot be, if another 0 follows and the highest is absent.
    if let [(0, _), rest @ ..] = &indices[..]
        && rest.iter().any(|&(index, _)| index == 0)
        && rest.iter().all(|&(index, _)| (index as usize) < rest.len())
        && declared.is_none()
    {
        indices.remove(0);
    }
    Ok(indices)
}

fn read(lines: &mut Lines) -> Parsed<Permutation> {
    let indices = read_indices(lines, "permutation")?;
    let base = u32::from(indices.iter().all(|&(index, _)| index > 0));
    let mut first_line = vec![0; indices.len()];
    for &(index, line) in &indices {
        let out_of_range = || {
            Fault::at(
                line,
                format!(
                    "the index {index} is too large for {} indices counted from {base}; a line may be missing",
                    indices.len()
                ),
            )
        };
        match std::mem::replace(first_line.get_mut((index - base) as usize).ok_or_else(out_of_range)?, line) {
            0 => {}
            earlier => refuse!(line, "the index {index} is repeated from line {earlier}; each must occur once"),
        }
    }
    Ok(Permutation::from_order(indices.into_iter().map(|(index, _)| index - base).collect()))
}
