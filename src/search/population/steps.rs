//! The five kinds of step, and what one task of each does.

use super::pool::Pool;
use crate::graph::{Graph, Model, Ordering, Twins};
use crate::refine::{RESHAPING, UNFOLDING, anneal, iron, repair, squeeze};
use crate::start::{from_random_root, numbered_start};
use crate::support::meter::Meter;
use crate::support::parallel;
use crate::support::random::{Random, between};
use rand::RngExt;

/// How often a task starts from a blend of two members.
const BLEND_RATE: f64 = 0.6;
/// A model's shape is squeezed more gently, or it would unfold.
const KEEPING_SHAPE: f64 = 0.4;
/// A model has between so many clusters. Finer ones gave no better shapes.
const MODEL_SIZES: (f32, f32) = (300.0, 1000.0);
const MODEL_SWEEPS: u64 = 10;
const MOST_MODEL_WORK: u64 = 150_000_000;
/// Scouts blend so many of the best members.
const SCOUT_PARENTS: usize = 8;
/// The share of a breeding task that goes to annealing, and of a smoothing task that goes to repair.
const MAIN_SHARE: f64 = 0.7;
/// Repair gains less than squeeze until that has had so many sweeps.
const SMOOTHING_SWEEPS: u64 = 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// Squeeze a new start or a blend, briefly: a few rounds tell a good shape from a bad one.
    Scout,
    /// Search a small model of the graph, and squeeze the shape that it gives.
    Shape,
    /// Squeeze the best scouts again, and repair them.
    Smooth,
    /// Anneal and repair a blend or a member.
    Breed,
    /// Repair the best members.
    Polish,
}

/// What a kind of step yields on real matrices, once it has had x times the work of its first task.
pub(super) struct Law {
    /// The first task, which is the shortest of any use.
    pub first_sweeps: f64,
    /// A task is x to this power times as long. The rest of the work buys more tasks.
    pub lengthening: f64,
    /// The gain from spending as much again is `first_gain`, over x to the power `fading`.
    pub first_gain: f64,
    pub fading: f64,
    /// The tasks of a generation on a large graph, which keep many threads busy. There, one annealing does too.
    pub large_tasks: usize,
}

impl Step {
    pub const ALL: [Self; 5] = [Self::Scout, Self::Shape, Self::Smooth, Self::Breed, Self::Polish];

    pub fn law(self) -> Law {
        let (first_sweeps, lengthening, first_gain, fading, large_tasks) = match self {
            Self::Scout => (9.0, 0.15, 0.3, 0.6, 8),
            Self::Shape => (60.0, 0.15, 0.25, 0.25, 6),
            Self::Smooth => (8.0, 0.8, 0.04, 0.25, 6),
            Self::Breed => (400.0, 0.15, 0.2, 0.2, 1),
            Self::Polish => (10.0, 0.8, 0.007, 0.0, 6),
        };
        Law { first_sweeps, lengthening, first_gain, fading, large_tasks }
    }
}

pub(super) struct Task<'a> {
    pub graph: &'a Graph,
    pub pool: &'a Pool,
    /// The best ordering of the full graph.
    pub best: &'a Ordering,
    pub twins: Option<&'a Twins>,
    /// A scout that waits to be smoothed.
    pub scout: Option<&'a Ordering>,
    /// So many of the best members may be parents.
    pub parents: usize,
    /// Its number among all tasks of its kind, and within its generation.
    pub number: usize,
    pub rank: usize,
    pub goal: u32,
    /// The whole search, for a model.
    pub search: fn(&Graph, Ordering, u64, &mut Meter) -> Ordering,
    pub random: Random,
    pub meter: Meter<'a>,
}

impl Task<'_> {
    pub fn run(&mut self, step: Step) -> Ordering {
        let work = self.meter.remaining();
        let main_work = (MAIN_SHARE * work as f64) as u64;
        let rough = match step {
            Step::Scout => return self.scout(),
            Step::Shape => return self.shape(),
            Step::Smooth => {
                self.meter.allow(work.min(SMOOTHING_SWEEPS * self.graph.sweep_work() + work - main_work));
                self.squeeze(self.scout.unwrap_or(self.pool.at_rank(self.rank)).clone(), RESHAPING)
            }
            Step::Breed => {
                // Only annealing can be shared out, so where it is, repair must be short.
                let is_shared = parallel::parts(self.graph.sweep_work()) > 1;
                self.meter.allow(if is_shared { work - (work - main_work) / 8 } else { main_work });
                let start =
                    self.blend(self.parents).unwrap_or_else(|| self.pool.pick(self.parents, &mut self.random).clone());
                anneal(self.graph, &start, &mut self.random, &mut self.meter)
            }
            Step::Polish => match (self.rank.checked_sub(1), self.twins) {
                (None, _) => self.best.clone(),
                (Some(rank), Some(twins)) => twins.expand(self.pool.at_rank(rank)),
                (Some(_), None) => self.pool.at_rank(self.rank).clone(),
            },
        };
        self.meter.allow(work.saturating_sub(self.meter.spent()));
        // Setting repair up takes two sweeps.
        if self.meter.remaining() <= 2 * self.graph.sweep_work() {
            return rough;
        }
        repair(self.graph, rough, self.goal, &mut self.random, &mut self.meter)
    }

    fn scout(&mut self) -> Ordering {
        if let Some(blend) = self.blend(SCOUT_PARENTS) {
            return self.squeeze(blend, RESHAPING);
        }
        let start = numbered_start(self.graph, self.number, self.pool.leader(), &mut self.random, &mut self.meter);
        self.squeeze(start, UNFOLDING)
    }

    fn shape(&mut self) -> Ordering {
        let (work, size) = (self.meter.remaining(), between(MODEL_SIZES, self.random.random()));
        let model = Model::new(self.graph, (size as usize).min(self.graph.len() / 16), &mut self.random);
        self.meter.spend(MODEL_SWEEPS * self.graph.sweep_work());
        let Some(model) = model else { return self.scout() };
        let start = from_random_root(&model.graph, &mut self.random, &mut self.meter);
        // A model's search soon settles, however large the graph is.
        self.meter.allow((work / 2).min(MOST_MODEL_WORK));
        let shape = (self.search)(&model.graph, start, self.random.random(), &mut self.meter);
        let slope = shape.width * model.unit / model.reach + 1;
        let lifted = iron(self.graph, model.clusters.expand(&shape.order), slope, &mut self.meter);
        self.meter.allow(work.saturating_sub(self.meter.spent()).min(work / 3));
        self.squeeze(lifted, KEEPING_SHAPE)
    }

    /// Now and then a blend of two of the best, once each of them can have had a task of its own.
    fn blend(&mut self, among: usize) -> Option<Ordering> {
        let is_blended = self.number >= among && self.pool.len() > 1 && self.random.random_bool(BLEND_RATE);
        is_blended.then(|| self.pool.blend(self.graph, among, &mut self.random, &mut self.meter))
    }

    fn squeeze(&mut self, start: Ordering, shortfall: f64) -> Ordering {
        squeeze(self.graph, start, shortfall, self.goal, &mut self.meter)
    }
}
