//! The stages from a grammar's text to a [`Grammar`].

use super::lower::{Lowerer, Origins};
use super::names::{self, Meaning, Names};
use super::{cells, marks, patterns, typing};
use crate::front::syntax::{self, File, Item, Text};
use crate::grammar::{Grammar, RuleId, naming, unfold, useful};
use crate::support::diagnostic::MAX_ERRORS;
use crate::support::diagnostic::{Diagnostic, Severity, Sources, Span};
use crate::support::id::{HashSet, IndexSet};

/// Reads and checks a grammar that includes no file. There is none exactly when an error is among
/// the diagnostics.
pub(crate) fn read(text: &str) -> (Option<Grammar>, Vec<Diagnostic>) {
    read_pasted(text, &|_| true)
}

/// Like [`read`], for what [`gather`](super::gather) made without an error.
pub(crate) fn read_sources(sources: &Sources) -> (Option<Grammar>, Vec<Diagnostic>) {
    read_pasted(sources.text(), &|span| sources.find(span).0 == 0)
}

/// Says whether a place lies in the main file, and not in one that it includes.
type IsMain<'a> = &'a dyn Fn(Span) -> bool;

fn read_pasted(text: &str, is_main: IsMain) -> (Option<Grammar>, Vec<Diagnostic>) {
    let file = match syntax::parse(text) {
        Ok(file) => file,
        Err(errors) => return (None, errors),
    };
    let mut diagnostics = Vec::new();
    let grammar = build(&file, is_main, &mut diagnostics);
    (grammar, tidy(diagnostics))
}

fn build(file: &File, is_main: IsMain, diagnostics: &mut Vec<Diagnostic>) -> Option<Grammar> {
    let sound =
        |diagnostics: &[Diagnostic]| (!diagnostics.iter().any(Diagnostic::is_error)).then_some(());
    diagnostics.extend(file.items.iter().filter_map(stray_include));
    sound(diagnostics)?;

    // Tokens, actions and levels.
    let is_eager = file.items.iter().any(|item| matches!(item, Item::Eager));
    let mut grammar = Grammar { is_bytes: file.is_bytes, is_eager, ..Grammar::default() };
    let names = names::resolve(file, &mut grammar, diagnostics);
    sound(diagnostics)?;
    let marks = marks::apply(file, &names, &mut grammar, diagnostics);
    grammar.patterns = patterns::build(file, &names, &grammar, diagnostics);
    diagnostics.extend(names.unused_tokens(&grammar));

    // Rules, terms and cells, without the useless ones.
    let lowerer = Lowerer::new(&names, &marks, &mut grammar, file.has_labels);
    let lowered = lower(file, &names, lowerer, is_main, diagnostics);
    let (mut origins, starts, mentions) = lowered.map_err(|error| diagnostics.push(error)).ok()?;
    grammar.starts = starts;
    let mentions = cells::declare(file, &names, &mentions, &mut grammar, diagnostics);
    let matched = cells::matched(&grammar);
    let kept = useful::prune(&mut grammar, diagnostics);
    cells::drop_useless(&mut grammar, &matched);
    origins.occurrences =
        (kept.iter()).map(|&term| std::mem::take(&mut origins.occurrences[term])).collect();
    sound(diagnostics)?;
    diagnostics.extend(marks::idle_preferences(file, &names, &grammar));

    if file.has_labels {
        let assigned = typing::assign(&mut grammar, &origins);
        let warnings = assigned.map_err(|errors| diagnostics.extend(errors)).ok()?;
        diagnostics.extend(warnings);
    }

    // Helpers that need no rule, or that hide a level or a cell's term, give way to their terms.
    grammar = unfold::splice(&grammar).unwrap_or(grammar);
    useful::drop_empty_helpers(&mut grammar);
    naming::name_helpers(&mut grammar);
    grammar = unfold::for_levels(&grammar).unwrap_or(grammar);
    cells::settle(&mut grammar, &mentions, diagnostics);
    sound(diagnostics)?;
    Some(grammar)
}

