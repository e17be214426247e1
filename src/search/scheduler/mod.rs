//! The one scheduler, which decides for every objective what runs next, and when the search ends.
//!
//! An objective supplies [`Moves`] for each component: its solutions, and the operators that make better ones. The
//! scheduler gives each component a population, and runs those that matter in turns of one generation.

mod account;
mod moves;
mod pool;
mod population;
mod round;
mod turns;

pub(super) use moves::{Founding, Moves, Opening, Operator, Outcome, Pace, Task, USUAL_GENERATION};
pub(super) use pool::{Pool, Solution};
pub(super) use turns::{Scheduler, Total};
