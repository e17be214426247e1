//! `bwreorder solve`, from files to a file.

use crate::helpers::{Folder, REAL, Run};

/// A·(1, 2, 4) = (2, 9, 2), and every step is exact.
const ENTRIES: &str = "3 3 4\n1 1 2\n2 1 1\n2 2 4\n3 3 0.5\n";

fn solve(sides: &str, flags: &str) -> Run {
    let folder = Folder::with(format!("{REAL}{ENTRIES}"));
    folder.write("f", sides);
    folder.write("p", "3\n1\n2\n");
    folder.run(&format!("solve in.mtx f - --symmetry general {flags}"))
}

#[test]
fn the_right_hand_side_may_be_whatever_apply_reads() {
    let forms = [
        "2\n9\n2\n",
        "load\nkN\n2.0\n9.0\n2.0\n",
        "f = [2, 9, 2];\n",
        "[[2]\n [9]\n [2]]\n",
        "3\n2 9\n2\n",
        "2 % at the clamp\n9\n2\n",
        "%%MatrixMarket matrix array integer general\n1 3\n2\n9\n2\n",
        &format!("{REAL}3 1 4\n3 1 2\n2 1 4\n1 1 2\n2 1 5\n"),
        "1 1 2.0\n2 1 9.0\n3 1 2.0\n",
        "row,col,value\n2,1,4\n3,1,2\n1,1,2\n2,1,5\n",
        "0 2\n0 2.0\n1 9.0\n2 2.0\n",
        "node f\n10 2\n20 9\n30 2\n",
        "2\n9,00\n2\n",
        "%%MatrixMarket matrix array real general\n3\n2\n9\n2\n",
        "*CLOAD\n1 2\n3 2\n2 9\n",
    ];
    for form in forms {
        let run = solve(form, "--quiet").succeeded();
        assert_eq!(run.stdout, "1\n2\n4\n", "{form}");
    }
    for table in ["2.0 0.5\n9.0 0.25\n2.0 0\n", "[2 0.5; 9 0.25; 2 0]\n", "[\n[2, 0.5],\n[9, 0.25],\n[2, 0]\n]\n"] {
        assert_eq!(solve(table, "--perm p --method sparse").succeeded().stdout, "1 0.25\n2 0\n4 0\n", "{table}");
    }
    assert_eq!(solve("2j\n(9,0)\n1 - 1e-30i\n", "").succeeded().stdout, "0+1j\n2.25-0.25j\n2-2e-30j\n");
}

#[test]
fn a_guess_about_a_column_is_told_and_a_damaged_cell_is_refused() {
    for (table, warning) in [("2,9.0\n1,2.0\n3,2.0\n", "rows' index"), ("a 2\nb 9\nc 2\n", "rows' names")] {
        let run = solve(table, "").succeeded();
        assert!(run.stdout == "1\n2\n4\n" && run.stderr.contains(warning), "{}", run.stderr);
    }
    assert!(solve("2\nNaN\n2\n", "").succeeded().stderr.contains("row 2 of column 1 is not finite"));
    solve("2,1,1\n9,,1\n2,1,1\n", "").failed(1, "f, line 2: column 2 is empty");
    solve("f,node\n2.5,1\n9.5,2\n2.5,3\n", "").failed(1, "f, line 1: the column 'node' seems to name the rows");
    solve("node,f\n1,\n2,\n3,\n", "").failed(1, "f, line 2: column 2 is empty");
    solve("NA\n9\n2\n", "").failed(1, "f, line 1: the value 'NA'");
    solve("2\n9\n", "").failed(1, "but the matrix has 3");
}

#[test]
fn a_load_that_two_layouts_fit_is_refused_and_each_flag_gives_its_own() {
    let cases = [
        ("2,5\n9,25\n2,5\n", [("columns", "1 2.5\n2 5.625\n4 10\n"), ("vector", "1.25\n2\n5\n")]),
        ("1 2\n2 9\n3 2\n", [("columns", "0.5 1\n0.375 2\n6 4\n"), ("indexed", "1\n2\n4\n")]),
        (
            "2 1 0.5\n2 2 4.0\n3 1 1.0\n",
            [("columns", "1 0.5 0.25\n0.25 0.375 0.9375\n6 2 2\n"), ("triplets", "0 0\n0.125 1\n2 0\n")],
        ),
    ];
    for (table, readings) in cases {
        for (layout, x) in readings {
            solve(table, "").failed(1, &format!("--load-layout {layout}"));
            assert_eq!(solve(table, &format!("--load-layout {layout}")).succeeded().stdout, x);
        }
    }
    // Fewer lines than rows can only be triplets, and two lines of two are the two rows.
    assert_eq!(solve("3 1 2.0\n", "--load-layout triplets").succeeded().stdout, "0\n0\n4\n");
    assert_eq!(solve("3 1 2.5\n2 1 4.0\n", "").succeeded().stdout, "0\n1\n5\n");
    let folder = Folder::with(format!("{REAL}2 2 2\n1 1 1\n2 2 4\n"));
    folder.write("f", "1 2\n3 4\n");
    assert_eq!(folder.run("solve in.mtx f -").succeeded().stdout, "1 2\n0.75 1\n");
}

