//! The search on one component: a few shapes are stretched, pulled and blended, and the best are annealed.

use super::cuts::{Care, Partition, cut};
use super::device::Device;
use super::shift::shift;
use super::stretch::{blend, from_roots, pull, round_work, stretch};
use crate::support::meter::{Meter, Stop, Work};
use crate::support::parallel;
use crate::support::random::{Random, below, between, stream};
use rand::RngExt;

/// The shapes that are kept, and the tasks that run side by side.
const SHAPES: usize = 8;
const TASKS: u64 = 4;
/// Shapes whose work differs by less than this share count as one, so that copies of the best cannot crowd out others.
const KINSHIP: f64 = 0.005;
/// The share of a round that goes to shapes. Annealing gets the rest.
const SHAPE_SHARE: f64 = 0.6;
/// The first stretch of a new start, which unfolds it, and of a shape that was changed.
const UNFOLDING: f64 = 3.0;
const SMOOTHING: f64 = 0.4;
const ROUNDS: usize = 8;
/// How often a task makes a new start, and a blend. The others pull a vertex by a share of its way within these limits.
const NEW_RATE: f64 = 0.1;
const BLEND_RATE: f64 = 0.3;
const PULLS: (f32, f32) = (0.1, 1.0);
/// How often a later start is from a lead.
const LEAD_RATE: f64 = 0.25;

pub(super) struct Explorer<'a> {
    device: Device<'a>,
    /// By rising work. None is annealed, so that new ones can be compared with them.
    shapes: Vec<Partition>,
    pub best: Partition,
    seed: u64,
    tasks: u64,
}

impl<'a> Explorer<'a> {
    pub fn new(device: Device<'a>, order: Vec<u32>, seed: u64) -> Self {
        let mut best = cut(&device, device.pinned(order.clone()), Care::Quick);
        if device.has_pins() {
            best.keep_cheaper(cut(&device, device.pinned(order.into_iter().rev().collect()), Care::Quick));
        }
        Self { device, shapes: vec![best.clone()], best, seed, tasks: 0 }
    }

    pub fn sweep_work(&self) -> u64 {
        self.device.graph.sweep_work()
    }

    /// A round of about this much work.
    pub fn advance(&mut self, allowed: u64, stop: &Stop) -> Work {
        let mut work = Work::default();
        let for_shapes = (SHAPE_SHARE * allowed as f64) as u64;
        while work.total < for_shapes && !stop.is_due() {
            let affordable = (for_shapes - work.total) / round_work(self.device.graph);
            let tasks = if affordable >= TASKS * ROUNDS as u64 { TASKS } else { 2 };
            let rounds = ((affordable / tasks) as usize).clamp(2, ROUNDS);
            let shapes = self
                .run(tasks, 0, stop, &mut work, |number, random, meter| self.new_shape(number, rounds, random, meter));
            self.tasks += tasks;
            for shape in shapes {
                self.admit(shape);
            }
        }
        let each = allowed.saturating_sub(work.total) / 2;
        let annealed = self.run(2, each, stop, &mut work, |number, random, meter| {
            let start = if number % 2 == 0 { &self.best } else { &self.shapes[0] };
            shift(&self.device, start.clone(), random, meter)
        });
        self.tasks += 2;
        for partition in annealed {
            self.best.keep_cheaper(partition);
        }
        work
    }

    fn run(
        &self,
        tasks: u64,
        each: u64,
        stop: &Stop,
        work: &mut Work,
        task: impl Fn(u64, &mut Random, &mut Meter) -> Partition + Sync,
    ) -> Vec<Partition> {
        let expected = tasks * each.max(ROUNDS as u64 * round_work(self.device.graph));
        let results = parallel::map(expected, 0..tasks as usize, |rank| {
            let (number, mut meter) = (self.tasks + rank as u64, stop.meter(each));
            (task(number, &mut stream(self.seed, number), &mut meter), meter.work())
        });
        *work = work.then(Work::side_by_side(results.iter().map(|result| result.1)));
        results.into_iter().map(|result| result.0).collect()
    }

    fn new_shape(&self, number: u64, rounds: usize, random: &mut Random, meter: &mut Meter) -> Partition {
        let (device, is_reversed) = (&self.device, random.random());
        let parent =
            |random: &mut Random| &self.shapes[below(random, self.shapes.len()).min(below(random, self.shapes.len()))];
        let chance: f64 = random.random();
        let (start, first) = match number {
            0 => (self.shapes[0].clone(), SMOOTHING),
            _ if number < (SHAPES + device.leads.groups.len().min(SHAPES)) as u64 || chance < NEW_RATE => {
                let (groups, vertex) = (&device.leads.groups, [below(random, device.graph.len()) as u32]);
                // A lead is a whole side of its device, so the fronts from it are straight.
                let is_from_lead =
                    !groups.is_empty() && (number <= groups.len().min(SHAPES) as u64 || random.random_bool(LEAD_RATE));
                let roots = if is_from_lead { &groups[number as usize % groups.len()][..] } else { &vertex };
                (from_roots(device, roots, is_reversed, meter), if is_from_lead { SMOOTHING } else { UNFOLDING })
            }
            _ if chance < NEW_RATE + BLEND_RATE => (blend(device, parent(random), parent(random), meter), SMOOTHING),
            _ => {
                let (position, distance) = (below(random, device.graph.len()), between(PULLS, random.random()));
                (pull(device, parent(random), position, distance.into(), is_reversed, meter), SMOOTHING)
            }
        };
        stretch(device, start, first, rounds, !is_reversed, meter)
    }

    fn admit(&mut self, shape: Partition) {
        if shape.cost < self.best.cost {
            self.best = shape.clone();
        }
        if let Some(kin) = self.shapes.iter().position(|known| (known.cost / shape.cost - 1.0).abs() < KINSHIP) {
            if self.shapes[kin].cost <= shape.cost {
                return;
            }
            self.shapes.remove(kin);
        }
        self.shapes.insert(self.shapes.partition_point(|known| known.cost < shape.cost), shape);
        self.shapes.truncate(SHAPES);
    }
}
