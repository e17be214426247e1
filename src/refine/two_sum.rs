//! Orders with a small 2-sum: smoothing, annealing by swaps, and both on ever finer graphs (Safro, Ron and Brandt, 2006).

use crate::graph::Couplings;
use crate::permutation::invert;
use crate::support::meter::Meter;
use crate::support::random::{Random, between, scale};
use rand::{Rng, RngExt};

/// Each round of smoothing sweeps this many times before it ranks the vertices, and there are at most so many rounds.
const SMOOTHING_SWEEPS: u64 = 4;
const MOST_ROUNDS: usize = 8;
/// Smoothing ends with a round that gains less than this share.
const LEAST_GAIN: f64 = 0.002;
/// The work of ranking one vertex, and of pricing one swap.
const RANKING_WORK: u64 = 60;
const SWAP_WORK: u64 = 16;
/// Temperatures are shares of the 2-sum for each vertex. A run starts within the first limits, of which the upper melts
/// the shape. After a coarser graph it starts within the second limits. It ends at the third.
pub(crate) const FIRST_TEMPERATURES: (f32, f32) = (0.003, 4.0);
const FINER_TEMPERATURES: (f32, f32) = (0.03, 0.6);
const LAST_TEMPERATURE: f32 = 1e-3;
/// This share of a run, at its end, takes only the swaps that gain.
const GREEDY_SHARE: f32 = 0.1;

/// Halves the graph until it has at most `coarsest` vertices, and takes the Fiedler order there. Each finer graph takes
/// the order of the one below, smooths it, and anneals it with its share of the meter's work.
pub(crate) fn multilevel(couplings: &Couplings, coarsest: usize, random: &mut Random, meter: &mut Meter) -> Vec<u32> {
    if couplings.len() <= coarsest {
        meter.spend((couplings.len() as u64).pow(2) * 100);
        return anneal(couplings, couplings.fiedler_order(), FIRST_TEMPERATURES, random, meter);
    }
    if meter.stop.is_due() {
        return couplings.graph.vertices().collect();
    }
    let (coarse, pairs) = couplings.halved(random);
    meter.spend(3 * couplings.graph.sweep_work());
    // The coarse graphs settle the shape, so together they get more of the work than their size would earn.
    let own_work = meter.remaining() / 3;
    let end = meter.spent() + meter.remaining();
    meter.allow(meter.remaining() - own_work);
    let coarse_order = multilevel(&coarse, coarsest, random, meter);
    drop(coarse);
    let mut order: Vec<u32> = coarse_order.iter().flat_map(|&pair| pairs[pair as usize]).collect();
    order.dedup();
    let order = smooth(couplings, order, meter);
    meter.allow(end.saturating_sub(meter.spent()));
    anneal(couplings, order, FINER_TEMPERATURES, random, meter)
}

