//! Tables of elements and of what else names nodes, and the order of the elements.

use crate::graphs::generator;
use crate::helpers::{Folder, Run};
use rand::seq::SliceRandom;

pub const TABLE: &str = "# a strip\nid,a,b,c,t\n10,4,1,3,0.5\n20,\"2\",4,3,1e-1 # thin\n";
pub const TRIANGLE: &str = "2 3 1\n0  3 0 2  7\n1  1 3 2  8\n# by Triangle\n";

/// A strip of triangles or quadrangles with shuffled nodes, from 1, in a shuffled order.
fn strip(length: usize, corners: usize) -> Vec<Vec<usize>> {
    let (mut random, mut nodes) = (generator(3), (1..=3 * (length + 1)).collect::<Vec<_>>());
    nodes.shuffle(&mut random);
    let squares =
        (0..length).flat_map(|x| [3 * x, 3 * x + 1]).map(|at| [at, at + 3, at + 4, at + 1].map(|at| nodes[at]));
    let cut = |[a, b, c, d]: [usize; 4]| {
        if corners == 4 { vec![vec![a, b, c, d]] } else { vec![vec![a, b, c], vec![a, c, d]] }
    };
    let mut elements: Vec<Vec<usize>> = squares.flat_map(cut).collect();
    elements.shuffle(&mut random);
    elements
}

fn lines(elements: &[Vec<usize>], line: impl Fn(usize, &[usize]) -> String) -> String {
    (1..).zip(elements).map(|(number, nodes)| line(number, nodes)).collect()
}

fn joined(nodes: &[usize], separator: &str) -> String {
    nodes.iter().map(ToString::to_string).collect::<Vec<_>>().join(separator)
}

/// Runs the command on a table as `spell` writes it. OUT must be what `spell` writes for the new numbers.
#[track_caller]
fn renumber(elements: &[Vec<usize>], flags: &str, spell: impl Fn(&[Vec<usize>]) -> String) -> String {
    let folder = Folder::with(spell(elements));
    let run = folder.run(&format!("in.mtx out.txt --effort fast --format elements {flags}")).succeeded();
    let old_of_new = folder.numbers("out.perm");
    let new_of = |old: &usize| 1 + old_of_new.iter().position(|own| own == old).unwrap();
    let new: Vec<Vec<usize>> = elements.iter().map(|nodes| nodes.iter().map(new_of).collect()).collect();
    assert_eq!(folder.text("out.txt"), spell(&new), "{}", run.stderr);
    assert!(new.iter().all(|nodes| nodes.iter().max().unwrap() - nodes.iter().min().unwrap() <= 4));
    run.stderr
}

/// The largest front, by its definition.
fn front(elements: &[Vec<usize>]) -> usize {
    let active = |step: usize| {
        let mut nodes = elements[..=step].concat();
        nodes.sort_unstable();
        nodes.dedup();
        nodes.iter().filter(|node| elements[step..].iter().any(|later| later.contains(node))).count()
    };
    (0..elements.len()).map(active).max().unwrap()
}

#[test]
fn only_the_node_numbers_change_however_the_table_is_spelled() {
    type Line = fn(usize, &[usize]) -> String;
    let spellings: [(&str, Line, &str, &str); 9] = [
        ("", |_, nodes| joined(nodes, " ") + "\n", "", ""),
        ("n1;n2;n3\r\n", |_, nodes| joined(nodes, ";") + "\r\n", "", ""),
        ("a mesh of 80 elements\n80\n", |_, nodes| joined(nodes, "\t") + " % 1 2\n", "END\n", ""),
        ("63 80\n", |_, nodes| nodes.iter().map(|node| format!("{node:5}")).collect::<String>() + "\n", "", ""),
        ("T1 = [\n", |_, nodes| format!("  [{}],\n", joined(nodes, ", ")), "];\n", ""),
        ("", |_, nodes| format!("\"{}\"\n", joined(nodes, "\",\"")), "", ""),
        ("*ELEMENT, TYPE=CPS3\n", |id, nodes| format!("{id}, {}\n", joined(nodes, ", ")), "", "--node-columns 2-"),
        ("80 3 0 1\n", |id, nodes| format!("{id} {}\n", joined(nodes, " ")), "", "--node-columns 2-4"),
        ("", |id, nodes| format!("tri,,{},{id},1.5E-3\n", joined(nodes, ",")), "", "--node-columns 3-5"),
    ];
    for (head, line, tail, flags) in spellings {
        let warnings = renumber(&strip(20, 3), flags, |elements| format!("{head}{}{tail}", lines(elements, line)));
        assert_eq!(warnings, "", "{head}");
    }
}

