//! A flat grammar, from which each peer's own is written.
//!
//! Its notation is the part of `.qg` that `qg import` writes: productions without groups, labels
//! or repetition. It has a reader of its own so that the peers do not depend on qg.

use logos::Logos;
use std::collections::HashMap;

#[derive(Clone, Debug, Default)]
pub struct Description {
    pub tokens: Vec<Token>,
    pub actions: Vec<String>,
    pub skips: Vec<String>,
    /// A directive such as `%left`, and the tokens on its level.
    pub levels: Vec<(String, Vec<usize>)>,
    pub start: String,
    pub terms: Vec<Term>,
    /// Token numbers by name and by quoted literal.
    numbers: HashMap<String, usize>,
}

/// A token, or a pure precedence level.
#[derive(Clone, Debug)]
pub struct Token {
    /// Its name, or its literal with the quotes.
    pub written: String,
    pub literal: Option<String>,
    pub pattern: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Term {
    pub rule: String,
    pub body: Vec<Symbol>,
    pub action: Option<usize>,
    pub precedence: Option<usize>,
}

#[derive(Clone, Debug)]
pub enum Symbol {
    Token(usize),
    Rule(String),
}

#[derive(Clone, Copy, Logos)]
#[logos(skip r"\s+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
enum Word<'text> {
    #[regex(r#"\w+|"([^"\\]|\\.)*""#)]
    Symbol(&'text str),
    #[regex(r"@\w+", |lexer| &lexer.slice()[1..])]
    Action(&'text str),
    #[regex(r"%\w+")]
    Directive(&'text str),
    #[regex(r"/([^/*\\\n]|\\.)([^/\\\n]|\\.)*/", |lexer| inside(lexer.slice()))]
    Pattern(&'text str),
    #[token("->")]
    Arrow,
    #[token("|")]
    Bar,
}

fn inside(delimited: &str) -> &str {
    &delimited[1..delimited.len() - 1]
}

/// Splits a file into its rules and directives.
fn statements(text: &str) -> Vec<Vec<Word<'_>>> {
    let mut statements: Vec<Vec<Word>> = Vec::new();
    for (word, span) in Word::lexer(text).spanned() {
        let word = word.unwrap_or_else(|()| panic!("`{}` in a flat grammar", &text[span]));
        match (word, statements.last_mut()) {
            (Word::Arrow, Some(last)) => {
                let name = last.pop().expect("a name before the arrow");
                statements.push(vec![name]);
            }
            (Word::Directive(name), _) if name != "%prec" => statements.push(vec![word]),
            (_, Some(last)) => last.push(word),
            (_, None) => statements.push(vec![word]),
        }
    }
    statements
}

fn rule_names<'text>(statements: &[Vec<Word<'text>>]) -> Vec<&'text str> {
    let name = |statement: &Vec<Word<'text>>| match statement.first() {
        Some(&Word::Symbol(name)) => Some(name),
        _ => None,
    };
    statements.iter().filter_map(name).collect()
}

impl Description {
    pub fn read(text: &str) -> Self {
        let statements = statements(text);
        let rules = rule_names(&statements);
        let mut description = Self { start: rules[0].to_owned(), ..Self::default() };
        description.add(&statements, &rules);
        description
    }

    /// Puts the rules of `layers` in the place of those with the same names.
    pub fn with_layers(mut self, layers: &str) -> Self {
        let statements = statements(layers);
        let mut rules = rule_names(&statements);
        self.levels.clear();
        self.terms.retain(|term| !rules.contains(&&*term.rule));
        let kept = self.terms.clone();
        rules.extend(kept.iter().map(|term| &*term.rule));
        self.add(&statements, &rules);
        self
    }

    /// The number of a token as `qg generate --tokens` writes it.
    pub fn token_number(&self, word: &str) -> Option<usize> {
        let unquoted = || self.numbers.get(&format!("{word:?}"));
        self.numbers.get(word).or_else(unquoted).copied()
    }

    /// The terms, grouped by rule.
    pub fn rules(&self) -> impl Iterator<Item = &[Term]> {
        self.terms.chunk_by(|one, other| one.rule == other.rule)
    }

    fn add(&mut self, statements: &[Vec<Word>], rules: &[&str]) {
        for statement in statements {
            match **statement {
                [] | [Word::Directive("%default" | "%actions"), ..] => {}
                [Word::Directive("%start"), Word::Symbol(name), ..] => self.start = name.to_owned(),
                [Word::Directive("%skip"), Word::Pattern(text)] => self.skips.push(text.to_owned()),
                [Word::Directive("%token"), Word::Symbol(name), ref rest @ ..] => {
                    self.declare(name, rest.first());
                }
                [Word::Directive("%tokens"), ref words @ ..] => {
                    for number in self.tokens_of(words) {
                        let name = self.tokens[number].written.clone();
                        if self.tokens[number].literal.is_none() {
                            self.declare(&name, Some(&Word::Symbol(&format!("{name:?}"))));
                        }
                    }
                }
                [Word::Directive(name), ref words @ ..] => {
                    let tokens = self.tokens_of(words);
                    self.levels.push((name.to_owned(), tokens));
                }
                [Word::Symbol(rule), ref words @ ..] => {
                    for words in words.split(|word| matches!(word, Word::Bar)) {
                        let term = self.term(rule, words, rules);
                        self.terms.push(term);
                    }
                }
                _ => panic!("a flat grammar holds only rules and directives"),
            }
        }
    }

    fn declare(&mut self, name: &str, spelling: Option<&Word>) {
        let number = self.token(name);
        match spelling {
            Some(&Word::Pattern(text)) => self.tokens[number].pattern = Some(text.to_owned()),
            Some(&Word::Symbol(quoted)) => {
                self.tokens[number].literal = Some(inside(quoted).to_owned());
                self.numbers.insert(quoted.to_owned(), number);
            }
            _ => {}
        }
    }

    fn term(&mut self, rule: &str, mut words: &[Word], rules: &[&str]) -> Term {
        let mut term = Term { rule: rule.to_owned(), ..Term::default() };
        if let [rest @ .., Word::Directive("%prec"), Word::Symbol(level)] = words {
            (term.precedence, words) = (Some(self.token(level)), rest);
        }
        if let [rest @ .., Word::Action(name)] = words {
            (term.action, words) = (Some(self.action(name)), rest);
        }
        for word in words {
            term.body.push(match *word {
                Word::Symbol(name) if rules.contains(&name) => Symbol::Rule(name.to_owned()),
                Word::Symbol(name) => Symbol::Token(self.token(name)),
                _ => panic!("a term of `{rule}` holds more than symbols before its action"),
            });
        }
        term
    }

    fn tokens_of(&mut self, words: &[Word]) -> Vec<usize> {
        let number = |word: &Word| match word {
            Word::Symbol(name) => self.token(name),
            _ => panic!("a directive holds more than tokens"),
        };
        words.iter().map(number).collect()
    }

    fn token(&mut self, written: &str) -> usize {
        *self.numbers.entry(written.to_owned()).or_insert_with(|| {
            self.tokens.push(Token {
                written: written.to_owned(),
                literal: written.starts_with('"').then(|| inside(written).to_owned()),
                pattern: None,
            });
            self.tokens.len() - 1
        })
    }

    fn action(&mut self, name: &str) -> usize {
        let known = self.actions.iter().position(|action| action == name);
        known.unwrap_or_else(|| {
            self.actions.push(name.to_owned());
            self.actions.len() - 1
        })
    }
}
