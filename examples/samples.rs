//! Writes the sample matrices: `cargo run --example samples [FOLDER]`, by default into `matrices`.

#[path = "../tests/support/graphs.rs"]
mod graphs;

use graphs::{Graph, shuffled_indices};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

/// Entries by (column, row), with a real and an imaginary part.
type Entries = BTreeMap<(usize, usize), [f64; 2]>;

fn main() -> std::io::Result<()> {
    let folder = PathBuf::from(std::env::args_os().nth(1).unwrap_or("matrices".into()));
    let tree = Graph::complete_tree(2, 127).edges.into_iter().map(|edge| (edge, [1.0, 0.0])).collect();
    let samples = [
        (
            "plate",
            "real symmetric",
            "Laplace stiffness plus 1/8 on the diagonal: bilinear elements, an L-shaped plate with a hole",
            plate(),
        ),
        (
            "bracket",
            "real symmetric",
            "Laplace stiffness plus 1/8 on the diagonal: trilinear elements, an L-shaped solid",
            bracket(),
        ),
        (
            "convection",
            "real general",
            "Upwind convection with diffusion across the flow only, on a 30 by 12 grid",
            convection(),
        ),
        ("hermitian", "complex hermitian", "Hopping on a 16 by 10 lattice in a magnetic field", lattice()),
        (
            "neumann",
            "real symmetric",
            "Laplace stiffness of a free 24 by 16 plate, with a multiplier for its mean value",
            neumann(),
        ),
        ("tree", "pattern symmetric", "The complete binary tree of 127 vertices, whose bandwidth is 11", tree),
    ];
    for (name, kind, description, entries) in samples {
        std::fs::write(folder.join(name).with_extension("mtx"), shuffled_file(kind, description, &entries))?;
    }
    Ok(())
}

fn plate() -> Entries {
    let is_solid = |[x, y]: [usize; 2]| (x < 22 || y < 22) && (x as f64 - 11.5).hypot(y as f64 - 12.5) > 6.0;
    stiffness([44, 44], is_solid, &[2.0 / 3.0, -1.0 / 6.0, -1.0 / 3.0])
}

fn bracket() -> Entries {
    stiffness([12, 12, 4], |[x, y, _]| x < 4 || y < 4, &[1.0 / 3.0, 0.0, -1.0 / 12.0, -1.0 / 12.0])
}

/// Assembles unit cells. `coupling[k]` joins two corners of a cell that differ in k coordinates.
fn stiffness<const D: usize>(cells: [usize; D], is_solid: impl Fn([usize; D]) -> bool, coupling: &[f64]) -> Entries {
    let mut entries = Entries::new();
    for number in 0..cells.iter().product() {
        let cell: [usize; D] =
            std::array::from_fn(|axis| number / cells[..axis].iter().product::<usize>() % cells[axis]);
        let node =
            |corner: usize| (0..D).fold(0, |node, axis| node * (cells[axis] + 1) + cell[axis] + (corner >> axis & 1));
        for (a, b) in (0..1usize << D).flat_map(|a| (0..=a).map(move |b| (a, b))).filter(|_| is_solid(cell)) {
            let shift = if a == b { 0.125 } else { 0.0 };
            entries.entry((node(a).min(node(b)), node(a).max(node(b)))).or_insert([shift, 0.0])[0] +=
                coupling[(a ^ b).count_ones() as usize];
        }
    }
    entries
}

/// Without its last row and column, this is singular.
fn neumann() -> Entries {
    let mut entries: Entries = (0..24 * 16).map(|node| ((node, 24 * 16), [1.0, 0.0])).collect();
    for (node, before) in Graph::grid(24, 16).edges {
        entries.insert((before, node), [-1.0, 0.0]);
        [node, before].into_iter().for_each(|end| entries.entry((end, end)).or_default()[0] += 1.0);
    }
    entries
}

fn convection() -> Entries {
    let mut entries: Entries = (0..30 * 12).map(|node| ((node, node), [4.5, 0.0])).collect();
    for (node, before) in Graph::grid(30, 12).edges {
        if node - before == 1 {
            entries.insert((before, node), [-2.5, 0.0]);
        } else {
            entries.extend([((before, node), [-1.0, 0.0]), ((node, before), [-1.0, 0.0])]);
        }
    }
    entries
}

fn lattice() -> Entries {
    let hop = |(node, before): (usize, usize)| {
        let phase = if node - before == 1 { 0.3 * (1 + node / 16) as f64 } else { 0.1 };
        ((before, node), [-phase.cos(), -phase.sin()])
    };
    (0..16 * 10).map(|node| ((node, node), [4.5, 0.0])).chain(Graph::grid(16, 10).edges.into_iter().map(hop)).collect()
}

/// The file of a matrix whose nodes in use are numbered at random.
fn shuffled_file(kind: &str, description: &str, entries: &Entries) -> String {
    let nodes: BTreeSet<usize> = entries.keys().flat_map(|&(column, row)| [column, row]).collect();
    let label: BTreeMap<usize, usize> = nodes.iter().copied().zip(shuffled_indices(nodes.len(), 1)).collect();
    let relabel = |(&(column, row), &[real, imaginary]): (&(usize, usize), &[f64; 2])| {
        let (column, row) = (label[&column] + 1, label[&row] + 1);
        if row < column && !kind.ends_with("general") {
            ((row, column), [real, -imaginary])
        } else {
            ((column, row), [real, imaginary])
        }
    };
    let mut text =
        format!("%%MatrixMarket matrix coordinate {kind}\n% {description}.\n{0} {0} {1}\n", nodes.len(), entries.len());
    for ((column, row), [real, imaginary]) in entries.iter().map(relabel).collect::<Entries>() {
        text += &match kind.split(' ').next() {
            Some("pattern") => format!("{row} {column}\n"),
            Some("complex") => format!("{row} {column} {real:.8} {imaginary:.8}\n"),
            _ => format!("{row} {column} {real:.8}\n"),
        };
    }
    text
}
