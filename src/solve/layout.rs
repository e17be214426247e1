//! The orders that a plan has chosen, and the factors that each kind of them gets.

use super::csr::{Csr, Structure};
use super::kernels::band::Band;
use super::kernels::bordered::Bordered;
use super::kernels::envelope::Envelope;
use super::kernels::fill::Fill;
use super::kernels::multifrontal::{Multifrontal, Tree};
use super::kernels::orders::BandOrders;
use super::kernels::sparse::{self, DefiniteFactors, FreeLu};
use super::kernels::store::{fits, shortage};
use super::kernels::{Factored, Kind, Trouble};
use super::scalar::Scalar;
use super::settings::{Plan, Settings};
use crate::cost;
use crate::error::Failure;
use crate::permutation::Permutation;
use faer::sparse::linalg::cholesky::SymbolicCholesky;
use std::sync::{Arc, OnceLock};

/// New entries may make a band this many times as large as was planned, before another order is looked for.
const MOST_GROWTH: f64 = 1.5;
/// faer counts the entries of sparse factors in 31 bits.
const MOST_SPARSE_ENTRIES: f64 = i32::MAX as f64;

/// What factors take. `time` is in nanoseconds, and is infinite if they cannot be held.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cost {
    pub time: f64,
    pub bytes: f64,
}

impl Cost {
    /// The cost of a band. `interchanges` is how far row interchanges will widen U, as a share of the reach of L.
    pub fn of_band<T>(envelope: &Envelope, border: usize, kind: Kind, interchanges: f64) -> Self {
        let (mut entries, mut multiplications) = envelope.counts(kind, interchanges);
        // Each column of the border is a right-hand side for the band.
        multiplications += border as f64 * (2.0 * entries + (border * border) as f64);
        entries += (border * (envelope.size() + border)) as f64;
        Self::new(cost::BAND.time(envelope.size(), entries, multiplications), entries * size_of::<T>() as f64)
    }

    pub fn of_sparse<T>(size: usize, fill: Fill, kind: Kind) -> Self {
        let share = if kind == Kind::Cholesky { cost::CHOLESKY_SHARE } else { 1.0 };
        let (entries, multiplications) = (2.0 * share * fill.entries, share * fill.multiplications);
        let time = cost::SPARSE.time(size, entries, multiplications);
        // Padding, indices and the fronts add about half.
        Self::new(
            if fill.entries < MOST_SPARSE_ENTRIES { time } else { f64::INFINITY },
            1.5 * entries * size_of::<T>() as f64,
        )
    }

    fn new(time: f64, bytes: f64) -> Self {
        Self { time: if fits(bytes) { time } else { f64::INFINITY }, bytes }
    }
}

pub(super) enum Layout {
    Band(BandLayout),
    Sparse(SparseLayout),
}

pub(super) struct BandLayout {
    pub orders: Arc<BandOrders>,
    pub cost: Cost,
    /// The area of the envelope that was planned for, stored zeros included.
    pub area: f64,
}

pub(super) struct SparseLayout {
    /// The places that the order was made for.
    structure: Arc<Structure>,
    /// `None` where the LU is to choose its own order and its pivots freely.
    order: Option<Arc<Permutation>>,
    pub cost: Cost,
    cholesky: OnceLock<Arc<SymbolicCholesky<u32>>>,
    tree: OnceLock<Arc<Tree>>,
}

impl SparseLayout {
    pub fn new(structure: &Arc<Structure>, order: Option<Permutation>, cost: Cost) -> Self {
        let (cholesky, tree) = Default::default();
        Self { structure: Arc::clone(structure), order: order.map(Arc::new), cost, cholesky, tree }
    }

    fn factor<T: Scalar>(
        &self,
        matrix: &Csr<T>,
        kind: Kind,
        is_careful: bool,
        settings: &Settings,
    ) -> Result<Box<dyn Factored<T>>, Trouble> {
        let spread = matrix.spread_over(&self.structure).ok_or(Trouble::Outgrown)?;
        if self.cost.time.is_infinite() {
            return Err(shortage(None, Some(self.cost.bytes)).into());
        }
        if let Some(order) = self.order.as_ref().filter(|_| !is_careful) {
            if kind == Kind::Cholesky {
                let symbolic = once(&self.cholesky, || sparse::analyse_for_cholesky(&self.structure, order))?;
                return Ok(Box::new(DefiniteFactors::new(spread, order, symbolic, self.cost.time, settings)?));
            }
            let tree = once(&self.tree, || Tree::new(&self.structure, order))?;
            if let Some(factors) = Multifrontal::new(&spread, tree, settings)? {
                return Ok(Box::new(factors));
            }
        }
        Ok(Box::new(FreeLu::new(matrix, self.cost.time, settings)?))
    }
}

