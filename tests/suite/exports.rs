//! Matrices as FEM programs and spreadsheets write them: triplets, Abaqus's labels, dense tables, right-hand sides.

use crate::helpers::{Folder, REAL, assert_refused, canonical, read_named};
use crate::other_formats::HARWELL_BOEING;

/// Three rows, with entries on both sides of the diagonal.
const ENTRIES: &str = "1 1 210000\n3 1 -1.5\n2 2 4\n1 3 2.5e-1\n";
pub const WRAPPED: &str =
    "% Size = 3 3\n% Nonzeros = 2\nzzz = zeros(3,3);\nzzz = [\n1 2 1.5\n2 1 4\n3 3 0.0\n];\nA = spconvert(zzz);\n";
pub const CSV: &str = "\"\",\"i\",\"j\",\"x\"\n\"1\",1,1,210000\n\"2\",3,1,-1.5\n\"3\",2,2,4\n\"4\",1,3,2.5e-1\n";
pub const ABAQUS: &str = "-1,1, -1,1, 9.5\n70,3, -1,1, 2.5\n5,2, 5,2, 8.5\n5,2, 70,3, 1.5\n";
pub const DENSE: &str = "210000;0;2,5e-1\n0;4;0,0\n-1,5;0;0\n";

/// What follows the banner and the comments, as it is written back.
#[track_caller]
fn body(content: impl AsRef<[u8]>) -> String {
    canonical(content).0.lines().filter(|line| !line.starts_with('%')).map(|line| format!("{line}\n")).collect()
}

#[test]
fn triplets_are_the_same_under_any_separator_heading_or_wrapper() {
    let expected = format!("3 3 4\n{ENTRIES}");
    let forms = [
        ENTRIES.into(),
        ENTRIES.replace(' ', "\t"),
        ENTRIES.replace(' ', ", "),
        ENTRIES.replace(' ', ";").replace('.', ","),
        format!("sep=,\nBracket, run 3\n\nrow,col,value\n{},,\n", ENTRIES.replace(' ', ",")),
        ENTRIES.replace("2 2 4", "\u{c}Page 2\n i j a\n2 2 4").replacen("1 1", "Page 1\n i j a\n1 1", 1),
        format!("K = [{}];\ndisp(K)\n", ENTRIES.replace('\n', ";\n")),
        ENTRIES.replace("1 1", "1.0000000e+00 1.0000000e+00").replace("3 1", "3.000e+00   1.000e+00"),
        CSV.into(),
        CSV.replace("\"\",", "").replace(',', " "),
        CSV.replace("\"i\",\"j\",\"x\"", "0,1,2").replace('"', ""),
        DENSE.into(),
    ];
    forms.iter().for_each(|form| assert_eq!(body(form), expected, "{form}"));
    assert_eq!(read_named("job.mtx", ENTRIES).unwrap().rows(), 3);
    assert_eq!(body("1 2 (1,-2)\n2 1 (3,4.5)\n2 2 (0,1)\n"), "2 2 3\n2 1 3 4.5\n1 2 1 -2\n2 2 0 1\n");
}

#[test]
fn a_size_is_found_wherever_programs_put_it() {
    let expected = format!("5 5 4\n{ENTRIES}");
    for size in ["5", "5 5", "5 4", "5 5 0", "5 5 4", "1 5 1 5", "# rows: 5\n# columns: 5\n# nnz: 4", "% size 5 5"] {
        assert_eq!(body(format!("{size}\n{ENTRIES}")), expected, "{size}");
    }
    assert_eq!(body(format!("{ENTRIES}5 5 0\n")), expected);
    assert_eq!(body(WRAPPED), "3 3 2\n2 1 4\n1 2 1.5\n");
    assert_eq!(body("0 1 0 1\n0 1 7\n1 0 8\n"), "2 2 2\n2 1 8\n1 2 7\n");
}

#[test]
fn where_two_readings_fit_neither_is_taken() {
    let cases = [
        ("1 1 5\n2 2 6\n3 3 7\n", 1, "--format dense or --format triplets"),
        (&format!("5 5 9\n{ENTRIES}"), 1, "as an entry, or as a size line"),
        ("4 3\n1 2\n2 3\n3 4\n", 1, "as an entry, or as a size line"),
        ("0,1,2\n1,1,5.5\n2,2,6\n3,1,7\n", 1, "or as the heading"),
        ("1,3,1,5.5\n2,1,2,6\n3,3,3,7\n", 1, "row numbers"),
        (&format!("NA 1 2.5\n{ENTRIES}"), 1, "the row index 'NA'"),
        (&format!("one 1 2.5\n{ENTRIES}"), 1, "as a faulty entry, or as a title"),
        ("2 2 3\n1 1 4\n2 1 5\n1 2 6\n", 1, "pass --header-lines 0 or --header-lines 1"),
    ];
    cases.iter().for_each(|(text, line, cause)| assert_refused(text, Some(*line), cause));
    let folder = Folder::with(cases[0].0);
    let entries = |format: &str| folder.json(&format!("info in.mtx --format {format}"))["entries"].clone();
    assert_eq!([entries("dense"), entries("triplets")], [9, 3]);
}

