//! What a heading says about the columns of triplets. It is followed, or refused with the name of a column.

use crate::io::fault::{Parsed, quote, refuse};
use crate::io::records::separator::Separator;

/// The names of a row index, a column index, a real value and an imaginary part, in the order of a triplet.
const ROLES: [&[&str]; 4] = [
    &["row", "i", "irow", "irn", "source", "from"],
    &["col", "column", "j", "jcol", "icol", "jcn", "target", "to"],
    &["value", "val", "data", "entry", "weight", "re", "real"],
    &["im", "imag", "imaginary"],
];
/// These may follow a name and do not change it, as in `Row Index` and `col_idx`.
const ENDINGS: &[&str] = &["index", "indices", "idx", "ind", "id", "number", "no", "part", "s"];

/// Where the parts of a triplet stand among a line's numbers.
#[derive(Clone, Debug)]
pub(crate) struct NamedColumns {
    /// The places of the row, the column, and the value's parts if there are any.
    pub places: Vec<usize>,
    pub width: usize,
    /// The names of the other columns, which are not read.
    pub left_out: Vec<String>,
}

impl NamedColumns {
    /// Finds the columns, or `None` if the heading does not name the row and the column among `width` columns. With
    /// `is_forced`, the user has said that the numbers are triplets, so unknown names may be values.
    pub fn of(heading: &[u8], line: u64, width: usize, is_forced: bool) -> Parsed<Option<Self>> {
        let names = names(heading);
        let place_of = |role: usize| (0..names.len()).find(|&place| role_of(&names[place]) == Some(role));
        let misplaced = (0..names.len()).find(|&place| role_of(&names[place]).is_some_and(|role| role != place));
        let refusal = |place: usize, problem: &str| {
            let way_out = "name the columns row, col, value, or row, col, re, im; or remove the heading";
            refuse!(
                line,
                "the heading calls column {} {}, {problem}; {way_out}",
                place + 1,
                quote(names[place].as_bytes())
            )
        };
        let (row, column) = match (place_of(0), place_of(1), misplaced) {
            (Some(_), Some(_), _)
                if names.len() > width
                    && let Some(value) = place_of(3).or(place_of(2)) =>
            {
                return refusal(value, &format!("but the lines have only {width} numbers"));
            }
            _ if names.len() != width => return Ok(None),
            (Some(row), Some(column), _) => (row, column),
            (_, _, Some(place)) if width <= ROLES.len() => {
                return refusal(place, "which is not where a triplet has that");
            }
            _ => return Ok(None),
        };
        let mut places: Vec<usize> = [Some(row), Some(column), place_of(2)].into_iter().flatten().collect();
        let mut others: Vec<usize> =
            (0..width).filter(|place| !places.contains(place) && Some(*place) != place_of(3)).collect();
        if let Some(&repeated) = others.iter().find(|&&place| role_of(&names[place]).is_some()) {
            return refusal(repeated, "and an earlier column is named for the same");
        }
        match (place_of(2), others.len()) {
            (None, 1) => places.append(&mut others),
            (None, 2) if is_forced && place_of(3).is_none() => places.append(&mut others),
            (None, 2..) => return refusal(others[1], "so that more than one column could be the value"),
            (None, 0) if let Some(imaginary) = place_of(3) => return refusal(imaginary, "but names no real part"),
            _ => {}
        }
        places.extend(place_of(3));
        Ok(Some(Self { places, width, left_out: others.into_iter().map(|place| names[place].clone()).collect() }))
    }

    /// Whether the lines have to be rearranged.
    pub fn moves_columns(&self) -> bool {
        !self.places.iter().copied().eq(0..self.width)
    }
}

/// The name of each column. Between blanks, a word such as `Index` belongs to the name before it.
fn names(heading: &[u8]) -> Vec<String> {
    let separator = Separator::of(&[heading]);
    let is_ending = |name: &str| separator == Separator::Blanks && ENDINGS.contains(&&name.to_lowercase()[..]);
    let mut names: Vec<String> = Vec::new();
    for cell in separator.contents(heading).into_iter().filter(|cell| !cell.is_empty()) {
        let name = String::from_utf8_lossy(cell);
        match names.last_mut().filter(|last| is_ending(&name) && role_of(last).is_some()) {
            Some(last) => *last = format!("{last} {name}"),
            None => names.push(name.into()),
        }
    }
    names
}

fn role_of(name: &str) -> Option<usize> {
    let without_unit = name.split(['(', '[']).next().unwrap_or_default();
    let letters: String = without_unit.to_lowercase().chars().filter(|letter| letter.is_alphanumeric()).collect();
    let is_named = |stem: &&str| letters.strip_prefix(stem).is_some_and(|end| end.is_empty() || ENDINGS.contains(&end));
    ROLES.iter().position(|stems| stems.iter().any(is_named))
}
