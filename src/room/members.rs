//! Who is in a room, what each may see and do, and who is told of what.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Instant;

use strd_session::room::{Accepted, RoomJournal, SHARED_PANE};
use subtle::ConstantTimeEq;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc};
use tokio_tungstenite::tungstenite::Utf8Bytes;

use super::protocol::{News, PaneView, Progress, Request, View};
use super::store::{Pane, Stored, date};
use super::text::{MOST_TEXT_BYTES, Update};
use crate::messages::json_line_of;

pub const MOST_PLAYERS: usize = 64;
const LONGEST_NAME: usize = 24;
const LONGEST_NOTE: usize = 300;
const TOKEN_LENGTHS: std::ops::RangeInclusive<usize> = 16..=64;
/// A player who has this many bytes waiting is not reading, and is dropped. Each message counts for some more.
const MOST_UNREAD_BYTES: usize = 24 << 20;
const BYTES_A_MESSAGE: usize = 4 << 10;

/// A message on its way, which counts against its reader until it is dropped.
pub type Outgoing = (Utf8Bytes, OwnedSemaphorePermit);

/// One connection. A player has at most one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Seat {
    pub pane: u32,
    pub is_host: bool,
    number: u64,
}

struct Member {
    seat: Seat,
    outbox: mpsc::UnboundedSender<Outgoing>,
    room_to_wait: Arc<Semaphore>,
    /// The panes whose text it has been sent.
    has: BTreeSet<u32>,
}

pub struct Room {
    pub stored: Stored,
    /// Whether that has changed since it was saved, and the lines that the journal lacks.
    pub has_changed: bool,
    pub unwritten: String,
    pub journal: RoomJournal,
    members: BTreeMap<u32, Member>,
    seats: u64,
    /// An instant, and its second on the room's clock.
    clock: (Instant, f64),
}

fn is_same_secret(given: &str, own: &str) -> bool {
    given.as_bytes().ct_eq(own.as_bytes()).into()
}

