//! METIS graphs: a line `vertices edges [format [constraints]]`, then each vertex's neighbours on a line.

use super::mirrors;
use super::{Block, Field, Matrix, Symmetry};
use crate::io::fault::{Fault, Parsed, quote, refuse};
use crate::io::limits;
use crate::io::text::comments::Comments;
use crate::io::text::lines::{Lines, split_comment, words};
use crate::io::text::number::{parse_count, parse_index, push_integer, push_real};
use crate::pattern::Entry;

struct Header {
    line: u64,
    vertices: usize,
    edges: u64,
    /// How many sizes and weights of the vertex precede its neighbours.
    vertex_numbers: usize,
    has_edge_weights: bool,
}

/// The graph as a symmetric matrix, whose values are the edge weights if there are any.
pub(crate) fn read(lines: &mut Lines, zero_based: bool) -> Parsed<Matrix> {
    let mut comments = Comments::default();
    let header = read_header(lines, &mut comments)?;
    // Blank lines compress to almost nothing, so an absurd number of vertices is refused before they are read.
    limits::emptiness(header.vertices, 2 * header.edges.min(u32::MAX.into()) as usize, header.line)?;
    let mut field = if header.has_edge_weights { Field::Integer } else { Field::Pattern };
    let (mut blocks, mut line_of_vertex) = (Vec::new(), Vec::new());
    while let Some((number, line)) = lines.next()? {
        let (data, comment) = split_comment(line);
        comments.add(comment, number)?;
        // A blank line is a vertex without neighbours, until all vertices have had theirs.
        let is_blank = words(&data).next().is_none();
        if is_blank && (comment.is_some() || line_of_vertex.len() == header.vertices) {
            continue;
        }
        if line_of_vertex.len() == header.vertices {
            refuse!(
                number,
                "there are more vertex lines than the {} that line {} declares",
                header.vertices,
                header.line
            );
        }
        read_vertex(&data, line_of_vertex.len() as u32, &header, zero_based, &mut field, &mut blocks)
            .map_err(|cause| Fault::at(number, cause))?;
        line_of_vertex.push(number);
    }
    let mut matrix = Matrix::new(field, Symmetry::Symmetric, header.vertices, blocks);
    let listed = limits::entries(matrix.pattern.stored() as u64, header.line)?;
    limits::emptiness(header.vertices, listed, header.line)?;
    // Editors strip blank lines from the end, so missing lines are a fault only if edges are missing too.
    check_pairs(&matrix, &line_of_vertex, &header)?;
    let rows: Vec<Vec<u32>> =
        matrix.pattern.blocks().iter().map(|block| block.iter().map(|entry| entry.row).collect()).collect();
    mirrors::drop_mirrors(&mut matrix, |(block, index)| Some(line_of_vertex[rows[block][index] as usize]))?;
    if line_of_vertex.len() < header.vertices {
        matrix.warnings.push(format!(
            "only {} of {} vertices have a line; the others were taken as isolated",
            line_of_vertex.len(),
            header.vertices
        ));
    }
    if header.vertex_numbers > 0 {
        matrix.warnings.push("the vertex weights have no place in a matrix, and were skipped".into());
    }
    matrix.comments = comments.lines;
    Ok(matrix)
}

fn read_header(lines: &mut Lines, comments: &mut Comments) -> Parsed<Header> {
    while let Some((line, text)) = lines.next()? {
        let (data, comment) = split_comment(text);
        comments.add(comment, line)?;
        let (vertices, edges, format, constraints) =
            match words(&data).take(5).map(parse_count).collect::<Option<Vec<u64>>>().as_deref() {
                Some([]) => continue,
                Some(&[vertices, edges]) => (vertices, edges, 0, 1),
                Some(&[vertices, edges, format @ (0 | 1 | 10 | 11 | 100 | 101 | 110 | 111)]) => {
                    (vertices, edges, format, 1)
                }
                Some(&[vertices, edges, format @ (0 | 1 | 10 | 11 | 100 | 101 | 110 | 111), constraints @ ..1000]) => {
                    (vertices, edges, format, constraints.max(1))
                }
                _ => refuse!(
                    line,
                    "expected the METIS header 'vertices edges [format [constraints]]', but found {}",
                    quote(&data)
                ),
            };
        let vertex_numbers = (format / 100 + format / 10 % 10 * constraints) as usize;
        return Ok(Header {
            line,
            vertices: limits::rows(vertices, line)?,
            edges,
            vertex_numbers,
            has_edge_weights: format % 10 == 1,
        });
    }
    Err(Fault::whole("the file ends before its METIS header"))
}

fn read_vertex(
    line: &[u8],
    row: u32,
    header: &Header,
    zero_based: bool,
    field: &mut Field,
    blocks: &mut Vec<Block>,
) -> Result<(), String> {
    let mut words = words(line);
    if words.by_ref().take(header.vertex_numbers).filter_map(parse_count).count() < header.vertex_numbers {
        return Err(format!("the line should start with {} whole vertex weights", header.vertex_numbers));
    }
    while let Some(word) = words.next() {
        let column = parse_index("vertex", word, header.vertices as u64, u64::from(!zero_based))?;
        let block = Block::open(blocks);
        if header.has_edge_weights {
            let weight = words.next().ok_or_else(|| format!("the neighbour {} has no edge weight", quote(word)))?;
            if push_integer(weight, &mut block.values.text).is_err() {
                if weight.contains(&b',') {
                    return Err(format!("the edge weight {} has a comma; write a point for decimals", quote(weight)));
                }
                push_real(weight, &mut block.values.text)?;
                *field = Field::Real;
            }
        }
        block.finish_entry(Entry { row, column });
    }
    Ok(())
}

/// Each edge must be listed from both ends, and as many as declared. A lost or added line breaks that.
fn check_pairs(matrix: &Matrix, line_of_vertex: &[u64], header: &Header) -> Parsed<()> {
    let mut arcs: Vec<Entry> = matrix.pattern.blocks().concat();
    arcs.sort_unstable();
    if let Some(arc) = arcs.iter().find(|arc| arcs.binary_search(&arc.mirror()).is_err()) {
        let (from, to) = (arc.row + 1, arc.column + 1);
        refuse!(
            line_of_vertex[arc.row as usize],
            "vertex {from} lists {to}, but {to} does not list {from}; a line may be missing or extra, as each one is a vertex"
        );
    }
    let loops = arcs.iter().filter(|arc| arc.row == arc.column).count();
    let edges = (arcs.len() - loops) / 2;
    if !(edges..=edges + loops).any(|count| count as u64 == header.edges) {
        refuse!(
            header.line,
            "the header declares {} edges, but the vertices list {edges}; correct the header",
            header.edges
        );
    }
    Ok(())
}
