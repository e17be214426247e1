//! Pei (2005): the bandwidth as an integer program.

use crate::error::{Result, require};
use crate::graph::Graph;
use crate::to_pattern::ToPattern;
use std::io::{self, Write};

/// The program has about n² variables and as many constraints: 70 MB at this size.
const MOST_ROWS: usize = 1000;
/// Some readers limit a line to 255 characters.
const TERMS_PER_LINE: usize = 10;

/// An integer program whose optimum is the least bandwidth of a matrix of at most 1,000 rows.
///
/// The binaries `x_u_v` form a tour through the rows and an extra vertex 0. The integer `w_v` rises
/// along the tour, so it is the new position of row v. `b` is at least |`w_u` − `w_v`| for each entry.
#[derive(Debug)]
pub struct IntegerProgram {
    graph: Graph,
}

impl IntegerProgram {
    /// The program of a matrix, or an error if it is too large.
    pub fn new(matrix: &impl ToPattern) -> Result<Self> {
        let pattern = matrix.to_pattern()?;
        let rows = pattern.rows();
        require!(
            rows <= MOST_ROWS,
            "{rows} rows are above the integer program's limit of {MOST_ROWS}, as it grows with their square"
        );
        Ok(Self { graph: Graph::from_pattern(&pattern).0 })
    }

    /// Writes it in the LP format that CPLEX, Gurobi, HiGHS and GLPK read.
    pub fn write_lp(&self, out: &mut dyn Write) -> Result<()> {
        let n = self.graph.len();
        let others = |u: usize| (0..=n).filter(move |&v| v != u);
        writeln!(
            out,
            "\\ Minimum bandwidth b; w_v is the new position of row v\nMinimize\n bandwidth: b\nSubject To\n floor: b >= 0"
        )?;
        for vertex in self.graph.vertices() {
            for (u, v) in self.graph.neighbours(vertex).iter().map(|other| (vertex + 1, other + 1)) {
                writeln!(out, " edge_{u}_{v}: w_{u} - w_{v} - b <= 0")?;
            }
        }
        for u in (0..=n).filter(|_| n > 0) {
            write_exactly_one(out, &format!("leave_{u}"), others(u).map(|v| (u, v)))?;
            write_exactly_one(out, &format!("enter_{u}"), others(u).map(|v| (v, u)))?;
            for v in others(u).filter(|&v| u > 0 && v > 0) {
                writeln!(out, " rise_{u}_{v}: w_{u} - w_{v} + {n} x_{u}_{v} <= {}", n - 1)?;
            }
        }
        writeln!(out, "Bounds")?;
        (1..=n).try_for_each(|v| writeln!(out, " 1 <= w_{v} <= {n}"))?;
        writeln!(out, "General\n b")?;
        (1..=n).try_for_each(|v| writeln!(out, " w_{v}"))?;
        writeln!(out, "Binary")?;
        (0..=n).try_for_each(|u| others(u).try_for_each(|v| writeln!(out, " x_{u}_{v}")))?;
        Ok(writeln!(out, "End")?)
    }
}

fn write_exactly_one(out: &mut dyn Write, name: &str, arcs: impl Iterator<Item = (usize, usize)>) -> io::Result<()> {
    write!(out, " {name}:")?;
    for (index, (u, v)) in arcs.enumerate() {
        let line_break = if index > 0 && index % TERMS_PER_LINE == 0 { "\n " } else { "" };
        write!(out, "{line_break}{} x_{u}_{v}", if index > 0 { " +" } else { "" })?;
    }
    writeln!(out, " = 1")
}
