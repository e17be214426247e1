//! Bounds from N(v, d), the vertices within distance d of v (Caprara and Salazar-González, 2005).
//!
//! Local density, α = max over v, d of ⌈(|N(v, d)| − 1) / 2d⌉, holds for any sample of vertices.
//! The diameter and γ = min over v of max over d of ⌈(|N(v, d)| − 1) / d⌉ need every vertex.

use super::lower_bound::{LowerBound, Proof};
use crate::graph::{Graph, Levels, Ordering};
use crate::support::meter::{Meter, Work};
use crate::support::parallel;

/// Balls around edges are tried at the densest vertex only, and at most this many.
const MOST_EDGES: usize = 16;
/// The largest balls lie around the centre. This many guesses come close to it, at two searches each.
const CENTRE_GUESSES: usize = 4;
/// The distances of all pairs take 32 MB at this size.
const MOST_VERTICES: usize = 4096;

/// More landmarks than this gain little, and their distances may take this many bytes.
const MOST_LANDMARKS: usize = 160;
const MOST_LANDMARK_BYTES: usize = 40 << 20;

/// What the searches leave for the peeling.
pub(super) enum Searched {
    AllPairs(Vec<Distances>),
    Landmarks(Vec<Vec<u16>>),
}

/// The distances from one vertex, and how many remaining vertices lie at each.
pub(super) struct Distances {
    pub to: Vec<u16>,
    pub remaining_at: Vec<u32>,
}

impl Distances {
    fn of(levels: &Levels) -> Self {
        let level_sizes = levels.balls.iter().scan(0, |inside, &ball| Some(ball - std::mem::replace(inside, ball)));
        Self {
            to: levels.distance.iter().map(|&distance| distance.min(u16::MAX.into()) as u16).collect(),
            remaining_at: level_sizes.collect(),
        }
    }
}

/// What one breadth-first search shows.
struct View {
    root: u32,
    density: u32,
    if_first: u32,
    depth: usize,
    distances: Option<Distances>,
}

impl View {
    fn of(levels: &Levels, keeps_distances: bool) -> Self {
        Self {
            root: levels.root(),
            density: width_to_hold(levels.balls.iter().copied(), |radius| 2 * radius),
            if_first: width_to_hold(levels.balls.iter().copied(), |radius| radius),
            depth: levels.depth(),
            distances: keeps_distances.then(|| Distances::of(levels)),
        }
    }
}

/// The least B for which each ball fits in `steps(radius)` steps of B. `balls[d]` counts radius d.
pub(super) fn width_to_hold(balls: impl Iterator<Item = u32>, steps: impl Fn(u32) -> u32) -> u32 {
    let widths = (0..).zip(balls).filter(|&(radius, _)| steps(radius) > 0);
    widths.map(|(radius, ball)| (ball - 1).div_ceil(steps(radius))).max().unwrap_or(0)
}

/// Searches from every vertex if the meter allows, else from landmarks. Returns `None` if it is stopped at once.
pub(super) fn raise_by_balls(
    graph: &Graph,
    ordering: &Ordering,
    bound: &mut LowerBound,
    meter: &mut Meter,
) -> Option<Searched> {
    let stop = meter.stop;
    let sweep = graph.sweep_work();
    let searches = (meter.remaining() / sweep).max(1) as usize;
    let guesses = if searches >= graph.len() { 0 } else { CENTRE_GUESSES.min(searches / 2) };
    let roots = if searches >= graph.len() {
        graph.vertices().collect()
    } else {
        sample(graph, &ordering.order, (searches - guesses).min(MOST_LANDMARKS))
    };
    let keeps_all = roots.len() == graph.len() && graph.len() <= MOST_VERTICES;
    let kept = if keeps_all { roots.len() } else { (MOST_LANDMARK_BYTES / 2 / graph.len()).clamp(1, MOST_LANDMARKS) };
    let stride = roots.len().div_ceil(kept);
    let search = |root: u32| (!stop.is_due()).then(|| Levels::from(graph, &[root]));
    let view_from = |index: usize| search(roots[index]).map(|levels| View::of(&levels, index.is_multiple_of(stride)));
    let work = (roots.len() + 2 * guesses) as u64 * graph.sweep_work();
    let (mut views, central): (Vec<View>, _) = parallel::join(
        work,
        || parallel::map(work, 0..roots.len(), view_from).into_iter().flatten().collect(),
        || towards_centre(graph, ordering.order[0], guesses, search),
    );
    let of_roots = roots.iter().map(|_| Work::serial(sweep));
    meter.spend_side_by_side(of_roots.chain([Work::serial(2 * guesses as u64 * sweep)]));
    let is_complete = views.len() == graph.len();
    views.extend(central);
    let densest = views.iter().max_by_key(|view| view.density)?;
    if is_complete {
        let diameter = views.iter().map(|view| view.depth).fold(1, usize::max);
        bound.raise((graph.len() - 1).div_ceil(diameter) as u32, Proof::Diameter);
    }
    bound.raise(densest.density, Proof::VertexDensity);
    let edges = &graph.neighbours(densest.root)[..graph.degree(densest.root).min(MOST_EDGES.min(searches / 4))];
    let around = |&neighbour: &u32| {
        let levels = (!stop.is_due()).then(|| Levels::from(graph, &[densest.root, neighbour]))?;
        Some(width_to_hold(levels.balls.into_iter(), |radius| 2 * radius + 1))
    };
    let widths = parallel::map(edges.len() as u64 * sweep, edges, around);
    bound.raise(widths.into_iter().flatten().max().unwrap_or(0), Proof::EdgeDensity);
    meter.spend_side_by_side(edges.iter().map(|_| Work::serial(sweep)));
    if is_complete {
        bound.raise(views.iter().map(|view| view.if_first).min().unwrap_or(0), Proof::FirstVertex);
    }
    let distances = views.into_iter().filter_map(|view| view.distances);
    Some(match keeps_all && is_complete {
        true => Searched::AllPairs(distances.collect()),
        false => Searched::Landmarks(distances.map(|distances| distances.to).collect()),
    })
}

/// Guesses the centre as the vertex nearest to all the outliers found so far.
/// The vertex farthest from each guess is the next outlier.
fn towards_centre(
    graph: &Graph,
    mut outlier: u32,
    guesses: usize,
    search: impl Fn(u32) -> Option<Levels>,
) -> Vec<View> {
    let mut farthest = vec![0; graph.len()];
    let guess = || {
        farthest.iter_mut().zip(search(outlier)?.distance).for_each(|(known, distance)| *known = distance.max(*known));
        let levels = search(graph.vertices().min_by_key(|&vertex| farthest[vertex as usize])?)?;
        farthest.iter_mut().zip(&levels.distance).for_each(|(known, &distance)| *known = distance.max(*known));
        outlier = *levels.order.last()?;
        Some(View::of(&levels, true))
    };
    std::iter::from_fn(guess).take(guesses).collect()
}

/// The vertex of highest degree in each of `count` stretches of the ordering.
fn sample(graph: &Graph, order: &[u32], count: usize) -> Vec<u32> {
    let stretches = order.chunks(order.len().div_ceil(count));
    stretches.filter_map(|stretch| stretch.iter().copied().max_by_key(|&vertex| graph.degree(vertex))).collect()
}
