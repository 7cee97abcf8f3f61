//! Writes a score's sound to files: the mix, and a stem for each track.

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;
use strd_scheduler::{MOST_STEMS, Mixdown, Notice, Offline, Piece, Selection, unmuted_tracks};
use strd_sound::{Engine, Frame, Levelling, LoudnessTarget, MOST_CHANNELS};

use crate::draft::Draft;
use crate::sound_file::{Container, Format, SoundFile};
use crate::spool::Spool;
use crate::stems;

/// Which files a render writes, and how.
#[derive(Clone, Copy, Debug)]
pub struct RenderOptions<'a> {
    /// The file for the mix.
    pub mix: Option<&'a Path>,
    /// The folder for a file of each track of an excerpt. It is made if need be.
    pub stems: Option<&'a Path>,
    /// Within [`crate::RATES`].
    pub rate: u32,
    pub container: Container,
    pub format: Format,
    pub limiter: bool,
}

/// What becomes of the mix on its way to the files.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Finish {
    /// It is written in stereo, as it is heard.
    AsHeard,
    /// It is brought to a loudness, and its stems get the same gain.
    Levelled(LoudnessTarget),
    /// It goes to a WAV file of so many channels, up to [`MOST_CHANNELS`]. No stems are written.
    Channels(usize),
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
    #[error("{}", strd_outputs::Unfinished::TooMuch { events: *events, cycles: *cycles, hours: *hours })]
    TooMuch { events: usize, cycles: f64, hours: u64 },
    #[error("it was interrupted")]
    Interrupted,
}

fn writing(path: &Path) -> impl FnOnce(io::Error) -> RenderError {
    move |error| RenderError::Io { path: path.to_owned(), error }
}

/// Renders `piece` on a fresh `offline`, in constant memory. Setting `interrupt` gives up and writes nothing.
pub fn render(
    offline: Offline,
    piece: Piece,
    options: RenderOptions,
    interrupt: &AtomicBool,
    report: impl FnMut(Report),
) -> Result<Rendered, RenderError> {
    render_and_finish(offline, piece, None, options, Finish::AsHeard, interrupt, report).map(|(rendered, _)| rendered)
}

/// As [`render`], for a part of the piece. What comes before the part is played too, so its echoes are there.
pub fn render_performance(
    offline: Offline,
    piece: Piece,
    selection: &Selection,
    options: RenderOptions,
    interrupt: &AtomicBool,
    report: impl FnMut(Report),
) -> Result<Rendered, RenderError> {
    let outcome = render_and_finish(offline, piece, Some(selection), options, Finish::AsHeard, interrupt, report);
    outcome.map(|(rendered, _)| rendered)
}

/// As [`render_performance`], or with no `selection` as [`render`]. It also tells how the mix was levelled, if it was.
pub fn render_and_finish(
    offline: Offline,
    piece: Piece,
    selection: Option<&Selection>,
    options: RenderOptions,
    finish: Finish,
    interrupt: &AtomicBool,
    mut report: impl FnMut(Report),
) -> Result<(Rendered, Option<Levelling>), RenderError> {
    let whole = whole_of(&piece);
    let selection = selection.unwrap_or(&whole);
    let (channels, options) = match finish {
        Finish::Channels(count) => (count.clamp(2, MOST_CHANNELS), RenderOptions { stems: None, ..options }),
        _ => (2, options),
    };
    let RenderOptions { rate, container, format, .. } = options;
    let check_fits = |frames: u64| {
        let most = container.most_frames(format) * 2 / channels as u64;
        if frames <= most { Ok(()) } else { Err(RenderError::TooLong { most_minutes: most / u64::from(rate) / 60 }) }
    };
    let has_spare = piece.may_have_other_events();
    let plan = |folder| stems::plan(&selection.tracks, has_spare, folder, container, options.mix);
    let stems = options.stems.map(plan).unwrap_or_default();
    if stems.iter().filter(|stem| !stem.is_spare).count() > MOST_STEMS {
        return Err(RenderError::TooManyStems);
    }
    let tracks = Vec::from_iter(stems.iter().map(|stem| stem.track));
    let mut mixdown = match channels {
        2 => Mixdown::new(offline, piece, options.limiter, &tracks),
        _ => Mixdown::on_channels(offline, piece, options.limiter, channels),
    };
    let [first, end] = [selection.seconds.start, selection.seconds.end].map(|at| (at * f64::from(rate)).round() as u64);
    check_fits(mixdown.expected_frames().min(end).saturating_sub(first))?;

    // Declared before the files, so that it is dropped after the drafts inside it have gone.
    let _folders = options.stems.map(|folder| NewFolders::make(folder).map_err(writing(folder))).transpose()?;
    let mut files = Files::create(&options, channels, stems)?;
    let folder = spool_folder(&options);
    let mut levelled = match finish {
        Finish::Levelled(target) => Some((target, Spool::new(folder, 1 + tracks.len()).map_err(writing(folder))?)),
        _ => None,
    };
    let mut played = 0_u64;
    let mut frames = 0;
    while played < end
        && let Some(chunks) = mixdown.next_chunks_with(render_side_by_side)
    {
        check_goes_on(interrupt)?;
        let length = chunks[0].len() as u64;
        let [from, to] = [first, end].map(|frame| frame.saturating_sub(played).min(length) as usize);
        played += length;
        frames += (to - from) as u64;
        check_fits(frames)?;
        match &mut levelled {
            Some((_, spool)) => spool.write(chunks, from..to).map_err(writing(folder))?,
            None => files.write(chunks, from..to)?,
        }
        mixdown.notices().map(Report::Notice).for_each(&mut report);
        report(Report::Progress(mixdown.progress()));
    }
    let levelling =
        levelled.map(|(target, spool)| level(spool, target, &options, &mut files, interrupt)).transpose()?;
    Ok((Rendered { frames, peak: mixdown.peak(), stems: files.finish()? }, levelling))
}

