//! Copies a room's samples to this computer.

use std::fs;
use std::io::Write;
use std::path::{Component, Path};
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use url::Url;

use crate::room::{PART_PATH, SOUNDS_PATH};
use crate::web::Sound;

const MOST_BYTES: u64 = 512 << 20;
const MOST_FILES: usize = 10_000;
const PATIENCE: Duration = Duration::from_secs(20);

/// Gives what there is to tell of them.
pub fn fetch(link: &Url, folder: &Path) -> Result<Vec<String>> {
    // A room is reached directly, and cannot send its guests on to another address.
    let agent = ureq::Agent::from(
        ureq::Agent::config_builder().proxy(None).max_redirects(0).timeout_global(Some(PATIENCE)).build(),
    );
    let listing = match agent.get(super::route(link, SOUNDS_PATH)?.as_str()).call() {
        Err(ureq::Error::StatusCode(403)) => bail!("its link is not right. Ask for all of it again"),
        answer => answer?.body_mut().read_to_vec()?,
    };
    let mut bytes = 0_u64;
    for (count, Sound { path, size, .. }) in serde_json::from_slice::<Vec<Sound>>(&listing)?.into_iter().enumerate() {
        bytes = bytes.saturating_add(size);
        if bytes > MOST_BYTES || count == MOST_FILES {
            return Ok(vec![format!(
                "The room has more than {} MB or {MOST_FILES} files of samples, so some are missing.",
                MOST_BYTES >> 20
            )]);
        }
        ensure!(
            Path::new(&path).components().all(|part| matches!(part, Component::Normal(_))),
            "it names a file outside its samples"
        );
        let place = folder.join(&path);
        place.parent().map(fs::create_dir_all).transpose()?;
        let (mut file, mut written) = (fs::File::create(place)?, 0);
        while written < size {
            let mut address = super::route(link, PART_PATH)?;
            address.query_pairs_mut().append_pair("path", &path).append_pair("from", &written.to_string());
            let part = agent.get(address.as_str()).call()?.body_mut().read_to_vec()?;
            ensure!(
                !part.is_empty() && written + part.len() as u64 <= size,
                "one of its samples has just changed. Try again"
            );
            file.write_all(&part)?;
            written += part.len() as u64;
        }
    }
    Ok(Vec::new())
}
