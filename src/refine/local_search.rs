//! Local search with constraint weights: it mends the edges that are too long, one swap at a time.
//!
//! The cost is the weighted excess over a target. An edge that no swap can mend gains weight until
//! mending it is worth breaking others, so strain travels along the graph to where there is room.
//! A step is O(degree).

use crate::graph::{Graph, Ordering};
use crate::support::meter::{Meter, VERTEX_WORK};
use crate::support::random::{Random, below};
use rand::RngExt;

/// How many positions are tried for each end of a long edge.
const TRIES: i32 = 16;
/// At least this many positions are open to a vertex, even if its other edges must then break.
const LEAST_CHOICE: i32 = 4;
/// What a long edge costs beyond its excess: few long edges are easier to mend than many.
const BREAK_COST: i32 = 2;
/// A vertex that was moved stays put for up to this many steps, so that the swap is not undone.
const MOST_TABU_STEPS: usize = 2;
/// Weights are halved after this many increases for each vertex, so that old strain is forgotten.
const INCREASES_PER_HALVING: usize = 4;

/// The narrowest ordering reached by lowering the target whenever it is met, down to `enough`.
pub(crate) fn local_search(
    graph: &Graph,
    start: Ordering,
    enough: u32,
    random: &mut Random,
    meter: &mut Meter,
) -> Ordering {
    let mut mender = Mender::new(graph, &start.order, Window::symmetric(start.width), meter);
    let mut best = start;
    // A vertex's own rows are a clique, which no swap shortens.
    let enough = graph.vertices().map(|vertex| graph.weight(vertex) - 1).fold(enough.max(1), u32::max);
    while best.width > enough && !meter.is_over() && mender.mend(Window::symmetric(best.width - 1), random, meter) {
        best.width -= 1;
        mender.write_order(&mut best.order);
    }
    if graph.is_weighted() { graph.ordering(best.order) } else { best }
}

/// The allowed values of (a neighbour's position) − (a vertex's position).
#[derive(Clone, Copy)]
pub(crate) struct Window {
    pub least: i32,
    pub most: i32,
}

impl Window {
    fn symmetric(width: u32) -> Self {
        Self { least: -(width as i32), most: width as i32 }
    }

    /// By how much the edge from `own` to `other` is too long; zero or less if it fits.
    #[inline]
    fn excess(self, own: Span, other: Span) -> i32 {
        (other.last - own.first - self.most).max(self.least - (other.first - own.last))
    }
}

/// The rows that a vertex occupies.
#[derive(Clone, Copy)]
struct Span {
    first: i32,
    last: i32,
}

/// An ordering whose long edges are being mended.
pub(crate) struct Mender<'a> {
    graph: &'a Graph,
    span: Vec<Span>,
    /// The vertex that occupies each row.
    occupant: Vec<u32>,
    window: Window,
    /// Vertices from this one on are matrix columns: they see the window mirrored,
    /// and swap only with each other.
    first_column: u32,
    arc_weight: Vec<u16>,
    increases: usize,
    /// An edge's excess is at most the `strain` of one of its ends.
    strain: Vec<i32>,
    /// The vertices with positive strain.
    suspects: Vec<u32>,
    tabu_until: Vec<u64>,
    step: u64,
}

impl<'a> Mender<'a> {
    fn new(graph: &'a Graph, order: &[u32], window: Window, meter: &mut Meter) -> Self {
        Self::with_columns(graph, order, window, graph.len() as u32, meter)
    }

    /// Starts from `order`, which must fit `window` as seen from the vertices below `first_column`.
    pub fn with_columns(graph: &'a Graph, order: &[u32], window: Window, first_column: u32, meter: &mut Meter) -> Self {
        let span_of =
            |(vertex, first): (u32, u32)| Span { first: first as i32, last: (first + graph.weight(vertex)) as i32 - 1 };
        let mut mender = Self {
            graph,
            span: graph.vertices().zip(graph.first_rows(order)).map(span_of).collect(),
            occupant: order
                .iter()
                .flat_map(|&vertex| std::iter::repeat_n(vertex, graph.weight(vertex) as usize))
                .collect(),
            window,
            first_column,
            arc_weight: vec![1; graph.arc_count()],
            increases: 0,
            strain: Vec::new(),
            suspects: Vec::new(),
            tabu_until: vec![0; graph.len()],
            step: 0,
        };
        mender.strain = graph.vertices().map(|vertex| mender.strain_of(vertex)).collect();
        meter.spend(2 * graph.sweep_work());
        mender
    }

