//! The main job: read, reorder, write, report.

use super::{blocks, mesh, watched};
use crate::args::ReorderArgs;
use crate::console::Console;
use crate::failure::Failure;
use crate::numbers::bytes;
use crate::outputs::{Outputs, companion, has_extension, is_ordinary_file};
use crate::plot::{self, Picture};
use crate::process::memory;
use crate::report::{Summary, html, json, text};
use crate::{advice, input};
use bwreorder::io::{Band, BandFormat, BandStorage, Labels, Matrix};
use bwreorder::{Objective, Options, Permutation};
use std::cell::LazyCell;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Matrix,
    Rows,
    Columns,
    InverseRows,
    Nodes,
    BlockSizes,
    Labels,
    RightHandSides,
    Band,
    Plot,
    Page,
}

pub fn reorder(args: &ReorderArgs, console: &Console) -> Result<(), Failure> {
    let started = Instant::now();
    let path = args.input.as_deref().expect("clap requires IN when there is no subcommand");
    if let Some((second, third)) = args.output.as_ref().zip(args.third_name.as_ref()) {
        let [first, second, third] = [path, second, third].map(Path::display);
        return Err(Failure::Usage(format!(
            "{third} is a third file name, where IN and OUT are expected; to write the permutation there, pass \
             --perm {third}; to permute by a permutation, run bwreorder apply {first} {second} {third}"
        )));
    }
    let mut options = options(args)?;
    let mut outputs = Outputs::prepare(wanted_outputs(args)?)?;
    outputs.protect(path, |role| role == Role::Matrix)?;
    let mut matrix = read(args, path)?;
    if let Some(labels) = beside_either(args, "labels").filter(|_| args.labels.is_none() && matrix.labels().is_some()) {
        outputs.add(Role::Labels, labels)?;
        outputs.protect(path, |role| role == Role::Matrix)?;
    }
    for list in args.blocks.lists() {
        outputs.protect(list, |_| false)?;
    }
    args.blocks.read_into(&mut options, matrix.rows())?;
    args.band_storage.check(&matrix).map_err(|error| Failure::cannot("store the band of", path, error))?;
    if let Some(mesh) = args.output.as_deref().and_then(|output| mesh::wanted(&matrix, output)) {
        mesh::check(mesh, path, args.separate, args.copy_unknown_sections)?;
    }
    let kind = matrix.kind();

    let quantity = bwreorder::quantity(&options);
    let is_reported = args.json || args.report.is_some() || !console.is_quiet();
    let ((result, notes), was_interrupted) = watched(options, console, |options| {
        let result = bwreorder::reorder(&matrix, options)?;
        let notes = if is_reported { advice::notes(&matrix, options, &result.report) } else { Vec::new() };
        Ok((result, notes))
    })?;
    let mut warnings = input::warnings(path, matrix.warnings(), Some(&result.report.input));
    warnings.extend(result.report.warnings.iter().cloned());
    warnings.extend(was_interrupted.then(|| "interrupted; keeping the best ordering so far".into()));
    console.warn(&warnings);

    if args.expand || args.separate {
        matrix.expand();
    }
    let border = result.report.border.map_or(0, |border| border.rows);
    let (rows, columns) = (&result.permutation, result.columns());
    let band = args.band.as_deref().map(|path| {
        checked_band(Band::new(&matrix, rows, columns)?.before_border(border)?.stored_as(args.band_storage)?, path)
    });
    // The ordering is of use without the band, so the other outputs are written before the run fails.
    let (band, outcome) = band.transpose().map_or_else(|failure| (None, Err(failure)), |band| (band, Ok(())));
    if outcome.is_err() {
        outputs.remove(Role::Band);
    }
    let (name, files) = (input::name_of(path), outputs.names());
    let mut summary = Summary {
        name,
        kind,
        matrix: &matrix,
        report: &result.report,
        quantity,
        warnings,
        notes,
        files,
        seconds: started.elapsed().as_secs_f64(),
    };
    let picture = LazyCell::new(|| Picture::new(&summary.name, &matrix, &result));
    let stdout_is_taken = outputs.takes_standard_output();
    outputs.write(|role, path, out: &mut dyn Write| match role {
        Role::Matrix if let Some(mesh) = mesh::wanted(&matrix, path) => mesh.write(rows, out),
        Role::Matrix => matrix.write(rows, columns, out),
        Role::Rows => args.permutation.write(rows, path, out),
        Role::Columns => args.permutation.write(columns, path, out),
        Role::InverseRows => args.permutation.write(&rows.inverse(), path, out),
        Role::Nodes => args.permutation.write(&nodes_of(rows, args.block.unwrap_or(1))?, path, out),
        Role::BlockSizes => result.report.blocks.iter().try_for_each(|found| blocks::write_sizes(found, out)),
        Role::Labels => match matrix.labels() {
            Some(labels) => labels.write(rows, out),
            None => Labels::numbers((!args.read.zero_based).into(), rows.len()).write(rows, out),
        },
        Role::RightHandSides => {
            matrix.right_hand_sides().map_or(Ok(()), |sides| sides.write(rows, has_extension(path, "mtx"), out))
        }
        Role::Band => band.iter().try_for_each(|band| band.write(band_format(path), out)),
        Role::Plot if has_extension(path, "svg") => Ok(out.write_all(plot::svg(&picture)?.as_bytes())?),
        Role::Plot => Ok(out.write_all(&plot::png(&picture)?)?),
        Role::Page => Ok(out.write_all(html::page(&summary, &picture)?.as_bytes())?),
    })?;
    drop(picture);
    summary.seconds = started.elapsed().as_secs_f64();
    let printed =
        console.report(&text::reordering(&summary), args.json.then(|| json::reordering(&summary)), stdout_is_taken);
    // Whoever took this for a failed run, and ran it again in place, would lose the first permutation.
    let with_files = |failure: Failure| match &summary.files[..] {
        [] => failure,
        files => {
            Failure::Failed(format!("{failure}; only the report is lost, and these were written: {}", files.join(", ")))
        }
    };
    printed.map_err(with_files).and(outcome)
}

