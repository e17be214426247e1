//! From A and b to an x that is right, or says that it is not. The steps are those of LAPACK's `dgbsvx`:
//!
//! 1. Scale the rows and the columns by powers of two.
//! 2. Plan: order the matrix as a band, or for sparse factors where those are clearly faster. Any large
//!    triangular part is left out, as it needs no elimination.
//! 3. Factor, by Cholesky where that may work, and else by LU.
//! 4. Solve.
//! 5. Refine while the componentwise backward error is large and still falls.
//! 6. Judge the solution by its backward error, and the matrix by its condition.
//!
//! The first try is the fastest. When a step meets trouble, the recipe changes, and the steps start again.

use super::condition::System;
use super::csr::Csr;
use super::factors::Operation;
use super::kernels::singletons::{Singletons, WithSingletons};
use super::kernels::{Kind, Trouble};
use super::layout::Layout;
use super::plan::Planner;
use super::scalar::Scalar;
use super::scaling::Scaled;
use super::settings::{Method, Plan, Settings};
use super::sides::solve_all;
use super::solution::Solution;
use crate::error::Failure;
use std::sync::Arc;

/// What has been decided so far.
#[derive(Clone)]
pub(super) struct Recipe {
    pub layout: Option<Arc<Layout>>,
    /// The number of rows that the layout is for. Singletons do not count.
    factored_rows: usize,
    /// The outcome of an earlier search, from which the first layout is made.
    stored_plan: Option<Plan>,
    may_border: bool,
    may_use_cholesky: bool,
    /// Scale thoroughly, and let a sparse LU pivot freely.
    is_careful: bool,
}

impl Recipe {
    pub fn new(stored_plan: Option<Plan>) -> Self {
        Self {
            layout: None,
            factored_rows: 0,
            stored_plan,
            may_border: true,
            may_use_cholesky: true,
            is_careful: false,
        }
    }

    pub fn for_new_values(&self) -> Self {
        Self { may_use_cholesky: true, is_careful: false, ..self.clone() }
    }

    /// The plan to store for a matrix of this size. None is stored if only the core was factored, as that is planned
    /// anew.
    pub fn plan(&self, size: usize) -> Option<Plan> {
        self.layout.as_ref().filter(|_| self.factored_rows == size).map(|layout| layout.plan())
    }

    /// The next thing to try after a zero pivot or a doubtful solution, if there is one.
    fn safer(&self) -> Option<Self> {
        if self.layout.as_ref().is_some_and(|layout| layout.has_border()) {
            return Some(Self { layout: None, may_border: false, ..self.clone() });
        }
        (!self.is_careful).then(|| Self { is_careful: true, may_use_cholesky: false, ..self.clone() })
    }
}

/// A factored system, with what it takes to factor it again in another way.
pub(super) struct State<T> {
    /// The caller's matrix, with its stored zeros.
    pub stored: Csr<T>,
    pub recipe: Recipe,
    pub system: Arc<System<T>>,
}

