//! The Harwell-Boeing and Rutherford-Boeing formats (Duff, Grimes and Lewis, 1992 and 1997):
//! a header of four or five lines, then column starts, row indices and values in fixed-width fields.

use super::mirrors;
use super::right_hand_sides::RightHandSides;
use super::{Block, Field, Matrix, Symmetry};
use crate::io::ReadOptions;
use crate::io::fault::{Fault, Parsed, quote, refuse};
use crate::io::limits;
use crate::io::matrix::ONLY_SQUARE;
use crate::io::text::fortran_format::Format;
use crate::io::text::lines::{Lines, to_text, words};
use crate::io::text::number::{parse_count, push_integer};
use crate::pattern::Entry;

/// Whether `head` starts with a header: the third line starts with a type, the fourth with a format.
pub(crate) fn is_header(head: &[u8]) -> bool {
    let lines: Vec<&[u8]> = head.split(|&byte| byte == b'\n').take(4).collect();
    matches!(lines[..], [_, _, third, fourth, ..] if words(third).next().is_some_and(|word| word.len() == 3 && word.iter().all(u8::is_ascii_alphabetic))
        && fourth.trim_ascii_start().starts_with(b"("))
}

struct Header {
    title: String,
    field: Field,
    symmetry: Symmetry,
    rows: usize,
    entries: usize,
    /// The formats of the column starts, the row indices and, unless the matrix is a pattern, the values.
    formats: Vec<Format>,
    /// The lines that each of those takes, as the header says.
    line_counts: Vec<u64>,
    /// The fifth line, which only a file with right-hand sides has.
    right_hand_sides: Option<Vec<u8>>,
}

pub(crate) fn read(lines: &mut Lines, options: &ReadOptions) -> Parsed<Matrix> {
    let header = read_header(lines)?;
    let positions = read_positions(lines, &header, header.rows as u64, header.entries as u64)?;
    let count = positions.len();
    let blocks = read_values(lines, header.formats.get(2), header.field, count, |index| positions[index])?;
    let mut matrix = Matrix::new(header.field, header.symmetry, header.rows, blocks);
    matrix.warnings.extend(miscounted_lines(&header));
    if let Some(description) = &header.right_hand_sides {
        match options.right_hand_sides {
            true => matrix.right_hand_sides = Some(read_right_hand_sides(lines, &header, description)?),
            false => matrix.warnings.push("the right-hand side in the file was skipped; --rhs writes it".into()),
        }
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
    mirrors::settle_symmetry(&mut matrix, options, |_| None)?;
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
        refuse!(3, "the matrix is {rows} by {columns}, but {ONLY_SQUARE}");
    }
    let format_line = next_line()?;
    let needed = 2 + field.numbers().min(1);
    let formats = Format::parse_all(&format_line);
    if formats.len() < needed {
        refuse!(4, "expected {needed} Fortran formats such as (16I5) or (4E20.12), but found {}", quote(&format_line));
    }
    let right_hand_sides = line_counts.get(4).is_some_and(|&count| count > 0).then(next_line).transpose()?;
    Ok(Header {
        title,
        field,
        symmetry,
        rows: limits::rows(rows, 3)?,
        entries: limits::entries(entries, 3)?,
        formats,
        line_counts: line_counts.into_iter().skip(1).take(3).collect(),
        right_hand_sides,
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

fn read_positions(lines: &mut Lines, header: &Header, columns: u64, entries: u64) -> Parsed<Vec<Entry>> {
    let rows = header.rows as u64;
    let mut starts: Vec<u64> = Vec::new();
    header.formats[0].read_fields(lines, columns + 1, "column starts", |field, _| {
        let least = if starts.len() as u64 == columns { entries + 1 } else { starts.last().copied().unwrap_or(1) };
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

/// The values of `count` entries, of which `position` says where each lies.
fn read_values(
    lines: &mut Lines,
    format: Option<&Format>,
    kind: Field,
    count: usize,
    position: impl Fn(usize) -> Entry,
) -> Parsed<Vec<Block>> {
    let mut blocks = Vec::new();
    let numbers = kind.numbers();
    let Some(format) = format.filter(|_| numbers > 0) else {
        (0..count).for_each(|index| Block::open(&mut blocks).push(position(index), b""));
        return Ok(blocks);
    };
    let (mut value, mut done) = (Vec::new(), 0);
    format.read_fields(lines, (count * numbers) as u64, "values", |field, slot| {
        if kind.is_integer() { push_integer(field, &mut value) } else { slot.push_real(field, &mut value) }?;
        done += 1;
        if done % numbers == 0 {
            Block::open(&mut blocks).push(position(done / numbers - 1), &value);
            value.clear();
        } else {
            value.push(b' ');
        }
        Ok(())
    })?;
    Ok(blocks)
}

/// Right-hand sides are stored in full (type F), or like the matrix (type M). Any guesses and solutions after them are
/// skipped.
fn read_right_hand_sides(lines: &mut Lines, header: &Header, description: &[u8]) -> Parsed<RightHandSides> {
    let kind = description.trim_ascii_start().first().map(u8::to_ascii_uppercase);
    let counts: Vec<u64> = words(description).filter_map(parse_count).collect();
    let (columns, stored) = match (kind, &counts[..]) {
        (Some(b'F'), &[columns, ..]) => (columns, None),
        (Some(b'M'), &[columns, stored]) => (columns, Some(limits::entries(stored, 5)? as u64)),
        _ => {
            refuse!(5, "expected the type F or M and the number of right-hand sides, but found {}", quote(description))
        }
    };
    // A pattern's header leaves the third format blank.
    let Some(format) = header.formats.last().filter(|_| header.formats.len() > 2) else {
        refuse!(4, "there is no format for the right-hand sides");
    };
    let rows = header.rows;
    let field = if header.field == Field::Pattern { Field::Real } else { header.field };
    let cells = limits::entries(columns.saturating_mul(rows as u64), 5)?;
    let blocks = match stored {
        None => {
            let position = |index: usize| Entry { row: (index % rows) as u32, column: (index / rows) as u32 };
            read_values(lines, Some(format), field, cells, position)?
        }
        Some(stored) => {
            limits::emptiness(cells, stored as usize, 5)?;
            let positions = read_positions(lines, header, limits::rows(columns, 5)? as u64, stored)?;
            read_values(lines, Some(format), field, positions.len(), |index| positions[index])?
        }
    };
    Ok(RightHandSides { field, rows, columns: columns as usize, blocks })
}
