//! The text of the imported grammar.

use std::cmp::Reverse;

use super::lexicon::{Entry, Lexicon};
use super::names::{Names, Written};
use super::resolve::{Grammar, Production, ProductionId, Role};
use crate::grammar::Associativity;
use crate::grammar::escape::quote;
use crate::support::id::{HashSet, IdVec};

const WIDTH: usize = 100;

const HEADER: &str = "// Imported from yacc. Bison's rule number N ends in the action rN.\n";
const WITHOUT_LEXER: &str =
    "// A named token matches its alias or its name until it has a pattern: %token NAME /regex/\n";

/// What becomes of the conflicts that precedence leaves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Leftovers {
    None,
    Shift,
    Fork,
}

pub(super) struct Writer<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) numbers: &'a IdVec<ProductionId, usize>,
    pub(super) names: &'a Names,
    pub(super) lexicon: Option<&'a Lexicon>,
}

impl Writer<'_> {
    pub(super) fn write(&self, leftovers: Leftovers) -> String {
        let mut sections = match self.lexicon {
            None => vec![format!("{HEADER}{WITHOUT_LEXER}"), self.tokens() + &self.skip()],
            Some(lexicon) => vec![
                HEADER.to_owned(),
                lexicon.head.clone(),
                self.tokens() + &self.ignore_case(lexicon),
                self.patterns(lexicon),
            ],
        };
        sections.extend([self.displays(), self.levels(), self.settings(leftovers), self.rules()]);
        sections.retain(|section| !section.is_empty());
        sections.join("\n")
    }

    /// The tokens that have no pattern.
    fn tokens(&self) -> String {
        let entries = self.lexicon.iter().flat_map(|lexicon| &lexicon.entries);
        let with_pattern: HashSet<_> = entries
            .filter_map(|entry| if let Entry::Token(token, _) = entry { Some(token) } else { None })
            .collect();

        let (mut plain, mut lines) = (Vec::new(), String::new());
        for (id, symbol) in self.grammar.symbols.entries() {
            match &self.names.symbols[id] {
                Written { is_token: false, .. } => {}
                _ if with_pattern.contains(&id) => {}
                Written { name: None, .. } if symbol.is_used => {}
                Written { name: None, .. } => plain.push(self.names.text(id)),
                Written { name: Some(name), spelling, .. } => match spelling {
                    Some(spelling) if spelling == name => plain.push(name.clone()),
                    Some(spelling) => lines += &format!("%token {name} {}\n", quote(spelling)),
                    None => lines += &format!("%token {name}\n"),
                },
            }
        }
        let no_level = &self.names.no_level;
        let mut productions = self.grammar.productions.iter();
        if productions.any(|production| self.prec(production).as_ref() == Some(no_level)) {
            lines += &format!("%token {no_level}\n");
        }
        directive("%tokens", &plain) + &lines
    }

    /// By default all white space is skipped, which would swallow a token such as `'\n'`.
    fn skip(&self) -> String {
        let spaces = [(' ', " "), ('\t', r"\t"), ('\r', r"\r"), ('\n', r"\n")];
        let is_token = |space: char| {
            let mut spellings = self.names.symbols.iter().flat_map(|written| &written.spelling);
            spellings.any(|spelling| spelling.starts_with(space))
        };
        let skipped: Vec<_> =
            spaces.iter().filter(|(space, _)| !is_token(*space)).map(|(_, text)| *text).collect();
        match skipped.len() {
            4 => String::new(),
            0 => "%skip /\\x0c/\n".to_owned(),
            _ => format!("%skip /[{}]+/\n", skipped.concat()),
        }
    }

    fn ignore_case(&self, lexicon: &Lexicon) -> String {
        let folded = lexicon.literals.iter().filter(|(_, literal)| literal.ignores_case);
        directive("%ignorecase", &Vec::from_iter(folded.map(|(&token, _)| self.names.text(token))))
    }

    fn patterns(&self, lexicon: &Lexicon) -> String {
        let (mut lines, mut declared) = (String::new(), HashSet::default());
        for entry in &lexicon.entries {
            let mut token = |name: String, pattern| {
                let bar = if declared.insert(name.clone()) { "" } else { "| " };
                format!("%token {name} {bar}{pattern}\n")
            };
            lines += &match entry {
                Entry::Token(symbol, pattern) => token(self.names.text(*symbol), pattern),
                Entry::Refused(wish, pattern) => token(self.names.refused[wish].clone(), pattern),
                Entry::Skip(pattern) => format!("%skip {pattern}\n"),
                Entry::Comment(text) => format!("// {text}\n"),
            };
        }
        lines
    }

    /// An alias that is not the token's text is what Bison's messages call it.
    fn displays(&self) -> String {
        let mut text = String::new();
        for (id, symbol) in self.grammar.symbols.entries() {
            let written = &self.names.symbols[id];
            let alias = symbol.alias.as_ref().filter(|_| self.lexicon.is_some());
            if let Some(display) = symbol.display.as_ref().or(alias)
                && written.is_token
                && !display.is_empty()
                && written.spelling.as_ref() != Some(display)
            {
                text += &format!("%name {} {}\n", self.names.text(id), quote(display));
            }
        }
        text
    }

    fn levels(&self) -> String {
        let mut text = String::new();
        for (associativity, tokens) in &self.grammar.levels {
            let keyword = match associativity {
                Associativity::Left => "%left",
                Associativity::Right => "%right",
                Associativity::NonAssoc => "%nonassoc",
                Associativity::Unspecified => "%precedence",
            };
            let tokens: Vec<_> = tokens.iter().map(|&token| self.names.text(token)).collect();
            text += &directive(keyword, &tokens);
        }
        text
    }

    fn settings(&self, leftovers: Leftovers) -> String {
        let productions = || self.grammar.productions.entries();
        let action = |(id, _): (ProductionId, &Production)| format!("r{}", self.numbers[id]);

        let starts = self.grammar.starts.iter().map(|&start| self.names.text(start));
        let default = match leftovers {
            Leftovers::None => String::new(),
            Leftovers::Shift => "%default shift\n".to_owned(),
            Leftovers::Fork => {
                let mut ranked: Vec<_> = productions().filter(|(_, it)| it.dprec > 0).collect();
                ranked.sort_by_key(|(_, production)| Reverse(production.dprec));
                let preferred = Vec::from_iter(ranked.into_iter().map(action));
                format!("%default fork\n{}", directive("%prefer", &preferred))
            }
        };
        let resuming = productions().filter(|(_, production)| production.resumes).map(action);
        directive("%start", &Vec::from_iter(starts))
            + &default
            + &directive("%resume", &Vec::from_iter(resuming))
    }

    /// What `%prec` must name, where the term's last token does not give it Bison's level.
    fn prec(&self, production: &Production) -> Option<String> {
        let last = self.grammar.last_token(&production.body);
        let implied = last.filter(|&token| self.grammar.symbols[token].has_level);
        let named = |level: Option<_>| {
            level.map_or_else(|| self.names.no_level.clone(), |token| self.names.text(token))
        };
        (production.level != implied).then(|| named(production.level))
    }

    /// Terms stay in Bison's order, so a mid-rule action's rule interrupts the rule that holds it.
    fn rules(&self) -> String {
        let mut text = String::new();
        let (mut previous, mut group) = (None, None);
        for (id, production) in self.grammar.productions.entries() {
            let head = &self.grammar.symbols[production.head];
            if group.replace(&head.mention).is_some_and(|group| *group != head.mention) {
                text.push('\n');
            }
            let name = self.names.text(production.head);
            let mut words =
                vec![match previous.replace(production.head) == Some(production.head) {
                    true => format!("{} |", " ".repeat(name.len().min(WIDTH / 2) + 1)),
                    false => format!("{name} ->"),
                }];
            words.extend(production.body.iter().map(|&symbol| self.names.text(symbol)));
            words.push(format!("@r{}", self.numbers[id]));
            words.extend(self.prec(production).map(|level| format!("%prec {level}")));
            text += &(words.join(" ") + "\n");
        }
        for (id, symbol) in self.grammar.symbols.entries() {
            if symbol.role == Role::Failure {
                text += &format!("\n{} = 0\n", self.names.text(id));
            }
        }
        text
    }
}

/// A directive, wrapped under its first word. With no words it is left out.
fn directive(keyword: &str, words: &[String]) -> String {
    if words.is_empty() {
        return String::new();
    }
    let (mut text, mut column) = (keyword.to_owned(), keyword.len());
    for word in words {
        if column > keyword.len() && column + 1 + word.len() > WIDTH {
            text += &format!("\n{}", " ".repeat(keyword.len()));
            column = keyword.len();
        }
        text += &format!(" {word}");
        column += 1 + word.len();
    }
    text + "\n"
}
