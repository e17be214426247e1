//! The steps around the ordering: `apply`, the band, separate orders, blocks and pictures.

use crate::graphs::{Graph, shuffled_indices};
use crate::helpers::{Folder, REAL, sample};

const ARRAY: &str = "%%MatrixMarket matrix array real general\n";

#[test]
fn apply_reads_every_form_of_permutation_and_repeats_the_main_job() {
    let folder = Folder::with(sample("hermitian"));
    for (name, base) in [("p.txt", 1), ("p.txt", 0), ("p.mtx", 1), ("p.mtx.gz", 0)] {
        folder.run(&format!("in.mtx out.mtx --effort fast --perm {name} --perm-base {base}")).succeeded();
        folder.run(&format!("apply {name} in.mtx again.mtx")).succeeded();
        folder.run(&format!("apply {name} out.mtx back.mtx --inverse")).succeeded();
        assert!(
            folder.text("again.mtx") == folder.text("out.mtx") && folder.text("back.mtx") == folder.text("in.mtx"),
            "{name}"
        );
    }
}

#[test]
fn apply_moves_the_rows_of_vectors_and_tables() {
    let folder = Folder::with("");
    folder.write("p", "3\n1\n2\n");
    let cases = [
        ("# nodes\nx,y\n0.1,a\n0.2,b\n\n0.3,c".into(), "# nodes\nx,y\n0.3,c\n0.1,a\n0.2,b\n".into(), ""),
        (format!("{ARRAY}3 2\n1\n0\n3\n4\n5\n6\n"), format!("{ARRAY}3 2\n3\n1\n0\n6\n4\n5\n"), ""),
        (format!("{REAL}3 1 1\n3 1 9\n"), format!("{REAL}3 1 1\n1 1 9\n"), ""),
        (format!("{REAL}3 3 1\n3 1 9\n"), format!("{REAL}3 3 1\n1 1 9\n"), "--rows-only"),
    ];
    for (table, expected, flags) in cases {
        folder.write("table", table);
        assert_eq!(folder.run(&format!("apply p table - {flags}")).succeeded().stdout, expected);
    }
}

#[test]
fn apply_refuses_a_wrong_length_or_a_repeated_index_by_line() {
    let folder = Folder::with(format!("{ARRAY}2 1\n1\n2\n"));
    folder.write("long", "1\n2\n3\n4\n");
    folder.write("short", "1\n2\n");
    let cases = [
        ("1\n2\n\n1\n", "long", "p, line 4: the index 1 is repeated from line 1"),
        ("1\n2\n4\n", "long", "p, line 3: the index 4 is too large"),
        ("1\nx\n", "long", "p, line 2"),
        ("1\n2\n3\n", "long", "long, line 4: there are more rows"),
        ("1\n2\n3\n", "short", "short, line 2: the table ends after 2 rows"),
        ("1\n2\n3\n", "in.mtx", "in.mtx, line 2: there are 2 rows, but the permutation has 3"),
    ];
    for (permutation, input, message) in cases {
        folder.write("p", permutation);
        folder.run(&format!("apply p {input} out")).failed(1, message);
    }
}

#[test]
fn the_band_has_lapacks_layout_and_sums_duplicates() {
    let folder = Folder::with(format!("{REAL}3 3 7\n1 1 1\n2 1 2\n1 2 3\n2 2 4\n2 2 0.5\n3 2 5\n2 3 6\n"));
    folder.run("in.mtx --band band.mtx").succeeded();
    folder.run("in.mtx --band band.npy").succeeded();
    let expected = [0.0, 0.0, 1.0, 2.0, 0.0, 3.0, 4.5, 5.0, 0.0, 6.0, 0.0, 0.0];
    let text = folder.text("band.mtx");
    assert_eq!(text.lines().nth(2), Some("4 3"));
    assert_eq!(text.lines().skip(3).map(|value| value.parse().unwrap()).collect::<Vec<f64>>(), expected);
    assert_eq!(folder.bytes("band.npy")[128..], *expected.map(f64::to_le_bytes).as_flattened());
}

