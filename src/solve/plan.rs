//! The choice between a band and sparse factors. It spends on searches and predictions only what they can repay.

use super::csr::{Csr, Structure};
use super::kernels::Kind;
use super::kernels::fill::{self, Fill};
use super::kernels::multifrontal::Tree;
use super::kernels::orders::BandOrders;
use super::kernels::store::{fits, shortage};
use super::layout::{BandLayout, Cost, Layout, SparseLayout};
use super::scalar::Scalar;
use super::settings::{Method, Settings, Step};
use crate::cost;
use crate::error::Failure;
use crate::options::{Options, Refine};
use crate::permutation::Permutation;
use crate::search;
use crate::start::Start;
use crate::support::memory::memory_limit;
use std::cell::OnceCell;
use std::sync::Arc;

/// The fill is predicted only if the band takes this many times as long as the prediction and sparse factors without
/// any fill would.
const WORTH_PREDICTING: f64 = 1.2;
/// The band stays unless it takes this many times as long, as it gains more from threads.
const CLEARLY_SLOWER: f64 = 1.1;
/// Where a border has failed, the plain band is the surest way, and is kept unless it takes this many nanoseconds.
const PATIENCE_WITHOUT_BORDER: f64 = 5e8;
/// A search starts only if the factorisations take this many times as long as its first order.
const WORTH_SEARCHING: f64 = 12.0;
/// A search ends with a band of about this share of the first order's cost. For a single solve, its own time adds the
/// second share.
const NARROWING: f64 = 0.45;
const SEARCH_SHARE: f64 = 0.25;
/// No search narrows a band to less than this share of its memory.
const MOST_NARROWING: f64 = 0.2;
/// Where less than this share of the entries has a mirror, rows and columns may do better in orders of their own.
const NEARLY_MIRRORED: f64 = 0.95;
/// Separate orders are tried only if the factorisations take this many times as long as a first order.
const WORTH_SEPARATING: f64 = 40.0;
/// The pivots will stay on the diagonal if at most this share of it is weak.
const MOST_WEAK: f64 = 0.01;
/// How far interchanges widen U, as a share of the reach of L: with a strong diagonal, and without.
const INTERCHANGES: (f64, f64) = (0.1, 0.6);
/// Free pivots give a symmetric pattern about this many times the fill, and the square of it in multiplications.
const PIVOTING_FILL: f64 = 2.0;

pub(super) struct Planner<'a, T> {
    /// The scaled matrix.
    matrix: &'a Csr<T>,
    /// The places to plan for, which may include stored zeros.
    structure: &'a Arc<Structure>,
    /// The share of the entries that have a mirror.
    mirrored: f64,
    kind: Kind,
    weak_share: f64,
    settings: &'a Settings,
    /// The sparse layout, which is made only when a band is costly enough to repay it.
    sparse: OnceCell<SparseLayout>,
}

impl<'a, T: Scalar> Planner<'a, T> {
    pub fn new(
        matrix: &'a Csr<T>,
        kind: Kind,
        structure: &'a Arc<Structure>,
        mirrored: f64,
        settings: &'a Settings,
    ) -> Self {
        let weak_share = if kind == Kind::Cholesky { 0.0 } else { matrix.weak_share() };
        Self { matrix, structure, mirrored, kind, weak_share, settings, sparse: OnceCell::new() }
    }

    pub fn choose(mut self, may_border: bool) -> Result<Layout, Failure> {
        self.settings.report(Step::Ordering, 0.0)?;
        let band = match (&self.settings.order, self.settings.method) {
            _ if self.size() == 0 => {
                Some(self.band(BandOrders { rows: Permutation::identity(0), columns: None, border: 0 }))
            }
            (_, Method::Sparse) => None,
            (Some(order), method) => {
                let band = self.band(BandOrders { rows: order.clone(), columns: None, border: 0 });
                (method == Method::Band || band.cost.time.is_finite()).then_some(band)
            }
            (None, _) => self.band_unless_beaten(may_border)?,
        };
        if let Some(band) = band {
            return Ok(Layout::Band(band));
        }
        self.sparse()?;
        Ok(Layout::Sparse(self.sparse.take().expect("it was just made")))
    }

