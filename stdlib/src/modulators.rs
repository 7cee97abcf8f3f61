//! `lfo` and `env`: Strudel's modulators, which add a wave or an envelope to a control that is already set.

use std::f64::consts::TAU;

use strd_controls::Control;
use strd_controls::words::{Choice, LfoShape};
use strd_vm::{
    Context, Fault, Hap, Holds, Key, Kind, Moving, Operand, Origin, Pattern, Problem, Result, Value, Vocabulary,
};

use crate::controls::{key_for, unknown_control};
use crate::parameter::{Argument, Read};

/// The names of each option, of which the first is the one that is read by.
const OPTIONS: &[&str] = &[
    "control c",
    "depth dep dr",
    "depthabs da",
    "rate r",
    "sync s",
    "shape sh",
    "skew sk",
    "phaseoffset",
    "dcoffset dc",
    "curve cu",
    "retrig",
];
const ENVELOPE_OPTIONS: &[&str] = &[
    "control c",
    "depth dep dr",
    "depthabs da",
    "attack a",
    "decay d",
    "sustain s",
    "release r",
    "acurve",
    "dcurve",
    "rcurve",
];

static OPTION_NAMES: Vocabulary = Vocabulary {
    noun: "option",
    words: || OPTIONS.iter().chain(ENVELOPE_OPTIONS).flat_map(|names| names.split(' ')).map(String::from).collect(),
};

builtins! {
    group "moving";

    /// Adds a slow wave to a control, which is the last that was set unless `control` names another. Its options are `rate`
    /// in Hz or `sync` in turns a cycle, `depth` as a share of the control or `depthabs` in its own unit, `shape`, `skew`,
    /// `phaseoffset`, `dcoffset`, `curve` and `retrig`.
    ///
    /// example: note a2 # s saw # lpf 1000 # lfo (rate: 3, depth: 1.4)
    fn lfo(_, options: Table = "its options, as a record", pat: Pattern) -> Pattern {
        modulated(&pat, read_options(&options.0, OPTIONS)?, wave)
    }

    /// Adds an envelope to a control, which is the last that was set unless `control` names another. Its options are
    /// `attack` and `decay` in seconds, `sustain`, `depth` or `depthabs` as for `lfo`, `acurve` and `dcurve`.
    ///
    /// example: note a2*2 # s saw # lpf 300 # env (attack: 0.1, decay: 0.4, depthabs: 3000)
    fn env(_, options: Table = "its options, as a record", pat: Pattern) -> Pattern {
        modulated(&pat, read_options(&options.0, ENVELOPE_OPTIONS)?, envelope)
    }
}

struct Table(Operand);

impl Read for Table {
    const KIND: Kind = Kind::Table;

    fn read(_: &mut Context, operand: &Operand, _: Argument) -> Result<Self> {
        Ok(Self(operand.clone()))
    }
}

