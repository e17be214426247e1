//! Harwell-Boeing, Rutherford-Boeing, METIS and DIMACS files.

use crate::helpers::{Folder, assert_refused, canonical, read_named};

pub const HARWELL_BOEING: &str = "\
Fields that touch, a scale factor and a right-hand side                 KEY
             5             1             1             2             1
RUA                        3             3             4             0
(4I2)           (4I1)           (1P,2D10.3)         (3E10.3)
F                          1             0
 1 3 4 5
1323
-1.500D+00-2.500D-01
      30.0 4.000-120
 1.000E+00 2.000E+00 3.000E+00
";
pub const RUTHERFORD_BOEING: &str =
    "title\n3 1 1 1\ncha 2 2 2 0\n(3I3) (2I3) (4E8.1)\n  1  3  3\n  1  2\n     1.0     0.0     2.0    -3.0\n";
pub const METIS: &str = "% weighted\n4 2 011 2\n1 1 3 7\n5 5\n1 2 1 7 4 9\n3 3 3 9\n";
pub const DIMACS: &str = "c a path\np edge 4 4\ne 1 3\ne 3 1\ne 3 4\ne 4 3\n";

#[test]
fn harwell_boeing_fields_are_read_as_fortran_reads_them() {
    let (text, warnings) = canonical(HARWELL_BOEING);
    assert!(text.ends_with("KEY\n3 3 4\n1 1 -1.500e+00\n3 1 -2.500e-01\n2 2 30.0e-1\n3 3 4.000e-120\n"), "{text}");
    assert!(warnings.contains("right-hand side"));
}

#[test]
fn rutherford_boeing_keeps_field_and_symmetry() {
    let expected = "%%MatrixMarket matrix coordinate complex hermitian\n% title\n2 2 2\n1 1 1.0 0.0\n2 1 2.0 -3.0\n";
    assert_eq!(canonical(RUTHERFORD_BOEING), (expected.into(), String::new()));
}

#[test]
fn fields_narrower_than_declared_may_touch() {
    let narrow = RUTHERFORD_BOEING.replace("     1.0     0.0     2.0    -3.0", "  1.E00  0.E00  2.E-1-3.E-12");
    assert!(canonical(narrow).0.ends_with("1 1 1.E00 0.E00\n2 1 2.E-1 -3.E-12\n"));
}

#[test]
fn groups_skips_and_blank_fields_are_read_as_fortran_reads_them() {
    let with = |format: &str, values: &str| {
        canonical(RUTHERFORD_BOEING.replace("(4E8.1)", format).replace("     1.0     0.0     2.0    -3.0", values))
    };
    let expected = "1 1 1.5E+00 0\n2 1 -2.5E-01 -3.0E+00\n";
    assert!(with("(4(1PE8.1))", " 1.5E+00        -2.5E-01-3.0E+00").0.ends_with(expected));
    assert!(with("(SP,2(1X,2E8.1))", "*+1.5E+00        *-2.5E-01-3.0E+00").0.ends_with(expected));
    assert!(with("(2(1PF4.1))", " 1.5 0.0\n 2.0-3.0").0.ends_with("1 1 1.5e-1 0.0e-1\n2 1 2.0e-1 -3.0e-1\n"));
    assert!(with("(2F4.1)", " 1.5 0.0\n 2.0-3.0").1.contains("declares 1 lines of values, but their format fills 2"));
}

#[test]
fn broken_boeing_files_are_refused_by_line() {
    let edits = [
        ("cha", "che", 3, "assemble"),
        ("cha 2 2", "cra 2 3", 3, "square"),
        ("(2I3)", "(2X3)", 4, "Fortran formats"),
        ("  1  3  3", "  1  3  2", 5, "column start"),
        ("  1  2\n", "  1  3\n", 6, "row index"),
        ("    -3.0", "", 7, "expected 4 values"),
        ("-3.0", "-3.x", 7, "not a number"),
        ("-3.0\n", "-3.0\n1.0\n", 8, "follows"),
    ];
    edits
        .iter()
        .for_each(|(from, to, line, cause)| assert_refused(RUTHERFORD_BOEING.replace(from, to), Some(*line), cause));
}

#[test]
fn metis_edge_weights_become_values() {
    let (text, warnings) = canonical(METIS);
    assert_eq!(text, "%%MatrixMarket matrix coordinate integer symmetric\n% weighted\n4 4 2\n3 1 7\n4 3 9\n");
    assert!(warnings.contains("vertex weights"));
}

#[test]
fn a_blank_metis_line_is_an_isolated_vertex() {
    assert!(canonical("3 1\n3\n\n% note\n1\n\n").0.ends_with("3 3 1\n3 1\n"));
    assert_refused("3 1\n3\n1\n", Some(2), "does not list");
    assert_refused("3 2\n3\n\n1\n", Some(1), "declares 2 edges");
    assert_refused(METIS.replace("3 3 3 9", "3 3 3 8"), Some(5), "does not mirror");
}

#[test]
fn where_content_cannot_tell_the_name_or_the_flag_does() {
    let triangle = "3 3\n2 3\n1 3\n1 2\n";
    assert!(read_named("input", triangle).is_err());
    assert_eq!(read_named("triangle.GRAPH.gz", triangle).unwrap().kind(), "pattern symmetric");
    assert_eq!(Folder::with(triangle).json("in.mtx --format metis")["entries"], 3);
}

#[test]
fn dimacs_edges_count_once_and_a_wrong_count_is_a_warning() {
    let expected = "%%MatrixMarket matrix coordinate pattern symmetric\n% a path\n4 4 2\n3 1\n4 3\n";
    assert_eq!(canonical(DIMACS), (expected.into(), String::new()));
    assert_eq!(
        canonical(DIMACS.replace("4 4", "4 9")),
        (expected.into(), "line 2 declares 9 edges, but the file lists 4".into())
    );
    assert_refused(DIMACS.replace("e 3 4", "e 3 5"), Some(5), "out of range");
    assert_refused(DIMACS.replace("e 3 4", "a 3 4 1"), Some(5), "expected a DIMACS edge");
}
