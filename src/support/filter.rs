//! A filter for inner loops, whose answers cannot be predicted.

/// The most items that one call takes.
pub(crate) const WORD: usize = u64::BITS as usize;

/// Writes those of 1 to [`WORD`] `items` whose answer is true to `list[end..]`, and returns the new end.
///
/// The answers are first collected as bits. A branch on each would often be mispredicted, and if each moved the end,
/// the loads for the next answer would wait for it.
#[inline(always)]
pub(crate) fn append_chosen(
    list: &mut [u32],
    mut end: usize,
    items: &[u32],
    answers: impl Iterator<Item = bool>,
) -> usize {
    let mut bits =
        answers.fold(0u64, |bits, answer| 2 * bits + u64::from(answer)).reverse_bits() >> (WORD - items.len());
    while bits != 0 {
        list[end] = items[bits.trailing_zeros() as usize];
        (end, bits) = (end + 1, bits & (bits - 1));
    }
    end
}
