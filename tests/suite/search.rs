//! The starts and the refinements, on graphs whose bandwidth is known.

use crate::graphs::{Graph, structured_table};
use crate::helpers::{reorder, seeded};
use bwreorder::{Effort, Objective, Observer, Options, Pattern, Refine, Selection, Start};
use proptest::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

fn start_alone(graph: &Graph, start: Start) -> usize {
    reorder(graph, |options| (options.start, options.refine) = (start, Refine::None)).report.after.bandwidth
}

#[test]
fn gps_is_no_wider_than_in_dueck_and_jeffs() {
    for seed in 0..5 {
        for (name, graph, _, published, _) in structured_table() {
            assert!(start_alone(&graph.shuffled(seed), Start::Gps) <= published, "{name}");
        }
        let tree = Graph::complete_tree(2, 1023).shuffled(seed);
        assert!(start_alone(&tree, Start::Gps) <= 130);
        assert_eq!(start_alone(&tree, Start::Rcm), 256);
    }
}

#[test]
fn the_default_reaches_the_true_bandwidth_of_structured_graphs() {
    for (name, graph, optimum, ..) in structured_table() {
        assert_eq!(Some(reorder(&graph.shuffled(1), |_| {}).report.after.bandwidth), optimum, "{name}");
    }
    assert_eq!(reorder(&Graph::windmill(20, 3).shuffled(1), |_| {}).report.after.bandwidth, 10);
    let complete_bipartite = Graph::new(13, (0..9).flat_map(|a| (9..13).map(move |b| (a, b))));
    assert_eq!(reorder(&complete_bipartite, |_| {}).report.after.bandwidth, (9 - 1) / 2 + 4);
}

/// The local density over all balls around a vertex or an edge, straight from its definition.
fn local_density(graph: &Graph) -> usize {
    let centres = (0..graph.len).map(|vertex| (vertex, vertex)).chain(graph.edges.iter().copied());
    let density_at = |(a, b): (usize, usize)| {
        let mut inside: Vec<bool> = (0..graph.len).map(|vertex| vertex == a || vertex == b).collect();
        let grow = |radius: usize| {
            let before = inside.clone();
            graph
                .edges
                .iter()
                .filter(|&&(u, v)| before[u] || before[v])
                .for_each(|&(u, v)| (inside[u], inside[v]) = (true, true));
            (inside.iter().filter(|&&is| is).count() - 1).div_ceil(2 * radius + usize::from(a != b))
        };
        (1..30).map(grow).max().unwrap()
    };
    centres.map(density_at).max().unwrap()
}

#[test]
fn short_haired_caterpillars_reach_their_local_density() {
    for seed in 0..20 {
        let graph = Graph::caterpillar(5 + seed as usize, seed).shuffled(seed);
        let report = reorder(&graph, |_| {}).report;
        assert_eq!((report.after.bandwidth, report.is_optimal()), (local_density(&graph), true), "seed {seed}");
    }
}

#[test]
fn the_unknowns_of_a_node_are_ordered_as_well_as_the_nodes() {
    let graph = Graph::complete_tree(2, 63).with_unknowns(3).shuffled(1);
    // The tree has bandwidth 7, and a node's three rows add two.
    assert!(reorder(&graph, |_| {}).report.after.bandwidth <= 3 * 7 + 2);
}

#[test]
fn many_small_components_and_a_hub_are_ordinary_input() {
    let pairs = Graph::new(200_001, (0..100_000).map(|pair| (2 * pair, 2 * pair + 1))).shuffled(1);
    let report = reorder(&pairs, |_| {}).report;
    assert_eq!((report.after.bandwidth, report.input.components, report.is_optimal()), (1, 100_001, true));
    let report = reorder(&Graph::windmill(20_001, 1), |_| {}).report;
    assert_eq!((report.after.bandwidth, report.dense_rows), (10_000, vec![0]));
}

#[test]
fn a_matrix_without_entries_is_ordered_at_every_effort_for_every_objective() {
    let objectives = [Objective::Bandwidth, Objective::Profile, Objective::BlockTridiagonal, Objective::TwoSum];
    for rows in 0..3 {
        for effort in [Effort::Least, Effort::Fast, Effort::Default, Effort::High] {
            for objective in objectives {
                let result =
                    reorder(&Graph::new(rows, []), |options| (options.effort, options.objective) = (effort, objective));
                assert_eq!((result.permutation.len(), result.report.after.bandwidth), (rows, 0));
            }
        }
    }
}

