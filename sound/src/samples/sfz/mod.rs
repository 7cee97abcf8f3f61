//! SFZ instruments: text files that say which samples play for each key, and how.

mod paths;
mod region;
mod text;

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::OnceLock;

use super::{File, UnreadFile};
use crate::files::SoundFiles;
use paths::Paths;
pub use region::SfzRegion;
use region::{Opcodes, standard_names};
use text::Item;

/// The ending of an SFZ instrument's file.
pub const SFZ_ENDING: &str = "sfz";
const MOST_REGIONS: usize = 1 << 15;
/// The most opcodes under one header, and the longest value. A header's opcodes are looked at for each of its regions.
const MOST_OPCODES: usize = 256;
const LONGEST_VALUE: usize = 512;
/// The most of those looks, for all the regions.
const MOST_WORK: usize = 1 << 22;
/// The most regions that sound together for one note.
const MOST_LAYERS: usize = 8;
/// The headers whose opcodes hold for the regions that follow, outermost first.
const LEVELS: [&str; 5] = ["control", "global", "master", "group", "region"];
const REGION: usize = LEVELS.len() - 1;

/// It is read when it is first asked for.
pub struct Sfz {
    file: File,
    regions: OnceLock<Result<Vec<SfzRegion>, UnreadFile>>,
}

impl Sfz {
    pub(super) fn new(file: File) -> Self {
        Self { file, regions: OnceLock::new() }
    }

    /// At least one.
    pub fn regions(&self, host: &dyn SoundFiles) -> Result<&[SfzRegion], &UnreadFile> {
        let unread = |reason| UnreadFile { path: self.file.path.to_path_buf(), reason };
        self.regions.get_or_init(|| read(host, &self.file).map_err(unread)).as_deref()
    }

    /// The regions that sound together. Where there are none, the nearest are stretched, so no key is silent.
    /// Among those that take turns or are drawn by chance, `n` chooses.
    pub fn struck(&self, host: &dyn SoundFiles, key: f64, velocity: f64, n: i64) -> Vec<&SfzRegion> {
        let regions = self.regions(host).unwrap_or_default();
        let into = |value: f64, range: &RangeInclusive<f64>| value.min(*range.end()).max(*range.start());
        let touches = regions.iter().map(|region| (into(key, &region.keys), into(velocity, &region.velocities)));
        let nearest = touches.min_by_key(|touch| ((touch.0 - key).abs() as u32, (touch.1 - velocity).abs() as u32));
        let Some((key, velocity)) = nearest else { return Vec::new() };
        let mut struck = Vec::from_iter(regions.iter());
        struck.retain(|region| region.keys.contains(&key) && region.velocities.contains(&velocity));
        let mut draws = Vec::from_iter(struck.iter().map(|region| region.chance.start));
        draws.sort_by(f64::total_cmp);
        draws.dedup();
        let Some(draw) = n.checked_rem_euclid(draws.len() as i64).map(|index| draws[index as usize]) else {
            return Vec::new();
        };
        struck.retain(|region| region.chance.contains(&draw) && n.rem_euclid(region.turn.1) == region.turn.0);
        struck.truncate(MOST_LAYERS);
        struck
    }
}

fn read(host: &dyn SoundFiles, file: &File) -> Result<Vec<SfzRegion>, String> {
    if !cfg!(feature = "decoding") {
        return Err("this build reads no instruments".to_owned());
    }
    let mut paths = Paths::around(host, file);
    let items = text::read(&file.path, &mut paths)?;
    let mut levels: [HashMap<String, String>; LEVELS.len()] = Default::default();
    let mut level: Option<usize> = None;
    let mut first_switch = None;
    let mut regions = Vec::new();
    let mut count = 0;
    let mut work = 0;
    // A region ends at the next header, so one is added at the end.
    for item in items.into_iter().chain([Item::Header(String::new())]) {
        match item {
            Item::Opcode(name, value) if let Some(level) = level => {
                if levels[level].len() < MOST_OPCODES && value.len().max(name.len()) <= LONGEST_VALUE {
                    levels[level]
                        .extend(standard_names(&name).into_iter().map(|name| (name.to_owned(), value.clone())));
                }
            }
            Item::Opcode(..) => {}
            Item::Header(name) => {
                if level == Some(REGION) {
                    count += 1;
                    work += levels.iter().map(HashMap::len).sum::<usize>();
                    if count > MOST_REGIONS || work > MOST_WORK {
                        return Err(format!("it has more than {MOST_REGIONS} regions, or too many opcodes for them"));
                    }
                    regions.extend(region(&Opcodes(&levels), &mut paths, &mut first_switch));
                }
                level = LEVELS.iter().position(|each| *each == name);
                // `<control>` only adds to what holds already.
                for ended in level.filter(|level| *level > 0).map_or(&mut [][..], |level| &mut levels[level..]) {
                    ended.clear();
                }
            }
        }
    }
    if regions.is_empty() { Err("it has no region that plays a sample".to_owned()) } else { Ok(regions) }
}

fn region(opcodes: &Opcodes, paths: &mut Paths, first_switch: &mut Option<f64>) -> Option<SfzRegion> {
    // A star names a wave that the player is to make, such as `*sine`.
    let sample = opcodes.text("sample").filter(|sample| !sample.starts_with('*'))?;
    if !opcodes.plays_at_rest(first_switch) {
        return None;
    }
    let path = paths.locate(&format!("{}{sample}", opcodes.text("default_path").unwrap_or_default()));
    let region = SfzRegion::new(File { path: path.into(), fence: paths.fence.clone() }, opcodes);
    (!region.keys.is_empty() && !region.velocities.is_empty()).then_some(region)
}
