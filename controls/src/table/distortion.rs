//! The controls of distortion.

use super::*;

controls! {
    group "distortion", from super::space::END;

    /// Distortion, like an electric guitar's overdrive or fuzz: 0 is clean, and higher is dirtier and much louder.
    /// `distort 4:0.3:fold` also sets `distortvol` and `distorttype`.
    ///
    /// example: note [c2 g2]*2 # s sawtooth # distort <1:0.5 4:0.3>
    DISTORT = Row::number("distort dist", Plain)
        .parts(&[Control::DISTORTVOL, Control::DISTORTTYPE])
        .usual(0.0, 5.0)
        .plausible(-ANY, 49.0)
        .limits(0.0, 20.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// Bit crusher, for a crunchy lo-fi sound like an old video game. It is the number of bits kept: 16 is clean, 4 is
    /// gritty and 1 is wrecked.
    ///
    /// example: s [bd hh sd hh] # crush <8 4>
    CRUSH = Row::number("crush", Bits)
        .usual(1.0, 16.0)
        .plausible(0.99, ANY)
        .limits(1.0, 24.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// Lowers the sample rate for a grainy, metallic lo-fi sound: 1 is clean, 2 is half the rate, and higher is
    /// rougher.
    ///
    /// example: s [bd hh sd hh] # coarse <4 16>
    COARSE = Row::number("coarse", Frames).usual(1.0, 32.0).limits(1.0, 1024.0).played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// Distortion that makes a sound fatter and louder, from 0 (clean) to just under 1 (very loud). `shape 0.8:0.5`
    /// also sets the volume afterwards.
    ///
    /// example: s [bd sd] # shape <0.2 0.6>
    SHAPE = Row::number("shape", Share)
        .parts(&[Control::SHAPEVOL])
        .usual(0.0, 0.9)
        .plausible(-1.0, 1.9)
        .limits(0.0, 1.0 - 1e-8)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// The second part of `shape`: the volume after it.
    SHAPEVOL = Row::number("shapevol", Volume).part_only().default(1.0).limits(0.001, 1.0).played_by(&[BuiltIn])
        .moves().effect();

    /// The volume after `distort`, to tame how loud it gets.
    ///
    /// example: note [c2 g2]*2 # s sawtooth # distort 4 # distortvol <0.2 0.4>
    DISTORTVOL = Row::number("distortvol distvol", Volume)
        .default(1.0)
        .usual(0.0, 1.0)
        .limits(0.001, 1.0)
        .played_by(&[BuiltIn])
        .moves().effect();

    /// The flavour of `distort`, from the smooth scurve and soft to the metallic folds.
    ///
    /// example: note [c2 g2]*2 # s sine # distort 3:0.4 # distorttype <soft fold>
    DISTORTTYPE = Row::choice::<Distortion>("distorttype disttype").default_word("scurve").played_by(&[BuiltIn])
        .effect();
}
