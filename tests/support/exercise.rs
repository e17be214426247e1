//! What must hold for any bytes at all. The mutation test and the fuzzers share it.
#![allow(dead_code, reason = "each fuzzer uses one part")]

use bwreorder::io::{
    Format, Labels, Matrix, NodeTable, Operand, ReadOptions, Renumbering, read_permutation, read_rows,
};
use bwreorder::{Permutation, ToPattern};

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
        if let Ok(sorted) = mesh.sorted(&reversed) {
            written.clear();
            sorted.write(&mut written).expect("the permutation fits");
            let sorted_again = Matrix::read(&written[..], "output", &options).expect("the output is a valid mesh");
            assert_eq!(entries(&sorted_again), entries(&again));
        }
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

fn entries(matrix: &Matrix) -> Vec<(usize, usize)> {
    matrix.to_pattern().expect("it is square").entries().collect()
}

/// The bytes as a table of elements, and as one that `apply` renumbers. What is no number must stay as it is.
/// Returns whether they were accepted as a mesh.
pub fn elements(bytes: &[u8]) -> bool {
    let mut options = ReadOptions::default();
    options.format = Format::Elements;
    let lines = |text: &[u8]| text.iter().filter(|&&byte| byte == b'\n').count();
    let mut is_accepted = false;
    for name in ["input", "input.ele"] {
        let order = Permutation::from_old_of_new(vec![4, 2, 0, 1, 3]).expect("it is a permutation");
        for how in [Renumbering::Forward, Renumbering::Inverse, Renumbering::Listing] {
            if let Ok(table) = NodeTable::read(bytes, name, &options, &order, None, how) {
                table.write(&mut std::io::sink()).expect("a sink takes all");
            }
        }
        let matrix = match Matrix::read(bytes, name, &options) {
            Ok(matrix) => matrix,
            Err(error) => {
                assert!(error.to_string().starts_with(name), "{error}");
                continue;
            }
        };
        let mesh = matrix.mesh().expect("it was read as one");
        let reversed =
            Permutation::from_old_of_new((0..matrix.rows() as u32).rev().collect()).expect("it is a permutation");
        let (mut written, mut sorted) = (Vec::new(), Vec::new());
        mesh.write(&reversed, &mut written).expect("the permutation fits");
        mesh.sorted(&reversed).and_then(|mesh| mesh.write(&mut sorted)).expect("any table can be sorted");
        assert_eq!(lines(&written), lines(&sorted));
        // The other letters can be part of a number, as q is of 1q1 in Fortran.
        let words = |text: &[u8]| {
            text.iter().copied().filter(|byte| b"bcghjkmprstuvwxyz#%[]".contains(byte)).collect::<Vec<_>>()
        };
        // Other bytes may be compressed, or in another encoding.
        if bytes.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace()) {
            assert_eq!(words(&written), words(bytes));
        }
        is_accepted = true;
    }
    is_accepted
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