type Options = Vec<(&'static str, Pattern)>;

/// The options as they are for one note.
struct Chosen(Vec<(&'static str, Value, Origin)>);

impl Chosen {
    fn value(&self, name: &str) -> Option<(&Value, Origin)> {
        self.0.iter().find(|(own, ..)| *own == name).map(|(_, value, origin)| (value, *origin))
    }

    fn number(&self, name: &str) -> Result<Option<f64>> {
        self.value(name).map(|(value, origin)| value.to_f64().map_err(|fault| fault.at(origin))).transpose()
    }

    fn or(&self, name: &str, usual: f64) -> Result<f64> {
        Ok(self.number(name)?.unwrap_or(usual))
    }
}

/// Where a note starts, and the tempo.
#[derive(Clone, Copy)]
struct Onset {
    cycle: f64,
    cps: f64,
}

/// What is added so many seconds into a note, for a modulator of a size.
type Offset = Box<dyn Fn(f64) -> f64 + Send + Sync>;

fn read_options(record: &Operand, known: &[&'static str]) -> Result<Options> {
    let Value::Record(pairs) = &record.value else {
        return Err(Fault::wrong_kind(Kind::Table, &record.value).at(record.origin));
    };
    let option = |(key, value): (&Operand, &Operand)| {
        let word = key.value.to_string();
        let names = known.iter().find(|names| names.split(' ').any(|name| name == word));
        let unknown =
            || Fault::new(Problem::UnknownWord { vocabulary: &OPTION_NAMES, word: word.clone() }).at(key.origin);
        Ok((names.and_then(|names| names.split(' ').next()).ok_or_else(unknown)?, value.to_pattern()?))
    };
    pairs.pairs().map(option).collect()
}

fn modulated(pat: &Pattern, options: Options, offset_of: fn(&Chosen, Onset, f64) -> Result<Offset>) -> Pattern {
    pat.map_events(Holds::Controls, move |cx, hap| {
        let span = hap.whole_or_part().clone();
        let mut chosen = Chosen(Vec::new());
        for (name, pattern) in &options {
            chosen.0.extend(pattern.at(cx, &span.begin)?.map(|read| (*name, read.value, read.origin)));
        }
        let Some((key, base)) = target(&chosen, hap)? else { return Ok(true) };
        let first = base.to_f64()?;
        let relative = chosen.or("depth", 1.0)? * if first == 0.0 { 1.0 } else { first };
        let onset = Onset { cycle: span.begin.to_f64(), cps: cx.tempo.to_f64() };
        let offset = offset_of(&chosen, onset, chosen.or("depthabs", relative)?)?;
        let seconds = span.length().to_f64() / onset.cps;
        let at = move |along: f64| Some(offset(along * seconds)).filter(|offset| offset.is_finite());
        let added = Moving::new(cx, at(0.0).unwrap_or(0.0), move |_, moment| Ok(at(moment.along)));
        let (sum, origin) = (strd_vm::Operation::Add.apply(&base, &Value::Moving(added))?, hap.origin);
        let controls = hap.controls_mut()?;
        let origin = controls.setting(&key).map_or(origin, |setting| setting.origin);
        controls.set(key, sum, origin);
        Ok(true)
    })
}

/// The control that is moved, and what it is without the modulator. A pitch is moved in Hz.
fn target(chosen: &Chosen, hap: &mut Hap) -> Result<Option<(Key, Value)>> {
    let controls = hap.controls_mut()?;
    let key = match chosen.value("control") {
        Some((Value::Word(name), origin)) => {
            key_for(name).ok_or_else(|| Fault::new(unknown_control(name)).at(origin))?
        }
        Some((other, origin)) => return Err(Fault::wrong_kind(Kind::Word, other).at(origin)),
        None if let Some(last) = controls.last() => last.key.clone(),
        None => return Ok(None),
    };
    if [Control::S, Control::NOTE, Control::FREQ].map(Key::from).contains(&key) {
        let note = controls.get(Key::NOTE).and_then(Value::as_f64).unwrap_or_else(|| Control::NOTE.default_number());
        let hz = controls.get(Key::from(Control::FREQ)).cloned().unwrap_or(Value::Float(hz_of(note)));
        return Ok(Some((Key::from(Control::FREQ), hz)));
    }
    let usual = || match key.control()?.row().default {
        strd_controls::Fallback::Number(number) => Some(Value::Float(number)),
        _ => None,
    };
    Ok(controls.get(&key).cloned().or_else(usual).map(|value| (key, value)))
}

fn hz_of(note: f64) -> f64 {
    440.0 * ((note - 69.0) / 12.0).exp2()
}

fn wave(chosen: &Chosen, Onset { cycle, cps }: Onset, size: f64) -> Result<Offset> {
    let hz = chosen.number("sync")?.map_or(chosen.or("rate", 1.0)?, |turns| turns * cps);
    let running = if chosen.or("retrig", 0.0)? > 0.5 { 0.0 } else { cycle / cps * hz };
    let (phase, skew) = (running + chosen.or("phaseoffset", 0.0)?, chosen.or("skew", 0.5)?);
    let (shift, power) = (chosen.or("dcoffset", -0.5)?, chosen.or("curve", 1.0)?);
    let shape = match chosen.value("shape") {
        Some((Value::Word(word), _)) if let Some(shape) = LfoShape::named(word.as_str()) => shape,
        _ => LfoShape::numbered(chosen.or("shape", 0.0)?),
    };
    Ok(Box::new(move |seconds| {
        let share = (phase + seconds * hz).rem_euclid(1.0);
        let height = match shape {
            LfoShape::Triangle if share < skew => share / skew,
            LfoShape::Triangle => (1.0 - share) / (1.0 - skew),
            LfoShape::Sine => 0.5 + 0.5 * (TAU * share).sin(),
            LfoShape::Ramp => share,
            LfoShape::Saw => 1.0 - share,
            LfoShape::Square => f64::from(share < skew),
        };
        let offset = (height + shift) * size;
        offset.abs().powf(power).copysign(offset)
    }))
}

fn envelope(chosen: &Chosen, _: Onset, size: f64) -> Result<Offset> {
    let (attack, decay) = (chosen.or("attack", 0.005)?, chosen.or("decay", 0.14)?);
    let sustain = chosen.or("sustain", 0.0)?.clamp(0.0, 1.0);
    let (rising, falling) = (chosen.or("acurve", 0.0)?, chosen.or("dcurve", 0.0)?);
    Ok(Box::new(move |seconds| match seconds < attack {
        true => size * bent(seconds / attack, rising),
        false => size * (1.0 + (sustain - 1.0) * bent(((seconds - attack) / decay).min(1.0), falling)),
    }))
}

/// A share of a stage, bent by a curve from -1, slow at first, to 1, fast at first.
fn bent(share: f64, curve: f64) -> f64 {
    let power = 1.0 + 8.0 * curve.abs().min(1.0);
    if curve > 0.0 { 1.0 - (1.0 - share).powf(power) } else { share.powf(power) }
}
