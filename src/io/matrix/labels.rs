//! A file's own names for its rows, such as a node and a degree of freedom.

use crate::error::{Error, Result};
use crate::io::fault::{Parsed, quote, refuse};
use crate::io::text::lines::{Lines, split_comment, words};
use crate::io::text::number::parse_count;
use crate::io::{Fault, ReadOptions, limits, read_lines};
use crate::permutation::Permutation;
use std::fmt;
use std::io::{Read, Write};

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

    /// Reads what [`write`](Self::write) wrote. `name` is used in messages.
    pub fn read(input: impl Read + Send, name: &str) -> Result<Self> {
        read_lines(input, name, &ReadOptions::default(), |lines, _| Self::parse(lines)).map(|(labels, _)| labels)
    }

    /// The same, but `None` if the file was not written with this permutation, as one of an earlier run was not.
    pub fn read_if_of(input: impl Read + Send, name: &str, permutation: &Permutation) -> Result<Option<Self>> {
        let (labels, lines) = read_lines(input, name, &ReadOptions::default(), |lines, _| Self::parse(lines))?;
        Ok(permutation.apply(&lines).is_ok_and(|lines| lines.is_sorted()).then_some(labels))
    }

    /// The labels as the numbers of a mesh's nodes.
    pub(crate) fn nodes(&self) -> Result<Vec<u32>> {
        let number = |label: &Label| {
            let number = u32::try_from(label.node).ok().filter(|_| label.dof.is_none());
            number.ok_or_else(|| Error::Invalid(format!("the label '{label}' of the permutation is no node's number")))
        };
        self.0.iter().map(number).collect()
    }

    /// Writes the label of each new row, one a line: a node, or a node and a degree of freedom.
    pub fn write(&self, permutation: &Permutation, out: &mut dyn Write) -> Result<()> {
        permutation.require_len(self.0.len())?;
        Ok(permutation.old_of_new().iter().try_for_each(|&old| writeln!(out, "{}", self.0[old as usize]))?)
    }

    /// Also returns the line of each label.
    fn parse(lines: &mut Lines) -> Parsed<(Self, Vec<u64>)> {
        let mut labels = Vec::new();
        while let Some((number, line)) = lines.next()? {
            let data = split_comment(line).0;
            let label = match words(&data).take(3).collect::<Vec<_>>()[..] {
                [] => continue,
                [node] => Label::parse(node, None),
                [node, dof] => Label::parse(node, Some(dof)),
                _ => refuse!(number, "expected a label 'node' or 'node dof', but found {}", quote(line)),
            };
            labels.push((label.map_err(|cause| Fault::at(number, cause))?, number));
            limits::rows(labels.len() as u64, number)?;
        }
        labels.sort_unstable();
        if let Some([(label, first), (_, again)]) = labels.array_windows().find(|[a, b]| a.0 == b.0) {
            refuse!(*again, "the label '{label}' is repeated from line {first}");
        }
        let (labels, lines) = labels.into_iter().unzip();
        Ok((Self(labels), lines))
    }
}
