//! A web server on loopback, for the tests of packs.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

#[derive(Clone)]
pub enum Reply {
    File(Vec<u8>),
    Redirect(String),
    /// Promises a length, or none, and closes after sending these bytes.
    Promising(Option<u64>, Vec<u8>),
    /// Sends half of the file, and waits until the client leaves.
    Stalling(Vec<u8>),
    /// Sends these bytes, and then spaces until the client leaves.
    Endless(Vec<u8>),
    /// A status with its words, perhaps followed by headers, and no body.
    Status(String),
    /// Closes after so many bytes of the file each time, but starts where it is asked to.
    InParts(usize, Vec<u8>),
    /// Each of these for one request, and the last for all the rest.
    InTurn(Vec<Reply>),
}

#[derive(Clone)]
pub struct Server {
    pub url: String,
    replies: Arc<Mutex<HashMap<String, Reply>>>,
    requests: Arc<Mutex<Vec<String>>>,
}

impl Server {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let server = Self { url, replies: Arc::default(), requests: Arc::default() };
        let serving = server.clone();
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let server = serving.clone();
                thread::spawn(move || server.answer(stream));
            }
        });
        server
    }

    /// Gives the address of `path`, which is written as it is sent.
    pub fn set(&self, path: &str, reply: Reply) -> String {
        self.replies.lock().unwrap().insert(path.to_owned(), reply);
        format!("{}{path}", self.url)
    }

    pub fn file(&self, path: &str, bytes: impl Into<Vec<u8>>) -> String {
        self.set(path, Reply::File(bytes.into()))
    }

    pub fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }

    fn answer(&self, mut stream: TcpStream) -> std::io::Result<()> {
        let lines = BufReader::new(&stream).lines().map_while(Result::ok);
        let request: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
        let path = request.first().and_then(|line| line.split(' ').nth(1)).unwrap_or_default().to_owned();
        self.requests.lock().unwrap().push(path.clone());
        let reply = self.replies.lock().unwrap().get_mut(&path).map(|reply| match reply {
            Reply::InTurn(replies) if replies.len() > 1 => replies.remove(0),
            Reply::InTurn(last) => last[0].clone(),
            reply => reply.clone(),
        });
        let first_wanted = |line: &String| line.strip_prefix("range: bytes=")?.strip_suffix('-')?.parse::<usize>().ok();
        let ok = |length: Option<u64>| match length {
            Some(length) => format!("200 OK\r\nContent-Length: {length}"),
            None => "200 OK".to_owned(),
        };
        let (head, body) = match &reply {
            None | Some(Reply::InTurn(_)) => ("404 Not Found\r\nContent-Length: 0".to_owned(), &[][..]),
            Some(Reply::Redirect(to)) => (format!("302 Found\r\nLocation: {to}\r\nContent-Length: 0"), &[][..]),
            Some(Reply::Status(status)) => (format!("{status}\r\nContent-Length: 0"), &[][..]),
            Some(Reply::InParts(most, bytes)) => match (request.iter().find_map(first_wanted), bytes.len()) {
                (Some(from), all) => {
                    let range = format!("Content-Range: bytes {from}-{}/{all}", all - 1);
                    let head = format!("206 Partial Content\r\n{range}\r\nContent-Length: {}", all - from);
                    (head, &bytes[from..all.min(from + most)])
                }
                (None, all) => (ok(Some(all as u64)), &bytes[..*most]),
            },
            Some(Reply::File(bytes)) => (ok(Some(bytes.len() as u64)), &bytes[..]),
            Some(Reply::Promising(length, bytes)) => (ok(*length), &bytes[..]),
            Some(Reply::Stalling(bytes)) => (ok(Some(bytes.len() as u64)), &bytes[..bytes.len() / 2]),
            Some(Reply::Endless(bytes)) => (ok(None), &bytes[..]),
        };
        write!(stream, "HTTP/1.1 {head}\r\nConnection: close\r\n\r\n")?;
        stream.write_all(body)?;
        match reply {
            Some(Reply::Stalling(_)) => stream.read(&mut [0]).map(drop),
            Some(Reply::Endless(_)) => loop {
                stream.write_all(&[b' '; 1 << 16])?;
            },
            _ => Ok(()),
        }
    }
}
