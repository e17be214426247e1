//! The sections that name nodes: `$Elements`, `$Periodic` and `$NodeData`. One walk serves to read and to write.

use super::cursor::{Cursor, Whole};
use super::version::Version;
use crate::io::fault::Parsed;

/// The number of nodes of each element type, from type 1, as Gmsh 4.15 numbers them. A 0 marks a type without a fixed
/// number.
#[rustfmt::skip]
const NODES_OF_TYPE: [u16; 140] = [
    2, 3, 4, 4, 8, 6, 5, 3, 6, 9, 10, 27, 18, 14, 1, 8, 20, 15, 13, 9,
    10, 12, 15, 15, 21, 4, 5, 6, 20, 35, 56, 22, 28, 0, 0, 16, 25, 36, 12, 16,
    20, 28, 36, 45, 55, 66, 49, 64, 81, 100, 121, 18, 21, 24, 27, 30, 24, 28, 32, 36,
    40, 7, 8, 9, 10, 11, 0, 0, 0, 0, 84, 120, 165, 220, 286, 0, 0, 0, 34, 40,
    46, 52, 58, 1, 1, 1, 1, 1, 1, 40, 75, 64, 125, 216, 343, 512, 729, 1000, 32, 44,
    56, 68, 80, 92, 104, 126, 196, 288, 405, 550, 24, 33, 42, 51, 60, 69, 78, 30, 55, 91,
    140, 204, 285, 385, 21, 29, 37, 45, 53, 61, 69, 1, 0, 0, 0, 0, 16, 4, 5, 4,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Referring {
    Elements,
    Periodic,
    NodeData,
}

pub(super) trait Visitor {
    /// Reads the node tag that the cursor is at.
    fn node(&mut self, cursor: &mut Cursor, kind: Whole) -> Parsed<()>;
    /// The cursor is at the end of an element, a periodic pair, or a node's data.
    fn end_group(&mut self, cursor: &Cursor);
    /// An element of version 2 names its partition.
    fn partitioned(&mut self) {}
    /// The cursor has just passed an element's own tag.
    fn element(&mut self, _: &Cursor) {}
    /// The elements that follow cannot change places with the earlier ones.
    fn block(&mut self) {}
}

impl Referring {
    /// Walks through the section, and leaves the cursor at the end of its content.
    pub fn walk(self, cursor: &mut Cursor, version: Version, visitor: &mut impl Visitor) -> Parsed<()> {
        match (self, version) {
            (Self::Elements, Version::Two) => old_elements(cursor, visitor),
            (Self::Elements, Version::Four) => elements(cursor, visitor),
            (Self::Periodic, Version::Two) => {
                // This section is text even in a binary file.
                let encoding = cursor.encoding;
                cursor.encoding = encoding.as_text();
                periodic(cursor, version, visitor).map(|()| cursor.encoding = encoding)
            }
            (Self::Periodic, Version::Four) => periodic(cursor, version, visitor),
            (Self::NodeData, _) => node_data(cursor, visitor),
        }
    }
}

/// Reads an element type, and also returns its number of nodes.
fn element_type(cursor: &mut Cursor) -> Parsed<(u64, u16)> {
    let kind = cursor.whole(Whole::Int, "an element type")?;
    let nodes = usize::try_from(kind.wrapping_sub(1)).ok().and_then(|index| NODES_OF_TYPE.get(index).copied());
    nodes
        .filter(|&nodes| nodes > 0)
        .map(|nodes| (kind, nodes))
        .ok_or_else(|| cursor.fault(format!("the element type {kind} is unknown, or has no fixed number of nodes")))
}

#[inline]
fn group(cursor: &mut Cursor, nodes: u16, kind: Whole, visitor: &mut impl Visitor) -> Parsed<()> {
    (0..nodes).try_for_each(|_| visitor.node(cursor, kind)).map(|()| visitor.end_group(cursor))
}

#[inline]
fn own_tag(cursor: &mut Cursor, binary_bytes: usize, visitor: &mut impl Visitor) -> Parsed<()> {
    cursor.pass(1, binary_bytes, "an element's number").map(|_| visitor.element(cursor))
}

fn old_elements(cursor: &mut Cursor, visitor: &mut impl Visitor) -> Parsed<()> {
    let mut left = cursor.count_line("the number of elements")?;
    // In binary, elements that are alike share their type and their number of tags.
    let is_binary = cursor.encoding.is_binary;
    let mut last_header = None;
    while left > 0 {
        if !is_binary {
            own_tag(cursor, 4, visitor)?;
        }
        let (kind, nodes) = element_type(cursor)?;
        let count = if is_binary { cursor.whole(Whole::Int, "a number of elements")? } else { 1 };
        left =
            left.checked_sub(count).ok_or_else(|| cursor.fault("there are more elements than the section declares"))?;
        let tags = cursor.whole(Whole::Int, "the number of an element's tags")?;
        // After the two entities come the number of partitions, and the partitions.
        if tags > 3 {
            visitor.partitioned();
        }
        if is_binary && last_header.replace((kind, tags)) != Some((kind, tags)) {
            visitor.block();
        }
        for _ in 0..count {
            if is_binary {
                own_tag(cursor, 4, visitor)?;
            }
            cursor.pass(tags, 4, "an element's tag")?;
            group(cursor, nodes, Whole::Int, visitor)?;
        }
    }
    Ok(())
}

fn elements(cursor: &mut Cursor, visitor: &mut impl Visitor) -> Parsed<()> {
    let blocks = cursor.whole(Whole::Size, "a number of blocks")?;
    let size = cursor.encoding.size_bytes;
    cursor.pass(3, size, "the number of elements, and their least and greatest tag")?;
    for _ in 0..blocks {
        cursor.pass(2, 4, "an entity")?;
        let (_, nodes) = element_type(cursor)?;
        visitor.block();
        for _ in 0..cursor.whole(Whole::Size, "the number of elements in a block")? {
            own_tag(cursor, size, visitor)?;
            group(cursor, nodes, Whole::Size, visitor)?;
        }
    }
    Ok(())
}

/// Each group is a node and its master.
fn periodic(cursor: &mut Cursor, version: Version, visitor: &mut impl Visitor) -> Parsed<()> {
    for _ in 0..cursor.whole(Whole::Size, "the number of periodic links")? {
        cursor.pass(3, 4, "two linked entities")?;
        let mut ahead = cursor.clone();
        if version == Version::Four {
            let count = cursor.whole(Whole::Size, "the size of an affine map")?;
            cursor.pass(count, 8, "a number of an affine map")?;
        } else if ahead.line("a number of periodic nodes")?.starts_with(b"Affine") {
            *cursor = ahead;
        }
        for _ in 0..cursor.whole(Whole::Size, "a number of periodic nodes")? {
            group(cursor, 2, Whole::Size, visitor)?;
        }
    }
    Ok(())
}

/// Reads the head of a view, and returns its numbers of components and of records.
pub(super) fn view_head(cursor: &mut Cursor) -> Parsed<(u64, u64)> {
    for what in ["a view's name", "a view's time"] {
        for _ in 0..cursor.count_line("a number of tags")? {
            cursor.line(what)?;
        }
    }
    let tags: Vec<u64> =
        (0..cursor.count_line("a number of tags")?).map(|_| cursor.count_line("a whole tag")).collect::<Parsed<_>>()?;
    match tags[..] {
        [_, components, count, ..] => Ok((components, count)),
        _ => Err(cursor.fault("a view's data needs a time step, a number of components and a number of records")),
    }
}

fn node_data(cursor: &mut Cursor, visitor: &mut impl Visitor) -> Parsed<()> {
    let (components, count) = view_head(cursor)?;
    for _ in 0..count {
        visitor.node(cursor, Whole::Int)?;
        cursor.pass(components, 8, "a node's value")?;
        visitor.end_group(cursor);
    }
    Ok(())
}
