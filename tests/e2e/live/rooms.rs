//! A room's guards and files, and a terminal in a room. `web/tests/page/room.spec.ts` has the browsers.

use std::fs;
use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::json;

use crate::support::audio::{Audio, level_at};
use crate::support::piped::Piped;
use crate::support::room::Room;
use crate::support::studio::{Studio, eventually};
use crate::support::{BINARY, finish, repository};

fn get(room: &Room, path: &str) -> String {
    let (mut stream, mut reply) = (TcpStream::connect(&room.site).unwrap(), Vec::new());
    write!(stream, "GET {path} HTTP/1.1\r\nHost: {}\r\nConnection: close\r\n\r\n", room.site).unwrap();
    stream.read_to_end(&mut reply).unwrap();
    String::from_utf8_lossy(&reply).into_owned()
}

#[test]
fn without_a_secret_there_is_no_way_in_and_with_one_only_samples_are_served() {
    let studio = Studio::new().with_page();
    for file in ["samples/hum.wav", "samples/notes.strd", "private.wav", "song.strd"] {
        studio.write(file, format!("inside {file}"));
    }
    let room = Room::open(&studio, "--room --port 0");
    let secret = &room.guest_secret;
    assert!(secret.len() >= 22 && *secret != room.host_secret);
    for wrong in ["", "guess", &secret[1..]] {
        assert!(room.knock(wrong, "eve").is_none());
        assert!(get(&room, &format!("/room/part?secret={wrong}&path=hum.wav")).contains(" 403 "));
    }
    assert!(get(&room, &format!("/room/part?secret={secret}&path=hum.wav")).ends_with("inside samples/hum.wav"));
    assert!(!get(&room, &format!("/room/sounds?secret={secret}")).contains("notes"));
    for path in
        ["../private.wav", "notes.strd", "../.strd-room/room.json", studio.path("private.wav").to_str().unwrap()]
    {
        assert!(get(&room, &format!("/room/part?secret={secret}&path={path}")).contains(" 404 "), "{path}");
    }
    for path in ["/folder", "/folder/part?path=private.wav", "/osc", "/.strd-room/room.json"] {
        assert!(get(&room, path).contains(" 404 "), "{path}");
    }
}

#[test]
fn a_pupil_can_reach_no_other_pane_and_do_nothing_of_the_teachers() {
    let studio = Studio::new().with_page();
    let room = Room::open(&studio, "--class --port 0");
    let (mut teacher, mut ada, mut eve) =
        (room.join(&room.host_secret, "teacher"), room.guest("ada"), room.guest("eve\u{1b}[2J"));
    ada.play("s [secret]");
    ada.send(json!({"do": "progress", "lesson": "rests", "mistake": "a slip"}));
    let mut edit = eve.typing("mine now");
    edit["pane"] = ada.pane.into();
    ada.all_so_far();
    for request in
        [edit, json!({"do": "play", "pane": ada.pane, "text": ""}), json!({"do": "play", "pane": 0, "text": ""})]
    {
        eve.send(request);
        assert!(
            eve.next_where(|news, _| news["is"] == "refused" || news.to_string().contains("ada"))["reason"]
                .to_string()
                .contains("not yours")
        );
    }
    for request in
        [json!({"do": "open", "is_on": true}), json!({"do": "remove", "pane": ada.pane}), json!({"do": "hush"})]
    {
        eve.send(request);
    }
    assert!(!eve.all_so_far().contains("ada") && !ada.all_so_far().contains("hush"));
    let seen = teacher.all_so_far();
    assert!(seen.contains("[secret]") && seen.contains("a slip") && seen.contains("\"eve[2J\""), "{seen}");

    teacher.send(json!({"do": "show", "pane": ada.pane}));
    eve.next_where(|news, _| news["is"] == "pane" && news["pane"] == ada.pane);
    teacher.send(json!({"do": "remove", "pane": eve.pane}));
    eve.next("goodbye");
    assert!(
        room.knock(&room.guest_secret, "eve\u{1b}[2J").unwrap().next("goodbye")["reason"]
            .to_string()
            .contains("removed")
    );
    teacher.send(json!({"do": "lock", "is_on": true}));
    teacher.all_so_far();
    assert!(
        room.knock(&room.guest_secret, "eve again").unwrap().next("goodbye")["reason"].to_string().contains("locked")
    );
    assert_eq!(room.guest("ada").pane, ada.pane);
}