    pub fn write_order(&self, order: &mut Vec<u32>) {
        order.clone_from(&self.occupant);
        if self.graph.is_weighted() {
            order.dedup();
        }
    }

    /// Swaps until every edge fits `window`, and says whether that happened before the meter ran out.
    pub fn mend(&mut self, window: Window, random: &mut Random, meter: &mut Meter) -> bool {
        let tightening = (self.window.most - window.most).max(window.least - self.window.least);
        self.window = window;
        self.strain.iter_mut().for_each(|strain| *strain += tightening);
        self.suspects.clear();
        self.suspects.extend(
            self.graph.vertices().zip(&self.strain).filter(|(_, strain)| **strain > 0).map(|(vertex, _)| vertex),
        );
        meter.spend(self.graph.len() as u64);
        while !self.suspects.is_empty() {
            if meter.is_over() {
                return false;
            }
            let index = below(random, self.suspects.len());
            let vertex = self.suspects[index];
            meter.spend(self.work_of(vertex));
            let Some(other) = self.long_edge(vertex, random) else {
                self.strain[vertex as usize] = self.strain_of(vertex);
                self.suspects.swap_remove(index);
                continue;
            };
            self.step += 1;
            let (first, second) = if random.random() { (vertex, other) } else { (other, vertex) };
            if !self.move_towards(first, second, random, meter) && !self.move_towards(second, first, random, meter) {
                self.add_weight(vertex, other, meter);
            }
        }
        true
    }

    fn work_of(&self, vertex: u32) -> u64 {
        2 * self.graph.degree(vertex) as u64 + VERTEX_WORK
    }

    #[inline]
    fn window_of(&self, vertex: u32) -> Window {
        if vertex < self.first_column {
            self.window
        } else {
            Window { least: -self.window.most, most: -self.window.least }
        }
    }

    /// The greatest excess among the edges of `vertex`.
    fn strain_of(&self, vertex: u32) -> i32 {
        let window = self.window_of(vertex);
        let own = self.span[vertex as usize];
        self.graph
            .neighbours(vertex)
            .iter()
            .map(|&other| window.excess(own, self.span[other as usize]))
            .max()
            .unwrap_or(i32::MIN)
    }

    /// The other end of a random long edge of `vertex`.
    fn long_edge(&self, vertex: u32, random: &mut Random) -> Option<u32> {
        let neighbours = self.graph.neighbours(vertex);
        let (before, after) = neighbours.split_at(below(random, neighbours.len()));
        let window = self.window_of(vertex);
        let own = self.span[vertex as usize];
        after.iter().chain(before).copied().find(|&other| window.excess(own, self.span[other as usize]) > 0)
    }

    /// The weighted excess of the edges of `vertex`, were it at `span`.
    #[inline]
    fn cost(&self, vertex: u32, span: Span) -> i64 {
        let window = self.window_of(vertex);
        let edge_cost = |(&other, &weight): (&u32, &u16)| {
            let excess = window.excess(span, self.span[other as usize]);
            i64::from(weight) * i64::from(if excess > 0 { excess + BREAK_COST } else { 0 })
        };
        self.graph.neighbours(vertex).iter().zip(&self.arc_weight[self.graph.arcs(vertex)]).map(edge_cost).sum()
    }

