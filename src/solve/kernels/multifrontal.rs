//! Sparse L·D·Lᴴ and LU in a given order (Duff and Reid, 1983 and 1984).
//!
//! Each supernode has a dense front. It sums the supernode's entries and what its children's fronts have left, and is
//! eliminated in panels. Rows are interchanged only within a supernode, so the factors keep their predicted structure.
//! A column that has no stable pivot there is delayed: it moves on to the parent's front, where it has more rows to
//! choose from.

use super::dense::shared_work;
use super::determinant::Product;
use super::orders::Orders;
use super::panel::{Diagonal, MOST_WIDTH, Panels, Pivoting, width_for};
use super::store::{Buffer, Store, require_room_for_band};
use super::tree::{Supernode, Supernodes};
use super::{Factored, Kind, Trouble};
use crate::error::Failure;
use crate::permutation::Permutation;
use crate::solve::csr::Csr;
use crate::solve::scalar::Scalar;
use crate::solve::settings::{Settings, Step};
use crate::support::parallel;
use faer::MatMut;
use faer::reborrow::ReborrowMut;
use std::ops::Range;
use std::sync::Arc;

/// A front of this size takes long enough to report each of its panels to the watcher.
const LARGE_FRONT: usize = 200;
/// A hermitian front may double, and take this many delayed columns more. Beyond that, the matrix needs pivots off its
/// diagonal.
const SPARE_DELAYS: usize = 64;

pub(in crate::solve) struct Multifrontal<T> {
    orders: Arc<Orders>,
    panels: Panels<T>,
    is_definite: bool,
    name: &'static str,
}

impl<T: Scalar> Multifrontal<T> {
    /// A pivot must have `threshold` times the size of its column's largest entry.
    pub fn new(
        matrix: &Csr<T>,
        orders: &Arc<Orders>,
        supernodes: &Supernodes,
        kind: Kind,
        threshold: f64,
        settings: &Settings,
    ) -> Result<Self, Trouble> {
        let is_hermitian = kind != Kind::Lu;
        let Sizes { factors, front, stack } = Sizes::of(supernodes, is_hermitian);
        require_room_for_band((factors + front * front + stack) as f64 * size_of::<T>() as f64)?;
        let mut elimination = Elimination {
            by_rows: matrix,
            by_columns: (!is_hermitian).then(|| matrix.transposed()),
            orders,
            threshold,
            settings,
            panels: Panels::new(is_hermitian, Store::new(factors)?),
            front: Buffer::new(front * front + 1)?,
            stack: Buffer::new(stack)?,
            waiting: Vec::new(),
            places: vec![usize::MAX; matrix.size()],
            targets: Vec::new(),
        };
        parallel::among_threads(shared_work(front * front * width_for(front)), || {
            supernodes.nodes.iter().try_for_each(|node| elimination.run(node, &supernodes.rows[node.later.clone()]))
        })?;
        let panels = elimination.panels;
        let is_definite = is_hermitian && panels.reciprocals().all(|value| value.parts().0 > 0.0);
        let is_cholesky = is_definite && (settings.definite || !supernodes.has_little_fill);
        let name = if is_cholesky { "sparse cholesky" } else { "sparse lu" };
        Ok(Self { orders: Arc::clone(orders), panels, is_definite, name })
    }
}

/// What an elimination takes if no column is delayed: the values of the factors, the rows of the largest front, and
/// the most values that wait for their parents.
struct Sizes {
    factors: usize,
    front: usize,
    stack: usize,
}

impl Sizes {
    fn of(supernodes: &Supernodes, is_hermitian: bool) -> Self {
        let mut sizes = Self { factors: 0, front: 0, stack: 0 };
        let mut tops = vec![0];
        for Supernode { own, later, children } in &supernodes.nodes {
            let (own, later) = (own.len(), later.len());
            sizes.factors += match is_hermitian {
                true => own * (own + own.min(MOST_WIDTH)).div_ceil(2) + own * later,
                false => own * (own + 2 * later),
            };
            sizes.front = sizes.front.max(own + later);
            tops.truncate(tops.len() - children);
            tops.push(tops[tops.len() - 1] + stored_values(later, is_hermitian));
            sizes.stack = sizes.stack.max(tops[tops.len() - 1]);
        }
        sizes
    }
}

