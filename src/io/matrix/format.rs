//! Tells the format of a file: by its content where that is clear, else by its name.

use super::dimacs;
use super::harwell_boeing;
use super::market;
use crate::io::text::lines::{split_comment, words};
use crate::io::text::number::parse_count;
use crate::support::choice::choice;

choice! {
    /// The format of a matrix file.
    Format {
        /// Found by content or, failing that, by the name's extension.
        #[default]
        Auto = "auto",
        /// Matrix Market, coordinate or array.
        MatrixMarket = "mtx",
        /// Harwell-Boeing or Rutherford-Boeing.
        HarwellBoeing = "hb",
        /// A METIS graph.
        Metis = "metis",
        /// A DIMACS graph.
        Dimacs = "dimacs",
    }
}

impl Format {
    /// The format whose signature `head`, the first lines of a file, bears.
    pub(crate) fn by_signature(head: &[u8]) -> Option<Self> {
        let lines = head.split(|&byte| byte == b'\n');
        let starts_with_number = |line: &&[u8]| line.trim_ascii_start().first().is_some_and(u8::is_ascii_digit);
        let mut preamble = lines.clone().take_while(|line| !starts_with_number(line));
        if harwell_boeing::is_header(&lines.take(4).collect::<Vec<_>>()) {
            Some(Self::HarwellBoeing)
        } else if preamble.clone().any(market::is_banner) {
            Some(Self::MatrixMarket)
        } else {
            preamble.any(dimacs::is_problem).then_some(Self::Dimacs)
        }
    }

    pub(crate) fn by_name(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let extension =
            name.rsplit('.').find(|part| !["gz", "bz2", "xz", "zst"].contains(part)).filter(|_| name.contains('.'))?;
        match extension.as_bytes() {
            b"mtx" | b"mm" => Some(Self::MatrixMarket),
            b"graph" | b"mgraph" | b"metis" => Some(Self::Metis),
            b"col" | b"clq" | b"dimacs" => Some(Self::Dimacs),
            b"rb" | b"hb" | [b'r' | b'c' | b'p' | b'i', b'u' | b's' | b'h' | b'z' | b'r', b'a' | b'e'] => {
                Some(Self::HarwellBoeing)
            }
            _ => None,
        }
    }

    /// Tells METIS from Matrix Market without a banner, whose size line starts with two equal numbers.
    /// A wrong guess cannot misread: a METIS file must list every edge from both ends.
    pub(crate) fn by_first_numbers(head: &[u8]) -> Self {
        let mut lines = head.split(|&byte| byte == b'\n').map(|line| split_comment(line).0);
        let first = lines.find(|line| words(line).next().is_some()).unwrap_or_default();
        match words(&first).take(5).map(parse_count).collect::<Option<Vec<u64>>>().as_deref() {
            Some([vertices, edges] | [vertices, edges, 0 | 1 | 10 | 11 | 100 | 101 | 110 | 111, ..])
                if vertices != edges =>
            {
                Self::Metis
            }
            _ => Self::MatrixMarket,
        }
    }
}