#[test]
fn columns_that_hold_no_nodes_are_guessed_aloud() {
    for corners in [3, 4] {
        let line = |id: usize, nodes: &[usize]| format!("{id} {} {} 0.25\n", joined(nodes, " "), 1 + id % 2);
        let warnings = renumber(&strip(20, corners), "", |elements| lines(elements, line));
        assert!(warnings.contains(&format!("in the columns 2-{};", 1 + corners)), "{warnings}");
    }
    let line = |id: usize, nodes: &[usize]| format!("{id},{}\n", joined(nodes, ","));
    assert!(renumber(&strip(20, 3), "", |elements| lines(elements, line) + "Total,900,800,700\n").contains("totals"));
    // The first nodes of a chain count up too.
    let chain: Vec<Vec<usize>> = (1..30).map(|node| vec![node, node + 1, node + 2]).collect();
    assert_eq!(renumber(&chain, "", |elements| lines(elements, |_, nodes| joined(nodes, " ") + "\n")), "");
}

#[test]
fn padding_stays_and_a_zero_is_a_node_only_where_it_can_be_one() {
    let mut mixed = strip(20, 4);
    mixed.extend(strip(20, 3).into_iter().take(12));
    for padding in ["", " 0", " -1", " NaN"] {
        let line =
            |_, nodes: &[usize]| format!("{}{}\n", joined(nodes, " "), if nodes.len() == 3 { padding } else { "" });
        let warnings = renumber(&mixed, "", |elements| lines(elements, line));
        assert_eq!(warnings.contains("0 was taken for padding"), padding == " 0", "{warnings}");
    }
    let from_zero = |_, nodes: &[usize]| joined(&nodes.iter().map(|node| node - 1).collect::<Vec<_>>(), " ") + "\n";
    assert!(renumber(&mixed, "", |elements| lines(elements, from_zero)).contains("count from 0"));
    assert_eq!(renumber(&mixed, "--zero-based", |elements| lines(elements, from_zero)), "");
}

#[test]
fn a_bad_table_is_refused_with_its_line() {
    let run = |name: &str, table: &str, flags: &str| -> Run {
        let folder = Folder::with("");
        folder.write(name, table);
        folder.run(&format!("{name} out --format elements {flags}"))
    };
    let good = lines(&strip(20, 3), |_, nodes| joined(nodes, ",") + "\n");
    for (line, cause) in
        [("1,x,3", "the node 'x'"), ("1,2.5,3", "the node '2.5'"), ("1,-7,3", "the node '-7'"), ("1,,3", "column 2")]
    {
        run("t", &format!("{good}{line}\n"), "").failed(1, &format!("t, line 81: {cause}"));
        run("t", &format!("{line}\n{good}"), "").failed(1, &format!("t, line 1: {cause}"));
    }
    run("t", &format!("90\n{good}"), "").failed(1, "t, line 1: '90' looks like a count, but 80 lines follow");
    run("t", "1 4 2\n1 2 3 5\n5 3 6 7\n7 6 8 9\n9 8 10 11\n", "").failed(1, "--header-lines 0 or --header-lines 1");
    run("t", &good, "--nodes 60").failed(1, "there is no node 63 among the 60");
    run("t.ele", &TRIANGLE.replace("2 3 1", "3 3 1"), "")
        .failed(1, "t.ele, line 1: 3 elements are declared, but 2 follow");
    let endless = joined(&(1..400_000).collect::<Vec<_>>(), " ");
    run("t", &format!("1 2 3\n2 3 4\n{endless}\n"), "").failed(1, "t, line 3: ");
}

