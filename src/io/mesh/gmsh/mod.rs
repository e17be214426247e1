//! Gmsh's meshes (Geuzaine and Remacle, 2009), versions 2.2 and 4.1, as text or binary.
//!
//! The file is kept whole, so all that is not a node's number can be written again as it was.

mod couplings;
mod cursor;
mod nodes;
mod records;
mod references;
mod sort;
mod version;
mod write;

pub(crate) use sort::Listing;

use crate::io::fault::{Fault, Parsed, quote};
use crate::io::text::lines::words;
use crate::pattern::Pattern;
use couplings::Groups;
use cursor::{Cursor, Encoding, Whole};
use nodes::Nodes;
use records::OfElements;
use references::Referring;
use std::ops::Range;
use version::Version;

/// These sections hold no node numbers.
const PLAIN_SECTIONS: [&str; 10] = [
    "MeshFormat",
    "PhysicalNames",
    "Entities",
    "PartitionedEntities",
    "GhostElements",
    "Parametrizations",
    "ElementData",
    "ElementNodeData",
    "InterpolationScheme",
    "Comments",
];
const CONVERT: &str = "convert it with: gmsh FILE -save -format msh41 -o converted.msh";

#[derive(Debug)]
enum Content {
    Nodes,
    Referring(Referring),
    /// Such a section changes only if the elements are sorted.
    OfElements(OfElements),
}

#[derive(Debug)]
pub(crate) struct Gmsh {
    bytes: Vec<u8>,
    version: Version,
    encoding: Encoding,
    nodes: Nodes,
    /// The sections that change, each without its first and last line.
    sections: Vec<(Content, Range<usize>)>,
    pub unknown_sections: Vec<String>,
    /// The tags, rising, that links or views name but that were not saved.
    unsaved: Vec<u64>,
    is_partitioned: bool,
}

impl Gmsh {
    pub fn tags(&self) -> impl Iterator<Item = u64> {
        self.nodes.tags()
    }

    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if let [first, ..] = self.unsaved[..] {
            let count = self.unsaved.len();
            warnings.push(format!(
                "periodic links or views name {count} node(s) that were not saved, such as {first}; \
                 they couple nothing, and get tags after the last node's"
            ));
        }
        if self.is_partitioned {
            warnings.push(
                "the mesh is partitioned; if this file is one piece, it shares its tags with the others, \
                 which will no longer fit it, so renumber the whole mesh and partition it afterwards"
                    .into(),
            );
        }
        warnings
    }

    /// Returns the mesh, and the lower triangle of its nodes' pattern.
    pub fn read(bytes: Vec<u8>) -> Parsed<(Self, Pattern)> {
        let mut cursor = Cursor::new(&bytes, 0, Encoding::default());
        let (mut version, mut sections, mut unknown_sections) = (None, Vec::new(), Vec::new());
        let mut is_partitioned = false;
        // All up to the nodes comes first, as the rest is checked against them.
        let nodes = loop {
            let Some(name) = next_section(&mut cursor)? else { return Err(cursor.fault("there is no $Nodes section")) };
            is_partitioned |= name == "PartitionedEntities";
            match (&name[..], version) {
                ("MeshFormat", None) => version = Some(read_format(&mut cursor)?),
                ("Nodes", Some(version)) => {
                    let start = cursor.at;
                    let nodes = Nodes::read(&mut cursor, version)?;
                    cursor.skip_blanks();
                    sections.push((Content::Nodes, start..cursor.at));
                    break close(&mut cursor, &name).map(|()| nodes)?;
                }
                ("NOD" | "Nodes" | "ParametricNodes" | "Elements" | "Periodic" | "NodeData", _) => {
                    return Err(misplaced(&cursor, &name));
                }
                _ => pass_over(&mut cursor, &name, &mut sections, &mut unknown_sections)?,
            }
            close(&mut cursor, &name)?;
        };
        let version = version.expect("the nodes come after the format");
        let first_nodes = sections[sections.len() - 1].1.clone();
        let mut elements = Groups::new(&nodes);
        let (mut periodic, mut viewed) = (Groups::allowing_unsaved(&nodes), Groups::allowing_unsaved(&nodes));
        while let Some(name) = next_section(&mut cursor)? {
            let referring = match &name[..] {
                "Elements" => Some((Referring::Elements, &mut elements)),
                "Periodic" => Some((Referring::Periodic, &mut periodic)),
                "NodeData" => Some((Referring::NodeData, &mut viewed)),
                // Each view that is appended to a file repeats the mesh.
                "Nodes" if bytes[cursor.at..].starts_with(&bytes[first_nodes.clone()]) => {
                    sections.push((Content::Nodes, cursor.at..cursor.at + first_nodes.len()));
                    cursor.at += first_nodes.len();
                    None
                }
                "Nodes" | "ParametricNodes" => return Err(misplaced(&cursor, &name)),
                _ => pass_over(&mut cursor, &name, &mut sections, &mut unknown_sections).map(|()| None)?,
            };
            if let Some((kind, groups)) = referring {
                let start = cursor.at;
                kind.walk(&mut cursor, version, groups)?;
                sections.push((Content::Referring(kind), start..cursor.at));
            }
            close(&mut cursor, &name)?;
        }
        if !sections.iter().any(|(content, _)| matches!(content, Content::Referring(Referring::Elements))) {
            return Err(cursor.fault("there is no $Elements section; the file may be truncated"));
        }
        let pattern = couplings::pattern(&elements, &periodic).map_err(|error| Fault::whole(error.to_string()))?;
        let encoding = cursor.encoding;
        let is_partitioned = is_partitioned || elements.is_partitioned;
        let mut unsaved: Vec<u64> = [periodic.unsaved, viewed.unsaved].into_iter().flatten().flatten().collect();
        unsaved.sort_unstable();
        unsaved.dedup();
        Ok((Self { bytes, version, encoding, nodes, sections, unknown_sections, unsaved, is_partitioned }, pattern))
    }
}

