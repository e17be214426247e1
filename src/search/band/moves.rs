//! The four operators that narrow a band.

use super::member::Member;
use super::shapes::{Shapes, Source};
use crate::graph::{Graph, Ordering, Supervariables};
use crate::refine::{RESHAPING, UNFOLDING, anneal, local_search, most_slabs, squeeze, squeeze_in_slabs};
use crate::search::components::Component;
use crate::search::scheduler::{self, Founding, Moves, Opening, Operator, Pace, Pool, USUAL_GENERATION};
use crate::search::tuning::Tuning;
use crate::start::{from_random_root, narrowest_of_random_roots, numbered_start};
use crate::support::meter::{Meter, Work};
use crate::support::parallel;
use crate::support::random::between;
use rand::RngExt;

type Task<'a> = scheduler::Task<'a, Member>;
type Outcome = scheduler::Outcome<Member>;

const MULTISTART: Pace = Pace::new("multistart", 9.0, 7.5, 0.15);
const SMOOTH: Pace = Pace::new("smooth", 25.0, 10.0, 0.85);
const MEMETIC: Pace = Pace { generation: 2, is_parallel: true, ..Pace::new("memetic", 100.0, 330.0, 0.45) };
const POLISH: Pace = Pace::new("polish", 6.0, 10.0, 0.85);
/// A large, long graph seldom gets as far as annealing. Its coarse graph does the work of most starts, and it gains
/// more from smoothing many shapes than from smoothing two for longer.
const LONG_MULTISTART: Pace = Pace { share: 5.0, ..MULTISTART };
const LONG_SMOOTH: Pace = Pace { share: 40.0, ample_sweeps: 55.0, ..SMOOTH };
const LONG_POLISH: Pace = Pace { share: 4.0, sweeps: 6.0, ..POLISH };
/// A graph is large if a sweep takes this much work, and long if its rows are this many times its bandwidth.
const LARGE: u64 = 1_100_000;
const LONG: usize = 8;
/// With this many slabs, one smoothing keeps the threads busy, and the graph counts as large too.
const FULL_SLABS: usize = 4;

/// The local search gains most of what it can in this many sweeps after a squeeze or an annealing.
const LOCAL_SWEEPS: f64 = 20.0;
/// This many tasks of an operator run before any of them starts from a crossover or a random immigrant.
const PLAIN_TASKS: usize = 8;
/// The possible parents of an annealing grow by one after this many tasks: a short search must narrow down early.
const TASKS_PER_PARENT: usize = 12;
/// How often a task starts from the crossover of two members.
const CROSSOVER_RATE: f64 = 0.6;
/// How often an annealing starts from a new ordering, and from a shape of the coarse graph.
const IMMIGRANT_RATE: f64 = 0.2;
const SHAPE_RATE: f64 = 0.3;
/// A shape from the coarse graph is squeezed from a shortfall within these limits. A harder squeeze would undo it.
const SHAPE_SHORTFALLS: (f32, f32) = (0.27, 0.55);
/// The members of a long graph are squeezed from shortfalls between this and `UNFOLDING`.
const LEAST_MEMBER_SHORTFALL: f32 = 0.35;
/// A squeeze in slabs starts from this shortfall. After a harder one the slabs disagree.
const SLAB_SHORTFALL: f64 = 0.55;

pub(super) struct BandSearch<'a> {
    pub component: &'a mut Component,
    /// If this is not set, the search only improves the given ordering, and tries no other start.
    explores: bool,
    is_large_and_long: bool,
    seed: u64,
    /// If this is set, members are orderings of its merged graph.
    supervariables: Option<Supervariables>,
    shapes: Shapes,
}

