//! What `apply` takes as a table or a permutation, as spreadsheets and scripts save them.

use crate::helpers::{Folder, REAL, Run};

pub const TABLE: &str = "sep=;\nRun 3\nx;note\nmm;\n1,5;\"two\n\nlines\"\n2,5;b\n3,5;c\n;\n";

/// Applies the order 3, 1, 2.
fn apply(name: &str, table: &str, flags: &str) -> Run {
    let folder = Folder::with("3\n1\n2\n");
    folder.write(name, table);
    folder.run(&format!("apply in.mtx {name} - {flags}"))
}

#[test]
fn titles_wrappers_and_empty_rows_stay_where_they_are() {
    let cases = [
        ("", "1.5\n", "2.5\n", "3.5\n", ""),
        ("Load case 1,Load case 2\n", "1,2\n", "3,4\n", "5,6\n", ",\n,\n"),
        ("sep=;\nRun 3\nx;note\nmm;\n", "1,5;\"two\n\n#lines\"\n", "2,5;b\n", "3,5;c\n", ";\n"),
        (",0\n", "7,1.5\n", "8,2.5\n", "9,3.5\n", ""),
        ("0,1,2\n", ".5,1.0,2.0\n", "1.5,1.0,2.0\n", "2.5,1.0,2.0\n", ""),
        ("%Vec\nx_0 = [\n", "1.5\n", "2.5\n", "3.5\n", "];\n"),
        ("Vec Object: 1 process\n  type: seq\n", "1.\n", "2.\n", "3.\n", ""),
        ("x,y\n-,-\n", "1,2\n", "3,4\n", "5,6\n", ""),
        ("```\n", "1,2\n", "3,4\n", "5,6\n", "```\n"),
        ("", "NA\n", "2.5\n", "3.5\n", ""),
        ("", "a\n", "b\n", "c\n", ""),
        ("x1,x2\n", "1,2\n", ",\n", "5,6\n", ""),
        ("\"u 1\"\n", "\"1,5\"\n", "\"2,5\"\n", "\"3,5\"\n", ""),
    ];
    for (before, a, b, c, after) in cases {
        for name in ["f.csv", "f.mtx"] {
            let run = apply(name, &[before, a, b, c, after].concat(), "").succeeded();
            assert_eq!(run.stdout, [before, c, a, b, after].concat());
        }
    }
}

#[test]
fn a_vector_may_lie_in_one_row_or_be_a_vector_object() {
    let (array, vector) =
        ("%%MatrixMarket matrix array real general\n", "%%MatrixMarket vector coordinate real general\n");
    let cases = [
        ("1.5, 2, 3\n".into(), "3, 1.5, 2\n".into()),
        ("  1,5  2  3\n".into(), "  3  1,5  2\n".into()),
        ("a;b;c\n1;2;3\n".into(), "c;a;b\n3;1;2\n".into()),
        ("x = [1 2 3];\n".into(), "x = [3 1 2];\n".into()),
        (format!("{array}1 3\n1\n2\n3\n"), format!("{array}1 3\n3\n1\n2\n")),
        (format!("{vector}3 1\n3 9\n"), format!("{REAL}3 1 1\n1 1 9\n")),
        (format!("{}3\n1\n2\n3\n", array.replace("matrix ", "vector ")), format!("{array}3 1\n3\n1\n2\n")),
    ];
    cases.iter().for_each(|(given, expected): &(String, String)| {
        assert_eq!(&apply("f", given, "").succeeded().stdout, expected)
    });
}

#[test]
fn a_row_too_many_or_too_few_is_refused_and_blamed() {
    let cases = [
        ("0\n1.5\n2.5\n3.5\n", "line 4: there are more rows"),
        ("Run 3\nx\n1\n2\n3\n4\n", "line 6: there are more rows"),
        ("1\n2\nProcess [1]\n3\n", "line 3: there are more rows"),
        ("x,y\n1,2\n3,4\n5,6\nsum,12\n", "line 5: there are more rows"),
        ("load\n1\n2\n", "ends after 2 rows"),
        ("x = [\n1\n2\n];\n", "ends after 2 rows"),
        ("1 2 3 4\n", "has 4 values"),
    ];
    cases.iter().for_each(|(table, message)| apply("f", table, "").failed(1, message));
}

#[test]
fn a_table_that_may_be_more_than_its_lines_gets_a_warning_and_a_flag() {
    let cases = [
        ("1 5\n2 6\n3 7\n", "--renumber", "1 7\n2 5\n3 6\n".into()),
        ("\"0\",a\n\"1\",b\n\"2\",c\n", "--renumber", "\"0\",c\n\"1\",a\n\"2\",b\n".into()),
        ("1 1 5\n2 2 6\n3 3 7\n", "--format triplets", format!("{REAL}3 3 3\n1 1 7\n2 2 5\n3 3 6\n")),
        ("0 .5 0\n0 0 0\n8 0 0\n", "--format dense", format!("{REAL}3 3 2\n1 2 8\n2 3 .5\n")),
    ];
    for (table, flag, expected) in cases {
        let (moved, lines) = (apply("f", table, "").succeeded(), table.split_inclusive('\n').collect::<Vec<_>>());
        assert!(
            moved.stdout == [lines[2], lines[0], lines[1]].concat() && moved.stderr.contains(flag),
            "{}",
            moved.stderr
        );
        assert_eq!(apply("f", table, "--rows-only").succeeded().stderr, "");
        assert_eq!(apply("f", table, flag).succeeded().stdout, expected);
    }
    assert!(
        apply("f", "# type: sparse matrix\n1 1 5\n2 2 6\n3 3 7\n", "")
            .succeeded()
            .stdout
            .ends_with("1 1 7\n2 2 5\n3 3 6\n")
    );
    assert!(apply("f", "1 1 5\n", "--format triplets").succeeded().stdout.ends_with("3 3 1\n2 2 5\n"));
    apply("f", "1.5 5\n2 6\n3 7\n", "--renumber").failed(1, "line 1: --renumber needs an index");
}

