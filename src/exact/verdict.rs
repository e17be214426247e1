//! The answer of an exact search.

use crate::bound::Proof;

#[derive(Debug)]
pub(crate) enum Verdict {
    Yes(Vec<u32>),
    No(Proof),
}
