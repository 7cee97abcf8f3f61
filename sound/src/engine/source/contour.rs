//! A SoundFont's envelope while its key is down. The release is the voice's own.

/// The shortest and the longest stage, in seconds.
const SHORTEST: f64 = 1e-4;
const LONGEST: f64 = 120.0;
/// How far the volume falls between 1 and 0.
const DECIBELS: f64 = 100.0;

/// Times in seconds. `decay` is how long a fall all the way to 0 would take.
#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
pub struct Contour {
    delay: f64,
    attack: f64,
    hold: f64,
    decay: f64,
    sustain: f64,
}

impl Contour {
    pub fn new(times: [f64; 4], sustain: f64) -> Self {
        // A font cannot ask for less than a millisecond, so that is how it says "at once".
        let [delay, attack, hold, decay] = times.map(|time| if time > 0.001 { time.min(LONGEST) } else { SHORTEST });
        Self { delay: delay - SHORTEST, attack, hold, decay, sustain: sustain.clamp(0.0, 1.0) }
    }

    /// The seconds until it peaks.
    pub fn rise(&self) -> f64 {
        self.delay + self.attack
    }

    /// The same shape, with the time until it peaks multiplied by `factor`.
    pub fn hurried(self, factor: f64) -> Self {
        Self { delay: self.delay * factor, attack: (self.attack * factor).max(SHORTEST), ..self }
    }

    /// From 0 to 1, in straight lines.
    pub fn level(&self, seconds: f64) -> f64 {
        if seconds < self.rise() {
            ((seconds - self.delay) / self.attack).max(0.0)
        } else {
            (1.0 - (seconds - self.rise() - self.hold) / self.decay).clamp(self.sustain, 1.0)
        }
    }

    /// The level as a volume: it rises in a straight line, and falls evenly in decibels.
    pub fn gain(&self, seconds: f64) -> f64 {
        let level = self.level(seconds);
        if seconds < self.rise() || level == 0.0 { level } else { 10_f64.powf((level - 1.0) * DECIBELS / 20.0) }
    }

    /// Whether it goes from silence to its peak with no time to speak of.
    pub fn is_sudden(&self) -> bool {
        self.rise() <= 2.0 * SHORTEST
    }
}
