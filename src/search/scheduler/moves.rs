//! What an objective supplies to the scheduler.

use super::pool::{Pool, Solution};
use crate::graph::Graph;
use crate::search::tuning::Tuning;
use crate::support::meter::{Meter, Work};
use crate::support::random::Random;

/// This many tasks keep a workstation busy.
pub(crate) const USUAL_GENERATION: usize = 8;

/// An objective's moves on one connected graph. It also holds the best solution so far.
pub(crate) trait Moves: Sized + Send + Sync {
    type Solution: Solution;
    const OPENING: Opening;

    /// The graph over which sweeps are counted.
    fn graph(&self) -> &Graph;

    fn seed(&self) -> u64;

    /// The cost of the best solution.
    fn cost(&self) -> f64;

    /// The operators, in the order in which a round runs them. The first one runs in every round but the last, however
    /// short the round is.
    fn operators(&self, tuning: &Tuning) -> Vec<Operator<Self>>;

    /// Prepares the search, before the first task. Most components are never searched, and never pay for this.
    fn found(&mut self) -> Founding<Self::Solution>;

    /// Takes an outcome that costs no more than the best solution as the new best.
    fn adopt(&mut self, outcome: &Outcome<Self::Solution>);
}

/// The first round, before the search has a record to go by.
#[derive(Clone, Copy)]
pub(crate) struct Opening {
    pub sweeps: f64,
    /// What it is expected to gain, as the logarithm of the old cost over the new.
    pub gain: f64,
}

pub(crate) struct Founding<S> {
    /// The first members of the pool.
    pub founders: Vec<S>,
    /// The work of one sweep over the graph that the operators search, which may have merged some vertices.
    pub sweep_work: u64,
    pub work: Work,
}

type Apply<M, S> = fn(&M, &mut Task<S>) -> Outcome<S>;
type Prepare<M, S> = fn(&mut M, &Pool<S>, &Tuning, &mut Meter);

/// One way to make a solution, and how the scheduler is to deal out work to it.
pub(crate) struct Operator<M: Moves> {
    pub apply: Apply<M, M::Solution>,
    pub pace: Pace,
    /// Prepares what all of its tasks in a round share. The meter has the work of them all, and what is spent here is
    /// taken from it.
    pub prepare: Prepare<M, M::Solution>,
}

impl<M: Moves> Operator<M> {
    pub fn new(apply: Apply<M, M::Solution>, pace: Pace) -> Self {
        Self { apply, pace, prepare: |_, _, _, _| {} }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Pace {
    /// The stage that the report books its work to.
    pub name: &'static str,
    /// Its share of a round, beside those of the others.
    pub share: f64,
    /// The length of the shortest task that is of any use.
    pub sweeps: f64,
    /// This is 0 if more work is to buy more tasks, and 1 if it is to buy longer ones.
    pub lengthening: f64,
    /// Beyond this length, more work buys more tasks until a generation is full.
    pub ample_sweeps: f64,
    /// The tasks of its first generations, which then grow. Tasks that build on each other's results start with few.
    pub generation: usize,
    /// One task keeps all threads busy.
    pub is_parallel: bool,
}

impl Pace {
    pub const fn new(name: &'static str, share: f64, sweeps: f64, lengthening: f64) -> Self {
        Self {
            name,
            share,
            sweeps,
            lengthening,
            ample_sweeps: f64::INFINITY,
            generation: USUAL_GENERATION,
            is_parallel: false,
        }
    }
}

/// One call of an operator.
pub(crate) struct Task<'a, S> {
    pub pool: &'a Pool<S>,
    /// Its number among all tasks of its operator, and within its generation.
    pub number: usize,
    pub rank: usize,
    /// The tasks of its generation.
    pub tasks: usize,
    /// A cost below this is of no use, so the task may stop there.
    pub enough: f64,
    /// The work that the whole search has left. A step that cannot be cut short may overrun the meter up to this.
    pub most_work: u64,
    pub tuning: &'a Tuning,
    pub random: Random,
    pub meter: Meter<'a>,
}

pub(crate) struct Outcome<S> {
    pub solution: S,
    /// The cost of its shape before any long refinement, by which old and new members can be compared.
    pub promise: Option<f64>,
    /// Whether it may enter the pool. If not, it can only become the best solution.
    pub is_member: bool,
}

impl<S: Solution> Outcome<S> {
    /// A new shape, whose promise is its cost.
    pub fn fresh(solution: S) -> Self {
        Self { promise: Some(solution.cost()), solution, is_member: true }
    }

    pub fn refined(solution: S) -> Self {
        Self { solution, promise: None, is_member: true }
    }
}
