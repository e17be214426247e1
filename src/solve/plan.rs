//! The choice between a band and sparse factors. It spends on searches and predictions only what they can repay.

use super::csr::{Csr, Structure};
use super::kernels::Kind;
use super::kernels::fill::{self, Fill};
use super::kernels::matching::large_diagonal;
use super::kernels::orders::Orders;
use super::kernels::store::{fits, shortage};
use super::kernels::tree::EliminationTree;
use super::layout::{Cost, Layout, Skeleton};
use super::scalar::Scalar;
use super::settings::{Method, Plan, Settings, Step};
use crate::cost::{self, Rates};
use crate::error::Failure;
use crate::graph::Graph;
use crate::options::Options;
use crate::permutation::Permutation;
use crate::search;
use crate::start::reverse_cuthill_mckee;
use crate::support::memory::memory_limit;
use std::cell::OnceCell;
use std::sync::Arc;

/// The fill is predicted only if the band takes this many times as long as the prediction and sparse factors without
/// any fill would.
const WORTH_PREDICTING: f64 = 1.2;
/// The band stays unless it takes this many times as long, as it gains more from threads.
const CLEARLY_SLOWER: f64 = 1.1;
/// A search starts only if the factorisations take this many times as long as its first order.
const WORTH_SEARCHING: f64 = 12.0;
/// A search and the band that it ends with take about this share of the first order's cost. The search grows with the
/// number of solves, so the share does not depend on it.
const NARROWING: f64 = 0.7;
/// No search narrows a band to less than this share of its memory.
const MOST_NARROWING: f64 = 0.2;
/// Nested dissection saves up to about this share of the time and the memory that minimum degree takes.
const DISSECTION_GAIN: f64 = 0.5;
/// A stored plan gives way to a quick order whose factors take less than this share of its time.
const OUTDATED: f64 = 0.5;
/// Where less than this share of the entries has a mirror, a band and its reverse differ in cost.
const NEARLY_MIRRORED: f64 = 0.95;
/// Where less than this share has one, and the diagonal is weak, the equations are in no order that fits the unknowns.
const HARDLY_MIRRORED: f64 = 0.7;
/// The pivots will stay on the diagonal if at most this share of it is weak.
const MOST_WEAK: f64 = 0.01;
/// How far interchanges widen U, as a share of the reach of L: with a strong diagonal, and without.
const INTERCHANGES: (f64, f64) = (0.1, 0.6);

/// What is to be planned for.
pub(super) struct Task<'a, T> {
    /// The scaled matrix.
    pub matrix: &'a Csr<T>,
    /// Its places, which may include stored zeros.
    pub structure: &'a Arc<Structure>,
    /// The share of the entries that have a mirror.
    pub mirrored: f64,
    pub kind: Kind,
    /// The caller's order of the rows, if there is one.
    pub order: Option<&'a Permutation>,
    pub may_border: bool,
    pub settings: &'a Settings,
}

impl<T: Scalar> Task<'_, T> {
    /// The layout of the `stored` plan if that still serves, and else a new one.
    pub fn layout(&self, stored: Option<Plan>) -> Result<Layout, Failure> {
        self.settings.report(Step::Ordering, 0.0)?;
        let is_weak = self.kind != Kind::Cholesky && self.matrix.weak_share() > MOST_WEAK;
        if self.structure.size() == 0 {
            return Ok(Planner::new(self, None, is_weak).band(Orders::symmetric(Permutation::identity(0))));
        }
        if let Some(Plan { is_sparse, rows: Some(rows), columns, border }) = stored
            && (border == 0 || self.may_border)
            && (columns.is_none() || self.kind == Kind::Lu)
        {
            let matching = columns.as_ref().map(|columns| composed(&rows, &columns.inverse()));
            let planner = Planner::new(self, matching, is_weak);
            if let Some(layout) = planner.restored(Orders { rows, columns, border }, is_sparse)? {
                return Ok(layout);
            }
        }
        let is_shuffled = self.kind == Kind::Lu && is_weak && self.mirrored < HARDLY_MIRRORED;
        let matching = is_shuffled.then(|| large_diagonal(self.matrix, self.settings)).transpose()?;
        Planner::new(self, matching, is_weak).choose()
    }
}

