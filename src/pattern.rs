//! The positions of a square matrix's entries.

use crate::error::{Error, Result, require};
use crate::support::buckets::Groups;
use crate::support::buckets::starts_of;
use crate::support::memory::memory_limit;
use std::fmt::Display;

/// Positions and their sums must fit 32 bits, also in the graph of rows and columns.
pub(crate) const MOST_ROWS: usize = 500_000_000;
/// Two arcs for each entry must be countable in 32 bits.
pub(crate) const MOST_ENTRIES: usize = 2_000_000_000;
/// Entries are kept in blocks of about this many, which are the units of parallel work.
pub(crate) const BLOCK_ENTRIES: usize = 1 << 15;

/// Ordering takes at least this many bytes for each row, and for each entry.
const LEAST_BYTES: (u64, u64) = (64, 12);
/// Any system has this much.
const SURELY_FITS: u64 = 1 << 26;

/// A failed allocation aborts the process, which a library must not do to its host. So the memory is asked for first.
pub(crate) fn require_memory(rows: usize, entries: usize) -> Result<()> {
    let bytes = LEAST_BYTES.0 * rows as u64 + LEAST_BYTES.1 * entries as u64;
    // Memory that is never used would be optimised away, and its refusal with it.
    let is_granted = |bytes| std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok();
    // A control group grants any amount, and kills the process that uses it.
    let is_allowed = || memory_limit().is_none_or(|limit| bytes <= limit);
    if bytes <= SURELY_FITS || is_allowed() && usize::try_from(bytes).is_ok_and(is_granted) {
        Ok(())
    } else {
        Err(Error::Memory(bytes))
    }
}

/// The position of one stored entry, counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Entry {
    pub row: u32,
    pub column: u32,
}

impl Entry {
    pub fn mirror(self) -> Self {
        Self { row: self.column, column: self.row }
    }

    /// This position or its mirror, whichever is not above the diagonal.
    #[cfg(feature = "io")]
    pub fn lower(self) -> Self {
        if self.row < self.column { self.mirror() } else { self }
    }
}

/// Which entries of a square matrix are stored. Values play no part in an ordering.
///
/// Indices count from 0, may be of any integer type, and need be neither sorted nor distinct.
///
/// ```
/// use bwreorder::Pattern;
///
/// let by_rows = Pattern::from_csr(&[0, 2, 3], &[0, 1, 1])?;
/// let by_entries = Pattern::from_triplets(2, &[0, 0, 1], &[0, 1, 1])?;
/// assert!(by_rows.entries().eq(by_entries.entries()));
/// # Ok::<(), bwreorder::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Pattern {
    pub(crate) rows: usize,
    pub(crate) storage: Storage,
    /// Each entry also stands for its mirror across the diagonal.
    pub(crate) mirrored: bool,
}

/// Entries are kept as they came, as converting them would cost as much as an ordering.
#[derive(Clone, Debug)]
pub(crate) enum Storage {
    Blocks(Vec<Vec<Entry>>),
    Compressed(Compressed),
}

impl Default for Storage {
    fn default() -> Self {
        Self::Blocks(Vec::new())
    }
}

/// Compressed rows or, if `by_columns`, columns.
#[derive(Clone, Debug)]
pub(crate) struct Compressed {
    pub starts: Vec<u32>,
    pub indices: Vec<u32>,
    pub by_columns: bool,
}

impl Compressed {
    /// A copy of a caller's arrays, whose offsets and indices must be in range.
    pub fn checked<S: Index, I: Index>(starts: &[S], indices: &[I], by_columns: bool) -> Result<Self> {
        require!(!starts.is_empty(), "the start offsets are empty: n rows need n + 1 of them");
        let pattern = Pattern::empty(starts.len() - 1)?;
        let most = indices.len();
        require!(most <= MOST_ENTRIES, "the entries are above the limit of {MOST_ENTRIES}");
        require!(starts[0].try_into().ok() == Some(0), "the first start offset is {}, not 0", starts[0]);
        let mut from = 0;
        for (row, &end) in starts.iter().enumerate() {
            let to = end.try_into().unwrap_or(usize::MAX);
            require!((from..=most).contains(&to), "start offset {row} is {end}, outside {from} to {most}");
            from = to;
        }
        require!(from == most, "the start offsets end at {from}, but there are {most} indices");
        require_memory(pattern.rows, most)?;
        let compressed = Self { starts: narrowed(starts), indices: narrowed(indices), by_columns };
        // A test of all at once runs on vector instructions; the culprit is looked for afterwards.
        if compressed.indices.iter().fold(false, |is_outside, &index| is_outside | (index >= pattern.rows as u32)) {
            indices.iter().try_for_each(|&index| pattern.index(index).map(drop))?;
        }
        Ok(compressed)
    }

    fn list(&self, number: u32) -> &[u32] {
        &self.indices[self.starts[number as usize] as usize..self.starts[number as usize + 1] as usize]
    }

