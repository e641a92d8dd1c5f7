//! Graphviz's DOT. Subgraphs are flattened, and ports are ignored.

use std::borrow::Cow;

use indexmap::IndexMap;

use super::document::Document;
use crate::collector::Collector;
use crate::error::{Parsed, Problem};
use crate::limits::MAX_NESTING;
use crate::memory::check_rows;
use crate::{Names, ReadOptions, Reading};

/// An edge of a document takes the memory of this many rows of a table.
const ROWS_PER_EDGE: f64 = 8.0;

#[derive(Clone, PartialEq)]
enum Token<'t> {
    /// A name without quotes, which may be a keyword.
    Word(&'t str),
    Text(Cow<'t, str>),
    Arrow,
    Mark(char),
    End,
}

#[derive(Clone)]
struct Tokens<'t> {
    text: &'t str,
    rest: &'t str,
}

impl<'t> Tokens<'t> {
    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn skip_comments(&mut self) {
        loop {
            self.rest = self.rest.trim_start();
            let end = match self.rest.as_bytes() {
                [b'/', b'/', ..] | [b'#', ..] => "\n",
                [b'/', b'*', ..] => "*/",
                _ => return,
            };
            self.rest = self.rest[1..].split_once(end).map_or("", |parts| parts.1);
        }
    }

    fn next(&mut self) -> Parsed<Token<'t>> {
        self.skip_comments();
        let rest = self.rest;
        let is_letter = |c: char| {
            c.is_alphanumeric() || c == '_' || c == '.' || !c.is_ascii() && !c.is_whitespace()
        };
        let (token, length) = match rest.chars().next() {
            None => (Token::End, 0),
            Some('-') if rest[1..].starts_with(['>', '-']) => (Token::Arrow, 2),
            Some('"') => self.quoted()?,
            Some('<') => self.html()?,
            Some(c) if is_letter(c) || c == '-' => {
                let length = c.len_utf8()
                    + rest[c.len_utf8()..]
                        .find(|c| !is_letter(c))
                        .unwrap_or(rest.len() - c.len_utf8());
                (Token::Word(&rest[..length]), length)
            }
            Some(c) => (Token::Mark(c), c.len_utf8()),
        };
        self.rest = &rest[length..];
        Ok(token)
    }

    fn quoted(&self) -> Parsed<(Token<'t>, usize)> {
        let (inside, mut is_escaped) = (&self.rest[1..], false);
        let closes = |c: char| {
            let was_escaped = is_escaped;
            is_escaped = c == '\\' && !was_escaped;
            c == '"' && !was_escaped
        };
        let text = &inside[..inside
            .find(closes)
            .ok_or_else(|| Problem::at(self.offset(), "a string opens here and is not closed"))?];
        let plain = if text.contains('\\') {
            text.replace("\\\"", "\"").replace("\\\r\n", "").replace("\\\n", "").into()
        } else {
            text.into()
        };
        Ok((Token::Text(plain), text.len() + 2))
    }

    fn html(&self) -> Parsed<(Token<'t>, usize)> {
        let mut depth = 0;
        let closes = |c: char| {
            depth += i32::from(c == '<') - i32::from(c == '>');
            depth == 0
        };
        let end = self
            .rest
            .find(closes)
            .ok_or_else(|| Problem::at(self.offset(), "a < opens here and is not closed"))?;
        Ok((Token::Text(self.rest[1..end].into()), end + 1))
    }

    /// Takes the next token if it is this one. Keywords are in any case.
    fn takes(&mut self, wanted: Token<'_>) -> bool {
        let mut ahead = self.clone();
        let is_next = match (ahead.next(), wanted) {
            (Ok(Token::Word(word)), Token::Word(keyword)) => word.eq_ignore_ascii_case(keyword),
            (token, wanted) => token.is_ok_and(|token| token == wanted),
        };
        if is_next {
            *self = ahead;
        }
        is_next
    }

    fn name(&mut self) -> Parsed<Cow<'t, str>> {
        let mut name = match self.next()? {
            Token::Word(word) => word.into(),
            Token::Text(text) => text,
            Token::End => {
                return Err(Problem::at(
                    self.offset(),
                    "the file ends inside the graph; is it cut short?",
                ));
            }
            _ => return Err(Problem::at(self.offset(), "a name is expected here")),
        };
        while self.takes(Token::Mark('+')) {
            let Token::Text(more) = self.next()? else {
                return Err(Problem::at(self.offset(), "a string is expected after +"));
            };
            name.to_mut().push_str(&more);
        }
        Ok(name)
    }

    /// Reads up to the graph's `{`, and says whether it is undirected.
    fn opening(&mut self) -> Option<bool> {
        self.takes(Token::Word("strict"));
        let undirected = self.takes(Token::Word("graph"));
        let has_keyword = undirected || self.takes(Token::Word("digraph"));
        (has_keyword
            && (self.takes(Token::Mark('{'))
                || self.name().is_ok() && self.takes(Token::Mark('{'))))
        .then_some(undirected)
    }
}

