//! The MIDI messages that an event stands for.

use strd_controls::words::{Choice, MidiCommand};
use strd_controls::{Control, Datum};
use strd_scheduler::{Event, Notice};
use strd_vm::Controls;

use crate::reader::Reader;
use crate::settings::Midi;

pub const NOTE_OFF: u8 = 0x80;
pub const NOTE_ON: u8 = 0x90;
pub const CONTROL_CHANGE: u8 = 0xb0;
pub const PROGRAM_CHANGE: u8 = 0xc0;
const PRESSURE: u8 = 0xd0;
const BEND: u8 = 0xe0;
pub const SYSEX: u8 = 0xf0;
pub const SONG_POSITION: u8 = 0xf2;
const END_OF_SYSEX: u8 = 0xf7;
pub const CLOCK: u8 = 0xf8;
pub const START: u8 = 0xfa;
pub const CONTINUE: u8 = 0xfb;
pub const STOP: u8 = 0xfc;
pub const CHANNELS: u8 = 16;
/// Channel 10, counted from 0.
pub const DRUM_CHANNEL: u8 = 9;
pub const RELEASE_VELOCITY: u8 = 64;

/// General MIDI's key for each drum.
const DRUMS: [(&str, u8); 17] = [
    ("bd", 36),
    ("rim", 37),
    ("sd", 38),
    ("cp", 39),
    ("sn", 40),
    ("hh", 42),
    ("lt", 45),
    ("oh", 46),
    ("mt", 47),
    ("cr", 49),
    ("ht", 50),
    ("rd", 51),
    ("tb", 54),
    ("cb", 56),
    ("perc", 63),
    ("sh", 70),
    ("ph", 44),
];

#[derive(Clone, Copy)]
pub struct MidiNote {
    pub key: u8,
    pub velocity: u8,
    pub seconds: f64,
    /// How far its pitch is from its key. It has none if it is a drum, or sets `midibend` itself.
    pub cents: Option<i8>,
}

/// All that one event sends.
#[derive(Clone)]
pub struct MidiMessages {
    /// Counted from 0, if the event chooses one.
    pub channel: Option<u8>,
    /// Each lacks its channel. They go before the note, so that it starts with its program, knobs and bend in place.
    pub settings: Vec<Vec<u8>>,
    pub note: Option<MidiNote>,
}

fn status_of(command: MidiCommand) -> u8 {
    match command {
        MidiCommand::Clock => CLOCK,
        MidiCommand::Start => START,
        MidiCommand::Stop => STOP,
        MidiCommand::Continue => CONTINUE,
    }
}

fn seven_bits(share: f64) -> u8 {
    (share * 127.0).round() as u8
}

/// A number of 14 bits as its high and low bytes.
pub fn halves(number: u16) -> [u8; 2] {
    [(number >> 7) as u8 & 0x7f, number as u8 & 0x7f]
}

/// `bend` goes from -1 to 1.
pub fn bend_message(bend: f64, channel: u8) -> Vec<u8> {
    let [high, low] = halves(((bend + 1.0) / 2.0 * 16383.0).round() as u16);
    vec![BEND | channel, low, high]
}

/// Those that are not for drums.
pub fn melodic_channels() -> impl Iterator<Item = u8> {
    (0..CHANNELS).filter(|channel| *channel != DRUM_CHANNEL)
}

impl MidiMessages {
    pub(crate) fn of(event: &Event, reader: &mut Reader, settings: &Midi) -> Self {
        let sound = reader.values.word(Control::S).map(str::to_lowercase);
        let drum =
            DRUMS.iter().find(|(name, _)| sound.as_deref().and_then(|sound| sound.rsplit('_').next()) == Some(name));
        let of_hz = reader.values.unclamped(Control::FREQ).map(|hz| strd_controls::note_of_hz(hz.abs().max(1.0)));
        let pitch = of_hz.or_else(|| reader.values.unclamped(Control::NOTE));
        let key = pitch.map(|note| reader.clamp(Control::NOTE, note.round(), 0.0, 127.0) as u8);
        let is_bendable = drum.is_none() && !reader.values.has(Control::MIDIBEND);
        let cents = pitch.filter(|_| is_bendable).map(|note| ((note - note.round()) * 100.0).round() as i8);
        let note = key.or(drum.map(|(_, key)| *key)).map(|key| {
            let [gain, velocity] = [(Control::GAIN, 1.0), (Control::VELOCITY, 0.9)]
                .map(|(control, usual)| reader.values.unclamped(control).unwrap_or(usual));
            let strength = match reader.values.has(Control::GAIN) && velocity > 0.0 && velocity <= 1.0 {
                true => reader.clamp(Control::GAIN, gain, 0.0, 1.0 / velocity) * velocity,
                false => reader.clamp(Control::VELOCITY, gain * velocity, 0.0, 1.0),
            };
            MidiNote { key, velocity: seven_bits(strength * event.level), seconds: event.hold(), cents }
        });
        let channel =
            reader.number(Control::MIDICHAN).map(|channel| channel.round() as u8 - 1).or(drum.map(|_| DRUM_CHANNEL));
        let mut messages = Self { channel, settings: Vec::new(), note: note.filter(|note| note.velocity > 0) };
        messages.add_settings(reader);
        messages.add_mapped(event.controls, reader, settings);
        if note.is_none() && messages.settings.is_empty() {
            let advice = "Some events have no `note`, drum or MIDI control, so nothing is sent for them. `n` needs a `scale` first.";
            reader.notices.once(Notice::Remark(advice.to_owned()));
        }
        messages
    }

