//! What `apply` reads: permutations, vectors and tables.

mod fit;
mod index_list;
pub(super) mod loads;
pub(super) mod node_table;
#[cfg(feature = "solve")]
mod numbers;
pub(super) mod operand;
pub(super) mod permutation_file;
mod records;
mod text_table;
mod wrapper;
