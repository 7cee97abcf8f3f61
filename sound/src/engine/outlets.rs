//! Sends orbits to the channels that `channels` names, where the host has more than two.
//!
//! Channels 1 and 2 are the mix, which goes on to `master`. The further ones are kept here in pairs, for the host to take.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use strd_controls::{Control, Datum, Values};

use super::block::{Block, Frame};

/// The most channels that an engine can play on.
pub const MOST_CHANNELS: usize = 32;
/// The further channels have room for this many frames of one call of `render`.
const MOST_FRAMES: usize = 1024;

/// The channels that each side of a sound goes to, a bit for each: left in the low half, and right in the high.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Route(u64);

impl Route {
    pub const MAIN: Self = Self(1 | (2 << MOST_CHANNELS));

    fn sides_on(self, channel: usize) -> [bool; 2] {
        [channel, channel + MOST_CHANNELS].map(|bit| (self.0 >> bit) & 1 == 1)
    }
}

/// The route of each orbit, by its index. The synth sets one only while its orbit is silent.
#[derive(Clone, Default)]
pub struct Routes {
    by_orbit: Arc<[AtomicU64]>,
    channels: usize,
}

impl Routes {
    pub fn new(channels: usize, orbits: usize) -> Self {
        let by_orbit = (0..orbits).map(|_| AtomicU64::new(Route::MAIN.0)).collect();
        Self { by_orbit, channels: channels.min(MOST_CHANNELS) }
    }

    /// Where a note asks to go. Its channels take left and right in turn, and one alone takes both.
    pub fn asked_by(&self, values: &Values) -> Route {
        let Some(asked) = values.datum(Control::CHANNELS).filter(|_| self.channels > 2) else { return Route::MAIN };
        let mut sides = [0_u64; 2];
        for (place, number) in asked.parts().iter().filter_map(Datum::number).enumerate() {
            sides[place % 2] |= 1 << (number.round() as i64).saturating_sub(1).rem_euclid(self.channels as i64);
        }
        match sides {
            [0, _] => Route::MAIN,
            [only, 0] => Route(only | (only << MOST_CHANNELS)),
            [left, right] => Route(left | (right << MOST_CHANNELS)),
        }
    }

    pub fn set(&self, orbit: usize, route: Route) {
        if let Some(place) = self.by_orbit.get(orbit) {
            // The ring that carries the orbit's voices orders this before them.
            place.store(route.0, Relaxed);
        }
    }

    pub fn of(&self, orbit: usize) -> Route {
        self.by_orbit.get(orbit).map_or(Route::MAIN, |place| Route(place.load(Relaxed)))
    }
}

pub struct Outlets {
    routes: Routes,
    /// Channels 3 and 4, then 5 and 6, and so on, since `render` was called.
    pub pairs: Vec<Vec<Frame>>,
    /// The place in them of the block that is being mixed.
    start: usize,
    orbit: Block,
}

impl Outlets {
    pub fn new(routes: Routes) -> Self {
        let pairs = (1..routes.channels.div_ceil(2)).map(|_| Vec::with_capacity(MOST_FRAMES)).collect();
        Self { routes, pairs, start: 0, orbit: Block::new() }
    }

    pub fn clear(&mut self) {
        self.pairs.iter_mut().for_each(Vec::clear);
    }

    pub fn begin_block(&mut self, len: usize) {
        for pair in &mut self.pairs {
            self.start = pair.len();
            pair.resize(MOST_FRAMES.min(self.start + len), [0.0; 2]);
        }
    }

    /// Has `finish` add the sound of the orbit at `index` to a block, and sees that it reaches its channels.
    pub fn take(&mut self, index: usize, mix: &mut Block, finish: impl FnOnce(&mut Block)) {
        let route = self.routes.of(index);
        if route == Route::MAIN {
            return finish(mix);
        }
        self.orbit.begin_stereo(mix.len());
        finish(&mut self.orbit);
        let [left, right] = self.orbit.sides();
        for channel in 0..self.routes.channels {
            let [of_left, of_right] = match route.sides_on(channel) {
                [false, false] => continue,
                [true, false] => [1.0, 0.0],
                [false, true] => [0.0, 1.0],
                [true, true] => [0.5, 0.5],
            };
            for (at, (left, right)) in left.iter().zip(right).enumerate() {
                let sample = left * of_left + right * of_right;
                if channel < 2 {
                    mix.sides_mut()[channel][at] += sample;
                } else if let Some(frame) = self.pairs[channel / 2 - 1].get_mut(self.start + at) {
                    frame[channel % 2] += sample;
                }
            }
        }
    }
}
