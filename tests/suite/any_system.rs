//! Outputs are replaced and protected in the same way on every system.

use crate::helpers::{Folder, sample};
use std::collections::BTreeSet;

#[test]
fn a_second_run_replaces_its_outputs_in_a_folder_of_any_name() {
    let (folder, inner) = (Folder::with(sample("tree")), "Träger Nr. 1 – 梁");
    std::fs::create_dir(folder.path(inner)).unwrap();
    let [matrix, permutation] = ["öut.mtx", "öut.perm"].map(|name| format!("{inner}/{name}"));
    folder.run("in.mtx fresh.mtx").succeeded();
    for flags in [&["--start", "random", "--refine", "none"][..], &[]] {
        folder.run_with(&[&["in.mtx", &matrix], flags].concat()).succeeded();
    }
    assert_eq!(
        [folder.bytes(&matrix), folder.bytes(&permutation)],
        ["fresh.mtx", "fresh.perm"].map(|name| folder.bytes(name))
    );
    assert_eq!(folder.path(inner).read_dir().unwrap().count(), 2);
}

#[test]
fn the_input_may_be_the_output() {
    let folder = Folder::with(sample("tree"));
    folder.run("in.mtx other.mtx").succeeded();
    folder.run("in.mtx in.mtx").succeeded();
    assert_eq!(folder.bytes("in.mtx"), folder.bytes("other.mtx"));
    assert_eq!(folder.names(), ["in.mtx", "in.perm", "other.mtx", "other.perm"]);
}

#[test]
fn names_that_differ_in_case_are_one_place_only_where_the_file_system_says_so() {
    let folder = Folder::with(sample("tree"));
    let ignores_case = folder.path("IN.MTX").exists();
    for (matrix, band) in [("K.mtx", "k.mtx"), ("Ä.mtx", "ä.mtx")] {
        let run = folder.run(&format!("in.mtx {matrix} --band {band}"));
        if ignores_case {
            run.failed(2, "same place");
            assert_eq!(folder.names(), ["in.mtx"]);
        } else {
            run.succeeded();
            assert!(folder.text(matrix).contains("coordinate") && folder.text(band).contains("array"));
        }
    }
}

#[test]
fn the_null_device_takes_an_output() {
    let folder = Folder::with(sample("tree"));
    folder.run(&format!("in.mtx {} --perm p", if cfg!(windows) { "NUL" } else { "/dev/null" })).succeeded();
    assert_eq!(folder.names(), ["in.mtx", "p"]);
}

#[test]
fn a_run_that_is_refused_leaves_the_old_files_and_no_others() {
    let folder = Folder::with("%%MatrixMarket matrix coordinate real general\n2 2 1\n3 1 1\n");
    folder.write("out.mtx", "old");
    folder.run("in.mtx out.mtx").failed(1, "line 3");
    assert_eq!((folder.text("out.mtx"), folder.names()), ("old".into(), vec!["in.mtx".into(), "out.mtx".into()]));
}

#[test]
fn the_memory_of_the_machine_is_known() {
    let limit = bwreorder::memory_limit().unwrap();
    assert!((1 << 26..1 << 50).contains(&limit));
    // Linux tells it in a second place, and a control group can only lower it.
    if let Ok(text) = std::fs::read_to_string("/proc/meminfo") {
        let bytes = |name: &str| {
            1024 * text.split(name).nth(1).unwrap().split_whitespace().next().unwrap().parse::<u64>().unwrap()
        };
        assert!(limit <= bytes("MemTotal:") + bytes("SwapTotal:"));
    }
}

#[test]
fn a_seed_gives_the_same_permutation_on_every_system() {
    // These were recorded on x86-64 Linux. A change to the search records them again.
    let folder = Folder::with(sample("plate"));
    let fingerprint = |flags: &str| {
        let report = folder.json(&format!("in.mtx --perm p {flags}"));
        // Whatever is recorded must be an order of all rows, and a good one: the input has a profile of 837,357.
        assert!(folder.numbers("p").into_iter().collect::<BTreeSet<_>>().into_iter().eq(1..=1452));
        assert!(report["after"]["profile"].as_u64().unwrap() < 60_000, "{flags}");
        folder.numbers("p").iter().fold(0u32, |sum, &row| sum.wrapping_mul(31).wrapping_add(row as u32))
    };
    let flags = [
        "--effort fast --refine anneal",
        "--effort fast --objective profile",
        "--effort fast --objective block-tridiagonal",
        "--effort fast --objective two-sum",
    ];
    assert_eq!(flags.map(fingerprint), [827_324_346, 1_441_267_894, 1_941_573_490, 3_456_065_768]);
}