    fn band_unless_beaten(&self, may_border: bool) -> Result<Option<BandLayout>, Failure> {
        let (settings, solves) = (self.settings, self.settings.solves as f64);
        let patience = if may_border { 0.0 } else { PATIENCE_WITHOUT_BORDER };
        // A border's factors need refinement, which is part of the check.
        let may_border = may_border && settings.check;
        let dense = if may_border { self.structure.dense_indices(self.mirrored == 1.0) } else { Vec::new() };
        let is_shuffled = self.is_shuffled();
        let order_time = cost::FIRST_ORDER.time(self.size(), self.structure.columns.len() as f64, 0.0);
        let is_worth = |band: &BandLayout, orders: f64| solves * band.cost.time > orders * order_time;

        // A first order tells roughly what the band will cost.
        let mut band = self.first_band(is_shuffled, &dense);
        if self.mirrored < NEARLY_MIRRORED
            && (is_shuffled || self.weak_share > MOST_WEAK)
            && is_worth(&band, WORTH_SEPARATING)
        {
            band = cheaper(band, self.first_band(!is_shuffled, &dense));
        }

        // A search narrows it, unless sparse factors would win even then.
        if is_worth(&band, WORTH_SEARCHING) && fits(MOST_NARROWING * band.cost.bytes) {
            let hoped = Cost { time: (NARROWING + SEARCH_SHARE / solves) * band.cost.time, ..band.cost };
            if self.is_beaten(hoped, patience)? {
                return Ok(None);
            }
            let separate = band.orders.columns.is_some();
            // The search for a border is costly, and beside sparse factors it pays only for dense rows and columns.
            let border = if settings.method == Method::Band { usize::MAX } else { dense.len() };
            let border = Some(border).filter(|&most| most > 0 && may_border && !separate);
            let cholesky = self.kind == Kind::Cholesky;
            let options = Options { solves: Some(settings.solves), cholesky, separate, border, ..Options::default() };
            band = cheaper(band, self.band(self.search(self.structure, options)));
            settings.report(Step::Ordering, 1.0)?;
        }

        match self.is_beaten(band.cost, patience)? {
            true => Ok(None),
            false if band.cost.time.is_finite() => Ok(Some(band)),
            false if settings.method == Method::Band => Err(shortage(Some(band.cost.bytes), None)),
            false => Err(shortage(Some(band.cost.bytes), Some(self.cost_of_last_resort()?.bytes))),
        }
    }

    /// Reverse Cuthill-McKee, for rows and columns apart or together. Together, the `dense` ones may form a border.
    fn first_band(&self, separate: bool, dense: &[u32]) -> BandLayout {
        let options = Options { start: Start::Rcm, refine: Refine::None, separate, ..Options::default() };
        if separate || dense.is_empty() || 2 * dense.len() > self.size() {
            return self.band(self.search(self.structure, options));
        }
        let inner: Vec<u32> = (0..self.size() as u32).filter(|index| dense.binary_search(index).is_err()).collect();
        let order = self.search(&self.structure.restricted(&inner), options).rows;
        let rows = order.old_of_new().iter().map(|&place| inner[place as usize]).chain(dense.iter().copied());
        self.band(BandOrders { rows: Permutation::from_order(rows.collect()), columns: None, border: dense.len() })
    }

    fn search(&self, structure: &Structure, options: Options) -> BandOrders {
        let options = Options { cancel: self.settings.cancel.clone(), ..options };
        let order = search::order(&structure.to_pattern(), &options, None);
        let columns = order.column_permutation.filter(|columns| *columns != order.permutation);
        BandOrders { rows: order.permutation, columns, border: order.border.map_or(0, |border| border.rows) }
    }

