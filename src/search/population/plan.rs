//! How a component's work is divided among the phases of its search.

use crate::graph::Graph;
use crate::refine::round_work;
use std::ops::RangeInclusive;

/// Scouts get the most that any of these allows: so many sweeps, up to a share of the budget.
/// Nothing else pays as fast at first, and later a rare shape can still gain more than annealing.
const SCOUT_ALLOWANCES: [(f64, f64); 3] = [(800.0, 0.85), (3000.0, 0.25), (f64::INFINITY, 0.05)];
/// The rounds of one squeeze. More starts gain more than longer squeezes do.
pub(super) const SCOUT_ROUNDS: u64 = 10;
/// A few rounds already tell a good start from a bad one, so squeezes are cut this short to allow ...
const LEAST_SCOUT_ROUNDS: u64 = 4;
/// ... this many starts.
const WANTED_SCOUTS: usize = 16;
/// The share of the scouts' work that goes to smoothing the best of them ...
const SMOOTH_SHARE: f64 = 0.5;
/// ... for between these many rounds. Fewer would only repeat the first squeeze, and more gain nothing.
const SMOOTH_ROUNDS: RangeInclusive<u64> = 10..=100;
/// A smoothed ordering is repaired for so many sweeps, up to a share of the budget for all of them.
/// On a long, thin mesh that often ends narrower than any annealing.
const SMOOTH_REPAIR: (f64, f64) = (500.0, 0.15);
/// An annealing run has this many sweeps times the cube root of all sweeps:
/// a larger budget buys both longer runs and more of them.
const RUN_LENGTH: f64 = 15.0;
/// A large graph needs longer runs than that to settle: so many sweeps, up to a share of the budget.
const LEAST_RUN: (f64, f64) = (600.0, 0.08);
/// The repair after a run, as a share of the run's usual length.
const REPAIR_SHARE: f64 = 0.6;
/// The population has one member for this many runs, so that it converges as the work ends.
const RUNS_PER_MEMBER: f64 = 18.0;
const MOST_MEMBERS: usize = 32;

pub(super) struct Plan {
    /// How many squeezes there are, and the work of each.
    pub scouts: usize,
    pub squeeze_work: u64,
    /// The work of smoothing one scout, which is 0 if there is too little to spare, and of its repair.
    pub smooth_work: u64,
    pub smooth_repair_work: u64,
    /// The work of one annealing run, and of its repair.
    pub run_work: u64,
    pub run_repair_work: u64,
    pub members: usize,
    /// The tasks of one generation.
    pub tasks: usize,
}

impl Plan {
    pub fn new(graph: &Graph, total: u64, least_tasks: usize) -> Self {
        let (sweep, round, total) = (graph.sweep_work() as f64, round_work(graph), total as f64);
        let allowed = |(sweeps, share): (f64, f64)| (sweeps * sweep).min(share * total);
        let usual_run = sweep * RUN_LENGTH * (total / sweep).cbrt().max(1.0);
        let run_work = usual_run.max(allowed(LEAST_RUN));
        let members = ((total / run_work / RUNS_PER_MEMBER) as usize).clamp(2, MOST_MEMBERS);
        // Half as many tasks as members, so that the population renews many times.
        let tasks = (members / 4 * 2).max(least_tasks);

        let early_work = SCOUT_ALLOWANCES.map(allowed).into_iter().fold(0.0, f64::max);
        let smooth_work = match (SMOOTH_SHARE * early_work) as u64 / tasks as u64 / round {
            rounds if rounds < *SMOOTH_ROUNDS.start() => 0,
            rounds => rounds.min(*SMOOTH_ROUNDS.end()) * round,
        };
        let scout_work = early_work as u64 - smooth_work * tasks as u64;
        let fitting = |rounds: u64| (scout_work / (rounds * round)) as usize;
        let hurried = if smooth_work > 0 { fitting(LEAST_SCOUT_ROUNDS).min(WANTED_SCOUTS) } else { 0 };
        let scouts = (fitting(SCOUT_ROUNDS).max(hurried) / tasks).max(1) * tasks;
        Self {
            scouts,
            squeeze_work: scout_work / scouts as u64,
            smooth_work,
            smooth_repair_work: allowed((SMOOTH_REPAIR.0, SMOOTH_REPAIR.1 / tasks as f64)) as u64,
            run_work: run_work as u64,
            run_repair_work: (REPAIR_SHARE * usual_run) as u64,
            members,
            tasks,
        }
    }
}
