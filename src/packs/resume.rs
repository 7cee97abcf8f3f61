//! Goes on with a download from the byte at which it broke off.

use std::io::{self, Read};

use ureq::http::{HeaderValue, Response, StatusCode};
use ureq::{Body, BodyReader};
use url::Url;

use super::fetch::Client;

/// How often one download may break off.
const MOST_BREAKS: usize = 100;

/// The rest of a file, if it is still the version that was begun.
pub struct Rest {
    pub from: u64,
    pub version: Option<HeaderValue>,
}

/// The body of a response, and of those that follow it up.
pub struct Resuming<'a> {
    client: &'a Client,
    url: &'a Url,
    body: BodyReader<'static>,
    length: Option<u64>,
    rest: Rest,
    /// A server that falls silent is asked again only if it has offered to send parts.
    offers_parts: bool,
    /// Where each try began.
    starts: Vec<u64>,
}

impl<'a> Resuming<'a> {
    pub fn new(client: &'a Client, url: &'a Url, response: Response<Body>) -> Self {
        let header = |name| response.headers().get(name);
        let tag = header("etag").filter(|tag| !tag.as_bytes().starts_with(b"W/"));
        Self {
            client,
            url,
            length: response.body().content_length(),
            rest: Rest { from: 0, version: tag.or(header("last-modified")).cloned() },
            offers_parts: header("accept-ranges").is_some_and(|unit| unit == "bytes"),
            starts: vec![0],
            body: response.into_body().into_reader(),
        }
    }

    fn ask_for_rest(&mut self) -> Option<BodyReader<'static>> {
        let (from, length) = (self.rest.from, self.length?);
        if self.starts.last() == Some(&from) || self.starts.len() > MOST_BREAKS {
            return None;
        }
        self.starts.push(from);
        let (_, response) = self.client.follow(self.url, Some(&self.rest)).ok()?;
        let wanted = format!("bytes {from}-{}/{length}", length - 1);
        let is_rest =
            response.status() == StatusCode::PARTIAL_CONTENT && response.headers().get("content-range")? == &wanted;
        is_rest.then(|| response.into_body().into_reader())
    }
}

impl Read for Resuming<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.body.read(buffer) {
                Ok(count) => {
                    self.rest.from += count as u64;
                    return Ok(count);
                }
                Err(error) if self.offers_parts || is_cut_short(error.kind()) => {
                    self.body = self.ask_for_rest().ok_or(error)?;
                }
                Err(error) => return Err(error),
            }
        }
    }
}

pub fn is_cut_short(kind: io::ErrorKind) -> bool {
    use io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof};
    matches!(kind, UnexpectedEof | ConnectionReset | ConnectionAborted | BrokenPipe)
}
