//! The zones that are in memory, and the queue of those that are to be made.
//!
//! The lock is only ever held to look at the table, never while a zone is made, so asking costs the scheduler no wait.

#![expect(clippy::disallowed_types, reason = "the audio thread never comes here: a voice arrives holding its sample")]

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::recipe::Recipe;
use crate::denormals::without_denormals;
use crate::engine::source::Zone;
use crate::files::SoundFiles;
use crate::lock::lock;
use crate::problem::Problem;

/// Beyond this, the zones that were asked for longest ago are dropped. A voice keeps its own until it ends.
const MOST_BYTES: usize = 1 << 30;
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
pub struct LoadJob(Arc<Cache>);

impl LoadJob {
    /// Loads sounds until no more are wanted. Each job must be run once.
    pub fn run(self) {
        self.0.work();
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

#[derive(Default)]
struct Table {
    slots: HashMap<Recipe, Slot>,
    queue: VecDeque<Recipe>,
    loaders: usize,
    requests: u64,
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

    /// Takes out the stalest zone, other than the one that was made last.
    fn evict(&mut self) -> Option<Slot> {
        let made =
            self.slots.iter().filter(|(_, slot)| matches!(slot.state, State::Made(_)) && slot.used < self.requests);
        let stalest = made.min_by_key(|(_, slot)| slot.used)?.0.clone();
        let slot = self.slots.remove(&stalest)?;
        if let State::Made(made) = &slot.state {
            self.bytes -= weight(made);
        }
        Some(slot)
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
            Some(State::Made(made)) => return Some(made.clone()),
            Some(_) => {}
            None => {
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
            if let State::Made(made) = &slot.state {
                table.bytes -= weight(made);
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
            spawn(LoadJob(self.clone()));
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
        let made = without_denormals(|| recipe.make(&*self.files));
        let mut table = self.table();
        table.bytes += weight(&made);
        table.set(recipe.clone(), State::Made(made.clone()));
        let evicted: Vec<_> = std::iter::from_fn(|| (table.bytes > self.most_bytes).then(|| table.evict())?).collect();
        // Freeing a long sample takes time, which is not spent under the lock.
        drop(table);
        drop(evicted);
        self.made.notify_all();
        made
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::files::MemoryFiles;
    use crate::samples::File;

    fn missing(name: &str) -> Recipe {
        Recipe::File { file: File { path: Path::new(name).into(), fence: None }, root: 0, rate: 48_000 }
    }

    #[test]
    fn the_stalest_is_dropped_when_it_is_full() {
        let cache = Cache { most_bytes: 2 * SLOT_BYTES, ..Cache::new(Arc::new(MemoryFiles::default())) };
        ["a", "b", "a", "c"].into_iter().for_each(|name| drop(cache.get(&missing(name))));
        let table = cache.table();
        assert_eq!(["a", "b", "c"].map(|name| table.slots.contains_key(&missing(name))), [true, false, true]);
        assert_eq!(table.bytes, 2 * SLOT_BYTES);
    }

    #[test]
    fn polling_does_not_wait_and_has_the_zone_made() {
        let (cache, recipe) = (Arc::new(Cache::new(Arc::new(MemoryFiles::default()))), missing("a"));
        assert!(cache.poll(&recipe, drop).is_none() && cache.is_on_its_way(&recipe));
        LoadJob(cache.clone()).run();
        assert!(matches!(cache.poll(&recipe, drop), Some(Err(Problem::BrokenFile { .. }))));
        assert!(!cache.is_on_its_way(&recipe));
    }
}
