//! The five kinds of step, and what one task of each does.

use crate::graph::{CoarseGraph, Graph, Ordering, Supervariables};
use crate::refine::{KEEPING_SHAPE, RESHAPING, UNFOLDING, anneal, iron, local_search, squeeze};
use crate::search::scheduler::pool::{NO_PROMISE, Pool};
use crate::search::tuning::{StepTuning, Tuning};
use crate::start::{from_random_root, numbered_start};
use crate::support::meter::Meter;
use crate::support::parallel;
use crate::support::random::{Random, between};
use rand::RngExt;

/// No generation has more tasks, and the pool has room for all their results.
pub(crate) const MOST_TASKS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// Squeeze a new start or a blend, briefly: a few rounds tell a good shape from a bad one.
    Scout,
    /// Search a small model of the graph, and squeeze the shape that it gives.
    Shape,
    /// Squeeze the most promising members at length, and repair them.
    Smooth,
    /// Anneal and repair a blend or a member.
    Breed,
    /// Repair the best members.
    Polish,
}

impl Step {
    pub const ALL: [Self; 5] = [Self::Scout, Self::Shape, Self::Smooth, Self::Breed, Self::Polish];

    pub fn name(self) -> &'static str {
        ["scout", "shape", "smooth", "breed", "polish"][self as usize]
    }

    pub fn tuning(self, tuning: &Tuning) -> StepTuning {
        [tuning.scout, tuning.shape, tuning.smooth, tuning.breed, tuning.polish][self as usize]
    }

    /// From 0 if more work is to buy more tasks, to 1 if it is to buy longer ones.
    pub fn lengthening(self) -> f64 {
        match self {
            Self::Scout | Self::Shape => 0.15,
            Self::Breed => 0.25,
            Self::Smooth | Self::Polish => 0.85,
        }
    }
}

pub(crate) struct Outcome {
    pub ordering: Ordering,
    /// The width of its shape after a brief squeeze.
    pub promise: u32,
}

pub(crate) struct Task<'a> {
    pub graph: &'a Graph,
    pub pool: &'a Pool,
    /// The best ordering of the full graph.
    pub best: &'a Ordering,
    pub supervariables: Option<&'a Supervariables>,
    /// So many of the best members may be parents.
    pub parents: usize,
    /// Its number among all tasks of its kind, and within its generation.
    pub number: usize,
    pub rank: usize,
    pub enough: u32,
    pub tuning: &'a Tuning,
    /// The whole search, for a model.
    pub search: fn(&Graph, Ordering, u64, &Tuning, &mut Meter) -> Ordering,
    pub random: Random,
    pub meter: Meter<'a>,
}

