//! A band with a border, on grids with planted hubs and ties.

use crate::graphs::{Graph, generator};
use crate::helpers::{Folder, reorder, sample};
use bwreorder::{Border, Effort, Options};
use rand::RngExt;

const SIDE: usize = 30;
const NODES: usize = 2 * SIDE * SIDE;

/// Each hub is joined to `reach` random nodes.
fn with_hubs(hubs: usize, reach: usize) -> Graph {
    let (mut graph, mut random) = (Graph::grid(2 * SIDE, SIDE), generator(1));
    graph.edges.extend((0..hubs * reach).map(|spoke| (NODES + spoke / reach, random.random_range(0..NODES))));
    graph.len += hubs;
    graph.shuffled(1)
}

fn with_ties() -> Graph {
    let (mut graph, node) = (Graph::grid(2 * SIDE, SIDE), |x: usize, y: usize| y * 2 * SIDE + x);
    graph.edges.extend((0..5).map(|tie| (node(3 + 5 * tie, 2 + 6 * tie), node(57 - 4 * tie, (17 + 11 * tie) % SIDE))));
    graph.shuffled(1)
}

/// The reported border, once it is known to be the permutation's.
fn border(graph: &Graph, change: impl FnOnce(&mut Options)) -> Border {
    let result = reorder(graph, |options| {
        options.border = Some(usize::MAX);
        change(options);
    });
    let (border, position) = (result.report.border.unwrap(), result.permutation.new_of_old());
    let is_inner = |&&(a, b): &&(usize, usize)| (position[a].max(position[b]) as usize) < graph.len - border.rows;
    assert_eq!(
        Graph::new(graph.len, graph.edges.iter().filter(is_inner).copied()).bandwidth(position),
        border.bandwidth
    );
    border
}

#[test]
fn planted_hubs_and_ties_become_the_border() {
    for (graph, planted) in [(with_hubs(1, 900), 1), (with_hubs(3, 8), 3), (with_hubs(20, 150), 20), (with_ties(), 5)] {
        let found = border(&graph, |_| {});
        assert!(found.rows <= planted && found.bandwidth <= SIDE, "{planted}: {found:?}");
    }
}

#[test]
fn a_plain_grid_has_no_border_and_the_plain_order() {
    let grid = Graph::grid(2 * SIDE, SIDE).shuffled(1);
    let found = border(&grid, |_| {});
    assert_eq!((found.rows, found.bandwidth), (0, SIDE));
    assert_eq!(reorder(&grid, |options| options.border = Some(9)).permutation, reorder(&grid, |_| {}).permutation);
}

#[test]
fn a_border_is_found_under_every_budget_and_keeps_to_its_limit() {
    let graph = with_hubs(3, 900);
    let budgets: [fn(&mut Options); 4] = [
        |options| options.effort = Effort::Least,
        |options| options.effort = Effort::Fast,
        |options| options.solves = Some(1),
        |options| options.time_limit = Some(std::time::Duration::from_secs(2)),
    ];
    for budget in budgets {
        let found = border(&graph, budget);
        assert!(found.rows == 3 && found.bandwidth <= SIDE + 1, "{found:?}");
    }
    assert!(border(&graph, |options| (options.border, options.effort) = (Some(2), Effort::Fast)).rows <= 2);
    let nodes = border(&graph.with_unknowns(2), |options| (options.block, options.effort) = (Some(2), Effort::Fast));
    assert_eq!((nodes.rows, nodes.bandwidth), (6, 2 * SIDE + 1));
}

#[test]
fn a_border_is_never_more_work_than_none() {
    for seed in 0..60 {
        let graph = Graph::random(1 + seed as usize, 2 * seed as usize, seed);
        let plain = reorder(&graph, |options| options.effort = Effort::Least).report.after.bandwidth;
        let found = border(&graph, |options| options.effort = Effort::Least);
        assert!(found.work(graph.len) <= Border::plain_work(graph.len, plain), "seed {seed}");
    }
    assert_eq!(border(&Graph::new(0, []), |_| {}), Border::default());
}

#[test]
fn the_command_suggests_reports_draws_and_stores_it() {
    let folder = Folder::with(sample("neumann"));
    let plain = folder.json("in.mtx --effort fast");
    assert!(plain["border"].is_null() && plain["notes"][1].as_str().unwrap().starts_with("--border"), "{plain}");
    let report = folder.json("in.mtx --border --band band.mtx --plot p.svg");
    assert_eq!(report["border"], serde_json::json!({ "rows": 1, "bandwidth": 16, "lower": 16, "upper": 16 }));
    assert_eq!((folder.text("band.mtx").lines().nth(2), &report["after"]["bandwidth"]), (Some("49 384"), &384.into()));
    assert!(folder.text("p.svg").contains("after: bandwidth 16, border 1"));
    assert!(folder.run("in.mtx --border=5").succeeded().stdout.contains("for the whole matrix"));
    for flag in ["--separate", "--exact", "--objective profile"] {
        folder.run(&format!("in.mtx --border {flag}")).failed(2, flag);
    }
    let advice = Folder::with(with_ties().matrix_market()).run("in.mtx").succeeded().stdout;
    assert!(advice.contains("--border"), "{advice}");
    assert!(!Folder::with(sample("plate")).run("in.mtx").succeeded().stdout.contains("--border"));
}

#[test]
fn the_border_keeps_one_end_of_each_tie() {
    let (mut graph, node) = (Graph::grid(2 * SIDE, SIDE), |x: usize, y: usize| y % SIDE * 2 * SIDE + x);
    graph.edges.extend((0..24).map(|tie| (node(3 * tie % 25, 2 + 13 * tie), node(59 - 7 * tie % 25, 17 + 11 * tie))));
    let found = border(&graph.shuffled(1), |_| {});
    // Without putting vertices back, the border has about 40 rows.
    assert!(found.rows <= 26 && found.bandwidth <= SIDE, "{found:?}");
}
