//! Matrix Market files as users have them: what is accepted, warned of and refused.

use crate::helpers::{Folder, REAL, assert_refused, canonical, read_named};
use bwreorder::io::{BandStorage, Matrix};
use std::io::{Read, Write};

const CLEAN: &str = "%%MatrixMarket matrix coordinate real general\n% Müller\n3 3 3\n1 1 4.5\n3 1 -1.25e-3\n2 3 7\n";

fn banner(kind: &str) -> String {
    format!("%%MatrixMarket matrix {kind}\n")
}

#[track_caller]
fn assert_clean(content: impl AsRef<[u8]>) {
    assert_eq!(canonical(content), (CLEAN.into(), String::new()));
}

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packer.write_all(content).unwrap();
    packer.finish().unwrap()
}

fn packings(content: &[u8]) -> [Vec<u8>; 4] {
    let mut bzip2 = Vec::new();
    bzip2::read::BzEncoder::new(content, Default::default()).read_to_end(&mut bzip2).unwrap();
    let mut xz = lzma_rust2::XzWriter::new(Vec::new(), Default::default()).unwrap();
    xz.write_all(content).unwrap();
    [gzip(content), bzip2, xz.finish().unwrap(), zstd::encode_all(content, 1).unwrap()]
}

fn tar(members: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, content) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.as_ref().len() as u64);
        archive.append_data(&mut header, name, content.as_ref()).unwrap();
    }
    archive.into_inner().unwrap()
}

#[test]
fn layout_and_letter_case_do_not_matter() {
    let edits = [
        ("%%MatrixMarket matrix coordinate real", "%%MATRIXMARKET Matrix COORDINATE Real"),
        ("%%", "%"),
        ("%%", "\n \t%%"),
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", "\r\r\n"),
        ("\n", "\n\n \t"),
        ("3 1 ", "3\t 1\u{a0}"),
        ("-1.25", "\u{2212}1.25"),
        ("7\n", "7"),
        ("7\n", "7\n\u{1a}"),
        ("3 1 ", "3.000000e+00 +1.0 "),
        ("3 3 3", "3.0 3.0 3e0"),
    ];
    edits.iter().for_each(|(from, to)| assert_clean(CLEAN.replace(from, to)));
}

#[test]
fn comments_are_kept_wherever_they_stand() {
    let bare = CLEAN.replace("% Müller\n", "");
    assert_clean(format!("% Müller\n{bare}"));
    assert_clean(bare.replace("4.5\n", "4.5\n  % Müller\n"));
    assert_clean(bare.replace("4.5\n", "4.5 # Müller\n"));
}

#[test]
fn a_nul_in_a_late_comment_does_not_make_the_output_binary() {
    let late = format!("{REAL}1 1 0{}% a\0b\n", "\n".repeat(600));
    assert_eq!(canonical(late).0, format!("{REAL}% a\u{fffd}b\n1 1 0\n"));
}

