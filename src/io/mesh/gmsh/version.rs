//! The two versions of Gmsh's format.

use super::cursor::Whole;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Version {
    Two,
    Four,
}

impl Version {
    pub fn tag_kind(self) -> Whole {
        if self == Self::Two { Whole::Int } else { Whole::Size }
    }
}
