//! Yukumoto, Saitoh, Yamaguchi and Masuda's algorithms for n/4 ≤ B < n/3: the first phase.
//!
//! An ordering splits into blocks V1 to V4, where V2 and V3 have B + 1 vertices each, and edges join
//! only equal or adjacent blocks. Both algorithms list such partitions and try to order each:
//! along a spanning tree in O*(3ⁿ), or by subsets in O*(2ⁿ⁺²ᴮ). Unlike in the paper, the tree
//! checks sizes and edges as it goes, which lists the same partitions sooner.

use super::Verdict;
use super::partition_order::{Set, Sets, members, order_partition};
use crate::bound::Proof;
use crate::graph::{Graph, Levels};
use crate::support::meter::{Meter, Stop, VERTEX_WORK};
use crate::support::parallel;

/// The choices for this many vertices are fixed in each parallel task.
const SPLIT_DEPTH: usize = 4;

#[derive(Clone, Copy)]
pub(super) enum Enumeration {
    Tree,
    Subsets,
}

/// Whether the width is in the paper's range. A set is one machine word, which is far beyond what O*(4.5ⁿ) can reach.
pub(super) fn applies(len: usize, width: usize) -> bool {
    len <= 4 * width && 3 * width < len && len <= Set::BITS as usize
}

/// The blocks so far, and how many vertices have one.
#[derive(Clone, Copy, Default)]
struct Partial {
    blocks: [Set; 4],
    done: usize,
}

struct Lister {
    sets: Sets,
    width: usize,
    sizes: [usize; 4],
    /// The vertices in breadth-first order, so each comes after its parent in a spanning tree.
    order: Vec<u32>,
    enumeration: Enumeration,
}

pub(super) fn decide(graph: &Graph, width: u32, enumeration: Enumeration, stop: &Stop) -> Option<Verdict> {
    let width = width as usize;
    let outer = graph.len() - 2 * (width + 1);
    let sizes = [outer / 2, width + 1, width + 1, outer - outer / 2];
    let lister = Lister { sets: Sets::of(graph), width, sizes, order: Levels::from(graph, &[0]).order, enumeration };
    let mut tasks = vec![Partial::default()];
    for _ in 0..SPLIT_DEPTH {
        tasks = tasks.into_iter().flat_map(|partial| lister.extensions(partial)).collect();
    }
    match parallel::find_first(u64::MAX, tasks, |partial| lister.search(partial, &mut stop.meter(u64::MAX))) {
        Some(order) => Some(Verdict::Yes(order)),
        None => (!stop.is_due()).then_some(Verdict::No(Proof::Exhaustion)),
    }
}

impl Lister {
    fn search(&self, partial: Partial, meter: &mut Meter) -> Option<Vec<u32>> {
        meter.spend(VERTEX_WORK);
        if meter.is_over() {
            None
        } else if partial.done < self.order.len() {
            self.extensions(partial).find_map(|longer| self.search(longer, meter))
        } else {
            order_partition(&self.sets, self.completed(partial.blocks)?, self.width, meter)
        }
    }

    /// The ways to give the next vertex a block.
    fn extensions(&self, partial: Partial) -> impl Iterator<Item = Partial> {
        let vertex = self.order[partial.done];
        let touches = move |block: usize| self.sets.neighbours(1 << vertex) & partial.blocks[block] != 0;
        let has_room = move |block: usize, size: usize| (partial.blocks[block].count_ones() as usize) < size;
        let is_allowed = move |&block: &usize| match self.enumeration {
            Enumeration::Tree => {
                has_room(block, self.sizes[block])
                    && (0..4).all(|other: usize| other.abs_diff(block) <= 1 || !touches(other))
            }
            // Block 0 stands for V1 and V4 together.
            Enumeration::Subsets => {
                block < 3 && has_room(block, self.sizes[block] + if block == 0 { self.sizes[3] } else { 0 })
            }
        };
        (0..4).filter(is_allowed).map(move |block| {
            let mut longer = Partial { done: partial.done + 1, ..partial };
            longer.blocks[block] |= 1 << vertex;
            longer
        })
    }

    /// The partition, if it is valid. Among the outer vertices, V1 is whatever V2 reaches.
    fn completed(&self, [first, second, third, fourth]: [Set; 4]) -> Option<[Set; 4]> {
        let outer = first | fourth;
        let mut first = 0;
        let mut reached = self.sets.neighbours(second) & outer;
        while reached != 0 {
            first |= reached;
            reached = self.sets.neighbours(reached) & outer & !first;
        }
        let is_valid = members(first).count() == self.sizes[0] && self.sets.neighbours(first) & third == 0;
        is_valid.then_some([first, second, third, outer & !first])
    }
}
