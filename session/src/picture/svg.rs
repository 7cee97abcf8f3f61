//! The piano roll as an SVG picture.

use unicode_width::UnicodeWidthStr;

use super::SLACK;
use super::curve::Curve;
use super::roll::{BEATS, Lane, Mark, Roll, Row};
use super::screen::fit;

const PAPER: &str = "#14161c";
const LANE: &str = "#222630";
const SHADED: &str = "#1b1e27";
const BRIGHT: &str = "#e8eaf0";
const DIM: &str = "#8f97ab";
const TRACKS: [&str; 8] = ["#5cc8ff", "#ffb454", "#f47fb4", "#7ee0a0", "#b39dff", "#ff7a6b", "#e6e06a", "#5fe0d4"];

const WIDTH: f64 = 1200.0;
const MARGIN: f64 = 24.0;
const SOUND_HEIGHT: f64 = 22.0;
const TALLEST_BEND: f64 = 24.0;
const CURVE_HEIGHT: f64 = 96.0;
/// About how wide one column of a label is.
const LETTER: f64 = 6.8;
/// Lines wrap before two onsets come closer than this, or a cycle gets narrower than that.
const CLOSEST_ONSETS: f64 = 6.0;
const NARROWEST_CYCLE: f64 = 60.0;

/// One line of the picture: where it has got to, and the stretch of time that it shows.
struct Sheet {
    out: String,
    y: f64,
    left: f64,
    /// Pixels to the cycle.
    scale: f64,
    from: f64,
    to: f64,
}

