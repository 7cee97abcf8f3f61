//! Writes a score's sound to files: the mix, and a stem for each track.

use std::fs;
use std::io;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;
use strd_vm::Score;

use crate::action::Action;
use crate::engine::{Frame, Lag, Limiter};
use crate::notice::Notice;
use crate::offline::{CHUNK, Offline};
use crate::replay::Replay;
use crate::scheduler::tempo;
use crate::sound::LONGEST_TAIL;
use crate::sound_file::{Container, Format, SoundFile};
use crate::stems::{self, MOST_STEMS};

/// The sample rates that can be rendered, in Hz.
pub const RATES: RangeInclusive<u32> = 8_000..=384_000;
/// A tail that outlasts its limit fades out over this many seconds.
const LAST_FADE: f64 = 1.0;

#[derive(Clone, Copy, Debug)]
pub enum Length {
    /// Exactly this long.
    Seconds(f64),
    /// This many cycles, and then until their sound has died away.
    Cycles(f64),
}

/// What is rendered.
pub enum Piece<'a> {
    /// A score, from a cycle.
    Excerpt { score: Box<Score>, from: f64, length: Length },
    /// Actions in order, each at its second, then silence from `end` on. It opens with the first of them.
    Performance { actions: Box<dyn Iterator<Item = (f64, Action)> + 'a>, end: f64 },
}

#[derive(Clone, Copy, Debug)]
pub struct RenderOptions<'a> {
    /// The file for the mix.
    pub mix: Option<&'a Path>,
    /// The folder for a file of each track of an excerpt. It is made if need be.
    pub stems: Option<&'a Path>,
    /// Within [`RATES`].
    pub rate: u32,
    pub container: Container,
    pub format: Format,
    pub limiter: bool,
}

/// What a render tells as it goes.
pub enum Report {
    Notice(Notice),
    /// How much is done, from 0 to 1.
    Progress(f64),
}

#[derive(Clone, Debug, Default)]
pub struct Rendered {
    pub frames: u64,
    /// The size of the mix's largest sample, before any limiting or clipping. Full scale is 1.
    pub peak: f32,
    pub stems: Vec<PathBuf>,
}

#[derive(Debug, thiserror::Error)]
pub enum RenderError {
    #[error("{error}")]
    Io { path: PathBuf, error: io::Error },
    #[error("it would be too long: at this rate and format, the file holds {most_minutes} minutes")]
    TooLong { most_minutes: u64 },
    #[error("the score has more than {MOST_STEMS} tracks, which is the most stems that I write")]
    TooManyStems,
    #[error("it would be too long: such a file holds {events} events, {cycles} cycles and {hours} hours")]
    TooMuch { events: usize, cycles: f64, hours: u64 },
    #[error("it was interrupted")]
    Interrupted,
}

fn writing(path: &Path) -> impl FnOnce(io::Error) -> RenderError {
    move |error| RenderError::Io { path: path.to_owned(), error }
}

/// Renders `piece` on a fresh `offline`, in constant memory. Setting `interrupt` gives up and writes nothing.
pub fn render(
    mut offline: Offline,
    piece: Piece,
    options: RenderOptions,
    interrupt: &AtomicBool,
    mut report: impl FnMut(Report),
) -> Result<Rendered, RenderError> {
    let RenderOptions { rate, container, format, .. } = options;
    let frames_in = |seconds: f64| (seconds * f64::from(rate)).round() as u64;
    let check_fits = |frames: u64| {
        let most = container.most_frames(format);
        if frames <= most { Ok(()) } else { Err(RenderError::TooLong { most_minutes: most / u64::from(rate) / 60 }) }
    };
    let stems = match (&piece, options.stems) {
        (Piece::Excerpt { score, .. }, Some(folder)) => stems::plan(score, folder, container, options.mix),
        _ => Vec::new(),
    };
    if stems.iter().filter(|stem| !stem.is_spare).count() > MOST_STEMS {
        return Err(RenderError::TooManyStems);
    }
    stems.iter().for_each(|stem| offline.add_stem(stem.track));
    if options.limiter {
        offline.tame_voices();
    }
    let (mut limit, mut cycles, mut replay) = (u64::MAX, None, None);
    let expected = match piece {
        Piece::Excerpt { score, from, length: Length::Seconds(seconds) } => {
            offline.play_excerpt(*score, from, f64::INFINITY);
            limit = frames_in(seconds);
            limit
        }
        Piece::Excerpt { score, from, length: Length::Cycles(count) } => {
            let expected = frames_in(count / tempo(&score));
            offline.play_excerpt(*score, from, from + count);
            cycles = Some((from, count));
            expected
        }
        Piece::Performance { actions, end } => frames_in(replay.insert(Replay::new(actions, end, &mut offline)).length),
    };
    check_fits(expected)?;

    // Declared before the recorder, so that it is dropped after the drafts inside it have gone.
    let _folders = options.stems.map(|folder| NewFolders::make(folder).map_err(writing(folder))).transpose()?;
    let mut recorder = Recorder::new(&options, stems)?;
    let mut done = Rendered::default();
    let mut parts = vec![Vec::new(); recorder.parts.len()];
    while done.frames < limit {
        if interrupt.load(Ordering::Relaxed) {
            return Err(RenderError::Interrupted);
        }
        let until_next = replay.as_mut().map_or(u64::MAX, |replay| replay.catch_up(&mut offline, rate));
        let count = (limit - done.frames).min(until_next).min(CHUNK as u64);
        parts.iter_mut().for_each(|part| part.resize(count as usize, [0.0; 2]));
        offline.fill_parts(&mut parts);
        offline.notices().map(Report::Notice).for_each(&mut report);
        if let Some(end) = replay.as_ref().map_or(offline.end_seconds(), Replay::ended).map(frames_in) {
            limit = end + frames_in(LONGEST_TAIL);
            parts.iter_mut().for_each(|part| fade_towards(part, limit - done.frames, frames_in(LAST_FADE)));
            if offline.is_idle() {
                let heard = parts[0].iter().rposition(|frame| *frame != [0.0; 2]).map_or(0, |last| last + 1);
                limit = end.max(done.frames + heard as u64);
                parts.iter_mut().for_each(|part| part.truncate((limit - done.frames).min(CHUNK as u64) as usize));
            }
        }
        done.frames += parts[0].len() as u64;
        done.peak = parts[0].as_flattened().iter().fold(done.peak, |peak, sample| sample.abs().max(peak));
        check_fits(done.frames)?;
        recorder.write(&mut parts)?;
        let share = match cycles {
            Some((from, count)) => (offline.cycle() - from) / count,
            None => done.frames as f64 / expected as f64,
        };
        report(Report::Progress(share.min(1.0)));
    }
    Ok(Rendered { stems: recorder.finish()?, ..done })
}

