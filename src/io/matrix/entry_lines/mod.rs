//! Reads lines of one entry each in parallel blocks, and checks what only all blocks together can show.

mod layout;
mod parser;

pub(super) use layout::{Indices, Layout};

use super::Block;
use super::labels::Label;
use super::mirrors::Place;
use crate::io::fault::{Parsed, refuse};
use crate::io::limits::{self, MOST_COMMENT_BYTES};
use crate::io::text::comments::Comments;
use crate::io::text::lines::TextBlock;
use crate::io::text::values::Spellings;
use crate::pattern::MOST_ENTRIES;
use parser::{Chunk, LineMap};
use rayon::prelude::*;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};

#[derive(Default)]
pub(super) struct Body {
    pub blocks: Vec<Block>,
    /// The labels of each block's entries, which have no positions yet.
    pub labels: Vec<Vec<[Label; 2]>>,
    pub places: Places,
    pub comments: Comments,
    pub entries: u64,
    pub spellings: Spellings,
}

/// The line of each entry.
#[derive(Default)]
pub(super) struct Places(Vec<LineMap>);

impl Places {
    pub fn line_of(&self, (block, index): Place) -> Option<u64> {
        Some(self.0[block].line_of(index))
    }
}

/// Reads until `next_block` has no more. Whether there were entries enough is left to the caller.
pub(super) fn read(layout: &Layout, next_block: impl FnMut() -> Parsed<Option<TextBlock>> + Send) -> Parsed<Body> {
    let mut body = Body::default();
    for chunk in parse_chunks(layout, next_block) {
        let count = chunk.block.entries.len() as u64;
        if let Some((declared, size_line)) = layout.declared.filter(|declared| body.entries + count > declared.0) {
            let line = chunk.line_map.line_of((declared - body.entries) as usize);
            refuse!(
                line,
                "there are more entries than the {declared} that line {size_line} declares; correct the size line"
            );
        }
        if let Some(fault) = chunk.fault {
            return Err(fault);
        }
        body.entries += count;
        limits::entries(body.entries, chunk.line_map.line_of(0))?;
        body.comments.append(chunk.comments, chunk.line_map.line_of(0))?;
        body.spellings.append(chunk.spellings);
        body.blocks.push(chunk.block);
        body.labels.push(chunk.labels);
        body.places.0.push(chunk.line_map);
    }
    body.spellings.check_commas()?;
    Ok(body)
}

/// The chunks in the file's order. Reading stops soon after anything that the caller will refuse.
fn parse_chunks(layout: &Layout, mut next_block: impl FnMut() -> Parsed<Option<TextBlock>> + Send) -> Vec<Chunk> {
    let (failed, entries, comment_bytes) = (AtomicBool::new(false), AtomicU64::new(0), AtomicUsize::new(0));
    let most_entries = layout.declared.map_or(u64::MAX, |declared| declared.0).min(MOST_ENTRIES as u64);
    let is_hopeless = || {
        failed.load(Relaxed) || entries.load(Relaxed) > most_entries || comment_bytes.load(Relaxed) > MOST_COMMENT_BYTES
    };
    let blocks = std::iter::from_fn(|| if is_hopeless() { None } else { next_block().transpose() });
    let parse = |(number, block): (usize, Parsed<TextBlock>)| {
        let chunk = block.map_or_else(Chunk::failed, |block| layout.parse(block));
        failed.fetch_or(chunk.fault.is_some(), Relaxed);
        entries.fetch_add(chunk.block.entries.len() as u64, Relaxed);
        comment_bytes.fetch_add(chunk.comments.bytes, Relaxed);
        (number, chunk)
    };
    let mut chunks: Vec<(usize, Chunk)> = blocks.enumerate().par_bridge().map(parse).collect();
    chunks.sort_unstable_by_key(|(number, _)| *number);
    chunks.into_iter().map(|(_, chunk)| chunk).collect()
}
