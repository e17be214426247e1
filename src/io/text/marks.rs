//! The marks that programs write in place of a value, such as `#REF!` and `NA`.

/// The error values that do not end in `!` or `?`. Most are `#N/A` in some language.
const PLAIN_ERRORS: &[&str] = &["N/A", "NA", "NV", "N/D", "N/B", "I/T", "SAKNAS", "Н/Д", "GETTING_DATA"];
/// How programs write a value that is missing.
const MISSING: &[&str] = &["na", "n/a", "<na>", "null", "none", "missing"];

fn ends_cell(byte: &u8) -> bool {
    byte.is_ascii_whitespace() || b",;\"]})".contains(byte)
}

/// The spreadsheet's error value that `text` starts with, such as `#REF!` or `#N/A`. It is no comment.
pub(crate) fn error_value(text: &[u8]) -> Option<&[u8]> {
    let name = text.strip_prefix(b"#")?.split(ends_cell).next()?;
    let is_capital = |byte: &u8| byte.is_ascii_uppercase() || !byte.is_ascii() || b"/0_".contains(byte);
    let is_error = match name {
        [letters @ .., b'!' | b'?'] => letters.len() > 2 && letters.iter().all(is_capital),
        // A number that was too wide for its column. Without a cell after it, this is a ruled line.
        [b'#', b'#', ..] => {
            name.iter().all(|&byte| byte == b'#')
                && matches!(text[name.len() + 1..], [b',' | b';' | b'\t', b'0'..=b'9', ..])
        }
        _ => PLAIN_ERRORS.iter().any(|known| name == known.as_bytes()),
    };
    is_error.then(|| &text[..=name.len()])
}

pub(crate) fn is_missing(word: &[u8]) -> bool {
    word.is_empty() || MISSING.iter().any(|known| word.eq_ignore_ascii_case(known.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_value_is_told_from_a_comment() {
        for text in ["#REF!", "#N/A,2", "#DIV/0! 3", "#NAME?;", "#BEZUG!", "#¡VALOR!", "#NV", "####,2,3"] {
            assert!(error_value(text.as_bytes()).is_some(), "{text}");
        }
        for text in ["# REF!", "#Note!", "#NAME", "#N/A/B", "########", "### 3 rows", "#!", "#"] {
            assert_eq!(error_value(text.as_bytes()), None, "{text}");
        }
    }
}
