//! Anneal: simulated annealing with hard edges and a soft permutation.
//!
//! Vertices sit in bins along a line, and no edge may span more than `reach` bins. The bandwidth is
//! then about `reach` times the load of the fullest bins, so the cost is crowding. A vertex moves
//! alone, without a partner to swap with, and may drag its neighbours along. Rising pressure plays
//! the part of falling temperature. A sweep is O(edges).

use super::pressure::Field;
use crate::graph::{Graph, Ordering};
use crate::permutation::{identity, rank_by};
use crate::support::meter::{Meter, VERTEX_WORK};
use crate::support::random::{Random, between, scale};
use rand::{Rng, RngExt};
use std::sync::LazyLock;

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
/// It ends with between these many bins to a bandwidth, times the root of the vertices in one.
/// Fine bins lose less when they are ranked, but jam; which is better depends on the graph.
const FINE_REACHES: (f32, f32) = (0.5, 1.5);
const LEAST_REACH: u32 = 3;
/// The share of the run that is spent on the coarsest bins.
const COARSE_SHARE: f32 = 0.6;
/// Vertices in bins with room to spare only drift, so they are visited in one of this many sweeps.
const FULL_SWEEP_PERIOD: u64 = 8;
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
    LazyLock::new(|| std::array::from_fn(|index| -((index as f32 + 0.5) / 1024.0).ln()));

/// Anneals a connected graph until the meter runs out, and ranks the bins.
/// The result has the run's overall shape but rough detail: repair it before judging it.
pub(crate) fn anneal(graph: &Graph, start: &Ordering, random: &mut Random, meter: &mut Meter) -> Ordering {
    let vertices_per_width = start.width as f32 * graph.len() as f32 / graph.rows() as f32;
    let finest = ((between(FINE_REACHES, random.random()) * vertices_per_width.sqrt()) as u32).max(LEAST_REACH);
    let halvings = (0..).find(|halvings| finest >> halvings <= COARSE_REACH).unwrap_or(0);
    let first_pressure = between(FIRST_PRESSURES, random.random());
    let mut line = Line::new(graph, start, finest >> halvings);
    let (work, mut halved) = (meter.remaining() as f32, 0);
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
        meter.spend(line.sweep(pressure, sweep % FULL_SWEEP_PERIOD == 0, random));
    }
    meter.spend(3 * graph.sweep_work());
    graph.ordering(line.ranked())
}

struct Line<'a> {
    graph: &'a Graph,
    bin: Vec<u32>,
    /// The most bins that an edge may span.
    reach: u32,
    field: Field,
    /// The mass of one row, such that the mean vertex has mass 1.
    row_mass: f32,
    /// The vertices that the current drag has moved, and their bins before it.
    dragged: Vec<(u32, u32)>,
    /// The vertices that the current sweep visits.
    active: Vec<u32>,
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
        Self { graph, bin, reach, field, row_mass, dragged: Vec::new(), active: vec![0; graph.len()] }
    }

    /// The first and last bin that `vertex` can take while its neighbours stay.
    #[inline]
    fn room(&self, vertex: u32) -> (u32, u32) {
        let (lowest, highest) = self.graph.neighbour_range(vertex, &self.bin);
        (highest.saturating_sub(self.reach), (lowest + self.reach).min(self.field.bins() as u32 - 1))
    }

    #[inline]
    fn mass(&self, vertex: u32) -> f32 {
        self.row_mass * self.graph.weight(vertex) as f32
    }

    #[inline]
    fn put(&mut self, vertex: u32, bin: u32) {
        self.field.transfer(self.mass(vertex), self.bin[vertex as usize], bin);
        self.bin[vertex as usize] = bin;
    }

    /// Offers one move to each vertex under pressure, or to `all`. Returns the work done.
    fn sweep(&mut self, pressure: f32, all: bool, random: &mut Random) -> u64 {
        let thresholds = &*THRESHOLDS;
        let mut count = 0;
        for vertex in self.graph.vertices() {
            self.active[count] = vertex;
            count += usize::from(all | self.field.presses(self.bin[vertex as usize]));
        }
        let mut work = (self.graph.len() + 4 * self.field.bins()) as u64;
        for index in 0..count {
            let vertex = self.active[index];
            work += self.graph.degree(vertex) as u64 + VERTEX_WORK;
            let (first, last) = self.room(vertex);
            let bits = random.next_u64();
            let threshold = thresholds[bits as usize % 1024];
            if (bits >> 10) % 256 < DRAGS_IN_256 {
                let beyond = 1 + scale(bits, self.reach / 2);
                let to = if bits >> 18 & 1 == 0 { last + beyond } else { first.wrapping_sub(beyond) };
                work += self.drag(vertex, to, threshold, threshold + DRAG_MARGIN.0 + DRAG_MARGIN.1 * pressure);
            } else {
                let (from, to) = (self.bin[vertex as usize], first + scale(bits, last - first + 1));
                let accepted = self.field.cost(self.mass(vertex), from, to) < threshold;
                self.put(vertex, std::hint::select_unpredictable(accepted, to, from));
            }
        }
        work
    }

    /// Moves `vertex` to the bin `to` and pulls along whatever that leaves out of reach; undoes it
    /// all unless the cost is below `threshold`. Gives up at the cost `hopeless`. Returns the work.
    fn drag(&mut self, vertex: u32, to: u32, threshold: f32, hopeless: f32) -> u64 {
        let graph = self.graph;
        let from = self.bin[vertex as usize];
        if to as usize >= self.field.bins() {
            return 0;
        }
        let mut cost = self.field.cost(self.mass(vertex), from, to);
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
            let anchor = self.bin[puller as usize];
            for &neighbour in graph.neighbours(puller) {
                let bin = self.bin[neighbour as usize];
                if bin.abs_diff(anchor) > self.reach {
                    let nearest = if to > from { anchor - self.reach } else { anchor + self.reach };
                    cost += self.field.cost(self.mass(neighbour), bin, nearest);
                    self.dragged.push((neighbour, bin));
                    self.put(neighbour, nearest);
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

    /// Splits every bin in two, and moves about half of its vertices into the upper half.
    fn halve_bins(&mut self, random: &mut Random) {
        self.reach *= 2;
        self.bin.iter_mut().for_each(|bin| *bin *= 2);
        for vertex in self.graph.vertices() {
            let has_room = self.bin[vertex as usize] < self.graph.neighbour_range(vertex, &self.bin).0 + self.reach;
            self.bin[vertex as usize] += u32::from(has_room && random.random());
        }
        self.field = self.field.halved(loads(self.graph, &self.bin, 2 * self.field.bins(), self.row_mass));
    }

    /// The vertices by bin, and within a bin by the middle of their neighbours.
    fn ranked(&self) -> Vec<u32> {
        let middle = |vertex| {
            let (lowest, highest) = self.graph.neighbour_range(vertex, &self.bin);
            lowest + highest
        };
        let middles: Vec<u32> = self.graph.vertices().map(middle).collect();
        let bins = self.field.bins();
        rank_by(&rank_by(&identity(self.graph.len()), &middles, 2 * bins), &self.bin, bins)
    }
}

fn loads(graph: &Graph, bin: &[u32], bins: usize, row_mass: f32) -> Vec<f32> {
    let mut loads = vec![0.0; bins];
    graph.vertices().for_each(|vertex| loads[bin[vertex as usize] as usize] += row_mass * graph.weight(vertex) as f32);
    loads
}
