//! A parser with its inputs, ready to be checked and timed.

use std::fmt::{Display, Write};
use std::hint::black_box;
use std::str::FromStr;
use std::time::{Duration, Instant};

pub trait Contestant {
    /// What it makes of all its inputs, as text that can be compared.
    fn output(&mut self) -> String;

    /// How long it takes to parse all its inputs, `rounds` times over.
    fn time(&mut self, rounds: u64) -> Duration;

    /// The heap of one round, where this process's allocator cannot see it.
    fn foreign_heap(&mut self) -> Option<Heap> {
        None
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Heap {
    pub allocations: u64,
    pub peak: u64,
}

/// Panics unless all make the same of their inputs.
pub fn assert_agreement(contestants: &mut [(&str, Box<dyn Contestant>)]) {
    let Some(((first, contestant), others)) = contestants.split_first_mut() else {
        return;
    };
    let expected = contestant.output();
    assert!(!expected.is_empty(), "{first} gives no output");
    for (name, contestant) in others {
        assert!(contestant.output() == expected, "{name} differs from {first}");
    }
}

/// A parser of tokens that were lexed beforehand. It says whether it accepts them.
pub fn from_tokens<Token: FromStr + 'static, Action: Display + 'static>(
    sentences: &[String],
    parse: impl FnMut(&[Token], &mut Vec<Action>) -> bool + 'static,
) -> Box<dyn Contestant> {
    let token = |word: &str| word.parse().unwrap_or_else(|_| panic!("`{word}` is no token"));
    let tokens = |sentence: &String| sentence.split_whitespace().map(token).collect();
    Box::new(Tracer {
        inputs: sentences.iter().map(tokens).collect(),
        sink: sink_for(sentences),
        parse,
    })
}

/// A lexer and parser. It says whether it accepts the text.
pub fn from_text<Action: Display + 'static>(
    sentences: &[String],
    parse: impl FnMut(&str, &mut Vec<Action>) -> bool + 'static,
) -> Box<dyn Contestant> {
    Box::new(Tracer {
        inputs: sentences.iter().map(|text| text.as_str().into()).collect(),
        sink: sink_for(sentences),
        parse,
    })
}

/// A sink that need not grow, so that whatever is allocated is the parser's.
fn sink_for<Action>(sentences: &[String]) -> Vec<Action> {
    let longest = sentences.iter().map(String::len).max().unwrap_or(0);
    Vec::with_capacity(4 * longest + 16)
}

struct Tracer<Input: ?Sized, Action, Parse> {
    inputs: Vec<Box<Input>>,
    sink: Vec<Action>,
    parse: Parse,
}

impl<Input: ?Sized, Action, Parse> Tracer<Input, Action, Parse>
where
    Parse: FnMut(&Input, &mut Vec<Action>) -> bool,
{
    /// Out of line, so that the code that is checked is the code that is timed.
    #[inline(never)]
    fn trace(parse: &mut Parse, input: &Input, sink: &mut Vec<Action>) {
        sink.clear();
        assert!(parse(input, sink), "a parser refused a sentence");
    }
}

impl<Input: ?Sized, Action: Display, Parse> Contestant for Tracer<Input, Action, Parse>
where
    Parse: FnMut(&Input, &mut Vec<Action>) -> bool,
{
    fn output(&mut self) -> String {
        let mut output = String::new();
        for input in &self.inputs {
            Self::trace(&mut self.parse, input, &mut self.sink);
            for action in &self.sink {
                write!(output, "{action} ").expect("a string takes any text");
            }
        }
        output
    }

    fn time(&mut self, rounds: u64) -> Duration {
        let start = Instant::now();
        for input in (0..rounds).flat_map(|_| &self.inputs) {
            Self::trace(&mut self.parse, black_box(input), &mut self.sink);
            black_box(&self.sink);
        }
        start.elapsed()
    }
}
