//! A Standard MIDI File: the tempo map, and then a track for each track.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io;

use midly::live::LiveEvent;
use midly::{Arena, Format, Header, MetaMessage, Smf, Timing, TrackEvent, TrackEventKind};
use strd_controls::Control;
use strd_scheduler::Event;
use strd_vm::BEATS_A_CYCLE;

use super::MidiMessages;
use super::bends::Bends;
use super::messages::{NOTE_OFF, NOTE_ON, PROGRAM_CHANGE, RELEASE_VELOCITY, SYSEX, melodic_channels};

/// It divides by 3, 5 and 64.
const TICKS_A_BEAT: u16 = 960;
/// The most microseconds a beat that a file can state.
const LONGEST_BEAT: f64 = 0xff_ffff as f64;

#[derive(Default)]
struct Track {
    /// Each with its tick. A note's end is added with its start, and moved if the same key is struck sooner.
    messages: Vec<(u64, Vec<u8>)>,
    notes: Vec<(u64, u64, [u8; 3])>,
}

pub struct Song {
    /// The cycle at tick 0.
    from: f64,
    /// Ticks and cycles a second.
    tempos: Vec<(u64, f64)>,
    events: Vec<Placed>,
}

/// An event that waits for its channel, which depends on those that later events choose.
struct Placed {
    track: u32,
    start: u64,
    /// That of its note.
    end: Option<u64>,
    /// That of its `gm_` sound.
    program: Option<u8>,
    messages: MidiMessages,
}

impl Song {
    pub fn new(from: f64, cps: f64) -> Self {
        Self { from, tempos: vec![(0, cps)], events: Vec::new() }
    }

    fn tick(&self, cycle: f64) -> u64 {
        ((cycle - self.from) * (BEATS_A_CYCLE * i64::from(TICKS_A_BEAT)) as f64).round() as u64
    }

    /// Only an event can change the tempo, so the events tell all of the map.
    pub fn note_tempo(&mut self, event: &Event) {
        let (tick, last) = (self.tick(event.cycle), self.tempos[self.tempos.len() - 1]);
        if event.cps != last.1 && event.cue.is_finite() {
            self.tempos.pop_if(|last| last.0 == tick);
            self.tempos.push((tick, event.cps));
        }
    }

    pub fn add(&mut self, event: &Event, messages: &MidiMessages) {
        // What `once` plays counts its own cycles, from the start.
        let cycle = event.cycle + event.nudge * event.cps + if event.cue.is_finite() { 0.0 } else { self.from };
        let (start, end) = (self.tick(cycle), messages.note.map(|note| self.tick(cycle + note.seconds * event.cps)));
        let chooses_its_own = messages.settings.iter().any(|message| message[0] == PROGRAM_CHANGE);
        let program = program(event).filter(|_| !chooses_its_own);
        self.events.push(Placed { track: event.channel, start, end, program, messages: messages.clone() });
    }

    /// `names` are those of the tracks, by channel. The song lasts at least until cycle `end`.
    pub fn write(self, names: &BTreeMap<u32, String>, end: f64, out: &mut impl io::Write) -> io::Result<()> {
        let (arena, end) = (Arena::new(), self.tick(end));
        let mut smf = Smf::new(Header::new(Format::Parallel, Timing::Metrical(TICKS_A_BEAT.into())));
        let beat = |cps: f64| (1e6 / cps / BEATS_A_CYCLE as f64).round().clamp(1.0, LONGEST_BEAT) as u32;
        let tempos = self.tempos.iter().map(|(tick, cps)| (*tick, MetaMessage::Tempo(beat(*cps).into())));
        let map = [(0, MetaMessage::TimeSignature(4, 2, 24, 8))].into_iter().chain(tempos);
        smf.tracks.push(timed(map.map(|(tick, meta)| (tick, TrackEventKind::Meta(meta))), end));
        for (channel, track) in tracks_of(self.events) {
            let name = MetaMessage::TrackName(names.get(&channel).map_or(b"other", |name| name.as_bytes()));
            let events = track
                .in_order()
                .into_iter()
                .filter_map(|(tick, bytes)| Some((tick, LiveEvent::parse(&bytes).ok()?.as_track_event(&arena))));
            smf.tracks.push(timed([(0, TrackEventKind::Meta(name))].into_iter().chain(events), end));
        }
        smf.write_std(out)
    }
}

