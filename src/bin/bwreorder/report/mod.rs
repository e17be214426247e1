//! What a run has to tell, in the wording that the text, the JSON and the page share.

pub mod html;
pub mod json;
pub mod text;

use crate::numbers::{bytes, grouped};
use bwreorder::io::Matrix;
use bwreorder::solve::Complex64;
use bwreorder::{Blocks, Border, Metrics, Report, Survey};

pub struct Summary<'a> {
    pub name: String,
    /// The input's field and symmetry.
    pub kind: String,
    pub matrix: &'a Matrix,
    pub report: &'a Report,
    /// The name of what was minimised.
    pub quantity: &'static str,
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    pub files: Vec<String>,
    pub seconds: f64,
}

impl Summary<'_> {
    /// The rows of the table: a label, and the values before and after.
    fn table(&self) -> Vec<(&'static str, String, String)> {
        let [before, after] =
            [&self.report.input.metrics, &self.report.after].map(|metrics| shape(metrics, self.matrix));
        let shapes = before.into_iter().zip(after).map(|((label, before), (_, after))| (label, before, after));
        let work = |blocks: &Blocks| ("block work", grouped(blocks.work_before), grouped(blocks.work));
        self.report.blocks.iter().map(work).chain(shapes).collect()
    }

    /// The lines under the table: a label and a sentence each.
    fn findings(&self) -> Vec<(&'static str, String)> {
        let Report { input, after, border, blocks, lower_bound, .. } = self.report;
        let mut findings = match border.filter(|border| border.rows > 0) {
            None if let Some(blocks) = blocks => {
                let [count, largest] = [blocks.sizes.len(), blocks.sizes.iter().copied().max().unwrap_or(0)];
                vec![
                    ("blocks", format!("{}, the largest of size {}", grouped(count as u64), grouped(largest as u64))),
                    ("block LU", saved(blocks.work_before.max(1) as f64 / blocks.work.max(1) as f64)),
                ]
            }
            None => vec![("banded LU", saved(input.metrics.lu_work_per_row() / after.lu_work_per_row()))],
            Some(border) => {
                let [rows, width, lower, upper] =
                    [border.rows, border.bandwidth, border.lower, border.upper].map(|count| grouped(count as u64));
                let saving = Border::plain_work(input.rows, input.metrics.bandwidth) / border.work(input.rows).max(1.0);
                vec![
                    ("border", format!("the last {rows} of the rows and columns")),
                    ("band before it", format!("bandwidth {width}, kl / ku {lower} / {upper}")),
                    ("bordered LU", saved(saving)),
                ]
            }
        };
        findings.extend(border.filter(|border| border.rows == 0).map(|_| ("border", "none pays".into())));
        findings.extend(lower_bound.map(|bound| {
            let meaning = match () {
                () if border.is_some_and(|border| border.rows > 0) => {
                    ", for the whole matrix as a band without a border"
                }
                () if self.report.is_optimal() => ", so the bandwidth is optimal",
                () => "",
            };
            ("lower bound", format!("{}{meaning} ({})", grouped(bound.value as u64), bound.proof))
        }));
        findings.push(("time", format!("{:.2} s", self.seconds)));
        findings.extend((!self.files.is_empty()).then(|| ("written", self.files.join(", "))));
        findings.extend(self.notes.iter().map(|note| ("note", note.clone())));
        findings
    }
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
    let count = |count: usize| grouped(count as u64);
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
