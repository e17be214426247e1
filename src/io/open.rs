//! From a file's bytes to its lines, together with the clues to its format.

use super::ReadOptions;
use super::fault::Parsed;
use super::matrix::format::Format;
use super::signatures::{self, FileStart};
use super::text::lines::Lines;
use super::text::source::Reader;
use crate::error::Result;
use std::io::Read;

/// What the options, the signature and the name say about a file's format.
#[derive(Clone, Copy)]
pub(crate) struct Clues {
    pub certain: Option<Format>,
    pub by_name: Option<Format>,
}

impl Clues {
    pub fn is_workspace(self, lines: &mut Lines) -> Parsed<bool> {
        // A Gmsh file may be binary, and have no lines to look at. To a table of elements, Octave's lines are comments.
        Ok(!matches!(self.certain, Some(Format::Gmsh | Format::Elements))
            && FileStart::Text(lines.peek()?).is_workspace())
    }
}

/// Unpacks and decodes a file for `parse`, and names the file in any fault.
pub(super) fn read_lines<T>(
    input: impl Read + Send,
    name: &str,
    options: &ReadOptions,
    parse: impl Fn(&mut Lines, Clues) -> Parsed<T>,
) -> Result<T> {
    let parse = &|lines: &mut Lines, head: &[u8], member: Option<&str>| {
        let certain = match options.format {
            Format::Auto if let Some(format) = FileStart::Bytes(head).format() => Some(format),
            Format::Auto => FileStart::Text(lines.peek()?).format(),
            format => Some(format),
        };
        parse(lines, Clues { certain, by_name: signatures::format_by_name(member.unwrap_or(name)) })
    };
    let reader = Reader { parse, likelihood: signatures::likelihood, refusal: |head| FileStart::Bytes(head).refusal() };
    reader.read(Box::new(input)).map_err(|fault| fault.in_file(name))
}
