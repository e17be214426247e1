//! The state that the stages of one search share.

use super::trace::Journal;
use crate::options::Options;
use std::time::Instant;

/// What every stage of one search shares, beside the budget.
pub(super) struct Run<'a> {
    pub options: &'a Options,
    pub journal: Journal<'a>,
    pub warnings: Vec<String>,
}

impl<'a> Run<'a> {
    /// For a search whose progress is not in the terms of the objective.
    pub fn silent(options: &'a Options) -> Self {
        Self { options, journal: Journal::new(Instant::now(), None, u64::MAX), warnings: Vec::new() }
    }
}
