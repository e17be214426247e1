//! Anything that a finished permutation is applied to: a matrix, a vector, or a table of text.

use super::abaqus_loads;
use super::fit::{Wanted, read_records};
use super::loads::{self, Loads};
use super::text_table::TextTable;
use crate::error::{Result, require};
use crate::io::ReadOptions;
use crate::io::fault::{Fault, Parsed};
use crate::io::matrix::detect;
use crate::io::matrix::format::Format;
use crate::io::matrix::labels::Labels;
use crate::io::matrix::market::{self, Storage};
use crate::io::matrix::octave::Workspace;
use crate::io::matrix::plain::{self, Head};
use crate::io::matrix::{Matrix, Symmetry};
use crate::io::open::{Clues, read_lines};
use crate::io::signatures;
use crate::io::text::lines::Lines;
use crate::permutation::Permutation;
use std::io::{Read, Write};

/// A square matrix, or a vector or table as Matrix Market or as plain columns.
#[derive(Debug)]
pub struct Operand {
    pub(super) content: Content,
    name: String,
}

#[derive(Debug)]
pub(super) enum Content {
    Matrix(Box<Matrix>, Storage),
    Text(TextTable),
    Loads(Loads),
}

impl Operand {
    /// Reads something that must have `rows` rows, or one row of this many values. Text that does not
    /// say what it is counts as a table, whose lines are moved.
    pub fn read(input: impl Read + Send, name: &str, rows: usize, options: &ReadOptions) -> Result<Self> {
        Self::read_with_labels(input, name, rows, None, options)
    }

    /// As [`read`](Self::read), but a matrix that has labels is matched with these, the labels of the matrix that was
    /// ordered.
    pub fn read_with_labels(
        input: impl Read + Send,
        name: &str,
        rows: usize,
        labels: Option<&Labels>,
        options: &ReadOptions,
    ) -> Result<Self> {
        Self::read_as(input, name, Wanted { rows, load: None }, labels, options)
    }

    pub(in crate::io) fn read_as(
        input: impl Read + Send,
        name: &str,
        wanted: Wanted,
        labels: Option<&Labels>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let content = read_lines(input, name, options, |lines, clues| {
            if clues.certain != Some(Format::Gmsh) && abaqus_loads::is_load_vector(lines.peek()?) {
                let sides = abaqus_loads::read(lines, wanted.rows, labels)?;
                return Ok(Content::Loads(Loads { sides, layout: "Abaqus's *CLOAD", doubt: None }));
            }
            let mut content = read_content(lines, clues, wanted, options)?;
            if let Content::Matrix(matrix, _) = &mut content {
                fit_matrix(matrix, wanted, labels)?;
            }
            Ok(content)
        })?;
        Ok(Self { content, name: name.into() })
    }

    /// The operand, if it is a square matrix.
    pub fn as_matrix(&self) -> Option<&Matrix> {
        match &self.content {
            Content::Matrix(matrix, _) if matrix.rows() == matrix.columns => Some(matrix),
            _ => None,
        }
    }

    /// The operand, to be changed, if it is a square matrix.
    pub fn as_matrix_mut(&mut self) -> Option<&mut Matrix> {
        match &mut self.content {
            Content::Matrix(matrix, _) if matrix.rows() == matrix.columns => Some(matrix),
            _ => None,
        }
    }

    /// If this is a table that looks like a matrix, or has a column of row numbers: a warning that says so.
    pub fn doubt(&self) -> Option<&str> {
        match &self.content {
            Content::Text(table) => table.doubt(),
            _ => None,
        }
    }

    /// Refuses a table whose first column numbers its rows out of order, unless `order` is what sorts them again.
    /// Moving such lines by their places would give the values to other rows than their indices name.
    pub fn check_index_column(&self, order: &Permutation) -> Result<()> {
        match &self.content {
            Content::Text(table) => table.check_index_column(order).map_err(|fault| fault.in_file(&self.name)),
            _ => Ok(()),
        }
    }

    /// Whether a table's first column has gaps and other numbers than the labels, so that its rows are other nodes.
    pub fn lists_other_nodes(&self, labels: &Labels) -> bool {
        let Content::Text(table) = &self.content else { return false };
        table.index_column().is_some_and(|indices| {
            indices.array_windows().any(|[a, b]| a.abs_diff(*b) > 1)
                && indices.is_sorted()
                && indices.into_iter().ne(labels.0.iter().map(|label| label.node as u64))
        })
    }

    /// Rewrites a table's first column so that it counts up again. A matrix's indices always do.
    pub fn renumber(&mut self) -> Result<()> {
        match &mut self.content {
            Content::Text(table) => table.renumber().map_err(|fault| fault.in_file(&self.name)),
            _ => Ok(()),
        }
    }

