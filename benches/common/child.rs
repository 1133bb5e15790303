//! A parser in a process of its own, which times itself.
//!
//! The process reads the number of sentences, then each one's length and token numbers. After that
//! it answers each request, a letter and a number of rounds, with one line: `o` with the actions,
//! `t` with the nanoseconds taken, `h` with the number of allocations and their peak in bytes.

use super::contestant::{Contestant, Heap};
use super::description::Description;
use std::io::{BufRead, BufReader, Write};
use std::process::{ChildStdout, Command, Stdio};
use std::time::Duration;

struct Child {
    process: std::process::Child,
    answers: BufReader<ChildStdout>,
}

pub fn spawn(
    command: &mut Command,
    description: &Description,
    sentences: &[String],
) -> Box<dyn Contestant> {
    let command = command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut process = command.spawn().expect("a parser that starts");
    let answers = BufReader::new(process.stdout.take().expect("a pipe"));
    let mut input = sentences.len().to_string();
    for sentence in sentences {
        input += &format!("\n{}", sentence.split_whitespace().count());
        for word in sentence.split_whitespace() {
            let number = description.token_number(word);
            input += &format!(" {}", number.unwrap_or_else(|| panic!("`{word}` is no token")));
        }
    }
    let mut child = Child { process, answers };
    child.send(&input);
    Box::new(child)
}

impl Child {
    fn send(&mut self, line: &str) {
        let requests = self.process.stdin.as_mut().expect("a pipe");
        writeln!(requests, "{line}").expect("a parser that reads");
    }

    fn ask(&mut self, request: char, rounds: u64) -> String {
        self.send(&format!("{request} {rounds}"));
        let mut answer = String::new();
        self.answers.read_line(&mut answer).expect("an answer");
        assert_eq!(answer.pop(), Some('\n'), "the parser's process ended early");
        answer
    }
}

impl Contestant for Child {
    fn output(&mut self) -> String {
        self.ask('o', 1)
    }

    fn time(&mut self, rounds: u64) -> Duration {
        Duration::from_nanos(self.ask('t', rounds).parse().expect("nanoseconds"))
    }

    fn foreign_heap(&mut self) -> Option<Heap> {
        let answer = self.ask('h', 1);
        let (allocations, peak) = answer.split_once(' ')?;
        Some(Heap { allocations: allocations.parse().ok()?, peak: peak.parse().ok()? })
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        // Waiting closes the input, at which the process ends.
        let _ = self.process.wait();
    }
}
