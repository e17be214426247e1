//! The reports for programs. Keys may be added, but never removed or renamed.

use super::{Solved, Summary, band_bytes};
use bwreorder::io::Matrix;
use bwreorder::{Metrics, Report, Survey};
use serde_json::{Value, json};

pub fn reordering(summary: &Summary) -> Value {
    let Summary { report, matrix, .. } = summary;
    merged([
        input(&summary.kind, matrix.layout(), &report.input),
        json!({
            "seed": report.seed,
            "seconds": summary.seconds,
            "search_seconds": report.elapsed.as_secs_f64(),
            "search_work": { "total": report.work.total, "critical_path": report.work.critical_path },
            "stages": report.stages.iter().map(|stage| {
                json!({ "name": stage.name, "seconds": stage.elapsed.as_secs_f64(), "work": stage.work, "gain": stage.gain })
            }).collect::<Vec<_>>(),
            "warnings": summary.warnings,
            "before": with_two_sum(shape(&report.input.metrics, matrix), report.two_sum.map(|sum| sum.before)),
            "after": with_two_sum(shape(&report.after, matrix), report.two_sum.map(|sum| sum.after)),
            "two_sum_lower_bound": report.two_sum.and_then(|sum| sum.lower_bound),
            "ignored": report.ignored.map(|ignored| {
                json!({
                    "entries": ignored.entries,
                    "of_entries": ignored.of_entries,
                    "share_of_norm": ignored.share_of_norm,
                    "full_bandwidth_before": ignored.full_bandwidth_before,
                    "full_bandwidth_after": ignored.full_bandwidth_after,
                })
            }),
            "border": report.border.map(|border| {
                json!({ "rows": border.rows, "bandwidth": border.bandwidth, "lower": border.lower, "upper": border.upper })
            }),
            "blocks": report.blocks.as_ref().map(|blocks| {
                json!({ "sizes": blocks.sizes, "work": huge(blocks.work), "work_before": huge(blocks.work_before) })
            }),
        }),
        bound(report),
        json!({
            "dense_rows": report.dense_rows.iter().map(|row| row + 1).collect::<Vec<_>>(),
            "notes": summary.notes,
            "files": summary.files,
        }),
    ])
}

pub fn solution(solved: &Solved) -> Value {
    json!({
        "kind": solved.kind,
        "layout": solved.layout,
        "load_layout": solved.load_layout,
        "rows": solved.rows,
        "right_hand_sides": solved.sides,
        "method": solved.method,
        "bandwidth": solved.bandwidth,
        "backward_error": solved.backward_error,
        "forward_error": solved.forward_error,
        "rcond": solved.rcond,
        "determinant": solved.determinant.map(|(sign, logarithm)| {
            let sign = if solved.is_complex { json!([sign.re, sign.im]) } else { json!(sign.re) };
            json!({ "sign": sign, "logarithm": logarithm })
        }),
        "seconds": solved.seconds,
        "warnings": solved.warnings,
        "files": solved.files,
    })
}

pub fn info(matrix: &Matrix, survey: &Survey, warnings: &[String]) -> Value {
    merged([
        input(&matrix.kind(), matrix.layout(), survey),
        shape(&survey.metrics, matrix),
        json!({ "warnings": warnings }),
    ])
}

pub fn decision(answer: &str, limit: usize, report: &Report, warnings: &[String]) -> Value {
    merged([
        json!({ "answer": answer, "k": limit, "bandwidth": report.after.bandwidth }),
        bound(report),
        json!({ "seed": report.seed, "search_seconds": report.elapsed.as_secs_f64(), "warnings": warnings }),
    ])
}

fn input(kind: &str, layout: Option<&str>, survey: &Survey) -> Value {
    json!({
        "kind": kind,
        "layout": layout,
        "rows": survey.rows,
        "entries": survey.entries,
        "components": survey.components,
        "pattern_symmetry": survey.symmetry,
        "empty_diagonal": survey.empty_diagonal,
    })
}

fn shape(metrics: &Metrics, matrix: &Matrix) -> Value {
    json!({
        "bandwidth": metrics.bandwidth,
        "lower": metrics.lower,
        "upper": metrics.upper,
        "profile": metrics.profile,
        "band_rows": metrics.band_rows(),
        "band_bytes": band_bytes(metrics, matrix),
        "max_wavefront": metrics.max_wavefront,
        "rms_wavefront": metrics.rms_wavefront,
    })
}

fn with_two_sum(shape: Value, two_sum: Option<f64>) -> Value {
    merged([shape, two_sum.map_or(Value::Null, |sum| json!({ "two_sum": sum }))])
}

fn bound(report: &Report) -> Value {
    json!({
        "lower_bound": report.lower_bound.map(|bound| bound.value),
        "lower_bound_by": report.lower_bound.map(|bound| bound.proof.to_string()),
        "optimal": report.lower_bound.map(|_| report.is_optimal()),
    })
}

/// Few readers take a whole number of more than 64 bits.
fn huge(count: u128) -> Value {
    u64::try_from(count).map_or_else(|_| json!(count as f64), Value::from)
}

fn merged<const N: usize>(objects: [Value; N]) -> Value {
    Value::Object(
        objects
            .iter()
            .filter_map(Value::as_object)
            .flatten()
            .map(|(key, value)| (key.clone(), value.clone()))
            .collect(),
    )
}
