//! The controls of the shelving and peaking filters.

use super::*;

controls! {
    group "filter", from super::filter::END;

    /// Turns the bass below this many Hz up or down. `lowshelf 120:-3` also sets `lowshelfgain`.
    ///
    /// example: s [bd sd] # lowshelf <150:6 150:-12>
    LOWSHELF = Row::number("lowshelf", Hz)
        .parts(&[Control::LOWSHELFGAIN])
        .usual(40.0, 500.0)
        .plausible(10.0, 100_000.0)
        .limits(10.0, 24_000.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// How many decibels `lowshelf` adds to the bass; negative takes away.
    ///
    /// example: s [bd sd] # lowshelf 150 # lowshelfgain <6 -12>
    LOWSHELFGAIN = Row::number("lowshelfgain", Decibels)
        .default(6.0)
        .usual(-12.0, 12.0)
        .limits(-48.0, 24.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// Turns the treble above this many Hz up or down. `highshelf 8000:2` also sets `highshelfgain`.
    ///
    /// example: s [hh sd] # highshelf <4000:6 4000:-12>
    HIGHSHELF = Row::number("highshelf", Hz)
        .parts(&[Control::HIGHSHELFGAIN])
        .usual(2000.0, 12_000.0)
        .plausible(10.0, 100_000.0)
        .limits(10.0, 24_000.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// How many decibels `highshelf` adds to the treble; negative takes away.
    ///
    /// example: s [hh sd] # highshelf 4000 # highshelfgain <6 -12>
    HIGHSHELFGAIN = Row::number("highshelfgain", Decibels)
        .default(6.0)
        .usual(-12.0, 12.0)
        .limits(-48.0, 24.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// Turns the sound near this many Hz up or down. `peak 400:-4:2` also sets `peakgain` and `peakq`.
    ///
    /// example: note [c2 g2] # s sawtooth # peak <500:9 2000:9>
    PEAK = Row::number("peak", Hz)
        .parts(&[Control::PEAKGAIN, Control::PEAKQ])
        .usual(100.0, 8000.0)
        .plausible(10.0, 100_000.0)
        .limits(10.0, 24_000.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// How many decibels `peak` adds at its frequency; negative takes away.
    ///
    /// example: note [c2 g2] # s sawtooth # peak 800 # peakgain <9 -12>
    PEAKGAIN = Row::number("peakgain", Decibels)
        .default(6.0)
        .usual(-12.0, 12.0)
        .limits(-48.0, 24.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// How narrow the band of `peak` is: 1.4 is an octave wide, and higher is narrower.
    ///
    /// example: note [c2 g2] # s sawtooth # peak 800:9 # peakq <0.7 6>
    PEAKQ = Row::number("peakq", Plain)
        .default(1.0)
        .usual(0.5, 10.0)
        .limits(0.1, 100.0)
        .played_by(&[BuiltIn])
        .moves().effect();
}
