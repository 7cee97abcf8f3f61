//! When to ask a server again, and after how long.

use std::fmt;
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use strd_runtime::lock;
use ureq::http::{Response, StatusCode};

/// How often a busy server is asked for one file. If it does not say how long to wait, each wait is twice the last.
pub const MOST_TRIES: u32 = 6;
const FIRST_WAIT: Duration = Duration::from_secs(1);
pub const LONGEST_WAIT: Duration = Duration::from_secs(5 * 60);

/// The server cannot answer now, but may later.
#[derive(Debug)]
pub struct Busy {
    status: StatusCode,
    /// How long it asks to be left alone.
    asked: Option<Duration>,
}

impl Busy {
    pub fn of<Body>(response: &Response<Body>) -> Option<Self> {
        let header = response.headers().get("retry-after").and_then(|value| value.to_str().ok());
        let asked = header.and_then(|text| wait_in(text.trim(), SystemTime::now()));
        let status = response.status();
        // GitHub also answers 403 to those who ask too often, and then says when to come back.
        let is_busy = matches!(status.as_u16(), 408 | 429 | 500 | 502..=504) || (status == 403 && asked.is_some());
        is_busy.then_some(Self { status, asked })
    }

    /// How long to wait after so many tries, unless it is time to give up.
    pub fn wait_after(&self, tries: u32) -> Option<Duration> {
        let wait = self.asked.unwrap_or(FIRST_WAIT * 2_u32.pow(tries - 1));
        (tries < MOST_TRIES && wait <= LONGEST_WAIT).then_some(wait)
    }
}

/// `Retry-After` is a number of seconds, or a date.
fn wait_in(header: &str, now: SystemTime) -> Option<Duration> {
    let until_date = || Some(httpdate::parse_http_date(header).ok()?.duration_since(now).unwrap_or_default());
    header.parse().ok().map(Duration::from_secs).or_else(until_date)
}

impl fmt::Display for Busy {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "the server is busy ({})", self.status)?;
        match self.asked.filter(|asked| *asked > LONGEST_WAIT) {
            Some(asked) => write!(formatter, ", and asks for {} minutes' rest", asked.as_secs().div_ceil(60)),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Busy {}

/// Holds back every connection while one has been told to wait.
#[derive(Default)]
pub struct Pause(Mutex<Option<Instant>>);

impl Pause {
    /// Tells whether that starts a pause, instead of lengthening one.
    pub fn extend(&self, wait: Duration) -> bool {
        let now = Instant::now();
        let mut end = lock(&self.0);
        let is_new = end.is_none_or(|end| end <= now);
        *end = (*end).max(Some(now + wait));
        is_new
    }

    pub fn sit_out(&self) {
        let left = || lock(&self.0).and_then(|end| end.checked_duration_since(Instant::now()));
        while let Some(left) = left() {
            thread::sleep(left);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wait_is_seconds_or_a_date() {
        let now = SystemTime::UNIX_EPOCH + Duration::from_secs(60);
        let wait = |header| wait_in(header, now).map(|wait| wait.as_secs());
        let headers = ["7", "Thu, 01 Jan 1970 00:01:30 GMT", "Thu, 01 Jan 1970 00:00:30 GMT", "soon"];
        assert_eq!(headers.map(wait), [Some(7), Some(30), Some(0), None]);
    }

    #[test]
    fn waits_double_until_it_gives_up() {
        let busy = Busy { status: StatusCode::TOO_MANY_REQUESTS, asked: None };
        let waits = Vec::from_iter((1..).map_while(|tries| busy.wait_after(tries)).map(|wait| wait.as_secs()));
        assert_eq!(waits, [1, 2, 4, 8, 16]);
    }
}
