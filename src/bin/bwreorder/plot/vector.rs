//! The picture as SVG: text and lines as vectors, the shading as an embedded image.

use super::picture::{CAPTION_Y, HEADING_Y, HEIGHT, MARGIN, PATTERN_Y, Panel, Picture, SIDE, TITLE_Y, WIDTH};
use super::picture::{STRIP_HEADING_Y, STRIP_HEIGHT, STRIP_WIDTH, STRIP_Y};
use super::{BAND, FRAME, INK, PAPER, escape, hex, raster};
use base64::prelude::{BASE64_STANDARD, Engine};
use std::io;

/// The whole picture, as a file.
pub fn svg(picture: &Picture) -> io::Result<String> {
    let title = format!("<text x=\"{MARGIN}\" y=\"{TITLE_Y}\" font-size=\"20\">{}</text>\n", escape(&picture.title));
    document(picture, 0, &title)
}

/// The panels alone, for a page that has its own title.
pub fn svg_panels(picture: &Picture) -> io::Result<String> {
    document(picture, TITLE_Y + 10, "")
}

fn document(picture: &Picture, top: u32, title: &str) -> io::Result<String> {
    let panels = picture.panels.iter().map(panel).collect::<io::Result<String>>()? + &strip(picture)?;
    let height = HEIGHT - top;
    let ink = hex(INK);
    let paper = hex(PAPER);
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 {top} {WIDTH} {height}\" \
         font-family=\"sans-serif\" font-size=\"16\" fill=\"{ink}\" role=\"img\" aria-label=\"The pattern before and after\">\n\
         <rect width=\"{WIDTH}\" height=\"{HEIGHT}\" fill=\"{paper}\"/>\n{title}{panels}</svg>\n"
    ))
}

fn panel(Panel { left, heading, caption, pixels, band_edges, partings }: &Panel) -> io::Result<String> {
    let image = BASE64_STANDARD.encode(raster::encode(pixels, SIDE, SIDE)?);
    let square = format!("x=\"{left}\" y=\"{PATTERN_Y}\" width=\"{SIDE}\" height=\"{SIDE}\"");
    let edges: String =
        band_edges.iter().chain(partings).map(|[x1, y1, x2, y2]| format!("M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}")).collect();
    let (band, frame) = (hex(BAND), hex(FRAME));
    Ok(format!(
        "<image {square} style=\"image-rendering:pixelated\" href=\"data:image/png;base64,{image}\"/>\n\
         <rect {square} fill=\"none\" stroke=\"{frame}\"/>\n\
         <path d=\"{edges}\" stroke=\"{band}\" stroke-opacity=\"0.7\"/>\n\
         <text x=\"{left}\" y=\"{HEADING_Y}\" font-weight=\"bold\">{heading}</text>\n\
         <text x=\"{left}\" y=\"{CAPTION_Y}\" fill=\"{band}\">{caption}</text>\n"
    ))
}

fn strip(Picture { strip, strip_heading, .. }: &Picture) -> io::Result<String> {
    let image = BASE64_STANDARD.encode(raster::encode(strip, STRIP_WIDTH, STRIP_HEIGHT)?);
    let area = format!("x=\"{MARGIN}\" y=\"{STRIP_Y}\" width=\"{STRIP_WIDTH}\" height=\"{STRIP_HEIGHT}\"");
    let frame = hex(FRAME);
    Ok(format!(
        "<image {area} style=\"image-rendering:pixelated\" href=\"data:image/png;base64,{image}\"/>\n\
         <rect {area} fill=\"none\" stroke=\"{frame}\"/>\n\
         <text x=\"{MARGIN}\" y=\"{STRIP_HEADING_Y}\" font-weight=\"bold\">{strip_heading}</text>\n"
    ))
}
