//! The pictures in docs/method.md. Each test runs a stage on a small mesh, checks what the page says of it, and draws it.
//!
//! `BWREORDER_PICTURES=docs cargo test --lib picture` writes the files again.

use crate::graph::{CoarseGraph, Graph, Levels, Ordering};
use crate::permutation::{identity, invert};
use crate::refine::{Shape, UNFOLDING, iron, squeeze};
use crate::start::{Start, first_ordering, numbered_start};
use crate::support::meter::Stop;
use crate::support::random::stream;
use std::collections::BTreeMap;
use std::path::Path;

const PANEL_PIXELS: i32 = 240;
const GAP_PIXELS: i32 = 24;
const CAPTION_PIXELS: i32 = 44;

/// The steps to half of a cell's neighbours. The other half are their opposites.
const FACES: &[(i32, i32)] = &[(1, 0), (0, 1)];
const FACES_AND_CORNERS: &[(i32, i32)] = &[(1, 0), (0, 1), (1, 1), (1, -1)];

/// Some cells of a square grid, numbered breadth first as the stages expect.
struct Mesh {
    size: (i32, i32),
    cells: Vec<(i32, i32)>,
    graph: Graph,
}

struct Panel {
    caption: [String; 2],
    colours: Vec<String>,
}

impl Mesh {
    fn new(size: (i32, i32), steps: &[(i32, i32)], is_inside: impl Fn(i32, i32) -> bool) -> Self {
        let all = (0..size.0).flat_map(|x| (0..size.1).map(move |y| (x, y)));
        let cells: Vec<_> = all.filter(|&(x, y)| is_inside(x, y)).collect();
        let mut edges = Vec::new();
        for (vertex, &(x, y)) in (0..).zip(&cells) {
            let neighbours = steps.iter().filter_map(|(dx, dy)| cells.binary_search(&(x + dx, y + dy)).ok());
            edges.extend(neighbours.map(|other| (vertex, other as u32)));
        }
        let graph = Graph::from_edges(cells.len(), edges.into_iter());
        let order = Levels::from(&graph, &[0]).order;
        Self { size, cells: order.iter().map(|&old| cells[old as usize]).collect(), graph: graph.induced(&order) }
    }

    fn cuthill_mckee(&self) -> Ordering {
        first_ordering(&self.graph, Start::Cm, identity(self.graph.len()), &mut stream(0, 0), &Stop::default())
    }

    /// The hue follows the position, and each stripe holds two bandwidths of vertices.
    fn panel(&self, title: &str, ordering: &Ordering) -> Panel {
        let colour = |position: u32| {
            let stripe = position / (2 * ordering.width);
            let hue = 230 - 210 * stripe * 2 * ordering.width / self.graph.len() as u32;
            format!("hsl({hue},60%,{}%)", 50 + 25 * (stripe % 2))
        };
        let colours = invert(&ordering.order).into_iter().map(colour).collect();
        Panel { caption: [title.into(), format!("bandwidth {}", ordering.width)], colours }
    }

    fn draw(&self, panels: &[Panel]) -> String {
        let width = GAP_PIXELS + panels.len() as i32 * (PANEL_PIXELS + GAP_PIXELS);
        let height = CAPTION_PIXELS + PANEL_PIXELS * self.size.1 / self.size.0 + GAP_PIXELS / 2;
        let mut svg = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' font-family='sans-serif' \
             font-size='13' shape-rendering='crispEdges'>\n<rect width='100%' height='100%' fill='white'/>\n"
        );
        let scale = f64::from(PANEL_PIXELS) / f64::from(self.size.0);
        for (index, Panel { caption: [title, figure], colours }) in (0..).zip(panels) {
            let left = GAP_PIXELS + index * (PANEL_PIXELS + GAP_PIXELS);
            svg += &format!("<text x='{left}' y='18'>{title}</text><text x='{left}' y='35'>{figure}</text>\n");
            let mut paths = BTreeMap::<&str, String>::new();
            for ((x, y), colour) in self.cells.iter().zip(colours) {
                *paths.entry(colour).or_default() += &format!("M{x} {y}h1v1h-1z");
            }
            svg += &format!("<g transform='translate({left} {CAPTION_PIXELS}) scale({scale})'>\n");
            svg.extend(paths.iter().map(|(colour, path)| format!("<path fill='{colour}' d='{path}'/>\n")));
            svg += "</g>\n";
        }
        svg + "</svg>\n"
    }
}

