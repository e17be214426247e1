//! The search for a small 2-sum: the Fiedler order, new orders by way of coarser graphs, and annealing on the best.

use crate::graph::{ComponentMap, Couplings, Graph};
use crate::magnitudes::Magnitudes;
use crate::options::Refine;
use crate::permutation::{identity, invert};
use crate::refine::two_sum::{FIRST_TEMPERATURES, anneal, multilevel};
use crate::search::budget::Budget;
use crate::search::objective::Objective;
use crate::search::order::{Found, Known, Order};
use crate::search::problem::{Candidate, Problem};
use crate::search::run::Run;
use crate::search::scheduler::{self, Founding, Moves, Opening, Operator, Pace, Scheduler, Solution, Total};
use crate::search::tuning::Tuning;
use crate::start::{Start, first_ordering};
use crate::support::meter::Work;
use crate::support::parallel;
use crate::support::random::{below, stream};

type Task<'a> = scheduler::Task<'a, Member>;
type Outcome = scheduler::Outcome<Member>;

const MULTILEVEL: Pace = Pace::new("multilevel", 1.0, 40.0, 0.6);
const ANNEAL: Pace = Pace::new("anneal", 1.0, 10.0, 0.7);
/// The start is the Fiedler order of a graph of at most this many vertices. Later orders begin on far smaller ones.
const FIEDLER_VERTICES: usize = 256;
const COARSEST: usize = 2;
/// The lower bound takes dense factors, so it is given only where the cubes of the components' sizes sum to this.
const MOST_BOUND_WORK: f64 = 2e8;
/// Progress counts in this many parts of the input's 2-sum.
const PARTS: f64 = 1e9;

pub(crate) struct TwoSum;

impl Objective for TwoSum {
    fn name(&self) -> &'static str {
        "2-sum, in billionths"
    }

    /// Each order takes thousands of sweeps, and a better shape can come late.
    fn tuned(&self, tuning: Tuning) -> Tuning {
        Tuning { most_work: 2.0 * tuning.most_work, full_sweep: 0.0, patience: 100.0 * tuning.patience, ..tuning }
    }

    fn search(&self, problem: Problem, mut run: Run, mut budget: Budget) -> Order {
        let (couplings, exponent) = match problem.weights {
            Some(weights) => scaled_couplings(weights),
            None => scaled_couplings(&Magnitudes::ones(problem.matrix.pattern)),
        };
        let own_order = identity(couplings.len());
        let before = couplings.two_sum(&own_order);
        let parts = |cost: f64| if before > 0.0 { (PARTS * cost / before).round() as u64 } else { 0 };
        run.trace.start_from(Some(parts(before)));

        let map = ComponentMap::of(&couplings.graph).0;
        let chains = start(&couplings, &map, &run, &mut budget);
        let bound = spectral_bound(&chains, &budget);
        let mut scheduler = Scheduler::new(Total::Sum, chains);
        let mut stage = Some("start");
        while let Some(name) = stage {
            run.trace.record(parts(scheduler.cost()), None, None, &budget);
            run.trace.end_stage(name, &budget);
            stage = (run.options.refine == Refine::Auto).then(|| scheduler.next_turn(0.0, 0.0, &mut budget)).flatten();
        }

        let mut order = map.order.clone();
        for Chain { first, best, .. } in scheduler.components() {
            (*first..).zip(&best.order).for_each(|(place, &local)| order[place] = map.order[first + local as usize]);
        }
        let after = couplings.two_sum(&order);
        let (order, after) = if after < before && !problem.keeps_input { (order, after) } else { (own_order, before) };
        let found = Found {
            best: Candidate::measure(&problem.matrix, order, None),
            value: parts(after),
            known: Known::Nothing,
        };
        let unscaled = |cost: f64| libm::scalbn(cost, exponent);
        let mut order = Order::new(problem, found, run, budget);
        let (before, after) = (unscaled(before), unscaled(after));
        order.two_sum = Some(crate::report::TwoSum { before, after, lower_bound: bound.map(unscaled) });
        order
    }
}

/// W = (|A| + |A|ᵀ) / 2, divided by the power of two that brings its largest weight near 1, and that power.
fn scaled_couplings(magnitudes: &Magnitudes) -> (Couplings, i32) {
    let off_diagonal = magnitudes.entries().filter(|(row, column, _)| row != column);
    let (_, exponent) = libm::frexp(off_diagonal.clone().map(|(.., size)| size).fold(0.0, f64::max));
    let edges = off_diagonal.map(|(row, column, size)| (row as u32, column as u32, libm::scalbn(size, -exponent - 1)));
    (Couplings::from_edges(magnitudes.rows(), edges), exponent)
}

