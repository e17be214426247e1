//! Fixed-width numbers, read as a Fortran format such as `(16I5)` or `(1P,3D24.15)` reads them.

use super::fortran_format::{Format, Slot};
use super::lines::{Lines, words};
use super::number::push_real;
use crate::io::fault::{Fault, Parsed, quote, refuse};

impl Format {
    /// Hands `count` fields to `take`, from as many lines as they fill. A field of blanks is handed over as 0.
    pub fn read_fields(
        &self,
        lines: &mut Lines,
        count: u64,
        what: &str,
        mut take: impl FnMut(&[u8], &Slot) -> Result<(), String>,
    ) -> Parsed<()> {
        let mut done = 0;
        let mut layouts = self.lines();
        while done < count {
            let last_line = lines.number();
            let Some((number, line)) = lines.next()? else {
                refuse!(last_line, "the file ends after {done} of its {count} {what}; it is truncated")
            };
            let Some(slots) = (!line.trim_ascii().is_empty()).then(|| layouts.next()).flatten() else { continue };
            let slots = &slots[..(count - done).min(slots.len() as u64) as usize];
            let Some(fields) = split(line, slots) else {
                let expected = slots.len();
                let width = slots[0].width;
                refuse!(number, "expected {expected} {what} of {width} characters each, but found {}", quote(line));
            };
            let mut fields = fields.into_iter().zip(slots);
            fields.try_for_each(|(field, slot)| take(field, slot)).map_err(|cause| Fault::at(number, cause))?;
            done += slots.len() as u64;
        }
        Ok(())
    }
}

/// Some writers, SciPy among them, do not keep to the width they declare. So where blanks
/// part a line into just the expected fields, they are trusted over the columns.
fn split<'a>(line: &'a [u8], slots: &[Slot]) -> Option<Vec<&'a [u8]>> {
    let spaced: Vec<&[u8]> = words(line).flat_map(touching_numbers).take(slots.len() + 1).collect();
    let fits = |(word, slot): (&&[u8], &Slot)| word.len() <= slot.width && !word[word.len() - 1].is_ascii_alphabetic();
    if spaced.len() == slots.len() && spaced.iter().zip(slots).all(fits) {
        return Some(spaced);
    }
    let field = |slot: &Slot| {
        let end = slot.start + slot.width;
        match line.get(slot.start..end.min(line.len()))?.trim_ascii() {
            // A line that ends early has more likely been cut than left blank.
            [] => (end <= line.len()).then_some(&b"0"[..]),
            field => Some(field),
        }
    };
    slots.iter().map(field).collect()
}

impl Slot {
    /// Appends a field's value in the standard spelling, with the same digits.
    pub fn push_real(&self, field: &[u8], out: &mut Vec<u8>) -> Result<(), String> {
        let packed: Vec<u8> = field.iter().copied().filter(|&byte| byte != b' ').collect();
        let signed = usize::from(matches!(packed.first(), Some(b'+' | b'-')));
        let (mantissa, exponent) = packed.split_at(
            signed + packed[signed..].iter().take_while(|byte| byte.is_ascii_digit() || **byte == b'.').count(),
        );
        let mut word = packed.clone();
        if mantissa.len() > signed && packed != b"0" {
            let implied = if mantissa.contains(&b'.') { 0 } else { i32::from(self.decimals) };
            let digits = &exponent[usize::from(exponent.first().is_some_and(|byte| b"eEdDqQ".contains(byte)))..];
            let power = if exponent.is_empty() {
                Some(-i32::from(self.scale))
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
            Format::parse_all(format!("({format})").as_bytes())[0].lines().next().unwrap()[0]
                .push_real(field.as_bytes(), &mut text)
                .unwrap();
            assert_eq!(crate::io::text::number::to_f64(&text), expected, "{field} under ({format})");
        }
    }
}
