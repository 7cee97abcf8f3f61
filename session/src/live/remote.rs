//! A player for a host whose scheduler must share the session's thread, and whose sound is elsewhere: a page's worker.
//!
//! Checking a score can hold that thread up for seconds. So notes are sent seconds ahead, which delays no edit, since
//! they can be taken back until they start.

use std::collections::VecDeque;
use std::path::PathBuf;

use strd_controls::{Fade, Values};
use strd_outputs::PortQueue;
use strd_scheduler::{Action, CommandSink, Event, Moment, Notices, Output, Pace, Scheduler, SoundOutput, Timeline};
use strd_scheduler::{tempo, values_of};
use strd_sound::remote::{Report, Sender};
use strd_vm::{Context, Destination, Ratio, Score, Span};

use super::Lights;
use super::player::{Performed, Player, Progress};

/// The seconds of music that are always sent ahead, and those that are sent when there is time.
const NEAR: f64 = 0.5;
const FAR: f64 = 10.0;
/// Beyond the near seconds, no more notes than this are sent ahead.
const MOST_NOTES_AHEAD: usize = 4096;
/// The seconds that may be spent on getting far ahead: in a tick, and before slow work.
const TICK_PATIENCE: f64 = 0.001;
const WAIT_PATIENCE: f64 = 0.1;
/// The seconds that a packet may take to reach the sound.
const TRANSIT: f64 = 0.012;
/// Seconds between the first score's arrival and its first cycle.
const RUN_UP: f64 = 0.01;
/// An edit waits for the built-in sounds of this many seconds to be made.
const OPENING: f64 = 0.25;
/// The most cycles that are searched for sounds to load.
const MOST_CYCLES_PREPARED: f64 = 8.0;

/// The built-in sound, at the other end of a [`Sender`].
struct Speakers {
    output: SoundOutput<Sender>,
    lead: f64,
    /// The cues of the notes that have been sent and have not started.
    ahead: VecDeque<f64>,
}

impl Output for Speakers {
    fn send(&mut self, event: &Event, notices: &mut Notices) {
        self.ahead.push_back(event.cue);
        if !Destination::is_named_in(event.controls) {
            self.output.send(event, notices);
        }
    }

    fn send_held(&mut self, event: &Event, holding: strd_scheduler::Holding, notices: &mut Notices) {
        self.ahead.push_back(event.cue);
        if !Destination::is_named_in(event.controls) {
            self.output.send_held(event, holding, notices);
        }
    }

    fn steer(&mut self, steer: &strd_controls::Steer) {
        self.output.steer(steer);
    }

    fn lead(&self) -> f64 {
        self.lead
    }

    fn can_cancel(&self) -> bool {
        true
    }

    fn committed(&self, now: f64) -> f64 {
        now + TRANSIT
    }

    fn cancel(&mut self, from: f64) {
        self.ahead.retain(|cue| *cue < from);
        self.output.cancel(from);
    }

    fn flush(&mut self) {
        self.output.flush();
        self.output.sink.flush();
    }

    fn fade(&mut self, fade: Fade) {
        self.output.fade(fade);
    }

    fn hush(&mut self) {
        self.ahead.clear();
        self.output.hush();
    }

    fn set_master(&mut self, seconds: f64, values: Option<&Values>) {
        self.output.set_master(seconds, values);
    }
}

/// A scheduler that sends the built-in sound through a [`Sender`], and all else to a [`PortQueue`].
pub struct RemotePlayer {
    /// The host takes what is due from it after each tick.
    pub ports: PortQueue,
    /// The files and folders of samples that the host has changed, until the session asks.
    pub changed_samples: Vec<PathBuf>,
    /// While it is set, actions take effect at this second, as those of a journal must.
    pub(super) due: Option<f64>,
    scheduler: Scheduler,
    speakers: Speakers,
    clock: Box<dyn Fn() -> f64>,
}

impl RemotePlayer {
    /// `clock` gives the second that the sound has reached.
    pub fn new(sender: Sender, ports: PortQueue, clock: impl Fn() -> f64 + 'static) -> Self {
        Self {
            ports,
            changed_samples: Vec::new(),
            due: None,
            scheduler: Scheduler::new(RUN_UP, Pace::REAL_TIME),
            speakers: Speakers { output: SoundOutput::new(sender), lead: NEAR, ahead: VecDeque::new() },
            clock: Box::new(clock),
        }
    }