    fn add_settings(&mut self, reader: &mut Reader) {
        self.settings.extend(reader.number(Control::PROG_NUM).map(|number| vec![PROGRAM_CHANGE, number.round() as u8]));
        if let Some((maker, data)) = bytes(reader, Control::SYSEXID).zip(bytes(reader, Control::SYSEXDATA)) {
            self.settings.push([&[SYSEX], &maker[..], &data, &[END_OF_SYSEX]].concat());
        }
        if let Some((number, value)) = reader.number(Control::CCN).zip(reader.number(Control::CCV)) {
            self.settings.push(vec![CONTROL_CHANGE, number.round() as u8, seven_bits(value)]);
        }
        self.add_nrpn(reader);
        self.settings.extend(reader.number(Control::MIDIBEND).map(|bend| bend_message(bend, 0)));
        self.settings.extend(reader.number(Control::MIDITOUCH).map(|touch| vec![PRESSURE, seven_bits(touch)]));
        if let Some(word) = reader.values.word(Control::MIDICMD) {
            match MidiCommand::named(word) {
                Some(command) => self.settings.push(vec![status_of(command)]),
                None => reader
                    .notices
                    .once(Notice::Remark(format!("`midicmd` takes clock, start, stop or continue, not `{word:.40}`."))),
            }
        }
    }

    /// With its number written `1:8`, as Strudel has it, a value is bytes too. With one number, as Tidal has it, each
    /// has 14 bits.
    fn add_nrpn(&mut self, reader: &mut Reader) {
        const NRPN: [Control; 2] = [Control::NRPNN, Control::NRPV];
        let is_pair = |control| matches!(reader.values.datum(control), Some(Datum::Parts(_)));
        let are_bytes = [is_pair(Control::NRPNN), NRPN.into_iter().any(is_pair)];
        let [number, value] = [0, 1].map(|index| match are_bytes[index] {
            true => bytes(reader, NRPN[index]),
            false => reader.number(NRPN[index]).map(|number| halves(number.round() as u16).into()),
        });
        let Some((number, value)) = number.zip(value) else { return };
        // The last two deselect it, so that a stray turn of a data knob changes nothing.
        let changes =
            [99, 98].into_iter().zip(number).chain([6, 38].into_iter().zip(value)).chain([(101, 127), (100, 127)]);
        self.settings.extend(changes.map(|(controller, byte)| vec![CONTROL_CHANGE, controller, byte]));
    }

    fn add_mapped(&mut self, controls: &Controls, reader: &mut Reader, settings: &Midi) {
        let named = reader.values.word(Control::MIDIMAP);
        let Some(map) = settings.maps.get(named.unwrap_or("default")) else {
            if let Some(name) = named {
                reader.notices.once(Notice::Remark(format!("The settings file has no MIDI map called `{name:.40}`.")));
            }
            return;
        };
        for (name, mapping) in map {
            let value =
                controls.iter().find(|setting| setting.key.name() == name).and_then(|setting| setting.value.as_f64());
            let share =
                value.map(|value| ((value - mapping.min) / (mapping.max.unwrap_or(1.0) - mapping.min)).clamp(0.0, 1.0));
            let change = |share: f64| {
                vec![CONTROL_CHANGE, mapping.cc.min(127), seven_bits(share.powf(mapping.exp.unwrap_or(1.0)).min(1.0))]
            };
            self.settings.extend(share.map(change));
        }
    }

    /// The settings, on a channel.
    pub fn settings_on(&self, channel: u8) -> impl Iterator<Item = Vec<u8>> {
        self.settings.iter().cloned().map(move |mut message| {
            message[0] |= if message[0] < SYSEX { channel } else { 0 };
            message
        })
    }
}

/// The parts of `a:b:c`, each of 7 bits, so that none can be taken for the start of another message.
fn bytes(reader: &mut Reader, control: Control) -> Option<Vec<u8>> {
    let parts = reader.values.datum(control)?.parts().iter().filter_map(Datum::number);
    Some(parts.map(|part| reader.clamp(control, part, 0.0, 127.0).round() as u8).collect())
}
