//! The controls of how a sample plays.

use super::*;

controls! {
    group "sampling", from super::distortion::END;

    /// How fast a sample plays, which changes its pitch too: 2 is an octave higher, 0.5 an octave lower, and negative
    /// plays it backwards (1 is as recorded).
    ///
    /// example: s sd*4 # speed [1 2 0.5 -1]
    SPEED = Row::number("speed", Plain)
        .default(1.0)
        .usual(-4.0, 4.0)
        .plausible(-99.0, 99.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves();

    /// Where a sample starts playing, from 0 (its start) to 1 (its end): 0.5 skips the first half.
    ///
    /// example: s cp*4 # begin [0 0.05 0.1 0.2]
    BEGIN = Row::number("begin", Share)
        .default(0.0)
        .usual(0.0, 1.0)
        .plausible(-1.0, 1.9)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn, SuperDirt]);

    /// Where a sample stops playing, from 0 (its start) to 1 (its end): 0.5 trims off the second half.
    ///
    /// example: s cp*4 # end [1 0.5 0.2 0.1]
    END = Row::number("end", Share)
        .default(1.0)
        .usual(0.0, 1.0)
        .plausible(-1.0, 1.9)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn, SuperDirt]);

    /// Puts samples in a numbered choke group, where each new one stops the one before, as a closed hi-hat stops an
    /// open one.
    ///
    /// example: s [cp hh cp hh]*2 # cut 1
    CUT = Row::number("cut", Plain).usual(0.0, 8.0).played_by(&[BuiltIn, SuperDirt]);

    /// Set to 1, it repeats the sample over and over for as long as the note lasts.
    ///
    /// example: s hh # loop 1
    LOOP = Row::number("loop", Plain).usual(0.0, 1.0).played_by(&[BuiltIn, SuperDirt]);

    /// Where the repeating part of a `loop` starts, from 0 (the sample's start) to 1.
    ///
    /// example: s sd # loop 1 # loopBegin <0 0.1> # loopEnd 0.2
    LOOP_BEGIN = Row::number("loopBegin loopb", Share)
        .default(0.0)
        .usual(0.0, 1.0)
        .plausible(-1.0, 1.9)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn]);

    /// Where the repeating part of a `loop` ends, from 0 to 1 (the sample's end). Very short loops buzz.
    ///
    /// example: s sd # loop 1 # loopEnd <0.05 0.2>
    LOOP_END = Row::number("loopEnd loope", Share)
        .default(1.0)
        .usual(0.0, 1.0)
        .plausible(-1.0, 1.9)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn]);

    /// Set to 1, it makes `speed`, `loopAt`, `fit` and `splice` change a sample's length and not its pitch, and `note`
    /// its pitch and not its length.
    ///
    /// example: s breaks # speed 0.7 # keepPitch <0 1>
    KEEP_PITCH = Row::number("keepPitch", Plain).usual(0.0, 1.0).played_by(&[BuiltIn]);

    /// Plays a sample as grains of this many seconds, keeping its pitch: short grains buzz, and long ones stutter.
    /// `keepPitch` alone uses 0.04.
    ///
    /// example: s breaks/2 # speed 0.5 # grainSize <0.01 0.2>
    GRAIN_SIZE = Row::number("grainSize", Seconds).usual(0.01, 0.3).limits(0.002, 2.0).played_by(&[BuiltIn]).moves();

    /// Plays a sample as grains, each taken from up to this many seconds before or after its place, which blurs it
    /// into a cloud.
    ///
    /// example: s breaks # grainScatter <0.02 0.5>
    GRAIN_SCATTER = Row::number("grainScatter", Seconds)
        .usual(0.0, 1.0)
        .limits(0.0, 600.0)
        .played_by(&[BuiltIn])
        .moves();

    /// Plays grains from one place in a sample, from 0 (its start) to 1 (its end), for as long as the note lasts. That
    /// freezes the sound.
    ///
    /// example: s breaks*2 # grainPosition [0.02 0.27]
    GRAIN_POSITION = Row::number("grainPosition", Share).usual(0.0, 1.0).limits(0.0, 1.0).played_by(&[BuiltIn]).moves();

    /// What `speed` measures: r is the plain rate, and c stretches the sample so that `speed 1` lasts one second, or
    /// one cycle in SuperDirt. SuperDirt also has s, a length in seconds.
    ///
    /// example: s sd*2 # unit c # speed <2 4>
    UNIT = Row::choice::<SpeedUnit>("unit").default_word("r").played_by(&[BuiltIn, SuperDirt]);

    /// Shifts a sound's pitch without changing its length: 0 leaves it alone, 1 is an octave up and -2 an octave down.
    ///
    /// example: s [bd sd] # stretch <0 1>
    STRETCH = Row::number("stretch", Plain)
        .usual(-2.0, 2.0)
        .limits(-3.75, 15.0)
        .played_by(&[BuiltIn])
        .moves().effect();
}
