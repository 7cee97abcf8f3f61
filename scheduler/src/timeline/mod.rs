//! What plays at each cycle, given the edits so far. It knows nothing of seconds.
//!
//! Each edit makes a *revision*, which lasts until the next one lands. It holds the new score, and beneath it the old
//! versions of any tracks that are fading out or waiting to hand over. Revisions never change, so an edit that lands
//! sooner than one that is waiting simply takes its place, and a view can hold a copy for nothing.

mod channels;
mod lane;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use strd_vm::{Context, Cue, Hap, Identity, Ratio, Score, Span};

pub(crate) use channels::Channels;
pub(crate) use lane::Lane;

use crate::clock::tempo;

/// How many old scores can fade out at once. Beyond it the oldest stops.
const MOST_FADING: usize = 16;
/// How many notes are picked up at once.
const MOST_PICKED_UP: usize = 128;

/// A score, and the lane of each of its track numbers that this revision plays.
#[derive(Clone)]
struct Layer {
    score: Arc<Score>,
    lanes: Vec<Option<Lane>>,
}

impl Layer {
    fn lanes(&self) -> impl Iterator<Item = &Lane> {
        self.lanes.iter().flatten()
    }

    fn cue(&self, cycles: &Range<f64>, is_skipped: &dyn Fn(u32) -> bool, cx: &mut Context) {
        let cue = |lane: &Option<Lane>| match lane {
            Some(lane) => {
                lane.cue(lane.enters >= cycles.end || lane.leaves <= cycles.start || is_skipped(lane.channel))
            }
            None => Cue { is_skipped: true, ..Cue::default() },
        };
        cx.cues.clear();
        cx.cues.extend(self.lanes.iter().map(cue));
    }
}

pub(crate) struct Revision {
    pub lands: f64,
    /// The tempo that it sets as it lands.
    pub tempo: Option<f64>,
    /// How many scores came before its own.
    pub edition: u64,
    /// The channels that it unmutes.
    pub unmuted: Vec<u32>,
    current: Layer,
    fading: Vec<Layer>,
}

/// An event that starts, with its lane.
pub(crate) struct Onset {
    pub cycle: f64,
    pub hap: Hap,
    pub lane: Lane,
}

/// What queries leave behind, and the room that they work in.
#[derive(Default)]
pub(crate) struct Queried {
    haps: Vec<Hap>,
    pub onsets: Vec<Onset>,
    /// The channels whose tracks passed a limit.
    pub overspent: Vec<u32>,
}

impl Revision {
    pub fn score(&self) -> &Score {
        &self.current.score
    }

    /// Those of the tracks that use `midikeys`.
    pub fn keyed_channels(&self) -> Vec<u32> {
        self.current.lanes().filter(|lane| lane.identity.uses_keys).map(|lane| lane.channel).collect()
    }

    /// The lanes that are fading out.
    pub fn falling(&self) -> impl Iterator<Item = &Lane> {
        self.fading.iter().flat_map(Layer::lanes).filter(|lane| lane.fader.is_falling())
    }

    /// The events of a channel that fill exactly `whole` in its own score, whenever that landed.
    pub fn events_filling(&self, whole: &Span, channel: u32, cx: &mut Context) -> Vec<Hap> {
        let (mut haps, lanes) = (Vec::new(), &self.current.lanes);
        cx.cues.clear();
        cx.cues.extend(lanes.iter().flatten().map(|lane| lane.cue(lane.channel != channel)));
        self.score().query(&Span::new(whole.begin.clone(), whole.begin.clone()), cx, &mut haps);
        cx.cues.clear();
        let is_own =
            |hap: &Hap| lanes.get(hap.track as usize).copied().flatten().is_some_and(|lane| lane.channel == channel);
        haps.retain(|hap| hap.whole.as_ref() == Some(whole) && is_own(hap));
        haps
    }

