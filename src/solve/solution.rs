//! A solution, and what is doubtful about it.

/// Why a solution may be wrong. Its `Display` form is a whole message for a user.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Doubt {
    /// The matrix is singular to working precision.
    #[error(
        "the matrix is singular to working precision (rcond = {rcond:.1e} after scaling), so the solution may be \
         inaccurate, or one of many"
    )]
    Singular {
        /// The estimate of the reciprocal condition number.
        rcond: f64,
    },
    /// The elimination is unstable, beyond what refinement mends.
    #[error("the factors are inaccurate, and refinement stalls at a backward error of {backward_error:.1e}")]
    Unstable {
        /// The normwise backward error.
        backward_error: f64,
    },
    /// The matrix is well conditioned only after a scaling that magnifies noise.
    #[error("the solution may be inaccurate: roundings of the matrix's entries change its leading digits")]
    Sensitive,
    /// The solution is too small for the range of the numbers.
    #[error("the solution underflows: it is too small for this precision, and has lost digits or become zero")]
    Underflow,
}

/// A solution that cannot be had without facing its [`Doubt`], if it has one.
#[derive(Clone, Debug)]
#[must_use]
pub struct Solution<T> {
    pub(super) x: Vec<T>,
    pub(super) doubt: Option<Doubt>,
    pub(super) backward_error: Option<f64>,
}

impl<T> Solution<T> {
    /// The values, laid out like the right-hand sides, unless they are in doubt.
    pub fn trusted(self) -> Result<Vec<T>, Doubt> {
        self.doubt.map_or(Ok(self.x), Err)
    }

    /// The values in any case, and the doubt about them.
    pub fn into_parts(self) -> (Vec<T>, Option<Doubt>) {
        (self.x, self.doubt)
    }

    /// The largest normwise backward error of any equation, or `None` if the settings asked for no check.
    pub fn backward_error(&self) -> Option<f64> {
        self.backward_error
    }
}