/// Orders the unknowns. Each takes along the equation that the matching gives it, or else the one of its own number.
struct Planner<'a, T> {
    task: &'a Task<'a, T>,
    matching: Option<Permutation>,
    /// The places, with the equations in the matching's order.
    matched: Arc<Structure>,
    interchanges: f64,
    graph: OnceCell<Graph>,
    /// The best order for sparse factors, which is sought only when a band is costly enough to repay it.
    sparse: OnceCell<(Permutation, Cost)>,
}

impl<'a, T: Scalar> Planner<'a, T> {
    fn new(task: &'a Task<'a, T>, matching: Option<Permutation>, is_weak: bool) -> Self {
        let matched = matching.as_ref().map(|rows| Arc::new(task.structure.with_rows(rows)));
        let matched = matched.unwrap_or_else(|| Arc::clone(task.structure));
        let interchanges = if is_weak && matching.is_none() { INTERCHANGES.1 } else { INTERCHANGES.0 };
        Self { task, matching, matched, interchanges, graph: OnceCell::new(), sparse: OnceCell::new() }
    }

    fn choose(&self) -> Result<Layout, Failure> {
        let band = match (self.task.settings.method, self.task.order) {
            (Method::Sparse, _) => None,
            (_, Some(order)) => Some(self.given_band(order)),
            (_, None) => self.searched_band()?,
        };
        match band {
            Some(band) if !self.is_beaten(band.cost)? => match band.cost.time.is_finite() {
                true => Ok(band),
                false if self.task.settings.method == Method::Band => Err(shortage(Some(band.cost.bytes), None)),
                false => Err(shortage(Some(band.cost.bytes), Some(self.cost_of_last_resort()?.bytes))),
            },
            _ => match self.sparse()? {
                (_, cost) if cost.time.is_infinite() => Err(shortage(None, Some(cost.bytes))),
                (order, _) => Ok(self.sparse_layout(&EliminationTree::new(self.graph(), order.clone()))),
            },
        }
    }

    /// A plan may have been stored for another pattern. So it is compared with quick orders, where they are cheap
    /// beside its factors.
    fn restored(&self, orders: Orders, is_sparse: bool) -> Result<Option<Layout>, Failure> {
        let tree = is_sparse.then(|| EliminationTree::new(self.graph(), orders.columns().clone()));
        let band = self.band(orders);
        let time = tree.as_ref().map_or(band.cost, |tree| self.sparse_cost(tree.fill())).time;
        let is_worth = |ordering: &Rates| time > WORTH_SEARCHING * time_of(ordering, &self.matched);
        let method = self.task.settings.method;
        let is_outdated = time.is_infinite()
            || method != Method::Sparse
                && is_worth(&cost::FIRST_ORDER)
                && self.first_band().cost.time < OUTDATED * time
            || method != Method::Band
                && is_worth(&cost::MINIMUM_DEGREE)
                && self.minimum_degree()?.1.time < OUTDATED * time;
        Ok((!is_outdated).then(|| tree.map_or(band, |tree| self.sparse_layout(&tree))))
    }

