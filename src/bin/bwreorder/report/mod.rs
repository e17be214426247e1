//! What a run has to tell, in the wording that the text, the JSON and the page share.

pub mod html;
pub mod json;
pub mod text;

use crate::numbers::{bytes, grouped};
use bwreorder::io::Matrix;
use bwreorder::solve::Complex64;
use bwreorder::{Border, Metrics, Objective, Report, Survey};

/// A label, and the values before and after.
type Row = (&'static str, String, String);

pub struct Summary<'a> {
    pub name: String,
    /// The input's field and symmetry.
    pub kind: String,
    pub matrix: &'a Matrix,
    pub report: &'a Report,
    pub objective: Objective,
    pub is_separate: bool,
    /// The matrix is real symmetric or hermitian, so Cholesky can factor it if it is definite.
    pub is_hermitian: bool,
    /// The name of what was minimised.
    pub quantity: &'static str,
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    pub files: Vec<String>,
    pub seconds: f64,
}

impl Summary<'_> {
    /// The rows of the table: a label, and the values before and after. What was minimised comes first.
    fn table(&self) -> Vec<Row> {
        let Report { input, after, .. } = self.report;
        let [before, after] = [&input.metrics, after].map(|metrics| self.shape(metrics));
        let mut rows: Vec<Row> =
            before.into_iter().zip(after).map(|((label, before), (_, after))| (label, before, after)).collect();
        if self.objective == Objective::Profile {
            rows.sort_by_key(|row| row.0 != "profile");
        }
        rows.splice(..0, self.own_rows());
        rows.extend(self.report.ignored.map(|ignored| {
            ("full bandwidth", count(ignored.full_bandwidth_before), count(ignored.full_bandwidth_after))
        }));
        rows
    }

    /// The figures of an objective that the shape of a matrix does not have.
    fn own_rows(&self) -> Vec<Row> {
        let Report { input, after, blocks, two_sum, .. } = self.report;
        if let Some(blocks) = blocks {
            vec![("block work", grouped(blocks.work_before), grouped(blocks.work))]
        } else if let Some(sum) = two_sum {
            vec![("2-sum", rounded(sum.before), rounded(sum.after))]
        } else if let Some(border) = self.border() {
            vec![
                ("band before border", count(input.metrics.bandwidth), count(border.bandwidth)),
                ("border", "0".into(), count(border.rows)),
            ]
        } else if self.is_separate {
            vec![("2·kl + ku + 1", count(input.metrics.band_rows()), count(after.band_rows()))]
        } else {
            Vec::new()
        }
    }

    fn shape(&self, metrics: &Metrics) -> Vec<(&'static str, String)> {
        let mut shape = shape(metrics, self.matrix).to_vec();
        shape
            .extend(self.may_use_cholesky().then(|| ("Cholesky storage", bytes(cholesky_bytes(metrics, self.matrix)))));
        shape
    }

    fn border(&self) -> Option<Border> {
        self.report.border.filter(|border| border.rows > 0)
    }

    fn may_use_cholesky(&self) -> bool {
        self.is_hermitian && !self.is_separate && self.objective == Objective::Bandwidth && self.border().is_none()
    }

    /// What the order does for the solver that the objective is for.
    fn verdict(&self) -> Vec<(&'static str, String)> {
        let Report { input, after, blocks, two_sum, .. } = self.report;
        let before = &input.metrics;
        if let Some(blocks) = blocks {
            let largest = blocks.sizes.iter().copied().max().unwrap_or(0);
            vec![
                ("blocks", format!("{}, the largest of size {}", count(blocks.sizes.len()), count(largest))),
                ("block LU", saved(blocks.work_before.max(1) as f64 / blocks.work.max(1) as f64)),
            ]
        } else if let Some(sum) = two_sum {
            let share = if sum.before > 0.0 { rounded((sum.after / sum.before).sqrt()) } else { "1".into() };
            let distance = format!("the entries lie {share} times as far from the diagonal (weighted RMS)");
            let bound =
                sum.lower_bound.map(|bound| ("lower bound", format!("{} for the 2-sum (spectral)", rounded(bound))));
            std::iter::once(("distances", distance)).chain(bound).collect()
        } else if let Some(border) = self.border() {
            let saving = Border::plain_work(input.rows, before.bandwidth) / border.work(input.rows).max(1.0);
            vec![
                ("border", format!("the last {} of the rows and columns", count(border.rows))),
                (
                    "band before it",
                    format!(
                        "bandwidth {}, kl / ku {} / {}",
                        count(border.bandwidth),
                        count(border.lower),
                        count(border.upper)
                    ),
                ),
                ("bordered LU", saved(saving)),
            ]
        } else if self.objective == Objective::Profile {
            // A skyline solver's work is the sum of the squared wavefronts.
            vec![("skyline solver", saved((before.rms_wavefront.max(1.0) / after.rms_wavefront.max(1.0)).powi(2)))]
        } else {
            let operations = |metrics: &Metrics| input.rows as f64 * ((metrics.bandwidth + 1) as f64).powi(2);
            let cholesky =
                format!("{}: {:.1e} operations", saved(operations(before) / operations(after)), operations(after));
            let lu = ("banded LU", saved(before.lu_work_per_row() / after.lu_work_per_row()));
            std::iter::once(lu).chain(self.may_use_cholesky().then_some(("banded Cholesky", cholesky))).collect()
        }
    }

    /// The lines under the table: a label and a sentence each.
    fn findings(&self) -> Vec<(&'static str, String)> {
        let Report { border, lower_bound, ignored, .. } = self.report;
        let mut findings = self.verdict();
        findings.extend(border.filter(|border| border.rows == 0).map(|_| ("border", "none pays".into())));
        // The bound is on the bandwidth, and would be misread under any other objective.
        findings.extend(lower_bound.filter(|_| self.objective == Objective::Bandwidth).map(|bound| {
            let meaning = match () {
                () if self.border().is_some() => ", for the whole matrix as a band without a border",
                () if self.report.is_optimal() => ", so the bandwidth is optimal",
                () => "",
            };
            ("lower bound", format!("{}{meaning} ({})", count(bound.value), bound.proof))
        }));
        findings.extend(ignored.map(|ignored| {
            let (entries, all) = (count(ignored.entries), count(ignored.of_entries));
            ("ignored", format!("{entries} of {all} entries, with {:.1e} of the Frobenius norm", ignored.share_of_norm))
        }));
        findings.push(("time", format!("{:.2} s", self.seconds)));
        findings.extend((!self.files.is_empty()).then(|| ("written", self.files.join(", "))));
        findings.extend(self.notes.iter().map(|note| ("note", note.clone())));
        findings
    }
}

