//! What parts the numbers of a line: blanks, commas, semicolons, quotes and brackets.

use super::complex;
use memchr::memchr3;

/// How a file writes its lines of numbers.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Dialect {
    /// If not, a comma outside parentheses belongs to its number.
    pub comma_separates: bool,
    /// Each line starts with a row name, as R and pandas write one.
    pub has_row_names: bool,
}

impl Dialect {
    /// Commas separate unless something else does so without them.
    pub fn of<'a>(lines: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let has_other_separator = |line: &[u8]| {
            // The blanks around a complex value's sign separate nothing.
            let line = line
                .split(|&byte| byte == b'+' || byte == b'-')
                .next()
                .filter(|_| complex::ends_line(line))
                .unwrap_or(line);
            let is_gap = |byte: &u8| byte.is_ascii_whitespace() || b",;".contains(byte);
            let runs: Vec<&[u8]> = line.chunk_by(|a, b| is_gap(a) == is_gap(b)).collect();
            let inner = runs.get(1..runs.len().saturating_sub(1)).unwrap_or_default();
            inner.iter().any(|run| is_gap(&run[0]) && !run.contains(&b','))
        };
        Self { comma_separates: !lines.into_iter().any(has_other_separator), has_row_names: false }
    }

    /// Overwrites all that separates with spaces, so that the words are the numbers. Comments stay as they are.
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

    fn blank_line(self, line: &mut [u8]) {
        if is_abaqus_comment(line) {
            return line[..2].copy_from_slice(b"% ");
        }
        complex::part_sum(line);
        let (mut is_quoted, mut is_paired, mut before) = (false, false, b' ');
        let (mut in_name, mut name_has_begun) = (self.has_row_names, false);
        for at in 0..line.len() {
            // Parentheses hold a complex number's pair. Around one number they are an accountant's minus, and stay.
            let opens_pair =
                line[at] == b'(' && line[at + 1..].iter().find(|byte| b"(),".contains(byte)) == Some(&b',');
            let byte = &mut line[at];
            let separates = match *byte {
                b'%' | b'#' if before == b' ' && !is_quoted => return,
                b'"' => {
                    is_quoted = !is_quoted;
                    true
                }
                b'(' | b')' => std::mem::replace(&mut is_paired, opens_pair) || opens_pair,
                b',' => is_paired || self.comma_separates && !is_quoted,
                byte => byte.is_ascii_whitespace() || b";[]".contains(&byte),
            };
            in_name &= !(name_has_begun && separates && !is_quoted);
            name_has_begun |= !separates;
            before = if separates || in_name { b' ' } else { *byte };
            *byte = before;
        }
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
            ("1 2 (3.5,-4)", "1 2 3.5 -4"),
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
