//! The search on one component: a few shapes are stretched, pulled and crossed, and the best are annealed.

use crate::graph::Graph;
use crate::refine::blocks::cuts::{Care, Partition, cut};
use crate::refine::blocks::device::Device;
use crate::refine::blocks::shift::shift;
use crate::refine::blocks::stretch::{crossover, from_roots, pull, round_work, stretch};
use crate::search::scheduler::{self, Founding, Moves, Opening, Operator, Pace, Solution};
use crate::search::tuning::Tuning;
use crate::support::meter::Work;
use crate::support::random::{below, between};
use rand::RngExt;

type Task<'a> = scheduler::Task<'a, Partition>;
type Outcome = scheduler::Outcome<Partition>;

const STRETCH: Pace = Pace::new("stretch", 60.0, 7.5, 0.22);
const SHIFT: Pace = Pace::new("shift", 40.0, 4.0, 1.0);
/// The search begins with this many new starts, and the same number of the best shapes are parents.
const SHAPES: usize = 8;
/// Shapes share a niche if their costs differ by less than this share.
const NICHE_RADIUS: f64 = 0.005;
/// The first stretch of a new start, which unfolds it, and of a shape that was changed.
const UNFOLDING: f64 = 3.0;
const SMOOTHING: f64 = 0.4;
/// How often a task makes a new start, and a crossover. The others pull a vertex by a share of its way within these limits.
const NEW_RATE: f64 = 0.1;
const CROSSOVER_RATE: f64 = 0.3;
const PULLS: (f32, f32) = (0.1, 1.0);
/// How often a later start is from a lead.
const LEAD_RATE: f64 = 0.25;

impl Solution for Partition {
    fn cost(&self) -> f64 {
        self.cost
    }

    fn distance(&self, newcomer: &Self) -> f64 {
        (self.cost / newcomer.cost - 1.0).abs() / NICHE_RADIUS
    }
}

pub(super) struct Explorer<'a> {
    device: Device<'a>,
    pub best: Partition,
    seed: u64,
}

impl Moves for Explorer<'_> {
    type Solution = Partition;
    const OPENING: Opening = Opening { sweeps: 15.0, gain: 0.15 };

    fn graph(&self) -> &Graph {
        self.device.graph
    }

    fn seed(&self) -> u64 {
        self.seed
    }

    fn cost(&self) -> f64 {
        self.best.cost
    }

    fn operators(&self, _: &Tuning) -> Vec<Operator<Self>> {
        vec![Operator::new(Self::new_shape, STRETCH), Operator::new(Self::anneal, SHIFT)]
    }

    fn found(&mut self) -> Founding<Partition> {
        Founding { founders: vec![self.best.clone()], sweep_work: self.graph().sweep_work(), work: Work::default() }
    }

    fn adopt(&mut self, outcome: &Outcome) {
        self.best.clone_from(&outcome.solution);
    }
}

impl<'a> Explorer<'a> {
    pub fn new(device: Device<'a>, order: Vec<u32>, seed: u64) -> Self {
        let mut best = cut(&device, device.pinned(order.clone()), Care::Quick);
        if device.has_pins() {
            best.keep_cheaper(cut(&device, device.pinned(order.into_iter().rev().collect()), Care::Quick));
        }
        Self { device, best, seed }
    }

    fn new_shape(&self, task: &mut Task) -> Outcome {
        let Task { pool, number, random, meter, .. } = task;
        let device = &self.device;
        let groups = &self.device.leads.groups;
        let number = *number;
        let rounds = (meter.remaining() / round_work(device.graph)).max(2) as usize;
        let (is_reversed, chance): (bool, f64) = (random.random(), random.random());
        let (start, first) = match number {
            0 => (pool.leader().clone(), SMOOTHING),
            _ if number < SHAPES + groups.len().min(SHAPES) || chance < NEW_RATE => {
                let vertex = [below(random, device.graph.len()) as u32];
                // A lead is a whole side of its device, so the fronts from it are straight.
                let is_from_lead =
                    !groups.is_empty() && (number <= groups.len().min(SHAPES) || random.random_bool(LEAD_RATE));
                let roots = if is_from_lead { &groups[number % groups.len()][..] } else { &vertex };
                (from_roots(device, roots, is_reversed, meter), if is_from_lead { SMOOTHING } else { UNFOLDING })
            }
            _ if chance < NEW_RATE + CROSSOVER_RATE => {
                (crossover(device, pool.pick(SHAPES, random), pool.pick(SHAPES, random), meter), SMOOTHING)
            }
            _ => {
                let position = below(random, device.graph.len());
                let distance = between(PULLS, random.random());
                (pull(device, pool.pick(SHAPES, random), position, distance.into(), is_reversed, meter), SMOOTHING)
            }
        };
        Outcome::fresh(stretch(device, start, first, rounds, !is_reversed, meter))
    }

    /// Anneals one of the best partitions. The result does not enter the pool, so that new shapes can be compared with
    /// its members.
    fn anneal(&self, task: &mut Task) -> Outcome {
        let start = if task.rank.is_multiple_of(2) { &self.best } else { task.pool.leader() };
        let annealed = shift(&self.device, start.clone(), &mut task.random, &mut task.meter);
        Outcome { is_member: false, ..Outcome::refined(annealed) }
    }
}