#[test]
fn a_permutation_is_read_as_other_programs_save_it() {
    let forms = [
        "3,1,2\n",
        "  3.0000000e+00  1.0000000e+00  2.0000000e+00\n",
        "Order 2\np\n\"3\"\n\"1\"\n\"2\"\n",
        "0\n2\n0\n1\n",
        ",0\n0,2\n1,0\n2,1\n",
        "\"\",\"x\"\n\"1\",3\n\"2\",1\n\"3\",2\n",
        "[2, 0, 1]\n",
    ];
    for form in forms {
        assert_eq!(bwreorder::io::read_permutation(form.as_bytes(), "p").unwrap().old_of_new(), [2, 0, 1], "{form}");
    }
    for form in ["1 3\n2 1\n3 2\n", "3\n1 2\n", "1.5\n1\n2\n", "p\nq\n"] {
        assert!(bwreorder::io::read_permutation(form.as_bytes(), "p").is_err(), "{form}");
    }
}

#[test]
fn values_move_and_punctuation_stays() {
    let layouts = [
        "{A, B, C}\n",
        "[A,\n B,\n C]\n",
        "[\n  A,\n  B,\n  C\n]\n",
        "[[A]\n [B]\n [C]]\n",
        "[[A], [B], [C]]\n",
        "array([[A, B, C]], dtype=float32)\n",
        "{\n \"name\": \"f\",\n \"data\": [\n  [A, A],\n  [B, B],\n  [C, C]\n ]\n}\n",
        "f = [A; % at A\n B; % at B\n C]; % at C\n",
        "c(A, B,\n  C)\n",
        "A,\nB,\nC\n",
        "3\nA\nB\nC\n",
        "ARMA_MAT_TXT_FN008\n3 1\nA\nB\nC\n",
        "3\t\n\tA\t B\n\tC\t\n",
        "1 3\nA B C\n",
        "[\n [\n  A,\n  A\n ],\n [\n  B,\n  B\n ],\n [\n  C,\n  C\n ]\n]\n",
        "0 2\nA\nB\nC\n# the end\n",
        "page 1\nx\nA\nB\n\u{c}page 2\nx\nC\n",
        "3\n(\nA\nB\nC\n)\n",
        "A + 1i B + 1i C + 1i\n",
        "# name: f\n# type: complex matrix\n# rows: 1\n# columns: 3\n (A,1) (B,1) (C,1)\n",
    ];
    for layout in layouts {
        let filled = |[a, b, c]: [&str; 3]| {
            let value = |word: &str| word.replace('A', a).replace('B', b).replace('C', c);
            layout
                .split_inclusive('\n')
                .map(|line| if line.starts_with("ARMA") { line.into() } else { value(line) })
                .collect::<String>()
        };
        let run = apply("f", &filled(["1.5", "-2.25", "3e1"]), "").succeeded();
        assert_eq!((run.stdout, run.stderr), (filled(["3e1", "1.5", "-2.25"]), String::new()));
    }
    apply("f", "x = [1\n2];\ny = [3];\n", "").failed(1, "line 3: '3' is in a second array");
}

#[test]
fn no_heading_hides_a_missing_row() {
    let cases = [
        (",0\n0,1.5\n1,2.5\n", "ends after 2 rows"),
        ("Load case 1\n1.5\n2.5\n", "line 1, 'Load case 1', was taken for a heading"),
        ("1l\n1.5\n2.5\n3.5\n", "line 1: there are more rows"),
        ("#N/A\n1.5\n2.5\n3.5\n", "line 1: '#N/A'"),
        ("1 + 1i\n", "ends after 1 rows"),
    ];
    cases.iter().for_each(|(table, message)| apply("f", table, "").failed(1, message));
    assert!(apply("f", "3\n1.5\n2.5\n", "").succeeded().stderr.contains("one row short"));
}

#[test]
fn an_index_column_out_of_order_is_refused_unless_the_permutation_sorts_it() {
    let table = "3 7.5\n1 5.5\n2 6.5\n";
    for flags in ["", "--renumber"] {
        apply("f", table, flags).failed(1, "line 2: the index 1 follows 3");
    }
    assert_eq!(apply("f", table, "--inverse").succeeded().stdout, "1 5.5\n2 6.5\n3 7.5\n");
    assert_eq!(apply("f", table, "--rows-only").succeeded().stdout, "2 6.5\n3 7.5\n1 5.5\n");
}
