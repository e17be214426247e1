//! The search on one component: a small population of orderings, improved in ever longer rounds.
//!
//! A round looks for new shapes, smooths the most promising, breeds the best and polishes them. So the search can
//! end after any round, and what the last one gained says whether another is worth its work.
//!
//! A round runs in generations of a few tasks. Each task has its own random stream, and their results are merged in
//! order, so the outcome does not depend on the number of threads.

use super::account::Account;
use super::pool::Pool;
use super::round::{self, Batch, Claim};
use crate::graph::{Graph, Ordering, Supervariables};
use crate::search::band::moves::{MOST_TASKS, Outcome, Step, Task};
use crate::search::tuning::{StepTuning, Tuning};
use crate::support::meter::{Meter, Stop, Work};
use crate::support::parallel;
use crate::support::random::stream;
use std::collections::VecDeque;

/// What a component may spend, as of now.
pub(crate) struct Allowance<'a> {
    /// The work to plan for, and that until the search has stalled, in sweeps over the component.
    pub sweeps: f64,
    pub until_stall: f64,
    /// So many sweeps take too little time to be worth saving.
    pub cheap: f64,
    /// The sweeps that a gain of 1 is worth.
    pub worth: f64,
    /// A narrower ordering than this is of no use.
    pub enough: u32,
    pub least_tasks: usize,
    /// The search is to go on until it is stopped.
    pub is_timed: bool,
    pub stop: &'a Stop,
    pub tuning: &'a Tuning,
}

/// The outcome of a generation.
pub(crate) struct Advance {
    pub step: &'static str,
    /// An ordering to take the place of the best.
    pub narrowest: Option<Ordering>,
    /// A model has found a far better shape than all before it, so more may be found.
    pub shapes_differ: bool,
    pub work: Work,
}

pub(crate) struct Population {
    steps: Vec<Step>,
    /// If this is set, members are orderings of its merged graph.
    supervariables: Option<Supervariables>,
    pool: Pool,
    /// In sweeps over the full graph.
    account: Account,
    /// What is left of the current round, and the width and the sweeps with which it began.
    round: VecDeque<Batch>,
    round_start: (u32, f64),
    sweeps: f64,
    /// The tasks that each step has had.
    tasks: [usize; Step::ALL.len()],
    /// Each step's share is multiplied by this. It halves in each round, and is restored when the step gains or finds
    /// a better shape. So shapes are sought where they differ, and annealing runs where it pays.
    standing: [f64; Step::ALL.len()],
    seed: u64,
}

impl Population {
    /// Unless it `explores`, it only anneals and repairs the ordering that it is given.
    pub fn new(explores: bool, seed: u64, tuning: &Tuning) -> Self {
        Self::with_steps(if explores { &Step::ALL } else { &[Step::Polish, Step::Breed] }, seed, tuning)
    }

    fn with_steps(steps: &[Step], seed: u64, tuning: &Tuning) -> Self {
        Self {
            steps: steps.to_vec(),
            supervariables: None,
            pool: Pool::default(),
            account: Account::new(tuning.first_round, tuning.first_gain),
            round: VecDeque::new(),
            round_start: (0, 0.0),
            sweeps: 0.0,
            tasks: [0; Step::ALL.len()],
            standing: [1.0; Step::ALL.len()],
            seed,
        }
    }

    /// The length of the next round, in sweeps; `None` if no round fits, or is expected to repay its work.
    fn next_round(&self, allowance: &Allowance) -> Option<f64> {
        let shortest = allowance.tuning.first_round;
        // Squeezing can stall far from what annealing reaches, so where that is cheap, it gets a round of its own.
        let annealing = 4.0 * allowance.tuning.breed.sweeps;
        let is_untried = self.tasks[Step::Breed as usize] == 0 && annealing.max(self.sweeps) <= allowance.cheap;
        let patience = if is_untried { allowance.until_stall.max(annealing) } else { allowance.until_stall };
        let wanted = (allowance.tuning.growth * self.sweeps).max(shortest).min(patience);
        // It takes all that is left, unless that leaves enough for a longer round.
        let fitting = if allowance.sweeps < 2.5 * wanted { allowance.sweeps } else { wanted };
        if allowance.is_timed {
            return Some(fitting.max(shortest));
        }
        let repaid = if allowance.worth.is_finite() { self.account.expected_gain() * allowance.worth } else { fitting };
        Some(fitting.min(repaid)).filter(|&sweeps| sweeps >= shortest.max(self.sweeps / 2.0))
    }