/// Reads a section's first line, and returns its name.
fn next_section(cursor: &mut Cursor) -> Parsed<Option<String>> {
    cursor.skip_blanks();
    if cursor.at == cursor.bytes.len() {
        return Ok(None);
    }
    let line = cursor.line("a section")?;
    let name = line.strip_prefix(b"$").filter(|name| name.len() < 100 && name.iter().all(u8::is_ascii_graphic));
    let name =
        name.ok_or_else(|| cursor.fault(format!("expected a section such as $Nodes, but found {}", quote(line))))?;
    Ok(Some(String::from_utf8_lossy(name).into_owned()))
}

fn close(cursor: &mut Cursor, name: &str) -> Parsed<()> {
    let end = format!("$End{name}");
    match cursor.line(&end)? {
        line if line == end.as_bytes() => Ok(()),
        line => {
            Err(cursor
                .fault(format!("expected {end}, but found {}; the section holds more than it declares", quote(line))))
        }
    }
}

/// Moves on to the section's last line.
fn pass_over(
    cursor: &mut Cursor,
    name: &str,
    sections: &mut Vec<(Content, Range<usize>)>,
    unknown: &mut Vec<String>,
) -> Parsed<()> {
    let start = cursor.at;
    let length = memchr::memmem::find(&cursor.bytes[start..], format!("$End{name}").as_bytes());
    cursor.at +=
        length.ok_or_else(|| cursor.fault(format!("the section ${name} does not end; the file is truncated")))?;
    sections.extend(OfElements::named(name).map(|kind| (Content::OfElements(kind), start..cursor.at)));
    unknown.extend((!PLAIN_SECTIONS.contains(&name)).then(|| format!("${name}")));
    Ok(())
}

fn misplaced(cursor: &Cursor, name: &str) -> Fault {
    cursor.fault(format!(
        "${name} is not read here, as a file must have its format, then $Nodes, then the rest, in which any further $Nodes is the same; {CONVERT}"
    ))
}

fn read_format(cursor: &mut Cursor) -> Parsed<Version> {
    let line = cursor.line("the version")?;
    let number = |word: &[u8]| str::from_utf8(word).ok()?.parse::<f64>().ok();
    let fields: Vec<&[u8]> = words(line).take(4).collect();
    let (version, is_binary, size_bytes) = match (fields.first().and_then(|word| number(word)), &fields[..]) {
        (Some(2.0..=2.2), &[_, kind @ (b"0" | b"1"), b"8"]) => (Version::Two, kind == b"1", 4),
        (Some(4.1), &[_, kind @ (b"0" | b"1"), &[size @ (b'4' | b'8')]]) => {
            (Version::Four, kind == b"1", (size - b'0').into())
        }
        _ => {
            return Err(cursor
                .fault(format!("the format {} is not read, only the versions 2.2 and 4.1; {CONVERT}", quote(line))));
        }
    };
    (cursor.encoding, cursor.has_no_lines) = (Encoding { is_binary, is_big_endian: false, size_bytes }, is_binary);
    if is_binary {
        match cursor.whole(Whole::Int, "the number 1, in binary")? {
            1 => {}
            0x0100_0000 => cursor.encoding.is_big_endian = true,
            _ => return Err(cursor.fault("expected the number 1, in binary; the file may have been copied as text")),
        }
    }
    Ok(version)
}
