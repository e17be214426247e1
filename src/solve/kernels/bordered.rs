//! A band with a border, by block elimination (Govaerts and Pryce, 1990).
//!
//! ```text
//! A = | B  C |     W = B⁻¹·C, the coupling
//!     | D  E |     S = E − D·W, the Schur complement
//! ```
//!
//! B can be singular when A is not. So its pivots are kept from vanishing, which gives the factors of a nearby matrix.
//! Refinement with the true one makes up for that, and these factors are never used without it.

use super::band::BandFactors;
use super::dense::{subtract_product, view};
use super::determinant::Product;
use super::orders::Orders;
use super::store::{Buffer, require_room_for_band, shortage};
use super::variable_band::VariableBand;
use super::{Factored, Kind, Trouble, gathered};
use crate::error::Failure;
use crate::permutation::Permutation;
use crate::solve::csr::Csr;
use crate::solve::scalar::Scalar;
use crate::solve::settings::Settings;
use faer::{Conj, MatMut};
use std::sync::Arc;

pub(in crate::solve) struct Bordered<T> {
    orders: Arc<Orders>,
    band: BandFactors<T>,
    /// The row, the column and the value of each entry of D.
    below: Vec<(usize, usize, T)>,
    coupling: Buffer<T>,
    /// S is factored as a band that is full.
    schur: BandFactors<T>,
}

impl<T: Scalar> Bordered<T> {
    pub fn new(
        matrix: &Csr<T>,
        orders: &Arc<Orders>,
        envelope: &VariableBand,
        kind: Kind,
        settings: &Settings,
    ) -> Result<Self, Trouble> {
        let inner = orders.inner_size();
        let border = orders.border;
        let row_positions = orders.rows.new_of_old();
        let column_positions = orders.columns().new_of_old();
        require_room_for_band((envelope.counts(kind, 0.0).0 + (inner * border) as f64) * size_of::<T>() as f64)?;
        // The matrix is scaled, so its rows are of size 1.
        let band = BandFactors::new(matrix, orders, envelope, kind, T::EPSILON.sqrt(), settings)?;

        let mut coupling = Buffer::new(inner * border)?;
        let mut below = Vec::new();
        let mut schur = vec![T::default(); border * border];
        for ((row, column), &value) in matrix.structure.entries().zip(matrix.values.iter()) {
            let (row, column) = (row_positions[row as usize] as usize, column_positions[column as usize] as usize);
            match (row.checked_sub(inner), column.checked_sub(inner)) {
                (None, None) => {}
                (None, Some(column)) => coupling[column * inner + row] = value,
                (Some(row), None) => below.push((row, column, value)),
                (Some(row), Some(column)) => schur[column * border + row] = value,
            }
        }
        band.panels.solve_in_place(&mut coupling, false);
        for (schur, coupling) in schur.chunks_mut(border).zip(coupling.chunks(inner)) {
            below.iter().for_each(|&(row, column, value)| schur[row] -= value * coupling[column]);
        }

        let entries = schur.into_iter().enumerate().map(|(place, value)| (place % border, place / border, value));
        let schur = Csr::from_entries(border, entries).map_err(|_| shortage(None, None))?;
        let own_order = Arc::new(Orders::symmetric(Permutation::identity(border)));
        let full = VariableBand::of(&schur.structure, &own_order);
        let schur =
            BandFactors::new(&schur, &own_order, &full, Kind::Lu, 0.0, settings).map_err(|trouble| match trouble {
                Trouble::Failed(Failure::ZeroPivot { row }) => {
                    Failure::ZeroPivot { row: orders.rows.old_of_new()[inner + row] as usize }.into()
                }
                other => other,
            })?;
        Ok(Self { orders: Arc::clone(orders), band, below, coupling, schur })
    }
}

impl<T: Scalar> Factored<T> for Bordered<T> {
    fn solve(&self, b: &[T], is_transposed: bool) -> Vec<T> {
        let rows = &self.orders.rows;
        let columns = self.orders.columns();
        let (equations, unknowns) = if is_transposed { (columns, rows) } else { (rows, columns) };
        let inner = self.orders.inner_size();
        let border = self.orders.border;
        let size = rows.len();
        let sides = b.len() / rows.len();
        let (first_rows, last_rows) = equations.old_of_new().split_at(inner);
        let (mut first, mut last) = (gathered(b, size, first_rows), gathered(b, size, last_rows));
        let coupling = view(&self.coupling, inner, border, inner);
        if is_transposed {
            // Sᵀ·x₂ = b₂ − Wᵀ·b₁, and Bᵀ·x₁ = b₁ − Dᵀ·x₂.
            let target = MatMut::from_column_major_slice_mut(&mut last, border, sides);
            subtract_product(target, coupling.transpose(), view(&first, inner, sides, inner), Conj::No);
            self.schur.panels.solve_in_place(&mut last, true);
            for (first, last) in first.chunks_mut(inner).zip(last.chunks(border)) {
                self.below.iter().for_each(|&(row, column, value)| first[column] -= value * last[row]);
            }
            self.band.panels.solve_in_place(&mut first, true);
        } else {
            // B·y = b₁, S·x₂ = b₂ − D·y, and x₁ = y − W·x₂.
            self.band.panels.solve_in_place(&mut first, false);
            for (first, last) in first.chunks(inner).zip(last.chunks_mut(border)) {
                self.below.iter().for_each(|&(row, column, value)| last[row] -= value * first[column]);
            }
            self.schur.panels.solve_in_place(&mut last, false);
            let target = MatMut::from_column_major_slice_mut(&mut first, inner, sides);
            subtract_product(target, coupling, view(&last, border, sides, border), Conj::No);
        }
        let x: Vec<T> =
            first.chunks(inner).zip(last.chunks(border)).flat_map(|(a, b)| a.iter().chain(b)).copied().collect();
        gathered(&x, size, unknowns.new_of_old())
    }

    fn determinant(&self) -> Option<Product> {
        // A tiny pivot of B may have been raised, and in any case it costs S its digits.
        let is_exact = self.band.panels.reciprocals().all(|value| value.magnitude() * T::EPSILON.sqrt().sqrt() < 1.0);
        Some(self.band.determinant()? * self.schur.determinant()?).filter(|_| is_exact)
    }

    fn name(&self) -> &'static str {
        if self.band.is_cholesky() { "bordered cholesky" } else { "bordered lu" }
    }

    fn order(&self) -> Permutation {
        self.band.order()
    }

    fn bandwidth(&self) -> Option<usize> {
        self.band.bandwidth()
    }
}
