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
    /// Refinement settles on less than half of the digits.
    #[error("the solution is inaccurate: refinement stalls at a relative error of about {forward_error:.0e}")]
    Inaccurate {
        /// As [`Solution::forward_error`].
        forward_error: f64,
    },
    /// Never given: such a solution is right to its last digits, or is [`Inaccurate`](Self::Inaccurate).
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
    pub(super) forward_error: Option<f64>,
}

impl<T> Solution<T> {
    pub(super) fn unchecked(x: Vec<T>) -> Self {
        Self { x, doubt: None, backward_error: None, forward_error: None }
    }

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

    /// An estimate of max|x − x*| / max|x*|, where x* is the exact solution for the numbers as they were given. Of
    /// several right-hand sides, it is the largest. It is `None` if the settings asked for no refinement of x.
    pub fn forward_error(&self) -> Option<f64> {
        self.forward_error
    }

    /// How many leading digits of the largest entry are right, by that estimate.
    pub fn digits(&self) -> Option<u32> {
        self.forward_error.map(|error| -libm::log10(error.max(f64::EPSILON)) as u32)
    }

    /// The doubt as a message for a user, with the digits that are left.
    pub fn warning(&self) -> Option<String> {
        Some(match (self.doubt?, self.digits()) {
            (doubt @ Doubt::Underflow, _) | (doubt, None) => doubt.to_string(),
            (doubt, Some(0)) => format!("{doubt}; no digit of it is settled"),
            (doubt, Some(1)) => format!("{doubt}; about 1 digit of it is settled"),
            (doubt, Some(digits)) => format!("{doubt}; about {digits} digits of it are settled"),
        })
    }
}
