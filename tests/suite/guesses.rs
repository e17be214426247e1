//! Files without a format of their own: a reader is right, or it says what it doubts.

use crate::helpers::{Folder, assert_refused, canonical, read_named, seeded, written};
use bwreorder::Permutation;
use bwreorder::io::{Operand, read_permutation, read_rows};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

const ENTRIES: &str = "1,1,2.5\n3,1,-1.5\n2,2,4.5\n1,3,0.25\n";

#[test]
fn an_error_value_or_an_empty_cell_is_refused_on_any_line() {
    let cases = [
        (format!("#REF!,2,2.5\n{ENTRIES}"), 1, "'#REF!' is a spreadsheet's error value"),
        (format!("row,col,value\n#N/A,#N/A,#N/A\n{ENTRIES}"), 2, "'#N/A'"),
        (format!("{ENTRIES}#DIV/0!,2,2.5\n"), 5, "'#DIV/0!'"),
        ("1 2\n2 3\n3 1 #NUM!\n1 3\n".into(), 3, "'#NUM!'"),
        (format!("row,col,value\n3,3,\n{ENTRIES}"), 2, "column 3 of '3,3,' is empty"),
        (format!("3\t3\t\n{}", ENTRIES.replace(',', "\t")), 1, "column 3"),
        (format!("{}3,3,,7\n", ENTRIES.replace('\n', ",\n")), 5, "column 3"),
    ];
    cases.iter().for_each(|(text, line, cause)| assert_refused(text, Some(*line), cause));
    let plain = canonical(ENTRIES).0;
    for spaced in [ENTRIES.replace(',', ",,"), ENTRIES.replace(',', "\t\t"), format!("3,,\n{ENTRIES},,\n")] {
        assert_eq!(canonical(&spaced).0, plain, "{spaced}");
    }
}

#[test]
fn a_list_of_rows_takes_ranges_and_no_typos() {
    let rows = |text: &str| read_rows(text.as_bytes(), "rows", 9).map_err(|error| error.to_string());
    for text in ["1-3\n5\n", "1:3\n5\n", "lead 2\n1-3, 5\n", "[1:2, 3, 5]\n"] {
        assert_eq!(rows(text), Ok(vec![0, 1, 2, 4]), "{text}");
    }
    let faults = [
        ("1l\n5\n", 1),
        ("l0\n5\n", 1),
        ("NA\n5\n", 1),
        ("5\n#N/A\n", 2),
        ("1,,3\n", 1),
        ("3-1\n", 1),
        ("4\n2-10\n", 2),
    ];
    for (text, line) in faults {
        assert!(rows(text).unwrap_err().starts_with(&format!("rows, line {line}: ")), "{text}");
    }
    assert_eq!(read_permutation(&b"3\n3\n1\n2\n"[..], "counted").unwrap().old_of_new(), [2, 0, 1]);
}

#[test]
fn a_heading_that_names_the_columns_is_followed_or_refused_by_name() {
    let real = "3 3 3\n2 1 3\n1 2 1\n3 3 2\n";
    let cases = [
        ("value,row,col\n3,2,1\n1,1,2\n2,3,3\n", real, ""),
        ("j\ti\tK\n1\t2\t3\n2\t1\t1\n3\t3\t2\n", real, ""),
        ("# col_idx row_idx data\n1 2 3\n2 1 1\n3 3 2\n", real, ""),
        ("Processor Row Index Col Index Value\n0 2 1 3\n0 1 2 1\n1 3 3 2\n", real, "'Processor'"),
        ("row,col,im,re\n2,1,4,3\n1,2,6,5\n", "2 2 2\n2 1 3 4\n1 2 5 6\n", ""),
    ];
    for (text, expected, warning) in cases {
        let (written, warnings) = canonical(text);
        assert!(written.ends_with(expected), "{text}: {written}");
        assert!(warnings.contains(warning) && warnings.is_empty() == warning.is_empty(), "{text}: {warnings}");
    }
    assert_refused("row,col,K,M\n1,2,3.5,4\n2,1,5,6\n", Some(1), "column 4 'M'");
    assert_refused("row,col,value\n1,2,\n2,1,\n", Some(1), "column 3 'value'");
    assert_refused("value,a,b\n1,2,3\n2,1,5\n", Some(1), "column 1 'value'");
}

#[test]
fn a_table_of_elements_does_not_pass_for_a_matrix_in_silence() {
    let triangles = "1 2 5\n1 5 4\n2 3 6\n2 6 5\n";
    let tables = [
        triangles,
        &format!("4\n{triangles}"),
        "1, 1, 2, 5, 4\n2, 2, 3, 6, 5\n3, 4, 5, 8, 7\n",
        "1 2 5 4\n2 3 6\n3 8 7\n",
    ];
    for table in tables {
        let said = read_named("in.txt", table).map_or_else(|error| error.to_string(), |read| read.warnings().concat());
        assert!(said.contains("elements of a mesh"), "{table}: {said}");
    }
    assert_eq!(canonical("1 2 7\n2 1 7\n3 1 7\n1 3 7\n").1, "");
}

