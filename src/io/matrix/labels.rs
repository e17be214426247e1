//! A file's own names for its rows, such as a node and a degree of freedom.

use crate::error::{Error, Result};
use crate::io::fault::quote;
use crate::io::text::number::parse_count;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Label {
    pub node: i64,
    pub dof: Option<u32>,
}

impl Label {
    pub fn parse(node: &[u8], dof: Option<&[u8]>) -> std::result::Result<Self, String> {
        let (sign, digits) = node.strip_prefix(b"-").map_or((1, node), |digits| (-1, digits));
        let magnitude = parse_count(digits).and_then(|count| i64::try_from(count).ok());
        let whole_dof = |word| {
            let dof = parse_count(word).and_then(|count| u32::try_from(count).ok());
            dof.ok_or_else(|| format!("the degree of freedom {} is not a whole number", quote(word)))
        };
        Ok(Self {
            node: sign * magnitude.ok_or_else(|| format!("the node {} is not a whole number", quote(node)))?,
            dof: dof.map(whole_dof).transpose()?,
        })
    }
}

impl fmt::Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}", self.node)?;
        self.dof.map_or(Ok(()), |dof| write!(formatter, " {dof}"))
    }
}

/// The name of each row of a matrix. Rows are in the order of rising labels.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Labels(pub(crate) Vec<Label>);

impl Labels {
    /// The rows' numbers, counted from `first`, for a matrix that has no other names.
    pub fn numbers(first: u32, rows: usize) -> Self {
        Self((first.into()..).take(rows).map(|node| Label { node, dof: None }).collect())
    }

    /// The labels as the numbers of a mesh's nodes.
    pub(crate) fn nodes(&self) -> Result<Vec<u32>> {
        let number = |label: &Label| {
            let number = u32::try_from(label.node).ok().filter(|_| label.dof.is_none());
            number.ok_or_else(|| Error::Invalid(format!("the label '{label}' of the permutation is no node's number")))
        };
        self.0.iter().map(number).collect()
    }
}
