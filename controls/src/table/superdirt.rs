//! SuperDirt's own controls.

use super::*;

controls! {
    group "superdirt", from super::midi::END;

    /// Makes a sound speed up and rise in pitch as it plays, or slow down and fall if negative: 1 ends an octave
    /// higher, and -1 comes to a stop.
    ///
    /// example: s sd*2 # accelerate <1 -1>
    ACCELERATE = Row::number("accelerate", Plain).usual(-2.0, 2.0).limits(-100.0, 100.0).played_by(&[BuiltIn, SuperDirt]);

    /// The volume as a plain factor, so twice the number gives twice the signal; 0.4 changes nothing.
    ///
    /// example: s hh*4 # amp [0.4 0.1 0.2 0.1]
    AMP = Row::number("amp", Volume)
        .default(0.4)
        .usual(0.0, 1.0)
        .plausible(-4.9, 4.9)
        .limits(-40.0, 40.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// Squeezes a sound so that it is higher, squeaky and distorted. Try 2, 4 or 8.
    ///
    /// example: s [bd sd] # squiz <2 8>
    SQUIZ = Row::number("squiz", Plain)
        .usual(0.0, 32.0)
        .limits(1.0, 512.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// A crunchy, filtered distortion; 0 is clean.
    ///
    /// example: s [bd sd] # krush <1 6>
    KRUSH = Row::number("krush", Plain)
        .usual(0.0, 20.0)
        .limits(0.0, 1000.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// How bright `krush` is, in Hz; lower is more muffled.
    ///
    /// example: s [bd sd] # krush 4 # kcutoff <800 5000>
    KCUTOFF = Row::number("kcutoff", Hz)
        .default(4000.0)
        .usual(20.0, 10_000.0)
        .limits(20.0, 10_000.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// A warm distortion like a valve amplifier's; 0 is clean.
    ///
    /// example: s [bd sd] # triode <1 8>
    TRIODE = Row::number("triode", Plain)
        .usual(0.0, 20.0)
        .limits(0.0, 1000.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// Drops this percentage of a sound's tiny waves, so that it crackles and breaks up.
    ///
    /// example: s [bd sd] # waveloss <20 70>
    WAVELOSS = Row::number("waveloss", Plain)
        .usual(0.0, 100.0)
        .limits(0.0, 100.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// The swirl of an organ's spinning speaker, from 0 (off) to 1.
    ///
    /// example: note [c3,e3,g3] # s square # leslie <0 1>
    LESLIE = Row::number("leslie", Plain)
        .usual(0.0, 1.0)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// How many times a second the `leslie` speaker spins.
    ///
    /// example: note [c3,e3,g3] # s square # leslie 1 # lrate <0.7 6.7>
    LRATE = Row::number("lrate", Hz)
        .default(6.7)
        .usual(0.0, 20.0)
        .limits(-100.0, 100.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// How big the `leslie` speaker is, in metres; a bigger one wobbles the pitch more.
    ///
    /// example: note [c3,e3,g3] # s square # leslie 1 # lsize <0.2 1>
    LSIZE = Row::number("lsize", Plain)
        .default(0.3)
        .usual(0.0, 5.0)
        .limits(0.0, 10.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// Ring modulation, a clanging robot sound, from 0 (off) to 1.
    ///
    /// example: s [bd sd] # ring <0.3 1> # ringf 600
    RING = Row::number("ring", Plain)
        .usual(0.0, 1.0)
        .limits(0.0, 16.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// The pitch of the clang that `ring` adds, in Hz.
    ///
    /// example: s [bd sd] # ring 1 # ringf <200 1200>
    RINGF = Row::number("ringf", Hz)
        .default(20.0)
        .usual(0.0, 20_000.0)
        .limits(20.0, 20_000.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// How far the pitch of `ring` slides in the first second of each sound, in Hz.
    ///
    /// example: s [bd sd] # ring 1 # ringf 600 # ringdf <-400 800>
    RINGDF = Row::number("ringdf", Hz)
        .default(0.0)
        .usual(-20_000.0, 20_000.0)
        .limits(-20_000.0, 20_000.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// How loud a fuzzy copy one octave higher is.
    ///
    /// example: note [c3 g3] # s triangle # octer <0 1>
    OCTER = Row::number("octer", Plain)
        .default(0.0)
        .usual(0.0, 1.0)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// How loud a fuzzy bass copy one octave lower is.
    ///
    /// example: note [c3 g3] # s triangle # octersub <0 1>
    OCTERSUB = Row::number("octersub", Plain)
        .default(0.0)
        .usual(0.0, 1.0)
        .limits(0.0, 16.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// How loud a rumbling copy two octaves lower is.
    ///
    /// example: note [c4 g4] # s triangle # octersubsub <0 1>
    OCTERSUBSUB = Row::number("octersubsub", Plain)
        .default(0.0)
        .usual(0.0, 1.0)
        .limits(0.0, 16.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// Moves every frequency in a sound by this many Hz, which makes it metallic and out of tune.
    ///
    /// example: s [bd sd] # fshift <50 400>
    FSHIFT = Row::number("fshift", Hz)
        .usual(-5000.0, 5000.0)
        .limits(-20_000.0, 20_000.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// Adds this multiple of the note's own frequency to `fshift`, so that the shift follows the tune.
    ///
    /// example: note [c3 g3] # s sawtooth # fshift 10 # fshiftnote <0.5 1>
    FSHIFTNOTE = Row::number("fshiftnote", Plain)
        .default(0.0)
        .usual(-8.0, 8.0)
        .limits(-100.0, 100.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// Where the wave behind `fshift` starts, which changes the tone slightly.
    ///
    /// example: s [bd sd] # fshift 100 # fshiftphase <0 1.5>
    FSHIFTPHASE = Row::number("fshiftphase", Plain)
        .default(0.0)
        .usual(0.0, 7.0)
        .limits(-1000.0, 1000.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// For SuperDirt: set to 1, it holds the tone of one instant, like a paused video.
    ///
    /// example: s [cp sd] # freeze <0 1>
    FREEZE = Row::number("freeze", Plain).usual(0.0, 1.0).played_by(&[SuperDirt]);

    /// Cuts evenly spaced gaps in a sound's frequencies, so that it is hollow like a pipe.
    ///
    /// example: s [cp sd] # comb <0.1 0.6>
    COMB = Row::number("comb", Plain)
        .usual(0.0, 1.0)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// For SuperDirt: blurs each frequency into its neighbours, for a washed-out sound.
    ///
    /// example: s [cp sd] # smear <0.1 0.8>
    SMEAR = Row::number("smear", Plain).usual(0.0, 1.0).played_by(&[SuperDirt]);

    /// For SuperDirt: shuffles a sound's frequencies into a glitchy jumble.
    ///
    /// example: s [cp sd] # scram <0.1 0.6>
    SCRAM = Row::number("scram", Plain).usual(0.0, 1.0).played_by(&[SuperDirt]);

    /// For SuperDirt: stretches and moves a sound's frequencies, for an alien tone.
    ///
    /// example: s [cp sd] # binshift <0.1 0.6>
    BINSHIFT = Row::number("binshift", Plain).usual(-1.0, 2.0).played_by(&[SuperDirt]);

    /// A very steep high-pass filter that chops off the bass, set from 0 to 1.
    ///
    /// example: s [cp sd] # hbrick <0.05 0.4>
    HBRICK = Row::number("hbrick", Plain)
        .usual(0.0, 1.0)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// A very steep low-pass filter that chops off the treble, set from 0 to 1.
    ///
    /// example: s [cp sd] # lbrick <0.3 0.9>
    LBRICK = Row::number("lbrick", Plain)
        .usual(0.0, 1.0)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// For SuperDirt: adds overtones to make a sound brighter and fuller.
    ///
    /// example: s [cp sd] # enhance <0 0.8>
    ENHANCE = Row::number("enhance", Plain).usual(0.0, 2.0).played_by(&[SuperDirt]);

    /// For SuperDirt: chooses how `tsdelay` shares its delays among the low and high parts of a sound.
    ///
    /// example: s [cp ~] # tsdelay 0.5 # xsdelay <3 20>
    XSDELAY = Row::number("xsdelay", Plain).played_by(&[SuperDirt]);

    /// For SuperDirt: delays the low and high parts of a sound by different times, for a rippling echo; higher is
    /// longer.
    ///
    /// example: s [cp ~] # xsdelay 10 # tsdelay <0.1 0.8>
    TSDELAY = Row::number("tsdelay", Plain).usual(0.0, 2.0).played_by(&[SuperDirt]);

    /// For SuperDirt: set to 1, it counts `delaytime` in cycles rather than seconds, so that echoes follow the tempo.
    ///
    /// example: s [cp ~] # delay 0.5 # delaytime 0.25 # lock 1
    LOCK = Row::number("lock", Plain).usual(0.0, 1.0).played_by(&[SuperDirt]);

    /// For SuperDirt: how many seconds a sound stays at full volume between its `attack` and its `release`.
    ///
    /// example: s [cp sd] # attack 0.01 # hold <0.02 0.2> # release 0.05
    HOLD = Row::number("hold", Seconds).usual(0.0, 10.0).played_by(&[SuperDirt]);

    /// For SuperDirt: how many seconds the fade at the end of a piece of a sample lasts, which avoids clicks.
    ///
    /// example: s cp*4 # end 0.3 # fadeTime <0.001 0.05>
    FADE_TIME = Row::number("fadeTime fadeOutTime", Seconds).usual(0.0, 2.0).played_by(&[SuperDirt]);

    /// For SuperDirt: how many seconds the fade at the start of a piece of a sample lasts, which avoids clicks.
    ///
    /// example: s cp*4 # begin 0.1 # fadeInTime <0.001 0.05>
    FADE_IN_TIME = Row::number("fadeInTime", Seconds).usual(0.0, 2.0).played_by(&[SuperDirt]);

    /// For SuperDirt: an on (1) or off (0) signal for synths that use one, such as a modular synth.
    ///
    /// example: note [c3 g3] # gate [1 0]
    GATE = Row::number("gate gat", Plain).usual(0.0, 1.0).played_by(&[SuperDirt]);

    /// For SuperDirt: changes the tone of some of its synths, each in its own way.
    ///
    /// example: note [c3 g3] # voice <0 0.5>
    VOICE = Row::number("voice", Plain).usual(0.0, 8.0).played_by(&[SuperDirt]);

    /// For SuperDirt: how many semitones above the note some of its synths tune their second wave.
    ///
    /// example: note [c3 g3] # semitone <7 12>
    SEMITONE = Row::number("semitone", Semitones).usual(-24.0, 24.0).played_by(&[SuperDirt]);

    /// For SuperDirt: the pitch as a step of SuperCollider's scale, counting from 0.
    ///
    /// example: degree [0 2 4 7] # s triangle
    DEGREE = Row::number("degree", Plain).usual(-28.0, 28.0).played_by(&[SuperDirt]);

    /// For SuperDirt: moves `degree` up or down by steps of the scale.
    ///
    /// example: degree [0 2 4] # s triangle # mtranspose <0 3>
    MTRANSPOSE = Row::number("mtranspose", Plain).usual(-28.0, 28.0).played_by(&[SuperDirt]);

    /// For SuperDirt: moves the pitch up or down by semitones.
    ///
    /// example: degree [0 2 4] # s triangle # ctranspose <0 5>
    CTRANSPOSE = Row::number("ctranspose", Semitones).usual(-48.0, 48.0).played_by(&[SuperDirt]);

    /// For SuperDirt: multiplies the note's frequency, so whole numbers climb through its overtones like a bugle.
    ///
    /// example: note c2*4 # s sine # harmonic [1 2 3 4]
    HARMONIC = Row::number("harmonic", Plain).usual(0.0, 32.0).played_by(&[SuperDirt]);

    /// For SuperDirt: how many equal steps make an octave, for tunings other than the piano's 12.
    ///
    /// example: degree [0 2 4] # s triangle # stepsPerOctave <12 19>
    STEPS_PER_OCTAVE = Row::number("stepsPerOctave", Plain).usual(1.0, 72.0).played_by(&[SuperDirt]);

    /// For SuperDirt: the frequency ratio that counts as an octave, for unusual tunings; an ordinary octave is 2.
    ///
    /// example: degree [0 2 4] # s triangle # octaveR <2 3>
    OCTAVE_R = Row::number("octaveR", Plain).usual(1.0, 4.0).played_by(&[SuperDirt]);

    /// For SuperDirt: extra volume added on top of its safety limit for `gain`. Take care, as it gets very loud.
    ///
    /// example: s [bd sd] # overgain <0 0.2>
    OVERGAIN = Row::number("overgain", Plain).usual(0.0, 2.0).played_by(&[SuperDirt]);

    /// For SuperDirt: extra distortion beyond its safety limit for `shape`. Take care, as it gets very loud.
    ///
    /// example: s [bd sd] # shape 0.5 # overshape <0 0.1>
    OVERSHAPE = Row::number("overshape", Plain).usual(0.0, 1.0).played_by(&[SuperDirt]);

    /// For SuperDirt: the number of the speaker that plays the sound, counting from 0.
    ///
    /// example: s [bd sd] # channel [0 1]
    CHANNEL = Row::number("channel", Plain).usual(0.0, 7.0).played_by(&[SuperDirt]);

    /// For SuperDirt: how far round a ring of speakers a sound's channels reach; negative reverses their order.
    ///
    /// example: s [bd sd] # panspan <0.5 1>
    PANSPAN = Row::number("panspan", Plain).usual(-4.0, 4.0).played_by(&[SuperDirt]);

    /// For SuperDirt: how far apart a sound's channels sit among the speakers, from 0 (together) to 1.
    ///
    /// example: s [bd sd] # pansplay <0 1>
    PANSPLAY = Row::number("pansplay", Plain).usual(0.0, 1.0).played_by(&[SuperDirt]);

    /// For SuperDirt: how many neighbouring speakers in a ring share each sound.
    ///
    /// example: s [bd sd] # panwidth <2 4>
    PANWIDTH = Row::number("panwidth", Plain).usual(0.0, 16.0).played_by(&[SuperDirt]);

    /// For SuperDirt: turns a ring of speakers, so that the front is at a speaker (0) or between two (0.5).
    ///
    /// example: s [bd sd] # panorient <0 0.5>
    PANORIENT = Row::number("panorient", Plain).usual(-1.0, 1.0).played_by(&[SuperDirt]);
}