fn count(count: usize) -> String {
    grouped(count as u64)
}

/// Five digits, as a plain number where that is short.
fn rounded(value: f64) -> String {
    let text = format!("{value:.4e}");
    text.parse::<f64>()
        .ok()
        .filter(|value| *value == 0.0 || (1e-3..1e5).contains(value))
        .map_or(text, |value| value.to_string())
}

/// `saving` is the input's work over the result's.
fn saved(saving: f64) -> String {
    let factor = |ratio: f64| if ratio < 100.0 { format!("{ratio:.1}") } else { grouped(ratio as u64) };
    match saving {
        1.05.. => format!("about {} times less work", factor(saving)),
        0.95.. => "about the same work".into(),
        _ => format!("about {} times more work", factor(1.0 / saving)),
    }
}

fn headline(kind: &str, survey: &Survey) -> String {
    let counted = |count: usize, one: &str, many: &str| {
        format!("{} {}", grouped(count as u64), if count == 1 { one } else { many })
    };
    let counts = [
        counted(survey.rows, "row", "rows"),
        counted(survey.entries, "entry", "entries"),
        counted(survey.components, "component", "components"),
    ];
    format!("{kind}, {}", counts.join(", "))
}

fn shape(metrics: &Metrics, matrix: &Matrix) -> [(&'static str, String); 5] {
    [
        ("bandwidth", count(metrics.bandwidth)),
        ("kl / ku", format!("{} / {}", count(metrics.lower), count(metrics.upper))),
        ("profile", grouped(metrics.profile)),
        (
            "wavefront max / RMS",
            format!("{} / {}", count(metrics.max_wavefront), count(metrics.rms_wavefront.round() as usize)),
        ),
        ("band storage", bytes(band_bytes(metrics, matrix))),
    ]
}

fn band_bytes(metrics: &Metrics, matrix: &Matrix) -> u64 {
    (metrics.band_rows() as u64 * matrix.rows() as u64).saturating_mul(matrix.value_bytes() as u64)
}

/// The lower band, as `dpbtrf` takes it.
fn cholesky_bytes(metrics: &Metrics, matrix: &Matrix) -> u64 {
    ((metrics.bandwidth + 1) as u64 * matrix.rows() as u64).saturating_mul(matrix.value_bytes() as u64)
}

/// What is reported of a solution.
#[derive(Default)]
pub struct Solved {
    pub kind: String,
    /// How the matrix and the loads were read, if they are tables.
    pub layout: Option<String>,
    pub load_layout: Option<String>,
    pub rows: usize,
    pub sides: usize,
    pub method: &'static str,
    pub bandwidth: Option<usize>,
    pub backward_error: f64,
    pub forward_error: f64,
    pub digits: u32,
    pub rcond: f64,
    /// Its sign and its logarithm.
    pub determinant: Option<(Complex64, f64)>,
    pub is_complex: bool,
    pub seconds: f64,
    pub warnings: Vec<String>,
    pub files: Vec<String>,
}
