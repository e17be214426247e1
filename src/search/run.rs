//! The state that the stages of one search share.

use super::trace::Trace;
use crate::options::Options;
use std::time::Instant;

/// What every stage of one search shares, beside the budget.
pub(super) struct Run<'a> {
    pub options: &'a Options,
    pub trace: Trace<'a>,
    pub warnings: Vec<String>,
}

impl<'a> Run<'a> {
    pub fn new(options: &'a Options, trace: Trace<'a>) -> Self {
        Self { options, trace, warnings: Vec::new() }
    }

    /// A run for a search whose progress is not in the terms of the objective.
    pub fn silent(options: &'a Options) -> Self {
        Self::new(options, Trace::new(Instant::now(), None))
    }
}