fn whole_of(piece: &Piece) -> Selection {
    let tracks = match piece {
        Piece::Excerpt { score, .. } => unmuted_tracks(score),
        Piece::Performance { .. } => BTreeMap::new(),
    };
    Selection { seconds: 0.0..f64::INFINITY, tracks }
}

fn check_goes_on(interrupt: &AtomicBool) -> Result<(), RenderError> {
    if interrupt.load(Ordering::Relaxed) { Err(RenderError::Interrupted) } else { Ok(()) }
}

fn spool_folder<'a>(options: &RenderOptions<'a>) -> &'a Path {
    let beside_mix = options.mix.and_then(Path::parent).filter(|folder| !folder.as_os_str().is_empty());
    options.stems.or(beside_mix).unwrap_or(Path::new("."))
}

/// Writes what is in `spool` to the files, at the loudness of `target`.
fn level(
    mut spool: Spool,
    target: LoudnessTarget,
    options: &RenderOptions,
    files: &mut Files,
    interrupt: &AtomicBool,
) -> Result<Levelling, RenderError> {
    let unreadable = |error| writing(spool_folder(options))(error);
    let levelling = Levelling::find(target, options.rate, |hear| {
        spool.play(1, unreadable, |chunks| {
            hear(&chunks[0]);
            check_goes_on(interrupt)
        })
    })?;
    let parts = spool.parts();
    let mut leveller = levelling.leveller(parts - 1);
    spool.play(parts, unreadable, |chunks| {
        check_goes_on(interrupt)?;
        leveller.process(chunks);
        files.write(chunks, 0..chunks[0].len())
    })?;
    let mut last = vec![Vec::new(); parts];
    leveller.finish(&mut last);
    files.write(&last, 0..last[0].len())?;
    Ok(levelling)
}

fn render_side_by_side(engines: &mut [Engine], chunks: &mut [Vec<Frame>]) {
    match (engines, chunks) {
        ([engine], [chunk]) => engine.render(chunk),
        (engines, chunks) => engines.par_iter_mut().zip(chunks).for_each(|(engine, chunk)| engine.render(chunk)),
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
    file: Option<(SoundFile, Draft, PathBuf)>,
    is_wanted: bool,
}

/// The mix, then the stems.
struct Files(Vec<Part>);

impl Files {
    fn create(options: &RenderOptions, channels: usize, stems: Vec<stems::Plan>) -> Result<Self, RenderError> {
        let create = |path: PathBuf| {
            let (file, draft) = Draft::create(&path).map_err(writing(&path))?;
            let sound = SoundFile::with_channels(file, options.rate, options.container, options.format, channels);
            Ok((sound.map_err(writing(&path))?, draft, path))
        };
        let mut parts = vec![Part { file: options.mix.map(Path::to_owned).map(create).transpose()?, is_wanted: true }];
        for stem in stems {
            parts.push(Part { file: Some(create(stem.path)?), is_wanted: !stem.is_spare });
        }
        Ok(Self(parts))
    }

    fn write(&mut self, chunks: &[Vec<Frame>], wanted: Range<usize>) -> Result<(), RenderError> {
        let write = |(chunk, part): (&Vec<Frame>, &mut Part)| {
            let chunk = &chunk[wanted.clone()];
            part.is_wanted = part.is_wanted || chunk.iter().any(|frame| *frame != [0.0; 2]);
            match &mut part.file {
                Some((file, _, path)) => file.write(chunk).map_err(writing(path)),
                None => Ok(()),
            }
        };
        match &mut self.0[..] {
            [Part { file: Some((file, _, path)), .. }] if chunks.len() > 1 => {
                file.write_pairs(chunks, wanted.clone()).map_err(writing(path))
            }
            [mix] => write((&chunks[0], mix)),
            parts => chunks.par_iter().zip(parts).try_for_each(write),
        }
    }

    /// Gives the paths of the stems. No file takes its name until all are whole.
    fn finish(self) -> Result<Vec<PathBuf>, RenderError> {
        let has_mix = self.0[0].file.is_some();
        let mut drafts = Vec::new();
        for (file, draft, path) in self.0.into_iter().filter(|part| part.is_wanted).filter_map(|part| part.file) {
            file.close().map_err(writing(&path))?;
            drafts.push((draft, path));
        }
        let mut paths = Vec::new();
        for (draft, path) in drafts {
            draft.finish().map_err(writing(&path))?;
            paths.push(path);
        }
        Ok(paths.split_off(has_mix.into()))
    }
}
