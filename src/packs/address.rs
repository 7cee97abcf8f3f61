//! Where a pack is: a web address, or a repository on GitHub.

use std::fmt;
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};
use percent_encoding::percent_decode_str;
use url::{Host, Url};

use super::names;

/// The variable that names a server to ask in place of GitHub.
const MIRROR: &str = "STRD_GITHUB_URL";
const GITHUB_FILES: &str = "https://raw.githubusercontent.com";
const GITHUB: &str = "https://github.com";
/// What `bubo:` is short for, as in Strudel.
const BUBO: &str = "Bubobubobubobubo/dough-";

#[derive(Clone)]
pub enum Address {
    Web(Url),
    Repository(Repository),
}

#[derive(Clone)]
pub struct Repository {
    user: String,
    name: String,
    /// With any folders after it.
    branch: Option<String>,
}

impl FromStr for Address {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        if let Some(path) = text.strip_prefix("github:") {
            return Repository::read(path).map(Self::Repository);
        }
        if let Some(name) = text.strip_prefix("bubo:") {
            return Repository::read(&format!("{BUBO}{name}")).map(Self::Repository);
        }
        let url = Url::parse(text).ok().filter(is_web).context(
            "give an address that starts with https:// or http://, or github:user/repo \
             (sounds on this computer need no fetching: play them with `--samples FOLDER`)",
        )?;
        // What a browser shows for a repository or a file is a page about it, which nobody means to fetch.
        let parts: Vec<_> = url.path().split('/').filter(|part| !part.is_empty()).collect();
        let path = match (url.host_str(), &parts[..]) {
            (Some("github.com"), [user, name]) => format!("{user}/{}", name.trim_end_matches(".git")),
            (Some("github.com"), [user, name, "tree", branch @ ..]) => format!("{user}/{name}/{}", branch.join("/")),
            (Some("github.com"), [user, name, "blob", file @ ..]) => {
                return Ok(Self::Web(Url::parse(&format!("{GITHUB_FILES}/{user}/{name}/{}", file.join("/")))?));
            }
            _ => return Ok(Self::Web(url)),
        };
        Repository::read(&path).map(Self::Repository)
    }
}

impl Address {
    pub fn is_repository(&self) -> bool {
        matches!(self, Self::Repository(_))
    }

    /// Where to look, in order.
    pub fn places(&self) -> Result<Vec<Url>> {
        let Repository { user, name, branch } = match self {
            Self::Web(url) => return Ok(vec![url.clone()]),
            Self::Repository(repository) => repository,
        };
        let branches = branch.as_deref().map_or(vec!["main", "master"], |branch| vec![branch]);
        let indexes = branches.iter().map(|branch| format!("{GITHUB_FILES}/{user}/{name}/{branch}/strudel.json"));
        let archive = format!("{GITHUB}/{user}/{name}/archive/{}.tar.gz", branch.as_deref().unwrap_or("HEAD"));
        indexes.chain([archive]).map(|text| Ok(Url::parse(&text)?)).collect()
    }

    /// Whether what is asked first is this computer.
    pub fn is_local(&self) -> bool {
        self.places().is_ok_and(|places| places.iter().all(|url| mirrored(url).is_ok_and(|url| is_loopback(&url))))
    }

    /// What to call the pack when the user does not say.
    pub fn name(&self) -> String {
        let name = match self {
            Self::Repository(Repository { user, name, .. }) if name == "samples" => user.clone(),
            Self::Repository(repository) => repository.name.clone(),
            Self::Web(url) => {
                let parts = url.path().rsplit('/').map(|part| names::stem(&decoded(part)).to_owned());
                let mut telling = parts.filter(|part| !["", "strudel", "main", "master"].contains(&part.as_str()));
                telling.next().or_else(|| url.domain().map(str::to_owned)).unwrap_or_else(|| "pack".to_owned())
            }
        };
        names::safe(&name).to_lowercase()
    }
}

impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Web(url) => formatter.write_str(&shown(url)),
            Self::Repository(Repository { user, name, branch }) => {
                write!(formatter, "github:{user}/{name}")?;
                branch.iter().try_for_each(|branch| write!(formatter, "/{branch}"))
            }
        }
    }
}

impl Repository {
    /// Reads what follows `github:`. As in Strudel, a user alone means their repository `samples`.
    pub fn read(path: &str) -> Result<Self> {
        let parts: Vec<_> = path.trim_end_matches('/').split('/').collect();
        let is_plain = |part: &&str| {
            !part.trim_matches('.').is_empty()
                && part.chars().all(|each| each.is_alphanumeric() || "-_.+".contains(each))
        };
        ensure!(parts.iter().all(is_plain), "write it as github:user/repo or github:user/repo/branch");
        let name = parts.get(1).unwrap_or(&"samples").to_string();
        Ok(Self { user: parts[0].to_owned(), name, branch: (parts.len() > 2).then(|| parts[2..].join("/")) })
    }

    /// The folder that holds its files.
    pub fn folder(&self) -> String {
        format!("{GITHUB_FILES}/{}/{}/{}/", self.user, self.name, self.branch.as_deref().unwrap_or("main"))
    }
}

/// The address to ask for `url`, which differs only if it is on GitHub and a mirror is set.
pub fn mirrored(url: &Url) -> Result<Url> {
    let is_github = matches!(url.host_str(), Some("github.com" | "raw.githubusercontent.com"));
    let Some(mirror) = std::env::var_os(MIRROR).filter(|mirror| is_github && !mirror.is_empty()) else {
        return Ok(url.clone());
    };
    match Url::parse(&format!("{}{}", mirror.to_string_lossy().trim_end_matches('/'), url.path())) {
        Ok(url) if is_web(&url) => Ok(url),
        _ => bail!("{MIRROR} must be an address that starts with https:// or http://"),
    }
}

pub fn is_web(url: &Url) -> bool {
    matches!(url.scheme(), "http" | "https")
}

pub fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(Host::Domain(name)) => name.trim_end_matches('.').rsplit('.').next() == Some("localhost"),
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.to_canonical().is_loopback(),
        None => false,
    }
}

/// The address without any password, to be shown or stored.
pub fn shown(url: &Url) -> String {
    let mut url = url.clone();
    // These fail only for addresses that can have no user in the first place.
    _ = (url.set_password(None), url.set_username(""));
    url.into()
}

pub fn file_name(url: &Url) -> String {
    decoded(url.path().rsplit('/').next().unwrap_or_default())
}

pub fn decoded(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn places(text: &str) -> Vec<String> {
        text.parse::<Address>().unwrap().places().unwrap().into_iter().map(String::from).collect()
    }

    #[test]
    fn a_repository_is_looked_for_in_three_places() {
        let expected = [
            "https://raw.githubusercontent.com/a/b/main/strudel.json",
            "https://raw.githubusercontent.com/a/b/master/strudel.json",
            "https://github.com/a/b/archive/HEAD.tar.gz",
        ];
        for text in ["github:a/b", "github:a/b/", "https://github.com/a/b.git"] {
            assert_eq!(places(text), expected);
        }
        assert_eq!(places("https://github.com/a/b/tree/dev"), places("github:a/b/dev"));
        assert_eq!(places("github:a"), places("github:a/samples"));
    }

    #[test]
    fn a_pack_is_named_after_the_telling_part_of_its_address() {
        for (text, name) in [
            ("github:a/Dirt-Samples", "dirt-samples"),
            ("github:a", "a"),
            ("https://example.org/My%20Kit.tar.gz?x=1", "my_kit"),
            ("https://example.org/kit/main/strudel.json", "kit"),
            ("https://example.org/strudel.json", "example.org"),
        ] {
            assert_eq!(text.parse::<Address>().unwrap().name(), name);
        }
    }
}
