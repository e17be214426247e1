//! Which numbers of a table are nodes: whether 0 is one, and what becomes of the gaps.

use super::evidence::distinct;
use super::rows::Rows;
use crate::io::fault::{Parsed, refuse};
use crate::io::mesh::elements::Elements;
use crate::io::records::choice::{Reading, ambiguous};
use crate::io::{ReadOptions, limits};
use rustc_hash::FxHashMap;

/// More elements than this do not meet in one node.
const MOST_AROUND_NODE: usize = 100;

/// What a 0 stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Zero {
    Node,
    /// It fills up the shorter elements of a table that counts from 1, or does not occur.
    Padding,
}

impl Zero {
    pub fn in_mesh(
        rows: &Rows,
        elements: &Elements,
        options: &ReadOptions,
        warnings: &mut Vec<String>,
    ) -> Parsed<Self> {
        if options.zero_based || rows.base == Some(0) {
            return Ok(Self::Node);
        }
        let named: Vec<&[u32]> = elements.iter().filter(|nodes| nodes.contains(&0)).collect();
        let has_highest = |count: usize| elements.nodes.iter().any(|&node| node as usize == count);
        if named.is_empty() || rows.base == Some(1) || options.nodes.is_some_and(has_highest) {
            return Ok(Self::Padding);
        }
        let pads = |nodes: &&[u32]| nodes.len() > 2 && nodes[0] != 0 && nodes.is_sorted_by_key(|&node| node == 0);
        if rows.has_spares || !named.iter().all(pads) || are_around_node(&named) && is_proven_node(elements, &named) {
            warnings.push("there is a node 0, so the numbers count from 0".into());
            return Ok(Self::Node);
        }
        if are_around_node(&named) {
            let row = elements.iter().position(|nodes| nodes.contains(&0)).unwrap_or(0);
            let highest = elements.nodes.iter().max().unwrap_or(&0);
            let as_node = Reading::new("an element with the node 0", "--zero-based");
            let as_padding = Reading::new("a shorter one, padded with 0", format!("--nodes {highest}"));
            return Err(ambiguous(rows.line_of(row), rows.text_of(row), [as_node, as_padding]));
        }
        warnings
            .push("0 was taken for padding, so the numbers count from 1; if it is a node, pass --zero-based".into());
        Ok(Self::Padding)
    }
}

/// Whether an element that ends in 0 would be too short without it. Bars are not padded to the length of triangles, nor
/// bricks by one node; and a triangle among quadrangles does not lie inside one of them.
fn is_proven_node(elements: &Elements, named: &[&[u32]]) -> bool {
    let rest = &named[0][..named[0].len() - 1];
    rest.len() != 3 || elements.iter().filter(|other| rest.iter().all(|node| other.contains(node))).count() > 1
}

/// Whether elements that end in 0 could meet in that node: each has one 0, and shares another node with a neighbour.
fn are_around_node(elements: &[&[u32]]) -> bool {
    let has_neighbour = |own: usize| {
        let shares = |other: usize| {
            other != own && elements[own].iter().any(|&node| node != 0 && elements[other].contains(&node))
        };
        elements.len() == 1 || (0..elements.len()).any(shares)
    };
    elements.len() <= MOST_AROUND_NODE
        && elements.iter().all(|nodes| nodes[nodes.len() - 2] != 0)
        && (0..elements.len()).all(has_neighbour)
}

/// The nodes' numbers. A node's index is its rank among them.
#[derive(Debug)]
pub(crate) struct Numbering {
    numbers: Vec<u32>,
    /// The index of each number. It is empty if the numbers have no gaps.
    index_of: FxHashMap<u32, u32>,
}

impl Numbering {
    /// Takes the numbers in rising order.
    pub fn new(numbers: Vec<u32>) -> Self {
        let has_gaps = numbers.array_windows().any(|[a, b]| b - a > 1);
        Self { index_of: numbers.iter().copied().zip(0..).take_while(|_| has_gaps).collect(), numbers }
    }

    /// A gap is a node that no element names, so that the rows of a table of coordinates still fit. But where
    /// most numbers are gaps, they are mere names, and only those that occur are nodes.
    pub(super) fn of_mesh(
        rows: &Rows,
        elements: &Elements,
        zero: Zero,
        count: Option<usize>,
        warnings: &mut Vec<String>,
    ) -> Parsed<Self> {
        let base = u32::from(zero == Zero::Padding);
        let Some((place, &highest)) = elements.nodes.iter().enumerate().max_by_key(|&(_, node)| node) else {
            refuse!(rows.line_of(0), "no line names a node");
        };
        let line = rows.line_of(elements.holding(place));
        let span = (highest - base) as usize + 1;
        if let Some(count) = count {
            if span > count {
                refuse!(line, "there is no node {highest} among the {count} that count from {base}");
            }
            limits::emptiness(limits::rows(count as u64, line)?, elements.nodes.len(), line)?;
            return Ok(Self::new((base..).take(count).collect()));
        }
        let mut named = distinct(&elements.nodes);
        if span <= 2 * named.len() {
            let count = span - named.len();
            let first = (base..highest).find(|number| named.binary_search(number).is_err());
            warnings.extend(first.map(|first| {
                let doubt = if first == 1 { "; the numbers were taken to count from 1, unless --zero-based" } else { "" };
                format!("no element names {count} of the nodes up to {highest}, such as {first}; they get new numbers too{doubt}")
            }));
            return Ok(Self::new((base..=highest).collect()));
        }
        warnings.push(format!(
            "most numbers up to {highest}, on line {line}, do not occur, so only the {} that do were taken for nodes; \
             if all are nodes, pass their number as --nodes",
            named.len()
        ));
        // A reader of the labels takes the first one for the base, so node 0 is listed even if no element has it.
        if base == 0 && named[0] > 0 {
            named.insert(0, 0);
        }
        Ok(Self::new(named))
    }

    pub fn numbers(&self) -> &[u32] {
        &self.numbers
    }

    /// What new numbers count from.
    pub fn base(&self) -> u32 {
        self.numbers.first().map_or(1, |&first| first.min(1))
    }

    #[inline]
    pub fn index_of(&self, number: u32) -> Option<u32> {
        match self.index_of.is_empty() {
            true => number.checked_sub(*self.numbers.first()?).filter(|&index| (index as usize) < self.numbers.len()),
            false => self.index_of.get(&number).copied(),
        }
    }
}