#[test]
fn the_lines_above_the_rows_are_as_many_as_the_flag_says() {
    let folder = Folder::with("3 3 4\n1 1 4\n2 1 5\n1 2 6\n2 2 7\n");
    folder.run("info in.mtx --format triplets").failed(1, "line 1: '3 3 4' can be read in two ways");
    for (lines, entries) in [(0, 5), (1, 4)] {
        let report = folder.json(&format!("info in.mtx --header-lines {lines}"));
        assert_eq!((&report["rows"], &report["entries"]), (&3.into(), &entries.into()));
    }
}

#[test]
fn faults_in_bare_numbers_are_refused_by_line() {
    let cases = [
        (format!("{ENTRIES}2 3\n"), 5, "'row column value'"),
        (format!("{ENTRIES}0 3 1\n"), 5, "--zero-based"),
        (format!("{ENTRIES}400000000 1 1\n"), 1, "empty rows"),
        (format!("% size 2 2\n{ENTRIES}"), 3, "out of range"),
        (format!("% size 3 4\n{ENTRIES}"), 1, "square"),
        (format!("# nnz: 9\n{ENTRIES}"), 1, "truncated"),
        (format!("1.0e+03 *\n{ENTRIES}"), 1, "neither an entry"),
        (format!("K = [\n{ENTRIES}"), 5, "not closed"),
        (format!("K = [\n{ENTRIES}];\nM = [\n1 1 1\n];\n"), 8, "one matrix a file"),
        (ABAQUS.replace("5,2, 70", "5,x, 70"), 4, "degree of freedom"),
        ("1.5 0 0 0 0 0\n".repeat(5), 5, "5 by 6"),
        ("1.5 0 0 0 0 0\n".repeat(7), 7, "more rows"),
    ];
    cases.iter().for_each(|(text, line, cause)| assert_refused(text, Some(*line), cause));
}

#[test]
fn a_fault_far_down_is_found_after_a_first_reading_has_failed() {
    let text = format!("900000 900000 200001\n{}", "1 2 3.25\n".repeat(200_000));
    assert_refused(&text, Some(1), "200000 entries follow");
    assert_refused(text + "1 2 x\n", Some(200_002), "'x'");
}

#[test]
fn one_triangle_stands_for_both_unless_the_file_or_the_flag_says_otherwise() {
    let kind = |content: &str, flags: &str| {
        let report = Folder::with(content).json(&format!("info in.mtx {flags}"));
        (report["kind"].as_str().unwrap().to_owned(), report["warnings"].to_string())
    };
    let (half, declared) = ("1 1 2.5\n2 1 3\n", format!("{REAL}2 2 2\n1 1 2.5\n2 1 3\n"));
    let cases = [
        (half, "", "real symmetric", "--symmetry general"),
        (half, "--symmetry general", "real general", "[]"),
        ("1 4\n2 4\n2 3\n", "", "pattern symmetric", "--symmetry general"),
        (&declared, "", "real general", "--symmetry symmetric"),
        (&declared, "--symmetry symmetric", "real symmetric", "[]"),
        (&declared.replace("general", "symmetric"), "--symmetry general", "real general", "[]"),
        ("1 2 3\n2 1 -3\n", "--symmetry skew-symmetric", "real skew-symmetric", "--expand"),
    ];
    for (content, flags, expected, warning) in cases {
        let (found, warnings) = kind(content, flags);
        assert!(found == expected && warnings.contains(warning), "{content} {flags}: {found}, {warnings}");
    }
    Folder::with(ENTRIES).run("in.mtx --symmetry symmetric").failed(1, "line 4: entry (1, 3)");
}

