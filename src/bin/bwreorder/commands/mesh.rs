//! What the main job and `apply` do when their input is a mesh.

use crate::failure::Failure;
use crate::input::name_of;
use crate::outputs::has_extension;
use bwreorder::io::{Matrix, Mesh};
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
            "{}: unknown sections may hold node numbers, which would then be wrong: {}; if they hold none, pass --copy-unknown-sections",
            name_of(input),
            names.join(", ")
        ))),
        _ => Ok(()),
    }
}
