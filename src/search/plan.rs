//! How a component's work is divided among the phases of its search.

use crate::graph::Graph;
use crate::refine::round_work;
use std::ops::RangeInclusive;

/// The share of a large budget that goes to scouts.
const SCOUT_SHARE: f64 = 0.05;
/// Scouts get at least this many sweeps, as nothing else pays as fast ...
const LEAST_SCOUT_SWEEPS: f64 = 800.0;
/// ... but leave some of a small budget for repair.
const MOST_SCOUT_SHARE: f64 = 0.85;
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
/// An annealing run has this many sweeps times the cube root of all sweeps:
/// a larger budget buys both longer runs and more of them.
const RUN_LENGTH: f64 = 15.0;
/// The population has one member for this many runs, so that it converges as the work ends.
const RUNS_PER_MEMBER: f64 = 18.0;
const MOST_MEMBERS: usize = 32;

pub(super) struct Plan {
    /// How many squeezes there are, and the work of each.
    pub scouts: usize,
    pub squeeze_work: u64,
    /// The work of smoothing one scout; 0 if there is too little to spare.
    pub smooth_work: u64,
    /// The work of one annealing run.
    pub run_work: u64,
    pub members: usize,
    /// The tasks of one generation.
    pub tasks: usize,
}

impl Plan {
    pub fn new(graph: &Graph, total: u64, least_tasks: usize) -> Self {
        let (sweep, total) = (graph.sweep_work() as f64, total as f64);
        let run_work = sweep * RUN_LENGTH * (total / sweep).cbrt().max(1.0);
        let members = ((total / run_work / RUNS_PER_MEMBER) as usize).clamp(2, MOST_MEMBERS);
        // Half as many tasks as members, so that the population renews many times.
        let tasks = (members / 4 * 2).max(least_tasks);
        let scout_work = (LEAST_SCOUT_SWEEPS * sweep).clamp(SCOUT_SHARE * total, MOST_SCOUT_SHARE * total) as u64;
        let round = round_work(graph);
        let smooth_rounds = (SMOOTH_SHARE * scout_work as f64) as u64 / tasks as u64 / round;
        let smooth_work =
            if smooth_rounds < *SMOOTH_ROUNDS.start() { 0 } else { smooth_rounds.min(*SMOOTH_ROUNDS.end()) * round };
        let scout_work = scout_work - smooth_work * tasks as u64;
        let fitting = |rounds: u64| (scout_work / (rounds * round)) as usize;
        let hurried = if smooth_work > 0 { fitting(LEAST_SCOUT_ROUNDS).min(WANTED_SCOUTS) } else { 0 };
        let scouts = (fitting(SCOUT_ROUNDS).max(hurried) / tasks).max(1) * tasks;
        Self {
            scouts,
            squeeze_work: scout_work / scouts as u64,
            smooth_work,
            run_work: run_work as u64,
            members,
            tasks,
        }
    }
}
