//! What the picture of a pattern shows and where, whichever format draws it.

use super::Colour;
use super::grid::{Grid, Shading};
use crate::numbers::grouped;
use bwreorder::io::Matrix;
use bwreorder::{Blocks, Border, Magnitudes, Metrics, Reordering, ToPattern};

/// The side of one pattern, in pixels. Larger matrices share pixels, so the file stays small.
pub const SIDE: u32 = 440;
pub const MARGIN: u32 = 24;
pub const WIDTH: u32 = 2 * SIDE + 3 * MARGIN;
/// Baselines and edges, from the top.
pub const TITLE_Y: u32 = 28;
pub const HEADING_Y: u32 = 62;
pub const PATTERN_Y: u32 = 74;
pub const CAPTION_Y: u32 = PATTERN_Y + SIDE + 22;
/// Below the two, the new band lies on its side, and is stretched to this height.
pub const STRIP_HEADING_Y: u32 = CAPTION_Y + 34;
pub const STRIP_Y: u32 = STRIP_HEADING_Y + 12;
pub const STRIP_WIDTH: u32 = WIDTH - 2 * MARGIN;
pub const STRIP_HEIGHT: u32 = 120;
pub const HEIGHT: u32 = STRIP_Y + STRIP_HEIGHT + MARGIN;

/// The least drawn width of a border, in pixels.
const LEAST_BORDER: f64 = 3.0;
const LEAST_PARTED_BLOCK: f64 = 6.0;
const MOST_TITLE_LETTERS: usize = 70;

pub struct Picture {
    pub title: String,
    pub panels: [Panel; 2],
    pub strip_heading: String,
    /// `STRIP_HEIGHT` rows of `STRIP_WIDTH` pixels.
    pub strip: Vec<Colour>,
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
        let pattern = matrix.to_pattern();
        let entries = pattern.iter().flat_map(|pattern| pattern.entries()).map(|(row, column)| (row, column, 1.0));
        Self::of(name, entries, Shading::Count, result)
    }

    pub fn by_magnitude(name: &str, magnitudes: &Magnitudes, result: &Reordering) -> Self {
        Self::of(name, magnitudes.entries(), Shading::Magnitude, result)
    }

    fn of(
        name: &str,
        entries: impl Iterator<Item = (usize, usize, f64)>,
        shading: Shading,
        result: &Reordering,
    ) -> Self {
        let rows = result.permutation.len();
        let border = result.report.border.filter(|border| border.rows > 0);
        let Metrics { lower, upper, .. } = result.report.after;
        let (lower, upper) = border.map_or((lower, upper), |border| (border.lower, border.upper));
        let band = [rows, lower + upper + 1];
        let new_row = result.permutation.new_of_old();
        let new_column = result.columns().new_of_old();
        let [mut before, mut after] = [(); 2].map(|()| Grid::new(shading, [SIDE; 2], [rows; 2]));
        let mut strip = Grid::new(shading, [STRIP_WIDTH, STRIP_HEIGHT], band);
        for (row, column, size) in entries {
            before.add([column, row], [rows; 2], size);
            let (row, column) = (new_row[row] as usize, new_column[column] as usize);
            after.add([column, row], [rows; 2], size);
            if let Some(diagonal) = (upper + row).checked_sub(column).filter(|&diagonal| diagonal < band[1]) {
                strip.add([column, diagonal], band, size);
            }
        }
        let panel = |index: u32, word: &str, grid: &Grid, metrics: &Metrics, border: Option<Border>| {
            let left = MARGIN + index * (SIDE + MARGIN);
            let count = |count: usize| grouped(count as u64);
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
                pixels: grid.pixels([SIDE; 2]),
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
        let mut before = panel(0, "before", &before, &result.report.input.metrics, None);
        let mut after = panel(1, "after", &after, &result.report.after, border);
        if let Some(blocks) = &result.report.blocks {
            after.show_blocks(blocks);
        }
        if let Some(sum) = result.report.two_sum {
            before.heading = format!("before: 2-sum {:.4e}", sum.before);
            after.heading = format!("after: 2-sum {:.4e}", sum.after);
        }
        let skipped = name.chars().count().saturating_sub(MOST_TITLE_LETTERS);
        let shown: String = name.chars().skip(skipped).collect();
        Self {
            title: format!("{}{shown}, {} rows", if skipped > 0 { "..." } else { "" }, grouped(rows as u64)),
            panels: [before, after],
            strip_heading: format!("the new band, column by column: {} diagonals", grouped(band[1] as u64)),
            strip: strip.pixels([STRIP_WIDTH, STRIP_HEIGHT]),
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

        let scale = f64::from(SIDE) / sizes.iter().sum::<usize>().max(1) as f64;
        let mut row = 0;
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
