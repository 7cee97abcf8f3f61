//! The controls that choose a sound and its tone.

use super::*;

controls! {
    group "sound", from 0;

    /// Chooses the sound or instrument. It is a drum or sample such as bd, or a synth such as sawtooth. `s bd:2:0.5` sets
    /// the name, `n` and `gain`.
    ///
    /// example: s [bd hh sd hh]
    S = Row::text("s sound")
        .parts(&[Control::N, Control::GAIN])
        .default_word("triangle")
        .played_by(&[BuiltIn, Midi, SuperDirt]);

    /// Picks one of a sound's samples, counting from 0, or a step of the scale when used with `scale`. On triangle,
    /// square and sawtooth it keeps only that many harmonics.
    ///
    /// example: n [0 1 2 3] # s hh
    N = Row::number("n", Plain).default(0.0).usual(0.0, 24.0).played_by(&[BuiltIn, SuperDirt]);

    /// Chooses a drum machine or kit by putting its name before each sound's: with bank tr909, bd plays tr909_bd.
    ///
    /// example: s [bd hh sd hh] # bank [tr909]
    BANK = Row::text("bank").played_by(&[BuiltIn, SuperDirt]);

    /// How many copies of the wave play at once in the supersaw or a wavetable; more sound thicker. A wavetable has
    /// 1 unless this is set.
    ///
    /// example: note [c3 g3] # s supersaw # unison <1 7>
    UNISON = Row::number("unison", Plain).default(5.0).usual(1.0, 9.0).limits(1.0, 100.0).played_by(&[BuiltIn]);

    /// How far out of tune the `unison` copies are, in semitones from lowest to highest; a little sounds fat and
    /// shimmery.
    ///
    /// example: note [c3 g3] # s supersaw # unison 5 # detune <0.1 0.5>
    DETUNE = Row::number("detune det", Semitones)
        .default(0.18)
        .usual(0.0, 1.0)
        .limits(-120.0, 120.0)
        .played_by(&[BuiltIn]).moves();

    /// How wide the `unison` copies sit between left and right, from 0 (all in the middle) to 1. A wavetable's
    /// default is 0.7.
    ///
    /// example: note [c3 g3] # s supersaw # unison 5 # spread <0 1>
    SPREAD = Row::number("spread", Share).default(0.6).usual(0.0, 1.0).limits(0.0, 1.0).played_by(&[BuiltIn]).moves();

    /// The pulse width of the pulse synth: 0 is hollow like a square, and higher is thinner and more nasal. `pw
    /// 0.5:2:0.3` also sets `pwrate` and `pwsweep`.
    ///
    /// example: note [c3 g3] # s pulse # pw <0.1 0.5 0.8>
    PW = Row::number("pw", Plain)
        .parts(&[Control::PWRATE, Control::PWSWEEP])
        .default(0.5)
        .usual(0.0, 1.0)
        .limits(-4.0, 4.0)
        .played_by(&[BuiltIn])
        .moves();

    /// How fast the pulse synth's width wobbles, in Hz (times a second).
    ///
    /// example: note c3 # s pulse # pw 0.5 # pwrate <1 5>
    PWRATE = Row::number("pwrate", Hz).default(1.0).usual(0.0, 10.0).limits(0.0, ANY).played_by(&[BuiltIn]).moves();

    /// How far the pulse synth's width wobbles, from 0 (not at all) to 1.
    ///
    /// example: note c3 # s pulse # pwrate 2 # pwsweep <0.1 0.6>
    PWSWEEP = Row::number("pwsweep", Plain).default(0.3).usual(0.0, 1.0).limits(-4.0, 4.0).played_by(&[BuiltIn]).moves();

    /// Mixes a breathy hiss into a synth, from 0 (none) to 1.
    ///
    /// example: note [c4 e4 g4] # s sine # noise <0 0.3>
    NOISE = Row::number("noise", Share)
        .default(0.0)
        .usual(0.0, 1.0)
        .plausible(-1.0, 1.9)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn]).moves();

    /// How many pops the crackle sound makes, like dust on an old record; higher is busier.
    ///
    /// example: s crackle # density <0.02 0.2>
    DENSITY = Row::number("density", Plain).default(0.02).usual(0.0, 1.0).played_by(&[BuiltIn]);

    /// The levels of a wave's harmonics, from the note itself upwards. On `user` they are its whole tone, and on
    /// triangle, square and sawtooth they scale its own. One number keeps that many.
    ///
    /// example: note [c3 g3] # s user # partials <1:0:0.5 1:1:0:0:1>
    PARTIALS = Row::number("partials", Plain).list().usual(1.0, 16.0).played_by(&[BuiltIn]);

    /// How late each harmonic of `partials` is, as a share of its own turn. It changes the wave's shape, which is heard
    /// through distortion.
    ///
    /// example: note [c2 g2] # s user # partials 1:1:1 # phases <0:0:0 0:0.25:0.5> # distort 2
    PHASES = Row::number("phases", Plain).list().usual(0.0, 1.0).played_by(&[BuiltIn]);

    /// Puts each note of a ZzFX video-game synth out of tune by a random amount; 0 keeps it in tune.
    ///
    /// example: note c4*8 # s z_square # zrand 0.1
    ZRAND = Row::number("zrand", Plain).usual(0.0, 1.0).default(0.0).limits(0.0, 1.0).played_by(&[BuiltIn]);

    /// Bends the wave of a ZzFX video-game synth: 1 leaves it alone, lower is buzzier and higher is thinner.
    ///
    /// example: note [c3 g3] # s z_triangle # curve <1 3>
    CURVE = Row::number("curve", Plain).usual(0.0, 10.0).default(1.0).limits(0.0, 100.0).played_by(&[BuiltIn]);

    /// Makes each note of a ZzFX video-game synth glide up, or down if negative, like a laser.
    ///
    /// example: note [c4 g4] # s z_square # slide <1 -1>
    SLIDE = Row::number("slide", Plain)
        .usual(-20.0, 20.0)
        .default(0.0)
        .limits(-10_000.0, 10_000.0)
        .played_by(&[BuiltIn]);

    /// Speeds up or turns round the `slide` of a ZzFX video-game synth as the note goes on.
    ///
    /// example: note [c4 g4] # s z_square # slide 1 # deltaSlide -2
    DELTA_SLIDE = Row::number("deltaSlide", Plain)
        .usual(-20.0, 20.0)
        .default(0.0)
        .limits(-10_000.0, 10_000.0)
        .played_by(&[BuiltIn]);

    /// Makes a ZzFX video-game synth leap by this many Hz partway through the note, like collecting a coin.
    ///
    /// example: note [c5 ~] # s z_square # pitchJump 260 # pitchJumpTime 0.08
    PITCH_JUMP = Row::number("pitchJump", Hz)
        .usual(-2000.0, 2000.0)
        .default(0.0)
        .limits(-20_000.0, 20_000.0)
        .played_by(&[BuiltIn]);

    /// How many seconds into the note the `pitchJump` comes.
    ///
    /// example: note [c5 ~] # s z_square # pitchJump 260 # pitchJumpTime <0.05 0.2>
    PITCH_JUMP_TIME = Row::number("pitchJumpTime", Seconds)
        .usual(0.0, 2.0)
        .default(0.0)
        .limits(0.0, 600.0)
        .played_by(&[BuiltIn]);

    /// Starts the `slide` and `pitchJump` of a ZzFX video-game synth again after this many seconds, over and over.
    ///
    /// example: note c4 # s z_square # slide 4 # zrepeat <0.1 0.25>
    ZREPEAT = Row::number("zrepeat", Seconds).default(0.0).usual(0.0, 1.0).limits(0.0, 600.0).played_by(&[BuiltIn]);

    /// Roughens a ZzFX video-game synth by shaking its pitch at random; a lot sounds like an explosion.
    ///
    /// example: note [c3 g3] # s z_square # znoise <0 0.5>
    ZNOISE = Row::number("znoise", Plain).usual(0.0, 10.0).default(0.0).limits(0.0, 100.0).played_by(&[BuiltIn]);

    /// Makes the pitch of a ZzFX video-game synth warble, at this speed in Hz.
    ///
    /// example: note [c4 g4] # s z_sine # zmod <5 80>
    ZMOD = Row::number("zmod", Hz).usual(0.0, 1000.0).default(0.0).limits(-20_000.0, 20_000.0).played_by(&[BuiltIn]);

    /// Makes a ZzFX video-game synth gritty and lo-fi, from 0 (clean) to 1.
    ///
    /// example: note [c4 g4] # s z_sine # zcrush <0 0.3>
    ZCRUSH = Row::number("zcrush", Plain).usual(0.0, 1.0).default(0.0).limits(0.0, 100.0).played_by(&[BuiltIn]);

    /// Adds one short echo to a ZzFX video-game synth, this many seconds later.
    ///
    /// example: note [c4 ~ g4 ~] # s z_square # zdelay 0.1
    ZDELAY = Row::number("zdelay", Seconds).usual(0.0, 1.0).default(0.0).limits(0.0, 2.0).played_by(&[BuiltIn]);

    /// Gives a ZzFX video-game synth all its settings as one list, in ZzFX's own order: volume, randomness, frequency,
    /// attack, sustain, release and so on.
    ///
    /// example: note [c4 g4] # s zzfx # zzfx [1:0:440:0.01:0.1:0.2]
    ZZFX = Row::number("zzfx", Plain).list().played_by(&[BuiltIn]);
}
