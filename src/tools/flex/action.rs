//! What the C of an action does, as far as its words tell.
//!
//! The file's own macros are expanded, and its own functions are looked into. So with
//! `#define TOKEN(t) { step(); return t; }` the action `TOKEN(IF)` is known to return `IF`.

use crate::support::id::{HashMap, IndexSet};
use crate::tools::yacc::lexicon::{Terminal, Vocabulary};
use crate::tools::yacc::{code, literal};

/// How often macros are expanded within macros, and the most words that this may give.
const MAX_ROUNDS: usize = 8;
const MAX_WORDS: usize = 20_000;

/// What changes the text that flex reads next.
const STEERING: &str = "REJECT input unput yyinput yyless yymore yyunput yyrestart \
    yy_switch_to_buffer yypop_buffer_state yypush_buffer_state";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Returned {
    Terminal(Terminal),
    /// `yytext[0]`
    FirstByte,
    /// A character that the grammar does not have, or Bison's tokens for a lexical error.
    Invalid,
    /// Only running the C would tell.
    Unknown,
}

#[derive(Default)]
pub(super) struct Effect<'a> {
    /// What it can return, in the order of the code.
    pub(super) returns: Vec<Returned>,
    /// Whether it ends in a `return` that no condition guards.
    pub(super) always_returns: bool,
    /// Whether a result was only inferred from the tokens that an expression mentions.
    pub(super) is_inferred: bool,
    /// The start conditions that it enters. To pop one counts as entering `INITIAL`.
    pub(super) enters: Vec<&'a str>,
    pub(super) steering: IndexSet<&'a str>,
    pub(super) has_condition: bool,
    /// Whether it calls something like `yyerror` or `exit`.
    pub(super) reports_error: bool,
    /// Whether it does more than return.
    pub(super) has_code: bool,
}

struct Macro<'a> {
    parameters: Option<Vec<&'a str>>,
    body: Vec<&'a str>,
}

/// The macros and functions of a flex file.
pub(super) struct Program<'a> {
    vocabulary: &'a Vocabulary,
    macros: HashMap<&'a str, Macro<'a>>,
    functions: HashMap<&'a str, Vec<&'a str>>,
}

impl<'a> Program<'a> {
    pub(super) fn new(pieces: impl Iterator<Item = &'a str>, vocabulary: &'a Vocabulary) -> Self {
        let mut program =
            Self { vocabulary, macros: HashMap::default(), functions: HashMap::default() };
        for piece in pieces {
            program.add_macros(piece);
            program.add_functions(&code::words(piece));
        }
        program
    }

    fn add_macros(&mut self, code: &'a str) {
        let mut rest = code;
        while let Some((_, after)) = rest.split_once('#') {
            let is_end =
                |&(at, _): &(usize, _)| !after[..at].trim_end_matches('\r').ends_with('\\');
            let length = after.match_indices('\n').find(is_end).map_or(after.len(), |(at, _)| at);
            let line;
            (line, rest) = after.split_at(length);
            let ["define", name, ref words @ ..] = code::words(line)[..] else { continue };
            let definition = match arguments(words).filter(|_| line.contains(&format!("{name}("))) {
                Some((list, body)) => {
                    Macro { parameters: Some(list.concat()), body: body.to_vec() }
                }
                None => Macro { parameters: None, body: words.to_vec() },
            };
            if !self.vocabulary.names.contains_key(name) {
                self.macros.insert(name, definition);
            }
        }
    }

