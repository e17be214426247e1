//! The comments of a file, which are kept to be written again.

use super::lines::to_text;
use crate::io::fault::{Parsed, refuse};
use crate::io::limits::MOST_COMMENT_BYTES;

#[derive(Clone, Default)]
pub(crate) struct Comments {
    /// Each comment, without its mark.
    pub lines: Vec<String>,
    /// The memory that they take.
    pub bytes: usize,
}

impl Comments {
    pub fn add(&mut self, comment: Option<&[u8]>, line: u64) -> Parsed<()> {
        comment.map_or(Ok(()), |comment| self.push(to_text(comment).into_owned(), line))
    }

    pub fn append(&mut self, later: Comments, line: u64) -> Parsed<()> {
        later.lines.into_iter().try_for_each(|comment| self.push(comment, line))
    }

    fn push(&mut self, comment: String, line: u64) -> Parsed<()> {
        self.bytes += comment.len() + size_of::<String>();
        if self.bytes > MOST_COMMENT_BYTES {
            refuse!(line, "the comments are above the limit of {} MiB", MOST_COMMENT_BYTES >> 20);
        }
        self.lines.push(comment);
        Ok(())
    }
}
