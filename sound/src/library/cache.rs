//! The zones that are in memory, and the queue of those that are to be made.
//!
//! The lock is only ever held to look at the table, never while a zone is made, so asking costs the scheduler no wait.

#![expect(clippy::disallowed_types, reason = "the audio thread never comes here: a voice arrives holding its sample")]

use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, Weak};

use super::recipe::Recipe;
use crate::denormals::without_denormals;
use crate::engine::source::{Sample, Zone};
use crate::files::SoundFiles;
use crate::lock::lock;
use crate::problem::Problem;
use crate::soundfont::Fonts;

/// For all sounds: those that are kept, playing or loading. To stay within it, those that were asked for longest ago are
/// dropped, and a sound for which that cannot make room is not loaded.
const MOST_BYTES: usize = 1 << 30;
/// One part in this many is kept for sounds that are smaller than that part, so that long files cannot shut out a drum.
const RESERVED_PART: usize = 16;
/// What a place in the table counts for, so that tiny and broken files are bounded too.
const SLOT_BYTES: usize = 4096;
/// Two, so that one long file does not hold up a drum.
const LOADERS: usize = 2;
/// Requests ahead of time are ignored while this many wait.
const LONGEST_QUEUE: usize = 4096;

pub type Made = Result<Zone, Problem>;

/// How a host has a [`LoadJob`] run, so that loading holds up no music. One with no threads passes [`LoadJob::run`].
pub type Spawn = fn(LoadJob);

/// Loading that waits to be done.
#[derive(Clone)]
pub struct LoadJob(Work);

#[derive(Clone)]
enum Work {
    Zones(Arc<Cache>),
    Fonts(Arc<Fonts>),
}

impl LoadJob {
    pub(super) fn opening(fonts: &Arc<Fonts>) -> Self {
        Self(Work::Fonts(fonts.clone()))
    }

    /// Loads sounds until no more are wanted. Each job must be run once.
    pub fn run(self) {
        match self.0 {
            Work::Zones(cache) => cache.work(),
            Work::Fonts(fonts) => fonts.open_all(),
        }
    }
}

/// Something is being loaded in the background. Ask again later.
pub struct NotYet;

/// How a synth gets its zones.
#[derive(Clone, Copy)]
pub struct Loading<'a> {
    pub cache: &'a Arc<Cache>,
    /// With none, it waits for each.
    pub spawn: Option<Spawn>,
}

impl Loading<'_> {
    pub fn zone(self, recipe: &Recipe) -> Result<Made, NotYet> {
        match self.spawn {
            Some(spawn) => self.cache.poll(recipe, spawn).ok_or(NotYet),
            None => Ok(self.cache.get(recipe)),
        }
    }
}

enum State {
    Queued,
    Making,
    Made(Made),
}

struct Slot {
    state: State,
    /// The count of requests when it was last asked for.
    used: u64,
}

impl Slot {
    /// The bytes that dropping it would free, unless it is still being made or played.
    fn spare_bytes(&self) -> Option<usize> {
        match &self.state {
            State::Made(Ok(zone)) if Arc::strong_count(&zone.sample) > 1 => None,
            State::Made(made) => Some(weight(made)),
            State::Queued | State::Making => None,
        }
    }
}

#[derive(Default)]
struct Table {
    slots: HashMap<Recipe, Slot>,
    queue: VecDeque<Recipe>,
    loaders: usize,
    requests: u64,
    /// Those that a note is waiting for.
    awaited: HashSet<Recipe>,
    /// Samples that have been forgotten but may still be playing, with their bytes.
    forgotten: Vec<(Weak<Sample>, usize)>,
    /// Of the slots, the forgotten samples, and what is loading.
    bytes: usize,
}

impl Table {
    fn touch(&mut self, recipe: &Recipe) -> Option<&State> {
        self.requests += 1;
        let slot = self.slots.get_mut(recipe)?;
        slot.used = self.requests;
        Some(&slot.state)
    }

    fn set(&mut self, recipe: Recipe, state: State) {
        self.requests += 1;
        self.slots.insert(recipe, Slot { state, used: self.requests });
    }

    /// Takes out the stalest zones that are not playing, until it holds no more than `most` bytes.
    fn evict_down_to(&mut self, most: usize) -> Vec<Slot> {
        let mut evicted = Vec::new();
        while self.bytes > most {
            let spare = self.slots.iter().filter_map(|(recipe, slot)| Some((recipe, slot.used, slot.spare_bytes()?)));
            let Some((recipe, _, bytes)) = spare.min_by_key(|(_, used, _)| *used) else { break };
            evicted.extend(self.slots.remove(&recipe.clone()));
            self.bytes -= bytes;
        }
        evicted
    }

