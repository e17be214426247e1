//! The bandwidth, with an exact search if that is asked for.

mod bottleneck;
mod proof;

use crate::exact::Exact;
use crate::search::band::{Bound, narrow};
use crate::search::budget::Budget;
use crate::search::objective::Objective;
use crate::search::order::{Found, Order};
use crate::search::problem::{Extent, Problem};
use crate::search::run::Run;

pub(crate) struct Bandwidth {
    pub exact: Option<Exact>,
    /// The exact search need only tell whether this width can be reached.
    pub question: Option<u32>,
}

impl Objective for Bandwidth {
    fn name(&self) -> &'static str {
        "bandwidth"
    }

    fn search(&self, problem: Problem, mut run: Run, mut budget: Budget) -> Order {
        run.trace.start_from(problem.input_value(Extent::by_bandwidth));
        let graph = &problem.nodes().graph;
        let (components, bounds) = match self.exact {
            None => narrow(graph, Bound::Reported, &mut run, &mut budget),
            Some(method) => proof::narrow_and_prove(graph, method, self.question, &mut run, &mut budget),
        };
        let found = Found::of_components(&problem, Extent::by_bandwidth, components, bounds);
        Order::new(problem, found, run, budget)
    }
}
