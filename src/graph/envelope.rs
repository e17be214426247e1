//! The lower envelope of a function on the vertices: the largest function below it that changes by at most `step`
//! along an edge.
//!
//! ```text
//! low(v) = min over u of value(u) + step · distance(u, v)
//! ```
//!
//! This is a breadth-first search. Cut the values into levels of `step` each. A vertex lowers its neighbours only into
//! the next level, so the vertices of one level are final, and can be taken in any order. O(edges).

use super::Graph;
use crate::support::filter::{WORD, append_chosen};
use crate::support::prefetch::prefetch;

/// This many vertices are taken at a time.
const BATCH: usize = 64;
/// Each list of neighbours is copied in pieces of this length, as a loop over its own length would mispredict its end.
const PIECE: usize = 16;

/// The arrays that an envelope needs. They are reused from one envelope to the next.
#[derive(Default)]
pub(crate) struct LowerEnvelope {
    /// The vertices, level after level.
    queue: Vec<u32>,
    /// For each arc that leaves a batch: its other end, and the most that this may keep.
    heads: Vec<u32>,
    ceilings: Vec<u32>,
}

impl LowerEnvelope {
    /// Lowers each `value`. `listed` has the vertices by rising value, and `given` has those values. Any other vertex
    /// must have the value 0, and takes no part. `further` is given a vertex and the most that its neighbours may
    /// keep, and names any neighbours beside those in the graph. Returns the listed vertices, level after level.
    #[inline]
    pub fn lower<'a, Further: IntoIterator<Item = &'a [u32]>>(
        &mut self,
        graph: &Graph,
        value: &mut [u32],
        step: u32,
        listed: &[u32],
        given: impl Iterator<Item = u32>,
        mut further: impl FnMut(u32, u32) -> Further,
    ) -> &[u32] {
        self.queue.resize(self.queue.len().max(listed.len()), 0);
        let mut given = given.peekable();
        let mut next = 0;
        let mut head = 0;
        let mut tail = 0;
        let mut start = value[listed[0] as usize];
        while head < listed.len() {
            // The level has the vertices that were lowered into it, and those listed in it that were not lowered out.
            let end = start + step;
            let mut count = 0;
            while given.next_if(|&own| own < end).is_some() {
                count += 1;
            }
            for vertices in listed[next..next + count].chunks(WORD) {
                let stays = vertices.iter().map(|&vertex| value[vertex as usize] >= start);
                tail = append_chosen(&mut self.queue, tail, vertices, stays);
            }
            let level_end = tail;
            let beyond_next = end + step;
            while head < level_end {
                let batch = head..level_end.min(head + BATCH);
                let arcs = self.gather(graph, batch.clone(), value, step, &mut further);
                for (heads, ceilings) in self.heads[..arcs].chunks(WORD).zip(self.ceilings.chunks(WORD)) {
                    let enters = heads.iter().zip(ceilings).map(|(&other, &ceiling)| {
                        let known = value[other as usize];
                        value[other as usize] = known.min(ceiling);
                        known >= beyond_next
                    });
                    tail = append_chosen(&mut self.queue, tail, heads, enters);
                }
                head = batch.end;
            }
            (start, next) = (end, next + count);
        }
        &self.queue[..listed.len()]
    }

    /// Lists the arcs that leave a batch of the queue, and returns their number.
    #[inline(always)]
    fn gather<'a, Further: IntoIterator<Item = &'a [u32]>>(
        &mut self,
        graph: &Graph,
        batch: std::ops::Range<usize>,
        value: &[u32],
        step: u32,
        further: &mut impl FnMut(u32, u32) -> Further,
    ) -> usize {
        // All that waits on memory comes first, in a loop whose turns do not depend on each other.
        let vertices = &self.queue[batch];
        let mut lists = [(0, 0, 0); BATCH];
        let mut total = 0;
        for (list, &vertex) in lists.iter_mut().zip(vertices) {
            let arcs = graph.arcs(vertex);
            prefetch(&graph.neighbours, arcs.start + 2);
            *list = (arcs.start as u32, arcs.len() as u32, value[vertex as usize] + step);
            total += arcs.len();
        }
        if self.heads.len().min(self.ceilings.len()) < total + PIECE {
            self.heads.resize(2 * total + PIECE, 0);
            self.ceilings.resize(2 * total + PIECE, 0);
        }
        let mut filled = 0;
        for &(first, length, ceiling) in &lists[..vertices.len()] {
            let (first, length) = (first as usize, length as usize);
            match graph.neighbours.get(first..first + PIECE) {
                Some(piece) if length <= PIECE => {
                    self.heads[filled..filled + PIECE].copy_from_slice(piece);
                    self.ceilings[filled..filled + PIECE].fill(ceiling);
                }
                _ => {
                    self.heads[filled..filled + length].copy_from_slice(&graph.neighbours[first..first + length]);
                    self.ceilings[filled..filled + length].fill(ceiling);
                }
            }
            filled += length;
        }
        for (&vertex, &(.., ceiling)) in vertices.iter().zip(&lists) {
            for others in further(vertex, ceiling) {
                self.heads.splice(filled.., others.iter().copied());
                self.ceilings.splice(filled.., others.iter().map(|_| ceiling));
                filled += others.len();
            }
        }
        filled
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Levels;
    use crate::testing::{connected_graph, shuffled};

    #[test]
    fn the_envelope_is_its_definition() {
        let mut envelope = LowerEnvelope::default();
        for seed in 0..50 {
            let graph = connected_graph(200, [0.002, 0.02, 0.1][seed as usize % 3], seed);
            let order = shuffled(200, seed);
            let step = 1 + (seed * seed % 97) as u32;
            let mut value = graph.first_rows(&order);
            let by_definition = |vertex| {
                let distance = Levels::from(&graph, &[vertex]).distance;
                value.iter().zip(distance).map(|(row, distance)| row + step * distance).min().unwrap()
            };
            let expected: Vec<u32> = graph.vertices().map(by_definition).collect();
            envelope.lower(&graph, &mut value, step, &order, 0..200, |_, _| None);
            assert_eq!(value, expected);
        }
    }
}
