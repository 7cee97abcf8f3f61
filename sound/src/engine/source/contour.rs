//! The envelope of a layer of a SoundFont or an SFZ instrument.

/// The shortest and the longest stage, in seconds.
const SHORTEST: f64 = 1e-4;
const LONGEST: f64 = 120.0;
/// How far the volume falls between 1 and 0.
const DECIBELS: f64 = 100.0;
/// A quicker release would click, so the voice's own takes its place. A slower one would let too many voices pile up.
const QUICKEST_RELEASE: f64 = 0.02;
const SLOWEST_RELEASE: f64 = 20.0;
/// The level at which a release is over: 72 dB down.
const INAUDIBLE: f64 = 0.28;

/// Times in seconds. `decay` and `release` are how long a fall all the way to 0 would take.
#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
pub struct Contour {
    delay: f64,
    attack: f64,
    hold: f64,
    decay: f64,
    sustain: f64,
    release: Option<f64>,
    /// When the release starts.
    let_go: f64,
}

impl Contour {
    pub fn new(times: [f64; 4], sustain: f64) -> Self {
        // A font cannot ask for less than a millisecond, so that is how it says "at once".
        let [delay, attack, hold, decay] = times.map(|time| if time > 0.001 { time.min(LONGEST) } else { SHORTEST });
        Self {
            delay: delay - SHORTEST,
            attack,
            hold,
            decay,
            sustain: sustain.clamp(0.0, 1.0),
            release: None,
            let_go: f64::MAX,
        }
    }

    pub fn releasing(self, seconds: f64) -> Self {
        Self { release: (seconds >= QUICKEST_RELEASE).then(|| seconds.min(SLOWEST_RELEASE)), ..self }
    }

    /// The same shape, for a key that is let go after `seconds`.
    pub fn let_go_at(self, seconds: f64) -> Self {
        Self { let_go: seconds, ..self }
    }

    /// The seconds for which it is heard after its key is let go.
    pub fn tail(&self) -> f64 {
        self.release.map_or(0.0, |release| release * (self.held_level(self.let_go) - INAUDIBLE).max(0.0))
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
        (self.held_level(seconds.min(self.let_go)) - self.fallen(seconds)).max(0.0)
    }

    /// How far the release has taken it down. With none, it stays as it was while the voice fades.
    fn fallen(&self, seconds: f64) -> f64 {
        self.release.map_or(0.0, |release| (seconds - self.let_go).max(0.0) / release)
    }

    fn held_level(&self, seconds: f64) -> f64 {
        if seconds < self.rise() {
            ((seconds - self.delay) / self.attack).max(0.0)
        } else {
            (1.0 - (seconds - self.rise() - self.hold) / self.decay).clamp(self.sustain, 1.0)
        }
    }

    /// The level as a volume: it rises in a straight line, and falls evenly in decibels.
    pub fn gain(&self, seconds: f64) -> f64 {
        let held = seconds.min(self.let_go);
        let level = self.held_level(held);
        let down = |fall: f64| 10_f64.powf(-fall * DECIBELS / 20.0);
        if held < self.rise() || level == 0.0 {
            level * down(self.fallen(seconds))
        } else {
            down(1.0 - level + self.fallen(seconds))
        }
    }

    /// Whether a note would end at once when its key is let go.
    pub fn has_no_release(&self) -> bool {
        self.release.is_none()
    }

    /// Whether it goes from silence to its peak with no time to speak of.
    pub fn is_sudden(&self) -> bool {
        self.rise() <= 2.0 * SHORTEST
    }
}
