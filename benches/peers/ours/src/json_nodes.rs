//! The tree that a user would write by hand in place of `--with ast`.
#![expect(dead_code, reason = "the tree is built and dropped, and only its members are counted")]

use crate::json::{Actions, Span};
use std::convert::Infallible;

pub struct Node<'a> {
    kind: Kind<'a>,
    span: Span,
}

enum Kind<'a> {
    Object(Vec<Member<'a>>),
    Array(Vec<Node<'a>>),
    String(&'a str),
    Number(&'a str),
    Bool(bool),
    Null,
}

pub struct Member<'a> {
    key: &'a str,
    value: Node<'a>,
    span: Span,
}

impl Node<'_> {
    pub fn count_members(&self) -> usize {
        match &self.kind {
            Kind::Object(members) => members.iter().map(|it| 1 + it.value.count_members()).sum(),
            Kind::Array(elements) => elements.iter().map(Self::count_members).sum(),
            _ => 0,
        }
    }
}

pub struct Nodes;

type Built<T> = Result<T, Infallible>;

impl<'a> Actions<&'a str> for Nodes {
    type Error = Infallible;
    type Value = Node<'a>;
    type Member = Member<'a>;

    fn object(&mut self, members: Vec<Member<'a>>, span: Span) -> Built<Node<'a>> {
        Ok(Node { kind: Kind::Object(members), span })
    }

    fn array(&mut self, elements: Vec<Node<'a>>, span: Span) -> Built<Node<'a>> {
        Ok(Node { kind: Kind::Array(elements), span })
    }

    fn string(&mut self, text: &'a str, span: Span) -> Built<Node<'a>> {
        Ok(Node { kind: Kind::String(text), span })
    }

    fn number(&mut self, text: &'a str, span: Span) -> Built<Node<'a>> {
        Ok(Node { kind: Kind::Number(text), span })
    }

    fn true_(&mut self, span: Span) -> Built<Node<'a>> {
        Ok(Node { kind: Kind::Bool(true), span })
    }

    fn false_(&mut self, span: Span) -> Built<Node<'a>> {
        Ok(Node { kind: Kind::Bool(false), span })
    }

    fn null(&mut self, span: Span) -> Built<Node<'a>> {
        Ok(Node { kind: Kind::Null, span })
    }

    fn member(&mut self, key: &'a str, value: Node<'a>, span: Span) -> Built<Member<'a>> {
        Ok(Member { key, value, span })
    }
}
