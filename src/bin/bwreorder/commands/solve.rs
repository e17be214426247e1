//! `solve`: from a matrix and right-hand sides in files to the solution in a file.

use crate::args::SolveArgs;
use crate::console::Console;
use crate::failure::Failure;
use crate::input::{self, name_of};
use crate::outputs::{Outputs, has_extension};
use crate::report::{Solved, json, text};
use bwreorder::io::{Columns, Matrix, ReadOptions, read_permutation};
use bwreorder::solve::{Complex64, Scalar, Settings, ToCsr};
use bwreorder::{Error, Factors};
use std::time::Instant;

pub fn solve(args: &SolveArgs, console: &Console) -> Result<(), Failure> {
    let started = Instant::now();
    let inputs = || [&args.matrix, &args.sides].into_iter().chain(&args.perm);
    input::require_one_standard_input(inputs())?;
    let outputs = Outputs::prepare([((), args.solution.clone())])?;
    inputs().try_for_each(|path| outputs.protect(path, |()| false))?;

    let matrix = args.read.matrix(&args.matrix)?;
    let mut options = ReadOptions::default();
    options.zero_based = args.read.zero_based;
    options.load_layout = args.load_layout;
    let sides = Columns::read(input::open(&args.sides)?, &name_of(&args.sides), &matrix, &options)?;
    let mut warnings = input::warnings(&args.matrix, matrix.warnings(), None);
    warnings.extend(input::warnings(&args.sides, &[sides.warnings(), &doubts_about(&sides, &matrix)].concat(), None));
    console.warn(&warnings);

    let mut settings = Settings::default();
    settings.method = args.method;
    settings.definite = args.definite;
    if let Some(path) = &args.perm {
        let order = read_permutation(input::open(path)?, &name_of(path))?;
        if order.len() != matrix.rows() {
            let (name, other) = (name_of(path), name_of(&args.matrix));
            return Err(Failure::Failed(format!(
                "{name} has {} indices, but {other} has {} rows",
                order.len(),
                matrix.rows()
            )));
        }
        settings.order = Some(order);
    }
    settings.watcher = console.solver_bar();
    let outcome = match matrix.is_complex() || sides.is_complex() {
        true => solve_as::<Complex64>(matrix, &sides, settings, args.json),
        false => solve_as::<f64>(matrix, &sides, settings, args.json),
    };
    let (x, mut solved) = outcome.map_err(|error| {
        let cause = match error {
            Error::Solve(failure) => failure.counted_from((!args.read.zero_based).into()).to_string(),
            other => other.to_string(),
        };
        Failure::Failed(format!("{}: {cause}", name_of(&args.matrix)))
    })?;
    console.warn(&solved.warnings);
    solved.warnings.splice(..0, warnings);

    let stdout_is_taken = outputs.takes_standard_output();
    solved.files = outputs.names();
    outputs.write(|(), path, out| match has_extension(path, "npy") {
        true => x.write_npy(out),
        false => x.write(has_extension(path, "mtx"), out),
    })?;
    solved.seconds = started.elapsed().as_secs_f64();
    let text = text::solution(&name_of(&args.matrix), &solved);
    console.report(&text, args.json.then(|| json::solution(&solved)), stdout_is_taken)
}

fn doubts_about(sides: &Columns, matrix: &Matrix) -> Vec<String> {
    let may_be_parts = matrix.is_complex() && !sides.is_complex() && sides.count() == 2;
    let first_not_finite = sides.values::<Complex64>().iter().position(|value| !value.is_finite());
    let doubts = [
        may_be_parts
            .then(|| "two columns were taken for two real right-hand sides; write complex values as 1.5-2j".into()),
        first_not_finite.map(|place| {
            let row = place % matrix.rows() + 1;
            let column = place / matrix.rows() + 1;
            format!("row {row} of column {column} is not finite, so that solution is NaN")
        }),
    ];
    doubts.into_iter().flatten().collect()
}

fn solve_as<T: Scalar>(
    matrix: Matrix,
    sides: &Columns,
    settings: Settings,
    is_json: bool,
) -> bwreorder::Result<(Columns, Solved)> {
    let a = ToCsr::<T>::to_csr(&matrix)?;
    let kind = matrix.kind();
    let layout = matrix.layout().map(String::from);
    // The text of the values may take as much memory as the factors.
    drop(matrix);
    let factors = Factors::with_settings(&a, settings)?;
    let solution = factors.solve(&sides.values())?;
    let solved = Solved {
        kind,
        layout,
        load_layout: sides.layout().map(String::from),
        rows: a.size(),
        sides: sides.count(),
        rcond: factors.rcond()?,
        method: factors.method()?,
        bandwidth: factors.bandwidth()?,
        backward_error: solution.backward_error().unwrap_or(f64::NAN),
        forward_error: solution.forward_error().unwrap_or(f64::NAN),
        digits: solution.digits().unwrap_or(0),
        // With a border, it can take factors of its own. If those fail, the solution still stands.
        determinant: is_json
            .then(|| factors.log_determinant().ok())
            .flatten()
            .map(|(sign, log)| (sign.converted(), log)),
        is_complex: T::IS_COMPLEX,
        warnings: solution.warning().into_iter().collect(),
        ..Solved::default()
    };
    Ok((sides.with_values(&solution.into_parts().0), solved))
}
