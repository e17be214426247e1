//! The search on one component: a small population of orderings, in four phases.
//!
//! 1. Scout: squeeze Cuthill-McKee orderings from many roots, and then blends of the best.
//! 2. Smooth: squeeze the best scouts again, for many more rounds, and repair them.
//! 3. Breed: anneal and repair a scout, a member, or the blend of two members.
//! 4. Polish: spend the rest on long repairs of the best members.
//!
//! A generation is a fixed number of tasks with their own random streams, merged in order,
//! so the outcome does not depend on the number of threads.

use super::plan::{Plan, SCOUT_ROUNDS};
use super::pool::Pool;
use crate::graph::{Graph, Ordering, Twins};
use crate::refine::{UNFOLDING, anneal, repair, round_work, squeeze};
use crate::start::from_random_root;
use crate::support::meter::{Meter, Stop};
use crate::support::parallel;
use crate::support::random::{Random, stream};
use rand::RngExt;

/// Scouts may be blends once this share of them is done, and there is something to choose from.
const BLEND_SCOUTS_FROM: f64 = 0.3;
/// A blend or a member is squeezed a little less hard than a new start, so that it keeps its shape.
const SHAPE_SHORTFALL: f64 = 0.7;
/// Scouts are cheap, so even a small population keeps this many of them to blend.
const LEAST_SCOUTS_KEPT: usize = 8;
/// The chances that a task starts from a blend, and that a run starts from a new scout.
/// The other runs reheat a member.
const BLEND_CHANCE: f64 = 0.6;
const FRESH_CHANCE: f64 = 0.2;
/// The share of the budget after which only polishing is done.
const POLISH_FROM: f64 = 0.85;

/// What a component may spend, as of now.
pub struct Allowance<'a> {
    pub total: u64,
    pub remaining: u64,
    /// The used share of the whole search's budget.
    pub progress: f64,
    /// A narrower ordering than this is of no use.
    pub goal: u32,
    pub least_tasks: usize,
    pub stop: &'a Stop,
}

enum Phase {
    Scouting {
        done: usize,
    },
    Smoothing,
    /// The scouts that have not been annealed yet, the best last.
    Breeding {
        scouts: Vec<Ordering>,
    },
    Polishing,
}

pub(super) struct Population {
    phase: Phase,
    /// While this is set, members are orderings of its merged graph.
    twins: Option<Twins>,
    pool: Pool,
    /// Whether new orderings may be started and squeezed, beside the one given.
    explores: bool,
    seed: u64,
    tasks_done: u64,
}

impl Population {
    /// A lone founder is joined by scouts, if it `explores`. Several go straight to breeding.
    pub fn new(full: &Graph, founders: Vec<Ordering>, explores: bool, seed: u64) -> Self {
        let phase = if explores && founders.len() == 1 {
            Phase::Scouting { done: 0 }
        } else {
            Phase::Breeding { scouts: Vec::new() }
        };
        let (twins, mut pool) = (Twins::merge(full), Pool::default());
        for founder in founders {
            let founder = twins.as_ref().map(|twins| twins.contract(&founder.order)).unwrap_or(founder);
            pool.admit(searched(&twins, full), founder, usize::MAX);
        }
        Self { phase, twins, pool, explores, seed, tasks_done: 0 }
    }

    /// The members that are narrower than `width`, the best first, as orderings of the full graph.
    pub fn orderings_below(&self, width: u32) -> impl Iterator<Item = Ordering> {
        let members = self.pool.orderings().take_while(move |ordering| ordering.width < width);
        members.map(|ordering| self.twins.as_ref().map_or_else(|| ordering.clone(), |twins| twins.expand(ordering)))
    }

    /// Runs one generation, and returns the work done.
    pub fn advance(&mut self, full: &Graph, allowance: &Allowance) -> u64 {
        let plan = Plan::new(searched(&self.twins, full), allowance.total, allowance.least_tasks);
        self.update_phase(full, &plan, allowance);

        let graph = searched(&self.twins, full);
        let run_task = |index: usize| {
            let (random, meter) =
                (&mut stream(self.seed, self.tasks_done + index as u64), &mut allowance.stop.meter(0));
            let ordering = match &self.phase {
                _ if allowance.stop.is_due() => return None,
                Phase::Scouting { done } => self.scout(graph, done + index, &plan, allowance.goal, random, meter),
                Phase::Smoothing => self.smooth(graph, index, &plan, allowance.goal, random, meter),
                Phase::Breeding { scouts } => {
                    self.breed(graph, scouts.iter().nth_back(index), &plan, allowance.goal, random, meter)
                }
                Phase::Polishing => self.polish(graph, index, &plan, allowance, random, meter),
            };
            Some((ordering, meter.spent()))
        };
        let results: Vec<(Ordering, u64)> =
            parallel::map(allowance.remaining, 0..plan.tasks, run_task).into_iter().flatten().collect();

        self.tasks_done += plan.tasks as u64;
        let mut capacity = plan.members;
        match &mut self.phase {
            Phase::Scouting { done } => (*done, capacity) = (*done + plan.tasks, capacity.max(LEAST_SCOUTS_KEPT)),
            Phase::Breeding { scouts } => scouts.truncate(scouts.len().saturating_sub(plan.tasks)),
            Phase::Smoothing | Phase::Polishing => {}
        }
        let mut work = 0;
        for (ordering, spent) in results {
            self.pool.admit(graph, ordering, capacity);
            work += spent + graph.len() as u64;
        }
        work
    }

