//! The directives that mark tokens, rules and actions which exist anyway: `%contextual`, `%tight`,
//! `%silent`, `%name`, `%prefer`, `%resume` and the pairs of `%indent`.

use super::names::{Meaning, Names, unknown_action};
use super::syntax::{self, File, Item, Lexeme, Text};
use crate::grammar::{Grammar, Indent, Spelling, Symbol, TokenId, Verdict};
use crate::support::diagnostic::{Diagnostic, MAX_ERRORS, Span};
use crate::support::id::{HashMap, HashSet, IndexMap};

/// The marks that later stages need, as rules are not numbered yet.
pub(super) struct Marks<'a> {
    pub(super) tight: HashSet<&'a str>,
    /// What `%name` calls each rule.
    pub(super) displays: HashMap<&'a str, &'a Text>,
}

type Marked = Result<(), Diagnostic>;

struct Marker<'a, 'g> {
    names: &'g Names<'a>,
    grammar: &'g mut Grammar,
    marks: Marks<'a>,
    token_displays: HashMap<TokenId, &'a Text>,
    preferred: IndexMap<&'a str, Span>,
}

/// Marks the tokens and actions of `grammar`, and gives the rest.
pub(super) fn apply<'a>(
    file: &'a File,
    names: &Names<'a>,
    grammar: &mut Grammar,
    diagnostics: &mut Vec<Diagnostic>,
) -> Marks<'a> {
    let (tight, displays, token_displays, preferred) = Default::default();
    let marks = Marks { tight, displays };
    let mut marker = Marker { names, grammar, marks, token_displays, preferred };
    let mut errors = Vec::new();
    for item in &file.items {
        let marked = match item {
            Item::Contextual(lexemes) => marker.contextual(lexemes),
            Item::Tight(rules) => rules.iter().try_for_each(|rule| marker.tight(rule)),
            Item::Silent(lexemes) => lexemes.iter().try_for_each(|lexeme| marker.silent(lexeme)),
            Item::Name(subject, display) => marker.name(subject, display),
            Item::Prefer(actions) => actions.iter().try_for_each(|action| marker.prefer(action)),
            Item::Resume(actions) => actions.iter().try_for_each(|action| marker.resume(action)),
            Item::Indent(indent) => marker.indent(indent),
            _ => Ok(()),
        };
        errors.extend(marked.err());
        if errors.len() >= MAX_ERRORS {
            break;
        }
    }
    diagnostics.append(&mut errors);
    marker.marks
}