/// A hermitian block is kept as its lower triangle.
fn stored_values(size: usize, is_hermitian: bool) -> usize {
    if is_hermitian { size * (size + 1) / 2 } else { size * size }
}

/// What a front has left for its parent.
struct Remainder {
    /// Its place in [`Panels::rows`]. The first `delayed` rows are still to be eliminated.
    rows: Range<usize>,
    delayed: usize,
    /// Its place on the stack.
    values: Range<usize>,
}

struct Elimination<'a, T> {
    by_rows: &'a Csr<T>,
    /// `None` if the matrix is hermitian.
    by_columns: Option<Csr<T>>,
    orders: &'a Orders,
    threshold: f64,
    settings: &'a Settings,
    panels: Panels<T>,
    front: Buffer<T>,
    stack: Buffer<T>,
    waiting: Vec<Remainder>,
    /// For each row, its last place in [`Panels::rows`].
    places: Vec<usize>,
    /// For each row of a remainder, its row in the front.
    targets: Vec<u32>,
}

impl<T: Scalar> Elimination<'_, T> {
    /// The front has the delayed rows, the supernode's own, and the `later` ones. That keeps each child's rows in order.
    fn run(&mut self, node: &Supernode, later: &[u32]) -> Result<(), Trouble> {
        let rows = &mut self.panels.rows;
        let first_child = self.waiting.len() - node.children;
        let start = rows.len();
        for child in &self.waiting[first_child..] {
            rows.extend_from_within(child.rows.start..child.rows.start + child.delayed);
        }
        let delayed = rows.len() - start;
        if self.panels.is_hermitian && delayed > node.own.len() + later.len() + SPARE_DELAYS {
            return Err(Trouble::NeedsLu);
        }
        rows.extend(node.own.clone().map(|row| row as u32));
        rows.extend_from_slice(later);
        (start..).zip(&rows[start..]).for_each(|(place, &row)| self.places[row as usize] = place);
        let size = rows.len() - start;
        let candidates = delayed + node.own.len();

        self.front.grow(size * size + 1, 0)?;
        self.place_entries(node.own.clone(), start, size)?;
        self.add_remainders(first_child, start, size);
        let rest = self.eliminate(start, size, candidates)?;
        let remainder = self.stack_remainder(rest, size, later.len())?;
        if remainder.delayed == 0 || !later.is_empty() {
            self.waiting.push(remainder);
            return Ok(());
        }
        // A root has no parent to take its delayed columns.
        if self.panels.is_hermitian {
            return Err(Trouble::NeedsLu);
        }
        let row = self.panels.equation_in(self.panels.rows[remainder.rows.start] as usize);
        Err(Failure::ZeroPivot { row: self.orders.rows.old_of_new()[row] as usize }.into())
    }

    /// Clears the front, and sets the entries of A in the supernode's `own` columns and rows.
    fn place_entries(&mut self, own: Range<usize>, start: usize, size: usize) -> Result<(), Trouble> {
        let front = &mut self.front[..=size * size];
        let spare = size * size;
        match self.panels.is_hermitian && size > LARGE_FRONT {
            true => (0..size).for_each(|index| front[index * size..][index..size].fill(T::default())),
            false => front.fill(T::default()),
        }
        let rows = &self.orders.rows;
        let columns = self.orders.columns();
        let mut has_place = true;
        for pivot in own {
            let at = self.places[pivot] - start;
            // An entry of an earlier front goes to a spare place, as a branch would be mispredicted half of the time.
            let mut set = |position: u32, value: T, first: usize, stride: usize| {
                let other = self.places[position as usize].wrapping_sub(start);
                let is_own = position as usize >= pivot;
                let is_inside = other < size;
                has_place &= is_inside | !is_own;
                let place = first.wrapping_add(other.wrapping_mul(stride));
                front[std::hint::select_unpredictable(is_own & is_inside, place, spare)] = value;
            };
            let row = self.by_rows.row(rows.old_of_new()[pivot] as usize);
            let Some(by_columns) = &self.by_columns else {
                row.for_each(|(other, value)| set(rows.new_of_old()[other], value.conjugated(), at * size, 1));
                continue;
            };
            row.for_each(|(other, value)| set(columns.new_of_old()[other], value, at, size));
            let column = by_columns.row(columns.old_of_new()[pivot] as usize);
            column.for_each(|(other, value)| set(rows.new_of_old()[other], value, at * size, 1));
        }
        if has_place { Ok(()) } else { Err(Trouble::Outgrown) }
    }

    fn add_remainders(&mut self, first_child: usize, start: usize, size: usize) {
        let front = &mut self.front[..];
        for child in self.waiting.drain(first_child..) {
            self.targets.clear();
            self.targets
                .extend(self.panels.rows[child.rows].iter().map(|&row| (self.places[row as usize] - start) as u32));
            let mut values = &self.stack[child.values];
            for (index, &target) in self.targets.iter().enumerate() {
                let rows = &self.targets[if self.panels.is_hermitian { index } else { 0 }..];
                let column = &mut front[target as usize * size..][..size];
                rows.iter().zip(values).for_each(|(&row, &value)| column[row as usize] += value);
                values = &values[rows.len()..];
            }
        }
    }

    /// Eliminates those of the first `candidates` columns that have a pivot. Returns where [`Panels::rows`] has the
    /// rows that are left.
    fn eliminate(&mut self, start: usize, size: usize, candidates: usize) -> Result<Range<usize>, Trouble> {
        let Self { panels, threshold, settings, .. } = self;
        let mut front = MatMut::from_column_major_slice_mut(&mut self.front[..size * size], size, size);
        let diagonal = if settings.definite { Diagonal::Above(0.0) } else { Diagonal::Stable(*threshold) };
        // The columns from `untried` on have failed. They get another turn if a pivot has changed them since.
        let mut done = 0;
        let mut untried = candidates;
        let mut done_before_turn = 0;
        let mut rows = start..start + size;
        while done < candidates {
            if done == untried {
                if std::mem::replace(&mut done_before_turn, done) == done {
                    break;
                }
                untried = candidates;
            }
            if rows.len() > LARGE_FRONT || panels.list.len().is_multiple_of(1024) {
                settings.report(Step::Factoring, panels.pivot_count() as f64 / self.places.len() as f64)?;
            }
            let block = front.rb_mut().submatrix_mut(done, done, rows.len(), rows.len());
            let width = width_for(2 * rows.len()).min(untried - done);
            let pivoting = Pivoting { candidates: candidates - done, threshold: *threshold, least: 0.0 };
            let eliminated = match panels.is_hermitian {
                true => panels.eliminate_hermitian(block, rows.start, width, diagonal)?,
                false => panels.eliminate_lu(block, rows.start, width, pivoting, |_| rows.len())?,
            };
            done += eliminated;
            rows.start += eliminated;
            if eliminated == width {
                continue;
            } else if settings.definite {
                return Err(Trouble::NeedsLu);
            }
            // The panels so far keep their list of the rows.
            if panels.list.last().is_some_and(|panel| panel.start + panel.width == rows.start) {
                let copy = panels.rows.len();
                panels.rows.extend_from_within(rows);
                rows = copy..panels.rows.len();
            }
            untried -= 1;
            panels.rows.swap(rows.start, rows.start + untried - done);
            exchange(
                front.rb_mut().submatrix_mut(done, done, rows.len(), rows.len()),
                untried - done,
                panels.is_hermitian,
            );
        }
        Ok(rows)
    }

    fn stack_remainder(&mut self, rows: Range<usize>, size: usize, later: usize) -> Result<Remainder, Failure> {
        let is_hermitian = self.panels.is_hermitian;
        let done = size - rows.len();
        let mut top = self.waiting.last().map_or(0, |sibling| sibling.values.end);
        let values = top..top + stored_values(rows.len(), is_hermitian);
        self.stack.grow(values.end, top)?;
        let front = &self.front[..];
        let stack = &mut self.stack[..];
        for index in done..size {
            let column = &front[index * size..][if is_hermitian { index } else { done }..size];
            stack[top..][..column.len()].copy_from_slice(column);
            top += column.len();
        }
        Ok(Remainder { delayed: rows.len() - later, rows, values })
    }
}

