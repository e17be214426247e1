//! The squeeze on a coarse graph, where a whole branch is a few clusters and can slide or fold in one round.
//!
//! A shape gives each cluster a level, and the levels of two clusters differ by no more than their distance. Each
//! cluster's rows are spread evenly around its level. The most rows in one level are then about the bandwidth that
//! the large graph can reach in this shape.

use super::squeeze::Cooling;
use crate::graph::CoarseGraph;
use crate::permutation::identity;
use crate::support::meter::Meter;
use crate::support::random::{Random, below, between};
use rand::RngExt;

/// The rows are counted in bins, of which there is one for this many clusters.
const CLUSTERS_PER_BIN: usize = 4;
/// The last of r rounds has the shortfall `LAST_SHORTFALL` / r. That is large, as the clusters have no ripples to iron
/// out.
const LAST_SHORTFALL: f64 = 1.3;
/// A cluster slides by a share of the shape's depth within these limits.
const SLIDES: (f32, f32) = (0.02, 0.7);
/// A round has a heap, and takes as long as this many sweeps.
pub(crate) const ROUND_SWEEPS: u64 = 4;

#[derive(Clone)]
pub(crate) struct Shape {
    /// The clusters by rising level.
    pub order: Vec<u32>,
    /// For each cluster, the share of all rows that lie before its level.
    pub places: Vec<f32>,
    pub width: f32,
    /// Σ (rows in a level)³, which falls with any relief, also where the width stays.
    crowding: f32,
    levels: Vec<f32>,
}

impl Shape {
    /// The shape of the lower envelope of any levels.
    pub fn from_levels(coarse: &CoarseGraph, mut levels: Vec<f32>) -> Self {
        let lowest = levels.iter().copied().fold(f32::INFINITY, f32::min);
        levels.iter_mut().for_each(|level| *level -= lowest);
        let mut order = identity(levels.len());
        order.sort_by_key(|&cluster| levels[cluster as usize].to_bits());
        Self::lowered(coarse, levels, &order)
    }

    pub fn reversed(&self) -> Self {
        let places = self.places.iter().map(|place| (1.0 - place).max(0.0)).collect();
        let levels = self.levels.iter().map(|level| self.depth() - level).collect();
        Self { order: self.order.iter().rev().copied().collect(), places, levels, ..*self }
    }

    fn depth(&self) -> f32 {
        self.levels[self.order[self.order.len() - 1] as usize]
    }

    /// The levels that the clusters would have if every level held `width` rows.
    pub fn even_levels(&self, coarse: &CoarseGraph, width: f32) -> Vec<f32> {
        let depth = coarse.graph.rows() as f32 / width;
        self.places.iter().map(|place| place * depth).collect()
    }

    /// Moves the cluster at `position` forward by the share `distance` of its way to the start, and its arm with it.
    pub fn pulled(&self, coarse: &CoarseGraph, position: usize, distance: f32) -> Self {
        let levels = self.even_levels(coarse, self.width);
        let level = levels[self.order[position] as usize] * (1.0 - distance);
        self.with_one_lowered(coarse, levels, position, level)
    }

    /// Slides random clusters to and fro, each with its arm, and keeps the moves that relieve the crowding.
    /// The squeeze makes every branch taut. This finds the shapes in which branches hang slack, one after another.
    pub fn slid(mut self, coarse: &CoarseGraph, random: &mut Random, meter: &mut Meter) -> Self {
        while !meter.is_over() {
            if random.random() {
                self = self.reversed();
            }
            let position = below(random, self.order.len());
            let distance = self.depth() * between(SLIDES, random.random());
            // The others move back instead, so that no level becomes negative.
            let levels = self.levels.iter().map(|level| level + distance).collect();
            let slid = self.with_one_lowered(coarse, levels, position, self.levels[self.order[position] as usize]);
            if slid.crowding < self.crowding {
                self = slid;
            }
            meter.spend(ROUND_SWEEPS * coarse.graph.sweep_work());
        }
        self
    }

    /// The shape of `levels`, which rise along the order, once the cluster at `position` has this lower `level`.
    fn with_one_lowered(&self, coarse: &CoarseGraph, mut levels: Vec<f32>, position: usize, level: f32) -> Self {
        let mut order = self.order.clone();
        let cluster = order.remove(position);
        levels[cluster as usize] = level;
        order.insert(order.partition_point(|&other| levels[other as usize] < levels[cluster as usize]), cluster);
        Self::lowered(coarse, levels, &order)
    }

    /// The narrowest shape seen in as many rounds as the meter allows.
    pub fn squeezed(self, coarse: &CoarseGraph, shortfall: f64, meter: &mut Meter) -> Self {
        let round_work = ROUND_SWEEPS * coarse.graph.sweep_work();
        let mut best = self.clone();
        let mut last = self;
        for shortfall in Cooling::new(shortfall, LAST_SHORTFALL, meter.remaining() / round_work) {
            let turned = last.reversed();
            last =
                Self::lowered(coarse, turned.even_levels(coarse, best.width * (1.0 - shortfall as f32)), &turned.order);
            if last.width < best.width {
                best = last.clone();
            }
            meter.spend(round_work);
        }
        best
    }

    /// Measures the shape of these levels, which `order` sorts.
    fn lowered(coarse: &CoarseGraph, mut levels: Vec<f32>, order: &[u32]) -> Self {
        let order = coarse.lower_envelope(&mut levels, order);
        let lowest = levels[order[0] as usize];
        levels.iter_mut().for_each(|level| *level -= lowest);
        let margin = coarse.radii.iter().copied().fold(0.0, f32::max);
        let first = levels[order[0] as usize] - margin;
        let last = levels[order[order.len() - 1] as usize] + margin;
        let bins = levels.len().div_ceil(CLUSTERS_PER_BIN);
        let bins_per_level = bins as f32 / (last - first);
        // The bin of a level, and how far into that bin it lies.
        let locate = |level: f32| {
            let place = (level - first) * bins_per_level;
            let bin = (place as usize).min(bins);
            (bin, place - bin as f32)
        };

        // A cluster raises the rows in a level where it begins, and lowers them where it ends.
        let mut changes = vec![0.0; bins + 2];
        for ((cluster, level), radius) in (0..).zip(&levels).zip(&coarse.radii) {
            let rows_per_level = coarse.graph.weight(cluster) as f32 / (2.0 * radius);
            for (edge, change) in [(level - radius, rows_per_level), (level + radius, -rows_per_level)] {
                let (bin, part) = locate(edge);
                changes[bin] += change * (1.0 - part);
                changes[bin + 1] += change * part;
            }
        }
        let mut before = changes;
        let mut rows_per_level = 0.0f32;
        let mut total = 0.0;
        let mut width = 0.0f32;
        let mut crowding = 0.0;
        for entry in &mut before {
            rows_per_level += std::mem::replace(entry, total);
            total += rows_per_level.max(0.0);
            crowding += rows_per_level * rows_per_level * rows_per_level / bins_per_level;
            width = width.max(rows_per_level);
        }
        let place = |&level: &f32| {
            let (bin, part) = locate(level);
            (before[bin] + part * (before[bin + 1] - before[bin])) / total
        };
        Self { order, places: levels.iter().map(place).collect(), width, crowding, levels }
    }
}
