//! A band with a border: a few vertices go last, so that the rest can be far narrower.

mod choice;
mod trial;

use crate::graph::Graph;
use crate::metrics::{Border, leading_band};
use crate::permutation::invert;
use crate::search::band::{Bound, narrow};
use crate::search::bounds::Bounds;
use crate::search::budget::{Budget, Loan};
use crate::search::components::Components;
use crate::search::objective::Objective;
use crate::search::order::{Found, Known, Order};
use crate::search::problem::{Candidate, Extent, Problem};
use crate::search::run::Run;
use choice::{Choice, Sign};
use trial::{Judge, Trial};

/// Choosing the border gets this share of a search's work or time.
const CHOICE_SHARE: f64 = 0.4;
/// No plain search can beat a border whose trial costs less than this share of the trial without one.
const CLEAR_WIN: f64 = 0.3;

pub(crate) struct Bordered {
    /// The most rows that the border may have.
    pub most: usize,
}

impl Objective for Bordered {
    fn name(&self) -> &'static str {
        "equivalent bandwidth"
    }

    /// An order with a border has the value of the plain band that is as much work.
    fn search(&self, problem: Problem, mut run: Run, mut budget: Budget) -> Order {
        let ranking = Extent::by_bandwidth;
        run.trace.start_from(problem.input_value(ranking));
        let (plain, bordered) = minimise(&problem.nodes().graph, self.most, &mut run, &mut budget);
        let mut found = match plain {
            Some((components, bounds)) => Found::of_components(&problem, ranking, components, bounds),
            None => {
                let unmoved = Candidate::unmoved(&problem.nodes().input_envelope());
                Found::new(&problem, ranking, problem.oriented(unmoved, ranking), Known::Nothing)
            }
        };
        let mut border = border_of(0, found.best.envelope.band);
        let size = found.best.rows.len();
        if let Some((cheaper, rows)) = bordered.map(|trial| oriented(&problem, trial))
            && cheaper.work(size) < border.work(size)
        {
            (found.best, border) = (Candidate::measure(&problem.matrix, rows, None), cheaper);
            found.value = border.plain_width(size);
        }
        let mut order = Order::new(problem, found, run, budget);
        order.border = Some(border);
        order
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
    let options = run.options;
    let block = run.options.block.unwrap_or(1);
    let judge = Judge { graph, seed: options.seed, block: block as f64, counts_time: budget.counts_solves() };
    let mut choice = Choice::new(&judge, most / block);

    // 1. A border of hubs is tried first, as it is cheap to find and may make the plain search needless. Under a time
    //    limit all kinds of border are tried first, as the plain search would leave them no time.
    let (early, late): (&[Sign], &[Sign]) = match options.time_limit {
        Some(_) => (&Sign::ALL, &[]),
        None if graph.hubs().next().is_some() => Sign::ALL.split_at(1),
        None => (&[], &Sign::ALL),
    };
    budget.lend(Loan::Share(CHOICE_SHARE), |budget| choice.try_signs(early, None, budget));
    let bordered_width = choice.paying().map(|best| judge.plain_width(best.cost));
    if let Some(width) = bordered_width {
        run.trace.lower_to(width.into(), budget);
    }
    run.trace.end_stage("border", budget);

    // 2. The plain search.
    let time_share = if choice.paying().is_some() { 0.5 } else { 1.0 };
    let spent = budget.spent();
    let plain = (choice.share_of_plain_cost() > CLEAR_WIN).then(|| {
        budget.lend(Loan::Extra { time_share }, |budget| {
            budget.compete_with(bordered_width.unwrap_or(u32::MAX));
            narrow(graph, Bound::Reported, run, budget)
        })
    });
    let components = plain.as_ref().map(|(components, _)| components);
    let plain_work = budget.spent() - spent;

    // 3. The other kinds of border. Unless one has gained already, they get no more work than the plain search took.
    budget.lend(Loan::Share(CHOICE_SHARE), |budget| {
        if choice.paying().is_none() {
            budget.limit_to(plain_work);
        }
        choice.try_signs(late, components, budget);
    });
    run.trace.end_stage("border", budget);

    // 4. The whole search, on the band before the best border.
    let Some(trial) = choice.paying() else { return (plain, None) };
    let searched =
        budget.lend(Loan::Share(1.0), |budget| judge.search(&trial.inner, trial.border.clone(), options, budget));
    let best = if searched.cost < trial.cost { searched } else { trial.clone() };
    if components.is_some_and(|components| judge.cost(components.width(), 0) <= best.cost) {
        return (plain, None);
    }
    run.trace.lower_to(judge.plain_width(best.cost).into(), budget);
    run.trace.end_stage("band before the border", budget);
    (plain, Some(best))
}