    /// Gathers the events of some channels that began before a cycle, and are under way there.
    pub fn under_way(&self, cycle: f64, is_wanted: &dyn Fn(u32) -> bool, cx: &mut Context, onsets: &mut Vec<Onset>) {
        let Some(time) = Ratio::from_f64(cycle) else { return };
        let (mut haps, layer) = (Vec::new(), &self.current);
        layer.cue(&(cycle..cycle.next_up()), &|channel| !is_wanted(channel), cx);
        layer.score.query(&Span::new(time.clone(), time.clone()), cx, &mut haps);
        haps.retain(|hap| hap.whole.as_ref().is_some_and(|whole| whole.begin < time && whole.begin.to_f64() < cycle));
        let wholes =
            Vec::from_iter(haps.drain(..).filter_map(|hap| Some((hap.whole?, hap.track))).take(MOST_PICKED_UP));
        for (place, (whole, track)) in wholes.iter().enumerate() {
            let Some(lane) = layer.lanes.get(*track as usize).copied().flatten() else { continue };
            if !wholes[..place].contains(&wholes[place]) {
                // An event has the values of its start, which a later fragment may not.
                let events = self.events_filling(whole, lane.channel, cx);
                onsets.extend(events.into_iter().map(|hap| Onset { cycle: whole.begin.to_f64(), hap, lane }));
            }
        }
        cx.cues.clear();
    }

    /// Gathers the events of `window` that start within `cycles`.
    pub fn query(
        &self,
        window: &Span,
        cycles: &Range<f64>,
        is_skipped: &dyn Fn(u32) -> bool,
        cx: &mut Context,
        queried: &mut Queried,
    ) {
        let is_heard = |layer: &&Layer| layer.lanes().any(|lane| lane.leaves > cycles.start);
        for layer in self.fading.iter().chain([&self.current]).filter(is_heard) {
            layer.cue(cycles, is_skipped, cx);
            layer.score.query(window, cx, &mut queried.haps);
            let lane = |track: u32| *layer.lanes.get(track as usize)?;
            queried.overspent.extend(cx.overspent.iter().filter_map(|track| Some(lane(*track)?.channel)));
            queried.onsets.extend(queried.haps.drain(..).filter(Hap::has_onset).filter_map(|hap| {
                let (cycle, lane) = (hap.part.begin.to_f64(), lane(hap.track)?);
                (cycles.contains(&cycle) && lane.plays_at(cycle)).then_some(Onset { cycle, hap, lane })
            }));
        }
        cx.cues.clear();
    }
}

/// What plays at each cycle, given the edits so far.
#[derive(Clone, Default)]
pub struct Timeline {
    /// In the order in which they land. The first has always been playing.
    revisions: Vec<Arc<Revision>>,
    channels: Arc<Channels>,
    /// The channels that have been silenced by hand.
    silenced: Vec<u32>,
    editions: u64,
    /// Where the knobs stood when this copy was made.
    pub(crate) inputs: Option<Arc<strd_vm::Inputs>>,
}

impl Timeline {
    /// Plays `score` from cycle `earliest`, or from as much later as its `snap` says.
    pub(crate) fn edit(&mut self, score: Score, earliest: f64) {
        let slid_from = self.revisions.last().filter(|_| score.is_slid).cloned();
        let lands = match &slid_from {
            Some(before) => before.lands.max(earliest),
            None if self.revisions.is_empty() => f64::NEG_INFINITY,
            None => snapped(earliest, &score.snap),
        };
        self.revisions.retain(|revision| revision.lands < lands);
        let channels = Arc::make_mut(&mut self.channels).assign(&score);
        let tracks = score.tracks().iter().map(|track| (track.identity, track.muted));
        let lanes = [(Identity::default(), false)].into_iter().chain(tracks).zip(channels);
        let lanes =
            lanes.map(|((own, is_muted), channel)| Some(Lane::new(channel, own.under(score.transforms), is_muted)));
        let current = Layer { lanes: lanes.collect(), score: Arc::new(score) };
        let mut revision =
            Revision { lands, tempo: None, edition: self.editions, unmuted: Vec::new(), current, fading: Vec::new() };
        if let Some(before) = self.revisions.last() {
            revision.take_over(before);
        }
        if let Some(before) = slid_from {
            revision.carry_on_from(&before);
        }
        self.revisions.push(Arc::new(revision));
        self.editions += 1;
    }