    /// The sweeps that are planned for the next generation's round, if that is a new one. `None` if the search is over.
    pub fn goes_on(&self, allowance: &Allowance) -> Option<f64> {
        if self.round.is_empty() { self.next_round(allowance) } else { Some(0.0) }
    }

    /// Runs one generation. `planned` is what [`goes_on`](Self::goes_on) has said.
    pub fn advance(&mut self, full: &Graph, best: &Ordering, planned: f64, allowance: &Allowance) -> Advance {
        let founding = if self.pool.is_empty() { self.found(full, best, allowance.tuning) } else { 0 };
        if self.round.is_empty() {
            self.plan_round(full, best, planned, allowance);
        }
        let generation = self.next_generation(allowance);
        let step = generation.step;
        let (outcomes, work) = self.run(generation, full, best, allowance);
        let work = Work::serial(founding).then(work);
        if outcomes.is_empty() {
            self.steps.retain(|&other| other != step);
            self.round.retain(|batch| batch.step != step);
        }
        self.tasks[step as usize] += generation.tasks;
        self.sweeps += work.total as f64 / full.sweep_work() as f64;

        let (_, least_promise) = self.pool.most_promising(0);
        if outcomes.iter().any(|outcome| outcome.ordering.width < best.width || outcome.promise < least_promise) {
            self.standing[step as usize] = 1.0;
        }
        let far_better = (allowance.tuning.far_better * f64::from(least_promise)) as u32;
        let shapes_differ = step == Step::Shape && outcomes.iter().any(|outcome| outcome.promise < far_better);
        // The last of equals, as moving along a plateau is how a search leaves it.
        let leader = outcomes.iter().rev().map(|outcome| &outcome.ordering).min_by_key(|ordering| ordering.width);
        let narrowest =
            leader.filter(|leader| leader.width <= best.width).map(|leader| match self.supervariables_in(step) {
                Some(supervariables) => supervariables.expand(leader),
                None => leader.clone(),
            });
        // Members keep their supervariables together.
        if self.supervariables.is_none() || step != Step::Polish {
            for Outcome { ordering, promise, .. } in outcomes {
                self.admit(full, ordering, promise, allowance.tuning);
            }
        }
        if self.round.is_empty() {
            self.record_round(narrowest.as_ref().unwrap_or(best).width);
        }
        Advance { step: step.name(), narrowest, shapes_differ, work }
    }

    fn record_round(&mut self, width: u32) {
        let (first_width, first_sweeps) = self.round_start;
        // The first squeezes gain several times what any later round does, and would raise false hopes.
        let credited = if first_sweeps == 0.0 { width.max(first_width - first_width / 20) } else { width };
        self.account.record(self.sweeps - first_sweeps, first_width.into(), credited.into());
    }

    /// Merges supervariables, and makes `best` the first member. Returns the work done.
    fn found(&mut self, full: &Graph, best: &Ordering, tuning: &Tuning) -> u64 {
        self.supervariables = Supervariables::merge(full);
        // A model must be much smaller than its graph, and several of its own edges long.
        let has_shape = full.len() >= 6 * tuning.coarse_size && full.rows() >= 4 * best.width as usize;
        self.steps.retain(|&step| has_shape || step != Step::Shape);
        let founder = self
            .supervariables
            .as_ref()
            .map_or_else(|| best.clone(), |supervariables| supervariables.contract(&best.order));
        self.admit(full, founder, best.width, tuning);
        if self.supervariables.is_some() { full.sweep_work() } else { 0 }
    }

    fn plan_round(&mut self, full: &Graph, best: &Ordering, sweeps: f64, allowance: &Allowance) {
        let graph = self.searched_by(Step::Scout, full);
        let sweeps = sweeps * full.sweep_work() as f64 / graph.sweep_work() as f64;
        let claim = |&step: &Step| {
            let StepTuning { share, sweeps } = step.tuning(allowance.tuning);
            // On a large graph, one annealing keeps all threads busy, and takes the place of two.
            let is_shared = step == Step::Breed && parallel::parts(graph.sweep_work()) > 1;
            let (tasks, sweeps_each) = if is_shared { (1, 2.0 * sweeps) } else { (allowance.least_tasks, sweeps) };
            Claim { step, share: share * self.standing[step as usize], tasks, sweeps_each }
        };
        self.round = round::divide(sweeps, self.steps.iter().map(claim).collect()).into();
        for batch in &self.round {
            let standing = &mut self.standing[batch.step as usize];
            // Squeezing shows all that it can in a few rounds. Annealing and repair gain rarely, but for ever.
            let is_lasting = matches!(batch.step, Step::Breed | Step::Polish);
            *standing = (*standing / 2.0).max(if is_lasting { 0.5 } else { 0.125 });
        }
        self.round_start = (best.width, self.sweeps);
    }

