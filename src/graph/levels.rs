//! Rooted level structures: the vertices by their distance from a root.

use super::Graph;

const UNREACHED: u32 = u32::MAX;

pub(crate) struct Levels {
    /// The reached vertices, level after level.
    pub order: Vec<u32>,
    /// The level of each vertex.
    pub distance: Vec<u32>,
    /// `balls[d]` is the number of vertices within distance `d`.
    pub balls: Vec<u32>,
}

impl Levels {
    /// Breadth-first search from distinct `roots`, which together are level 0.
    pub fn from(graph: &Graph, roots: &[u32]) -> Self {
        let mut distance = vec![UNREACHED; graph.len()];
        // One spare slot lets the loop write before it knows whether to keep: it has no branch.
        let mut order = vec![0; graph.len() + 1];
        order[..roots.len()].copy_from_slice(roots);
        roots.iter().for_each(|&root| distance[root as usize] = 0);
        let mut balls = Vec::new();
        let mut head = 0;
        let mut tail = roots.len();
        while head < tail {
            let level_end = tail;
            balls.push(level_end as u32);
            let next_level = balls.len() as u32;
            while head < level_end {
                graph.look_ahead(&order[head..], &distance);
                for &neighbour in graph.neighbours(order[head]) {
                    let known = &mut distance[neighbour as usize];
                    order[tail] = neighbour;
                    tail += usize::from(*known == UNREACHED);
                    *known = next_level.min(*known);
                }
                head += 1;
            }
        }
        order.truncate(tail);
        Self { order, distance, balls }
    }

    pub fn root(&self) -> u32 {
        self.order[0]
    }

    /// The distance of the farthest vertex.
    pub fn depth(&self) -> usize {
        self.balls.len() - 1
    }

    /// The size of the largest level.
    pub fn width(&self) -> u32 {
        self.balls.windows(2).map(|pair| pair[1] - pair[0]).fold(self.balls[0], u32::max)
    }

    pub fn last_level(&self) -> &[u32] {
        let inside = self.depth().checked_sub(1).map_or(0, |depth| self.balls[depth]);
        &self.order[inside as usize..]
    }
}
