//! A lower bound, and the name of its proof.

use std::fmt;

/// The argument that proves a lower bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// A vertex has at most B neighbours on each side.
    Degree,
    /// The first vertex has all its neighbours on one side.
    MinimumDegree,
    /// A clique of c vertices spans at least c − 1 positions.
    Clique,
    /// The minimum degree of a subgraph.
    Degeneracy,
    /// A shortest path joins the first vertex to the last.
    Diameter,
    /// The vertices within distance d of a vertex lie within d·B of it.
    VertexDensity,
    /// The vertices within distance d of an edge span at most (2d + 1)·B.
    EdgeDensity,
    /// Some vertex comes first, and has all of its surroundings on one side.
    FirstVertex,
    /// The first-vertex argument, on what is left after removing every vertex that could come first.
    Peeling,
    /// Harper's bound: each prefix of an ordering has at most B neighbours outside it.
    Harper,
    /// An exact search found no narrower ordering.
    Exhaustion,
}

impl fmt::Display for Proof {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Degree => "degree",
            Self::MinimumDegree => "minimum degree",
            Self::Clique => "clique",
            Self::Degeneracy => "degeneracy",
            Self::Diameter => "diameter",
            Self::VertexDensity => "local density",
            Self::EdgeDensity => "edge density",
            Self::FirstVertex => "first vertex",
            Self::Peeling => "peeling",
            Self::Harper => "Harper",
            Self::Exhaustion => "exhaustive search",
        })
    }
}

/// No ordering has a bandwidth below `value`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LowerBound {
    /// The bound.
    pub value: usize,
    /// The simplest argument that reached it.
    pub proof: Proof,
}

impl LowerBound {
    /// ⌈Δ/2⌉ for the highest degree Δ, which holds for any graph, connected or not.
    pub(crate) fn of_degree(most: usize) -> Self {
        Self { value: most.div_ceil(2), proof: Proof::Degree }
    }

    pub(crate) fn width(self) -> u32 {
        self.value as u32
    }

    pub(crate) fn raise(&mut self, width: u32, proof: Proof) {
        if width > self.width() {
            *self = Self { value: width as usize, proof };
        }
    }
}
