//! The controls of pitch.

use super::*;

controls! {
    group "pitch", from super::sound::END;

    /// Sets the pitch, how high or low a note is: a name such as c4, eb3 or f#2 (octave 3 if left out), or a MIDI
    /// number, where 60 is middle C. `note c3:2` also sets `n`.
    ///
    /// example: note [c3 e3 g3 c4] # s triangle
    NOTE = Row::new("note", Takes::Note).unit(Note)
        .parts(&[Control::N])
        .default(36.0)
        .plausible(-ANY, 140.0)
        .played_by(&[BuiltIn, Midi, SuperDirt, Csound])
        .moves();

    /// Sets the pitch as a frequency in Hz: 440 is the A that orchestras tune to, and doubling goes up an octave. It
    /// wins over `note`.
    ///
    /// example: freq [220 275 330 440] # s sine
    FREQ = Row::number("freq", Hz)
        .usual(40.0, 4000.0)
        .plausible(12.0, 24_000.0)
        .limits(-1_000_000.0, 1_000_000.0)
        .played_by(&[BuiltIn, Midi, SuperDirt, Csound])
        .moves();

    /// Moves a synth's notes up by whole octaves, or down if negative.
    ///
    /// example: note [c3 e3 g3] # s triangle # octave <0 1>
    OCTAVE = Row::number("octave oct", Octaves)
        .default(0.0)
        .usual(-2.0, 2.0)
        .limits(-20.0, 20.0)
        .played_by(&[BuiltIn, SuperDirt, Csound])
        .moves();

    /// Vibrato: wobbles the pitch like a singer, at this speed in Hz (times a second). `vib 5:0.3` also sets the depth,
    /// `vibmod`.
    ///
    /// example: note [c4 g4] # s triangle # vib <4 8>
    VIB = Row::number("vib vibrato v", Hz).parts(&[Control::VIBMOD]).usual(0.0, 12.0).played_by(&[BuiltIn]).moves();

    /// How far the vibrato wobbles the pitch, in semitones. It needs a speed too: `vibmod 0.3:5` also sets `vib`.
    ///
    /// example: note [c4 g4] # s triangle # vib 5 # vibmod <0.2 2>
    VIBMOD = Row::number("vibmod vmod", Semitones)
        .parts(&[Control::VIB])
        .default(0.5)
        .usual(0.0, 2.0)
        .limits(-120.0, 120.0)
        .played_by(&[BuiltIn])
        .moves();

    /// Bends the pitch of each note by this many semitones. Alone it slides up into the note; with `pdecay` it drops
    /// from above, like a kick drum or a laser.
    ///
    /// example: note [c3 g3] # s sawtooth # penv <12 -12>
    PENV = Row::number("penv", Semitones).default(1.0).usual(-36.0, 36.0).limits(-120.0, 120.0).played_by(&[BuiltIn]);

    /// How many seconds the pitch bend of `penv` takes to rise.
    ///
    /// example: note [c3 g3] # s sawtooth # penv 12 # pattack <0.05 0.4>
    PATTACK = Row::number("pattack patt", Seconds)
        .default(0.2)
        .usual(0.0, 1.0)
        .plausible(0.0, 49.0)
        .limits(0.001, 600.0)
        .played_by(&[BuiltIn]);

    /// How many seconds the pitch bend of `penv` takes to fall; short times give a drum-like thump.
    ///
    /// example: note c2*4 # s sine # penv 24 # pdecay <0.05 0.2>
    PDECAY = Row::number("pdecay pdec", Seconds)
        .default(0.001)
        .usual(0.0, 1.0)
        .plausible(0.0, 49.0)
        .limits(0.001, 600.0)
        .played_by(&[BuiltIn]);

    /// How much of the pitch bend of `penv` stays while the note is held, from 0 to 1.
    ///
    /// example: note [c3 g3] # s square # penv 12 # pdecay 0.2 # psustain <0 0.5>
    PSUSTAIN = Row::number("psustain psus", Share).default(1.0).usual(0.0, 1.0).limits(0.0, 1.0).played_by(&[BuiltIn]);

    /// How many seconds the pitch bend of `penv` takes to fall back once the note ends.
    ///
    /// example: note [c4 ~] # s square # release 0.5 # penv 12 # prelease 0.5
    PRELEASE = Row::number("prelease prel", Seconds)
        .default(0.001)
        .usual(0.0, 2.0)
        .limits(0.01, 600.0)
        .played_by(&[BuiltIn]);

    /// The shape of the pitch bend of `penv`: 0 is a straight slide, and 1 is a curve that suits kick drums.
    ///
    /// example: note c2*4 # s sine # penv 24 # pdecay 0.2 # pcurve <0 1>
    PCURVE = Row::number("pcurve", Plain).default(0.0).usual(0.0, 1.0).played_by(&[BuiltIn]);

    /// Where the written note lies in the pitch bend of `penv`: at the bottom for 0, at the top for 1. The default is
    /// the value of `psustain`.
    ///
    /// example: note [c3 g3] # s square # penv 12 # panchor <0 1>
    PANCHOR = Row::number("panchor", Plain).usual(0.0, 1.0).played_by(&[BuiltIn]);

    /// Makes a track one voice, or one for each note of a chord. A note that starts while the last is held, or as it ends,
    /// slides there in this many seconds with no new attack. `glide 0` strikes again.
    ///
    /// example: note [f2 f3 ab2 f2] # s saw # glide [0 0.06 0 0.06]
    GLIDE = Row::number("glide", Seconds).usual(0.0, 0.5).limits(0.0, 60.0).played_by(&[BuiltIn]);
}
