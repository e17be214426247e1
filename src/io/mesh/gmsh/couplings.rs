//! Which nodes a mesh couples: those of each element, where a periodic node also stands for its masters.

use super::cursor::{Cursor, Whole};
use super::nodes::Nodes;
use super::references::Visitor;
use crate::error::Result;
use crate::io::fault::Parsed;
use crate::pattern::Pattern;

/// The corner of a periodic box has seven copies. A longer chain of masters is followed only so far.
const MOST_MASTERS: usize = 26;

/// The nodes of a section, group by group.
pub(super) struct Groups<'a> {
    nodes: &'a Nodes,
    members: Vec<u32>,
    /// The groups' sizes, run-length encoded, as neighbouring groups mostly have one size.
    sizes: Vec<(usize, usize)>,
    start: usize,
    /// The tags of nodes that were not saved, or `None` where that is a fault.
    pub unsaved: Option<Vec<u64>>,
    pub is_partitioned: bool,
}

impl<'a> Groups<'a> {
    pub fn new(nodes: &'a Nodes) -> Self {
        Self { nodes, members: Vec::new(), sizes: Vec::new(), start: 0, unsaved: None, is_partitioned: false }
    }

    /// Allows tags of unsaved nodes. Gmsh writes links and views of all nodes, though it saves only those of physical
    /// groups.
    pub fn allowing_unsaved(nodes: &'a Nodes) -> Self {
        Self { unsaved: Some(Vec::new()), ..Self::new(nodes) }
    }

    fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let mut rest = &self.members[..];
        let sizes = self.sizes.iter().flat_map(|&(size, count)| std::iter::repeat_n(size, count));
        sizes.map_while(move |size| rest.split_off(..size))
    }
}

impl Visitor for Groups<'_> {
    #[inline]
    fn node(&mut self, cursor: &mut Cursor, kind: Whole) -> Parsed<()> {
        let tag = cursor.whole(kind, "a node tag")?;
        match (self.nodes.index_of(tag), &mut self.unsaved) {
            (Some(index), _) => self.members.push(index),
            (None, Some(unsaved)) => unsaved.push(tag),
            (None, None) => return Err(cursor.fault(format!("there is no node {tag}"))),
        }
        Ok(())
    }

    fn partitioned(&mut self) {
        self.is_partitioned = true;
    }

    fn end_group(&mut self, _: &Cursor) {
        let size = self.members.len() - std::mem::replace(&mut self.start, self.members.len());
        match self.sizes.last_mut() {
            Some((last, count)) if *last == size => *count += 1,
            _ => self.sizes.push((size, 1)),
        }
    }
}

pub(super) fn pattern(elements: &Groups, periodic: &Groups) -> Result<Pattern> {
    let mut links: Vec<&[u32]> = periodic.iter().filter(|link| link.len() == 2).collect();
    if links.is_empty() {
        return Pattern::from_elements(elements.nodes.len(), elements.iter());
    }
    links.sort_unstable();
    let with_masters = |element: &[u32]| {
        let mut all = element.to_vec();
        let mut next = 0;
        while let Some(&node) = all.get(next).filter(|_| next < (1 + MOST_MASTERS) * element.len()) {
            let own = links[links.partition_point(|link| link[0] < node)..].iter().take_while(|link| link[0] == node);
            for link in own.take(MOST_MASTERS) {
                all.extend((!all.contains(&link[1])).then_some(link[1]));
            }
            next += 1;
        }
        all
    };
    Pattern::from_elements(elements.nodes.len(), elements.iter().chain(periodic.iter()).map(with_masters))
}