#[test]
fn fast_effort_sweeps_a_large_mesh_of_quadrilaterals_in_straight_fronts() {
    let (long, short) = (2000, 100);
    let nodes = (0..long - 1).flat_map(|x| (0..short - 1).map(move |y| x * short + y));
    let edges = nodes.flat_map(|node| {
        let [a, b, c, d] = [node, node + 1, node + short, node + short + 1];
        [(a, b), (a, c), (a, d), (b, c), (b, d), (c, d)]
    });
    let mesh = Graph::new(long * short, edges).shuffled(1);
    assert_eq!(reorder(&mesh, |options| options.effort = Effort::Fast).report.after.bandwidth, short + 1);
}

/// The result's bandwidth, and the number of steps that the search took.
fn steps_taken(graph: &Graph, change: impl FnOnce(&mut Options)) -> (usize, usize) {
    let steps = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&steps);
    let result = reorder(graph, |options| {
        options.observer = Some(Observer::new(move |_| _ = counter.fetch_add(1, Relaxed)));
        change(options);
    });
    (result.report.after.bandwidth, steps.load(Relaxed))
}

#[test]
fn more_solves_buy_a_longer_search_and_a_narrower_band() {
    let graph = Graph::random(400, 700, 1);
    let [once, often, always] =
        [1, 30, 3000].map(|solves| steps_taken(&graph, |options| options.solves = Some(solves)));
    assert!(once.0 > often.0 && often.0 > always.0 && once.1 < often.1, "{once:?} {often:?} {always:?}");
    assert!(once.0 < start_alone(&graph, Start::Rcm));
}

#[test]
fn one_solve_of_a_narrow_band_buys_no_search() {
    let graph = Graph::caterpillar(300, 1).shuffled(1);
    let (width, steps) = steps_taken(&graph, |options| options.solves = Some(1));
    // The start and the end are reported.
    assert_eq!(steps, 2);
    assert!(reorder(&graph, |_| {}).report.after.bandwidth < width);
}

#[test]
fn the_default_stops_when_it_has_stopped_gaining() {
    // The lower bound is far below 30, so it is not what ends the search. The limit is 3.8·10⁸.
    let report = reorder(&Graph::grid(30, 30).shuffled(1), |_| {}).report;
    let searching = report.stages.iter().filter(|stage| !["bound", "report"].contains(&stage.name));
    let work: u64 = searching.map(|stage| stage.work).sum();
    assert!(report.after.bandwidth == 30 && work < 90_000_000, "{:?}", report.stages);
}

#[test]
fn the_unknowns_of_a_node_are_searched_as_one() {
    let report = reorder(&Graph::grid(60, 30).with_unknowns(6).shuffled(1), |_| {}).report;
    // The grid has bandwidth 30. Only the merged graph is small enough for the search to get as far as annealing.
    assert_eq!(report.after.bandwidth, 6 * 30 + 5);
    assert!(report.stages.iter().any(|stage| stage.name == "memetic"), "{:?}", report.stages);
}

#[test]
fn a_time_limit_beyond_the_clock_is_still_a_time_limit() {
    let (steps, graph, mut kept) = (AtomicUsize::new(0), Graph::grid(30, 30), bwreorder::Cancel::default());
    let result = reorder(&graph, |options| {
        let cancel = options.cancel.clone();
        options.time_limit = Some(std::time::Duration::MAX);
        options.observer =
            Some(Observer::new(move |_| _ = (steps.fetch_add(1, Relaxed) == 200).then(|| cancel.cancel())));
        kept = options.cancel.clone();
    });
    assert!(kept.is_cancelled() && result.report.after.bandwidth == 30);
}