#[test]
fn the_report_has_the_figures_and_a_symmetric_file_stands_for_both_triangles() {
    let folder = Folder::with("%%MatrixMarket matrix coordinate complex hermitian\n2 2 3\n1 1 1 0\n2 1 0 1\n2 2 2 0\n");
    folder.write("f", "1\n0\n");
    let report = folder.json("solve in.mtx f x.mtx");
    assert_eq!(folder.text("x.mtx"), "%%MatrixMarket matrix array complex general\n2 1\n2 0\n0 -1\n");
    assert_eq!(
        (&report["method"], &report["bandwidth"], &report["files"][0]),
        (&"cholesky".into(), &1.into(), &"x.mtx".into())
    );
    assert!(report["backward_error"].as_f64().unwrap() < 1e-15 && report["rcond"].as_f64().unwrap() > 0.05);
}

#[test]
fn a_failure_writes_nothing_and_a_doubt_is_only_a_warning() {
    let run = |matrix: &str, output: &str| {
        let folder = Folder::with(matrix);
        folder.write("f", "1.0\n-1.0\n");
        folder.write("x", "old");
        (folder.run(&format!("solve in.mtx f {output}")), folder.text("x"))
    };
    let failures = [
        (format!("{REAL}2 2 1\n1 1 5\n"), "in.mtx: the matrix is singular: the pivot of row 2 "),
        (format!("{REAL}2 2 2\n1 1 5\n2 2 inf\n"), "an infinity, in row 2 and column 2"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 1\n2 2\n".into(), "a pattern has no values"),
    ];
    for (matrix, message) in failures {
        let (failed, x) = run(&matrix, "x");
        failed.failed(1, message);
        assert_eq!(x, "old");
    }
    let nearly_free = format!("{REAL}2 2 4\n1 1 1.0000000000000002\n2 1 -1\n1 2 -1\n2 2 1.0000000000000002\n");
    let (warned, x) = run(&nearly_free, "x");
    assert!(warned.succeeded().stderr.contains("singular to working precision") && x.lines().count() == 2);
    run(&nearly_free, "f").0.failed(2, "would destroy that input");
}

#[test]
fn numpy_arrays_are_read_in_either_order_and_written_in_their_shape() {
    let array = |kind: &str, is_fortran: &str, shape: &str, data: Vec<u8>| {
        let header = format!("{{'descr': '{kind}', 'fortran_order': {is_fortran}, 'shape': {shape}, }}");
        [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes(), &data].concat()
    };
    let doubles = |values: &[f64]| values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>();
    let folder = Folder::with(format!("{REAL}2 2 2\n1 1 1\n2 2 4\n"));
    for (is_fortran, values) in [("False", [1.0, 2.0, 4.0, 8.0]), ("True", [1.0, 4.0, 2.0, 8.0])] {
        folder.write("f.npy", array("<f8", is_fortran, "(2, 2)", doubles(&values)));
        assert_eq!(folder.run("solve in.mtx f.npy -").succeeded().stdout, "1 2\n1 2\n");
    }
    folder.write("f.npy", array("<c16", "False", "(2,)", doubles(&[1.0, 2.0, 4.0, 8.0])));
    folder.run("solve in.mtx f.npy x.npy").succeeded();
    let x = folder.bytes("x.npy");
    assert!(x.ends_with(&doubles(&[1.0, 2.0, 1.0, 2.0])) && String::from_utf8_lossy(&x).contains("'shape': (2, )"));
    folder.write("f.npy", array("<f8", "False", "(3,)", doubles(&[1.0; 3])));
    folder.run("solve in.mtx f.npy -").failed(1, "f.npy: the array's shape is [3], but the matrix has 2 rows");
    folder.write("f.npy", array("<f8", "False", "(2,)", doubles(&[1.0])));
    folder.run("solve in.mtx f.npy -").failed(1, "f.npy: the array ends after 1 values");
}

#[test]
fn quiet_hides_the_report_but_no_doubt() {
    let run = solve("2\nNaN\n2\n", "--quiet").succeeded();
    assert!(run.stderr.starts_with("warning: ") && run.stderr.lines().count() == 1, "{}", run.stderr);
}

#[test]
fn the_report_has_the_error_and_the_determinant_and_cholesky_can_be_demanded() {
    let folder = Folder::with(format!("{REAL}{ENTRIES}"));
    folder.write("f", "2\n9\n2\n");
    let command = "solve in.mtx f x --symmetry general";
    assert!(folder.run(command).succeeded().stdout.contains("about 1e-16, which leaves 15 digits"));
    let report: serde_json::Value =
        serde_json::from_str(&folder.run(&format!("{command} --json")).succeeded().stdout).unwrap();
    assert!(report["forward_error"].as_f64().unwrap() < 2e-16 && report["determinant"]["sign"] == 1.0);
    assert!((report["determinant"]["logarithm"].as_f64().unwrap() - libm::log(4.0)).abs() < 1e-14);
    folder.run(&format!("{command} --definite")).failed(1, "in.mtx: the matrix is not positive definite");
}