    fn add_functions(&mut self, mut words: &[&'a str]) {
        while let [name, rest @ ..] = words {
            words = match arguments(rest) {
                Some((_, after @ ["{", ..])) => {
                    let (body, after) = after.split_at(enclosed(after).unwrap_or(after.len()));
                    self.functions.insert(name, body.to_vec());
                    after
                }
                _ => rest,
            };
        }
    }

    fn expand(&self, mut words: Vec<&'a str>) -> Vec<&'a str> {
        for _ in 0..MAX_ROUNDS {
            let (mut rest, mut expanded) = (&words[..], Vec::new());
            while let Some(&word) = rest.split_off_first() {
                match self.macros.get(word).filter(|_| expanded.len() < MAX_WORDS) {
                    Some(Macro { parameters: None, body }) => expanded.extend(body),
                    Some(Macro { parameters: Some(parameters), body }) => {
                        let values;
                        (values, rest) = arguments(rest).unwrap_or((Vec::new(), rest));
                        for word in body {
                            let index = parameters.iter().position(|parameter| parameter == word);
                            let value = index.and_then(|index| values.get(index).copied());
                            expanded.extend(value.unwrap_or(std::slice::from_ref(word)));
                        }
                    }
                    None => expanded.push(word),
                }
            }
            if std::mem::replace(&mut words, expanded) == words {
                break;
            }
        }
        words
    }

    pub(super) fn effect(&self, action: &'a str) -> Effect<'a> {
        let words = self.expand(code::words(action));
        let mut effect = Effect::default();
        self.add_returns(&words, &mut effect, &mut IndexSet::default());
        self.add_steering(&words, &mut effect, &mut IndexSet::default());

        // For each open brace, whether a condition guards it.
        let (mut guards, mut previous) = (Vec::new(), ";");
        for (index, &word) in words.iter().enumerate() {
            let is_guarded =
                guards.last() == Some(&true) || ![";", "{", "}", "do"].contains(&previous);
            match word {
                "{" => guards.push(is_guarded),
                "}" => _ = guards.pop(),
                "return" | "yyterminate" => effect.always_returns |= !is_guarded,
                "if" | "switch" | "for" | "goto" => effect.has_condition = true,
                ";" | "continue" | "break" => {}
                _ if previous == ";" || previous == "{" || previous == "}" => {
                    effect.has_code = true
                }
                _ => {}
            }
            let is_called = words.get(index + 1) == Some(&"(") || word == "throw";
            effect.reports_error |= is_called && is_report(word);
            previous = word;
        }
        effect.has_code |= effect.has_condition;
        effect
    }

    fn add_returns(&self, words: &[&'a str], effect: &mut Effect, seen: &mut IndexSet<&'a str>) {
        for (index, &word) in words.iter().enumerate() {
            if word == "yyterminate" {
                effect.returns.push(Returned::Terminal(Terminal::End));
            } else if word == "return" {
                let value = words[index + 1..].split(|&word| word == ";").next().unwrap_or(&[]);
                self.add_value(value, effect, seen);
            }
        }
    }

    fn add_value(&self, value: &[&'a str], effect: &mut Effect, seen: &mut IndexSet<&'a str>) {
        if let Some(returned) = self.constant(value) {
            return effect.returns.push(returned);
        }
        effect.is_inferred = true;
        let known = effect.returns.len();
        for &word in value {
            let terminal = self.vocabulary.names.get(word);
            effect.returns.extend(terminal.map(|&terminal| Returned::Terminal(terminal)));
        }
        let called = value.iter().find_map(|word| self.functions.get_key_value(word));
        if let Some((name, body)) = called.filter(|_| effect.returns.len() == known)
            && seen.len() < MAX_ROUNDS
            && seen.insert(name)
        {
            self.add_returns(&self.expand(body.clone()), effect, seen);
        }
        if effect.returns.len() == known {
            effect.returns.push(Returned::Unknown);
        }
    }

    /// The value of an expression such as `(int) 'a'`, `token::NUM` or `parser::make_NUM(…)`.
    fn constant(&self, mut value: &[&'a str]) -> Option<Returned> {
        loop {
            value = match value {
                [_, ":", ":", rest @ ..] => rest,
                ["(", inside @ .., ")"] if enclosed(value) == Some(value.len()) => inside,
                ["(", _, ")", rest @ ..] | ["(", "unsigned", _, ")", rest @ ..] => rest,
                _ => break,
            };
        }
        let number = match value {
            ["*", "yytext"] | ["yytext", "[", "0", "]"] => return Some(Returned::FirstByte),
            ["EOF" | "YY_NULL"] | ["-", "1"] => 0,
            [word] if word.ends_with("YYerror") || word.ends_with("YYUNDEF") => {
                return Some(Returned::Invalid);
            }
            [word] if word.starts_with('\'') => {
                let [byte] = literal::bytes(word.get(1..word.len() - 1)?)?[..] else { return None };
                byte.into()
            }
            [word] if word.starts_with(|it: char| it.is_ascii_digit()) => word.parse().ok()?,
            [word] => return self.vocabulary.names.get(*word).copied().map(Returned::Terminal),
            [maker, "(", ..] => return self.constant(&[maker.strip_prefix("make_")?]),
            _ => return None,
        };
        let terminal = self.vocabulary.numbers.get(&number);
        Some(terminal.map_or(Returned::Invalid, |&terminal| Returned::Terminal(terminal)))
    }

    fn add_steering(
        &self,
        words: &[&'a str],
        effect: &mut Effect<'a>,
        seen: &mut IndexSet<&'a str>,
    ) {
        for (index, &word) in words.iter().enumerate() {
            match (word, &words[index + 1..]) {
                ("BEGIN" | "yy_push_state", ["(", condition, ..] | [condition, ..]) => {
                    effect.enters.push(if *condition == "0" { super::INITIAL } else { condition });
                }
                ("yy_pop_state", _) => effect.enters.push(super::INITIAL),
                ("REJECT", _) | (_, ["(", ..]) if STEERING.split(' ').any(|it| it == word) => {
                    effect.steering.insert(word);
                }
                (_, ["(", ..]) => {
                    if let Some(body) = self.functions.get(word)
                        && seen.len() < 8 * MAX_ROUNDS
                        && seen.insert(word)
                    {
                        self.add_steering(&self.expand(body.clone()), effect, seen);
                    }
                }
                _ => {}
            }
        }
    }
}

fn is_report(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    ["error", "fatal"].iter().any(|part| name.contains(part))
        || ["abort", "exit", "throw"].contains(&name.as_str())
}

/// How many words there are from the bracket that starts `words` through its partner.
fn enclosed(words: &[&str]) -> Option<usize> {
    let (opener, mut depth) = (*words.first()?, 0);
    let closer = if opener == "(" { ")" } else { "}" };
    let last = words.iter().take(MAX_WORDS).position(|&word| {
        depth += i32::from(word == opener) - i32::from(word == closer);
        depth == 0
    });
    last.map(|last| last + 1)
}

/// The arguments in the parentheses that start `words`, and the words after them.
fn arguments<'w, 'a>(words: &'w [&'a str]) -> Option<(Vec<&'w [&'a str]>, &'w [&'a str])> {
    let length = words.first().filter(|&&first| first == "(").and_then(|_| enclosed(words))?;
    let mut depth = 0;
    let list = words[1..length - 1].split(|&word| {
        depth += i32::from(word == "(") - i32::from(word == ")");
        word == "," && depth == 0
    });
    Some((list.collect(), &words[length..]))
}
