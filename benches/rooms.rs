//! Forty players who type in one room, on loopback.

use std::collections::HashMap;
use std::sync::Barrier;
use std::thread::scope;
use std::time::{Duration, Instant};

use crate::print_spread;
use crate::room::{Player, Room};
use crate::studio::Studio;

const PLAYERS: u32 = 40;
const SECONDS: u32 = 10;

/// When each of its own edits was sent, and when each of the others' came, by their updates.
type Times = [Vec<(String, Instant)>; 2];

pub fn run() {
    for rate in [4, 40] {
        let studio = Studio::new().with_page();
        let room = Room::open(&studio, "--room --port 0");
        let players = Vec::from_iter((0..PLAYERS).map(|number| room.guest(&format!("player {number}"))));
        let ready = &Barrier::new(players.len());
        let times: Vec<Times> = scope(|scope| {
            let threads =
                Vec::from_iter(players.into_iter().map(|player| scope.spawn(move || type_on(player, rate, ready))));
            threads.into_iter().map(|thread| thread.join().unwrap()).collect()
        });
        let mut last_heard = HashMap::<&str, (Instant, u32)>::new();
        for (update, at) in times.iter().flat_map(|[_, heard]| heard) {
            let (last, count) = last_heard.entry(update).or_insert((*at, 0));
            (*last, *count) = (*at.max(last), *count + 1);
        }
        let delay = |(update, sent): &(String, Instant)| {
            let (last, count) = last_heard[update.as_str()];
            assert_eq!(count, PLAYERS - 1);
            (last - *sent).as_secs_f64()
        };
        let delays = Vec::from_iter(times.iter().flat_map(|[sent, _]| sent).map(delay));
        print_spread(
            &format!("{PLAYERS} players with {rate} edits a second each, from an edit to the last player"),
            &delays,
        );
        let status = std::fs::read_to_string(format!("/proc/{}/status", room.program.0.id())).unwrap();
        let kilobytes: f64 = status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap().parse().unwrap();
        println!("the server's memory at its most: {:.0} MB", kilobytes / 1024.0);
    }
}

/// It also plays its pane now and then.
fn type_on(mut player: Player, rate: u32, ready: &Barrier) -> Times {
    ready.wait();
    let began = Instant::now() + Duration::from_secs(1) * player.pane as u32 / PLAYERS / rate;
    let [mut sent, mut heard] = Times::default();
    let count = (rate * SECONDS) as usize;
    while sent.len() < count || heard.len() < count * (PLAYERS as usize - 1) {
        let due = began + Duration::from_secs(1) * sent.len() as u32 / rate;
        if sent.len() < count && Instant::now() >= due {
            let edit = player.typing("x");
            sent.push((edit["update"].as_str().unwrap().to_owned(), Instant::now()));
            player.send(edit);
            if (sent.len() + player.pane as usize).is_multiple_of(40) {
                player.play("use 'shared'\nn (run 8) # scale key # s piano # room 0.3");
            }
            continue;
        }
        player
            .socket
            .get_ref()
            .set_read_timeout(Some(due.saturating_duration_since(Instant::now()).max(Duration::from_millis(1))))
            .unwrap();
        let Ok(message) = player.socket.read() else { continue };
        let update =
            message.to_text().unwrap().strip_prefix("{\"is\":\"edit\"").and_then(|rest| rest.rsplit('"').nth(1));
        heard.extend(update.map(|update| (update.to_owned(), Instant::now())));
    }
    [sent, heard]
}
