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

    pub fn append(&mut self, later: &Self) {
        self.ends.extend(later.ends.iter().map(|end| self.nodes.len() + end));
        self.nodes.extend_from_slice(&later.nodes);
    }

    /// Takes a number out of all elements.
    pub fn remove(&mut self, number: u32) {
        let (mut start, mut kept) = (0, 0);
        for end in &mut self.ends {
            kept += self.nodes[start..*end].iter().filter(|&&node| node != number).count();
            start = std::mem::replace(end, kept);
        }
        self.nodes.retain(|&node| node != number);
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
