//! The controls of volume.

use super::*;

controls! {
    group "level", from super::pitch::END;

    /// The volume: 0 is silent, and higher is louder. Use it for accents, or to make one part quieter than another.
    ///
    /// example: s hh*8 # gain [1 0.4 0.7 0.4]
    GAIN = Row::number("gain", Volume)
        .default(0.8)
        .usual(0.0, 1.5)
        .plausible(-4.9, 4.9)
        .limits(-100.0, 100.0)
        .played_by(&[BuiltIn, Midi, SuperDirt, Csound])
        .moves().effect();

    /// How hard a note is hit, from 0 (silent) to 1. It multiplies `gain`, so one can make accents while the other sets
    /// the volume. On a built-in instrument, a softer note is duller too.
    ///
    /// example: note [c4 e4 g4 e4] # s triangle # velocity [1 0.5 0.8 0.5]
    VELOCITY = Row::number("velocity vel", Volume)
        .default(1.0)
        .usual(0.0, 1.0)
        .plausible(-4.9, 4.9)
        .limits(-100.0, 100.0)
        .played_by(&[BuiltIn, Midi])
        .moves();

    /// The volume after the filters and distortion, so it makes a sound louder or quieter without changing its tone.
    ///
    /// example: s [bd sd] # distort 3 # postgain <0.3 0.6>
    POSTGAIN = Row::number("postgain", Volume)
        .default(1.0)
        .usual(0.0, 1.5)
        .plausible(-4.9, 4.9)
        .limits(-100.0, 100.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// Evens out loud and quiet by squashing whatever is above this level, in decibels. `compressor
    /// [-20:10:10:0.005:0.05]` also sets the ratio, knee, attack and release.
    ///
    /// example: s [bd hh sd hh] # compressor -20
    COMPRESSOR = Row::number("compressor", Decibels)
        .parts(&[
            Control::COMPRESSOR_RATIO,
            Control::COMPRESSOR_KNEE,
            Control::COMPRESSOR_ATTACK,
            Control::COMPRESSOR_RELEASE,
        ])
        .usual(-40.0, 0.0)
        .limits(-100.0, 0.0)
        .played_by(&[BuiltIn]).effect();

    /// How hard the `compressor` squashes loud sounds: 1 is not at all, and 20 is nearly flat.
    ///
    /// example: s [bd hh sd hh] # compressor -20 # compressorRatio <2 20>
    COMPRESSOR_RATIO = Row::number("compressorRatio", Plain)
        .default(10.0)
        .usual(1.0, 20.0)
        .limits(1.0, 20.0)
        .played_by(&[BuiltIn])
        .effect();

    /// How gently the `compressor` sets in as the sound gets louder, in decibels; 0 is sudden.
    ///
    /// example: s [bd hh sd hh] # compressor -20 # compressorKnee <0 30>
    COMPRESSOR_KNEE = Row::number("compressorKnee", Decibels)
        .default(10.0)
        .usual(0.0, 40.0)
        .limits(0.0, 40.0)
        .played_by(&[BuiltIn])
        .effect();

    /// How many seconds the `compressor` takes to turn a loud sound down; longer lets more punch through.
    ///
    /// example: s [bd hh sd hh] # compressor -20 # compressorAttack <0.001 0.03>
    COMPRESSOR_ATTACK = Row::number("compressorAttack", Seconds)
        .default(0.005)
        .usual(0.0, 1.0)
        .limits(0.001, 1.0)
        .played_by(&[BuiltIn])
        .effect();

    /// How many seconds the `compressor` takes to bring the volume back up.
    ///
    /// example: s [bd hh sd hh] # compressor -20 # compressorRelease <0.02 0.3>
    COMPRESSOR_RELEASE = Row::number("compressorRelease", Seconds)
        .default(0.05)
        .usual(0.0, 1.0)
        .limits(0.001, 1.0)
        .played_by(&[BuiltIn])
        .effect();

    /// Makes the start of each hit softer (-1) or punchier (1). `transient 1:0.5` also turns the tail down or up, again
    /// from -1 to 1.
    ///
    /// example: s [bd sd] # transient <-1 1>
    TRANSIENT = Row::number("transient", Plain)
        .parts(&[Control::TRANSSUSTAIN])
        .usual(-1.0, 1.0)
        .limits(-1.0, 1.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// The second part of `transient`: how far it turns the tail down or up.
    TRANSSUSTAIN = Row::number("transsustain", Plain)
        .part_only()
        .default(0.0)
        .limits(-1.0, 1.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// Makes everything on this `orbit` dip in volume whenever the sound plays: the pumping sidechain effect of dance
    /// music.
    ///
    /// example: s bd*4 # duckorbit 2
    DUCKORBIT = Row::number("duckorbit duck", Plain).usual(1.0, 8.0).played_by(&[BuiltIn]);

    /// How far `duckorbit` turns the other sounds down, from 0 (not at all) to 1 (almost silent).
    ///
    /// example: s bd*4 # duckorbit 2 # duckdepth <0.3 1>
    DUCKDEPTH = Row::number("duckdepth", Share).default(1.0).usual(0.0, 1.0).limits(0.0, 1.0).played_by(&[BuiltIn]);

    /// How many seconds the sounds turned down by `duckorbit` take to swell back.
    ///
    /// example: s bd*4 # duckorbit 2 # duckattack <0.1 0.3>
    DUCKATTACK = Row::number("duckattack duckatt", Seconds)
        .default(0.1)
        .usual(0.0, 0.5)
        .limits(0.002, 60.0)
        .played_by(&[BuiltIn]);

    /// How many seconds `duckorbit` takes to turn the other sounds down; a little avoids clicks.
    ///
    /// example: s bd*4 # duckorbit 2 # duckonset 0.01
    DUCKONSET = Row::number("duckonset duckons", Seconds)
        .default(0.0)
        .usual(0.0, 0.1)
        .limits(0.0, 60.0)
        .played_by(&[BuiltIn]);

    /// Limits the sound so that no peak is above this many decibels. It is mostly the last stage of `master`.
    ///
    /// example: s [bd sd] # gain 2 # ceiling -12
    CEILING = Row::number("ceiling", Decibels).usual(-12.0, 0.0).limits(-60.0, 0.0).played_by(&[BuiltIn]).moves().effect();
}
