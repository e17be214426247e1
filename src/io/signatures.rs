//! The one table by which a file is recognised: what is read, and as what; what is not, and how to convert it.
//!
//! A new kind of file is one entry here, one sample in the tests below, and its name in docs/formats.md.
//! Bare numbers have no signature. What may surround them is in `matrix/plain/dialects.rs`.

use super::matrix::format::Format;
use super::matrix::{dimacs, harwell_boeing, market, octave};
use super::records::cells::is_numeric;
use super::records::separator::Separator;
use super::table::abaqus_loads;
use super::text::encoding::without_marks;
use super::text::lines::words;
use super::text::number::parse_count;
use memchr::memmem::find;

struct Signature {
    name: &'static str,
    sign: Sign,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Read(Format),
    /// Several variables, of which one is taken and recognised in turn.
    Workspace,
    /// The kind is refused, with the one step that converts it.
    Refused(&'static str),
}

/// How a kind of file shows itself.
enum Sign {
    /// Its first bytes, before any decoding, and something else among those that follow.
    Bytes(&'static [u8], &'static [u8]),
    /// Its first word is one of these. This too is tested before any decoding, as the file may go on in binary.
    FirstWord(&'static [&'static str]),
    /// Its reader knows the first lines.
    FileStart(fn(&[u8]) -> bool),
    /// Its reader knows one of the lines before the first number.
    Preamble(fn(&[u8]) -> bool),
    /// In any letter case and after any blanks, some line starts with one of these.
    Line(&'static [&'static str]),
    /// Some line is this word, at most one name, and several numbers. A title that starts with the word is not.
    Card(&'static str),
    /// In any letter case, the first line has this in it.
    InFirstLine(&'static str),
    /// These are the first line, and the start of the second, without their blanks.
    FirstLines(&'static str, &'static [&'static str]),
}

const fn read(name: &'static str, sign: Sign, format: Format) -> Signature {
    Signature { name, sign, kind: Kind::Read(format) }
}

const fn refused(name: &'static str, sign: Sign, way_out: &'static str) -> Signature {
    Signature { name, sign, kind: Kind::Refused(way_out) }
}

const FROM_MATLAB: &str = "run [i, j, v] = find(A); dlmwrite('A.txt', [i j v], 'precision', 17)";
const FROM_PETSC: &str = "run with -mat_view ascii:A.m:ascii_matlab";
const FROM_MESH: &str = "save its elements as a table for --format elements, or pass them to reorder_mesh in Python";
const FROM_NASTRAN: &str =
    "have Nastran punch the matrices with PARAM,EXTOUT,DMIGPCH, and write them as triplets 'row column value'";
const FROM_OFF: &str = "save the lines of its faces as a table, and pass that with --node-columns 2- --zero-based";
const FROM_R: &str = "run Matrix::writeMM(A, 'A.mtx')";

/// The first that fits counts.
const SIGNATURES: &[Signature] = &[
    read("a Gmsh mesh", Sign::FirstWord(&["$MeshFormat", "$Comments", "$NOD"]), Format::Gmsh),
    Signature { name: "an Octave workspace", sign: Sign::FileStart(octave::is_workspace), kind: Kind::Workspace },
    read("a Harwell-Boeing file", Sign::FileStart(harwell_boeing::is_header), Format::HarwellBoeing),
    read("a Matrix Market file", Sign::Preamble(market::is_banner), Format::MatrixMarket),
    read("a DIMACS graph", Sign::Preamble(dimacs::is_problem), Format::Dimacs),
    refused("a binary MATLAB file", Sign::Bytes(b"MATLAB ", b"\0"), FROM_MATLAB),
    refused("a binary MATLAB file", Sign::Bytes(b"MATLAB ", b"MAT-file"), FROM_MATLAB),
    refused("a binary Octave file", Sign::Bytes(b"Octave-1-", b""), "run save -text A.txt A"),
    refused(
        "a binary HDF5 file",
        Sign::Bytes(b"\x89HDF\r\n", b""),
        "write its matrix as triplets 'row column value'; in MATLAB, [i, j, v] = find(A) gives them",
    ),
    refused(
        "a binary NumPy .npy file",
        Sign::Bytes(b"\x93NUMPY", b""),
        "run scipy.io.mmwrite('A.mtx', numpy.load(FILE))",
    ),
    refused(
        "a binary NumPy .npz file",
        Sign::Bytes(b"PK\x03\x04", b".npy"),
        "run scipy.io.mmwrite('A.mtx', scipy.sparse.load_npz(FILE))",
    ),
    refused("a zip archive or a spreadsheet", Sign::Bytes(b"PK\x03\x04", b""), "unpack it, or save the sheet as CSV"),
    refused("a binary spreadsheet", Sign::Bytes(b"\xd0\xcf\x11\xe0", b""), "save the sheet as CSV"),
    refused("a binary PETSc file", Sign::Bytes(b"\x00\x12\x7b\x50", b""), FROM_PETSC),
    refused("a binary R file", Sign::Bytes(b"X\n\0\0\0", b""), FROM_R),
    refused("a binary R file", Sign::Bytes(b"RDX", b"\0"), FROM_R),
    refused(
        "a Nastran punch file",
        Sign::Card("dmig"),
        "read it with pyNastran, whose DMIG.get_matrix() gives the matrix, and write that as triplets 'row column value'",
    ),
    refused("a Nastran deck", Sign::Line(&["begin bulk", "cend"]), FROM_NASTRAN),
    refused("a Nastran deck", Sign::Card("grid"), FROM_NASTRAN),
    refused(
        "a Nastran OP4 file",
        Sign::InFirstLine("1p,"),
        "read it with pyNastran's read_op4(FILE), and write the matrix with scipy.io.mmwrite",
    ),
    refused(
        "an Abaqus or CalculiX deck",
        Sign::Line(&["*heading", "*node", "*element", "*part"]),
        "to number its nodes, pass its elements to reorder_mesh in Python; to export the matrix, add a step with \
         *MATRIX GENERATE and *MATRIX OUTPUT, or in CalculiX *FREQUENCY, SOLVER=MATRIXSTORAGE",
    ),
    refused(
        "an Abaqus load vector",
        Sign::FileStart(abaqus_loads::is_load_vector),
        "order its matrix, and then pass it to apply",
    ),
    refused("PETSc's default view", Sign::Line(&["row 0:"]), FROM_PETSC),
    refused(
        "a universal (UNV) mesh",
        Sign::FirstLines("-1", &["151", "164", "24", "78"]),
        "convert it with gmsh FILE -save -format msh41 -o converted.msh, and pass that",
    ),
    refused("a VTK mesh", Sign::FirstWord(&["# vtk datafile"]), FROM_MESH),
    refused("a VTK mesh", Sign::Line(&["<vtkfile"]), FROM_MESH),
    refused("a Medit mesh", Sign::Line(&["meshversionformatted"]), FROM_MESH),
    refused("an SU2 mesh", Sign::Line(&["ndime=", "ndime ="]), FROM_MESH),
    refused("a Fluent mesh", Sign::Line(&["(10 (0 ", "(10(0 "]), FROM_MESH),
    refused("an OFF mesh", Sign::FileStart(is_off_mesh), FROM_OFF),
    refused("a FreeFEM mesh", Sign::FileStart(is_freefem_mesh), FROM_MESH),
];

fn is_off_mesh(text: &[u8]) -> bool {
    let mut lines = text.split(|&byte| byte == b'\n').filter(|line| !line.starts_with(b"#"));
    let mut first = words(lines.find(|line| words(line).next().is_some()).unwrap_or_default());
    matches!(first.next(), Some(b"OFF" | b"COFF" | b"NOFF" | b"CNOFF" | b"STOFF"))
        && first.all(|word| parse_count(word).is_some())
}

/// A FreeFEM mesh has no keyword: three counts, then the coordinates and a label of each vertex, then the longer lines
/// of elements.
fn is_freefem_mesh(text: &[u8]) -> bool {
    let mut lines =
        text.split(|&byte| byte == b'\n').map(|line| words(line).collect::<Vec<_>>()).filter(|all| !all.is_empty());
    let are_whole = |numbers: &[&[u8]]| numbers.iter().all(|word| parse_count(word).is_some());
    let Some(counts) = lines.next().filter(|counts| counts.len() == 3 && are_whole(counts)) else { return false };
    let vertices: Vec<Vec<&[u8]>> = lines.by_ref().take(parse_count(counts[0]).unwrap_or(0) as usize).collect();
    let width = vertices.first().map_or(0, Vec::len);
    let is_vertex = |line: &Vec<&[u8]>| line.len() == width && are_whole(&line[width - 1..]);
    let goes_on_like_one = match lines.next() {
        Some(element) => element.len() == width + 1 && are_whole(&element),
        // The elements may lie beyond this part of the file.
        None => counts[0] != counts[1] && vertices.iter().filter(|line| !are_whole(line)).count() > vertices.len() / 2,
    };
    matches!(width, 3 | 4) && vertices.iter().all(is_vertex) && goes_on_like_one
}

/// The start of a file.
#[derive(Clone, Copy)]
pub(super) enum FileStart<'a> {
    /// The bytes as they were unpacked.
    Bytes(&'a [u8]),
    /// Whole lines, after decoding.
    Text(&'a [u8]),
}

impl Sign {
    fn is_in(&self, head: FileStart) -> bool {
        match (self, head) {
            (Self::Bytes(start, later), FileStart::Bytes(bytes)) => {
                bytes.starts_with(start) && find(bytes, later).is_some()
            }
            (Self::FirstWord(words), FileStart::Bytes(bytes)) => {
                starts_any(without_marks(bytes).trim_ascii_start(), words)
            }
            (_, FileStart::Bytes(_)) => false,
            (_, FileStart::Text(text)) => self.is_in_text(text),
        }
    }

    fn is_in_text(&self, text: &[u8]) -> bool {
        let mut lines = text.split(|&byte| byte == b'\n');
        let starts_with_digit = |line: &[u8]| line.trim_ascii_start().first().is_some_and(u8::is_ascii_digit);
        match *self {
            Self::Bytes(..) | Self::FirstWord(_) => false,
            Self::FileStart(test) => test(text),
            Self::Preamble(test) => lines.take_while(|line| !starts_with_digit(line)).any(test),
            Self::Line(starts) => lines.any(|line| starts_any(line.trim_ascii_start(), starts)),
            Self::Card(name) => lines.filter(|line| starts_any(line, &[name])).any(|line| {
                let mut fields = Separator::Any.contents(line).into_iter().skip(2);
                fields.len() > 1 && fields.all(is_numeric)
            }),
            Self::InFirstLine(part) => {
                lines.next().is_some_and(|line| find(&line.to_ascii_lowercase(), part.as_bytes()).is_some())
            }
            Self::FirstLines(first, starts) => {
                lines.next().is_some_and(|line| line.trim_ascii() == first.as_bytes())
                    && lines.next().is_some_and(|line| starts_any(line.trim_ascii(), starts))
            }
        }
    }
}

fn starts_any(line: &[u8], starts: &[&str]) -> bool {
    starts.iter().any(|start| line.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start.as_bytes())))
}

impl FileStart<'_> {
    /// What `wanted` makes of the first signature that it wants and that fits.
    fn first<T>(self, wanted: impl Fn(&Signature) -> Option<T>) -> Option<T> {
        SIGNATURES.iter().find_map(|signature| wanted(signature).filter(|_| signature.sign.is_in(self)))
    }

    pub fn format(self) -> Option<Format> {
        self.first(|signature| if let Kind::Read(format) = signature.kind { Some(format) } else { None })
    }

    pub fn is_workspace(self) -> bool {
        self.first(|signature| (signature.kind == Kind::Workspace).then_some(())).is_some()
    }

    /// Why the file is refused, if it is of a known kind that is not read.
    pub fn refusal(self) -> Option<String> {
        let (name, way_out) = self.first(|signature| match signature.kind {
            Kind::Refused(way_out) => Some((signature.name, way_out)),
            _ => None,
        })?;
        Some(format!("this seems to be {name}, which is not read as a matrix; {way_out}"))
    }
}

/// The format that a name suggests, for a file without a signature.
pub(super) fn format_by_name(name: &str) -> Option<Format> {
    let name = name.to_ascii_lowercase();
    let extension =
        name.rsplit('.').find(|part| !["gz", "bz2", "xz", "zst"].contains(part)).filter(|_| name.contains('.'))?;
    match extension.as_bytes() {
        b"mtx" | b"mm" => Some(Format::MatrixMarket),
        b"ele" => Some(Format::Elements),
        b"graph" | b"mgraph" | b"metis" => Some(Format::Metis),
        b"col" | b"clq" | b"dimacs" => Some(Format::Dimacs),
        b"rb" | b"hb" | [b'r' | b'c' | b'p' | b'i', b'u' | b's' | b'h' | b'z' | b'r', b'a' | b'e'] => {
            Some(Format::HarwellBoeing)
        }
        _ => None,
    }
}

/// How likely an archive's member of this name is to be its matrix.
pub(super) fn likelihood(name: &str) -> u8 {
    let name = name.to_ascii_lowercase();
    let mut extensions = name.split('.').skip(1);
    match name.rsplit_once('.').map(|(_, extension)| extension) {
        Some("mtx" | "mm" | "rb" | "hb" | "rua" | "rsa" | "graph" | "col") => 3,
        _ if format_by_name(&name).is_some() || name.contains(".msh") => 2,
        _ if ["readme", "license", "licence", "copying"].iter().any(|start| name.starts_with(start)) => 0,
        _ => extensions.any(|extension| ["csv", "tsv", "txt", "dat", "edges", "sti", "m"].contains(&extension)).into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In the order of the table.
    const SAMPLES: [&[u8]; SIGNATURES.len()] = [
        b"\xef\xbb\xbf$MeshFormat\n",
        b"# Created by Octave\n# name: K\n# type: sparse matrix\n",
        b"title\n3 1 1 1\nRUA 1 1 1 0\n(16I5) (16I5) (5E16.8)\n",
        b"% a note\n%%MatrixMarket matrix coordinate real general\n",
        b"c a note\np edge 2 1\n",
        b"MATLAB 7.3\0",
        b"MATLAB 5.0 MAT-file",
        b"Octave-1-L",
        b"\x89HDF\r\n\x1a\n",
        b"\x93NUMPY\x01",
        b"PK\x03\x04..indices.npy",
        b"PK\x03\x04..sheet1.xml",
        b"\xd0\xcf\x11\xe0\xa1",
        b"\x00\x12\x7b\x50\0\0\0\x06",
        b"X\n\0\0\0\x03",
        b"RDX3\nX\n\0",
        b"$ run 3\nDMIG    KAAX    0    6    2\n",
        b"SOL 101\nCEND\n",
        b"GRID,1,,0.,0.,0.\n",
        b"       2       2       6       2K       1P,5E16.9\n",
        b"*Heading\n",
        b"** Assembled nodal loads\n*CLOAD, REAL\n",
        b"Mat Object: 1 MPI process\nrow 0: (0, 1.)\n",
        b"    -1\n  2411\n",
        b"# vtk DataFile Version 3.0\n",
        b"<?xml version=\"1.0\"?>\n<VTKFile type=",
        b" MeshVersionFormatted 2\n",
        b"% a note\nNDIME= 2\n",
        b"(0 \"grid\")\n(2 2)\n(10 (0 1 4 0 2))\n",
        b"OFF\n3 1 0\n",
        b"3 1 3\n0 0 1\n1 0 1\n0 1 1\n1 2 3 0\n",
    ];

    #[test]
    fn each_sample_is_taken_for_its_own_kind() {
        for (index, sample) in SAMPLES.into_iter().enumerate() {
            let fits = |signature: &Signature| {
                signature.sign.is_in(FileStart::Bytes(sample)) || signature.sign.is_in(FileStart::Text(sample))
            };
            assert_eq!(SIGNATURES.iter().position(fits), Some(index), "{}", SIGNATURES[index].name);
        }
    }

    #[test]
    fn the_manual_names_every_kind_and_format() {
        let manual = include_str!("../../docs/formats.md").replace('\n', " ");
        for Signature { name, .. } in SIGNATURES {
            let bare = name.trim_start_matches("a ").trim_start_matches("an ").trim_start_matches("binary ");
            assert!(manual.contains(bare.trim_end_matches(" file")), "{name}");
        }
        for format in &Format::NAMES[1..] {
            assert!(manual.contains(&format!("| `{format}` |")), "{format}");
        }
    }
}
