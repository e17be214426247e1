//! What the command prints, and how it ends.

use crate::graphs::Graph;
use crate::helpers::{Folder, REAL, sample};
use serde_json::json;

/// The path 2 - 4 - 1 - 3.
fn small() -> Folder {
    Folder::with(format!("{REAL}4 4 7\n1 1 4\n2 2 5\n3 3 6\n4 4 7\n4 1 -1\n2 4 2\n1 3 8\n"))
}

#[test]
fn the_json_has_the_figures_worked_out_by_hand() {
    let report = small().json("in.mtx");
    let expected =
        json!({"rows": 4, "entries": 7, "components": 1, "seed": 0, "warnings": [], "lower_bound": 1, "optimal": true});
    expected.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&report[key], value, "{key}"));
    let figures = |side: &str| {
        ["bandwidth", "lower", "upper", "profile", "band_rows", "max_wavefront"]
            .map(|key| report[side][key].as_u64().unwrap())
    };
    assert_eq!(figures("before"), [3, 3, 2, 5, 9, 3]);
    // All three entries lie on one side, and the upper side costs less.
    assert_eq!(figures("after"), [1, 0, 1, 3, 2, 2]);
    assert_eq!(report["before"]["rms_wavefront"], (23.0f64 / 4.0).sqrt());
}

#[test]
fn line_i_of_the_permutation_is_the_old_index_of_new_row_i() {
    let folder = small();
    folder.run("in.mtx out.mtx --inverse-perm inverse.txt").succeeded();
    assert_eq!(folder.numbers("out.perm"), [2, 4, 1, 3]);
    assert_eq!(folder.numbers("inverse.txt"), [3, 1, 4, 2]);
    assert_eq!(folder.text("out.mtx"), format!("{REAL}4 4 7\n1 1 5\n1 2 2\n2 2 7\n2 3 -1\n3 3 4\n3 4 8\n4 4 6\n"));
    folder.run("in.mtx --perm p.mtx --perm-base 0").succeeded();
    assert_eq!(folder.text("p.mtx"), "%%MatrixMarket matrix array integer general\n4 1\n1\n3\n0\n2\n");
}

#[test]
fn without_an_output_it_only_reports_in_a_dozen_lines() {
    let folder = small();
    let run = folder.run("in.mtx").succeeded();
    assert!(run.stdout.lines().count() <= 12 && run.stdout.contains("optimal"), "{}", run.stdout);
    assert_eq!((run.stderr.as_str(), folder.names()), ("", vec!["in.mtx".into()]));
    assert_eq!(folder.run("in.mtx --quiet").succeeded().stdout, "");
}

#[test]
#[cfg_attr(not(unix), ignore = "it needs a shell")]
fn the_report_moves_to_standard_error_when_the_matrix_takes_standard_output() {
    let folder = small();
    let run = folder.shell("$BW - - < in.mtx").succeeded();
    assert!(run.stdout.starts_with(REAL) && run.stdout.ends_with("4 4 6\n") && run.stderr.contains("bandwidth"));
    assert_eq!(folder.names(), ["in.mtx"]);
}

#[test]
fn info_measures_without_reordering() {
    let report = small().json("info in.mtx");
    assert_eq!(
        [&report["bandwidth"], &report["profile"], &report["pattern_symmetry"]],
        [&json!(3), &json!(5), &json!(0.0)]
    );
}

#[test]
fn the_same_seed_gives_the_same_bytes_on_any_number_of_threads() {
    let graph = Graph::random(50, 150, 1).beside(&Graph::random(50, 150, 2)).shuffled(3);
    let small = Graph::random(28, 70, 4).matrix_market().into_bytes();
    let graph = graph.matrix_market().into_bytes();
    for (input, flags) in [
        (&graph, ""),
        (&graph, "--separate"),
        (&graph, "--objective profile"),
        (&small, "--exact --refine none"),
        (&sample("plate"), "--effort fast"),
    ] {
        let folder = Folder::with(input);
        let outputs = [1, 2, 7].map(|threads| {
            folder.run(&format!("in.mtx out.mtx --seed 5 --threads {threads} {flags}")).succeeded();
            (folder.bytes("out.mtx"), folder.bytes("out.perm"))
        });
        assert!(outputs[0] == outputs[1] && outputs[0] == outputs[2], "{flags}");
    }
}