#[test]
fn abaqus_rows_are_the_labels_in_rising_order_and_a_mass_matrix_follows_them() {
    assert_eq!(body(ABAQUS), "3 3 4\n1 1 9.5\n3 1 2.5\n2 2 8.5\n3 2 1.5\n");
    let folder = Folder::with(ABAQUS);
    assert_eq!(folder.json("in.mtx out.mtx")["kind"], "real symmetric");
    let names = folder.numbers("out.perm").into_iter().map(|old| ["-1 1\n", "5 2\n", "70 3\n"][old - 1]);
    assert_eq!(folder.text("out.labels"), names.collect::<String>());

    folder.write("mass.mtx", "70,3, 70,3, 6.5\n");
    assert!(folder.run("apply out.perm mass.mtx -").succeeded().stdout.ends_with("3 3 1\n2 2 6.5\n"));
    folder.write("other.mtx", "1,1, 1,1, 1\n5,2, 5,2, 1\n70,3, 70,3, 1\n");
    folder.run("apply out.perm other.mtx -").failed(1, "the label '1 1' is not among");
    std::fs::rename(folder.path("out.labels"), folder.path("moved")).unwrap();
    folder.run("apply out.perm mass.mtx -").failed(1, "--labels");
    folder.run("apply out.perm mass.mtx - --labels moved").succeeded();
}

#[test]
fn right_hand_sides_inside_the_file_come_out_in_the_new_order() {
    let folder = Folder::with(HARWELL_BOEING);
    folder.run("in.mtx --rhs f.txt --perm p").succeeded();
    let expected: String = folder.numbers("p").iter().map(|old| format!("{old}.000E+00\n")).collect();
    assert_eq!(folder.text("f.txt"), expected);

    let sparse = HARWELL_BOEING.replace("F                          1             0", "M 2 2");
    folder.write("in.mtx", sparse.replace(" 1.000E+00 2.000E+00 3.000E+00", " 1 2 3\n22\n 7.000E+00 8.000E+00"));
    folder.run("in.mtx --rhs f.mtx --perm p").succeeded();
    let column =
        |value| folder.numbers("p").iter().map(|&old| if old == 2 { value } else { "0\n" }).collect::<String>();
    assert!(folder.text("f.mtx").ends_with(&format!("3 2\n{}{}", column("7.000E+00\n"), column("8.000E+00\n"))));
    Folder::with(ENTRIES).run("in.mtx --rhs f.txt").failed(1, "no right-hand side");
}

#[test]
fn stored_zeros_that_widen_the_band_are_named() {
    let cells = (0..100).map(|cell| (cell / 10 + 1, cell % 10 + 1));
    let lines: String =
        cells.map(|(i, j): (u32, u32)| format!("{i} {j} {}.0\n", u8::from(i.abs_diff(j) < 2))).collect();
    let folder = Folder::with(format!("{REAL}10 10 100\n{lines}"));
    assert!(folder.run("in.mtx").succeeded().stdout.contains("--drop-zeros would cut it from 9 to 1"));
    let apart = folder.run("in.mtx --separate").succeeded().stdout;
    assert!(apart.contains("the band rows: --drop-zeros would cut it from 28 to 4"), "{apart}");
    assert_eq!(folder.json("in.mtx --drop-zeros")["notes"], serde_json::json!([]));
}

#[test]
fn other_programs_files_are_named_with_the_way_out() {
    let cases: [(&[u8], &str); 6] = [
        (b"MATLAB 5.0 MAT-file, Platform: GLNXA64", "find(A)"),
        (b"\x93NUMPY\x01\x00", "numpy.load"),
        (b"PK\x03\x04\x14\0\0\0indices.npy", "load_npz"),
        (b"\x00\x12\x7b\x50\0\0\0\x06", "ascii_matlab"),
        (b"$ run 3\nDMIG    KAAX    0    6\n", "Nastran punch"),
        (b"*HEADING\n*NODE\n1, 1., 2.\n2, 2., 1.\n", "*MATRIX GENERATE"),
    ];
    cases.iter().for_each(|(content, way_out)| assert_refused(content, None, way_out));
}

