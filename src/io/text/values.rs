//! Respells the values of a file one by one, and keeps what they show about the file as a whole.

use super::complex;
use super::number::{Comma, push_real};
use crate::io::fault::{Fault, Parsed, quote, refuse};

#[derive(Default)]
pub(crate) struct Spellings {
    pub has_complex: bool,
    has_decimal_comma: bool,
    /// The line and the quoted text of the first value like `1,234`.
    doubtful_comma: Option<(u64, String)>,
}

impl Spellings {
    /// Appends a real number.
    pub fn push_real(&mut self, word: &[u8], line: u64, out: &mut Vec<u8>) -> Parsed<()> {
        match push_real(word, out).map_err(|cause| Fault::at(line, cause))? {
            Comma::Absent => {}
            Comma::Decimal => self.has_decimal_comma = true,
            Comma::Doubtful => drop(self.doubtful_comma.get_or_insert_with(|| (line, quote(word)))),
        }
        Ok(())
    }

    /// Appends a real number, or the two parts of a complex one with a space between them.
    pub fn push(&mut self, cell: &[u8], line: u64, out: &mut Vec<u8>) -> Parsed<()> {
        let Some([real, imaginary]) = complex::parts(cell) else { return self.push_real(cell, line, out) };
        self.has_complex = true;
        self.push_real(&real, line, out)?;
        out.push(b' ');
        self.push_real(&imaginary, line, out)
    }

    pub fn append(&mut self, later: Self) {
        self.has_complex |= later.has_complex;
        self.has_decimal_comma |= later.has_decimal_comma;
        self.doubtful_comma = self.doubtful_comma.take().or(later.doubtful_comma);
    }

    /// Refuses a value such as `1,234`, in a file where no other shows what the comma means.
    pub fn check_commas(&self) -> Parsed<()> {
        if let Some((line, value)) = self.doubtful_comma.as_ref().filter(|_| !self.has_decimal_comma) {
            let way_out = "write a point for decimals, and nothing for thousands";
            refuse!(*line, "the comma in {value} could mark decimals or thousands; {way_out}");
        }
        Ok(())
    }
}
