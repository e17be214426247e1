//! Meshes, whose files are written again with new node numbers.

mod gmsh;

pub use gmsh::Mesh;
