//! The controls of wavetables.

use super::*;

controls! {
    group "wavetable", from super::harmony::END;

    /// Changes the tone of a wavetable sound by choosing a place in its row of waves, from 0 (the first) to 1 (the
    /// last).
    ///
    /// example: note c3*4 # s wt_basic # wt [0 0.3 0.6 1]
    WT = Row::number("wt wavetablePosition", Plain)
        .usual(0.0, 1.0)
        .default(0.0)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn])
        .moves();

    /// Bends a wavetable sound's wave out of shape for a harsher tone, from 0 (not at all) to 1. `warpmode` chooses
    /// how.
    ///
    /// example: note c3*4 # s wt_basic # warpmode fold # warp [0 0.3 0.6 1]
    WARP = Row::number("warp wavetableWarp", Plain)
        .usual(0.0, 1.0)
        .default(0.0)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn])
        .moves();

    /// How `warp` bends the wave.
    ///
    /// example: note [c3 g3] # s wt_basic # warp 0.7 # warpmode <sync fold>
    WARPMODE = Row::choice::<WarpMode>("warpmode wavetableWarpMode").default_word("none").played_by(&[BuiltIn]);

    /// How randomly a wavetable sound's wave starts: with 0 every note begins alike, and with 1 each is a little
    /// different. The default is 1 if there is a `unison`, and otherwise 0.
    ///
    /// example: note c3*4 # s wt_basic # unison 3 # wtphaserand <0 1>
    WTPHASERAND = Row::number("wtphaserand wavetablePhaseRand", Plain)
        .usual(0.0, 1.0)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn]);

    /// How far a wavetable's position (`wt`) sweeps during each note, so that its tone changes as it plays; 0 keeps it
    /// still.
    ///
    /// example: note [c3 g3] # s wt_basic # wt 0.2 # wtenv <0.2 0.7>
    WTENV = Row::number("wtenv", Plain).usual(-1.0, 1.0).default(0.5).limits(-100.0, 100.0).played_by(&[BuiltIn]);

    /// How many seconds the sweep of a wavetable's position (`wt`) takes to rise.
    ///
    /// example: note [c3 g3] # s wt_basic # wt 0.2 # wtenv 0.7 # wtattack <0.01 0.5>
    WTATTACK = Row::number("wtattack wtatt", Seconds)
        .usual(0.0, 2.0)
        .default(0.001)
        .limits(0.001, 600.0)
        .played_by(&[BuiltIn]);

    /// How many seconds the sweep of a wavetable's position (`wt`) takes to fall to `wtsustain`.
    ///
    /// example: note [c3 g3] # s wt_basic # wt 0.2 # wtenv 0.7 # wtdecay <0.1 0.5>
    WTDECAY = Row::number("wtdecay wtdec", Seconds)
        .usual(0.0, 2.0)
        .default(0.5)
        .limits(0.001, 600.0)
        .played_by(&[BuiltIn]);

    /// How much of the sweep of a wavetable's position (`wt`) stays while the note is held, from 0 to 1.
    ///
    /// example: note [c3 g3] # s wt_basic # wt 0.2 # wtenv 0.7 # wtdecay 0.1 # wtsustain <0 0.5>
    WTSUSTAIN = Row::number("wtsustain wtsus", Share)
        .usual(0.0, 1.0)
        .default(0.0)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn]);

    /// How many seconds the sweep of a wavetable's position (`wt`) takes to fall back once the note ends.
    ///
    /// example: note [c3 g3] # s wt_basic # wt 0.2 # wtenv 0.7 # release 0.5 # wtrelease <0.05 0.5>
    WTRELEASE = Row::number("wtrelease wtrel", Seconds)
        .usual(0.0, 4.0)
        .default(0.1)
        .limits(0.01, 600.0)
        .played_by(&[BuiltIn]);

    /// Makes a wavetable's position (`wt`) wobble (an LFO) at this speed in Hz (times a second).
    ///
    /// example: note [c3 g3] # s wt_basic # wt 0.2 # wtrate <1 6>
    WTRATE = Row::number("wtrate", Hz)
        .usual(0.0, 16.0)
        .default(1.0)
        .limits(-1000.0, 1000.0)
        .played_by(&[BuiltIn])
        .moves();

    /// Makes a wavetable's position (`wt`) wobble (an LFO) this many times a cycle, in time with the beat.
    ///
    /// example: note [c3 g3] # s wt_basic # wt 0.2 # wtsync <2 8>
    WTSYNC = Row::number("wtsync", PerCycle).usual(0.0, 16.0).limits(-1000.0, 1000.0).played_by(&[BuiltIn]).moves();

    /// How far a wavetable's position (`wt`) wobbles, from 0 (not at all) to 1.
    ///
    /// example: note [c3 g3] # s wt_basic # wt 0.2 # wtsync 4 # wtdepth <0.2 0.7>
    WTDEPTH = Row::number("wtdepth", Plain)
        .usual(0.0, 1.0)
        .default(0.5)
        .limits(-100.0, 100.0)
        .played_by(&[BuiltIn])
        .moves();

    /// The shape of the wobble of a wavetable's position (`wt`): 0 (triangle), 1 (sine), 2 (ramp), 3 (saw) or 4
    /// (square).
    ///
    /// example: note [c3 g3] # s wt_basic # wt 0.2 # wtsync 4 # wtshape <1 4>
    WTSHAPE = Row::choice::<LfoShape>("wtshape").default_word("tri").played_by(&[BuiltIn]);

    /// Tilts the wobble of a wavetable's position (`wt`), from 0 to 1, so that it rises and falls at different speeds;
    /// 0.5 is even.
    ///
    /// example: note [c3 g3] # s wt_basic # wt 0.2 # wtsync 4 # wtskew <0.1 0.9>
    WTSKEW = Row::number("wtskew", Share).usual(0.0, 1.0).default(0.5).limits(0.0, 1.0).played_by(&[BuiltIn]);

    /// Shifts the wobble of a wavetable's position (`wt`) up or down: with 0 it only goes above the setting, and with
    /// -0.5 to both sides.
    ///
    /// example: note [c3 g3] # s wt_basic # wt 0.2 # wtsync 4 # wtdc <-0.5 0>
    WTDC = Row::number("wtdc", Plain).usual(-1.0, 1.0).default(0.0).limits(-100.0, 100.0).played_by(&[BuiltIn]);

    /// How far a wavetable's `warp` sweeps during each note, so that its tone changes as it plays; 0 keeps it still.
    ///
    /// example: note [c3 g3] # s wt_basic # warpmode fold # warp 0.2 # warpenv <0.2 0.7>
    WARPENV = Row::number("warpenv", Plain).usual(-1.0, 1.0).default(0.5).limits(-100.0, 100.0).played_by(&[BuiltIn]);

    /// How many seconds the sweep of a wavetable's `warp` takes to rise.
    ///
    /// example: note [c3 g3] # s wt_basic # warpmode fold # warp 0.2 # warpenv 0.7 # warpattack <0.01 0.5>
    WARPATTACK = Row::number("warpattack warpatt", Seconds)
        .usual(0.0, 2.0)
        .default(0.001)
        .limits(0.001, 600.0)
        .played_by(&[BuiltIn]);

    /// How many seconds the sweep of a wavetable's `warp` takes to fall to `warpsustain`.
    ///
    /// example: note [c3 g3] # s wt_basic # warpmode fold # warp 0.2 # warpenv 0.7 # warpdecay <0.1 0.5>
    WARPDECAY = Row::number("warpdecay warpdec", Seconds)
        .usual(0.0, 2.0)
        .default(0.5)
        .limits(0.001, 600.0)
        .played_by(&[BuiltIn]);

    /// How much of the sweep of a wavetable's `warp` stays while the note is held, from 0 to 1.
    ///
    /// example: note [c3 g3] # s wt_basic # warpmode fold # warp 0.2 # warpenv 0.7 # warpdecay 0.1 # warpsustain <0
    /// 0.5>
    WARPSUSTAIN = Row::number("warpsustain warpsus", Share)
        .usual(0.0, 1.0)
        .default(0.0)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn]);

    /// How many seconds the sweep of a wavetable's `warp` takes to fall back once the note ends.
    ///
    /// example: note [c3 g3] # s wt_basic # warpmode fold # warp 0.2 # warpenv 0.7 # release 0.5 # warprelease <0.05
    /// 0.5>
    WARPRELEASE = Row::number("warprelease warprel", Seconds)
        .usual(0.0, 4.0)
        .default(0.1)
        .limits(0.01, 600.0)
        .played_by(&[BuiltIn]);

    /// Makes a wavetable's `warp` wobble (an LFO) at this speed in Hz (times a second).
    ///
    /// example: note [c3 g3] # s wt_basic # warpmode fold # warp 0.2 # warprate <1 6>
    WARPRATE = Row::number("warprate", Hz)
        .usual(0.0, 16.0)
        .default(1.0)
        .limits(-1000.0, 1000.0)
        .played_by(&[BuiltIn])
        .moves();

    /// Makes a wavetable's `warp` wobble (an LFO) this many times a cycle, in time with the beat.
    ///
    /// example: note [c3 g3] # s wt_basic # warpmode fold # warp 0.2 # warpsync <2 8>
    WARPSYNC = Row::number("warpsync", PerCycle).usual(0.0, 16.0).limits(-1000.0, 1000.0).played_by(&[BuiltIn]).moves();

    /// How far a wavetable's `warp` wobbles, from 0 (not at all) to 1.
    ///
    /// example: note [c3 g3] # s wt_basic # warpmode fold # warp 0.2 # warpsync 4 # warpdepth <0.2 0.7>
    WARPDEPTH = Row::number("warpdepth", Plain)
        .usual(0.0, 1.0)
        .default(0.5)
        .limits(-100.0, 100.0)
        .played_by(&[BuiltIn])
        .moves();

    /// The shape of the wobble of a wavetable's `warp`: 0 (triangle), 1 (sine), 2 (ramp), 3 (saw) or 4 (square).
    ///
    /// example: note [c3 g3] # s wt_basic # warpmode fold # warp 0.2 # warpsync 4 # warpshape <1 4>
    WARPSHAPE = Row::choice::<LfoShape>("warpshape").default_word("tri").played_by(&[BuiltIn]);

    /// Tilts the wobble of a wavetable's `warp`, from 0 to 1, so that it rises and falls at different speeds; 0.5 is
    /// even.
    ///
    /// example: note [c3 g3] # s wt_basic # warpmode fold # warp 0.2 # warpsync 4 # warpskew <0.1 0.9>
    WARPSKEW = Row::number("warpskew", Share).usual(0.0, 1.0).default(0.5).limits(0.0, 1.0).played_by(&[BuiltIn]);

    /// Shifts the wobble of a wavetable's `warp` up or down: with 0 it only goes above the setting, and with -0.5 to
    /// both sides.
    ///
    /// example: note [c3 g3] # s wt_basic # warpmode fold # warp 0.2 # warpsync 4 # warpdc <-0.5 0>
    WARPDC = Row::number("warpdc", Plain).usual(-1.0, 1.0).default(0.0).limits(-100.0, 100.0).played_by(&[BuiltIn]);
}
