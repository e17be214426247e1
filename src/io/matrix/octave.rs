//! Octave's text workspaces, which hold any number of variables. Each starts with comments that give its name and type.

use super::{Matrix, market};
use crate::io::ReadOptions;
use crate::io::fault::{Fault, Parsed};
use crate::io::text::lines::{Lines, to_text};
use std::io::Cursor;
use std::ops::Range;

const NAME: &[u8] = b"# name: ";

/// Whether a file that starts like this is a workspace.
pub(crate) fn is_workspace(head: &[u8]) -> bool {
    let mut comments = head.split(|&byte| byte == b'\n').take_while(|line| line.is_empty() || line.starts_with(b"#"));
    comments.any(|line| line.starts_with(NAME)) && comments.next().is_some_and(|line| line.starts_with(b"# type: "))
}

pub(crate) struct Workspace {
    text: Vec<u8>,
    variables: Vec<Variable>,
}

#[derive(Default)]
pub(crate) struct Variable {
    name: String,
    kind: String,
    pub rows: u64,
    pub columns: u64,
    entries: u64,
    /// Where the variable lies, and where its numbers start.
    span: Range<usize>,
    body: usize,
}

impl Variable {
    pub fn is_sparse(&self) -> bool {
        self.kind.contains("sparse")
    }

    pub fn is_diagonal(&self) -> bool {
        self.kind.contains("diagonal")
    }

    /// Whether it stores every value, a row on each line.
    fn is_full(&self) -> bool {
        self.kind.ends_with("matrix") && self.rows > 0 && !self.is_sparse() && !self.is_diagonal()
    }

    fn is_square(&self) -> bool {
        self.rows > 1 && self.rows == self.columns
    }

    /// Whether it could be `[i j v]` or `[i j re im]`.
    fn may_be_triplets(&self) -> bool {
        self.is_full() && self.rows > 1 && matches!(self.columns, 3 | 4)
    }

    /// Takes in a comment of its header.
    fn note(&mut self, line: &[u8]) {
        let text = to_text(line);
        let Some((key, value)) = text.trim().split_once(": ") else { return };
        match key {
            "# name" => self.name = value.into(),
            "# type" => self.kind = value.into(),
            "# rows" => self.rows = value.parse().unwrap_or(0),
            "# columns" => self.columns = value.parse().unwrap_or(0),
            "# nnz" => self.entries = value.parse().unwrap_or(0),
            _ => {}
        }
    }
}

impl Workspace {
    pub fn read(lines: &mut Lines) -> Parsed<Self> {
        let mut text = Vec::new();
        while let Some(block) = lines.next_block()? {
            text.extend(block.text);
        }
        let mut variables = Vec::<Variable>::new();
        let mut at = 0;
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            if line.starts_with(NAME) {
                variables.push(Variable { span: at..at, body: at, ..Variable::default() });
            }
            if let Some(variable) = variables.last_mut() {
                if variable.body == at && line.starts_with(b"#") {
                    variable.note(line);
                    variable.body += line.len();
                }
                variable.span.end += line.len();
            }
            at += line.len();
        }
        Ok(Self { text, variables })
    }

    /// The only variable that `could_be_meant`, or the only one of all.
    pub fn choose(&self, could_be_meant: impl Fn(&Variable) -> bool) -> Parsed<&Variable> {
        let is_matrix = |variable: &&Variable| variable.kind.ends_with("matrix") && could_be_meant(variable);
        let matrices: Vec<&Variable> = self.variables.iter().filter(is_matrix).collect();
        let names = |variables: &[&Variable]| {
            variables.iter().map(|variable| &variable.name[..]).collect::<Vec<_>>().join(", ")
        };
        match (&matrices[..], &self.variables[..]) {
            (&[only], _) => Ok(only),
            // A range holds its first value, its last and its step, which would pass for a vector.
            (_, [only]) if only.kind.ends_with("range") => {
                Err(Fault::whole(format!("{0} is a range; save its values, as after {0} = {0}(:)", only.name)))
            }
            (_, [only]) => Ok(only),
            ([], all) => Err(Fault::whole(format!(
                "none of the variables {} is a matrix of the right shape",
                names(&all.iter().collect::<Vec<_>>())
            ))),
            (several, _) => Err(Fault::whole(format!(
                "the variables {} could each be meant; save one of them alone, as by save -text A.txt {}",
                names(several),
                several[0].name
            ))),
        }
    }

    /// A variable alone, on the lines that it has in the file.
    pub fn lines_of(&self, variable: &Variable) -> Lines<'static> {
        let is_first = variable.span.start == self.variables[0].span.start;
        let before = if is_first {
            self.text[..variable.span.start].to_vec()
        } else {
            self.line_ends_before(variable.span.start)
        };
        Lines::new(Box::new(Cursor::new([&before, &self.text[variable.span.clone()]].concat())))
    }

    /// Has `read` read the one variable that is a square matrix or, if none is, a table of triplets.
    pub fn matrix(&self, options: &ReadOptions, read: impl Fn(&mut Lines) -> Parsed<Matrix>) -> Parsed<Matrix> {
        let has_square = self.variables.iter().any(Variable::is_square);
        let variable = self.choose(if has_square { Variable::is_square } else { Variable::may_be_triplets })?;
        if variable.is_diagonal() {
            return market::read(&mut self.market_lines_of(variable), options);
        }
        if variable.is_square() || !variable.may_be_triplets() {
            return read(&mut self.lines_of(variable));
        }
        // The table's shape is not the matrix's, but its rows are the entries.
        let line_ends = self.line_ends_before(variable.body);
        let count = format!("# nnz: {}\n", variable.rows);
        let text = [&line_ends[1..], count.as_bytes(), &self.text[variable.body..variable.span.end]].concat();
        read(&mut Lines::new(Box::new(Cursor::new(text))))
    }

    /// A sparse or diagonal variable of any shape as Matrix Market, on the lines that it has in the file.
    pub fn market_lines_of(&self, variable: &Variable) -> Lines<'static> {
        let Variable { rows, columns, mut entries, .. } = *variable;
        let field = if variable.kind.contains("complex") { "complex" } else { "real" };
        let mut body = self.text[variable.body..variable.span.end].to_vec();
        body.iter_mut().filter(|byte| b"(,)".contains(byte)).for_each(|byte| *byte = b' ');
        if variable.is_diagonal() {
            let values = body.trim_ascii_end().split(|&byte| byte == b'\n');
            let entry = |(index, value): (u64, &[u8])| [format!("{index} {index} ").as_bytes(), value, b"\n"].concat();
            (body, entries) = ((1..).zip(values).flat_map(entry).collect(), rows.min(columns));
        }
        let line_ends = self.line_ends_before(variable.body);
        let banner = format!("%%MatrixMarket matrix coordinate {field} general");
        let size = format!("{rows} {columns} {entries}\n");
        Lines::new(Box::new(Cursor::new([banner.as_bytes(), &line_ends[1..], size.as_bytes(), &body].concat())))
    }

    fn line_ends_before(&self, end: usize) -> Vec<u8> {
        vec![b'\n'; memchr::memchr_iter(b'\n', &self.text[..end]).count()]
    }
}
