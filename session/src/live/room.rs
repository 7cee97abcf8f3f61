//! Plays a room's score by the room's clock.

use strd_lang::Frontend;
use strd_scheduler::{Action, Beat};

use super::Session;
use super::player::Player;
use crate::environment::add_sample_folders;
use crate::journal::Event;
use crate::room::RoomMusic;

/// The room's clock is followed anew once it is this many seconds from where it was thought to be.
const STRAY: f64 = 0.0015;
/// With fewer seconds than this left, an edit might miss its cycle and wait for the next. It is played after it instead.
const LEAST_NOTICE: f64 = 0.08;

pub(super) struct InRoom {
    music: RoomMusic,
    frontend: Frontend,
    followed: Option<Beat>,
    /// The scores that the player has, each with its first cycle.
    played: Vec<(f64, String)>,
    /// The cycle for which they are known to be right.
    settled: Option<f64>,
}

impl InRoom {
    /// For when the player has dropped its scores, or what was waiting has landed early.
    pub fn forget_played(&mut self) {
        self.played.clear();
        self.settled = None;
    }
}

impl<P: Player> Session<P> {
    pub(super) fn hear_of_room(&mut self, music: RoomMusic) {
        let frontend = || Frontend::new(strd_stdlib::library());
        let fresh = || {
            Box::new(InRoom {
                music: RoomMusic::default(),
                frontend: frontend(),
                followed: None,
                played: Vec::new(),
                settled: None,
            })
        };
        let room = self.room.get_or_insert_with(fresh);
        room.music = music;
        room.settled = None;
        self.keep_up_with_room();
    }

    pub(super) fn keep_up_with_room(&mut self) {
        if self.is_stopped || self.lights.is_paused {
            return;
        }
        let Some(cps) = self.follow_room_clock() else { return };
        let now = self.player.now().cycle;
        let cycle = now.floor();
        let Some(room) = self.room.as_mut().filter(|room| room.settled != Some(cycle)) else { return };
        room.settled = Some(cycle);
        room.played.drain(..room.played.iter().rposition(|(from, _)| *from <= cycle).unwrap_or(0));
        let [present, next] = [cycle, cycle + 1.0].map(|cycle| room.music.score_at(cycle));
        let mut due = Vec::new();
        if room.played.first().is_none_or(|(from, text)| *from > cycle || *text != present) {
            // Any `snap` at all has the clock run, even with no track.
            due.push(format!("snap 1/4096\n{present}"));
            room.played = vec![(cycle, present)];
        }
        if room.played.last().is_none_or(|(_, text)| *text != next) && (cycle + 1.0 - now) / cps > LEAST_NOTICE {
            due.push(format!("snap 1\n{next}"));
            room.played.truncate(1);
            room.played.push((cycle + 1.0, next));
        }
        due.iter().for_each(|text| self.play_room_score(text));
    }

    /// Gives the tempo, once the room's clock is known.
    fn follow_room_clock(&mut self) -> Option<f64> {
        let (room, now) = (self.room.as_mut()?, self.player.now());
        let offset = room.music.clock_offset()?;
        let pulse = room.music.pulse_at(now.seconds + offset)?;
        let beat = Beat { seconds: now.seconds, cycle: room.music.cycle_at(now.seconds + offset), cps: pulse.cps };
        let has_strayed =
            |old: Beat| old.cps != beat.cps || old.lead_over(beat.cycle, beat.seconds).abs() > STRAY * beat.cps;
        // What a stranger sent must not become a number that the scheduler cannot take.
        let action =
            Event::Follow { beat: [beat.seconds, beat.cycle, beat.cps] }.action().filter(|_| beat.cycle >= 0.0)?;
        let is_new = room.played.is_empty();
        if room.followed.is_none_or(has_strayed) {
            room.followed = Some(beat);
            self.perform(action);
        }
        // Following keeps only the place within a cycle.
        if is_new || (self.player.now().cycle - beat.cycle).abs() >= 0.5 {
            self.perform(Action::Seek(beat.cycle));
        }
        Some(beat.cps)
    }

    /// Nothing is refused: a statement that fails is left out, and the rest plays.
    fn play_room_score(&mut self, text: &str) {
        let Some(room) = &mut self.room else { return };
        let files = self.checker.environment.files(None);
        let folders = self.checker.environment.samples_for(files.folder());
        let compiled = room.frontend.compile_with("room", text, &mut strd_lang::NoFiles);
        let mut score = room.frontend.run(&compiled).score;
        let spotlight = room.frontend.spotlight(compiled.program);
        add_sample_folders(&mut score, &folders);
        let change = self.journal.score(text, &files, &folders);
        self.send(Action::Score(score.clone()), Event::Score(Box::new(change)));
        self.switches.follow(&score, &self.lights.timeline);
        self.send_silences();
        spotlight.into_iter().for_each(|spotlight| self.lights.add(spotlight));
    }
}
