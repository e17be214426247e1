//! Which vertices go into the border. It grows by those that seem to widen the band most, and then sheds those that did
//! not. A *sign* is a score that ranks the vertices for this.

use super::trial::{Judge, TRIAL_SWEEPS, Trial};
use crate::graph::{SWEEPS_PER_ROOT, betweenness};
use crate::permutation::identity;
use crate::search::budget::Budget;
use crate::search::components::Components;
use crate::support::random::{below, stream};

const ROOTS: u64 = 4;
/// More steps than this would grow the border by less than the noise of a trial.
const MOST_STEPS: u64 = 24;
/// If each sign would get fewer steps than this, one sign gets them all.
const FEW_STEPS: u64 = 6;
/// The gain to expect from a border where there are hubs, and where there are none.
const HOPED_GAINS: (f64, f64) = (0.3, 0.02);
/// What one more step is expected to gain.
const STEP_GAIN: f64 = 0.1;
/// A vertex is tried inside again if its neighbours lie within this many bandwidths of each other.
const SPAN: f64 = 2.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sign {
    /// Many neighbours, as a constraint or a ground node has.
    Degree,
    /// Many shortest paths, as a tie between distant parts has.
    Betweenness,
}

impl Sign {
    /// The cheaper sign comes first, and the more telling one last.
    pub const ALL: [Self; 2] = [Self::Degree, Self::Betweenness];

    /// The sweeps that it takes to rank the vertices by this sign.
    fn sweeps(self) -> u64 {
        if self == Self::Degree { 1 } else { ROOTS * SWEEPS_PER_ROOT }
    }
}

/// The best border so far.
pub(super) struct Choice<'a> {
    judge: &'a Judge<'a>,
    most: usize,
    /// A trial without a border, which is what other trials can be compared with.
    baseline: Option<Trial>,
    best: Option<Trial>,
}

impl<'a> Choice<'a> {
    pub fn new(judge: &'a Judge<'a>, most: usize) -> Self {
        Self { judge, most, baseline: None, best: None }
    }

    /// The best trial, if it has a border.
    pub fn paying(&self) -> Option<&Trial> {
        self.best.as_ref().filter(|best| !best.border.is_empty())
    }

    /// The best trial's cost over the baseline's.
    pub fn share_of_plain_cost(&self) -> f64 {
        self.paying().zip(self.baseline.as_ref()).map_or(1.0, |(best, baseline)| best.cost / baseline.cost)
    }

    /// Grows and prunes a border by each sign. `plain` is the outcome of the plain search, if that has run.
    pub fn try_signs(&mut self, mut signs: &[Sign], plain: Option<&Components>, budget: &mut Budget) {
        let judge = self.judge;
        let best_width = self.best.as_ref().map(|best| judge.plain_width(best.cost));
        let known_width = best_width.into_iter().chain(plain.map(Components::width)).min();
        let is_path = self.best.as_ref().is_some_and(|best| best.width <= 1);
        if signs.is_empty() || is_path || self.most == 0 || matches!(known_width, Some(..=1)) || budget.stop.is_due() {
            return;
        }
        // Before any search, the greatest degree is a guess at the width.
        let most_degree = || judge.graph.vertices().map(|vertex| judge.graph.degree(vertex)).max().unwrap_or(0);
        let width = known_width.unwrap_or_else(|| most_degree() as u32);
        let hoped_gain = if known_width.is_none() { HOPED_GAINS.0 } else { HOPED_GAINS.1 };
        if self.affordable_steps(signs, hoped_gain, width, budget) < FEW_STEPS {
            signs = &signs[signs.len() - 1..];
        }
        // Unless a number of solves sets the budget, at least one size of border is tried.
        let mut steps = self.affordable_steps(signs, hoped_gain, width, budget).max((!judge.counts_time).into());
        if steps == 0 {
            return;
        }

        let baseline = self.baseline.take().unwrap_or_else(|| match plain {
            // With a single step the plain search was as short as a trial, so its result can be compared as it is.
            Some(plain) if steps == 1 => judge.judged(plain.joined().0, plain.width(), Vec::new()),
            _ => judge.trial(&identity(judge.graph.len()), Vec::new(), budget),
        });
        if known_width.is_none() {
            steps = steps.max(self.affordable_steps(signs, hoped_gain, baseline.width, budget));
        }
        for &sign in signs {
            let grown = grow(judge, &baseline, sign, steps, self.most, budget);
            let pruned = prune(judge, grown, steps.div_ceil(4), budget);
            if self.best.as_ref().is_none_or(|best| pruned.cost < best.cost) {
                self.best = Some(pruned);
            }
        }
        self.baseline = Some(baseline);
    }

