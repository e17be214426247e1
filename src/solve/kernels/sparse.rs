//! faer's sparse factorisations. It stores by columns, so what it factors is the transpose of our rows.

use super::detached::cancellable;
use super::store::{Buffer, shortage};
use super::{Factored, Kind, Trouble};
use crate::error::Failure;
use crate::permutation::Permutation;
use crate::solve::csr::{Csr, Structure};
use crate::solve::scalar::{Scalar, are_finite};
use crate::solve::settings::{Settings, Step};
use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::perm::PermRef;
use faer::sparse::linalg::cholesky::{self, LdltRef, LltRef, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering};
use faer::sparse::linalg::lu::{self, LuRef, LuSymbolicParams, NumericLu, SymbolicLu, simplicial};
use faer::sparse::linalg::{LuError, SupernodalThreshold};
use faer::sparse::{FaerError, SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};
use std::sync::Arc;

pub(super) fn as_columns(structure: &Structure) -> SymbolicSparseColMatRef<'_, u32> {
    SymbolicSparseColMatRef::new_checked(
        structure.size(),
        structure.size(),
        &structure.starts,
        None,
        &structure.columns,
    )
}

fn transpose_of<T: Scalar>(matrix: &Csr<T>) -> SparseColMatRef<'_, u32, T> {
    SparseColMatRef::new(as_columns(&matrix.structure), &matrix.values)
}

pub(super) fn scratch(request: StackReq) -> Result<MemBuffer, Failure> {
    MemBuffer::try_new(request).map_err(|_| shortage(None, None))
}

pub(super) fn out_of_memory(_: FaerError) -> Failure {
    shortage(None, None)
}

pub(in crate::solve) fn analyse_for_cholesky(
    structure: &Structure,
    order: &Permutation,
) -> Result<SymbolicCholesky<u32>, Failure> {
    let order = SymmetricOrdering::Custom(PermRef::new_checked(order.old_of_new(), order.new_of_old(), order.len()));
    cholesky::factorize_symbolic_cholesky(as_columns(structure), Side::Lower, order, Default::default())
        .map_err(out_of_memory)
}

/// The factors of a definite matrix. With much fill they are Cholesky's, in supernodes. With little they are L·D·Lᴴ,
/// column by column and without square roots, which is an LU whose U = D·Lᴴ need not be stored.
pub(in crate::solve) struct DefiniteFactors<T> {
    order: Arc<Permutation>,
    symbolic: Arc<SymbolicCholesky<u32>>,
    values: Buffer<T>,
}

impl<T: Scalar> DefiniteFactors<T> {
    /// Factors `matrix`, which has the structure that was analysed.
    pub fn new(
        matrix: Csr<T>,
        order: &Arc<Permutation>,
        symbolic: Arc<SymbolicCholesky<u32>>,
        expected_time: f64,
        settings: &Settings,
    ) -> Result<Self, Trouble> {
        settings.report(Step::Factoring, 0.0)?;
        let analysis = Arc::clone(&symbolic);
        let values = cancellable(expected_time, &settings.cancel, move || Self::factor(&matrix, &analysis))??;
        Ok(Self { order: Arc::clone(order), symbolic, values })
    }

    fn factor(matrix: &Csr<T>, symbolic: &SymbolicCholesky<u32>) -> Result<Buffer<T>, Trouble> {
        let (mut values, a) = (Buffer::new(symbolic.len_val())?, transpose_of(matrix));
        let is_definite = if let SymbolicCholeskyRaw::Simplicial(columns) = symbolic.raw() {
            let mut memory = scratch(symbolic.factorize_numeric_ldlt_scratch::<T>(Par::Seq, Default::default()))?;
            let (stack, no_shift) = (MemStack::new(&mut memory), Default::default());
            let is_factored = symbolic
                .factorize_numeric_ldlt(&mut values, a, Side::Lower, no_shift, Par::Seq, stack, Default::default())
                .is_ok();
            // Each column starts with its entry of D.
            is_factored
                && columns.col_ptr()[..matrix.size()].iter().all(|&start| values[start as usize].parts().0 > 0.0)
        } else {
            let mut memory = scratch(symbolic.factorize_numeric_llt_scratch::<T>(Par::Seq, Default::default()))?;
            let (stack, no_shift) = (MemStack::new(&mut memory), Default::default());
            symbolic
                .factorize_numeric_llt(&mut values, a, Side::Lower, no_shift, Par::Seq, stack, Default::default())
                .is_ok()
        };
        if is_definite { Ok(values) } else { Err(Trouble::NotDefinite) }
    }

    fn has_supernodes(&self) -> bool {
        matches!(self.symbolic.raw(), SymbolicCholeskyRaw::Supernodal(_))
    }
}

impl<T: Scalar> Factored<T> for DefiniteFactors<T> {
    fn solve(&self, b: &[T], is_transposed: bool) -> Vec<T> {
        let (mut x, size) = (b.to_vec(), self.order.len());
        let sides = MatMut::from_column_major_slice_mut(&mut x, size, b.len() / size);
        let mut memory = MemBuffer::new(self.symbolic.solve_in_place_scratch::<T>(sides.ncols(), Par::Seq));
        // The factors are those of Aᵀ, which is the conjugate of A.
        let (conjugate, stack) = (if is_transposed { Conj::No } else { Conj::Yes }, MemStack::new(&mut memory));
        match self.has_supernodes() {
            true => {
                LltRef::new(&self.symbolic, &self.values).solve_in_place_with_conj(conjugate, sides, Par::Seq, stack)
            }
            false => {
                LdltRef::new(&self.symbolic, &self.values).solve_in_place_with_conj(conjugate, sides, Par::Seq, stack)
            }
        }
        x
    }

