//! `apply`: permutes a second matrix, or the rows of a vector or table.

use super::mesh;
use crate::args::ApplyArgs;
use crate::console::Console;
use crate::failure::Failure;
use crate::input::{self, name_of};
use crate::outputs::{Outputs, companion};
use bwreorder::Permutation;
use bwreorder::io::{Labels, Operand, read_permutation};
use std::path::Path;

pub fn apply(args: &ApplyArgs, console: &Console) -> Result<(), Failure> {
    let permutation_paths = || std::iter::once(&args.permutation).chain(&args.col_perm).chain(&args.labels);
    input::require_one_standard_input(permutation_paths().chain([&args.input]))?;
    let outputs = Outputs::prepare([((), args.output.clone())])?;
    permutation_paths().try_for_each(|path| outputs.protect(path, |()| false))?;
    outputs.protect(&args.input, |()| true)?;

    let read = |path: &Path| -> Result<Permutation, Failure> {
        let permutation = read_permutation(input::open(path)?, &name_of(path))?;
        Ok(if args.inverse { permutation.inverse() } else { permutation })
    };
    let rows = read(&args.permutation)?;
    let own_columns = args.col_perm.as_deref().map(read).transpose()?;
    let (input, name, labels) = (input::open(&args.input)?, name_of(&args.input), labels(args)?);
    let mut operand = match Operand::read_with_labels(input, &name, rows.len(), labels.as_ref(), &args.read.options()) {
        // An empty permutation is that of an empty matrix, so only the input can show that it is at fault.
        Err(_) if rows.is_empty() => {
            let empty = name_of(&args.permutation);
            return Err(Failure::Failed(format!(
                "{empty}: the permutation is empty; bwreorder IN OUT writes one beside OUT"
            )));
        }
        operand => operand?,
    };
    if !args.rows_only {
        operand.check_index_column(&rows)?;
    }
    if args.renumber {
        operand.renumber()?;
    }
    let doubt = operand.doubt().filter(|_| !args.rows_only);
    console.warn(doubt.map(|doubt| format!("{name}: {doubt}; --rows-only silences this")).as_slice());
    if let Some(matrix) = operand.as_matrix_mut() {
        console.warn(&input::warnings(&args.input, matrix.warnings(), None));
    }
    if let Some(mesh) = operand.as_matrix_mut().and_then(|matrix| mesh::wanted(matrix, &args.output)) {
        mesh::check(mesh, &args.input, args.rows_only || own_columns.is_some(), args.copy_unknown_sections)?;
        return outputs.write(|(), _, out| mesh.write(&rows, out));
    }
    let mut columns = None;
    match operand.as_matrix_mut() {
        Some(matrix) => {
            if args.read.drop_zeros {
                matrix.drop_zeros();
            }
            if args.expand || args.rows_only || own_columns.is_some() {
                matrix.expand();
            }
            columns = (!args.rows_only).then(|| own_columns.as_ref().unwrap_or(&rows));
        }
        None if own_columns.is_some() => {
            return Err(Failure::Usage("--col-perm is for square matrices; to restore a solution, give the .colperm file as PERM with --inverse".into()));
        }
        None => {}
    }
    outputs.write(|(), _, out| operand.write(&rows, columns, out))
}

fn labels(args: &ApplyArgs) -> Result<Option<Labels>, Failure> {
    let read = |path: &Path| Ok(Labels::read(input::open(path)?, &name_of(path))?);
    match &args.labels {
        Some(path) => read(path).map(Some),
        // A file that was not asked for may be anything, and most inputs do not need it.
        None => Ok(read(&companion(&args.permutation, "labels")).ok()),
    }
}
