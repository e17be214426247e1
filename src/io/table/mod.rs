//! What `apply` and `solve` read beside a matrix: permutations, vectors, loads and tables.

pub(super) mod abaqus_loads;
pub(super) mod fit;
mod index_list;
mod loads;
pub(super) mod node_table;
#[cfg(feature = "solve")]
mod numbers;
pub(super) mod operand;
pub(super) mod permutation_file;
mod text_table;
