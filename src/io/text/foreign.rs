//! Files that are not read: what each seems to be, and the shortest way to export its matrix.

use memchr::memmem::find;

const FROM_MATLAB: &str = "run [i, j, v] = find(A); dlmwrite('A.txt', [i j v], 'precision', 17)";
const FROM_HDF5: &str = "write its matrix as triplets 'row column value'; in MATLAB, [i, j, v] = find(A) gives them";

/// Each kind's first bytes, something else in its head, its name and the way out. The first that fits counts.
const BINARY: &[(&[u8], &[u8], &str, &str)] = &[
    (b"MATLAB ", b"\0", "a binary MATLAB file", FROM_MATLAB),
    (b"MATLAB ", b"MAT-file", "a binary MATLAB file", FROM_MATLAB),
    (b"Octave-1-", b"", "a binary Octave file", "run save -text A.txt A"),
    (b"\x89HDF\r\n", b"", "a binary HDF5 file", FROM_HDF5),
    (b"\x93NUMPY", b"", "a binary NumPy .npy file", "run scipy.io.mmwrite('A.mtx', numpy.load(FILE))"),
    (b"PK\x03\x04", b".npy", "a binary NumPy .npz file", "run scipy.io.mmwrite('A.mtx', scipy.sparse.load_npz(FILE))"),
    (b"PK\x03\x04", b"", "a zip archive or a spreadsheet", "unpack it, or save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", b"", "a binary spreadsheet", "save the sheet as CSV"),
    (b"\x00\x12\x7b\x50", b"", "a binary PETSc file", "run with -mat_view ascii:A.m:ascii_matlab"),
    (b"X\n\0\0\0", b"", "a binary R file", "run Matrix::writeMM(A, 'A.mtx')"),
    (b"RDX", b"\0", "a binary R file", "run Matrix::writeMM(A, 'A.mtx')"),
];

/// How a kind of text shows itself, in lower case.
enum Sign {
    /// Some line starts with one of these.
    Line(&'static [&'static str]),
    /// The first line has this in it.
    InFirstLine(&'static str),
    /// These are the first line, and the start of the second, without their blanks.
    FirstLines(&'static str, &'static [&'static str]),
}

/// Each kind's sign, its name and the way out.
const TEXT: &[(Sign, &str, &str)] = &[
    (
        Sign::Line(&["dmig"]),
        "a Nastran punch file",
        "read it with pyNastran, whose DMIG.get_matrix() gives the matrix, and write that as triplets 'row column value'",
    ),
    (
        Sign::Line(&["begin bulk", "cend", "grid ", "grid,", "grid*"]),
        "a Nastran deck",
        "have Nastran punch the matrices with PARAM,EXTOUT,DMIGPCH, and write them as triplets 'row column value'",
    ),
    (
        Sign::InFirstLine("1p,"),
        "a Nastran OP4 file",
        "read it with pyNastran's read_op4(FILE), and write the matrix with scipy.io.mmwrite",
    ),
    (
        Sign::Line(&["*heading", "*node", "*element", "*part"]),
        "an Abaqus or CalculiX deck",
        "add a step with *MATRIX GENERATE and *MATRIX OUTPUT, or in CalculiX *FREQUENCY, SOLVER=MATRIXSTORAGE",
    ),
    (Sign::Line(&["row 0:"]), "PETSc's default view", "run with -mat_view ascii:A.m:ascii_matlab"),
    (
        Sign::FirstLines("-1", &["151", "164", "24", "78"]),
        "a universal (UNV) mesh",
        "convert it with gmsh FILE -save -format msh41 -o converted.msh, and pass that",
    ),
    (
        Sign::Line(&["# vtk datafile", "<vtkfile"]),
        "a VTK mesh",
        "assemble its matrix, and write that as triplets 'row column value'",
    ),
];

impl Sign {
    fn is_in(&self, head: &[u8]) -> bool {
        let mut lines = head.split(|&byte| byte == b'\n');
        let starts_any = |line: &[u8], starts: &[&str]| starts.iter().any(|start| line.starts_with(start.as_bytes()));
        match *self {
            Self::Line(starts) => lines.any(|line| starts_any(line, starts)),
            Self::InFirstLine(text) => lines.next().is_some_and(|line| find(line, text.as_bytes()).is_some()),
            Self::FirstLines(first, starts) => {
                lines.next().is_some_and(|line| line.trim_ascii() == first.as_bytes())
                    && lines.next().is_some_and(|line| starts_any(line.trim_ascii(), starts))
            }
        }
    }
}

fn message(name: &str, way_out: &str) -> String {
    format!("this seems to be {name}, which is not read; to export the matrix, {way_out}")
}

/// Why a file that starts like this is refused, if it is of a known binary kind.
pub(crate) fn binary(head: &[u8]) -> Option<String> {
    let fits = |kind: &&(&[u8], &[u8], _, _)| head.starts_with(kind.0) && find(head, kind.1).is_some();
    BINARY.iter().find(fits).map(|kind| message(kind.2, kind.3))
}

/// The same for text that no reader has taken.
pub(crate) fn text(head: &[u8]) -> Option<String> {
    let head = head.to_ascii_lowercase();
    TEXT.iter().find(|(sign, ..)| sign.is_in(&head)).map(|(_, name, way_out)| message(name, way_out))
}
