//! The half that has the engine.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use strd_controls::Command;

use super::{Contents, GENERATION_SHIFT, Message, Packet};
use crate::engine::source::Sample;
use crate::engine::{Engine, Frame, Limiter, Limits, METERS, Meters, Quota};
use crate::problem::Problem;
use crate::synth::Synth;

/// A voice is built this many seconds before it starts, and only so many between two blocks.
const LEAD: f64 = 0.05;
const MOST_AT_ONCE: usize = 64;
/// A note that has waited this many seconds past its time is dropped, since it would be out of place.
const LATEST: f64 = 0.25;
const MOST_HELD: usize = 1 << 16;
const MOST_PROBLEMS: usize = 8;
const LIMITS: Limits = Limits { voices: 1024, queued: 4096, orbits: 64 };
/// The seconds of sound over which the load is averaged.
const LOAD_SPAN: f64 = 0.04;

/// What a receiver has to tell its sender's side.
#[derive(Default, Serialize, Deserialize)]
pub struct Report {
    /// What has gone wrong.
    pub problems: Vec<Problem>,
    /// The channel of a track that has had to be thinned out.
    pub heavy_track: Option<u32>,
}

struct Held {
    seconds: f64,
    cue: f64,
    message: Message,
}

/// A recording of which only a part has come.
struct Arriving {
    id: u64,
    frames: usize,
    rate: u32,
    sides: Vec<Vec<f32>>,
}

/// Takes [`Packet`]s, and gives limited frames.
pub struct Receiver {
    synth: Synth,
    engine: Engine,
    limiter: Limiter,
    meters: Arc<Meters>,
    quota: Quota,
    rate: u32,
    /// In order of time.
    held: VecDeque<Held>,
    /// An edit that is not yet whole: the cue from which it replaces what is held, and with what.
    edit: Option<(f64, Vec<Held>)>,
    /// Notes that are due, but whose recordings are still on their way.
    overdue: Vec<Held>,
    samples: HashMap<u64, Arc<Sample>>,
    arriving: Option<Arriving>,
    /// The seconds of work, and of sound, since the load was last read.
    effort: (f64, f64),
    report: Report,
}

impl Receiver {
    /// It makes `rate` frames a second, and its clock starts at 0.
    pub fn new(rate: u32) -> Self {
        let (mut synth, mut engine) = Synth::new(rate, LIMITS);
        let meters = Arc::<Meters>::default();
        synth.warm_up();
        engine.tame_voices();
        engine.report_to(meters.clone());
        Self {
            synth,
            engine,
            limiter: Limiter::new(rate),
            meters,
            quota: Quota::new(rate),
            rate,
            held: VecDeque::new(),
            edit: None,
            overdue: Vec::new(),
            samples: HashMap::new(),
            arriving: None,
            effort: (0.0, 0.0),
            report: Report::default(),
        }
    }

    /// Takes in the next packet.
    pub fn receive(&mut self, Packet(contents): Packet) {
        match contents {
            Contents::Messages(messages) => messages.into_iter().for_each(|message| self.take(message)),
            Contents::Sample { id, frames, is_stereo, rate } => {
                let side = |_| {
                    let mut side = Vec::new();
                    side.try_reserve_exact(frames).ok().map(|()| side)
                };
                let sides: Option<_> = (0..1 + usize::from(is_stereo)).map(side).collect();
                self.arriving = sides.map(|sides| Arriving { id, frames, rate, sides });
                self.add_samples(&[]);
            }
            Contents::Samples(samples) => self.add_samples(&samples),
            Contents::Forget(id) => _ = self.samples.remove(&id),
        }
    }

    /// Ends what is sounding, and drops what is held. The mix keeps its settings.
    pub fn hush(&mut self) {
        self.held.retain(|held| matches!(held.message, Message::Other(Command::Master { .. })));
        self.edit = None;
        self.overdue.clear();
        self.synth.apply(&Command::Hush);
    }

    /// Fills `out` with the next frames. It must be asked for at most a few hundredths of a second at once.
    pub fn render(&mut self, out: &mut [Frame]) {
        self.render_hearing(out, &[]);
    }

    /// As [`Engine::render_hearing`].
    pub fn render_hearing(&mut self, out: &mut [Frame], input: &[f32]) {
        self.synth.poll();
        for held in std::mem::take(&mut self.overdue) {
            self.start(held);
        }
        self.start_what_is_due(MOST_AT_ONCE);
        self.report.heavy_track = self.quota.enforce(&mut self.engine).or(self.report.heavy_track);
        self.engine.render_hearing(out, input);
        crate::without_denormals(|| self.limiter.process(out));
        self.effort.1 += out.len() as f64 / f64::from(self.rate);
        self.report.problems.extend(self.synth.problems());
        self.report.problems.truncate(MOST_PROBLEMS);
    }