    fn kind(&self) -> Kind {
        Kind::Cholesky
    }

    fn name(&self) -> &'static str {
        if self.has_supernodes() { "sparse cholesky" } else { "sparse lu" }
    }

    fn order(&self) -> Permutation {
        Permutation::clone(&self.order)
    }
}

/// An LU with partial pivoting, in an order of its own that allows for any pivots.
pub(in crate::solve) struct FreeLu<T> {
    symbolic: SymbolicLu<u32>,
    numeric: NumericLu<u32, T>,
}

impl<T: Scalar> FreeLu<T> {
    pub fn new(matrix: &Csr<T>, expected_time: f64, settings: &Settings) -> Result<Self, Failure> {
        settings.report(Step::Factoring, 0.0)?;
        let matrix = matrix.clone();
        cancellable(expected_time, &settings.cancel, move || Self::factor(&matrix))?
    }

    fn factor(matrix: &Csr<T>) -> Result<Self, Failure> {
        let (a, structure) = (transpose_of(matrix), &matrix.structure);
        // Supernodes are laid out for the worst pivots, and one dense column would make them full.
        let has_dense_column =
            structure.column_lengths().iter().any(|&length| length as usize > structure.dense_length());
        let threshold =
            if has_dense_column { SupernodalThreshold::FORCE_SIMPLICIAL } else { SupernodalThreshold::AUTO };
        let parameters = LuSymbolicParams { supernodal_flop_ratio_threshold: threshold, ..Default::default() };
        let symbolic = lu::factorize_symbolic_lu(a.symbolic(), parameters).map_err(out_of_memory)?;
        let mut memory = scratch(symbolic.factorize_numeric_lu_scratch::<T>(Par::Seq, Default::default()))?;
        let mut numeric = NumericLu::new();
        symbolic
            .factorize_numeric_lu(&mut numeric, a, Par::Seq, MemStack::new(&mut memory), Default::default())
            .map_err(|error| failure_of(error, symbolic.col_perm()))?;
        let factors = Self { symbolic, numeric };
        // faer divides by a pivot of zero, which shows only in a solution.
        match are_finite(&factors.solve(&vec![T::of(1.0); matrix.size()], false)) {
            true => Ok(factors),
            false => Err(factors.breakdown(a).unwrap_or_else(|failure| failure)),
        }
    }

    /// Finds out why the factors are not finite, by eliminating again in the one form of faer's that shows its pivots.
    fn breakdown(&self, a: SparseColMatRef<u32, T>) -> Result<Failure, Failure> {
        let (size, order) = (a.nrows(), self.symbolic.col_perm());
        let (mut rows, mut positions, mut factors) = (vec![0; size], vec![0; size], simplicial::SimplicialLu::new());
        let mut memory = scratch(simplicial::factorize_simplicial_numeric_lu_scratch::<u32, T>(size, size))?;
        simplicial::factorize_simplicial_numeric_lu(
            &mut rows,
            &mut positions,
            &mut factors,
            a,
            order,
            MemStack::new(&mut memory),
        )
        .map_err(|error| failure_of(error, order))?;
        // Each column of U ends with its pivot.
        let upper = factors.u_factor_unsorted();
        let pivots: Vec<f64> =
            (0..size).map(|step| upper.val_of_col(step).last().map_or(0.0, |pivot| pivot.magnitude())).collect();
        // Other roundings may have left a trace of the pivot that was zero.
        let least = || (0..size).min_by(|&a, &b| pivots[a].total_cmp(&pivots[b])).unwrap_or(0);
        let step = pivots.iter().position(|pivot| !pivot.is_normal()).unwrap_or_else(least);
        Ok(match pivots[step] {
            pivot if pivot < T::EPSILON.sqrt() => Failure::ZeroPivot { row: order.arrays().0[step] as usize },
            _ => Failure::Growth,
        })
    }
}

fn failure_of(error: LuError, order: PermRef<u32>) -> Failure {
    match error {
        LuError::SymbolicSingular { index } => Failure::ZeroPivot { row: order.arrays().0[index] as usize },
        LuError::Generic(error) => out_of_memory(error),
    }
}

impl<T: Scalar> Factored<T> for FreeLu<T> {
    fn solve(&self, b: &[T], is_transposed: bool) -> Vec<T> {
        let (mut x, size) = (b.to_vec(), self.symbolic.nrows());
        let sides = MatMut::from_column_major_slice_mut(&mut x, size, b.len() / size);
        let plain = self.symbolic.solve_in_place_scratch::<T>(sides.ncols(), Par::Seq);
        let mut memory =
            MemBuffer::new(plain.or(self.symbolic.solve_transpose_in_place_scratch::<T>(sides.ncols(), Par::Seq)));
        let (factors, stack) = (LuRef::new_unchecked(&self.symbolic, &self.numeric), MemStack::new(&mut memory));
        match is_transposed {
            true => factors.solve_in_place_with_conj(Conj::No, sides, Par::Seq, stack),
            false => factors.solve_transpose_in_place_with_conj(Conj::No, sides, Par::Seq, stack),
        }
        x
    }

    fn kind(&self) -> Kind {
        Kind::Lu
    }

    fn name(&self) -> &'static str {
        "sparse lu"
    }

    fn order(&self) -> Permutation {
        Permutation::from_order(self.symbolic.col_perm().arrays().0.to_vec())
    }
}
