//! Anneal: simulated annealing with hard edges and a soft permutation.
//!
//! Vertices sit in bins along a line, and no edge may span more than `reach` bins. The bandwidth is
//! then about `reach` times the load of the fullest bins, so the cost is crowding. A vertex moves
//! alone, without a partner to swap with, and may drag its neighbours along. Rising pressure plays
//! the part of falling temperature. A sweep is O(edges).

use super::pressure::Field;
use super::slab::Slab;
use crate::graph::{Graph, Ordering};
use crate::permutation::{identity, rank_by};
use crate::support::meter::{Meter, Work};
use crate::support::parallel;
use crate::support::random::{Random, between, scale, stream};
use rand::{Rng, RngExt};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// A run starts between these pressures: the lower melts the shape, the higher only the detail.
const FIRST_PRESSURES: (f32, f32) = (1.5, 6.0);
/// The pressure, in temperatures, at which nothing moves uphill any more.
const LAST_PRESSURE: f32 = 30.0;
/// The hardness of the bins at the start, for each unit of pressure. Soft bins let vertices pass.
const FIRST_HARDNESS: f32 = 0.1;
/// The hardness at the end. Bins much softer than this slosh under the last pressure.
const LAST_HARDNESS: f32 = 4.0;
/// A run starts with at most this many bins to a bandwidth: coarse bins mix fast.
const COARSE_REACH: u32 = 11;
/// At the end of a run, a bandwidth of b vertices has c·√b bins, with c within these limits. Fine bins lose less when
/// they are ranked, but jam; which is better depends on the graph.
const FINE_REACHES: (f32, f32) = (0.5, 1.5);
const LEAST_REACH: u32 = 3;
/// The share of the run that is spent on the coarsest bins.
const COARSE_SHARE: f32 = 0.6;
/// Vertices in bins with room to spare only wander, so they are visited in one of this many sweeps.
const FULL_SWEEP_PERIOD: u64 = 8;
/// A slab is at least this many bandwidths long, since the last bandwidth of each stands still.
const LEAST_SLAB: u32 = 5;

/// Anneals a connected graph until the meter runs out, and ranks the bins.
/// The result has the run's overall shape but rough detail: run the local search before judging it.
pub(crate) fn anneal(graph: &Graph, start: &Ordering, random: &mut Random, meter: &mut Meter) -> Ordering {
    let vertices_per_width = start.width as f32 * graph.len() as f32 / graph.rows() as f32;
    let finest = ((between(FINE_REACHES, random.random()) * vertices_per_width.sqrt()) as u32).max(LEAST_REACH);
    let halvings = (0..).find(|halvings| finest >> halvings <= COARSE_REACH).unwrap_or(0);
    let first_pressure = between(FIRST_PRESSURES, random.random());
    let mut line = Line::new(graph, start, finest >> halvings);
    let work = meter.remaining() as f32;
    let mut halved = 0;
    for sweep in 0.. {
        if meter.is_over() {
            break;
        }
        let progress = 1.0 - meter.remaining() as f32 / work;
        if halved < halvings && progress > COARSE_SHARE + (1.0 - COARSE_SHARE) * halved as f32 / halvings as f32 {
            line.halve_bins(random);
            meter.spend(graph.sweep_work());
            halved += 1;
        }
        let pressure = between((first_pressure, LAST_PRESSURE), progress);
        let hardness = between((FIRST_HARDNESS * first_pressure, LAST_HARDNESS), progress);
        line.field.update(line.reach as usize, pressure, hardness);
        let is_full = sweep % FULL_SWEEP_PERIOD == 0;
        if sweep == 0 || is_full && parallel::parts(graph.sweep_work()) > 1 {
            line.cut(random);
            meter.spend(graph.len() as u64);
        }
        meter.spend(4 * line.field.bins() as u64);
        meter.spend_side_by_side(line.sweep(pressure, is_full, random).into_iter().map(Work::serial));
    }
    meter.spend(3 * graph.sweep_work());
    graph.ordering(line.ranked())
}

struct Line<'a> {
    graph: &'a Graph,
    /// The bin of each vertex. The slabs share this, but none reads what another writes.
    bin: Vec<AtomicU32>,
    /// The most bins that an edge may span.
    reach: u32,
    field: Field,
    /// The mass of one row, such that the mean vertex has mass 1.
    row_mass: f32,
    /// The first bin of each slab, and the vertices that may move in it.
    cuts: Vec<u32>,
    members: Vec<Vec<u32>>,
}

impl<'a> Line<'a> {
    fn new(graph: &'a Graph, start: &Ordering, reach: u32) -> Self {
        let bin_of = |row: u32| (u64::from(row) * u64::from(reach) / u64::from(start.width)) as u32;
        // A narrower ordering is a longer one, so leave room at both ends.
        let used = bin_of(graph.rows() as u32) + 1;
        let margin = used / 2 + 2 * reach;
        let bin: Vec<u32> = graph.first_rows(&start.order).into_iter().map(|row| margin + bin_of(row)).collect();
        let row_mass = graph.len() as f32 / graph.rows() as f32;
        let field = Field::new(loads(graph, &bin, (used + 2 * margin) as usize, row_mass));
        let bin = bin.into_iter().map(AtomicU32::new).collect();
        Self { graph, bin, reach, field, row_mass, cuts: Vec::new(), members: Vec::new() }
    }

