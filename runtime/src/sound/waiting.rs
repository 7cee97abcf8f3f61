//! Events whose sound is still being loaded. The scheduler sets them aside instead of waiting.

use strd_vm::{Controls, Origin};

use super::Params;
use crate::output::Event;

/// An event that has not started this many seconds after its time is dropped, since it would be out of place.
const LATEST: f64 = 1.0;
const MOST: usize = 4096;

pub struct Held {
    controls: Controls,
    origin: Origin,
    event: Event<'static>,
}

impl Held {
    pub fn event(&self) -> Event<'_> {
        Event { params: Params::new(&self.controls, self.origin), ..self.event }
    }
}

#[derive(Default)]
pub struct Waiting(Vec<Held>);

impl Waiting {
    /// Gives false if there is no room.
    pub fn add(&mut self, event: &Event) -> bool {
        let (controls, origin) = event.params.parts();
        let has_room = self.0.len() < MOST;
        if has_room {
            let event = Event { params: Params::none(), ..*event };
            self.0.push(Held { controls: controls.clone(), origin, event });
        }
        has_room
    }

    /// Takes out those that can still be played.
    pub fn take(&mut self, now: f64) -> impl Iterator<Item = Held> + use<> {
        std::mem::take(&mut self.0).into_iter().filter(move |held| now - held.event.seconds < LATEST)
    }

    pub fn cancel(&mut self, from: f64) {
        self.0.retain(|held| held.event.cue < from);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
