//! Values that a performer moves: sliders, and signals that follow a MIDI controller or an OSC message.

use strd_vm::{Context, Input, Pattern, Ratio, Value};

use crate::parameter::{At, CountOrNone, Name, Number};

const HIGHEST_CONTROLLER: usize = 127;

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
