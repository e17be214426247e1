//! The command line, as it is typed.

use bwreorder::io::{BandStorage, Format, LoadLayout, NodeColumns, Symmetry};
use bwreorder::solve::Method;
use bwreorder::{Effort, Exact, Objective, Refine, Start};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, value_parser};
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  bwreorder K.mtx out.mtx                   reorder; also writes out.perm
  bwreorder K.mtx out.mtx --solves 1        search only as long as one factorisation repays
  bwreorder K.mtx out.mtx --time-limit 10   search longer
  bwreorder part.msh out.msh                renumber a Gmsh mesh
  bwreorder solve K.mtx f.txt x.txt         order, factor, solve and check
  bwreorder apply out.perm f.txt f_new.txt  put a right-hand side in the same order";

const EXIT_STATUS: &str = "\
'-' is standard input or output. Exit status: 0 done, 1 bad input or failed I/O, 2 bad usage; decide adds 3 no, 4 unknown.";

const RESEARCH: &str = "Exact search and published algorithms";

/// Reorders a sparse matrix to a narrow band.
#[derive(Parser)]
#[command(name = "bwreorder", version, before_help = EXAMPLES, after_help = EXIT_STATUS, max_term_width = 120)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true, arg_required_else_help = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub reorder: ReorderArgs,
    /// Use N threads; the result is the same [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024), help_heading = "General")]
    pub threads: Option<u16>,
    /// Print only errors, warnings, and JSON if it is asked for
    #[arg(long, short, global = true, help_heading = "General")]
    pub quiet: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Solve A x = f, from files to a file
    Solve(SolveArgs),
    /// Measure a matrix as it is
    Info(InfoArgs),
    /// Permute another matrix, a vector or a table
    Apply(ApplyArgs),
    /// Exact search: is there an ordering of bandwidth at most K?
    Decide(DecideArgs),
    /// Exact search: write the integer program whose optimum is the bandwidth
    Model(ModelArgs),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, in roff
    Manual,
}

#[derive(Args)]
pub struct ReorderArgs {
    /// The matrix: Matrix Market, Harwell-Boeing, triplets, Abaqus, a dense table, METIS or DIMACS; or a mesh, from Gmsh or as a table of elements. Compressed or not
    #[arg(value_name = "IN", required = true)]
    pub input: Option<PathBuf>,
    /// The reordered matrix or mesh, compressed if it ends in .gz, .bz2, .xz or .zst. The permutation goes beside it as .perm. Without OUT, only report
    #[arg(value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Taken only so that it can be refused with advice
    #[arg(hide = true, value_name = "FILE")]
    pub further_names: Vec<PathBuf>,
    #[command(flatten)]
    pub search: SearchArgs,
    /// The first ordering; auto keeps the better of the input's and Cuthill-McKee's, and with --refine tries GPS too
    #[arg(long, default_value_t, value_parser = one_of::<Start>(Start::NAMES), help_heading = RESEARCH, hide_short_help = true)]
    pub start: Start,
    /// How the first ordering is improved; auto is the whole search, and dueck-jeffs and evolve follow their papers
    #[arg(long, default_value_t, value_parser = one_of::<Refine>(Refine::NAMES), help_heading = RESEARCH, hide_short_help = true)]
    pub refine: Refine,
    /// What to minimise; the profile suits skyline and frontal solvers, block-tridiagonal block LU and recursive Green's functions, and two-sum brings the large entries near the diagonal
    #[arg(long, default_value_t, value_parser = one_of::<Objective>(Objective::NAMES), help_heading = "Search")]
    pub objective: Objective,
    /// Entries of a magnitude below X do not count; OUT still has them
    #[arg(long, value_name = "X", allow_negative_numbers = true, conflicts_with = "with", help_heading = "Search")]
    pub ignore_below: Option<f64>,
    /// Give rows and columns their own permutations, to minimise 2·kl + ku + 1
    #[arg(long, help_heading = "Search")]
    pub separate: bool,
    /// Move rows and columns to the end, at most K, if a band with that border is less work to factor
    #[arg(long, value_name = "K", num_args = 0..=1, require_equals = true, help_heading = "Search")]
    #[arg(conflicts_with_all = ["separate", "exact"])]
    pub border: Option<Option<usize>>,
    /// Keep each node's N consecutive unknowns together and in order
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..), help_heading = "Search", hide_short_help = true)]
    pub block: Option<u32>,
    /// Find an order that suits this matrix too, as stiffness, mass and damping need; may be repeated
    #[arg(long, value_name = "FILE", help_heading = "Search")]
    pub with: Vec<PathBuf>,
    #[command(flatten)]
    pub blocks: BlocksArgs,
    #[command(flatten)]
    pub mesh: MeshArgs,
    #[command(flatten)]
    pub permutation: PermutationArgs,
    /// Write the columns' permutation here [default with --separate: OUT with the extension .colperm]
    #[arg(long, value_name = "FILE", help_heading = "Output", hide_short_help = true)]
    pub col_perm: Option<PathBuf>,
    /// Also write the new index of each old row
    #[arg(long, value_name = "FILE", help_heading = "Output", hide_short_help = true)]
    pub inverse_perm: Option<PathBuf>,
    /// Also write the permutation of the nodes of --block
    #[arg(long, value_name = "FILE", requires = "block", help_heading = "Output", hide_short_help = true)]
    pub node_perm: Option<PathBuf>,
    /// Write the input's own name of each new row [default for an input with such names: OUT with the extension .labels]
    #[arg(long, value_name = "FILE", help_heading = "Output", hide_short_help = true)]
    pub labels: Option<PathBuf>,
    /// Write the right-hand sides that came inside the matrix file, in the new order; .mtx gives an array
    #[arg(long, value_name = "FILE", help_heading = "Output", hide_short_help = true)]
    pub rhs: Option<PathBuf>,
    #[command(flatten)]
    pub band: BandArgs,
    /// Draw the pattern before and after, as .png or .svg
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub plot: Option<PathBuf>,
    /// Write a page with the pictures, the table and the convergence
    #[arg(long, value_name = "FILE.html", help_heading = "Output")]
    pub report: Option<PathBuf>,
    /// Write both triangles of a symmetric matrix
    #[arg(long, help_heading = "Output", hide_short_help = true)]
    pub expand: bool,
    /// Copy a mesh's unknown sections as they are, though they may hold node numbers
    #[arg(long, help_heading = "Output", hide_short_help = true)]
    pub copy_unknown_sections: bool,
    /// Report as one JSON object
    #[arg(long, help_heading = "Output")]
    pub json: bool,
    #[command(flatten)]
    pub read: ReadArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Search")]
