//! What the main job and `apply` do when their input is a mesh.

use crate::args::MeshArgs;
use crate::failure::Failure;
use crate::input::name_of;
use crate::numbers::grouped;
use crate::outputs::has_extension;
use bwreorder::Permutation;
use bwreorder::io::{Matrix, Mesh, SortedMesh};
use std::path::Path;

/// The mesh, if OUT is to be one, and not the pattern of its nodes.
pub fn wanted<'a>(matrix: &'a Matrix, output: &Path) -> Option<&'a Mesh> {
    matrix.mesh().filter(|_| !has_extension(output, "mtx"))
}

/// Refuses to write a mesh that would be wrong.
pub fn check(mesh: &Mesh, input: &Path, has_two_orders: bool, copies_unknown: bool) -> Result<(), Failure> {
    if has_two_orders {
        return Err(Failure::Usage(
            "a mesh has one numbering, so it takes no --separate, --col-perm or --rows-only".into(),
        ));
    }
    match mesh.unknown_sections() {
        names @ [_, ..] if !copies_unknown => Err(Failure::Failed(format!(
            "{}: unknown sections may hold the numbers of nodes or elements, which would then be wrong: {}; if they hold none, pass --copy-unknown-sections",
            name_of(input),
            names.join(", ")
        ))),
        _ => Ok(()),
    }
}

impl MeshArgs {
    fn needs_elements(&self) -> bool {
        self.sort_elements || self.element_perm.is_some()
    }

    pub(super) fn check(&self, matrix: &Matrix, input: &Path, has_two_orders: bool) -> Result<(), Failure> {
        let name = name_of(input);
        let rows = matrix.rows();
        let cause = match self.nodes {
            _ if self.needs_elements() && matrix.mesh().is_none() => {
                format!("{name} is no mesh, so it has no elements to sort; for a table of them, pass --format elements")
            }
            _ if self.needs_elements() && has_two_orders => {
                "sorted elements need one numbering, and not --separate".into()
            }
            Some(nodes) if nodes != rows => format!("--nodes is for a table of elements, and {name} has {rows} rows"),
            _ => return Ok(()),
        };
        Err(Failure::Usage(cause))
    }

    pub(super) fn sorted<'a>(
        &self,
        matrix: &'a Matrix,
        input: &Path,
        nodes: &'a Permutation,
    ) -> Result<Option<SortedMesh<'a>>, Failure> {
        let sorted = matrix.mesh().filter(|_| self.needs_elements()).map(|mesh| mesh.sorted(nodes));
        sorted.transpose().map_err(|error| Failure::cannot("sort the elements of", input, error))
    }

    /// The old place of each element in OUT.
    pub(super) fn element_order(&self, sorted: Option<&SortedMesh>) -> Permutation {
        match sorted {
            Some(sorted) if self.sort_elements => sorted.order.clone(),
            _ => Permutation::identity(sorted.map_or(0, |sorted| sorted.order.len())),
        }
    }

    pub(super) fn front_warning(&self, sorted: Option<&SortedMesh>, wavefront: usize) -> Option<String> {
        let sorted = sorted.filter(|sorted| self.sort_elements && sorted.front > wavefront)?;
        let [blocks, front, wavefront] = [sorted.blocks, sorted.front, wavefront].map(|count| grouped(count as u64));
        Some(format!(
            "the file keeps its elements in {blocks} blocks, each sorted by itself; a solver that assembles them as they \
             are listed meets a front of {front}, and not the reported wavefront of {wavefront}"
        ))
    }
}
