//! A choice among the columns of a table.

use crate::error::Error;
use std::fmt;
use std::str::FromStr;

/// Columns and runs of them, written as `2-4`, as `1,4`, or as `2-` for all from the second on. Columns count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeColumns {
    /// The first column, counted from 0.
    start: usize,
    end: usize,
    /// Bit i is set if column `start + i` is left out.
    holes: u128,
}

impl NodeColumns {
    pub(crate) const FIRST: Self = Self::run(0, 1);
    pub(super) const ALL: Self = Self::run(0, usize::MAX);

    pub(super) const fn run(start: usize, end: usize) -> Self {
        Self { start, end, holes: 0 }
    }

    /// These columns of a table of this width, in rising order. If the last is among them, so are any later ones.
    pub(super) fn of(columns: &[usize], width: usize) -> Option<Self> {
        let end_of = |column: usize| if column + 1 == width { usize::MAX } else { column + 1 };
        Self::of_runs(columns.iter().map(|&column| (column, end_of(column))).collect())
    }

    fn of_runs(mut runs: Vec<(usize, usize)>) -> Option<Self> {
        runs.sort_unstable();
        let mut all = Self::run(runs.first()?.0, runs[0].1);
        for (start, end) in runs {
            for hole in all.end..start {
                all.holes |= 1u128.checked_shl((hole - all.start) as u32)?;
            }
            all.end = all.end.max(end);
        }
        Some(all)
    }

    #[inline]
    pub(super) fn contains(&self, column: usize) -> bool {
        (self.start..self.end).contains(&column)
            && (column - self.start >= 128 || self.holes >> (column - self.start) & 1 == 0)
    }
}

impl FromStr for NodeColumns {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let run = |text: &str| {
            let (first, last) = text.split_once('-').unwrap_or((text, text));
            let start = first.trim().parse::<usize>().ok()?.checked_sub(1)?;
            let end = if last.is_empty() { usize::MAX } else { last.trim().parse().ok()? };
            (start < end).then_some((start, end))
        };
        let columns = text.split(',').map(run).collect::<Option<_>>().and_then(Self::of_runs);
        columns.ok_or_else(|| Error::Options("expected columns such as 2-4, 2- or 1,4, counted from 1".into()))
    }
}

impl fmt::Display for NodeColumns {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let holes = (0..128).filter(|bit| self.holes >> bit & 1 == 1).map(|bit| self.start + bit);
        let mut runs = Vec::new();
        let mut start = self.start;
        for end in holes.chain([self.end]) {
            match end - start {
                0 => {}
                1 => runs.push(end.to_string()),
                _ if end == usize::MAX => runs.push(format!("{}-", start + 1)),
                _ => runs.push(format!("{}-{end}", start + 1)),
            }
            start = end.saturating_add(1);
        }
        formatter.write_str(&runs.join(","))
    }
}