    /// The best band that a search finds in the time that it repays, or `None` if sparse factors would win even then.
    fn searched_band(&self) -> Result<Option<Layout>, Failure> {
        let settings = self.task.settings;
        let band = self.first_band();
        let solves = settings.solves as f64;
        if solves * band.cost.time <= WORTH_SEARCHING * time_of(&cost::FIRST_ORDER, &self.matched)
            || !fits(MOST_NARROWING * band.cost.bytes)
        {
            return Ok(Some(band));
        }
        if self.is_beaten(Cost { time: NARROWING * band.cost.time, ..band.cost })? {
            return Ok(None);
        }
        // The search for a border is costly, and beside sparse factors it pays only for dense rows and columns.
        let border = if settings.method == Method::Band { usize::MAX } else { band.orders.border };
        let options = Options {
            solves: Some(settings.solves),
            cholesky: self.task.kind == Kind::Cholesky,
            border: Some(border).filter(|&most| most > 0 && self.task.may_border),
            cancel: settings.cancel.clone(),
            ..Options::default()
        };
        let found = search::order(&self.matched.to_pattern(), None, &options, None);
        settings.report(Step::Ordering, 1.0)?;
        Ok(Some(cheaper(band, self.band_either_way(found.permutation, found.border.map_or(0, |border| border.rows)))))
    }

    /// The matrix's own order, if no other could repay its time. Else the better of that and of reverse Cuthill-McKee,
    /// with any dense rows and columns as a border.
    fn first_band(&self) -> Layout {
        let size = self.matched.size();
        let own = self.band(self.orders(Permutation::identity(size), 0));
        let least_time = cost::BAND.time(size, self.matched.columns.len() as f64, 0.0);
        if self.task.settings.solves as f64 * (own.cost.time - least_time) < time_of(&cost::FIRST_ORDER, &self.matched)
        {
            return own;
        }
        let graph = self.graph();
        let (mut dense, inner) = fill::dense_and_others(graph);
        let order = if self.task.may_border && (1..=size / 2).contains(&dense.len()) {
            let order = reverse_cuthill_mckee(&graph.induced(&inner));
            order.iter().map(|&place| &inner[place as usize]).chain(&dense).copied().collect()
        } else {
            dense.clear();
            reverse_cuthill_mckee(graph)
        };
        cheaper(own, self.band_either_way(Permutation::from_order(order), dense.len()))
    }

    /// The band in the caller's order of the rows, with its last rows as a border if that pays.
    fn given_band(&self, rows: &Permutation) -> Layout {
        let order = self.unknowns_in(rows);
        let border = if self.task.may_border { self.matched.trailing_border(&order) } else { 0 };
        let plain = self.band(Orders::symmetric(rows.clone()));
        if border == 0 && self.matching.is_none() {
            plain
        } else {
            cheaper(plain, self.band(self.orders(order, border)))
        }
    }

    /// The band in this order or, if that is cheaper, in its reverse: interchanges widen U, and leave L alone.
    fn band_either_way(&self, order: Permutation, border: usize) -> Layout {
        let orders = self.orders(order, border);
        let is_mirrored = self.matching.is_none() && self.task.mirrored >= NEARLY_MIRRORED;
        let reverse = (!is_mirrored).then(|| self.band(orders.reversed()));
        reverse.into_iter().fold(self.band(orders), cheaper)
    }

    fn band(&self, orders: Orders) -> Layout {
        Layout::band::<T>(self.task.structure, orders, self.task.kind, self.interchanges)
    }

    /// Whether sparse factors are clearly faster than a band of this cost.
    fn is_beaten(&self, band: Cost) -> Result<bool, Failure> {
        if self.task.settings.method == Method::Band {
            return Ok(false);
        }
        if band.time.is_infinite() {
            return Ok(self.cost_of_last_resort()?.time.is_finite());
        }
        let ordering = time_of(&cost::MINIMUM_DEGREE, &self.matched) / self.task.settings.solves as f64;
        let without_fill = Fill { entries: self.matched.columns.len() as f64 / 2.0, multiplications: 0.0 };
        let is_worth_predicting = band.time > WORTH_PREDICTING * (ordering + self.sparse_cost(without_fill).time);
        Ok((is_worth_predicting || self.sparse.get().is_some()) && band.time > CLEARLY_SLOWER * self.sparse()?.1.time)
    }

