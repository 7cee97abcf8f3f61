//! Makes files of a score or of a performance. Each goes to the host whole, and the reply has their names in order.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::fmt::Display;
use std::io::Cursor;
use std::sync::atomic::AtomicBool;

use hound::{SampleFormat, WavSpec, WavWriter};
use serde::Deserialize;
use serde_json::json;
use strd_outputs::{EventFormat, Settings, TranscriptOptions};
use strd_scheduler::{Action, MOST_STEMS, Mixdown, NO_TRACK, Piece, Selection, stem_names, tracks_of, unmuted_tracks};
use strd_session::journal::{self, Reader};
use strd_session::share::Bundle;
use strd_session::{Document, Length, Limits, LoadedScore, Notice, Offline, Purpose};
use strd_sound::{Frame, Levelling, LoudnessTarget, OpusWriter, whole_sample};

use crate::host::{self, Stream};
use crate::request::Reply;
use crate::workspace::Workspace;

const WAV: WavSpec =
    WavSpec { channels: 2, sample_rate: 48_000, bits_per_sample: 16, sample_format: SampleFormat::Int };
/// For all the files of one export together, since they are made in memory.
const MOST_MINUTES: u64 = 90;
/// The same for sound that is brought to a loudness, which is also kept as floats until that is known.
const MOST_LEVELLED_MINUTES: u64 = 30;

/// Takes the next frames of the mix, and as many of each stem.
type Sink<'a> = &'a mut dyn FnMut(&[Vec<Frame>]) -> Result<(), String>;

#[derive(Deserialize)]
pub struct Request {
    source: Source,
    format: Format,
    /// The loudness to bring the sound to.
    #[serde(default)]
    lufs: Option<f64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Source {
    Score { document: Document, cycles: f64 },
    Performance { name: String, journal: String },
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Format {
    Wav,
    Opus,
    Stems,
    Midi,
    Page { template: String },
}

/// A source that has been read, and has no error.
enum Music {
    Score { loaded: Box<LoadedScore>, document: Document, cycles: f64 },
    Performance { name: String, journal: String, end: f64 },
}

struct Export<'a> {
    workspace: &'a Workspace,
    music: Music,
    target: Option<LoudnessTarget>,
}

/// What has been made, and what there is to tell.
#[derive(Default)]
struct Made {
    names: Vec<String>,
    notices: Vec<String>,
}

impl Made {
    fn add(&mut self, name: String, bytes: &[u8]) {
        host::post(Stream::File, bytes);
        self.names.push(name);
    }

    fn tell(&mut self, notice: Notice) {
        let line = notice.to_string();
        if !matches!(notice, Notice::Unplayed { .. }) && !self.notices.contains(&line) {
            self.notices.push(line);
        }
    }
}

fn worded(error: impl Display) -> String {
    error.to_string()
}

pub fn answer(Request { source, format, lufs }: Request, workspace: &Workspace) -> Reply {
    if lufs.is_some_and(|lufs| !LoudnessTarget::LUFS.contains(&lufs)) {
        let (least, most) = LoudnessTarget::LUFS.into_inner();
        return Err(format!("the loudness must be from {least} to {most} LUFS"));
    }
    let target = lufs.is_some().then_some(LoudnessTarget { lufs, true_peak: LoudnessTarget::USUAL_TRUE_PEAK });
    let export = Export { music: read(source, workspace)?, workspace, target };
    let mut made = Made::default();
    match format {
        Format::Wav | Format::Opus | Format::Stems => export.write_sound(&format, &mut made)?,
        Format::Midi => export.write_midi(&mut made)?,
        Format::Page { template } => export.write_page(&template, &mut made)?,
    }
    Ok(json!({"names": made.names, "notices": made.notices}))
}

fn read(source: Source, workspace: &Workspace) -> Result<Music, String> {
    match source {
        Source::Score { cycles, .. } if cycles <= 0.0 => Err("the cycles must be more than 0".to_owned()),
        Source::Score { document, cycles } => {
            let mut loaded = Box::new(workspace.load(&document));
            loaded.rehearse(Purpose::Play);
            match loaded.diagnostics.iter().find(|each| each.is_error()) {
                Some(error) => Err(format!("the score has a mistake. {}", error.message_in_score())),
                None => Ok(Music::Score { loaded, document, cycles }),
            }
        }
        Source::Performance { name, journal } => {
            let mut whole = reader(&journal, workspace)?;
            whole.by_ref().for_each(drop);
            let end = whole.moment.seconds;
            Ok(Music::Performance { name, journal, end })
        }
    }
}

fn reader<'a>(journal: &'a str, workspace: &Workspace) -> Result<Reader<&'a [u8]>, String> {
    Reader::new("it", journal.as_bytes(), workspace.environment.storage.clone()).map_err(worded)
}