    /// Cuts the line into slabs with equal shares of the work, at other places each time.
    fn cut(&mut self, random: &mut Random) {
        let mut load = vec![0u64; self.field.bins()];
        self.bins().for_each(|bin| load[bin as usize] += if self.field.presses(bin) { FULL_SWEEP_PERIOD } else { 2 });
        let (total, most): (u64, _) = (load.iter().sum(), parallel::parts(self.graph.sweep_work()));
        let share = total.div_ceil(most as u64);
        let mut sum = 0;
        let mut next = share / 2 + scale(random.next_u64(), share as u32 / 2 + 1) as u64;
        self.cuts = vec![0];
        for (bin, load) in (0..).zip(load).filter(|_| most > 1) {
            sum += load;
            if sum > next && sum < total && bin >= self.cuts[self.cuts.len() - 1] + LEAST_SLAB * self.reach {
                self.cuts.push(bin);
                next = sum + share;
            }
        }
        let ends = self.cuts[1..].iter().map(|end| end - self.reach).chain([u32::MAX]);
        let slab_of = (0..).zip(self.cuts.iter().zip(ends)).fold(
            vec![None; self.field.bins()],
            |mut slab_of, (slab, (&first, end))| {
                slab_of.iter_mut().take(end as usize).skip(first as usize).for_each(|own| *own = Some(slab));
                slab_of
            },
        );
        let mut members = vec![Vec::new(); self.cuts.len()];
        for (vertex, bin) in (0..).zip(self.bins()) {
            slab_of[bin as usize].into_iter().for_each(|slab: usize| members[slab].push(vertex));
        }
        self.members = members;
    }

    /// Offers one move to each vertex under pressure, or to `all`. Returns the work of each slab.
    fn sweep(&mut self, pressure: f32, all: bool, random: &mut Random) -> Vec<u64> {
        let Self { graph, reach, row_mass, .. } = *self;
        let bin = &self.bin[..];
        let bins = self.field.bins() as u32;
        let seed = random.next_u64();
        let slabs: Vec<_> = self.field.split(&self.cuts).into_iter().zip(&self.members).collect();
        let work = if slabs.len() > 1 { graph.sweep_work() } else { 0 };
        parallel::map(work, slabs, |(prices, members)| {
            let random = &mut stream(seed, prices.first.into());
            let end = prices.end();
            let end = if end == bins { end } else { end - reach };
            Slab { graph, bin, reach, prices, end, row_mass, dragged: Vec::new() }.sweep(members, pressure, all, random)
        })
    }

    fn bins(&self) -> impl Iterator<Item = u32> {
        self.bin.iter().map(|bin| bin.load(Relaxed))
    }

    /// Splits every bin in two, and moves about half of its vertices into the upper half.
    fn halve_bins(&mut self, random: &mut Random) {
        self.reach *= 2;
        let mut bin: Vec<u32> = self.bins().map(|bin| 2 * bin).collect();
        for vertex in self.graph.vertices() {
            let has_room = bin[vertex as usize] < self.graph.neighbour_range(vertex, &bin).0 + self.reach;
            bin[vertex as usize] += u32::from(has_room && random.random());
        }
        self.field = self.field.halved(loads(self.graph, &bin, 2 * self.field.bins(), self.row_mass));
        self.bin = bin.into_iter().map(AtomicU32::new).collect();
        self.cut(random);
    }

    /// The vertices by bin, and within a bin by the middle of their neighbours.
    fn ranked(&self) -> Vec<u32> {
        let (bin, bins): (Vec<u32>, _) = (self.bins().collect(), self.field.bins());
        let middle = |vertex| {
            let (lowest, highest) = self.graph.neighbour_range(vertex, &bin);
            lowest + highest
        };
        let middles: Vec<u32> = self.graph.vertices().map(middle).collect();
        rank_by(&rank_by(&identity(self.graph.len()), &middles, 2 * bins), &bin, bins)
    }
}

fn loads(graph: &Graph, bin: &[u32], bins: usize, row_mass: f32) -> Vec<f32> {
    let mut loads = vec![0.0; bins];
    graph.vertices().for_each(|vertex| loads[bin[vertex as usize] as usize] += row_mass * graph.weight(vertex) as f32);
    loads
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::meter::Stop;
    use crate::support::random::stream;

    #[test]
    fn a_binary_tree_is_narrowed_far_below_its_last_level() {
        // Its last level has 128 vertices, and its bandwidth is ⌈(n − 1) / diameter⌉ = 19.
        let tree = Graph::from_edges(255, (1..255).map(|child| (child, (child - 1) / 2)));
        let mut ordering = tree.ordering(identity(255));
        let stop = Stop::default();
        // Each run chooses its bins by the width that it starts from.
        for run in 0..4 {
            ordering = anneal(&tree, &ordering, &mut stream(run, 0), &mut stop.meter(2000 * tree.sweep_work()));
        }
        assert!(ordering.width <= 19 + 5, "{}", ordering.width);
    }
}
