//! The lower envelope of a function on the vertices: the largest function below it that changes by at most `step`
//! along an edge.
//!
//! ```text
//! low(v) = min over u of value(u) + step · distance(u, v)
//! ```
//!
//! This is Dijkstra's algorithm without a heap. The vertices that keep their value are listed in sorted order, and the
//! lowered ones enter a queue in sorted order, so merging the two visits all by value. O(edges).

use super::Graph;
use std::ops::Add;

impl Graph {
    /// Replaces each `value` by its lower envelope. `listed` has the vertices of finite value in rising order, and
    /// `given` has those values. `visit` is called for each vertex by its new value, and names any further neighbours.
    #[inline]
    pub fn lower_envelope<'a, V: Copy + PartialOrd + Add<Output = V>, Further: IntoIterator<Item = &'a [u32]>>(
        &self,
        value: &mut [V],
        step: V,
        listed: &[u32],
        mut given: impl Iterator<Item = V>,
        mut visit: impl FnMut(u32) -> Further,
    ) {
        // One spare slot lets the loop write before it knows whether to keep: it has no branch.
        let mut lowered = vec![0; self.len() + 1];
        let (mut head, mut tail) = (0, 0);
        let (mut next, mut next_value) = (0, given.next());
        loop {
            let vertex = match next_value {
                _ if head < tail && next_value.is_none_or(|own| value[lowered[head] as usize] <= own) => {
                    self.look_ahead(&lowered[head..], value);
                    head += 1;
                    lowered[head - 1]
                }
                Some(own) => {
                    self.look_ahead(&listed[next..], value);
                    let vertex = listed[next];
                    (next, next_value) = (next + 1, given.next());
                    if value[vertex as usize] < own {
                        continue;
                    }
                    vertex
                }
                None => return,
            };
            let ceiling = value[vertex as usize] + step;
            let mut lower = |others: &[u32]| {
                for &other in others {
                    let known = &mut value[other as usize];
                    lowered[tail] = other;
                    tail += usize::from(*known > ceiling);
                    *known = if *known > ceiling { ceiling } else { *known };
                }
            };
            lower(self.neighbours(vertex));
            visit(vertex).into_iter().for_each(lower);
        }
    }
}
