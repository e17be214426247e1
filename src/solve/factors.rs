//! The factors that a caller holds.

use super::condition::System;
use super::csr::{Csr, ToCsr};
use super::driver::{self, Attempt, Layouts, State};
use super::kernels::determinant::Product;
use super::scalar::{Number, Scalar};
use super::settings::{Operation, Plan, Settings};
use super::sides::rounded;
use super::solution::{Doubt, Solution};
use crate::error::{Failure, Result, require};
use crate::permutation::Permutation;
use crate::support::meter::Cancel;
use crate::support::parallel::with_threads;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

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
    state: Arc<Mutex<Held<T>>>,
}

enum Held<T> {
    Factored(Arc<State<T>>),
    /// What is left after a factorisation that failed.
    Failed(Layouts),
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
        let state = Arc::new(Mutex::new(Held::Failed(Layouts::new(settings.plan.take()))));
        let mut factors = Self { size: a.size(), settings, state };
        factors.refactor(&a).map(|()| factors)
    }

    /// Factors new values in the same order, or in a new one if they need it. After a failure there are no factors.
    pub fn refactor(&mut self, a: &impl ToCsr<T>) -> Result<()> {
        let a = a.to_csr()?;
        require!(a.size() == self.size, "expected a matrix of {} rows, as before, not of {}", self.size, a.size());
        let layouts = match &*self.held() {
            Held::Factored(state) => state.layouts.clone(),
            Held::Failed(layouts) => layouts.clone(),
        };
        // The old factors go first: their memory is needed, and they must not answer for the new matrix.
        *self.held() = Held::Failed(layouts.clone());
        let settings = &self.settings;
        let state = with_threads(settings.threads, || driver::factor(&a, layouts, Attempt::Hermitian, settings))?;
        *self.held() = Held::Factored(Arc::new(state));
        Ok(())
    }

    /// Another handle of the same factors, whose calls end when this flag is raised. So each thread can have its own.
    pub fn with_cancel(&self, cancel: Cancel) -> Self {
        Self { size: self.size, settings: Settings { cancel, ..self.settings.clone() }, state: Arc::clone(&self.state) }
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
        let mut state = self.state()?;
        let settings = &self.settings;
        let first = Arc::clone(&state);
        let outcome = with_threads(settings.threads, || driver::solve(&mut state, b, operation, settings));
        // Another handle may have factored new values meanwhile, and those stay.
        if let Held::Factored(held) = &mut *self.held()
            && Arc::ptr_eq(held, &first)
        {
            *held = Arc::clone(&state);
        }
        match outcome {
            // Single precision cannot tell a slender beam from a free one, so double precision has the last word.
            Err(Failure::NoSolution { rcond }) if T::EPSILON > f64::EPSILON => {
                let b: Vec<T::Double> = b.iter().map(|value| value.converted()).collect();
                let a = state.stored.converted();
                let double = with_threads(settings.threads, || {
                    let state = driver::factor(&a, state.layouts.clone(), Attempt::Hermitian, settings)?;
                    driver::solve(&mut Arc::new(state), &b, operation, settings)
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
        // A solve makes the careful attempt if these factors are in doubt, and its factors give the estimate.
        drop(self.solve(&vec![T::default(); self.size])?);
        Ok(self.state()?.system.rcond())
    }

    /// The sign of the determinant, which for a complex matrix has the modulus 1, and the natural logarithm of its size.
    pub fn log_determinant(&self) -> Result<(T, f64)> {
        let state = self.state()?;
        let settings = &self.settings;
        let of = |system: &System<T>| Some(system.factors.determinant()? * system.scaled.determinant().inverse());
        let careful = || driver::factor(&state.stored, state.layouts.clone(), Attempt::Careful, settings);
        let Product { sign, logarithm } = match of(&state.system) {
            Some(product) => product,
            None => of(&with_threads(settings.threads, careful)?.system).expect("the careful attempt has no border"),
        };
        Ok(((sign / sign.norm_sqr().sqrt()).converted(), logarithm))
    }

    /// One of "cholesky", "lu", "bordered cholesky", "bordered lu", "sparse cholesky" and "sparse lu".
    pub fn method(&self) -> Result<&'static str> {
        Ok(self.state()?.system.factors.name())
    }

    /// The order in which the rows were factored, or the one that the settings gave.
    pub fn order(&self) -> Result<Permutation> {
        let state = self.state()?;
        Ok(self.settings.order.clone().unwrap_or_else(|| state.system.factors.order()))
    }

    /// The bandwidth in that order, before any border. Sparse factors have none.
    pub fn bandwidth(&self) -> Result<Option<usize>> {
        Ok(self.state()?.system.factors.bandwidth())
    }

    /// The matrix that was factored, and the plan with which [`Settings::plan`] factors it again.
    pub fn to_parts(&self) -> Result<(Csr<T>, Option<Plan>)> {
        let state = self.state()?;
        Ok((state.stored.clone(), state.layouts.plan(self.size)))
    }

    /// About how many seconds of one core the factorisation takes, by counts and not by the clock.
    pub fn expected_seconds(&self) -> Option<f64> {
        Some(self.state().ok()?.layouts.expected_time()? / 1e9)
    }

    /// The settings that the factors were made with.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    fn held(&self) -> MutexGuard<'_, Held<T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn state(&self) -> std::result::Result<Arc<State<T>>, Failure> {
        match &*self.held() {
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
