//! The README's chart of speeds.

/// A coder's name, whether it is ours, and its MB/s in encoding and in decoding.
pub type Bar = (String, bool, [f64; 2]);

const NAMES: f64 = 215.0;
const PANEL: f64 = 290.0;
const ROW: f64 = 21.0;

/// An SVG picture with a panel for each direction, and a gap after each group of bars.
pub fn draw(title: &str, groups: &[Vec<Bar>]) -> String {
    let text = |x: f64, y: f64, anchor: &str, text: &str| {
        format!("<text x='{x:.0}' y='{y:.0}' text-anchor='{anchor}'>{text}</text>\n")
    };
    let fastest = groups.iter().flatten().flat_map(|bar| bar.2).fold(0.0, f64::max);
    let mut shapes = text(12.0, 22.0, "start", title)
        + &text(NAMES, 48.0, "start", "encoding, MB/s")
        + &text(NAMES + PANEL, 48.0, "start", "decoding, MB/s");
    let mut y = 58.0;
    for group in groups {
        for (name, is_ours, speeds) in group {
            let fill = if *is_ours { "#1d6fb8" } else { "#9aa5b1" };
            shapes += &text(NAMES - 10.0, y + 13.0, "end", name);
            for (x, speed) in [NAMES, NAMES + PANEL].into_iter().zip(speeds) {
                let width = (PANEL - 55.0) * speed / fastest;
                shapes += &format!(
                    "<rect x='{x}' y='{y}' width='{width:.1}' height='17' fill='{fill}'/>\n"
                );
                shapes += &text(x + width + 5.0, y + 13.0, "start", &format!("{speed:.0}"));
            }
            y += ROW;
        }
        y += ROW / 2.0;
    }
    let width = NAMES + 2.0 * PANEL;
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{y}' viewBox='0 0 {width} {y}' \
         font-family='sans-serif' font-size='13' fill='#1f2933'>\n\
         <rect width='100%' height='100%' fill='white'/>\n{shapes}</svg>\n"
    )
}
