//! What a thing to minimise must supply. Each is one module in `objectives/`, and one line in `factory.rs`.

use super::budget::Budget;
use super::order::Order;
use super::problem::Problem;
use super::run::Run;
use super::tuning::Tuning;

pub(super) trait Objective {
    /// What is minimised, as a progress bar or an axis calls it.
    fn name(&self) -> &'static str;

    fn tuned(&self, tuning: Tuning) -> Tuning {
        tuning
    }

    /// Finds an order that is never worse than the input's own.
    fn search(&self, problem: Problem, run: Run, budget: Budget) -> Order;
}