/// Applies the part that falls in `chunk` of a fade of `length` frames, which ends `remaining` frames from its start.
fn fade_towards(chunk: &mut [Frame], remaining: u64, length: u64) {
    for (frame, left) in chunk.iter_mut().zip((0..remaining).rev()).filter(|(_, left)| *left < length) {
        *frame = frame.map(|sample| sample * left as f32 / length as f32);
    }
}

/// Folders that are taken away again if nothing comes to be in them. The innermost is first.
struct NewFolders(Vec<PathBuf>);

impl NewFolders {
    fn make(folder: &Path) -> io::Result<Self> {
        let new = Self(folder.ancestors().take_while(|each| !each.exists()).map(Path::to_owned).collect());
        fs::create_dir_all(folder).map(|()| new)
    }
}

impl Drop for NewFolders {
    fn drop(&mut self) {
        self.0.iter().for_each(|folder| _ = fs::remove_dir(folder));
    }
}

/// The mix or a stem, on its way to a file.
struct Part {
    file: Option<(SoundFile, PathBuf)>,
    /// Keeps a stem in step with the limiter.
    lag: Lag<Frame>,
    is_wanted: bool,
}

/// Limits the mix, gives each stem the same gain, and takes the limiter's latency out again.
struct Recorder {
    /// The mix, then the stems.
    parts: Vec<Part>,
    limiter: Option<Limiter>,
    /// How much of the silence that the limiter starts with is still to come.
    to_skip: usize,
}

impl Recorder {
    fn new(options: &RenderOptions, stems: Vec<stems::Plan>) -> Result<Self, RenderError> {
        let limiter = options.limiter.then(|| Limiter::new(options.rate));
        let latency = limiter.as_ref().map_or(0, Limiter::latency);
        let create = |path: PathBuf| {
            let file = SoundFile::create(&path, options.rate, options.container, options.format);
            file.map_err(writing(&path)).map(|file| (file, path))
        };
        let part = |(path, is_wanted): (Option<PathBuf>, bool)| {
            Ok(Part { file: path.map(create).transpose()?, lag: Lag::new(latency, [0.0; 2]), is_wanted })
        };
        let stems = stems.into_iter().map(|stem| (Some(stem.path), !stem.is_spare));
        let parts = [(options.mix.map(Path::to_owned), true)].into_iter().chain(stems).map(part);
        Ok(Self { parts: parts.collect::<Result<_, _>>()?, limiter, to_skip: latency })
    }

    fn write(&mut self, chunks: &mut [Vec<Frame>]) -> Result<(), RenderError> {
        if let (Some(limiter), [mix, stems @ ..]) = (&mut self.limiter, &mut *chunks) {
            for (index, frame) in mix.iter_mut().enumerate() {
                let gain;
                (*frame, gain) = limiter.step(*frame);
                for (stem, part) in stems.iter_mut().zip(&mut self.parts[1..]) {
                    stem[index] = part.lag.swap(stem[index]).map(|sample| sample * gain);
                }
            }
        }
        let skipped = self.to_skip.min(chunks[0].len());
        self.to_skip -= skipped;
        let write = |(chunk, part): (&Vec<Frame>, &mut Part)| {
            part.is_wanted = part.is_wanted || chunk.iter().any(|frame| *frame != [0.0; 2]);
            part.file.iter_mut().try_for_each(|(file, path)| file.write(&chunk[skipped..]).map_err(writing(path)))
        };
        match &mut self.parts[..] {
            [mix] => write((&chunks[0], mix)),
            parts => chunks.par_iter().zip(parts).try_for_each(write),
        }
    }

    /// Gives the paths of the stems. No file takes its name until all are whole.
    fn finish(mut self) -> Result<Vec<PathBuf>, RenderError> {
        let latency = self.limiter.as_ref().map_or(0, Limiter::latency);
        self.write(&mut vec![vec![[0.0; 2]; latency]; self.parts.len()])?;
        let has_mix = self.parts[0].file.is_some();
        let mut drafts = Vec::new();
        for (file, path) in self.parts.into_iter().filter(|part| part.is_wanted).filter_map(|part| part.file) {
            drafts.push((file.close().map_err(writing(&path))?, path));
        }
        let mut paths = Vec::new();
        for (draft, path) in drafts {
            draft.finish().map_err(writing(&path))?;
            paths.push(path);
        }
        Ok(paths.split_off(has_mix.into()))
    }
}
