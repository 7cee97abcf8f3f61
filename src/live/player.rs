//! The session's player on this computer: the sound device and the ports, with any recording.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::Receiver;

use anyhow::{Context, Result, bail};
use strd_runtime::{Container, Gauge, Player, Ports, Recording, Take};
use strd_session::{Action, Library, Moment, Notice, Performed, Progress, Timeline};

use super::samples::SampleChanges;
use crate::files;
use crate::settings::Devices;

pub struct DevicePlayer {
    player: Player,
    pub(super) ports: Arc<Ports>,
    notices: Receiver<Notice>,
    recording: Option<(Recording, PathBuf)>,
    pub(super) samples: SampleChanges,
}

impl DevicePlayer {
    pub(super) fn start(Devices { audio, ports, incoming, .. }: Devices, library: &Library) -> Result<Self> {
        let (player, notices) =
            Player::start(audio, library.clone(), ports.clone()).context("I can't start playing")?;
        // Knobs and clocks go straight to the scheduler's thread, so a slow line cannot hold them up.
        player.listen(incoming);
        Ok(Self { player, ports, notices, recording: None, samples: SampleChanges::default() })
    }

    pub fn gauge(&self) -> &Arc<Gauge> {
        self.player.gauge()
    }

    /// Has the everyday drums made in the background.
    pub fn warm_up(&self) {
        self.player.warm_up();
    }

    /// Starts no event at or after `cycle`.
    pub fn end_at(&self, cycle: f64) {
        self.player.end_at(cycle);
    }

    /// Whether that cycle has passed, and the last sounds have died away.
    pub fn is_finished(&self) -> bool {
        self.player.is_finished()
    }

    /// Refuses a name that is taken, since a recording that is written over cannot be played again.
    pub fn record(&mut self, path: &Path) -> Result<()> {
        // One that has ended by itself has been told of, and its file is whole.
        self.recording.take_if(|(recording, _)| recording.has_ended());
        if let Some((_, current)) = &self.recording {
            bail!("I am already recording to `{}`. `:record` alone ends that", current.display());
        }
        let container = match path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
            Some("wav") => Container::Wav,
            Some("flac") => Container::Flac,
            _ => bail!("I record WAV and FLAC files. Try `{}`", path.with_extension("wav").display()),
        };
        if path.exists() {
            bail!("`{}` is there already. Give the recording another name", path.display());
        }
        let recording = self.player.record(path, container).map_err(|error| files::unwritable(path, &error))?;
        self.recording = Some((recording, path.to_owned()));
        Ok(())
    }

    /// Completes any recording, and tells how that went.
    pub fn finish_recording(&mut self) -> Option<Result<String>> {
        let (recording, path) = self.recording.take()?;
        let seconds = self.player.finish_recording(recording).map_err(|error| files::unwritable(&path, &error));
        Some(seconds.map(|seconds| format!("Wrote `{}`: {seconds:.1} s.", path.display())))
    }

    pub(super) fn take(&self, seconds: [f64; 2]) -> Receiver<Take> {
        self.player.take(seconds)
    }

    pub(super) fn close(&mut self) {
        self.player.close();
    }
}

impl strd_session::Player for DevicePlayer {
    fn perform(&mut self, action: Action) -> Performed {
        let (inputs, moment) = self.player.perform_after_inputs(action);
        Performed { inputs, moment }
    }

    fn advance(&mut self, _: f64) -> Progress {
        Progress { inputs: self.player.take_inputs(), notices: self.notices.try_iter().collect() }
    }

    fn now(&self) -> Moment {
        self.player.gauge().now()
    }

    fn tempo(&self) -> Option<f64> {
        self.player.gauge().cps()
    }

    fn timeline(&self) -> Timeline {
        self.player.timeline().clone()
    }

    fn changed_samples(&mut self, folders: &[PathBuf]) -> Vec<PathBuf> {
        self.samples.take(folders)
    }
}
