//! `each` and `all`. They wait until every track is known, so they cover those above and below them.

use std::ops::Range;

use super::{Identity, Score, Track};
use crate::{Context, Fault, Limit, Operand, Pattern, Ratio, Result, Span, cost};

/// The fuel that each track adds, so that a score of very many tracks can still be transformed.
const FUEL_A_TRACK: i64 = 16 * cost::BUILD as i64;
/// No transform is tried out after this much work, so that evaluating stays quick.
const MOST_TRIED: u64 = 4 * Limit::Work.most() as u64;

pub(super) struct Transform {
    pub change: Operand,
    /// The origins of its statement.
    pub origins: Range<u32>,
    pub identity: Identity,
}

pub(super) struct Transformer<'a> {
    cx: &'a mut Context,
    fuel: i64,
    /// Where transforms are tried out, so that the faults of the tracks themselves stay out of `cx`.
    trials: Context,
}

impl<'a> Transformer<'a> {
    /// `fuel` is what the statements left over.
    pub fn new(cx: &'a mut Context, fuel: i64, tracks: usize) -> Self {
        let mut trials = cx.for_trial();
        trials.seed = cx.seed;
        Self { cx, fuel: fuel + FUEL_A_TRACK * (tracks as i64 + 1), trials }
    }

    /// A track on which a transform fails goes without it.
    pub fn each(&mut self, transforms: &[Transform], tracks: &mut [Track]) {
        for transform in transforms {
            let mut is_used = false;
            for track in tracks.iter_mut().filter(|track| !track.muted) {
                is_used = true;
                let changed = self.build(transform, &track.pattern).and_then(|pattern| {
                    let changed =
                        Track { pattern, identity: track.identity.under(transform.identity), ..track.clone() };
                    self.try_out(transform, &Score::new(vec![changed.clone()]), || Score::new(vec![track.clone()]))
                        .map(|()| changed)
                });
                match changed {
                    Ok(changed) => *track = changed,
                    Err(fault) => self.cx.report(fault),
                }
                if self.fuel <= 0 {
                    return self.cx.report(Fault::from(Limit::Work).at(transform.change.origin));
                }
            }
            // With no track to change, it is still told if it could never change one.
            if !is_used && let Err(fault) = self.build(transform, &Pattern::silence()) {
                self.cx.report(fault);
            }
        }
    }

    pub fn all(&mut self, transforms: &[Transform], score: &mut Score) {
        for transform in transforms {
            let before = score.transformed.clone();
            let mix = before.as_ref().map_or(&score.mix, |(mix, _)| mix);
            let tried = self.build(transform, mix).and_then(|mix| {
                score.transformed = Some((mix, transform.change.origin));
                self.try_out(transform, score, || Score { transformed: before.clone(), ..score.clone() })
            });
            match tried {
                Ok(()) => score.transforms = score.transforms.under(transform.identity),
                Err(fault) => {
                    score.transformed = before;
                    self.cx.report(fault);
                }
            }
        }
    }

    fn build(&mut self, transform: &Transform, pattern: &Pattern) -> Result<Pattern> {
        let Transform { change, .. } = transform;
        // While the trials share the names, adding one would copy them all.
        self.trials.custom_keys = Default::default();
        (self.cx.fuel, self.cx.room) = (self.fuel, Limit::Events.most());
        let built = self.cx.spend(cost::BUILD).and_then(|()| {
            super::finished(&Operand::new(self.cx.apply(change, &pattern.clone().into())?, change.origin))
        });
        self.cx.custom_keys.settle();
        self.trials.custom_keys = self.cx.custom_keys.clone();
        let left = self.cx.fuel.max(0);
        self.cx.spent += self.fuel.abs_diff(left);
        // A runaway transform must not use up the fuel of those after it, but many of them must still come to an end.
        self.fuel = if built.is_ok() { left } else { left.max(self.fuel / 2) };
        built.map_err(|fault| fault.at(change.origin))
    }

    /// Plays the first cycle, and gives any error that lies in the transform's own text. Such a mistake, like the word
    /// in `fast [x]`, shows only in a query, where it would cost every track its events.
    ///
    /// A limit is met inside the tracks, so it is the transform's only if it silences what is heard `without` it.
    fn try_out(&mut self, transform: &Transform, with: &Score, without: impl FnOnce() -> Score) -> Result<()> {
        if self.trials.spent() > MOST_TRIED {
            return Ok(());
        }
        let (is_heard, faults) = self.first_cycle(with);
        if let Some(own) = faults.iter().find(|each| !each.is_warning() && transform.origins.contains(&each.origin.0)) {
            return Err(own.clone());
        }
        match faults.iter().find(|each| each.is_limit()) {
            Some(limit) if !is_heard && self.first_cycle(&without()).0 => Err(limit.moved_to(transform.change.origin)),
            _ => Ok(()),
        }
    }

    /// Whether it has events, and its faults.
    fn first_cycle(&mut self, score: &Score) -> (bool, Vec<Fault>) {
        let mut events = Vec::new();
        score.query(&Span::cycle(Ratio::ZERO), &mut self.trials, &mut events);
        (!events.is_empty(), self.trials.take_faults())
    }
}
