//! What the user is told about the parts of a flex file that a grammar cannot hold.

use crate::support::diagnostic::{Diagnostic, Span};

pub(super) struct Report<'a> {
    text: &'a str,
    line_starts: Vec<usize>,
    warnings: Vec<Diagnostic>,
    /// The rules whose actions do more than return.
    with_code: Vec<Span>,
    /// The rules that have no line in the grammar.
    pub(super) left_out: Vec<Span>,
}

impl<'a> Report<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1));
        let line_starts = line_starts.collect();
        Self { text, line_starts, warnings: vec![], with_code: vec![], left_out: vec![] }
    }

    pub(super) fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// The start of a rule's line, fit for a comment.
    pub(super) fn quote(&self, rule: Span) -> String {
        let line = self.text[self.line_starts[self.line(rule.start) - 1]..].lines().next();
        let words = Vec::from_iter(line.unwrap_or("").split_whitespace()).join(" ");
        words.chars().filter(|it| !it.is_control()).take(70).collect()
    }

    pub(super) fn warn(&mut self, warning: Diagnostic) {
        self.warnings.push(warning);
    }

    pub(super) fn needs_c(&mut self, rule: Span, cause: &str, effect: &str) {
        self.warn(Diagnostic::warning(format!("this rule needs C: {cause}")).label(rule, effect));
    }

    pub(super) fn left_out(&mut self, rule: Span, cause: &str) {
        self.warn(Diagnostic::warning(format!("this rule is left out: {cause}")).label(rule, ""));
        self.left_out.push(rule);
    }

    pub(super) fn folded(&mut self, opener: Span, condition: &str, rules: &[Span]) {
        let message = format!("the start condition `{condition}` is now a part of this rule");
        let effect = "it matches all text through the rule that leaves the condition";
        let warning = Diagnostic::warning(message).label(opener, effect);
        self.warn(self.with_lines(warning, "its rules are", rules));
    }

    pub(super) fn outmatched(&mut self, rule: Span, rival: Span, example: &[u8]) {
        let example = example.escape_ascii();
        let mut warning = Diagnostic::warning("`%before` does not count into a match's length")
            .note(
                "in flex the trailing context counts; `%not_before` can make a longer match fail",
            );
        if rival == rule {
            warning = warning.label(rule, format!("this now reads on through `{example}`"));
        } else {
            warning = warning.label(rule, "").label(rival, format!("this now wins on `{example}`"));
        }
        self.warn(warning);
    }

    pub(super) fn drop_code(&mut self, rule: Span) {
        self.with_code.push(rule);
    }

    fn with_lines(&self, warning: Diagnostic, what: &str, spans: &[Span]) -> Diagnostic {
        let mut lines = Vec::from_iter(spans.iter().map(|it| self.line(it.start).to_string()));
        lines.dedup();
        lines.chunks(16).fold(warning, |warning, chunk| {
            let plural = if chunk.len() > 1 { "s" } else { "" };
            warning.note(format!("{what} at line{plural} {}", chunk.join(", ")))
        })
    }

    /// The warnings in the order of the file, then the lines of all the C that is dropped.
    pub(super) fn finish(mut self, other_code: &[Span]) -> Vec<Diagnostic> {
        self.with_code.sort();
        let dropped = Diagnostic::warning("dropped the C code of the lexer");
        let dropped = self.with_lines(dropped, "outside the rules,", other_code);
        let dropped = self.with_lines(dropped, "in actions,", &self.with_code);
        self.warnings
            .sort_by_key(|it| it.labels.first().map_or(usize::MAX, |(span, _)| span.start));
        self.warnings.extend(Some(dropped).filter(|dropped| !dropped.notes.is_empty()));
        self.warnings
    }
}
