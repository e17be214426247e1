//! Numbers as text. Values are checked and respelled, but never converted, so no digit is lost.

use super::spelling::{skip_integer, skip_real};
use crate::io::fault::quote;

/// How many of eight bytes, from the lowest, are digits.
#[inline]
pub(crate) fn leading_digits(bytes: u64) -> usize {
    let digits = bytes ^ 0x3030_3030_3030_3030;
    // Adding 0x76 carries into the top bit of each byte above 9. Bytes after the first such do not count.
    ((digits.wrapping_add(0x7676_7676_7676_7676) | digits) & 0x8080_8080_8080_8080).trailing_zeros() as usize / 8
}

/// Appends an index and then `separator`. Up to seven digits are made in one word, without a branch.
#[inline(always)]
pub(crate) fn push_index(index: u32, separator: u8, out: &mut Vec<u8>) {
    if !(1..10_000_000).contains(&index) {
        out.extend_from_slice(itoa::Buffer::new().format(index).as_bytes());
        return out.push(separator);
    }
    // Each step splits every field in two, the leading half first. The products divide by 100 and by 10.
    let fours = u64::from(index / 10_000) | u64::from(index % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let pairs = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    let digits = tens | (pairs - 10 * tens) << 8;
    let zeros = digits.trailing_zeros() / 8;
    let word = (digits | 0x3030_3030_3030_3030) >> 8 | u64::from(separator) << 56;
    let end = out.len() + 9 - zeros as usize;
    out.extend_from_slice(&(word >> (8 * (zeros - 1))).to_le_bytes());
    out.truncate(end);
}

/// What a comma in a value could have meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comma {
    Absent,
    Decimal,
    /// As in `1,234`, which could also group thousands.
    Doubtful,
}

fn without_plus(word: &[u8]) -> &[u8] {
    word.strip_prefix(b"+").filter(|rest| !rest.starts_with(b"-")).unwrap_or(word)
}

/// Appends a real number, respelling `+3`, `4,5`, `1D-3` and `1.5-120`.
pub(crate) fn push_real(word: &[u8], out: &mut Vec<u8>) -> Result<Comma, String> {
    let signed = without_plus(word);
    let unsigned = signed.strip_prefix(b"-").unwrap_or(signed);
    let start = out.len();
    if [&b"inf"[..], b"infinity", b"nan"].iter().any(|name| unsigned.eq_ignore_ascii_case(name)) {
        out.extend_from_slice(signed);
        return Ok(Comma::Absent);
    }
    let has_point = signed.iter().any(|byte| b".,".contains(byte));
    for (index, &byte) in signed.iter().enumerate() {
        // Fortran drops the letter to make room for an exponent of three digits.
        let is_bare_exponent = matches!(byte, b'+' | b'-') && has_point && index > 0 && signed.len() - index > 3;
        if is_bare_exponent && out.last() != Some(&b'e') && out.last() != Some(&b'E') {
            out.push(b'e');
        }
        out.push(match byte {
            b',' => b'.',
            b'd' | b'D' | b'q' | b'Q' => b'e',
            other => other,
        });
    }
    if skip_real(out, start) != Some(out.len()) {
        return Err(format!("the value {} is not a number", quote(word)));
    }
    Ok(match unsigned.iter().position(|&byte| byte == b',') {
        None => Comma::Absent,
        Some(comma @ 1..=3)
            if unsigned[0] != b'0'
                && unsigned.len() == comma + 4
                && unsigned[comma + 1..].iter().all(u8::is_ascii_digit) =>
        {
            Comma::Doubtful
        }
        Some(_) => Comma::Decimal,
    })
}

/// Appends an integer of any size, respelling `+3`, `3.0` and `3e2`.
pub(crate) fn push_integer(word: &[u8], out: &mut Vec<u8>) -> Result<(), String> {
    let signed = without_plus(word);
    if skip_integer(signed, 0) == Some(signed.len()) {
        out.extend_from_slice(signed);
        return Ok(());
    }
    let mut real = Vec::new();
    let comma = push_real(word, &mut real)?;
    let whole = whole_digits(&real).filter(|_| comma != Comma::Doubtful);
    out.extend(whole.ok_or_else(|| {
        format!("the value {} is not an integer; if it is right, make the banner say real", quote(word))
    })?);
    Ok(())
}

/// The integer that a real number in the standard spelling equals, if there is one of sane length.
fn whole_digits(real: &[u8]) -> Option<Vec<u8>> {
    let text = str::from_utf8(real).ok().filter(|_| skip_real(real, 0).is_some())?;
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (sign, mantissa) = mantissa.strip_prefix('-').map_or(("", mantissa), |rest| ("-", rest));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let length = whole.len().saturating_add_signed(exponent.parse::<i8>().ok()?.into());
    let mut digits = format!("{whole}{fraction}");
    digits.extend(std::iter::repeat_n('0', length.saturating_sub(digits.len())));
    let (kept, dropped) = digits.split_at(length);
    let kept = kept.trim_start_matches('0');
    dropped
        .bytes()
        .all(|digit| digit == b'0')
        .then(|| if kept.is_empty() { "0".into() } else { format!("{sign}{kept}").into() })
}