    /// The number of each row or column, with the indices in it.
    pub fn lists(&self) -> impl Iterator<Item = (u32, &[u32])> + Clone {
        (0..).zip(self.starts.windows(2).map(|ends| &self.indices[ends[0] as usize..ends[1] as usize]))
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry> + Clone {
        let entries = self.lists().flat_map(|(row, list)| list.iter().map(move |&column| Entry { row, column }));
        entries.map(|entry| if self.by_columns { entry.mirror() } else { entry })
    }
}

/// An integer type that can hold an index. Every primitive integer type is one.
pub trait Index: Copy + Display + TryInto<usize> {}
impl<T: Copy + Display + TryInto<usize>> Index for T {}

impl Pattern {
    /// From the (row, column) of each entry.
    pub fn from_entries<I: Index>(rows: usize, entries: impl IntoIterator<Item = (I, I)>) -> Result<Self> {
        let mut pattern = Self::empty(rows)?;
        for (row, column) in entries {
            pattern.push(pattern.index(row)?, pattern.index(column)?)?;
        }
        Ok(pattern)
    }

    /// From the row indices and the column indices of triplets.
    pub fn from_triplets<I: Index>(rows: usize, row_indices: &[I], column_indices: &[I]) -> Result<Self> {
        let (row_count, column_count) = (row_indices.len(), column_indices.len());
        require!(row_count == column_count, "there are {row_count} row indices but {column_count} column indices");
        Self::from_entries(rows, row_indices.iter().copied().zip(column_indices.iter().copied()))
    }

    /// From compressed sparse rows: row `i` has the columns `indices[starts[i]..starts[i + 1]]`.
    pub fn from_csr<S: Index, I: Index>(starts: &[S], indices: &[I]) -> Result<Self> {
        Self::from_compressed(starts, indices, false)
    }

    /// From compressed sparse columns: column `j` has the rows `indices[starts[j]..starts[j + 1]]`.
    pub fn from_csc<S: Index, I: Index>(starts: &[S], indices: &[I]) -> Result<Self> {
        Self::from_compressed(starts, indices, true)
    }

    fn from_compressed<S: Index, I: Index>(starts: &[S], indices: &[I], by_columns: bool) -> Result<Self> {
        let compressed = Compressed::checked(starts, indices, by_columns)?;
        Ok(Self { rows: starts.len() - 1, storage: Storage::Compressed(compressed), mirrored: false })
    }

    /// From a mesh, before assembly: the nodes of each element are all coupled to each other.
    /// Fails with [`Error::Memory`] if those pairs cannot fit.
    ///
    /// ```
    /// let triangles = [[0, 1, 3], [1, 2, 3]];
    /// let pattern = bwreorder::Pattern::from_elements(4, triangles)?;
    /// assert_eq!(bwreorder::measure(&pattern)?.metrics.bandwidth, 3);
    /// # Ok::<(), bwreorder::Error>(())
    /// ```
    pub fn from_elements<I: Index, E: AsRef<[I]>>(nodes: usize, elements: impl IntoIterator<Item = E>) -> Result<Self> {
        let mut pattern = Self::empty(nodes)?;
        let mut starts = vec![0u32];
        let mut members = Vec::new();
        require_memory(nodes, 0)?;
        for element in elements {
            element.as_ref().iter().try_for_each(|&node| pattern.index(node).map(|node| members.push(node)))?;
            require!(
                members.len().max(starts.len()) <= MOST_ENTRIES,
                "the elements' nodes are above the limit of {MOST_ENTRIES}"
            );
            starts.push(members.len() as u32);
        }
        // Row by row, from the elements around its node, so that no pair is held once for each element.
        let elements = Compressed { starts, indices: members, by_columns: false };
        let by_node =
            elements.lists().flat_map(|(element, nodes)| nodes.iter().map(move |&node| (node as usize, element)));
        let around = Groups::scatter(by_node, starts_of(elements.indices.iter().map(|&node| node as usize), nodes));
        let mut last_row = vec![u32::MAX; nodes];
        let mut columns = Vec::new();
        // The pairs can far outnumber the list's entries. Those of the largest element are certain. For the others,
        // memory is asked for whenever their number has grown by half.
        let mut pairs = 0;
        let mut granted = pairs_of_largest(&elements);
        require_memory(nodes, granted)?;
        for row in 0..nodes as u32 {
            for &element in around.get(row as usize) {
                let nodes = elements.list(element).iter().copied();
                columns.extend(
                    nodes.filter(|&node| node <= row && std::mem::replace(&mut last_row[node as usize], row) != row),
                );
            }
            pairs += columns.len();
            if pairs > granted {
                granted = pairs + pairs / 2;
                require_memory(nodes, pairs)?;
            }
            columns.sort_unstable();
            columns.drain(..).try_for_each(|column| pattern.push(row, column))?;
        }
        Ok(pattern.symmetric())
    }

