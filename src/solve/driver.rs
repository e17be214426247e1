//! From A and b to an x that is right to its last digits, or says that it is not.
//!
//! ```text
//! for attempt in [Hermitian, General, Careful]:
//!     scale, plan and factor      or go on to the next attempt
//!     solve and refine
//!     if there is no doubt:       return x
//! return x with its doubt
//! ```
//!
//! Planning chooses a band or sparse factors by their cost in time and memory. Later attempts and new values use the
//! same layout, and new values start from the first attempt again.

use super::condition::System;
use super::csr::Csr;
use super::kernels::singletons::{Singletons, WithSingletons};
use super::kernels::{Factored, Kind, Trouble};
use super::layout::Layout;
use super::plan::Task;
use super::properties::Symmetry;
use super::scalar::Scalar;
use super::scaling::Scaled;
use super::settings::{Method, Operation, Plan, Settings};
use super::sides::solve_all;
use super::solution::{Doubt, Solution};
use crate::error::Failure;
use std::sync::Arc;

/// A pivot of sparse factors needs this share of its column's largest entry. UMFPACK has the same two thresholds, for
/// pivots on its diagonal and for others.
const THRESHOLD: f64 = 1e-3;
const CAREFUL_THRESHOLD: f64 = 0.1;

/// The ways to factor a matrix, the fastest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Attempt {
    /// For a hermitian matrix: a scaling that keeps it so, and Cholesky or L·D·Lᴴ.
    Hermitian,
    /// One round of scaling, and LU.
    General,
    /// Thorough scaling, and an LU with larger pivots and no border.
    Careful,
}

/// The layouts that have been planned so far.
#[derive(Clone, Default)]
pub(super) struct Layouts {
    first: Option<Arc<Layout>>,
    /// That of the careful attempt, if the first has a border.
    without_border: Option<Arc<Layout>>,
    /// The number of rows that they are for. Singletons do not count.
    factored_rows: usize,
    /// The outcome of an earlier search, from which the first layout is made.
    stored_plan: Option<Plan>,
}

impl Layouts {
    pub fn new(stored_plan: Option<Plan>) -> Self {
        Self { stored_plan, ..Self::default() }
    }

    /// The plan to store for a matrix of this size. None is stored if only the core was factored, as that is planned
    /// anew.
    pub fn plan(&self, size: usize) -> Option<Plan> {
        self.first.as_ref().filter(|_| self.factored_rows == size).map(|layout| layout.plan())
    }

    pub fn expected_time(&self) -> Option<f64> {
        self.without_border.as_ref().or(self.first.as_ref()).map(|layout| layout.cost.time)
    }

    fn has_border(&self) -> bool {
        self.first.as_ref().is_some_and(|layout| layout.orders.border > 0)
    }
}

/// A factored system, with what it takes to factor it again in another way.
pub(super) struct State<T> {
    /// The caller's matrix, with its stored zeros.
    pub stored: Csr<T>,
    pub layouts: Layouts,
    pub system: Arc<System<T>>,
    attempt: Attempt,
}

/// The factors of the first attempt that gives any, from `first` on.
pub(super) fn factor<T: Scalar>(
    stored: &Csr<T>,
    mut layouts: Layouts,
    first: Attempt,
    settings: &Settings,
) -> Result<State<T>, Failure> {
    let problem = Problem::new(stored, &mut layouts, settings)?;
    let attempts: &[Attempt] = match problem.symmetry.is_hermitian {
        _ if settings.definite => &[Attempt::Hermitian],
        true => &[Attempt::Hermitian, Attempt::General, Attempt::Careful],
        false => &[Attempt::General, Attempt::Careful],
    };
    let mut last_failure = Failure::NotDefinite;
    for &attempt in attempts.iter().filter(|&&attempt| attempt >= first) {
        match problem.factor(attempt, &mut layouts) {
            // An earlier attempt met a zero pivot. If the rescaled matrix is singular too, report that pivot.
            Ok(system)
                if matches!(last_failure, Failure::ZeroPivot { .. }) && settings.check && system.is_singular() =>
            {
                break;
            }
            Ok(system) => return Ok(State { stored: stored.clone(), layouts, system: Arc::new(system), attempt }),
            Err(Trouble::Failed(failure @ (Failure::ZeroPivot { .. } | Failure::Growth))) => last_failure = failure,
            Err(Trouble::Failed(failure)) => return Err(failure),
            Err(Trouble::NeedsLu | Trouble::Outgrown) => {}
        }
    }
    Err(last_failure)
}

/// Solves, and makes the careful attempt if the solution is in doubt. That replaces `state`.
pub(super) fn solve<T: Scalar>(
    state: &mut Arc<State<T>>,
    b: &[T],
    operation: Operation,
    settings: &Settings,
) -> Result<Solution<T>, Failure> {
    let outcome = solve_all(&state.system, b, operation, settings);
    let is_in_doubt = match &outcome {
        Ok(solution) => solution.doubt.is_some_and(|doubt| doubt != Doubt::Underflow),
        Err(failure) => matches!(failure, Failure::NoSolution { .. } | Failure::Overflow),
    };
    // Cholesky is stable, and its scaling is close to the best, so another attempt would not help.
    if !is_in_doubt || state.attempt == Attempt::Careful || state.system.factors.is_cholesky() {
        return outcome;
    }
    match factor(&state.stored, state.layouts.clone(), Attempt::Careful, settings) {
        Ok(careful) => {
            drop(outcome);
            *state = Arc::new(careful);
            solve_all(&state.system, b, operation, settings)
        }
        Err(failure @ Failure::Cancelled) => Err(failure),
        // A border hides a zero pivot, as it raises it.
        Err(failure @ Failure::ZeroPivot { .. }) if state.layouts.has_border() => Err(failure),
        // The first factors stand, and their solution goes out with its doubt.
        Err(_) => {
            let State { stored, layouts, system, .. } = &**state;
            let stored = stored.clone();
            let layouts = layouts.clone();
            let system = Arc::clone(system);
            *state = Arc::new(State { stored, layouts, system, attempt: Attempt::Careful });
            outcome
        }
    }
}

