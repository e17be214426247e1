//! Finds the end of a number in the spelling that every reader understands. This is most of the work of reading.

use wide::u8x32;

/// Text in which runs of digits can be skipped.
trait Digits {
    /// The byte at `at`, or 0 beyond the end.
    fn byte(&self, at: usize) -> u8;
    /// The end of the run of digits that starts at `at`.
    fn skip_digits(&self, at: usize) -> usize;
}

impl Digits for [u8] {
    fn byte(&self, at: usize) -> u8 {
        self.get(at).copied().unwrap_or(0)
    }

    fn skip_digits(&self, at: usize) -> usize {
        at + self[at..].iter().take_while(|byte| byte.is_ascii_digit()).count()
    }
}

/// Enough bytes for any double, with one vector comparison to find all their digits.
struct Window<'a> {
    bytes: &'a [u8; 32],
    /// A bit for each byte that is no digit, and for all beyond the end.
    others: u64,
}

impl<'a> Window<'a> {
    #[inline(always)]
    fn new(bytes: &'a [u8; 32]) -> Self {
        let values = u8x32::from_array(*bytes) - u8x32::splat(b'0');
        let digits = values.min(u8x32::splat(9)).simd_eq(values).to_bitmask();
        Self { bytes, others: !u64::from(digits) }
    }
}

impl Digits for Window<'_> {
    #[inline(always)]
    fn byte(&self, at: usize) -> u8 {
        self.bytes[..].byte(at)
    }

    #[inline(always)]
    fn skip_digits(&self, at: usize) -> usize {
        at + (self.others >> at).trailing_zeros() as usize
    }
}

/// The end of the integer that starts at `at`, if one does.
#[inline(always)]
pub(crate) fn skip_integer(text: &[u8], at: usize) -> Option<usize> {
    let quickly = text[at..]
        .first_chunk()
        .and_then(|bytes| integer_length(&Window::new(bytes)).filter(|&length| length < bytes.len()));
    Some(at + quickly.or_else(|| integer_length(&text[at..]))?)
}

/// The end of the real number that starts at `at`, if one does.
#[inline(always)]
pub(crate) fn skip_real(text: &[u8], at: usize) -> Option<usize> {
    let quickly = text[at..]
        .first_chunk()
        .and_then(|bytes| real_length(&Window::new(bytes)).filter(|&length| length < bytes.len()));
    Some(at + quickly.or_else(|| real_length(&text[at..]))?)
}

#[inline(always)]
fn integer_length(text: &(impl Digits + ?Sized)) -> Option<usize> {
    let start = usize::from(text.byte(0) == b'-');
    Some(text.skip_digits(start)).filter(|&end| end > start)
}

#[inline(always)]
fn real_length(text: &(impl Digits + ?Sized)) -> Option<usize> {
    let start = usize::from(text.byte(0) == b'-');
    let mut end = text.skip_digits(start);
    let has_point = text.byte(end) == b'.';
    if has_point {
        end = text.skip_digits(end + 1);
    }
    if end - start == usize::from(has_point) {
        return None;
    }
    if !matches!(text.byte(end), b'e' | b'E') {
        return Some(end);
    }
    let exponent = end + 1 + usize::from(matches!(text.byte(end + 1), b'+' | b'-'));
    Some(text.skip_digits(exponent)).filter(|&end| end > exponent)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::with_cases(4000) })]

        /// Words end before, at and beyond the window's edge, and the text may end before it does.
        #[test]
        fn the_standard_spelling_is_what_rust_parses(
            word in "[-0-9][-+.eE0-9]{0,12}|\\.[0-9e]{0,3}|-?[0-9]{22,32}[-+./:eE0-9]{0,6}",
            padding in 0..40usize,
        ) {
            let text = format!("1 {word}{}", " ".repeat(padding));
            let end = Some(2 + word.len());
            prop_assert_eq!(skip_real(text.as_bytes(), 2) == end, word.parse::<f64>().is_ok());
            prop_assert_eq!(skip_integer(text.as_bytes(), 2) == end, word.parse::<i128>().is_ok());
        }
    }
}