    /// The cost of sparse factors where the band cannot fit. Perhaps they cannot either, so a quick guess comes first.
    fn cost_of_last_resort(&self) -> Result<Cost, Failure> {
        let foreseen = match self.sparse.get().is_none() && self.task.order.is_none() {
            true => fill::foresee(self.graph(), |fill| is_hopeless(self.sparse_cost(fill)), self.task.settings)?,
            false => None,
        };
        foreseen.map_or_else(|| self.sparse().map(|sparse| sparse.1), |fill| Ok(self.sparse_cost(fill)))
    }

    fn sparse(&self) -> Result<&(Permutation, Cost), Failure> {
        if let Some(sparse) = self.sparse.get() {
            return Ok(sparse);
        }
        let sparse = match self.task.order {
            Some(rows) => self.priced(self.unknowns_in(rows)),
            None => self.least_fill()?,
        };
        Ok(self.sparse.get_or_init(|| sparse))
    }

    /// Minimum degree, or nested dissection where that is expected to repay its time, and then proves cheaper.
    fn least_fill(&self) -> Result<(Permutation, Cost), Failure> {
        let (order, cost) = self.minimum_degree()?;
        let gain = DISSECTION_GAIN * self.task.settings.solves as f64 * cost.time;
        let is_affordable = |graph: &Graph| cost::DISSECTION.time(graph.len(), graph.arc_count() as f64, 0.0) < gain;
        let dissection = match gain > time_of(&cost::MINIMUM_DEGREE, &self.matched) && !is_hopeless(cost) {
            true => fill::nested_dissection(self.graph(), is_affordable, self.task.settings)?,
            false => None,
        };
        Ok(dissection.map(|order| self.priced(order)).filter(|other| other.1.is_below(cost)).unwrap_or((order, cost)))
    }

    fn minimum_degree(&self) -> Result<(Permutation, Cost), Failure> {
        let (order, fill) = fill::minimum_degree(self.graph(), self.task.settings)?;
        Ok((order, self.sparse_cost(fill)))
    }

    fn priced(&self, order: Permutation) -> (Permutation, Cost) {
        let fill = EliminationTree::new(self.graph(), order.clone()).fill();
        (order, self.sparse_cost(fill))
    }

    fn sparse_cost(&self, fill: Fill) -> Cost {
        Cost::of_sparse::<T>(self.matched.size(), fill, self.task.kind)
    }

    fn sparse_layout(&self, tree: &EliminationTree) -> Layout {
        let (order, supernodes) = tree.supernodes();
        let orders = Arc::new(self.orders(order, 0));
        Layout { orders, cost: self.sparse_cost(tree.fill()), shape: Skeleton::Sparse(supernodes) }
    }

    fn graph(&self) -> &Graph {
        self.graph.get_or_init(|| Graph::from_pattern(&self.matched.to_pattern()).0)
    }

    /// The orders of the rows and the columns, from that of the unknowns.
    fn orders(&self, order: Permutation, border: usize) -> Orders {
        match &self.matching {
            Some(matching) => Orders { rows: composed(matching, &order), columns: Some(order), border },
            None => Orders { rows: order, columns: None, border },
        }
    }

    /// The order of the unknowns, from that of the rows.
    fn unknowns_in(&self, rows: &Permutation) -> Permutation {
        self.matching.as_ref().map_or_else(|| rows.clone(), |matching| composed(&matching.inverse(), rows))
    }
}

/// Whether factors that cost this much by minimum degree would be twice too large even after nested dissection.
fn is_hopeless(cost: Cost) -> bool {
    memory_limit().is_some_and(|limit| (1.0 - DISSECTION_GAIN) * cost.bytes > 2.0 * limit as f64)
}

fn time_of(ordering: &Rates, structure: &Structure) -> f64 {
    ordering.time(structure.size(), structure.columns.len() as f64, 0.0)
}

/// The order that puts `outer[inner[i]]` in place i.
fn composed(outer: &Permutation, inner: &Permutation) -> Permutation {
    Permutation::from_order(inner.old_of_new().iter().map(|&place| outer.old_of_new()[place as usize]).collect())
}

fn cheaper(first: Layout, second: Layout) -> Layout {
    if second.cost.is_below(first.cost) { second } else { first }
}