/// Draws a roll as an SVG document.
pub fn svg(roll: &Roll, title: &str) -> String {
    let names = roll.lanes.iter().flat_map(|lane| &lane.curves).map(|curve| fit(&curve.name, 24).width().max(7));
    let widest = roll.rows().map(|row| row.label.width()).chain(names).max().unwrap_or(0).max(3);
    let left = MARGIN + widest as f64 * LETTER + 10.0;
    let room = WIDTH - MARGIN - left;
    let fitting = ((room / (CLOSEST_ONSETS / roll.closest_onsets()).max(NARROWEST_CYCLE)) as usize).max(1);
    let length = roll.to - roll.from;
    let per_line = if fitting as f64 >= length - SLACK { length } else { f64::from(1 << fitting.ilog2()) };
    let mut sheet = Sheet { out: String::new(), y: MARGIN + 14.0, left, scale: room / per_line, from: 0.0, to: 0.0 };
    let title = fit(title, 110);
    sheet.text(MARGIN, sheet.y, &format!(r#"fill="{BRIGHT}" font-size="16" font-weight="bold""#), &title);
    for line in 0..(length / per_line - SLACK).ceil() as usize {
        sheet.from = roll.from + line as f64 * per_line;
        sheet.to = roll.to.min(sheet.from + per_line);
        sheet.system(roll);
    }
    let (height, title) = ((sheet.y + MARGIN).ceil(), escape(&title));
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="11">
<title>{title}</title>
<rect width="{WIDTH}" height="{height}" fill="{PAPER}"/>
{}</svg>
"#,
        sheet.out
    )
}

impl Sheet {
    fn system(&mut self, roll: &Roll) {
        self.y += 30.0;
        let starts: Vec<_> = self.beats().filter(|(beat, _)| beat % BEATS == 0).collect();
        for (beat, x) in starts {
            let name = fit(&roll.cycle_name(beat / BEATS), ((self.scale / LETTER) as usize).min(40));
            self.text(x, self.y, &format!(r#"class="cycle" fill="{DIM}" text-anchor="middle""#), &name);
        }
        for (lane, tint) in roll.lanes.iter().zip(TRACKS.iter().cycle()) {
            self.out += "<g class=\"track\">\n";
            self.lane(lane, tint);
            self.out += "</g>\n";
        }
    }

    fn lane(&mut self, lane: &Lane, tint: &str) {
        self.y += 8.0;
        if !lane.name.is_empty() || !lane.instruments.is_empty() {
            self.y += 22.0;
            let style = format!(r#"class="name" fill="{tint}" font-size="13" font-weight="bold""#);
            self.text(self.left, self.y - 7.0, &style, &lane.name);
            let after = if lane.name.is_empty() { 0.0 } else { lane.name.width() as f64 * 8.0 + 12.0 };
            self.text(self.left + after, self.y - 7.0, &format!(r#"fill="{DIM}""#), &fit(&lane.played_by(), 100));
        }
        let pitches = lane.rows.iter().filter(|row| row.pitch.is_some()).count();
        let semitone = (420.0 / pitches as f64).floor().clamp(10.0, 16.0);
        let height = |row: &Row| if row.pitch.is_some() { semitone } else { SOUND_HEIGHT };
        let top = self.y;
        for (index, row) in lane.rows.iter().enumerate() {
            let is_shaded = if row.pitch.is_some() { row.is_black_key() } else { index % 2 == 1 };
            self.band(height(row), if is_shaded { SHADED } else { LANE });
        }
        self.grid(top);
        self.y = top;
        for row in &lane.rows {
            // An octave's C is named even when it is not played, to give the eye something to count from.
            if !row.marks.is_empty() || row.pitch.is_some_and(|pitch| pitch % 12 == 0) {
                self.label(self.y + height(row) / 2.0, if row.marks.is_empty() { DIM } else { BRIGHT }, &row.label);
            }
            let mut marks = row.within(self.from, self.to).peekable();
            while let Some(mark) = marks.next() {
                // Of marks that start together, only the one on top has room for a name.
                let is_named = lane.instruments.len() > 1 && marks.peek().is_none_or(|next| next.begin > mark.begin);
                self.mark(mark, height(row), tint, is_named);
            }
            self.y += height(row);
        }
        for (index, curve) in lane.curves.iter().enumerate() {
            self.y += if index > 0 || !lane.rows.is_empty() { 6.0 } else { 0.0 };
            self.curve(curve, tint);
        }
    }

    fn mark(&mut self, mark: &Mark, row_height: f64, tint: &str, is_named: bool) {
        let (fill, alpha) = match mark.colour {
            Some([red, green, blue, alpha]) => (format!("#{red:02x}{green:02x}{blue:02x}"), f64::from(alpha) / 255.0),
            None => (tint.to_owned(), 1.0),
        };
        let inset = if row_height < SOUND_HEIGHT { 0.5 } else { 3.0 };
        let (x, y, height) = (self.x(mark.begin), self.y + inset, row_height - 2.0 * inset);
        let width = (self.x(mark.end) - x - 1.5).max(1.0);
        let lightness =
            mark.colour.map_or(255, |[r, g, b, _]| (3 * u32::from(r) + 6 * u32::from(g) + u32::from(b)) / 10);
        // A dark colour would be lost on the dark paper.
        let outline = if lightness < 60 { DIM } else { "none" };
        // Even a silent event can be seen.
        let opacity = alpha * (0.15 + 0.85 * mark.strength);
        self.out += &format!(
            r#"<rect class="event" x="{x:.2}" y="{y:.1}" width="{width:.2}" height="{height:.1}" rx="2" fill="{fill}" fill-opacity="{opacity:.2}" stroke="{outline}"><title>{}</title></rect>
"#,
            escape(&mark.description)
        );
        if !mark.bend.is_empty() {
            // A wide slide is drawn smaller than its rows would have it, so that it stays near its note.
            let widest = mark.bend.iter().fold(1.0, |widest: f64, semitones| widest.max(semitones.abs()));
            let (rise, run) = (row_height.min(TALLEST_BEND / widest), width / (mark.bend.len() - 1) as f64);
            let point = |(step, semitones): (usize, &f64)| {
                format!("{:.1},{:.1}", x + run * step as f64, y + height / 2.0 - semitones * rise)
            };
            let points = Vec::from_iter(mark.bend.iter().enumerate().map(point)).join(" ");
            self.out += &format!("<polyline class=\"bend\" points=\"{points}\" fill=\"none\" stroke=\"{BRIGHT}\"/>\n");
        }
        if mark.starts_after(self.from) {
            let width = (width / 3.0).min(2.0);
            self.out += &format!(
                r#"<rect class="onset" x="{x:.2}" y="{y:.1}" width="{width:.2}" height="{height:.1}" fill="{BRIGHT}" fill-opacity="{:.2}"/>
"#,
                0.3 + 0.6 * mark.strength
            );
        }
        if let Some(name) = mark.instrument.as_ref().filter(|name| is_named && name.width() as f64 * 5.5 + 8.0 < width)
        {
            let ink = if lightness > 110 && opacity > 0.65 { PAPER } else { BRIGHT };
            self.text(x + 5.0, y + height / 2.0 + 3.0, &format!(r#"fill="{ink}" font-size="9""#), name);
        }
    }

    fn curve(&mut self, curve: &Curve, tint: &str) {
        const INSET: f64 = 8.0;
        let top = self.y;
        self.band(CURVE_HEIGHT, LANE);
        self.grid(top);
        let [high, low] = curve.labels();
        self.label(top + INSET, DIM, &high);
        self.label(top + CURVE_HEIGHT / 2.0, BRIGHT, &fit(&curve.name, 24));
        self.label(self.y - INSET, DIM, &low);
        let (mut path, mut reached) = (String::new(), f64::NAN);
        for level in curve.heights(self.from, self.to) {
            let (x, y) = (self.x(level.begin), self.y - INSET - level.value * (CURVE_HEIGHT - 2.0 * INSET));
            // Readings that overlap are of different layers, and so stay apart.
            path += &match curve.is_signal && (level.begin - reached).abs() < SLACK {
                true => format!("L{x:.1} {y:.1}"),
                false => format!("M{x:.1} {y:.1}H{:.1}", self.x(level.end)),
            };
            reached = level.end;
        }
        self.out += &format!(
            "<path class=\"curve\" d=\"{path}\" fill=\"none\" stroke=\"{tint}\" stroke-width=\"2\" stroke-linejoin=\"round\"/>\n"
        );
    }

    fn x(&self, time: f64) -> f64 {
        self.left + (time.clamp(self.from, self.to) - self.from) * self.scale
    }

    /// Each beat of this line, counted from the roll's origin, and where it lies.
    fn beats(&self) -> impl Iterator<Item = (usize, f64)> {
        let count = BEATS as f64;
        let beats = (self.from * count - SLACK).ceil() as usize..=(self.to * count + SLACK) as usize;
        beats.map(move |beat| (beat, self.x(beat as f64 / count)))
    }

    /// The lines of cycles and beats, from `top` to here.
    fn grid(&mut self, top: f64) {
        for (is_cycle, stroke) in [(false, "#313746"), (true, "#5d667d")] {
            let beats = self.beats().filter(|(beat, _)| (beat % BEATS == 0) == is_cycle);
            let path: String = beats.map(|(_, x)| format!("M{x:.1} {top}V{}", self.y)).collect();
            self.out += &format!("<path d=\"{path}\" stroke=\"{stroke}\"/>\n");
        }
    }

    fn band(&mut self, height: f64, fill: &str) {
        let (x, y, width) = (self.left, self.y, self.x(self.to) - self.left);
        self.out +=
            &format!("<rect x=\"{x:.1}\" y=\"{y}\" width=\"{width:.1}\" height=\"{height}\" fill=\"{fill}\"/>\n");
        self.y += height;
    }

    fn label(&mut self, middle: f64, fill: &str, text: &str) {
        self.text(self.left - 8.0, middle + 4.0, &format!(r#"class="label" fill="{fill}" text-anchor="end""#), text);
    }

    fn text(&mut self, x: f64, y: f64, style: &str, text: &str) {
        if !text.is_empty() {
            self.out += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {style}>{}</text>\n", escape(text));
        }
    }
}

/// For text between tags that has been through `fit`. A user's text never goes into an attribute.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
