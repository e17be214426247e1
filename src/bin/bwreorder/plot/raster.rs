//! The picture as PNG.

use super::picture::{CAPTION_Y, HEADING_Y, HEIGHT, MARGIN, PATTERN_Y, Picture, SIDE, TITLE_Y, WIDTH};
use super::picture::{STRIP_HEADING_Y, STRIP_HEIGHT, STRIP_WIDTH, STRIP_Y};
use super::{BAND, Colour, FRAME, INK, PAPER};
use embedded_graphics::mono_font::MonoTextStyle;
use embedded_graphics::mono_font::iso_8859_1::{FONT_9X15, FONT_9X18_BOLD, FONT_10X20};
use embedded_graphics::pixelcolor::Rgb888;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Line, PrimitiveStyle, Rectangle};
use embedded_graphics::text::Text;
use std::convert::Infallible;
use std::io;

pub fn png(picture: &Picture) -> io::Result<Vec<u8>> {
    let mut canvas = Canvas(vec![PAPER; (WIDTH * HEIGHT) as usize]);
    let Ok(()) = draw(picture, &mut canvas);
    encode(&canvas.0, WIDTH, HEIGHT)
}

pub(super) fn encode(pixels: &[Colour], width: u32, height: u32) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    // Scattered dots have no gradients for a filter to predict.
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels.as_flattened())?;
    writer.finish()?;
    Ok(bytes)
}

fn draw(picture: &Picture, canvas: &mut Canvas) -> Result<(), Infallible> {
    let rgb = |[red, green, blue]: Colour| Rgb888::new(red, green, blue);
    let at = |x: u32, y: u32| Point::new(x as i32, y as i32);
    let title = picture.title.replace(char::is_control, "?");
    Text::new(&title, at(MARGIN, TITLE_Y), MonoTextStyle::new(&FONT_10X20, rgb(INK))).draw(canvas)?;
    for panel in &picture.panels {
        let area = Rectangle::new(at(panel.left, PATTERN_Y), Size::new_equal(SIDE));
        canvas.fill_contiguous(&area, panel.pixels.iter().copied().map(rgb))?;
        area.offset(1).into_styled(PrimitiveStyle::with_stroke(rgb(FRAME), 1)).draw(canvas)?;
        // Each edge moves two pixels outward, so that it does not hide a band of one pixel.
        let band_edges = panel.band_edges.iter().copied().zip([Point::new(0, 2), Point::new(2, 0)]);
        for (edge, outward) in band_edges.chain(panel.partings.iter().map(|&edge| (edge, Point::zero()))) {
            let [x1, y1, x2, y2] = edge.map(|coordinate| coordinate.round() as u32);
            let line = Line::new(at(x1, y1), at(x2, y2)).translate(outward);
            line.into_styled(PrimitiveStyle::with_stroke(rgb(BAND), 1)).draw(&mut canvas.clipped(&area))?;
        }
        Text::new(&panel.heading, at(panel.left, HEADING_Y), MonoTextStyle::new(&FONT_9X18_BOLD, rgb(INK)))
            .draw(canvas)?;
        Text::new(&panel.caption, at(panel.left, CAPTION_Y), MonoTextStyle::new(&FONT_9X15, rgb(BAND))).draw(canvas)?;
    }
    let area = Rectangle::new(at(MARGIN, STRIP_Y), Size::new(STRIP_WIDTH, STRIP_HEIGHT));
    canvas.fill_contiguous(&area, picture.strip.iter().copied().map(rgb))?;
    area.offset(1).into_styled(PrimitiveStyle::with_stroke(rgb(FRAME), 1)).draw(canvas)?;
    let bold = MonoTextStyle::new(&FONT_9X18_BOLD, rgb(INK));
    Text::new(&picture.strip_heading, at(MARGIN, STRIP_HEADING_Y), bold).draw(canvas)?;
    Ok(())
}

struct Canvas(Vec<Colour>);

impl OriginDimensions for Canvas {
    fn size(&self) -> Size {
        Size::new(WIDTH, HEIGHT)
    }
}

impl DrawTarget for Canvas {
    type Color = Rgb888;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Rgb888>>>(&mut self, pixels: I) -> Result<(), Infallible> {
        let page = self.bounding_box();
        for Pixel(point, colour) in pixels.into_iter().filter(|pixel| page.contains(pixel.0)) {
            self.0[point.y as usize * WIDTH as usize + point.x as usize] = [colour.r(), colour.g(), colour.b()];
        }
        Ok(())
    }
}
