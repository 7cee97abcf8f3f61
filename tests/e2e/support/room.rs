//! A room's server on loopback, and players that speak its protocol.

use std::net::TcpStream;
use std::time::Duration;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::{Value, json};
use tokio_tungstenite::tungstenite::{WebSocket, client};
use yrs::updates::decoder::Decode;
use yrs::{Doc, GetString, Text, Transact};

use super::studio::{Running, Studio};

pub struct Room {
    pub program: Running,
    /// The address and port.
    pub site: String,
    pub host_secret: String,
    pub guest_secret: String,
}

pub struct Player {
    pub socket: WebSocket<TcpStream>,
    pub pane: u64,
    document: Doc,
}

impl Room {
    pub fn open(studio: &Studio, arguments: &str) -> Self {
        let arguments = format!("web --listen 127.0.0.1 {arguments}");
        let program = studio.start_into(&mut studio.command(env!("CARGO_BIN_EXE_strd"), &arguments), "said");
        studio.wait_in("said", "Ctrl-C", 1);
        let said = studio.read("said");
        let links =
            Vec::from_iter(said.lines().filter_map(|line| line.strip_prefix("http://")?.split_once("/room.html#")));
        Self {
            program,
            site: links[0].0.to_owned(),
            host_secret: links[0].1.to_owned(),
            guest_secret: links[1].1.to_owned(),
        }
    }

    /// `None` if the server will not open a socket.
    pub fn knock(&self, secret: &str, name: &str) -> Option<Player> {
        let stream = TcpStream::connect(&self.site).unwrap();
        stream.set_nodelay(true).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
        let (socket, _) = client(format!("ws://{}/room/socket?secret={secret}", self.site), stream).ok()?;
        let mut player = Player { socket, pane: 0, document: Doc::new() };
        player.send(json!({"do": "hello", "token": format!("{name:-<16}"), "name": name}));
        Some(player)
    }

    pub fn join(&self, secret: &str, name: &str) -> Player {
        let mut player = self.knock(secret, name).unwrap();
        player.pane = player.next("room")["you"].as_u64().unwrap();
        let own = player.next_where(|news, pane| news["is"] == "pane" && news["pane"] == pane);
        let update = yrs::Update::decode_v1(&BASE64_STANDARD.decode(own["update"].as_str().unwrap()).unwrap()).unwrap();
        player.document.transact_mut().apply_update(update).unwrap();
        player
    }

    pub fn guest(&self, name: &str) -> Player {
        self.join(&self.guest_secret, name)
    }
}

impl Player {
    pub fn send(&mut self, request: Value) {
        self.socket.send(request.to_string().into()).unwrap();
    }

    pub fn play(&mut self, text: &str) {
        self.send(json!({"do": "play", "pane": self.pane, "text": text}));
    }

    /// The request that adds some text at the start of its own pane.
    pub fn typing(&self, text: &str) -> Value {
        let shared = self.document.get_or_insert_text("text");
        let mut edit = self.document.transact_mut();
        shared.insert(&mut edit, 0, text);
        json!({"do": "edit", "pane": self.pane, "update": BASE64_STANDARD.encode(edit.encode_update_v1())})
    }

    pub fn text(&self) -> String {
        self.document.get_or_insert_text("text").get_string(&self.document.transact())
    }

    pub fn next(&mut self, kind: &str) -> Value {
        self.next_where(|news, _| news["is"] == kind)
    }

    /// The test is also given the player's pane.
    pub fn next_where(&mut self, mut is_wanted: impl FnMut(&Value, u64) -> bool) -> Value {
        loop {
            let news = serde_json::from_slice(&self.socket.read().unwrap().into_data()).unwrap();
            if is_wanted(&news, self.pane) {
                return news;
            }
        }
    }

    /// All that it has been sent by the time the server has carried out what it asked.
    pub fn all_so_far(&mut self) -> String {
        let mut all = String::new();
        self.send(json!({"do": "time", "asked": 0}));
        self.next_where(|news, _| {
            all += &news.to_string();
            news["is"] == "time"
        });
        all
    }
}