#[test]
fn the_symmetric_band_is_the_lower_one_however_the_matrix_is_stored() {
    let band = |kind: &str, entries: &str| {
        let size = format!("3 3 {}", entries.lines().count());
        let folder = Folder::with(format!("%%MatrixMarket matrix coordinate {kind}\n{size}\n{entries}"));
        let run = folder.run("in.mtx --band band.mtx --band-storage symmetric");
        if run.status == 0 { folder.text("band.mtx").lines().skip(2).collect::<Vec<_>>().join(",") } else { run.stderr }
    };
    let expected = "2 3,4e0,2e0,0,5e0,0,0";
    assert_eq!(band("real symmetric", "1 1 4\n2 1 2\n3 2 5\n"), expected);
    assert_eq!(band("real general", "1 1 4\n2 1 2\n1 2 1.5\n1 2 0.5\n3 2 5\n2 3 5\n"), expected);
    assert_eq!(band("complex hermitian", "1 2 2 1\n3 2 5 0\n"), "2 3,0 0,2e0 -1e0,0 0,5e0 0,0 0,0 0");
    assert!(band("real general", "1 1 9\n2 2 9\n2 1 2\n1 2 2.000000000000001\n").starts_with("2 3,"));
    assert!(band("real general", "2 1 2\n1 2 2.1\n").contains("(2, 1) and (1, 2) are not equal"));
    assert!(band("real general", "3 1 2\n").contains("(3, 1) and (1, 3) are not equal"));
    assert!(band("real skew-symmetric", "2 1 2\n").contains("not equal"));
    assert!(band("complex symmetric", "2 1 2 1\n").contains("not conjugate"));
    Folder::with(sample("plate"))
        .run("in.mtx --band b.npy --band-storage symmetric --separate")
        .failed(2, "--separate");
}

#[test]
fn a_band_that_cannot_fit_is_refused_with_its_size_and_the_rest_is_written() {
    let folder = Folder::with(Graph::new(4_000_000, (1..300_000).map(|leaf| (leaf, 0))).matrix_market());
    folder.run("in.mtx out.mtx --band band.npy --refine none --start input").failed(1, "the band takes 28.80 TB");
    assert_eq!(folder.names(), ["in.mtx", "out.mtx", "out.perm"]);
}

#[test]
fn separate_orders_find_a_band_that_one_order_cannot() {
    let (rows, columns) = (shuffled_indices(200, 1), shuffled_indices(200, 2));
    let tridiagonal =
        (0..200usize).flat_map(|row| (row.saturating_sub(1)..200.min(row + 2)).map(move |column| (row, column)));
    let lines: Vec<String> = tridiagonal
        .map(|(row, column)| format!("{} {} {row}.{column}\n", rows[row] + 1, columns[column] + 1))
        .collect();
    let folder = Folder::with(format!("{REAL}200 200 {}\n{}", lines.len(), lines.concat()));
    assert!(folder.run("in.mtx --effort fast").succeeded().stdout.contains("--separate"));

    let report = folder.json("in.mtx out.mtx --separate --effort fast");
    assert!(
        report["after"]["band_rows"].as_u64().unwrap() <= 4
            && report["lower_bound"].is_null()
            && report["optimal"].is_null(),
        "{report}"
    );
    assert_eq!(folder.json("info out.mtx")["band_rows"], report["after"]["band_rows"]);
    assert_eq!(folder.run("apply out.perm in.mtx - --col-perm out.colperm").succeeded().stdout, folder.text("out.mtx"));
}

#[test]
fn separate_orders_are_not_advised_where_they_gain_nothing() {
    let mesh = Graph::grid(30, 12).with_unknowns(2).shuffled(1);
    let lines = (0..50).flat_map(|row| (row..50).map(move |column| format!("{} {} 1\n", row + 1, column + 1)));
    let triangle = format!("{REAL}50 50 1275\n{}", lines.collect::<String>());
    for matrix in [mesh.matrix_market(), triangle] {
        assert_eq!(Folder::with(matrix).json("in.mtx --effort fast")["notes"], serde_json::json!([]));
    }
}

#[test]
fn separate_orders_are_never_worse_than_a_shared_one() {
    for name in ["plate", "convection", "hermitian", "tree"] {
        let folder = Folder::with(sample(name));
        let band_rows = |flags: &str| {
            folder.json(&format!("in.mtx out.mtx --effort fast {flags}"))["after"]["band_rows"].as_u64().unwrap()
        };
        assert!(band_rows("") >= band_rows("--separate"), "{name}");
        assert!(folder.text("out.mtx").lines().next().unwrap().ends_with("general"));
    }
}

#[test]
fn blocks_give_the_permutation_of_the_nodes() {
    let nodes = Graph::grid(4, 9).shuffled(1);
    let folder = Folder::with(nodes.with_unknowns(3).matrix_market());
    assert_eq!(folder.json("in.mtx out.mtx --block 3 --node-perm nodes.txt")["after"]["bandwidth"], 3 * 4 + 2);
    let expanded: Vec<usize> = folder.numbers("nodes.txt").iter().flat_map(|node| 3 * node - 2..=3 * node).collect();
    assert_eq!(folder.numbers("out.perm"), expanded);
}

#[test]
fn dense_rows_are_named() {
    let mut arrow = Graph::path(300);
    arrow.edges.extend((0..300).filter(|row| !(40..=42).contains(row)).map(|row| (row, 41)));
    let report = Folder::with(arrow.matrix_market()).run("in.mtx").succeeded().stdout;
    assert!(report.contains("a dense row forces a wide band: 42 in the input"), "{report}");
}

