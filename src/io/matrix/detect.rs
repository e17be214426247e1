//! Calls a file's reader: the one that its signature names, or else the first that can prove itself right.

use super::format::Format;
use super::octave::Workspace;
use super::plain::{self, Head};
use super::{Matrix, dimacs, harwell_boeing, market, meshes, metis, mirrors};
use crate::io::ReadOptions;
use crate::io::fault::{Fault, Parsed};
use crate::io::open::Clues;
use crate::io::signatures;
use crate::io::text::lines::{Lines, split_comment, words};
use crate::io::text::number::parse_count;

impl Format {
    /// Tells METIS from Matrix Market without a banner, whose size line starts with two equal numbers.
    /// A wrong guess cannot misread: a METIS file must list every edge from both ends.
    fn by_first_numbers(head: &[u8]) -> Self {
        let mut lines = head.split(|&byte| byte == b'\n').map(|line| split_comment(line).0);
        let first = lines.find(|line| words(line).next().is_some()).unwrap_or_default();
        match words(&first).take(5).map(parse_count).collect::<Option<Vec<u64>>>().as_deref() {
            Some([vertices, edges] | [vertices, edges, 0 | 1 | 10 | 11 | 100 | 101 | 110 | 111, ..])
                if vertices != edges =>
            {
                Self::Metis
            }
            _ => Self::MatrixMarket,
        }
    }
}

/// Reads a square matrix in whichever format it has.
pub(crate) fn read(lines: &mut Lines, clues: Clues, options: &ReadOptions) -> Parsed<Matrix> {
    if clues.is_workspace(lines)? {
        return Workspace::read(lines)?.matrix(options, |lines| read_alone(lines, clues, options));
    }
    read_alone(lines, clues, options)
}

/// Reads a matrix from lines that hold nothing else.
pub(crate) fn read_alone(lines: &mut Lines, clues: Clues, options: &ReadOptions) -> Parsed<Matrix> {
    if clues.certain.or(clues.by_name) == Some(Format::Elements) {
        return meshes::read_table(lines, clues.by_name == Some(Format::Elements), options);
    }
    if let Some(format) = clues.certain {
        return read_as(format, lines, options);
    }
    let text = lines.peek()?;
    let (format, is_guessed) =
        clues.by_name.map_or_else(|| (Format::by_first_numbers(text), true), |format| (format, false));
    let head = Head::of(text, options);
    let foreign = signatures::FileStart::Text(text).refusal();
    if head.is_sparse || options.header_lines.is_some() {
        return plain::read(head, lines, options);
    }
    // Bare numbers come in files named .mtx too. A format with a size line goes first, as its counts can prove it.
    let may_be_plain = foreign.is_none() && head.is_regular() && (is_guessed || format == Format::MatrixMarket);
    let may_be_elements = plain::may_be_elements(&head) && (is_guessed || format == Format::MatrixMarket);
    let matrix = match may_be_plain {
        true => match lines.attempt(|lines| read_as(format, lines, options)) {
            Ok(matrix) => plain::refuse_size_as_entry(&head, &matrix).map(|()| matrix),
            Err(_) => plain::read(head, lines, options),
        },
        false => read_as(format, lines, options),
    };
    matrix.map_err(|fault| match foreign {
        Some(cause) => Fault::whole(cause),
        None if may_be_elements => fault.noting("if the lines are the elements of a mesh, pass --format elements"),
        _ if is_guessed && format == Format::Metis && !may_be_plain => {
            fault.noting("it was taken for a METIS graph, having no banner and no square size line; see --format")
        }
        _ => fault,
    })
}

fn read_as(format: Format, lines: &mut Lines, options: &ReadOptions) -> Parsed<Matrix> {
    let mut graph = match format {
        Format::Auto | Format::MatrixMarket => return market::read(lines, options),
        Format::HarwellBoeing => return harwell_boeing::read(lines, options),
        Format::Triplets | Format::Dense | Format::Abaqus => {
            return plain::read(Head::of(lines.peek()?, options), lines, options);
        }
        Format::Gmsh => return meshes::read_gmsh(lines),
        Format::Elements => return meshes::read_table(lines, false, options),
        Format::Dimacs => dimacs::read(lines, options.zero_based)?,
        Format::Metis => metis::read(lines, options.zero_based)?,
    };
    mirrors::settle_symmetry(&mut graph, options, |_| None)?;
    Ok(graph)
}
