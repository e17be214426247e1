//! The best blocks for a given order, by dynamic programming.
//!
//! A cut at c lies before position c. If a block ends at c, it starts at latest(c) or sooner: the first position that
//! has a neighbour at c or beyond. And it starts after latest(latest(c)), or it could be split, which always costs less.
//!
//! The cost of a block of size b depends on the size a of the one before it, so a cut keeps several ways to reach it:
//!
//!   cost(…, a, b) = cost(…, a) + b³ + a·b·(a + b)
//!
//! As b grows, ways with a smaller a take over, and each does so once. So a cut keeps only those that are the best for
//! some b, and finds the right one in constant time.

use super::device::Device;
use crate::permutation::invert;

/// Up to this many starts of blocks in all, about 0.1 s, are tried without exception.
const MOST_EXACT_STARTS: usize = 20_000_000;

/// An order, and its blocks.
#[derive(Clone)]
pub(crate) struct Partition {
    pub order: Vec<u32>,
    /// The position after each block.
    pub ends: Vec<u32>,
    pub cost: f64,
}

impl Partition {
    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = &[u32]> + ExactSizeIterator {
        (0..self.ends.len()).map(|block| {
            let start = block.checked_sub(1).map_or(0, |before| self.ends[before]);
            &self.order[start as usize..self.ends[block] as usize]
        })
    }

    /// The block of each vertex.
    pub fn levels(&self) -> Vec<u32> {
        let mut levels = vec![0; self.order.len()];
        for (level, block) in (0..).zip(self.blocks()) {
            for &vertex in block {
                levels[vertex as usize] = level;
            }
        }
        levels
    }

    pub fn keep_cheaper(&mut self, other: Self) {
        if other.cost < self.cost {
            *self = other;
        }
    }
}

/// What a block of `size` rows adds, after one of `before`.
#[inline]
pub(crate) fn block_cost(before: f64, size: f64) -> f64 {
    size * (size * size + before * (before + size))
}

/// The size n of equal blocks that would cost as much: those take 3·n² for each row.
pub(crate) fn typical_size(cost: f64, rows: usize) -> f64 {
    (cost / 3.0 / rows as f64).sqrt()
}

/// Which starts of a block are tried. The last block tries them all.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Care {
    /// Only the latest start, which is enough to compare shapes.
    Quick,
    /// The starts that lie 0, 1, 3, 7 and so on before the latest.
    Spaced,
    /// All starts, which gives the best cuts. With more than `MOST_EXACT_STARTS` it is as `Spaced`.
    Exact,
}

/// One way to reach a cut.
#[derive(Clone, Copy)]
struct Way {
    cost: f64,
    /// The rows of its last block, and the position where that starts.
    size: u32,
    start: u32,
    /// The way to that start.
    earlier: u32,
}

impl Way {
    /// The size of a next block below which `wider` is the better way: the root of b² + b·(a₁ + a₂) = Δcost / Δa.
    fn crossing(&self, wider: &Way) -> f64 {
        let sum = f64::from(self.size) + f64::from(wider.size);
        let slope = (self.cost - wider.cost) / f64::from(wider.size - self.size);
        ((sum * sum + 4.0 * slope).sqrt() - sum) / 2.0
    }

    fn then(&self, size: u32) -> f64 {
        self.cost + block_cost(self.size.into(), size.into())
    }
}

pub(crate) fn cut(device: &Device, order: Vec<u32>, mut care: Care) -> Partition {
    let length = order.len();
    let latest = latest_starts(device, &order);
    let mut rows_before = vec![0; length + 1];
    for (position, &vertex) in order.iter().enumerate() {
        rows_before[position + 1] = rows_before[position] + device.graph.weight(vertex);
    }
    let choices =
        |end: usize| latest[end].map_or(0, |start| (start - latest[start as usize].unwrap_or(0)).max(1) as usize);
    if care == Care::Exact && (1..=length).map(choices).sum::<usize>() > MOST_EXACT_STARTS {
        care = Care::Spaced;
    }

    // The ways to a cut are `ways[first..=last]`, by rising size. `last` falls as the blocks after it grow.
    let mut ways = Vec::with_capacity(length + 1);
    ways.push(Way { cost: 0.0, size: 0, start: 0, earlier: 0 });
    let mut spans = vec![(0, 0); length + 1];
    for end in 1..=length {
        let Some(latest_start) = latest[end] else { continue };
        let first = ways.len();
        let choices = choices(end);
        let mut back = 0;
        while back < choices {
            let start = latest_start as usize - back;
            if start > 0 && latest[start].is_none() {
                break;
            }
            let size = rows_before[end] - rows_before[start];
            let (lowest, last) = &mut spans[start];
            while last > lowest && ways[*last as usize - 1].then(size) <= ways[*last as usize].then(size) {
                *last -= 1;
            }
            let way = Way { cost: ways[*last as usize].then(size), size, start: start as u32, earlier: *last };
            add(&mut ways, first, way, end == length);
            back = match care {
                _ if end == length => back + 1,
                Care::Quick => choices,
                Care::Spaced => 2 * back + 1,
                Care::Exact => back + 1,
            };
        }
        spans[end] = (first as u32, ways.len() as u32 - 1);
    }

    let mut way = ways[ways.len() - 1];
    let mut ends = Vec::new();
    let cost = way.cost;
    let mut end = length as u32;
    while end > 0 {
        ends.push(end);
        (end, way) = (way.start, ways[way.earlier as usize]);
    }
    ends.reverse();
    Partition { order, ends, cost }
}