#[test]
fn encodings_do_not_matter() {
    let marked = format!("\u{feff}{CLEAN}");
    assert_clean(&marked);
    for text in [&marked, CLEAN] {
        assert_clean(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        assert_clean(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    }
    assert_clean(CLEAN.chars().map(|letter| letter as u8).collect::<Vec<_>>());
}

#[test]
fn values_keep_their_digits_and_lose_only_odd_spellings() {
    let long = "0.1000000000000000055511151231257827021181583404541015625";
    let reals = [
        (".5", ".5"),
        ("+3.", "3."),
        ("1D-3", "1e-3"),
        ("1.5d+120", "1.5e+120"),
        ("1.5-120", "1.5e-120"),
        ("4,5", "4.5"),
        ("0,125", "0.125"),
    ];
    let unchanged = ["-Inf", "nan", "1E+999", "-0.0", long].map(|value| (value, value));
    let integers = [
        ("+7", "7"),
        ("3.0", "3"),
        ("-1.2e3", "-1200"),
        ("123456789012345678901234567890", "123456789012345678901234567890"),
    ];
    for (field, values) in [
        ("real", &reals[..]),
        ("real", &unchanged),
        ("integer", &integers),
        ("complex", &[("+1D0\t -2,5", "1e0 -2.5")]),
    ] {
        let file = |value: &str| format!("{}1 1 1\n1 1 {value}\n", banner(&format!("coordinate {field} general")));
        values.iter().for_each(|(given, kept)| assert_eq!(canonical(file(given)).0, file(kept)));
    }
}

#[test]
fn a_comma_that_could_group_thousands_needs_another_that_cannot() {
    assert_refused(format!("{REAL}2 2 2\n1 1 1\n2 2 1,234\n"), Some(4), "decimals or thousands");
    assert!(canonical(format!("{REAL}2 2 2\n1 1 0,5\n2 2 1,234\n")).0.ends_with("2 2 1.234\n"));
}

#[test]
fn an_upper_triangle_is_written_as_the_lower_one() {
    for (kind, upper, lower) in [
        ("real symmetric", "2", "2"),
        ("integer skew-symmetric", "-2", "2"),
        ("complex skew-symmetric", "1 -2", "-1 2"),
        ("complex hermitian", "1 2", "1 -2"),
    ] {
        let header = banner(&format!("coordinate {kind}"));
        let expected = format!("{header}2 2 1\n2 1 {lower}\n");
        assert_eq!(canonical(format!("{header}2 2 1\n1 2 {upper}\n")), (expected.clone(), String::new()));
        let (text, warnings) = canonical(format!("{header}2 2 2\n1 2 {upper}.0\n2 1 {lower}\n"));
        assert!(text == expected && warnings.contains("both triangles"), "{kind}");
    }
}

#[test]
fn mirrored_entries_that_differ_are_refused_with_both_lines() {
    let header = banner("coordinate integer symmetric");
    assert_refused(format!("{header}2 2 2\n2 1 3\n\n1 2 4\n"), Some(5), "on line 3");
    assert_refused(format!("{header}2 2 2\n2 1 9007199254740992\n1 2 9007199254740993\n"), Some(4), "does not mirror");
}

#[test]
fn arrays_become_coordinates_without_their_zeros() {
    let cases = [
        ("general", "1\n0.0\n3\n1e-999\n", "3\n1 1 1\n1 2 3\n2 2 1e-999\n"),
        ("symmetric", "1\n2\n-0\n", "2\n1 1 1\n2 1 2\n"),
        ("skew-symmetric", "5\n", "1\n2 1 5\n"),
    ];
    for (symmetry, values, entries) in cases {
        let expected = format!("{}2 2 {entries}", banner(&format!("coordinate real {symmetry}")));
        assert_eq!(canonical(format!("{}2 2\n{values}", banner(&format!("array real {symmetry}")))).0, expected);
    }
}

#[test]
fn a_missing_banner_is_guessed_with_a_warning() {
    for (field, value) in [("pattern", ""), ("real", " 5"), ("complex", " 5 6")] {
        let body = format!("2 2 1\n1 2{value}\n");
        let (text, warnings) = canonical(&body);
        assert!(
            text == banner(&format!("coordinate {field} general")) + &body && warnings.contains("banner"),
            "{text}"
        );
    }
}

#[test]
fn faults_are_refused_with_their_line_and_cause() {
    let cases = [
        ("3 3 3\n1 1 1\n", 3, "1 of the 3 entries"),
        ("3 3 1\n1 1 1\n% more\n2 2 2\n", 5, "more entries than the 1"),
        ("3 3 1\n1 4 1\n", 3, "column index '4' is out of range"),
        ("3 3 1\n0 1 1\n", 3, "--zero-based"),
        ("3 3 1\n-1 1 1\n", 3, "not a whole number"),
        ("3 3 1\n1.5 1 1\n", 3, "not a whole number"),
        ("2000000 2000000 1\n1.23457e+06 1 1\n", 3, "lost its last digits"),
        ("3 4 0\n", 2, "square"),
        ("3 3\n", 2, "size line"),
        ("", 1, "size line"),
        ("3 3 1\n1 1\n", 3, "'row column value'"),
        ("3 3 1\n1 1 1 2\n", 3, "'row column value'"),
        ("3 3 900000000000\n1 1 1\n", 3, "entries"),
        ("2000000000 2000000000 1\n1 1 1\n", 2, "limit"),
        ("400000000 400000000 1\n1 1 1\n", 2, "empty rows"),
    ];
    cases.iter().for_each(|(body, line, cause)| assert_refused(format!("{REAL}{body}"), Some(*line), cause));
    for value in ["abc", "1.5x", "1e", "-", "1.2.3", "1,2,3", "1.#INF", "5%", "1-2", "0x10", "+-1"] {
        assert_refused(format!("{REAL}1 1 1\n1 1 {value}\n"), Some(3), "not a number");
    }
    assert_refused(banner("coordinate integer general") + "1 1 1\n1 1 2.5\n", Some(3), "not an integer");
    assert_refused(banner("coordinate pattern skew-symmetric") + "1 1 0\n", Some(1), "no sign");
    assert_refused("%%MatrxMarket matrix coordinate real symmetric\n1 1 0\n", Some(1), "not a Matrix Market banner");
    assert_refused("", None, "empty");
    assert_refused(b"MATLAB 5.0\0\x01\x02", None, "binary");
}

#[test]
fn lines_are_counted_across_blocks_with_any_line_end() {
    for end in ["\n", "\r\n", "\r"] {
        let file = format!("{REAL}9 9 200001\n{}9 9 oops\n", "1 2 3\n\n".repeat(200_000));
        assert_refused(file.replace('\n', end), Some(400_003), "'oops'");
    }
}

#[test]
fn a_word_of_millions_of_signs_is_refused_in_one_pass() {
    assert_refused(format!("{REAL}1 1 1\n1 1 {}\n", "-".repeat(8_000_000)), Some(3), "not a number");
}

#[test]
fn an_endless_line_meets_a_limit() {
    let endless = REAL.as_bytes().chain(std::io::repeat(b'1'));
    let error = Matrix::read(endless, "input", &Default::default()).unwrap_err();
    assert!(error.to_string().starts_with("input, line 2: the line is longer than the limit"), "{error}");
}

#[test]
fn compression_is_found_by_content_and_damage_is_named() {
    let (first, second) = CLEAN.as_bytes().split_at(60);
    for ((whole, first), second) in packings(CLEAN.as_bytes()).iter().zip(packings(first)).zip(packings(second)) {
        assert_clean(whole);
        assert_clean([first, second, vec![0; 777]].concat());
        assert_refused(&whole[..whole.len() - 3], None, "damaged or truncated");
    }
    let mut wrong_checksum = gzip(CLEAN.as_bytes());
    let checksum = wrong_checksum.len() - 8;
    wrong_checksum[checksum] ^= 1;
    assert_refused(wrong_checksum, None, "gzip archive is damaged");
}

#[test]
fn nonsense_early_in_a_long_damaged_archive_is_blamed_on_the_damage() {
    let mut packed = gzip(format!("{REAL}1 1 x\n{}", "1 1 1\n".repeat(1_000_000)).as_bytes());
    let checksum = packed.len() - 8;
    packed[checksum] ^= 1;
    assert_refused(packed, None, "gzip archive is damaged");
}

#[test]
fn a_complex_symmetric_matrix_does_not_fit_the_symmetric_band() {
    let check = |kind: &str| {
        let text = banner(&format!("coordinate complex {kind}")) + "2 2 1\n2 1 2 1\n";
        BandStorage::Symmetric.check(&read_named("a.mtx", text).unwrap())
    };
    assert!(check("hermitian").is_ok() && check("symmetric").is_err());
}

#[test]
fn a_suitesparse_download_yields_its_matrix_and_not_its_companions() {
    let other: &str = &format!("{REAL}1 1 0\n");
    assert_clean(gzip(&tar(&[
        ("m/m_b.mtx", other),
        ("m/README.txt", "text"),
        ("m/m.mtx", CLEAN),
        ("m/m_coord.mtx", other),
    ])));
    assert_clean(tar(&[("._only.mtx", "junk"), ("only.mtx", CLEAN)]));
    assert_refused(tar(&[("a.mtx", CLEAN), ("b.mtx", other)]), None, "several matrices");
    assert_refused(&tar(&[("a.mtx", CLEAN)])[..550], None, "damaged or truncated");
}

#[test]
fn an_archives_only_matrix_may_be_compressed_or_have_any_known_extension() {
    for (name, content) in [("k.mtx.gz", gzip(CLEAN.as_bytes())), ("k.cua", CLEAN.into()), ("k.txt", CLEAN.into())] {
        assert_clean(tar(&[("README.txt", b"notes".to_vec()), (name, content), ("run.log", b"done".to_vec())]));
    }
}

#[test]
fn a_window_as_long_as_zstd_allows_is_read() {
    let mut packer = zstd::Encoder::new(Vec::new(), 1).unwrap();
    packer.window_log(30).unwrap();
    packer.write_all(CLEAN.as_bytes()).and_then(|()| packer.flush()).unwrap();
    assert_clean(packer.finish().unwrap());
}

/// Counts what is taken from an endless supply of one block.
struct Endless<'a>(&'a [u8], &'a mut usize);

impl Read for Endless<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = (&self.0[*self.1 % self.0.len()..]).read(buffer)?;
        *self.1 += count;
        Ok(count)
    }
}

