//! The Harwell-Boeing and Rutherford-Boeing formats (Duff, Grimes and Lewis, 1992 and 1997):
//! a header of four or five lines, then column starts, row indices and values in fixed-width fields.

use super::mirrors;
use super::{Block, Field, Matrix, Symmetry};
use crate::io::fault::{Fault, Parsed, quote, refuse};
use crate::io::limits;
use crate::io::text::fortran_format::Format;
use crate::io::text::lines::{Lines, to_text, words};
use crate::io::text::number::{parse_count, push_integer};
use crate::pattern::Entry;

/// Whether these are the lines of a header: the third starts with a type, the fourth with a format.
pub(crate) fn is_header(lines: &[&[u8]]) -> bool {
    matches!(lines, [_, _, third, fourth, ..] if words(third).next().is_some_and(|word| word.len() == 3 && word.iter().all(u8::is_ascii_alphabetic))
        && fourth.trim_ascii_start().starts_with(b"("))
}

struct Header {
    title: String,
    field: Field,
    symmetry: Symmetry,
    rows: usize,
    entries: usize,
    /// Of the column starts, the row indices and, unless it is a pattern, the values.
    formats: Vec<Format>,
    /// The lines that each of those takes, as the header says.
    line_counts: Vec<u64>,
    has_right_hand_side: bool,
}

pub(crate) fn read(lines: &mut Lines) -> Parsed<Matrix> {
    let header = read_header(lines)?;
    let positions = read_positions(lines, &header)?;
    let mut matrix = Matrix::new(header.field, header.symmetry, header.rows, read_values(lines, &header, positions)?);
    matrix.warnings.extend(miscounted_lines(&header));
    if header.has_right_hand_side {
        matrix.warnings.push("the right-hand side in the file was skipped".into());
    } else {
        while let Some((number, line)) = lines.next()? {
            if !line.trim_ascii().is_empty() {
                refuse!(
                    number,
                    "{} follows the {} entries that the header declares; give one matrix a file",
                    quote(line),
                    header.entries
                );
            }
        }
    }
    matrix.comments.extend((!header.title.is_empty()).then(|| format!(" {}", header.title)));
    mirrors::check_symmetry(&mut matrix, |_| None)?;
    Ok(matrix)
}

/// The formats and the sizes say how many lines each part takes. A header that disagrees may be wrong about them too.
fn miscounted_lines(header: &Header) -> Option<String> {
    let fields = [header.rows + 1, header.entries, header.entries * header.field.numbers()];
    let parts = ["column starts", "row indices", "values"].into_iter().zip(fields).zip(&header.formats);
    parts.zip(&header.line_counts).find_map(|(((what, mut fields), format), &declared)| {
        let needed = format.lines().take_while(|slots| {
            let is_needed = fields > 0;
            fields = fields.saturating_sub(slots.len());
            is_needed
        });
        let needed = needed.count();
        (needed as u64 != declared).then(|| {
            format!(
                "line 2 declares {declared} lines of {what}, but their format fills {needed}; the format was followed"
            )
        })
    })
}

fn read_header(lines: &mut Lines) -> Parsed<Header> {
    let mut next_line = || -> Parsed<Vec<u8>> {
        let last_line = lines.number();
        Ok(lines
            .next()?
            .ok_or_else(|| Fault::at(last_line.max(1), "the file ends within its Harwell-Boeing header"))?
            .1
            .to_vec())
    };
    let title = to_text(next_line()?.trim_ascii()).into_owned();
    let line_counts = next_line()?;
    let Some(line_counts) = words(&line_counts).take(5).map(parse_count).collect::<Option<Vec<u64>>>() else {
        refuse!(2, "expected the line counts of a Harwell-Boeing header, but found {}", quote(&line_counts));
    };
    let sizes = next_line()?;
    let (field, symmetry) =
        parse_type(words(&sizes).next().unwrap_or_default()).map_err(|cause| Fault::at(3, cause))?;
    let [Some(rows), Some(columns), Some(entries)] =
        [1, 2, 3].map(|index| words(&sizes).nth(index).and_then(parse_count))
    else {
        refuse!(3, "expected the type and the numbers of rows, columns and entries, but found {}", quote(&sizes));
    };
    if rows != columns {
        refuse!(3, "the matrix is {rows} by {columns}, but only a square one can be reordered");
    }
    let (format_line, needed) = (next_line()?, 2 + field.numbers().min(1));
    let formats = Format::parse_all(&format_line);
    if formats.len() < needed {
        refuse!(4, "expected {needed} Fortran formats such as (16I5) or (4E20.12), but found {}", quote(&format_line));
    }
    let has_right_hand_side = line_counts.get(4).is_some_and(|&count| count > 0);
    if has_right_hand_side {
        next_line()?;
    }
    Ok(Header {
        title,
        field,
        symmetry,
        rows: limits::rows(rows, 3)?,
        entries: limits::entries(entries, 3)?,
        formats,
        line_counts: line_counts.into_iter().skip(1).take(3).collect(),
        has_right_hand_side,
    })
}

