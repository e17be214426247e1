//! Block-tridiagonal partitions: the library against brute force and formulas, and the command's files.

use crate::graphs::Graph;
use crate::helpers::{Folder, reorder};
use bwreorder::{Effort, Objective, Options, Reordering};
use std::time::{Duration, Instant};

fn work_of(sizes: &[usize]) -> u128 {
    let cubes: usize = sizes.iter().map(|size| size.pow(3)).sum();
    (cubes + sizes.windows(2).map(|pair| pair[0] * pair[1] * (pair[0] + pair[1])).sum::<usize>()) as u128
}

/// Whether `level`, the block of each row, meets the graph and the options.
fn is_valid(graph: &Graph, options: &Options, level: &[usize]) -> bool {
    let highest = level.iter().copied().max().unwrap_or(0);
    let is_near = |a: usize, b: usize| level[a].abs_diff(level[b]) <= 1;
    graph.edges.iter().all(|&(a, b)| is_near(a, b))
        && options.couple.iter().all(|rows| rows.iter().all(|&a| rows.iter().all(|&b| is_near(a, b))))
        && options.first.iter().all(|&row| level[row] == 0)
        && options.last.iter().all(|&row| level[row] == highest)
}

/// Searches, and checks the result against the definition.
#[track_caller]
fn partition(graph: &Graph, change: impl FnOnce(&mut Options)) -> (Reordering, u128) {
    let mut options = Options::default();
    options.objective = Objective::BlockTridiagonal;
    change(&mut options);
    let result = reorder(graph, |own| *own = options.clone());
    let blocks = result.report.blocks.clone().unwrap();
    let by_position: Vec<usize> = (0..).zip(&blocks.sizes).flat_map(|(level, &size)| vec![level; size]).collect();
    let level: Vec<usize> = result.permutation.new_of_old().iter().map(|&new| by_position[new as usize]).collect();
    assert!(by_position.len() == graph.len && !blocks.sizes.contains(&0) && is_valid(graph, &options, &level));
    assert!(blocks.work == work_of(&blocks.sizes) && blocks.work <= blocks.work_before);
    (result, blocks.work)
}

/// The least work over all ways to give the rows from `level.len()` on a block.
fn brute_force(graph: &Graph, options: &Options, level: &mut Vec<usize>) -> Option<u128> {
    let row = level.len();
    if row == graph.len {
        let count = |own: usize| level.iter().filter(|&&other| other == own).count();
        let sizes: Vec<usize> = (0..=*level.iter().max()?).map(count).collect();
        return (!sizes.contains(&0) && is_valid(graph, options, level)).then(|| work_of(&sizes));
    }
    let mut least = None;
    for own in 0..graph.len {
        level.push(own);
        if graph.edges.iter().all(|&(a, b)| a.max(b) != row || level[a].abs_diff(level[b]) <= 1) {
            least = least.into_iter().chain(brute_force(graph, options, level)).min();
        }
        level.pop();
    }
    least
}

#[test]
fn small_graphs_get_the_least_work_of_all_partitions() {
    for seed in 0..120 {
        let graph = Graph::random(7, 4 + seed as usize % 9, seed);
        let constrain = |options: &mut Options| {
            options.couple = if seed % 2 == 0 { vec![vec![0, 3, 5]] } else { Vec::new() };
            options.first = if seed % 3 == 0 { vec![1] } else { Vec::new() };
            options.last = if seed % 5 < 2 { vec![2, 6] } else { Vec::new() };
        };
        let mut options = Options::default();
        constrain(&mut options);
        assert_eq!(Some(partition(&graph, constrain).1), brute_force(&graph, &options, &mut Vec::new()), "seed {seed}");
    }
}

#[test]
fn known_shapes_get_their_known_blocks() {
    let clique = Graph::new(1, []).with_unknowns(10);
    assert_eq!(partition(&Graph::path(500).shuffled(1), |_| {}).1, work_of(&[1; 500]));
    assert_eq!(partition(&clique, |_| {}).1, work_of(&[5, 5]));
    assert_eq!(partition(&Graph::new(9, []), |_| {}).1, work_of(&[1; 9]));
    assert_eq!(partition(&Graph::new(0, []), |_| {}).1, 0);
    // Between two leads, a strip has as many blocks as it is long, and equal ones are the least work.
    let leads = |options: &mut Options| (options.first, options.last) = ((0..8).collect(), (232..240).collect());
    assert_eq!(partition(&Graph::grid(8, 30), leads).1, work_of(&[8; 30]));
}

