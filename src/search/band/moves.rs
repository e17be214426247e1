//! The five operators that narrow a band.

use super::member::Member;
use crate::graph::{CoarseGraph, Graph, Ordering, Supervariables};
use crate::refine::{KEEPING_SHAPE, RESHAPING, UNFOLDING, anneal, iron, local_search, squeeze};
use crate::search::budget::Budget;
use crate::search::components::Component;
use crate::search::scheduler::{self, Founding, Moves, Opening, Operator, Pace, Scheduler, Total};
use crate::search::tuning::Tuning;
use crate::start::{from_random_root, numbered_start};
use crate::support::meter::Work;
use crate::support::parallel;
use crate::support::random::between;
use rand::RngExt;

type Task<'a> = scheduler::Task<'a, Member>;
type Outcome = scheduler::Outcome<Member>;

const MULTISTART: Pace = Pace::new("multistart", 12.0, 7.5, 0.15);
const COARSE: Pace = Pace { is_coarse: true, ..Pace::new("coarse", 15.0, 28.0, 0.15) };
const SMOOTH: Pace = Pace::new("smooth", 25.0, 10.0, 0.85);
const MEMETIC: Pace =
    Pace { is_lasting: true, is_memetic: true, is_parallel: true, ..Pace::new("memetic", 100.0, 330.0, 0.25) };
const POLISH: Pace = Pace { is_lasting: true, ..Pace::new("polish", 6.0, 10.0, 0.85) };

/// The local search gains most of what it can in so many sweeps after a squeeze or an annealing.
const LOCAL_SWEEPS: f64 = 20.0;
/// So many tasks of an operator run before any of them starts from a crossover or a random immigrant.
const PLAIN_TASKS: usize = 8;
/// How often a task starts from the crossover of two members, and how often an annealing starts from a new ordering.
const CROSSOVER_RATE: f64 = 0.6;
const IMMIGRANT_RATE: f64 = 0.2;
/// A coarse graph has about this many clusters. Finer ones give no better shapes.
const COARSE_SIZE: usize = 550;

/// Which operators run.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Repertoire {
    All,
    /// Those that improve the given ordering, and try no other start.
    Annealing,
    /// Those that find a shape, on a graph that is coarse already.
    Shaping,
}

pub(super) struct Band<'a> {
    pub component: &'a mut Component,
    repertoire: Repertoire,
    seed: u64,
    /// If this is set, members are orderings of its merged graph.
    supervariables: Option<Supervariables>,
}

impl Moves for Band<'_> {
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
        let (memetic, polish) =
            (Operator { apply: Self::memetic, pace: MEMETIC }, Operator { apply: Self::polish, pace: POLISH });
        if self.repertoire == Repertoire::Annealing {
            return vec![polish, memetic];
        }
        // A coarse graph must be much smaller than its graph, and several of its own edges long.
        let Component { graph, best, .. } = &self.component;
        let has_shape = graph.len() >= 6 * COARSE_SIZE && graph.rows() >= 4 * best.width as usize;
        let is_fine = self.repertoire == Repertoire::All;
        let only_if = |applies: bool, pace: Pace| Pace { share: if applies { pace.share } else { 0.0 }, ..pace };
        vec![
            Operator { apply: Self::multistart, pace: Pace { sweeps: tuning.start_sweeps, ..MULTISTART } },
            Operator { apply: Self::coarse, pace: only_if(is_fine && has_shape, COARSE) },
            Operator { apply: Self::smooth, pace: only_if(is_fine, SMOOTH) },
            memetic,
            Operator { pace: only_if(is_fine, POLISH), ..polish },
        ]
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

impl<'a> Band<'a> {
    pub fn new(component: &'a mut Component, repertoire: Repertoire, seed: u64) -> Self {
        Self { component, repertoire, seed, supervariables: None }
    }

    /// Squeezes a new start or a crossover, briefly: a few rounds tell a good shape from a bad one.
    fn multistart(&self, task: &mut Task) -> Option<Outcome> {
        let graph = self.searched();
        let squeezed = if let Some(child) = self.crossover(PLAIN_TASKS, task) {
            self.squeeze(child, RESHAPING, task)
        } else {
            let founder = &task.pool.leader().ordering;
            let mut start = numbered_start(graph, task.number, founder, &mut task.random, &mut task.meter);
            let is_first = task.number == 0;
            if is_first {
                let squeezing = task.meter.remaining();
                for _ in 0..task.tuning.first_roots {
                    start.keep_narrower(from_random_root(graph, &mut task.random, &mut task.meter));
                }
                task.meter.allow(squeezing);
            }
            self.squeeze(start, if is_first { task.tuning.first_shortfall } else { UNFOLDING }, task)
        };
        Some(Outcome::fresh(member(graph, squeezed, task)))
    }