#[test]
fn regular_meshes_come_near_their_natural_order() {
    // Each axis has a length, and may be closed into a loop.
    let shapes: [&[(usize, bool)]; 8] = [
        &[(24, false), (24, false)],
        &[(9, false), (9, false), (9, false)],
        &[(30, false), (6, false), (5, false)],
        &[(60, false), (7, false), (7, false)],
        &[(40, false), (16, true)],
        &[(30, false), (12, true), (3, false)],
        &[(50, true), (10, false)],
        &[(30, true), (4, false), (4, false)],
    ];
    for (axes, corners) in shapes.into_iter().flat_map(|axes| [(axes, false), (axes, true)]) {
        let mesh = Graph::lattice(axes, corners);
        let natural = mesh.bandwidth(&(0..mesh.len as u32).collect::<Vec<_>>()) as f64;
        for (seed, effort, margin) in [(1, Effort::Fast, 1.1), (2, Effort::Fast, 1.1), (3, Effort::Default, 1.015)] {
            let found = reorder(&mesh.shuffled(seed), |options| options.effort = effort).report.after.bandwidth;
            assert!(found as f64 <= margin * natural, "{axes:?}, {corners}, {effort}: {found} for {natural}");
        }
    }
}

#[test]
fn a_large_graph_is_searched_side_by_side_to_the_same_result() {
    // Three arms, of which two must lie beside each other.
    let (arm, side) = (Graph::grid(40, 500), 40);
    let mut star = arm.beside(&arm).beside(&arm);
    star.edges.extend((0..side).flat_map(|x| [(x, arm.len + x), (x, 2 * arm.len + x)]));
    let [one, three] = [1, 3].map(|threads| reorder(&star.shuffled(1), |options| options.threads = Some(threads)));
    assert!(one.permutation == three.permutation && one.report.work == three.report.work);
    assert!(2 * one.report.work.total > 5 * one.report.work.critical_path, "{:?}", one.report.work);
    assert!(one.report.after.bandwidth <= 2 * side + 2, "{}", one.report.after.bandwidth);
}

#[test]
fn the_profile_of_a_binary_tree_is_far_below_that_of_its_fronts() {
    // Each vertex after both of its subtrees, whose rows then reach back over the second subtree alone.
    let levels = 11;
    let by_subtrees: u64 = (1..levels).map(|height| (1 << (levels - 1 - height)) * (1 << height)).sum();
    let tree = Graph::complete_tree(2, (1 << levels) - 1).shuffled(1);
    assert!(reorder(&tree, |options| options.objective = Objective::Profile).report.after.profile <= by_subtrees);
}

#[test]
fn every_wide_component_is_narrowed() {
    let tree = Graph::complete_tree(2, 63);
    let forest = (0..30).fold(Graph::path(40), |forest, _| forest.beside(&tree)).shuffled(1);
    assert_eq!(reorder(&forest, |_| {}).report.after.bandwidth, 7);
}

#[test]
fn the_least_effort_orders_every_graph_of_four_vertices_optimally() {
    let pairs = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)];
    let orders = (0..256u32).map(|code| [0, 2, 4, 6].map(|shift| code >> shift & 3));
    let orders: Vec<_> = orders.filter(|order| order.iter().map(|vertex| 1 << vertex).sum::<u32>() == 15).collect();
    for subset in 0..64 {
        let graph = Graph::new(4, (0..6).filter(|edge| subset >> edge & 1 == 1).map(|edge| pairs[edge]));
        let optimum = orders.iter().map(|order| graph.bandwidth(order)).min();
        let found = reorder(&graph, |options| options.effort = Effort::Least).report.after.bandwidth;
        assert_eq!(Some(found), optimum, "{:?}", graph.edges);
    }
}

#[test]
fn a_network_of_chains_gets_the_shape_that_no_start_has() {
    // Twelve towns of 30 by 30 hang on a road, each by a long street. Taken one after another, beside the streets,
    // they need a width of at most 42. From any root, most towns are reached together.
    let (town, street, towns) = (Graph::grid(30, 30), 400, 12);
    let mut network = Graph::path(towns);
    for junction in 0..towns {
        let first = network.len;
        let length = street + junction.min(towns - 1 - junction);
        network = network.beside(&Graph::path(length)).beside(&town);
        network.edges.extend([(junction, first), (first + length - 1, first + length)]);
    }
    let network = network.shuffled(1);
    let (found, start) = (reorder(&network, |_| {}).report.after.bandwidth, start_alone(&network, Start::Auto));
    assert!(found <= 60 && start > 150, "{found} from {start}");
}

