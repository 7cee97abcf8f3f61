//! The controls of reverb, echo and place.

use super::*;

controls! {
    group "space", from super::equaliser::END;

    /// Reverb: how much it sounds as if played in a room, hall or cave, from 0 (none) to about 1. `room 0.5:4` also
    /// sets the `size`.
    ///
    /// example: s [bd sd] # room <0 0.6>
    ROOM = Row::number("room", Share)
        .parts(&[Control::SIZE])
        .usual(0.0, 1.0)
        .plausible(-1.0, 9.0)
        .limits(0.0, 16.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// The second part of `room`, which is the same as `roomsize`.
    SIZE = Row::number("size", DecayTime).part_only().same_as(Control::ROOMSIZE).played_by(&[BuiltIn, SuperDirt])
        .effect();

    /// How big the reverb's room is, as the seconds it takes to die away. It needs `room`.
    ///
    /// example: s [~ cp] # room 0.6 # size <0.5 6>
    ROOMSIZE = Row::number("roomsize size sz rsize", DecayTime)
        .default(2.0)
        .usual(0.5, 10.0)
        .plausible(0.0, 99.0)
        .limits(0.05, 60.0)
        .played_by(&[BuiltIn, SuperDirt])
        .effect();

    /// Echo: how loud the repeats are, from 0 (none) to 1 (as loud as the sound). `delay 0.5:0.25:0.6` also sets
    /// `delaytime` and `delayfeedback`.
    ///
    /// example: s [cp ~ ~ ~] # delay <0.2 0.7>
    DELAY = Row::number("delay", Share)
        .parts(&[Control::DELAYTIME, Control::DELAYFEEDBACK])
        .usual(0.0, 1.0)
        .plausible(-1.0, 9.0)
        .limits(0.0, 16.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// The gap between echoes, in seconds. It needs `delay`, and wins over `delaysync`.
    ///
    /// example: s [cp ~ ~ ~] # delay 0.5 # delaytime <0.1 0.375>
    DELAYTIME = Row::number("delaytime delayt dt", Seconds)
        .usual(0.0, 1.0)
        .plausible(0.0, 19.0)
        .limits(0.0, 16.0)
        .played_by(&[BuiltIn, SuperDirt]).effect();

    /// The gap between echoes, in cycles, so that they keep time with the beat. It needs `delay`.
    ///
    /// example: s [cp ~ ~ ~] # delay 0.5 # delaysync <1/8 3/16>
    DELAYSYNC = Row::number("delaysync", Cycles).default(3.0 / 16.0).usual(0.0, 1.0).played_by(&[BuiltIn]).effect();

    /// How loud each echo is compared with the one before; higher repeats for longer.
    ///
    /// example: s [cp ~ ~ ~] # delay 0.5 # delayfeedback <0.2 0.8>
    DELAYFEEDBACK = Row::number("delayfeedback delayfb dfb", Share)
        .default(0.5)
        .usual(0.0, 0.9)
        .plausible(-1.0, 1.9)
        .limits(0.0, 0.98)
        .played_by(&[BuiltIn, SuperDirt]).effect().moves();

    /// Places the sound between the stereo speakers: 0 is left, 0.5 is the middle and 1 is right.
    ///
    /// example: s hh*4 # pan [0 0.3 0.7 1]
    PAN = Row::number("pan", Pan)
        .usual(0.0, 1.0)
        .plausible(-0.9, 2.0)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// Puts the sound in a numbered group that shares one reverb and one echo. Use different orbits for parts that need
    /// different room sizes or echo times.
    ///
    /// example: s [bd cp] # room 0.5 # orbit [1 2] # size [0.5 6]
    ORBIT = Row::number("orbit o", Plain).default(1.0).usual(1.0, 8.0).played_by(&[BuiltIn, SuperDirt]);

    /// The volume of the sound itself, apart from its reverb and echo; 0 leaves only those, and sounds far away.
    ///
    /// example: s [~ cp] # room 0.8 # dry <1 0>
    DRY = Row::number("dry", Volume)
        .default(1.0)
        .usual(0.0, 1.0)
        .plausible(-4.9, 4.9)
        .limits(-100.0, 100.0)
        .played_by(&[BuiltIn, SuperDirt])
        .moves().effect();

    /// How many seconds the reverb takes to swell in.
    ///
    /// example: s [~ cp] # room 0.8 # roomfade <0.01 0.5>
    ROOMFADE = Row::number("roomfade rfade", Seconds)
        .default(0.1)
        .usual(0.0, 1.0)
        .limits(0.0, 60.0)
        .played_by(&[BuiltIn])
        .effect();

    /// How bright the reverb is as it starts, in Hz; lower is more muffled.
    ///
    /// example: s [~ cp] # room 0.8 # roomlp <2000 15000>
    ROOMLP = Row::number("roomlp rlp", Hz)
        .default(15_000.0)
        .usual(1000.0, 15_000.0)
        .limits(20.0, 24_000.0)
        .played_by(&[BuiltIn])
        .effect();

    /// How bright the reverb still is as it dies away, in Hz; lower is darker.
    ///
    /// example: s [~ cp] # room 0.8 # roomdim <300 8000>
    ROOMDIM = Row::number("roomdim rdim", Hz)
        .default(1000.0)
        .usual(200.0, 8000.0)
        .limits(20.0, 24_000.0)
        .played_by(&[BuiltIn])
        .effect();

    /// Shapes the reverb with an impulse response: hall, plate, room, spring, or any sample, such as a clap recorded in
    /// a church. `ir church:2` also picks the sample's number. It needs `room`.
    ///
    /// example: s [bd sd] # room 0.6 # ir <plate spring>
    IR = Row::text("ir iresponse").parts(&[Control::I]).played_by(&[BuiltIn]).effect();

    /// A step of a tuning, for `xen`, which turns it into a frequency. With `ir`, it is the number of the sample instead.
    ///
    /// example: i [0 8 18 31] # xen '31edo' # s triangle
    I = Row::number("i", Plain).default(0.0).played_by(&[BuiltIn]).effect();

    /// How fast the reverb's `ir` sample plays: 1 is as recorded, lower is deeper and longer, and negative is backwards.
    ///
    /// example: s [bd sd] # room 0.6 # ir cp # irspeed <1 0.25>
    IRSPEED = Row::number("irspeed", Plain)
        .default(1.0)
        .usual(-2.0, 2.0)
        .limits(-16.0, 16.0)
        .played_by(&[BuiltIn])
        .effect();

    /// Where the reverb's `ir` sample starts, from 0 (its start) to 1 (its end). What is skipped is played last.
    ///
    /// example: s [bd sd] # room 0.6 # ir cp # irbegin <0 0.3>
    IRBEGIN = Row::number("irbegin", Plain)
        .default(0.0)
        .usual(0.0, 1.0)
        .limits(0.0, 1.0)
        .played_by(&[BuiltIn])
        .effect();

    /// How fast the echoes play, which makes them higher or lower in pitch; 1 leaves them alone, and -1 plays them
    /// backwards.
    ///
    /// example: s [cp ~ ~ ~] # delay 0.5 # delayspeed <1 2>
    DELAYSPEED = Row::number("delayspeed", Plain)
        .default(1.0)
        .usual(-2.0, 2.0)
        .limits(-16.0, 16.0)
        .played_by(&[BuiltIn])
        .effect();

    /// Chooses which outputs of a sound card play the sound, counting from 1: `channels 3:4` is the second pair.
    /// It needs `--channels`, without which everything is heard in stereo.
    ///
    /// example: s [bd sd] # channels <1:2 3:4>
    CHANNELS = Row::number("channels ch", Plain).usual(1.0, 8.0).played_by(&[BuiltIn]);

    /// Also sends the sound to a numbered bus, which `s bus # n NUMBER` plays through its own effects.
    ///
    /// example: stack (s [bd sd] # bus 1 # dry 0, s bus # n 1 # lpf 600)
    BUS = Row::number("bus", Plain).usual(1.0, 8.0).limits(0.0, 999.0).played_by(&[BuiltIn]);

    /// How loud the copy sent to the `bus` is; 1 is unchanged.
    ///
    /// example: stack (s [bd sd] # bus 1 # busgain <0.3 1> # dry 0, s bus # n 1)
    BUSGAIN = Row::number("busgain bgain", Volume).default(1.0).usual(0.0, 1.0).plausible(-4.9, 4.9).limits(-100.0, 100.0).played_by(&[BuiltIn]);

    /// The stages that `fx` has given a note.
    ///
    /// example: s [bd sd] # fx (distort 2, lpf 900)
    STAGES = Row::text("stages").played_by(&[BuiltIn]).part_only();

    /// The stages that `insert` and `send` have given a note's track.
    ///
    /// example: s [bd sd] # insert (distort 2, lpf 900)
    INSERTS = Row::text("inserts").played_by(&[BuiltIn]).part_only();

    /// The track that a stage made by `send` feeds.
    ///
    /// example: a: s [bd sd] # send echo 0.5; echo: sent # delay 0.5
    SENDTO = Row::text("sendto").played_by(&[BuiltIn]).part_only().effect();

    /// How much a stage made by `send` feeds its track.
    ///
    /// example: a: s [bd sd] # send echo 0.5; echo: sent # delay 0.5
    SENDGAIN = Row::number("sendgain", Volume)
        .default(1.0)
        .usual(0.0, 1.0)
        .limits(-100.0, 100.0)
        .played_by(&[BuiltIn])
        .part_only()
        .moves()
        .effect();

    /// Marks the events of `sent`, which stand for all that their track is fed.
    ///
    /// example: a: s [bd sd] # send echo 0.5; echo: sent # delay 0.5
    RETURNS = Row::number("returns", Plain).usual(0.0, 1.0).played_by(&[BuiltIn]).part_only();
}
