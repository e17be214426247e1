//! The main job: read, reorder, write, report.

use super::weights::{self, Weighed};
use super::{band, blocks, mesh, require_extension, watched};
use crate::args::{Cli, ReorderArgs};
use crate::console::Console;
use crate::failure::Failure;
use crate::outputs::{Outputs, companion, has_extension, is_ordinary_file};
use crate::plot::{self, Picture};
use crate::report::{Summary, html, json, text};
use crate::{advice, input};
use bwreorder::io::{Band, Labels, Matrix};
use bwreorder::{Objective, Options, Permutation};
use clap::CommandFactory;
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
    Elements,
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
    if let Some(meant) = mistyped_subcommand(path) {
        let typed = path.display();
        return Err(Failure::Usage(format!(
            "there is no file or subcommand '{typed}'; did you mean 'bwreorder {meant}'?"
        )));
    }
    if let Some((second, third)) = args.output.as_ref().zip(args.further_names.first()) {
        let [first, second, third] = [path, second, third].map(Path::display);
        return Err(Failure::Usage(format!(
            "{third} is a third file name, where IN and OUT are expected; to write the permutation there, pass \
             --perm {third}; to permute by a permutation, run bwreorder apply {first} {second} {third}"
        )));
    }
    let mut options = options(args)?;
    input::require_one_standard_input(args.input.iter().chain(&args.with))?;
    let mut outputs = Outputs::prepare(wanted_outputs(args)?)?;
    outputs.protect(path, |role| role == Role::Matrix)?;
    let mut matrix = read(args, path)?;
    if let Some(labels) = beside_either(args, "labels").filter(|_| args.labels.is_none() && matrix.labels().is_some()) {
        outputs.add(Role::Labels, labels)?;
        outputs.protect(path, |role| role == Role::Matrix)?;
    }
    for other in args.blocks.lists().chain(&args.with) {
        outputs.protect(other, |_| false)?;
    }
    args.blocks.read_into(&mut options, matrix.rows())?;
    args.band.check_matrix(&matrix, path)?;
    args.mesh.check(&matrix, path, args.separate)?;
    if let Some(mesh) = args.output.as_deref().and_then(|output| mesh::wanted(&matrix, output)) {
        mesh::check(mesh, path, args.separate, args.copy_unknown_sections)?;
    }
    let kind = matrix.kind();
    let is_hermitian = matrix.is_declared_hermitian();
    let (union, mut warnings) = union_of(args, &matrix, path)?;
    let ordered = union.as_ref().unwrap_or(&matrix);

    let weights = weights::read(args, &matrix, path)?;

    let quantity = bwreorder::quantity(&options);
    let is_reported = args.json || args.report.is_some() || !console.is_quiet();
    let ((result, mut notes), was_interrupted) = watched(options, console, |options| {
        let result = match &weights {
            Some(weights) => bwreorder::reorder(&Weighed { matrix: &matrix, weights }, options)?,
            None => bwreorder::reorder(ordered, options)?,
        };
        let notes = if is_reported { advice::notes(ordered, options, &result.report) } else { Vec::new() };
        Ok((result, notes))
    })?;
    if args.expand || args.separate {
        matrix.expand();
    }
    let rows = &result.permutation;
    let columns = result.columns();
    let after = &result.report.after;
    let sorted = args.mesh.sorted(&matrix, path, rows)?;
    warnings.splice(..0, input::warnings(path, matrix.warnings(), Some(&result.report.input)));
    warnings.extend(result.report.warnings.iter().cloned());
    warnings.extend(args.mesh.front_warning(sorted.as_ref(), after.max_wavefront));
    warnings.extend(was_interrupted.then(|| "interrupted; keeping the best ordering so far".into()));
    console.warn(&warnings);

    // The array has the reported kl and ku, also where those are of several matrices.
    let (border, lower, upper) =
        result.report.border.map_or((0, after.lower, after.upper), |border| (border.rows, border.lower, border.upper));
    let kept =
        args.ignore_below.filter(|_| args.band.band.is_some()).map(|least| matrix.without_below(least)).transpose()?;
    notes.extend(kept.is_some().then(|| "the band that is written holds only the entries that count".into()));
    let banded = kept.as_ref().unwrap_or(&matrix);
    let band = args.band.stored(|| Ok(Band::new(banded, rows, columns)?.before_border(border)?.widened(lower, upper)));
    // The ordering is of use without the band, so the other outputs are written before the run fails.
    let (band, outcome) = band.map_or_else(|failure| (None, Err(failure)), |band| (band, Ok(())));
    if outcome.is_err() {
        outputs.remove(Role::Band);
    }
    let name = input::name_of(path);
    let files = outputs.names();
    let mut summary = Summary {
        name,
        kind,
        matrix: &matrix,
        report: &result.report,
        objective: args.objective,
        is_separate: args.separate,
        is_hermitian,
        quantity,
        warnings,
        notes,
        files,
        seconds: started.elapsed().as_secs_f64(),
    };
    let picture = LazyCell::new(|| match &weights {
        Some(weights) => Picture::by_magnitude(&summary.name, weights, &result),
        None => Picture::new(&summary.name, union.as_ref().unwrap_or(&matrix), &result),
    });
    let stdout_is_taken = outputs.takes_standard_output();
    outputs.write(|role, path, out: &mut dyn Write| match role {
        Role::Matrix if let Some(mesh) = mesh::wanted(&matrix, path) => match &sorted {
            Some(sorted) if args.mesh.sort_elements => sorted.write(out),
            _ => mesh.write(rows, out),
        },
        Role::Elements => args.permutation.write(&args.mesh.element_order(sorted.as_ref()), path, out),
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
        Role::Band => band::write(band.as_ref(), path, out),
        Role::Plot if has_extension(path, "svg") => Ok(out.write_all(plot::svg(&picture)?.as_bytes())?),
        Role::Plot => Ok(out.write_all(&plot::png(&picture)?)?),
        Role::Page => Ok(out.write_all(html::page(&summary, &picture)?.as_bytes())?),
    })?;
    drop(picture);
    summary.seconds = started.elapsed().as_secs_f64();
    let printed =
        console.report(&text::reordering(&summary), args.json.then(|| json::reordering(&summary)), stdout_is_taken);
    // The error names the written files: a user who ran the command again in place would lose the first permutation.
    let with_files = |failure: Failure| match &summary.files[..] {
        [] => failure,
        files => {
            Failure::Failed(format!("{failure}; only the report is lost, and these were written: {}", files.join(", ")))
        }
    };
    printed.map_err(with_files).and(outcome)
}

