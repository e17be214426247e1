//! What `apply` reads: permutations, vectors and tables.

pub(super) mod operand;
pub(super) mod permutation_file;
