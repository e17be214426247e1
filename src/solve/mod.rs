//! Solves `A·x = b`. The solution is right to its last digits, or it says that it is not.
//!
//! ```
//! use bwreorder::solve::Csr;
//!
//! let a = Csr::new(&[0, 2, 5, 7], &[0, 1, 0, 1, 2, 1, 2], &[2.0, -1.0, -1.0, 2.0, -1.0, -1.0, 2.0])?;
//! let x = bwreorder::solve(&a, &[1.0, 0.0, 1.0])?.trusted()?;
//! assert!(x.iter().all(|value: &f64| (value - 1.0).abs() < 1e-14));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `driver.rs` has the attempts, and is the place to start reading.

mod condition;
mod csr;
mod driver;
mod factors;
mod kernels;
mod lapack_band;
mod layout;
mod plan;
mod properties;
mod refinement;
mod residual;
mod scalar;
mod scaling;
mod settings;
mod sides;
mod solution;
mod verdict;

pub use csr::{Csr, ToCsr};
pub use factors::Factors;
pub use faer::complex::{Complex32, Complex64};
pub use lapack_band::LapackBand;
pub use scalar::Scalar;
pub use settings::{Method, Operation, Plan, Settings, Step, Watcher};
pub use solution::{Doubt, Solution};

/// Solves `A·x = b` for one right-hand side, or for several that lie one after another in `b`.
///
/// Fails with [`Error::Solve`](crate::Error::Solve) if the matrix is not finite, has a zero pivot or does not fit in
/// memory, or if there is plainly no solution.
pub fn solve<T: Scalar>(a: &impl ToCsr<T>, b: &[T]) -> crate::Result<Solution<T>> {
    Factors::new(a)?.solve(b)
}