/// Adds a way that is wider than all of `ways[first..]`, if it can be the best, and drops those that no longer can.
#[inline]
fn add(ways: &mut Vec<Way>, first: usize, way: Way, is_last_cut: bool) {
    let least_next = u32::from(!is_last_cut);
    if ways[first..].last().is_some_and(|last| last.then(least_next) <= way.then(least_next)) {
        return;
    }
    while let [.., before, last] = &ways[first..]
        && last.crossing(&way) >= before.crossing(last)
    {
        ways.pop();
    }
    ways.push(way);
}

/// latest(c) for each cut; `None` for the cut 0, and for those that would part pinned vertices from their end.
fn latest_starts(device: &Device, order: &[u32]) -> Vec<Option<u32>> {
    let position = invert(order);
    let length = order.len() as u32;
    let positions = |set: &Vec<u32>| set.iter().map(|&vertex| position[vertex as usize]).collect::<Vec<u32>>();
    let mut reach = vec![0; order.len()];
    for vertex in device.graph.vertices() {
        reach[position[vertex as usize] as usize] = device.graph.neighbour_range(vertex, &position).0;
    }
    for group in device.leads.groups.iter().map(positions) {
        if let Some((&low, &high)) = group.iter().min().zip(group.iter().max()) {
            reach[high as usize] = low.min(reach[high as usize]);
        }
    }
    let [first, last] = device.leads.pins.each_ref().map(positions);
    let lowest_cut = first.iter().max().map_or(1, |high| high + 1);
    let highest_cut = last.iter().min().map_or(length, |&low| low);

    let mut latest = vec![None; order.len() + 1];
    let mut start = highest_cut;
    for end in (1..=length).rev() {
        start = start.min(end - 1).min(reach.get(end as usize).copied().unwrap_or(length));
        if end == length || (lowest_cut..=highest_cut).contains(&end) {
            latest[end as usize] = Some(if start < lowest_cut { 0 } else { start });
        }
    }
    latest
}

#[cfg(test)]
mod tests {
    use super::super::device::Leads;
    use super::*;
    use crate::testing::{connected_graph, shuffled};

    #[test]
    fn the_cuts_are_the_best_of_all_subsets() {
        const SIZE: usize = 13;
        for seed in 0..300 {
            let graph = connected_graph(SIZE, 0.0, seed);
            let order =
                if seed % 4 == 0 { shuffled(SIZE, seed) } else { crate::graph::Levels::from(&graph, &[0]).order };
            let pin = |position: usize, is_set: bool| if is_set { vec![order[position]] } else { Vec::new() };
            let groups = vec![vec![order[seed as usize % 7], order[4 + seed as usize % 5]]];
            let device = Device::new(&graph, Leads { groups, pins: [pin(1, seed % 3 == 0), pin(10, seed % 5 == 0)] });

            let cost_of = |cuts: u32| {
                let level =
                    |vertex: u32| (cuts % (1 << order.iter().position(|&own| own == vertex).unwrap())).count_ones();
                let is_near = |a: u32, b: u32| level(a).abs_diff(level(b)) <= 1;
                let Leads { groups, pins: [first, last] } = &device.leads;
                let is_valid = graph.vertices().all(|a| graph.neighbours(a).iter().all(|&b| is_near(a, b)))
                    && is_near(groups[0][0], groups[0][1])
                    && first.iter().all(|&vertex| level(vertex) == 0)
                    && last.iter().all(|&vertex| level(vertex) == cuts.count_ones());
                let mut sizes = [0u64; SIZE + 1];
                graph.vertices().for_each(|vertex| sizes[level(vertex) as usize] += 1);
                is_valid.then(|| sizes.windows(2).map(|n| n[0].pow(3) + n[0] * n[1] * (n[0] + n[1])).sum::<u64>())
            };
            let least = (0..1 << (SIZE - 1)).filter_map(cost_of).min().unwrap();
            for care in [Care::Exact, Care::Spaced, Care::Quick] {
                let found = cut(&device, order.clone(), care);
                let cuts = found.ends.iter().map(|end| 1 << (end - 1)).sum::<u32>() % (1 << (SIZE - 1));
                assert_eq!(cost_of(cuts), Some(found.cost as u64), "seed {seed}");
                assert!(found.cost as u64 == least || care != Care::Exact, "seed {seed}");
            }
        }
    }
}
