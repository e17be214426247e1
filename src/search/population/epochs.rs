//! Divides a long search on one component into epochs.
//!
//! A population settles on one overall shape, and after that more work buys little. So a large budget
//! goes to several populations in turn, and the last of them starts from the others' champions.

use super::phases::{Allowance, Population};
use super::pool::Pool;
use crate::graph::{Graph, Ordering};
use crate::start::from_random_root;
use crate::support::random::{Random, stream};
use rand::Rng;

/// A population has given its best after about this many sweeps.
const EPOCH_SWEEPS: u64 = 150_000;
/// An epoch ends when less than this many sweeps are left of it.
const LEAST_SWEEPS: u64 = 100;
/// An epoch hands on this many orderings, and the best few of all are kept.
const CHAMPIONS_PER_EPOCH: usize = 2;
const MOST_CHAMPIONS: usize = 12;

pub struct Epochs {
    /// Whether new orderings may be started, beside the one given.
    explores: bool,
    random: Random,
    champions: Pool,
    current: Option<Epoch>,
}

struct Epoch {
    population: Population,
    /// Its work, unless it is the last and takes what is left.
    length: Option<u64>,
    spent: u64,
}

impl Epochs {
    pub fn new(explores: bool, seed: u64) -> Self {
        Self { explores, random: stream(seed, 0), champions: Pool::default(), current: None }
    }

    /// Runs one generation, updates `best`, and returns the work done.
    pub fn advance(&mut self, graph: &Graph, best: &mut Ordering, whole: &Allowance) -> u64 {
        let mut epoch = self.current.take().unwrap_or_else(|| self.begin(graph, best, whole));
        let remaining = epoch.length.map_or(whole.remaining, |length| whole.remaining.min(length - epoch.spent));
        let total = epoch.length.unwrap_or(whole.total.min(epoch.spent + remaining));
        let is_only = epoch.length.is_none() && self.champions.is_empty();
        let progress = if is_only { whole.progress } else { epoch.spent as f64 / total as f64 };
        let work = epoch.population.advance(graph, &Allowance { total, remaining, progress, ..*whole });
        epoch.spent += work;
        if let Some(narrower) = epoch.population.orderings_below(best.width).next() {
            *best = narrower;
        }
        if epoch.length.is_some_and(|length| epoch.spent + LEAST_SWEEPS * graph.sweep_work() > length) {
            let champions = epoch.population.orderings_below(u32::MAX).take(CHAMPIONS_PER_EPOCH);
            champions.for_each(|champion| self.champions.admit(graph, champion, MOST_CHAMPIONS));
        } else {
            self.current = Some(epoch);
        }
        work
    }

    fn begin(&mut self, graph: &Graph, best: &Ordering, whole: &Allowance) -> Epoch {
        let epochs = whole.remaining / (EPOCH_SWEEPS * graph.sweep_work());
        let length = (epochs > 1).then(|| whole.remaining / epochs);
        let founders = match length {
            _ if self.champions.is_empty() || !self.explores => vec![best.clone()],
            Some(_) => vec![from_random_root(graph, &mut self.random, &mut whole.stop.meter(0))],
            None => self.champions.orderings().cloned().collect(),
        };
        Epoch { population: Population::new(graph, founders, self.explores, self.random.next_u64()), length, spent: 0 }
    }
}