#[test]
fn complex_values_are_read_in_each_programs_spelling_with_their_digits() {
    let expected = "2 2 3\n1 1 1.50 2e-3\n2 1 -3 -4.0\n1 2 0 1\n";
    let forms = [
        "1,1,1.50+2e-3i\n2,1,-3-4.0i\n1,2,0+1i\n",
        "1 1 (1.50+2e-3j)\n2 1 (-3-4.0j)\n1 2 (0+1j)\n",
        "1\t1\t1.50 + 2e-3im\n2\t1\t-3 - 4.0im\n1\t2\t0 + 1im\n",
        "1,1,1.50 + 2e-3im\n2,1,-3 - 4.0im\n1,2,0 + 1im\n",
        "# nnz: 3\n1+0i,1+0i,1.50+2e-3i\n2+0i,1+0i,-3-4.0i\n1+0i,2+0i,0+1i\n",
        "# nnz: 3\n (1,0) (1,0) (1.50,2e-3)\n (2,0) (1,0) (-3,-4.0)\n (1,0) (2,0) (0,1)\n",
        "(1, 1)\t(1.50+2e-3j)\n(2, 1)\t(-3-4.0j)\n(1, 2)\t1j\n",
        " (1.50+2e-3j)  (0+1j)\n (-3-4.0j)  (0.0+0.0j)\n",
        "1.50 + 2e-3im,1im\n-3 - 4.0im,0\n",
        "2 2 0 3\n1 1 (1.50,2e-3)\n2 1 (-3,-4.0)\n1 2 (0,1)\n",
        "2 2 3 0 0 0 0\n0 0 (1.50,2e-3)\n1 0 (-3,-4.0)\n0 1 (0,1)\n",
    ];
    for form in forms {
        assert_eq!((body(form), canonical(form).1), (expected.into(), String::new()), "{form}");
    }
    let bare = canonical("1 1 1.50 2e-3\n2 1 -3 -4.0\n1 2 0 1\n").1;
    assert!(bare.contains("four columns were read as complex"), "{bare}");
    let mixed = body(format!("{}1 2 0.5j\n", "2 1 7.5\n".repeat(60)));
    assert!(mixed.ends_with("2 1 7.5 0\n1 2 0 0.5\n"), "{mixed}");
    assert_refused("1 1 2.5\n2+1i 1 3\n", Some(2), "the row index '2+1i'");
}

#[test]
fn a_triangle_stays_one_where_its_file_says_so() {
    let triangles =
        ["2 2 0 2\n1 1 5\n2 1 6\n", "*Matrix Input, name=K,\n type = unsymmetric\n1,1, 1,1, 5\n** more\n2,1, 1,1, 6\n"];
    for text in triangles {
        assert!(canonical(text).0.lines().next().unwrap().ends_with("general"), "{text}");
        assert_eq!(body(text), "2 2 2\n1 1 5\n2 1 6\n");
    }
    assert_refused("*MATRIX INPUT, SCALE FACTOR=10.\n1,1, 1,1, 5\n", Some(1), "SCALE FACTOR 10");
    assert_eq!(body("*MATRIX INPUT, SCALE FACTOR=1.\n1,1, 1,1, 5\n"), "1 1 1\n1 1 5\n");
}

#[test]
fn an_octave_workspace_gives_its_one_matrix_or_names_its_variables() {
    let sparse = |name: &str, columns: u32, entries: &str| {
        let count = entries.lines().count();
        format!("# name: {name}\n# type: sparse matrix\n# nnz: {count}\n# rows: 3\n# columns: {columns}\n{entries}\n\n")
    };
    let (number, matrix, load) =
        ("# name: E\n# type: scalar\n210\n\n\n", sparse("K", 3, ENTRIES), sparse("f", 1, "3 1 7.50\n"));
    for text in [format!("{number}{matrix}"), format!("{load}{matrix}{number}")] {
        assert_eq!(body(text), format!("3 3 4\n{ENTRIES}"));
    }
    assert_refused(format!("{matrix}{}", sparse("M", 3, ENTRIES)), None, "the variables K, M could each be meant");
    assert_refused(format!("{number}{}", matrix.replace("2 2 4", "2 2 x")), Some(13), "'x'");

    let folder = Folder::with(format!("{number}{load}"));
    folder.write("p", "3\n1\n2\n");
    folder.run("apply p in.mtx out.mtx").succeeded();
    assert!(folder.text("out.mtx").ends_with("3 1 1\n1 1 7.50\n"), "{}", folder.text("out.mtx"));
}

#[test]
fn text_that_is_not_read_is_named_with_its_conversion() {
    let cases = [
        ("       2       2       6       2K       1P,5E16.9\n       1       1       1\n 1.0E+00\n", "read_op4"),
        ("Mat Object: 1 MPI process\n  type: seqaij\nrow 0: (0, 1.)\n", "ascii_matlab"),
        ("    -1\n  2411\n 1 1 1 11\n", "gmsh FILE"),
    ];
    for (text, way_out) in cases {
        assert_refused(text, None, way_out);
    }
    assert_refused("1 1 2.5 0 0.5\n2 1 1.5 0 0.5\n", Some(1), "five columns");
}

