//! Pictures: the pattern before and after, and the search's convergence.

mod convergence;
mod grid;
mod picture;
mod raster;
mod vector;

pub use convergence::convergence;
pub use picture::Picture;
pub use raster::png;
pub use vector::{svg, svg_panels};

type Colour = [u8; 3];

const INK: Colour = [0x1c, 0x24, 0x30];
const ENTRY: Colour = [0x12, 0x3a, 0x7a];
const BAND: Colour = [0xd9, 0x48, 0x0f];
const FRAME: Colour = [0xa8, 0xb0, 0xba];
const PAPER: Colour = [0xff; 3];

fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// A user's text, such that HTML and SVG show it and do nothing else. XML forbids control characters.
pub fn escape(text: &str) -> String {
    let is_forbidden =
        |letter: char| letter.is_control() && letter != '\t' || matches!(letter, '\u{fffe}' | '\u{ffff}');
    html_escape::encode_quoted_attribute(&text.replace(is_forbidden, "\u{fffd}")).into_owned()
}