#[test]
fn free_components_run_beside_one_that_has_both_ends() {
    let graph = Graph::path(40).beside(&Graph::new(20, [])).beside(&Graph::path(20));
    let (_, work) = partition(&graph, |options| (options.first, options.last) = (vec![0], vec![39]));
    assert_eq!(work, work_of(&[2; 40]));
}

#[test]
fn twins_and_nodes_are_partitioned_as_their_mesh_is() {
    let mesh = Graph::grid(9, 25).shuffled(2);
    let of_nodes = partition(&mesh, |_| {}).1;
    assert!(partition(&mesh.with_unknowns(3), |_| {}).1 <= 27 * of_nodes);
    let (result, work) = partition(&mesh.with_unknowns(3), |options| options.block = Some(3));
    assert_eq!(work, 27 * of_nodes);
    assert!(result.permutation.old_of_new().chunks(3).all(|node| node == [node[0], node[0] + 1, node[0] + 2]));
}

#[test]
fn the_result_is_the_same_on_any_threads_and_valid_at_any_budget() {
    let graph = Graph::grid(60, 70).beside(&Graph::complete_tree(2, 300)).shuffled(3);
    let run = |threads, effort| {
        partition(&graph, |options| {
            (options.threads, options.effort, options.couple) = (Some(threads), effort, vec![vec![1, 2, 3]]);
        })
    };
    assert_eq!(run(1, Effort::Fast).0.permutation, run(3, Effort::Fast).0.permutation);
    assert!(run(2, Effort::Least).0.report.work.total < run(2, Effort::Fast).0.report.work.total);
    partition(&graph, |options| options.solves = Some(1));
    partition(&graph, |options| options.cancel.cancel());
    let started = Instant::now();
    partition(&graph, |options| options.time_limit = Some(Duration::from_millis(100)));
    assert!(started.elapsed() < Duration::from_secs(60), "the time limit is the only end of this search");
}

#[test]
fn the_command_reads_lists_in_any_style_and_writes_the_sizes() {
    let folder = Folder::with(Graph::grid(3, 5).matrix_market());
    folder.write("west", "# the lead\nrow\n1\n2\n3.0\n");
    folder.write("east", "13, 14, 15\n");
    let flags = "in.mtx out.mtx --objective block-tridiagonal --first west --last east";
    let blocks = &folder.json(&format!("{flags} --plot p.svg --report p.html"))["blocks"];
    assert_eq!(*blocks, serde_json::json!({"sizes": [3, 3, 3, 3, 3], "work": 351, "work_before": 351}));
    assert_eq!(folder.numbers("out.blocks"), [3; 5]);
    assert!(["p.svg", "p.html"].iter().all(|name| folder.text(name).contains("5 blocks of up to 3 rows")));
    assert!(folder.run(flags).succeeded().stdout.contains("5, the largest of size 3"));
    assert!(folder.json("in.mtx")["blocks"].is_null());
}

#[test]
fn faulty_lists_and_flags_are_named() {
    let folder = Folder::with(Graph::path(4).matrix_market());
    let run = |list: &str, flags: &str| {
        folder.write("list", list);
        folder.run(&format!("in.mtx out.mtx --objective block-tridiagonal {flags}"))
    };
    run("1\n5\n", "--couple list").failed(1, "list, line 2: the row 5 is out of range");
    run("0\n", "--first list").failed(1, "the rows 1 to 4");
    run("", "--last list").failed(1, "empty");
    run("2\n", "--first list --last list").failed(1, "only one block");
    run("1 2 3 4\n", "--last list").failed(1, "only one block");
    run("1\n", "--first list --block-sizes list").failed(2, "list");
    run("1\n", "--separate").failed(2, "separate");
    folder.run("in.mtx --couple list").failed(2, "--objective block-tridiagonal");
    assert_eq!(folder.names(), ["in.mtx", "list"]);
}