/// Writes a picture if that is asked for, and else holds the stored one to it.
fn publish(name: &str, svg: &str) {
    if let Some(folder) = std::env::var_os("BWREORDER_PICTURES") {
        return std::fs::write(Path::new(&folder).join(name), svg).unwrap();
    }
    let stored = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(name)).unwrap();
    assert!(stored.lines().eq(svg.lines()), "docs/{name} is out of date; see the top of {}", file!());
}

#[test]
fn the_way_back_from_a_side_has_straight_fronts() {
    let mesh = Mesh::new((30, 10), FACES_AND_CORNERS, |_, _| true);
    let bent = mesh.cuthill_mckee();
    let straight = numbered_start(&mesh.graph, 1, &bent, &mut stream(0, 0), &mut Stop::default().meter(u64::MAX));
    // Column by column, the longest edge is a diagonal, which spans one column and one more cell.
    assert_eq!(straight.width, 11);
    assert!(bent.width >= 19);
    let panels = [mesh.panel("Cuthill-McKee from a corner", &bent), mesh.panel("From its whole last level", &straight)];
    publish("fronts.svg", &mesh.draw(&panels));
}

#[test]
fn the_squeeze_narrows_a_plate_with_a_hole() {
    let is_inside = |x: i32, y: i32| (x - 20).pow(2) + (y - 11).pow(2) > 30 && y < 30 - (x - 30).max(0) / 2;
    let mesh = Mesh::new((60, 30), FACES_AND_CORNERS, is_inside);
    let graph = &mesh.graph;
    let stop = Stop::default();
    let start = mesh.cuthill_mckee();
    let squeezed =
        |sweeps: u64| squeeze(graph, start.clone(), UNFOLDING, 0, &mut stop.meter(sweeps * graph.sweep_work()));
    let (brief, long) = (squeezed(8), squeezed(200));
    assert!(long.width < brief.width && brief.width < start.width);
    let panels = [
        mesh.panel("Cuthill-McKee", &start),
        mesh.panel("Squeezed for 8 sweeps", &brief),
        mesh.panel("Squeezed for 200 sweeps", &long),
    ];
    publish("squeeze.svg", &mesh.draw(&panels));
}

#[test]
fn the_coarse_graph_finds_the_shape_of_a_comb() {
    let mesh = Mesh::new((60, 44), FACES, |x, y| y < 6 || x % 18 < 6);
    let graph = &mesh.graph;
    let stop = Stop::default();
    let random = &mut stream(0, 0);
    let coarse = CoarseGraph::new(graph, 100, random, &mut stop.meter(u64::MAX)).unwrap();
    let meter = || stop.meter(2000 * coarse.graph.sweep_work());
    let shapes = coarse.landmark_distances.iter().map(|levels| {
        Shape::from_levels(&coarse, levels.clone()).squeezed(&coarse, UNFOLDING, &mut meter()).slid(
            &coarse,
            random,
            &mut meter(),
        )
    });
    let shape = shapes.min_by(|a, b| a.width.total_cmp(&b.width)).unwrap();
    let lifted = iron(graph, coarse.clusters.expand(&shape.order), shape.width as u32, &mut stop.meter(u64::MAX));
    let start = mesh.cuthill_mckee();
    assert!(lifted.width < start.width, "{} {}", lifted.width, start.width);

    let colour = |cluster: &u32| format!("hsl({},45%,{}%)", cluster * 137 % 360, 50 + cluster % 3 * 14);
    let clusters = Panel {
        caption: ["The coarse graph".into(), format!("{} clusters", coarse.clusters.count)],
        colours: coarse.clusters.of.iter().map(colour).collect(),
    };
    let panels = [mesh.panel("Cuthill-McKee", &start), clusters, mesh.panel("In the clusters' best shape", &lifted)];
    publish("coarse.svg", &mesh.draw(&panels));
}
