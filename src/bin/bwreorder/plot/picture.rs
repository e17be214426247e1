//! What the picture of a pattern shows and where, whichever format draws it.

use super::{Colour, ENTRY, PAPER};
use crate::numbers::grouped;
use bwreorder::io::Matrix;
use bwreorder::{Blocks, Border, Metrics, Reordering, ToPattern};

/// The side of one pattern, in pixels. Larger matrices share pixels, so the file stays small.
pub const SIDE: u32 = 440;
pub const MARGIN: u32 = 24;
pub const WIDTH: u32 = 2 * SIDE + 3 * MARGIN;
/// Baselines and edges, from the top.
pub const TITLE_Y: u32 = 28;
pub const HEADING_Y: u32 = 62;
pub const PATTERN_Y: u32 = 74;
pub const CAPTION_Y: u32 = PATTERN_Y + SIDE + 22;
pub const HEIGHT: u32 = CAPTION_Y + 16;

/// The least drawn width of a border, in pixels.
const LEAST_BORDER: f64 = 3.0;
const LEAST_PARTED_BLOCK: f64 = 6.0;
const MOST_TITLE_LETTERS: usize = 70;
/// A pixel with one entry is this dark, so that a lone far entry can be seen.
const LIGHTEST: f64 = 0.35;
/// The number of shades. Few shades compress well.
const SHADES: f64 = 15.0;

pub struct Picture {
    pub title: String,
    pub panels: [Panel; 2],
}

pub struct Panel {
    pub left: u32,
    pub heading: String,
    pub caption: String,
    /// `SIDE` rows of `SIDE` pixels.
    pub pixels: Vec<Colour>,
    /// The band's two edges, each from (x, y) to (x, y) on the page.
    pub band_edges: Vec<[f64; 4]>,
    /// The lines that set a border or blocks apart, in the same form.
    pub partings: Vec<[f64; 4]>,
}

impl Picture {
    pub fn new(name: &str, matrix: &Matrix, result: &Reordering) -> Self {
        let rows = matrix.rows();
        let cells = rows.clamp(1, SIDE as usize);
        let cell = |row: usize, column: usize| row * cells / rows * cells + column * cells / rows;
        let (new_row, new_column) = (result.permutation.new_of_old(), result.columns().new_of_old());
        let [mut before, mut after] = [(); 2].map(|()| vec![0u32; cells * cells]);
        for (row, column) in matrix.to_pattern().iter().flat_map(|pattern| pattern.entries()) {
            before[cell(row, column)] += 1;
            after[cell(new_row[row] as usize, new_column[column] as usize)] += 1;
        }
        let panel = |index: u32, word: &str, counts: &[u32], metrics: &Metrics, border: Option<Border>| {
            let (left, count) = (MARGIN + index * (SIDE + MARGIN), |count: usize| grouped(count as u64));
            let (lower, upper) = border.map_or((metrics.lower, metrics.upper), |border| (border.lower, border.upper));
            let suffix = border.map(|border| format!(", border {}", count(border.rows))).unwrap_or_default();
            let scale = f64::from(SIDE) / rows.max(1) as f64;
            // Even one row of a large matrix is to be seen.
            let side = f64::from(SIDE) - border.map_or(0.0, |border| (border.rows as f64 * scale).max(LEAST_BORDER));
            let (x, y) = (f64::from(left), f64::from(PATTERN_Y));
            // The band's edges touch the outer corners of the outermost entries.
            let [below, above] = [lower, upper].map(|offset| ((offset + 1) as f64 * scale).min(side));
            Panel {
                left,
                heading: format!("{word}: bandwidth {}{suffix}", count(lower.max(upper))),
                caption: format!("band: kl = {}, ku = {}", count(lower), count(upper)),
                pixels: shade(counts, cells),
                band_edges: vec![
                    [x, y + below, x + side - below, y + side],
                    [x + above, y, x + side, y + side - above],
                ],
                partings: border
                    .iter()
                    .flat_map(|_| [[x, y + side, x + side, y + side], [x + side, y, x + side, y + side]])
                    .collect(),
            }
        };
        let before = panel(0, "before", &before, &result.report.input.metrics, None);
        let border = result.report.border.filter(|border| border.rows > 0);
        let mut after = panel(1, "after", &after, &result.report.after, border);
        if let Some(blocks) = &result.report.blocks {
            after.show_blocks(blocks);
        }
        let skipped = name.chars().count().saturating_sub(MOST_TITLE_LETTERS);
        let shown: String = name.chars().skip(skipped).collect();
        Self {
            title: format!("{}{shown}, {} rows", if skipped > 0 { "..." } else { "" }, grouped(rows as u64)),
            panels: [before, after],
        }
    }
}

impl Panel {
    /// Draws the blocks in place of the band.
    fn show_blocks(&mut self, Blocks { sizes, work, .. }: &Blocks) {
        let largest = sizes.iter().copied().max().unwrap_or(0);
        self.heading =
            format!("after: {} blocks of up to {} rows", grouped(sizes.len() as u64), grouped(largest as u64));
        self.caption = format!("block work: {}", grouped(*work));
        self.band_edges.clear();

        let (scale, mut row) = (f64::from(SIDE) / sizes.iter().sum::<usize>().max(1) as f64, 0);
        let mut cuts = vec![0.0];
        for size in sizes {
            row += size;
            cuts.push((row as f64 * scale).round());
        }
        // Blocks that share a pixel share their lines, so the file stays small.
        cuts.dedup();
        let (x, y) = (f64::from(self.left), f64::from(PATTERN_Y));
        for (index, &cut) in cuts.iter().enumerate() {
            let [far_before, before, after, far_after] =
                [-2, -1, 1, 2].map(|step| cuts[index.saturating_add_signed(step).min(cuts.len() - 1)]);
            // Lines through small blocks would hide their entries, so those get only the outline.
            let is_roomy = after - before >= 2.0 * LEAST_PARTED_BLOCK;
            let stretches =
                [(far_before, before), (after, far_after)].into_iter().chain(is_roomy.then_some((before, after)));
            for (from, to) in stretches.filter(|(from, to)| from < to) {
                self.partings.extend([[x + from, y + cut, x + to, y + cut], [x + cut, y + from, x + cut, y + to]]);
            }
        }
    }
}

/// The darkness of a cell grows with the logarithm of its entries.
fn shade(counts: &[u32], cells: usize) -> Vec<Colour> {
    let densest = f64::from(counts.iter().copied().max().unwrap_or(0));
    let colour = |count: u32| {
        let density = if densest > 1.0 { libm::log(count.into()) / libm::log(densest) } else { 1.0 };
        let darkness = if count == 0 { 0.0 } else { LIGHTEST + (1.0 - LIGHTEST) * (density * SHADES).round() / SHADES };
        std::array::from_fn(|channel| {
            (f64::from(PAPER[channel]) * (1.0 - darkness) + f64::from(ENTRY[channel]) * darkness) as u8
        })
    };
    let side = SIDE as usize;
    (0..side * side)
        .map(|pixel| colour(counts[pixel / side * cells / side * cells + pixel % side * cells / side]))
        .collect()
}