fn stray_include(item: &Item) -> Option<Diagnostic> {
    let Item::Include(file) = item else { return None };
    let message = "only a grammar that is read from a file can include another";
    Some(Diagnostic::error(message).label(file.span, ""))
}

/// Fills in the rules and terms. Also gives the start rules, and the terms that the cells name.
fn lower<'a>(
    file: &'a File,
    names: &Names<'a>,
    mut lowerer: Lowerer<'a, '_>,
    is_main: IsMain,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<(Origins<'a>, Vec<RuleId>, Vec<cells::Symbols>), Diagnostic> {
    lowerer.rules()?;
    let starts = starts(file, names, &lowerer, is_main)?;
    let instantiated: HashSet<_> = lowerer.instantiated().collect();
    for (name, (meaning, span)) in &names.meanings {
        let is_rule = matches!(meaning, Meaning::Rule(_));
        if is_rule && lowerer.rule(name).is_none() && !instantiated.contains(name) {
            let warning = Diagnostic::warning(format!("the rule `{name}` is unreachable"));
            diagnostics.push(warning.label(*span, "no rule gives it arguments"));
        }
    }
    let mut mentions = Vec::new();
    for item in &file.items {
        if let Item::Cells(cells) = item
            && let syntax::Context::Term(head, term) = &cells.context
        {
            mentions.push(lowerer.context(head, term)?);
        }
    }
    Ok((lowerer.finish(), starts, mentions))
}

/// The rules of `%start`, or else the first rule. The main file has the first word in both.
fn starts<'a>(
    file: &'a File,
    names: &Names<'a>,
    lowerer: &Lowerer<'a, '_>,
    is_main: IsMain,
) -> Result<Vec<RuleId>, Diagnostic> {
    let mut starts = IndexSet::default();
    let listed = file.items.iter().flat_map(|item| match item {
        Item::Start(listed) => listed.as_slice(),
        _ => &[],
    });
    let main_first = |mut names: Vec<&'a Text>| {
        names.sort_by_key(|name| !is_main(name.span));
        names
    };
    for name in main_first(listed.collect()) {
        let is_rule = |meaning: &Meaning| matches!(meaning, Meaning::Rule(_));
        starts.insert(lowerer.rule(&name.text).ok_or_else(|| {
            if !names.meaning(&name.text).is_some_and(is_rule) {
                return names.misuse(name, "a rule", is_rule);
            }
            Diagnostic::error("a rule with parameters cannot be a start rule")
                .label(name.span, "")
                .note(format!("start from a rule such as `all -> {}(…)`", name.text))
        })?);
    }
    if starts.is_empty() {
        let heads = main_first(file.rules().map(|rule| &rule.name).collect());
        let first = heads.into_iter().find_map(|name| lowerer.rule(&name.text));
        starts.insert(first.ok_or_else(|| {
            let span = (file.rules().next()).map_or(Span::default(), |rule| rule.name.span);
            Diagnostic::error("the grammar has no rule to start from")
                .label(span, "")
                .note("write a rule without parameters, such as `greeting -> \"hello\" \"world\"`")
        })?);
    }
    Ok(starts.into_iter().collect())
}

/// Puts the diagnostics in source order, each once, and cuts off a flood of them.
fn tidy(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics.sort_by_key(|diagnostic| diagnostic.labels.first().map(|(span, _)| *span));
    let mut seen = HashSet::default();
    diagnostics.retain(|d| seen.insert((d.message.clone(), d.labels.first().cloned())));
    for severity in [Severity::Error, Severity::Warning] {
        let mut count = 0;
        diagnostics.retain(|diagnostic| {
            count += usize::from(diagnostic.severity == severity);
            diagnostic.severity != severity || count <= MAX_ERRORS
        });
        if count > MAX_ERRORS
            && let Some(last) = diagnostics.iter_mut().rfind(|d| d.severity == severity)
        {
            last.notes.push(format!("{} more are not shown", count - MAX_ERRORS));
        }
    }
    diagnostics
}
