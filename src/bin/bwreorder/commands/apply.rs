//! `apply`: permutes a second matrix or the rows of a table, or renumbers the nodes that a table names.

use super::{band, mesh};
use crate::args::ApplyArgs;
use crate::console::Console;
use crate::failure::Failure;
use crate::input::{self, name_of};
use crate::numbers::grouped;
use crate::outputs::{Outputs, companion, has_extension};
use bwreorder::Permutation;
use bwreorder::io::{Band, Format, Labels, NodeTable, Operand, Renumbering, read_permutation};
use std::io::Read;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Operand,
    Band,
}

pub fn apply(args: &ApplyArgs, console: &Console) -> Result<(), Failure> {
    let permutation_paths = || std::iter::once(&args.permutation).chain(&args.col_perm).chain(&args.labels);
    input::require_one_standard_input(permutation_paths().chain([&args.input]))?;
    args.band.check(args.col_perm.as_ref().map(|_| "--col-perm").or(args.rows_only.then_some("--rows-only")))?;
    let band = args.band.band.clone().map(|path| (Role::Band, path));
    let outputs = Outputs::prepare(std::iter::once((Role::Operand, args.output.clone())).chain(band))?;
    permutation_paths().try_for_each(|path| outputs.protect(path, |_| false))?;
    outputs.protect(&args.input, |role| role == Role::Operand)?;

    let rows = permutation(&args.permutation)?;
    let mut input = input::open(&args.input)?;
    let name = name_of(&args.input);
    let options = args.read.options();
    if options.format == Format::Elements || options.format == Format::Auto && has_extension(&args.input, "ele") {
        if args.col_perm.is_some() || args.rows_only || args.renumber || args.band.band.is_some() {
            let flags = "--col-perm, --rows-only, --renumber or --band";
            return Err(Failure::Usage(format!(
                "a table of nodes or elements only gets new numbers, so it takes no {flags}"
            )));
        }
        let how = if args.inverse { Renumbering::Inverse } else { Renumbering::Forward };
        let table = NodeTable::read(input, &name, &options, &rows, node_labels(args, &rows)?.as_ref(), how)?;
        return write_nodes(&table, args, outputs, console);
    }
    let may_list_nodes = args.renumber && !args.inverse && args.band.band.is_none();
    let Some(labels) = may_list_nodes.then(|| node_labels(args, &rows)).transpose()?.flatten() else {
        return permute(read_operand(args, input, &rows)?, rows, args, outputs, console);
    };
    // A list of nodes may have some that no element names, or lack a line where the numbers have a gap. Its first
    // column then says which nodes it has.
    let mut text = Vec::new();
    input.read_to_end(&mut text).map_err(|error| Failure::cannot("read", &args.input, error))?;
    let listing = || NodeTable::read(&text[..], &name, &options, &rows, Some(&labels), Renumbering::Listing);
    match read_operand(args, &text[..], &rows) {
        Ok(operand) if operand.lists_other_nodes(&labels) => write_nodes(&listing()?, args, outputs, console),
        Ok(operand) => permute(operand, rows, args, outputs, console),
        Err(failure) => write_nodes(&listing().map_err(|_| failure)?, args, outputs, console),
    }
}

fn permutation(path: &Path) -> Result<Permutation, Failure> {
    Ok(read_permutation(input::open(path)?, &name_of(path))?)
}

fn write_nodes(table: &NodeTable, args: &ApplyArgs, outputs: Outputs<Role>, console: &Console) -> Result<(), Failure> {
    console.warn(&input::warnings(&args.input, table.warnings(), None));
    outputs.write(|_, _, out| table.write(out))
}