#[test]
fn other_tables_follow_by_the_labels_and_come_back() {
    // The path 10 - 30 - 0 - 20, with gaps and from 0, which a list of supports does not show.
    let folder = Folder::with("10 30\n30 0\n0 20\n");
    folder.run("in.mtx out.txt --format elements").succeeded();
    let new_of = |old| folder.numbers("out.labels").iter().position(|&own| own == old).unwrap();
    folder.write("loads", "node fx\n30 0\n20 -1.5\n");
    let run = folder.run("apply out.perm loads new --node-columns 1").succeeded();
    assert_eq!(
        (folder.text("new"), &run.stderr[..]),
        (format!("node fx\n{} 0\n{} -1.5\n", new_of(30), new_of(20)), "")
    );
    assert_eq!(folder.run("apply out.perm new - --node-columns 1 --inverse").succeeded().stdout, folder.text("loads"));
    folder.write("held", "10\n15\n");
    folder.run("apply out.perm held - --format elements").failed(1, "held, line 2: there is no node 15");

    // The labels of another run say nothing about this permutation.
    folder.write("out.perm", "1\n2\n3\n4\n");
    folder.write("held", "2\n3\n");
    assert!(folder.run("apply out.perm held - --format elements").succeeded().stderr.contains("taken to count from 1"));
}

#[test]
fn a_node_that_no_element_names_is_never_lost() {
    let folder = Folder::with("");
    folder.write("a.ele", "2 3 0\n1 5 1 4\n2 2 5 4\n");
    folder.write("a.node", "6 2 0 0\n1 0.1 0\n2 0.2 0\n3 0.3 0\n4 0.4 0\n5 0.5 0\n6 0.6 0\n");
    for flags in ["", "--nodes 6"] {
        assert!(
            folder.run(&format!("a.ele b.ele {flags}")).succeeded().stderr.contains("such as 3") == flags.is_empty()
        );
        folder.run("apply b.perm a.node b.node --renumber").succeeded();
        let old: Vec<usize> = folder.numbers("b.perm").into_iter().chain([6]).take(6).collect();
        let rows: String = (1..).zip(old).map(|(new, old)| format!("{new} 0.{old} 0\n")).collect();
        assert_eq!(folder.text("b.node"), format!("6 2 0 0\n{rows}"));
    }
}

#[test]
fn sorted_elements_meet_the_reported_front() {
    let elements = strip(20, 3);
    let folder = Folder::with(lines(&elements, |id, nodes| format!("{} # {id}\n", joined(nodes, " "))));
    let report = folder.json("in.mtx out.txt --format elements --sort-elements --objective profile");
    let (nodes, moves, text) = (folder.numbers("out.perm"), folder.numbers("out.elemperm"), folder.text("out.txt"));
    let numbers = |line: &str| line.split(' ').filter_map(|word| word.parse().ok()).collect::<Vec<usize>>();
    let mut new: Vec<Vec<usize>> = text.lines().map(numbers).collect();
    for (line, &old) in new.iter_mut().zip(&moves) {
        assert_eq!(line.pop(), Some(old), "the comment follows its element");
        assert_eq!(line.iter().map(|new| nodes[new - 1]).collect::<Vec<_>>(), elements[old - 1]);
    }
    assert!(front(&new) as u64 <= report["after"]["max_wavefront"].as_u64().unwrap() && front(&elements) > 30);

    // Triangle's first column still counts up, and the attribute follows its element.
    folder.write("a.ele", "3 2 1\n0  1 2  20\n1  3 0  30\n2  0 1  10\n");
    folder.run("a.ele b.ele --sort-elements --start input --refine none").succeeded();
    assert_eq!(folder.text("b.ele"), "3 2 1\n0  3 0  30\n1  0 1  10\n2  1 2  20\n");
}