pub(super) fn recognise(head: &str) -> bool {
    Tokens { text: head, rest: head }.opening().is_some()
}

/// A later value replaces an earlier one.
type Attributes<'t> = IndexMap<Cow<'t, str>, Cow<'t, str>>;
type Ends<'t> = [Cow<'t, str>; 2];

struct Parser<'o, 't> {
    tokens: Tokens<'t>,
    document: Document<'o>,
    edges: f64,
    /// A strict graph has one edge for each pair, which later statements may change. Each has its offset.
    strict: Option<IndexMap<Ends<'t>, (usize, Attributes<'t>)>>,
}

pub(super) fn read(text: &str, options: &ReadOptions, reading: &mut Reading) -> Parsed<Collector> {
    let mut tokens = Tokens { text, rest: text };
    let strict = tokens.takes(Token::Word("strict")).then(IndexMap::new);
    let undirected =
        tokens.opening().ok_or_else(|| Problem::new("a DOT file opens like `digraph {`"))?;
    let mut parser =
        Parser { tokens, document: Document::new(options, undirected), edges: 0.0, strict };
    parser.statements(Attributes::new(), 0)?;
    for ([source, target], (offset, attributes)) in parser.strict.take().into_iter().flatten() {
        parser.add_edge(offset, [&source, &target], &attributes)?;
    }
    if parser.tokens.next()? != Token::End {
        return Err(Problem::at(
            parser.tokens.offset(),
            "something follows the graph; keep one to a file",
        ));
    }
    // Programs number the nodes, and name them in labels.
    let is_made_up =
        |id: &str| id.trim_start_matches(['n', 'N', 'o', 'd', 'e']).parse::<u64>().is_ok();
    let names = if parser.document.ids().all(is_made_up) { Names::Label } else { Names::Id };
    parser.document.finish(names, reading)
}

