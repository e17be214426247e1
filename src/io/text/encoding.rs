//! From unpacked bytes to UTF-8, by a byte-order mark or by where the zeros are.

use super::Stream;
use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, Read};

/// Drops a byte-order mark, and converts UTF-16.
pub(super) fn decoded<'a>(head: &[u8], mut whole: impl Read + Send + 'a) -> io::Result<Stream<'a>> {
    let encoding = match head {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(io::Error::other("the text is in UTF-32; save it as UTF-8"));
        }
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => UTF_16LE,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => UTF_16BE,
        // A Gmsh file starts as text, and may go on in binary.
        _ if !without_marks(head).trim_ascii_start().starts_with(b"$")
            && head.iter().rev().skip_while(|&&byte| byte == 0).any(|&byte| byte == 0) =>
        {
            return Err(io::Error::other(
                "this is a binary file; export the matrix as text: Matrix Market, or triplets 'row column value'",
            ));
        }
        _ => {
            let marks = head.len() - without_marks(head).len();
            io::copy(&mut whole.by_ref().take(marks as u64), &mut io::sink())?;
            return Ok(Box::new(whole));
        }
    };
    Ok(Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(whole)))
}

/// The text after UTF-8's byte-order marks, of which each editor may have added one.
pub(crate) fn without_marks(mut head: &[u8]) -> &[u8] {
    while let Some(rest) = head.strip_prefix("\u{feff}".as_bytes()) {
        head = rest;
    }
    head
}
