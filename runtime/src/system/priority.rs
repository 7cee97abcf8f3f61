//! Asks for real-time priority for the audio thread, which plays on without it if the system says no.
//!
//! cpal's own request leaves out ALSA's `default` device, which is the one that most people have.

/// The seconds of sound over which a device is watched first.
const TRIAL_SECONDS: f64 = 0.2;

pub struct Promotion {
    rate: u32,
    /// The wall time of the first callback, and the frames since.
    trial: Option<(f64, usize)>,
    /// CoreAudio's own threads have that priority already.
    is_settled: bool,
}

impl Promotion {
    pub fn new(rate: u32) -> Self {
        Self { rate, trial: None, is_settled: cfg!(target_os = "macos") }
    }

    /// To be called in each of the device's callbacks, with its frames and the wall time.
    pub fn ask_once(&mut self, frames: usize, now: f64) {
        if self.is_due(frames, now) {
            audio_thread_priority::promote_current_thread_to_real_time(frames as u32, self.rate).ok();
        }
    }

    /// A device that swallows sound as fast as it comes, as ALSA's `null` does, would take a whole core from everyone else.
    fn is_due(&mut self, frames: usize, now: f64) -> bool {
        if self.is_settled {
            return false;
        }
        let (began, taken) = self.trial.get_or_insert((now, 0));
        let elapsed = now - *began;
        if elapsed < TRIAL_SECONDS {
            *taken += frames;
            return false;
        }
        let keeps_time = (*taken as f64) < 2.0 * elapsed * f64::from(self.rate);
        // The first trial also counts the filling of the device's buffer, so one that fails is tried again.
        self.trial = None;
        self.is_settled = keeps_time;
        keeps_time
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_device_that_keeps_time_is_promoted_and_only_once() {
        let requests = |seconds_a_callback: f64| {
            let mut promotion = Promotion { is_settled: false, ..Promotion::new(48_000) };
            (0..10_000).filter(|callback| promotion.is_due(480, f64::from(*callback) * seconds_a_callback)).count()
        };
        assert_eq!([requests(0.01), requests(0.001)], [1, 0]);
    }
}