#[test]
fn bad_edits_floods_and_a_stalled_guest_cost_the_others_nothing() {
    let studio = Studio::new().with_page();
    let room = Room::open(&studio, "--room --port 0");
    let (mut ada, mut bo, mut eve, _stalled) =
        (room.guest("ada"), room.guest("bo"), room.guest("eve"), room.guest("stalled"));
    for update in ["", "AQ==", "/////////////w==", "AQGAgICAgICAgIB/AAQBBHRleHT/////Dw=="] {
        eve.send(json!({"do": "edit", "pane": eve.pane, "update": update}));
        eve.next("refused");
    }
    eve.send(eve.typing(&"x".repeat(40_000)));
    assert!(eve.next("refused")["reason"].to_string().contains("32 KB"));
    eve.play("s bd # osc superdirt");
    assert!(eve.next("refused")["reason"].to_string().contains("ports"));
    for _ in 0..5_000 {
        eve.send(json!({"do": "cursor", "pane": 0, "place": ""}));
    }
    ada.send(ada.typing("s bd"));
    let mut cursors = 0;
    bo.next_where(|news, _| {
        cursors += usize::from(news["is"] == "cursor");
        news["is"] == "edit"
    });
    assert!(cursors < 2_500, "{cursors}");

    let mut huge = room.guest("huge");
    huge.socket.send("x".repeat(2 << 20).into()).ok();
    assert!((0..100_000).any(|_| huge.socket.read().is_err()));
    let crowd = Vec::from_iter((5..64).map(|number| room.guest(&format!("guest {number}"))));
    assert_eq!(room.knock(&room.guest_secret, "one more").unwrap().next("goodbye")["reason"], "This room is full.");
    assert_eq!(room.join(&room.host_secret, "host").pane, crowd.last().unwrap().pane + 1);
}

#[test]
fn a_room_outlasts_a_crash_and_renders_from_its_journal() {
    let studio = Studio::new().with_page();
    let mut room = Room::open(&studio, "--room --port 0");
    let mut ada = room.guest("ada");
    ada.send(ada.typing("// mine\n"));
    ada.play("use 'shared'; setcps 2; n 0 # scale key # freq 500 # s sine");
    assert!(eventually(|| studio.read(".strd-room/room.json").contains("freq 500")));
    assert!(
        finish(&mut studio.command(BINARY, "web --room --listen 127.0.0.1 --port 0")).stderr.contains("open already")
    );
    room.program.signal("KILL");

    let mut again = Room::open(&studio, "--room --port 0");
    let mut back = again.join(&room.guest_secret, "ada");
    assert_eq!((back.pane, back.text()), (ada.pane, ada.text()));
    assert!(back.all_so_far().contains("freq 500"));
    let mut bo = again.guest("bo");
    bo.play("freq 700 # s sine");
    let music = bo.next_where(|news, pane| news["pane"] == pane && news["is"] == "music");
    let pulse = music["pulses"].as_array().unwrap().last().unwrap().clone();
    let number = |value: &serde_json::Value| value.as_f64().unwrap();
    let heard = number(&pulse["seconds"]) + (number(&music["parts"][0]["lands"]) + 1.0 - number(&pulse["cycle"])) / 2.0;
    assert!(eventually(|| {
        bo.send(json!({"do": "time", "asked": 0}));
        number(&bo.next("time")["seconds"]) > heard
    }));
    assert_eq!(again.program.signal("TERM"), Some(0));

    let is_journal = |name: &String| name.starts_with("room-");
    let journal = fs::read_dir(studio.path(""))
        .unwrap()
        .map(|it| it.unwrap().file_name().into_string().unwrap())
        .find(is_journal)
        .unwrap();
    let outcome = finish(&mut studio.command(BINARY, &format!("render --journal {journal} -o room.wav")));
    let sound = Audio::read(&studio.path("room.wav")).left;
    let bars = Vec::from_iter(sound.chunks_exact(24_000).map(|bar| [500.0, 700.0].map(|hz| level_at(bar, hz) > 0.05)));
    assert!(bars[0][0] && bars.contains(&[true, true]), "{bars:?} {outcome:?}");
}

#[test]
fn a_room_of_format_1_opens() {
    let studio = Studio::new().with_page();
    studio.write(".strd-room/room.json", fs::read(repository("tests/rooms/format-1.json")).unwrap());
    assert_eq!(Room::open(&studio, "--room --port 0").guest("ada").text(), "// mine\nuse 'shared'\n");
}

#[test]
fn a_terminal_plays_in_a_room_with_its_samples_and_shared_names() {
    let (studio, home) = (Studio::new().with_page(), Studio::new());
    studio.write("samples/hum.mp3", fs::read(repository("tests/cases/tone-440.mp3")).unwrap());
    let room = Room::open(&studio, "--room --port 0");
    let mut bo = room.guest("bo");
    bo.send(json!({"do": "play", "pane": 0, "text": "setcps 2\nlet high = 900"}));
    bo.play("s hum");
    bo.all_so_far();
    let link = format!("http://{}/room.html#{}", room.site, room.guest_secret);
    let wrong = finish(&mut home.command(BINARY, &format!("--no-audio --join {link}x")));
    assert!(wrong.status == Some(1) && wrong.stderr.contains("link is not right"), "{wrong:?}");

    let mut ada = Piped::start(&home, &mut home.command(BINARY, &format!("--no-audio --name Ada --join {link}")));
    for line in [":record take.wav", "use 'shared'", "all rev", ":undo", "lead: freq high # s sine"] {
        ada.enter(line);
    }
    bo.next_where(|news, _| news["is"] == "music" && news.to_string().contains("ada2_lead: freq high"));
    let has_both = || {
        let take =
            hound::WavReader::open(home.path("take.wav")).is_ok().then(|| Audio::read(&home.path("take.wav")).left);
        take.unwrap_or_default()
            .chunks_exact(12_000)
            .any(|run| level_at(run, 440.0) > 0.02 && level_at(run, 900.0) > 0.02)
    };
    assert!(eventually(has_both), "{}", home.log());
    ada.enter("s bd # midi any");
    home.wait_for_log("goes to no port", 1);
    ada.leave();
}
