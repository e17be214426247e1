//! The orders that a plan has chosen, what their factors cost, and the kernel that makes them.

use super::csr::{Csr, Structure};
use super::kernels::band::BandFactors;
use super::kernels::bordered::Bordered;
use super::kernels::fill::Fill;
use super::kernels::multifrontal::Multifrontal;
use super::kernels::orders::Orders;
use super::kernels::store::{fits, shortage};
use super::kernels::tree::Supernodes;
use super::kernels::variable_band::VariableBand;
use super::kernels::{Factored, Kind, Trouble};
use super::scalar::Scalar;
use super::settings::{Plan, Settings};
use crate::cost;
use crate::error::Failure;
use std::sync::Arc;

/// New entries may make a band this many times as large as was planned, before another order is looked for.
const MOST_GROWTH: f64 = 1.5;

/// What factors take. `time` is in nanoseconds, and is infinite if they cannot be held.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cost {
    pub time: f64,
    pub bytes: f64,
}

impl Cost {
    /// The cost of a band. `interchanges` is how far row interchanges will widen U, as a share of the reach of L.
    fn of_band<T>(envelope: &VariableBand, border: usize, kind: Kind, interchanges: f64) -> Self {
        let (mut entries, mut multiplications) = envelope.counts(kind, interchanges);
        // Each column of the border is a right-hand side for the band.
        multiplications += border as f64 * (2.0 * entries + (border * border) as f64);
        entries += (border * (envelope.size() + border)) as f64;
        Self::new(cost::BAND.time(envelope.size(), entries, multiplications), entries * size_of::<T>() as f64)
    }

    pub fn of_sparse<T>(size: usize, fill: Fill, kind: Kind) -> Self {
        let share = if kind == Kind::Lu { 1.0 } else { cost::CHOLESKY_SHARE };
        let entries = 2.0 * share * fill.entries;
        let multiplications = share * fill.multiplications;
        // Padding, indices and the fronts add about half.
        Self::new(cost::SPARSE.time(size, entries, multiplications), 1.5 * entries * size_of::<T>() as f64)
    }

    fn new(time: f64, bytes: f64) -> Self {
        Self { time: if fits(bytes) { time } else { f64::INFINITY }, bytes }
    }

    pub fn is_below(self, other: Self) -> bool {
        (self.time, self.bytes) < (other.time, other.bytes)
    }
}

pub(super) struct Layout {
    pub orders: Arc<Orders>,
    pub cost: Cost,
    pub shape: Skeleton,
}

pub(super) enum Skeleton {
    /// `area` is that of the envelope that was planned for, stored zeros included.
    Band {
        area: f64,
    },
    Sparse(Supernodes),
}

impl Layout {
    pub fn band<T>(structure: &Structure, orders: Orders, kind: Kind, interchanges: f64) -> Self {
        let envelope = &VariableBand::of(structure, &orders);
        let cost = Cost::of_band::<T>(envelope, orders.border, kind, interchanges);
        Self { orders: Arc::new(orders), cost, shape: Skeleton::Band { area: envelope.area() } }
    }

    /// Factors the matrix, if that fits in memory. `threshold` is for the pivots of sparse factors.
    /// A band that `is_new` was planned for this very matrix, and is kept however wide it is.
    pub fn factor<T: Scalar>(
        &self,
        matrix: &Csr<T>,
        kind: Kind,
        threshold: f64,
        is_new: bool,
        settings: &Settings,
    ) -> Result<Box<dyn Factored<T>>, Trouble> {
        let orders = &self.orders;
        let kind = if orders.columns.is_none() { kind } else { Kind::Lu };
        match &self.shape {
            Skeleton::Band { area } => {
                let envelope = VariableBand::of(&matrix.structure, orders);
                if !is_new && envelope.area() > MOST_GROWTH * area {
                    return Err(Trouble::Outgrown);
                }
                Ok(match orders.border {
                    0 => Box::new(BandFactors::new(matrix, orders, &envelope, kind, 0.0, settings)?),
                    _ => Box::new(Bordered::new(matrix, orders, &envelope, kind, settings)?),
                })
            }
            Skeleton::Sparse(supernodes) => {
                match Multifrontal::new(matrix, orders, supernodes, kind, threshold, settings) {
                    Ok(factors) => Ok(Box::new(factors)),
                    // The store tells a size, and does not know what it holds.
                    Err(Trouble::Failed(Failure::Memory { band, .. })) => Err(shortage(None, band).into()),
                    Err(trouble) => Err(trouble),
                }
            }
        }
    }

    pub fn plan(&self) -> Plan {
        let Orders { rows, columns, border } = &*self.orders;
        let is_sparse = matches!(self.shape, Skeleton::Sparse(_));
        Plan { is_sparse, rows: Some(rows.clone()), columns: columns.clone(), border: *border }
    }
}
