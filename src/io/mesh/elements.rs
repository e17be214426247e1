//! The nodes of each element, in the order of the file.

use crate::elements::element_order;
use crate::error::Result;
use crate::permutation::{Permutation, rank_by};

#[derive(Debug, Default)]
pub(crate) struct Elements {
    /// The nodes of all elements, one element after another.
    pub nodes: Vec<u32>,
    /// Where each element ends among them.
    ends: Vec<usize>,
    /// The first element of each block after the first, in rising order.
    dividers: Vec<usize>,
}

impl Elements {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, element: usize) -> &[u32] {
        &self.nodes[element.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[element]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> + Clone {
        (0..self.len()).map(|element| self.get(element))
    }

    /// The element that has the node at this place of `nodes`.
    pub fn holding(&self, place: usize) -> usize {
        self.ends.partition_point(|&end| end <= place)
    }

    /// Makes an element of the nodes that were added since the last one.
    pub fn end_element(&mut self) {
        self.ends.push(self.nodes.len());
    }

    /// Begins a new block at this element, which may be yet to come.
    pub fn divide_at(&mut self, element: usize) {
        if element > self.dividers.last().copied().unwrap_or(0) {
            self.dividers.push(element);
        }
    }

    pub fn concat(parts: Vec<Self>) -> Self {
        let mut all = Self::default();
        all.nodes.reserve_exact(parts.iter().map(|part| part.nodes.len()).sum());
        all.ends.reserve_exact(parts.iter().map(Self::len).sum());
        for part in parts {
            all.ends.extend(part.ends.iter().map(|end| all.nodes.len() + end));
            all.nodes.extend(part.nodes);
        }
        all
    }

    /// Keeps the numbers for which `keep(place in the element, number)` holds.
    pub fn retain(&mut self, keep: impl Fn(usize, u32) -> bool) {
        let mut start = 0;
        let mut kept = 0;
        for end in &mut self.ends {
            for place in start..*end {
                let number = self.nodes[place];
                self.nodes[kept] = number;
                kept += usize::from(keep(place - start, number));
            }
            start = std::mem::replace(end, kept);
        }
        self.nodes.truncate(kept);
        self.nodes.shrink_to_fit();
    }

    /// Removes the first elements, before any are divided into blocks.
    pub fn remove_first(&mut self, count: usize) {
        let Some(removed) = self.ends.drain(..count).next_back() else { return };
        self.nodes.drain(..removed);
        self.ends.iter_mut().for_each(|end| *end -= removed);
    }

    /// Makes one element of each that goes on and the next.
    pub fn join(&mut self, goes_on: &[bool]) {
        let lasts: Vec<usize> = (0..self.len()).filter(|&element| !goes_on[element]).collect();
        self.dividers.iter_mut().for_each(|first| *first = lasts.partition_point(|last| last < first));
        self.ends = lasts.into_iter().map(|last| self.ends[last]).collect();
    }

    pub fn blocks(&self) -> usize {
        1 + self.dividers.partition_point(|&first| first < self.len())
    }

    /// The order of the elements by block, and within a block by their lowest new node.
    pub fn sorted(&self, nodes: &Permutation) -> Result<Permutation> {
        let block_of = |element| self.dividers.partition_point(|&first| first <= element) as u32;
        let blocks: Vec<u32> = (0..self.len()).map(block_of).collect();
        let by_node = element_order(self.iter(), nodes)?;
        Ok(Permutation::from_order(rank_by(by_node.old_of_new(), &blocks, self.blocks())))
    }

    /// The largest front in this order. A node is in it from its first element to its last.
    pub fn front(&self, order: &Permutation, node_count: usize) -> usize {
        let (mut uses, mut is_active) = (vec![0u32; node_count], vec![false; node_count]);
        self.nodes.iter().for_each(|&node| uses[node as usize] += 1);
        let (mut front, mut largest) = (0, 0);
        for element in order.old_of_new().iter().map(|&old| self.get(old as usize)) {
            front += element.iter().filter(|&&node| !std::mem::replace(&mut is_active[node as usize], true)).count();
            largest = largest.max(front);
            for &node in element {
                uses[node as usize] -= 1;
                front -= usize::from(uses[node as usize] == 0);
            }
        }
        largest
    }
}
