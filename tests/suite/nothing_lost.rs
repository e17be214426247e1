//! Whatever goes wrong while writing, existing files stay whole and no half file appears.

use crate::graphs::Graph;
use crate::helpers::{Folder, REAL, binary, sample};
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, symlink};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

/// A folder in which `out.mtx` and `out.perm` already exist.
fn occupied() -> Folder {
    let folder = Folder::with(sample("plate"));
    folder.write("out.mtx", "old matrix");
    folder.write("out.perm", "old permutation");
    folder
}

#[track_caller]
fn assert_intact(folder: &Folder) {
    assert_eq!([folder.text("out.mtx"), folder.text("out.perm")], ["old matrix", "old permutation"]);
    assert_eq!(folder.bytes("in.mtx"), sample("plate"));
}

fn temporary_sizes(folder: &Folder) -> Vec<u64> {
    folder
        .names()
        .iter()
        .filter(|name| name.ends_with(".tmp"))
        .filter_map(|name| Some(folder.path(name).metadata().ok()?.len()))
        .collect()
}

fn wait_until(mut condition: impl FnMut() -> bool) {
    assert!(
        (0..6000).any(|_| condition() || (std::thread::sleep(Duration::from_millis(10)), false).1),
        "still waiting after a minute"
    );
}

fn signal(folder: &Folder, child: &Child, name: &str) {
    folder.shell(&format!("kill -{name} {}", child.id())).succeeded();
}

/// The command with every signal at its default, though the tests may have inherited some as ignored.
fn command(folder: &Folder, arguments: &str) -> Command {
    command_ignoring(folder, "", arguments)
}

/// GNU's `env` could do this, but macOS has Perl and not that.
fn command_ignoring(folder: &Folder, ignored: &str, arguments: &str) -> Command {
    let defaults = "$SIG{$_} = 'DEFAULT' for qw(INT TERM HUP USR1 USR2)";
    let mut command = folder.command("perl");
    command.arg("-e").arg(format!("{defaults}; $SIG{{$_}} = 'IGNORE' for qw({ignored}); exec @ARGV"));
    command.arg(binary()).args(arguments.split(' '));
    command
}

fn is_root(folder: &Folder) -> bool {
    folder.path("in.mtx").metadata().unwrap().uid() == 0
}

/// A run that has written its two files under temporary names, and waits for a reader of a pipe.
fn stuck_in_mid_write(folder: &Folder) -> Child {
    folder.shell("mkfifo pipe").succeeded();
    let child = command(folder, "in.mtx out.mtx --inverse-perm pipe --effort fast").spawn().unwrap();
    wait_until(|| temporary_sizes(folder).iter().filter(|&&size| size > 0).count() == 2);
    child
}

