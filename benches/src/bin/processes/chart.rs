//! The README's chart of ratio against speed.

use std::ops::Range;

use crate::program::Program;

/// A program's ratio, and its MB/s in encoding and in decoding.
pub type Point = (Program, [f64; 3]);

const WIDTH: f64 = 900.0;
const HEIGHT: f64 = 420.0;
const PANELS: [(&str, Range<f64>); 2] =
    [("compressing", 50.0..460.0), ("decompressing", 475.0..885.0)];
/// From the lowest ratio to the highest.
const HEIGHTS: Range<f64> = 370.0..50.0;
/// Okabe and Ito's, which the colour-blind tell apart.
const COLOURS: [&str; 5] = ["#0072b2", "#7b8794", "#d55e00", "#009e73", "#cc79a7"];

/// Where `value` lies on an axis that shows `values` at `places`.
fn place(value: f64, values: &Range<f64>, places: &Range<f64>) -> f64 {
    places.start
        + (places.end - places.start) * (value - values.start) / (values.end - values.start)
}

fn span(values: impl Iterator<Item = f64> + Clone, margin: f64) -> Range<f64> {
    values.clone().fold(f64::MAX, f64::min) - margin..values.fold(f64::MIN, f64::max) + margin
}

fn text(x: f64, y: f64, style: &str, text: &str) -> String {
    format!("<text x='{x:.0}' y='{y:.0}' {style}>{text}</text>\n")
}

fn grid_line(from: [f64; 2], to: [f64; 2]) -> String {
    format!(
        "<path d='M{:.0} {:.0}L{:.0} {:.0}' stroke='#e4e7eb'/>\n",
        from[0], from[1], to[0], to[1]
    )
}

/// An SVG picture with a panel for each direction, and a line through each program's levels.
pub fn draw(files: usize, points: &[Point]) -> String {
    const CENTRED: &str = "text-anchor='middle'";
    let ratios = span(points.iter().map(|point| point.1[0]), 0.5);
    let decades =
        span(points.iter().flat_map(|point| &point.1[1..]).map(|speed| speed.log10()), 0.2);
    let title =
        format!("Ratio against speed on {files} files. Higher and further right is better.");
    let mut shapes = text(12.0, 24.0, "", &title);
    for (direction, (name, across)) in PANELS.iter().enumerate() {
        for ratio in ratios.start.ceil() as i32..=ratios.end as i32 {
            let y = place(ratio.into(), &ratios, &HEIGHTS);
            shapes += &grid_line([across.start, y], [across.end, y]);
            if direction == 0 {
                shapes +=
                    &text(across.start - 8.0, y + 4.0, "text-anchor='end'", &ratio.to_string());
            }
        }
        for decade in decades.start.ceil() as i32..=decades.end.floor() as i32 {
            let x = place(decade.into(), &decades, across);
            shapes += &grid_line([x, HEIGHTS.start], [x, HEIGHTS.end]);
            shapes += &text(x, HEIGHTS.start + 16.0, CENTRED, &10_f64.powi(decade).to_string());
        }
        let middle = across.start.midpoint(across.end);
        shapes += &text(middle, HEIGHTS.start + 36.0, CENTRED, &format!("{name}, MB/s"));
        let programs = points.chunk_by(|left, right| left.0.0 == right.0.0);
        for (index, (levels, colour)) in programs.zip(COLOURS).enumerate() {
            let (mut line, fill) = (String::new(), format!("fill='{colour}'"));
            for (Program(_, level), figures) in levels {
                let x = place(figures[1 + direction].log10(), &decades, across);
                let y = place(figures[0], &ratios, &HEIGHTS);
                line += &format!("{x:.1},{y:.1} ");
                shapes += &format!("<circle cx='{x:.1}' cy='{y:.1}' r='3.5' {fill}/>\n");
                // Ours go above their points and the peers' below, where they seldom meet.
                let (x, y) = if index == 0 { (x + 7.0, y - 6.0) } else { (x - 7.0, y + 13.0) };
                shapes += &text(x, y, &format!("{fill} {CENTRED} font-size='11'"), &level[1..]);
            }
            shapes += &format!("<polyline points='{line}' fill='none' stroke='{colour}'/>\n");
            if direction == 0 {
                let x = 620.0 + 54.0 * index as f64;
                shapes += &text(x, 24.0, &format!("{fill} font-weight='bold'"), levels[0].0.0);
            }
        }
    }
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{HEIGHT}' \
         viewBox='0 0 {WIDTH} {HEIGHT}' font-family='sans-serif' font-size='13' fill='#1f2933'>\n\
         <rect width='100%' height='100%' fill='white'/>\n{shapes}</svg>\n"
    )
}