#[test]
fn whatever_refers_to_a_gmsh_element_follows_it() {
    let mesh = |elements: &str, data: &str, of_nodes: &str, ghosts: &str| {
        format!(
            "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 4 1 4\n1 1 0 4\n1\n2\n3\n4\n0 0 0\n1 0 0\n2 0 0\n3 0 0\n$EndNodes\n\
             $Elements\n2 5 5 9\n1 1 1 3\n{elements}0 1 15 2\n8 1\n9 2\n$EndElements\n\
             $ElementData\n0\n0\n3\n0\n1\n3\n{data}$EndElementData\n\
             $ElementNodeData\n0\n0\n3\n0\n1\n1\n{of_nodes}$EndElementNodeData\n$GhostElements\n1\n{ghosts}$EndGhostElements\n"
        )
    };
    let folder = Folder::with(mesh("5 3 4\n6 1 2\n7 2 3\n", "5 3.5\n99 0\n7 2.5\n", "6 2 1.0 2.0\n", "5 1 2 2 3\n"));
    let run = folder.run("in.mtx out.msh --sort-elements --start input --refine none").succeeded();
    assert_eq!(
        folder.text("out.msh"),
        mesh("5 1 2\n6 2 3\n7 3 4\n", "6 2.5\n7 3.5\n99 0\n", "5 2 1.0 2.0\n", "7 1 2 2 3\n")
    );
    assert_eq!(folder.numbers("out.elemperm"), [2, 3, 1, 4, 5]);
    assert!(
        run.stderr.contains("in 2 blocks") && run.stderr.contains("a front of 4, and not the reported wavefront of 2")
    );
}

#[test]
fn elements_that_go_on_over_several_lines_are_one_record() {
    let folder = Folder::with("");
    let run = |table: &str, flags: &str| {
        folder.write("t", table);
        folder.run(&format!("t out --format elements --json {flags}"))
    };
    // Two bricks that share a face, so that no order has a band below 19.
    let bricks = |mark: &str, first: usize| -> String {
        let nodes = |id: usize| (12 * id - 11..12 * id + 9).collect::<Vec<_>>();
        let record =
            |id| format!("{id}, {}{mark}\n{}\n", joined(&nodes(id)[..first], ", "), joined(&nodes(id)[first..], ", "));
        record(1) + &record(2)
    };
    let deck = |table: String| format!("*Element, type=C3D20R\n{table}");
    for table in [bricks(",", 15), bricks(",", 10), bricks("", 15), deck(bricks("", 10))] {
        for flags in ["", "--node-columns 2-"] {
            let report: serde_json::Value = serde_json::from_str(&run(&table, flags).succeeded().stdout).unwrap();
            assert_eq!((&report["rows"], &report["after"]["bandwidth"]), (&32.into(), &19.into()), "{table}");
        }
    }
    run(&deck("1, 1, 2, 3\n".into()), "").failed(1, "t, line 2: this type of element has 20 nodes, but here are 3");
    run(&format!("*NODE\n1, 0, 0, 0\n{}", deck(bricks(",", 15))), "").failed(1, "t, line 2: '1, 0, 0, 0' is not under");
    run("1 2 3 4 5 6\n7 8\n5 6 7 8 9 10\n11 12\n", "").failed(1, "--lines-per-element 2 or --lines-per-element 1");
}

#[test]
fn nodes_may_stand_in_columns_apart() {
    let bars: Vec<Vec<usize>> = (1..20).map(|bar| vec![1 + 7 * bar % 20, 1 + 7 * (bar + 1) % 20]).collect();
    let line = |_, nodes: &[usize]| format!("{} 2 7 {}\n", nodes[0], nodes[1]);
    assert_eq!(renumber(&bars, "--node-columns 1,4", |elements| lines(elements, line)), "");
    for list in ["1,4", "2-4,7,9-", "3"] {
        assert_eq!(list.parse::<bwreorder::io::NodeColumns>().unwrap().to_string(), list);
    }
}
