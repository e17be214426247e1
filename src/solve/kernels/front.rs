//! The dense block that slides down a band during its elimination.
//!
//! The entry (i, j) lies at `i + j * stride`, less a shift. No column is longer than the stride, so the columns never
//! overlap, however far down they have slid. Only when the end of the buffer is reached is the block moved back.

use super::store::Buffer;
use crate::error::Failure;
use crate::solve::scalar::Scalar;
use faer::MatMut;

/// New rows are cleared this many ahead, since clearing a few at a time would take as long as their update.
const CLEARED_AHEAD: usize = 32;

pub(super) struct Front<T> {
    buffer: Buffer<T>,
    stride: usize,
    /// The row and column of the top left corner, and its place in the buffer.
    first: usize,
    corner: usize,
    /// The ends of the rows and of the columns that hold values or zeros.
    cleared_bottom: usize,
    right: usize,
}

impl<T: Scalar> Front<T> {
    /// A front for a block of at most this size.
    pub fn new(height: usize, length: usize) -> Result<Self, Failure> {
        // An odd number of cache lines spreads the columns over the whole cache.
        let stride = (height + CLEARED_AHEAD).next_multiple_of(8) | 8;
        let buffer = Buffer::new(stride * (length + length / 2 + CLEARED_AHEAD) + 1)?;
        Ok(Self { buffer, stride, first: 0, corner: 0, cleared_bottom: 0, right: 0 })
    }

    /// Makes the block the rows `first..bottom` of the columns `first..right`. What is new in it is zero.
    pub fn advance(&mut self, first: usize, bottom: usize, right: usize) {
        let stride = self.stride;
        self.corner += (first - self.first) * (stride + 1);
        self.first = first;
        if self.corner + (right - first) * stride >= self.buffer.len() {
            let end = (self.corner + (self.right - first) * stride).min(self.buffer.len());
            self.buffer.copy_within(self.corner.min(end)..end, 0);
            self.corner = 0;
        }
        let (old_height, old_length) = (self.cleared_bottom - first, self.right - first);
        if bottom > self.cleared_bottom {
            self.cleared_bottom = bottom + CLEARED_AHEAD;
        }
        let height = self.cleared_bottom - first;
        let (old, new) = self.buffer[self.corner..][..(right - first) * stride].split_at_mut(old_length * stride);
        if height > old_height {
            old.chunks_exact_mut(stride).for_each(|column| column[old_height..height].fill(T::default()));
        }
        new.chunks_exact_mut(stride).for_each(|column| column[..height].fill(T::default()));
        self.right = right;
    }

    /// Sets the entries of one row that lie before the column `end`.
    #[inline]
    pub fn set_row(&mut self, row: usize, end: usize, entries: impl Iterator<Item = (usize, T)>) {
        let values = &mut self.buffer[self.corner + row - self.first..];
        // The entries from `end` on go to a spare place, as a branch would be mispredicted half of the time.
        let spare = values.len() - 1;
        for (column, value) in entries {
            values[std::hint::select_unpredictable(column < end, (column - self.first) * self.stride, spare)] = value;
        }
    }

    /// The block down to `bottom`.
    pub fn block(&mut self, bottom: usize) -> MatMut<'_, T> {
        let length = self.right - self.first;
        let whole = &mut self.buffer[self.corner..][..length * self.stride];
        MatMut::from_column_major_slice_mut(whole, self.stride, length).subrows_mut(0, bottom - self.first)
    }
}
