//! What must hold for any bytes at all. The mutation test and the fuzzers share it.
#![allow(dead_code, reason = "each fuzzer uses one part")]

use bwreorder::Permutation;
use bwreorder::io::{Format, Labels, Matrix, Operand, ReadOptions, read_permutation, read_rows};

/// Larger declared sizes would only make the run slow.
const MOST_ROWS: usize = 10_000;

/// The bytes are refused with the file's name, or what is written reads back as itself.
/// Returns whether they were accepted.
pub fn matrix(bytes: &[u8], format: Format) -> bool {
    let mut options = ReadOptions::default();
    // Half of the inputs have their right-hand sides read.
    (options.format, options.right_hand_sides) = (format, bytes.len().is_multiple_of(2));
    let matrix = match Matrix::read(bytes, "input", &options) {
        Ok(matrix) if matrix.rows() <= MOST_ROWS => matrix,
        Ok(_) => return true,
        Err(error) => {
            assert!(error.to_string().starts_with("input"), "{error}");
            return false;
        }
    };
    if let Some(sides) = matrix.right_hand_sides() {
        sides.write(&Permutation::identity(matrix.rows()), false, &mut std::io::sink()).expect("the permutation fits");
    }
    if let Some(mesh) = matrix.mesh() {
        let reversed =
            Permutation::from_old_of_new((0..matrix.rows() as u32).rev().collect()).expect("it is a permutation");
        let mut written = Vec::new();
        mesh.write(&reversed, &mut written).expect("the permutation fits");
        let again = Matrix::read(&written[..], "output", &options).expect("the output is a valid mesh");
        assert_eq!(again.rows(), matrix.rows());
    }
    let write = |matrix: &Matrix| {
        let (unmoved, mut text) = (Permutation::identity(matrix.rows()), Vec::new());
        matrix.write(&unmoved, &unmoved, &mut text).expect("the permutation fits");
        String::from_utf8(text).expect("the output is UTF-8")
    };
    let text = write(&matrix);
    assert_eq!(
        write(&Matrix::read(text.as_bytes(), "output", &ReadOptions::default()).expect("the output is valid")),
        text
    );
    true
}

/// The bytes as each of the two inputs of `apply`, and as a list of rows.
pub fn permutation_and_table(bytes: &[u8]) {
    if let Ok(permutation) = read_permutation(bytes, "input") {
        Permutation::from_old_of_new(permutation.old_of_new().to_vec()).expect("it is a permutation");
    }
    assert!(read_rows(bytes, "input", 3).into_iter().flatten().all(|row| row < 3));
    let labels = Labels::read(bytes, "input").ok();
    for name in ["input", "input.mtx"] {
        let Ok(mut operand) = Operand::read_with_labels(bytes, name, 3, labels.as_ref(), &ReadOptions::default())
        else {
            continue;
        };
        if operand.doubt().is_some() {
            drop(operand.renumber());
        }
        operand.as_matrix_mut().into_iter().for_each(Matrix::expand);
        let order = Permutation::from_old_of_new(vec![2, 0, 1]).expect("it is a permutation");
        operand.write(&order, None, &mut Vec::new()).expect("it has three rows");
    }
}