#[test]
fn the_picture_shows_entries_off_the_diagonal_only_before() {
    let folder = Folder::with(Graph::path(2000).shuffled(1).matrix_market());
    folder.run("in.mtx --plot picture.png").succeeded();
    let mut reader = png::Decoder::new(std::io::Cursor::new(folder.bytes("picture.png"))).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut pixels).unwrap().width as usize;
    let marked = |left: usize| {
        (100..200)
            .flat_map(|y| (left + 300..left + 400).map(move |x| 3 * (y * width + x)))
            .filter(|&at| pixels[at] < 255)
            .count()
    };
    assert!(marked(0) > 100 && marked(width / 2) == 0);
}

#[test]
#[cfg_attr(windows, ignore = "Windows allows no such file names")]
fn names_and_comments_stay_text_in_pictures_and_pages() {
    let folder = Folder::with("");
    folder.write("<b>&\"x.mtx", format!("{REAL}% </pre><script>alert(1)</script>\u{1}\n2 2 2\n1 2 1\n1 2 1\n"));
    folder.run("<b>&\"x.mtx <i>.mtx --plot picture.svg --report page.html").succeeded();
    for text in [folder.text("picture.svg"), folder.text("page.html")] {
        assert!(
            text.contains("&lt;b&gt;&amp;&quot;x.mtx")
                && !["<b>", "<i>", "<script", "\u{1}"].iter().any(|markup| text.contains(markup))
        );
    }
    assert!(folder.text("page.html").contains("&lt;script&gt;alert(1)"));
}

#[test]
fn the_input_order_stays_if_neither_a_start_nor_a_refinement_is_asked_for() {
    // Two components that interleave, and a band that is cheaper in reverse.
    let folder = Folder::with(format!("{REAL}6 6 4\n3 1 1\n5 3 1\n4 2 1\n6 4 1\n"));
    for flags in ["", "--objective profile", "--objective block-tridiagonal", "--separate", "--block 2"] {
        let report = folder.json(&format!("in.mtx out.mtx --start input --refine none {flags}"));
        assert_eq!(folder.numbers("out.perm"), [1, 2, 3, 4, 5, 6], "{flags}");
        assert_eq!(report["before"], report["after"]);
    }
}

#[test]
fn a_full_matrix_and_a_rectangular_one_get_a_way_forward() {
    let folder = Folder::with("1 2 3 4.5\n2 1 3 4\n3 2 1 4\n4 3 2 1\n");
    assert!(folder.json("in.mtx --format dense")["notes"][0].as_str().unwrap().contains("not its values"));
    folder.write("in.mtx", format!("{REAL}3 2 1\n1 1 1\n"));
    folder.run("in.mtx").failed(1, "order the pattern of AᵀA");
}

#[test]
fn several_matrices_get_one_order_and_bands_of_one_shape() {
    // A path, and a damper that closes it to a ring.
    let folder = Folder::with(format!("{REAL}5 5 4\n2 1 1\n3 2 2\n4 3 3\n5 4 4\n"));
    folder.write("c.txt", "1 1 0.5\n1 5 7.5\n2 1 0.5\n2 2 1.5\n");
    let report = folder.json("in.mtx out.mtx --with c.txt --band k.mtx --symmetry general");
    assert!(report["after"]["bandwidth"] == 2 && report["entries"] == 7 && report["warnings"][0].is_null(), "{report}");
    assert!(folder.text("out.mtx").contains("\n5 5 4\n"));
    assert!(folder.text("k.mtx").contains(&format!("\n{} 5\n", report["after"]["band_rows"])));
    folder.write("m.mtx", format!("{REAL}6 6 0\n"));
    folder.run("in.mtx --with m.mtx").failed(1, "m.mtx, line 2: there are 6 rows, but in.mtx has 5");
    folder.run("in.mtx c.txt --with c.txt").failed(2, "would destroy that input");
}

#[test]
fn apply_tells_the_new_bandwidth_and_writes_the_band() {
    let folder = Folder::with(format!("{REAL}3 3 2\n2 1 5\n3 3 7\n"));
    folder.write("p", "1\n3\n2\n");
    let run = folder.run("apply p in.mtx out.mtx --band band.mtx --symmetry general").succeeded();
    assert_eq!(run.stderr, "in.mtx: the new bandwidth is 2, with kl 2 and ku 0\n");
    let values: Vec<f64> = folder.text("band.mtx").lines().rev().take(15).map(|line| line.parse().unwrap()).collect();
    assert_eq!(
        values.into_iter().rev().collect::<Vec<_>>(),
        [[0., 0., 0., 0., 5.], [0., 0., 7., 0., 0.], [0.; 5]].concat()
    );
}
