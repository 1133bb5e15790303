//! The error for each cause of conflict, and for each table of operators.

use super::cause::{Cause, causes};
use super::change::Change;
use super::complete::Completer;
use super::context::{self, Contexts};
use super::evidence::Evidence;
use super::levels::missing_level;
use super::loss::Losses;
use super::offer::Offers;
use super::operators::{self, Table};
use super::reach::Finder;
use super::words::{columns, doing, level_line, lexemes_text, sentence_text};
use crate::analysis::determinise::Analysis;
use crate::analysis::determinise::lookahead::Choice;
use crate::grammar::useful::{MAX_CHAIN, brief};
use crate::grammar::{Grammar, Verdict};
use crate::support::diagnostic::{Diagnostic, Fix};
use crate::support::id::IndexSet;

/// How many causes are told in full, and how many more get one line.
const MAX_MESSAGES: usize = 30;
const MAX_SUMMARISED: usize = 100;
/// How many lexemes a headline names.
const MAX_NAMED: usize = 8;

struct Teller<'a> {
    analysis: &'a Analysis,
    completer: &'a Completer<'a>,
    finder: Finder<'a>,
    losses: Losses<'a>,
    offers: Offers<'a>,
}

pub(super) fn errors(analysis: &Analysis) -> Vec<Diagnostic> {
    let grammar = &analysis.grammar;
    let (contexts, completer) = (Contexts::new(grammar), Completer::new(analysis));
    let mut teller = Teller {
        analysis,
        completer: &completer,
        finder: Finder::new(analysis),
        losses: Losses::new(analysis, &completer),
        offers: Offers::new(grammar, &contexts),
    };

    let mut causes = causes(analysis, &contexts);
    let mut tables = operators::split_off(grammar, &mut causes);
    causes.extend(tables.drain(tables.len().min(MAX_MESSAGES)..).flat_map(|table| table.causes));
    let (told, rest) = causes.split_at(causes.len().min(MAX_MESSAGES - tables.len()));
    let mut errors: Vec<_> = tables.iter().map(|table| teller.table(table)).collect();
    errors.extend(told.iter().map(|cause| teller.cause(cause)));
    errors.extend(teller.summary(rest));
    errors
}

