//! Abaqus's `*CLOAD` vector. It lists only the loaded unknowns, by node and direction or by row.

use crate::io::fault::{Fault, Parsed, quote, refuse};
use crate::io::matrix::labels::{Label, Labels};
use crate::io::matrix::right_hand_sides::RightHandSides;
use crate::io::matrix::{Block, Field};
use crate::io::records::comment::is_remark;
use crate::io::records::separator::Separator;
use crate::io::records::syntax::keyword;
use crate::io::text::lines::{Lines, plain};
use crate::io::text::number::parse_index;
use crate::io::text::values::Spellings;
use crate::pattern::Entry;
use std::collections::BTreeMap;

/// The line and the value of each loaded row.
type Loads = BTreeMap<u32, (u64, Vec<u8>)>;

/// Whether a file that starts like this is a load vector.
pub(crate) fn is_load_vector(head: &[u8]) -> bool {
    head.split(|&byte| byte == b'\n').find(|line| !is_remark(line)).and_then(load_keyword).is_some()
}

fn load_keyword(line: &[u8]) -> Option<String> {
    keyword(line).filter(|keyword| keyword.starts_with("cload"))
}

/// The loads on a matrix of this many rows, which has these labels.
pub(super) fn read(lines: &mut Lines, rows: usize, labels: Option<&Labels>) -> Parsed<RightHandSides> {
    // The real and the imaginary parts.
    let mut parts: [Option<Loads>; 2] = [None, None];
    let mut part = 0;
    let mut spellings = Spellings::default();
    while let Some((number, line)) = lines.next()? {
        if let Some(keyword) = load_keyword(line) {
            part = usize::from(keyword.contains("imaginary"));
            if parts[part].replace(BTreeMap::new()).is_some() {
                refuse!(number, "a second load case starts here; give one a file");
            }
            continue;
        }
        let data = plain(line);
        let (row, word) = match Separator::Any.contents(&data)[..] {
            [] => continue,
            [row, value] if !line.trim_ascii().ends_with(b",") => (parse_index("row", row, rows as u64, 1), value),
            [node, direction, value] => (row_of(node, direction, labels, rows), value),
            _ => refuse!(
                number,
                "a load is written 'node, direction, value' or 'row value', but this is {}",
                quote(line)
            ),
        };
        let row = row.map_err(|cause| Fault::at(number, cause))?;
        let mut value = Vec::new();
        spellings.push_real(word, number, &mut value)?;
        if let Some((earlier, _)) = parts[part].get_or_insert_default().insert(row, (number, value)) {
            refuse!(number, "line {earlier} loads the same unknown; write the sum of the two");
        }
    }
    let field = if parts[1].is_some() { Field::Complex } else { Field::Real };
    let parts = parts.map(Option::unwrap_or_default);
    let mut blocks = Vec::new();
    for row in 0..rows as u32 {
        let numbers = parts[..field.numbers()].iter().map(|part| part.get(&row).map_or(&b"0"[..], |load| &load.1));
        Block::open(&mut blocks).push(Entry { row, column: 0 }, &numbers.collect::<Vec<_>>().join(&b' '));
    }
    Ok(RightHandSides { field, rows, columns: 1, blocks })
}

fn row_of(node: &[u8], direction: &[u8], labels: Option<&Labels>, rows: usize) -> Result<u32, String> {
    let label = Label::parse(node, Some(direction))?;
    let labels = labels
        .filter(|labels| labels.0.len() == rows)
        .ok_or("loads by node and direction need the --labels file of the matrix that was ordered")?;
    let row = labels.0.binary_search(&label);
    row.map(|row| row as u32).map_err(|_| format!("the label '{label}' is not among those of the matrix"))
}