    /// Takes the first tasks off the round. Those that build on each other's results go in small generations,
    /// which grow by two tasks for each `MOST_TASKS` done.
    fn next_generation(&mut self, allowance: &Allowance) -> Batch {
        let batch = &mut self.round[0];
        let most = match batch.step {
            Step::Breed => (self.tasks[Step::Breed as usize] / MOST_TASKS * 2).min(MOST_TASKS),
            // The first tasks show whether the graph has a model at all.
            Step::Shape if self.tasks[Step::Shape as usize] == 0 => 0,
            _ => MOST_TASKS / 2,
        };
        let generation = Batch { tasks: batch.tasks.min(most.max(allowance.least_tasks)), ..*batch };
        batch.tasks -= generation.tasks;
        if batch.tasks == 0 {
            self.round.pop_front();
        }
        generation
    }

    /// Supervariables stay together except in polishing, where parting them is often worth a row or two.
    fn supervariables_in(&self, step: Step) -> Option<&Supervariables> {
        self.supervariables.as_ref().filter(|_| step != Step::Polish)
    }

    fn searched_by<'a>(&'a self, step: Step, full: &'a Graph) -> &'a Graph {
        self.supervariables_in(step).map_or(full, |supervariables| &supervariables.graph)
    }

    fn admit(&mut self, full: &Graph, ordering: Ordering, promise: u32, tuning: &Tuning) {
        let (graph, capacity) = (
            self.supervariables.as_ref().map_or(full, |supervariables| &supervariables.graph),
            self.parents(tuning).max(MOST_TASKS),
        );
        self.pool.admit(graph, ordering, promise, capacity, tuning.kinship);
    }

    /// So many of the best members may breed.
    fn parents(&self, tuning: &Tuning) -> usize {
        (2 + self.tasks[Step::Breed as usize] / tuning.tasks_per_parent).min(2 * MOST_TASKS)
    }

    fn run(&self, batch: Batch, full: &Graph, best: &Ordering, allowance: &Allowance) -> (Vec<Outcome>, Work) {
        let Batch { step, tasks, sweeps_each } = batch;
        let graph = self.searched_by(step, full);
        let task_work = (sweeps_each * self.searched_by(Step::Scout, full).sweep_work() as f64) as u64;
        let run = |rank: usize| {
            let number = self.tasks[step as usize] + rank;
            let mut task = Task {
                graph,
                pool: &self.pool,
                best,
                supervariables: self.supervariables.as_ref(),
                parents: self.parents(allowance.tuning),
                number,
                rank,
                enough: allowance.enough,
                tuning: allowance.tuning,
                search: search_alone,
                random: stream(self.seed, (number * Step::ALL.len() + step as usize) as u64),
                meter: allowance.stop.meter(task_work),
            };
            let outcome = if allowance.stop.is_due() { None } else { task.run(step) };
            (outcome, task.meter.work())
        };
        let (outcomes, works): (Vec<_>, Vec<_>) =
            parallel::map(tasks as u64 * task_work, 0..tasks, run).into_iter().unzip();
        (outcomes.into_iter().flatten().collect(), Work::side_by_side(works))
    }
}

/// The narrowest ordering that a population of its own finds with what is left on the meter.
fn search_alone(graph: &Graph, mut best: Ordering, seed: u64, tuning: &Tuning, meter: &mut Meter) -> Ordering {
    let mut population = Population::with_steps(&[Step::Scout, Step::Breed], seed, tuning);
    while !meter.is_over() {
        let sweeps = meter.remaining() as f64 / graph.sweep_work() as f64;
        let allowance = Allowance {
            sweeps,
            until_stall: f64::INFINITY,
            cheap: 0.0,
            worth: f64::INFINITY,
            enough: 0,
            least_tasks: 2,
            is_timed: false,
            stop: meter.stop,
            tuning,
        };
        let Some(planned) = population.goes_on(&allowance) else { break };
        let Advance { narrowest, work, .. } = population.advance(graph, &best, planned, &allowance);
        best = narrowest.unwrap_or(best);
        meter.spend_side_by_side([work]);
    }
    best
}
