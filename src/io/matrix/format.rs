//! The formats that a matrix file may have.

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
        /// Lines of `row column [value [imaginary]]`, or a list of edges.
        Triplets = "triplets",
        /// A square table of numbers.
        Dense = "dense",
        /// Abaqus's `node, dof, node, dof, value`.
        Abaqus = "abaqus",
        /// A Gmsh mesh.
        Gmsh = "gmsh",
        /// A table with the nodes of an element on each line.
        Elements = "elements",
    }
}
