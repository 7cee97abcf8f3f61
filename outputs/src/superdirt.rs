//! What must change in a message, for SuperDirt to sound as the built-in sound does. `docs/osc.md` has the table.

use strd_controls::superdirt::{self, FULL_RESONANCE, GAIN_POWER, MIDDLE_C, MIDDLE_OCTAVE};
use strd_controls::{Control, Values};
use strd_scheduler::Event;

/// The `hold` of a sample that plays to its end, in seconds.
const TO_THE_END: f64 = 600.0;
/// SuperDirt loops a sample so many times, and not for so long. These bound how many it is asked for.
const LOOPS_A_SECOND: f64 = 8.0;
const MOST_LOOPS: f64 = 64.0;
/// A note that sustains below this level has died away.
const SILENT: f64 = 0.01;

/// Each name with its new number, or with none if it is not to be sent.
type Changes = Vec<(&'static str, Option<f64>)>;

/// An event with no sound is for some other receiver, and one for MIDI is only passed on.
pub(crate) fn changes(event: &Event) -> Changes {
    let values = event.values;
    let Some(sound) = values.word(Control::S) else { return Changes::new() };
    if superdirt::is_midi(sound) || values.has(Control::MIDICHAN) {
        return Changes::new();
    }
    let is_synth = superdirt::is_synth(sound);
    [
        level(event, is_synth),
        pitch(values, is_dirt_sample(sound)),
        filters(values),
        envelope(event, is_synth),
        effects(event),
        region(values),
    ]
    .concat()
}

fn level(event: &Event, is_synth: bool) -> Changes {
    let number = |control| event.values.number_or_default(control);
    // Its synths have a use of their own for `velocity`.
    let velocity = if is_synth { 1.0 } else { number(Control::VELOCITY) };
    // Its band-pass filter is as much louder as it is narrower.
    let narrowness = if event.values.has(Control::BANDF) { number(Control::BANDQ).max(1.0) } else { 1.0 };
    let gain = number(Control::GAIN) / Control::GAIN.default_number();
    let level = (gain * velocity * number(Control::POSTGAIN) * event.level / narrowness).abs();
    let mut changes = vec![("gain", (level != 1.0).then(|| level.powf(GAIN_POWER.recip()))), ("postgain", None)];
    changes.extend((!is_synth).then_some(("velocity", None)));
    changes
}

/// Any other name may be a synth of the user's own, on which a note is its own pitch.
fn is_dirt_sample(sound: &str) -> bool {
    !superdirt::is_synth(sound) && strd_sound::is_in_dirt_samples(sound)
}

fn pitch(values: &Values, is_sample: bool) -> Changes {
    let octaves = values.number(Control::OCTAVE);
    let raise = if is_sample { MIDDLE_C - superdirt::sample_root() } else { 0.0 };
    let moved = raise + 12.0 * octaves.unwrap_or(0.0);
    match (values.unclamped(Control::FREQ), values.unclamped(Control::NOTE)) {
        (Some(hz), _) => vec![("freq", Some(hz * (moved / 12.0).exp2()))],
        (None, Some(note)) => vec![("note", Some(note - MIDDLE_C + moved))],
        // A `note` would win over `n`.
        (None, None) => vec![("note", None), ("octave", octaves.map(|octaves| MIDDLE_OCTAVE + octaves))],
    }
}

fn filters(values: &Values) -> Changes {
    let peak = |control| values.number(control).map(|decibels| (decibels / FULL_RESONANCE).max(0.0));
    vec![("resonance", peak(Control::RESONANCE)), ("hresonance", peak(Control::HRESONANCE))]
}

/// SuperDirt's envelope is a rise, a hold and a fall, within a length that is called `sustain`.
fn envelope(event: &Event, is_synth: bool) -> Changes {
    let values = event.values;
    let is_looped = !is_synth && values.number(Control::LOOP).is_some_and(|on| on != 0.0);
    let stages = [Control::ATTACK, Control::DECAY, Control::SUSTAIN, Control::RELEASE];
    let has_own_decay = is_synth && !values.has(Control::ATTACK) && !values.has(Control::RELEASE);
    let has_envelope = stages.into_iter().any(|stage| values.has(stage)) && !has_own_decay;
    if values.has(Control::HOLD) || !(has_envelope || is_looped) {
        return Changes::new();
    }
    let time = |stage: Control| values.number(stage).unwrap_or(stage.row().limits.least);
    let is_held = is_synth || is_looped || values.has(Control::CLIP) || values.has(Control::RELEASE);
    let held = if is_held { event.length * values.number_or_default(Control::CLIP) } else { TO_THE_END };
    let is_plucked = values.has(Control::DECAY) && values.number(Control::SUSTAIN).is_none_or(|level| level < SILENT);
    let attack = time(Control::ATTACK).min(held);
    let (hold, release) = match is_plucked && attack + time(Control::DECAY) < held + time(Control::RELEASE) {
        true => (0.0, time(Control::DECAY)),
        false => (held - attack, time(Control::RELEASE)),
    };
    let length = attack + hold + release;
    let mut changes =
        vec![("attack", Some(attack)), ("hold", Some(hold)), ("release", Some(release)), ("curve", Some(0.0))];
    // With a length of its own, a sample is not looped.
    changes.extend([("legato", None), ("sustain", (is_held && !is_looped).then_some(length))]);
    changes.extend(is_looped.then(|| ("loop", Some((length * LOOPS_A_SECOND).ceil().min(MOST_LOOPS)))));
    changes
}

fn effects(event: &Event) -> Changes {
    let (values, mut changes) = (event.values, Changes::new());
    if let Some(seconds) = values.number(Control::ROOMSIZE).filter(|seconds| *seconds <= superdirt::LARGEST_ROOM) {
        changes.push(("size", Some(superdirt::room_size(seconds))));
    }
    if values.has(Control::DELAY) && !values.has(Control::LOCK) {
        let in_time = values.number_or_default(Control::DELAYSYNC) / event.cps;
        let feedback = values.number_or_default(Control::DELAYFEEDBACK);
        let seconds = values.number(Control::DELAYTIME).unwrap_or(in_time);
        changes.extend([("delaytime", Some(seconds)), ("delayfeedback", Some(feedback)), ("delaysync", None)]);
    }
    if let Some(hz) =
        values.number(Control::TREMOLOSYNC).map(|times| times * event.cps).or(values.number(Control::TREMOLO))
    {
        let depth = values.number_or_default(Control::TREMOLODEPTH);
        changes.extend([
            ("tremolorate", Some(hz)),
            ("tremolodepth", Some(depth)),
            ("tremolo", None),
            ("tremolosync", None),
        ]);
    }
    changes
}

/// Backwards, strd counts `begin` and `end` from the end of a sample, and SuperDirt from its start.
fn region(values: &Values) -> Changes {
    let is_backwards = values.number_or_default(Control::SPEED) < 0.0;
    let mirrored = |edge| Some(1.0 - values.number_or_default(edge));
    match is_backwards && (values.has(Control::BEGIN) || values.has(Control::END)) {
        true => vec![("begin", mirrored(Control::END)), ("end", mirrored(Control::BEGIN))],
        false => Changes::new(),
    }
}