impl Task<'_> {
    /// `None` if the step cannot be taken on this graph.
    pub fn run(&mut self, step: Step) -> Option<Outcome> {
        let ordering = match step {
            Step::Scout => self.scout(),
            Step::Shape => self.shape()?,
            Step::Smooth => self.smooth(),
            Step::Breed => self.breed(),
            Step::Polish => self.polish(),
        };
        let promise = match step {
            Step::Scout | Step::Shape => ordering.width,
            Step::Smooth => self.pool.most_promising(self.rank).1,
            Step::Breed | Step::Polish => NO_PROMISE,
        };
        self.meter.spend(self.graph.len() as u64);
        Some(Outcome { ordering, promise })
    }

    fn scout(&mut self) -> Ordering {
        if let Some(blend) = self.blend(MOST_TASKS / 2) {
            return self.squeeze(blend, RESHAPING);
        }
        let mut start = numbered_start(self.graph, self.number, self.pool.leader(), &mut self.random, &mut self.meter);
        if self.number > 0 {
            return self.squeeze(start, UNFOLDING);
        }
        let squeezing = self.meter.remaining();
        for _ in 0..self.tuning.first_roots {
            start.keep_narrower(from_random_root(self.graph, &mut self.random, &mut self.meter));
        }
        self.meter.allow(squeezing);
        self.squeeze(start, self.tuning.first_shortfall)
    }

    fn shape(&mut self) -> Option<Ordering> {
        let (work, scouting) = (self.meter.remaining(), self.sweeps(self.tuning.scout.sweeps));
        let size = self.tuning.coarse_size as f32 * between((0.5, 2.0), self.random.random());
        let model = CoarseGraph::new(self.graph, (size as usize).min(self.graph.len() / 16), &mut self.random);
        self.meter.spend(CoarseGraph::SWEEPS * self.graph.sweep_work());
        let model = model?;
        let start = from_random_root(&model.graph, &mut self.random, &mut self.meter);
        self.meter.allow(work / 2);
        let shape = (self.search)(&model.graph, start, self.random.random(), self.tuning, &mut self.meter);
        let slope = shape.width * model.unit / model.reach + 1;
        let lifted = iron(self.graph, model.clusters.expand(&shape.order), slope, &mut self.meter);
        // As long as a scout's, so that the two can be compared.
        self.meter.allow(scouting);
        Some(self.squeeze(lifted, KEEPING_SHAPE))
    }

    fn smooth(&mut self) -> Ordering {
        let (member, promise) = self.pool.most_promising(self.rank);
        let work = self.meter.remaining();
        self.meter.allow(work - self.sweeps(self.tuning.repair_sweeps).min(work / 3));
        // What an earlier repair has gained is set aside, or no squeeze would seem to be an improvement.
        let start = Ordering { width: promise.max(member.width), order: member.order.clone() };
        let smoothed = self.squeeze(start, UNFOLDING);
        self.repair(smoothed, work)
    }

    fn breed(&mut self) -> Ordering {
        let work = self.meter.remaining();
        // Only annealing can be shared out, so where it is, repair must be short.
        let is_shared = parallel::parts(self.graph.sweep_work()) > 1;
        let repairing = if is_shared { self.sweeps(self.tuning.repair_sweeps).min(work / 3) } else { work / 3 };
        let start = self.parent();
        self.meter.allow((work - repairing).saturating_sub(self.meter.spent()));
        let annealed = anneal(self.graph, &start, &mut self.random, &mut self.meter);
        self.repair(annealed, work)
    }

    /// A blend, a member or, once the first members have bred, now and then a stranger.
    /// In a tree, squeezing cannot tell which shape will anneal best, and the members may all have a poor one.
    fn parent(&mut self) -> Ordering {
        if self.number >= MOST_TASKS / 2 && self.random.random_bool(self.tuning.stranger_rate) {
            self.meter.allow(self.sweeps(self.tuning.repair_sweeps));
            let start = from_random_root(self.graph, &mut self.random, &mut self.meter);
            return self.squeeze(start, UNFOLDING);
        }
        self.blend(self.parents).unwrap_or_else(|| self.pool.pick(self.parents, &mut self.random).clone())
    }

    fn polish(&mut self) -> Ordering {
        let start = match (self.rank, self.supervariables) {
            (0, _) => self.best.clone(),
            (rank, Some(supervariables)) => supervariables.expand(self.pool.at_rank(rank - 1)),
            (rank, None) => self.pool.at_rank(rank).clone(),
        };
        self.repair(start, self.meter.remaining())
    }

    /// With what is left of the task's `work`.
    fn repair(&mut self, rough: Ordering, work: u64) -> Ordering {
        self.meter.allow(work.saturating_sub(self.meter.spent()));
        local_search(self.graph, rough, self.enough, &mut self.random, &mut self.meter)
    }

    fn sweeps(&self, count: f64) -> u64 {
        (count * self.graph.sweep_work() as f64) as u64
    }

    /// Now and then a blend of two of the best, once each of them can have had a task of its own.
    fn blend(&mut self, among: usize) -> Option<Ordering> {
        let is_blended = self.number >= among && self.pool.len() > 1 && self.random.random_bool(self.tuning.blend_rate);
        is_blended.then(|| self.pool.blend(self.graph, among, &mut self.random, &mut self.meter))
    }

    fn squeeze(&mut self, start: Ordering, shortfall: f64) -> Ordering {
        squeeze(self.graph, start, shortfall, self.enough, &mut self.meter)
    }
}