impl Moves for BandSearch<'_> {
    type Solution = Member;
    const OPENING: Opening = Opening { sweeps: 15.0, gain: 0.15 };

    fn graph(&self) -> &Graph {
        &self.component.graph
    }

    fn seed(&self) -> u64 {
        self.seed
    }

    fn cost(&self) -> f64 {
        self.component.best.width.into()
    }

    fn operators(&self, tuning: &Tuning) -> Vec<Operator<Self>> {
        let [multistart, smooth, polish] = match self.is_large_and_long {
            true => [LONG_MULTISTART, LONG_SMOOTH, LONG_POLISH],
            false => [MULTISTART, SMOOTH, POLISH],
        };
        let is_parallel = most_slabs(self.graph(), self.component.best.width) >= FULL_SLABS;
        let [multistart, smooth, memetic, polish] = [
            Operator::new(Self::multistart, Pace { sweeps: tuning.start_sweeps, ..multistart }),
            Operator { prepare: Self::search_shapes, ..Operator::new(Self::smooth, Pace { is_parallel, ..smooth }) },
            Operator::new(Self::memetic, MEMETIC),
            Operator::new(Self::polish, polish),
        ];
        if self.explores { vec![multistart, smooth, memetic, polish] } else { vec![polish, memetic] }
    }

    fn found(&mut self) -> Founding<Member> {
        let Component { graph, best, .. } = &self.component;
        self.supervariables = Supervariables::merge(graph);
        let (founder, work) = match &self.supervariables {
            Some(supervariables) => (supervariables.contract(&best.order), graph.sweep_work()),
            None => (best.clone(), 0),
        };
        let founders = vec![Member::new(self.searched(), founder)];
        Founding { founders, sweep_work: self.searched().sweep_work(), work: Work::serial(work) }
    }

    fn adopt(&mut self, Outcome { solution, is_member, .. }: &Outcome) {
        self.component.best = match self.supervariables.as_ref().filter(|_| *is_member) {
            Some(supervariables) => supervariables.expand(&solution.ordering),
            None => solution.ordering.clone(),
        };
    }
}

impl<'a> BandSearch<'a> {
    pub fn new(component: &'a mut Component, explores: bool, seed: u64) -> Self {
        let Component { graph, best, .. } = &component;
        let is_large = graph.sweep_work() >= LARGE || most_slabs(graph, best.width) >= FULL_SLABS;
        let is_large_and_long = is_large && graph.rows() >= LONG * best.width as usize;
        Self { component, explores, is_large_and_long, seed, supervariables: None, shapes: Shapes::default() }
    }

    /// Squeezes a new start or a crossover, briefly: a few rounds tell a good shape from a bad one.
    fn multistart(&self, task: &mut Task) -> Outcome {
        let graph = self.searched();
        let squeezed = if let Some(child) = self.crossover(PLAIN_TASKS, task) {
            self.squeeze(child, RESHAPING, task)
        } else {
            let Task { pool, number, random, meter, tuning, .. } = task;
            let mut start = numbered_start(graph, *number, &pool.leader().ordering, random, meter);
            let mut shortfall = UNFOLDING;
            if *number == 0 {
                let squeezing = meter.remaining();
                start = narrowest_of_random_roots(graph, start, tuning.first_roots, random, meter);
                meter.allow(squeezing);
                shortfall = tuning.first_shortfall;
            }
            self.squeeze(start, shortfall, task)
        };
        Outcome::fresh(member(graph, squeezed, task))
    }

    /// Before smoothing, the shapes to smooth are looked for on the coarse graph.
    fn search_shapes(&mut self, pool: &Pool<Member>, tuning: &Tuning, meter: &mut Meter) {
        let graph = self.supervariables.as_ref().map_or(&self.component.graph, |merged| &merged.graph);
        self.shapes.search(graph, pool, self.seed, tuning, meter);
    }

    /// Squeezes the most promising shapes and members at length.
    fn smooth(&self, task: &mut Task) -> Outcome {
        let graph = self.searched();
        let work = task.meter.remaining();
        let (start, promise, shortfall) = self.to_smooth(task);
        // Each task gets so many slabs that all tasks together keep a workstation's threads busy.
        let slabs = most_slabs(graph, start.width).min(USUAL_GENERATION.div_ceil(task.tasks));
        let shortfall = if slabs > 1 { SLAB_SHORTFALL } else { shortfall };
        // On a large graph the local search is left to the operator `polish`, which runs it only on the best members.
        let local = if self.is_large_and_long { 0 } else { self.sweeps(LOCAL_SWEEPS).min(work / 3) };
        task.meter.allow((work - local).saturating_sub(task.meter.spent()));
        let smoothed = squeeze_in_slabs(graph, start, shortfall, task.enough as u32, slabs, &mut task.meter);
        let solution = if local > 0 { finish(graph, smoothed, work, task) } else { member(graph, smoothed, task) };
        Outcome { solution, promise: Some(promise), is_member: true }
    }

    /// A shape or a member, with its promise and the shortfall to squeeze it from.
    fn to_smooth(&self, task: &mut Task) -> (Ordering, f64, f64) {
        let rank = match self.shapes.source_of(task.rank, task.pool.most_promising(0).1) {
            Source::Shape(rank) => {
                let (lifted, promise) = self.shapes.lifted(rank, self.searched(), &mut task.meter);
                return (lifted, promise, between(SHAPE_SHORTFALLS, task.random.random()).into());
            }
            Source::Member(rank) => rank,
        };
        let (Member { ordering, .. }, promise) = task.pool.most_promising(rank);
        let shortfall = match self.is_large_and_long {
            true => between((LEAST_MEMBER_SHORTFALL, UNFOLDING as f32), task.random.random()).into(),
            false => UNFOLDING,
        };
        // The squeeze must beat the member's width before its local search. It could seldom beat the width after it.
        (Ordering { width: ordering.width.max(promise as u32), order: ordering.order.clone() }, promise, shortfall)
    }