fn parse_type(word: &[u8]) -> Result<(Field, Symmetry), String> {
    let unknown = || format!("{} is not a matrix type such as RUA or RSA", quote(word));
    let [field, symmetry, assembly] = word.to_ascii_uppercase()[..] else { return Err(unknown()) };
    let field = match field {
        b'R' => Field::Real,
        b'C' => Field::Complex,
        b'I' => Field::Integer,
        b'P' | b'Q' => Field::Pattern,
        _ => return Err(unknown()),
    };
    let symmetry = match symmetry {
        b'U' | b'R' => Symmetry::General,
        b'Z' if field != Field::Pattern => Symmetry::Skew,
        b'S' | b'Z' => Symmetry::Symmetric,
        b'H' => Symmetry::Hermitian,
        _ => return Err(unknown()),
    };
    match assembly {
        b'A' => Ok((field, symmetry)),
        b'E' => Err(format!("the type {} is a list of element matrices; assemble it first", quote(word))),
        _ => Err(unknown()),
    }
}

fn read_positions(lines: &mut Lines, header: &Header) -> Parsed<Vec<Entry>> {
    let (rows, entries) = (header.rows as u64, header.entries as u64);
    let mut starts: Vec<u64> = Vec::new();
    header.formats[0].read_fields(lines, rows + 1, "column starts", |field, _| {
        let least = if starts.len() as u64 == rows { entries + 1 } else { starts.last().copied().unwrap_or(1) };
        let most = if starts.is_empty() { 1 } else { entries + 1 };
        let start = parse_count(field).filter(|start| (least..=most).contains(start));
        starts.push(start.ok_or_else(|| {
            format!(
                "the column start {} does not fit: they must rise from 1 to {}, one past the entries",
                quote(field),
                entries + 1
            )
        })?);
        Ok(())
    })?;
    let mut positions = Vec::new();
    let mut column = 0;
    header.formats[1].read_fields(lines, entries, "row indices", |field, _| {
        let row = parse_count(field).filter(|row| (1..=rows).contains(row));
        let row = row.ok_or_else(|| format!("the row index {} is out of the range 1 to {rows}", quote(field)))?;
        while starts[column + 1] <= positions.len() as u64 + 1 {
            column += 1;
        }
        positions.push(Entry { row: row as u32 - 1, column: column as u32 });
        Ok(())
    })?;
    Ok(positions)
}

fn read_values(lines: &mut Lines, header: &Header, positions: Vec<Entry>) -> Parsed<Vec<Block>> {
    let mut blocks = Vec::new();
    let Some(format) = header.formats.get(2).filter(|_| header.field != Field::Pattern) else {
        positions.into_iter().for_each(|entry| Block::open(&mut blocks).push(entry, b""));
        return Ok(blocks);
    };
    let numbers = header.field.numbers();
    let (mut value, mut done) = (Vec::new(), 0);
    format.read_fields(lines, (positions.len() * numbers) as u64, "values", |field, slot| {
        if header.field.is_integer() { push_integer(field, &mut value) } else { slot.push_real(field, &mut value) }?;
        done += 1;
        if done % numbers == 0 {
            Block::open(&mut blocks).push(positions[done / numbers - 1], &value);
            value.clear();
        } else {
            value.push(b' ');
        }
        Ok(())
    })?;
    Ok(blocks)
}