    /// Drops every track at once. The mix keeps its level.
    pub(crate) fn hush(&mut self) {
        let Some(last) = self.revisions.last() else { return };
        let mut score = Score::default();
        score.master.clone_from(&last.score().master);
        self.stand_alone(Layer { score: Arc::new(score), lanes: Vec::new() });
    }

    /// Finishes every wait and fade, for a jump to `cycle`. Gives the last tempo that was still to land after `from`.
    pub(crate) fn settle(&mut self, from: f64, cycle: f64) -> Option<f64> {
        let tempo =
            self.revisions.iter().rev().filter(|revision| revision.lands >= from).find_map(|revision| revision.tempo);
        let mut current = self.revisions.last()?.current.clone();
        current.lanes.iter_mut().flatten().for_each(|lane| *lane = lane.settled(cycle));
        self.stand_alone(current);
        tempo
    }

    fn stand_alone(&mut self, current: Layer) {
        let (lands, edition) = (f64::NEG_INFINITY, self.editions - 1);
        self.revisions =
            vec![Arc::new(Revision { lands, tempo: None, edition, unmuted: Vec::new(), current, fading: Vec::new() })];
    }

    /// Silences these channels and no others. Gives those that were sounding.
    pub(crate) fn silence(&mut self, channels: Vec<u32>) -> Vec<u32> {
        let before = std::mem::replace(&mut self.silenced, channels);
        self.silenced.iter().copied().filter(|channel| !before.contains(channel)).collect()
    }

    /// The channels that have been silenced by hand.
    pub fn silenced(&self) -> &[u32] {
        &self.silenced
    }

    /// Whether a channel is among them.
    pub fn is_silenced(&self, channel: u32) -> bool {
        self.silenced.contains(&channel)
    }

    /// Drops the revisions that are over by `cycle`.
    pub(crate) fn forget_before(&mut self, cycle: f64) {
        self.revisions.drain(..self.revisions.partition_point(|revision| revision.lands <= cycle).saturating_sub(1));
    }

    /// Each revision that plays within `cycles`, with its share of them.
    pub(crate) fn revisions_within(&self, cycles: Range<f64>) -> impl Iterator<Item = (&Revision, Range<f64>)> {
        let ends = self.revisions.iter().skip(1).map(|revision| revision.lands).chain([f64::INFINITY]);
        let shares = self
            .revisions
            .iter()
            .zip(ends)
            .map(move |(revision, end)| (&**revision, revision.lands.max(cycles.start)..end.min(cycles.end)));
        shares.filter(|(_, share)| !share.is_empty())
    }

    /// Appends the events that start in `window`. The `track` of each is its channel.
    pub fn onsets(&self, window: &Span, cx: &mut Context, out: &mut Vec<Hap>) {
        let mut queried = Queried::default();
        cx.inputs.clone_from(&self.inputs);
        for (revision, share) in self.revisions_within(window.begin.to_f64()..window.end.to_f64()) {
            cx.tempo = revision.score().tempo.clone().unwrap_or_else(Context::default_tempo);
            revision.query(window, &share, &|channel| self.is_silenced(channel), cx, &mut queried);
        }
        out.extend(queried.onsets.into_iter().map(|onset| Hap { track: onset.lane.channel, ..onset.hap }));
    }

    /// How many scores came before the one that plays at `cycle`. It also sets the context to query that score as it
    /// is heard there.
    pub fn cue_at(&self, cycle: f64, cx: &mut Context) -> Option<u64> {
        let (revision, instant) = self.revisions_within(cycle..cycle.next_up()).next()?;
        cx.inputs.clone_from(&self.inputs);
        revision.current.cue(&instant, &|channel| self.is_silenced(channel), cx);
        (!revision.current.lanes.is_empty()).then_some(revision.edition)
    }

