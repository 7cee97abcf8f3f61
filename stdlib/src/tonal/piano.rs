//! The piano's usual settings, as one function.

use strd_vm::{Context, Hap, Holds, Key, Operation, Origin, Pattern, Ratio, Result, Value};

use super::{no_note, within_reach};
use crate::parameter::At;

/// The top key of a piano, as a MIDI note.
const TOP_KEY: i64 = 108;

builtins! {
    group "controls";

    /// Plays notes on the piano, with low notes to the left and high ones to the right, as the player hears them.
    ///
    /// It needs samples called `piano`, or another `s` after it. Each note stops soon after its step ends, unless
    /// `clip` holds it longer.
    ///
    /// example: note [f#3 c8] # piano # s triangle => note [f#3 c8] # s triangle # release 0.1 # clip 1 # pan [0.5 0.75]
    fn piano(cx, pat: At<Pattern>) -> Controls {
        let (sound, origin) = (Value::word("piano"), pat.place.origin);
        pat.map_values(cx, Holds::Controls, move |cx, hap| seat(cx, hap, &sound, origin))
    }
}

fn seat(cx: &mut Context, hap: &mut Hap, sound: &Value, origin: Origin) -> Result<bool> {
    let key = key_of(&hap.value)?;
    if key.is_none() {
        cx.report(no_note("piano", &hap.value).at(hap.origin));
    }
    let controls = hap.controls_mut()?;
    if controls.get(Key::NOTE).is_none()
        && let Some(plain) = controls.remove(Key::VALUE)
    {
        controls.set(Key::NOTE, plain.value, plain.origin);
    }
    controls.set(Key::S, sound.clone(), origin);
    controls.set(Key::RELEASE, Ratio::new(1, 10).into(), origin);
    if controls.get(Key::CLIP).is_none() {
        controls.set(Key::CLIP, Ratio::ONE.into(), origin);
    }
    if let Some(key) = key {
        // The keyboard spans the middle half of the stereo field. As in Strudel, a pan of 0 counts as none.
        let place = Value::from(Ratio::new(TOP_KEY + 2 * key.min(TOP_KEY), 4 * TOP_KEY));
        let pan = match controls.setting(Key::PAN).filter(|pan| pan.value.as_f64() != Some(0.0)) {
            Some(pan) => Operation::Mul.apply(&pan.value, &place).map_err(|fault| fault.at(pan.origin))?,
            None => place,
        };
        controls.set(Key::PAN, pan, origin);
    }
    Ok(true)
}

/// The nearest key to an event's pitch, if it has one.
fn key_of(value: &Value) -> Result<Option<i64>> {
    let midi = match value {
        Value::Controls(controls) => {
            let hertz = controls.get(Key::FREQ).and_then(Value::as_f64).filter(|hertz| *hertz > 0.0);
            match (hertz, controls.setting(Key::NOTE).or_else(|| controls.setting(Key::VALUE))) {
                (Some(hertz), _) => 69.0 + 12.0 * (hertz / 440.0).log2(),
                (None, Some(note)) => within_reach(&note.value).map_err(|fault| fault.at(note.origin))?,
                (None, None) => return Ok(None),
            }
        }
        plain => within_reach(plain)?,
    };
    Ok(Some((midi + 0.5).floor().max(-1e9) as i64))
}
