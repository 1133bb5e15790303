//! The stages from a grammar's text to a [`Grammar`].

use super::lower::{Lowerer, Origins};
use super::names::{self, Meaning, Names};
use super::{cells, patterns, typing};
use crate::front::syntax::{self, File, Item};
use crate::grammar::{Grammar, RuleId, naming, unfold, useful};
use crate::support::diagnostic::MAX_ERRORS;
use crate::support::diagnostic::{Diagnostic, Severity, Span};
use crate::support::id::{HashSet, IndexSet};

/// Reads and checks a grammar. There is none exactly when an error is among the diagnostics.
pub(crate) fn read(text: &str) -> (Option<Grammar>, Vec<Diagnostic>) {
    let file = match syntax::parse(text) {
        Ok(file) => file,
        Err(errors) => return (None, errors),
    };
    let mut diagnostics = Vec::new();
    let grammar = build(&file, &mut diagnostics);
    (grammar, tidy(diagnostics))
}

fn build(file: &File, diagnostics: &mut Vec<Diagnostic>) -> Option<Grammar> {
    let sound =
        |diagnostics: &[Diagnostic]| (!diagnostics.iter().any(Diagnostic::is_error)).then_some(());
    let mut grammar = Grammar::default();
    let names = names::resolve(file, &mut grammar, diagnostics);
    sound(diagnostics)?;
    grammar.patterns = patterns::build(file, &names, &grammar, diagnostics);
    diagnostics.extend(names.unused_tokens(&grammar));
    let lowered = lower(file, &names, &mut grammar, diagnostics);
    let (mut origins, mentions) = lowered.map_err(|error| diagnostics.push(error)).ok()?;
    let mentions = cells::declare(file, &names, &mentions, &mut grammar, diagnostics);
    let matched = cells::matched(&grammar);
    let kept = useful::prune(&mut grammar, diagnostics);
    cells::drop_useless(&mut grammar, &matched);
    origins.occurrences =
        (kept.iter()).map(|&term| std::mem::take(&mut origins.occurrences[term])).collect();
    sound(diagnostics)?;
    if file.has_labels {
        let assigned = typing::assign(&mut grammar, &origins);
        assigned.map_err(|errors| diagnostics.extend(errors)).ok()?;
    }
    grammar = unfold::splice(&grammar).unwrap_or(grammar);
    useful::drop_empty_helpers(&mut grammar);
    naming::name_helpers(&mut grammar);
    grammar = unfold::for_levels(&grammar).unwrap_or(grammar);
    cells::settle(&mut grammar, &mentions, diagnostics);
    sound(diagnostics)?;
    Some(grammar)
}

/// Fills in the rules, terms and starts. Also gives the terms that the cells name.
fn lower<'a>(
    file: &'a File,
    names: &Names<'a>,
    grammar: &mut Grammar,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<(Origins<'a>, Vec<cells::Symbols>), Diagnostic> {
    let mut lowerer = Lowerer::new(names, grammar, file.has_labels);
    lowerer.rules()?;
    let starts = starts(file, names, &lowerer)?;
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
    let origins = lowerer.finish();
    grammar.starts = starts;
    Ok((origins, mentions))
}

fn starts<'a>(
    file: &'a File,
    names: &Names<'a>,
    lowerer: &Lowerer<'a, '_>,
) -> Result<Vec<RuleId>, Diagnostic> {
    let mut starts = IndexSet::default();
    for item in &file.items {
        let Item::Start(listed) = item else { continue };
        for name in listed {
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
    }
    if starts.is_empty() {
        let first = file.rules().find_map(|rule| lowerer.rule(&rule.name.text));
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
