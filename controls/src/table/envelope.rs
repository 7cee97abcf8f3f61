//! The controls that shape a note in time.

use super::*;

controls! {
    group "envelope", from super::level::END;

    /// How many seconds a note takes to fade in: short is sharp, and long is a gentle swell.
    ///
    /// example: note [c3,e3,g3] # s sawtooth # attack <0.01 0.5>
    ATTACK = Row::number("attack att", Seconds)
        .default(0.001)
        .usual(0.0, 2.0)
        .plausible(0.0, 49.0)
        .limits(0.001, 600.0)
        .played_by(&[BuiltIn, SuperDirt]);

    /// How many seconds a note takes to fall from its loudest to the `sustain` level. Without `sustain` it dies away,
    /// like a plucked string.
    ///
    /// example: note [c3 e3 g3 e3] # s square # decay <0.05 0.3>
    DECAY = Row::number("decay dec", Seconds)
        .default(0.05)
        .usual(0.0, 2.0)
        .plausible(0.0, 49.0)
        .limits(0.001, 600.0)
        .played_by(&[BuiltIn]);

    /// How loud a note stays while it is held, from 0 to 1. Samples stay at 1 until you shape the envelope.
    ///
    /// example: note [c3 g3] # s sawtooth # decay 0.1 # sustain <0.1 0.8>
    SUSTAIN = Row::number("sustain sus", Share)
        .default(0.6)
        .usual(0.0, 1.0)
        .plausible(-1.0, 9.0)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn]);

    /// How many seconds a note takes to fade out after it ends; longer lets it ring on.
    ///
    /// example: note [c4 ~ g4 ~] # s triangle # release <0.05 1>
    RELEASE = Row::number("release rel", Seconds)
        .default(0.01)
        .usual(0.0, 4.0)
        .plausible(0.0, 49.0)
        .limits(0.01, 600.0)
        .played_by(&[BuiltIn, SuperDirt]);

    /// The length of each note as a share of its step: 0.5 is short and staccato, and 2 overlaps the next. It cuts
    /// samples off at that length too.
    ///
    /// example: note [c3 e3 g3 e3] # s square # clip <0.25 1>
    CLIP = Row::number("clip legato", Plain)
        .default(1.0)
        .usual(0.0, 2.0)
        .played_by(&[BuiltIn, Midi, SuperDirt, Csound]);

    /// Gives every note the same length, in cycles, however long its step is. It cuts samples off at that length too.
    ///
    /// example: note [c3 [e3 g3]] # s square # duration 0.1
    DURATION = Row::number("duration dur", Cycles).usual(0.0, 4.0).played_by(&[BuiltIn, Midi, SuperDirt, Csound]);
}
