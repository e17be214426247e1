//! What another flag would gain. Each piece of advice rests on a short trial, not on a guess from the pattern.

use crate::numbers::grouped;
use bwreorder::io::Matrix;
use bwreorder::{Border, Effort, Objective, Options, Report, ToPattern};
use std::ops::RangeInclusive;

/// With a greater share of mirrored entries, separate orders are not worth a trial.
const NEARLY_SYMMETRIC: f64 = 0.95;
/// Two permutations are more trouble than one, so they must bring the band down to this share.
const WORTHWHILE_BAND: f64 = 0.85;
/// Two searches of one pattern can differ by this much.
const NOTICEABLE: f64 = 0.95;
/// A trial may take a sixth of the search's work, within these limits: about 5 ms and 0.1 s.
const TRIAL_WORK: RangeInclusive<u64> = 5_000_000..=100_000_000;
/// About the work of a trial: at fast effort on a small matrix, and at the least effort for each entry and row.
const FAST_WORK: u64 = 40_000_000;
const LEAST_WORK_PER_ENTRY: u64 = 90;
const LEAST_WORK_PER_ROW: u64 = 900;
/// A matrix that has this share of all possible entries has no narrow band. Below the second number of rows, that is
/// normal.
const NEARLY_FULL: f64 = 0.75;
const LEAST_FULL_ROWS: usize = 4;
/// Values differ widely if the largest is this many times the least.
const WIDE_RANGE: f64 = 10.0;
const MOST_ROWS_NAMED: usize = 8;

/// The advice for a search with these `options`, whose outcome is `report`.
pub fn notes(matrix: &Matrix, options: &Options, report: &Report) -> Vec<String> {
    // The trials are of the pattern, so they say nothing where the values count.
    if options.ignore_below.is_some() || options.objective == Objective::TwoSum {
        return Vec::new();
    }
    let mut notes = vec![fullness(matrix, report), zeros(matrix, options, report), dense_rows(report)];
    // The other trials are of the plain bandwidth, so only that can be compared with them.
    if options.objective == Objective::Bandwidth && !options.separate && options.border.is_none() {
        let (bordered, apart) = rayon::join(|| border(matrix, options, report), || separate(matrix, options, report));
        notes.extend([bordered, apart]);
    }
    notes.into_iter().flatten().collect()
}

fn fullness(matrix: &Matrix, report: &Report) -> Option<String> {
    let rows = report.input.rows;
    let stored = report.input.entries - report.input.duplicates;
    // One triangle may stand for both, so the entries are counted only if they can be enough.
    let is_enough = |entries: usize| entries as f64 >= NEARLY_FULL * (rows as f64).powi(2);
    if rows < LEAST_FULL_ROWS || !is_enough(2 * stored) {
        return None;
    }
    let magnitudes = matrix.to_magnitudes().ok().flatten();
    let sizes: Vec<f64> = magnitudes.iter().flat_map(|all| all.entries()).map(|(.., size)| size).collect();
    let differ_widely =
        sizes.iter().copied().fold(0.0, f64::max) > WIDE_RANGE * sizes.iter().copied().fold(f64::MAX, f64::min);
    let advice = match differ_widely {
        true => {
            "; --objective two-sum brings the large entries near the diagonal, and --ignore-below X finds the band \
             of the entries from X on"
        }
        false => "",
    };
    is_enough(sizes.len().max(stored))
        .then(|| format!("the matrix is full or nearly so, and only its pattern counts, not its values{advice}"))
}

/// The trial has the search's own goal, and is compared by what that minimises.
fn zeros(matrix: &Matrix, options: &Options, report: &Report) -> Option<String> {
    let mut trial = brief(options, report);
    (trial.objective, trial.separate, trial.border) = (options.objective, options.separate, options.border);
    (trial.couple, trial.first, trial.last) = (options.couple.clone(), options.first.clone(), options.last.clone());
    let now = report.value;
    let then = bwreorder::order(&matrix.nonzero_pattern()?, &trial).ok()?.value;
    (then as f64 <= NOTICEABLE * now as f64 && then < now).then(|| {
        let quantity = bwreorder::quantity(options);
        let now = grouped(now);
        let then = grouped(then);
        format!("stored zeros raise the {quantity}: --drop-zeros would cut it from {now} to {then} or less")
    })
}