#[test]
fn a_refusal_names_the_file_its_kind_and_the_way_in() {
    let meshes = [
        ("Medit", "MeshVersionFormatted 2\nDimension 2\nVertices\n3\n0 0 1\n1 0 1\n0 1 1\nTriangles\n1\n1 2 3 0\n"),
        ("SU2", "NDIME= 2\nNELEM= 2\n5 0 1 2\n5 1 3 2\n"),
        ("FreeFEM", "4 2 4\n0 0 1\n1 0 1\n1 1 1\n0 1 1\n1 2 3 0\n1 3 4 0\n1 2 1\n2 3 1\n3 4 1\n4 1 1\n"),
        ("Fluent", "(0 \"grid\")\n(2 2)\n(10 (0 1 3 0 2))\n(10 (1 1 3 1 2)(\n1 1\n2 1\n1 2\n))\n"),
        ("VTK", "# vtk DataFile Version 3.0\nmesh\nASCII\n"),
        ("Abaqus", "*Heading\n*Node\n1, 1., 2.\n2, 2., 1.\n"),
    ];
    for (kind, text) in meshes {
        for name in ["part.msh", "part.txt", "part.mtx", "part.graph"] {
            let message = read_named(name, text).unwrap_err().to_string();
            assert!(
                message.starts_with(name) && message.contains(kind) && message.contains("reorder_mesh"),
                "{message}"
            );
        }
    }
    let folder = Folder::with("1.5\n2.5\n");
    folder.write("nothing.perm", "");
    folder.run("apply nothing.perm in.mtx out.txt").failed(1, "nothing.perm: the permutation is empty");
    folder.run("nothing.perm in.mtx out.txt").failed(2, "run bwreorder apply nothing.perm in.mtx out.txt");
}

/// What a reader makes of a text, or `None` if it refuses it or warns.
fn silent_result(kind: usize, text: &str, rows: usize) -> Option<String> {
    match kind {
        0 => read_named("in.txt", text).ok().filter(|matrix| matrix.warnings().is_empty()).map(|matrix| {
            written(&matrix, &Permutation::identity(matrix.rows()))
                .lines()
                .filter(|line| !line.starts_with('%'))
                .collect()
        }),
        1 => {
            let table = Operand::read(text.as_bytes(), "f", rows, &Default::default()).ok()?;
            let (mut moved, reversed) =
                (Vec::new(), Permutation::from_old_of_new((0..rows as u32).rev().collect()).unwrap());
            table.write(&reversed, None, &mut moved).unwrap();
            // Only the rows count, which stand last.
            let moved = String::from_utf8(moved).unwrap();
            table.doubt().is_none().then(|| moved.lines().rev().take(rows).collect::<Vec<_>>().join("\n"))
        }
        _ => read_rows(text.as_bytes(), "rows", 99).ok().map(|rows| format!("{rows:?}")),
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    /// The kinds are triplets, a table for `apply`, and a list of rows.
    #[test]
    fn a_damaged_cell_never_drops_its_line_in_silence(
        kind in 0..3usize,
        entries in vec((1..9u32, 1..9u32, 1..40u32), 5..9),
        columns in 1..4usize,
        separator in select(&[",", ";", "\t", ", "][..]),
        has_heading: bool,
        (row, column) in (prop_oneof![Just(0), 0..5usize], 0..3usize),
        damage in select(&["#REF!", "#N/A", "#DIV/0!", "#VALUE!", "\"\"", "", "NA", "1l", "l0", "2.5."][..]),
    ) {
        let width = [3, columns, 1][kind];
        // One empty cell alone is a blank line, which no reader can tell from a spacing.
        prop_assume!(width > 1 || !damage.is_empty());
        // A table's first number must not be the count of the other rows, which would make it a count line.
        let offset = if kind == 1 { 10 } else { 0 };
        let mut table: Vec<Vec<String>> = entries
            .iter()
            .map(|(i, j, value)| [(i + offset).to_string(), (j + offset).to_string(), format!("{value}.5")][..width].to_vec())
            .collect();
        let text = |table: &[Vec<String>]| {
            let heading = has_heading.then(|| ["row", "col", "value"][..width].join(separator));
            heading.into_iter().chain(table.iter().map(|cells| cells.join(separator))).map(|line| line + "\n").collect::<String>()
        };
        table[row][column % width] = damage.into();
        // For `apply`, the worst case is a table that fits once the line is gone.
        let damaged = silent_result(kind, &text(&table), table.len() - 1);
        let shown = text(&table);
        table.remove(row);
        prop_assert!(damaged.is_none() || damaged != silent_result(kind, &text(&table), table.len()), "{}", shown);
    }
}
