//! Saeed, Rehman and Patel's evolutionary algorithm: labellings bred by two-point order crossover
//! and swap mutation, with the bandwidth as fitness. A child costs O(edges).
//!
//! Departures: the given ordering joins the random first population, and the best labelling ever
//! seen is kept even if selection drops it.

use crate::graph::{Graph, Ordering};
use crate::permutation::{identity, invert};
use crate::support::choice::choice;
use crate::support::meter::Meter;
use crate::support::random::{Random, below};
use rand::RngExt;
use rand::distr::weighted::WeightedIndex;
use rand::seq::SliceRandom;

choice! {
    /// How individuals are chosen, as parents or as survivors.
    Selection {
        /// With a chance that grows with the margin by which it beats the widest.
        FitnessProportional = "fitness-proportional",
        /// With a chance that grows with its rank.
        Rank = "rank",
        /// The better of two at random.
        BinaryTournament = "binary-tournament",
        /// The best ones.
        #[default]
        Truncation = "truncation",
        /// Any, with equal chance.
        Random = "random",
    }
}

/// The parameters of [`Refine::Evolve`](crate::Refine::Evolve). The defaults are the paper's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evolution {
    /// The number of individuals: 100.
    pub population: usize,
    /// The children of one generation: 50.
    pub offspring: usize,
    /// The chance that a child has two labels swapped: 0.2.
    pub mutation_rate: f64,
    /// The number of generations: 750, the most that the paper used.
    pub generations: usize,
    /// How parents are chosen: truncation.
    pub parents: Selection,
    /// How survivors are chosen among the population and its children: truncation.
    pub survivors: Selection,
}

impl Default for Evolution {
    fn default() -> Self {
        Self {
            population: 100,
            offspring: 50,
            mutation_rate: 0.2,
            generations: 750,
            parents: Selection::Truncation,
            survivors: Selection::Truncation,
        }
    }
}

#[derive(Clone)]
struct Individual {
    width: u32,
    labels: Vec<u32>,
}

impl Individual {
    fn new(graph: &Graph, labels: Vec<u32>, meter: &mut Meter) -> Self {
        meter.spend(2 * graph.sweep_work());
        Self { width: graph.width(&labels), labels }
    }
}

/// The narrowest ordering of any generation. `after_generation` receives the population's best and mean width.
pub(crate) fn evolve(
    graph: &Graph,
    start: Ordering,
    enough: u32,
    settings: &Evolution,
    random: &mut Random,
    meter: &mut Meter,
    mut after_generation: impl FnMut(u32, f64),
) -> Ordering {
    let mut best = Individual::new(graph, invert(&start.order), meter);
    let mut population = vec![best.clone()];
    while population.len() < settings.population && !meter.is_over() {
        let mut labels = identity(graph.len());
        labels.shuffle(random);
        population.push(Individual::new(graph, labels, meter));
    }
    population.sort_by_key(|individual| individual.width);
    for _ in 0..settings.generations {
        if best.width <= enough || meter.is_over() {
            break;
        }
        let mut rivals = breed(graph, &population, settings, random, meter);
        rivals.append(&mut population);
        rivals.sort_by_key(|individual| individual.width);
        if rivals[0].width < best.width {
            best = rivals[0].clone();
        }
        while population.len() < settings.population && !rivals.is_empty() {
            population.push(rivals.remove(select(settings.survivors, &rivals, 1, random)));
        }
        population.sort_by_key(|individual| individual.width);
        let total: f64 = population.iter().map(|individual| f64::from(individual.width)).sum();
        after_generation(population[0].width, total / population.len() as f64);
    }
    Ordering { width: best.width, order: invert(&best.labels) }
}

fn breed(
    graph: &Graph,
    population: &[Individual],
    settings: &Evolution,
    random: &mut Random,
    meter: &mut Meter,
) -> Vec<Individual> {
    let mut children = Vec::new();
    while children.len() < settings.offspring && !meter.is_over() {
        let [mother, father] =
            [(); 2].map(|()| &population[select(settings.parents, population, settings.offspring, random)].labels);
        let [a, b] = [(); 2].map(|()| below(random, graph.len() + 1));
        for (keeper, donor) in [(mother, father), (father, mother)] {
            let mut labels = order_crossover(keeper, donor, a.min(b)..a.max(b));
            if random.random_bool(settings.mutation_rate) {
                labels.swap(below(random, graph.len()), below(random, graph.len()));
            }
            children.push(Individual::new(graph, labels, meter));
        }
    }
    children.truncate(settings.offspring);
    children
}

/// `keeper`'s labels in `slice`, and around it the other labels in `donor`'s order.
fn order_crossover(keeper: &[u32], donor: &[u32], slice: std::ops::Range<usize>) -> Vec<u32> {
    let mut is_kept = vec![false; keeper.len()];
    keeper[slice.clone()].iter().for_each(|&label| is_kept[label as usize] = true);
    let mut child: Vec<u32> = donor.iter().copied().filter(|&label| !is_kept[label as usize]).collect();
    child.splice(slice.start..slice.start, keeper[slice].iter().copied());
    child
}

/// The index of one of `sorted`, which is by rising width. Truncation takes any of the best `elite`.
fn select(scheme: Selection, sorted: &[Individual], elite: usize, random: &mut Random) -> usize {
    let count = sorted.len();
    let weight: &dyn Fn(usize) -> u64 = match scheme {
        Selection::Truncation => return below(random, elite.min(count)),
        Selection::Random => return below(random, count),
        Selection::BinaryTournament => return below(random, count).min(below(random, count)),
        Selection::Rank => &|index| (count - index) as u64,
        Selection::FitnessProportional => &|index| u64::from(sorted[count - 1].width - sorted[index].width + 1),
    };
    let chances =
        WeightedIndex::new((0..count).map(weight)).expect("there is an individual, and every weight is positive");
    random.sample(chances)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::stream;

    #[test]
    fn a_child_keeps_a_slice_and_takes_the_rest_in_the_other_parents_order() {
        assert_eq!(order_crossover(&[0, 1, 2, 3, 4, 5], &[5, 3, 1, 4, 2, 0], 2..4), [5, 1, 2, 3, 4, 0]);
    }

    #[test]
    fn each_scheme_draws_with_its_own_chances() {
        let sorted = [4, 7, 8].map(|width| Individual { width, labels: Vec::new() });
        let expected = [[5.0, 2.0, 1.0], [3.0, 2.0, 1.0], [5.0, 3.0, 1.0], [1.0, 1.0, 0.0], [1.0, 1.0, 1.0]];
        for (name, odds) in Selection::NAMES.iter().zip(expected) {
            let mut counts = [0.0; 3];
            let mut random = stream(0, 0);
            (0..20_000).for_each(|_| counts[select(name.parse().unwrap(), &sorted, 2, &mut random)] += 1.0 / 20_000.0);
            let total: f64 = odds.iter().sum();
            assert!(
                counts.iter().zip(odds).all(|(share, odd)| (share - odd / total).abs() < 0.015),
                "{name}: {counts:?}"
            );
        }
    }
}
