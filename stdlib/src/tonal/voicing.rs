//! Turning chord symbols into notes.

use strd_vm::{Context, Controls, Fault, Hap, Holds, Key, Operation, Origin, Pattern, Pitch, Problem, Ratio};
use strd_vm::{Result, Traits, Value, Vocabulary, Word};

use super::chord::Chord;
use super::dictionary::{Dictionary, Shape};
use super::interval::{Interval, Note};
use super::{met_by, unknown, within_reach};
use crate::parameter::At;

builtins! {
    group "tonal";

    /// Turns chord names such as `C`, `Am7` or `Fmaj7` into notes, placed so that one chord leads smoothly to the next.
    ///
    /// Set these before it. `anchor` is the note that each chord stays next to (c5), and `mode` says how: `below`,
    /// `above`, `duck` (below, leaving the anchor itself out) or `root` (the root in the bass). `offset` picks a higher
    /// or lower shape, and `dict` another set of shapes. With `n`, it plays only that note of the chord, counting from 0.
    ///
    /// example: chord <C Am> # voicing => note <[E3,C4,E4,G4,C5] [A3,C4,E4,A4,C5]>
    /// example: chord [C F] # dict triads # mode above:c4 # voicing => note [[C4,E4,G4] [C4,F4,A4]]
    /// example: n [0 1 2 3] # chord C # dict triads # voicing => note [64 67 72 76]
    fn voicing(_, pat: Pattern) -> Controls {
        Pattern::computed(Traits::like(&pat).holding(Holds::Controls), move |span, cx, out| {
            pat.with_events(span, cx, out, |cx, chords, out| {
                chords.drain(..).try_for_each(|hap| {
                    let origin = hap.origin;
                    voice(cx, hap, out).or_else(|fault| cx.survive(met_by("voicing", fault).at(origin)))
                })
            })
        })
    }

    /// Plays the root of each chord, for a bass line. Any other controls are dropped, so set the sound after it.
    ///
    /// example: chord [C^7 F#m Bb7] # rootNotes 2 => note [C2 F#2 Bb2]
    fn rootNotes(cx, octave: At<Ratio> = "the octave to play in", pat: Pattern) -> Pattern {
        let nearest = octave.round().clamp(Ratio::whole(-1_000), Ratio::whole(1_000));
        if nearest != *octave {
            octave.place.senseless(cx, &octave, "a whole number, such as 2", Some(nearest.clone()));
        }
        let raised = Interval::octaves(nearest.floor_i64() - i64::from(Pitch::DEFAULT_OCTAVE));
        pat.map_values(cx, pat.holds(), move |cx, hap| {
            let (chord, _, origin) = chord_of(cx, hap).map_err(|fault| met_by("rootNotes", fault))?;
            let note = (Note::from(chord.root) + raised).to_value();
            hap.value = if hap.value.is_plain() { note } else { Value::Controls(Controls::one(Key::NOTE, note, origin)) };
            Ok(true)
        })
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Mode {
    #[default]
    Below,
    Above,
    Duck,
    Root,
}

const MODES: [(&str, Mode); 4] =
    [("below", Mode::Below), ("above", Mode::Above), ("duck", Mode::Duck), ("root", Mode::Root)];
pub(super) static MODE_NAMES: Vocabulary =
    Vocabulary { noun: "voicing mode", words: || MODES.map(|(name, _)| name.to_owned()).into() };

/// C5, as a MIDI note.
const USUAL_ANCHOR: f64 = 72.0;
/// As in Strudel, the octave of an anchor that has none written.
const ANCHOR_OCTAVE: i16 = 4;
/// The controls that `voicing` uses up.
const CONSUMED: [Key; 7] = [Key::CHORD, Key::DICTIONARY, Key::ANCHOR, Key::MODE, Key::OFFSET, Key::OCTAVES, Key::N];

impl Mode {
    fn named(name: &Value) -> Result<Self> {
        let found = MODES.iter().find(|(each, _)| matches!(name, Value::Word(word) if word.as_str() == *each));
        found.map(|(_, mode)| *mode).ok_or_else(|| unknown(&MODE_NAMES, &name.to_string()))
    }

    /// The shape to play, and the MIDI note of its root. Its top or bottom note comes as near to the anchor as it can
    /// without passing it, before `offset` moves on to another shape.
    fn place(self, shapes: &[Shape], root: i64, anchor: i64, offset: i64) -> (&Shape, i64) {
        let edge =
            |shape: &Shape| if matches!(self, Self::Below | Self::Duck) { shape[shape.len() - 1] } else { shape[0] };
        let gap = |shape: &Shape| (anchor - root - edge(shape)).rem_euclid(12);
        let candidates = if self == Self::Root { 1 } else { shapes.len() };
        let nearest = (0..candidates).min_by_key(|index| gap(&shapes[*index])).unwrap_or(0) as i64;
        let count = shapes.len() as i64;
        let shape = &shapes[(nearest + offset).rem_euclid(count) as usize];
        let octaves = (offset + count - 1).div_euclid(count);
        (shape, anchor - gap(shape) - edge(shape) + 12 * octaves)
    }
}

/// An event's `chord`, or else its plain value, with its name and where that was written.
fn chord_of(cx: &mut Context, hap: &Hap) -> Result<(Chord, Word, Origin)> {
    let setting =
        hap.controls().and_then(|controls| controls.setting(Key::CHORD).or_else(|| controls.setting(Key::VALUE)));
    match setting.map_or((&hap.value, hap.origin), |setting| (&setting.value, setting.origin)) {
        (Value::Word(word), origin) => {
            Ok((Chord::named(cx, word).map_err(|fault| fault.at(origin))?, word.clone(), origin))
        }
        (other, origin) => Err(Fault::new(Problem::NoChord { found: other.clone() }).at(origin)),
    }
}

fn read<T>(controls: &Controls, key: Key, read: impl Fn(&Value) -> Result<T>) -> Result<Option<T>> {
    controls.setting(key).map(|setting| read(&setting.value).map_err(|fault| fault.at(setting.origin))).transpose()
}

fn anchor_midi(anchor: &Value) -> Result<f64> {
    match if let Value::Word(word) = anchor { word.pitch() } else { None } {
        Some(pitch) => Ok(Pitch { octave: pitch.octave.or(Some(ANCHOR_OCTAVE)), ..pitch }.midi() as f64),
        None => within_reach(anchor),
    }
}

/// Fractions round up, as degrees of a scale do.
fn index(number: &Value) -> Result<i64> {
    number.to_f64()?;
    Ok(within_reach(number)?.ceil() as i64)
}

/// Appends one event for each note of this event's chord.
fn voice(cx: &mut Context, mut hap: Hap, out: &mut Vec<Hap>) -> Result<()> {
    let (chord, name, origin) = chord_of(cx, &hap)?;
    let controls = hap.controls_mut()?;
    let dictionary = read(controls, Key::DICTIONARY, Dictionary::named)?.unwrap_or_default();
    let shapes = dictionary.shapes(chord, &name).map_err(|fault| fault.at(origin))?;
    let mode = read(controls, Key::MODE, Mode::named)?.unwrap_or_default();
    let anchor = read(controls, Key::ANCHOR, anchor_midi)?.unwrap_or(USUAL_ANCHOR);
    let offset = read(controls, Key::OFFSET, index)?.unwrap_or(0);

    let (shape, root) = mode.place(shapes, chord.root.midi(), anchor.floor() as i64, offset);
    let notes = shape.iter().map(|above| root + above).filter(|midi| mode != Mode::Duck || *midi as f64 != anchor);
    let only = match read(controls, Key::N, index)? {
        Some(n) => {
            let count = notes.clone().count().max(1) as i64;
            let leap = Value::from(12 * n.div_euclid(count));
            let leap = read(controls, Key::OCTAVES, |octaves| Operation::Mul.apply(octaves, &leap))?.unwrap_or(leap);
            let Some(midi) = notes.clone().nth(n.rem_euclid(count) as usize) else { return Ok(()) };
            Some(Operation::Add.apply(&midi.into(), &leap)?)
        }
        None => None,
    };

    if controls.get(Key::CHORD).is_none() {
        controls.remove(Key::VALUE);
    }
    controls.retain(|key| !CONSUMED.contains(key));
    // As in Strudel, a `note` that was already there wins over the chord's.
    let keeps_note = controls.get(Key::NOTE).is_some();
    let mut play = |note: Value| {
        let mut hap = hap.clone();
        if !keeps_note {
            hap.controls_mut()?.set(Key::NOTE, note, origin);
        }
        cx.emit(out, || hap)
    };
    match only {
        Some(note) => play(note),
        None => notes.map(|midi| Note::of_midi(midi).to_value()).try_for_each(play),
    }
}
