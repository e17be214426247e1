//! DIMACS graphs, as in the colouring benchmarks: `c` comments, `p edge VERTICES EDGES`, and `e U V` lines.

use super::{Block, Field, Matrix, Symmetry};
use crate::io::fault::{Fault, Parsed, quote, refuse};
use crate::io::limits;
use crate::io::text::comments::Comments;
use crate::io::text::lines::{Lines, plain, words};
use crate::io::text::number::{parse_count, parse_index};
use crate::pattern::Entry;

/// Whether this is the problem line.
pub(crate) fn is_problem(line: &[u8]) -> bool {
    let mut words = words(line);
    words.next().is_some_and(|word| word.eq_ignore_ascii_case(b"p")) && words.nth(1).and_then(parse_count).is_some()
}

/// The graph as a symmetric pattern. An edge that is listed twice, in either direction, is one edge.
pub(crate) fn read(lines: &mut Lines, zero_based: bool) -> Parsed<Matrix> {
    let mut comments = Comments::default();
    let mut problem = None;
    let mut edges = Vec::new();
    let mut first_skipped = None;
    while let Some((number, text)) = lines.next()? {
        let line = plain(text);
        let words: Vec<&[u8]> = words(&line).take(5).collect();
        let Some(tag) = words.first().map(|word| word[0].to_ascii_lowercase()) else { continue };
        match (tag, &words[..], problem) {
            (b'c' | b'%' | b'#', ..) => comments.add(text.trim_ascii_start().get(1..), number)?,
            (b'p', &[_, _, vertices, declared], None)
                if let (Some(vertices), Some(declared)) = (parse_count(vertices), parse_count(declared)) =>
            {
                problem = Some((number, limits::rows(vertices, number)?, declared));
            }
            (b'e', &[[_], from, to, ref weight @ ..], Some((_, vertices, _))) => {
                let index = |word| {
                    parse_index("vertex", word, vertices as u64, u64::from(!zero_based))
                        .map_err(|cause| Fault::at(number, cause))
                };
                edges.push(Entry { row: index(from)?, column: index(to)? }.lower());
                limits::entries(edges.len() as u64, number)?;
                first_skipped = first_skipped.or((!weight.is_empty()).then_some(number));
            }
            // Vertex weights, coordinates and the like. An `a` line is an arc, which must not be lost.
            (b'b' | b'd' | b'f'..=b'o' | b'q'..=b'z', &[[_], ..], _) => first_skipped = first_skipped.or(Some(number)),
            (.., None) => {
                refuse!(number, "expected the DIMACS line 'p edge VERTICES EDGES', but found {}", quote(&line))
            }
            _ => refuse!(number, "expected a DIMACS edge 'e U V', but found {}", quote(&line)),
        }
    }
    let (problem_line, vertices, declared) =
        problem.ok_or_else(|| Fault::whole("there is no DIMACS line 'p edge VERTICES EDGES'"))?;
    let listed = edges.len() as u64;
    limits::emptiness(vertices, edges.len(), problem_line)?;
    edges.sort_unstable();
    edges.dedup();
    let distinct = edges.len() as u64;
    let mut blocks = Vec::new();
    edges.into_iter().for_each(|edge| Block::open(&mut blocks).push(edge, b""));
    let mut matrix = Matrix::new(Field::Pattern, Symmetry::Symmetric, vertices, blocks);
    if declared != listed && declared != distinct {
        matrix.warnings.push(format!("line {problem_line} declares {declared} edges, but the file lists {listed}"));
    }
    matrix.warnings.extend(
        first_skipped.map(|line| format!("weights and lines other than edges were skipped, first on line {line}")),
    );
    matrix.comments = comments.lines;
    Ok(matrix)
}
