//! Tunings other than twelve equal steps, and the way between notes and frequencies.

use std::sync::Arc;

use strd_controls::{Control, hz_of_note, note_of_hz};
use strd_vm::{Context, Fault, Hap, Key, Kind, Operand, Pattern, Problem, Result, Value, cost};

use super::own_scale::with_root;
use super::tuning::Tuning;
use super::{no_note, within_reach};
use crate::parameter::{At, Name};

/// The note of step 0, which is 220 Hz.
const XEN_ROOT: f64 = 57.0;
/// [`Hap::scale`] is this plus the number of steps, for an event in an equal tuning. No scale has so high a number.
const FIRST_EDO: u16 = 1 << 15;

builtins! {
    group "tuning";

    /// Plays in another tuning. It turns the steps in `i` or `n` into `freq`, counting from 220 Hz. A `note`, as `scale`
    /// and `voicing` give, moves to the tuning's nearest step.
    ///
    /// The tuning is equal steps such as `31edo` or `13ed3`; a list of ratios; one of `12ji`, `meantone`, `werckmeister`,
    /// `pythagorean`, `slendro` and `pelog`; or a Scala file beside the score, as `'bells.scl'`. A note before it, as in
    /// `C4:12ji`, is step 0.
    ///
    /// example: i [0 31 62] # xen 31edo => freq [220 440 880]
    /// example: n [0 1 2 3] # xen (1, 5/4, 3/2) # s piano
    /// example: chord <C F> # voicing # xen C:12ji # s organ
    fn xen(cx, tuning: At<Name> = "the tuning", pat: Pattern) -> Pattern, steps Kept {
        let (root, parts) = with_root(tuning.0.parts(), XEN_ROOT);
        let tuning = Tuning::read(parts).map_err(|fault| tuning.place.blame(fault))?;
        tune(cx, "xen", &pat, (root, tuning), hz_of_note)?
    }

    /// Turns `n` into `freq` in a scale of large and small steps, whose sum divides the octave. Write its root, its row
    /// of `L` and `s`, and the size of each: `C:LLsLLLs:2:1` is C major, and `C:LLsLLLs:5:3` is the same in 31 steps.
    ///
    /// example: n [0 7] # edoScale A3:LLsLLLs:5:3 => freq [220 440]
    fn edoScale(cx, scale: At<Name> = "the root, the steps and their two sizes", pat: Pattern) -> Pattern, steps Kept {
        let read = large_and_small(&scale.0).map_err(|fault| scale.place.blame(fault))?;
        tune(cx, "edoScale", &pat, read, std::convert::identity)?
    }

    /// Moves `freq` from a tuning on 220 Hz to the same on another frequency. `new:old` starts from another than 220.
    ///
    /// example: i [0 12] # xen 12edo # withBase 110 => freq [110 220]
    fn withBase(cx, base: At<Name> = "the frequency of step 0", pat: Pattern) -> Pattern, steps Kept {
        let [new, old] = numbers(&base, [0.0, hz_of_note(XEN_ROOT)])?;
        pat.map_values(cx, pat.holds(), move |cx, hap| scale_frequency(cx, "withBase", hap, new / old))
    }

    /// Moves `freq` by steps of the equal tuning that `xen` gave it, or else by semitones. `steps:count` says how many
    /// make an octave.
    ///
    /// example: freq [220 220] # ftrans [0 19:19] => freq [220 440]
    fn ftrans | fTrans | ftranspose | fTranspose(cx, steps: At<Name> = "how many steps", pat: Pattern) -> Pattern, steps Kept {
        let [steps, count] = numbers(&steps, [0.0, 0.0])?;
        pat.map_values(cx, pat.holds(), move |cx, hap| {
            let count = if count > 0.0 { count } else { hap.scale.checked_sub(FIRST_EDO).map_or(12.0, f64::from) };
            scale_frequency(cx, "ftrans", hap, (steps / count).exp2())
        })
    }

    /// The frequency of each note. Among controls, it turns `note` into `freq`.
    ///
    /// example: [a3 69] # toHz => [220 440]
    fn toHz | getFreq(cx, pat: Operand) -> Pattern {
        pat.map_values(cx, pat.value.holds(), |cx, hap| convert(cx, "toHz", hap, [Key::NOTE, Key::FREQ], hz_of_note))?
    }

    /// The MIDI note of each frequency, which may lie between two keys. Among controls, it turns `freq` into `note`.
    ///
    /// example: [220 440] # toNote => [57 69]
    fn toNote(cx, pat: Operand) -> Pattern {
        pat.map_values(cx, pat.value.holds(), |cx, hap| convert(cx, "toNote", hap, [Key::FREQ, Key::NOTE], note_of_hz))?
    }
}

