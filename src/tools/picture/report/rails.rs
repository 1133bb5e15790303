//! Railroad diagrams, drawn from the syntax tree so that they show what the user wrote.

use railroad::{
    Choice, Comment, Diagram, Empty, Link, Node, NonTerminal, Optional, Repeat, Sequence,
    SimpleEnd, SimpleStart, Stack, Terminal,
};

use super::html::Anchor;
use super::index::{Index, Written};
use crate::front::syntax::{Expression, Form, Repetition, Term, Text};
use crate::support::diagnostic::printable;
use crate::tools::picture::markup::shorten;

/// A term wider than this many pixels goes on in another line.
const MAX_WIDTH: i64 = 820;
/// A box shows this many characters.
const MAX_TEXT: usize = 60;

type Rail = Box<dyn Node>;

/// An `<svg>` element for all of a rule's terms.
pub(super) fn diagram(index: &Index, rule: &Written) -> String {
    let terms = rule.definitions.iter().flat_map(|definition| {
        let parameters = &definition.parameters;
        let painter = Painter { index, parameters };
        definition.terms.iter().map(move |term| painter.term(term))
    });
    let rails: Vec<Rail> =
        vec![Box::new(SimpleStart), choice(terms.collect()), Box::new(SimpleEnd)];
    let mut diagram = Diagram::new(Sequence::new(rails));
    let size = diagram.compute_geometry();
    for (name, pixels) in [("width", size.width), ("height", size.height)] {
        diagram.attr(name.to_owned()).or_insert(pixels.to_string());
    }
    diagram.to_string()
}

fn choice(rails: Vec<Rail>) -> Rail {
    match <[Rail; 1]>::try_from(rails) {
        Ok([only]) => only,
        Err(rails) => Box::new(Choice::new(rails)),
    }
}

fn caption(text: &str) -> String {
    printable(&shorten(text, MAX_TEXT))
}

struct Painter<'a> {
    index: &'a Index<'a>,
    parameters: &'a [Text],
}

impl Painter<'_> {
    fn term(&self, term: &Term) -> Rail {
        let parts = (term.parts.iter()).map(|part| self.expression(&part.expression));
        let zero = (term.fails).then(|| Box::new(Comment::new("0".to_owned())) as Rail);
        let mut lines: Vec<Sequence<Rail>> = Vec::new();
        let mut used = 0;
        for rail in parts.chain(zero) {
            let width = rail.compute_geometry().width;
            used += width;
            match lines.last_mut() {
                Some(line) if used <= MAX_WIDTH => _ = line.push(rail),
                _ => {
                    lines.push(Sequence::new(vec![rail]));
                    used = width;
                }
            }
        }
        match <[_; 1]>::try_from(lines) {
            Ok([line]) => Box::new(line),
            Err(lines) if lines.is_empty() => Box::new(Empty),
            Err(lines) => Box::new(Stack::new(lines)),
        }
    }

    fn expression(&self, expression: &Expression) -> Rail {
        match &expression.form {
            Form::Name(name) => self.name(name, name),
            Form::Literal(text) => Box::new(Terminal::new(caption(&format!("{text:?}")))),
            Form::Action(name) => Box::new(Comment::new(caption(&format!("@{name}")))),
            Form::Instance(name, _) => {
                let text = &self.index.report.text[expression.span.start..expression.span.end];
                let words: Vec<_> = text.lines().map(str::trim).collect();
                self.name(&name.text, &words.join(" "))
            }
            Form::Group(terms) => choice(terms.iter().map(|term| self.term(term)).collect()),
            Form::Repeat(item, repetition) => {
                let item = self.expression(item);
                match repetition {
                    Repetition::Optional => Box::new(Optional::new(item)),
                    Repetition::Star => Box::new(Optional::new(Repeat::new(item, Empty))),
                    Repetition::Plus => Box::new(Repeat::new(item, Empty)),
                }
            }
        }
    }

    fn name(&self, name: &str, text: &str) -> Rail {
        let text = caption(text);
        if self.parameters.iter().any(|it| it.text == name) {
            return Box::new(NonTerminal::new(text));
        }
        if let Some(&rule) = self.index.names.get(name) {
            let target = format!("#{}", Anchor::Rule(rule));
            return Box::new(Link::new(NonTerminal::new(text), target));
        }
        match self.index.actions.contains(name) {
            true => Box::new(Comment::new(format!("@{text}"))),
            false => Box::new(Terminal::new(text)),
        }
    }
}
