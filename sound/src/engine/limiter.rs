//! The limiter, which keeps the mix within full scale and leaves anything quieter exactly as it is.
//!
//! It looks a little ahead, so the level glides down before a peak arrives and no wave is clipped. The price is that
//! sound comes out [`Limiter::latency`] frames late.

use std::collections::VecDeque;

use super::block::Frame;

/// No sample comes out larger than this, which is -0.18 dB.
pub const CEILING: f32 = 0.98;
const LOOK_AHEAD_SECONDS: f64 = 0.003;
/// Half a wave at 20 Hz, so that the level does not ride up and down on a bass note.
const HOLD_SECONDS: f64 = 0.025;
/// The gain returns on a linear scale, so it is back as soon after a huge peak as after a small one.
const RELEASE_SECONDS: f64 = 0.06;
/// The release aims just above 1, so that it arrives.
const RELEASE_AIM: f64 = 1.002;
/// Gains are averaged as whole numbers of this unit, so that their running sum never drifts.
const UNITY: u64 = 1 << 48;

/// Gives back what it was given a fixed number of turns ago.
pub struct Lag<T> {
    held: Box<[T]>,
    next: usize,
}

impl<T: Copy> Lag<T> {
    /// It gives `fill` for its first `turns` turns.
    pub fn new(turns: usize, fill: T) -> Self {
        Self { held: vec![fill; turns].into(), next: 0 }
    }

    /// Takes a value, and gives the oldest.
    pub fn swap(&mut self, value: T) -> T {
        let Some(place) = self.held.get_mut(self.next) else { return value };
        let old = std::mem::replace(place, value);
        self.next = if self.next + 1 == self.held.len() { 0 } else { self.next + 1 };
        old
    }
}

/// Keeps frames within [`CEILING`], and leaves anything quieter exactly as it is.
pub struct Limiter {
    frames: Lag<Frame>,
    /// The gains that recent peaks need, lowest first, each with the frame at which it no longer counts.
    needs: VecDeque<(f64, u64)>,
    /// The lowest of those, rising slowly once it has passed.
    floor: f64,
    floors: Lag<u64>,
    floors_sum: u64,
    latency: usize,
    hold: u64,
    release: f64,
    now: u64,
}

impl Limiter {
    /// A limiter for `rate` frames a second.
    pub fn new(rate: u32) -> Self {
        let frames_in = |seconds: f64| (seconds * f64::from(rate)).ceil() as usize;
        let latency = frames_in(LOOK_AHEAD_SECONDS);
        let hold = latency + frames_in(HOLD_SECONDS);
        Self {
            frames: Lag::new(latency, [0.0; 2]),
            needs: VecDeque::with_capacity(hold + 1),
            floor: 1.0,
            floors: Lag::new(latency, UNITY),
            floors_sum: UNITY * latency as u64,
            latency,
            hold: hold as u64,
            release: 1.0 / frames_in(RELEASE_SECONDS) as f64,
            now: 0,
        }
    }

    /// How many frames late the sound comes out.
    pub fn latency(&self) -> usize {
        self.latency
    }

    /// Limits finite frames in place.
    pub fn process(&mut self, frames: &mut [Frame]) {
        frames.iter_mut().for_each(|frame| *frame = self.step(*frame).0);
    }

    /// Takes a finite frame. Gives the one from [`Self::latency`] frames ago, limited, and the gain that it got.
    #[inline]
    pub fn step(&mut self, frame: Frame) -> (Frame, f32) {
        let peak = frame[0].abs().max(frame[1].abs());
        if peak <= CEILING && self.needs.is_empty() && self.floors_sum == UNITY * self.latency as u64 {
            return (self.frames.swap(frame), 1.0);
        }
        self.needs.pop_front_if(|(_, until)| *until <= self.now);
        if peak > CEILING {
            let need = f64::from(CEILING) / f64::from(peak);
            while self.needs.pop_back_if(|(other, _)| *other >= need).is_some() {}
            self.needs.push_back((need, self.now + self.hold));
        }
        self.now += 1;
        let need = self.needs.front().map_or(1.0, |(need, _)| *need);
        self.floor = need.min(self.floor + (RELEASE_AIM - self.floor) * self.release);
        // Every floor in this average has seen the frame that now comes out, so the average is low enough for it.
        let floor = (self.floor * UNITY as f64) as u64;
        self.floors_sum = self.floors_sum + floor - self.floors.swap(floor);
        let gain = (self.floors_sum as f64 / (UNITY * self.latency as u64) as f64) as f32;
        (self.frames.swap(frame).map(|sample| (sample * gain).clamp(-CEILING, CEILING)), gain)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tone(level: impl Fn(usize) -> f32) -> Vec<Frame> {
        (0..48_000).map(|index| [(index as f32 * 0.01).sin() * level(index), 0.1]).collect()
    }

    #[test]
    fn the_gain_alone_is_enough_and_is_soon_back_at_one() {
        for loud in [1.01, 4.0, 1e9] {
            let (mut limiter, input) =
                (Limiter::new(48_000), tone(|at| if (5000..9000).contains(&at) { loud } else { 0.97 }));
            let latency = limiter.latency();
            let output: Vec<_> = input.iter().map(|frame| limiter.step(*frame)).skip(latency).collect();
            for (index, (before, (after, gain))) in input.iter().zip(output).enumerate() {
                assert!((before[0] * gain).abs() <= CEILING + 1e-6, "{loud} at {index}");
                assert!((4800..30_000).contains(&index) || *before == after, "{loud} at {index}");
            }
        }
    }
}
