//! A row of steps that repeats: the form of every tuning, and of a scale of one's own.

use strd_controls::SCALA_WORD;
use strd_vm::{Fault, Kind, Problem, Result, Value, Vocabulary};

use super::unknown;

/// The most steps in one turn of a tuning.
pub const MOST_STEPS: usize = 4096;

/// Each step above the first, in cents, and last the interval at which they repeat.
const NAMED: [(&str, &[f64]); 5] = [
    // Quarter-comma, with its wolf between the 6th and the 1st step.
    (
        "meantone",
        &[117.108, 193.157, 310.265, 386.314, 503.422, 579.471, 696.578, 813.686, 889.735, 1006.843, 1082.892, 1200.0],
    ),
    (
        "werckmeister",
        &[90.225, 192.18, 294.135, 390.225, 498.045, 588.27, 696.09, 792.18, 888.27, 996.09, 1092.18, 1200.0],
    ),
    (
        "pythagorean",
        &[90.225, 203.91, 294.135, 407.82, 498.045, 611.73, 701.955, 792.18, 905.865, 996.09, 1109.775, 1200.0],
    ),
    // No two gamelans agree. These are typical.
    ("slendro", &[231.0, 474.0, 717.0, 955.0, 1200.0]),
    ("pelog", &[120.0, 258.0, 539.0, 675.0, 785.0, 943.0, 1200.0]),
];
const JUST: [(u8, u8); 12] =
    [(1, 1), (16, 15), (9, 8), (6, 5), (5, 4), (4, 3), (45, 32), (3, 2), (8, 5), (5, 3), (16, 9), (15, 8)];

pub static TUNING_NAMES: Vocabulary = Vocabulary {
    noun: "tuning",
    words: || ["19edo", "31edo", "12ji", "13ed3"].into_iter().chain(NAMED.map(|it| it.0)).map(str::to_owned).collect(),
};

/// All its sizes are in semitones.
#[derive(Clone)]
pub struct Tuning {
    /// Above the root. There is at least one.
    steps: Vec<f64>,
    period: f64,
    /// Whether its steps divide the octave equally.
    pub is_edo: bool,
}

fn semitones(ratio: f64) -> f64 {
    12.0 * ratio.log2()
}

impl Tuning {
    /// These steps, repeating at the octave.
    pub fn of_steps(steps: Vec<f64>) -> Result<Self> {
        if (1..=MOST_STEPS).contains(&steps.len()) && steps.iter().all(|step| step.is_finite()) {
            return Ok(Self { steps, period: 12.0, is_edo: false });
        }
        let wanted = "from 1 to 4,096 steps, with sizes and ratios above 0";
        Err(Problem::Unusable { found: "not such a row".to_owned(), wanted }.into())
    }

    /// Reads a name, or a list of ratios.
    pub fn read(parts: &[Value]) -> Result<Self> {
        if let [Value::Word(name)] = parts {
            return Self::named(name.as_str());
        }
        let ratio = |part: &Value| {
            part.as_f64().filter(|_| part.is_number()).ok_or_else(|| Fault::wrong_kind(Kind::Number, part))
        };
        Self::of_steps(parts.iter().map(|part| ratio(part).map(semitones)).collect::<Result<_>>()?)
    }

    fn named(name: &str) -> Result<Self> {
        if let Some(cents) = name.strip_prefix(SCALA_WORD) {
            return Self::of_cents(&Vec::from_iter(cents.split(' ').filter_map(|each| each.parse().ok())));
        }
        if let Some((count, period)) = name.split_once("ed")
            && let Ok(count @ 1..=MOST_STEPS) = count.parse()
            && let Ok(ratio @ 2..) = if period == "o" { Ok(2_u8) } else { period.parse() }
        {
            let period = semitones(ratio.into());
            let steps = (0..count).map(|step| period * step as f64 / count as f64).collect();
            return Ok(Self { steps, period, is_edo: ratio == 2 });
        }
        match NAMED.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)) {
            Some((_, cents)) => Self::of_cents(cents),
            None if name == "12ji" => Self::of_steps(JUST.map(|(a, b)| semitones(f64::from(a) / f64::from(b))).into()),
            None => Err(unknown(&TUNING_NAMES, name)),
        }
    }

    fn of_cents(cents: &[f64]) -> Result<Self> {
        let mut steps = Vec::from_iter([0.0].iter().chain(cents).map(|cents| cents / 100.0));
        let period = steps.pop().unwrap_or_default();
        Ok(Self { period, ..Self::of_steps(steps)? })
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    /// How far a step lies above the root. A fraction lies between its neighbours.
    pub fn height(&self, step: f64) -> f64 {
        let of_whole = |step: f64| {
            let length = self.len() as f64;
            self.steps[(step.rem_euclid(length) as usize).min(self.len() - 1)] + self.period * step.div_euclid(length)
        };
        let below = of_whole(step.floor());
        below + (of_whole(step.ceil()) - below) * (step - step.floor())
    }

    /// The height that stands for one of twelve equal steps. Twelve steps to the octave are taken key for key, and of any
    /// other number, the nearest is.
    pub fn in_place_of(&self, height: f64) -> f64 {
        if self.len() == 12 && (self.period - 12.0).abs() < 0.5 {
            return self.height(height);
        }
        let nearest_of = |step: &f64| step + self.period * ((height - step) / self.period).round();
        let distance = |each: &f64| (each - height).abs();
        self.steps.iter().map(nearest_of).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(height)
    }
}