    /// Writes the operand with its rows, and its columns if they are given, in the new order.
    /// A general array stays an array, and text stays text.
    pub fn write(&self, rows: &Permutation, columns: Option<&Permutation>, out: &mut dyn Write) -> Result<()> {
        match &self.content {
            Content::Matrix(matrix, storage) => {
                let is_full =
                    matrix.symmetry == Symmetry::General && matrix.pattern.stored() == matrix.rows() * matrix.columns;
                let storage = if is_full { *storage } else { Storage::Coordinate };
                match columns {
                    Some(columns) => market::write(matrix, storage, rows, columns, out),
                    None if lies_across(matrix, rows.len()) => {
                        market::write(matrix, storage, &Permutation::identity(1), rows, out)
                    }
                    None => market::write(matrix, storage, rows, &Permutation::identity(matrix.columns), out),
                }
            }
            Content::Loads(loads) => loads.sides.write(rows, false, out),
            Content::Text(table) => {
                require!(columns.is_none(), "the columns of a table of text cannot be permuted");
                rows.require_len(table.rows())?;
                table.write(rows, out)
            }
        }
    }
}

fn read_content(lines: &mut Lines, clues: Clues, wanted: Wanted, options: &ReadOptions) -> Parsed<Content> {
    if !clues.is_workspace(lines)? {
        return read_alone(lines, clues, wanted, options);
    }
    let workspace = Workspace::read(lines)?;
    let size = wanted.rows as u64;
    let variable =
        workspace.choose(|variable| variable.rows == size || (variable.rows, variable.columns) == (1, size))?;
    if variable.is_diagonal() || variable.is_sparse() && variable.rows != variable.columns {
        let (matrix, storage) = market::read_any_shape(&mut workspace.market_lines_of(variable), options)?;
        return Ok(Content::Matrix(matrix.into(), storage));
    }
    read_alone(&mut workspace.lines_of(variable), clues, wanted, options)
}

/// Reads an operand from lines that hold nothing else.
fn read_alone(lines: &mut Lines, clues: Clues, wanted: Wanted, options: &ReadOptions) -> Parsed<Content> {
    let any_shape = |lines: &mut Lines| {
        market::read_any_shape(lines, options).map(|(matrix, storage)| Content::Matrix(matrix.into(), storage))
    };
    let square =
        |lines: &mut Lines| Ok(Content::Matrix(detect::read_alone(lines, clues, options)?.into(), Storage::Coordinate));
    let table = |lines: &mut Lines| {
        let foreign = signatures::FileStart::Text(lines.peek()?).refusal();
        let content = read_records(lines, wanted.rows, options).and_then(|records| match wanted.load {
            Some(_) => loads::read(records, wanted, options).map(Content::Loads),
            None => TextTable::new(records, wanted).map(Content::Text),
        });
        content.map_err(|fault| foreign.map_or(fault, Fault::whole))
    };
    if clues.certain == Some(Format::Gmsh) {
        return square(lines);
    }
    let head = Head::of(lines.peek()?, options);
    match (clues.certain, clues.by_name) {
        (Some(Format::MatrixMarket), _) => any_shape(lines),
        (None, _) if head.is_sparse => square(lines),
        (None, None) => table(lines),
        // Programs give the extension .mtx to anything. A file with as many lines as rows is a table, unless it has
        // labels.
        (None, Some(Format::MatrixMarket)) if head.has_labels() => square(lines),
        (None, Some(Format::MatrixMarket)) => {
            let fitting = |lines: &mut Lines| {
                let mut content = any_shape(lines)?;
                let Content::Matrix(matrix, _) = &mut content else { return Ok(content) };
                fit_matrix(matrix, wanted, None).map(|()| content)
            };
            match lines.attempt(fitting).or_else(|_| lines.attempt(table)) {
                Err(fault) if head.is_regular() && !fault.is_ambiguity => square(lines),
                content => content,
            }
        }
        _ => square(lines),
    }
}

/// Whether it is a row vector of this length.
pub(super) fn lies_across(matrix: &Matrix, length: usize) -> bool {
    (matrix.rows(), matrix.columns) == (1, length) && length != 1
}

fn fit_matrix(matrix: &mut Matrix, wanted: Wanted, labels: Option<&Labels>) -> Parsed<()> {
    let Wanted { rows, .. } = wanted;
    let owner = wanted.owner();
    let way_out = "pass the --labels file of the matrix that was ordered";
    match (matrix.labels.is_some() && matrix.mesh.is_none(), labels) {
        (true, Some(labels)) => plain::relabel(matrix, labels)?,
        (true, None) if matrix.rows() != rows => {
            let own = matrix.rows();
            return Err(Fault::whole(format!("there are {own} labels, but {owner} has {rows} rows; {way_out}")));
        }
        (true, None) => {
            matrix.warnings.push(format!("its labels were taken to be {owner}'s; to check that, {way_out}"))
        }
        (false, _) => {}
    }
    // Bare triplets do not show the empty rows at their end.
    if matrix.is_size_open && matrix.rows() < rows {
        (matrix.pattern.rows, matrix.columns) = (rows, rows);
    }
    if matrix.rows() == rows || lies_across(matrix, rows) {
        return Ok(());
    }
    let cause = format!("there are {} rows, but {owner} has {rows}", matrix.rows());
    Err(Fault::near(matrix.size_line, cause))
}