fn read_operand(args: &ApplyArgs, input: impl Read + Send, rows: &Permutation) -> Result<Operand, Failure> {
    let name = name_of(&args.input);
    let labels = labels(args)?;
    match Operand::read_with_labels(input, &name, rows.len(), labels.as_ref(), &args.read.options()) {
        // An empty permutation is that of an empty matrix, so only the input can show that it is at fault.
        Err(_) if rows.is_empty() => {
            let empty = name_of(&args.permutation);
            Err(Failure::Failed(format!("{empty}: the permutation is empty; bwreorder IN OUT writes one beside OUT")))
        }
        operand => Ok(operand?),
    }
}

fn permute(
    mut operand: Operand,
    rows: Permutation,
    args: &ApplyArgs,
    outputs: Outputs<Role>,
    console: &Console,
) -> Result<(), Failure> {
    let directed = |permutation: Permutation| if args.inverse { permutation.inverse() } else { permutation };
    let rows = directed(rows);
    let own_columns = args.col_perm.as_deref().map(permutation).transpose()?.map(directed);
    let name = name_of(&args.input);
    if !args.rows_only {
        operand.check_index_column(&rows)?;
    }
    if args.renumber {
        operand.renumber()?;
    }
    let doubt = operand.doubt().filter(|_| !args.rows_only);
    console.warn(doubt.map(|doubt| format!("{name}: {doubt}; --rows-only silences this")).as_slice());
    let has_two_orders = args.rows_only || own_columns.is_some();
    if let Some(matrix) = operand.as_matrix_mut() {
        console.warn(&input::warnings(&args.input, matrix.warnings(), None));
        args.band.check_matrix(matrix, &args.input)?;
        if args.read.drop_zeros {
            matrix.drop_zeros();
        }
        if args.expand || has_two_orders {
            matrix.expand();
        }
    }
    let Some(matrix) = operand.as_matrix() else {
        return match (own_columns, &args.band.band) {
            (Some(_), _) => Err(Failure::Usage("--col-perm is for square matrices; to restore a solution, give the .colperm file as PERM with --inverse".into())),
            (_, Some(_)) => Err(Failure::Usage(format!("--band is for square matrices, but {name} is a vector or a table"))),
            _ => outputs.write(|_, _, out| operand.write(&rows, None, out)),
        };
    };

    let mesh = mesh::wanted(matrix, &args.output);
    mesh.map_or(Ok(()), |mesh| mesh::check(mesh, &args.input, has_two_orders, args.copy_unknown_sections))?;
    let unmoved = args.rows_only.then(|| Permutation::identity(rows.len()));
    let columns = unmoved.as_ref().or(own_columns.as_ref()).unwrap_or(&rows);
    let (lower, upper) = matrix.band_widths(&rows, columns)?;
    let band = args.band.stored(|| Band::new(matrix, &rows, columns))?;
    outputs.write(|role, path, out| match (role, mesh) {
        (Role::Band, _) => band::write(band.as_ref(), path, out),
        (Role::Operand, Some(mesh)) => mesh.write(&rows, out),
        (Role::Operand, None) => operand.write(&rows, Some(columns), out),
    })?;
    let [bandwidth, lower, upper] = [lower.max(upper), lower, upper].map(|width| grouped(width as u64));
    console.tell(&format!("{name}: the new bandwidth is {bandwidth}, with kl {lower} and ku {upper}"));
    Ok(())
}

fn labels(args: &ApplyArgs) -> Result<Option<Labels>, Failure> {
    let read = |path: &Path| Ok(Labels::read(input::open(path)?, &name_of(path))?);
    match &args.labels {
        Some(path) => read(path).map(Some),
        // A file that was not asked for may be anything, and most inputs do not need it.
        None => Ok(read(&companion(&args.permutation, "labels")).ok()),
    }
}

/// The labels for a table of nodes. Those of another run would silently change its numbers.
fn node_labels(args: &ApplyArgs, rows: &Permutation) -> Result<Option<Labels>, Failure> {
    if args.labels.is_some() {
        return labels(args);
    }
    let path = companion(&args.permutation, "labels");
    Ok(input::open(&path).ok().and_then(|input| Labels::read_if_of(input, &name_of(&path), rows).ok()?))
}
