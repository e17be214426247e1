//! The reports for a terminal.

use super::{Solved, Summary, headline, shape};
use crate::numbers::grouped;
use bwreorder::Survey;
use bwreorder::io::Matrix;

const LABEL_WIDTH: usize = 21;

pub fn reordering(summary: &Summary) -> String {
    let mut table = summary.table();
    table.insert(0, ("", "before".into(), "after".into()));
    let width = table.iter().map(|(_, before, after)| before.len().max(after.len())).max().unwrap_or(0);
    let rows = table.into_iter().map(|(label, before, after)| (label, format!("{before:>width$}   {after:>width$}")));
    labelled(
        &summary.name,
        &headline(&summary.kind, &summary.report.input),
        read_as("read as", summary.matrix.layout()).chain(rows).chain(summary.findings()),
    )
}

pub fn solution(name: &str, solved: &Solved) -> String {
    let width = solved.bandwidth.map(|width| format!(", bandwidth {}", grouped(width as u64))).unwrap_or_default();
    let lines = [
        ("method", format!("{}{width}", solved.method)),
        ("error in x", format!("about {:.0e}, which leaves {} digits", solved.forward_error, solved.digits)),
        ("backward error", format!("{:.1e}", solved.backward_error)),
        ("rcond", format!("{:.1e}", solved.rcond)),
        ("time", format!("{:.2} s", solved.seconds)),
        ("written", solved.files.join(", ")),
    ];
    let rows = grouped(solved.rows as u64);
    let plural = if solved.sides == 1 { "" } else { "s" };
    labelled(
        name,
        &format!("{}, {rows} rows, {} right-hand side{plural}", solved.kind, solved.sides),
        read_as("read as", solved.layout.as_deref())
            .chain(read_as("loads read as", solved.load_layout.as_deref()))
            .chain(lines),
    )
}

pub fn info(name: &str, matrix: &Matrix, survey: &Survey) -> String {
    let structure = [
        ("pattern symmetry", format!("{:.1} %", 100.0 * survey.symmetry)),
        ("empty diagonal", format!("{} of {}", grouped(survey.empty_diagonal as u64), grouped(survey.rows as u64))),
    ];
    labelled(
        name,
        &headline(&matrix.kind(), survey),
        read_as("read as", matrix.layout()).chain(shape(&survey.metrics, matrix)).chain(structure),
    )
}

/// The line that tells a table's layout. A file with a format of its own needs none.
fn read_as(label: &'static str, layout: Option<&str>) -> impl Iterator<Item = (&'static str, String)> {
    layout.map(|layout| (label, layout.into())).into_iter()
}

fn labelled(name: &str, headline: &str, lines: impl Iterator<Item = (&'static str, String)>) -> String {
    lines.fold(format!("{name}: {headline}\n"), |text, (label, value)| text + &format!("{label:LABEL_WIDTH$}{value}\n"))
}