    /// Declares that each entry also stands for its mirror, as when one triangle is stored.
    pub fn symmetric(self) -> Self {
        Self { mirrored: true, ..self }
    }

    /// The number of rows, which is also the number of columns.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The (row, column) of every entry, with the mirrors that a symmetric pattern implies.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize)> {
        self.stored_entries().flat_map(|entry| {
            let mirror = (self.mirrored && entry.row != entry.column).then(|| entry.mirror());
            std::iter::once(entry).chain(mirror).map(|entry| (entry.row as usize, entry.column as usize))
        })
    }

    fn stored_entries(&self) -> impl Iterator<Item = Entry> {
        let (blocks, compressed) = match &self.storage {
            Storage::Blocks(blocks) => (&blocks[..], None),
            Storage::Compressed(compressed) => (&[][..], Some(compressed)),
        };
        blocks.iter().flatten().copied().chain(compressed.into_iter().flat_map(Compressed::entries))
    }

    pub(crate) fn stored(&self) -> usize {
        match &self.storage {
            Storage::Blocks(blocks) => blocks.iter().map(Vec::len).sum(),
            Storage::Compressed(compressed) => compressed.indices.len(),
        }
    }

    /// The entries of a pattern that was made entry by entry, as that of a file is.
    #[cfg(feature = "io")]
    pub(crate) fn blocks(&self) -> &[Vec<Entry>] {
        let Storage::Blocks(blocks) = &self.storage else { unreachable!("the pattern was made entry by entry") };
        blocks
    }

    pub(crate) fn blocks_mut(&mut self) -> &mut Vec<Vec<Entry>> {
        let Storage::Blocks(blocks) = &mut self.storage else { unreachable!("the pattern was made entry by entry") };
        blocks
    }

    /// The pattern of the nodes, when each has `block` consecutive rows.
    pub(crate) fn of_blocks(&self, block: usize) -> Self {
        let nodes = self.stored_entries().map(|entry| (entry.row / block as u32, entry.column / block as u32));
        let mut previous = None;
        let changes = nodes.filter(|&entry| previous.replace(entry) != Some(entry));
        Self { mirrored: self.mirrored, ..Self::from_checked(self.rows / block, changes) }
    }

    /// The general pattern after rows and columns have moved to these positions.
    pub(crate) fn permuted(&self, row_position: &[u32], column_position: &[u32]) -> Self {
        Self::from_checked(self.rows, self.entries().map(|(row, column)| (row_position[row], column_position[column])))
    }

    /// Takes entries that are known to be in range.
    pub(crate) fn from_checked(rows: usize, entries: impl Iterator<Item = (u32, u32)>) -> Self {
        let mut entries = entries.map(|(row, column)| Entry { row, column });
        let next_block =
            || Some(entries.by_ref().take(BLOCK_ENTRIES).collect::<Vec<_>>()).filter(|block| !block.is_empty());
        Self { rows, storage: Storage::Blocks(std::iter::from_fn(next_block).collect()), mirrored: false }
    }

    pub(crate) fn empty(rows: usize) -> Result<Self> {
        require!(rows <= MOST_ROWS, "{rows} rows are above the limit of {MOST_ROWS}");
        Ok(Self { rows, ..Self::default() })
    }

    pub(crate) fn index<I: Index>(&self, index: I) -> Result<u32> {
        let value = index.try_into().unwrap_or(usize::MAX);
        require!(value < self.rows, "index {index} is outside a matrix of {} rows, counted from 0", self.rows);
        Ok(value as u32)
    }

    fn push(&mut self, row: u32, column: u32) -> Result<()> {
        let entry = Entry { row, column };
        let blocks = self.blocks_mut();
        match blocks.last_mut() {
            Some(block) if block.len() < BLOCK_ENTRIES => block.push(entry),
            _ => {
                blocks.push(vec![entry]);
                let fits = blocks.len() * BLOCK_ENTRIES <= MOST_ENTRIES;
                require!(fits, "the entries are above the limit of {MOST_ENTRIES}");
            }
        }
        Ok(())
    }
}

/// The entries in one triangle that the longest list couples.
fn pairs_of_largest(elements: &Compressed) -> usize {
    let largest = elements.lists().map(|(_, nodes)| nodes).max_by_key(|nodes| nodes.len());
    let mut nodes = largest.unwrap_or_default().to_vec();
    nodes.sort_unstable();
    nodes.dedup();
    nodes.len().saturating_mul(nodes.len() + 1) / 2
}

/// The indices in 32 bits, with `u32::MAX` for any that does not fit.
fn narrowed<I: Index>(indices: &[I]) -> Vec<u32> {
    let narrow = |index: I| index.try_into().ok().and_then(|index: usize| u32::try_from(index).ok());
    indices.iter().map(|&index| narrow(index).unwrap_or(u32::MAX)).collect()
}
