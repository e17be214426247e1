//! The minimum degree order, and predictions of the fill that sparse factors will have.

use super::detached::cancellable;
use super::sparse::{as_columns, out_of_memory, scratch};
use crate::cost;
use crate::error::Failure;
use crate::permutation::Permutation;
use crate::solve::csr::{Csr, Structure};
use crate::solve::scalar::Scalar;
use crate::solve::settings::Settings;
use faer::dyn_stack::MemStack;
use faer::sparse::linalg::amd;
use std::sync::Arc;

/// The fill of a large matrix is foreseen from these parts of it, each twice the one before.
const SAMPLES: [usize; 3] = [16, 8, 4];
/// On a graph without small separators, the ordering takes up to this many times as long as on a mesh.
const WORST_ORDERING: f64 = 20.0;

/// The entries below the diagonal of L, and the multiplications of an LU that pivots on the diagonal.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::solve) struct Fill {
    pub entries: f64,
    pub multiplications: f64,
}

impl Fill {
    /// The fill if each column of L were longer by this factor.
    pub fn times(self, factor: f64) -> Self {
        Self { entries: factor * self.entries, multiplications: factor * factor * self.multiplications }
    }
}

/// The approximate minimum degree order of A + Aᵀ (Amestoy, Davis and Duff, 1996).
pub(in crate::solve) fn minimum_degree(
    structure: &Arc<Structure>,
    settings: &Settings,
) -> Result<(Permutation, Fill), Failure> {
    let (size, entries, structure) = (structure.size(), structure.columns.len(), Arc::clone(structure));
    let time = WORST_ORDERING * cost::MINIMUM_DEGREE.time(size, entries as f64, 0.0);
    cancellable(time, &settings.cancel, move || {
        let (mut order, mut positions) = (vec![0; size], vec![0; size]);
        let mut memory = scratch(amd::order_scratch::<u32>(size, entries))?;
        let counts = amd::order(
            &mut order,
            &mut positions,
            as_columns(&structure),
            Default::default(),
            MemStack::new(&mut memory),
        )
        .map_err(out_of_memory)?;
        Ok((Permutation::from_order(order), Fill { entries: counts.n_div, multiplications: counts.n_mult_subs_lu }))
    })?
}

/// Guesses the fill from ever larger parts of the graph, and returns the first guess that `is_hopeless`. Where no
/// factors can fit, ordering the whole takes a hundred times as long as it does elsewhere.
pub(in crate::solve) fn foresee(
    structure: &Structure,
    is_hopeless: impl Fn(Fill) -> bool,
    settings: &Settings,
) -> Result<Option<Fill>, Failure> {
    let (nearest_first, mut before) = (breadth_first(structure), 0.0);
    for share in SAMPLES {
        let mut part = nearest_first[..nearest_first.len().min(1 + structure.size() / share)].to_vec();
        part.sort_unstable();
        let entries = minimum_degree(&Arc::new(structure.restricted(&part)), settings)?.1.entries;
        // The fill goes on growing as it did in the last doubling, and at most with the square of the size.
        let growth = if before > 0.0 { f64::min(entries / before, 4.0) } else { 1.0 };
        let fill = Fill { entries: entries * growth.powi(share.ilog2() as i32), multiplications: 0.0 };
        if is_hopeless(fill) {
            return Ok(Some(fill));
        }
        before = entries;
    }
    Ok(None)
}

/// The rows that can be reached from the longest one, the nearest first.
fn breadth_first(structure: &Structure) -> Vec<u32> {
    let root = (0..structure.size()).max_by_key(|&row| structure.row(row).len()).unwrap_or(0);
    let (mut order, mut is_seen, mut next) = (vec![root as u32], vec![false; structure.size()], 0);
    is_seen[root] = true;
    while let Some(&row) = order.get(next) {
        order.extend(
            structure
                .row(row as usize)
                .iter()
                .filter(|&&column| !std::mem::replace(&mut is_seen[column as usize], true)),
        );
        next += 1;
    }
    order
}

/// The pattern of A·Aᵀ without A's dense columns, each of which would fill it.
pub(in crate::solve) fn times_transpose<T: Scalar>(matrix: &Csr<T>) -> Structure {
    let (by_rows, by_columns) = (&matrix.structure, matrix.transposed().structure);
    let (mut starts, mut columns, mut last_row) = (vec![0], Vec::new(), vec![usize::MAX; matrix.size()]);
    for row in 0..matrix.size() {
        let lists = by_rows.row(row).iter().map(|&column| by_columns.row(column as usize));
        let others = lists.filter(|list| list.len() <= by_rows.dense_length()).flatten();
        let start = columns.len();
        columns.extend(
            others.filter(|&&other| {
                other as usize <= row && std::mem::replace(&mut last_row[other as usize], row) != row
            }),
        );
        columns[start..].sort_unstable();
        starts.push(columns.len() as u32);
    }
    Structure { starts, columns }
}