fn dense_rows(report: &Report) -> Option<String> {
    let rows = &report.dense_rows;
    let mut named: Vec<String> = rows.iter().take(MOST_ROWS_NAMED).map(|row| (row + 1).to_string()).collect();
    named.extend((rows.len() > MOST_ROWS_NAMED).then(|| format!("and {} more", rows.len() - MOST_ROWS_NAMED)));
    let subject = if rows.len() == 1 { "a dense row forces" } else { "a few dense rows force" };
    let named = named.join(", ");
    (!rows.is_empty() && report.border.is_none()).then(|| format!("{subject} a wide band: {named} in the input"))
}

fn border(matrix: &Matrix, options: &Options, report: &Report) -> Option<String> {
    let Report { input, after, .. } = report;
    // Without hubs a border seldom pays, so the trial must be cheap. With hubs, only a hurried run skips a costly
    // trial.
    let is_likely = input.hubs > 0 && !is_hurried(options);
    if !is_likely && least_work(report) > affordable_work(report) {
        return None;
    }
    let mut trial = brief(options, report);
    trial.border = Some(usize::MAX);
    let found = bwreorder::order(matrix, &trial).ok()?.border.filter(|border| border.rows > 0)?;
    let share = found.work(input.rows) / Border::plain_work(input.rows, after.bandwidth);
    let [rows, width] = [found.rows, found.bandwidth].map(|count| grouped(count as u64));
    (share <= 0.5).then(|| {
        format!(
            "--border would take at most {:.0} % of the work: a band of {width}, and a border of {rows}",
            (100.0 * share).ceil()
        )
    })
}

fn separate(matrix: &Matrix, options: &Options, report: &Report) -> Option<String> {
    if report.input.symmetry >= NEARLY_SYMMETRIC {
        return None;
    }
    let mut trial = brief(options, report);
    trial.separate = true;
    let found = bwreorder::order(matrix, &trial).ok()?;
    let now = report.after.band_rows() as u64;
    let then = (2 * found.lower + found.upper + 1) as u64;
    (then as f64 <= WORTHWHILE_BAND * now as f64)
        .then(|| format!("--separate would cut 2·kl + ku + 1 from {} to {} or less", grouped(now), grouped(then)))
}

/// Options for a trial that is short beside the search itself.
fn brief(options: &Options, report: &Report) -> Options {
    let mut trial = Options::default();
    (trial.block, trial.seed, trial.cancel) = (options.block, options.seed, options.cancel.clone());
    // A small matrix is searched in no time. Unless its first orderings were the best, as in a grid, a closer look may pay.
    let gains = report.trace.array_windows().filter(|[before, after]| after.best < before.best).count();
    let is_promising = gains > 1 && !is_hurried(options) && least_work(report) <= *TRIAL_WORK.start();
    let is_affordable = affordable_work(report) >= FAST_WORK.max(2 * least_work(report));
    let has_time = options.time_limit.is_none() && (is_promising || is_affordable);
    trial.effort = if has_time { Effort::Fast } else { Effort::Least };
    trial
}

fn is_hurried(options: &Options) -> bool {
    matches!(options.effort, Effort::Fast | Effort::Least) || options.solves.is_some()
}

fn affordable_work(report: &Report) -> u64 {
    (report.work.total / 6).clamp(*TRIAL_WORK.start(), *TRIAL_WORK.end())
}

fn least_work(report: &Report) -> u64 {
    LEAST_WORK_PER_ENTRY * report.input.entries as u64 + LEAST_WORK_PER_ROW * report.input.rows as u64
}
