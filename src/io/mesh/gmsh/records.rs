//! The sections that refer to elements: `$ElementData`, `$ElementNodeData` and `$GhostElements`.

use super::cursor::{Cursor, Whole};
use super::references::view_head;
use crate::io::fault::Parsed;
use std::ops::Range;

/// The sections whose records each start with an element's tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum OfElements {
    Data,
    NodeData,
    Ghosts,
}

impl OfElements {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "ElementData" => Some(Self::Data),
            "ElementNodeData" => Some(Self::NodeData),
            "GhostElements" => Some(Self::Ghosts),
            _ => None,
        }
    }

    pub fn tag_kind(self) -> Whole {
        if self == Self::Ghosts { Whole::Size } else { Whole::Int }
    }

    /// Each record with the tag that it names.
    pub fn records(self, cursor: &mut Cursor) -> Parsed<Vec<(Record, u64)>> {
        let (components, count) = match self {
            Self::Ghosts => (0, cursor.whole(Whole::Size, "the number of ghost elements")?),
            Self::Data | Self::NodeData => view_head(cursor)?,
        };
        let record = |_| {
            let tag = cursor.whole(self.tag_kind(), "an element's tag")?;
            let place = cursor.last..cursor.at;
            let (numbers, bytes_each) = match self {
                Self::Data => (components, 8),
                Self::NodeData => (cursor.whole(Whole::Int, "a number of nodes")?.saturating_mul(components), 8),
                Self::Ghosts => {
                    cursor.pass(1, 4, "a partition")?;
                    (cursor.whole(Whole::Size, "a number of partitions")?, 4)
                }
            };
            cursor.pass(numbers, bytes_each, "an element's value")?;
            Ok((Record { tag: place, end: cursor.at }, tag))
        };
        (0..count).map(record).collect()
    }
}

/// Where an element, or a record about one, stands in the file.
pub(super) struct Record {
    pub tag: Range<usize>,
    pub end: usize,
}

impl Record {
    pub fn after_tag<'a>(&self, bytes: &'a [u8]) -> &'a [u8] {
        &bytes[self.tag.end..self.end]
    }
}
