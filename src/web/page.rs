//! The built page. It lies beside the program, so that building the program needs neither npm nor WebAssembly.

use std::collections::HashMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{env, fs};

use anyhow::{Context, Result, bail};
use flate2::Compression;
use flate2::write::GzEncoder;
use hyper::StatusCode;
use hyper::body::Bytes;
use hyper::header::{self, HeaderValue};
use hyper::http::request::Parts;
use walkdir::{DirEntry, WalkDir};

use super::{Response, found, refusal};

/// Names the page's folder, in place of the usual ones.
const VARIABLE: &str = "STRD_PAGE";
const INDEX: &str = "index.html";
const SHARE_TEMPLATE: &str = "share.html";
/// How far down the folder is read.
const DEEPEST: usize = 6;
/// No other kind of file is served, whatever lies in the folder.
const KINDS: [(&str, &str); 13] = [
    ("html", "text/html; charset=utf-8"),
    ("js", "text/javascript; charset=utf-8"),
    ("css", "text/css; charset=utf-8"),
    ("json", "application/json"),
    ("webmanifest", "application/manifest+json"),
    ("xz", "application/x-xz"),
    ("svg", "image/svg+xml"),
    ("png", "image/png"),
    ("jpg", "image/jpeg"),
    ("jpeg", "image/jpeg"),
    ("gif", "image/gif"),
    ("webp", "image/webp"),
    ("txt", "text/plain; charset=utf-8"),
];

struct Asset {
    kind: &'static str,
    bytes: Bytes,
    gzipped: OnceLock<Option<Bytes>>,
}

/// All its files, by their paths in its folder. They are read at once, so that a new build cannot be served in part.
pub struct Page(HashMap<String, Asset>);

impl Page {
    pub fn find() -> Result<Self> {
        let Some(folder) = places().into_iter().find(|folder| folder.join(INDEX).is_file()) else {
            let data = strd_runtime::data_folder().unwrap_or_default().join("web");
            bail!(
                "this strd has no page. The releases have it. Or run `scripts/web build` in strd's source, \
                 and copy `web/dist` to `{}`, or name it in {VARIABLE}",
                data.display()
            );
        };
        Self::read(&folder).with_context(|| format!("I can't read the page in `{}`", folder.display()))
    }

    fn read(folder: &Path) -> Result<Self> {
        let mut assets = HashMap::new();
        let is_shown = |entry: &DirEntry| !entry.file_name().to_string_lossy().starts_with('.');
        for entry in WalkDir::new(folder).min_depth(1).max_depth(DEEPEST).into_iter().filter_entry(is_shown) {
            let path = entry?.into_path();
            let kind = KINDS.iter().find(|(ending, _)| path.extension().is_some_and(|own| own == *ending));
            if let Some((_, kind)) = kind.filter(|_| path.is_file()) {
                let name = path.strip_prefix(folder)?.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
                let asset = Asset { kind, bytes: fs::read(&path)?.into(), gzipped: OnceLock::new() };
                assets.insert(name, asset);
            }
        }
        Ok(Self(assets))
    }

    /// The whole page as one file, with a place for a bundle.
    pub fn share_template(&self) -> Result<String> {
        let asset = self.0.get(SHARE_TEMPLATE).with_context(|| format!("the page lacks its `{SHARE_TEMPLATE}`"))?;
        Ok(String::from_utf8_lossy(&asset.bytes).into_owned())
    }

    pub(super) fn answer(&self, request: &Parts) -> Response {
        let path = request.uri.path();
        let name = path.strip_prefix('/').unwrap_or(path);
        let asset = if path.ends_with('/') { self.0.get(&format!("{name}{INDEX}")) } else { self.0.get(name) };
        let Some(asset) = asset else {
            return self.way_into(name).unwrap_or_else(|| refusal(StatusCode::NOT_FOUND, "There is no such page."));
        };
        let encodings = request.headers.get(header::ACCEPT_ENCODING).and_then(|value| value.to_str().ok());
        let takes_gzip = encodings.is_some_and(|list| list.split(',').any(|encoding| encoding.trim() == "gzip"));
        let Some(gzipped) = takes_gzip.then(|| asset.gzipped.get_or_init(|| gzip(&asset.bytes)).clone()).flatten()
        else {
            return found(asset.kind, asset.bytes.clone());
        };
        let mut response = found(asset.kind, gzipped);
        response.headers_mut().insert(header::CONTENT_ENCODING, HeaderValue::from_static("gzip"));
        response
    }

    /// Sends a folder's name on to the same with a slash, without which the links of its index would go astray.
    fn way_into(&self, folder: &str) -> Option<Response> {
        if !self.0.contains_key(&format!("{folder}/{INDEX}")) {
            return None;
        }
        let mut response = refusal(StatusCode::TEMPORARY_REDIRECT, "This is a folder.");
        response.headers_mut().insert(header::LOCATION, HeaderValue::from_str(&format!("/{folder}/")).ok()?);
        Some(response)
    }
}

/// Where a release has it, where a user may have put it, and where `scripts/web` builds it.
fn places() -> Vec<PathBuf> {
    if let Some(named) = env::var_os(VARIABLE).filter(|value| !value.is_empty()) {
        return vec![named.into()];
    }
    let program = env::current_exe().and_then(fs::canonicalize).ok();
    let released = program.and_then(|program| Some(program.parent()?.parent()?.join("share/strd/web")));
    let own = strd_runtime::data_folder().map(|data| data.join("web"));
    let built = Path::new(env!("CARGO_MANIFEST_DIR")).join("web/dist");
    released.into_iter().chain(own).chain([built]).collect()
}

fn gzip(bytes: &[u8]) -> Option<Bytes> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).ok()?;
    encoder.finish().ok().map(Bytes::from)
}