impl<'a> Marker<'a, '_> {
    fn contextual(&mut self, lexemes: &'a [Lexeme]) -> Marked {
        let is_scanned = |spelling: &Spelling| {
            matches!(spelling, Spelling::Literal(_) | Spelling::Pattern | Spelling::Hook)
        };
        if lexemes.is_empty() {
            let tokens = self.grammar.tokens.iter_mut();
            tokens.for_each(|token| token.is_contextual = is_scanned(&token.spelling));
        }
        for lexeme in lexemes {
            let id = self.names.token(self.grammar, lexeme)?;
            let token = &mut self.grammar.tokens[id];
            if !is_scanned(&token.spelling) {
                return Err(Diagnostic::error("this token has no text to compete for")
                    .label(lexeme.span(), "it is no literal and has no pattern"));
            }
            token.is_contextual = true;
        }
        Ok(())
    }

    fn tight(&mut self, rule: &'a Text) -> Marked {
        if !self.names.meaning(&rule.text).is_some_and(is_rule) {
            return Err(self.names.misuse(rule, "a rule", is_rule));
        }
        self.marks.tight.insert(&rule.text);
        Ok(())
    }

    fn silent(&mut self, lexeme: &'a Lexeme) -> Marked {
        let token = self.names.token(self.grammar, lexeme)?;
        self.grammar.silent.insert(token);
        Ok(())
    }

    fn name(&mut self, subject: &'a Lexeme, display: &'a Text) -> Marked {
        if display.text.trim().is_empty() || display.text.contains(char::is_control) {
            return Err(Diagnostic::error("a name for messages must be visible text on one line")
                .label(display.span, ""));
        }
        let first = match subject {
            Lexeme::Name(name) if self.names.meaning(&name.text).is_some_and(is_rule) => {
                *self.marks.displays.entry(&name.text).or_insert(display)
            }
            Lexeme::Name(name) if self.names.named_token(&name.text).is_none() => {
                let fits =
                    |meaning: &Meaning| matches!(meaning, Meaning::Rule(_) | Meaning::Token(_));
                return Err(self.names.misuse(name, "a token or a rule", fits));
            }
            _ => {
                let token = self.names.token(self.grammar, subject)?;
                self.grammar.tokens[token].display = Some(display.text.clone());
                *self.token_displays.entry(token).or_insert(display)
            }
        };
        if first.text != display.text {
            return Err(Diagnostic::error("this is given two names for messages")
                .label(display.span, "remove this one")
                .label(first.span, "or this one"));
        }
        Ok(())
    }

    fn prefer(&mut self, name: &'a Text) -> Marked {
        let Some(action) = self.names.action(&name.text) else {
            return Err(unknown_action(
                self.grammar,
                name,
                "`%prefer` lists the actions that end terms",
            ));
        };
        if let Some(first) = self.preferred.insert(&name.text, name.span) {
            return Err(Diagnostic::error(format!("`{}` is preferred twice", name.text))
                .label(name.span, "remove this one")
                .label(first, "it has its rank here"));
        }
        self.grammar.preferred.push(action);
        Ok(())
    }

    fn resume(&mut self, name: &Text) -> Marked {
        let hint = "`%resume` lists the actions after which errors are reported again";
        let action = self.names.action(&name.text);
        let action = action.ok_or_else(|| unknown_action(self.grammar, name, hint))?;
        if !self.grammar.resuming.contains(&action) {
            self.grammar.resuming.push(action);
        }
        Ok(())
    }

    fn indent(&mut self, indent: &'a syntax::Indent) -> Marked {
        if let Some(first) = &self.grammar.indent {
            return Err(Diagnostic::error("a grammar takes one `%indent`")
                .label(indent.span, "remove this one")
                .label(first.span, "or this one"));
        }
        let tokens = indent.names.iter().filter_map(|name| self.names.named_token(&name.text));
        let [newline, opens, closes] = tokens.collect::<Vec<_>>()[..] else {
            return Ok(());
        };
        if newline == opens || opens == closes || closes == newline {
            return Err(Diagnostic::error("the three names of `%indent` must differ")
                .label(indent.span, ""));
        }

        // One closer may serve several openers, but no token can do both jobs.
        let (mut tokens, mut roles) = (Vec::new(), HashMap::default());
        for (at, lexeme) in indent.except.iter().enumerate() {
            let token = self.names.token(self.grammar, lexeme)?;
            if matches!(self.grammar.tokens[token].spelling, Spelling::Layout | Spelling::Error) {
                return Err(Diagnostic::error("`%except` takes tokens that stand in the text")
                    .label(lexeme.span(), "this one has no text"));
            }
            let (role, first) = *roles.entry(token).or_insert((at % 2, lexeme.span()));
            if role != at % 2 {
                return Err(Diagnostic::error("a token of `%except` cannot both open and close")
                    .label(lexeme.span(), "")
                    .label(first, "it does the other here"));
            }
            tokens.push(token);
        }
        let pairs = tokens.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect();
        self.grammar.indent =
            Some(Indent { newline, indent: opens, dedent: closes, pairs, span: indent.span });
        Ok(())
    }
}

fn is_rule(meaning: &Meaning) -> bool {
    matches!(meaning, Meaning::Rule(_))
}

/// Warnings for the actions of `%prefer` that can never choose between two paths.
pub(super) fn idle_preferences(file: &File, names: &Names, grammar: &Grammar) -> Vec<Diagnostic> {
    let mut listed = file.items.iter().flat_map(|item| match item {
        Item::Prefer(actions) => actions.as_slice(),
        _ => &[],
    });
    let forks = grammar.cells.iter().any(|cell| cell.verdict == Verdict::Fork);
    if !forks && grammar.default_fork.is_none() {
        let warning = |first: &Text| {
            Diagnostic::warning("`%prefer` settles nothing without a fork")
                .label(first.span, "")
                .note("it chooses between the paths of `%fork` or `%default fork`")
        };
        return listed.next().map(warning).into_iter().collect();
    }
    let endings: HashSet<_> = grammar.terms.iter().flat_map(|term| term.split_ending().1).collect();
    let ends_term = |name: &Text| {
        names.action(&name.text).is_some_and(|action| endings.contains(&Symbol::Action(action)))
    };
    let warnings = listed.filter(|name| !ends_term(name)).map(|name| {
        Diagnostic::warning(format!("no term ends in `{}`", name.text))
            .label(name.span, "so this prefers nothing")
    });
    warnings.collect()
}
