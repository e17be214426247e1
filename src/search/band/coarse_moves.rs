//! The search for the shape of a large graph, on its coarse graph.

use super::member::mean_distance;
use crate::graph::{CoarseGraph, Graph};
use crate::refine::{ROUND_SWEEPS, Shape, UNFOLDING};
use crate::search::budget::Budget;
use crate::search::scheduler::{Founding, Moves, Opening, Operator, Outcome, Pace, Scheduler, Solution, Task, Total};
use crate::search::tuning::Tuning;
use crate::support::meter::{Meter, Work};
use crate::support::random::{Random, below, between};
use rand::RngExt;

/// Each task changes a shape, and squeezes it for twelve rounds.
const VARY: Pace = Pace::new("vary", 3.0, 13.0 * ROUND_SWEEPS as f64, 0.0);
const SLIDE: Pace = Pace::new("slide", 1.0, 40.0 * ROUND_SWEEPS as f64, 0.7);
/// The first `STARTS` tasks make new starts, and the best `PARENTS` shapes are the parents of later ones.
const STARTS: usize = 24;
const PARENTS: usize = 8;
/// How often a later task makes a new start, and a crossover. The others pull a cluster by a share of its way
/// within these limits.
const NEW_RATE: f64 = 0.1;
const CROSSOVER_RATE: f64 = 0.3;
const PULLS: (f32, f32) = (0.2, 1.0);
/// How often a new start is from one landmark, and not between two.
const ONE_LANDMARK_RATE: f64 = 0.3;
/// Shapes share a niche if their clusters differ by less than this share of all rows on average.
const NICHE_RADIUS: f64 = 0.01;
/// The distance of two shapes is measured on one cluster in this many.
const STRIDE: usize = 8;

/// The narrowest shapes that are found from the `given` ones and from new starts with what is left on the meter.
pub(super) fn search_shapes(
    coarse: &CoarseGraph,
    given: Vec<Shape>,
    seed: u64,
    tuning: &Tuning,
    meter: &mut Meter,
) -> Vec<Shape> {
    let mut budget = Budget::for_trial(meter.remaining(), meter.stop.clone(), *tuning);
    let mut scheduler = Scheduler::new(Total::Greatest, [Coarse { coarse, width: f64::INFINITY, given, seed }]);
    while scheduler.next_turn(0.0, scheduler.cost(), &mut budget).is_some() {}
    meter.spend_side_by_side([budget.work()]);
    scheduler.members().cloned().collect()
}

fn shape_distance(own: &Shape, other: &Shape) -> (f64, bool) {
    mean_distance(&own.places, &other.places, 1.0, STRIDE)
}

impl Solution for Shape {
    fn cost(&self) -> f64 {
        self.width.into()
    }

    fn distance(&self, newcomer: &Self) -> f64 {
        shape_distance(self, newcomer).0 / NICHE_RADIUS
    }
}

struct Coarse<'a> {
    coarse: &'a CoarseGraph,
    given: Vec<Shape>,
    width: f64,
    seed: u64,
}

impl Moves for Coarse<'_> {
    type Solution = Shape;
    const OPENING: Opening = Opening { sweeps: STARTS as f64 * VARY.sweeps, gain: 0.15 };

    fn graph(&self) -> &Graph {
        &self.coarse.graph
    }

    fn seed(&self) -> u64 {
        self.seed
    }

    fn cost(&self) -> f64 {
        self.width
    }

    fn operators(&self, _: &Tuning) -> Vec<Operator<Self>> {
        vec![Operator::new(Self::vary, VARY), Operator::new(Self::slide, SLIDE)]
    }

    fn found(&mut self) -> Founding<Shape> {
        self.width = self.given.iter().map(Shape::cost).fold(f64::INFINITY, f64::min);
        Founding { founders: self.given.clone(), sweep_work: self.graph().sweep_work(), work: Work::default() }
    }

    fn adopt(&mut self, outcome: &Outcome<Shape>) {
        self.width = outcome.solution.cost();
    }
}

impl Coarse<'_> {
    fn vary(&self, task: &mut Task<Shape>) -> Outcome<Shape> {
        let Task { pool, number, random, meter, .. } = task;
        let (coarse, chance): (_, f64) = (self.coarse, random.random());
        let start = if let Some(given) = self.given.get(*number) {
            given.clone()
        } else if *number < STARTS || chance < NEW_RATE {
            self.between_landmarks(random)
        } else if chance < NEW_RATE + CROSSOVER_RATE && pool.len() > 1 {
            let [mother, father] = pool.pick_pair(PARENTS, random);
            let sign = if shape_distance(mother, father).1 { -1.0 } else { 1.0 };
            let [own, other] = [mother, father].map(|parent| parent.even_levels(coarse, mother.width + father.width));
            Shape::from_levels(coarse, own.iter().zip(other).map(|(own, other)| own + sign * other).collect())
        } else {
            let parent = pool.pick(PARENTS, random);
            let parent = if random.random() { &parent.reversed() } else { parent };
            parent.pulled(coarse, below(random, coarse.graph.len()), between(PULLS, random.random()))
        };
        meter.spend(ROUND_SWEEPS * coarse.graph.sweep_work());
        Outcome::fresh(start.squeezed(coarse, UNFOLDING, meter))
    }

    fn slide(&self, task: &mut Task<Shape>) -> Outcome<Shape> {
        Outcome::fresh(task.pool.at_rank(task.rank).clone().slid(self.coarse, &mut task.random, &mut task.meter))
    }

    /// The levels from one landmark, as Cuthill and McKee have them, or the mean of those and of the levels towards
    /// another, which is what Gibbs, Poole and Stockmeyer choose between.
    fn between_landmarks(&self, random: &mut Random) -> Shape {
        let distances = &self.coarse.landmark_distances;
        let [from, to] = [(); 2].map(|()| &distances[below(random, distances.len())]);
        let levels = match std::ptr::eq(from, to) || random.random_bool(ONE_LANDMARK_RATE) {
            true => from.clone(),
            false => from.iter().zip(to).map(|(from, to)| (from - to) / 2.0).collect(),
        };
        Shape::from_levels(self.coarse, levels)
    }
}
