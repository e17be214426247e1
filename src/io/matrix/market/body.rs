//! Reads the lines of data in parallel blocks, and checks what only all blocks together can show.

use super::Storage;
use super::entries::{Chunk, LineMap, Parser};
use super::header::Header;
use crate::io::fault::{Fault, Parsed, refuse};
use crate::io::limits::{self, MOST_COMMENT_BYTES};
use crate::io::matrix::{Block, Symmetry};
use crate::io::text::comments::Comments;
use crate::io::text::lines::Lines;
use crate::pattern::{Entry, MOST_ENTRIES};
use rayon::prelude::*;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};

#[derive(Default)]
pub(super) struct Body {
    pub blocks: Vec<Block>,
    pub line_maps: Vec<LineMap>,
    pub comments: Comments,
}

pub(super) fn read(header: &Header, lines: &mut Lines, zero_based: bool) -> Parsed<Body> {
    let mut body = Body::default();
    let (mut found, mut has_decimal_comma, mut doubtful_comma) = (0, false, None);
    let declared = header.entries;
    for chunk in parse_chunks(header, lines, zero_based) {
        let count = chunk.block.entries.len() as u64;
        if found + count > declared {
            let line = chunk.line_map.line_of((declared - found) as usize);
            refuse!(
                line,
                "there are more entries than the {declared} that line {} declares; correct the size line",
                header.size_line
            );
        }
        if let Some(fault) = chunk.fault {
            return Err(fault);
        }
        found += count;
        limits::entries(found, header.size_line)?;
        body.comments.append(chunk.comments, chunk.line_map.line_of(0))?;
        has_decimal_comma |= chunk.has_decimal_comma;
        doubtful_comma = doubtful_comma.or(chunk.doubtful_comma);
        body.blocks.push(chunk.block);
        body.line_maps.push(chunk.line_map);
    }
    if found < declared {
        let size_line = header.size_line;
        refuse!(
            lines.number(),
            "the file ends after {found} of the {declared} entries that line {size_line} declares; if it is whole, correct the size line"
        );
    }
    if let Some((line, value)) = doubtful_comma.filter(|_| !has_decimal_comma) {
        refuse!(
            line,
            "the comma in {value} could mark decimals or thousands; write a point for decimals, and nothing for thousands"
        );
    }
    if header.storage == Storage::Array {
        place_array(header, &mut body.blocks);
    }
    Ok(body)
}

/// The chunks in the file's order. Reading stops soon after anything that the caller will refuse.
fn parse_chunks(header: &Header, lines: &mut Lines, zero_based: bool) -> Vec<Chunk> {
    let parser = Parser::new(header, zero_based);
    let (failed, entries, comment_bytes) = (AtomicBool::new(false), AtomicU64::new(0), AtomicUsize::new(0));
    let is_hopeless = || {
        failed.load(Relaxed)
            || entries.load(Relaxed) > header.entries.min(MOST_ENTRIES as u64)
            || comment_bytes.load(Relaxed) > MOST_COMMENT_BYTES
    };
    let blocks = std::iter::from_fn(|| if is_hopeless() { None } else { lines.next_block().transpose() });
    let parse = |(number, block): (usize, Result<_, Fault>)| {
        let chunk = block.map_or_else(Chunk::failed, |block| parser.parse(&block));
        failed.fetch_or(chunk.fault.is_some(), Relaxed);
        entries.fetch_add(chunk.block.entries.len() as u64, Relaxed);
        comment_bytes.fetch_add(chunk.comments.bytes, Relaxed);
        (number, chunk)
    };
    let mut chunks: Vec<(usize, Chunk)> = blocks.enumerate().par_bridge().map(parse).collect();
    chunks.sort_unstable_by_key(|(number, _)| *number);
    chunks.into_iter().map(|(_, chunk)| chunk).collect()
}

/// Gives an array's values their positions: down each column, from the diagonal if it is symmetric.
fn place_array(header: &Header, blocks: &mut [Block]) {
    let first_row = |column: u32| match header.symmetry {
        Symmetry::General => 0,
        Symmetry::Skew => column + 1,
        Symmetry::Symmetric | Symmetry::Hermitian => column,
    };
    let positions = (0..header.columns as u32)
        .flat_map(|column| (first_row(column)..header.rows as u32).map(move |row| Entry { row, column }));
    blocks
        .iter_mut()
        .flat_map(|block| &mut block.entries)
        .zip(positions)
        .for_each(|(entry, position)| *entry = position);
}
