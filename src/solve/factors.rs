//! The factors that a caller holds.

use super::csr::{Csr, ToCsr};
use super::driver::{self, Recipe, State};
use super::scalar::Scalar;
use super::settings::{Plan, Settings};
use super::sides::rounded;
use super::solution::{Doubt, Solution};
use crate::error::{Failure, Result, require};
use crate::permutation::Permutation;
use crate::support::parallel::with_threads;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

/// Which matrix a system has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Operation {
    /// A itself.
    #[default]
    Plain,
    /// Aᵀ.
    Transpose,
    /// Aᴴ.
    Adjoint,
}

/// The factors of a matrix, which solve for any number of right-hand sides. Threads may share them.
///
/// ```
/// use bwreorder::{Factors, solve::Csr};
///
/// let a = Csr::from_entries(2, [(0, 0, 2.0), (1, 0, 1.0), (1, 1, 4.0)])?;
/// let mut factors = Factors::new(&a)?;
/// assert_eq!(factors.solve(&[2.0, 9.0])?.trusted()?, [1.0, 2.0]);
/// factors.refactor(&a.with_values(vec![4.0, 2.0, 8.0])?)?;
/// assert_eq!(factors.solve_transpose(&[8.0, 16.0])?.trusted()?, [1.0, 2.0]);
/// assert!(factors.rcond()? > 0.1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Factors<T> {
    size: usize,
    settings: Settings,
    /// A doubtful solution may put safer factors here.
    state: Mutex<Held<T>>,
}

enum Held<T> {
    Factored(Arc<State<T>>),
    /// What is left after a factorisation that failed.
    Failed(Recipe),
}

impl<T: Scalar> Factors<T> {
    /// Scales, orders and factors a matrix. It fails as [`solve`](super::solve()) does.
    pub fn new(a: &impl ToCsr<T>) -> Result<Self> {
        Self::with_settings(a, Settings::default())
    }

    /// As [`new`](Self::new), in the way that the settings ask for.
    pub fn with_settings(a: &impl ToCsr<T>, mut settings: Settings) -> Result<Self> {
        let a = a.to_csr()?;
        settings.check_for(a.size())?;
        let state = Mutex::new(Held::Failed(Recipe::new(settings.plan.take())));
        let mut factors = Self { size: a.size(), settings, state };
        factors.refactor(&a).map(|()| factors)
    }

    /// Factors new values in the same order, or in a new one if they need it. After a failure there are no factors.
    pub fn refactor(&mut self, a: &impl ToCsr<T>) -> Result<()> {
        let (a, held) = (a.to_csr()?, self.state.get_mut().unwrap_or_else(PoisonError::into_inner));
        require!(a.size() == self.size, "expected a matrix of {} rows, as before, not of {}", self.size, a.size());
        let recipe = match held {
            Held::Factored(state) => state.recipe.for_new_values(),
            Held::Failed(recipe) => recipe.clone(),
        };
        // The old factors go first: their memory is needed, and they must not answer for the new matrix.
        *held = Held::Failed(recipe.clone());
        let state = with_threads(self.settings.threads, || driver::factor(&a, recipe, &self.settings))?;
        *held = Held::Factored(Arc::new(state));
        Ok(())
    }

    /// Solves `A·x = b` for one right-hand side, or for several that lie one after another in `b`.
    /// A NaN or an infinity in one of them is not the matrix's fault, and makes that solution NaN.
    pub fn solve(&self, b: &[T]) -> Result<Solution<T>> {
        self.solve_with(Operation::Plain, b)
    }

    /// Solves `Aᵀ·x = b`.
    pub fn solve_transpose(&self, b: &[T]) -> Result<Solution<T>> {
        self.solve_with(Operation::Transpose, b)
    }

    /// Solves with A, its transpose or its adjoint.
    pub fn solve_with(&self, operation: Operation, b: &[T]) -> Result<Solution<T>> {
        let size = self.size;
        require!(b.len().is_multiple_of(size), "{} values are no right-hand sides for {size} rows", b.len());
        if b.is_empty() {
            let error = self.settings.check.then_some(0.0);
            return Ok(Solution { x: Vec::new(), doubt: None, backward_error: error, forward_error: error });
        }
        let (mut state, settings) = (self.state()?, &self.settings);
        let first = Arc::clone(&state);
        let outcome = with_threads(settings.threads, || driver::solve(&mut state, b, operation, settings));
        if !Arc::ptr_eq(&first, &state) {
            *self.state.lock().unwrap_or_else(PoisonError::into_inner) = Held::Factored(Arc::clone(&state));
        }
        match outcome {
            // Single precision cannot tell a slender beam from a free one, so double precision has the last word.
            Err(Failure::NoSolution { rcond }) if T::EPSILON > f64::EPSILON => {
                let b: Vec<T::Double> = b.iter().map(|value| value.converted()).collect();
                let (a, recipe) = (state.stored.converted(), state.recipe.for_new_values());
                let double = with_threads(settings.threads, || {
                    driver::solve(&mut Arc::new(driver::factor(&a, recipe, settings)?), &b, operation, settings)
                })?;
                Ok(Solution { doubt: Some(Doubt::Singular { rcond }), ..rounded(double, &a, &b, operation)? })
            }
            outcome => Ok(outcome?),
        }
    }

    /// An estimate of 1 / (‖A‖₁·‖A⁻¹‖₁) for the scaled matrix. A rounding of A or b can change x by ε over this.
    pub fn rcond(&self) -> Result<f64> {
        if self.size == 0 {
            return Ok(1.0);
        }
        // Judging any solution, even that of zeros, settles which factors are to be trusted.
        drop(self.solve(&vec![T::default(); self.size])?);
        Ok(self.state()?.system.rcond())
    }

    /// One of "cholesky", "lu", "bordered cholesky", "bordered lu", "sparse cholesky" and "sparse lu".
    pub fn method(&self) -> Result<&'static str> {
        Ok(self.state()?.system.factors.name())
    }

    /// The order in which the rows were factored.
    pub fn order(&self) -> Result<Permutation> {
        Ok(self.state()?.system.factors.order())
    }

    /// The bandwidth in that order, before any border. Sparse factors have none.
    pub fn bandwidth(&self) -> Result<Option<usize>> {
        Ok(self.state()?.system.factors.bandwidth())
    }

    /// The matrix that was factored, and the plan with which [`Settings::plan`] factors it again.
    pub fn to_parts(&self) -> Result<(Csr<T>, Option<Plan>)> {
        let state = self.state()?;
        Ok((state.stored.clone(), state.recipe.plan(self.size)))
    }

    /// About how many seconds of one core the factorisation takes, by counts and not by the clock.
    pub fn expected_seconds(&self) -> Option<f64> {
        Some(self.state().ok()?.recipe.layout.as_ref()?.cost().time / 1e9)
    }

    /// The settings that the factors were made with.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    fn state(&self) -> std::result::Result<Arc<State<T>>, Failure> {
        match &*self.state.lock().unwrap_or_else(PoisonError::into_inner) {
            Held::Factored(state) => Ok(Arc::clone(state)),
            Held::Failed(_) => Err(Failure::NoFactors),
        }
    }
}

impl<T: Scalar> fmt::Debug for Factors<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Factors").field("size", &self.size).field("method", &self.method().ok()).finish()
    }
}
