//! Fixed-width numbers, read as a Fortran format such as `(16I5)` or `(1P,3D24.15)` reads them.

use super::lines::{Lines, words};
use super::number::push_real;
use crate::io::fault::{Fault, Parsed, quote, refuse};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Format {
    per_line: usize,
    width: usize,
    /// Where the decimal point lies in a field that has none.
    decimals: usize,
    /// `kP` divides a field without an exponent by 10^k.
    scale: i32,
}

impl Format {
    /// Parses what stands between the parentheses.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let text: String = text
            .iter()
            .filter(|byte| !b" ()".contains(byte))
            .map(|byte| char::from(byte.to_ascii_uppercase()))
            .collect();
        let (scale, rest) = match text.split_once('P') {
            Some((scale, rest)) => (scale.parse::<i8>().ok()?.into(), rest.trim_start_matches(',')),
            None => (0, &text[..]),
        };
        let (count, sizes) = rest.split_once(['I', 'E', 'D', 'F', 'G'])?;
        let sizes = sizes.trim_start_matches(['S', 'N']).split('E').next()?;
        let (width, decimals) = sizes.split_once('.').unwrap_or((sizes, "0"));
        let positive = |text: &str| text.parse::<u16>().ok().filter(|&value| value > 0).map(usize::from);
        let per_line = if count.is_empty() { 1 } else { positive(count)? };
        Some(Self { per_line, width: positive(width)?, decimals: decimals.parse::<u8>().ok()?.into(), scale })
    }

    /// Hands `count` fields to `take`, from as many lines as they fill.
    pub fn read_fields(
        &self,
        lines: &mut Lines,
        count: u64,
        what: &str,
        mut take: impl FnMut(&[u8]) -> Result<(), String>,
    ) -> Parsed<()> {
        let mut done = 0;
        while done < count {
            let last_line = lines.number();
            let Some((number, line)) = lines.next()? else {
                refuse!(last_line, "the file ends after {done} of its {count} {what}; it is truncated")
            };
            if line.trim_ascii().is_empty() {
                continue;
            }
            let expected = (count - done).min(self.per_line as u64) as usize;
            let fields = self.split(line, expected);
            if fields.len() < expected || fields.iter().any(|field| field.is_empty()) {
                refuse!(
                    number,
                    "expected {expected} {what} of {} characters each, but found {}",
                    self.width,
                    quote(line)
                );
            }
            fields.into_iter().try_for_each(&mut take).map_err(|cause| Fault::at(number, cause))?;
            done += expected as u64;
        }
        Ok(())
    }

    /// Some writers, SciPy among them, do not keep to the width they declare. So where blanks
    /// part a line into just the expected fields, they are trusted over the columns.
    fn split<'a>(&self, line: &'a [u8], expected: usize) -> Vec<&'a [u8]> {
        let spaced: Vec<&[u8]> = words(line).flat_map(touching_numbers).take(expected + 1).collect();
        if spaced.len() == expected
            && spaced.iter().all(|word| word.len() <= self.width && !word[word.len() - 1].is_ascii_alphabetic())
        {
            return spaced;
        }
        line.chunks(self.width).take(expected).map(<[u8]>::trim_ascii).collect()
    }

    /// Appends a field's value in the standard spelling, with the same digits.
    pub fn push_real(&self, field: &[u8], out: &mut Vec<u8>) -> Result<(), String> {
        let packed: Vec<u8> = field.iter().copied().filter(|&byte| byte != b' ').collect();
        let signed = usize::from(matches!(packed.first(), Some(b'+' | b'-')));
        let (mantissa, exponent) = packed.split_at(
            signed + packed[signed..].iter().take_while(|byte| byte.is_ascii_digit() || **byte == b'.').count(),
        );
        let mut word = packed.clone();
        if mantissa.len() > signed {
            let implied = if mantissa.contains(&b'.') { 0 } else { self.decimals as i32 };
            let digits = &exponent[usize::from(exponent.first().is_some_and(|byte| b"eEdDqQ".contains(byte)))..];
            let power = if exponent.is_empty() {
                Some(-self.scale)
            } else {
                str::from_utf8(digits).ok().and_then(|text| text.parse::<i16>().ok()).map(i32::from)
            };
            let is_standard =
                implied == 0 && if exponent.is_empty() { self.scale == 0 } else { digits.len() < exponent.len() };
            if let Some(power) = power.filter(|_| !is_standard) {
                word = [mantissa, format!("e{}", power - implied).as_bytes()].concat();
            }
        }
        if word.contains(&b',') {
            return Err(format!("the value {} is not a number", quote(field)));
        }
        push_real(&word, out).map(drop)
    }
}

/// Parts a word at each minus sign that follows a whole exponent, and so must start a new number.
fn touching_numbers(word: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut has_exponent = false;
    word.chunk_by(move |before, byte| {
        has_exponent |= before.is_ascii_alphabetic();
        !(before.is_ascii_digit() && *byte == b'-' && std::mem::take(&mut has_exponent))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_have_the_values_that_fortran_gives_them() {
        let cases = [
            ("4E20.12", " 0.25E+01", 2.5),
            ("1P3D24.15", "1.5D-02", 0.015),
            ("1P,3D24.15", "1.5", 0.15),
            ("-2P5F10.3", "1.5", 150.0),
            ("5F10.3", "-1500", -1.5),
            ("5E10.3", "1500E2", 150.0),
            ("4E20.12", "0.5E 02", 50.0),
            ("4ES20.12E3", "1.5-120", 1.5e-120),
            ("4e20.12", "+1.5+2", 150.0),
        ];
        for (format, field, expected) in cases {
            let mut text = Vec::new();
            Format::parse(format.as_bytes()).unwrap().push_real(field.as_bytes(), &mut text).unwrap();
            assert_eq!(crate::io::text::number::to_f64(&text), expected, "{field} under ({format})");
        }
    }
}
