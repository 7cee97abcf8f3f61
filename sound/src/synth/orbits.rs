//! Gives each `orbit` number one of the engine's orbits, for as long as it is in use.
//!
//! A number whose notes go to different channels has an orbit for each of those routes.

use crate::engine::{Handle, Memory, Message, Orbit, Route, Routes, Sends};

/// An orbit must have been unused for this long to take another number. By then the engine has seen all that it was sent.
const REST_SECONDS: f64 = 0.1;

struct Slot {
    number: i64,
    /// The latest frame at which anything that it was sent starts.
    booked: u64,
    has_delay: bool,
    has_reverb: bool,
}

pub struct Orbits {
    /// In the order of the engine's.
    slots: Vec<Slot>,
    pub routes: Routes,
    rate: u32,
}

impl Orbits {
    pub fn new(rate: u32) -> Self {
        Self { slots: Vec::new(), routes: Routes::default(), rate }
    }

    /// The index of the orbit for something that starts at a frame. There is none if all are in use under other numbers.
    pub fn book(&mut self, number: i64, route: Route, start: u64, engine: &mut Handle) -> Option<usize> {
        let known =
            (0..self.slots.len()).find(|&index| self.slots[index].number == number && self.routes.of(index) == route);
        let index = known.or_else(|| self.add(engine)).or_else(|| self.reuse(engine))?;
        self.routes.set(index, route);
        let slot = &mut self.slots[index];
        slot.number = number;
        slot.booked = slot.booked.max(start).max(engine.frames());
        Some(index)
    }

    /// The main route, and each other one that this number has.
    pub fn routes_of(&self, number: i64) -> Vec<Route> {
        let own = (0..self.slots.len()).filter(|&index| self.slots[index].number == number);
        own.map(|index| self.routes.of(index)).filter(|route| *route != Route::MAIN).chain([Route::MAIN]).collect()
    }

    /// Sees that an orbit has the memory for what a voice sends to it.
    pub fn equip(&mut self, index: usize, sends: &Sends, engine: &mut Handle) {
        let slot = &mut self.slots[index];
        if sends.has_delay() && !slot.has_delay {
            slot.has_delay = engine.send_about_orbit(Message::Memory(index, Memory::for_delay(self.rate)));
        }
        if sends.has_reverb() && !slot.has_reverb {
            slot.has_reverb = engine.send_about_orbit(Message::Memory(index, Memory::for_reverb(self.rate)));
        }
    }

    fn add(&mut self, engine: &mut Handle) -> Option<usize> {
        let index = self.slots.len();
        if index >= engine.limits().orbits || !engine.send_about_orbit(Message::Orbit(Box::new(Orbit::new(self.rate))))
        {
            return None;
        }
        self.slots.push(Slot { number: 0, booked: 0, has_delay: false, has_reverb: false });
        Some(index)
    }

    /// Takes the one that has been unused for longest, since an orbit keeps its settings while it can.
    fn reuse(&mut self, engine: &mut Handle) -> Option<usize> {
        let last_used =
            self.slots.iter().enumerate().map(|(index, slot)| (slot.booked.max(engine.orbit_used(index)), index));
        let (used, index) = last_used.min()?;
        let has_rested = used.saturating_add((REST_SECONDS * f64::from(self.rate)) as u64) < engine.frames();
        (has_rested && engine.send_about_orbit(Message::Reset(index))).then_some(index)
    }
}
