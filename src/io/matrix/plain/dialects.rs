//! How programs state the size of bare numbers, in a first line or in comments.
//!
//! A new program's way is one entry here, with its sample, and its layout in docs/formats.md.

use crate::io::matrix::Symmetry;

/// What a file says of itself.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Statement {
    pub rows: Option<u64>,
    pub columns: Option<u64>,
    pub entries: Option<u64>,
    /// What indices count from.
    pub base: Option<u64>,
    /// What the stored entries stand for.
    pub symmetry: Option<Symmetry>,
    /// The numbers are the entries of a sparse matrix, however few.
    pub is_sparse: bool,
}

/// The layouts of a first line that is not written like the entries, each with a sample of 5 rows.
/// The first that fits counts. A word that stands twice is the same number twice, and `_` is any number.
const SIZE_LINES: &[(&str, &str)] = &[
    ("n", "5"),
    ("n n", "5 5"),
    ("n entries", "5 4"),
    // MATLAB.
    ("n n 0", "5 5 0"),
    ("n n entries", "5 5 4"),
    // hypre: the first and the last row, and the same for the columns.
    ("base last base last", "0 4 0 4"),
    // FreeFEM 3 and 4.
    ("n n half entries", "5 5 1 4"),
    ("n n entries half base _ _", "5 5 4 2 0 0 0"),
];

/// The layouts of a comment, in lower case and without `:` and `=`. Any words may follow `...`.
const SIZE_COMMENTS: &[(&str, &str)] = &[
    // Octave.
    ("type sparse ...", "type: sparse complex matrix"),
    ("rows n", "rows: 5"),
    ("columns m", "columns: 5"),
    ("nnz entries", "nnz: 4"),
    // PETSc.
    ("mat object ...", "Mat Object: 1 MPI process"),
    ("size n m", "Size = 5 5"),
    ("nonzeros entries", "Nonzeros = 4"),
    // MFEM.
    ("non zeros entries", "Non Zeros 4"),
];

impl Statement {
    pub fn of_size_line(counts: &[u64]) -> Option<Self> {
        let words: Vec<String> = counts.iter().map(u64::to_string).collect();
        SIZE_LINES.iter().find_map(|(layout, _)| Self::by_layout(layout, words.iter().map(String::as_str)))
    }

    pub fn of_comment(comment: &[u8]) -> Option<Self> {
        let text = String::from_utf8_lossy(comment).to_ascii_lowercase();
        let words = text.split([' ', '\t', ':', '=']).filter(|word| !word.is_empty());
        SIZE_COMMENTS.iter().find_map(|(layout, _)| Self::by_layout(layout, words.clone()))
    }

    fn by_layout<'a>(layout: &str, mut words: impl Iterator<Item = &'a str>) -> Option<Self> {
        /// Sets a field, unless it has another value already.
        fn agree(field: &mut Option<u64>, value: u64) -> Option<()> {
            (*field.get_or_insert(value) == value).then_some(())
        }
        let mut said = Self::default();
        for role in layout.split(' ') {
            if role == "..." {
                return Some(Self { is_sparse: true, ..said });
            }
            let word = words.next()?;
            match (role, word.parse::<u64>()) {
                ("n", Ok(rows)) => agree(&mut said.rows, rows)?,
                ("m", Ok(columns)) => said.columns = Some(columns),
                ("entries", Ok(entries)) => said.entries = Some(entries),
                ("base", Ok(base @ 0..=1)) => agree(&mut said.base, base)?,
                ("last", Ok(last)) => agree(&mut said.rows, last.checked_sub(said.base?)?.saturating_add(1))?,
                ("half", Ok(half @ 0..=2)) => {
                    said.symmetry = Some([Symmetry::General, Symmetry::Symmetric, Symmetry::Hermitian][half as usize]);
                }
                ("_", Ok(_)) => {}
                ("n" | "m" | "entries", Err(_)) => return None,
                _ if role == word => {}
                _ => return None,
            }
        }
        words.next().is_none().then_some(said)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_sample_is_read_by_its_own_layout_which_the_manual_has() {
        let manual = include_str!("../../../../docs/formats.md");
        for (layout, sample) in SIZE_LINES {
            let counts: Vec<u64> = sample.split(' ').map(|word| word.parse().unwrap()).collect();
            let said = Statement::of_size_line(&counts).unwrap();
            assert_eq!((said.rows, said.entries), (Some(5), layout.contains("entries").then_some(4)), "{layout}");
            assert!(manual.contains(&format!("`{layout}`")), "{layout}");
        }
        for (layout, sample) in SIZE_COMMENTS {
            let said = Statement::of_comment(sample.as_bytes()).unwrap();
            assert!(said.is_sparse || said.rows.or(said.columns) == Some(5) || said.entries == Some(4), "{layout}");
            assert!(manual.contains(&format!("`{}`", layout.trim_end_matches(" ..."))), "{layout}");
        }
        assert_eq!(Statement::of_size_line(&[5, 6, 4]), None);
        assert_eq!(Statement::of_comment(b"rows 5 and more"), None);
    }
}
