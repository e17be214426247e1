//! Lowers 2·kl + ku + 1 directly, by a local search on the orders of the rows and of the columns.

use super::local_search::{Mender, Window};
use crate::graph::Graph;
use crate::support::meter::Meter;
use crate::support::random::Random;

/// The changes of (kl, ku) that are tried in turn. Each lowers 2·kl + ku.
const STEPS: [(i32, i32); 3] = [(-1, 0), (0, -1), (-1, 1)];

/// Orders of the rows and of the columns, and the band that they give.
#[derive(Clone)]
pub(crate) struct TwoOrders {
    pub rows: Vec<u32>,
    pub columns: Vec<u32>,
    pub lower: usize,
    pub upper: usize,
}

impl TwoOrders {
    pub fn band_rows(&self) -> usize {
        2 * self.lower + self.upper + 1
    }
}

/// Runs the local search. `bipartite` has the rows as its first n vertices and the columns as the rest.
pub(crate) fn search_two_orders(
    bipartite: &Graph,
    start: TwoOrders,
    random: &mut Random,
    meter: &mut Meter,
) -> TwoOrders {
    let n = start.rows.len() as u32;
    // The columns stand behind all rows, so an entry on the diagonal spans n positions.
    let window = |lower: i32, upper: i32| Window { least: n as i32 - lower, most: n as i32 + upper };
    let mut order: Vec<u32> = start.rows.iter().copied().chain(start.columns.iter().map(|column| n + column)).collect();
    let (mut lower, mut upper) = (start.lower as i32, start.upper as i32);
    let mut mender = Mender::with_columns(bipartite, &order, window(lower, upper), n, meter);
    let end = meter.spent() + meter.remaining();
    let mut patience = bipartite.sweep_work();
    let mut failures = 0;
    while lower + upper > 0 && !meter.is_over() {
        let step = STEPS[failures % STEPS.len()];
        let (next_lower, next_upper) = (lower + step.0, upper + step.1);
        meter.allow(patience.min(meter.remaining()));
        if next_lower >= 0 && next_upper >= 0 && mender.mend(window(next_lower, next_upper), random, meter) {
            (lower, upper) = (next_lower, next_upper);
            mender.write_order(&mut order);
        } else {
            failures += 1;
            patience += patience / 8;
        }
        meter.allow(end.saturating_sub(meter.spent()));
    }
    let columns = order.split_off(n as usize).into_iter().map(|vertex| vertex - n).collect();
    TwoOrders { rows: order, columns, lower: lower as usize, upper: upper as usize }
}
