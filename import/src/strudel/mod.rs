//! Strudel's JavaScript, read by tree-sitter.

mod arguments;
mod constant;
mod expression;
mod function;
mod method;
mod statement;
mod tracks;

use std::collections::HashMap;
use std::ops::ControlFlow;

use strd_grammar::Span;
use tree_sitter::{Node, ParseOptions, Parser, Tree};

use self::constant::Constant;
pub use self::method::is_drawing;
use self::tracks::Tracks;
use crate::code::Code;
use crate::comment::{Comment, Comments, starts_line};
use crate::draft::{Draft, Translation};
use crate::remark::{Failure, Obstacle, Result};
use crate::scope::{Scope, Shape};

/// The parser reports after every hundred steps. This allows 25 steps a byte, where real code takes about one.
const BYTES_FOR_A_REPORT: usize = 4;

struct Reader<'a> {
    draft: Draft<'a>,
    scope: Scope,
    tracks: Tracks,
    /// The values that are known without running anything, by their names in strd.
    constants: HashMap<String, Constant>,
    /// For each of the song's functions, what each parameter is if it is left out.
    defaults: HashMap<String, Vec<Option<Code>>>,
    /// The methods that the song has added, and their names in strd.
    methods: HashMap<String, String>,
    /// What `setDefaultVoicings` chose.
    dictionary: Option<Code>,
    /// What the next function's first parameter will be given.
    subject: Shape,
}

pub(crate) fn translate(text: &str, scope: Scope) -> Translation {
    let Some(tree) = parse(text) else {
        let (mut draft, whole) = (Draft::new(text, Comments::default()), Span::new(0, text.len()));
        draft.statement(whole, Err(Obstacle::TooMuch.at(whole)));
        return draft.finish();
    };
    let (constants, defaults, methods, tracks, dictionary, subject) = Default::default();
    let draft = Draft::new(text, comments(&tree, text));
    let mut reader = Reader { draft, scope, tracks, constants, defaults, methods, dictionary, subject };
    reader.program(&children(tree.root_node()));
    reader.draft.finish()
}

fn parse(text: &str) -> Option<Tree> {
    let (mut parser, mut reports) = (Parser::new(), 0..100 + text.len() / BYTES_FOR_A_REPORT);
    parser.set_language(&tree_sitter_javascript::LANGUAGE.into()).ok()?;
    let mut carry_on = |_: &_| reports.next().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()));
    let options = ParseOptions::new().progress_callback(&mut carry_on);
    parser.parse_with_options(&mut |at, _| text.as_bytes().get(at..).unwrap_or_default(), None, Some(options))
}

fn comments(tree: &Tree, text: &str) -> Comments {
    let (mut cursor, mut found) = (tree.walk(), Vec::new());
    loop {
        let node = cursor.node();
        if node.kind() == "comment" {
            let (written, is_first) = (&text[node.byte_range()], starts_line(text, node.start_byte()));
            let comment = match written.strip_prefix("/*") {
                Some(words) => Comment::block(words.strip_suffix("*/").unwrap_or(words), is_first),
                None => Comment::line(&written[2..], is_first),
            };
            found.push((span(node), comment));
        }
        if !cursor.goto_first_child() {
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return Comments(found);
                }
            }
        }
    }
}

fn span(node: Node) -> Span {
    Span::new(node.start_byte(), node.end_byte())
}

/// Without punctuation and comments.
fn children(node: Node) -> Vec<Node> {
    node.named_children(&mut node.walk()).filter(|child| child.kind() != "comment").collect()
}

fn field<'t>(node: Node<'t>, name: &str) -> Result<Node<'t>> {
    node.child_by_field_name(name).ok_or(unsupported(node))
}

fn unsupported(node: Node) -> Failure {
    Obstacle::Construct.at(span(node))
}

/// What stands inside any parentheses and `await`s.
fn unwrapped(mut node: Node) -> Node {
    while matches!(node.kind(), "parenthesized_expression" | "await_expression")
        && let [inner] = children(node)[..]
    {
        node = inner;
    }
    node
}

impl<'a> Reader<'a> {
    fn text(&self, node: Node) -> &'a str {
        &self.draft.text[node.byte_range()]
    }

    /// The text of what a call calls, and its arguments.
    fn as_call<'t>(&self, node: Node<'t>) -> Option<(&'a str, Vec<Node<'t>>)> {
        let call = Some(unwrapped(node)).filter(|node| node.kind() == "call_expression")?;
        Some((self.text(field(call, "function").ok()?), children(field(call, "arguments").ok()?)))
    }
}