/// Gives each event the frequency of its step or note. A plain step becomes what `plain` makes of its MIDI note.
fn tune(
    cx: &mut Context,
    function: &'static str,
    pat: &Pattern,
    (root, tuning): (f64, Tuning),
    plain: fn(f64) -> f64,
) -> Result<Pattern> {
    cx.spend(tuning.len() * cost::ITEM)?;
    let tuning = Arc::new(tuning);
    Ok(pat.map_values(cx, pat.holds(), move |cx, hap| {
        let own = tuning.clone();
        let of_step = move |step| root + own.height(step);
        match &mut hap.value {
            Value::Controls(controls) => {
                let step = Key::of(Control::I);
                let Some(source) = [step, Key::NOTE, Key::N, Key::VALUE].iter().find_map(|key| controls.remove(key))
                else {
                    cx.report(no_note(function, &hap.value).at(hap.origin));
                    return Ok(true);
                };
                let hz = if source.key == Key::NOTE {
                    cx.spend(tuning.len() / 8)?;
                    // A bend is kept as it is, so that it does not turn into steps.
                    let note = within_reach(&source.value).map_err(|fault| fault.at(source.origin))?;
                    let retuning = root + tuning.in_place_of(note - root) - note;
                    changed(&source.value, move |note| hz_of_note(note + retuning))
                } else {
                    changed(&source.value, move |step| hz_of_note(of_step(step)))
                };
                controls.set(Key::FREQ, hz.map_err(|fault| fault.at(source.origin))?, source.origin);
            }
            value => *value = changed(value, move |step| plain(of_step(step)))?,
        }
        hap.scale = if tuning.is_edo { FIRST_EDO + tuning.len() as u16 } else { 0 };
        Ok(true)
    }))
}

/// The root and the steps of `C:LLsLLLs:2:1`.
fn large_and_small(written: &Value) -> Result<(f64, Tuning)> {
    let wanted = "a root, a row of `L` and `s`, and their sizes, as in `C:LLsLLLs:2:1`";
    let misshapen = || Fault::new(Problem::Unusable { found: format!("`{written}`"), wanted });
    let text = written.to_string();
    let [root, row, large, small] = Vec::from_iter(text.split(':'))[..] else { return Err(misshapen()) };
    let root = strd_vm::Pitch::parse(root).ok_or_else(misshapen)?.midi() as f64;
    let size = |letter| {
        let size = if letter == 'L' { large } else { Some(small).filter(|_| "sS".contains(letter))? };
        size.parse::<f64>().ok().filter(|size| *size > 0.0)
    };
    let sizes: Vec<_> = row.chars().map(size).collect::<Option<_>>().ok_or_else(misshapen)?;
    let all: f64 = sizes.iter().sum();
    let heights = sizes.iter().scan(0.0, |below, size| Some(12.0 * std::mem::replace(below, *below + size) / all));
    Ok((root, Tuning::of_steps(heights.collect())?))
}

/// The parts of `a:b`, each in place of its default.
fn numbers(written: &At<Name>, mut numbers: [f64; 2]) -> Result<[f64; 2]> {
    for (number, part) in numbers.iter_mut().zip(written.0.parts()) {
        *number =
            crate::parameter::no_pitch(part).and_then(Value::to_f64).map_err(|fault| written.place.blame(fault))?;
    }
    Ok(numbers)
}

/// A number, which may be moving, after a change.
pub(super) fn changed(value: &Value, change: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Result<Value> {
    let change = move |value: &Value| {
        Value::float(change(value.as_f64().ok_or_else(|| Fault::wrong_kind(Kind::Number, value))?))
    };
    if let Value::Moving(moving) = value { moving.map(change) } else { change(value) }
}

/// Multiplies an event's `freq`, or its plain value. A `note` becomes a `freq` first.
fn scale_frequency(cx: &mut Context, function: &str, hap: &mut Hap, ratio: f64) -> Result<bool> {
    if hap.controls().is_some_and(|controls| controls.get(Key::FREQ).is_none()) {
        return convert(cx, function, hap, [Key::NOTE, Key::FREQ], move |note| hz_of_note(note) * ratio);
    }
    convert(cx, function, hap, [Key::FREQ, Key::FREQ], move |hz| hz * ratio)
}

/// Changes a plain value, or turns one control into another.
fn convert(
    cx: &mut Context,
    function: &str,
    hap: &mut Hap,
    [from, to]: [Key; 2],
    change: impl Fn(f64) -> f64 + Send + Sync + 'static,
) -> Result<bool> {
    match &mut hap.value {
        Value::Controls(controls) => match controls.remove(from) {
            Some(old) => {
                controls.set(to, changed(&old.value, change).map_err(|fault| fault.at(old.origin))?, old.origin)
            }
            None if controls.get(to).is_some() => {}
            None => cx.report(no_note(function, &hap.value).at(hap.origin)),
        },
        plain => *plain = changed(plain, change)?,
    }
    Ok(true)
}
