//! First orderings of a connected graph.

mod cuthill_mckee;
mod diameter;
mod gps;
mod sloan;
mod straight_fronts;

pub(crate) use sloan::{SLOAN_SWEEPS, best_of_sloan, sloan};

use crate::graph::{Graph, Ordering};
use crate::permutation::identity;
use crate::support::choice::choice;
use crate::support::meter::{Meter, Stop};
use crate::support::parallel;
use crate::support::random::{Random, below, stream};
use cuthill_mckee::{cuthill_mckee, from_periphery};
use diameter::Diameter;
use rand::RngExt;
use rand::seq::SliceRandom;
use sloan::SLOAN_PULL;
use straight_fronts::{along_bar, there_and_back};

choice! {
    /// The first ordering.
    Start {
        /// For the whole search, the better of the input's order and of Cuthill-McKee, as that search tries other
        /// starts itself. For any other refinement, GPS and more roots compete too. For the profile, Sloan's algorithm.
        #[default]
        Auto = "auto",
        /// Reverse Cuthill-McKee from a pseudo-peripheral root.
        Rcm = "rcm",
        /// Cuthill-McKee from a pseudo-peripheral root.
        Cm = "cm",
        /// Gibbs, Poole and Stockmeyer's algorithm.
        Gps = "gps",
        /// Sloan's algorithm, which aims at a small profile.
        Sloan = "sloan",
        /// The input's own order, component by component.
        Input = "input",
        /// A random order.
        Random = "random",
    }
}

/// GPS takes about this many sweeps, with the search for its two ends.
const GPS_SWEEPS: u64 = 5;
/// How many Cuthill-McKee roots `auto` tries beside the ends of the pseudo-diameter.
const FURTHER_ROOTS: usize = 4;

impl Start {
    /// About how many sweeps it takes, where `Auto` is the narrowest of several.
    pub(crate) fn sweeps(self) -> u64 {
        match self {
            Self::Input | Self::Random => 1,
            Self::Cm | Self::Rcm => 3,
            Self::Gps => GPS_SWEEPS,
            Self::Auto | Self::Sloan => SLOAN_SWEEPS,
        }
    }
}

/// The ordering that `start` names. If it is stopped,
/// the graph's own breadth-first numbering.
pub(crate) fn first_ordering(
    graph: &Graph,
    start: Start,
    input: Vec<u32>,
    random: &mut Random,
    stop: &Stop,
) -> Ordering {
    let diameter = || Diameter::find(graph, stop);
    let ordering = match start {
        Start::Auto => narrowest(graph, input, random, stop),
        Start::Cm => from_periphery(graph, stop),
        Start::Rcm => from_periphery(graph, stop).map(|ordering| ordering.reversed()),
        Start::Gps => diameter().map(|ends| gps::gps(graph, &ends)),
        Start::Sloan => diameter().map(|ends| {
            graph.ordering(sloan(
                graph,
                ends.near.root(),
                |vertex| SLOAN_PULL * ends.far.distance[vertex as usize] as f32,
                stop,
            ))
        }),
        Start::Input => Some(graph.ordering(input)),
        Start::Random => {
            let mut order = input;
            order.shuffle(random);
            Some(graph.ordering(order))
        }
    };
    ordering.unwrap_or_else(|| graph.ordering(identity(graph.len())))
}

/// The best of GPS, Cuthill-McKee from several roots, and the input's order.
fn narrowest(graph: &Graph, input: Vec<u32>, random: &mut Random, stop: &Stop) -> Option<Ordering> {
    let from_diameter = || {
        let ends = Diameter::find(graph, stop)?;
        let from_root = |root| (!stop.is_due()).then(|| cuthill_mckee(graph, root));
        let (merged, rooted) = parallel::join(
            4 * graph.sweep_work(),
            || (!stop.is_due()).then(|| gps::gps(graph, &ends)),
            || [ends.near.root(), ends.far.root()].map(from_root),
        );
        rooted.into_iter().chain([merged]).flatten().min_by_key(|ordering| ordering.width)
    };
    let from_elsewhere = || {
        let mut root = first_of_least_degree(graph, &input)?;
        let mut best = graph.ordering(input);
        for attempt in (0..FURTHER_ROOTS).take_while(|_| !stop.is_due()) {
            let ordering = cuthill_mckee(graph, root);
            // An ordering's last vertex is peripheral, which makes it a good root in turn.
            root = if attempt % 2 == 0 { *ordering.order.last()? } else { below(random, graph.len()) as u32 };
            best.keep_narrower(ordering);
        }
        Some(best)
    };
    let (first, second) = parallel::join(4 * graph.sweep_work(), from_diameter, from_elsewhere);
    let breadth_first = first.is_none().then(|| graph.ordering(identity(graph.len())));
    [first, second, breadth_first].into_iter().flatten().min_by_key(|ordering| ordering.width)
}