#[test]
fn a_long_mesh_is_squeezed_in_slabs_to_the_same_result_on_any_number_of_threads() {
    // Its diagonals turn at random, so that no start is the best.
    let (side, length) = (12, 9000);
    let mut strip = Graph::grid(side, length);
    let corners = (0..side * (length - 1)).filter(|node| node % side < side - 1);
    let turns = |node: usize| node.wrapping_mul(0x9e37_79b9) >> 15 & 1 == 0;
    strip.edges.extend(corners.map(|node| if turns(node) { (node, node + side + 1) } else { (node + 1, node + side) }));
    let [one, three] = [1, 3].map(|threads| reorder(&strip.shuffled(1), |options| options.threads = Some(threads)));
    assert!(one.permutation == three.permutation && one.report.after.bandwidth <= side + 3, "{:?}", one.report.after);
}

#[test]
fn a_clique_survives_every_step() {
    let result = reorder(&Graph::windmill(9, 8), |options| options.refine = Refine::Anneal);
    assert_eq!((result.report.after.bandwidth, reorder(&Graph::windmill(9, 8), |_| {}).report.is_optimal()), (8, true));
}

#[test]
fn a_clique_sets_the_bandwidth_once_a_wider_start_is_narrowed() {
    let graph = Graph::complete_tree(2, 4095).beside(&Graph::windmill(400, 399)).shuffled(1);
    let report = reorder(&graph, |_| {}).report;
    assert_eq!((report.after.bandwidth, report.is_optimal()), (399, true));
}

#[test]
fn dueck_and_jeffs_annealing_finds_their_small_optima() {
    for (graph, optimum) in [(Graph::grid(5, 5), 5), (Graph::complete_tree(3, 13), 3), (Graph::complete_tree(2, 31), 4)]
    {
        let result = reorder(&graph.shuffled(1), |options| {
            (options.start, options.refine) = (Start::Random, Refine::DueckJeffs)
        });
        assert_eq!(result.report.after.bandwidth, optimum);
    }
}

#[test]
fn an_evolution_traces_each_generation_and_selection_drives_it() {
    let trace = |scheme: Selection| {
        let result = reorder(&Graph::grid(6, 6).shuffled(1), |options| {
            (options.start, options.refine, options.evolution.generations) = (Start::Random, Refine::Evolve, 100);
            (options.evolution.parents, options.evolution.survivors) = (scheme, scheme);
        });
        result.report.trace.iter().filter_map(|step| Some((step.best as f64, step.mean?))).collect::<Vec<_>>()
    };
    let drift = trace(Selection::Random)[99].1;
    for scheme in [Selection::FitnessProportional, Selection::Rank, Selection::BinaryTournament, Selection::Truncation]
    {
        let generations = trace(scheme);
        assert!(generations.len() == 100 && generations.iter().all(|(best, mean)| best <= mean));
        assert!(generations[99].1 < drift - 3.0, "{scheme}");
    }
}

#[test]
fn the_profile_of_a_star_and_a_path_is_one_for_each_edge() {
    let graph = Graph::windmill(30, 1).beside(&Graph::path(30)).shuffled(1);
    assert_eq!(reorder(&graph, |options| options.objective = Objective::Profile).report.after.profile, 58);
}

#[test]
fn refinement_lowers_the_profile_of_sloans_ordering() {
    let graph = Graph::random(60, 150, 1);
    let profile = |refine| {
        reorder(&graph, |options| {
            (options.objective, options.start, options.refine) = (Objective::Profile, Start::Sloan, refine)
        })
        .report
        .after
        .profile
    };
    assert!(profile(Refine::Auto) < profile(Refine::None));
}