impl Export<'_> {
    fn actions<'a>(&self, journal: &'a str) -> Result<impl Iterator<Item = (f64, Action)> + use<'a>, String> {
        Ok(journal::replay(reader(journal, self.workspace)?, Vec::new(), drop))
    }

    fn tracks(&self) -> Result<BTreeMap<u32, Option<String>>, String> {
        Ok(match &self.music {
            Music::Score { loaded, .. } => unmuted_tracks(&loaded.score),
            Music::Performance { journal, .. } => tracks_of(self.actions(journal)?),
        })
    }

    fn write_sound(&self, format: &Format, made: &mut Made) -> Result<(), String> {
        let piece = match &self.music {
            Music::Score { loaded, cycles, .. } => {
                Piece::Excerpt { score: Box::new(loaded.score.clone()), from: 0.0, length: Length::Cycles(*cycles) }
            }
            Music::Performance { journal, end, .. } => {
                Piece::Performance { actions: Box::new(self.actions(journal)?), end: *end }
            }
        };
        let mut parts = vec![(None, "mix".to_owned())];
        if matches!(format, Format::Stems) {
            let tracks = self.tracks()?;
            if tracks.len() > MOST_STEMS {
                return Err(format!("there may be at most {MOST_STEMS} stems"));
            }
            let stems = stem_names(&tracks, piece.may_have_other_events(), Some("mix"));
            parts.extend(stems.into_iter().map(|(channel, name)| (Some(channel), name)));
        }
        let mut offline = Offline::new(WAV.sample_rate, Limits::default());
        offline.use_library(self.workspace.environment.library.clone());
        let mixdown =
            Mixdown::new(offline, piece, true, &Vec::from_iter(parts.iter().filter_map(|(channel, _)| *channel)));
        if matches!(format, Format::Opus) {
            let mut opus = OpusWriter::new(Vec::new()).map_err(worded)?;
            self.play(mixdown, 1, made, &mut |chunks| opus.write(&chunks[0]).map_err(worded))?;
            made.add("mix.opus".to_owned(), &opus.finish().map_err(worded)?);
            return Ok(());
        }
        let mut files = vec![Cursor::new(Vec::new()); parts.len()];
        let mut are_heard = vec![false; parts.len()];
        let mut writers: Vec<_> =
            files.iter_mut().map(|file| WavWriter::new(file, WAV)).collect::<Result<_, _>>().map_err(worded)?;
        self.play(mixdown, parts.len(), made, &mut |chunks| {
            for ((chunk, writer), is_heard) in chunks.iter().zip(&mut writers).zip(&mut are_heard) {
                let samples = chunk.as_flattened();
                *is_heard = *is_heard || samples.iter().any(|sample| *sample != 0.0);
                let mut run = writer.get_i16_writer(samples.len() as u32);
                samples.iter().for_each(|sample| run.write_sample(whole_sample(*sample, WAV.bits_per_sample) as i16));
                run.flush().map_err(worded)?;
            }
            Ok(())
        })?;
        writers.into_iter().try_for_each(WavWriter::finalize).map_err(worded)?;
        for (((channel, name), wav), is_heard) in parts.iter().zip(files).zip(are_heard) {
            if is_heard || *channel != Some(NO_TRACK) {
                made.add(format!("{name}.wav"), wav.get_ref());
            }
        }
        Ok(())
    }

    /// Hands `write` the mix and the stems, which are `count` in all, at the loudness that was asked for.
    fn play(&self, mixdown: Mixdown, count: usize, made: &mut Made, write: Sink) -> Result<(), String> {
        let Some(target) = self.target else { return render(mixdown, count, MOST_MINUTES, made, write) };
        let mut kept: Vec<Vec<Vec<Frame>>> = Vec::new();
        render(mixdown, count, MOST_LEVELLED_MINUTES, made, &mut |chunks| {
            kept.push(chunks.to_vec());
            Ok(())
        })?;
        let Ok(levelling) = Levelling::find(target, WAV.sample_rate, |hear| {
            kept.iter().for_each(|chunks| hear(&chunks[0]));
            Ok::<_, Infallible>(())
        });
        let mut leveller = levelling.leveller(count - 1);
        for mut chunks in kept {
            leveller.process(&mut chunks);
            write(&chunks)?;
        }
        let mut last = vec![Vec::new(); count];
        leveller.finish(&mut last);
        write(&last)?;
        if levelling.loudness.true_peak.is_finite() {
            made.notices.push(format!("The mix: {levelling}"));
        }
        Ok(())
    }

    fn write_midi(&self, made: &mut Made) -> Result<(), String> {
        let (settings, interrupt) = (&Settings::default(), &AtomicBool::new(false));
        let options = TranscriptOptions { format: EventFormat::Midi, settings, usual: &[], interrupt };
        let tell = |notice| made.tell(notice);
        let transcript = match &self.music {
            Music::Score { loaded, cycles, .. } => {
                strd_outputs::transcribe((&loaded.score, 0.0, Length::Cycles(*cycles)), options, tell)
            }
            Music::Performance { journal, end, .. } => {
                let selection = Selection { seconds: 0.0..f64::INFINITY, tracks: self.tracks()? };
                strd_outputs::transcribe_performance((self.actions(journal)?, *end), &selection, options, tell)
            }
        };
        made.add("song.mid".to_owned(), &transcript.map_err(worded)?.bytes);
        Ok(())
    }

    fn write_page(&self, template: &str, made: &mut Made) -> Result<(), String> {
        let bundle = match &self.music {
            Music::Score { loaded, document, .. } => Bundle::of_score(&document.name, loaded),
            Music::Performance { name, journal, .. } => {
                Bundle::of_journal(name, reader(journal, self.workspace)?, &self.workspace.environment)
                    .map_err(worded)?
            }
        };
        made.add("song.html".to_owned(), bundle.page(template).map_err(worded)?.as_bytes());
        made.notices.extend(bundle.left_out);
        Ok(())
    }
}

/// Hands `write` the mix and the stems, which are `count` in all, and may last `most_minutes` together.
fn render(mut mixdown: Mixdown, count: usize, most_minutes: u64, made: &mut Made, write: Sink) -> Result<(), String> {
    let check_fits = |frames: u64| {
        if frames.saturating_mul(count as u64) / u64::from(WAV.sample_rate) / 60 < most_minutes {
            return Ok(());
        }
        Err(format!(
            "it would be too long: a page makes at most {most_minutes} minutes of sound at once, stems included"
        ))
    };
    check_fits(mixdown.expected_frames())?;
    let mut told = 0;
    while let Some(chunks) = mixdown.next_chunks() {
        write(chunks)?;
        check_fits(mixdown.frames())?;
        mixdown.notices().for_each(|notice| made.tell(notice));
        let done = (mixdown.progress() * 100.0) as u8;
        if done != std::mem::replace(&mut told, done) {
            host::post(Stream::Progress, &[done]);
        }
    }
    Ok(())
}
