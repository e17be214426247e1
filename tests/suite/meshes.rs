//! Gmsh meshes: only the numbers of the nodes change.

use crate::helpers::{Folder, assert_refused, canonical};

/// The line 40 - 0 - 7 - 20, where 20 is a copy of 40.
pub const OLD: &str = "\
$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 7 \"40 bars\"\n$EndPhysicalNames
$Nodes\n4\n7 2.0 0 0\n0 1.00 0 0\n40 0 0 0\n20 3e0 0 0\n$EndNodes
$Elements\n3\n7 1 2 7 -1 40 0\n8 1 0  0 7\n9 1 1 7 7 20\n$EndElements
$Periodic\n1\n0 2 1\nAffine 1 0 0 3\n1\n20 40\n$EndPeriodic
$NodeData\n1\n\"heat 7\"\n0\n3\n0\n2\n2\n0 1.5 7\n40 2.5 0\n$EndNodeData\n";
/// The line 3 - 1 - 2, whose middle node is parametric and on another entity.
pub const NEW: &str = "\
$MeshFormat\n4.1 0 8\n$EndMeshFormat
$Nodes\n3 3 1 3\n0 1 0 2\n3\n2\n0 0 0\n2.0 0 0\n0 5 0 0\n1 1 1 1\n1\n1 0 0 0.5\n$EndNodes
$Elements\n1 2 1 2\n1 1 1 2\n1 3 1 \n2 1 2 \n$EndElements\n";

/// One line from the node 9 to the node 4, in version 2.2.
pub fn binary(int: fn(u32) -> [u8; 4], tags: [u32; 2], coordinates: [u8; 2]) -> Vec<u8> {
    let ints = |values: &[u32]| values.iter().flat_map(|&value| int(value)).collect::<Vec<u8>>();
    let node = |index: usize| [ints(&[tags[index]]), vec![coordinates[index]; 24]].concat();
    let ends = if coordinates[0] == b'\r' { tags } else { [tags[1], tags[0]] };
    let parts: [&[u8]; 8] = [
        b"$MeshFormat\n2.2 1 8\n",
        &int(1),
        b"\n$EndMeshFormat\n$Nodes\n2\n",
        &node(0),
        &node(1),
        b"\n$EndNodes\n$Elements\n1\n",
        &ints(&[1, 1, 1, 4, 9, ends[0], ends[1]]),
        b"\n$EndElements\n",
    ];
    parts.concat()
}

fn renumbered(mesh: impl AsRef<[u8]>, order: &str) -> Vec<u8> {
    let folder = Folder::with(mesh);
    folder.write("p", order);
    folder.run("apply p in.mtx out.msh").succeeded();
    folder.bytes("out.msh")
}

#[test]
fn version_2_changes_in_its_node_numbers_alone() {
    let expected = OLD
        .replace("7 2.0 0 0\n0 1.00 0 0\n40 0 0 0\n20 3e0", "1 0 0 0\n2 1.00 0 0\n3 2.0 0 0\n4 3e0")
        .replace("-1 40 0\n8 1 0  0 7\n9 1 1 7 7 20", "-1 1 2\n8 1 0  2 3\n9 1 1 7 3 4")
        .replace("20 40", "4 1")
        .replace("0 1.5 7\n40 2.5 0", "1 2.5 0\n2 1.5 7");
    for end in ["\n", "\r\n"] {
        assert_eq!(
            String::from_utf8(renumbered(OLD.replace('\n', end), "4 1 2 3")).unwrap(),
            expected.replace('\n', end)
        );
    }
}

#[test]
fn version_4_gets_a_block_for_each_run_on_one_entity() {
    let nodes = "4 3 1 3\n0 5 0 0\n0 1 0 1\n1\n0 0 0\n1 1 1 1\n2\n1 0 0 0.5\n0 1 0 1\n3\n2.0 0 0\n$EndNodes";
    let text = String::from_utf8(renumbered(NEW, "3 1 2")).unwrap();
    assert!(text.contains(nodes) && text.ends_with("1 1 1 2\n1 1 2 \n2 2 3 \n$EndElements\n"), "{text}");
}

#[test]
fn binary_keeps_its_byte_order_and_every_other_byte() {
    for int in [u32::to_le_bytes, u32::to_be_bytes] {
        assert_eq!(renumbered(binary(int, [9, 4], *b"\r\n"), "1 2"), binary(int, [1, 2], *b"\n\r"));
    }
}

