//! A band with a border: a few vertices go last, so that the rest can be far narrower.

mod choice;
mod trial;

use super::Rules;
use crate::graph::Graph;
use crate::metrics::{Border, leading_band};
use crate::permutation::{identity, invert};
use crate::search::bounds::Bounds;
use crate::search::budget::Budget;
use crate::search::components::Components;
use crate::search::narrow::narrow;
use crate::search::order::{Found, Known};
use crate::search::problem::{Candidate, Problem, Shape};
use crate::search::run::Run;
use crate::support::parallel;
use choice::Sign;
use trial::{Judge, TRIAL_SWEEPS, Trial};

/// Choosing the border gets this share of a search's work or time.
const CHOICE_SHARE: f64 = 0.4;
/// The gain to expect from a border where there are hubs, and where there are none.
const HOPED_GAINS: (f64, f64) = (0.3, 0.02);
/// More steps than this would grow the border by less than the noise of a trial.
const MOST_STEPS: u64 = 24;
/// With fewer steps for each sign than this, all go to one.
const FEW_STEPS: u64 = 6;
/// No plain search makes up for a border that costs less than this share of a plain trial.
const CLEAR_WIN: f64 = 0.3;

pub(crate) struct Bordered {
    /// The most rows that the border may have.
    pub most: usize,
}

impl Rules for Bordered {
    fn name(&self) -> &'static str {
        "equivalent bandwidth"
    }

    /// Of an order without a border. One with a border counts as the plain band that is as much work.
    fn cost(&self, shape: Shape) -> [u64; 3] {
        [shape.bandwidth, shape.band_rows, shape.profile]
    }

    fn search(&self, problem: &Problem, run: &mut Run, budget: &mut Budget) -> Found {
        let (plain, bordered) = minimise(&problem.nodes().graph, self.most, run, budget);
        let mut found = match plain {
            Some((components, bounds)) => Found::of_components(problem, self, components, bounds),
            None => {
                let unmoved = Candidate::unmoved(&problem.nodes().input_envelope());
                Found::new(problem, problem.oriented(unmoved, self), Known::Nothing)
            }
        };
        let (mut border, size) = (border_of(0, found.best.envelope.band), found.best.rows.len());
        if let Some((cheaper, rows)) = bordered.map(|trial| oriented(problem, trial))
            && cheaper.work(size) < border.work(size)
        {
            (found.best, border) = (Candidate::measure(&problem.matrix, rows, None), cheaper);
        }
        Found { border: Some(border), ..found }
    }
}

/// The rows of a trial, in the direction of the smaller kl.
fn oriented(problem: &Problem, Trial { mut inner, border, .. }: Trial) -> (Border, Vec<u32>) {
    let measure = |inner: &[u32]| {
        let rows = problem.rows_of(&[inner, &border].concat());
        let leading = inner.len() * problem.block as usize;
        (border_of(rows.len() - leading, leading_band(problem.matrix.pattern, &invert(&rows), leading)), rows)
    };
    let forward = measure(&inner);
    inner.reverse();
    std::cmp::min_by_key(forward, measure(&inner), |(border, _)| (border.bandwidth, border.lower))
}

fn border_of(rows: usize, (lower, upper): (usize, usize)) -> Border {
    Border { rows, bandwidth: lower.max(upper), lower, upper }
}

/// What was found without a border, unless that clearly does not pay, and with one, if that seems to.
///
/// The plain search is the very one that runs when no border is allowed. The rest gets as much work again.
fn minimise(
    graph: &Graph,
    most: usize,
    run: &mut Run,
    budget: &mut Budget,
) -> (Option<(Components, Bounds)>, Option<Trial>) {
    let (options, block) = (run.options, run.options.block.unwrap_or(1));
    let judge = Judge { graph, seed: options.seed, block: block as f64, is_timed: budget.counts_solves() };
    let mut chooser = Chooser { judge, most: most / block, baseline: None, best: None };
    let mut own = budget.part(1.0);
    // Hubs are a free sign of a gain, and may make the plain search needless. A time limit must be shared out.
    let (has_hubs, is_timed) = (graph.hubs().next().is_some(), options.time_limit.is_some());
    let signs = [Sign::Degree, Sign::Betweenness];
    let (early, late) = signs.split_at(if is_timed { 2 } else { usize::from(has_hubs) });
    chooser.choose(early, HOPED_GAINS.0, None, u64::MAX, &mut own);
    if let Some(best) = chooser.paying() {
        run.known_width = chooser.judge.plain_width(best.cost);
        run.trace.lower_to(run.known_width.into(), &own);
    }
    let plain = (chooser.share() > CLEAR_WIN).then(|| {
        let share = if is_timed && chooser.paying().is_some() { 0.5 } else { 1.0 };
        budget.with_part(share, |budget| narrow(graph, None, run, budget))
    });
    let components = plain.as_ref().map(|(components, _)| components);
    chooser.choose(
        late,
        HOPED_GAINS.1,
        components,
        if chooser.paying().is_some() { u64::MAX } else { budget.spent() },
        &mut own,
    );

    let judge = &chooser.judge;
    let bordered = chooser.paying().map(|trial| {
        let searched = judge.search(&trial.inner, trial.border.clone(), options, &mut own);
        if searched.cost < trial.cost { searched } else { trial.clone() }
    });
    let plain_cost = components.map_or(f64::INFINITY, |components| judge.cost(components.width(), 0));
    let bordered = bordered.filter(|trial| trial.cost < plain_cost);
    bordered.iter().for_each(|trial| run.trace.lower_to(judge.plain_width(trial.cost).into(), &own));
    budget.spend(own.spent());
    (plain, bordered)
}