#[test]
fn a_refusal_does_not_wait_for_the_end_of_a_huge_file() {
    let pack = |bytes: &[u8]| zstd::encode_all(bytes, 1).unwrap();
    let (faulty, megabytes) = (format!("{REAL}1 1 1\n1 1 x\n"), pack(&vec![b'\n'; 1 << 20]));
    let mut header = tar::Header::new_gnu();
    header.set_path("k.mtx").unwrap();
    header.set_size(60 << 30);
    header.set_cksum();
    for start in [faulty.as_bytes().to_vec(), [header.as_bytes(), faulty.as_bytes()].concat()] {
        let (start, mut taken) = (pack(&start), 0);
        let error =
            Matrix::read(start.chain(Endless(&megabytes, &mut taken)), "input", &Default::default()).unwrap_err();
        assert!(error.to_string().contains("line 3") && taken / megabytes.len() < 4000, "{error}, after {taken} bytes");
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "only Linux enforces ulimit -v")]
fn a_large_member_before_the_matrix_is_not_held() {
    let script = "truncate -s 400M large.bin; tar c large.bin in.mtx | (ulimit -v 300000; $BW info - --threads 1)";
    assert!(Folder::with(CLEAN).shell(script).succeeded().stdout.contains("3 entries"));
}

#[test]
fn real_hermitian_is_written_as_symmetric() {
    for (field, value) in [("real", " 5"), ("pattern", "")] {
        let file = |symmetry| format!("{}2 2 1\n2 1{value}\n", banner(&format!("coordinate {field} {symmetry}")));
        assert_eq!(canonical(file("hermitian")).0, file("symmetric"));
    }
}

#[test]
fn an_output_is_compressed_as_it_is_named() {
    let folder = Folder::with(CLEAN);
    folder.run("in.mtx plain.mtx").succeeded();
    for (ending, sample) in ["gz", "bz2", "xz", "zst"].into_iter().zip(packings(b"")) {
        folder.run(&format!("in.mtx {ending}.mtx.{ending}")).succeeded();
        let packed = folder.bytes(&format!("{ending}.mtx.{ending}"));
        assert_eq!((&packed[..3], canonical(&packed).0), (&sample[..3], folder.text("plain.mtx")));
        assert_eq!(folder.text(&format!("{ending}.perm")), folder.text("plain.perm"));
    }
}
