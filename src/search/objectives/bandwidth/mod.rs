//! The bandwidth, with an exact search if that is asked for.

mod bottleneck;
mod proof;

use super::Rules;
use crate::exact::Exact;
use crate::search::band::narrow;
use crate::search::budget::Budget;
use crate::search::order::Found;
use crate::search::problem::Problem;
use crate::search::run::Run;

pub(crate) struct Bandwidth {
    pub exact: Option<Exact>,
    /// The exact search need only tell whether this width can be reached.
    pub question: Option<u32>,
}

impl Rules for Bandwidth {
    fn name(&self) -> &'static str {
        "bandwidth"
    }

    fn search(&self, problem: &Problem, run: &mut Run, budget: &mut Budget) -> Found {
        let graph = &problem.nodes().graph;
        let (components, bounds) = match self.exact {
            None => narrow(graph, None, run, budget),
            Some(method) => proof::narrow_and_prove(graph, method, self.question, run, budget),
        };
        Found::of_components(problem, self, components, bounds)
    }
}
