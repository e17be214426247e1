//! How far the rows of an ordered matrix reach, and the panels of its variable band.

use super::Kind;
use super::orders::Orders;
use super::panel::width_for;
use crate::solve::csr::Structure;

/// One panel: its first column, its width, and the ends of the rows and of the columns that its entries reach.
#[derive(Clone, Copy)]
pub(super) struct PanelBounds {
    pub first: usize,
    pub width: usize,
    pub bottom: usize,
    /// The end of the columns without interchanges.
    pub right: usize,
    /// Their end with any interchanges: the end of all rows above `bottom`.
    pub farthest: usize,
}

pub(in crate::solve) struct VariableBand {
    /// For each row, the column after its last entry. That is beyond the diagonal.
    pub(super) ends: Vec<u32>,
    pub(super) steps: Vec<PanelBounds>,
    pub(super) bandwidth: usize,
}

impl VariableBand {
    /// The envelope of the block before any border.
    pub fn of(structure: &Structure, orders: &Orders) -> Self {
        let size = orders.inner_size() as u32;
        let columns = orders.columns().new_of_old();
        // For each column, the row after the last one that starts there.
        let mut bottoms = (1..=size).collect::<Vec<u32>>();
        let mut ends = vec![0; size as usize];
        let mut bandwidth = 0;
        for (old, &row) in orders.rows.new_of_old().iter().enumerate().filter(|(_, row)| **row < size) {
            let (first, last) = structure.row(old).iter().fold((row, row), |(first, last), &column| {
                let column = columns[column as usize];
                (first.min(column), last.max(if column < size { column } else { row }))
            });
            bottoms[first as usize] = bottoms[first as usize].max(row + 1);
            ends[row as usize] = last + 1;
            bandwidth = bandwidth.max(row - first).max(last - row);
        }
        Self { steps: steps(&bottoms, &ends), ends, bandwidth: bandwidth as usize }
    }

    pub fn size(&self) -> usize {
        self.ends.len()
    }

    /// The entries and the multiplications of the factors. `interchanges` is how far those widen U, as a share of the
    /// farthest that they could.
    pub fn counts(&self, kind: Kind, interchanges: f64) -> (f64, f64) {
        self.steps.iter().fold((0.0, 0.0), |(entries, multiplications), step| {
            let width = step.width as f64;
            let height = (step.bottom - step.first) as f64;
            let length = (step.right - step.first) as f64 + interchanges * (step.farthest - step.right) as f64;
            match kind {
                Kind::Cholesky => (entries + width * height, multiplications + width * height * height / 2.0),
                Kind::Indefinite | Kind::Lu => {
                    (entries + width * (height + length - width), multiplications + width * height * length)
                }
            }
        })
    }

    /// The number of places in the variable band.
    pub fn area(&self) -> f64 {
        self.counts(Kind::Lu, 0.0).0
    }
}

fn steps(bottoms: &[u32], ends: &[u32]) -> Vec<PanelBounds> {
    let highest = |so_far: usize, more: &[u32]| more.iter().fold(so_far as u32, |most, &own| most.max(own)) as usize;
    let mut steps = Vec::new();
    let mut last = PanelBounds { first: 0, width: 0, bottom: 0, right: 0, farthest: 0 };
    while last.first + last.width < ends.len() {
        let first = last.first + last.width;
        let width = width_for(last.bottom.max(bottoms[first] as usize) - first).min(ends.len() - first);
        let bottom = highest(last.bottom, &bottoms[first..first + width]);
        let right = highest(last.right, &ends[first..first + width]);
        last =
            PanelBounds { first, width, bottom, right, farthest: highest(last.farthest, &ends[last.bottom..bottom]) };
        steps.push(last);
    }
    steps
}
