//! Graph Modelling Language: nested lists of keys and values.

use std::borrow::Cow;

use super::document::Document;
use super::values::unescape;
use crate::collector::Collector;
use crate::error::{Parsed, Problem, quoted};
use crate::limits::MAX_NESTING;
use crate::{Names, ReadOptions, Reading};

#[derive(PartialEq)]
enum Token<'t> {
    Open,
    Close,
    Word(&'t str),
    Text(&'t str),
}

struct Tokens<'t> {
    text: &'t str,
    rest: &'t str,
}

impl<'t> Tokens<'t> {
    /// The next token and its offset.
    fn next(&mut self) -> Parsed<Option<(usize, Token<'t>)>> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest.trim_start_matches(|c| c != '\n' && c != '\r').trim_start();
        }
        let (rest, offset) = (self.rest, self.text.len() - self.rest.len());
        let (token, length) = match rest.as_bytes().first() {
            None => return Ok(None),
            Some(b'[') => (Token::Open, 1),
            Some(b']') => (Token::Close, 1),
            Some(b'"') => {
                let length = rest[1..]
                    .find('"')
                    .ok_or_else(|| Problem::at(offset, "a string opens here and is not closed"))?;
                (Token::Text(&rest[1..=length]), length + 2)
            }
            Some(_) => {
                let length = rest
                    .find(|c: char| c.is_whitespace() || "[]\"".contains(c))
                    .unwrap_or(rest.len());
                (Token::Word(&rest[..length]), length)
            }
        };
        self.rest = &rest[length..];
        Ok(Some((offset, token)))
    }
}

/// Whether lower-case text opens with a few keys and values and then `graph [`.
pub(crate) fn recognise(head: &str) -> bool {
    let mut tokens = Tokens { text: head, rest: head };
    let mut next = || tokens.next().ok().flatten().map(|token| token.1);
    let mut pairs = std::iter::from_fn(|| next().zip(next())).take(8);
    pairs.any(|pair| pair == (Token::Word("graph"), Token::Open))
}

pub(crate) fn read(text: &str, options: &ReadOptions, reading: &mut Reading) -> Parsed<Collector> {
    let mut tokens = Tokens { text, rest: text };
    let mut document = Document::new(options, true);
    let (mut path, mut graphs) = (Vec::new(), 0);
    let (mut item, mut item_offset) = (Vec::new(), 0);
    while let Some((offset, token)) = tokens.next()? {
        let key = match token {
            Token::Word(key) => key,
            Token::Close if !path.is_empty() => {
                if let ["graph", kind] = path[..] {
                    add_item(&mut document, kind, item_offset, &std::mem::take(&mut item))?;
                }
                path.pop();
                continue;
            }
            _ => return Err(Problem::at(offset, "a key is expected here")),
        };
        let value = match tokens.next()?.map(|token| token.1) {
            Some(Token::Word(word)) => Cow::Borrowed(word),
            Some(Token::Text(text)) => unescape(text),
            Some(Token::Open) => {
                path.push(key);
                graphs += usize::from(path == ["graph"]);
                item_offset = if path.len() == 2 { offset } else { item_offset };
                if path.len() > MAX_NESTING {
                    return Err(Problem::at(
                        offset,
                        format!("lists are nested deeper than the limit of {MAX_NESTING}"),
                    ));
                } else if graphs > 1 {
                    return Err(Problem::at(
                        offset,
                        "a second graph starts here; keep one to a file",
                    ));
                }
                continue;
            }
            _ => return Err(Problem::at(offset, format!("the key {} has no value", quoted(key)))),
        };
        match path[..] {
            ["graph"] if key == "directed" => document.undirected = value == "0",
            ["graph", _] => item.push((key, value)),
            _ => {}
        }
    }
    if !path.is_empty() {
        return Err(Problem::at(text.len(), "the file ends inside a list; is it cut short?"));
    }
    document.finish(Names::Label, reading)
}

fn add_item(
    document: &mut Document<'_>,
    kind: &str,
    offset: usize,
    item: &[(&str, Cow<'_, str>)],
) -> Parsed<()> {
    let get = |wanted: &str| item.iter().find(|pair| pair.0 == wanted).map(|pair| &*pair.1);
    if kind == "node" {
        let id = get("id")
            .filter(|id| !id.is_empty())
            .ok_or_else(|| Problem::at(offset, "a node has no id"))?;
        document.node(id, get("label").or_else(|| get("name")));
    } else if kind == "edge" {
        document.edge(
            offset,
            [get("source"), get("target")],
            get("directed").map(|directed| directed == "0"),
        )?;
        item.iter().for_each(|(key, value)| document.attribute(offset, key, value));
    }
    Ok(())
}