    /// Makes the first swap found that mends the edge from `vertex` to `anchor` and lowers the cost.
    fn move_towards(&mut self, vertex: u32, anchor: u32, random: &mut Random, meter: &mut Meter) -> bool {
        if self.tabu_until[vertex as usize] > self.step {
            return false;
        }
        let window = self.window_of(vertex);
        let here = self.span[vertex as usize];
        let size = here.last - here.first + 1;
        let (nearest, direction, room) = self.mending_rows(vertex, self.span[anchor as usize]);
        let choices = (room / size + 1).max(LEAST_CHOICE).min(window.most - window.least + 1);
        // Taking an equal cost half of the time keeps the search moving on plateaus.
        let to_beat = self.cost(vertex, here) + i64::from(random.random::<bool>());
        meter.spend(2 * self.work_of(vertex));
        for attempt in 0..TRIES.min(choices) {
            let offset = if choices <= TRIES { attempt } else { below(random, choices as usize) as i32 };
            meter.spend(VERTEX_WORK / 2);
            let Some(&partner) = self.occupant.get((nearest + direction * offset * size) as usize) else { continue };
            let there = self.span[partner as usize];
            let alike =
                there.last - there.first + 1 == size && (partner < self.first_column) == (vertex < self.first_column);
            if !alike || partner == anchor || partner == vertex || self.tabu_until[partner as usize] > self.step {
                continue;
            }
            // Costs are taken with the swap made, so that an edge between the two keeps its length.
            self.span.swap(vertex as usize, partner as usize);
            let mut cost = self.cost(vertex, there);
            meter.spend(self.work_of(vertex));
            if cost < to_beat {
                cost += self.cost(partner, here);
                meter.spend(self.work_of(partner));
            }
            self.span.swap(vertex as usize, partner as usize);
            if cost >= to_beat && self.strain[partner as usize] > 0 {
                cost -= self.cost(partner, there);
                meter.spend(self.work_of(partner));
            }
            if cost < to_beat {
                self.span.swap(vertex as usize, partner as usize);
                self.settle(vertex, meter);
                self.settle(partner, meter);
                self.tabu_until[vertex as usize] = self.step + 2 + below(random, MOST_TABU_STEPS) as u64;
                return true;
            }
        }
        false
    }

    /// The nearest row that brings `vertex` within reach of `anchor`, the direction in which it
    /// lies, and how much farther the vertex could go before another of its edges broke.
    fn mending_rows(&self, vertex: u32, anchor: Span) -> (i32, i32, i32) {
        let window = self.window_of(vertex);
        let spans = self.graph.neighbours(vertex).iter().map(|&other| self.span[other as usize]);
        if anchor.last - self.span[vertex as usize].first > window.most {
            let nearest = anchor.last - window.most;
            (nearest, 1, spans.map(|span| span.first).min().unwrap_or(0) - window.least - nearest)
        } else {
            let nearest = anchor.first - window.least;
            (nearest, -1, nearest - (spans.map(|span| span.last).max().unwrap_or(0) - window.most))
        }
    }

    /// Brings the tables up to date with a vertex's new span.
    fn settle(&mut self, vertex: u32, meter: &mut Meter) {
        let Span { first, last } = self.span[vertex as usize];
        self.occupant[first as usize..=last as usize].fill(vertex);
        let strain = self.strain_of(vertex);
        let known = &mut self.strain[vertex as usize];
        if *known > 0 {
            *known = strain.max(*known);
        } else {
            *known = strain;
            self.suspects.extend((strain > 0).then_some(vertex));
        }
        meter.spend(self.work_of(vertex));
    }

    fn add_weight(&mut self, a: u32, b: u32, meter: &mut Meter) {
        for (from, to) in [(a, b), (b, a)] {
            let mut arcs = self.graph.neighbours(from).iter().zip(&mut self.arc_weight[self.graph.arcs(from)]);
            if let Some((_, weight)) = arcs.find(|&(&other, _)| other == to) {
                *weight = weight.saturating_add(1);
            }
            meter.spend(self.work_of(from) / 2);
        }
        self.increases += 1;
        if self.increases.is_multiple_of(INCREASES_PER_HALVING * self.graph.len()) {
            self.arc_weight.iter_mut().for_each(|weight| *weight = weight.div_ceil(2));
        }
    }
}
