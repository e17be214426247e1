//! What a matrix's values are, and what each stands for across the diagonal.

use crate::io::text::number::parts;
use crate::support::choice::choice;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Real,
    Integer,
    /// SciPy's extension of the format.
    Unsigned,
    Complex,
    Pattern,
}

impl Field {
    /// How many numbers make one value.
    pub fn numbers(self) -> usize {
        match self {
            Self::Pattern => 0,
            Self::Complex => 2,
            _ => 1,
        }
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Self::Integer | Self::Unsigned)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Real => "real",
            Self::Integer => "integer",
            Self::Unsigned => "unsigned-integer",
            Self::Complex => "complex",
            Self::Pattern => "pattern",
        }
    }
}

choice! {
    /// What an entry off the diagonal also stands for.
    Symmetry {
        /// Nothing: it has no mirror unless that is stored too.
        #[default]
        General = "general",
        /// An equal mirror.
        Symmetric = "symmetric",
        /// A conjugate mirror.
        Hermitian = "hermitian",
        /// A negated mirror.
        Skew = "skew-symmetric",
    }
}

impl Symmetry {
    /// Appends the value that this one implies across the diagonal: itself, negated or conjugated.
    pub(crate) fn push_mirrored(self, value: &[u8], out: &mut Vec<u8>) {
        if matches!(self, Self::General | Self::Symmetric) {
            return out.extend_from_slice(value);
        }
        for (index, part) in parts(value).enumerate() {
            out.extend((index > 0).then_some(b' '));
            match part {
                _ if self == Self::Hermitian && index == 0 => out.extend_from_slice(part),
                [b'-', magnitude @ ..] => out.extend_from_slice(magnitude),
                _ => out.extend(b"-".iter().chain(part)),
            }
        }
    }
}
