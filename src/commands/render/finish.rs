//! The options of `strd render` that say what becomes of the mix.

use std::ops::RangeInclusive;

use strd_runtime::{Finish, LoudnessTarget};

use crate::settings::channels;

#[derive(clap::Args)]
pub struct FinishArguments {
    /// Bring the mix to this loudness, such as -14. Stems get the same gain
    #[arg(long, value_name = "LUFS", value_parser = lufs, allow_hyphen_values = true)]
    lufs: Option<f64>,
    /// Keep true peaks at or below this many dB [default with --lufs: -1]
    #[arg(long, value_name = "DB", value_parser = true_peak, allow_hyphen_values = true)]
    true_peak: Option<f64>,
    /// Write a WAV file of this many channels, for the control `channels` [default: 2]
    #[arg(long, value_name = "COUNT", value_parser = channels, conflicts_with_all = ["stems", "lufs", "true_peak"])]
    channels: Option<u16>,
}

impl FinishArguments {
    pub fn finish(&self) -> Finish {
        if self.lufs.is_some() || self.true_peak.is_some() {
            let true_peak = self.true_peak.unwrap_or(LoudnessTarget::USUAL_TRUE_PEAK);
            return Finish::Levelled(LoudnessTarget { lufs: self.lufs, true_peak });
        }
        self.channels.filter(|count| *count > 2).map_or(Finish::AsHeard, |count| Finish::Channels(count.into()))
    }
}

fn lufs(text: &str) -> Result<f64, String> {
    within(text, LoudnessTarget::LUFS, "-14")
}

fn true_peak(text: &str) -> Result<f64, String> {
    within(text, LoudnessTarget::TRUE_PEAKS, "-1")
}

fn within(text: &str, range: RangeInclusive<f64>, example: &str) -> Result<f64, String> {
    let advice = || format!("give a number from {} to {}, such as {example}", range.start(), range.end());
    text.parse().ok().filter(|number| range.contains(number)).ok_or_else(advice)
}