/// Text on one line, with nothing that could steer a terminal or turn its neighbours round.
fn tidy(text: &str, most: usize) -> String {
    let is_plain =
        |each: &char| !each.is_control() && !matches!(each, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.trim().chars().filter(is_plain).take(most).collect()
}

impl Room {
    pub fn new(stored: Stored, journal: RoomJournal) -> Self {
        let clock = (Instant::now(), date() - stored.began);
        Self {
            stored,
            has_changed: false,
            unwritten: String::new(),
            journal,
            members: BTreeMap::new(),
            seats: 0,
            clock,
        }
    }

    pub fn seconds(&self) -> f64 {
        self.clock.1 + self.clock.0.elapsed().as_secs_f64()
    }

    /// Whether a secret is the host's, if it is either.
    pub fn admits(&self, secret: &str) -> Option<bool> {
        let is_host = is_same_secret(secret, &self.stored.host_secret);
        (is_host || is_same_secret(secret, &self.stored.guest_secret)).then_some(is_host)
    }

    /// The error is why the player is turned away.
    pub fn join(
        &mut self,
        token: String,
        name: &str,
        is_host: bool,
    ) -> Result<(Seat, mpsc::UnboundedReceiver<Outgoing>), &'static str> {
        let stored = &mut self.stored;
        let is_own = |pane: &Pane| pane.token.as_ref().is_some_and(|own| is_same_secret(&token, own));
        let name =
            Some(tidy(name, LONGEST_NAME)).filter(|name| !name.is_empty()).unwrap_or_else(|| "player".to_owned());
        // A few places are kept, so that the host can always come in to make room.
        let is_full = stored.panes.len() > MOST_PLAYERS + if is_host { 4 } else { 0 };
        let pane = match stored.panes.iter_mut().find(|(_, pane)| is_own(pane)) {
            Some((number, pane)) => {
                pane.name = name;
                *number
            }
            None if !TOKEN_LENGTHS.contains(&token.len()) => return Err("That is no token."),
            None if !is_host && stored.removed.contains(&token) => {
                return Err("The host has removed you from this room.");
            }
            None if !is_host && stored.rules.is_locked => return Err("The host has locked this room."),
            None if is_full => return Err("This room is full."),
            None => {
                stored.made += 1;
                stored.panes.insert(stored.made, Pane::new(Some(token), name, &stored.starter));
                stored.made
            }
        };
        self.say_goodbye(pane, "You have joined again somewhere else.");
        self.seats += 1;
        self.has_changed = true;
        let (seat, (outbox, inbox)) = (Seat { pane, is_host, number: self.seats }, mpsc::unbounded_channel());
        self.members.insert(
            pane,
            Member { seat, outbox, room_to_wait: Arc::new(Semaphore::new(MOST_UNREAD_BYTES)), has: BTreeSet::new() },
        );
        self.tell(&News::Shared { text: self.stored.shared.clone() }, |to| to == seat);
        self.tell_views();
        self.tell_all_music(|to| to == seat);
        for (pane, progress) in
            Vec::from_iter(self.stored.panes.iter().map(|(number, it)| (*number, it.progress.clone())))
        {
            self.tell(&News::Progress { pane, progress }, |to| to == seat && is_host);
        }
        Ok((seat, inbox))
    }

    /// Its music plays on, since it may be back in a moment.
    pub fn leave(&mut self, seat: Seat) {
        if self.has(seat) {
            self.members.remove(&seat.pane);
        }
        self.tell_views();
    }

    pub fn has(&self, seat: Seat) -> bool {
        self.members.get(&seat.pane).is_some_and(|member| member.seat == seat)
    }

    /// The panes that one can see, as a test that borrows nothing.
    fn sight(&self) -> impl Fn(Seat, u32) -> bool + use<> {
        let rules = self.stored.rules.clone();
        move |seat, pane| {
            !rules.is_class
                || rules.is_open
                || seat.is_host
                || [SHARED_PANE, seat.pane].contains(&pane)
                || rules.shown == Some(pane)
        }
    }

    /// The pane, if it is one that may be changed and played from this seat.
    pub fn editable(&self, seat: Seat, pane: u32) -> Option<&Pane> {
        let may = !self.stored.rules.is_class || seat.is_host || seat.pane == pane;
        self.stored.panes.get(&pane).filter(|_| may && self.has(seat))
    }

    /// Takes a pane's whole text after some edits. Gives false if it is no longer what they were made on.
    pub fn edit(&mut self, seat: Seat, pane: u32, [before, after]: [Update; 2], update: Update) -> bool {
        let Some(own) = self.stored.panes.get_mut(&pane).filter(|own| own.text == before) else { return false };
        if after != before {
            (own.text, self.has_changed) = (after, true);
            let sees = self.sight();
            self.tell(&News::Edit { pane, update }, |to| to != seat && sees(to, pane));
        }
        true
    }

    pub fn play(&mut self, seat: Seat, pane: u32, text: String, Accepted { code, cps }: Accepted) {
        let (seconds, leads) = (self.seconds(), seat.is_host || !self.stored.rules.is_class);
        let Some(own) = self.stored.panes.get_mut(&pane) else { return };
        // A pane that only repeats its tempo must not undo another's change.
        let is_new = std::mem::replace(&mut own.cps, cps) != cps || pane == SHARED_PANE;
        let cps = cps.filter(|_| leads && is_new);
        let lands = self.stored.music.play(pane, code, cps, seconds).lands;
        self.note_change(lands);
        if pane == SHARED_PANE {
            self.stored.shared.clone_from(&text);
            self.tell(&News::Shared { text }, |_| true);
        }
        let (music, sees) = (self.stored.music.clone(), self.sight());
        let parts = Vec::from_iter(music.parts.into_iter().filter(|part| part.pane == pane));
        if cps.is_some() {
            self.tell(&News::Music { pane: Some(pane), parts: Vec::new(), pulses: music.pulses.clone() }, |to| {
                !sees(to, pane)
            });
        }
        self.tell(&News::Music { pane: Some(pane), parts, pulses: music.pulses }, |to| sees(to, pane));
    }

    pub fn refuse(&mut self, seat: Seat, reason: String) {
        self.tell(&News::Refused { reason }, |to| to == seat);
    }

    /// Carries out a request that takes no time.
    pub fn obey(&mut self, seat: Seat, request: Request) {
        let (sees, seconds) = (self.sight(), self.seconds());
        match request {
            Request::Time { asked } => self.tell(&News::Time { asked, seconds }, |to| to == seat),
            Request::Cursor { pane, place } if place.len() <= LONGEST_NOTE && sees(seat, pane) => {
                self.tell(&News::Cursor { player: seat.pane, pane, place }, |to| to != seat && sees(to, pane));
            }
            Request::Progress { lesson, mistake } => {
                self.note_progress(seat.pane, tidy(&lesson, LONGEST_NOTE), tidy(&mistake, LONGEST_NOTE))
            }
            other if seat.is_host => self.obey_host(other),
            _ => {}
        }
    }

    fn obey_host(&mut self, request: Request) {
        match request {
            Request::Remove { pane } if pane != SHARED_PANE => {
                self.say_goodbye(pane, "The host has removed you from this room.");
                self.stored.removed.extend(self.stored.panes.remove(&pane).and_then(|pane| pane.token));
                self.silence(|own| own == pane);
            }
            Request::Lock { is_on } => self.stored.rules.is_locked = is_on,
            Request::Open { is_on } => self.stored.rules.is_open = is_on,
            Request::Show { pane } => self.stored.rules.shown = pane,
            Request::Starter { text } if text.len() <= MOST_TEXT_BYTES => {
                self.stored.starter.clone_from(&text);
                self.tell(&News::Starter { text }, |to| !to.is_host);
            }
            Request::Hush => {
                self.silence(|_| true);
                self.tell(&News::Hush, |_| true);
            }
            _ => return,
        }
        self.has_changed = true;
        self.tell_views();
        self.tell_all_music(|_| true);
    }

    /// Drops the parts of some panes at once. The shared pane's names stay, for those who play next.
    fn silence(&mut self, is_silenced: impl Fn(u32) -> bool) {
        let music = &mut self.stored.music;
        music.parts.retain(|part| part.pane == SHARED_PANE || !is_silenced(part.pane));
        if is_silenced(SHARED_PANE) {
            music.parts.iter_mut().for_each(|part| part.code += "hush\n");
        }
        self.note_change(self.stored.music.cycle_at(self.seconds()).ceil());
    }

    fn note_change(&mut self, cycle: f64) {
        self.unwritten.extend(self.journal.change(&self.stored.music, cycle).iter().map(json_line_of));
        self.has_changed = true;
    }

    fn note_progress(&mut self, pane: u32, lesson: String, mistake: String) {
        let seconds = self.seconds();
        let Some(Pane { progress: old, .. }) = self.stored.panes.get_mut(&pane) else { return };
        let has_moved_on = old.lesson != lesson || (lesson.is_empty() && (old.is_mended || old.mistake.is_empty()));
        let is_mended = mistake.is_empty();
        let mistake = if is_mended { old.mistake.clone() } else { mistake };
        *old = Progress { lesson, mistake, is_mended, since: if has_moved_on { seconds } else { old.since } };
        let progress = old.clone();
        self.tell(&News::Progress { pane, progress }, |to| to.is_host);
    }

    fn say_goodbye(&mut self, pane: u32, reason: &str) {
        self.tell(&News::Goodbye { reason: reason.to_owned() }, |to| to.pane == pane);
        self.members.remove(&pane);
    }

    fn seats(&self) -> Vec<Seat> {
        self.members.values().map(|member| member.seat).collect()
    }

    /// Tells each who is there, and sends the text of any pane that has come into sight.
    fn tell_views(&mut self) {
        let sees = self.sight();
        for seat in self.seats() {
            let seen = BTreeSet::from_iter(self.stored.panes.keys().copied().filter(|pane| sees(seat, *pane)));
            let view_of = |pane: &u32| PaneView {
                pane: *pane,
                name: self.stored.panes[pane].name.clone(),
                is_here: self.members.contains_key(pane),
                can_edit: self.editable(seat, *pane).is_some(),
            };
            let (rules, guest_secret) =
                (self.stored.rules.clone(), seat.is_host.then(|| self.stored.guest_secret.clone()));
            let view = View {
                you: seat.pane,
                is_host: seat.is_host,
                rules,
                panes: seen.iter().map(view_of).collect(),
                guest_secret,
            };
            self.tell(&News::Room(view), |to| to == seat);
            let Some(member) = self.members.get_mut(&seat.pane) else { continue };
            let had = std::mem::replace(&mut member.has, seen.clone());
            for &pane in seen.difference(&had) {
                self.tell(&News::Pane { pane, update: self.stored.panes[&pane].text.clone() }, |to| to == seat);
            }
        }
    }

    fn tell_all_music(&mut self, is_told: impl Fn(Seat) -> bool) {
        let sees = self.sight();
        for seat in self.seats().into_iter().filter(|seat| is_told(*seat)) {
            let parts = self.stored.music.parts.iter().filter(|part| sees(seat, part.pane)).cloned().collect();
            self.tell(&News::Music { pane: None, parts, pulses: self.stored.music.pulses.clone() }, |to| to == seat);
        }
    }

    /// Everyone shares one copy of the message.
    fn tell(&mut self, news: &News, is_told: impl Fn(Seat) -> bool) {
        let mut line = None;
        self.members.retain(|_, member| {
            if !is_told(member.seat) {
                return true;
            }
            let line = line.get_or_insert_with(|| Utf8Bytes::from(json_line_of(news)));
            let room = member.room_to_wait.clone().try_acquire_many_owned((line.len() + BYTES_A_MESSAGE) as u32);
            room.is_ok_and(|room| member.outbox.send((line.clone(), room)).is_ok())
        });
    }
}