    /// Searches a coarse graph, and squeezes the shape that it gives.
    fn coarse(&self, task: &mut Task) -> Option<Outcome> {
        let (graph, work) = (self.searched(), task.meter.remaining());
        let size = COARSE_SIZE as f32 * between((0.5, 2.0), task.random.random());
        let coarse = CoarseGraph::new(graph, (size as usize).min(graph.len() / 16), &mut task.random);
        task.meter.spend(CoarseGraph::SWEEPS * graph.sweep_work());
        let CoarseGraph { graph: small, clusters, reach, unit } = coarse?;
        let start = from_random_root(&small, &mut task.random, &mut task.meter);
        let shape = search_alone(Component::alone(small, start), work / 2, task);
        let lifted = iron(graph, clusters.expand(&shape.order), shape.width * unit / reach + 1, &mut task.meter);
        // This squeeze is as long as that of a start, so that the two can be compared.
        task.meter.allow(self.sweeps(task.tuning.start_sweeps));
        let squeezed = self.squeeze(lifted, KEEPING_SHAPE, task);
        Some(Outcome::fresh(member(graph, squeezed, task)))
    }

    /// Squeezes the most promising members at length, and ends with the local search.
    fn smooth(&self, task: &mut Task) -> Option<Outcome> {
        let ((Member { ordering, .. }, promise), work) = (task.pool.most_promising(task.rank), task.meter.remaining());
        task.meter.allow(work - self.sweeps(LOCAL_SWEEPS).min(work / 3));
        // What an earlier local search has gained is set aside, or no squeeze would seem to be an improvement.
        let start = Ordering { width: ordering.width.max(promise as u32), order: ordering.order.clone() };
        let smoothed = self.squeeze(start, UNFOLDING, task);
        Some(Outcome { promise: Some(promise), ..finish(self.searched(), smoothed, work, task) })
    }

    /// Anneals a member or a crossover, and ends with the local search.
    fn memetic(&self, task: &mut Task) -> Option<Outcome> {
        let (graph, work) = (self.searched(), task.meter.remaining());
        // Only annealing can be shared among threads, so where it is, the local search must be short.
        let is_shared = parallel::parts(graph.sweep_work()) > 1;
        let local = if is_shared { self.sweeps(LOCAL_SWEEPS).min(work / 3) } else { work / 3 };
        let start = self.parent(task);
        task.meter.allow((work - local).saturating_sub(task.meter.spent()));
        let annealed = anneal(graph, &start, &mut task.random, &mut task.meter);
        Some(finish(graph, annealed, work, task))
    }

    /// Runs the local search on the best members. It parts supervariables, which is often worth a row or two.
    fn polish(&self, task: &mut Task) -> Option<Outcome> {
        let start = match (task.rank, &self.supervariables) {
            (0, _) => self.component.best.clone(),
            (rank, Some(supervariables)) => supervariables.expand(&task.pool.at_rank(rank - 1).ordering),
            (rank, None) => task.pool.at_rank(rank).ordering.clone(),
        };
        let polished = finish(self.graph(), start, task.meter.remaining(), task);
        Some(Outcome { is_member: self.supervariables.is_none(), ..polished })
    }

    /// A crossover, a member or, now and then, a random immigrant.
    /// In a tree, squeezing cannot tell which shape will anneal best, and the members may all have a poor one.
    fn parent(&self, task: &mut Task) -> Ordering {
        if task.number >= PLAIN_TASKS && task.random.random_bool(IMMIGRANT_RATE) {
            task.meter.allow(self.sweeps(LOCAL_SWEEPS));
            let start = from_random_root(self.searched(), &mut task.random, &mut task.meter);
            return self.squeeze(start, UNFOLDING, task);
        }
        let child = self.crossover(task.parents, task);
        child.unwrap_or_else(|| task.pool.pick(task.parents, &mut task.random).ordering.clone())
    }

    /// Now and then a crossover of two `among` the best, once each of them can have had a task of its own.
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
fn finish(graph: &Graph, rough: Ordering, work: u64, task: &mut Task) -> Outcome {
    task.meter.allow(work.saturating_sub(task.meter.spent()));
    let mended = local_search(graph, rough, task.enough as u32, &mut task.random, &mut task.meter);
    Outcome::refined(member(graph, mended, task))
}

fn member(graph: &Graph, ordering: Ordering, task: &mut Task) -> Member {
    task.meter.spend(graph.len() as u64);
    Member::new(graph, ordering)
}

/// The narrowest ordering of a coarse graph that a search of its own finds with this much work.
fn search_alone(mut component: Component, work: u64, task: &mut Task) -> Ordering {
    let mut budget = Budget::for_trial(work, task.meter.stop.clone(), *task.tuning);
    let band = Band::new(&mut component, Repertoire::Shaping, task.random.random());
    let mut scheduler = Scheduler::new(Total::Greatest, [band]);
    while scheduler.next_turn(0.0, scheduler.cost(), &mut budget).is_some() {}
    task.meter.spend_side_by_side([budget.work()]);
    drop(scheduler);
    component.best
}