pub struct SearchArgs {
    /// A budget of counted work, so the result is reproducible
    #[arg(long, default_value_t, value_parser = one_of::<Effort>(Effort::NAMES))]
    pub effort: Effort,
    /// Instead, search only while that saves more than it costs over N factorisations; also reproducible
    #[arg(long, value_name = "N", conflicts_with = "effort", value_parser = value_parser!(u64).range(1..))]
    pub solves: Option<u64>,
    /// Search for this long instead, or until proven optimal
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// Go on to prove the optimum, which can take exponential time
    #[arg(long, value_name = "METHOD", num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    #[arg(value_parser = one_of::<Exact>(Exact::NAMES), help_heading = RESEARCH, hide_short_help = true)]
    pub exact: Option<Exact>,
    /// The same seed gives the same result
    #[arg(long, value_name = "N", default_value_t, hide_short_help = true)]
    pub seed: u64,
}

#[derive(Args)]
#[command(next_help_heading = "With --objective block-tridiagonal")]
pub struct BlocksArgs {
    /// These rows, one a line from 1, are all coupled, and so lie in two neighbouring blocks; may be repeated
    #[arg(long, value_name = "FILE", hide_short_help = true)]
    pub couple: Vec<PathBuf>,
    /// These rows lie in the first block
    #[arg(long, value_name = "FILE", hide_short_help = true)]
    pub first: Option<PathBuf>,
    /// These rows lie in the last block
    #[arg(long, value_name = "FILE", hide_short_help = true)]
    pub last: Option<PathBuf>,
    /// Write the blocks' sizes here, one a line [default: OUT with the extension .blocks]
    #[arg(long, value_name = "FILE", hide_short_help = true)]
    pub block_sizes: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "For a mesh")]
