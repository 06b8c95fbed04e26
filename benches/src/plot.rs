//! The log-log plot of decode time against length, as SVG.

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
    let mut shapes = vec![
        format!(r#"<title>{title}</title>"#),
        format!(r#"<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>"#),
        text(LEFT, 30.0, r#"font-size="15" font-weight="bold""#, &title),
        text(middle, BOTTOM + 44.0, CENTRED, "word length in symbols"),
    ];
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

    let mut series =
        |name: &str, colour: &str, time: fn(&Point) -> f64| {
            let corners = || points.iter().map(|p| (x(p.len), y(time(p))));
            let path: Vec<String> = corners().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
            shapes.push(format!(
                r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="2"/>"#,
                path.join(" ")
            ));
            shapes.extend(corners().map(|(x, y)| {
                format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{colour}"/>"#)
            }));
            let style = format!(r#"fill="{colour}" font-weight="bold""#);
            let label = format!("{name}, {}", figures::time(time(last)));
            shapes.push(text(RIGHT + 10.0, y(time(last)) + 4.0, &style, &label));
        };
    series("libfec", "#c2410c", |point| point.libfec);
    series("rs-codec", "#1d4ed8", |point| point.ours);

    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{HEIGHT}\" \
         viewBox=\"0 0 {WIDTH} {HEIGHT}\" font-family=\"sans-serif\" font-size=\"12\" \
         fill=\"#222\">\n{}\n</svg>\n",
        shapes.join("\n")
    )
}

const CENTRED: &str = r#"text-anchor="middle""#;

fn text(x: f64, y: f64, style: &str, words: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" {style}>{words}</text>"#)
}

fn grid_line(x1: f64, y1: f64, x2: f64, y2: f64) -> String {
    format!(r##"<line x1="{x1:.1}" y1="{y1:.1}" x2="{x2:.1}" y2="{y2:.1}" stroke="#e2e2e2"/>"##)
}
