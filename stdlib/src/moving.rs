//! Values that move during a note, and the stages and sends of the mixer.

use strd_controls::Control;
use strd_vm::{BEATS_A_CYCLE, Kind, Operand, Problem, Traits, Value};
use strd_vm::{Context, Controls, Fault, Flow, Hap, Holds, Key, Moment, Moving, Pattern, Ratio, Result, Span};

use crate::parameter::{Argument, At, Change, Name, Read, items};
use crate::signal::pulse;

/// A sweep is read no further than this, since at 1 its pattern would start again.
const END_OF_SWEEP: f64 = 1.0 - 1e-6;

builtins! {
    group "moving";

    /// Makes a control go on reading a pattern for as long as its note sounds. Without it, a control is read once, as the
    /// note starts. A step is reached in a few milliseconds, and a rest keeps the last value.
    ///
    /// example: note [a2,c3,e3]/4 # s supersaw # lpf (saw/4 # rangex 200 8000 # follow)
    /// example: note f1/4 # s saw # lpf 500 # lpsync (follow [2 4 8 6])
    fn follow(_, pat: At<Pattern> = "the numbers or pitches to follow") -> Pattern {
        moving(pat, |event, moment| event.after(moment.along))
    }

    /// Stretches one cycle of a pattern over each note, as a control that moves. Its last value holds through the release.
    ///
    /// example: s [sine ~ sine sine] # note (sweep (saw # range 84 48))
    fn sweep(_, pat: At<Pattern> = "the numbers or pitches to go through") -> Pattern {
        moving(pat, |event, moment| Span::cycle(event.begin.floor()).after(moment.share.min(END_OF_SWEEP)))
    }

    /// The seconds that some cycles take, at the tempo of the note.
    ///
    /// example: s white/4 # attack (inCycles 4) => s white/4 # attack 8
    fn inCycles(_, cycles: Pattern = "how many cycles") -> Pattern {
        cycles.map_events(Holds::Plain, |cx, hap| {
            hap.value = strd_vm::Operation::Div.apply(&hap.value, &cx.tempo.clone().into())?;
            Ok(true)
        })
    }

    /// Passes each note through stages of effects in the order that you write them, before its other effects.
    ///
    /// A stage can also be a function from a wave to a wave.
    ///
    /// example: note a1*4 # s saw # fx (lpf 400, distort 2, lpf 3000)
    fn fx(cx, stages: Stages = "the effects of each stage", pat: Pattern) -> Pattern {
        stages.0.iter().fold(pat, |pat, stage| pat.with_stage(cx, stage))
    }

    /// Passes the sum of a track's notes through stages of effects, in order. Their values always follow their patterns,
    /// and their tails ring on through an edit.
    ///
    /// example: note [a2,c3,e3] # s saw # insert (chorus 0.5, hpf 200)
    fn insert(cx, stages: Vec<Change> = "the effects of each stage", pat: Pattern) -> Pattern {
        stages.iter().try_fold(pat, |pat, stage| Ok::<_, Fault>(pat.with_insert(Pattern::stage(cx, &stage.0.value)?)))?
    }

    /// Also feeds a track's sound to another track, in which `sent` stands for it. It takes the sound as the `insert`s
    /// before it leave it.
    ///
    /// example: a: s [bd sd] # send hall 0.4; hall: sent # insert (room 1 # dry 0)
    fn send(cx, track: At<Name> = "the name of the track", amount: At<Pattern> = "how much, from 0 to 1", pat: Pattern) -> Pattern {
        cx.has_sends = true;
        let (name, origin) = (track.value.0.clone(), track.place.origin);
        let amounts = amount.value.name_as(cx, vec![Key::from(Control::SENDGAIN)], amount.place.origin);
        pat.with_insert(amounts.map_events(Holds::Controls, move |_, hap| {
            hap.controls_mut()?.set(Key::from(Control::SENDTO), name.clone(), origin);
            Ok(true)
        }))
    }

    /// Stands for all that other tracks `send` to this one. So a shared reverb has a meter, a mute and a stem, like any track.
    ///
    /// example: a: s [bd sd] # send hall 0.4; hall: sent # insert (room 1 # dry 0)
    fn sent(cx) -> Pattern {
        // An event on each beat, so that a new or unmuted return is soon heard.
        pulse(cx, &Ratio::whole(BEATS_A_CYCLE)).map_events(Holds::Controls, |_, hap| {
            hap.value = Value::Controls(Controls::one(Key::from(Control::RETURNS), Value::from(1_i64), hap.origin));
            Ok(true)
        })
    }
}

/// Patterns of controls, or functions of waves.
struct Stages(Vec<Pattern>);

impl Read for Stages {
    const KIND: Kind = Kind::Patterns;

    fn read(cx: &mut Context, operand: &Operand, _: Argument) -> Result<Self> {
        let stages = items(cx, operand)?.iter().map(|stage| match stage.value {
            Value::Function(_) => Pattern::of_wave_function(cx, stage).or_else(|fault| match fault.problem {
                Problem::WrongKind { wanted: Kind::Function, .. } => stage.to_pattern(),
                _ => Err(fault),
            }),
            _ => stage.to_pattern(),
        });
        stages.collect::<Result<_>>().map(Self)
    }
}

/// A signal whose value moves. An event reads a signal over its own whole span, from which `time_of` finds each moment.
fn moving(pat: At<Pattern>, time_of: fn(&Span, Moment) -> Ratio) -> Pattern {
    let (source, origin) = (pat.value, pat.place.origin);
    let traits = Traits::of([&source]).holding(Holds::Plain).flowing(Flow::Signal);
    Pattern::computed(traits, move |span, cx, out| {
        let Some(first) = source.latest_at(cx, &time_of(span, Moment { share: 0.0, along: 0.0 }))? else {
            return Ok(());
        };
        let onset = match first.value.to_f64() {
            Ok(onset) => onset,
            Err(fault) => return cx.survive(fault.at(first.origin.or(origin))),
        };
        let (source, event) = (source.clone(), span.clone());
        let value = Moving::new(cx, onset, move |cx, moment| number_at(&source, cx, &time_of(&event, moment)));
        cx.emit(out, || Hap::new(None, span.clone(), Value::Moving(value), first.origin.or(origin)))
    })
}

fn number_at(source: &Pattern, cx: &mut Context, time: &Ratio) -> Result<Option<f64>> {
    source.at(cx, time)?.map(|hap| hap.value.to_f64().map_err(|fault| fault.at(hap.origin))).transpose()
}