    /// Tells how many seconds the last block took, with its packets. If they are too many, tracks are thinned out.
    pub fn took(&mut self, seconds: f64) {
        self.effort.0 += seconds;
        if self.effort.1 >= LOAD_SPAN {
            let (work, sound) = std::mem::take(&mut self.effort);
            self.quota.note_load(work / sound, &self.engine);
            self.meters.load.raise((work / sound) as f32);
        }
    }

    /// What there is to tell since the last call, if anything.
    pub fn report(&mut self) -> Option<Report> {
        let has_news = self.report.heavy_track.is_some() || !self.report.problems.is_empty();
        has_news.then(|| std::mem::take(&mut self.report))
    }

    /// The highest readings since the last call: of the load, of the mix, and then of each channel from 0.
    pub fn take_levels(&self) -> impl Iterator<Item = f32> {
        let channels = (0..METERS as u32).map(|channel| self.meters.channel(channel));
        [&self.meters.load, &self.meters.mix].into_iter().chain(channels).map(|peak| peak.take())
    }

    fn take(&mut self, message: Message) {
        let Some((seconds, cue)) = message.timing() else {
            match message {
                Message::Other(Command::Cancel { from }) => {
                    let (earliest, replacements) = self.edit.get_or_insert((from, Vec::new()));
                    *earliest = earliest.min(from);
                    replacements.retain(|held| held.cue < from);
                }
                Message::Other(Command::Flush) => self.finish_edit(),
                Message::Other(Command::Hush) => self.hush(),
                _ => {}
            }
            return;
        };
        let held = Held { seconds, cue, message };
        match &mut self.edit {
            Some((_, replacements)) => replacements.push(held),
            None => self.hold(held),
        }
    }

    fn hold(&mut self, held: Held) {
        if self.held.len() < MOST_HELD {
            self.held.insert(self.held.partition_point(|other| other.seconds <= held.seconds), held);
        }
    }

    fn finish_edit(&mut self) {
        let Some((from, replacements)) = self.edit.take() else { return };
        self.held.retain(|held| held.cue < from);
        self.overdue.retain(|held| held.cue < from);
        replacements.into_iter().for_each(|held| self.hold(held));
        // Within the exchange, the engine drops those that come too late, since the ones that they replace have played.
        self.synth.apply(&Command::Cancel { from });
        self.start_what_is_due(usize::MAX);
        self.synth.apply(&Command::Flush);
    }

    fn start_what_is_due(&mut self, most: usize) {
        let until = self.synth.now() + LEAD;
        for _ in 0..most {
            let Some(held) = self.held.pop_front_if(|held| held.seconds <= until) else { return };
            self.start(held);
        }
    }

    fn start(&mut self, mut held: Held) {
        let (note, material, ids) = match &mut held.message {
            Message::Other(command) => return self.synth.apply(command),
            Message::Note(_) if held.seconds < self.synth.now() - LATEST => return,
            Message::Note(note) => &mut **note,
        };
        for (zone, id) in material.zones_mut().into_iter().zip(&*ids) {
            match self.samples.get(id) {
                Some(sample) => zone.sample = sample.clone(),
                None => return self.overdue.push(held),
            }
        }
        self.synth.play(note, material);
    }

    fn add_samples(&mut self, samples: &[f32]) {
        let Some(Arriving { frames, sides, .. }) = &mut self.arriving else { return };
        if let Some(side) = sides.iter_mut().find(|side| side.len() < *frames) {
            side.extend_from_slice(&samples[..samples.len().min(*frames - side.len())]);
        }
        let is_whole = |sample: &mut Arriving| sample.sides.iter().all(|side| side.len() == sample.frames);
        if let Some(Arriving { id, rate, sides, .. }) = self.arriving.take_if(is_whole) {
            // What an earlier sender sent stays only for as long as it sounds.
            self.samples.retain(|other, _| other >> GENERATION_SHIFT == id >> GENERATION_SHIFT);
            let mut sides = sides.into_iter().map(Vec::into_boxed_slice);
            let sample = Sample { left: sides.next().unwrap_or_default(), right: sides.next(), rate };
            self.samples.insert(id, Arc::new(sample));
        }
    }
}
