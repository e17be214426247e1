//! The order of a mesh's elements, which sets the cost of a frontal solver (Irons, 1970).

use crate::error::{Result, require};
use crate::pattern::{Index, MOST_ENTRIES};
use crate::permutation::{Permutation, identity, rank_by};

/// Sorts elements by their lowest node in the new numbering `nodes`. Ties keep their order.
///
/// A frontal solver that assembles them so meets no larger front than the `max_wavefront` of that numbering.
/// The elements name their nodes by the old numbers, from 0.
///
/// ```
/// let nodes = bwreorder::Permutation::from_old_of_new(vec![3, 2, 1, 0])?;
/// let order = bwreorder::element_order([[0, 1], [2, 3], [1, 2]], &nodes)?;
/// assert_eq!(order.old_of_new(), [1, 2, 0]);
/// # Ok::<(), bwreorder::Error>(())
/// ```
pub fn element_order<I: Index, E: AsRef<[I]>>(
    elements: impl IntoIterator<Item = E>,
    nodes: &Permutation,
) -> Result<Permutation> {
    let position = nodes.new_of_old();
    let count = nodes.len();
    let mut lowest = Vec::new();
    for element in elements {
        let mut least = count as u32;
        for &node in element.as_ref() {
            let index = node.try_into().unwrap_or(usize::MAX);
            require!(index < count, "{node} is not one of the {count} nodes, counted from 0");
            least = least.min(position[index]);
        }
        lowest.push(least);
        require!(lowest.len() <= MOST_ENTRIES, "the elements are above the limit of {MOST_ENTRIES}");
    }
    Ok(Permutation::from_order(rank_by(&identity(lowest.len()), &lowest, count + 1)))
}
