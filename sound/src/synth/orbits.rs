//! Gives each `orbit` number one of the engine's orbits, for as long as it is in use.
//!
//! A number whose notes go to different channels has an orbit for each of those routes.

use rtrb::Consumer;

use crate::engine::{ConvolverBus, Handle, Impulse, MOST_CONVOLVERS, Memory, Message, Orbit, Route, Routes, Sends};

/// An orbit must have been unused for this long to take another number. By then the engine has seen all that it was sent.
const REST_SECONDS: f64 = 0.1;

struct Slot {
    number: i64,
    /// The latest frame at which anything that it was sent starts.
    booked: u64,
    /// What its delay line holds.
    delay_seconds: f64,
    has_reverb: bool,
    spent: Consumer<Memory>,
}

/// One of the engine's convolvers.
struct Lent {
    orbit: usize,
    impulse: Impulse,
    /// The frame by which all that it has been sent will have died away.
    busy_until: u64,
}

pub struct Orbits {
    /// In the order of the engine's.
    slots: Vec<Slot>,
    /// By their numbers.
    convolvers: [Option<Lent>; MOST_CONVOLVERS],
    pub routes: Routes,
    rate: u32,
}

impl Orbits {
    pub fn new(rate: u32) -> Self {
        Self { slots: Vec::new(), convolvers: Default::default(), routes: Routes::default(), rate }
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
        let wanted = sends.delay_seconds(self.rate);
        if wanted > slot.delay_seconds {
            // Doubling keeps a gap that creeps up from needing a new line for each note.
            let seconds = f64::from((wanted.ceil() as u32).next_power_of_two());
            if engine.send_about_orbit(Message::Memory(index, Memory::for_delay(self.rate, seconds))) {
                slot.delay_seconds = seconds;
            }
        }
        if sends.has_reverb() && !slot.has_reverb {
            slot.has_reverb = engine.send_about_orbit(Message::Memory(index, Memory::for_reverb(self.rate)));
        }
    }

    /// The number of an orbit's convolver for an impulse, which is fed until frame `end`. There is none if all are ringing.
    pub fn convolver(&mut self, orbit: usize, impulse: Impulse, end: u64, engine: &mut Handle) -> Option<usize> {
        let rest = (REST_SECONDS * f64::from(self.rate)) as u64;
        let busy_until = end.max(engine.frames()).saturating_add(impulse.frames as u64 + rest);
        for (number, lent) in self.convolvers.iter_mut().enumerate() {
            if let Some(lent) = lent.as_mut().filter(|lent| lent.orbit == orbit && lent.impulse == impulse) {
                lent.busy_until = lent.busy_until.max(busy_until);
                return Some(number);
            }
        }
        self.tidy();
        let ends = self.convolvers.iter().map(|lent| lent.as_ref().map_or(0, |lent| lent.busy_until));
        let (_, number) = ends.zip(0..).min().filter(|(end, _)| *end <= engine.frames())?;
        if let Some(old) = &self.convolvers[number] {
            engine.send_about_orbit(Message::Memory(old.orbit, Memory::Recall(number))).then_some(())?;
        }
        let bus = ConvolverBus::new(number, impulse.clone());
        let is_sent = engine.send_about_orbit(Message::Memory(orbit, Memory::Convolver(bus)));
        self.convolvers[number] = is_sent.then_some(Lent { orbit, impulse, busy_until });
        is_sent.then_some(number)
    }

    /// Frees the memory that has come back.
    pub fn tidy(&mut self) {
        for slot in &mut self.slots {
            while slot.spent.pop().is_ok() {}
        }
    }

    fn add(&mut self, engine: &mut Handle) -> Option<usize> {
        let index = self.slots.len();
        if index >= engine.limits().orbits {
            return None;
        }
        let (orbit, spent) = Orbit::new(self.rate);
        engine.send_about_orbit(Message::Orbit(Box::new(orbit))).then_some(())?;
        self.slots.push(Slot { number: 0, booked: 0, delay_seconds: 0.0, has_reverb: false, spent });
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
