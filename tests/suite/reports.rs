//! Each report answers the question that its flags have asked.

use crate::helpers::{Folder, REAL, sample};

/// The lines of the report, without its headline and the heading of its table.
fn report(name: &str, flags: &str) -> Vec<String> {
    let run = Folder::with(sample(name)).run(&format!("in.mtx --effort fast {flags}")).succeeded();
    run.stdout.lines().skip(2).map(String::from).collect()
}

fn line<'a>(report: &'a [String], label: &str) -> Option<&'a str> {
    report.iter().find_map(|line| line.strip_prefix(&format!("{label}  "))).map(str::trim)
}

#[test]
fn each_objective_leads_with_its_own_figure_and_gives_its_own_verdict() {
    let cases = [
        ("plate", "", "bandwidth", "banded LU"),
        ("neumann", "--border", "band before border", "bordered LU"),
        ("convection", "--separate", "2·kl + ku + 1", "banded LU"),
        ("plate", "--objective profile", "profile", "skyline solver"),
        ("plate", "--objective block-tridiagonal", "block work", "block LU"),
        ("plate", "--objective two-sum", "2-sum", "distances"),
    ];
    for (name, flags, figure, verdict) in cases {
        let report = report(name, flags);
        let numbers: Vec<f64> = line(&report[..1], figure)
            .unwrap()
            .split_whitespace()
            .map(|word| word.replace(',', "").parse().unwrap())
            .collect();
        assert!(numbers[1] < numbers[0] && line(&report, verdict).is_some(), "{report:#?}");
        assert_eq!(line(&report, "banded LU").is_some(), verdict == "banded LU", "{report:#?}");
    }
}

#[test]
fn a_symmetric_matrix_is_told_the_storage_and_the_work_of_cholesky() {
    // A path of 4 rows, of bandwidth 3 as it is and 1 at best: 4·(b + 1) doubles, and 4·(b + 1)² operations.
    let folder = Folder::with("%%MatrixMarket matrix coordinate real symmetric\n4 4 3\n4 1 1\n4 2 1\n3 2 1\n");
    let lines: Vec<String> = folder.run("in.mtx").succeeded().stdout.lines().map(String::from).collect();
    assert_eq!(
        line(&lines, "Cholesky storage").unwrap().split_whitespace().collect::<Vec<_>>(),
        ["128", "B", "64", "B"]
    );
    assert_eq!(line(&lines, "banded Cholesky"), Some("about 4.0 times less work: 1.6e1 operations"));
    assert_eq!(line(&report("convection", ""), "Cholesky storage"), None);
}

#[test]
fn a_mistyped_subcommand_is_answered_with_the_right_one() {
    let folder = Folder::with(sample("tree"));
    for (typed, meant) in [("slove a b c", "solve"), ("aply p a b", "apply"), ("Info in.mtx", "info")] {
        folder.run(typed).failed(2, &format!("did you mean 'bwreorder {meant}'?"));
    }
    folder.write("slove", sample("tree"));
    folder.run("slove --effort fast").succeeded();
    let help = folder.run("-h").succeeded().stdout;
    assert!(help.contains("--report") && !help.contains("THIRD"));
}

#[test]
fn a_narrow_band_is_drawn_at_a_size_that_can_be_seen() {
    // Of the five diagonals, only the outer two and the middle one have entries.
    let entries: String = (3..=3000).map(|row| format!("{row} {row} 1\n{row} {0} 1\n{0} {row} 1\n", row - 2)).collect();
    let folder = Folder::with(format!("{REAL}3000 3000 {}\n{entries}", 3 * 2998));
    folder.run("in.mtx --start input --refine none --plot band.png").succeeded();
    let is_drawn = [0, 1, 2, 3, 4].map(|diagonal| folder.pixel("band.png", 400, 582 + 12 + 24 * diagonal) != [255; 3]);
    assert_eq!(is_drawn, [true, false, true, false, true]);
}
