//! The controls of time, pictures and outputs.

use super::*;

controls! {
    group "other", from super::superdirt::END;

    /// Changes the tempo, how fast all the music goes, as each event starts. It is in cycles per second: the default
    /// 0.5 is 120 beats a minute.
    ///
    /// example: s [bd hh sd hh] # cps <0.5 0.75>
    CPS = Row::number("cps", Plain)
        .usual(0.25, 1.0)
        .plausible(-ANY, 19.0)
        .played_by(&[BuiltIn, Midi, SuperDirt, Csound]);

    /// Plays a sound this many seconds late, for swing or a looser, more human feel.
    ///
    /// example: s hh*8 # nudge [0 0.03]*4
    NUDGE = Row::number("nudge", Seconds)
        .default(0.0)
        .usual(-0.1, 0.1)
        .limits(-0.25, 60.0)
        .played_by(&[BuiltIn, Midi, SuperDirt, Csound]);

    /// The colour of the events in pictures such as the piano roll: a name such as red, or a hex code. A second part,
    /// `color red:blue`, is kept as `colour`.
    ///
    /// example: s [bd sd] # color [red blue]
    COLOR = Row::new("color", Takes::Colour).parts(&[Control::COLOUR]);

    /// The second part of `color`.
    COLOUR = Row::text("colour").part_only();

    /// The text shown on the events in pictures such as the piano roll. `label kick:boom` also sets the text shown
    /// while the event plays.
    ///
    /// example: s [bd sd] # label [kick snare]
    LABEL = Row::text("label").parts(&[Control::ACTIVE_LABEL]);

    /// The second part of `label`: the text shown while the event plays.
    ACTIVE_LABEL = Row::text("activeLabel").part_only();

    /// The name or address of the computer that receives the events over OSC, such as the one running SuperDirt.
    ///
    /// example: s [bd sd] # oschost [localhost]
    OSCHOST = Row::text("oschost");

    /// The network port that receives the events over OSC; SuperDirt listens on 57120.
    ///
    /// example: s [bd sd] # oscport 57120
    OSCPORT = Row::number("oscport", Plain).usual(1.0, 65_535.0);

    /// Sends the events to a MIDI port rather than the built-in sound: any, part of the port's name, or virtual to make
    /// a port.
    ///
    /// example: note [c3 e3 g3] # midi any
    MIDI = Row::text("midi");

    /// Sends the events to an OSC address rather than the built-in sound: superdirt, or 'host:port'.
    ///
    /// example: s [bd sd] # osc superdirt
    OSC = Row::text("osc");

    /// Sends the events to a serial port rather than the built-in sound, a line for each: any, part of the port's name,
    /// or its path.
    ///
    /// example: note [c3 g3] # serial ttyUSB0
    SERIAL = Row::text("serial");

    /// Has an instrument of the orchestra that `--csound FILE.orc` names play the events, rather than the built-in
    /// sound.
    ///
    /// example: note [c3 g3] # csound organ
    CSOUND = Row::text("csound");

    /// A plain value that lies beside an event's controls.
    VALUE = Row::text("value").part_only();
}