struct Chooser<'a> {
    judge: Judge<'a>,
    most: usize,
    /// A trial without a border, which is what other trials can be compared with.
    baseline: Option<Trial>,
    best: Option<Trial>,
}

impl Chooser<'_> {
    /// The best trial's cost over the baseline's.
    fn share(&self) -> f64 {
        self.paying().zip(self.baseline.as_ref()).map_or(1.0, |(best, baseline)| best.cost / baseline.cost)
    }

    fn paying(&self) -> Option<&Trial> {
        self.best.as_ref().filter(|best| !best.border.is_empty())
    }

    /// Tries borders by each sign, the last being the most wanted, with the work that `hoped_gain` is worth
    /// and at most `most_work`.
    fn choose(
        &mut self,
        mut signs: &[Sign],
        hoped_gain: f64,
        plain: Option<&Components>,
        most_work: u64,
        budget: &mut Budget,
    ) {
        let (judge, sweep) = (&self.judge, self.judge.graph.sweep_work().max(1));
        let best_width = self.best.as_ref().map(|best| judge.plain_width(best.cost));
        let known_width = best_width.into_iter().chain(plain.map(Components::width)).min();
        let steps_for = |signs: &[Sign], width: u32| {
            let worth = if judge.is_timed { hoped_gain * budget.worth(width.into()) } else { f64::INFINITY };
            let work = worth.min(CHOICE_SHARE * budget.remaining() as f64).min(most_work as f64);
            let step: u64 = signs.iter().map(|sign| sign.step_sweeps()).sum();
            ((work / (step * sweep) as f64) as u64).min(MOST_STEPS)
        };
        // Before any search, the greatest degree is a guess at the width.
        let degree = || judge.graph.vertices().map(|vertex| judge.graph.degree(vertex) as u32).max().unwrap_or(0);
        let mut steps = steps_for(signs, known_width.unwrap_or_else(degree));
        if steps < FEW_STEPS {
            signs = &signs[signs.len().saturating_sub(1)..];
            // Whoever asks for a border without counting solves gets at least a look for one.
            steps = steps_for(signs, known_width.unwrap_or_else(degree)).max((!judge.is_timed).into());
        }
        if signs.is_empty() || steps == 0 || self.most == 0 || matches!(known_width, Some(..=1)) || budget.stop.is_due()
        {
            return;
        }
        let (part, mut sweeps) = (budget.part(CHOICE_SHARE), 0);
        let baseline = self.baseline.get_or_insert_with(|| match plain {
            // The plain search has then been no longer than a trial.
            Some(plain) if steps == 1 => judge.judged(plain.joined().0, plain.width(), Vec::new()),
            _ => {
                sweeps += TRIAL_SWEEPS;
                judge.trial(&identity(judge.graph.len()), Vec::new(), &part)
            }
        });
        let steps = if known_width.is_none() { steps_for(signs, baseline.width).max(steps) } else { steps };
        let grow = |&sign: &Sign| choice::grow(judge, baseline, sign, steps, self.most, &part);
        for (trial, grown) in parallel::map((signs.len() as u64 - 1) * steps * TRIAL_SWEEPS * sweep, signs, grow) {
            let (trial, pruned) = choice::prune(judge, trial, steps.div_ceil(4), &part);
            sweeps += grown + pruned;
            self.best = self.best.take().into_iter().chain([trial]).min_by(|a, b| a.cost.total_cmp(&b.cost));
        }
        budget.spend(sweeps * sweep);
    }
}