impl Teller<'_> {
    fn evidence(&mut self, cause: &Cause) -> Evidence {
        Evidence::find(self.analysis, &mut self.finder, self.completer, cause)
    }

    fn cause(&mut self, cause: &Cause) -> Diagnostic {
        let grammar = &self.analysis.grammar;
        let evidence = self.evidence(cause);
        let mut error = headline(grammar, cause);
        error.notes = evidence.notes(self.analysis, cause);
        error.notes.extend(missing_level(grammar, cause));

        let offers = self.offers.choosing(cause);
        let changes: Vec<_> = offers.iter().map(|offer| &offer.change).collect();
        let lost = self.losses.find(&changes, evidence.example.as_ref());
        let offers = self.offers.rank(cause, offers, lost, &evidence);
        self.offers.assume(&offers[0].change);

        let forks = matches!(offers[0].change, Change::Cell { verdict: Verdict::Fork, .. });
        error.fixes = offers.into_iter().map(|offer| offer.fix).collect();
        error.notes.push(format!("to settle it, add one of these lines:{}", lines(&error.fixes)));
        if forks && evidence.ambiguous(grammar).is_some() {
            error.notes.push(preference_note(&evidence.preferences(grammar)));
        }
        error
    }

    fn table(&mut self, table: &Table) -> Diagnostic {
        let (grammar, first) = (&self.analysis.grammar, &table.causes[0]);
        let mut error = Diagnostic::error(format!(
            "conflict: nothing says how tightly the operators of `{}` bind",
            brief(grammar, table.rule)
        ));
        let places: IndexSet<_> =
            table.operators.iter().map(|it| grammar.terms[it.term].span).collect();
        error.labels.extend(places.into_iter().take(MAX_CHAIN).map(|span| (span, String::new())));

        // A pair of different operators shows best what there is to decide.
        let shown = table.causes.iter().find(|it| it.rival_term != Some(it.term)).unwrap_or(first);
        let evidence = self.evidence(shown);
        error
            .notes
            .push(format!("{} pairs of operators are open; this is one", table.causes.len()));
        error.notes.extend(evidence.notes(self.analysis, shown));

        let proposals = table.proposals(grammar);
        let rows: Vec<_> = (proposals.iter())
            .map(|it| (level_line(grammar, it.associativity, &it.tokens), it.remark.to_owned()))
            .collect();
        let levels: Vec<_> =
            proposals.into_iter().map(|it| (it.associativity, it.tokens)).collect();
        let change = Change::levels(grammar, &levels);
        self.offers.assume(&change);
        let lost = self.losses.find(&[&change], evidence.example.as_ref()).remove(0);
        let loss =
            lost.map(|lost| format!("loses sentences, such as: {}", sentence_text(grammar, &lost)));

        let place = if grammar.levels.is_empty() { "" } else { ", among your levels" };
        error.notes.push(format!(
            "to settle them, add all these lines{place}; a later one binds tighter, so check their order:{}",
            columns(&rows)
        ));
        error.notes.extend(loss.iter().map(|loss| format!("in this order the grammar {loss}")));
        error.notes.extend(table.shared_prefix().map(|term| {
            format!(
                "`{}` then has the level of its infix twin; `%prec` gives it another",
                grammar.term_text(term)
            )
        }));
        let line = Vec::from_iter(rows.into_iter().map(|row| row.0)).join("\n");
        let effect = loss.unwrap_or_else(|| "give each operator a level".to_owned());
        error.fixes.push(Fix { line, effect });
        error
    }

    /// One error for the causes that there is no room for. No search is made for these.
    fn summary(&mut self, causes: &[Cause]) -> Option<Diagnostic> {
        let place = self.analysis.grammar.terms[causes.first()?.term].span;
        let mut likeliest = Vec::new();
        for cause in causes.iter().take(MAX_SUMMARISED) {
            let offer = self.offers.choosing(cause).swap_remove(0);
            self.offers.assume(&offer.change);
            likeliest.push(offer.fix);
        }
        let plural = if causes.len() == 1 { "" } else { "s" };
        let error = Diagnostic::error(format!("{} more conflict{plural}", causes.len()));
        Some(error.label(place, "the next is here").note(format!(
            "the likeliest line for each of the next {}, any of which may lose sentences:{}",
            likeliest.len(),
            lines(&likeliest)
        )))
    }
}

fn headline(grammar: &Grammar, cause: &Cause) -> Diagnostic {
    let (named, others) = cause.lexemes.split_at(cause.lexemes.len().min(MAX_NAMED));
    let mut message = format!(
        "conflict: nothing settles `{} on {}`",
        context::text(grammar, &cause.context),
        lexemes_text(grammar, named)
    );
    if !others.is_empty() {
        message += &format!(" and {} more", others.len());
    }
    let lexeme = match cause.witness == grammar.end() {
        true => "the end of the input".to_owned(),
        false => format!("`{}`", grammar.token_text(cause.witness)),
    };
    let ours = format!("before {lexeme}, the parser can {}", doing(grammar, cause.choice));
    let error = Diagnostic::error(message).label(grammar.terms[cause.term].span, ours);
    let Some(rival) = cause.rival_term else {
        return error;
    };
    let theirs = match cause.rival {
        Choice::Shift => format!("or read it in `{}`", grammar.term_text(rival)),
        other => format!("or {}", doing(grammar, other)),
    };
    error.label(grammar.terms[rival].span, theirs)
}

fn preference_note(actions: &[&str]) -> String {
    let lines: Vec<_> = actions.iter().map(|action| format!("`%prefer {action}`")).collect();
    match lines.is_empty() {
        true => "`%prefer` chooses between two terms of one rule, by the actions that end them"
            .to_owned(),
        false => format!("beside the fork, {} chooses between the two parses", lines.join(" or ")),
    }
}

fn lines(fixes: &[Fix]) -> String {
    let rows: IndexSet<_> = fixes.iter().map(|it| (it.line.clone(), it.effect.clone())).collect();
    columns(&Vec::from_iter(rows))
}