pub struct MeshArgs {
    /// Also list the elements by their lowest new node, as a frontal solver needs them
    #[arg(long, hide_short_help = true)]
    pub sort_elements: bool,
    /// Write the old place of each element here [default with --sort-elements: OUT with the extension .elemperm]
    #[arg(long, value_name = "FILE", hide_short_help = true)]
    pub element_perm: Option<PathBuf>,
    /// The mesh of a table of elements has N nodes, though no element names the last ones
    #[arg(long, value_name = "N", hide_short_help = true)]
    pub nodes: Option<usize>,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct BandArgs {
    /// Write LAPACK's band storage, as .npy or .mtx
    #[arg(long, value_name = "FILE")]
    pub band: Option<PathBuf>,
    /// For dgbsv, or the lower band for dpbsv, in a third of the memory
    #[arg(long, default_value_t, requires = "band", value_parser = one_of::<BandStorage>(BandStorage::NAMES), hide_short_help = true)]
    pub band_storage: BandStorage,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct PermutationArgs {
    /// Write the old index of each new row here; .mtx gives a Matrix Market array
    #[arg(long, value_name = "FILE")]
    pub perm: Option<PathBuf>,
    /// Count written permutations from 0 or from 1
    #[arg(long, value_name = "0|1", default_value_t = 1, value_parser = value_parser!(u8).range(0..=1), hide_short_help = true)]
    pub perm_base: u8,
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct ReadArgs {
    /// The input's format, where its content and name do not tell
    #[arg(long, default_value_t, value_parser = one_of::<Format>(Format::NAMES), hide_short_help = true)]
    pub format: Format,
    /// These columns of a table of elements hold its nodes, as in 2-4 or 1,4, or 2- for all from the second; implies --format elements
    #[arg(long, value_name = "LIST", hide_short_help = true)]
    pub node_columns: Option<NodeColumns>,
    /// Each element of such a table has N lines
    #[arg(long, value_name = "N", hide_short_help = true)]
    pub lines_per_element: Option<std::num::NonZeroUsize>,
    /// A table's first N lines are titles, headings or sizes, and all others are rows
    #[arg(long, value_name = "N", hide_short_help = true)]
    pub header_lines: Option<usize>,
    /// What one stored triangle stands for, whatever the file says
    #[arg(long, value_parser = one_of::<Symmetry>(Symmetry::NAMES), hide_short_help = true)]
    pub symmetry: Option<Symmetry>,
    /// The input's indices count from 0
    #[arg(long, hide_short_help = true)]
    pub zero_based: bool,
    /// Drop stored zeros, which otherwise count as entries
    #[arg(long, hide_short_help = true)]
    pub drop_zeros: bool,
}

#[derive(Args)]
pub struct SolveArgs {
    /// The matrix, in any format that has values
    #[arg(value_name = "A")]
    pub matrix: PathBuf,
    /// The right-hand sides: a vector, or a table with a column for each, as text, Matrix Market or .npy
    #[arg(value_name = "F")]
    pub sides: PathBuf,
    /// The solution, a row a line in the matrix's own order; .mtx gives a Matrix Market array, and .npy one of NumPy
    #[arg(value_name = "X")]
    pub solution: PathBuf,
    /// How a table F holds the right-hand sides, where its heading and content do not tell
    #[arg(long, default_value_t, value_parser = one_of::<LoadLayout>(LoadLayout::NAMES), hide_short_help = true)]
    pub load_layout: LoadLayout,
    /// A variable band, sparse factors, or whichever is expected to be faster
    #[arg(long, default_value_t, value_parser = one_of::<Method>(Method::NAMES))]
    pub method: Method,
    /// Factor by Cholesky, and fail unless the matrix is positive definite
    #[arg(long)]
    pub definite: bool,
    /// Read an order from this file and factor in it, in place of a search
    #[arg(long, value_name = "FILE")]
    pub perm: Option<PathBuf>,
    /// Report as one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub read: ReadArgs,
}

#[derive(Args)]
pub struct InfoArgs {
    /// The matrix
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// Report as one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub read: ReadArgs,
}

#[derive(Args)]
pub struct ApplyArgs {
    /// The permutation, counted from 0 or from 1
    #[arg(value_name = "PERM")]
    pub permutation: PathBuf,
    /// A square matrix, or a vector or table as Matrix Market or as plain columns. With --format elements, a table that names nodes
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// The result, compressed if it ends in .gz, .bz2, .xz or .zst
    #[arg(value_name = "OUT")]
    pub output: PathBuf,
    /// Undo the permutation, as for a solution
    #[arg(long)]
    pub inverse: bool,
    /// Permute a matrix's columns by this file, as written by --separate
    #[arg(long, value_name = "FILE", conflicts_with = "rows_only")]
    pub col_perm: Option<PathBuf>,
    /// Leave the columns alone even if the input is square
    #[arg(long)]
    pub rows_only: bool,
    /// Rewrite a table's first column, so that it counts up again
    #[arg(long)]
    pub renumber: bool,
    /// Copy a mesh's unknown sections as they are, though they may hold node numbers
    #[arg(long, hide_short_help = true)]
    pub copy_unknown_sections: bool,
    /// Match a labelled matrix, or a table's nodes, with these labels [default: PERM with the extension .labels, if it exists]
    #[arg(long, value_name = "FILE", hide_short_help = true)]
    pub labels: Option<PathBuf>,
    /// Write both triangles of a symmetric matrix
    #[arg(long, hide_short_help = true)]
    pub expand: bool,
    #[command(flatten)]
    pub band: BandArgs,
    #[command(flatten)]
    pub read: ReadArgs,
}

#[derive(Args)]
pub struct DecideArgs {
    /// The matrix
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// The bandwidth in question
    #[arg(value_name = "K")]
    pub bandwidth: usize,
    /// Report as one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub search: SearchArgs,
    #[command(flatten)]
    pub permutation: PermutationArgs,
    #[command(flatten)]
    pub read: ReadArgs,
}

#[derive(Args)]
pub struct ModelArgs {
    /// The matrix
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// The integer program, in LP format
    #[arg(value_name = "OUT.lp")]
    pub output: PathBuf,
    #[command(flatten)]
    pub read: ReadArgs,
}

/// Parses one of the library's named choices, and lists them for help and completions.
fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = bwreorder::Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, such as 2.5")
}
