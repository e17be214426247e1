//! The course of a search as an SVG chart: the best value, the lower bound, and an evolution's mean.

use super::{BAND, Colour, ENTRY, FRAME, INK, hex};
use crate::numbers::grouped;
use bwreorder::{Progress, Report};

const WIDTH: f64 = 952.0;
const HEIGHT: f64 = 340.0;
/// The edges of the plotting area.
const LEFT: f64 = 110.0;
const RIGHT: f64 = WIDTH - 30.0;
const TOP: f64 = 40.0;
const BOTTOM: f64 = HEIGHT - 50.0;
const MEAN: Colour = [0x2b, 0x8a, 0x3e];
/// More points than this would not show.
const MOST_POINTS: usize = 1000;

type Series = (String, Colour, Vec<(f64, f64)>);

pub fn convergence(report: &Report, quantity: &str) -> String {
    let stride = report.trace.len().div_ceil(MOST_POINTS).max(1);
    let points = |value: fn(&Progress) -> Option<f64>| {
        let steps = report.trace.iter().step_by(stride).chain(report.trace.last());
        steps.filter_map(|step| Some((step.elapsed.as_secs_f64(), value(step)?))).collect::<Vec<_>>()
    };
    let mut series: Vec<Series> = vec![
        (format!("best {quantity}"), ENTRY, points(|step| Some(step.best as f64))),
        ("lower bound".into(), BAND, points(|step| step.lower_bound.map(|bound| bound as f64))),
        ("population mean".into(), MEAN, points(|step| step.mean)),
    ];
    series.retain(|(.., points)| !points.is_empty());
    let end = report.elapsed.as_secs_f64().max(1e-4);
    let highest = series.iter().flat_map(|(.., points)| points).map(|point| point.1).fold(1.0, f64::max);
    let value_step = tick_step(highest).max(1.0);
    let ceiling = ((highest / value_step).floor() + 1.0) * value_step;
    let x = |seconds: f64| LEFT + (RIGHT - LEFT) * seconds / end;
    let y = |value: f64| BOTTOM - (BOTTOM - TOP) * value / ceiling;

    let (ink, frame) = (hex(INK), hex(FRAME));
    let mut chart = format!(
        "<svg viewBox=\"0 0 {WIDTH} {HEIGHT}\" width=\"{WIDTH}\" font-size=\"14\" fill=\"{ink}\" role=\"img\" aria-label=\"Convergence\">\n"
    );
    for value in ticks(value_step, ceiling) {
        chart += &format!("<path d=\"M{LEFT} {:.1}H{RIGHT}\" stroke=\"{frame}\" stroke-opacity=\"0.4\"/>", y(value));
        chart += &label(LEFT - 10.0, y(value) + 5.0, "end", INK, &grouped(value as u64));
    }
    let time_step = tick_step(end);
    let decimals = (-time_step.log10().floor()).max(0.0) as usize;
    ticks(time_step, end).for_each(|seconds| {
        chart += &label(x(seconds), BOTTOM + 22.0, "middle", INK, &format!("{seconds:.decimals$}"))
    });
    chart += &label((LEFT + RIGHT) / 2.0, HEIGHT - 6.0, "middle", INK, "seconds");
    for (index, (name, colour, points)) in series.iter().enumerate() {
        let steps: String =
            points.iter().map(|&(seconds, value)| format!("H{:.1}V{:.1}", x(seconds), y(value))).collect();
        let first = points[0];
        let dashes = if *colour == BAND { "6 4" } else { "none" };
        let style =
            format!("fill=\"none\" stroke=\"{}\" stroke-width=\"2\" stroke-dasharray=\"{dashes}\"", hex(*colour));
        chart += &format!("<path d=\"M{:.1} {:.1}{steps}H{RIGHT}\" {style}/>\n", x(first.0), y(first.1));
        let last = grouped(points[points.len() - 1].1.round() as u64);
        chart += &label(LEFT + 260.0 * index as f64, 20.0, "start", *colour, &format!("{name}: {last}"));
    }
    chart + "</svg>"
}

fn label(x: f64, y: f64, anchor: &str, colour: Colour, text: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" fill=\"{}\">{text}</text>\n", hex(colour))
}

/// 1, 2 or 5 times a power of ten, such that `range` holds three to seven steps.
fn tick_step(range: f64) -> f64 {
    let power = libm::exp10(libm::log10(range / 7.0).floor());
    [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|step| range / step <= 7.0).unwrap_or(10.0 * power)
}

fn ticks(step: f64, end: f64) -> impl Iterator<Item = f64> {
    (0..=(end / step) as u32).map(move |index| f64::from(index) * step)
}
