//! Where the comments of a table start.

use crate::io::text::marks::error_value;

/// The length of the mark that starts a comment at `at`, if one does. The caller knows whether quotes hide it.
#[inline]
pub(super) fn mark_at(text: &[u8], at: usize) -> Option<usize> {
    let follows_blank = || at == 0 || text[at - 1].is_ascii_whitespace() || text[..at].ends_with("\u{a0}".as_bytes());
    let starts_line = || text[..at].iter().rfind(|byte| !b" \t".contains(byte)).is_none_or(|&byte| byte == b'\n');
    match &text[at..] {
        rest @ [b'#', ..] if error_value(rest).is_some() => None,
        [b'%', ..] | [b'#', b' ', ..] if at > 0 && b",;]".contains(&text[at - 1]) => Some(1),
        [b'%' | b'#' | b'!', ..] if follows_blank() => Some(1),
        [b'/', b'/', ..] if follows_blank() => Some(2),
        rest @ [b'*', b'*', ..] if starts_line() && !is_overflow(rest) => Some(2),
        // Markdown's fence.
        [b'`', b'`', b'`', ..] if starts_line() => Some(3),
        _ => None,
    }
}

/// Whether a line starts with the stars that Fortran prints for a number too wide for its field. Two stars, or stars
/// before words, start a comment of Abaqus.
fn is_overflow(text: &[u8]) -> bool {
    let line = || text.iter().take_while(|&&byte| byte != b'\n');
    let is_of_numbers = |byte: &u8| byte.is_ascii_digit() || b"* \t.+-eEdD".contains(byte);
    text.starts_with(b"***") && line().all(is_of_numbers) && line().any(u8::is_ascii_digit)
}

/// Splits a line into its data, and its comment without the mark.
pub(crate) fn split_comment(line: &[u8]) -> (&[u8], Option<&[u8]>) {
    let mut is_quoted = false;
    for (at, &byte) in line.iter().enumerate() {
        is_quoted ^= byte == b'"';
        if !is_quoted && let Some(mark) = mark_at(line, at) {
            return (&line[..at], Some(&line[at + mark..]));
        }
    }
    (line, None)
}

/// Whether a line is blank or a comment.
pub(crate) fn is_remark(line: &[u8]) -> bool {
    let text = line.trim_ascii_start();
    text.is_empty() || mark_at(text, 0).is_some()
}
