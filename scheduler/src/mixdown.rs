//! Renders a piece to frames, with its limiter and its tail, a chunk at a time.

use std::ops::RangeInclusive;

use strd_sound::{Engine, Frame, Lag, Library, Limiter, Limits, MOST_CHANNELS, without_denormals};
use strd_vm::Score;

use crate::action::Action;
use crate::clock::tempo;
use crate::notice::Notice;
use crate::offline::{CHUNK, Offline};
use crate::replay::Replay;

/// After the last cycle, releases and echoes have this many seconds to die away.
pub const LONGEST_TAIL: f64 = 60.0;
/// A tail that outlasts that fades out over this many seconds.
const LAST_FADE: f64 = 1.0;
/// The most frames that [`render_frames`] gives: 46 minutes at 48 kHz, which take 1 GiB.
pub const MOST_FRAMES_IN_MEMORY: usize = 1 << 27;
/// The sample rates that can be rendered, in Hz.
pub const RATES: RangeInclusive<u32> = 8_000..=384_000;
const SILENCE: Frame = [0.0; 2];

/// How much of a score is rendered.
#[derive(Clone, Copy, Debug)]
pub enum Length {
    /// Exactly this long.
    Seconds(f64),
    /// This many cycles, and then until their sound has died away.
    Cycles(f64),
}

/// What is rendered.
pub enum Piece<'a> {
    /// A stretch of a score.
    Excerpt {
        /// The score.
        score: Box<Score>,
        /// The first cycle.
        from: f64,
        /// How much of it.
        length: Length,
    },
    /// What a performer did.
    Performance {
        /// In order, each with its second. The piece opens with the first of them.
        actions: Box<dyn Iterator<Item = (f64, Action)> + 'a>,
        /// The second from which no event starts.
        end: f64,
    },
}

impl Piece<'_> {
    /// Whether it may have events that belong to no track, as those of `once` and `all` do.
    pub fn may_have_other_events(&self) -> bool {
        match self {
            Self::Excerpt { score, .. } => score.is_transformed() || !score.once.is_empty(),
            Self::Performance { .. } => true,
        }
    }
}

/// The frames that `strd render` writes for `piece`, and what there is to tell of them.
///
/// They stop at about [`MOST_FRAMES_IN_MEMORY`], with a notice. A [`Mixdown`] has no such limit.
pub fn render_frames(piece: Piece, rate: u32, library: &Library) -> (Vec<Frame>, Vec<Notice>) {
    let mut offline = Offline::new(rate, Limits::default());
    offline.use_library(library.clone());
    let mut mixdown = Mixdown::new(offline, piece, true, &[]);
    let mut frames = Vec::new();
    let mut notices = Vec::new();
    while let Some(chunks) = mixdown.next_chunks() {
        if frames.len() + chunks[0].len() > MOST_FRAMES_IN_MEMORY {
            notices.push(Notice::Remark("The sound is too long to keep in memory, so it is cut short.".to_owned()));
            break;
        }
        frames.extend_from_slice(&chunks[0]);
        notices.extend(mixdown.notices());
    }
    (frames, notices)
}

/// A render in constant memory: the mix, and any stems, which add up to it.
pub struct Mixdown<'a> {
    offline: Offline,
    replay: Option<Replay<'a>>,
    /// The first cycle and the count of them, if that is how its length is given.
    cycles: Option<(f64, f64)>,
    expected: u64,
    /// The frame at which it ends, as far as that is known yet.
    end: u64,
    frames: u64,
    peak: f32,
    /// How many pairs of channels the mix has. One that has more than one has no stems.
    pairs: usize,
    /// One for each pair, if it is limited.
    limiting: Vec<Limiting>,
    chunks: Vec<Vec<Frame>>,
}

impl<'a> Mixdown<'a> {
    /// Plays `piece` on a fresh `offline`, with a stem for each of these channels.
    pub fn new(offline: Offline, piece: Piece<'a>, is_limited: bool, stems: &[u32]) -> Self {
        Self::of_pairs(offline, piece, is_limited, 1, stems)
    }

    /// Plays `piece` on `count` output channels. In place of stems it gives channels 3 and 4, then 5 and 6, and so on.
    pub fn on_channels(mut offline: Offline, piece: Piece<'a>, is_limited: bool, count: usize) -> Self {
        let count = count.clamp(2, MOST_CHANNELS);
        offline.use_channels(count);
        Self::of_pairs(offline, piece, is_limited, count.div_ceil(2), &[])
    }

    fn of_pairs(mut offline: Offline, piece: Piece<'a>, is_limited: bool, pairs: usize, stems: &[u32]) -> Self {
        for channel in stems {
            offline.add_stem(*channel);
        }
        if is_limited {
            offline.tame_voices();
        }
        let mut mixdown = Self {
            pairs,
            limiting: (0..pairs).filter(|_| is_limited).map(|_| Limiting::new(offline.rate(), stems.len())).collect(),
            offline,
            replay: None,
            cycles: None,
            expected: 0,
            end: u64::MAX,
            frames: 0,
            peak: 0.0,
            chunks: vec![Vec::new(); pairs + stems.len()],
        };
        mixdown.begin(piece);
        mixdown
    }

    fn begin(&mut self, piece: Piece<'a>) {
        match piece {
            Piece::Excerpt { score, from, length: Length::Seconds(seconds) } => {
                self.expected = self.frames_in(seconds);
                self.end = self.expected;
                self.offline.play_excerpt(*score, from, f64::INFINITY);
            }
            Piece::Excerpt { score, from, length: Length::Cycles(count) } => {
                self.expected = self.frames_in(count / tempo(&score));
                self.cycles = Some((from, count));
                self.offline.play_excerpt(*score, from, from + count);
            }
            Piece::Performance { actions, end } => {
                let replay = Replay::new(actions, end, &mut self.offline);
                self.expected = self.frames_in(replay.length);
                self.replay = Some(replay);
            }
        }
    }

