//! What the lexer matches, in the one form that both the generated lexer and `qg run` use.

mod budget;
mod check;
mod line_ends;
mod parts;
mod recipe;
mod tree;

use regex_syntax::hir::Hir;

use super::names::Names;
use crate::front::syntax::{File, Item, Recipe, TokenDeclaration};
use crate::grammar::{Grammar, Matcher, Pattern, Spelling, TokenId, TokenSet};
use crate::lex;
use crate::support::diagnostic::{Diagnostic, MAX_ERRORS, Span};
use crate::support::id::HashMap;
use budget::Budget;
use check::Mode;
use parts::Parts;
use recipe::Builder;

/// The literals, then the patterns and skips in source order, then the default skip.
pub(super) fn build<'a>(
    file: &'a File,
    names: &Names<'a>,
    grammar: &Grammar,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Pattern> {
    let mut errors = Vec::new();
    let folded = case_insensitive(file, names, grammar, &mut errors);
    let mode = |token: Option<TokenId>| Mode {
        ignores_case: token.is_some_and(|token| folded.contains(token)),
        is_bytes: grammar.is_bytes,
    };
    let parts = Parts::new(file, grammar.is_bytes, &mut errors);
    let mut builder = Builder { parts, budget: Budget::default() };
    for source in builder.parts.sources() {
        if !builder.budget.is_spent() && errors.len() < MAX_ERRORS {
            errors.extend(builder.check_part(source, mode(None)).err());
        }
    }

    let (mut conditional, mut others) = (Vec::new(), Vec::new());
    for (token, recipe) in declared(file, names) {
        if builder.budget.is_spent() || errors.len() >= MAX_ERRORS {
            break;
        }
        match builder.pattern(token, recipe, mode(token)) {
            Ok(pattern) if token.and(recipe.literal()).is_some() => conditional.push(pattern),
            Ok(pattern) => others.push(pattern),
            Err(error) => errors.push(error),
        }
    }

    // A literal with a follower could never win a tie against the plain one, so it goes first.
    let mut patterns = conditional;
    patterns.append(&mut literals(names, grammar, mode, &mut errors));
    // An exact `"If"` can stand beside a case-insensitive `"if"`.
    patterns.sort_by_key(|pattern| matches!(pattern.matcher, Matcher::Regex(_)));
    patterns.append(&mut others);
    if errors.is_empty() {
        errors.extend(finish(file, grammar, &mut patterns).err());
        diagnostics.extend(builder.parts.unused());
    }
    diagnostics.append(&mut errors);
    patterns
}

/// Widens the line ends, adds the default skip, and checks the size of the whole.
fn finish(file: &File, grammar: &Grammar, patterns: &mut Vec<Pattern>) -> Result<(), Diagnostic> {
    let spells_return =
        |pattern: &Pattern| match pattern.token.map(|it| &grammar.tokens[it].spelling) {
            Some(Spelling::Literal(text)) => text.contains('\r'),
            Some(_) => line_ends::spells_return(&pattern.matcher.hir()),
            None => false,
        };
    if !grammar.is_bytes && !patterns.iter().any(spells_return) {
        patterns.iter_mut().for_each(line_ends::widen);
    }
    let hirs: Vec<_> = patterns.iter().map(|pattern| pattern.matcher.hir()).collect();

    let skip = patterns.iter().find(|pattern| pattern.token.is_none());
    let nothing = file.items.iter().find_map(|item| match item {
        Item::SkipNothing(span) => Some(*span),
        _ => None,
    });
    match (skip, nothing) {
        (None, None) => patterns.push(default_skip(grammar, &hirs)),
        (Some(skip), Some(nothing)) => {
            return Err(Diagnostic::error("the grammar skips both nothing and something")
                .label(nothing, "remove this")
                .label(skip.span, "or this"));
        }
        _ => {}
    }
    lex::check(patterns)
}

/// White space. Under `%indent` the line ends are not its to take.
fn default_skip(grammar: &Grammar, tokens: &[Hir]) -> Pattern {
    let space = if grammar.indent.is_some() { r"[^\S\r\n]" } else { r"\s" };
    // A run of white space would outmatch a token that starts within it.
    let run = if tokens.iter().any(check::can_start_with_space) { "" } else { "+" };
    let mode = Mode { ignores_case: false, is_bytes: grammar.is_bytes };
    let matcher = recipe::regex(&format!("{space}{run}"), mode);
    Pattern { token: None, matcher, closer: None, follower: None, span: Span::default() }
}

fn declared<'a>(
    file: &'a File,
    names: &Names<'a>,
) -> impl Iterator<Item = (Option<TokenId>, &'a Recipe)> {
    file.items.iter().filter_map(|item| match item {
        Item::Token(TokenDeclaration::Pattern { name, recipe })
        | Item::Alternative(name, recipe) => Some((names.named_token(&name.text), &**recipe)),
        Item::Skip(recipe) => Some((None, &**recipe)),
        _ => None,
    })
}

fn case_insensitive<'a>(
    file: &'a File,
    names: &Names<'a>,
    grammar: &Grammar,
    errors: &mut Vec<Diagnostic>,
) -> TokenSet {
    let mut folded = grammar.token_set();
    let mut all_literals = false;
    for item in &file.items {
        let Item::IgnoreCase(lexemes) = item else {
            continue;
        };
        all_literals |= lexemes.is_empty();
        for lexeme in lexemes {
            if errors.len() >= MAX_ERRORS {
                return folded;
            }
            match names.token(grammar, lexeme).map(|id| (id, &grammar.tokens[id].spelling)) {
                Ok((id, Spelling::Literal(_) | Spelling::Pattern)) => _ = folded.insert(id),
                Ok(_) => errors.push(
                    Diagnostic::error("this token has no spelling whose case to ignore")
                        .label(lexeme.span(), "the built-in lexer never makes it"),
                ),
                Err(error) => errors.push(error),
            }
        }
    }
    for (id, token) in grammar.tokens.entries() {
        if all_literals && matches!(token.spelling, Spelling::Literal(_)) {
            folded.insert(id);
        }
    }
    folded
}

/// The literals without a clause.
fn literals(
    names: &Names,
    grammar: &Grammar,
    mode: impl Fn(Option<TokenId>) -> Mode,
    errors: &mut Vec<Diagnostic>,
) -> Vec<Pattern> {
    let mut patterns = Vec::new();
    let mut spellings = HashMap::default();
    let mut budget = Budget::default();
    for (id, token) in grammar.tokens.entries() {
        let text = match &token.spelling {
            Spelling::Literal(text) if names.literal_token(text) == Some(id) => text,
            _ => continue,
        };
        if let Err(error) = budget.spend_text("literal", text.len(), token.span) {
            errors.push(error);
            break;
        }
        let mode = mode(Some(id));
        let lower = if mode.is_bytes { text.to_ascii_lowercase() } else { text.to_lowercase() };
        if mode.ignores_case
            && let Some(other) = spellings.insert(lower, token.span)
        {
            errors.push(
                Diagnostic::error("two tokens are the same when case is ignored")
                    .label(token.span, "this one would never match")
                    .label(other, "write it as here"),
            );
        }
        let (matcher, span) = (recipe::literal(text, mode), token.span);
        patterns.push(Pattern { token: Some(id), matcher, closer: None, follower: None, span });
    }
    patterns
}
