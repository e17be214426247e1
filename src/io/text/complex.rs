//! A complex value at the end of a line, as MATLAB (`1-2i`), NumPy (`(1-2j)`), Julia (`1 - 2im`) or C++ (`(1,-2)`) print it.

use super::number::is_number;

/// Whether the line ends in one.
pub(crate) fn ends_line(line: &[u8]) -> bool {
    let line = without_tail(line);
    let pair = line.strip_suffix(b")").and_then(|inside| inside.rsplit(|&byte| byte == b'(').next());
    pair.is_some_and(|pair| pair.iter().filter(|&&byte| byte == b',').count() == 1) || sum_in(line).is_some()
}

/// Rewrites a sum at the end of the line as its two parts, in place and with all their digits.
pub(crate) fn part_sum(line: &mut [u8]) {
    let end = without_tail(line).len();
    let Some((start, text)) = sum_in(&line[..end]) else { return };
    line[start..end].fill(b' ');
    line[start..start + text.len()].copy_from_slice(&text);
}

/// Without a comment, and without the quotes and separators at its end.
fn without_tail(line: &[u8]) -> &[u8] {
    let data = line.split(|byte| b"%#".contains(byte)).next().unwrap_or_default();
    let tail = data.iter().rev().take_while(|byte| byte.is_ascii_whitespace() || b"\",;]".contains(byte)).count();
    &data[..data.len() - tail]
}

/// Where the sum that ends `line` starts, and its parts with a blank between them. That is no longer than the sum.
fn sum_in(line: &[u8]) -> Option<(usize, Vec<u8>)> {
    let inside = line.strip_suffix(b")").unwrap_or(line);
    let sum = [&b"*im"[..], b"im", b"i", b"j"].into_iter().find_map(|unit| inside.strip_suffix(unit))?;
    let is_exponent = |at: usize| at > 0 && b"eEdD".contains(&sum[at - 1]);
    let sign_at = (0..sum.len()).rfind(|&at| b"+-".contains(&sum[at]) && !is_exponent(at))?;
    let imaginary = sum[sign_at + 1..].trim_ascii_start();
    // Only Julia sets blanks before the sign, and then it sets one after it too. Else the number before is an index.
    let before =
        if imaginary.len() < sum.len() - sign_at - 1 { sum[..sign_at].trim_ascii_end() } else { &sum[..sign_at] };
    let real = before.rsplit(|byte| byte.is_ascii_whitespace() || b"\",;([".contains(byte)).next()?;
    let start = before.len() - real.len();
    let is_enclosed = start > 0 && line[start - 1] == b'(';
    let sign: &[u8] = if sum[sign_at] == b'-' { b" -" } else { b" " };
    let is_sound = is_number(real) && is_number(imaginary) && is_enclosed == (inside.len() < line.len());
    is_sound.then(|| (start - usize::from(is_enclosed), [real, sign, imaginary].concat()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_sum_is_parted() {
        let cases = [
            ("1,2,1.50e-3-2.0E+1i,", "1,2,1.50e-3 -2.0E+1,"),
            ("1 2 (-1+0.5j) # note", "1 2 -1 0.5    # note"),
            ("1\t2\t-1.0 - 0.125im", "1\t2\t-1.0 -0.125   "),
            ("1 2 -0.5j", "1 2 -0.5j"),
            ("1 2 (1+2i", "1 2 (1+2i"),
            ("i j", "i j"),
        ];
        for (line, expected) in cases {
            let mut text = line.as_bytes().to_vec();
            part_sum(&mut text);
            assert_eq!(str::from_utf8(&text), Ok(expected));
            assert_eq!(ends_line(line.as_bytes()), line != expected, "{line}");
        }
    }
}
