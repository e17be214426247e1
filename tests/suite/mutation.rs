//! Seeded damage to valid files: no panic, and whatever is accepted is written validly.

#[path = "../support/exercise.rs"]
mod exercise;

use crate::exports::{ABAQUS, CSV, DENSE, WRAPPED};
use crate::graphs::generator;
use crate::other_formats::{DIMACS, HARWELL_BOEING, METIS, RUTHERFORD_BOEING};
use crate::tables::TABLE;
use crate::{elements, meshes};
use bwreorder::io::Format;
use rand::RngExt;
use rand::seq::IndexedRandom;

const VALID: [&str; 15] = [
    "%%MatrixMarket matrix coordinate real symmetric\n% note\n3 3 4\n1 1 1.5D2\n3 1 -2\n1 3 -2.0\n2 2 4,5\n",
    "%%MatrixMarket matrix array complex hermitian\n2 2\n1 0\n2 -3\n4 0\n",
    "3\n1\n2\n",
    HARWELL_BOEING,
    RUTHERFORD_BOEING,
    METIS,
    DIMACS,
    WRAPPED,
    CSV,
    ABAQUS,
    DENSE,
    TABLE,
    meshes::OLD,
    meshes::NEW,
    "%%MatrixMarket vector coordinate real general\n3 1\n2 4.5\n",
];
const INSERTS: [&str; 20] = [
    "\n",
    "\r",
    " ",
    "%",
    "0",
    "1",
    "9",
    "-",
    "+",
    ".",
    ",",
    "e",
    "(",
    "\"",
    ";",
    "[",
    "]",
    "99999999999999999999",
    "\u{a0}",
    "\0",
];

fn damaged(mut bytes: Vec<u8>, random: &mut impl rand::Rng) -> Vec<u8> {
    for _ in 0..random.random_range(1..4) {
        let start = random.random_range(0..=bytes.len());
        let end = bytes.len().min(start + [0, 0, 1, 1, 4, 1000].choose(random).unwrap());
        let insert = if random.random_bool(0.2) {
            vec![random.random()]
        } else {
            INSERTS.choose(random).unwrap().as_bytes().to_vec()
        };
        bytes.splice(start..end, insert);
    }
    bytes
}

#[test]
fn damaged_files_are_refused_or_read_whole() {
    let (mut random, mut accepted) = (generator(1), 0);
    let mut valid = VALID.map(Vec::from).to_vec();
    valid.push(meshes::binary(u32::to_le_bytes, [9, 4], [0; 2]));
    for round in 0..20_000 {
        let bytes = damaged(valid[round % valid.len()].clone(), &mut random);
        accepted += usize::from(exercise::matrix(&bytes, Format::Auto));
        exercise::permutation_and_table(&bytes);
    }
    assert!((1000..19_000).contains(&accepted), "{accepted} accepted: the damage tests only one side");
}

#[test]
fn damaged_tables_of_elements_are_refused_or_written_whole() {
    let (mut random, mut accepted) = (generator(2), 0);
    let valid = [elements::TABLE, elements::TRIANGLE, "3\n[1, 2, 3, 0],\n[2, 3, 4, 5],\n[5, 4, 9, -1]]\n"];
    for round in 0..6000 {
        accepted += usize::from(exercise::elements(&damaged(valid[round % 3].into(), &mut random)));
    }
    assert!((600..5900).contains(&accepted), "{accepted} accepted: the damage tests only one side");
}
