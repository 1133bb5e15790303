//! Which token or skip takes the text at one place.
//!
//! One sweep finds the longest match of each pattern. They are then tried in order: openers first,
//! the longer before the shorter, the earlier in the grammar before the later. The first that
//! competes here and whose follower agrees wins. So the parser is asked only about a contextual
//! token that would win: before `>>` it is asked about `>>`, and about `>` only after a no.

use crate::runtime::{
    Closing, Code, FIRST_SKIP, Form, INVALID, PatternKind, Problem, Scan, Span, Sweep,
};

/// Which patterns a contest admits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entrants {
    /// Those that compete where the parser is.
    Competing,
    /// All but the vague ones, to find what misplaced text was meant to be.
    Recognisable,
    Skips,
}

impl Scan<'_, '_> {
    /// The token, skip or invalid text at `start`, and its end.
    pub fn winner(&mut self, start: usize) -> (Code, usize) {
        if let Some(won) = self.contest(start, Entrants::Competing) {
            return won;
        }

        // A token that the parser cannot take makes a better error than a bad character does.
        let (end, has_hope) = (self.invalid_end(start), self.has_hope);
        let meant = self.contest(start, Entrants::Recognisable).filter(|it| it.1 >= end);
        self.has_hope = has_hope;
        match meant {
            // only with: tight
            Some((FIRST_SKIP.., end)) => {
                self.problem = Some((Problem::Spaced, start..end));
                (INVALID, end)
            }
            _ => meant.unwrap_or((INVALID, end)),
        }
    }

    /// The winner and its end. An opener that is never closed makes all the rest invalid.
    pub fn contest(&mut self, start: usize, entrants: Entrants) -> Option<(Code, usize)> {
        let patterns = self.forms.patterns;
        let is_plain = |pattern: u32| patterns[pattern as usize].closing == Closing::None;
        let mut sweep = self.sweep(1, start, |scan, reach| scan.is_any_wanted(reach, entrants));
        sweep.found.sort_unstable_by_key(|&(it, end)| (is_plain(it), usize::MAX - end, it));

        let (mut won, mut has_opened) = (None, false);
        for &(pattern, end) in &sweep.found {
            let form = patterns[pattern as usize];
            if !self.admits(form, entrants) {
                continue;
            }
            let Some(end) = self.close(form, start..end) else {
                self.problem = Some((Problem::Unterminated(form.code), start..end));
                self.has_hope |= self.would_do(form.code);
                (won, has_opened) = (Some((INVALID, self.text.len())), true);
                break;
            };
            // only with: follower
            if !self.is_followed_well(pattern, end, &sweep) {
                continue;
            }
            (won, has_opened) = (Some((form.code, end)), !is_plain(pattern));
            break;
        }

        if sweep.at == self.text.len() {
            for &pattern in self.forms.reach(sweep.state) {
                let form = patterns[pattern as usize];
                if !(has_opened && is_plain(pattern)) && self.admits(form, entrants) {
                    self.saw_end = true;
                    self.has_hope = self.has_hope || self.would_do(form.code);
                }
            }
        }
        self.keep(sweep, won.map_or(start, |it| it.1));
        won
    }

    fn admits(&mut self, form: Form, entrants: Entrants) -> bool {
        match entrants {
            Entrants::Competing if form.code >= FIRST_SKIP => self.may_skip(),
            Entrants::Competing => !form.is_contextual || self.fits(form.code),
            Entrants::Recognisable => !form.is_contextual || form.kind != PatternKind::Vague,
            Entrants::Skips => form.code >= FIRST_SKIP,
        }
    }

    /// Whether a sweep should go on. The parser is asked only if nothing else decides that.
    fn is_any_wanted(&mut self, reach: &[u32], entrants: Entrants) -> bool {
        let patterns = self.forms.patterns;
        let mut forms = reach.iter().map(|&pattern| patterns[pattern as usize]);
        forms.clone().any(|it| !it.is_contextual) || forms.any(|it| self.admits(it, entrants))
    }

    /// Whether this token or skip would let the parser go on.
    pub fn would_do(&mut self, code: Code) -> bool {
        if code >= FIRST_SKIP { self.may_skip() } else { !self.is_held && self.fits(code) }
    }

    /// The end of the token that begins with the match `opener`; `None` if it is never closed.
    fn close(&mut self, form: Form, opener: Span) -> Option<usize> {
        match form.closing {
            Closing::None => Some(opener.end),
            // only with: until
            Closing::Until { first, end, groups } => self.until(first..end, groups, opener),
            // only with: nested
            Closing::Nested(automaton) => self.nested(automaton, opener.end),
        }
    }

    /// Whether the text from `end` on is as `%before` or `%not_before` wants it.
    // only with: follower
    fn is_followed_well(&mut self, pattern: u32, end: usize, rivals: &Sweep) -> bool {
        let patterns = self.forms.patterns;
        let Some((automaton, is_wanted)) = patterns[pattern as usize].follower else {
            return true;
        };
        let sweep = self.sweep(automaton, end, |_, _| true);
        let is_well = sweep.found.is_empty() != is_wanted;

        // More text may reverse the verdict, and so let this token in, or another in its place.
        if sweep.found.is_empty() && sweep.at == self.text.len() {
            self.saw_end = true;
            for &(other, _) in rivals.found.iter().filter(|it| (it.0 == pattern) != is_well) {
                self.has_hope |= self.would_do(patterns[other as usize].code);
            }
        }
        self.keep(sweep, end);
        is_well
    }

    /// Invalid text runs as far as something that competes could still have matched.
    fn invalid_end(&mut self, start: usize) -> usize {
        let (lexicon, forms) = (self.scanner.lexicon, self.forms);
        let sweep =
            self.sweep(1, start, |scan, reach| scan.is_any_wanted(reach, Entrants::Competing));
        let mut last = forms.reach(sweep.state).iter().map(|&it| forms.patterns[it as usize]);

        // What competes at the end of the sweep has competed all along it.
        let is_alive = last.any(|form| self.admits(form, Entrants::Competing));
        let (mut at, mut state) = if is_alive { (sweep.at, sweep.state) } else { (start, 1) };
        self.keep(sweep, start);
        while let next @ 1.. = lexicon.step(state, self.text, at) {
            let mut alive = forms.matches(next).iter().chain(forms.reach(next));
            let competes =
                |&it: &u32| self.admits(forms.patterns[it as usize], Entrants::Competing);
            if next != state && !alive.any(competes) {
                break;
            }
            (at, state) = (at + 1, next);
        }
        lexicon.boundary(self.text, at.max(start + 1))
    }

    /// What to call unfinished if the text breaks off in `state`. One that fits is the likeliest.
    pub fn unfinished(&mut self, state: u32) -> Code {
        let (patterns, mut blamed) = (self.forms.patterns, INVALID);
        for &pattern in self.forms.reach(state).iter().rev() {
            let form = patterns[pattern as usize];
            let is_named =
                form.kind != PatternKind::Literal && self.admits(form, Entrants::Competing);
            if is_named && (blamed == INVALID || self.would_do(form.code)) {
                blamed = form.code;
            }
        }
        blamed
    }
}
