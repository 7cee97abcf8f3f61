//! What `strd sounds add` is asked for: an address, or the short name of a well-known pack.

use std::str::FromStr;

use anyhow::{Result, bail};
use strd_session::KnownPack;

use super::Address;

#[derive(Clone)]
pub struct Wanted {
    pub address: Address,
    /// Also when it was asked for by its address.
    pub pack: Option<KnownPack>,
    pub is_by_name: bool,
}

impl FromStr for Wanted {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        if let Some(pack) = KnownPack::named(text.trim()) {
            return Ok(Self { address: pack.address.parse()?, pack: Some(pack), is_by_name: true });
        }
        let address: Address = match text.parse() {
            Err(error) if !text.contains([':', '/', '\\', '.']) => {
                bail!(
                    "the packs that I know by name are {}. Otherwise, {error}",
                    KnownPack::ALL.map(|it| it.name).join(", ")
                )
            }
            parsed => parsed?,
        };
        let pack = KnownPack::ALL.into_iter().find(|pack| pack.address.eq_ignore_ascii_case(&address.to_string()));
        Ok(Self { address, pack, is_by_name: false })
    }
}

/// The well-known packs, two lines to each.
pub fn known_packs() -> String {
    let lines = |pack: KnownPack| format!("{:15}{}\n{:15}{}\n", pack.name, pack.about, "", pack.terms());
    let advice = "`strd sounds add NAME` fetches one of these. For any other pack, give its address.\n";
    KnownPack::ALL.map(lines).concat() + advice
}