/// Each track has a channel of its own while they last, so that it can have a program of its own.
fn tracks_of(events: Vec<Placed>) -> BTreeMap<u32, Track> {
    let free = free_channels(&events);
    let users: HashSet<_> = events.iter().filter(|it| it.messages.channel.is_none()).map(|it| it.track).collect();
    let (spare, mut bends) = (free.get(users.len()..).unwrap_or_default(), Bends::default());
    let mut channels = HashMap::new();
    let mut programs = HashMap::new();
    let mut tracks = BTreeMap::<u32, Track>::new();
    for Placed { track, start, end, program, messages } in events {
        let next = free[channels.len() % free.len()];
        let mut channel = messages.channel.unwrap_or_else(|| *channels.entry(track).or_insert(next));
        let track = tracks.entry(track).or_default();
        if let Some((cents, end)) = messages.note.and_then(|note| note.cents).zip(end) {
            let others = if messages.channel.is_none() { spare } else { &[] };
            let (placed, bend) = bends.place(cents, (start as f64, end as f64), channel, others);
            channel = placed;
            track.messages.extend(bend.map(|bend| (start, bend)));
        }
        if let Some(program) = program
            && programs.insert(channel, program) != Some(program)
        {
            track.messages.push((start, vec![PROGRAM_CHANGE | channel, program]));
        }
        let settings = messages.settings_on(channel).filter(|message| message[0] <= SYSEX);
        track.messages.extend(settings.map(|message| (start, message)));
        if let Some((note, end)) = messages.note.zip(end) {
            track.notes.push((start, end.max(start + 1), [NOTE_ON | channel, note.key, note.velocity]));
        }
    }
    tracks
}

/// Those that no event chooses, and that are not for drums. If every one is chosen, they must be shared.
fn free_channels(events: &[Placed]) -> Vec<u8> {
    let chosen: HashSet<_> = events.iter().filter_map(|event| event.messages.channel).collect();
    let free = Vec::from_iter(melodic_channels().filter(|channel| !chosen.contains(channel)));
    if free.is_empty() { melodic_channels().collect() } else { free }
}

impl Track {
    /// At one tick, notes end, then settings change, then notes start.
    fn in_order(mut self) -> Vec<(u64, Vec<u8>)> {
        let (mut next_start, mut ends, mut starts) = (HashMap::new(), Vec::new(), Vec::new());
        self.notes.sort_by_key(|(start, ..)| *start);
        for (start, end, [status, key, velocity]) in self.notes.into_iter().rev() {
            let end = end.min(next_start.insert((status, key), start).unwrap_or(end));
            if end > start {
                ends.push((end, vec![status - NOTE_ON + NOTE_OFF, key, RELEASE_VELOCITY]));
                starts.push((start, vec![status, key, velocity]));
            }
        }
        let mut all = Vec::from_iter(ends.into_iter().rev().chain(self.messages).chain(starts.into_iter().rev()));
        all.sort_by_key(|(tick, _)| *tick);
        all
    }
}

fn timed<'a>(events: impl Iterator<Item = (u64, TrackEventKind<'a>)>, end: u64) -> Vec<TrackEvent<'a>> {
    let mut last = 0;
    let event = |(tick, kind): (u64, _)| {
        let delta = tick.saturating_sub(last);
        last += delta;
        TrackEvent { delta: (delta.min(0xfff_ffff) as u32).into(), kind }
    };
    events.chain([(end, TrackEventKind::Meta(MetaMessage::EndOfTrack))]).map(event).collect()
}

/// The General MIDI program of a `gm_` sound.
fn program(event: &Event) -> Option<u8> {
    let numbers = &strd_sound::general_midi_program(&event.values.word(Control::S)?.to_lowercase())?.numbers;
    let variant = event.values.number_or_default(Control::N).round() as i32;
    Some((numbers.start() + variant.rem_euclid(numbers.end() - numbers.start() + 1)) as u8)
}