/// What all attempts know about a matrix.
struct Problem<'a, T> {
    /// The matrix without its stored zeros.
    matrix: Csr<T>,
    /// The matrix with them, if they keep a place for the values to come.
    with_zeros: Option<&'a Csr<T>>,
    symmetry: Symmetry,
    /// A large triangular part, which needs no elimination.
    singletons: Option<Arc<Singletons>>,
    settings: &'a Settings,
}

impl<'a, T: Scalar> Problem<'a, T> {
    /// Also drops the layouts that are for another number of rows.
    fn new(stored: &'a Csr<T>, layouts: &mut Layouts, settings: &'a Settings) -> Result<Self, Failure> {
        stored.require_finite()?;
        let matrix = stored.without_zeros();
        let symmetry = matrix.symmetry();
        if settings.definite && symmetry.definite_sign != Some(1.0) {
            return Err(Failure::NotDefinite);
        }
        if let Some(row) = matrix.structure.first_empty(symmetry.mirrored == 1.0) {
            return Err(Failure::ZeroPivot { row });
        }
        let has_zeros = stored.values.len() > matrix.values.len();
        let with_zeros = (has_zeros && (settings.solves > 1 || layouts.first.is_some())).then_some(stored);
        let may_peel = symmetry.mirrored < 1.0 && !symmetry.is_hermitian && settings.method != Method::Band;
        let singletons = (may_peel && with_zeros.is_none()).then(|| Singletons::of(&matrix)).flatten().map(Arc::new);
        let factored_rows = singletons.as_ref().map_or(matrix.size(), |singletons| singletons.factored.len());
        if factored_rows != layouts.factored_rows {
            let stored_plan = layouts.stored_plan.take().filter(|_| singletons.is_none());
            *layouts = Layouts { factored_rows, ..Layouts::new(stored_plan) };
        }
        Ok(Self { matrix, with_zeros, symmetry, singletons, settings })
    }

    fn factor(&self, attempt: Attempt, layouts: &mut Layouts) -> Result<System<T>, Trouble> {
        let (kind, scaled) = match (attempt, self.symmetry.definite_sign) {
            (Attempt::Hermitian, Some(sign)) => (Kind::Cholesky, Scaled::by_diagonal(&self.matrix, sign)),
            (Attempt::Hermitian, None) => (Kind::Indefinite, Scaled::symmetrically(&self.matrix)),
            _ => (Kind::Lu, Scaled::balanced(&self.matrix, attempt == Attempt::Careful)),
        };
        let factors = match &self.singletons {
            None => self.factor_core(&scaled.matrix, kind, attempt, layouts)?,
            Some(singletons) => match self.factor_core(&singletons.core(&scaled.matrix), kind, attempt, layouts) {
                Ok(core) => Box::new(WithSingletons::new(Arc::clone(singletons), &scaled.matrix, core)),
                Err(Trouble::Failed(Failure::ZeroPivot { row })) => {
                    return Err(Failure::ZeroPivot { row: singletons.factored[row] as usize }.into());
                }
                Err(trouble) => return Err(trouble),
            },
        };
        Ok(System::new(self.matrix.clone(), scaled, factors))
    }

    /// Factors in the layout that there is, and plans one if there is none or the matrix has outgrown it.
    fn factor_core(
        &self,
        core: &Csr<T>,
        kind: Kind,
        attempt: Attempt,
        layouts: &mut Layouts,
    ) -> Result<Box<dyn Factored<T>>, Trouble> {
        let settings = self.settings;
        let is_careful = attempt == Attempt::Careful;
        let threshold = if is_careful { CAREFUL_THRESHOLD } else { THRESHOLD };
        let stored_plan = layouts.stored_plan.take();
        let layout = if is_careful && layouts.has_border() { &mut layouts.without_border } else { &mut layouts.first };
        match layout.as_ref().map(|layout| layout.factor(core, kind, threshold, false, settings)) {
            None | Some(Err(Trouble::Outgrown)) => {}
            Some(outcome) => return outcome,
        }
        let restricted =
            self.singletons.as_ref().zip(settings.order.as_ref()).map(|(part, order)| part.restricted(order));
        let task = Task {
            matrix: core,
            structure: &self.with_zeros.unwrap_or(core).structure,
            mirrored: if self.singletons.is_some() { core.symmetry().mirrored } else { self.symmetry.mirrored },
            kind,
            order: restricted.as_ref().or(settings.order.as_ref()),
            // A border's factors need refinement, which is part of the check.
            may_border: settings.check && !settings.definite && !is_careful,
            settings,
        };
        layout.insert(Arc::new(task.layout(stored_plan)?)).factor(core, kind, threshold, true, settings)
    }
}