/// Exchanges the first row and column with the `other` ones.
fn exchange<T: Scalar>(mut front: MatMut<T>, other: usize, is_hermitian: bool) {
    if is_hermitian {
        // The exchange brings these entries from above the diagonal to below it.
        for index in 0..other {
            front[(index, other)] = front[(other, index)].conjugated();
            front[(0, index)] = front[(index, 0)].conjugated();
        }
    }
    let columns = if is_hermitian { other + 1 } else { front.ncols() };
    faer::perm::swap_rows_idx(front.rb_mut().subcols_mut(0, columns), 0, other);
    faer::perm::swap_cols_idx(front, 0, other);
}

impl<T: Scalar> Factored<T> for Multifrontal<T> {
    fn solve(&self, b: &[T], is_transposed: bool) -> Vec<T> {
        self.orders.solve(b, is_transposed, |x| self.panels.solve_in_place(x, is_transposed))
    }

    fn determinant(&self) -> Option<Product> {
        Some(self.panels.determinant() * self.orders.sign())
    }

    fn is_cholesky(&self) -> bool {
        self.is_definite
    }

    fn name(&self) -> &'static str {
        self.name
    }

    fn order(&self) -> Permutation {
        self.orders.rows.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Graph;
    use crate::solve::kernels::tree::EliminationTree;
    use crate::support::random::stream;
    use rand::RngExt;

    /// Bareiss's elimination, whose divisions leave no remainder.
    fn exact_determinant(mut rows: Vec<Vec<i128>>) -> i128 {
        let (mut sign, mut last) = (1, 1);
        for step in 0..rows.len() {
            let Some(found) = (step..rows.len()).find(|&row| rows[row][step] != 0) else { return 0 };
            rows.swap(step, found);
            sign *= if found == step { 1 } else { -1 };
            let top = rows[step].clone();
            for row in &mut rows[step + 1..] {
                *row = row.iter().zip(&top).map(|(own, above)| (own * top[step] - row[step] * above) / last).collect();
            }
            last = top[step];
        }
        sign * last
    }

    /// Most of the diagonal is zero, so most fronts exchange and delay columns.
    #[test]
    fn delayed_pivots_give_the_exact_determinant_and_solution() {
        let mut random = stream(1, 0);
        let mut solved = [0, 0];
        for case in 0..1500 {
            let size = 2 + case % 23;
            let kind = [Kind::Lu, Kind::Indefinite][case % 2];
            let mut rows = vec![vec![0; size]; size];
            for _ in 0..3 * size {
                let [row, column] = [0, 1].map(|_| random.random_range(0..size));
                rows[row][column] = random.random_range(-3..=3);
                rows[column][row] = if kind == Kind::Lu { random.random_range(-1..=1) } else { rows[row][column] };
            }
            let entries = (0..size * size).map(|at| (at / size, at % size, rows[at / size][at % size] as f64));
            let matrix = Csr::from_entries(size, entries).unwrap().without_zeros();
            let graph = Graph::from_pattern(&matrix.structure.to_pattern()).0;
            let (order, supernodes) = EliminationTree::new(&graph, Permutation::identity(size)).supernodes();
            let orders = Arc::new(Orders::symmetric(order));
            let determinant = exact_determinant(rows) as f64;
            let factors = match Multifrontal::new(&matrix, &orders, &supernodes, kind, 0.5, &Settings::default()) {
                _ if determinant == 0.0 => continue,
                Err(Trouble::NeedsLu) if kind == Kind::Indefinite => continue,
                outcome => outcome.unwrap(),
            };
            let Product { sign, logarithm } = factors.determinant().unwrap();
            assert!((sign.re * libm::exp(logarithm) / determinant - 1.0).abs() < 1e-9, "{case}");
            for (matrix, is_transposed) in [(matrix.clone(), false), (matrix.transposed(), true)] {
                let b: Vec<f64> =
                    (0..size).map(|row| matrix.row(row).map(|(column, a)| a * column as f64).sum()).collect();
                assert!((0..).zip(factors.solve(&b, is_transposed)).all(|(row, x)| (x - f64::from(row)).abs() < 1e-7));
            }
            solved[case % 2] += 1;
        }
        assert!(solved.iter().all(|&count| count > 150), "{solved:?}");
    }
}
