//! The one rule by which a table's layout is chosen.
//!
//! Flags come first, then headings, then the content, and a later source only fills what the earlier ones left open.
//! If one layout fits the whole file, it is read. If none does, the reader refuses with the line and the cause. If two
//! do, with different results, the file is refused by [`ambiguous`].

use crate::io::fault::{Fault, quote};

/// One way to read a line, and the flag that asks for it.
pub(crate) struct Reading {
    meaning: String,
    flag: String,
}

impl Reading {
    pub fn new(meaning: impl ToString, flag: impl ToString) -> Self {
        Self { meaning: meaning.to_string(), flag: flag.to_string() }
    }
}

/// The refusal of a table that two layouts fit, with both readings of one of its lines.
pub(crate) fn ambiguous(line: u64, text: &[u8], [first, second]: [Reading; 2]) -> Fault {
    let cause = format!(
        "{} can be read in two ways: as {}, or as {}; pass {} or {}",
        quote(text),
        first.meaning,
        second.meaning,
        first.flag,
        second.flag
    );
    let mut fault = Fault::at(line, cause);
    fault.is_ambiguity = true;
    fault
}

/// The refusal of a first line that may be a row, or else stand above the rows.
pub(crate) fn row_or_head(line: u64, text: &[u8], as_row: &str, as_head: &str) -> Fault {
    let head_until = |line: u64| format!("--header-lines {line}");
    ambiguous(line, text, [Reading::new(as_row, head_until(line - 1)), Reading::new(as_head, head_until(line))])
}
