//! Turning the degrees of a scale into notes.

use strd_vm::{Context, Hap, Key, Pattern, Pitch, Result, Value};

use super::interval::Interval;
use super::own_scale::OwnScale;
use super::scale::Scale;
use super::{no_note, within_reach};
use crate::parameter::{At, Name};

builtins! {
    group "tonal";

    /// Turns numbers into the notes of a scale, counting from 0 at its root.
    ///
    /// Write the root, a colon and the kind of scale: `D:minor`, `C4:minor:pentatonic`. The root is C unless you give
    /// one, and in octave 3 unless you give another. Numbers go on into the octaves above and below, and fractions round
    /// up. A `#` or `b` after a number raises or lowers its note by a semitone.
    ///
    /// A note that has a name moves to the nearest note of the scale. With `anchor`, 0 is the note of the scale nearest
    /// to the anchor. Among controls it reads `note`, or else `n`, and sets `note`.
    ///
    /// A scale of your own is a list of semitones above the root, which need not be whole: `(D4, 0, 1.5, 3, 5, 7)`.
    ///
    /// example: n [0 2 4 7] # scale D:minor => note [D3 F3 A3 D4]
    /// example: n [-1 0 1 2] # scale C4:minor:pentatonic => note [Bb3 C4 Eb4 F4]
    /// example: n [0 2b 4] # scale C:major => note [C3 D#3 G3]
    /// example: n [0 1 2 3] # scale (C4, 0, 3.5, 7) => note [60 63.5 67 72]
    /// example: note [c3 e3 b3] # scale C:minor => note [C3 F3 C4]
    fn scale(cx, name: At<Name> = "the root and the kind of scale, such as `C:minor`", pat: Pattern) -> Pattern, steps Kept {
        if let Some(own) = OwnScale::read(&name.0) {
            let own = own.map_err(|fault| name.place.blame(fault))?;
            let put = move |cx: &mut Context, hap: &mut Hap| put_in_scale(cx, 0, hap, |value, _| own.note_for(value));
            return Ok(pat.map_values(cx, pat.holds(), put).into());
        }
        let scale = match &name.0 {
            Value::Word(word) => Scale::parse(word.as_str()),
            parts => Scale::parse(&parts.to_string()),
        };
        let scale = scale.map_err(|fault| name.place.blame(fault))?;
        pat.map_values(cx, pat.holds(), move |cx, hap| put_in_scale(cx, scale.id(), hap, |value, anchor| note_for(scale, value, anchor)))
    }
}

/// The controls that may hold a degree or a note. The first that an event has is used.
const SOURCES: [Key; 3] = [Key::NOTE, Key::N, Key::VALUE];

/// `id` is as for [`Hap::scale`], and `note_for` is given a degree and any anchor.
fn put_in_scale(
    cx: &mut Context,
    id: u16,
    hap: &mut Hap,
    note_for: impl Fn(&Value, Option<f64>) -> Result<Value>,
) -> Result<bool> {
    match &mut hap.value {
        Value::Controls(controls) => {
            let Some(source) = SOURCES.iter().find_map(|key| controls.setting(key)) else {
                cx.report(no_note("scale", &hap.value).at(hap.origin));
                return Ok(true);
            };
            let anchor = match controls.setting(Key::ANCHOR) {
                Some(anchor) => Some(within_reach(&anchor.value).map_err(|fault| fault.at(anchor.origin))?),
                None => None,
            };
            let origin = source.origin;
            let note = note_for(&source.value, anchor).map_err(|fault| fault.at(origin))?;
            controls.remove(Key::N);
            controls.remove(Key::VALUE);
            controls.set(Key::NOTE, note, origin);
        }
        plain => *plain = note_for(plain, None)?,
    }
    hap.scale = id;
    Ok(true)
}

/// As in Strudel, an anchor of 0 is none, and an anchored degree gives a MIDI number rather than a name.
fn note_for(scale: Scale, value: &Value, anchor: Option<f64>) -> Result<Value> {
    if let Value::Word(word) = value
        && let Some(pitch) = word.pitch()
    {
        return Ok(scale.nearest(pitch.midi()).to_value());
    }
    let (degree, sharps) = degree_and_sharps(value)?;
    Ok(match anchor.filter(|anchor| *anchor != 0.0) {
        Some(anchor) => (scale.anchored(degree, anchor).midi() + sharps).into(),
        None => (scale.note(degree) + Interval::of_semitones(sharps)).to_value(),
    })
}

/// Reads `2`, `1.5` or `-4#`.
pub(super) fn degree_and_sharps(value: &Value) -> Result<(i64, i64)> {
    if let Value::Word(word) = value
        && let Some(last_digit) = word.as_str().rfind(|character: char| character.is_ascii_digit())
        && let (number, signs) = word.as_str().split_at(last_digit + 1)
        && let (Ok(degree), Some((sharps, ""))) = (number.parse::<i32>(), Pitch::accidentals(signs))
    {
        return Ok((degree.into(), sharps.into()));
    }
    Ok((within_reach(value)?.ceil() as i64, 0))
}
