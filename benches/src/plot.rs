//! Plots as SVG: decode time against length, and lost words against noise.

use rs_codec::Backend;

use crate::figures;
use crate::measure::{Measured, Outcome};

const WIDTH: f64 = 780.0;
const HEIGHT: f64 = 460.0;
const LEFT: f64 = 84.0;
const RIGHT: f64 = 620.0;
const TOP: f64 = 56.0;
const BOTTOM: f64 = 400.0;

/// Both decoders' times at one length, in seconds.
struct Point {
    len: usize,
    ours: f64,
    libfec: f64,
}

/// Draws the rows `decode/N-K` of rate 1/2, if all of them are among the results.
pub fn svg(results: &[Measured]) -> Option<String> {
    let point = |bits: u32| {
        let len = 1 << bits;
        let name = format!("decode/{len}-{}", len / 2);
        let measured = results.iter().find(|measured| measured.row.name == name)?;
        let Outcome::Timed(libfec) = measured.outcomes.first()? else { return None };
        Some(Point { len, ours: measured.ours.seconds, libfec: libfec.seconds })
    };
    Some(draw(&(6..=16).map(point).collect::<Option<Vec<_>>>()?))
}

fn draw(points: &[Point]) -> String {
    let (first, last) = (&points[0], &points[points.len() - 1]);
    let decade = |seconds: f64| (seconds * 1e9).log10();
    let decades = || points.iter().flat_map(|p| [p.ours, p.libfec]).map(decade);
    let low = decades().fold(f64::MAX, f64::min).floor();
    let high = decades().fold(f64::MIN, f64::max).ceil();
    let octaves = |len: usize| (len as f64 / first.len as f64).log2();
    let x = |len| LEFT + (RIGHT - LEFT) * octaves(len) / octaves(last.len);
    let y = |time| BOTTOM - (BOTTOM - TOP) * (decade(time) - low) / (high - low);

    let middle = (LEFT + RIGHT) / 2.0;
    let title =
        format!("Time to decode one word of rate 1/2 at full load, on {}", Backend::active());
    let mut shapes = vec![text(middle, BOTTOM + 44.0, CENTRED, "word length in symbols")];
    for power in low as u32..=high as u32 {
        let y = y(10u64.pow(power) as f64 / 1e9);
        let unit = (power / 3).min(3);
        let count = 10u64.pow(power - 3 * unit);
        let label = format!("{count} {}", ["ns", "µs", "ms", "s"][unit as usize]);
        shapes.push(grid_line(LEFT, y, RIGHT, y));
        shapes.push(text(LEFT - 10.0, y + 4.0, r#"text-anchor="end""#, &label));
    }
    for point in points {
        let x = x(point.len);
        shapes.push(grid_line(x, TOP, x, BOTTOM));
        shapes.push(text(x, BOTTOM + 20.0, CENTRED, &point.len.to_string()));
    }

    let mut series = |name: &str, colour: &str, time: fn(&Point) -> f64| {
        shapes
            .extend(curve(&Vec::from_iter(points.iter().map(|p| (x(p.len), y(time(p))))), colour));
        let label = format!("{name}, {}", figures::time(time(last)));
        shapes.push(text(RIGHT + 10.0, y(time(last)) + 4.0, &bold(colour), &label));
    };
    series("libfec", ORANGE, |point| point.libfec);
    series("rs-codec", BLUE, |point| point.ours);
    document(&title, shapes)
}

/// The shares of words that were lost at one level of noise.
pub struct Losses {
    pub decibels: f64,
    pub plain: f64,
    pub soft: f64,
}

/// One channel's part of the plot of losses.
pub struct Panel {
    pub title: String,
    /// The name of its ratio of signal to noise.
    pub ratio: &'static str,
    /// By ascending ratio.
    pub points: Vec<Losses>,
}

/// Draws the panels side by side. A share of 0 has no place on the scale, and is left out.
pub fn losses(panels: &[Panel]) -> String {
    const SCALE: [&str; 5] = ["100%", "10%", "1%", "0.1%", "0.01%"];
    const GAP: f64 = 36.0;
    let (top, pitch) = (TOP + 20.0, (WIDTH - LEFT) / panels.len() as f64);
    let y = |decades: f64| top + (BOTTOM - top) * decades / (SCALE.len() - 1) as f64;

    let mut shapes = Vec::new();
    for (decades, label) in (0..).map(f64::from).zip(SCALE) {
        shapes.push(text(LEFT - 10.0, y(decades) + 4.0, r#"text-anchor="end""#, label));
    }
    for (index, Panel { title, ratio, points }) in panels.iter().enumerate() {
        let (left, width) = (LEFT + pitch * index as f64, pitch - GAP);
        let (low, high) = (points[0].decibels, points[points.len() - 1].decibels);
        let x = |point: &Losses| left + width * (point.decibels - low) / (high - low);
        shapes.push(text(left + width / 2.0, top - 14.0, CENTRED, title));
        shapes.push(text(left + width / 2.0, BOTTOM + 44.0, CENTRED, &format!("{ratio} in dB")));
        for y in (0..SCALE.len()).map(|decades| y(decades as f64)) {
            shapes.push(grid_line(left, y, left + width, y));
        }
        for point in points.iter().step_by(2) {
            shapes.push(grid_line(x(point), top, x(point), BOTTOM));
            shapes.push(text(x(point), BOTTOM + 20.0, CENTRED, &format!("{:.1}", point.decibels)));
        }
        let mut series = |colour, share: fn(&Losses) -> f64| {
            let shown = points.iter().filter(|point| share(point) > 0.0);
            shapes.extend(curve(
                &Vec::from_iter(shown.map(|p| (x(p), y(-share(p).log10())))),
                colour,
            ));
        };
        series(ORANGE, |point| point.plain);
        series(BLUE, |point| point.soft);
    }
    shapes.push(text(RIGHT - 40.0, 30.0, &bold(ORANGE), "decode"));
    shapes.push(text(RIGHT + 30.0, 30.0, &bold(BLUE), "decode_soft"));
    document("Words lost against the ratio of signal to noise", shapes)
}

fn document(title: &str, shapes: Vec<String>) -> String {
    let heading = [
        format!(r#"<title>{title}</title>"#),
        format!(r#"<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>"#),
        text(LEFT, 30.0, r#"font-size="15" font-weight="bold""#, title),
    ];
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{HEIGHT}\" \
         viewBox=\"0 0 {WIDTH} {HEIGHT}\" font-family=\"sans-serif\" font-size=\"12\" \
         fill=\"#222\">\n{}\n</svg>\n",
        [heading.into(), shapes].concat().join("\n")
    )
}

const CENTRED: &str = r#"text-anchor="middle""#;
const ORANGE: &str = "#c2410c";
const BLUE: &str = "#1d4ed8";

fn bold(colour: &str) -> String {
    format!(r#"fill="{colour}" font-weight="bold""#)
}

/// A line through the corners, with a dot on each.
fn curve(corners: &[(f64, f64)], colour: &str) -> Vec<String> {
    let path = Vec::from_iter(corners.iter().map(|(x, y)| format!("{x:.1},{y:.1}"))).join(" ");
    let line =
        format!(r#"<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2"/>"#);
    let dot =
        |(x, y): &(f64, f64)| format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{colour}"/>"#);
    [line].into_iter().chain(corners.iter().map(dot)).collect()
}

fn text(x: f64, y: f64, style: &str, words: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" {style}>{words}</text>"#)
}

fn grid_line(x1: f64, y1: f64, x2: f64, y2: f64) -> String {
    format!(r##"<line x1="{x1:.1}" y1="{y1:.1}" x2="{x2:.1}" y2="{y2:.1}" stroke="#e2e2e2"/>"##)
}
