//! The banner, the comments and the size line.

use super::Storage;
use crate::io::fault::{Fault, Parsed, quote, refuse};
use crate::io::limits;
use crate::io::matrix::{Field, Symmetry};
use crate::io::text::comments::Comments;
use crate::io::text::lines::{Lines, plain, split_comment, words};
use crate::io::text::number::parse_count;

const EXAMPLE: &str = "%%MatrixMarket matrix coordinate real general";

pub(super) struct Header {
    pub storage: Storage,
    pub field: Field,
    pub symmetry: Symmetry,
    pub rows: usize,
    pub columns: usize,
    /// The object is `vector`: one column, whose entries have no column index.
    pub is_vector: bool,
    /// The number of lines of data that must follow. Only a vector may leave it out.
    pub entries: Option<u64>,
    pub size_line: u64,
    pub has_banner: bool,
    pub comments: Comments,
}

/// A banner's words; the last says whether the object is a vector.
type Kind = (Storage, Field, Symmetry, bool);

impl Header {
    pub fn read(lines: &mut Lines) -> Parsed<Self> {
        let mut kind = None;
        let mut comments = Comments::default();
        let (size_line, size) = loop {
            let last_line = lines.number();
            let Some((number, line)) = lines.next()? else {
                return Err(if last_line == 0 {
                    Fault::whole("the file is empty")
                } else {
                    Fault::at(last_line, "the file ends before its size line")
                });
            };
            if kind.is_none() && is_banner(line) {
                kind = Some(
                    parse_banner(&plain(line))
                        .map_err(|cause| Fault::at(number, format!("{cause}; a banner reads like '{EXAMPLE}'")))?,
                );
                continue;
            }
            let (data, comment) = split_comment(line);
            comments.add(comment, number)?;
            if words(&data).next().is_some() {
                break (number, data.into_owned());
            }
        };
        let counts: Vec<u64> = words(&size).take(4).map(parse_count).collect::<Option<_>>().unwrap_or_default();
        let (storage, field, symmetry, is_vector) = match (kind, counts.len()) {
            (Some(kind), _) => kind,
            (None, 2) => (Storage::Array, guess_field(lines, 0)?, Symmetry::General, false),
            (None, 3) => (Storage::Coordinate, guess_field(lines, 2)?, Symmetry::General, false),
            (None, _) => refuse!(
                size_line,
                "{} is neither a banner nor a size line; start the file like '{EXAMPLE}', or name its --format",
                quote(&size)
            ),
        };
        let (rows, columns, entries) = match (storage, &counts[..]) {
            (_, &[rows]) if is_vector => (rows, 1, None),
            (Storage::Coordinate, &[rows, entries]) if is_vector => (rows, 1, Some(entries)),
            _ if is_vector => refuse!(size_line, "expected the length of a vector, but found {}", quote(&size)),
            (Storage::Coordinate, &[rows, columns, entries]) => (rows, columns, Some(entries)),
            (Storage::Array, &[rows]) => (rows, 1, None),
            (Storage::Array, &[rows, columns]) => (rows, columns, None),
            (Storage::Coordinate, _) => {
                refuse!(size_line, "expected the size line 'rows columns entries', but found {}", quote(&size))
            }
            (Storage::Array, _) => {
                refuse!(size_line, "expected the size line 'rows columns' of an array, but found {}", quote(&size))
            }
        };
        let (row_count, column_count) = (limits::rows(rows, size_line)?, limits::rows(columns, size_line)?);
        let values = match symmetry {
            Symmetry::General => rows * columns,
            Symmetry::Skew => rows * rows.saturating_sub(1) / 2,
            Symmetry::Symmetric | Symmetry::Hermitian => rows * (rows + 1) / 2,
        };
        Ok(Self {
            storage,
            field,
            symmetry,
            rows: row_count,
            columns: column_count,
            is_vector,
            entries: entries.or((storage == Storage::Array).then_some(values)),
            size_line,
            has_banner: kind.is_some(),
            comments,
        })
    }
}

/// Whether a line is a banner or an attempt at one. A misspelt banner must not pass as a comment,
/// since its symmetry would be lost.
pub(crate) fn is_banner(line: &[u8]) -> bool {
    let line = plain(&line[..line.len().min(200)]).to_ascii_lowercase();
    let words: Vec<&[u8]> = words(&line).collect();
    let is_marked = words.first().is_some_and(|word| word.starts_with(b"%"));
    matches!(words[..], [b"%%matrixmarket" | b"%matrixmarket", ..])
        || is_marked
            && words.len() <= 6
            && words.windows(2).any(|pair| matches!(pair, [b"matrix", b"coordinate" | b"array"]))
}

fn parse_banner(line: &[u8]) -> Result<Kind, String> {
    let line = line.to_ascii_lowercase();
    let all: Vec<&[u8]> = words(&line).take(8).collect();
    let name_length = (1..=all.len())
        .find(|&count| all[..count].concat().iter().skip_while(|&&byte| byte == b'%').eq(b"matrixmarket"));
    let [object, storage, field, symmetry, ..] =
        all[name_length.ok_or_else(|| format!("{} is not a Matrix Market banner", quote(&line)))?..]
    else {
        return Err("the banner needs four words after its name".into());
    };
    let unknown = |what: &str, word: &[u8], known: &str| format!("the banner's {what} is {}, not {known}", quote(word));
    if object != b"matrix" && object != b"vector" {
        return Err(unknown("object", object, "matrix or vector"));
    }
    let storage = match storage {
        b"coordinate" | b"coord" => Storage::Coordinate,
        b"array" => Storage::Array,
        _ => return Err(unknown("format", storage, "coordinate or array")),
    };
    let field = match field {
        b"real" | b"double" | b"float" => Field::Real,
        b"integer" => Field::Integer,
        b"unsigned-integer" => Field::Unsigned,
        b"complex" => Field::Complex,
        b"pattern" => Field::Pattern,
        _ => return Err(unknown("field", field, "real, integer, complex or pattern")),
    };
    let symmetry = match symmetry {
        b"general" | b"unsymmetric" | b"asymmetric" => Symmetry::General,
        b"symmetric" => Symmetry::Symmetric,
        b"skew-symmetric" => Symmetry::Skew,
        b"hermitian" => Symmetry::Hermitian,
        _ => return Err(unknown("symmetry", symmetry, "general, symmetric, skew-symmetric or hermitian")),
    };
    match (storage, field, symmetry) {
        (Storage::Array, Field::Pattern, _) => Err("an array has values, so it cannot be a pattern".into()),
        (_, Field::Pattern | Field::Unsigned, Symmetry::Skew) => {
            Err(format!("{} entries have no sign, so they cannot be skew-symmetric", field.name()))
        }
        _ => Ok((storage, field, symmetry, object == b"vector")),
    }
}

/// The field that the first line of data suggests, after its `indices`.
fn guess_field(lines: &mut Lines, indices: usize) -> Parsed<Field> {
    let mut counts = lines.peek()?.split(|&byte| byte == b'\n').map(|line| words(&split_comment(line).0).count());
    Ok(match counts.find(|&count| count > 0).map(|count| count.saturating_sub(indices)) {
        Some(0) => Field::Pattern,
        // Two numbers on each line of an array are more likely two columns than one complex value.
        Some(2) if indices > 0 => Field::Complex,
        _ => Field::Real,
    })
}
