//! Writes a mesh again, with nothing changed but the numbers of its nodes, and perhaps the order of its elements.

use super::cursor::{Cursor, Whole};
use super::nodes::{Nodes, Style};
use super::references::{Referring, Visitor};
use super::{Content, Gmsh, Listing};
use crate::error::{Error, Result};
use crate::io::fault::Parsed;
use crate::permutation::Permutation;
use std::io::{self, Write};
use std::ops::Range;

const BUFFER_BYTES: usize = 1 << 20;

impl Gmsh {
    /// Writes the file in its own version, with its nodes in the new order and tags from 1.
    pub fn write(
        &self,
        permutation: &Permutation,
        elements: Option<(&Listing, &Permutation)>,
        out: &mut dyn Write,
    ) -> Result<()> {
        permutation.require_len(self.nodes.len())?;
        let has_returns =
            !self.encoding.is_binary && self.bytes.iter().find(|byte| b"\r\n".contains(byte)) == Some(&b'\r');
        let style =
            Style { bytes: &self.bytes, encoding: self.encoding, newline: if has_returns { b"\r\n" } else { b"\n" } };
        let mut done = 0;
        for (content, span) in &self.sections {
            out.write_all(&self.bytes[std::mem::replace(&mut done, span.end)..span.start])?;
            match (content, elements) {
                (Content::Nodes, _) => self.nodes.write(permutation.old_of_new(), self.version, style, out)?,
                (Content::Referring(Referring::Elements), Some((listing, order))) => {
                    let sorted = listing.sorted_elements(order);
                    self.write_with_new_tags(Referring::Elements, &sorted, 0..sorted.len(), permutation, out)?;
                }
                (&Content::Referring(kind), _) => {
                    self.write_with_new_tags(kind, &self.bytes, span.clone(), permutation, out)?;
                }
                (&Content::OfElements(kind), Some((listing, order))) => {
                    out.write_all(&listing.sorted_references(kind, span, order))?;
                }
                (Content::OfElements(_), None) => out.write_all(&self.bytes[span.clone()])?,
            }
        }
        Ok(out.write_all(&self.bytes[done..])?)
    }

    fn write_with_new_tags(
        &self,
        kind: Referring,
        bytes: &[u8],
        span: Range<usize>,
        permutation: &Permutation,
        out: &mut dyn Write,
    ) -> Result<()> {
        let mut copy = Copy {
            nodes: &self.nodes,
            position: permutation.new_of_old(),
            unsaved: &self.unsaved,
            text: Vec::new(),
            done: span.start,
            sink: (kind != Referring::NodeData).then_some(&mut *out),
            failure: None,
            records: Vec::new(),
        };
        // The reader has walked through this section already, so no fault is expected here.
        let walked = kind.walk(&mut Cursor::new(bytes, span.start, self.encoding), self.version, &mut copy);
        walked.map_err(|fault| Error::Invalid(fault.cause))?;
        let Copy { text, done, failure, records, .. } = copy;
        failure.map_or(Ok(()), Err)?;
        out.write_all(&in_new_order(text, records))?;
        Ok(out.write_all(&bytes[done..span.end])?)
    }
}

/// Copies a section with new tags.
struct Copy<'a, 'b> {
    nodes: &'a Nodes,
    position: &'a [u32],
    unsaved: &'a [u64],
    text: Vec<u8>,
    /// How far the file has been copied.
    done: usize,
    /// Without a sink, the whole text is kept, together with the place of each node's record.
    sink: Option<&'a mut (dyn Write + 'b)>,
    failure: Option<io::Error>,
    records: Vec<(u32, Range<usize>)>,
}

impl Visitor for Copy<'_, '_> {
    #[inline]
    fn node(&mut self, cursor: &mut Cursor, kind: Whole) -> Parsed<()> {
        let tag = cursor.whole(kind, "a node tag")?;
        let new = match self.nodes.index_of(tag) {
            Some(index) => self.position[index as usize],
            // A node that was not saved gets a tag after all others, since a saved node may now have its old one.
            None => (self.nodes.len() + self.unsaved.partition_point(|&other| other < tag)) as u32,
        };
        self.text.extend_from_slice(&cursor.bytes[std::mem::replace(&mut self.done, cursor.at)..cursor.last]);
        self.records.extend(self.sink.is_none().then_some((new, self.text.len()..0)));
        cursor.encoding.push(kind, u64::from(new) + 1, &mut self.text);
        Ok(())
    }

    fn end_group(&mut self, cursor: &Cursor) {
        if let Some((_, record)) = self.records.last_mut() {
            self.text.extend_from_slice(&cursor.bytes[std::mem::replace(&mut self.done, cursor.at)..cursor.at]);
            record.end = self.text.len();
        } else if let Some(sink) = self.sink.as_mut().filter(|_| self.text.len() > BUFFER_BYTES) {
            self.failure = self.failure.take().or_else(|| sink.write_all(&self.text).err());
            self.text.clear();
        }
    }
}

/// Many readers ignore the tags of node data, and take it in the order of the nodes.
fn in_new_order(text: Vec<u8>, records: Vec<(u32, Range<usize>)>) -> Vec<u8> {
    let mut sorted = records.clone();
    sorted.sort_by_key(|(new, _)| *new);
    let mut ordered = Vec::with_capacity(text.len());
    let mut done = 0;
    for ((_, place), (_, record)) in records.into_iter().zip(sorted) {
        ordered.extend_from_slice(&text[std::mem::replace(&mut done, place.end)..place.start]);
        ordered.extend_from_slice(&text[record]);
    }
    ordered.extend_from_slice(&text[done..]);
    ordered
}