/// (bandwidth, band rows, profile), from their definitions.
fn shape(
    rows: usize,
    entries: &[(usize, usize)],
    row_position: &[u32],
    column_position: &[u32],
) -> (usize, usize, u64) {
    let moved: Vec<(usize, usize)> =
        entries.iter().map(|&(row, column)| (row_position[row] as usize, column_position[column] as usize)).collect();
    let lower = moved.iter().map(|&(row, column)| row.saturating_sub(column)).max().unwrap_or(0);
    let upper = moved.iter().map(|&(row, column)| column.saturating_sub(row)).max().unwrap_or(0);
    let reach = |row: usize| {
        moved
            .iter()
            .filter(|entry| entry.0.max(entry.1) == row)
            .map(|entry| entry.0.abs_diff(entry.1))
            .max()
            .unwrap_or(0)
    };
    (lower.max(upper), 2 * lower + upper + 1, (0..rows).map(reach).sum::<usize>() as u64)
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn no_options_give_a_result_worse_than_the_input_or_its_own_reverse(
        nodes in 1..10usize,
        block in 1..3usize,
        entries in prop::collection::vec((0..99usize, 0..6usize), 0..30),
        start in prop::sample::select(Start::NAMES),
        refine in prop::sample::select(Refine::NAMES),
        goal in prop::sample::select(&["bandwidth", "profile", "separate"][..]),
    ) {
        let rows = nodes * block;
        let entries: Vec<_> = entries.iter().map(|(row, step)| (row % rows, (row + step) % rows)).collect();
        let mut options = Options::default();
        (options.effort, options.start, options.refine, options.block) = (Effort::Fast, start.parse()?, refine.parse()?, Some(block));
        (options.objective, options.separate) = (goal.parse().unwrap_or_default(), goal == "separate");
        prop_assume!(options.check().is_ok());
        let result = bwreorder::reorder(&Pattern::from_entries(rows, entries.iter().copied())?, &options)?;

        let (after, positions) = (result.report.after, [result.permutation.new_of_old(), result.columns().new_of_old()]);
        let found = shape(rows, &entries, positions[0], positions[1]);
        prop_assert_eq!(found, (after.bandwidth, after.band_rows(), after.profile));
        let rank = |(bandwidth, band_rows, profile): (usize, usize, u64)| match goal {
            "bandwidth" => (bandwidth as u64, band_rows as u64, profile),
            "profile" => (profile, 0, 0),
            _ => (band_rows as u64, 0, 0),
        };
        let unmoved: Vec<u32> = (0..rows as u32).collect();
        prop_assert!(rank(found) <= rank(shape(rows, &entries, &unmoved, &unmoved)));
        if block == 1 && (start, refine) != ("input", "none") {
            let reversed = positions.map(|position| position.iter().map(|new| rows as u32 - 1 - new).collect::<Vec<_>>());
            prop_assert!(rank(found) <= rank(shape(rows, &entries, &reversed[0], &reversed[1])));
        }
        for node in result.permutation.old_of_new().chunks(block) {
            prop_assert!(node.iter().enumerate().all(|(unknown, &row)| row == node[0] + unknown as u32 && row as usize % block == unknown));
        }
    }
}

#[test]
fn work_that_is_lent_to_a_stage_is_counted() {
    let tree = Graph::complete_tree(2, 255).shuffled(1);
    let work = |change: fn(&mut Options)| {
        let mut options = Options::default();
        options.effort = Effort::Fast;
        change(&mut options);
        let report = bwreorder::reorder(&tree.pattern(), &options).unwrap().report;
        assert_eq!(report.stages.iter().map(|stage| stage.work).sum::<u64>(), report.work.total);
        report.work.total
    };
    let plain = work(|_| {});
    // Both run the plain search too.
    assert!(work(|options| options.separate = true) > plain && work(|options| options.border = Some(9)) > plain);
    let with_proof = |options: &mut Options| {
        (options.exact, options.time_limit) = (Some(bwreorder::Exact::Auto), Some(std::time::Duration::from_secs(1)));
    };
    // The heuristics before an exact search run on a budget of their own. They take more than a first ordering does.
    assert!(work(with_proof) > work(|options| options.refine = Refine::None));
}

#[test]
fn an_exact_search_on_a_large_graph_keeps_the_heuristic_order() {
    let hubs = (0..3).flat_map(|hub| (3..10_000).map(move |row| (hub, row)));
    let arrow = Graph::new(10_000, hubs.chain((4..10_000).map(|row| (row - 1, row)))).shuffled(1);
    let report = reorder(&arrow, |options| {
        (options.exact, options.time_limit) = (Some(bwreorder::Exact::Auto), Some(std::time::Duration::from_secs(2)));
    })
    .report;
    assert!(report.after.bandwidth < 5500 && report.lower_bound.unwrap().value <= 5001, "{:?}", report.after);
}