    /// The next frames of the mix, then as many of each stem. None once it is over.
    pub fn next_chunks(&mut self) -> Option<&[Vec<Frame>]> {
        self.next_chunks_with(|engines, chunks| {
            for (engine, chunk) in engines.iter_mut().zip(chunks) {
                engine.render(chunk);
            }
        })
    }

    /// As [`Self::next_chunks`]. `render` has each engine fill its chunk, which a host with threads can do side by side.
    pub fn next_chunks_with(&mut self, render: impl FnOnce(&mut [Engine], &mut [Vec<Frame>])) -> Option<&[Vec<Frame>]> {
        if self.frames >= self.end {
            // The last frames are still inside the limiter.
            self.chunks.fill(vec![SILENCE; self.limiting.first()?.limiter.latency()]);
            without_denormals(|| self.limit());
            self.limiting.clear();
            return Some(&self.chunks);
        }
        let until_next = self.replay.as_mut().map_or(u64::MAX, |replay| replay.catch_up(&mut self.offline));
        let count = (self.end - self.frames).min(until_next).min(CHUNK as u64);
        for chunk in &mut self.chunks {
            chunk.resize(count as usize, SILENCE);
        }
        let engines = self.offline.schedule_all();
        let rendered = engines.len();
        render(engines, &mut self.chunks[..rendered]);
        self.chunks[1..self.pairs].clone_from_slice(engines[0].further_pairs());
        self.offline.poll();
        without_denormals(|| {
            self.shape_tail();
            self.frames += self.chunks[0].len() as u64;
            for pair in &self.chunks[..self.pairs] {
                self.peak = pair.as_flattened().iter().fold(self.peak, |peak, sample| sample.abs().max(peak));
            }
            self.limit();
        });
        Some(&self.chunks)
    }

    fn limit(&mut self) {
        let pair_with_stems = self.chunks.len() / self.pairs;
        for (limiting, chunks) in self.limiting.iter_mut().zip(self.chunks.chunks_mut(pair_with_stems)) {
            limiting.process(chunks);
        }
    }

    /// Once the last event is known, the piece ends where its sound has died away, or else fades out.
    fn shape_tail(&mut self) {
        let Some(seconds) = self.replay.as_ref().map_or(self.offline.end_seconds(), Replay::ended) else { return };
        let last_cycle = self.frames_in(seconds);
        self.end = last_cycle + self.frames_in(LONGEST_TAIL);
        let fade = self.frames_in(LAST_FADE);
        for chunk in &mut self.chunks {
            fade_towards(chunk, self.end - self.frames, fade);
        }
        if self.offline.is_idle() {
            let last_heard = |pair: &Vec<Frame>| pair.iter().rposition(|frame| *frame != SILENCE);
            let heard = self.chunks[..self.pairs].iter().filter_map(last_heard).max().map_or(0, |last| last + 1);
            self.end = last_cycle.max(self.frames + heard as u64);
            for chunk in &mut self.chunks {
                chunk.truncate((self.end - self.frames).min(CHUNK as u64) as usize);
            }
        }
    }

    fn frames_in(&self, seconds: f64) -> u64 {
        (seconds * f64::from(self.offline.rate())).round() as u64
    }

    /// What there is to tell since the last call.
    pub fn notices(&mut self) -> impl Iterator<Item = Notice> {
        self.offline.notices()
    }

    /// How many frames it has without its tail, if the tempo holds.
    pub fn expected_frames(&self) -> u64 {
        self.expected
    }

    /// How many frames have been made.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// The size of the mix's largest sample so far, before any limiting. Full scale is 1.
    pub fn peak(&self) -> f32 {
        self.peak
    }

    /// How much is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        let share = match self.cycles {
            Some((from, count)) => (self.offline.moment().cycle - from) / count,
            None => self.frames as f64 / self.expected as f64,
        };
        share.min(1.0)
    }
}

/// Applies the part that falls in `chunk` of a fade of `length` frames, which ends `remaining` frames from its start.
fn fade_towards(chunk: &mut [Frame], remaining: u64, length: u64) {
    for (frame, left) in chunk.iter_mut().zip((0..remaining).rev()).filter(|(_, left)| *left < length) {
        *frame = frame.map(|sample| sample * left as f32 / length as f32);
    }
}

/// Limits the mix, gives each stem the same gain, and takes the limiter's latency out again.
struct Limiting {
    limiter: Limiter,
    /// They keep the stems in step with the limiter.
    lags: Vec<Lag<Frame>>,
    /// How much of the silence that the limiter starts with is still to come.
    to_skip: usize,
}

impl Limiting {
    fn new(rate: u32, stems: usize) -> Self {
        let limiter = Limiter::new(rate);
        let latency = limiter.latency();
        Self { limiter, lags: (0..stems).map(|_| Lag::new(latency, SILENCE)).collect(), to_skip: latency }
    }

    fn process(&mut self, chunks: &mut [Vec<Frame>]) {
        let [mix, stems @ ..] = &mut *chunks else { return };
        for (index, frame) in mix.iter_mut().enumerate() {
            let (limited, gain) = self.limiter.step(*frame);
            *frame = limited;
            for (stem, lag) in stems.iter_mut().zip(&mut self.lags) {
                stem[index] = lag.swap(stem[index]).map(|sample| sample * gain);
            }
        }
        let skipped = self.to_skip.min(mix.len());
        self.to_skip -= skipped;
        for chunk in chunks {
            chunk.drain(..skipped);
        }
    }
}
