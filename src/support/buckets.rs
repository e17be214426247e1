//! A parallel, stable counting sort in two passes, each of which stays in the cache.
//!
//! Building a graph and writing a matrix by columns both scatter millions of items by key.
//! Scattering them first into ranges of keys lets threads finish the ranges independently.

use crate::support::parallel;
use std::borrow::Cow;
use std::ops::Range;

/// A bucket has up to twice this many items, and so fits the second-level cache.
const ITEMS_PER_BUCKET: usize = 1 << 14;
/// With more buckets, the first pass would write to too many places at once.
const MOST_BUCKETS: usize = 1 << 10;

/// Items sorted by key: those of the `k`-th key are `items[starts[k]..starts[k + 1]]`.
pub(crate) struct Groups<'a, T: Clone> {
    pub items: Cow<'a, [T]>,
    starts: Vec<u32>,
}

impl<'a, T: Copy + Default> Groups<'a, T> {
    /// Sorts (key, item) pairs whose keys are below `key_limit`. Ties keep their order.
    pub fn sort(pairs: impl Iterator<Item = (usize, T)> + Clone, key_limit: usize) -> Self {
        Self::scatter(pairs.clone(), starts_of(pairs.map(|(key, _)| key), key_limit))
    }

    /// The same sort, where the keys have been counted already.
    pub fn scatter(pairs: impl Iterator<Item = (usize, T)>, starts: Vec<u32>) -> Self {
        let mut next = starts.clone();
        let mut items = vec![T::default(); starts[starts.len() - 1] as usize];
        pairs.for_each(|(key, item)| {
            items[next[key] as usize] = item;
            next[key] += 1;
        });
        Self { items: items.into(), starts }
    }

    /// Sorts the pairs. Most files are sorted by row or by column already, and then nothing is copied.
    fn of(items: Cow<'a, [T]>, key_limit: usize, key: impl Fn(&T) -> usize) -> Self {
        if !items.is_sorted_by_key(&key) {
            return Self::sort(items.iter().map(|item| (key(item), *item)), key_limit);
        }
        let starts = (0..=key_limit).map(|own| items.partition_point(|item| key(item) < own) as u32).collect();
        Self { items, starts }
    }

    fn range(&self, index: usize) -> Range<usize> {
        self.starts[index] as usize..self.starts[index + 1] as usize
    }

    pub fn get(&self, index: usize) -> &[T] {
        &self.items[self.range(index)]
    }
}

/// Blocks of items, each split into buckets of consecutive keys.
pub(crate) struct Buckets<'a, T: Clone> {
    blocks: Vec<Groups<'a, T>>,
    key_limit: usize,
    /// A bucket holds `1 << shift` keys.
    shift: u32,
}

impl<'a, T: Copy + Default + Send + Sync> Buckets<'a, T> {
    /// Splits the blocks. Which keys a bucket holds depends only on `item_count` and `key_limit`.
    pub fn new(
        block_count: usize,
        block: impl Fn(usize) -> Cow<'a, [T]> + Sync,
        item_count: usize,
        key_limit: usize,
        key: impl Fn(&T) -> u32 + Sync,
    ) -> Self {
        let wanted = (item_count / ITEMS_PER_BUCKET).clamp(1, MOST_BUCKETS);
        let shift = key_limit.div_ceil(wanted).next_power_of_two().ilog2();
        let count = key_limit.div_ceil(1 << shift);
        let split = |number| Groups::of(block(number), count, |item| (key(item) >> shift) as usize);
        let blocks = parallel::map(item_count as u64, 0..block_count, split);
        Self { blocks, key_limit, shift }
    }

    pub fn len(&self) -> usize {
        self.key_limit.div_ceil(1 << self.shift)
    }

    pub fn keys(&self, bucket: usize) -> Range<usize> {
        bucket << self.shift..self.key_limit.min((bucket + 1) << self.shift)
    }

    /// A bucket's items in their first order: one slice for each block.
    pub fn parts(&self, bucket: usize) -> Vec<&[T]> {
        self.blocks.iter().map(|block| block.get(bucket)).collect()
    }
}

/// Where each key's run would start if the keys were sorted; the last element is their number.
pub(crate) fn starts_of(keys: impl Iterator<Item = usize>, key_limit: usize) -> Vec<u32> {
    let mut starts = vec![0; key_limit + 1];
    keys.for_each(|key| starts[key] += 1);
    let mut total = 0;
    for start in &mut starts {
        total += std::mem::replace(start, total);
    }
    starts
}
