//! A pseudo-diameter: two vertices nearly as far apart as any (Gibbs, Poole and Stockmeyer, 1976).
//!
//! The paper tries every vertex of the last level, which is quadratic on a star or a tree.
//! This tries one of each of the lowest degrees, and limits the restarts: O(edges).

use crate::graph::{Graph, Levels};
use crate::support::meter::Stop;

/// How many vertices of the last level are tried as the far end.
const CANDIDATES: usize = 3;
/// Real graphs need one or two restarts; contrived ones could need thousands.
pub(super) const MOST_RESTARTS: usize = 8;

/// The level structures at the two ends of a pseudo-diameter.
pub(crate) struct Diameter {
    pub near: Levels,
    pub far: Levels,
}

impl Diameter {
    /// Searches a connected graph; `None` if it is stopped first.
    pub fn find(graph: &Graph, stop: &Stop) -> Option<Self> {
        // Vertices are numbered breadth first, so the last of the least degree is already far out.
        let root = graph.vertices().rev().min_by_key(|&vertex| graph.degree(vertex))?;
        let mut near = Levels::from(graph, &[root]);
        let mut restarts = 0;
        'restart: loop {
            let mut candidates = near.last_level().to_vec();
            candidates.sort_by_key(|&vertex| graph.degree(vertex));
            candidates.dedup_by_key(|vertex| graph.degree(*vertex));
            let mut far: Option<Levels> = None;
            for &candidate in candidates.iter().take(CANDIDATES) {
                if stop.is_due() {
                    return None;
                }
                let levels = Levels::from(graph, &[candidate]);
                if levels.depth() > near.depth() && restarts < MOST_RESTARTS {
                    restarts += 1;
                    near = levels;
                    continue 'restart;
                }
                if far.as_ref().is_none_or(|far| levels.width() < far.width()) {
                    far = Some(levels);
                }
            }
            return far.map(|far| Self { near, far });
        }
    }
}
