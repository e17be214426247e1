//! What parts the numbers of a line: blanks, commas, semicolons, quotes and brackets.

use super::complex;
use super::marks::error_value;
use memchr::{memchr2, memchr3};

/// How a file writes its lines of numbers.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Dialect {
    /// Whether commas separate. If not, a comma outside parentheses belongs to its number.
    pub comma_separates: bool,
    /// Each line starts with a row name, as R and pandas write one.
    pub has_row_names: bool,
    /// A pair in parentheses at the start of a line is a complex value. If not, it is a row and a column.
    pub starts_with_value: bool,
}

impl Dialect {
    /// Whatever could separate does so. This finds the words of a line before its file's dialect is known.
    pub const ALL_SEPARATE: Self = Self { comma_separates: true, has_row_names: false, starts_with_value: false };

    pub fn of<'a>(lines: impl IntoIterator<Item = &'a [u8]> + Clone) -> Self {
        let has_other_separator = |line: &[u8]| {
            let mut line = line.to_vec();
            close_up_complex_values(&mut line);
            let is_gap = |byte: &u8| byte.is_ascii_whitespace() || b",;".contains(byte);
            let runs: Vec<&[u8]> = line.trim_ascii().chunk_by(|a, b| is_gap(a) == is_gap(b)).collect();
            let inner = runs.get(1..runs.len().saturating_sub(1)).unwrap_or_default();
            inner.iter().any(|run| is_gap(&run[0]) && !run.contains(&b','))
        };
        let pairs = |line: &[u8]| (0..line.len()).filter(|&at| list_at(line, at).is_some()).count();
        Self {
            // Commas separate unless something else does so without them.
            comma_separates: !lines.clone().into_iter().any(has_other_separator),
            has_row_names: false,
            // Indices and a value are at most two pairs.
            starts_with_value: lines.into_iter().any(|line| pairs(line) > 2),
        }
    }

    /// Overwrites all that separates with spaces, so that the words are the numbers, real or complex.
    /// Comments stay as they are.
    pub fn blank(self, text: &mut [u8]) {
        let comma = if self.comma_separates { b',' } else { b';' };
        let is_intricate =
            self.has_row_names || [b"\"([", b"%#*", b"ijj"].iter().any(|&&[a, b, c]| memchr3(a, b, c, text).is_some());
        if is_intricate {
            return text.split_mut(|&byte| byte == b'\n').for_each(|line| self.blank_line(line));
        }
        for byte in text {
            *byte = if (*byte == comma) | (*byte == b';') | (*byte == b']') { b' ' } else { *byte };
        }
    }

    /// A copy of one line in which all that separates is overwritten with spaces.
    pub fn blanked(self, line: &[u8]) -> Vec<u8> {
        let mut text = line.to_vec();
        self.blank(&mut text);
        text
    }

    fn blank_line(self, line: &mut [u8]) {
        if is_abaqus_comment(line) {
            return line[..2].copy_from_slice(b"% ");
        }
        close_up_complex_values(line);
        let (mut is_quoted, mut before, mut at) = (false, b' ', 0);
        let (mut in_name, mut has_begun) = (self.has_row_names, false);
        while at < line.len() {
            // Parentheses around one number are an accountant's minus, and stay.
            if let Some(list) = list_at(line, at).filter(|_| !in_name).map(|end| &mut line[at..end]) {
                let is_value = (has_begun || self.starts_with_value) && complex::parts(list).is_some();
                list.iter_mut().filter(|byte| !is_value && b"(,)".contains(byte)).for_each(|byte| *byte = b' ');
                if is_value {
                    (at, before, has_begun) = (at + list.len(), b')', true);
                    continue;
                }
            }
            let separates = match line[at] {
                b'%' | b'#' if before == b' ' && !is_quoted && error_value(&line[at..]).is_none() => return,
                b'"' => {
                    is_quoted = !is_quoted;
                    true
                }
                b',' => self.comma_separates && !is_quoted,
                byte => byte.is_ascii_whitespace() || b";[]".contains(&byte),
            };
            let ends_name = in_name && has_begun && separates && !is_quoted;
            (in_name, has_begun) = (in_name && !ends_name, !ends_name && (has_begun || !separates));
            before = if separates || in_name { b' ' } else { line[at] };
            line[at] = before;
            at += 1;
        }
    }
}

/// The end of the list in parentheses that starts at `at`, if one does and it has a comma.
fn list_at(line: &[u8], at: usize) -> Option<usize> {
    let inside = line[at..].strip_prefix(b"(")?;
    let length = memchr2(b'(', b')', inside).filter(|&length| inside[length] == b')')?;
    inside[..length].contains(&b',').then_some(at + length + 2)
}

/// Moves the blanks in `1 - 2im` and `(1, -2)` behind them, so that each is one word. Comments stay as they are.
fn close_up_complex_values(line: &mut [u8]) {
    let data_end = memchr2(b'%', b'#', line).unwrap_or(line.len());
    let mut at = 0;
    while at < data_end {
        let end = match line[at] {
            b'(' => list_at(line, at).filter(|&end| complex::parts(&line[at..end]).is_some()),
            b' ' => complex::spaced_term(&line[at..]).map(|length| at + length),
            _ => None,
        };
        if let Some(end) = end {
            // The sort is stable, so it moves nothing but the blanks.
            line[at..end].sort_by_key(u8::is_ascii_whitespace);
        }
        // A run of blanks is looked at once.
        let blanks = line[at..].iter().take_while(|&&byte| byte == b' ').count();
        at = end.unwrap_or(at + blanks.max(1));
    }
}

pub(crate) fn is_abaqus_comment(line: &[u8]) -> bool {
    line.starts_with(b"**")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::text::lines::words;

    #[test]
    fn the_numbers_remain_as_words() {
        let cases = [
            ("1,2, 3.5,", "1 2 3.5"),
            ("1;2;3,5", "1 2 3,5"),
            ("1\t2\t3,5", "1 2 3,5"),
            ("1,2,3.5;", "1 2 3.5"),
            ("\"1\",\"2\",\"3,5\"", "1 2 3,5"),
            ("1 2 (3.5,-4)", "1 2 (3.5,-4)"),
            ("(1, 2)\t(3.5, -4)", "1 2 (3.5,-4)"),
            ("(1, 2, 3.5)", "1 2 3.5"),
            ("(1,0) (2,0) (3,4)", "(1,0) (2,0) (3,4)"),
            ("1 + 0im, 2, 3 - 4im", "1+0im 2 3-4im"),
            ("[1, 2, 3],", "1 2 3"),
            ("1,2,(3.5)", "1 2 (3.5)"),
        ];
        for (line, expected) in cases {
            let mut text = line.as_bytes().to_vec();
            Dialect::of([line.as_bytes()]).blank(&mut text);
            assert_eq!(words(&text).collect::<Vec<_>>().join(&b' '), expected.as_bytes(), "{line}");
        }
    }
}