impl<'t> Parser<'_, 't> {
    /// Reads up to the closing brace, and gives the nodes that were named. `defaults` are those for edges.
    fn statements(
        &mut self,
        mut defaults: Attributes<'t>,
        depth: usize,
    ) -> Parsed<Vec<Cow<'t, str>>> {
        if depth > MAX_NESTING {
            return Err(Problem::at(
                self.tokens.offset(),
                format!("subgraphs are nested deeper than the limit of {MAX_NESTING}"),
            ));
        }
        let mut named = Vec::new();
        while !self.tokens.takes(Token::Mark('}')) {
            if self.tokens.takes(Token::Word("edge")) {
                defaults.extend(self.edge_attributes()?);
            } else if self.tokens.takes(Token::Word("node"))
                || self.tokens.takes(Token::Word("graph"))
            {
                self.attributes()?;
            } else if !self.tokens.takes(Token::Mark(';')) && !self.takes_setting()? {
                let nodes = self.chain(&defaults, depth)?;
                named.extend(nodes.into_iter().filter(|_| depth > 0));
            }
        }
        named.sort_unstable();
        named.dedup();
        Ok(named)
    }

    /// Such as `rankdir = LR`.
    fn takes_setting(&mut self) -> Parsed<bool> {
        let mut ahead = self.tokens.clone();
        if ahead.name().is_err() || !ahead.takes(Token::Mark('=')) {
            return Ok(false);
        }
        self.tokens = ahead;
        self.tokens.name().map(|_| true)
    }

    /// A node, or nodes with arrows between them.
    fn chain(&mut self, defaults: &Attributes<'t>, depth: usize) -> Parsed<Vec<Cow<'t, str>>> {
        self.tokens.skip_comments();
        let (offset, mut stages) = (self.tokens.offset(), vec![self.stage(defaults, depth)?]);
        while self.tokens.takes(Token::Arrow) {
            stages.push(self.stage(defaults, depth)?);
        }
        if let [nodes] = &stages[..] {
            let own = self.attributes()?;
            // igraph writes a node's name as an attribute of its own.
            let label = own.get("label").filter(|&label| label != "\\N").or(own.get("name"));
            nodes.iter().for_each(|node| self.document.node(node, label.map(|label| &**label)));
            return Ok(stages.concat());
        }
        let (own, mut all) = (self.edge_attributes()?, defaults.clone());
        all.extend(own.clone());
        for pair in stages.windows(2) {
            self.edges += pair[0].len() as f64 * pair[1].len() as f64;
            check_rows(self.edges * ROWS_PER_EDGE)?;
            for (source, target) in
                pair[0].iter().flat_map(|source| pair[1].iter().map(move |target| (source, target)))
            {
                let Some(edges) = &mut self.strict else {
                    self.add_edge(offset, [source, target], &all)?;
                    continue;
                };
                let reverse = [target.clone(), source.clone()];
                let is_reverse = self.document.undirected && edges.contains_key(&reverse);
                let ends = if is_reverse { reverse } else { [source.clone(), target.clone()] };
                edges
                    .entry(ends)
                    .or_insert_with(|| (offset, defaults.clone()))
                    .1
                    .extend(own.clone());
            }
        }
        Ok(stages.concat())
    }

    fn add_edge(
        &mut self,
        offset: usize,
        [source, target]: [&str; 2],
        attributes: &Attributes<'t>,
    ) -> Parsed<()> {
        let direction = attributes.get("dir").map(|dir| &**dir);
        let ends = if direction == Some("back") { [target, source] } else { [source, target] };
        self.document.edge(
            offset,
            ends.map(Some),
            direction.map(|dir| dir == "both" || dir == "none"),
        )?;
        attributes.iter().for_each(|(name, value)| self.document.attribute(offset, name, value));
        Ok(())
    }

    /// Only those that are read, since defaults are copied to every edge.
    fn edge_attributes(&mut self) -> Parsed<Attributes<'t>> {
        let mut attributes = self.attributes()?;
        attributes.retain(|name, _| name == "dir" || self.document.reads(name));
        Ok(attributes)
    }

    /// The nodes at one end of an arrow.
    fn stage(&mut self, defaults: &Attributes<'t>, depth: usize) -> Parsed<Vec<Cow<'t, str>>> {
        let is_subgraph = self.tokens.takes(Token::Word("subgraph"));
        if self.tokens.takes(Token::Mark('{'))
            || is_subgraph && self.tokens.name().is_ok() && self.tokens.takes(Token::Mark('{'))
        {
            return self.statements(defaults.clone(), depth + 1);
        }
        let mut nodes = Vec::new();
        while nodes.is_empty() || self.tokens.takes(Token::Mark(',')) {
            let name = self.tokens.name()?;
            while self.tokens.takes(Token::Mark(':')) {
                self.tokens.name()?;
            }
            self.document.node(&name, None);
            nodes.push(name);
        }
        Ok(nodes)
    }

    fn attributes(&mut self) -> Parsed<Attributes<'t>> {
        let mut attributes = Attributes::new();
        while self.tokens.takes(Token::Mark('[')) {
            while !self.tokens.takes(Token::Mark(']')) {
                let name = self.tokens.name()?;
                if self.tokens.takes(Token::Mark('=')) {
                    attributes.insert(name, self.tokens.name()?);
                }
                _ = self.tokens.takes(Token::Mark(',')) || self.tokens.takes(Token::Mark(';'));
            }
        }
        Ok(attributes)
    }
}
