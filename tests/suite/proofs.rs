//! Lower bounds, `--exact` and `decide`. The solvers meet brute force one by one in `src/exact`.

use crate::graphs::Graph;
use crate::helpers::{Folder, reorder};
use bwreorder::{Effort, Exact, Proof, Refine, Start};

fn petersen() -> Graph {
    Graph::new(10, (0..5).flat_map(|i| [(i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)]))
}

/// A ring of twelve with twelve chords.
fn chvatal() -> Graph {
    let inner = [(0, 6), (0, 9), (1, 5), (1, 7), (2, 6), (2, 8), (3, 7), (3, 9), (4, 5), (4, 8)];
    let outer = [(5, 10), (5, 11), (6, 10), (6, 11), (7, 8), (7, 11), (8, 10), (9, 10), (9, 11)];
    Graph::new(12, Graph::circle(5).edges.into_iter().chain(inner).chain(outer))
}

/// Whether the vertices after `order` can be placed within `width`, by plain backtracking.
fn fits(graph: &Graph, width: usize, order: &mut Vec<usize>) -> bool {
    let is_edge = |a: usize, b: usize| graph.edges.contains(&(a, b)) || graph.edges.contains(&(b, a));
    order.len() == graph.len
        || (0..graph.len).any(|next| {
            if order.contains(&next) || order.iter().rev().skip(width).any(|&early| is_edge(early, next)) {
                return false;
            }
            order.push(next);
            let is_complete = fits(graph, width, order);
            order.pop();
            is_complete
        })
}

#[test]
fn the_bound_never_exceeds_the_optimum_and_exact_meets_it() {
    for seed in 0..300 {
        let len = 1 + seed as usize % 8;
        let graph = Graph::random(len, seed as usize % 17, seed);
        let optimum = (0..).find(|&width| fits(&graph, width, &mut Vec::new())).unwrap();
        let report = reorder(&graph, |options| options.effort = Effort::Fast).report;
        assert!(report.lower_bound.unwrap().value <= optimum, "{graph:?}");
        assert_eq!(report.is_optimal(), report.lower_bound.unwrap().value == report.after.bandwidth);
        let method = Exact::NAMES[seed as usize % 4].parse().ok();
        let report = reorder(&graph, |options| {
            (options.exact, options.start, options.refine) = (method, Start::Random, Refine::None)
        })
        .report;
        assert_eq!((report.after.bandwidth, report.is_optimal()), (optimum, true), "{graph:?}");
    }
}

#[test]
fn the_examples_of_sages_documentation_hold() {
    for (graph, optimum) in [
        (petersen(), 5),
        (chvatal(), 6),
        (petersen().beside(&petersen()), 5),
        (Graph::new(0, []), 0),
        (Graph::new(1, []), 0),
        (Graph::new(3, []), 0),
    ] {
        for method in Exact::NAMES {
            let report = reorder(&graph, |options| options.exact = method.parse().ok()).report;
            assert_eq!((report.after.bandwidth, report.is_optimal()), (optimum, true));
        }
    }
}

#[test]
fn the_report_names_the_bound_that_decided() {
    let lollipop =
        Graph::new(26, Graph::windmill(6, 5).edges.into_iter().chain((6..26).map(|vertex| (vertex, vertex - 1))));
    let double_star = Graph::new(14, (1..14).map(|vertex| (vertex, if vertex < 8 { 0 } else { 1 })));
    let cases = [
        (Graph::windmill(9, 1), 4, Proof::Degree),
        (Graph::circle(9), 2, Proof::MinimumDegree),
        (lollipop, 5, Proof::Clique),
        (double_star, 5, Proof::Diameter),
        (petersen(), 5, Proof::Diameter),
        (Graph::grid(3, 3), 3, Proof::FirstVertex),
    ];
    for (graph, value, proof) in cases {
        let bound = reorder(&graph.shuffled(1), |_| {}).report.lower_bound.unwrap();
        assert_eq!((bound.value, bound.proof), (value, proof));
    }
}

#[test]
fn a_sampled_bound_finds_the_centre_of_a_grid() {
    let radius = 200_usize;
    let offsets = || (0..=2 * radius).map(|coordinate| coordinate.abs_diff(radius));
    let ball = |d: usize| offsets().map(|x| offsets().filter(|y| x + y <= d).count()).sum::<usize>();
    let at_centre = (radius..=2 * radius).map(|d| (ball(d) - 1).div_ceil(2 * d)).max();
    let grid = Graph::grid(2 * radius + 1, 2 * radius + 1).shuffled(1);
    let report = reorder(&grid, |options| options.refine = bwreorder::Refine::None).report;
    assert_eq!(report.lower_bound.map(|bound| bound.value), at_centre);
}

#[test]
fn a_shuffled_grid_of_more_than_64_vertices_is_proven() {
    let report = reorder(&Graph::grid(7, 11).shuffled(1), |options| options.exact = Some(Exact::Auto)).report;
    assert_eq!((report.after.bandwidth, report.is_optimal()), (7, true));
}

#[test]
fn decide_answers_by_its_status_and_writes_only_a_yes() {
    let folder = Folder::with(petersen().matrix_market());
    let no = folder.run("decide in.mtx 3 --perm p.txt");
    assert_eq!((no.status, no.stdout.starts_with("no"), folder.names().len()), (3, true, 1));
    assert_eq!(folder.json("decide in.mtx 5 --perm p.txt --perm-base 0")["answer"], "yes");
    let order =
        bwreorder::Permutation::from_old_of_new(folder.numbers("p.txt").iter().map(|&old| old as u32).collect())
            .unwrap();
    assert_eq!(petersen().bandwidth(order.new_of_old()), 5);

    let hard = Folder::with(Graph::grid(40, 40).shuffled(1).matrix_market()).run("decide in.mtx 39 --time-limit 0.2");
    assert_eq!((hard.status, hard.stdout.starts_with("unknown")), (4, true));
}

#[test]
fn outside_its_range_a_partition_method_hands_over_and_says_so() {
    let report = Folder::with(Graph::grid(6, 6).matrix_market()).json("in.mtx --exact=partition-tree");
    assert!(
        report["optimal"] == true && report["warnings"][0].as_str().unwrap().contains("general search"),
        "{report}"
    );
}

#[test]
fn the_integer_program_states_its_limit() {
    Folder::with(Graph::path(1001).matrix_market()).run("model in.mtx out.lp").failed(1, "limit of 1000");
}
