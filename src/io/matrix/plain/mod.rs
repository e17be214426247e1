//! Matrices as bare numbers, as FEM programs and spreadsheets write them: triplets, Abaqus's labelled entries
//! and dense tables. They share a [`Head`], which says what stands above the numbers.

mod abaqus;
mod dense;
mod dialects;
mod head;
mod heading;
mod lookalikes;
mod row;
mod triplets;

pub(crate) use abaqus::relabel;
pub(crate) use head::Head;
pub(super) use lookalikes::{may_be_elements, refuse_size_as_entry};
pub(super) use row::RowLayout;

use head::is_label;

use super::entry_lines::Places;
use super::format::Format;
use super::{Matrix, Symmetry, mirrors};
use crate::io::ReadOptions;
use crate::io::fault::{Parsed, refuse};
use crate::io::records::choice::{Reading, ambiguous};
use crate::io::text::lines::Lines;

/// Reads the format that the options name or, if they name none, the only one that fits.
pub(crate) fn read(mut head: Head, lines: &mut Lines, options: &ReadOptions) -> Parsed<Matrix> {
    head.check()?;
    let is_guessed = options.format == Format::Auto;
    if matches!(options.format, Format::Auto | Format::Triplets) {
        head.follow_heading(!is_guessed)?;
    }
    let format = if is_guessed { guess(&head)? } else { options.format };
    lines.skip(head.records.preamble().len());
    let matrix = match format {
        Format::Dense => dense::read(&head, lines, options),
        Format::Abaqus => abaqus::read(&head, lines, options),
        _ => triplets::read(&head, lines, options),
    };
    let remark = format!("the format was taken to be {format}; see --format");
    let mut matrix = matrix.map_err(|fault| if is_guessed { fault.noting(&remark) } else { fault })?;
    if is_guessed && format != Format::Dense {
        lookalikes::refuse_elements(&head, &matrix, format)?;
    }
    matrix.comments.splice(..0, head.comments.lines);
    Ok(matrix)
}

fn guess(head: &Head) -> Parsed<Format> {
    let (width, line) = (head.width(), head.first_line());
    let sparse = match width {
        _ if head.layout.named.is_some() => return Ok(Format::Triplets),
        2..=4 => Format::Triplets,
        5 => Format::Abaqus,
        _ => return Ok(Format::Dense),
    };
    if head.is_sparse || head.has_complex_values() || head.entries.is_some() && width < 5 {
        return Ok(Format::Triplets);
    }
    let is_square = head.rows.len() == width && head.rows[0].words.len() == width;
    let has_indices = if width == 5 { head.has_labels() } else { triplets::fits(head) };
    match (is_square, has_indices) {
        (true, true) => {
            let readings = [
                Reading::new(format!("a row of a full matrix of {width} by {width}"), "--format dense"),
                Reading::new("an entry of a sparse one", format!("--format {sparse}")),
            ];
            Err(ambiguous(line, &head.rows[0].text, readings))
        }
        (true, false) => Ok(Format::Dense),
        // A square table has one line more than columns if its size stands above it.
        (false, false) if head.rows.len() == width + 1 => Ok(Format::Dense),
        // A file with one faulty line still goes to this format's reader, which then names that line.
        (false, false)
            if width == 5 && head.rows.iter().all(|row| row.words.get(2..4).is_none_or(|label| !is_label(label))) =>
        {
            refuse!(
                line,
                "these five columns are not Abaqus's 'node, dof, node, dof, value'; if they hold several matrices, as Elmer's do, \
             keep the indices and one of them, as by awk '{{print $1, $2, $3}}'"
            )
        }
        (false, _) => Ok(sparse),
    }
}

/// Few of these files state a symmetry. Programs that write one triangle of a matrix mean both: `half` says how.
fn settle_symmetry(matrix: &mut Matrix, half: Option<Symmetry>, options: &ReadOptions, places: &Places) -> Parsed<()> {
    if let (Some(symmetry), None) = (half, options.symmetry) {
        mirrors::declare(matrix, symmetry);
        let way_out = "if it is triangular, pass --symmetry general";
        matrix.warnings.push(format!("only one triangle is stored, so the matrix was read as {symmetry}; {way_out}"));
    }
    mirrors::settle_symmetry(matrix, options, |place| places.line_of(place))
}
