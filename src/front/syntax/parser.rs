//! The cursor over the words, the loop over rules and directives, and what to say of a stray word.

use super::scanner::{Kind, Word};
use super::{File, Item, Lexeme, Text, literal};
use crate::support::diagnostic::{Diagnostic, MAX_ERRORS, Span};
use crate::support::id::HashSet;

const MAX_NAME: usize = 1_000;

pub(super) type Parsed<T> = Result<T, Diagnostic>;

/// How much of a grammar a text is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Whole,
    /// One of its files.
    Part,
}

pub(super) struct Parser<'a> {
    pub(super) extent: Extent,
    /// Whether literals are bytes.
    pub(super) is_bytes: bool,
    text: &'a str,
    words: Vec<Word>,
    at: usize,
    /// The rules with parameters. After any other name, `(` opens a group.
    pub(super) templates: HashSet<&'a str>,
    /// The parameters of the rule being read.
    pub(super) parameters: HashSet<String>,
    pub(super) has_labels: bool,
    pub(super) items: Vec<Item>,
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str, words: Vec<Word>, extent: Extent) -> Self {
        let mut parser = Self {
            extent,
            is_bytes: extent == Extent::Part,
            text,
            words,
            at: 0,
            templates: HashSet::default(),
            parameters: HashSet::default(),
            has_labels: false,
            items: Vec::new(),
        };
        while parser.kind() != Kind::End {
            if parser.at_head() && parser.ahead(1).kind == Kind::Open {
                parser.templates.insert(parser.slice());
            }
            parser.is_bytes |= parser.slice() == "%bytes";
            // The head of a cell's term defines nothing.
            if parser.take().kind == Kind::Directive && parser.eat(Kind::Open) {
                parser.take();
            }
        }
        parser.at = 0;
        parser
    }

    pub(super) fn file(mut self) -> Result<File, Vec<Diagnostic>> {
        let mut errors = Vec::new();
        while self.kind() != Kind::End && errors.len() < MAX_ERRORS {
            let start = self.at;
            if let Err(error) = self.item() {
                errors.push(error);
                if self.at == start {
                    self.take();
                }
                while !self.at_item() {
                    self.take();
                }
            }
        }
        if !errors.is_empty() {
            return Err(errors);
        }
        Ok(File { items: self.items, has_labels: self.has_labels, is_bytes: self.is_bytes })
    }

    fn item(&mut self) -> Parsed<()> {
        self.parameters = HashSet::default();
        if self.at_head() {
            self.rule()?;
        } else if self.kind() == Kind::Directive {
            self.directive()?;
        } else if self.kind() == Kind::Name {
            self.take();
            return Err(self.unexpected("`->` or `=` after a rule's name"));
        } else {
            return Err(self.unexpected("a rule or a directive"));
        }
        if self.eat(Kind::Stop) || self.at_item() {
            Ok(())
        } else {
            Err(self.unexpected("the next rule or directive"))
        }
    }

    pub(super) fn ahead(&self, distance: usize) -> Word {
        self.words[(self.at + distance).min(self.words.len() - 1)]
    }

    pub(super) fn kind(&self) -> Kind {
        self.ahead(0).kind
    }

    pub(super) fn span(&self) -> Span {
        self.ahead(0).span
    }

    pub(super) fn slice(&self) -> &'a str {
        &self.text[self.span().start..self.span().end]
    }

    /// The place of the word that was taken last.
    pub(super) fn previous(&self) -> Span {
        self.words[self.at.saturating_sub(1)].span
    }

    /// From `first` to the word that was taken last.
    pub(super) fn since(&self, first: Span) -> Span {
        Span { start: first.start, end: self.previous().end }
    }

    pub(super) fn take(&mut self) -> Word {
        let word = self.ahead(0);
        self.at += usize::from(word.kind != Kind::End);
        word
    }

    pub(super) fn eat(&mut self, kind: Kind) -> bool {
        let found = self.kind() == kind;
        if found {
            self.take();
        }
        found
    }

    /// Whether the next word follows this one with nothing between.
    pub(super) fn touches(&self, kind: Kind) -> bool {
        let next = self.ahead(1);
        next.kind == kind && next.span.start == self.span().end
    }

    /// Whether `NAME ->`, `NAME =` or `NAME(a, b) ->` starts here.
    pub(super) fn at_head(&self) -> bool {
        if self.kind() != Kind::Name {
            return false;
        }
        let mut next = 1;
        if self.ahead(next).kind == Kind::Open {
            next += 1;
            while matches!(self.ahead(next).kind, Kind::Name | Kind::Comma) {
                next += 1;
            }
            if self.ahead(next).kind != Kind::Close {
                return false;
            }
            next += 1;
        }
        matches!(self.ahead(next).kind, Kind::Arrow | Kind::Equals)
    }

    pub(super) fn at_item(&self) -> bool {
        matches!(self.kind(), Kind::Directive | Kind::End) || self.at_head()
    }

    /// Whether a name that starts no rule is next.
    pub(super) fn at_name(&self) -> bool {
        self.kind() == Kind::Name && !self.at_head()
    }

    /// Takes a name, action, literal or pattern, without its `@`, quotes or slashes.
    pub(super) fn text(&mut self) -> Parsed<Text> {
        let slice = self.slice();
        if self.kind() == Kind::Action && !slice[1..].starts_with(super::scanner::starts_name) {
            return Err(Diagnostic::error("expected an action's name right after `@`")
                .label(self.span(), ""));
        }
        let Word { kind, span } = self.take();
        if matches!(kind, Kind::Name | Kind::Action) && slice.len() > MAX_NAME {
            let message = format!("this name is longer than {MAX_NAME} bytes");
            return Err(Diagnostic::error(message).label(span, ""));
        }
        let text = match kind {
            Kind::Literal => literal::decode(slice, span, self.is_bytes)?,
            Kind::Pattern => slice[1..slice.len() - 1].to_owned(),
            Kind::Action => slice[1..].to_owned(),
            _ => slice.to_owned(),
        };
        Ok(Text { text, span })
    }

    /// Takes a literal that is text even under `%bytes`.
    pub(super) fn string(&mut self, expected: &str) -> Parsed<Text> {
        if self.kind() != Kind::Literal {
            return Err(self.unexpected(expected));
        }
        let (slice, span) = (self.slice(), self.take().span);
        Ok(Text { text: literal::decode(slice, span, false)?, span })
    }

    pub(super) fn lexemes(&mut self) -> Parsed<Vec<Lexeme>> {
        std::iter::from_fn(|| self.lexeme().transpose()).collect()
    }

    /// Takes one name or more.
    pub(super) fn names(&mut self, expected: &str) -> Parsed<Vec<Text>> {
        let names = std::iter::from_fn(|| self.at_name().then(|| self.text()));
        let names = names.collect::<Parsed<_>>()?;
        self.some(names, expected)
    }

    /// `list`, which was just taken, unless it is empty.
    pub(super) fn some<T>(&self, list: Vec<T>, expected: &str) -> Parsed<Vec<T>> {
        if list.is_empty() {
            return Err(self.unexpected(expected));
        }
        Ok(list)
    }

    pub(super) fn lexeme_or_end(&mut self) -> Parsed<Option<Lexeme>> {
        if self.eat(Kind::Dollar) { Ok(Some(Lexeme::End(self.previous()))) } else { self.lexeme() }
    }

    pub(super) fn lexeme(&mut self) -> Parsed<Option<Lexeme>> {
        Ok(match self.kind() {
            Kind::Literal => Some(Lexeme::Literal(self.text()?)),
            _ if self.at_name() => Some(Lexeme::Name(self.text()?)),
            _ => None,
        })
    }

    /// The error for the next word, with the likely cause where there is one.
    pub(super) fn unexpected(&self, expected: &str) -> Diagnostic {
        let (slice, span) = (self.slice(), self.span());
        if self.kind() == Kind::Invalid
            && let Some((message, fix)) = invalid(slice)
        {
            let end = span.start + slice.chars().next().map_or(0, char::len_utf8);
            let error = Diagnostic::error(message);
            return error.label(Span { end, ..span }, "").note(fix);
        }
        let shown: String = slice.chars().take(40).collect();
        let found = match self.kind() {
            Kind::End => "the end of the file".to_owned(),
            Kind::Invalid if !slice.chars().all(|c| c.is_ascii_graphic()) => format!("{shown:?}"),
            _ if self.at_head() => format!("the start of the rule `{shown}`"),
            _ => format!("`{shown}`"),
        };
        let error =
            Diagnostic::error(format!("expected {expected}, found {found}")).label(span, "");
        match (self.kind(), slice) {
            (Kind::Colon, _) => error.note(
                "a rule is `name -> …`, a label is `label:symbol`, and the token is `\":\"`; \
                 `qg import` converts a yacc file",
            ),
            (Kind::Clause, "%except") => {
                error.note("`%except` follows the three names of `%indent`")
            }
            (Kind::Clause, _) => error.note(format!(
                "`{slice}` follows the literal or pattern of a `%token` or a `%skip`"
            )),
            (Kind::Pattern, _) => {
                error.note("declare a pattern as `%token NAME /…/`, and use its name in the rules")
            }
            (Kind::Arrow | Kind::Equals, _) => {
                error.note(format!("a rule starts with one name; for the token write {slice:?}"))
            }
            (_, "[" | "]" | "{" | "}") => error.note(format!(
                "an option is `( … )?`, a repetition `( … )*` and an action `@name`; \
                 for the token write {slice:?}"
            )),
            (_, "#") => error.note("a comment starts with `//`; for the token write \"#\""),
            (
                Kind::Invalid | Kind::Close | Kind::Number | Kind::Comma | Kind::Star | Kind::Plus,
                _,
            ) => error.note(format!("if it is a token, put it in quotes: {shown:?}")),
            _ => error,
        }
    }
}

/// The cause and the fix, for text that is no word.
fn invalid(text: &str) -> Option<(&'static str, &'static str)> {
    Some(match text.chars().next()? {
        '“' | '”' | '„' | '‟' | '‘' | '’' | '‚' | '‛' | '«' | '»' | '‹' | '›' | '″' | '′' => {
            (
                "this is a typographic quote, as a word processor writes them",
                "replace it with a straight quote: \" or '",
            )
        }
        '"' | '\'' if text.contains(['“', '”', '‘', '’']) => (
            "this literal is closed by a typographic quote, as a word processor writes them",
            "replace it with a straight quote: \" or '",
        ),
        '"' | '\'' => (
            "this literal is never closed",
            "close it on the same line; a line end inside it is written `\\n`",
        ),
        '/' if text.starts_with("/*") => ("this comment is never closed", "end it with `*/`"),
        '/' => (
            "this pattern is never closed",
            "end it with `/` on the same line; a `[` that opens no class is written `\\[`",
        ),
        _ => return None,
    })
}
