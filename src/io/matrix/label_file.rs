//! Files of labels, with one on each line.

use super::labels::{Label, Labels};
use crate::error::Result;
use crate::io::fault::{Fault, Parsed, quote, refuse};
use crate::io::open::read_lines;
use crate::io::text::lines::{Lines, split_comment, words};
use crate::io::{ReadOptions, limits};
use crate::permutation::Permutation;
use std::io::{Read, Write};

impl Labels {
    /// Reads what [`write`](Self::write) wrote. `name` is used in messages.
    pub fn read(input: impl Read + Send, name: &str) -> Result<Self> {
        read_lines(input, name, &ReadOptions::default(), |lines, _| Self::parse(lines)).map(|(labels, _)| labels)
    }

    /// As [`read`](Self::read), but `None` if the file was not written with this permutation, such as one of an earlier
    /// run.
    pub fn read_if_of(input: impl Read + Send, name: &str, permutation: &Permutation) -> Result<Option<Self>> {
        let (labels, lines) = read_lines(input, name, &ReadOptions::default(), |lines, _| Self::parse(lines))?;
        Ok(permutation.apply(&lines).is_ok_and(|lines| lines.is_sorted()).then_some(labels))
    }

    /// Writes the label of each new row, one a line: a node, or a node and a degree of freedom.
    pub fn write(&self, permutation: &Permutation, out: &mut dyn Write) -> Result<()> {
        permutation.require_len(self.0.len())?;
        Ok(permutation.old_of_new().iter().try_for_each(|&old| writeln!(out, "{}", self.0[old as usize]))?)
    }

    /// Returns the labels, and the line of each.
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
