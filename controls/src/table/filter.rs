//! The controls of the filters.

use super::*;

controls! {
    group "filter", from super::envelope::END;

    /// Low-pass filter: takes away the treble above this many Hz, so low values sound dark and muffled and high ones
    /// bright. `lpf 800:10:2` also sets `lpq` and `lpenv`.
    ///
    /// example: note [c2 g2]*2 # s sawtooth # lpf <400 2000>
    CUTOFF = Row::number("cutoff ctf lpf lp", Hz)
        .parts(&[Control::RESONANCE, Control::LPENV])
        .usual(100.0, 10_000.0)
        .plausible(20.0, 100_000.0)
        .limits(0.001, 1_000_000.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// Makes the low-pass filter ring at its `lpf` frequency, for a squelchy acid sound. It is a boost in decibels, so
    /// high values get loud.
    ///
    /// example: note [c2 g2]*2 # s sawtooth # lpf 800 # lpq <1 15>
    RESONANCE = Row::number("resonance lpq", Decibels)
        .default(1.0)
        .usual(0.0, 25.0)
        .plausible(-ANY, 99.0)
        .limits(-50.0, 50.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    // A high-pass filter is often swept from 0, but one that never passes 1 has lost its `range`.
    /// High-pass filter: takes away the bass below this many Hz, so high values sound thin and tinny. `hpf 800:10:2`
    /// also sets `hpq` and `hpenv`.
    ///
    /// example: s [bd hh sd hh] # hpf <100 2000>
    HCUTOFF = Row::number("hcutoff hpf hp", Hz)
        .parts(&[Control::HRESONANCE, Control::HPENV])
        .usual(50.0, 8000.0)
        .plausible(1.001, 20_000.0)
        .limits(0.001, 1_000_000.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// Makes the high-pass filter ring and whistle at its `hpf` frequency. It is a boost in decibels, so high values
    /// get loud.
    ///
    /// example: note [c2 g2]*2 # s sawtooth # hpf 800 # hpq <1 15>
    HRESONANCE = Row::number("hresonance hpq", Decibels)
        .default(1.0)
        .usual(0.0, 25.0)
        .plausible(-ANY, 99.0)
        .limits(-50.0, 50.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// Band-pass filter: keeps only the sound near this many Hz, like a telephone or a small radio. `bpf 800:5:2` also
    /// sets `bpq` and `bpenv`.
    ///
    /// example: s [bd hh sd hh] # bpf <500 2000>
    BANDF = Row::number("bandf bpf bp", Hz)
        .parts(&[Control::BANDQ, Control::BPENV])
        .usual(100.0, 8000.0)
        .plausible(20.0, 100_000.0)
        .limits(0.001, 1_000_000.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// How narrow the `bpf` filter is: higher keeps less of the sound, and is more nasal and quieter.
    ///
    /// example: note [c2 g2]*2 # s sawtooth # bpf 800 # bpq <1 8>
    BANDQ = Row::number("bandq bpq", Plain)
        .default(1.0)
        .usual(0.0, 20.0)
        .limits(0.001, 1000.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// Makes a sound talk or sing like a voice, with the vowel that you name.
    ///
    /// example: note c3*4 # s sawtooth # vowel [a e i o]
    VOWEL = Row::choice::<Vowel>("vowel").played_by(&[BuiltIn, SuperDirt]).effect();

    /// A DJ's one-knob filter: towards 0 is muffled, towards 1 is thin, and 0.5 changes nothing.
    ///
    /// example: s [bd hh sd hh] # djf <0.2 0.5 0.8>
    DJF = Row::number("djf", Share)
        .usual(0.0, 1.0)
        .plausible(-1.0, 1.9)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn, SuperDirt]).effect().moves();

    /// The kind of filter: 12db (gentle), 24db (steeper) or ladder (warm and growly like an old synth, and always
    /// low-pass).
    ///
    /// example: note [c2 g2]*2 # s sawtooth # lpf 600 # ftype <12db 24db ladder>
    FTYPE = Row::choice::<FilterType>("ftype").default_word("12db").played_by(&[BuiltIn]).effect();

    /// How hard the sound is pushed into the ladder filter (see `ftype`); higher is dirtier.
    ///
    /// example: note [c2 g2]*2 # s sawtooth # lpf 600 # ftype ladder # drive <0.5 3>
    DRIVE = Row::number("drive", Plain).default(0.69).usual(0.0, 4.0).limits(-4.0, 8.0).played_by(&[BuiltIn]).effect().moves();

    /// Where a filter's sweep lies: above the filter's frequency for 0, around it for 0.5, and below it for 1.
    ///
    /// example: note [c2 g2]*2 # s sawtooth # lpf 800 # lpenv 3 # fanchor <0 1>
    FANCHOR = Row::number("fanchor", Plain).default(0.0).usual(0.0, 1.0).limits(-8.0, 8.0).played_by(&[BuiltIn]);

    /// Sweeps the low-pass filter on every note, for a plucky wah: how many octaves above `lpf` it goes. A negative
    /// value turns the sweep upside down.
    ///
    /// example: note [c2 g2] # s sawtooth # lpf 400 # lpenv <1 4>
    LPENV = Row::number("lpenv lpe", Octaves).default(1.0).usual(-6.0, 6.0).limits(-32.0, 32.0).played_by(&[BuiltIn]);

    /// How many seconds the low-pass filter's sweep, `lpenv`, takes to rise.
    ///
    /// example: note [c2 g2] # s sawtooth # lpf 400 # lpenv 3 # lpattack <0.01 0.5>
    LPATTACK = Row::number("lpattack lpa", Seconds)
        .default(0.005)
        .usual(0.0, 2.0)
        .plausible(0.0, 49.0)
        .limits(0.001, 600.0)
        .played_by(&[BuiltIn]);

    /// How many seconds the low-pass filter's sweep, `lpenv`, takes to fall to `lpsustain`.
    ///
    /// example: note [c2 g2] # s sawtooth # lpf 400 # lpenv 3 # lpdecay <0.1 0.5>
    LPDECAY = Row::number("lpdecay lpd", Seconds)
        .default(0.14)
        .usual(0.0, 2.0)
        .plausible(0.0, 49.0)
        .limits(0.001, 600.0)
        .played_by(&[BuiltIn]);

    /// How much of the low-pass filter's sweep, `lpenv`, stays while the note is held, from 0 to 1.
    ///
    /// example: note [c2 g2] # s sawtooth # lpf 400 # lpenv 3 # lpdecay 0.1 # lpsustain <0 0.5>
    LPSUSTAIN = Row::number("lpsustain lps", Share).default(0.0).usual(0.0, 1.0).limits(0.0, 1.0).played_by(&[BuiltIn]);

    /// How many seconds the low-pass filter's sweep, `lpenv`, takes to fall back once the note ends.
    ///
    /// example: note [c2 g2] # s sawtooth # lpf 400 # lpenv 3 # clip 0.5 # release 0.5 # lprelease <0.05 0.5>
    LPRELEASE = Row::number("lprelease lpr", Seconds)
        .default(0.1)
        .usual(0.0, 4.0)
        .plausible(0.0, 49.0)
        .limits(0.01, 600.0)
        .played_by(&[BuiltIn]);

    /// Sweeps the high-pass filter on every note, for a thin zap: how many octaves above `hpf` it goes. A negative
    /// value turns the sweep upside down.
    ///
    /// example: note [c2 g2] # s sawtooth # hpf 300 # hpenv <1 4>
    HPENV = Row::number("hpenv hpe", Octaves).default(1.0).usual(-6.0, 6.0).limits(-32.0, 32.0).played_by(&[BuiltIn]);

    /// How many seconds the high-pass filter's sweep, `hpenv`, takes to rise.
    ///
    /// example: note [c2 g2] # s sawtooth # hpf 300 # hpenv 3 # hpattack <0.01 0.5>
    HPATTACK = Row::number("hpattack hpa", Seconds)
        .default(0.005)
        .usual(0.0, 2.0)
        .limits(0.001, 600.0)
        .played_by(&[BuiltIn]);

    /// How many seconds the high-pass filter's sweep, `hpenv`, takes to fall to `hpsustain`.
    ///
    /// example: note [c2 g2] # s sawtooth # hpf 300 # hpenv 3 # hpdecay <0.1 0.5>
    HPDECAY = Row::number("hpdecay hpd", Seconds)
        .default(0.14)
        .usual(0.0, 2.0)
        .limits(0.001, 600.0)
        .played_by(&[BuiltIn]);

    /// How much of the high-pass filter's sweep, `hpenv`, stays while the note is held, from 0 to 1.
    ///
    /// example: note [c2 g2] # s sawtooth # hpf 300 # hpenv 3 # hpdecay 0.1 # hpsustain <0 0.5>
    HPSUSTAIN = Row::number("hpsustain hps", Share).default(0.0).usual(0.0, 1.0).limits(0.0, 1.0).played_by(&[BuiltIn]);

    /// How many seconds the high-pass filter's sweep, `hpenv`, takes to fall back once the note ends.
    ///
    /// example: note [c2 g2] # s sawtooth # hpf 300 # hpenv 3 # clip 0.5 # release 0.5 # hprelease <0.05 0.5>
    HPRELEASE = Row::number("hprelease hpr", Seconds)
        .default(0.1)
        .usual(0.0, 4.0)
        .limits(0.01, 600.0)
        .played_by(&[BuiltIn]);

    /// Sweeps the band-pass filter on every note, for a quack: how many octaves above `bpf` it goes. A negative value
    /// turns the sweep upside down.
    ///
    /// example: note [c2 g2] # s sawtooth # bpf 500 # bpenv <1 4>
    BPENV = Row::number("bpenv bpe", Octaves).default(1.0).usual(-6.0, 6.0).limits(-32.0, 32.0).played_by(&[BuiltIn]);

    /// How many seconds the band-pass filter's sweep, `bpenv`, takes to rise.
    ///
    /// example: note [c2 g2] # s sawtooth # bpf 500 # bpenv 3 # bpattack <0.01 0.5>
    BPATTACK = Row::number("bpattack bpa", Seconds)
        .default(0.005)
        .usual(0.0, 2.0)
        .limits(0.001, 600.0)
        .played_by(&[BuiltIn]);

    /// How many seconds the band-pass filter's sweep, `bpenv`, takes to fall to `bpsustain`.
    ///
    /// example: note [c2 g2] # s sawtooth # bpf 500 # bpenv 3 # bpdecay <0.1 0.5>
    BPDECAY = Row::number("bpdecay bpd", Seconds)
        .default(0.14)
        .usual(0.0, 2.0)
        .limits(0.001, 600.0)
        .played_by(&[BuiltIn]);

    /// How much of the band-pass filter's sweep, `bpenv`, stays while the note is held, from 0 to 1.
    ///
    /// example: note [c2 g2] # s sawtooth # bpf 500 # bpenv 3 # bpdecay 0.1 # bpsustain <0 0.5>
    BPSUSTAIN = Row::number("bpsustain bps", Share).default(0.0).usual(0.0, 1.0).limits(0.0, 1.0).played_by(&[BuiltIn]);

    /// How many seconds the band-pass filter's sweep, `bpenv`, takes to fall back once the note ends.
    ///
    /// example: note [c2 g2] # s sawtooth # bpf 500 # bpenv 3 # clip 0.5 # release 0.5 # bprelease <0.05 0.5>
    BPRELEASE = Row::number("bprelease bpr", Seconds)
        .default(0.1)
        .usual(0.0, 4.0)
        .limits(0.01, 600.0)
        .played_by(&[BuiltIn]);

    /// Makes the low-pass filter, `lpf`, wobble (an LFO) at this speed in Hz (times a second).
    ///
    /// example: note [c2 g2] # s sawtooth # lpf 400 # lprate <2 8>
    LPRATE = Row::number("lprate", Hz).usual(0.0, 16.0).limits(-20_000.0, 20_000.0).played_by(&[BuiltIn])
        .moves().effect();

    /// Makes the low-pass filter, `lpf`, wobble (an LFO) this many times a cycle, in time with the beat.
    ///
    /// example: note [c2 g2] # s sawtooth # lpf 400 # lpsync <4 12>
    LPSYNC = Row::number("lpsync", PerCycle)
        .default(1.0)
        .usual(0.0, 16.0)
        .limits(-1_000_000.0, 1_000_000.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// How far the low-pass filter wobbles, as a multiple of its `lpf` frequency; 0 keeps it still.
    ///
    /// example: note [c2 g2] # s sawtooth # lpf 400 # lpsync 4 # lpdepth <0.5 1.5>
    LPDEPTH = Row::number("lpdepth", Plain)
        .default(1.0)
        .usual(0.0, 2.0)
        .limits(-1_000_000.0, 1_000_000.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// How far the low-pass filter wobbles, in Hz. Use it in place of `lpdepth`.
    ///
    /// example: note [c2 g2] # s sawtooth # lpf 400 # lpsync 4 # lpdepthfreq <100 500>
    LPDEPTHFREQUENCY = Row::number("lpdepthfrequency lpdepthfreq", Hz)
        .usual(0.0, 4000.0)
        .limits(-1_000_000.0, 1_000_000.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// The shape of the wobble of the low-pass filter: 0 (triangle), 1 (sine), 2 (ramp), 3 (saw) or 4 (square).
    ///
    /// example: note [c2 g2] # s sawtooth # lpf 400 # lpsync 4 # lpshape <1 4>
    LPSHAPE = Row::choice::<LfoShape>("lpshape").default_word("tri").played_by(&[BuiltIn]).effect();

    /// Tilts the wobble of the low-pass filter, from 0 to 1, so that it rises and falls at different speeds; 0.5 is
    /// even.
    ///
    /// example: note [c2 g2] # s sawtooth # lpf 400 # lpsync 4 # lpskew <0.1 0.9>
    LPSKEW = Row::number("lpskew", Share).default(0.5).usual(0.0, 1.0).limits(0.0, 1.0).played_by(&[BuiltIn]).effect();

    /// Shifts the wobble of the low-pass filter up or down: with 0 it only goes above the setting, and with -0.5 to
    /// both sides.
    ///
    /// example: note [c2 g2] # s sawtooth # lpf 400 # lpsync 4 # lpdc <-0.5 0>
    LPDC = Row::number("lpdc", Plain)
        .default(-0.5)
        .usual(-1.0, 1.0)
        .limits(-1_000_000.0, 1_000_000.0)
        .played_by(&[BuiltIn])
        .effect();

    /// Makes the high-pass filter, `hpf`, wobble (an LFO) at this speed in Hz (times a second).
    ///
    /// example: note [c2 g2] # s sawtooth # hpf 300 # hprate <2 8>
    HPRATE = Row::number("hprate", Hz).usual(0.0, 16.0).limits(-20_000.0, 20_000.0).played_by(&[BuiltIn])
        .moves().effect();

    /// Makes the high-pass filter, `hpf`, wobble (an LFO) this many times a cycle, in time with the beat.
    ///
    /// example: note [c2 g2] # s sawtooth # hpf 300 # hpsync <4 12>
    HPSYNC = Row::number("hpsync", PerCycle)
        .default(1.0)
        .usual(0.0, 16.0)
        .limits(-1_000_000.0, 1_000_000.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// How far the high-pass filter wobbles, as a multiple of its `hpf` frequency; 0 keeps it still.
    ///
    /// example: note [c2 g2] # s sawtooth # hpf 300 # hpsync 4 # hpdepth <0.5 1.5>
    HPDEPTH = Row::number("hpdepth", Plain)
        .default(1.0)
        .usual(0.0, 2.0)
        .limits(-1_000_000.0, 1_000_000.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// How far the high-pass filter wobbles, in Hz. Use it in place of `hpdepth`.
    ///
    /// example: note [c2 g2] # s sawtooth # hpf 300 # hpsync 4 # hpdepthfreq <100 500>
    HPDEPTHFREQUENCY = Row::number("hpdepthfrequency hpdepthfreq", Hz)
        .usual(0.0, 4000.0)
        .limits(-1_000_000.0, 1_000_000.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// The shape of the wobble of the high-pass filter: 0 (triangle), 1 (sine), 2 (ramp), 3 (saw) or 4 (square).
    ///
    /// example: note [c2 g2] # s sawtooth # hpf 300 # hpsync 4 # hpshape <1 4>
    HPSHAPE = Row::choice::<LfoShape>("hpshape").default_word("tri").played_by(&[BuiltIn]).effect();

    /// Tilts the wobble of the high-pass filter, from 0 to 1, so that it rises and falls at different speeds; 0.5 is
    /// even.
    ///
    /// example: note [c2 g2] # s sawtooth # hpf 300 # hpsync 4 # hpskew <0.1 0.9>
    HPSKEW = Row::number("hpskew", Share).default(0.5).usual(0.0, 1.0).limits(0.0, 1.0).played_by(&[BuiltIn]).effect();

    /// Shifts the wobble of the high-pass filter up or down: with 0 it only goes above the setting, and with -0.5 to
    /// both sides.
    ///
    /// example: note [c2 g2] # s sawtooth # hpf 300 # hpsync 4 # hpdc <-0.5 0>
    HPDC = Row::number("hpdc", Plain)
        .default(-0.5)
        .usual(-1.0, 1.0)
        .limits(-1_000_000.0, 1_000_000.0)
        .played_by(&[BuiltIn])
        .effect();

    /// Makes the band-pass filter, `bpf`, wobble (an LFO) at this speed in Hz (times a second).
    ///
    /// example: note [c2 g2] # s sawtooth # bpf 500 # bprate <2 8>
    BPRATE = Row::number("bprate", Hz).usual(0.0, 16.0).limits(-20_000.0, 20_000.0).played_by(&[BuiltIn])
        .moves().effect();

    /// Makes the band-pass filter, `bpf`, wobble (an LFO) this many times a cycle, in time with the beat.
    ///
    /// example: note [c2 g2] # s sawtooth # bpf 500 # bpsync <4 12>
    BPSYNC = Row::number("bpsync", PerCycle)
        .default(1.0)
        .usual(0.0, 16.0)
        .limits(-1_000_000.0, 1_000_000.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// How far the band-pass filter wobbles, as a multiple of its `bpf` frequency; 0 keeps it still.
    ///
    /// example: note [c2 g2] # s sawtooth # bpf 500 # bpsync 4 # bpdepth <0.5 1.5>
    BPDEPTH = Row::number("bpdepth", Plain)
        .default(1.0)
        .usual(0.0, 2.0)
        .limits(-1_000_000.0, 1_000_000.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// How far the band-pass filter wobbles, in Hz. Use it in place of `bpdepth`.
    ///
    /// example: note [c2 g2] # s sawtooth # bpf 500 # bpsync 4 # bpdepthfreq <100 500>
    BPDEPTHFREQUENCY = Row::number("bpdepthfrequency bpdepthfreq", Hz)
        .usual(0.0, 4000.0)
        .limits(-1_000_000.0, 1_000_000.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// The shape of the wobble of the band-pass filter: 0 (triangle), 1 (sine), 2 (ramp), 3 (saw) or 4 (square).
    ///
    /// example: note [c2 g2] # s sawtooth # bpf 500 # bpsync 4 # bpshape <1 4>
    BPSHAPE = Row::choice::<LfoShape>("bpshape").default_word("tri").played_by(&[BuiltIn]).effect();

    /// Tilts the wobble of the band-pass filter, from 0 to 1, so that it rises and falls at different speeds; 0.5 is
    /// even.
    ///
    /// example: note [c2 g2] # s sawtooth # bpf 500 # bpsync 4 # bpskew <0.1 0.9>
    BPSKEW = Row::number("bpskew", Share).default(0.5).usual(0.0, 1.0).limits(0.0, 1.0).played_by(&[BuiltIn]).effect();

    /// Shifts the wobble of the band-pass filter up or down: with 0 it only goes above the setting, and with -0.5 to
    /// both sides.
    ///
    /// example: note [c2 g2] # s sawtooth # bpf 500 # bpsync 4 # bpdc <-0.5 0>
    BPDC = Row::number("bpdc", Plain)
        .default(-0.5)
        .usual(-1.0, 1.0)
        .limits(-1_000_000.0, 1_000_000.0)
        .played_by(&[BuiltIn])
        .effect();
}
