//! The `$Nodes` section: read, and written again in a new order.

use super::cursor::{Cursor, Encoding, Whole};
use super::version::Version;
use crate::io::fault::Parsed;
use crate::io::limits;
use std::io::{self, Write};
use std::ops::Range;

/// Tags with no more gaps than this many for each node are looked up in a table.
const MOST_SPREAD: u64 = 4;
const ABSENT: u32 = u32::MAX;

#[derive(Debug)]
struct Node {
    tag: u64,
    /// Where the tag stands in the file, and the coordinates.
    tag_at: usize,
    coordinates: Range<usize>,
    block: usize,
}

#[derive(Debug, Default)]
pub(super) struct Nodes {
    /// The nodes by rising tag.
    list: Vec<Node>,
    /// In version 4, each block's entity as it stands in the file, and whether the block is empty.
    blocks: Vec<(Range<usize>, bool)>,
    /// The index of each tag from the least on, unless the tags are too far apart.
    table: Vec<u32>,
}

impl Nodes {
    pub fn read(cursor: &mut Cursor, version: Version) -> Parsed<Self> {
        let mut nodes = Self::default();
        match version {
            Version::Two => {
                for _ in 0..cursor.count_line("the number of nodes")? {
                    nodes.read_block(cursor, 1, Whole::Int, 3)?;
                }
            }
            Version::Four => {
                let (blocks, count) =
                    (cursor.whole(Whole::Size, "a number of blocks")?, cursor.whole(Whole::Size, "a number of nodes")?);
                let count_at = cursor.last;
                cursor.pass(2, cursor.encoding.size_bytes, "the least and the greatest tag")?;
                for _ in 0..blocks {
                    let dimension = cursor.whole(Whole::Int, "an entity's dimension")?;
                    let start = cursor.last;
                    cursor.pass(1, 4, "an entity's tag")?;
                    let is_parametric = cursor.whole(Whole::Int, "0 or 1, for parametric nodes")? != 0;
                    let end = cursor.at;
                    let count = cursor.whole(Whole::Size, "the number of nodes in a block")?;
                    nodes.read_block(cursor, count, Whole::Size, 3 + if is_parametric { dimension } else { 0 })?;
                    nodes.blocks.push((start..end, count == 0));
                }
                if count != nodes.len() as u64 {
                    return Err(cursor.fault_at(
                        count_at,
                        format!("{count} nodes are declared, but the blocks hold {}", nodes.len()),
                    ));
                }
            }
        }
        limits::rows(nodes.len() as u64, 0).map_err(|fault| cursor.fault(fault.cause))?;
        nodes.list.sort_unstable_by_key(|node| (node.tag, node.tag_at));
        if let Some([_, again]) = nodes.list.array_windows().find(|[a, b]| a.tag == b.tag) {
            return Err(cursor.fault_at(again.tag_at, format!("the node tag {} is repeated", again.tag)));
        }
        if let [first, .., last] = &nodes.list[..]
            && last.tag - first.tag < MOST_SPREAD * nodes.len() as u64
        {
            nodes.table = vec![ABSENT; (last.tag - first.tag) as usize + 1];
            (0..).zip(&nodes.list).for_each(|(index, node)| nodes.table[(node.tag - first.tag) as usize] = index);
        }
        Ok(nodes)
    }

    /// Reads a run of tags, and then `numbers` coordinates for each.
    fn read_block(&mut self, cursor: &mut Cursor, count: u64, kind: Whole, numbers: u64) -> Parsed<()> {
        let first = self.len();
        for _ in 0..count {
            let tag = cursor.whole(kind, "a node tag")?;
            self.list.push(Node { tag, tag_at: cursor.last, coordinates: 0..0, block: self.blocks.len() });
        }
        for node in &mut self.list[first..] {
            node.coordinates = cursor.pass(numbers, 8, "a coordinate")?..cursor.at;
        }
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn tags(&self) -> impl Iterator<Item = u64> {
        self.list.iter().map(|node| node.tag)
    }

    /// The rank of a tag among all.
    #[inline]
    pub fn index_of(&self, tag: u64) -> Option<u32> {
        let index = match self.table.is_empty() {
            true => self.list.binary_search_by_key(&tag, |node| node.tag).ok().map(|index| index as u32),
            false => {
                usize::try_from(tag.wrapping_sub(self.list[0].tag)).ok().and_then(|at| self.table.get(at).copied())
            }
        };
        index.filter(|&index| index != ABSENT)
    }

    /// Writes the nodes in this order, with tags from 1.
    pub fn write(&self, order: &[u32], version: Version, style: Style, out: &mut dyn Write) -> io::Result<()> {
        let Style { bytes, encoding, newline } = style;
        let count = order.len() as u64;
        let [space, end]: [&[u8]; 2] = if encoding.is_binary { [b"", b""] } else { [b" ", newline] };
        let push = |kind, value, after: &[u8], text: &mut Vec<u8>| {
            encoding.push(kind, value, text);
            text.extend_from_slice(after);
        };
        let push_span =
            |span: &Range<usize>, after: &[u8], text: &mut Vec<u8>| text.extend([&bytes[span.clone()], after].concat());
        let node = |&old: &u32| &self.list[old as usize];
        let mut text = Vec::new();
        let mut tag = 0;
        // A node keeps its entity, so each run of nodes on one entity is a block.
        let runs = order.chunk_by(|a, b| version == Version::Four && node(a).block == node(b).block);
        if version == Version::Two {
            text.extend([count.to_string().as_bytes(), newline].concat());
        } else {
            let empty = self.blocks.iter().filter(|(_, is_empty)| *is_empty);
            let blocks = (empty.clone().count() + runs.clone().count()) as u64;
            [(blocks, space), (count, space), (count.min(1), space), (count, end)]
                .into_iter()
                .for_each(|(value, after)| push(Whole::Size, value, after, &mut text));
            for (entity, _) in empty {
                push_span(entity, space, &mut text);
                push(Whole::Size, 0, end, &mut text);
            }
        }
        for run in runs {
            if version == Version::Four {
                push_span(&self.blocks[node(&run[0]).block].0, space, &mut text);
                push(Whole::Size, run.len() as u64, end, &mut text);
            }
            for _ in run {
                tag += 1;
                push(version.tag_kind(), tag, if version == Version::Two { space } else { end }, &mut text);
            }
            run.iter().for_each(|old| push_span(&node(old).coordinates, end, &mut text));
            out.write_all(&text)?;
            text.clear();
        }
        text.extend(if encoding.is_binary { newline } else { b"" });
        out.write_all(&text)
    }
}

/// The file that was read, and how it writes.
#[derive(Clone, Copy)]
pub(super) struct Style<'a> {
    pub bytes: &'a [u8],
    pub encoding: Encoding,
    pub newline: &'a [u8],
}