    /// The band in these orders or, if that is cheaper, in their reverse: interchanges widen U, and leave L alone.
    fn band(&self, orders: BandOrders) -> BandLayout {
        let interchanges = if self.weak_share > MOST_WEAK { INTERCHANGES.1 } else { INTERCHANGES.0 };
        let band = |orders| BandLayout::new::<T>(self.structure, orders, self.kind, interchanges);
        let reverse = (self.mirrored < NEARLY_MIRRORED && self.settings.order.is_none()).then(|| orders.reversed());
        reverse.into_iter().map(band).fold(band(orders), cheaper)
    }

    /// Whether sparse factors are clearly faster than a band of this cost, which takes more than `patience`.
    fn is_beaten(&self, band: Cost, patience: f64) -> Result<bool, Failure> {
        if self.settings.method == Method::Band {
            return Ok(false);
        }
        if band.time.is_infinite() {
            return Ok(self.cost_of_last_resort()?.time.is_finite());
        }
        let entries = self.structure.columns.len() as f64;
        let ordering = cost::MINIMUM_DEGREE.time(self.size(), entries, 0.0) / self.settings.solves as f64;
        let without_fill =
            Cost::of_sparse::<T>(self.size(), Fill { entries: entries / 2.0, multiplications: 0.0 }, self.kind);
        let is_worth_predicting = band.time > patience.max(WORTH_PREDICTING * (ordering + without_fill.time));
        Ok((is_worth_predicting || self.sparse.get().is_some())
            && band.time > CLEARLY_SLOWER * self.sparse()?.cost.time)
    }

    /// The cost of sparse factors where the band cannot fit. Perhaps they cannot either, so a quick guess comes first.
    fn cost_of_last_resort(&self) -> Result<Cost, Failure> {
        let cost = |fill| Cost::of_sparse::<T>(self.size(), fill, self.kind);
        let is_hopeless = |fill| cost(fill).bytes > 2.0 * memory_limit().map_or(f64::INFINITY, |limit| limit as f64);
        let foreseen = match self.sparse.get() {
            None => fill::foresee(self.structure, is_hopeless, self.settings)?,
            Some(_) => None,
        };
        foreseen.map_or_else(|| self.sparse().map(|sparse| sparse.cost), |fill| Ok(cost(fill)))
    }

    fn sparse(&self) -> Result<&SparseLayout, Failure> {
        if let Some(layout) = self.sparse.get() {
            return Ok(layout);
        }
        let (order, fill) = match &self.settings.order {
            Some(order) => (Some(order.clone()), Tree::fill(self.structure, order)),
            None if self.is_shuffled() => {
                // Whatever the pivots, the factors lie within the Cholesky factor of A·Aᵀ (George and Ng, 1987).
                let product = Arc::new(fill::times_transpose(self.matrix));
                (None, fill::minimum_degree(&product, self.settings)?.1.times(PIVOTING_FILL.recip()))
            }
            None => match fill::minimum_degree(self.structure, self.settings)? {
                (order, fill) if self.weak_share <= MOST_WEAK => (Some(order), fill),
                (_, fill) => (None, fill.times(libm::pow(PIVOTING_FILL, self.mirrored))),
            },
        };
        let cost = Cost::of_sparse::<T>(self.size(), fill, self.kind);
        Ok(self.sparse.get_or_init(|| SparseLayout::new(self.structure, order, cost)))
    }

    /// Whether the equations are in no order that matches the unknowns.
    fn is_shuffled(&self) -> bool {
        self.mirrored < 0.5 && self.weak_share > 0.5
    }

    fn size(&self) -> usize {
        self.structure.size()
    }
}

fn cheaper(first: BandLayout, second: BandLayout) -> BandLayout {
    if (second.cost.time, second.cost.bytes) < (first.cost.time, first.cost.bytes) { second } else { first }
}
