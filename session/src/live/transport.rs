//! All that a session sends to its player. Nothing is sent without an entry in the journal.

use strd_scheduler::{Action, KeyMessage, Moment};
use strd_vm::Context;

use super::Session;
use super::player::{Performed, Player};
use super::switches::Switches;
use super::update::{Cause, Update};
use crate::journal::{Change, Event, as_played};

impl<P: Player> Session<P> {
    /// Carries out an action that has no score.
    pub(super) fn perform(&mut self, action: Action) -> Moment {
        let event = Event::of(&action);
        self.send(action, event)
    }

    /// Carries out a command whose numbers may be anything.
    pub(super) fn perform_if_valid(&mut self, event: Event) {
        let Some(action) = event.action() else { return self.decline("That number is out of range") };
        let is_jump = matches!(action, Action::Seek(_) | Action::Skip(_));
        if is_jump && self.is_stopped {
            // The piece starts over, and its `once` with it.
            self.heard_once.clear();
        }
        let moment = self.send(action, event);
        if is_jump {
            self.updates.push(Update::Moved { cycle: moment.cycle });
        }
    }

    /// The names that [`Command::SeekSection`](super::Command::SeekSection) takes, in the order of the song.
    pub fn sections(&self) -> Vec<String> {
        crate::sections::names(&self.score)
    }

    pub(super) fn seek_section(&mut self, name: &str) {
        match crate::sections::start_of(name, &self.score) {
            Ok(start) => self.perform_if_valid(Event::Seek { to: start.to_f64() }),
            Err(reason) => self.decline(&reason),
        }
    }

    /// Gives the player the present score, with those of its `once` statements whose places are in `once`.
    pub(super) fn send_score(&mut self, once: &[usize], cause: Cause) {
        if self.room.is_some() {
            self.is_stopped = false;
            self.has_new_samples = false;
            let cycle = self.player.now().cycle.ceil();
            return self.updates.push(Update::Played { text: self.played_text.clone(), cycle, cause });
        }
        // The score that is playing still has these tracks muted, and the new one may want them from its first event.
        if self.switches.end_fades() {
            self.send_silences();
        }
        let is_slid = cause == Cause::Slide;
        let change = self.journal.score(&self.played_text, &self.version.files, &self.version.sample_folders);
        let event = Event::Score(Box::new(Change { once: once.to_vec(), slid: is_slid, ..change }));
        let moment = self.send(Action::Score(as_played(self.score.clone(), once, is_slid)), event);
        self.is_stopped = false;
        self.has_new_samples = false;
        self.switches.follow(&self.score, &self.lights.timeline);
        self.fade_if_landed(moment.cycle);
        self.send_silences();
        let cycle = self.lights.timeline.lands().max(moment.cycle);
        self.updates.push(Update::Played { text: self.played_text.clone(), cycle, cause });
    }

    pub(super) fn stop(&mut self) {
        self.is_stopped = true;
        self.perform(Action::Hush);
    }

    pub(super) fn replay(&mut self) {
        self.send_score(&[], Cause::Replay);
    }

    pub(super) fn switch(&mut self, channel: u32, change: impl FnOnce(&mut Switches)) {
        if !self.switches.has(channel) {
            return self.decline("There is no such track");
        }
        change(&mut self.switches);
        self.send_silences();
        self.tell_status();
    }

    /// Ends the held notes of the tracks that the last edit muted, once that edit is the one that plays.
    pub(super) fn fade_if_landed(&mut self, cycle: f64) {
        let timeline = &self.lights.timeline;
        if self.switches.has_notes_to_fade()
            && timeline.cue_at(cycle, &mut Context::default()) == Some(timeline.edition())
        {
            self.switches.begin_fades();
            self.send_silences();
        }
    }

    /// Has the player silence what the switches say, if it does not already.
    pub(super) fn send_silences(&mut self) {
        let silenced = self.switches.silenced();
        if silenced != self.lights.timeline.silenced() {
            self.perform(Action::Silence(silenced));
        }
    }

    pub(super) fn refresh_samples(&mut self) {
        self.look_for_new_samples();
        let has_played = !self.played_text.is_empty();
        if self.has_new_samples && has_played && !self.is_stopped {
            self.checker.use_sounds_of(&self.score);
            self.replay();
            for problem in self.checker.sample_problems() {
                self.tell(problem);
            }
        }
    }

    /// Has the library forget whatever has changed in the folders of the present score.
    pub(super) fn look_for_new_samples(&mut self) {
        let changed = self.player.changed_samples(&self.score.samples);
        if !changed.is_empty() {
            self.checker.environment.library.forget_changed(&changed);
            self.has_new_samples = true;
        }
    }

    /// Takes note of what the player has done by itself.
    pub(super) fn note_inputs(&mut self, inputs: Vec<(Moment, Action)>) {
        if !inputs.is_empty() {
            self.lights.timeline = self.player.timeline();
        }
        for (moment, action) in inputs {
            self.write(moment, Event::of(&action));
        }
    }

    pub(super) fn write(&mut self, moment: Moment, event: Event) {
        match event {
            Event::Pause => self.lights.is_paused = true,
            Event::Resume => self.lights.is_paused = false,
            Event::Key { ref port, bytes } => self.note_key(&KeyMessage { port: port.clone(), bytes }, moment.cycle),
            Event::Hush | Event::Seek { .. } | Event::Skip { .. } => {
                self.room.iter_mut().for_each(|room| room.forget_played())
            }
            _ => {}
        }
        self.updates.push(Update::Journal { entry: self.journal.entry(moment, event) });
    }

    pub(super) fn send(&mut self, action: Action, event: Event) -> Moment {
        let Performed { inputs, moment } = self.player.perform(action);
        self.note_inputs(inputs);
        self.lights.timeline = self.player.timeline();
        self.write(moment, event);
        moment
    }
}
