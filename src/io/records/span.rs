//! The place of a record in its file.

use std::ops::Range;

const LENGTH_BITS: u32 = 27;

/// A range of bytes in one word, as a mesh keeps one for each element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span(u64);

impl Span {
    /// No line is this long. Lines that would make a longer record are not joined.
    const MOST_BYTES: usize = (1 << LENGTH_BITS) - 1;

    #[inline]
    pub fn new(range: Range<usize>) -> Self {
        debug_assert!(range.len() <= Self::MOST_BYTES);
        Self((range.start as u64) << LENGTH_BITS | range.len() as u64)
    }

    #[inline]
    pub fn start(self) -> usize {
        (self.0 >> LENGTH_BITS) as usize
    }

    #[inline]
    pub fn end(self) -> usize {
        self.start() + (self.0 as usize & Self::MOST_BYTES)
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// A part of this span, which counts from its start.
    pub fn part(self, part: Range<usize>) -> Self {
        Self::new(self.start() + part.start..self.start() + part.end)
    }

    /// The span from here to the end of a later one.
    pub fn through(self, later: Self) -> Option<Self> {
        (later.end() - self.start() <= Self::MOST_BYTES).then(|| Self::new(self.start()..later.end()))
    }
}
