//! Entries with their values as text, in blocks that threads can work on.

use crate::pattern::{BLOCK_ENTRIES, Entry};
use std::ops::Range;

/// The values of a block of entries, one after another. A complex value has a space inside.
#[derive(Clone, Debug, Default)]
pub(crate) struct Values {
    pub text: Vec<u8>,
    ends: Vec<u32>,
}

impl Values {
    /// Where each value lies in `text`.
    pub fn spans(&self) -> impl Iterator<Item = Range<u32>> {
        let mut start = 0;
        self.ends.iter().map(move |&end| std::mem::replace(&mut start, end)..end)
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[index] as usize]
    }
}

/// Some entries with their values, as a reader collects them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    pub entries: Vec<Entry>,
    pub values: Values,
}

impl Block {
    pub fn with_capacity(entries: usize, text_bytes: usize) -> Self {
        let values = Values { text: Vec::with_capacity(text_bytes), ends: Vec::with_capacity(entries) };
        Self { entries: Vec::with_capacity(entries), values }
    }

    pub fn without_values(entries: Vec<Entry>) -> Self {
        Self { values: Values { text: Vec::new(), ends: vec![0; entries.len()] }, entries }
    }

    /// Adds an entry whose value is the text appended to `values.text` since the last one.
    #[inline]
    pub fn finish_entry(&mut self, entry: Entry) {
        self.entries.push(entry);
        self.values.ends.push(self.values.text.len() as u32);
    }

    #[inline]
    pub fn push(&mut self, entry: Entry, value: &[u8]) {
        self.values.text.extend_from_slice(value);
        self.finish_entry(entry);
    }

    pub fn pop(&mut self) {
        self.entries.pop();
        self.values.ends.pop();
        self.values.text.truncate(self.values.ends.last().map_or(0, |&end| end as usize));
    }

    pub fn shrink_to_fit(&mut self) {
        self.entries.shrink_to_fit();
        self.values.ends.shrink_to_fit();
        // The block is copied, because shrinking it in place would leave a gap that no later block fits.
        self.values.text = self.values.text.clone();
    }

    /// The last of `blocks`, or a new one if that is full.
    pub fn open(blocks: &mut Vec<Block>) -> &mut Block {
        if blocks.last().is_none_or(|block| block.entries.len() >= BLOCK_ENTRIES || block.values.text.len() >= 1 << 24)
        {
            blocks.push(Block::default());
        }
        blocks.last_mut().expect("one was just added")
    }
}
