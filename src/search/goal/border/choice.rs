//! Which vertices go into the border: ever more of those that seem to do the most harm, less those that did none.

use super::trial::{Judge, TRIAL_SWEEPS, Trial};
use crate::graph::{SWEEPS_PER_ROOT, betweenness};
use crate::search::budget::Budget;
use crate::support::parallel;
use crate::support::random::{below, stream};

const ROOTS: u64 = 4;
/// Each border is at least this many times the one before.
const LEAST_GROWTH: f64 = 1.25;
/// What one more step is expected to gain.
const STEP_GAIN: f64 = 0.1;
/// A vertex is tried inside again if its neighbours lie within so many bandwidths of each other.
const SPANS: [f64; 2] = [1.5, 2.2];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sign {
    /// Many neighbours, as a constraint or a ground node has.
    Degree,
    /// Many shortest paths, as a tie between distant parts has.
    Betweenness,
}

impl Sign {
    pub fn step_sweeps(self) -> u64 {
        TRIAL_SWEEPS + if self == Self::Degree { 1 } else { ROOTS * SWEEPS_PER_ROOT }
    }
}

/// The cheapest of up to `steps` growing borders, or `start`, and the sweeps spent.
///
/// The bandwidth falls off a cliff when the last hub goes, so a flat stretch says nothing. The search ends only
/// where the border alone costs more than the best so far.
pub(super) fn grow(judge: &Judge, start: &Trial, sign: Sign, steps: u64, most: usize, budget: &Budget) -> (Trial, u64) {
    let (mut best, mut last, mut sweeps) = (start.clone(), start.clone(), 0);
    let hubs = if sign == Sign::Degree { judge.graph.hubs().count() } else { 0 };
    for step in 0..steps {
        let is_hopeful = |&size: &usize| judge.cost(size as u32 / 4, size) < best.cost;
        let highest = (1..=most.min(judge.graph.len() / 2)).take_while(is_hopeful).last().unwrap_or(0);
        let size = last.border.len();
        if size >= highest
            || is_dear(judge, sign.step_sweeps() * judge.graph.sweep_work(), &best, budget)
            || budget.stop.is_due()
        {
            break;
        }
        // The steps that are left are spread evenly, on a logarithmic scale, up to the highest size.
        let spread = (highest as f64 / size.max(1) as f64).powf(1.0 / (steps - step + 1) as f64);
        let mut next = ((size.max(1) as f64 * spread.max(LEAST_GROWTH)) as usize).max(size + 1);
        if size < hubs && (hubs < 2 * next || steps <= 2 || judge.is_timed) {
            // This is where the cliff is likely to be.
            next = hubs;
        }
        // Where the caller's limit binds, the limit itself is the last size to try.
        next = if highest == most && step + 1 == steps { most } else { next.min(highest) };
        let (inner, taken) = take_worst(judge, &last.inner, sign, next - size, step);
        last = judge.trial(&inner, [last.border, taken].concat(), budget);
        sweeps += sign.step_sweeps();
        if last.cost < best.cost {
            best = last.clone();
        }
    }
    (best, sweeps)
}

/// Whether a step costs more than it is expected to save. Once the cliff is past, there is little left to save.
fn is_dear(judge: &Judge, work: u64, best: &Trial, budget: &Budget) -> bool {
    judge.is_timed && work as f64 > STEP_GAIN * budget.worth(judge.plain_width(best.cost).into())
}

/// Parts `inner` into those that stay, in their order, and the `count` that show the sign most.
fn take_worst(judge: &Judge, inner: &[u32], sign: Sign, count: usize, step: u64) -> (Vec<u32>, Vec<u32>) {
    let (graph, mut random) = (judge.graph.induced(inner), stream(judge.seed, step));
    let harm = match sign {
        Sign::Degree => graph.vertices().map(|vertex| graph.degree(vertex) as f32).collect(),
        Sign::Betweenness => betweenness(&graph, (0..ROOTS).map(|_| below(&mut random, graph.len()) as u32)),
    };
    let mut worst: Vec<usize> = (0..inner.len()).collect();
    worst.select_nth_unstable_by(count - 1, |&a, &b| harm[b].total_cmp(&harm[a]).then(a.cmp(&b)));
    worst.truncate(count);
    worst.sort_unstable();
    let stays = (0..inner.len()).filter(|local| worst.binary_search(local).is_err());
    (stays.map(|local| inner[local]).collect(), worst.iter().map(|&local| inner[local]).collect())
}

/// Puts back the vertices that would fit in the band, for as long as that is cheaper. Also returns the sweeps spent.
pub(super) fn prune(judge: &Judge, mut best: Trial, rounds: u64, budget: &Budget) -> (Trial, u64) {
    let mut sweeps = 0;
    let work = 2 * TRIAL_SWEEPS * judge.graph.sweep_work();
    for _ in (0..rounds).take_while(|_| !budget.stop.is_due()) {
        if is_dear(judge, work, &best, budget) {
            break;
        }
        let trial = |span: f64| {
            let (inner, border) = put_back(judge, &best, (span * f64::from(best.width)) as u32);
            (border.len() < best.border.len()).then(|| judge.trial(&inner, border, budget))
        };
        let trials: Vec<Trial> = parallel::map(work, SPANS, trial).into_iter().flatten().collect();
        sweeps += TRIAL_SWEEPS * trials.len() as u64;
        match trials.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost)).filter(|trial| trial.cost < best.cost) {
            Some(cheaper) => best = cheaper,
            None => break,
        }
    }
    (best, sweeps)
}

/// Places each vertex of the border whose neighbours lie within `span` in their middle, the last one taken first.
/// Of a tie's two ends one is then put back, and holds the other in the border.
fn put_back(judge: &Judge, trial: &Trial, span: u32) -> (Vec<u32>, Vec<u32>) {
    let mut position = vec![None; judge.graph.len()];
    (0..).zip(&trial.inner).for_each(|(index, &vertex)| position[vertex as usize] = Some(index));
    let (mut inner, mut border) = (trial.inner.clone(), Vec::new());
    for &vertex in trial.border.iter().rev() {
        let placed = judge.graph.neighbours(vertex).iter().filter_map(|&other| position[other as usize]);
        let (first, last): (u32, u32) = (placed.clone().min().unwrap_or(0), placed.max().unwrap_or(0));
        let fits = last - first <= span;
        position[vertex as usize] = fits.then_some(first.midpoint(last));
        if fits { &mut inner } else { &mut border }.push(vertex);
    }
    inner.sort_by_key(|&vertex| position[vertex as usize]);
    border.reverse();
    (inner, border)
}
