//! Values that a performer moves: sliders, and signals that follow a MIDI controller or an OSC message.

use strd_vm::{Context, Controls, Hap, Holds, Input, Key, Keys, Origin, Pattern, Ratio, Span, Traits, Value};

use crate::parameter::{At, CountOrNone, Name, Number};

const HIGHEST_CONTROLLER: usize = 127;
/// How many ports one score can have opened for their keys.
const MOST_KEYBOARDS: usize = 8;
/// A trial has every other key of four octaves.
const TRIAL_LOWEST: i64 = 36;
const TRIAL_NOTES: i64 = 25;

builtins! {
    group "inputs";

    /// A number that you can move while the music plays. On the page it is a slider in the code, and in the stage view
    /// keys move it. Anywhere else it is its first number.
    ///
    /// It moves in whole steps if all three numbers are whole and its ends are at least 4 apart.
    ///
    /// example: s hh*4 # lpf (slider 800 200 4000) => s hh*4 # lpf 800
    fn slider(_, value: Number = "where it stands", _least: Number = "its lowest value", _most: Number = "its highest value") -> Number {
        value.0
    }

    /// The notes that you play on a MIDI keyboard, with their velocity, its pedal and its bend. Each lasts while its key
    /// is down. What follows may set controls, change the notes, or add later copies.
    ///
    /// example: stack (s bd*4, midikeys any # transpose 12 # s piano) => s bd*4
    fn midikeys(cx, port: Name = "`any`, or part of the name of a MIDI input") -> Pattern {
        let port = port.0.to_string().to_lowercase();
        if cx.keyboards.len() < MOST_KEYBOARDS {
            cx.keyboards.insert(port.clone());
        }
        keys_of(port)
    }

    /// Follows a knob or fader of a MIDI controller, from 0 to 1. It is 0.5 until it is first moved.
    ///
    /// example: s hh*4 # lpf (knob 74 # range 400 4000) => s hh*4 # lpf 2200
    fn knob(cx, number: At<CountOrNone> = "the controller's CC number, from 0 to 127") -> Pattern {
        following(controller(cx, &number), middle())
    }

    /// As `knob`, with your own value for until it is first moved.
    ///
    /// example: s hh*4 # gain (knobOr 1 7) => s hh*4 # gain 1
    fn knobOr(cx, start: Value = "its value at first", number: At<CountOrNone> = "the controller's CC number, from 0 to 127") -> Pattern {
        following(controller(cx, &number), start)
    }

    /// Follows a number or a word that another program sends in the OSC message `/ctrl`, as it would to Tidal. It is 0.5
    /// until the first comes. Start strd with `--osc-in 6010` to listen.
    ///
    /// example: s hh*4 # pan (input [tilt]) => s hh*4 # pan 0.5
    fn input(_, name: Name = "the name in the message") -> Pattern {
        following(Input::Named(name.0.to_string()), middle())
    }

    /// As `input`, with your own value for until the first message comes.
    ///
    /// example: s hh*4 # speed (inputOr 1 [rate]) => s hh*4 # speed 1
    fn inputOr(_, start: Value = "its value at first", name: Name = "the name in the message") -> Pattern {
        following(Input::Named(name.0.to_string()), start)
    }
}

/// No one knows how long a key will be held, so a `sweep` takes one cycle.
fn keys_of(port: String) -> Pattern {
    Pattern::computed(Traits::UNKNOWN.holding(Holds::Controls), move |span, cx, out| {
        let play = |cx: &mut Context, whole: Span, note: i64, velocity: f64, out: &mut Vec<Hap>| {
            let Some(part) = whole.intersection(span) else { return Ok(()) };
            let mut controls = Controls::one(Key::NOTE, Value::Exact(Ratio::whole(note)), Origin::NONE);
            controls.set(Key::VELOCITY, Value::Float(velocity), Origin::NONE);
            cx.emit(out, || Hap::new(Some(whole), part, Value::Controls(controls), Origin::NONE))
        };
        match cx.keys.clone() {
            Keys::Down(press) if port == "any" || press.port.to_lowercase().contains(&port) => {
                play(cx, Span::cycle(press.cycle), press.note.into(), press.velocity, out)
            }
            Keys::Trial => (0..TRIAL_NOTES).try_for_each(|step| {
                let at = |step| &span.begin.floor() + &Ratio::new(step, TRIAL_NOTES);
                play(cx, Span::new(at(step), at(step + 1)), TRIAL_LOWEST + 2 * step, 0.8, out)
            }),
            _ => Ok(()),
        }
    })
}

fn middle() -> Value {
    Value::Exact(Ratio::new(1, 2))
}

fn controller(cx: &mut Context, number: &At<CountOrNone>) -> Input {
    if number.0 > HIGHEST_CONTROLLER {
        number.place.senseless(cx, &number.0.into(), "from 0 to 127", Some(HIGHEST_CONTROLLER.into()));
    }
    Input::Knob(number.0.min(HIGHEST_CONTROLLER) as u8)
}

fn following(input: Input, start: Value) -> Pattern {
    Pattern::signal(move |_, cx| cx.input(&input).unwrap_or(&start).clone())
}