#[test]
fn a_first_entry_with_a_word_before_it_is_not_skipped_in_silence() {
    assert_refused(format!("x {ENTRIES}3 3 1\n"), Some(1), "'x 1 1 210000' can be read in two ways");
    assert_eq!(canonical(format!("Bracket, run 3\n{ENTRIES}")).1, "");
}

#[test]
fn freefem_may_store_half_of_a_hermitian_matrix() {
    let halves =
        ["2 2 2 2 0 0 0\n0 0 (1,0)\n1 0 (3,4)\n", "2 2 2 2\n1 1 (1,0)\n2 1 (3,4)\n", "2 2 2 2\n1 1 1 0\n2 1 3 4\n"];
    for half in halves {
        let whole = Folder::with(half).run("in.mtx - --expand --start input --refine none").succeeded();
        assert!(whole.stdout.ends_with("2 2 3\n1 1 1 0\n2 1 3 4\n1 2 3 -4\n"), "{half}: {}", whole.stdout);
        assert!(whole.stderr.contains("read as hermitian"), "{}", whole.stderr);
    }
}

#[test]
fn the_help_names_every_format() {
    let help = Folder::with("").run("--help").succeeded().stdout;
    let described =
        help.lines().skip_while(|line| !line.contains("<IN>") || line.contains("Usage")).take(4).collect::<String>();
    let names =
        ["Matrix Market", "Harwell-Boeing", "METIS", "DIMACS", "triplets", "dense", "Abaqus", "Gmsh", "elements"];
    assert_eq!(names.len() + 1, bwreorder::io::Format::NAMES.len());
    for name in names {
        assert!(described.contains(name), "{name}: {described}");
    }
}

#[test]
fn octave_may_save_a_diagonal_a_full_complex_matrix_or_a_table_of_triplets() {
    let saved = |kind: &str, rows: u32, columns: u32, numbers: &str| {
        format!("# name: A\n# type: {kind}\n# rows: {rows}\n# columns: {columns}\n{numbers}\n\n")
    };
    let diagonal = saved("diagonal matrix", 3, 3, "1.5\n2.5\n3.5\n");
    assert_eq!(body(&diagonal), "3 3 3\n1 1 1.5\n2 2 2.5\n3 3 3.5\n");
    assert_eq!(body(saved("complex diagonal matrix", 2, 2, "(1,2)\n(3,4)\n")), "2 2 2\n1 1 1 2\n2 2 3 4\n");
    assert_eq!(
        body(saved("complex matrix", 2, 2, " (1,2) (0,0)\n (3,4) (0,5)\n")),
        "2 2 3\n1 1 1 2\n2 1 3 4\n2 2 0 5\n"
    );
    assert_eq!(body(saved("matrix", 4, 3, ENTRIES)), format!("3 3 4\n{ENTRIES}"));
    assert_refused(saved("matrix", 5, 3, ENTRIES), Some(4), "truncated");

    let folder = Folder::with(diagonal);
    folder.write("p", "3\n1\n2\n");
    assert!(folder.run("apply p in.mtx -").succeeded().stdout.ends_with("1 1 3.5\n2 2 1.5\n3 3 2.5\n"));
    folder.write("range", "# name: r\n# type: double_range\n# base, limit, increment\n1 9 4\n");
    folder.run("apply p range -").failed(1, "r is a range");
}

#[test]
fn abaqus_loads_become_one_value_a_row() {
    let folder = Folder::with(ABAQUS);
    folder.run("in.mtx out.mtx").succeeded();
    let in_order = |values: [&str; 3]| folder.numbers("out.perm").iter().map(|old| values[old - 1]).collect::<String>();
    let apply = |loads: &str| {
        folder.write("job_LOAD1.mtx", format!("** Assembled nodal loads\n*CLOAD, REAL\n{loads}"));
        folder.run("apply out.perm job_LOAD1.mtx -")
    };
    for loads in ["70, 3, 2.5\n-1, 1, -1.\n", "3 2.5\n1 -1.\n"] {
        assert_eq!(apply(loads).succeeded().stdout, in_order(["-1.\n", "0\n", "2.5\n"]));
    }
    assert_eq!(apply("5,2,7\n*CLOAD, IMAGINARY\n70,3,8\n").succeeded().stdout, in_order(["0 0\n", "7 0\n", "0 8\n"]));
    apply("5, 1, 2.5\n").failed(1, "line 3: the label '5 1'");
    apply("5, 2, 2.5\n3, 2,\n").failed(1, "line 4: a load is written");
    apply("5, 2, 2.5\n5, 2, 1\n").failed(1, "line 4: line 3 loads the same");
    apply("5, 2, 2.5\n*CLOAD, REAL\n").failed(1, "second load case");
}
