//! The moves of annealing, in one stretch of the line of bins.
//!
//! The vertices in the last `reach` bins before the next slab stand still. No edge spans more than that, so no
//! vertex that moves has a neighbour that moves in another slab, and slabs can be swept side by side.

use super::pressure::Prices;
use crate::graph::Graph;
use crate::support::filter::{WORD, append_chosen};
use crate::support::meter::VERTEX_WORK;
use crate::support::random::{Random, scale};
use rand::Rng;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// Of 256 moves, this many go beyond the neighbours' reach and drag them along.
const DRAGS_IN_256: u64 = 80;
/// Dragged vertices can win back about this much cost: a constant, and a share of the pressure.
const DRAG_MARGIN: (f32, f32) = (1.0, 0.05);
/// A drag that moves more vertices than this is hardly ever accepted.
const MOST_DRAGGED: usize = 24;
/// A drag may scan this many average lists beside its own, which keeps hubs from making it quadratic.
const MOST_SCANNED_LISTS: usize = 100;

/// Quantiles of −ln(u): a move is accepted if its cost is below a random one of them.
static THRESHOLDS: LazyLock<[f32; 1024]> =
    LazyLock::new(|| std::array::from_fn(|index| -libm::logf((index as f32 + 0.5) / 1024.0)));

/// Members are looked at in runs of this length, which stay in the cache.
const RUN: usize = 512;

pub(super) struct Slab<'a> {
    pub graph: &'a Graph,
    pub bin: &'a [AtomicU32],
    /// The most bins that an edge may span.
    pub reach: u32,
    pub prices: Prices<'a>,
    /// The first bin whose vertices stand still.
    pub end: u32,
    /// The mass of one row, such that the mean vertex has mass 1.
    pub row_mass: f32,
    /// The vertices that the current drag has moved, and their bins before it.
    pub dragged: Vec<(u32, u32)>,
}

impl Slab<'_> {
    /// Offers one move to each member under pressure, or to `all`. Returns the work done.
    pub fn sweep(&mut self, members: &[u32], pressure: f32, all: bool, random: &mut Random) -> u64 {
        let thresholds = &*THRESHOLDS;
        let mut active = [0; RUN];
        let mut work = members.len() as u64;
        for run in members.chunks(RUN) {
            let mut count = 0;
            for vertices in run.chunks(WORD) {
                let answers = vertices.iter().map(|&vertex| all | self.prices.presses(self.bin_of(vertex)));
                count = append_chosen(&mut active, count, vertices, answers);
            }
            for &vertex in &active[..count] {
                work += self.graph.degree(vertex) as u64 + VERTEX_WORK;
                let (first, last) = self.room(vertex);
                let bits = random.next_u64();
                let threshold = thresholds[bits as usize % 1024];
                if (bits >> 10) % 256 < DRAGS_IN_256 {
                    let beyond = 1 + scale(bits, self.reach / 2);
                    let to = if bits >> 18 & 1 == 0 { last + beyond } else { first.wrapping_sub(beyond) };
                    work += self.drag(vertex, to, threshold, threshold + DRAG_MARGIN.0 + DRAG_MARGIN.1 * pressure);
                } else {
                    let from = self.bin_of(vertex);
                    let to = first + scale(bits, last - first + 1);
                    let accepted = self.prices.cost(self.mass(vertex), from, to) < threshold;
                    self.put(vertex, std::hint::select_unpredictable(accepted, to, from));
                }
            }
        }
        work
    }

    #[inline]
    fn bin_of(&self, vertex: u32) -> u32 {
        self.bin[vertex as usize].load(Relaxed)
    }

    #[inline]
    fn holds(&self, bin: u32) -> bool {
        (self.prices.first..self.end).contains(&bin)
    }

    /// The first and last bin that `vertex` can take while its neighbours stay.
    #[inline]
    fn room(&self, vertex: u32) -> (u32, u32) {
        let bins = self.graph.neighbours(vertex).iter().map(|&neighbour| self.bin_of(neighbour));
        let (lowest, highest) = bins.fold((u32::MAX, 0), |(lowest, highest), bin| (lowest.min(bin), highest.max(bin)));
        (highest.saturating_sub(self.reach).max(self.prices.first), (lowest + self.reach).min(self.end - 1))
    }

    #[inline]
    fn mass(&self, vertex: u32) -> f32 {
        self.row_mass * self.graph.weight(vertex) as f32
    }

    #[inline]
    fn put(&mut self, vertex: u32, bin: u32) {
        self.prices.transfer(self.mass(vertex), self.bin_of(vertex), bin);
        self.bin[vertex as usize].store(bin, Relaxed);
    }

    /// Moves `vertex` to the bin `to` and pulls along whatever that leaves out of reach; undoes it
    /// all unless the cost is below `threshold`. Gives up at the cost `hopeless`. Returns the work.
    fn drag(&mut self, vertex: u32, to: u32, threshold: f32, hopeless: f32) -> u64 {
        let graph = self.graph;
        let from = self.bin_of(vertex);
        let mut cost = if self.holds(to) { self.prices.cost(self.mass(vertex), from, to) } else { f32::INFINITY };
        if cost > hopeless {
            return 0;
        }
        self.dragged.clear();
        self.dragged.push((vertex, from));
        self.put(vertex, to);
        let most_scanned = graph.degree(vertex) + MOST_SCANNED_LISTS * graph.arc_count() / graph.len();
        let (mut settled, mut scanned) = (0, 0);
        while let Some(&(puller, _)) = self.dragged.get(settled) {
            if cost > hopeless || self.dragged.len() > MOST_DRAGGED || scanned + graph.degree(puller) > most_scanned {
                break;
            }
            settled += 1;
            scanned += graph.degree(puller);
            let anchor = self.bin_of(puller);
            for &neighbour in graph.neighbours(puller) {
                let bin = self.bin_of(neighbour);
                if bin.abs_diff(anchor) > self.reach && self.holds(bin) {
                    let nearest = if to > from { anchor - self.reach } else { anchor + self.reach };
                    cost += self.prices.cost(self.mass(neighbour), bin, nearest);
                    self.dragged.push((neighbour, bin));
                    self.put(neighbour, nearest);
                } else if bin.abs_diff(anchor) > self.reach {
                    cost = f32::INFINITY;
                }
            }
        }
        let work = scanned as u64 * 3 / 2 + VERTEX_WORK * (settled + self.dragged.len()) as u64;
        if settled < self.dragged.len() || cost >= threshold {
            while let Some((vertex, bin)) = self.dragged.pop() {
                self.put(vertex, bin);
            }
        }
        work
    }
}