/// Gives each component that has an edge the better of its first order and of the input's.
fn start(couplings: &Couplings, map: &ComponentMap, run: &Run, budget: &mut Budget) -> Vec<Chain> {
    let position = invert(&map.order);
    let options = run.options;
    let stop = &budget.stop;
    let chain = |component: usize| {
        let span = map.span(component);
        let random = &mut stream(options.seed, component as u64);
        let couplings =
            couplings.component(&map.order[span.clone()], |vertex| position[vertex as usize] - span.start as u32);
        let (input, mut meter) = (map.input_order(component), stop.meter(0));
        let first = match options.start {
            _ if span.len() < 3 => input.clone(),
            Start::Auto => multilevel(&couplings, FIEDLER_VERTICES, random, &mut meter),
            start => first_ordering(&couplings.graph, start, input.clone(), random, stop).order,
        };
        let [first, input] = [first, input].map(|order| Member::new(&couplings, order));
        let best = if first.cost < input.cost || options.start != Start::Auto { first } else { input };
        (
            Chain { couplings, first: span.start, best, seed: options.seed ^ ((component as u64 + 1) << 32) },
            meter.work(),
        )
    };
    let coupled: Vec<usize> = (0..map.len()).filter(|&component| map.span(component).len() > 1).collect();
    let (chains, works): (_, Vec<Work>) =
        parallel::map(couplings.graph.sweep_work(), coupled, chain).into_iter().unzip();
    budget.note_overhead(Work::side_by_side(works));
    chains
}

fn spectral_bound(chains: &[Chain], budget: &Budget) -> Option<f64> {
    let work: f64 = chains.iter().map(|chain| (chain.couplings.len() as f64).powi(3)).sum();
    let bounds = chains.iter().map(|chain| chain.couplings.spectral_bound().filter(|_| !budget.stop.is_due()));
    (work <= MOST_BOUND_WORK).then(|| bounds.sum::<Option<f64>>()).flatten()
}

#[derive(Clone)]
struct Member {
    order: Vec<u32>,
    cost: f64,
}

impl Member {
    fn new(couplings: &Couplings, order: Vec<u32>) -> Self {
        Self { cost: couplings.two_sum(&order), order }
    }
}

impl Solution for Member {
    fn cost(&self) -> f64 {
        self.cost
    }

    /// Orders whose costs agree to three digits mostly have one shape.
    fn distance(&self, newcomer: &Self) -> f64 {
        1e3 * (self.cost / newcomer.cost - 1.0).abs()
    }
}

/// The search on one component, which starts at the place `first` of the whole order.
struct Chain {
    couplings: Couplings,
    first: usize,
    best: Member,
    seed: u64,
}

impl Moves for Chain {
    type Solution = Member;
    const OPENING: Opening = Opening { sweeps: 200.0, gain: 0.1 };

    fn graph(&self) -> &Graph {
        &self.couplings.graph
    }

    fn seed(&self) -> u64 {
        self.seed
    }

    fn cost(&self) -> f64 {
        self.best.cost
    }

    fn operators(&self, _: &Tuning) -> Vec<Operator<Self>> {
        let anew = |chain: &Self, task: &mut Task| {
            let coarsest = COARSEST << below(&mut task.random, 6);
            chain.outcome(multilevel(&chain.couplings, coarsest, &mut task.random, &mut task.meter), task)
        };
        let again = |chain: &Self, task: &mut Task| {
            let start = task.pool.at_rank(task.rank / 2).order.clone();
            chain.outcome(anneal(&chain.couplings, start, FIRST_TEMPERATURES, &mut task.random, &mut task.meter), task)
        };
        vec![Operator::new(again, ANNEAL), Operator::new(anew, MULTILEVEL)]
    }

    fn found(&mut self) -> Founding<Member> {
        Founding { founders: vec![self.best.clone()], sweep_work: self.graph().sweep_work(), work: Work::default() }
    }

    fn adopt(&mut self, outcome: &Outcome) {
        self.best = outcome.solution.clone();
    }
}

impl Chain {
    fn outcome(&self, order: Vec<u32>, task: &mut Task) -> Outcome {
        task.meter.spend(self.graph().sweep_work());
        Outcome::refined(Member::new(&self.couplings, order))
    }
}
