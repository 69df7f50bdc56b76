//! The few shapes that the pictures need.

pub const INK: &str = "#1f2933";
pub const ACCENT: &str = "#1d6fb8";
pub const PALE: &str = "#e3effa";
pub const GREY: &str = "#cbd2d9";

/// A picture on a white ground. Later shapes cover earlier ones.
pub struct Svg(String);

impl Svg {
    pub fn new(width: f64, height: f64, title: &str) -> Self {
        let mut svg = Self(format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
             viewBox='0 0 {width} {height}' font-family='sans-serif' font-size='13'>\n"
        ));
        svg.rectangle(0.0, 0.0, width, height, "white");
        svg.text(16.0, 26.0, "start", INK, &shortened(title, 100));
        svg
    }

    pub fn rectangle(&mut self, x: f64, y: f64, width: f64, height: f64, fill: &str) {
        // A white edge parts neighbours, but would swallow a narrow shape.
        let edge = if width > 4.0 { " stroke='white'" } else { "" };
        self.0 += &format!(
            "<rect x='{x:.1}' y='{y:.1}' width='{width:.1}' height='{height:.1}' fill='{fill}'{edge}/>\n"
        );
    }

    pub fn polygon(&mut self, corners: &[(f64, f64)], fill: &str) {
        let points: Vec<String> = corners.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.0 += &format!("<polygon points='{}' fill='{fill}'/>\n", points.join(" "));
    }

    /// `anchor` is `start`, `middle` or `end`.
    pub fn text(&mut self, x: f64, y: f64, anchor: &str, fill: &str, text: &str) {
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace(char::is_control, "?");
        self.0 += &format!(
            "<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}' fill='{fill}'>{text}</text>\n"
        );
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}

/// `text` without its middle, if it has more than `most` letters.
pub fn shortened(text: &str, most: usize) -> String {
    let mut letters: Vec<char> = text.chars().collect();
    if letters.len() > most {
        letters.splice(most / 2..letters.len() - most / 2, ['…']);
    }
    letters.into_iter().collect()
}
