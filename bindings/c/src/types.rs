//! The structures of `include/bwreorder.h`, field for field, and their meaning.

use bwreorder::{Effort, Error, Exact, Objective, Refine, Result, Start};
use std::time::Duration;

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Options {
    time_limit: f64,
    seed: u64,
    effort: i32,
    start: i32,
    refine: i32,
    exact: i32,
    objective: i32,
    pub separate: i32,
    block: i32,
    threads: i32,
    pub symmetric: i32,
    solves: i32,
    pub border: i32,
    reserved: [i32; 13],
}

#[repr(C)]
pub struct Metrics {
    bandwidth: i64,
    lower: i64,
    upper: i64,
    band_rows: i64,
    profile: i64,
    max_wavefront: i64,
    rms_wavefront: f64,
}

#[repr(C)]
pub struct Report {
    before: Metrics,
    after: Metrics,
    lower_bound: i64,
    optimal: i64,
    components: i64,
    seconds: f64,
    border: Border,
    reserved: [i64; 4],
}

#[repr(C)]
pub struct Border {
    rows: i64,
    bandwidth: i64,
    lower: i64,
    upper: i64,
}

fn out_of_range(field: &str, value: impl std::fmt::Display) -> Error {
    Error::Options(format!("the option {field} cannot be {value}"))
}

pub fn pick<T: Copy>(field: &str, code: i32, choices: &[T]) -> Result<T> {
    usize::try_from(code).ok().and_then(|index| choices.get(index).copied()).ok_or_else(|| out_of_range(field, code))
}

pub fn count_or_default(field: &str, count: i32) -> Result<Option<usize>> {
    Ok(Some(usize::try_from(count).map_err(|_| out_of_range(field, count))?).filter(|&count| count > 0))
}

impl TryFrom<Options> for bwreorder::Options {
    type Error = Error;

    fn try_from(given: Options) -> Result<Self> {
        if given.reserved.iter().any(|&field| field != 0) {
            return Err(Error::Options("the reserved options are not zero; start from {0}".into()));
        }
        let limit =
            Duration::try_from_secs_f64(given.time_limit).map_err(|_| out_of_range("time_limit", given.time_limit))?;
        let starts = [Start::Auto, Start::Rcm, Start::Cm, Start::Gps, Start::Sloan, Start::Input, Start::Random];
        let refinements = [Refine::Auto, Refine::None, Refine::Anneal, Refine::DueckJeffs, Refine::Evolve];
        let methods =
            [None, Some(Exact::Auto), Some(Exact::Interval), Some(Exact::PartitionTree), Some(Exact::PartitionSubset)];
        let mut options = Self::default();
        options.time_limit = (given.time_limit > 0.0).then_some(limit);
        options.seed = given.seed;
        options.effort = match given.effort {
            -1 => Effort::Least,
            code => pick("effort", code, &[Effort::Default, Effort::Fast, Effort::High])?,
        };
        options.solves = count_or_default("solves", given.solves)?.map(|solves| solves as u64);
        options.start = pick("start", given.start, &starts)?;
        options.refine = pick("refine", given.refine, &refinements)?;
        options.exact = pick("exact", given.exact, &methods)?;
        options.objective = pick("objective", given.objective, &[Objective::Bandwidth, Objective::Profile])?;
        options.separate = given.separate != 0;
        options.border = if given.border == -1 { Some(usize::MAX) } else { count_or_default("border", given.border)? };
        options.block = count_or_default("block", given.block)?;
        // Threads of the call's own end with it, so the host may fork or unload the library afterwards.
        options.threads = count_or_default("threads", given.threads)?.or(Some(bwreorder::cores()));
        Ok(options)
    }
}

impl From<&bwreorder::Metrics> for Metrics {
    fn from(metrics: &bwreorder::Metrics) -> Self {
        Self {
            bandwidth: metrics.bandwidth as i64,
            lower: metrics.lower as i64,
            upper: metrics.upper as i64,
            band_rows: metrics.band_rows() as i64,
            profile: metrics.profile as i64,
            max_wavefront: metrics.max_wavefront as i64,
            rms_wavefront: metrics.rms_wavefront,
        }
    }
}

impl From<&bwreorder::Report> for Report {
    fn from(report: &bwreorder::Report) -> Self {
        let border = report.border.unwrap_or_default();
        let [rows, bandwidth, lower, upper] =
            [border.rows, border.bandwidth, border.lower, border.upper].map(|count| count as i64);
        Self {
            before: (&report.input.metrics).into(),
            after: (&report.after).into(),
            lower_bound: report.lower_bound.map_or(-1, |bound| bound.value as i64),
            optimal: report.is_optimal().into(),
            components: report.input.components as i64,
            seconds: report.elapsed.as_secs_f64(),
            border: Border { rows, bandwidth, lower, upper },
            reserved: [0; 4],
        }
    }
}
