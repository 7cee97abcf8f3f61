//! `lpf`, `hpf` and `bpf`, which come straight after a voice's source and envelope.
//!
//! Each frame of a filter waits for the one before, so one filter alone leaves the processor idle. The filters of
//! neighbouring voices therefore run side by side, each in a lane of the same vectors.

mod cutoff;
mod kind;
mod ladder;
mod lanes;
mod two_pole;

use strd_controls::Control;
use strd_controls::words::FilterType;

use self::cutoff::Cutoff;
use self::kind::{KINDS, Kind};
pub use self::ladder::Ladder;
pub use self::lanes::Circuit;
use self::lanes::{Lane, Lanes};
pub use self::two_pole::TwoPole;
use super::block::Block;
use super::parameter::Parameter;
use super::path::Path;
use crate::setup::Setup;

/// How many voices it takes to fill the lanes.
pub const SIDE_BY_SIDE: usize = 16;

/// One for each channel.
enum Circuits {
    TwoPole([TwoPole; 2]),
    Ladder([Ladder; 2]),
}

pub struct Filter {
    cutoff: Cutoff,
    /// The resonance, if it moves. It is read once a block.
    resonance: Option<(Path, &'static Kind)>,
    /// The same for a ladder's drive.
    drive: Option<Path>,
    circuits: Circuits,
}

impl Filter {
    /// Those that an event asks for, in order. A slope of 24 dB is the same filter twice.
    pub fn chain(setup: &Setup) -> Vec<Self> {
        let values = setup.values;
        let mut filters = Vec::new();
        for kind in KINDS.iter().filter(|kind| values.has(kind.cutoff)) {
            let resonance = values.number_or_default(kind.resonance);
            let two_pole = || Circuits::TwoPole([TwoPole::new(kind.passes, (kind.quality)(resonance)); 2]);
            let mut add = |circuits| {
                let resonance = setup.path(kind.resonance).map(|path| (path, *kind));
                let drive = setup.path(Control::DRIVE);
                filters.extend(Cutoff::new(kind, setup).map(|cutoff| Self { cutoff, resonance, drive, circuits }));
            };
            match values.numbered_choice(Control::FTYPE) {
                Some(FilterType::Ladder) => {
                    // A ladder's resonance is not in decibels, and it has a limit of its own.
                    let resonance = values.unclamped(kind.resonance).unwrap_or(resonance);
                    add(Circuits::Ladder([Ladder::new(resonance, values.number_or_default(Control::DRIVE)); 2]));
                }
                Some(FilterType::FourPole) => (0..2).for_each(|_| add(two_pole())),
                Some(FilterType::TwoPole) | None => add(two_pole()),
            }
        }
        filters
    }

    /// Its parameter for a control, if it has one.
    pub fn parameter(&mut self, control: Control) -> Option<&mut Parameter> {
        (self.cutoff.control == control).then_some(&mut self.cutoff.hz)
    }

    /// Has its envelope released after so many seconds.
    pub fn hold_for(&mut self, seconds: f64) {
        self.cutoff.hold_for(seconds);
    }

    /// Has each filter change its block, which starts so many frames into its voice.
    pub fn process_all<'a>(work: impl Iterator<Item = (&'a mut Self, &'a mut Block, u64)>) {
        // The ladder waits longest on itself, so more of them fit in the same time.
        let (mut two_poles, mut ladders) = (Lanes::<TwoPole, 8>::new(), Lanes::<Ladder, SIDE_BY_SIDE>::new());
        for (Self { cutoff, resonance, drive, circuits }, block, age) in work {
            if let (Some(path), Circuits::Ladder(both)) = (drive, &mut *circuits) {
                both.iter_mut().for_each(|each| each.drive(path.at(age)));
            }
            if let Some((path, kind)) = resonance {
                match circuits {
                    Circuits::TwoPole(both) => {
                        both.iter_mut().for_each(|each| each.resonate((kind.quality)(path.at(age))))
                    }
                    Circuits::Ladder(both) => both.iter_mut().for_each(|each| each.resonate(path.at(age))),
                }
            }
            let channels = block.channels_mut();
            match circuits {
                Circuits::TwoPole(both) => both
                    .iter_mut()
                    .zip(channels)
                    .for_each(|(circuit, samples)| two_poles.add(Lane { circuit, cutoff, samples, age })),
                Circuits::Ladder(both) => both
                    .iter_mut()
                    .zip(channels)
                    .for_each(|(circuit, samples)| ladders.add(Lane { circuit, cutoff, samples, age })),
            }
        }
        two_poles.flush();
        ladders.flush();
    }
}