/// An index or a count, also when it is written as a whole float. Huge ones become `u64::MAX`.
pub(crate) fn parse_count(word: &[u8]) -> Option<u64> {
    let mut respelled = Vec::new();
    let digits = if word.iter().all(u8::is_ascii_digit) {
        word
    } else {
        push_integer(word, &mut respelled).ok().map(|()| &respelled[..])?
    };
    let value = |value: u64, digit: &u8| value.saturating_mul(10).saturating_add(u64::from(digit - b'0'));
    digits.first().is_some_and(u8::is_ascii_digit).then(|| digits.iter().fold(0, value))
}

/// An index among `limit` rows, columns or vertices that counts from `base`, as one that counts from 0.
pub(crate) fn parse_index(what: &str, word: &[u8], limit: u64, base: u64) -> Result<u32, String> {
    let problem = match parse_count(word) {
        None => format!("is not a whole number from {base}"),
        Some(0) if base == 1 => {
            "is out of range, as indices count from 1; if this file counts from 0, pass --zero-based".into()
        }
        Some(index) if base == 0 && index == limit => {
            format!("is out of range for the size {limit}; if this file counts from 1, leave out --zero-based")
        }
        Some(index) if index - base >= limit => {
            format!("is out of range for the size {limit}; correct the index or the declared size")
        }
        Some(index) if is_rounded(word, index) => "has lost its last digits; write indices as integers".into(),
        Some(index) => return Ok((index - base) as u32),
    };
    Err(format!("the {what} index {} {problem}", quote(word)))
}

/// Whether a float such as `1.23457e+06` has lost the last digits of the integer it was printed from.
pub(crate) fn is_rounded(word: &[u8], value: u64) -> bool {
    let printed =
        word.iter().take_while(|byte| !byte.is_ascii_alphabetic()).filter(|byte| byte.is_ascii_digit()).count();
    // Fewer digits, as in R's `1e+05`, are a choice of the shortest exact spelling.
    printed >= 6 && value.checked_ilog10().is_some_and(|power| power as usize >= printed)
}

/// Whether a word is a number in any spelling that is read.
pub(crate) fn is_number(word: &[u8]) -> bool {
    push_real(word, &mut Vec::new()).is_ok()
}

/// An index in the spelling `4.0000000e+00` that starts at `at`, and its end, if it is whole and has all its digits.
pub(crate) fn float_index(text: &[u8], at: usize) -> Option<(u64, usize)> {
    let [first @ b'1'..=b'9', b'.', rest @ ..] = &text[at..] else { return None };
    let (digits, rest) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let [b'e' | b'E', b'+', b'0', power @ b'0'..=b'9', ..] = rest else { return None };
    let (whole, fraction) = digits.split_at_checked((power - b'0').into())?;
    let index = whole.iter().fold(u64::from(first - b'0'), |index, digit| 10 * index + u64::from(digit - b'0'));
    fraction.iter().all(|&digit| digit == b'0').then_some((index, at + digits.len() + 6))
}

/// The numbers of a stored value: none for a pattern, two for a complex entry.
pub(crate) fn parts(value: &[u8]) -> impl Iterator<Item = &[u8]> {
    value.split(|&byte| byte == b' ').filter(|part| !part.is_empty())
}

/// Whether a stored value is zero, judged by its digits so that `1e-999` is not.
pub(crate) fn is_zero(value: &[u8]) -> bool {
    let is_zero_part =
        |part: &[u8]| part.iter().take_while(|byte| !matches!(byte, b'e' | b'E')).all(|byte| b"-.0".contains(byte));
    // Most values are decided by their first digit.
    !matches!(value, [] | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..]) && parts(value).all(is_zero_part)
}

pub(crate) fn to_f64(part: &[u8]) -> f64 {
    str::from_utf8(part).ok().and_then(|text| text.parse().ok()).unwrap_or(f64::NAN)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn an_index_is_written_as_rust_writes_it() {
        // The upper and the lower four digits are computed apart, so trying all values of each covers all numbers.
        let halves = (0..10_000).flat_map(|half| [half, half * 10_000, half * 10_001]);
        for index in halves.chain([9_999_999, u32::MAX]) {
            let mut text = b"7 ".to_vec();
            push_index(index, b'\n', &mut text);
            assert_eq!(text, format!("7 {index}\n").as_bytes());
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::with_cases(2000) })]

        #[test]
        fn a_whole_float_is_its_integer(value in 0..1u64 << 40) {
            prop_assert_eq!(parse_count(format!("{:.18e}", value as f64).as_bytes()), Some(value));
            prop_assert_eq!(parse_count(format!("{:e}", value as f64 + 0.5).as_bytes()), None);
        }
    }
}