#[test]
fn the_input_may_be_the_output_and_keeps_its_permissions() {
    let folder = Folder::with(sample("tree"));
    folder.run("in.mtx other.mtx").succeeded();
    std::fs::set_permissions(folder.path("in.mtx"), PermissionsExt::from_mode(0o640)).unwrap();
    folder.run("in.mtx in.mtx").succeeded();
    assert_eq!(folder.bytes("in.mtx"), folder.bytes("other.mtx"));
    assert_eq!(folder.path("in.mtx").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn links_and_pipes_are_written_through() {
    let folder = Folder::with(sample("tree"));
    symlink("not_yet.mtx", folder.path("link.mtx")).unwrap();
    folder.shell("mkfifo pipe; cat pipe > copy & $BW in.mtx link.mtx --perm pipe && wait").succeeded();
    assert!(folder.path("link.mtx").is_symlink() && folder.text("not_yet.mtx").starts_with("%%MatrixMarket"));
    assert!(folder.path("pipe").metadata().unwrap().file_type().is_fifo() && folder.numbers("copy").len() == 127);
}

#[test]
fn a_full_disk_or_a_closed_pipe_changes_nothing() {
    let folder = occupied();
    folder.shell("ulimit -f 20; $BW in.mtx out.mtx --effort fast").failed(1, "cannot write out.mtx");
    folder.shell("set -o pipefail; $BW in.mtx - --perm out.perm --effort fast | true").failed(1, "Broken pipe");
    if cfg!(target_os = "linux") {
        folder.run("in.mtx out.mtx --inverse-perm /dev/full --effort fast").failed(1, "No space left");
    }
    assert_intact(&folder);
    assert_eq!(folder.names().len(), 3);
}

#[test]
fn impossible_outputs_are_found_before_the_search() {
    let folder = occupied();
    symlink("out.mtx", folder.path("alias")).unwrap();
    let cases = [
        ("--perm absent/p", 1, "cannot write absent/p"),
        ("--perm .", 1, "directory"),
        ("--perm ./out.mtx", 2, "same place"),
        ("--perm alias", 2, "same place"),
        ("--perm in.mtx", 2, "destroy"),
    ];
    for (flags, status, message) in cases {
        folder.run(&format!("in.mtx out.mtx --time-limit 60 {flags}")).failed(status, message);
    }
    assert_intact(&folder);
    assert!(temporary_sizes(&folder).is_empty());
}

#[test]
fn a_kill_in_mid_write_leaves_the_old_files() {
    let folder = occupied();
    let mut child = stuck_in_mid_write(&folder);
    child.kill().unwrap();
    child.wait().unwrap();
    assert_intact(&folder);
}

#[test]
fn a_signal_after_the_search_aborts_and_tidies_up() {
    for (name, number) in [("INT", 2), ("TERM", 15)] {
        let folder = occupied();
        let mut child = stuck_in_mid_write(&folder);
        signal(&folder, &child, name);
        wait_until(|| child.try_wait().unwrap().is_some());
        assert_eq!(std::os::unix::process::ExitStatusExt::signal(&child.wait().unwrap()), Some(number));
        assert_intact(&folder);
        assert!(temporary_sizes(&folder).is_empty());
    }
}

/// The report of a long search, after `send` has been run with its process number as `$P`.
fn signalled(flags: &str, ignored: &str, send: &str) -> serde_json::Value {
    let folder = Folder::with(Graph::random(300, 900, 1).matrix_market());
    let arguments = format!("in.mtx out.mtx --json --quiet {flags}");
    let child = command_ignoring(&folder, ignored, &arguments).stdout(Stdio::piped()).spawn().unwrap();
    wait_until(|| temporary_sizes(&folder).len() == 2);
    // Nothing outside shows when the few lines are read and the search has begun.
    std::thread::sleep(Duration::from_secs(2));
    folder.shell(&format!("P={}; {send}", child.id()));
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{send}: {}", output.status);
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(folder.json("info out.mtx")["bandwidth"], report["after"]["bandwidth"]);
    report
}

#[test]
fn a_request_to_stop_writes_the_best_ordering_so_far_even_if_it_comes_twice() {
    for send in
        ["kill -INT $P; sleep 0.01; kill -INT $P", "kill -TERM $P", "kill -HUP $P", "kill -USR1 $P", "kill -USR2 $P"]
    {
        let report = signalled("--exact --time-limit 60", "", send);
        assert!(report["warnings"][0].as_str().unwrap().contains("interrupted"));
        assert!(report["after"]["bandwidth"].as_u64() < report["before"]["bandwidth"].as_u64());
    }
}

#[test]
fn a_signal_that_was_inherited_as_ignored_stays_so() {
    let report = signalled("--time-limit 3 --threads 1", "INT HUP", "kill -INT $P; kill -HUP $P");
    assert_eq!(report["warnings"], serde_json::json!([]));
}

#[test]
fn a_descriptor_is_written_through_at_its_place() {
    let folder = Folder::with(format!("{REAL}2 2 2\n1 2 1\n2 1 1\n"));
    folder.shell("echo old > log; $BW in.mtx --perm /dev/stderr -q 2>>log").succeeded();
    folder.shell("{ echo a >&5; $BW in.mtx /dev/null --perm /dev/fd/5 -q; echo b >&5; } 5>other").succeeded();
    assert_eq!([folder.text("log"), folder.text("other")], ["old\n1\n2\n", "a\n1\n2\nb\n"]);
    folder.shell("$BW in.mtx out.mtx --inverse-perm /dev/fd/3 3>&-").failed(1, "cannot write /dev/fd/3");
    assert_eq!(folder.names(), ["in.mtx", "log", "other"]);
}

#[test]
fn the_input_is_protected_under_any_name_and_so_is_an_archive() {
    let folder = occupied();
    folder.shell("ln in.mtx alias; tar czf m.tar.gz in.mtx out.perm").succeeded();
    let archive = folder.bytes("m.tar.gz");
    let scripts = [
        "$BW - --perm in.mtx < in.mtx",
        "$BW in.mtx --perm alias",
        "$BW in.mtx - >> in.mtx",
        "$BW m.tar.gz m.tar.gz",
        "$BW - m.tar.gz < m.tar.gz",
        "$BW apply out.perm m.tar.gz m.tar.gz",
    ];
    scripts.iter().for_each(|script| folder.shell(script).failed(2, "would destroy"));
    assert_intact(&folder);
    assert_eq!(folder.bytes("m.tar.gz"), archive);
}

#[test]
fn if_one_file_cannot_be_put_in_place_none_is() {
    let folder = occupied();
    std::fs::create_dir(folder.path("sub")).unwrap();
    folder.shell("mkfifo pipe").succeeded();
    let arguments = "in.mtx sub/out.mtx --perm out.perm --col-perm new --inverse-perm pipe --effort fast";
    let child = command(&folder, arguments).stderr(Stdio::piped()).spawn().unwrap();
    wait_until(|| temporary_sizes(&folder).iter().filter(|&&size| size > 0).count() == 2);
    // The matrix is put in place last, and finds a folder there.
    folder.shell("mkdir sub/out.mtx; cat pipe").succeeded();
    let output = child.wait_with_output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write sub/out.mtx"));
    assert_intact(&folder);
    assert_eq!(folder.names(), ["in.mtx", "out.mtx", "out.perm", "pipe", "sub"]);
}

#[test]
fn a_replaced_file_keeps_its_owner() {
    let folder = Folder::with(sample("tree"));
    if is_root(&folder) {
        std::os::unix::fs::chown(folder.path("in.mtx"), Some(1234), Some(4321)).unwrap();
    }
    let owner = || folder.path("in.mtx").metadata().map(|metadata| (metadata.uid(), metadata.gid())).unwrap();
    let before = owner();
    folder.run("in.mtx in.mtx").succeeded();
    assert_eq!(owner(), before);
}

#[test]
fn a_thread_that_cannot_start_changes_nothing_but_the_time() {
    let folder = Folder::with(sample("plate"));
    folder
        .shell("$BW in.mtx a.mtx --effort fast && RUST_MIN_STACK=1000000000000000 $BW in.mtx b.mtx --effort fast")
        .succeeded();
    assert_eq!(folder.bytes("a.mtx"), folder.bytes("b.mtx"));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "only Linux enforces ulimit -v")]
fn running_out_of_memory_ends_with_one_line_and_no_temporary_file() {
    let folder = occupied();
    folder.write("p", "1\n");
    let bombs = [
        ("%%MatrixMarket matrix coordinate pattern general\\n2 2 1999999999", "1 1", "- out.mtx", "out of memory"),
        ("400000000 400000000", "", "- out.mtx --format metis", "out of memory"),
        ("p edge 2 1", "e 1 2", "- out.mtx", "out of memory"),
        ("1.5", "# A comment that is some forty letters long", "apply p - out.mtx", "above the limit"),
    ];
    for (head, line, arguments, message) in bombs {
        let run = folder
            .shell(&format!("(echo -e '{head}'; yes '{line}') | (ulimit -v 300000; $BW {arguments} --threads 2)"));
        assert_eq!(run.stderr.lines().count(), 1, "{}", run.stderr);
        run.failed(1, message);
    }
    assert_intact(&folder);
    assert!(temporary_sizes(&folder).is_empty());
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "only Linux enforces ulimit -v")]
fn absurd_declared_sizes_need_no_memory() {
    let boeing = "title\n1 1 1 0\nPUA 400000000 400000000 1900000000 0\n(16I5) (16I5)\n    1\n";
    let files = [
        format!("{REAL}2000000000 2000000000 1\n1 1 1\n"),
        format!("{REAL}9 9 1000000000000\n1 1 1\n"),
        "400000000 0\n".into(),
        "p edge 400000000 1\ne 1 2\n".into(),
        boeing.into(),
    ];
    for file in files {
        Folder::with(file).shell("ulimit -v 2000000; $BW - --threads 2 < in.mtx").failed(1, "line");
    }
}

#[test]
fn a_name_that_ends_in_a_dot_is_a_folders() {
    let folder = Folder::with(crate::helpers::sample("tree"));
    folder.run("in.mtx new/.").failed(1, "directory");
    assert_eq!(folder.names(), ["in.mtx"]);
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs /dev/full")]
fn a_report_that_cannot_be_printed_says_that_the_files_were_written() {
    let folder = Folder::with(crate::helpers::sample("tree"));
    folder.shell("$BW in.mtx out.mtx --effort least >/dev/full").failed(1, "written: out.mtx, out.perm");
}
