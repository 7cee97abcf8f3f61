//! The controls of FM, tremolo and the phaser.

use super::*;

controls! {
    group "modulation", from super::sampling::END;

    /// FM synthesis: a second, hidden wave shakes a synth's pitch so fast that it turns bright, buzzy or bell-like; 0
    /// is off. `fm 4:2` also sets `fmh`.
    ///
    /// example: note [c3 e3 g3] # s sine # fm <1 4>
    FMI = Row::number("fmi fm", Plain)
        .per_operator()
        .parts(&[Control::FMH])
        .usual(0.0, 16.0)
        .limits(-10_000.0, 10_000.0)
        .played_by(&[BuiltIn])
        .moves();

    /// The pitch of the `fm` wave, as a multiple of the note's: whole numbers sound smooth, and others clang like metal
    /// or bells. `fmh 2:4` also sets `fm`.
    ///
    /// example: note [c3 e3 g3] # s sine # fm 3 # fmh <2 1.41>
    FMH = Row::number("fmh", Plain)
        .per_operator()
        .parts(&[Control::FMI])
        .default(1.0)
        .usual(0.5, 8.0)
        .limits(-1000.0, 1000.0)
        .played_by(&[BuiltIn])
        .moves();

    /// How many seconds the brightness of `fm` takes to build up in each note.
    ///
    /// example: note [c3 g3] # s sine # fm 6 # fmattack <0.05 0.5>
    FMATTACK = Row::number("fmattack fmatt", Seconds)
        .per_operator()
        .usual(0.0, 2.0)
        .limits(0.001, 600.0)
        .played_by(&[BuiltIn]);

    /// How many seconds the brightness of `fm` takes to fall to `fmsustain`; short times sound plucked.
    ///
    /// example: note [c3 e3 g3] # s sine # fm 6 # fmdecay <0.1 0.6>
    FMDECAY = Row::number("fmdecay fmdec", Seconds)
        .per_operator()
        .usual(0.0, 2.0)
        .limits(0.001, 600.0)
        .played_by(&[BuiltIn]);

    /// How much of the brightness of `fm` stays while the note is held, from 0 to 1.
    ///
    /// example: note [c3 g3] # s sine # fm 6 # fmdecay 0.1 # fmsustain <0.1 0.6>
    FMSUSTAIN = Row::number("fmsustain fmsus", Share)
        .per_operator()
        .usual(0.0, 1.0)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn]);

    /// How many seconds the brightness of `fm` takes to fade once the note ends.
    ///
    /// example: note [c3 ~] # s sine # release 1 # fm 6 # fmrelease <0.1 1>
    FMRELEASE = Row::number("fmrelease fmrel", Seconds)
        .per_operator()
        .usual(0.0, 4.0)
        .limits(0.01, 600.0)
        .played_by(&[BuiltIn]);

    /// How the brightness of `fm` rises and falls: exp (in a snappy curve) or lin (in a straight line).
    ///
    /// example: note [c3 g3] # s sine # fm 6 # fmdecay 0.4 # fmenv <lin exp>
    FMENV = Row::choice::<FmCurve>("fmenv").per_operator().default_word("exp").played_by(&[BuiltIn]);

    /// The shape of the `fm` wave. Square and sawtooth sound harsher than sine, and the noises make a hiss.
    ///
    /// example: note [c3 g3] # s sine # fm 2 # fmwave <sine square>
    FMWAVE = Row::choice::<FmWave>("fmwave").per_operator().default_word("sine").played_by(&[BuiltIn]);

    /// The FM matrix: how hard modulator 2 shakes the note itself, which counts as 0. Any two digits up to `fm88` name
    /// a route, so `fm31` is modulator 3 shaking modulator 1, and `fm11` is feedback.
    ///
    /// example: note [c3 g3] # s sine # fm 1 # fmh2 5 # fm20 <0.5 2>
    FMI20 = Row::number("fmi20 fm20", Plain).usual(0.0, 16.0).limits(-10_000.0, 10_000.0).played_by(&[BuiltIn]).moves();

    /// Makes the volume pulse or flutter, at this speed in Hz (times a second). `tremolo 4:1:0.5:0` also sets its
    /// depth, skew and phase.
    ///
    /// example: note [c3,g3] # s sawtooth # tremolo <4 12>
    TREMOLO = Row::number("tremolo trem", Hz)
        .parts(&[Control::TREMOLODEPTH, Control::TREMOLOSKEW, Control::TREMOLOPHASE])
        .usual(0.0, 20.0)
        .limits(-20_000.0, 20_000.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// Makes the volume pulse this many times a cycle, in time with the beat. `tremolosync 4:1:0.5:0` also sets its
    /// depth, skew and phase.
    ///
    /// example: note [c3,g3] # s sawtooth # tremolosync <4 16>
    TREMOLOSYNC = Row::number("tremolosync tremsync", PerCycle)
        .parts(&[Control::TREMOLODEPTH, Control::TREMOLOSKEW, Control::TREMOLOPHASE])
        .usual(1.0, 16.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// How far the `tremolo` dips the volume, from 0 (not at all) to 1 (down to silence).
    ///
    /// example: note [c3,g3] # s sawtooth # tremolosync 8 # tremolodepth <0.3 1>
    TREMOLODEPTH = Row::number("tremolodepth tremdepth", Plain)
        .default(1.0)
        .usual(0.0, 1.0)
        .limits(0.0, 100.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// The shape of each `tremolo` pulse: sine (smooth), tri, square (on and off), ramp (rising, as by default) or saw
    /// (falling).
    ///
    /// example: note [c3,g3] # s sawtooth # tremolosync 8 # tremoloshape <sine square>
    TREMOLOSHAPE = Row::choice::<LfoShape>("tremoloshape tremshape").played_by(&[BuiltIn]).effect();

    /// Moves the loudest moment of each `tremolo` pulse, from its start (0) to its end (1).
    ///
    /// example: note [c3,g3] # s sawtooth # tremolosync 8 # tremoloskew <0 0.5 1>
    TREMOLOSKEW = Row::number("tremoloskew tremskew", Share)
        .default(0.5)
        .usual(0.0, 1.0)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn])
        .effect();

    /// Shifts the `tremolo` pulses in time, to put them on or off the beat; 0 leaves them in place.
    ///
    /// example: note [c3,g3] # s sawtooth # tremolosync 4 # tremolophase <0 0.5>
    TREMOLOPHASE = Row::number("tremolophase tremphase", Plain).default(0.0).usual(0.0, 1.0).played_by(&[BuiltIn])
        .effect();

    /// Phaser: a swirling, whooshing sweep, at this speed in Hz (times a second). `phaser 2:0.75:1000:2000` also sets
    /// its depth, center and sweep.
    ///
    /// example: note [c3,g3] # s sawtooth # phaser <0.5 4>
    PHASERRATE = Row::number("phaserrate ph phaser", Hz)
        .parts(&[Control::PHASERDEPTH, Control::PHASERCENTER, Control::PHASERSWEEP])
        .usual(0.0, 8.0)
        .limits(-20_000.0, 20_000.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// How strong the swirl of the `phaser` is, from 0 to 1.
    ///
    /// example: note [c3,g3] # s sawtooth # phaser 1 # phaserdepth <0.3 0.9>
    PHASERDEPTH = Row::number("phaserdepth phd phasdp", Plain)
        .default(0.75)
        .usual(0.0, 1.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// The frequency in Hz that the `phaser` swirls around: low is throaty, and high is airy.
    ///
    /// example: note [c3,g3] # s sawtooth # phaser 1 # phasercenter <500 3000>
    PHASERCENTER = Row::number("phasercenter phc", Hz)
        .default(1000.0)
        .usual(200.0, 4000.0)
        .limits(0.0, 1_000_000.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// How far up and down the `phaser` sweeps, in cents, of which 1200 make an octave.
    ///
    /// example: note [c3,g3] # s sawtooth # phaser 1 # phasersweep <500 3000>
    PHASERSWEEP = Row::number("phasersweep phs", Cents)
        .default(2000.0)
        .usual(0.0, 4000.0)
        .limits(-12_000.0, 12_000.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// Makes one instrument sound wide and shimmery, like several playing together. It goes from 0 (off) to 1,
    /// and 0.5 is the thickest.
    ///
    /// example: note [c3,e3,g3] # s sawtooth # chorus <0 0.6>
    CHORUS = Row::number("chorus", Plain)
        .usual(0.0, 1.0)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn])
        .moves().effect();
}
