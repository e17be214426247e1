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
    /// The system refused a write.
    #[error(transparent)]
    Io(#[from] std::io::Error),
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
