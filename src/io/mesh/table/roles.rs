//! Tells the columns of nodes from those of element numbers, types and materials: by their names, or else by their
//! content.

use super::cells::{OTHER, is_node};
use super::columns::NodeColumns;
use super::evidence::{Column, MANY_ROWS, Role};
use crate::io::fault::{Fault, Parsed, quote, refuse};
use crate::io::mesh::elements::Elements;
use crate::io::records::choice::{Reading, ambiguous};
use crate::io::records::table::Records;
use rayon::prelude::*;

/// Names of nodes, if a number follows them, as in `n1`.
const NUMBERED_NODES: &[&str] = &["n", "nd", "v", "p", "pt", "g"];
/// How the names of other columns start.
const NODE_WORDS: &[&str] = &["node", "vertex", "point", "knoten", "noeud", "nid"];
const OTHER_WORDS: &[&str] = &["id", "el", "eid", "cell", "typ", "mat", "pid", "prop", "sec", "tag", "region", "dof"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The elements of a mesh, in any layout.
    Mesh,
    /// The elements of an `.ele` file.
    Triangle,
    /// Faces, supports, loads or nodes, where values stand beside the nodes more often than not.
    Other,
}

/// What a heading says about each column. A last name `NODES` may stand for all further columns.
pub(super) fn by_names(names: &[&[u8]], width: usize) -> Vec<Option<Role>> {
    let role_of = |name: &&[u8]| {
        let name = String::from_utf8_lossy(name).to_lowercase();
        let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit() || letter == '_');
        let starts = |words: &[&str]| words.iter().any(|word| name.starts_with(word));
        match () {
            // A column headed `nodes` may hold their count, so the heading settles nothing.
            () if name == "nodes" => None,
            () if starts(NODE_WORDS) || stem != name && NUMBERED_NODES.contains(&stem) => Some(Role::Node),
            () if starts(OTHER_WORDS) && stem == name || name.is_empty() => Some(Role::Other),
            () => None,
        }
    };
    let mut roles: Vec<Option<Role>> = names.iter().map(role_of).collect();
    // Two words are more often a title, such as `Element nodes`.
    if (3..=width).contains(&names.len()) && names[names.len() - 1].eq_ignore_ascii_case(b"nodes") {
        roles.pop();
        roles.resize(width, Some(Role::Node));
    }
    if roles.len() != width {
        return vec![None; width];
    }
    roles
}

/// The columns of nodes. The content decides wherever `named` has no role.
pub(super) fn choose(
    records: &Records,
    values: &Elements,
    named: &[Option<Role>],
    purpose: Purpose,
) -> Parsed<NodeColumns> {
    let width = named.len();
    let is_open = |column: usize| named[column].is_none();
    let mut nodes: Vec<usize> = (0..width)
        .into_par_iter()
        .filter(|&column| named[column].map_or_else(|| has_whole_numbers(values, column), |role| role == Role::Node))
        .collect();
    let spelled = |nodes: &[usize]| NodeColumns::of(nodes, width).unwrap_or(NodeColumns::ALL);
    let doubt = |one: &[usize], other: &[usize]| -> Fault {
        let reading = |nodes: &[usize]| {
            let columns = spelled(nodes);
            Reading::new(format!("nodes in the columns {columns}"), format!("--node-columns {columns}"))
        };
        ambiguous(records.line_of(0), records.get(0), [reading(one), reading(other)])
    };

    // An element has two columns of nodes or more, but a table of supports has only one.
    let fewest = if purpose == Purpose::Other { 1 } else { 2 };
    let mut undecided = Vec::new();
    let is_tag = |&column: &usize| is_open(column) && Column::new(values, column, &nodes).is_surely_tag();
    let tags: Vec<usize> = nodes.par_iter().copied().filter(is_tag).collect();
    for tag in tags.into_iter().rev().take(nodes.len().saturating_sub(fewest)) {
        nodes.retain(|&own| own != tag);
    }
    // Numbers and tags stand before the nodes or after them, so the search goes inward from both ends.
    for from_left in [true, false] {
        let order: Vec<usize> = if from_left { nodes.clone() } else { nodes.iter().rev().copied().collect() };
        for column in order.into_iter().take_while(|&column| is_open(column)) {
            let has_numbers = |other: usize| !nodes.contains(&other) && Column::new(values, other, &nodes).is_unique();
            let role = match nodes.len() {
                ..=2 => Some(Role::Node),
                _ => Column::new(values, column, &nodes).role((0..width).any(has_numbers)),
            };
            if role == Some(Role::Node) {
                break;
            }
            undecided.extend(role.is_none().then_some(column));
            nodes.retain(|&own| own != column);
        }
    }
    if !undecided.is_empty() {
        let mut all = [&nodes[..], &undecided].concat();
        all.sort_unstable();
        return Err(doubt(&nodes, &all));
    }
    // A short table gives little evidence. If a row names a node twice, an outer column may not hold nodes.
    let repeats_a_node = |row: &[u32]| {
        let mut own: Vec<u32> = nodes.iter().filter_map(|&column| row.get(column).copied()).collect();
        // A quadrangle may be collapsed to a triangle.
        if own.len() == 4 {
            own.dedup();
        }
        own.retain(|&node| is_node(node));
        (1..own.len()).any(|place| own[place] > 0 && own[..place].contains(&own[place]))
    };
    let is_guessed = nodes.len() > 2 && nodes.iter().all(|&column| is_open(column));
    if is_guessed && values.len() < MANY_ROWS && values.iter().any(repeats_a_node) {
        return Err(doubt(&nodes[..nodes.len() - 1], &nodes));
    }
    // Beside the node of a support or a load, whole numbers are values more often than not.
    let is_unproven = |&column: &usize| is_open(column) && !Column::new(values, column, &nodes).recurs_elsewhere();
    if purpose == Purpose::Other && nodes.len() > 1 && nodes.iter().any(is_unproven) {
        return Err(doubt(&nodes[..1], &nodes));
    }
    if nodes.last().is_some_and(|&last| is_open(last)) && Column::ends_ragged_rows_in_tags(values) {
        refuse!(
            records.line_of(0),
            "lines of different lengths, such as {}, seem to end in a material; move it before the nodes or, if it is \
             a node, pass --node-columns {}",
            quote(records.get(0)),
            spelled(&nodes)
        );
    }
    Ok(spelled(&nodes))
}

/// Whether a column can hold nodes. A few other cells do not rule that out, as they may be typos.
fn has_whole_numbers(values: &Elements, column: usize) -> bool {
    let cells = || values.iter().filter_map(|row| row.get(column).copied());
    let numbers = cells().filter(|&value| is_node(value)).count();
    numbers > 0 && 2 * cells().filter(|&value| value == OTHER).count() <= numbers
}