    /// The steps by each sign that fit the budget and, where solves are counted, that `hoped_gain` would repay.
    fn affordable_steps(&self, signs: &[Sign], hoped_gain: f64, width: u32, budget: &Budget) -> u64 {
        let worth = if self.judge.counts_time { hoped_gain * budget.worth(width.into()) } else { f64::INFINITY };
        let sweeps: u64 = signs.iter().map(|sign| sign.sweeps() + TRIAL_SWEEPS).sum();
        (budget.remaining().min(worth as u64) / (sweeps * self.judge.graph.sweep_work()).max(1)).min(MOST_STEPS)
    }
}

/// The cheapest of up to `steps` growing borders, or `start`.
///
/// The bandwidth falls off a cliff when the last hub goes, so a flat stretch says nothing. The search ends only
/// where the border alone costs more than the best so far.
fn grow(judge: &Judge, start: &Trial, sign: Sign, steps: u64, most: usize, budget: &mut Budget) -> Trial {
    let (mut best, mut last) = (start.clone(), start.clone());
    let hubs = if sign == Sign::Degree { judge.graph.hubs().count() } else { 0 };
    for step in 0..steps {
        let is_hopeful = |&size: &usize| judge.cost(size as u32 / 4, size) < best.cost;
        let highest = (1..=most.min(judge.graph.len() / 2)).take_while(is_hopeful).last().unwrap_or(0);
        let size = last.border.len();
        if size >= highest || !goes_on(judge, sign.sweeps() + TRIAL_SWEEPS, &best, budget) {
            break;
        }
        // The steps that are left are spread evenly, on a logarithmic scale, up to the highest size.
        let spread = libm::pow(highest as f64 / size.max(1) as f64, 1.0 / (steps - step + 1) as f64);
        let mut next = ((size.max(1) as f64 * spread) as usize).max(size + 1);
        if size < hubs && (hubs < 2 * next || steps <= 2 || judge.counts_time) {
            // The bandwidth is likely to drop sharply once the last hub is in the border, so that size is tried.
            next = hubs;
        }
        // Where the caller's limit binds, the limit itself is the last size to try.
        next = if highest == most && step + 1 == steps { most } else { next.min(highest) };
        let (inner, taken) = take_worst(judge, &last.inner, sign, next - size, step);
        budget.spend(sign.sweeps() * judge.graph.sweep_work());
        last = judge.trial(&inner, [last.border, taken].concat(), budget);
        if last.cost < best.cost {
            best = last.clone();
        }
    }
    best
}

/// Whether there is time for a step of this many sweeps, and it is expected to save more than it costs.
/// Once the cliff is past, there is little left to save.
fn goes_on(judge: &Judge, sweeps: u64, best: &Trial, budget: &Budget) -> bool {
    let saving = STEP_GAIN * budget.worth(judge.plain_width(best.cost).into());
    !budget.stop.is_due() && (!judge.counts_time || (sweeps * judge.graph.sweep_work()) as f64 <= saving)
}

/// Parts `inner` into those that stay, in their order, and the `count` that show the sign most.
fn take_worst(judge: &Judge, inner: &[u32], sign: Sign, count: usize, step: u64) -> (Vec<u32>, Vec<u32>) {
    let graph = judge.graph.induced(inner);
    let mut random = stream(judge.seed, step);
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

/// Puts back the vertices that would fit in the band, for as long as that is cheaper.
fn prune(judge: &Judge, mut best: Trial, rounds: u64, budget: &mut Budget) -> Trial {
    for _ in 0..rounds {
        if !goes_on(judge, TRIAL_SWEEPS, &best, budget) {
            break;
        }
        let (inner, border) = put_back(judge, &best, (SPAN * f64::from(best.width)) as u32);
        if border.len() == best.border.len() {
            break;
        }
        let trial = judge.trial(&inner, border, budget);
        if trial.cost >= best.cost {
            break;
        }
        best = trial;
    }
    best
}

/// Moves each border vertex whose neighbours lie within `span` back to their middle, starting with the vertex that was
/// taken last. Of the two ends of a distant tie, one is thus put back, and that keeps the other in the border.
fn put_back(judge: &Judge, trial: &Trial, span: u32) -> (Vec<u32>, Vec<u32>) {
    let mut position = vec![None; judge.graph.len()];
    for (index, &vertex) in (0..).zip(&trial.inner) {
        position[vertex as usize] = Some(index);
    }
    let mut inner = trial.inner.clone();
    let mut border = Vec::new();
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
