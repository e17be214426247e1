//! gzip, bzip2, xz and zstd, found by their first bytes.

use super::Stream;
use crate::io::limits::MOST_TEXT_BYTES;
use std::io::{self, BufRead, BufReader, Read};

/// What `zstd --long=31` needs, and the most that it writes.
const MOST_ZSTD_WINDOW_LOG: u32 = if usize::BITS < 64 { 30 } else { 31 };

type Packed<'a> = BufReader<Stream<'a>>;

/// The unpacked bytes of a stream that starts with `head`, or the stream itself if it is not compressed.
pub(super) fn unpacked<'a>(head: &[u8], stream: Stream<'a>) -> Result<Stream<'a>, Stream<'a>> {
    use {bzip2::bufread::BzDecoder, flate2::bufread::GzDecoder};
    let zstd = |packed| {
        let mut decoder = zstd::Decoder::with_buffer(packed)?.single_frame();
        decoder.window_log_max(MOST_ZSTD_WINDOW_LOG).map(|()| decoder)
    };
    Ok(match head {
        [0x1f, 0x8b, ..] => members("gzip", stream, |packed| Ok(GzDecoder::new(packed)), GzDecoder::into_inner),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
            members("bzip2", stream, |packed| Ok(BzDecoder::new(packed)), BzDecoder::into_inner)
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => members(
            "xz",
            stream,
            |packed| Ok(lzma_rust2::XzReader::new(packed, false)),
            lzma_rust2::XzReader::into_inner,
        ),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            members("zstd", stream, zstd, zstd::Decoder::finish)
        }
        _ => return Err(stream),
    })
}

/// A compressed file is one member or several. Tools that write whole blocks pad it with zeros.
struct Members<'a, D> {
    kind: &'static str,
    open: fn(Packed<'a>) -> io::Result<D>,
    close: fn(D) -> Packed<'a>,
    /// Within a member there is a decoder, and between two the stream. At the end there is neither.
    decoder: Option<D>,
    between: Option<Packed<'a>>,
    total: u64,
}

fn members<'a, D: Read + Send + 'a>(
    kind: &'static str,
    stream: Stream<'a>,
    open: fn(Packed<'a>) -> io::Result<D>,
    close: fn(D) -> Packed<'a>,
) -> Stream<'a> {
    Box::new(Members {
        kind,
        open,
        close,
        decoder: None,
        between: Some(BufReader::with_capacity(1 << 16, stream)),
        total: 0,
    })
}

impl<D: Read> Members<'_, D> {
    fn decode(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            while let Some(packed) = &mut self.between {
                let bytes = packed.fill_buf()?;
                match bytes.iter().take_while(|&&byte| byte == 0).count() {
                    0 if bytes.is_empty() => self.between = None,
                    0 => self.decoder = self.between.take().map(self.open).transpose()?,
                    zeros => packed.consume(zeros),
                }
            }
            let Some(decoder) = &mut self.decoder else { return Ok(0) };
            match decoder.read(buffer)? {
                0 if !buffer.is_empty() => self.between = self.decoder.take().map(self.close),
                count => return Ok(count),
            }
        }
    }
}

impl<D: Read> Read for Members<'_, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decode(buffer).map_err(|error| damaged(self.kind, error))?;
        self.total += count as u64;
        if self.total > MOST_TEXT_BYTES {
            let message = format!("it unpacks to more than the limit of {} GiB", MOST_TEXT_BYTES >> 30);
            return Err(io::Error::other(Unreadable(message)));
        }
        Ok(count)
    }
}

/// A message that outer layers pass on as it is.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Unreadable(String);

/// Says in a decoder's error which kind of data was damaged.
pub(super) fn damaged(kind: &str, error: io::Error) -> io::Error {
    if error.kind() == io::ErrorKind::Interrupted || error.get_ref().is_some_and(|inner| inner.is::<Unreadable>()) {
        return error;
    }
    // A tar error can quote the archive's bytes.
    let detail: String = error.to_string().chars().filter(|letter| !letter.is_control()).take(80).collect();
    io::Error::other(Unreadable(format!(
        "the {kind} archive is damaged or truncated ({detail}); fetch or pack it again"
    )))
}