    fn update_phase(&mut self, full: &Graph, plan: &Plan, allowance: &Allowance) {
        let can_breed =
            allowance.progress < POLISH_FROM && allowance.remaining >= 2 * plan.tasks as u64 * plan.run_work;
        match self.phase {
            Phase::Scouting { done } if done < plan.scouts => {}
            Phase::Scouting { .. } if plan.smooth_work > 0 => self.phase = Phase::Smoothing,
            Phase::Scouting { .. } | Phase::Smoothing if can_breed => {
                self.phase =
                    Phase::Breeding { scouts: self.pool.orderings().take(plan.members).rev().cloned().collect() };
            }
            Phase::Breeding { .. } if can_breed => {}
            _ => {
                self.phase = Phase::Polishing;
                // Twins are now free to part, which is often worth a row or two.
                if let Some(twins) = self.twins.take() {
                    let merged = std::mem::take(&mut self.pool);
                    merged
                        .orderings()
                        .take(plan.tasks)
                        .for_each(|ordering| self.pool.admit(full, twins.expand(ordering), plan.tasks));
                }
            }
        }
    }

    fn scout(
        &self,
        graph: &Graph,
        number: usize,
        plan: &Plan,
        goal: u32,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Ordering {
        meter.allow(plan.squeeze_work);
        let may_blend =
            number >= plan.tasks.max(LEAST_SCOUTS_KEPT) && number as f64 > BLEND_SCOUTS_FROM * plan.scouts as f64;
        let (start, shortfall) = match number {
            0 => (self.pool.leader().clone(), UNFOLDING),
            // Without the time for new roots, squeezing from the other end is the cheapest second chance.
            1 if plan.scouts == 2 => (self.pool.leader().reversed(), UNFOLDING),
            _ if may_blend && random.random_bool(BLEND_CHANCE) => {
                (self.pool.blend(graph, random, meter), SHAPE_SHORTFALL)
            }
            _ => (from_random_root(graph, random, meter), UNFOLDING),
        };
        squeeze(graph, start, shortfall, goal, meter)
    }

    fn smooth(
        &self,
        graph: &Graph,
        rank: usize,
        plan: &Plan,
        goal: u32,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Ordering {
        meter.allow(plan.smooth_work);
        let smoothed = squeeze(graph, self.pool.at_rank(rank).clone(), SHAPE_SHORTFALL, goal, meter);
        meter.allow(plan.smooth_repair_work);
        repair(graph, smoothed, goal, random, meter)
    }

    fn breed(
        &self,
        graph: &Graph,
        scout: Option<&Ordering>,
        plan: &Plan,
        goal: u32,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Ordering {
        let start = match (scout, random.random::<f64>()) {
            (Some(scout), _) => scout.clone(),
            (None, draw) if draw < BLEND_CHANCE => self.pool.blend(graph, random, meter),
            (None, draw) if draw < BLEND_CHANCE + FRESH_CHANCE && self.explores => {
                meter.allow(SCOUT_ROUNDS * round_work(graph));
                squeeze(graph, from_random_root(graph, random, meter), UNFOLDING, goal, meter)
            }
            _ => self.pool.pick(random).clone(),
        };
        meter.allow(plan.run_work);
        let annealed = anneal(graph, &start, random, meter);
        meter.allow(plan.run_repair_work);
        repair(graph, annealed, goal, random, meter)
    }

    fn polish(
        &self,
        graph: &Graph,
        rank: usize,
        plan: &Plan,
        allowance: &Allowance,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Ordering {
        // A generation takes half of what is left, so the most promising members get several turns.
        let share = allowance.remaining / plan.tasks as u64;
        meter.allow(if share > 4 * plan.run_work { share / 2 } else { share });
        repair(graph, self.pool.at_rank(rank).clone(), allowance.goal, random, meter)
    }
}

/// The graph that members are orderings of.
fn searched<'a>(twins: &'a Option<Twins>, full: &'a Graph) -> &'a Graph {
    twins.as_ref().map_or(full, |twins| &twins.graph)
}
