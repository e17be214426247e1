//! Lists the elements in a new order.
//!
//! Some readers go by an element's tag, and others by its place. So each place keeps its tag, and the records that
//! refer to elements get the new tags and follow the new order.

use super::cursor::{Cursor, Whole};
use super::records::{OfElements, Record};
use super::references::{Referring, Visitor};
use super::{Content, Gmsh};
use crate::io::fault::Parsed;
use crate::io::mesh::elements::Elements;
use crate::permutation::Permutation;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A file's elements, and all that refers to them.
pub(crate) struct Listing<'a> {
    pub file: &'a Gmsh,
    pub elements: Elements,
    /// The first `$Elements` section, which any other repeats, and its records.
    section: Range<usize>,
    records: Vec<Record>,
    /// The tag at each place, and the place of each tag. They are read only if something refers to elements.
    tags: Vec<u64>,
    place_of: FxHashMap<u64, u32>,
    /// The records of each section that refers to elements, by where the section starts.
    references: FxHashMap<usize, Vec<(Record, u64)>>,
}

impl Gmsh {
    pub fn list_elements(&self) -> Parsed<Listing<'_>> {
        let cursor_at = |at| Cursor::new(&self.bytes, at, self.encoding);
        let is_elements = |content: &Content| matches!(content, Content::Referring(Referring::Elements));
        let mut spans = self.sections.iter().filter(|section| is_elements(&section.0)).map(|section| section.1.clone());
        let section = spans.next().expect("a file without elements is refused");
        if let Some(other) = spans.find(|other| self.bytes[other.clone()] != self.bytes[section.clone()]) {
            return Err(cursor_at(other.start).fault("this $Elements section differs from the first one"));
        }
        let mut listing = Listing {
            file: self,
            elements: Elements::default(),
            section: section.clone(),
            records: Vec::new(),
            tags: Vec::new(),
            place_of: FxHashMap::default(),
            references: FxHashMap::default(),
        };
        Referring::Elements.walk(&mut cursor_at(section.start), self.version, &mut listing)?;

        for (content, span) in &self.sections {
            let Content::OfElements(kind) = content else { continue };
            let mut cursor = Cursor::new(&self.bytes[..span.end], span.start, self.encoding);
            listing.references.insert(span.start, kind.records(&mut cursor)?);
            cursor.skip_blanks();
            if cursor.at < span.end {
                return Err(cursor.fault_at(cursor.at, "the section holds more than it declares"));
            }
        }
        if !listing.references.is_empty() {
            for (place, record) in (0..).zip(&listing.records) {
                let mut cursor = cursor_at(record.tag.start);
                let tag = cursor.whole(self.version.tag_kind(), "an element's tag")?;
                if listing.place_of.insert(tag, place).is_some() {
                    return Err(cursor.fault(format!("the element tag {tag} is repeated, and other sections use tags")));
                }
                listing.tags.push(tag);
            }
        }
        Ok(listing)
    }
}

impl Visitor for Listing<'_> {
    fn node(&mut self, cursor: &mut Cursor, kind: Whole) -> Parsed<()> {
        self.elements.nodes.extend(self.file.nodes.index_of(cursor.whole(kind, "a node tag")?));
        Ok(())
    }

    fn end_group(&mut self, cursor: &Cursor) {
        self.records.last_mut().expect("an element starts with its tag").end = cursor.at;
        self.elements.end_element();
    }

    fn element(&mut self, cursor: &Cursor) {
        self.records.push(Record { tag: cursor.last..cursor.at, end: cursor.at });
    }

    fn block(&mut self) {
        self.elements.divide_at(self.elements.len());
    }
}

impl Listing<'_> {
    /// The text of an `$Elements` section in the new order.
    pub(super) fn sorted_elements(&self, order: &Permutation) -> Vec<u8> {
        let (bytes, mut done) = (&self.file.bytes, self.section.start);
        let mut text = Vec::with_capacity(self.section.len());
        for (place, &old) in self.records.iter().zip(order.old_of_new()) {
            text.extend_from_slice(&bytes[std::mem::replace(&mut done, place.end)..place.tag.end]);
            text.extend_from_slice(self.records[old as usize].after_tag(bytes));
        }
        text.extend_from_slice(&bytes[done..self.section.end]);
        text
    }

    /// The text of a section that refers to elements. Records of elements that were not saved keep their tags.
    pub(super) fn sorted_references(&self, kind: OfElements, span: &Range<usize>, order: &Permutation) -> Vec<u8> {
        let bytes = &self.file.bytes;
        let records = &self.references[&span.start];
        let new_place = |tag: &u64| self.place_of.get(tag).map(|&old| order.new_of_old()[old as usize]);
        let mut sorted: Vec<&(Record, u64)> = records.iter().collect();
        sorted.sort_by_cached_key(|(_, tag)| new_place(tag).unwrap_or(u32::MAX));
        let mut text = Vec::with_capacity(span.len());
        let mut done = span.start;
        for ((place, _), (record, tag)) in records.iter().zip(sorted) {
            text.extend_from_slice(&bytes[std::mem::replace(&mut done, place.end)..place.tag.start]);
            let new_tag = new_place(tag).map_or(*tag, |new| self.tags[new as usize]);
            self.file.encoding.push(kind.tag_kind(), new_tag, &mut text);
            text.extend_from_slice(record.after_tag(bytes));
        }
        text.extend_from_slice(&bytes[done..span.end]);
        text
    }
}
