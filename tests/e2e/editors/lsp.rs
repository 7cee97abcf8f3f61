//! The language server, spoken to over its pipes. In the texts, `‸` marks the cursor.

use std::io::{BufReader, Write};
use std::process::Stdio;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::Message;
use serde_json::{Value, json};

use crate::support::audio::{Audio, level_at};
use crate::support::studio::{Running, Studio};
use crate::support::{BINARY, finish};

const PATIENCE: Duration = Duration::from_secs(30);

struct Editor {
    server: Running,
    output: Receiver<Message>,
    studio: Studio,
    uri: String,
    cursor: Value,
}

impl Editor {
    fn new() -> Self {
        let studio = Studio::new();
        let mut child =
            studio.command(BINARY, "lsp --no-audio").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut pipe = BufReader::new(child.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            // The answer to bad JSON has no id, which `Message` cannot hold.
            while let Some(read) = Message::read(&mut pipe).transpose() {
                read.map(|message| sender.send(message).ok()).ok();
            }
        });
        let uri = format!("file://{}", studio.path("a%20b.strd").display());
        let mut editor = Self { server: Running(child), output, studio, uri, cursor: Value::Null };
        assert_eq!(editor.request("initialize", json!({}))["result"]["capabilities"]["hoverProvider"], true);
        editor
    }

    fn send(&mut self, body: &str) {
        write!(self.server.0.stdin.as_mut().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn next(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        let read = || serde_json::to_value(self.output.recv_timeout(PATIENCE).expect("a message comes")).unwrap();
        std::iter::repeat_with(read).take(200).find(is_wanted).expect("the message comes")
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(&json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params}).to_string());
        self.next(|message| message["id"] == 1)
    }

    fn open(&mut self, marked: &str) -> &mut Self {
        let before = marked.split('‸').next().unwrap();
        self.cursor = json!({"line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().encode_utf16().count()});
        let params = json!({"textDocument": {"uri": self.uri, "text": marked.replace('‸', "")}});
        self.send(&json!({"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": params}).to_string());
        self
    }

    fn ask(&mut self, question: &str) -> Value {
        self.rename(question, "")["result"].take()
    }

    fn rename(&mut self, question: &str, new: &str) -> Value {
        let range = json!({"start": self.cursor, "end": self.cursor});
        let params =
            json!({"textDocument": {"uri": self.uri}, "position": self.cursor, "range": range, "newName": new});
        self.request(&format!("textDocument/{question}"), params)
    }

    fn command(&mut self, command: &str) -> Value {
        self.request("workspace/executeCommand", json!({"command": command, "arguments": [self.uri, self.cursor]}))
    }

    /// Waits until the steps that start at just these places are lit.
    fn wait_for_lit(&mut self, places: &[[u64; 2]]) {
        self.next(|message| message["method"] == "strd/lit" && starts(&message["params"]["ranges"], "") == places);
    }
}

fn starts(items: &Value, pointer: &str) -> Vec<[u64; 2]> {
    let start =
        |item: &Value| ["line", "character"].map(|key| item.pointer(pointer).unwrap()["start"][key].as_u64().unwrap());
    items.as_array().unwrap().iter().map(start).collect()
}

#[test]
fn it_completes_sounds_scales_chords_and_names() {
    let mut editor = Editor::new();
    std::fs::create_dir_all(editor.studio.path("samples/kazoo")).unwrap();
    std::fs::copy(crate::support::repository("tests/cases/tone-440.mp3"), editor.studio.path("samples/kazoo/a.mp3"))
        .unwrap();
    for (text, wanted) in [
        ("s [bd kaz‸]", "kazoo"),
        ("n 0 # scale C:dor‸", "C:dorian"),
        ("chord <Am‸>", "Am7"),
        ("let tune = [0]\nn tu‸", "tune"),
        ("s bd # add.sq‸", "add.squeeze"),
    ] {
        let items = editor.open(text).ask("completion")["items"].take();
        assert!(items.as_array().unwrap().iter().any(|item| item["label"] == wanted), "{text}: {items}");
    }
    let help = editor.open("s bd # every 2 ‸").ask("signatureHelp");
    assert!(
        help["activeParameter"] == 1 && help["signatures"][0]["label"].as_str().unwrap().starts_with("every "),
        "{help}"
    );
}

#[test]
fn hover_has_the_help_and_the_pattern_so_far() {
    let mut editor = Editor::new();
    let mut hover = |text| editor.open(text).ask("hover")["contents"]["value"].as_str().unwrap_or_default().to_owned();
    let step = hover("let beat = [bd sd]\ns beat # pl‸y 2 # fast 3");
    let timeline = step.split("```text").nth(1).unwrap();
    assert!(step.contains("Repeats each event") && timeline.matches("bd").count() == 2, "{step}");
    assert!(hover("n [0 ‸7] # nonsense").contains('7'));
    assert_eq!(hover("s bd // fa‸st"), "");
}

#[test]
fn names_are_followed_through_scopes_brackets_and_files() {
    let mut editor = Editor::new();
    std::fs::write(editor.studio.path("kit.strd"), "// kit\nlet kick = s bd").unwrap();
    let there = editor.open("use 'kit.strd'\nki‸ck").ask("definition");
    assert!(there["uri"].as_str().unwrap().ends_with("/kit.strd") && there["range"]["start"]["line"] == 1, "{there}");

    editor.open("let k = 2\nlet f k = fast k\ns [k hh*(k‸)] # f k\nlet k = k + 1\nn k");
    let edits = editor.rename("rename", "rate")["result"]["changes"][&editor.uri].take();
    assert_eq!(starts(&edits, "/range"), [[0, 4], [2, 9], [2, 17], [3, 8]]);
    for clash in ["f", "s", "let", "a b"] {
        assert!(editor.rename("rename", clash)["error"].is_object(), "{clash}");
    }
    let bass = editor.open("let ba‸ss = note c2\nlow: bass # s bass").ask("references");
    assert_eq!(starts(&bass, "/range"), [[0, 4], [1, 5]]);
    assert_eq!(starts(&editor.ask("documentSymbol"), "/selectionRange"), [[0, 4], [1, 0]]);
}

#[test]
fn it_formats_and_colours() {
    let mut editor = Editor::new();
    assert_eq!(editor.open("s  bd  #  rev").ask("formatting")[0]["newText"], "s bd # rev\n");
    assert_eq!(editor.open("s  bd  #  rve").ask("formatting"), json!([]));
    let colours = editor.open("/* 🥁\n */ s bd").ask("semanticTokens/full")["data"].take();
    assert_eq!(colours, json!([0, 0, 5, 9, 0, 1, 0, 3, 9, 0, 0, 4, 1, 2, 0, 0, 2, 2, 6, 0]));
}

#[test]
fn statements_join_the_music_and_neither_a_mistake_nor_a_bad_message_stops_it() {
    let mut editor = Editor::new();
    editor.open("let kick = [bd]\nlet broken = oops\na: s kick‸\nb: s hh");
    assert!(editor.command("strd.playStatement")["result"]["cycle"].is_number());
    editor.wait_for_lit(&[[0, 12]]);
    assert!(editor.command("strd.play")["error"]["message"].as_str().unwrap().contains("`oops`"));
    editor.send("{not json");
    assert_eq!(editor.request("nothing/likeThis", json!(null))["error"]["code"], -32601);
    editor.open("// moved\nlet kick = [bd]\na: s kick\nb: s ‸hh").command("strd.playStatement");
    editor.wait_for_lit(&[[1, 12], [3, 5]]);
    assert!(editor.command("strd.hush")["error"].is_null());
    editor.request("shutdown", json!(null));
    editor.send(r#"{"jsonrpc": "2.0", "method": "exit"}"#);
    assert_eq!(editor.server.0.wait().unwrap().code(), Some(0));
}

#[test]
fn the_music_is_undone_redone_paused_and_moved() {
    let mut editor = Editor::new();
    editor.open("a: s bd‸\nb: s hh");
    assert_eq!(editor.command("strd.undo")["error"]["message"], "Nothing has been played yet");
    editor.command("strd.playStatement");
    editor.open("a: s bd\nb: s hh‸").command("strd.playStatement");
    editor.wait_for_lit(&[[0, 5], [1, 5]]);
    assert!(editor.command("strd.undo")["result"]["cycle"].is_number());
    editor.wait_for_lit(&[[0, 5]]);
    editor.command("strd.redo");
    editor.wait_for_lit(&[[0, 5], [1, 5]]);
    assert_eq!(editor.command("strd.redo")["error"]["message"], "There is nothing to redo");
    editor.command("strd.pause");
    editor.wait_for_lit(&[]);
    let moved = editor.request("workspace/executeCommand", json!({"command": "strd.seek", "arguments": [16]}));
    assert_eq!(moved["result"]["cycle"], 16.0);
    editor.command("strd.pause");
    editor.wait_for_lit(&[[0, 5], [1, 5]]);
    let offered = editor.ask("codeAction");
    assert!(offered.as_array().unwrap().iter().any(|action| action["command"] == "strd.undo"), "{offered}");
}

#[test]
fn a_mistake_that_the_music_meets_is_shown_at_its_place_until_it_is_mended() {
    let mut editor = Editor::new();
    let wait_for_marks = |editor: &mut Editor, places: &[[u64; 2]]| {
        editor.next(|message| {
            message["method"] == "textDocument/publishDiagnostics"
                && starts(&message["params"]["diagnostics"], "/range") == places
        })
    };
    // No check looks so far ahead.
    let score = "// set\ns bd # fast (1 / <1!5000 0>)";
    editor.open(score);
    wait_for_marks(&mut editor, &[]);
    editor.command("strd.play");
    editor.request("workspace/executeCommand", json!({"command": "strd.seek", "arguments": [4999.5]}));
    let shown = wait_for_marks(&mut editor, &[[1, 25]]);
    assert!(shown["params"]["diagnostics"][0]["message"].as_str().unwrap().contains("by zero"), "{shown}");
    wait_for_marks(editor.open(&format!("\n{score}")), &[[2, 25]]);
    wait_for_marks(editor.open(&score.replace(" 0>", " 2>")), &[]);
}

#[test]
fn a_second_project_plays_its_own_samples_and_the_journal_has_both() {
    let mut editor = Editor::new();
    for (project, hz) in [("one", 500), ("two", 900)] {
        std::fs::create_dir_all(editor.studio.path(project).join("samples")).unwrap();
        let render = format!("render --seconds 0.1 -o {project}/samples/{project}.wav -e");
        finish(editor.studio.command(BINARY, &render).arg(format!("freq {hz} # s sine")));
        editor.uri = format!("file://{}", editor.studio.path(project).join("song.strd").display());
        assert!(editor.open(&format!("s {project}*16")).command("strd.play")["result"]["cycle"].is_number());
        std::thread::sleep(Duration::from_millis(500));
    }
    let has_no_warning = |message: &Value| {
        assert_ne!(message["method"], "window/showMessage", "{message}");
        message["id"] == 2
    };
    editor.send(r#"{"jsonrpc": "2.0", "id": 2, "method": "shutdown"}"#);
    editor.next(has_no_warning);
    let rendered = finish(&mut editor.studio.command(BINARY, "render --journal -o set.wav"));
    let set = Audio::read(&editor.studio.path("set.wav")).left;
    let is_heard = |hz| set.chunks_exact(2400).any(|chunk| level_at(chunk, hz) > 0.05);
    assert!(is_heard(500.0) && is_heard(900.0), "{rendered:?}");
}

#[test]
fn an_early_request_and_bad_json_get_their_codes_and_half_a_pair_loses_no_text() {
    let studio = Studio::new();
    let hover = r#"{"jsonrpc":"2.0","id":1,"method":"textDocument/hover","params":{}}"#;
    let framed = [hover, "{oops", "[1]"].map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    std::fs::write(studio.path("input"), framed.concat()).unwrap();
    let input = std::fs::File::open(studio.path("input")).unwrap();
    let answers = finish(studio.command(BINARY, "lsp --no-audio").stdin(input)).stdout;
    for code in ["-32002", "-32700", "-32600"] {
        assert!(answers.contains(code), "{answers}");
    }

    let mut editor = Editor::new();
    editor.open("s bd");
    let params =
        json!({"textDocument": {"uri": editor.uri}, "contentChanges": [{"text": "// HALF PAIR \\ud800\nnew: s sd"}]});
    let change = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params}).to_string();
    editor.send(&change.replace("HALF", r"\ud83d").replace("PAIR", r"\ud83d\ude00"));
    assert_eq!(editor.ask("documentSymbol")[0]["name"], "new");
}
