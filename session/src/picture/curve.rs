//! Values that are better seen as a line than as rows: signals, and numbers of many different sizes.

use std::collections::BTreeMap;

use strd_vm::{Context, Key, Ratio, Score, Span, Value};

use super::{SLACK, brief_number};

/// A value that holds from `begin` to `end`, in cycles from the picture's origin.
#[derive(Clone, Copy)]
pub struct Level {
    pub begin: f64,
    pub end: f64,
    pub value: f64,
}

#[derive(Default)]
pub struct Curve {
    /// The control that it shows. It is empty for plain numbers.
    pub name: String,
    /// In order of `begin`.
    pub levels: Vec<Level>,
    /// Whether the levels are readings of a signal, and so are joined up.
    pub is_signal: bool,
}

/// Reads the signals of a score at many instants. Each track has a curve for each control that is a number.
pub fn signals(score: &Score, span: &Span, origin: &Ratio, cx: &mut Context) -> BTreeMap<u32, Vec<Curve>> {
    /// With many layers of signals, this bounds the memory that they take.
    const MOST_LEVELS_AT_ONCE: usize = 256;
    let readings = (span.length().ceil().floor_i64() * 64).clamp(512, 4096);
    let at = |index| &span.begin + &(&span.length() * &Ratio::new(index, readings));
    let (mut curves, mut haps) = (BTreeMap::<_, Vec<Level>>::new(), Vec::new());
    for index in 0..readings {
        score.query(&Span::new(at(index), at(index + 1)), cx, &mut haps);
        for hap in haps.drain(..).filter(|hap| hap.whole.is_none()).take(MOST_LEVELS_AT_ONCE) {
            let (begin, end) = ((&hap.part.begin - origin).to_f64(), (&hap.part.end - origin).to_f64());
            let mut add = |key: &Key, value: &Value| {
                if let Some(value) = value.as_f64().filter(|value| value.is_finite()) {
                    let name = if *key == Key::VALUE { "" } else { key.name() };
                    curves.entry((hap.track, name.to_owned())).or_default().push(Level { begin, end, value });
                }
            };
            match hap.controls() {
                Some(controls) => controls.iter().take(16).for_each(|each| add(&each.key, &each.value)),
                None => add(&Key::VALUE, &hap.value),
            }
        }
    }
    let mut by_track = BTreeMap::<_, Vec<_>>::new();
    for ((track, name), levels) in curves {
        by_track.entry(track).or_default().push(Curve::new(&name, levels, true));
    }
    by_track
}

impl Curve {
    pub fn new(name: &str, mut levels: Vec<Level>, is_signal: bool) -> Self {
        levels.sort_by(|a, b| a.begin.total_cmp(&b.begin));
        Self { name: name.to_owned(), levels, is_signal }
    }

    /// The lowest and highest values.
    pub fn range(&self) -> (f64, f64) {
        self.levels.iter().fold((f64::MAX, f64::MIN), |(low, high), each| (low.min(each.value), high.max(each.value)))
    }

    /// What to write beside its top and its bottom.
    pub fn labels(&self) -> [String; 2] {
        let (low, high) = self.range();
        [high, low].map(brief_number)
    }

    /// The levels that touch `from..to`, with each value as a height from 0 to 1.
    pub fn heights(&self, from: f64, to: f64) -> impl Iterator<Item = Level> {
        let (low, high) = self.range();
        // Halved, so that the difference of two huge numbers stays finite.
        let height =
            move |value: f64| if high > low { (value / 2.0 - low / 2.0) / (high / 2.0 - low / 2.0) } else { 0.5 };
        let inside = self.levels.iter().filter(move |each| each.end > from + SLACK && each.begin < to - SLACK);
        inside.map(move |each| Level { begin: each.begin.max(from), end: each.end.min(to), value: height(each.value) })
    }

    /// One cycle in braille, which has two dots across and four down in each character.
    pub fn dots(&self, cycle: usize, columns: usize, rows: usize) -> Vec<String> {
        const BITS: [[u32; 4]; 2] = [[0x01, 0x02, 0x04, 0x40], [0x08, 0x10, 0x20, 0x80]];
        let mut cells = vec![vec![0; columns]; rows];
        let across = |time: f64| (((time - cycle as f64) * (2 * columns) as f64) as usize).min(2 * columns - 1);
        for level in self.heights(cycle as f64, cycle as f64 + 1.0) {
            let y = (((1.0 - level.value) * (4 * rows - 1) as f64).round() as usize).min(4 * rows - 1);
            for x in across(level.begin + SLACK)..=across(level.end - SLACK) {
                cells[y / 4][x / 2] |= BITS[x % 2][y % 4];
            }
        }
        let character = |bits: &u32| char::from_u32(0x2800 + bits).filter(|_| *bits != 0).unwrap_or(' ');
        cells.iter().map(|row| row.iter().map(character).collect()).collect()
    }
}