    fn count_out_what_has_ended(&mut self) {
        for (_, bytes) in self.forgotten.extract_if(.., |(sample, _)| sample.strong_count() == 0) {
            self.bytes -= bytes;
        }
    }
}

fn weight(made: &Made) -> usize {
    SLOT_BYTES + made.as_ref().map_or(0, |zone| zone.sample.bytes())
}

pub struct Cache {
    files: Arc<dyn SoundFiles>,
    table: Mutex<Table>,
    made: Condvar,
    most_bytes: usize,
}

impl Cache {
    pub fn new(files: Arc<dyn SoundFiles>) -> Self {
        Self { files, table: Mutex::default(), made: Condvar::new(), most_bytes: MOST_BYTES }
    }

    fn table(&self) -> MutexGuard<'_, Table> {
        lock(&self.table)
    }

    /// The zone, if it is ready. If not, it is the next to be made.
    pub fn poll(self: &Arc<Self>, recipe: &Recipe, spawn: Spawn) -> Option<Made> {
        let mut table = self.table();
        match table.touch(recipe) {
            Some(State::Made(made)) => {
                let made = made.clone();
                // There may be room for the next note.
                if matches!(made, Err(Problem::NoRoom { .. })) {
                    table.slots.remove(recipe);
                    table.bytes -= weight(&made);
                }
                return Some(made);
            }
            Some(_) => _ = table.awaited.insert(recipe.clone()),
            None => {
                table.awaited.insert(recipe.clone());
                table.queue.push_front(recipe.clone());
                self.start(table, recipe, spawn);
            }
        }
        None
    }

    /// Has the zone made after those that are already waiting.
    pub fn request(self: &Arc<Self>, recipe: &Recipe, spawn: Spawn) {
        let mut table = self.table();
        if table.touch(recipe).is_none() && table.queue.len() < LONGEST_QUEUE {
            table.queue.push_back(recipe.clone());
            self.start(table, recipe, spawn);
        }
    }

    /// The zone, made on this thread unless another is already at it.
    pub fn get(&self, recipe: &Recipe) -> Made {
        let mut table = self.table();
        loop {
            match table.touch(recipe) {
                Some(State::Made(made)) => return made.clone(),
                Some(State::Making) => table = self.made.wait(table).unwrap_or_else(PoisonError::into_inner),
                Some(State::Queued) | None => return self.make(table, recipe),
            }
        }
    }

    /// Whether the zone is waiting to be made, or being made.
    pub fn is_on_its_way(&self, recipe: &Recipe) -> bool {
        self.table().slots.get(recipe).is_some_and(|slot| !matches!(slot.state, State::Made(_)))
    }

    pub fn recipes(&self) -> Vec<Recipe> {
        self.table().slots.keys().cloned().collect()
    }

    /// Forgets the files that could not be read, and those for which `is_stale` holds, so that they are read afresh.
    pub fn forget(&self, is_stale: impl Fn(&Recipe) -> bool) {
        let mut table = self.table();
        let is_dropped = |recipe: &Recipe, slot: &mut Slot| matches!(&slot.state, State::Made(made) if made.is_err() || is_stale(recipe));
        let dropped: Vec<_> = table.slots.extract_if(is_dropped).collect();
        for (_, slot) in &dropped {
            table.bytes -= SLOT_BYTES;
            if let State::Made(Ok(zone)) = &slot.state {
                table.forgotten.push((Arc::downgrade(&zone.sample), zone.sample.bytes()));
            }
        }
        drop(table);
    }

    /// Marks a recipe that has joined the queue, and sees that a job will take it.
    fn start(self: &Arc<Self>, mut table: MutexGuard<Table>, recipe: &Recipe, spawn: Spawn) {
        table.set(recipe.clone(), State::Queued);
        if table.loaders < LOADERS {
            table.loaders += 1;
            drop(table);
            spawn(LoadJob(Work::Zones(self.clone())));
        }
    }

    fn work(&self) {
        loop {
            let mut table = self.table();
            let Some(recipe) = table.queue.pop_front() else {
                table.loaders -= 1;
                return;
            };
            if table.slots.get(&recipe).is_some_and(|slot| matches!(slot.state, State::Queued)) {
                drop(self.make(table, &recipe));
            }
        }
    }

    fn make(&self, mut table: MutexGuard<Table>, recipe: &Recipe) -> Made {
        table.set(recipe.clone(), State::Making);
        drop(table);
        let mut claimed = 0;
        let made = without_denormals(|| recipe.make(&*self.files, &mut |bytes| self.claim(&mut claimed, bytes)));
        let mut table = self.table();
        table.count_out_what_has_ended();
        table.bytes -= claimed;
        let is_awaited = table.awaited.remove(recipe);
        if matches!(made, Err(Problem::NoRoom { .. })) && !is_awaited {
            table.slots.remove(recipe);
        } else {
            table.bytes += weight(&made);
            table.set(recipe.clone(), State::Made(made.clone()));
        }
        let evicted = table.evict_down_to(self.most_bytes);
        // Freeing a long sample takes time, which is not spent under the lock.
        drop(table);
        drop(evicted);
        self.made.notify_all();
        made
    }

    /// Changes what one load has `claimed` to `wanted` bytes, if room can be made for that.
    fn claim(&self, claimed: &mut usize, wanted: usize) -> bool {
        let reserved = self.most_bytes / RESERVED_PART;
        let most = if wanted > reserved { self.most_bytes - reserved } else { self.most_bytes };
        let mut table = self.table();
        table.count_out_what_has_ended();
        let bytes = table.bytes - *claimed + wanted;
        let spare = || table.slots.values().filter_map(Slot::spare_bytes).sum::<usize>();
        if wanted > *claimed && bytes > most && bytes - spare() > most {
            return false;
        }
        table.bytes = bytes;
        *claimed = wanted;
        let evicted = table.evict_down_to(most);
        drop(table);
        drop(evicted);
        true
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::files::MemoryFiles;
    use crate::library::recipe::Playback;
    use crate::samples::File;

    fn file(name: &str) -> Recipe {
        Recipe::File {
            file: File { path: Path::new(name).into(), fence: None },
            root: 0,
            playback: Playback::Once(48_000),
        }
    }

    #[test]
    fn the_stalest_is_dropped_when_it_is_full() {
        let cache = Cache { most_bytes: 2 * SLOT_BYTES, ..Cache::new(Arc::new(MemoryFiles::default())) };
        ["a", "b", "a", "c"].into_iter().for_each(|name| drop(cache.get(&file(name))));
        let table = cache.table();
        assert_eq!(["a", "b", "c"].map(|name| table.slots.contains_key(&file(name))), [true, false, true]);
        assert_eq!(table.bytes, 2 * SLOT_BYTES);
    }

    /// A cache of a million bytes, with files that each take 400,000.
    fn with_long_files(names: &[&str]) -> Cache {
        let spec = hound::WavSpec {
            channels: 1,
            sample_rate: 48_000,
            bits_per_sample: 16,
            sample_format: hound::SampleFormat::Int,
        };
        let mut bytes = Vec::new();
        let mut wav = hound::WavWriter::new(std::io::Cursor::new(&mut bytes), spec).unwrap();
        (0..100_000).for_each(|_| wav.write_sample(1_i16).unwrap());
        wav.finalize().unwrap();
        let files = MemoryFiles::default();
        for name in names {
            files.add(Path::new(name), bytes.clone().into()).unwrap();
        }
        Cache { most_bytes: 1_000_000, ..Cache::new(Arc::new(files)) }
    }

    #[test]
    fn sounds_that_are_playing_count_even_once_they_are_forgotten() {
        let cache = with_long_files(&["a", "b", "c"]);
        let [first, second] = ["a", "b"].map(|name| cache.get(&file(name)).ok().unwrap());
        assert!(matches!(cache.get(&file("c")), Err(Problem::NoRoom { .. })));
        cache.forget(|_| true);
        assert!(matches!(cache.get(&file("c")), Err(Problem::NoRoom { .. })));
        drop(first);
        assert!(cache.get(&file("c")).is_ok());
        assert_eq!(cache.table().bytes, 2 * second.sample.bytes() + SLOT_BYTES);
    }

    #[test]
    fn polling_does_not_wait_and_has_the_zone_made() {
        let (cache, recipe) = (Arc::new(Cache::new(Arc::new(MemoryFiles::default()))), file("a"));
        assert!(cache.poll(&recipe, drop).is_none() && cache.is_on_its_way(&recipe));
        LoadJob(Work::Zones(cache.clone())).run();
        assert!(matches!(cache.poll(&recipe, drop), Some(Err(Problem::BrokenFile { .. }))));
        assert!(!cache.is_on_its_way(&recipe));
    }
}
