//! Bison's own canonical LR(1) parser for a yacc file, run from the tables of its XML report.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;

use super::program::feed;

pub struct Bison {
    /// By Bison's rule number, without the useless ones at the end.
    pub rules: Vec<Rule>,
    /// Whether precedence left any conflict.
    pub has_conflicts: bool,
    states: Vec<HashMap<String, Move>>,
}

pub struct Rule {
    pub head: String,
    pub body: Vec<String>,
}

#[derive(Clone, Copy)]
enum Move {
    Enter(usize),
    Reduce(usize),
    Accept,
    Reject,
}

impl Bison {
    /// Leaves the parser in `folder` as `parser.c`. Fails with Bison's message.
    pub fn new(folder: &Path, file: &Path) -> Result<Self, String> {
        let mut command = Command::new("bison");
        command.args(["-Flr.type=canonical-lr", "-Wnone", "--xml=report.xml", "-o", "parser.c"]);
        let outcome = feed(command.arg(file).current_dir(folder), b"");
        if outcome.status != Some(0) {
            return Err(outcome.stderr);
        }
        let mut bison = Self { rules: Vec::new(), has_conflicts: false, states: Vec::new() };
        let mut is_useful = false;
        for line in fs::read_to_string(folder.join("report.xml")).unwrap().lines() {
            let attribute = |name: &str| between(line, &format!(" {name}=\""), '"');
            let mut add = |step| {
                bison.states.last_mut().unwrap().insert(attribute("symbol"), step);
            };
            match line.trim_start().split([' ', '>']).next().unwrap() {
                "<rule" => is_useful = attribute("usefulness") != "useless-in-grammar",
                "<lhs" if is_useful => {
                    bison.rules.push(Rule { head: between(line, ">", '<'), body: Vec::new() })
                }
                "</rules" => is_useful = false,
                "<symbol" if is_useful => {
                    bison.rules.last_mut().unwrap().body.push(between(line, ">", '<'));
                }
                "<state" => bison.states.push(HashMap::new()),
                "<transition" => add(Move::Enter(attribute("state").parse().unwrap())),
                "<error" => add(Move::Reject),
                "<reduction" if attribute("enabled") == "false" => bison.has_conflicts = true,
                "<reduction" => add(attribute("rule").parse().map_or(Move::Accept, Move::Reduce)),
                _ => {}
            }
        }
        Ok(bison)
    }

    /// The numbers of the rules that Bison reduces by, or the index of the token that it rejects.
    pub fn parse(&self, input: &str) -> Result<Vec<usize>, usize> {
        let tokens: Vec<_> = input.split_whitespace().collect();
        let (mut stack, mut trace, mut index) = (vec![0], Vec::new(), 0);
        loop {
            let state = &self.states[stack[stack.len() - 1]];
            let lexeme = tokens.get(index).copied().unwrap_or(self.end());
            match state.get(lexeme).or(state.get("$default")) {
                Some(&Move::Enter(next)) => {
                    stack.push(next);
                    index = tokens.len().min(index + 1);
                }
                Some(&Move::Reduce(number)) => {
                    let rule = &self.rules[number];
                    stack.truncate(stack.len() - rule.body.len());
                    let Move::Enter(next) = self.states[stack[stack.len() - 1]][&rule.head] else {
                        panic!("no state follows {}", rule.head);
                    };
                    stack.push(next);
                    trace.push(number);
                    assert!(trace.len() < 1_000_000, "Bison loops on {input}");
                }
                Some(Move::Accept) => return Ok(trace),
                Some(Move::Reject) | None => return Err(index),
            }
        }
    }

    /// The name of the end of the input.
    pub fn end(&self) -> &str {
        &self.rules[0].body[1]
    }

    /// Random sentences, each followed by a damaged copy, as `--tokens` takes them.
    pub fn inputs(&self, random: &mut Rng, count: usize) -> Vec<String> {
        let heights = self.heights();
        let is_token = |symbol: &&str| {
            !heights.contains_key(symbol) && *symbol != "error" && *symbol != self.end()
        };
        let symbols = self.rules.iter().flat_map(|rule| &rule.body);
        let tokens: Vec<_> = symbols.map(String::as_str).filter(is_token).collect();
        let mut inputs = vec![String::new()];
        while inputs.len() < count {
            let mut sentence = self.sentence(random, &heights);
            sentence.retain(is_token);
            inputs.push(sentence.join(" "));
            for _ in 0..random.usize(1..3) {
                let start = random.usize(..=sentence.len());
                let removed = [0, 1, 1, sentence.len()][random.usize(..4)];
                let inserted = random.choice(&tokens).filter(|_| removed == 0 || random.bool());
                sentence.splice(start..sentence.len().min(start + removed), inserted.copied());
            }
            inputs.push(sentence.join(" "));
        }
        inputs
    }

    fn sentence(&self, random: &mut Rng, heights: &HashMap<&str, usize>) -> Vec<&str> {
        let mut free_choices = random.usize(1..25);
        let (mut pending, mut sentence) = (vec![self.rules[0].body[0].as_str()], Vec::new());
        while let Some(symbol) = pending.pop() {
            let Some(&least) = heights.get(symbol) else {
                sentence.push(symbol);
                continue;
            };
            let is_lower =
                |part: &String| heights.get(part.as_str()).is_none_or(|&own| own < least);
            let rules = self.rules.iter().filter(|rule| rule.head == symbol);
            let rules: Vec<_> =
                rules.filter(|rule| free_choices > 0 || rule.body.iter().all(is_lower)).collect();
            free_choices = free_choices.saturating_sub(1);
            pending.extend(random.choice(rules).unwrap().body.iter().rev().map(String::as_str));
        }
        sentence
    }

    /// Ranks the nonterminals so that each has a rule made of tokens and lower ones.
    fn heights(&self) -> HashMap<&str, usize> {
        let mut heights = HashMap::new();
        let is_token = |symbol: &String| self.rules.iter().all(|rule| rule.head != *symbol);
        while let Some(rule) = self.rules.iter().find(|rule| {
            let is_ranked = |symbol: &String| heights.contains_key(symbol.as_str());
            !is_ranked(&rule.head) && rule.body.iter().all(|part| is_ranked(part) || is_token(part))
        }) {
            heights.insert(rule.head.as_str(), heights.len());
        }
        heights
    }
}

/// What `qg run --lines` prints for a result of [`Bison::parse`].
pub fn line(result: Result<Vec<usize>, usize>) -> String {
    match result {
        Ok(trace) => trace.iter().map(|number| format!("r{number}")).collect::<Vec<_>>().join(" "),
        Err(index) => format!("error {index}"),
    }
}

/// The XML text between `start` and the next `end`, with spaces escaped so that it is one word.
fn between(line: &str, start: &str, end: char) -> String {
    let text = line.split_once(start).unwrap().1.split_once(end).unwrap().0;
    let entities = [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&amp;", "&"), (" ", r"\x20")];
    entities.iter().fold(text.to_owned(), |text, (entity, plain)| text.replace(entity, plain))
}
