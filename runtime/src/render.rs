//! Writes a score's sound to files: the mix, and a stem for each track.

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;
use strd_scheduler::{MOST_STEMS, Mixdown, Notice, Offline, Piece, Selection, unmuted_tracks};
use strd_sound::{Engine, Frame};

use crate::draft::Draft;
use crate::sound_file::{Container, Format, SoundFile};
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
    let tracks = match &piece {
        Piece::Excerpt { score, .. } => unmuted_tracks(score),
        Piece::Performance { .. } => BTreeMap::new(),
    };
    render_performance(offline, piece, &Selection { seconds: 0.0..f64::INFINITY, tracks }, options, interrupt, report)
}

/// As [`render`], for a part of the piece. What comes before the part is played too, so its echoes are there.
pub fn render_performance(
    offline: Offline,
    piece: Piece,
    selection: &Selection,
    options: RenderOptions,
    interrupt: &AtomicBool,
    mut report: impl FnMut(Report),
) -> Result<Rendered, RenderError> {
    let RenderOptions { rate, container, format, .. } = options;
    let check_fits = |frames: u64| {
        let most = container.most_frames(format);
        if frames <= most { Ok(()) } else { Err(RenderError::TooLong { most_minutes: most / u64::from(rate) / 60 }) }
    };
    let has_spare = piece.may_have_other_events();
    let plan = |folder| stems::plan(&selection.tracks, has_spare, folder, container, options.mix);
    let stems = options.stems.map(plan).unwrap_or_default();
    if stems.iter().filter(|stem| !stem.is_spare).count() > MOST_STEMS {
        return Err(RenderError::TooManyStems);
    }
    let channels = Vec::from_iter(stems.iter().map(|stem| stem.track));
    let mut mixdown = Mixdown::new(offline, piece, options.limiter, &channels);
    let [first, end] = [selection.seconds.start, selection.seconds.end].map(|at| (at * f64::from(rate)).round() as u64);
    check_fits(mixdown.expected_frames().min(end).saturating_sub(first))?;

    // Declared before the files, so that it is dropped after the drafts inside it have gone.
    let _folders = options.stems.map(|folder| NewFolders::make(folder).map_err(writing(folder))).transpose()?;
    let mut files = Files::create(&options, stems)?;
    let mut played = 0_u64;
    let mut frames = 0;
    while played < end
        && let Some(chunks) = mixdown.next_chunks_with(render_side_by_side)
    {
        if interrupt.load(Ordering::Relaxed) {
            return Err(RenderError::Interrupted);
        }
        let length = chunks[0].len() as u64;
        let [from, to] = [first, end].map(|frame| frame.saturating_sub(played).min(length) as usize);
        played += length;
        frames += (to - from) as u64;
        check_fits(frames)?;
        files.write(chunks, from..to)?;
        mixdown.notices().map(Report::Notice).for_each(&mut report);
        report(Report::Progress(mixdown.progress()));
    }
    Ok(Rendered { frames, peak: mixdown.peak(), stems: files.finish()? })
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
    fn create(options: &RenderOptions, stems: Vec<stems::Plan>) -> Result<Self, RenderError> {
        let create = |path: PathBuf| {
            let (file, draft) = Draft::create(&path).map_err(writing(&path))?;
            let sound = SoundFile::new(file, options.rate, options.container, options.format);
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
