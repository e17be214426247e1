//! A component's coarse graph, and the narrowest shapes that have been found on it.

use super::coarse_moves::search_shapes;
use super::member::Member;
use crate::graph::{CoarseGraph, Graph, Ordering};
use crate::refine::{Shape, iron};
use crate::search::scheduler::{Pool, Solution};
use crate::search::tuning::Tuning;
use crate::support::meter::Meter;
use crate::support::random::{Random, below, stream};
use rand::RngExt;

/// A graph gets a coarse graph if it has this many vertices, and its rows are this many times its bandwidth.
const LEAST_VERTICES: usize = 2000;
const LEAST_LENGTH: usize = 4;
/// The coarse graph pays only before a smoothing whose tasks have this many sweeps in all. A smoothing with the work of
/// the second number is likely to be the last, and needs only a third of those sweeps.
const LEAST_SWEEPS: u64 = 120;
const LONG_WORK: u64 = 700_000_000;
/// A coarse graph has this many clusters, unless they would have fewer vertices than the second number.
const CLUSTERS: usize = 1600;
const LEAST_CLUSTER: usize = 8;
/// The search on the coarse graph gets this share of a smoothing's work, up to a limit after which it gains little.
const SHARE: f64 = 0.25;
const MOST_WORK: u64 = 170_000_000;
/// It needs about this much work to turn the branches of a network, however small the graph. For that it may take up to
/// the second share.
const LEAST_WORK: u64 = 90_000_000;
const MOST_SHARE: f64 = 0.6;
/// That search also starts from this many of the best members, and of the best shapes so far.
const BEST_FEW: usize = 4;
/// A shape is far better than the members if its width is the first share of their promise, and far worse at the
/// second.
const FAR_BETTER: f64 = 0.85;
const FAR_WORSE: f64 = 1.2;
/// An ordering that is made from a shape is first squeezed with a target of this share of the shape's width.
const IRONED: f32 = 0.9;

/// A shape or a member of the pool, by its rank.
pub(super) enum Source {
    Shape(usize),
    Member(usize),
}

#[derive(Default)]
pub(super) struct Shapes {
    /// The coarse graph is built once, for the first round that can afford it.
    coarse: Option<CoarseGraph>,
    /// The best shapes, by rising width.
    best: Vec<Shape>,
}

impl Shapes {
    /// Spends a share of the meter's work on a search of the coarse graph, if that pays.
    pub fn search(&mut self, graph: &Graph, pool: &Pool<Member>, seed: u64, tuning: &Tuning, meter: &mut Meter) {
        let work = meter.remaining();
        let width = pool.leader().ordering.width as usize;
        let least_work = if work < LONG_WORK { LEAST_SWEEPS } else { LEAST_SWEEPS / 3 } * graph.sweep_work();
        if graph.len() < LEAST_VERTICES || graph.rows() < LEAST_LENGTH * width || work < least_work {
            return;
        }
        let random = &mut stream(!seed, work);
        if self.coarse.is_none() {
            self.coarse = CoarseGraph::new(graph, CLUSTERS.min(graph.len() / LEAST_CLUSTER), random, meter);
        }
        let Some(coarse) = &self.coarse else { return };
        self.best.truncate(BEST_FEW);
        let given =
            pool.members().take(BEST_FEW).map(|member| member.shape(coarse)).chain(self.best.drain(..)).collect();
        let least = ((MOST_SHARE * work as f64) as u64).min(LEAST_WORK);
        meter.allow(((SHARE * work as f64) as u64).clamp(least, MOST_WORK));
        self.best = search_shapes(coarse, given, random.random(), tuning, meter);
    }

    /// What the smoothing task of this rank starts from. Shapes and members take turns, and the shapes get three turns
    /// in four if they are far better than the members' `promise`.
    pub fn source_of(&self, rank: usize, promise: f64) -> Source {
        let period = match self.best.first().map_or(f64::INFINITY, |best| best.cost() / promise) {
            ..FAR_BETTER => 4,
            ..FAR_WORSE => 2,
            _ => return Source::Member(rank),
        };
        let members = rank / period;
        let shapes = rank - rank / period;
        let is_shape = rank % period < period - 1 && shapes < self.best.len();
        if is_shape { Source::Shape(shapes) } else { Source::Member(members) }
    }

    /// The rank of one of the best shapes, if there are any.
    pub fn pick(&self, random: &mut Random) -> Option<usize> {
        (!self.best.is_empty()).then(|| below(random, self.best.len().min(BEST_FEW)))
    }

    /// An ordering of the graph in the shape of this rank, and the width that the shape promises.
    pub fn lifted(&self, rank: usize, graph: &Graph, meter: &mut Meter) -> (Ordering, f64) {
        let shape = &self.best[rank];
        let coarse = self.coarse.as_ref().expect("the shapes were found on it");
        let target = ((IRONED * shape.width) as u32).clamp(1, graph.rows() as u32);
        (iron(graph, coarse.clusters.expand(&shape.order), target, meter), shape.cost())
    }
}
