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

use super::{Response, found, refusal};

/// Names the page's folder, in place of the usual ones.
const VARIABLE: &str = "STRD_PAGE";
const INDEX: &str = "index.html";
const SHARE_TEMPLATE: &str = "share.html";
/// No other kind of file is served, whatever lies in the folder.
const KINDS: [(&str, &str); 8] = [
    ("html", "text/html; charset=utf-8"),
    ("js", "text/javascript; charset=utf-8"),
    ("css", "text/css; charset=utf-8"),
    ("json", "application/json"),
    ("webmanifest", "application/manifest+json"),
    ("xz", "application/x-xz"),
    ("svg", "image/svg+xml"),
    ("txt", "text/plain; charset=utf-8"),
];

struct Asset {
    kind: &'static str,
    bytes: Bytes,
    gzipped: OnceLock<Option<Bytes>>,
}

/// All its files, by their names. They are read at once, so that a new build cannot be served in part.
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
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            let kind = KINDS.iter().find(|(ending, _)| path.extension().is_some_and(|own| own == *ending));
            if let (Some((_, kind)), Some(name)) = (kind, path.file_name()) {
                let asset = Asset { kind, bytes: fs::read(&path)?.into(), gzipped: OnceLock::new() };
                assets.insert(name.to_string_lossy().into_owned(), asset);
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
        let name = request.uri.path().strip_prefix('/').map(|name| if name.is_empty() { INDEX } else { name });
        let Some(asset) = name.and_then(|name| self.0.get(name)) else {
            return refusal(StatusCode::NOT_FOUND, "There is no such page.");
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