/// The subcommand that is nearest to a name of no file, if only a letter or two are wrong or out of place.
fn mistyped_subcommand(path: &Path) -> Option<String> {
    let typed = path.to_str().filter(|typed| typed.chars().all(char::is_alphabetic) && !path.exists())?.to_lowercase();
    let names: Vec<String> = Cli::command().get_subcommands().map(|command| command.get_name().into()).collect();
    let distance = |name: &String| strsim::damerau_levenshtein(name, &typed);
    names.into_iter().filter(|name| distance(name) <= 2.min(name.len() / 3)).min_by_key(distance)
}

fn read(args: &ReorderArgs, path: &Path) -> Result<Matrix, Failure> {
    let mut options = args.read.options();
    (options.right_hand_sides, options.nodes) = (args.rhs.is_some(), args.mesh.nodes);
    let matrix = args.read.matrix_with(path, &options)?;
    if args.rhs.is_some() && matrix.right_hand_sides().is_none() {
        let name = input::name_of(path);
        return Err(Failure::Failed(format!(
            "{name} holds no right-hand side for --rhs; use apply for a separate file"
        )));
    }
    Ok(matrix)
}

/// The pattern of IN and of the matrices of `--with`, if there are any, and the warnings about them.
fn union_of(args: &ReorderArgs, matrix: &Matrix, path: &Path) -> Result<(Option<Matrix>, Vec<String>), Failure> {
    let others: Vec<Matrix> =
        args.with.iter().map(|other| args.read.companion(matrix, path, other)).collect::<Result<_, _>>()?;
    if others.is_empty() {
        return Ok((None, Vec::new()));
    }
    // The union has no duplicates, so its report cannot tell those of IN.
    let mut warnings = input::warnings(path, &[], Some(&bwreorder::measure(matrix)?));
    warnings
        .extend(args.with.iter().zip(&others).flat_map(|(path, other)| input::warnings(path, other.warnings(), None)));
    Ok((Some(matrix.united_with(&others)?), warnings))
}

fn options(args: &ReorderArgs) -> Result<Options, Failure> {
    let mut options = args.search.options();
    options.start = args.start;
    options.refine = args.refine;
    options.objective = args.objective;
    options.ignore_below = args.ignore_below;
    options.separate = args.separate;
    options.border = args.border.map(|most| most.unwrap_or(usize::MAX));
    options.block = args.block.map(|block| block as usize);
    if args.border.is_some() && args.objective == Objective::Profile {
        return Err(Failure::Usage("--border is for a band, so it cannot go with --objective profile".into()));
    }
    if args.objective == Objective::TwoSum && !args.with.is_empty() {
        return Err(Failure::Usage("--with joins only patterns, so it cannot go with --objective two-sum".into()));
    }
    args.blocks.check(args.objective)?;
    options.check()?;
    args.band.check(args.separate.then_some("--separate"))?;
    Ok(options)
}

fn wanted_outputs(args: &ReorderArgs) -> Result<Vec<(Role, PathBuf)>, Failure> {
    require_extension("--plot", args.plot.as_deref(), ["png", "svg"])?;
    let rows = args.permutation.perm.clone().or_else(|| beside(&args.output, "perm"));
    let columns = args.col_perm.clone().or_else(|| beside_either(args, "colperm").filter(|_| args.separate));
    let has_blocks = args.objective == Objective::BlockTridiagonal;
    let sizes = args.blocks.block_sizes.clone().or_else(|| beside_either(args, "blocks").filter(|_| has_blocks));
    let elements =
        args.mesh.element_perm.clone().or_else(|| beside_either(args, "elemperm").filter(|_| args.mesh.sort_elements));
    let wanted = [
        (Role::Matrix, args.output.clone()),
        (Role::Rows, rows),
        (Role::Columns, columns),
        (Role::InverseRows, args.inverse_perm.clone()),
        (Role::Nodes, args.node_perm.clone()),
        (Role::Elements, elements),
        (Role::BlockSizes, sizes),
        (Role::Labels, args.labels.clone()),
        (Role::RightHandSides, args.rhs.clone()),
        (Role::Band, args.band.band.clone()),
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
