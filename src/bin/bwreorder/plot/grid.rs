//! A matrix's entries as shaded pixels.

use super::{Colour, ENTRY, PAPER};

/// A pixel with one entry is this dark, so that a lone far entry can be seen.
const LIGHTEST: f64 = 0.35;
/// The number of shades. Few shades compress well.
const SHADES: f64 = 15.0;
/// Where the values count, the shades span this many powers of ten below the largest, and the least is this faint.
const DECADES: f64 = 4.0;
const FAINTEST: f64 = 0.06;

/// What the darkness of a pixel tells.
#[derive(Clone, Copy, PartialEq)]
pub enum Shading {
    /// How many entries share it.
    Count,
    /// The size of its largest entry.
    Magnitude,
}

/// Cells that cover a picture, each with the number or the greatest size of its entries.
pub struct Grid {
    shading: Shading,
    across: usize,
    cells: Vec<f64>,
}

impl Grid {
    /// There are no more cells than pixels, and no more than there are places for entries.
    pub fn new(shading: Shading, pixels: [u32; 2], places: [usize; 2]) -> Self {
        let [across, down] = [0, 1].map(|axis| places[axis].clamp(1, pixels[axis] as usize));
        Self { shading, across, cells: vec![0.0; across * down] }
    }

    /// Adds an entry at `place` of `places`, across and down.
    pub fn add(&mut self, place: [usize; 2], places: [usize; 2], size: f64) {
        let down = self.cells.len() / self.across;
        let cell = &mut self.cells[place[1] * down / places[1] * self.across + place[0] * self.across / places[0]];
        *cell = if self.shading == Shading::Count { *cell + 1.0 } else { cell.max(size) };
    }

    /// The darkness of a cell grows with the logarithm of its value.
    pub fn pixels(&self, pixels: [u32; 2]) -> Vec<Colour> {
        let most = self.cells.iter().copied().fold(0.0, f64::max);
        let colour = |&value: &f64| {
            let (lightest, depth) = match self.shading {
                Shading::Count => (LIGHTEST, if most > 1.0 { libm::log(value) / libm::log(most) } else { 1.0 }),
                Shading::Magnitude => (FAINTEST, (1.0 + libm::log10(value / most) / DECADES).max(0.0)),
            };
            let darkness =
                if value == 0.0 { 0.0 } else { lightest + (1.0 - lightest) * (depth * SHADES).round() / SHADES };
            std::array::from_fn(|channel| {
                (f64::from(PAPER[channel]) * (1.0 - darkness) + f64::from(ENTRY[channel]) * darkness) as u8
            })
        };
        let colours: Vec<Colour> = self.cells.iter().map(colour).collect();
        let [width, height] = pixels.map(|count| count as usize);
        let down = self.cells.len() / self.across;
        let cell = |pixel: usize| pixel / width * down / height * self.across + pixel % width * self.across / width;
        (0..width * height).map(|pixel| colours[cell(pixel)]).collect()
    }
}