    /// The tempo. None until the first score.
    pub fn cps(&self) -> Option<f64> {
        self.scheduler.cps_at((self.clock)())
    }

    /// Starts no event at or after `cycle`.
    pub fn end_at(&mut self, cycle: f64) {
        self.scheduler.end_at(cycle);
    }

    /// Takes back what an earlier player sent for `seconds` and later.
    pub(super) fn take_back_from(&mut self, seconds: f64) {
        self.speakers.cancel(seconds);
        self.speakers.flush();
    }

    /// Takes in what the sound has to tell.
    pub fn hear(&mut self, Report { problems, heavy_track }: Report) {
        for problem in problems {
            self.scheduler.notices.once(problem.into());
        }
        if let Some(channel) = heavy_track {
            self.scheduler.tell_of_heavy_track(channel);
        }
    }

    /// Loads the sounds that a score would need from now on: its files, and the built-in sounds of its first `opening`
    /// seconds. Later those would hold up the scheduler when it has little in hand.
    pub fn prepare(&mut self, score: &Score, opening: f64) {
        let now = self.now().cycle;
        let sender = &mut self.speakers.output.sink;
        sender.library().use_folders(&score.samples);
        for (score, from) in score.once.iter().map(|once| (once, 0.0)).chain([(score, now)]) {
            let cps = tempo(score);
            let until = from + (FAR * cps).min(MOST_CYCLES_PREPARED);
            let mut context = Context::for_score(score).trying_keys();
            context.effort = Lights::EFFORT;
            let mut haps = Vec::new();
            let span = Span::new(Ratio::whole(from.floor() as i64), Ratio::whole(until.ceil() as i64));
            score.query(&span, &mut context, &mut haps);
            haps.retain(|hap| hap.has_onset() && hap.part.begin.to_f64() >= from);
            haps.retain(|hap| hap.controls().is_some_and(|controls| !Destination::is_named_in(controls)));
            for hap in haps.iter().take(MOST_NOTES_AHEAD) {
                let files_only = hap.part.begin.to_f64() > from + opening * cps && score.keyboards.is_empty();
                values_of(hap).inspect(|values| sender.prepare(values, files_only));
            }
        }
    }

    /// Sends the near seconds, and as many of the far ones as it can within `patience`.
    fn supply(&mut self, patience: f64) {
        let now = (self.clock)();
        while self.speakers.ahead.pop_front_if(|cue| *cue < now).is_some() {}
        self.speakers.lead = NEAR;
        while self.step(now) {}
        self.speakers.lead = FAR;
        while self.speakers.ahead.len() < MOST_NOTES_AHEAD && (self.clock)() < now + patience && self.step(now) {}
        self.speakers.output.sink.report(&mut self.scheduler.notices);
        self.speakers.output.sink.flush();
    }

    fn step(&mut self, now: f64) -> bool {
        let began = (self.clock)();
        let has_queried = self.scheduler.step(now, &mut [&mut self.speakers, &mut self.ports]);
        if has_queried {
            self.scheduler.took((self.clock)() - began);
        }
        has_queried
    }
}

impl Player for RemotePlayer {
    fn perform(&mut self, action: Action) -> Performed {
        if let Action::Score(score) | Action::Once(score) = &action
            && !score.is_slid
        {
            self.prepare(score, OPENING);
        }
        let outputs: &mut [&mut dyn Output] = &mut [&mut self.speakers, &mut self.ports];
        let moment = match self.due {
            Some(seconds) => self.scheduler.perform_at(action, seconds, outputs),
            None => self.scheduler.perform(action, (self.clock)(), outputs),
        };
        self.supply(0.0);
        Performed { inputs: Vec::new(), moment }
    }

    fn advance(&mut self, _: f64) -> Progress {
        self.supply(TICK_PATIENCE);
        Progress { inputs: Vec::new(), notices: self.scheduler.notices.drain().collect() }
    }

    fn now(&self) -> Moment {
        let seconds = (self.clock)();
        Moment { seconds, cycle: self.scheduler.cycle_at(seconds) }
    }

    fn tempo(&self) -> Option<f64> {
        self.cps()
    }

    fn timeline(&self) -> Timeline {
        self.scheduler.timeline()
    }

    fn expect_wait(&mut self) {
        self.supply(WAIT_PATIENCE);
    }

    fn changed_samples(&mut self, _: &[PathBuf]) -> Vec<PathBuf> {
        std::mem::take(&mut self.changed_samples)
    }
}