/// Steps 1 to 3.
pub(super) fn factor<T: Scalar>(stored: &Csr<T>, mut recipe: Recipe, settings: &Settings) -> Result<State<T>, Failure> {
    stored.require_finite()?;
    let matrix = stored.without_zeros();
    let symmetry = matrix.symmetry();
    if let Some(row) = matrix.structure.first_empty(symmetry.mirrored == 1.0) {
        return Err(Failure::ZeroPivot { row });
    }
    // Stored zeros keep a place for the values to come.
    let keeps_zeros = (settings.solves > 1 || recipe.layout.is_some()) && stored.values.len() > matrix.values.len();
    let may_peel = symmetry.mirrored < 1.0
        && !symmetry.is_hermitian
        && settings.method != Method::Band
        && settings.order.is_none();
    let singletons = (may_peel && !keeps_zeros).then(|| Singletons::of(&matrix)).flatten();
    let factored_rows = singletons.as_ref().map_or(matrix.size(), |singletons| singletons.factored.len());
    if std::mem::replace(&mut recipe.factored_rows, factored_rows) != factored_rows {
        recipe.layout = None;
    }
    recipe.stored_plan.take_if(|_| factored_rows < matrix.size());
    let in_callers_rows = |failure| match (failure, &singletons) {
        (Failure::ZeroPivot { row }, Some(singletons)) => Failure::ZeroPivot { row: singletons.factored[row] as usize },
        _ => failure,
    };
    let mut zero_pivot = None;
    let (scaled, factors) = loop {
        let scaled = match symmetry.definite_sign.filter(|_| recipe.may_use_cholesky) {
            Some(sign) => Scaled::by_diagonal(&matrix, sign),
            None => Scaled::balanced(&matrix, recipe.is_careful),
        };
        let core =
            singletons.as_ref().map_or_else(|| scaled.matrix.clone(), |singletons| singletons.core(&scaled.matrix));
        let kind = if scaled.seems_definite { Kind::Cholesky } else { Kind::Lu };

        let (structure, is_new) =
            (if keeps_zeros { &stored.structure } else { &core.structure }, recipe.layout.is_none());
        let layout = match (recipe.layout.take(), recipe.stored_plan.take()) {
            (Some(layout), _) => layout,
            (None, Some(plan)) => Arc::new(Layout::restored::<T>(plan, structure)),
            (None, None) => {
                let mirrored = if singletons.is_some() { core.symmetry().mirrored } else { symmetry.mirrored };
                Arc::new(Planner::new(&core, kind, structure, mirrored, settings).choose(recipe.may_border)?)
            }
        };
        recipe.layout = Some(Arc::clone(&layout));

        recipe = match layout.factor(&core, kind, recipe.is_careful, is_new || settings.order.is_some(), settings) {
            Ok(factors) => break (scaled, factors),
            Err(Trouble::Outgrown) => Recipe { layout: None, ..recipe },
            Err(Trouble::NotDefinite) => Recipe { may_use_cholesky: false, ..recipe },
            Err(Trouble::Failed(failure @ (Failure::ZeroPivot { .. } | Failure::Growth))) => {
                let failure = in_callers_rows(failure);
                let safer = recipe.safer().ok_or(failure)?;
                zero_pivot = Some(failure).filter(|&failure| safer.is_careful && failure != Failure::Growth);
                safer
            }
            Err(Trouble::Failed(failure)) => return Err(failure),
        };
    };

    let factors = match singletons {
        Some(singletons) => Box::new(WithSingletons::new(singletons, &scaled.matrix, factors)),
        None => factors,
    };
    let system = System::new(matrix, scaled, factors);
    // Wild scales can cancel a pivot of a regular matrix. Otherwise the zero was true, and only rounding hides it now.
    match zero_pivot.filter(|_| settings.check && system.is_singular()) {
        Some(failure) => Err(failure),
        None => Ok(State { stored: stored.clone(), recipe, system: Arc::new(system) }),
    }
}

/// Steps 4 to 6. `state` is replaced if the solution needs other factors.
pub(super) fn solve<T: Scalar>(
    state: &mut Arc<State<T>>,
    b: &[T],
    operation: Operation,
    settings: &Settings,
) -> Result<Solution<T>, Failure> {
    loop {
        let outcome = solve_all(&state.system, b, operation, settings);
        let is_in_doubt = match &outcome {
            Ok(solution) => solution.doubt.is_some_and(|doubt| doubt != super::Doubt::Underflow),
            Err(failure) => matches!(failure, Failure::NoSolution { .. } | Failure::Overflow),
        };
        // Cholesky is stable, and its scaling is close to the best, so another try would not help.
        match state.recipe.safer().filter(|_| is_in_doubt && state.system.factors.kind() != Kind::Cholesky) {
            Some(recipe) => *state = Arc::new(factor_again(state, recipe, settings)?),
            None => return outcome,
        }
    }
}

fn factor_again<T: Scalar>(state: &State<T>, recipe: Recipe, settings: &Settings) -> Result<State<T>, Failure> {
    match factor(&state.stored, recipe.clone(), settings) {
        // The careful try has given no factors at all. The first ones stand, and their solution goes out with its
        // doubt.
        Err(failure) if recipe.is_careful && failure != Failure::Cancelled => {
            Ok(State { stored: state.stored.clone(), recipe, system: Arc::clone(&state.system) })
        }
        outcome => outcome,
    }
}
