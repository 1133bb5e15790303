//! The trees that every peer builds, with the same constructors.

use crate::common::contestant::Contestant;
use serde_json::Value;
use std::hint::black_box;
use std::time::{Duration, Instant};

#[derive(Debug)]
pub enum Expr<'text> {
    Number(&'text str),
    Variable(&'text str),
    Binary(char, Box<[Self; 2]>),
}

impl Expr<'_> {
    #[inline]
    pub fn binary(operator: char, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new([left, right]))
    }
}

/// The text of a JSON string token.
#[inline]
pub fn json_string(quoted: &str) -> String {
    if quoted.contains('\\') {
        serde_json::from_str(quoted).expect("a string that serde_json takes")
    } else {
        quoted[1..quoted.len() - 1].to_owned()
    }
}

#[inline]
pub fn json_number(digits: &str) -> Value {
    Value::Number(digits.parse().expect("a number that serde_json takes"))
}

#[inline]
pub fn json_object(members: Vec<(String, Value)>) -> Value {
    let mut object = serde_json::Map::new();
    object.extend(members);
    Value::Object(object)
}

#[derive(Debug)]
pub enum Tree<'text> {
    Arithmetic(Expr<'text>),
    Json(Value),
}

struct Builder {
    inputs: Vec<String>,
    build: fn(&str) -> Option<Tree<'_>>,
}

pub fn builder(sentences: &[String], build: fn(&str) -> Option<Tree<'_>>) -> Box<dyn Contestant> {
    let inputs = sentences.to_vec();
    Box::new(Builder { inputs, build })
}

impl Builder {
    fn trees(&self) -> impl Iterator<Item = Tree<'_>> {
        let trees = self.inputs.iter().map(|input| (self.build)(input));
        trees.map(|tree| tree.expect("a parser refused a sentence"))
    }
}

impl Contestant for Builder {
    fn output(&mut self) -> String {
        self.trees().map(|tree| format!("{tree:?}")).collect()
    }

    fn time(&mut self, rounds: u64) -> Duration {
        let start = Instant::now();
        for tree in (0..rounds).flat_map(|_| self.trees()) {
            black_box(tree);
        }
        start.elapsed()
    }
}