    /// Anneals a member or a crossover, and ends with the local search.
    fn memetic(&self, task: &mut Task) -> Outcome {
        let graph = self.searched();
        let work = task.meter.remaining();
        // Only annealing can be shared among threads, so where it is, the local search must be short.
        let is_shared = parallel::parts(graph.sweep_work()) > 1;
        let local = if is_shared { self.sweeps(LOCAL_SWEEPS).min(work / 3) } else { work / 7 };
        let start = self.parent(task);
        task.meter.allow((work - local).saturating_sub(task.meter.spent()));
        let annealed = anneal(graph, &start, &mut task.random, &mut task.meter);
        Outcome::refined(finish(graph, annealed, work, task))
    }

    /// Runs the local search on the best members. It parts supervariables, which is often worth a row or two.
    fn polish(&self, task: &mut Task) -> Outcome {
        let start = match (task.rank, &self.supervariables) {
            (0, _) => self.component.best.clone(),
            (rank, Some(supervariables)) => supervariables.expand(&task.pool.at_rank(rank - 1).ordering),
            (rank, None) => task.pool.at_rank(rank).ordering.clone(),
        };
        let solution = finish(self.graph(), start, task.meter.remaining(), task);
        Outcome { solution, promise: None, is_member: self.supervariables.is_none() }
    }

    /// A crossover, a member or, now and then, a shape of the coarse graph or a random immigrant.
    /// In a tree, squeezing cannot tell which shape will anneal best, and the members may all have a poor one.
    fn parent(&self, task: &mut Task) -> Ordering {
        task.meter.allow(self.sweeps(LOCAL_SWEEPS));
        // A short search has only two annealings, and they go to the best members.
        let shape = self.shapes.pick(&mut task.random);
        if let Some(rank) = shape.filter(|_| task.number >= 2 && task.random.random_bool(SHAPE_RATE)) {
            let (lifted, _) = self.shapes.lifted(rank, self.searched(), &mut task.meter);
            return self.squeeze(lifted, SHAPE_SHORTFALLS.0.into(), task);
        }
        if task.number >= PLAIN_TASKS && task.random.random_bool(IMMIGRANT_RATE) {
            let start = from_random_root(self.searched(), &mut task.random, &mut task.meter);
            return self.squeeze(start, UNFOLDING, task);
        }
        let parents = 2 + (task.number - task.rank) / TASKS_PER_PARENT;
        let child = self.crossover(parents, task);
        child.unwrap_or_else(|| task.pool.pick(parents, &mut task.random).ordering.clone())
    }

    /// Now and then, a crossover of two members `among` the best. There is none until each member can have had a task
    /// of its own.
    fn crossover(&self, among: usize, task: &mut Task) -> Option<Ordering> {
        (task.number >= among && task.pool.len() > 1 && task.random.random_bool(CROSSOVER_RATE)).then(|| {
            task.meter.spend(self.searched().sweep_work());
            let [mother, father] = task.pool.pick_pair(among, &mut task.random);
            mother.crossover(father, self.searched())
        })
    }

    fn squeeze(&self, start: Ordering, shortfall: f64, task: &mut Task) -> Ordering {
        squeeze(self.searched(), start, shortfall, task.enough as u32, &mut task.meter)
    }

    /// The graph of which the members are orderings.
    fn searched(&self) -> &Graph {
        self.supervariables.as_ref().map_or(self.graph(), |supervariables| &supervariables.graph)
    }

    fn sweeps(&self, count: f64) -> u64 {
        (count * self.searched().sweep_work() as f64) as u64
    }
}

/// Runs the local search with what is left of the task's `work`.
fn finish(graph: &Graph, rough: Ordering, work: u64, task: &mut Task) -> Member {
    task.meter.allow(work.saturating_sub(task.meter.spent()));
    let mended = local_search(graph, rough, task.enough as u32, &mut task.random, &mut task.meter);
    member(graph, mended, task)
}

fn member(graph: &Graph, ordering: Ordering, task: &mut Task) -> Member {
    task.meter.spend(graph.len() as u64);
    Member::new(graph, ordering)
}
