//! Which components run next, and whether the search goes on at all.

use super::moves::Moves;
use super::population::{Advance, Allowance, Population};
use crate::search::budget::Budget;
use crate::support::meter::Work;
use crate::support::parallel;
use std::collections::BinaryHeap;

/// How the components' costs make up that of the whole graph.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Total {
    /// Only the components of the greatest cost are searched, and all of them must gain.
    Greatest,
    /// All components are searched, and each for as long as that pays.
    Sum,
}

struct Entrant<M: Moves> {
    moves: M,
    /// The population is made for the component's first turn.
    population: Option<Box<Population<M>>>,
}

pub(crate) struct Scheduler<M: Moves> {
    total: Total,
    /// A place is empty only while its component has a turn.
    entrants: Vec<Option<Entrant<M>>>,
    /// Each component's cost and index. The bits of costs, which are never negative, sort as the costs do.
    queue: BinaryHeap<(u64, usize)>,
}

impl<M: Moves> Scheduler<M> {
    pub fn new(total: Total, components: impl IntoIterator<Item = M>) -> Self {
        let entrants: Vec<_> = components.into_iter().map(|moves| Some(Entrant { moves, population: None })).collect();
        let queue = entrants.iter().flatten().map(|entrant| entrant.moves.cost().to_bits()).zip(0..).collect();
        Self { total, entrants, queue }
    }

    pub fn components(&self) -> impl Iterator<Item = &M> {
        self.entrants.iter().flatten().map(|entrant| &entrant.moves)
    }

    /// The members of each pool, the best first.
    pub fn members(&self) -> impl Iterator<Item = &M::Solution> {
        let populations = self.entrants.iter().flatten().filter_map(|entrant| entrant.population.as_ref());
        populations.flat_map(|population| population.pool.members())
    }

    pub fn cost(&self) -> f64 {
        match self.total {
            Total::Greatest => self.queue.peek().map_or(0.0, |&(bits, _)| f64::from_bits(bits)),
            Total::Sum => self.components().map(M::cost).sum(),
        }
    }

    /// Runs one generation on the components that matter, and returns its operator's name, or `None` if the search is
    /// over. The search ends at a cost of `enough`. A gain is worth what it saves in a band of this `width`.
    pub fn next_turn(&mut self, enough: f64, width: f64, budget: &mut Budget) -> Option<&'static str> {
        if self.cost() <= enough || budget.is_over() {
            return None;
        }
        let mut called = self.call();
        let sweep_work: u64 = called.iter().map(|(_, entrant)| entrant.moves.graph().sweep_work()).sum();
        let allowance = Allowance {
            budget,
            sweeps: budget.outlook() / sweep_work as f64,
            until_stall: budget.until_stall() / sweep_work as f64,
            worth: budget.worth(width) / sweep_work as f64,
            enough,
        };
        let runs = plan(self.total, &mut called, &allowance);
        let advance = |(moves, population, new_round): Run<M>| population.advance(moves, new_round, &allowance);
        // Several components run side by side. A single one runs here, and spreads its own tasks over the threads.
        let shared_work = if runs.len() > 1 { budget.spent().max(sweep_work) } else { 0 };
        let advances: Vec<Advance> = parallel::map(shared_work, runs, advance);
        for (index, entrant) in called {
            self.queue.push((entrant.moves.cost().to_bits(), index));
            self.entrants[index] = Some(entrant);
        }

        let work = Work::side_by_side(advances.iter().map(|advance| advance.work));
        budget.spend_work(work);
        if advances.iter().any(|advance| advance.has_gained) {
            budget.note_gain();
        }
        advances.first().map(|advance| advance.operator)
    }

    /// Takes the components that matter out of the queue.
    fn call(&mut self) -> Vec<(usize, Entrant<M>)> {
        let least = if self.total == Total::Greatest { self.cost().to_bits() } else { 0 };
        let mut called = Vec::new();
        while let Some(&(_, index)) = self.queue.peek().filter(|&&(cost, _)| cost >= least) {
            self.queue.pop();
            called.extend(self.entrants[index].take().map(|entrant| (index, entrant)));
        }
        called
    }
}

/// A component that is to run a generation, with the sweeps of its new round if it begins one.
type Run<'a, M> = (&'a mut M, &'a mut Population<M>, Option<f64>);

/// Those of the `called` components that go on.
fn plan<'a, M: Moves>(total: Total, called: &'a mut [(usize, Entrant<M>)], allowance: &Allowance) -> Vec<Run<'a, M>> {
    // Where all components count, they begin their rounds together. Otherwise one would plan with work that
    // another is about to spend.
    let mut populations = called.iter().filter_map(|(_, entrant)| entrant.population.as_ref());
    let must_wait = total == Total::Sum && populations.any(|population| !population.is_between_rounds());
    let mut runs = Vec::new();
    for (_, Entrant { moves, population }) in called {
        let population = population.get_or_insert_with(|| Box::new(Population::new(moves, &allowance.budget.tuning)));
        if !population.is_between_rounds() {
            runs.push((moves, &mut **population, None));
        } else if !must_wait {
            match population.next_round(moves, allowance) {
                Some(sweeps) => runs.push((moves, &mut **population, Some(sweeps))),
                None if total == Total::Greatest => return Vec::new(),
                None => {}
            }
        }
    }
    runs
}