fn read(args: &ReorderArgs, path: &Path) -> Result<Matrix, Failure> {
    let mut options = args.read.options();
    options.right_hand_sides = args.rhs.is_some();
    let matrix = args.read.matrix_with(path, &options)?;
    if args.rhs.is_some() && matrix.right_hand_sides().is_none() {
        let name = input::name_of(path);
        return Err(Failure::Failed(format!(
            "{name} holds no right-hand side for --rhs; use apply for a separate file"
        )));
    }
    Ok(matrix)
}

fn options(args: &ReorderArgs) -> Result<Options, Failure> {
    let mut options = args.search.options();
    options.start = args.start;
    options.refine = args.refine;
    options.objective = args.objective;
    options.separate = args.separate;
    options.border = args.border.map(|most| most.unwrap_or(usize::MAX));
    options.block = args.block.map(|block| block as usize);
    if args.border.is_some() && args.objective == Objective::Profile {
        return Err(Failure::Usage("--border is for a band, so it cannot go with --objective profile".into()));
    }
    args.blocks.check(args.objective)?;
    options.check()?;
    if args.separate && args.band_storage == BandStorage::Symmetric {
        return Err(Failure::Usage("--separate gives up symmetry, so it takes no --band-storage symmetric".into()));
    }
    Ok(options)
}

fn wanted_outputs(args: &ReorderArgs) -> Result<Vec<(Role, PathBuf)>, Failure> {
    for (flag, path, extensions) in [("--band", &args.band, ["npy", "mtx"]), ("--plot", &args.plot, ["png", "svg"])] {
        if let Some(path) =
            path.as_deref().filter(|path| !extensions.iter().any(|extension| has_extension(path, extension)))
        {
            return Err(Failure::Usage(format!(
                "{flag} needs a name ending in .{} or .{}, not {}",
                extensions[0],
                extensions[1],
                path.display()
            )));
        }
    }
    let rows = args.permutation.perm.clone().or_else(|| beside(&args.output, "perm"));
    let columns = args.col_perm.clone().or_else(|| beside_either(args, "colperm").filter(|_| args.separate));
    let has_blocks = args.objective == Objective::BlockTridiagonal;
    let sizes = args.blocks.block_sizes.clone().or_else(|| beside_either(args, "blocks").filter(|_| has_blocks));
    let wanted = [
        (Role::Matrix, args.output.clone()),
        (Role::Rows, rows),
        (Role::Columns, columns),
        (Role::InverseRows, args.inverse_perm.clone()),
        (Role::Nodes, args.node_perm.clone()),
        (Role::BlockSizes, sizes),
        (Role::Labels, args.labels.clone()),
        (Role::RightHandSides, args.rhs.clone()),
        (Role::Band, args.band.clone()),
        (Role::Plot, args.plot.clone()),
        (Role::Page, args.report.clone()),
    ];
    Ok(wanted.into_iter().filter_map(|(role, path)| Some((role, path?))).collect())
}

fn beside(path: &Option<PathBuf>, extension: &str) -> Option<PathBuf> {
    path.as_deref().filter(|path| is_ordinary_file(path)).map(|path| companion(path, extension))
}

/// The place for a file without which the permutation is of no use: beside OUT, or else beside the permutation.
fn beside_either(args: &ReorderArgs, extension: &str) -> Option<PathBuf> {
    beside(&args.output, extension).or_else(|| beside(&args.permutation.perm, extension))
}

fn nodes_of(rows: &Permutation, block: u32) -> bwreorder::Result<Permutation> {
    Permutation::from_old_of_new(rows.old_of_new().iter().step_by(block as usize).map(|row| row / block).collect())
}

fn band_format(path: &Path) -> BandFormat {
    if has_extension(path, "npy") { BandFormat::Npy } else { BandFormat::MatrixMarket }
}

/// Refuses a band that no solver here could load, or that the disk could not hold.
fn checked_band<'a>(band: Band<'a>, path: &Path) -> Result<Band<'a>, Failure> {
    let folder = std::path::absolute(path).ok().and_then(|path| Some(path.parent()?.to_owned()));
    let disk = folder.filter(|_| is_ordinary_file(path)).and_then(|folder| fs4::available_space(folder).ok());
    let needs = [
        (band.memory_bytes(), memory::limit(), "memory"),
        (band.file_bytes(band_format(path)), disk, "free disk space"),
    ];
    for (needed, available, what) in needs {
        if let Some(available) = available.filter(|&available| needed > available) {
            let cause = format!(
                "the band takes {}, and there is {} of {what}; a sparse solver suits this matrix better",
                bytes(needed),
                bytes(available)
            );
            return Err(Failure::cannot("write", path, cause));
        }
    }
    Ok(band)
}
