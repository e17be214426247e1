//! A block-tridiagonal partition of the least work: Σ nᵢ³ + Σ nᵢ·nᵢ₊₁·(nᵢ + nᵢ₊₁) over the sizes of its blocks.

mod moves;
mod parts;

use crate::graph::Graph;
use crate::metrics::Blocks;
use crate::options::{Options, Refine};
use crate::permutation::identity;
use crate::refine::blocks::cuts::{Care, Partition, cut, typical_size};
use crate::refine::blocks::device::{Device, Leads};
use crate::refine::blocks::{shift::shift, within::narrow_within};
use crate::search::band::{Bound, narrow};
use crate::search::budget::{Budget, Loan, useful_work};
use crate::search::objective::Objective;
use crate::search::order::{Found, Known, Order};
use crate::search::problem::{Candidate, Problem};
use crate::search::run::Run;
use crate::search::scheduler::{Scheduler, Total};
use crate::search::tuning::Tuning;
use crate::support::meter::Work;
use crate::support::parallel;
use crate::support::random::stream;
use moves::Explorer;
use parts::Part;

/// The components get this share of the budget, and the whole gets the rest.
const PARTS_SHARE: f64 = 0.9;
/// The whole gets a millisecond in any case, in which a graph of a few vertices tries how its components fit together.
const LEAST_WHOLE_WORK: u64 = 1_000_000;

pub(crate) struct BlockTridiagonal;

impl Objective for BlockTridiagonal {
    fn name(&self) -> &'static str {
        "block work"
    }

    /// This search gains little after the first shapes, and its gains come further apart, so it gets less work and more
    /// patience.
    fn tuned(&self, tuning: Tuning) -> Tuning {
        Tuning { most_work: tuning.most_work / 2.0, full_sweep: 0.0, patience: 3.0 * tuning.patience, ..tuning }
    }

    fn search(&self, problem: Problem, mut run: Run, mut budget: Budget) -> Order {
        let graph = &problem.nodes().graph;
        let block = problem.block;
        let whole = Device::new(graph, leads(run.options).mapped(|row| row / block));
        let sizes =
            |partition: &Partition| partition.blocks().map(|nodes| nodes.len() * block as usize).collect::<Vec<_>>();

        let input = cut(&whole, identity(graph.len()), Care::Exact);
        let work_before = Blocks::work_of(&sizes(&input));
        budget.note_overhead(Work::serial(2 * graph.sweep_work()));
        run.trace.lower_to(input.cost as u64, &budget);
        run.trace.end_stage("cuts", &budget);

        let mut best = input;
        if !problem.keeps_input {
            let found = minimise(&whole, &best, &mut run, &mut budget);
            best = if Blocks::work_of(&sizes(&found)) < work_before { found } else { best };
            narrow_within(graph, &mut best, &budget.stop);
        }

        let blocks = Blocks::new(sizes(&best), work_before);
        let rows = Candidate::measure(&problem.matrix, problem.rows_of(&best.order), None);
        let value = blocks.work.try_into().unwrap_or(u64::MAX);
        let mut order = Order::new(problem, Found { best: rows, value, known: Known::Nothing }, run, budget);
        order.blocks = Some(blocks);
        order
    }
}

fn leads(options: &Options) -> Leads {
    let set = |rows: &Vec<usize>| rows.iter().map(|&row| row as u32).collect();
    Leads { groups: options.couple.iter().map(set).collect(), pins: [&options.first, &options.last].map(set) }
}

fn minimise(whole: &Device, input: &Partition, run: &mut Run, budget: &mut Budget) -> Partition {
    // 1. Each component gets a first ordering. Narrowing its band first would not make the blocks smaller.
    let linked = whole.leads.linking(whole.graph);
    let graph = linked.as_ref().unwrap_or(whole.graph);
    let mut silent = Run::silent(run.options);
    let (components, _) = budget.lend(Loan::Trial(0), |budget| narrow(graph, Bound::Unread, &mut silent, budget));
    let parts = Part::all(&components, &whole.leads);
    let explorer = |index: usize| {
        let part = &parts[index];
        Explorer::new(part.device(), part.start(), part.component.seed(run.options.seed))
    };
    let mut scheduler = Scheduler::new(Total::Sum, parallel::map(graph.sweep_work(), 0..parts.len(), explorer));
    run.trace.end_stage("start", budget);

    // 2. Each component is searched by itself.
    let is_refined = run.options.refine != Refine::None;
    if is_refined {
        budget.lend(Loan::Share(PARTS_SHARE), |budget| explore(&mut scheduler, whole.graph, run, budget));
    }

    // 3. The whole graph is searched. Only here may supervariables be parted, and components share a block.
    let orders = parts.iter().zip(scheduler.components()).map(|(part, explorer)| part.expanded(&explorer.best.order));
    let mut best = cut(whole, parts::joined(whole, &components, orders), Care::Exact);
    if is_refined {
        best.keep_cheaper(input.clone());
        let work = (budget.outlook() as u64).min((budget.spent() as f64 * (1.0 - PARTS_SHARE)) as u64);
        let mut meter = budget.stop.meter(work.max(LEAST_WHOLE_WORK.min(10 * useful_work(whole.graph))));
        best = shift(whole, best, &mut stream(run.options.seed, 0), &mut meter);
        budget.spend_work(meter.work());
    }
    run.trace.lower_to(best.cost as u64, budget);
    run.trace.end_stage("whole", budget);
    best
}

/// A gain is worth what it saves in a band as wide as the typical block.
fn explore(scheduler: &mut Scheduler<Explorer>, graph: &Graph, run: &mut Run, budget: &mut Budget) {
    while let Some(operator) = scheduler.next_turn(0.0, typical_size(scheduler.cost(), graph.len()), budget) {
        run.trace.lower_to(scheduler.cost() as u64, budget);
        run.trace.end_stage(operator, budget);
    }
}