    /// How many scores came before the newest.
    pub fn edition(&self) -> u64 {
        self.editions.saturating_sub(1)
    }

    /// The channel of each track of the newest score.
    pub fn channels(&self) -> impl Iterator<Item = u32> {
        self.newest_lanes().skip(1).map(|lane| lane.channel)
    }

    /// The name of the track that has or had a channel.
    pub fn name_of(&self, channel: u32) -> Option<String> {
        self.channels.name(channel).map(ToString::to_string)
    }

    /// The channel of the track that has or had a name.
    pub(crate) fn channel_called(&self, name: &str) -> Option<u32> {
        self.channels.called(name)
    }

    /// The cycle by which all of the newest score has come in.
    pub fn lands(&self) -> f64 {
        let entries = self.newest_lanes().filter(|lane| !lane.is_muted()).map(|lane| lane.enters);
        entries.chain(self.revisions.last().map(|revision| revision.lands)).fold(f64::NEG_INFINITY, f64::max)
    }

    fn newest_lanes(&self) -> impl Iterator<Item = &Lane> {
        self.revisions.last().into_iter().flat_map(|revision| revision.current.lanes())
    }

    /// The tempo that the newest score asks for.
    pub(crate) fn tempo(&self) -> f64 {
        self.revisions.last().map_or_else(|| tempo(&Score::default()), |revision| tempo(revision.score()))
    }
}

impl Revision {
    /// Carries over the lanes that have not changed, and has the others hand over.
    fn take_over(&mut self, before: &Self) {
        let (lands, fade) = (self.lands, self.score().crossfade.to_f64());
        // A tempo that the `cps` control set outlasts an edit elsewhere, but not the end of all tracks.
        let (cps, was_empty) = (tempo(self.score()), before.score().tracks().is_empty());
        self.tempo = (was_empty || cps != tempo(before.score())).then_some(cps);

        let olds: HashMap<_, _> = before.current.lanes().map(|lane| (lane.channel, *lane)).collect();
        let mut handovers = HashMap::new();
        for lane in self.current.lanes.iter_mut().flatten() {
            let old = olds.get(&lane.channel).filter(|old| old.identity.code == lane.identity.code);
            lane.start = old.map_or(lands.ceil(), |old| old.start);
            if old.is_some_and(Lane::is_muted) && !lane.is_muted() {
                self.unmuted.push(lane.channel);
            }
            let waits = lane.identity.uses_fresh && !lane.is_muted();
            let at = if waits { lands.max(lane.start) } else { lands };
            let kept = old.filter(|old| old.identity == lane.identity && old.is_muted() == lane.is_muted());
            handovers.insert(lane.channel, kept.is_none().then_some(at));
            *lane = kept.copied().unwrap_or(lane.entering(at, fade));
        }
        let mut leaving = before.current.clone();
        for slot in &mut leaving.lanes {
            *slot = slot.and_then(|lane| lane.leaving((*handovers.get(&lane.channel).unwrap_or(&Some(lands)))?, fade));
        }
        let layers = before.fading.iter().cloned().chain([leaving]);
        self.fading = layers.filter(|layer| layer.lanes().any(|lane| lane.leaves > lands)).collect();
        self.fading.drain(..self.fading.len().saturating_sub(MOST_FADING));
    }

    /// Leaves every track where it was in its waits and fades, as if it had not changed.
    fn carry_on_from(&mut self, before: &Self) {
        for (lane, old) in self.current.lanes.iter_mut().flatten().zip(before.current.lanes()) {
            *lane = Lane { channel: lane.channel, identity: lane.identity, ..*old };
        }
        self.fading.clone_from(&before.fading);
    }
}

/// The first multiple of `snap` that is not before `cycle`.
fn snapped(cycle: f64, snap: &Ratio) -> f64 {
    let count = (cycle / snap.to_f64()).ceil();
    // Worked out exactly, so that an event on the multiple is the new score's.
    if count < i64::MAX as f64 { (Ratio::whole(count as i64) * snap).to_f64().max(cycle) } else { cycle }
}
