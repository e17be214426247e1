//! What can go wrong.

/// Why a call failed. Its `Display` form is a whole message for a user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file's content was refused.
    #[error("{file}{}: {cause}", line.map(|line| format!(", line {line}")).unwrap_or_default())]
    #[non_exhaustive]
    Input {
        /// The name under which the file was read.
        file: String,
        /// The line, counted from 1, where the fault has one.
        line: Option<u64>,
        /// What is wrong and, where there is one, the way out.
        cause: String,
    },
    /// Indices, sizes or a permutation in memory do not fit together.
    #[error("{0}")]
    Invalid(String),
    /// The options contradict each other or are out of range.
    #[error("{0}")]
    Options(String),
    /// The system has less memory to give than the matrix needs.
    #[error("ordering this matrix takes at least {:.1} GB of memory, which the system refuses", *.0 as f64 / 1e9)]
    Memory(u64),
    /// A linear system was not solved.
    #[error(transparent)]
    Solve(#[from] Failure),
    /// The system refused a write.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

/// Why a linear system was not solved. Rows and columns count from 0.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// An entry of the matrix is a NaN or an infinity.
    #[error("the matrix holds {}, in row {row} and column {column}", if *is_nan { "a NaN" } else { "an infinity" })]
    NotFinite {
        /// The entry's row.
        row: usize,
        /// The entry's column.
        column: usize,
        /// Whether it is a NaN.
        is_nan: bool,
    },
    /// The matrix is singular.
    #[error("the matrix is singular: the pivot of row {row} is exactly zero")]
    ZeroPivot {
        /// Where the elimination ended, in the caller's numbering.
        row: usize,
    },
    /// The matrix is singular to working precision, and the right-hand side is outside its range.
    #[error(
        "the matrix is singular to working precision (rcond = {rcond:.1e} after scaling), and the system has no solution"
    )]
    NoSolution {
        /// The estimate of the reciprocal condition number.
        rcond: f64,
    },
    /// The settings ask for Cholesky, and that has failed.
    #[error("the matrix is not positive definite, or not symmetric or hermitian")]
    NotDefinite,
    /// The entries grow during the elimination until they overflow.
    #[error("the elimination is unstable: its entries grow until they overflow")]
    Growth,
    /// The solution is beyond the range of the numbers.
    #[error("the solution overflows: it is too large for this precision")]
    Overflow,
    /// The factors cannot fit in memory.
    #[error("{}", shortage(*band, *sparse, *limit))]
    Memory {
        /// The bytes that a band takes, if one was considered.
        band: Option<f64>,
        /// The bytes that sparse factors take, if they were considered.
        sparse: Option<f64>,
        /// The bytes that this process may use, if the system tells.
        limit: Option<u64>,
    },
    /// The solutions for these right-hand sides cannot fit in memory.
    #[error("the solutions take {:.1} GB, which the system refuses; solve for fewer right-hand sides at once", bytes / 1e9)]
    SolutionMemory {
        /// The bytes that they take, with the room for their refinement.
        bytes: f64,
    },
    /// The caller has stopped the work.
    #[error("the solver was interrupted")]
    Cancelled,
    /// The factors were used after a factorisation that failed.
    #[error("there are no factors, as the last refactor failed")]
    NoFactors,
}

impl Failure {
    /// The same failure for a user who counts rows and columns from `base`.
    pub fn counted_from(self, base: usize) -> Self {
        match self {
            Self::NotFinite { row, column, is_nan } => {
                Self::NotFinite { row: row + base, column: column + base, is_nan }
            }
            Self::ZeroPivot { row } => Self::ZeroPivot { row: row + base },
            other => other,
        }
    }
}

fn shortage(band: Option<f64>, sparse: Option<f64>, limit: Option<u64>) -> String {
    let size = |bytes: f64| format!("{:.1} GB", bytes / 1e9);
    let room = limit
        .map_or("which the system refuses".into(), |limit| format!("and there is {} of memory", size(limit as f64)));
    match (band.map(size), sparse.map(size)) {
        (Some(band), Some(sparse)) => {
            format!("the band takes {band}, {room}; a sparse solver would take about {sparse}")
        }
        (Some(band), None) => format!("the band takes {band}, {room}; try the sparse method"),
        (None, Some(sparse)) => format!("the sparse factors take {sparse}, {room}; use an iterative solver"),
        (None, None) => "the system has refused the memory for the factors".into(),
    }
}

/// The result of this crate's fallible calls.
pub type Result<T> = std::result::Result<T, Error>;

/// Returns [`Error::Invalid`] with a formatted message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err($crate::Error::Invalid(format!($($message)+)));
        }
    };
}
pub(crate) use require;