#[test]
fn the_pattern_couples_an_elements_nodes_and_their_masters() {
    assert!(canonical(OLD).0.ends_with("pattern symmetric\n4 4 9\n1 1\n2 1\n4 1\n2 2\n3 2\n4 2\n3 3\n4 3\n4 4\n"));
    let folder = Folder::with(OLD);
    let report = folder.json("in.mtx out.msh");
    assert_eq!(folder.json("info out.msh")["bandwidth"], report["after"]["bandwidth"]);
    let tags: Vec<usize> = folder.numbers("out.perm").iter().map(|old| [0, 7, 20, 40][old - 1]).collect();
    assert_eq!(folder.numbers("out.labels"), tags);
    assert!(folder.run("in.mtx pattern.mtx").succeeded().status == 0 && folder.text("pattern.mtx").starts_with("%%"));
    folder.run("in.mtx out.msh --separate").failed(2, "one numbering");
}

#[test]
fn an_unknown_section_is_refused_by_name_unless_it_is_to_be_copied() {
    let folder = Folder::with(format!("{NEW}$NSets\n3\n$EndNSets\n"));
    folder.run("in.mtx out.msh").failed(1, "$NSets");
    folder.run("in.mtx out.msh --copy-unknown-sections").succeeded();
    assert!(folder.text("out.msh").ends_with("$NSets\n3\n$EndNSets\n"));
}

#[test]
fn broken_meshes_are_refused_with_their_place_and_cause() {
    let edits = [
        ("2.2 0", "4 0", 2, "-format msh41"),
        ("20 3e0", "7 3e0", 13, "tag 7 is repeated"),
        ("3e0 0 0", "3y0 0 0", 13, "expected a coordinate"),
        ("0  0 7", "0  0 8", 18, "there is no node 8"),
        ("8 1 0", "8 34 0", 18, "element type 34"),
        ("$Nodes\n4", "$Nodes\n5", 14, "expected a node tag"),
        ("$Elements\n3", "$Elements\n2", 19, "more than it declares"),
    ];
    edits.iter().for_each(|(from, to, line, cause)| assert_refused(OLD.replace(from, to), Some(*line), cause));
    assert_refused(&NEW[..NEW.len() - 16], Some(20), "truncated");
    assert_refused(&binary(u32::to_le_bytes, [9, 4], [0; 2])[..70], None, "at byte 70");
}

#[test]
fn blank_lines_may_come_before_a_binary_mesh() {
    let mesh = binary(u32::to_le_bytes, [9, 4], [0; 2]);
    assert_eq!(renumbered([b"\n", &mesh[..]].concat(), "2\n1\n"), [b"\n", &renumbered(&mesh, "2\n1\n")[..]].concat());
}

#[test]
fn nodes_that_were_not_saved_get_tags_that_no_other_has() {
    let mesh = OLD.replace("20 40\n$End", "20 2\n$End").replace("40 2.5 0", "99 2.5 0");
    let written = String::from_utf8(renumbered(&mesh, "1\n2\n3\n4\n")).unwrap();
    assert!(written.contains("\n3 5\n$EndPeriodic") && written.contains("\n1 1.5 7\n6 2.5 0\n"), "{written}");
    assert!(canonical(mesh).1.contains("2 node(s) that were not saved"));
}

#[test]
fn a_mesh_that_appended_views_repeat_is_renumbered_each_time() {
    let once = renumbered(NEW, "3\n1\n2\n");
    assert_eq!(renumbered(NEW.repeat(2), "3\n1\n2\n"), once.repeat(2));
    assert!(crate::helpers::read_named("in.msh", NEW.to_owned() + &NEW.replace("2.0 0 0", "2.5 0 0")).is_err());
}

#[test]
fn other_spellings_of_the_start_are_read_and_partitions_are_told() {
    assert_eq!(canonical(OLD.replace("2.2 0 8", "2.000000 0 8")), canonical(OLD));
    let plain = binary(u32::to_le_bytes, [9, 4], [b'\r', 1]);
    assert_eq!(canonical(["\u{feff}\u{feff}".as_bytes(), &plain].concat()), canonical(plain));
    let pieces = [
        OLD.replace("8 1 0  0 7", "8 1 4 0 1 1 2 0 7"),
        NEW.replace("$Nodes", "$PartitionedEntities\n2\n0\n0 0 0 0\n$EndPartitionedEntities\n$Nodes"),
    ];
    assert!(pieces.iter().all(|piece| canonical(piece).1.contains("partitioned")) && canonical(NEW).1.is_empty());
}