/// Moves each vertex to the weighted mean of its neighbours, and ranks the vertices by that, for as long as it gains.
fn smooth(couplings: &Couplings, mut order: Vec<u32>, meter: &mut Meter) -> Vec<u32> {
    let mut cost = couplings.two_sum(&order);
    for _ in (0..MOST_ROUNDS).take_while(|_| !meter.stop.is_due()) {
        let mut places: Vec<f64> = invert(&order).into_iter().map(f64::from).collect();
        for _ in 0..SMOOTHING_SWEEPS {
            for vertex in couplings.graph.vertices() {
                let pull: f64 = couplings.arcs(vertex).map(|(other, weight)| weight * places[other as usize]).sum();
                places[vertex as usize] = pull / couplings.totals[vertex as usize];
            }
        }
        let mut ranked: Vec<(f64, u32)> = order.iter().map(|&vertex| (places[vertex as usize], vertex)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let ranked: Vec<u32> = ranked.into_iter().map(|(_, vertex)| vertex).collect();
        let new_cost = couplings.two_sum(&ranked);
        meter.spend((SMOOTHING_SWEEPS + 1) * couplings.graph.sweep_work() + RANKING_WORK * order.len() as u64);
        if new_cost >= (1.0 - LEAST_GAIN) * cost {
            break;
        }
        (order, cost) = (ranked, new_cost);
    }
    order
}

/// Anneals until the meter runs out, from a temperature within these `limits`.
///
/// With W = Σw and S = Σw·position over a vertex's edges, moving it from a to b changes its edges' 2-sum by
/// (b − a)·(W·(a + b) − 2·S). So a swap is priced in constant time, but for the edge between the two.
pub(crate) fn anneal(
    couplings: &Couplings,
    mut order: Vec<u32>,
    limits: (f32, f32),
    random: &mut Random,
    meter: &mut Meter,
) -> Vec<u32> {
    let (size, work) = (order.len(), meter.remaining());
    // A run that is too short to cool would only melt the order.
    if work < 4 * couplings.graph.sweep_work() || size < 2 {
        return order;
    }
    let position = invert(&order);
    let pull =
        |vertex| couplings.arcs(vertex).map(|(other, weight)| weight * f64::from(position[other as usize])).sum();
    let mut pulls: Vec<f64> = couplings.graph.vertices().map(pull).collect();
    let unit = couplings.two_sum(&order) / size as f64;
    meter.spend(2 * couplings.graph.sweep_work());
    // A run of few sweeps cannot mend what a high temperature would undo.
    let sweeps = work as f32 / (size as u64 * SWAP_WORK) as f32;
    let first = between(limits, random.random()).min(sweeps / size as f32).max(LAST_TEMPERATURE);
    let mut reach = size - 1;
    while !meter.is_over() {
        let progress = (1.0 - meter.remaining() as f32 / work as f32) / (1.0 - GREEDY_SHARE);
        let temperature =
            if progress < 1.0 { unit * f64::from(between((first, LAST_TEMPERATURE), progress)) } else { 0.0 };
        let octaves = reach.ilog2() + 1;
        let mut farthest = 1;
        for from in 0..size {
            let bits = random.next_u64();
            // The distance is even on a logarithmic scale.
            let octave = 1 << scale(bits, octaves);
            let to = from + octave + ((bits >> 16) as usize & (octave - 1));
            let (own, Some(&other)) = (order[from], order.get(to)) else { continue };
            let distance = (to - from) as f64;
            let middle = (to + from) as f64;
            let force = |vertex: u32| couplings.totals[vertex as usize] * middle - 2.0 * pulls[vertex as usize];
            let change = distance * (force(own) - force(other));
            // No threshold is above twelve temperatures, and most swaps are, which spares them the logarithm.
            if change >= 12.0 * temperature {
                continue;
            }
            let threshold = -temperature * f64::from(libm::logf(((bits & 0xffff) as f32 + 0.5) / 65536.0));
            if change >= threshold {
                continue;
            }
            let (fewer, more) =
                if couplings.graph.degree(own) < couplings.graph.degree(other) { (own, other) } else { (other, own) };
            let shared = couplings.arcs(fewer).find(|arc| arc.0 == more).map_or(0.0, |arc| arc.1);
            meter.spend(SWAP_WORK + couplings.graph.degree(fewer) as u64 / 2);
            if change + 2.0 * shared * distance * distance < threshold {
                couplings.arcs(own).for_each(|(near, weight)| pulls[near as usize] += weight * distance);
                couplings.arcs(other).for_each(|(near, weight)| pulls[near as usize] -= weight * distance);
                meter.spend(SWAP_WORK + (couplings.graph.degree(own) + couplings.graph.degree(other)) as u64);
                order.swap(from, to);
                farthest = farthest.max(to - from);
            }
        }
        meter.spend(size as u64 * SWAP_WORK);
        reach = (2 * farthest).max(reach / 2).min(size - 1);
    }
    order
}
