//! A complex value in one cell, as MATLAB (`1-2i`), NumPy (`(1-2j)`), Julia (`1 - 2im`) or C++ (`(1,-2)`) print it.

use super::number::{is_number, is_zero};

/// The names of the imaginary unit, the longest first.
const UNITS: [&[u8]; 4] = [b"*im", b"im", b"i", b"j"];

/// The real and the imaginary part of a complex value, with all their digits. A real number has none.
pub(crate) fn parts(cell: &[u8]) -> Option<[Vec<u8>; 2]> {
    if !matches!(cell.last()?, b')' | b'i' | b'j' | b'm') {
        return None;
    }
    let compact: Vec<u8> = cell.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
    let enclosed = compact.strip_prefix(b"(").and_then(|rest| rest.strip_suffix(b")"));
    let (real, imaginary) = terms(enclosed.unwrap_or(&compact)).or_else(|| pair(enclosed?))?;
    (is_number(real) && is_number(imaginary)).then(|| [real.to_vec(), imaginary.to_vec()])
}

/// Whether a cell is a number, real or complex.
pub(crate) fn is_value(cell: &[u8]) -> bool {
    is_number(cell) || parts(cell).is_some()
}

/// The two terms of a sum such as `1-2i`. Python leaves out a real part of zero.
fn terms(sum: &[u8]) -> Option<(&[u8], &[u8])> {
    let sum = UNITS.into_iter().find_map(|unit| sum.strip_suffix(unit))?;
    let is_between_terms = |&at: &usize| b"+-".contains(&sum[at]) && !b"eEdD".contains(&sum[at - 1]);
    Some((1..sum.len()).rfind(is_between_terms).map_or((b"0", sum), |sign| sum.split_at(sign)))
}

fn pair(inside: &[u8]) -> Option<(&[u8], &[u8])> {
    let comma = inside.iter().position(|&byte| byte == b',')?;
    Some((&inside[..comma], &inside[comma + 1..])).filter(|(_, second)| !second.contains(&b','))
}

/// An index as a real number. Where the values are complex, MATLAB and NumPy write the indices so too.
pub(crate) fn as_real(cell: &[u8]) -> Option<Vec<u8>> {
    let [real, imaginary] = parts(cell)?;
    is_zero(imaginary.strip_prefix(b"+").unwrap_or(&imaginary)).then_some(real)
}

/// The length of ` - 2im` at the start of `rest`, if the blanks there belong to a complex value and separate nothing.
pub(crate) fn spaced_term(rest: &[u8]) -> Option<usize> {
    let [b'+' | b'-', b' ', term @ ..] = rest.trim_ascii_start() else { return None };
    let term = term.trim_ascii_start();
    let length = term.iter().take_while(|byte| !byte.is_ascii_whitespace() && !b",;\")]}".contains(byte)).count();
    let is_imaginary = UNITS.into_iter().find_map(|unit| term[..length].strip_suffix(unit)).is_some_and(is_number);
    is_imaginary.then_some(rest.len() - term.len() + length)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_complex_value_has_parts() {
        let cases = [
            ("1.50e-3-2.0E+1i", Some(["1.50e-3", "-2.0E+1"])),
            ("(-1+0.5j)", Some(["-1", "+0.5"])),
            ("-1.0 - 0.125im", Some(["-1.0", "-0.125"])),
            ("(1, -2)", Some(["1", "-2"])),
            ("-5e-1j", Some(["0", "-5e-1"])),
            ("1,5+2,5i", Some(["1,5", "+2,5"])),
            ("(1+2i", None),
            ("(1,2,3)", None),
            ("(3.5)", None),
            ("j", None),
        ];
        for (cell, expected) in cases {
            assert_eq!(
                parts(cell.as_bytes()),
                expected.map(|both| both.map(|part| part.as_bytes().to_vec())),
                "{cell}"
            );
        }
    }
}