#[test]
fn bad_usage_has_status_2_and_bad_input_status_1() {
    let folder = small();
    folder.run("in.mtx --effort great").failed(2, "fast, default, high");
    folder.run("in.mtx --time-limit nan").failed(2, "seconds");
    folder.run("in.mtx --exact --separate").failed(2, "exact search");
    folder.run("in.mtx --plot picture.jpg").failed(2, ".png or .svg");
    folder.run("in.mtx --block 3").failed(1, "4 rows cannot be split into blocks of 3");
    folder.run("absent.mtx out.mtx").failed(1, "cannot read absent.mtx");
    assert_eq!(folder.names(), ["in.mtx"]);
}

#[test]
fn duplicates_are_kept_with_a_warning() {
    let folder = Folder::with(format!("{REAL}2 2 3\n2 2 1\n2 2 2\n1 1 3\n"));
    let run = folder.run("in.mtx out.mtx").succeeded();
    assert!(run.stderr.contains("duplicate") && run.stderr.contains("(2, 2)"), "{}", run.stderr);
    assert!(folder.text("out.mtx").ends_with("2 2 3\n1 1 3\n2 2 1\n2 2 2\n"));
}

#[test]
fn flags_change_how_the_input_is_taken() {
    let folder =
        Folder::with("%%MatrixMarket matrix coordinate complex hermitian\n2 2 3\n0 0 1 0\n1 0 2 -3\n1 1 0.0 -0e5\n");
    folder.run("in.mtx").failed(1, "--zero-based");
    folder.run("in.mtx out.mtx --zero-based --drop-zeros --expand").succeeded();
    assert_eq!(
        folder.text("out.mtx"),
        "%%MatrixMarket matrix coordinate complex general\n2 2 3\n1 1 1 0\n2 1 2 -3\n1 2 2 3\n"
    );
}

#[test]
fn help_completions_and_manual_come_from_one_definition() {
    let folder = small();
    assert!(folder.run("--help").succeeded().stdout.starts_with("Examples:"));
    for arguments in ["--help", "completions bash", "completions zsh", "completions fish", "manual"] {
        assert!(folder.run(arguments).succeeded().stdout.replace("\\-", "-").contains("time-limit"), "{arguments}");
    }
    assert!(folder.run("manual").stdout.contains("rows\\-only"));
}

#[test]
fn the_short_help_has_the_everyday_flags_and_the_others_have_all() {
    let folder = small();
    let short = folder.run("-h").succeeded().stdout;
    assert!(short.contains("--solves") && short.contains("--help") && !short.contains("--node-perm"), "{short}");
    for arguments in ["--help", "completions bash", "manual"] {
        assert!(folder.run(arguments).stdout.replace("\\-", "-").contains("--node-perm"), "{arguments}");
    }
}

#[test]
fn the_manual_has_just_the_flags_of_the_help() {
    let flags_in = |text: &str| -> std::collections::BTreeSet<String> {
        let words = text.split(|letter: char| !letter.is_ascii_lowercase() && letter != '-');
        words.filter(|word| word.starts_with("--") && !word.ends_with('-')).map(String::from).collect()
    };
    let folder = Folder::with("");
    let help =
        ["", "solve", "info", "apply", "decide", "model"].map(|name| folder.run(&format!("{name} --help")).stdout);
    let table = include_str!("../../docs/command.md").lines().filter(|line| line.starts_with("| `--"));
    let first_cells: String = table.filter_map(|line| line.split('|').nth(1)).collect();
    assert_eq!(flags_in(&first_cells), flags_in(&help.concat()));
}