/// The better of the input's order and of Cuthill-McKee from one root: the least that is worth doing.
pub(crate) fn quick_ordering(graph: &Graph, input: Vec<u32>, stop: &Stop) -> Ordering {
    let found = match stop.is_due() {
        true => graph.ordering(identity(graph.len())),
        false => cuthill_mckee(graph, far_vertex(graph)),
    };
    // In a badly numbered input this meets a long edge at once, which spares measuring it.
    let position = graph.first_rows(&input);
    let is_short = |vertex| graph.neighbour_range(vertex, &position).1 < position[vertex as usize] + found.width;
    if graph.vertices().all(is_short) { graph.ordering(input) } else { found }
}

/// Reverse Cuthill-McKee from one root in each component of any graph.
#[cfg(feature = "solve")]
pub(crate) fn reverse_cuthill_mckee(graph: &Graph) -> Vec<u32> {
    let (components, renumbered) = crate::graph::ComponentMap::of(graph);
    let mut order = components.order.clone();
    for (component, graph) in components.subgraphs_above(3, renumbered) {
        let span = components.span(component);
        let found = cuthill_mckee(&graph, far_vertex(&graph)).order;
        for (place, local) in span.clone().zip(found.into_iter().rev()) {
            order[place] = components.order[span.start + local as usize];
        }
    }
    order
}

/// Vertices are numbered breadth first, so the last one is peripheral, and so are the other children of its parent.
fn far_vertex(graph: &Graph) -> u32 {
    let parent = |vertex: u32| graph.neighbours(vertex).iter().min();
    let last = graph.len() as u32 - 1;
    let siblings = (1..=last).rev().take_while(|&vertex| parent(vertex) == parent(last));
    siblings.min_by_key(|&vertex| graph.degree(vertex)).unwrap_or(last)
}

/// The starts of a population, the most promising first.
pub(crate) fn numbered_start(
    graph: &Graph,
    number: usize,
    founder: &Ordering,
    random: &mut Random,
    meter: &mut Meter,
) -> Ordering {
    match number {
        0 => founder.clone(),
        // The founder's last vertices are roughly its last level.
        1 => there_and_back(
            graph,
            &founder.order
                [graph.len() - (founder.width as usize * graph.len() / graph.rows() / 2).clamp(1, graph.len())..],
            random,
            meter,
        ),
        // Vertices are numbered breadth first, so the last one is peripheral.
        2 if let Some(ordering) = along_bar(graph, graph.len() as u32 - 1, founder.width, meter) => ordering,
        3 if let Some(ends) = Diameter::find(graph, meter.stop) => {
            // It is squeezed for as long as a cheaper start, so that the two can be compared.
            let squeezing = meter.remaining().saturating_sub(graph.sweep_work());
            meter.spend(GPS_SWEEPS * graph.sweep_work());
            meter.allow(squeezing);
            gps::gps(graph, &ends)
        }
        _ => from_random_root(graph, random, meter),
    }
}

/// The root that SciPy's RCM takes.
fn first_of_least_degree(graph: &Graph, input: &[u32]) -> Option<u32> {
    let least = graph.vertices().map(|vertex| graph.degree(vertex)).min()?;
    input.iter().copied().find(|&vertex| graph.degree(vertex) == least)
}

/// The narrowest of `best` and of this many orderings [`from_random_root`], which are made side by side.
pub(crate) fn narrowest_of_random_roots(
    graph: &Graph,
    mut best: Ordering,
    roots: usize,
    random: &mut Random,
    meter: &mut Meter,
) -> Ordering {
    let seed = random.random();
    let stop = meter.stop;
    let attempts = parallel::map(roots as u64 * graph.sweep_work(), 0..roots, |root| {
        let mut meter = stop.meter(0);
        ((!stop.is_due()).then(|| from_random_root(graph, &mut stream(seed, root as u64), &mut meter)), meter.work())
    });
    meter.spend_side_by_side(attempts.iter().map(|attempt| attempt.1));
    attempts.into_iter().filter_map(|attempt| attempt.0).for_each(|ordering| best.keep_narrower(ordering));
    best
}

/// Cuthill-McKee from a random vertex or, half of the time, from the vertex farthest from one.
pub(crate) fn from_random_root(graph: &Graph, random: &mut Random, meter: &mut Meter) -> Ordering {
    let mut ordering = cuthill_mckee(graph, below(random, graph.len()) as u32);
    meter.spend(graph.sweep_work());
    if random.random() {
        ordering = cuthill_mckee(graph, ordering.order[graph.len() - 1]);
        meter.spend(graph.sweep_work());
    }
    ordering
}
