//! `comb`, `hbrick` and `lbrick`: take whole bands out of the spectrum.

use strd_controls::Control;

use super::Effect;
use super::parts::unless_idle;
use super::spectral::{self, Edit};
use crate::engine::parameter::Parameter;
use crate::engine::spectrum::{Bin, SILENT_BIN};
use crate::setup::Setup;

const CONTROLS: [Control; 3] = [Control::COMB, Control::HBRICK, Control::LBRICK];
/// SuperDirt counts in shares of its spectrum. Here that always ends at this frequency, whatever the rate.
const TOP_HZ: f64 = 24_000.0;
/// At a setting of 1.
const MOST_TEETH: f64 = 256.0;
const HBRICK_REACH: f64 = 0.6;

struct Sieve {
    /// In the order of [`CONTROLS`].
    settings: [Option<Parameter>; 3],
    /// A bin's share of the spectrum.
    bin_width: f64,
}

/// The settings, unless they take nothing out.
pub fn settings(setup: &Setup) -> Option<[Option<Parameter>; 3]> {
    let settings = CONTROLS.map(|control| unless_idle(setup.parameter(control), 0.0));
    settings.iter().any(Option::is_some).then_some(settings)
}

pub fn new(setup: &Setup) -> Option<Effect> {
    let settings = settings(setup)?;
    let bin_width = f64::from(setup.rate) / spectral::window_frames(setup.rate) as f64 / TOP_HZ;
    spectral::new(Box::new(Sieve { settings, bin_width }), setup.rate)
}

impl Edit for Sieve {
    fn edit(&mut self, bins: &mut [Bin], age: u64) {
        let [comb, hbrick, lbrick] = self.settings.each_ref().map(|it| it.as_ref().map_or(0.0, |it| it.at(age)));
        for (index, bin) in bins.iter_mut().enumerate() {
            let place = index as f64 * self.bin_width;
            let is_in_gap = (place * comb * MOST_TEETH).fract() > 1.0 - comb;
            if is_in_gap || place < hbrick * HBRICK_REACH || place.min(1.0) > 1.0 - lbrick {
                *bin = SILENT_BIN;
            }
        }
    }
}
