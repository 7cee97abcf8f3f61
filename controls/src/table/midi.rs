//! The controls for MIDI.

use super::*;

controls! {
    group "midi", from super::wavetable::END;

    /// For MIDI: the channel, from 1 to 16, which chooses the instrument that plays.
    ///
    /// example: note [c3 e3 g3] # midichan <1 2>
    MIDICHAN = Row::number("midichan", Plain)
        .default(1.0)
        .usual(1.0, 16.0)
        .plausible(1.0, 16.0)
        .limits(1.0, 16.0)
        .played_by(&[Midi, SuperDirt]);

    /// For MIDI: the number of the knob (control change, or CC) that `ccv` turns, from 0 to 127. On many synths 7 is
    /// volume and 74 is brightness.
    ///
    /// example: ccv [0 0.3 0.6 1] # ccn 74
    CCN = Row::number("ccn", Plain).usual(0.0, 127.0).limits(0.0, 127.0).played_by(&[Midi, SuperDirt]);

    /// For MIDI: how far to turn the knob chosen by `ccn`, from 0 to 1, which is sent as 0 to 127.
    ///
    /// example: ccv [0 0.3 0.6 1] # ccn 74
    CCV = Row::number("ccv", Share).usual(0.0, 1.0).plausible(-1.0, 1.9).limits(0.0, 1.0).played_by(&[Midi, SuperDirt]);

    /// For MIDI: switches the instrument to another preset sound (a program change), from 0 to 127.
    ///
    /// example: note [c3 e3 g3] # progNum <0 24>
    PROG_NUM = Row::number("progNum", Plain).usual(0.0, 127.0).limits(0.0, 127.0).played_by(&[Midi, SuperDirt]);

    /// For MIDI: moves the pitch bend wheel, from -1 (right down) through 0 (in tune) to 1 (right up).
    ///
    /// example: note c4*4 # midibend [0 0.5 1 -1]
    MIDIBEND = Row::number("midibend", Plain).usual(-1.0, 1.0).limits(-1.0, 1.0).played_by(&[Midi, SuperDirt]);

    /// For MIDI: how hard the held keys are pressed (aftertouch), from 0 to 1, for the whole channel.
    ///
    /// example: note c4*4 # miditouch [0 0.3 0.6 1]
    MIDITOUCH = Row::number("miditouch", Plain).usual(0.0, 1.0).limits(0.0, 1.0).played_by(&[Midi, SuperDirt]);

    /// For MIDI: the device to send to, as part of its name or its number in the list.
    ///
    /// example: note [c3 e3 g3] # midiport [synth]
    MIDIPORT = Row::text("midiport").played_by(&[Midi]);

    /// For MIDI: keeps a drum machine or sequencer in step. The words are clock (24 of them make a beat), start, stop
    /// and continue.
    ///
    /// example: midicmd [clock*96]
    MIDICMD = Row::text("midicmd").knows::<MidiCommand>().played_by(&[Midi, SuperDirt]);

    /// For MIDI: names a map in the settings file that turns controls such as `lpf` into knob (CC) messages.
    ///
    /// example: note [c3 g3] # lpf <400 2000> # midimap [synth]
    MIDIMAP = Row::text("midimap").played_by(&[Midi]);

    /// For MIDI: chooses one of a synth's extra settings (an NRPN) for `nrpv` to change; its manual lists the numbers.
    ///
    /// example: nrpv [0 40 80 120] # nrpnn 1:8
    NRPNN = Row::number("nrpnn", Plain).usual(0.0, 16_383.0).limits(0.0, 16_383.0).played_by(&[Midi]);

    /// For MIDI: the value for the setting chosen by `nrpnn`.
    ///
    /// example: nrpv [0 40 80 120] # nrpnn 1:8
    NRPV = Row::number("nrpv", Plain).usual(0.0, 16_383.0).limits(0.0, 16_383.0).played_by(&[Midi]);

    /// For MIDI: the number of the instrument's maker, which starts the system exclusive message in `sysexdata`.
    ///
    /// example: sysexdata [16:76:0:0:126:0] # sysexid 67
    SYSEXID = Row::number("sysexid", Plain).usual(0.0, 127.0).limits(0.0, 127.0).played_by(&[Midi]);

    /// For MIDI: the bytes of a system exclusive message, each from 0 to 127, joined by colons. It goes with `sysexid`.
    ///
    /// example: sysexdata [16:76:0:0:126:0] # sysexid 67
    SYSEXDATA = Row::number("sysexdata", Plain).usual(0.0, 127.0).limits(0.0, 127.0).played_by(&[Midi]);

    /// For MIDI sent through SuperDirt: the number of the knob (CC) to turn, from 0 to 127.
    ///
    /// example: note [c3 g3] # ctlNum 74
    CTL_NUM = Row::number("ctlNum", Plain).usual(0.0, 127.0).played_by(&[SuperDirt]);

    /// For MIDI sent through SuperDirt: how hard one held key is pressed (aftertouch), from 0 to 127.
    ///
    /// example: note [c3 g3] # polyTouch <20 100>
    POLY_TOUCH = Row::number("polyTouch", Plain).usual(0.0, 127.0).played_by(&[SuperDirt]);

    /// For MIDI sent through SuperDirt: the place in the song for a sequencer to jump to, in sixteenth notes.
    ///
    /// example: midicmd [songPtr] # songPtr <0 16>
    SONG_PTR = Row::number("songPtr", Plain).usual(0.0, 16_383.0).played_by(&[SuperDirt]);

    /// For MIDI sent through SuperDirt: a plain value to go with a command.
    ///
    /// example: note [c3 g3] # val <0 64>
    VAL = Row::number("val", Plain).usual(0.0, 127.0).played_by(&[SuperDirt]);

    /// For MIDI instruments that are set up to read it: the expression pedal, which swells the volume.
    ///
    /// example: note [c3 g3] # expression <60 120>
    EXPRESSION = Row::number("expression", Plain).usual(0.0, 127.0).played_by(&[SuperDirt]);

    /// For MIDI instruments that are set up to read it: the piano's sustain pedal, which lets notes ring on; 0 is up.
    ///
    /// example: note [c3 e3 g3] # sustainpedal <0 127>
    SUSTAINPEDAL = Row::number("sustainpedal", Plain).usual(0.0, 127.0).played_by(&[SuperDirt]);
}
