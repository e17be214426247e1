//! The factorisations. Each takes a scaled matrix and an order, and knows nothing of plans or verdicts.

pub(super) mod band;
pub(super) mod bordered;
pub(super) mod dense;
pub(super) mod determinant;
pub(super) mod fill;
mod front;
pub(super) mod matching;
pub(super) mod multifrontal;
pub(super) mod orders;
mod panel;
pub(super) mod singletons;
pub(super) mod store;
mod substitution;
pub(super) mod tree;
pub(super) mod variable_band;

use crate::error::Failure;
use crate::permutation::Permutation;
use determinant::Product;

/// Factors never change once they are made, so threads may share them.
pub(super) trait Factored<T>: Send + Sync {
    /// A⁻¹·b, or A⁻ᵀ·b, for right-hand sides that lie one after another.
    fn solve(&self, b: &[T], is_transposed: bool) -> Vec<T>;
    /// `None` if these are the factors of a nearby matrix, which serve only with refinement.
    fn determinant(&self) -> Option<Product>;
    fn name(&self) -> &'static str;
    /// The order in which the rows were factored.
    fn order(&self) -> Permutation;
    /// Whether these are the Cholesky factors of the whole matrix, which are always stable.
    fn is_cholesky(&self) -> bool {
        false
    }
    fn bandwidth(&self) -> Option<usize> {
        None
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// The matrix is hermitian, and its diagonal lets it be definite.
    Cholesky,
    /// It is only hermitian. Sparse factors make use of that, and a band does not.
    Indefinite,
    Lu,
}

/// Why one way of factoring has failed. The driver knows whether there is another.
#[derive(Debug)]
pub(super) enum Trouble {
    /// The matrix has entries that its order was not made for.
    Outgrown,
    /// A hermitian matrix has too few pivots on its diagonal.
    NeedsLu,
    Failed(Failure),
}

impl From<Failure> for Trouble {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

/// `values[indices[i]]` for each i, from each of the vectors of this `length` that lie in `values`.
fn gathered<T: Copy>(values: &[T], length: usize, indices: &[u32]) -> Vec<T> {
    let mut all = Vec::with_capacity(values.len() / length * indices.len());
    values.chunks(length).for_each(|vector| all.extend(indices.iter().map(|&index| vector[index as usize])));
    all
}