fn once<V>(cell: &OnceLock<Arc<V>>, make: impl FnOnce() -> Result<V, Failure>) -> Result<Arc<V>, Failure> {
    let value = cell.get().map_or_else(|| make().map(Arc::new), |value| Ok(Arc::clone(value)))?;
    Ok(Arc::clone(cell.get_or_init(|| value)))
}

impl BandLayout {
    pub fn new<T>(structure: &Structure, orders: BandOrders, kind: Kind, interchanges: f64) -> Self {
        let envelope = &Envelope::of(structure, &orders);
        let kind = if orders.columns.is_some() { Kind::Lu } else { kind };
        let cost = Cost::of_band::<T>(envelope, orders.border, kind, interchanges);
        Self { orders: Arc::new(orders), cost, area: envelope.area() }
    }

    fn factor<T: Scalar>(
        &self,
        matrix: &Csr<T>,
        kind: Kind,
        is_fixed: bool,
        settings: &Settings,
    ) -> Result<Box<dyn Factored<T>>, Trouble> {
        let envelope = Envelope::of(&matrix.structure, &self.orders);
        if !is_fixed && envelope.area() > MOST_GROWTH * self.area {
            return Err(Trouble::Outgrown);
        }
        let kind = if self.orders.columns.is_none() { kind } else { Kind::Lu };
        Ok(match self.orders.border {
            0 => Box::new(Band::new(matrix, &self.orders, &envelope, kind, 0.0, settings)?),
            _ => Box::new(Bordered::new(matrix, &self.orders, &envelope, kind, settings)?),
        })
    }
}

impl Layout {
    /// Factors the matrix. With `is_fixed`, a band keeps its order however wide the entries make it.
    pub fn factor<T: Scalar>(
        &self,
        matrix: &Csr<T>,
        kind: Kind,
        is_careful: bool,
        is_fixed: bool,
        settings: &Settings,
    ) -> Result<Box<dyn Factored<T>>, Trouble> {
        match self {
            Self::Band(band) => band.factor(matrix, kind, is_fixed, settings),
            Self::Sparse(sparse) => sparse.factor(matrix, kind, is_careful, settings),
        }
    }

    pub fn cost(&self) -> Cost {
        match self {
            Self::Band(band) => band.cost,
            Self::Sparse(sparse) => sparse.cost,
        }
    }

    pub fn has_border(&self) -> bool {
        matches!(self, Self::Band(band) if band.orders.border > 0)
    }

    pub fn plan(&self) -> Plan {
        match self {
            Self::Band(BandLayout { orders, .. }) => Plan {
                is_sparse: false,
                rows: Some(orders.rows.clone()),
                columns: orders.columns.clone(),
                border: orders.border,
            },
            Self::Sparse(sparse) => Plan { is_sparse: true, rows: sparse.order.as_deref().cloned(), ..Plan::default() },
        }
    }

    /// The layout of a stored plan, for the pattern that was stored with it.
    pub fn restored<T: Scalar>(plan: Plan, structure: &Arc<Structure>) -> Self {
        if !plan.is_sparse {
            let rows = plan.rows.unwrap_or_else(|| Permutation::identity(structure.size()));
            let orders = BandOrders { rows, columns: plan.columns, border: plan.border };
            return Self::Band(BandLayout::new::<T>(structure, orders, Kind::Lu, 0.0));
        }
        let fill = plan.rows.as_ref().map_or(Fill::default(), |order| Tree::fill(structure, order));
        // Cholesky's factors are the smaller, and these fitted when they were stored.
        Self::Sparse(SparseLayout::new(
            structure,
            plan.rows,
            Cost::of_sparse::<T>(structure.size(), fill, Kind::Cholesky),
        ))
    }
}
