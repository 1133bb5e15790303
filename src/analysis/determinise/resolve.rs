//! Decides one cell of the context-by-lexeme table: cells first, then levels, then the default.
//!
//! The determiniser and the textbook LR tables both settle their choices here. Invariant: choices
//! are only removed, and those that are left keep their order.
//!
//! With `%left "+"`, the choices `[shift, end e + e]` on `+` become `[end e + e]`.

use crate::grammar::{Grammar, LevelId, TokenId, Verdict};
use crate::support::diagnostic::Span;
use crate::support::id::Id;

/// What filled a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ground {
    /// The cell written at this place.
    Cell(Span),
    /// The level of the context, and that of the lexeme.
    Levels(LevelId, LevelId),
    /// `%default shift` or `%default fork`.
    Default,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ruling {
    Settled(Verdict, Ground),
    /// Another context has the lexeme.
    Overruled(Ground),
    /// This many tokens of lookahead decide.
    Lookahead(usize),
    Conflict,
}

/// What becomes of the choices that cells and levels leave open.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Leftovers {
    StayOpen,
    /// As yacc does: shift over reduce, the earlier term over the later.
    TakeDefault,
}

impl Leftovers {
    pub(crate) fn of(grammar: &Grammar) -> Self {
        grammar.default_shift.map_or(Self::StayOpen, |_| Self::TakeDefault)
    }
}

/// One choice, and what the grammar declares of it on the lexeme.
#[derive(Clone, Copy)]
pub(crate) struct Claim<C> {
    pub(crate) choice: C,
    pub(crate) is_shift: bool,
    /// The verdict of its cell, and where that is written.
    pub(crate) cell: Option<(Verdict, Span)>,
    /// The level of the term that it ends.
    pub(crate) level: Option<LevelId>,
}

impl<C> Claim<C> {
    fn has_cell(&self, wanted: Verdict) -> bool {
        self.cell.is_some_and(|(verdict, _)| verdict == wanted)
    }

    /// How the choice fares against a shift of `lexeme` by their levels.
    pub(crate) fn by_levels(
        &self,
        grammar: &Grammar,
        lexeme: TokenId,
    ) -> Option<(Verdict, Ground)> {
        let (ours, theirs) = (self.level?, grammar.tokens.get(lexeme.index())?.level?);
        Some((grammar.by_levels(ours, theirs)?, Ground::Levels(ours, theirs)))
    }
}

/// The choices that are left. There are none where the lexeme is rejected.
pub(crate) struct Resolution<C> {
    pub(crate) choices: Vec<C>,
    /// Whether a `%fork` cell asks to follow them all.
    pub(crate) is_fork: bool,
}

/// `claims` has the shift first, if there is one, and then the others in the order of their terms.
/// `record` hears of each ruling. Of two for one choice, the first counts.
pub(crate) fn resolve<C: Copy + PartialEq>(
    grammar: &Grammar,
    lexeme: TokenId,
    mut claims: Vec<Claim<C>>,
    leftovers: Leftovers,
    mut record: impl FnMut(C, Ruling),
) -> Resolution<C> {
    apply_cells(&mut claims, &mut record);
    apply_levels(grammar, lexeme, &mut claims, &mut record);

    let fork = claims.iter().filter(|it| it.has_cell(Verdict::Fork)).find_map(|it| it.cell);
    match fork {
        _ if claims.len() < 2 => {}
        Some((_, span)) => {
            for claim in claims.iter().filter(|it| !it.is_shift) {
                let own = claim.cell.filter(|cell| cell.0 == Verdict::Fork);
                let ground = Ground::Cell(own.map_or(span, |cell| cell.1));
                record(claim.choice, Ruling::Settled(Verdict::Fork, ground));
            }
        }
        None if leftovers == Leftovers::TakeDefault => apply_default(&mut claims, &mut record),
        None => {}
    }
    let choices = claims.iter().map(|claim| claim.choice).collect();
    Resolution { choices, is_fork: fork.is_some() }
}

fn apply_cells<C: Copy + PartialEq>(
    claims: &mut Vec<Claim<C>>,
    record: &mut impl FnMut(C, Ruling),
) {
    let can_shift = claims[0].is_shift;
    // Of several `%reduce` cells the one written first wins, and within it the earlier term.
    let reducing = claims.iter().filter(|it| it.has_cell(Verdict::Reduce));
    let winner = reducing.filter_map(|&it| Some((it, it.cell?.1))).min_by_key(|it| it.1);

    for claim in claims.iter() {
        let Some((verdict, span)) = claim.cell else {
            continue;
        };
        let counts = match verdict {
            Verdict::Shift => can_shift,
            Verdict::Reduce => winner.is_some_and(|it| it.0.choice == claim.choice),
            Verdict::Reject => true,
            Verdict::Fork => false,
        };
        if counts {
            record(claim.choice, Ruling::Settled(verdict, Ground::Cell(span)));
        }
    }

    if claims.iter().any(|it| it.has_cell(Verdict::Reject)) {
        claims.clear();
    } else if let Some((winner, span)) = winner {
        for claim in claims.iter().filter(|it| !it.is_shift) {
            record(claim.choice, Ruling::Overruled(Ground::Cell(span)));
        }
        *claims = vec![winner];
    } else if can_shift {
        claims.retain(|it| !it.has_cell(Verdict::Shift));
    }
}

/// As in Bison, each term in turn meets the shift for as long as the shift stands.
fn apply_levels<C: Copy>(
    grammar: &Grammar,
    lexeme: TokenId,
    claims: &mut Vec<Claim<C>>,
    record: &mut impl FnMut(C, Ruling),
) {
    let mut next = 1;
    while next < claims.len() && claims[0].is_shift {
        let claim = claims[next];
        let ruling = claim.by_levels(grammar, lexeme).filter(|_| !claim.has_cell(Verdict::Fork));
        if let Some((verdict, ground)) = ruling {
            record(claim.choice, Ruling::Settled(verdict, ground));
        }
        match ruling.map(|it| it.0) {
            Some(Verdict::Shift) => _ = claims.remove(next),
            Some(Verdict::Reduce) => _ = claims.remove(0),
            Some(Verdict::Reject) => claims.clear(),
            Some(Verdict::Fork) | None => next += 1,
        }
    }
}

fn apply_default<C: Copy>(claims: &mut Vec<Claim<C>>, record: &mut impl FnMut(C, Ruling)) {
    let loser = if claims[0].is_shift {
        Ruling::Settled(Verdict::Shift, Ground::Default)
    } else {
        record(claims[0].choice, Ruling::Settled(Verdict::Reduce, Ground::Default));
        Ruling::Overruled(Ground::Default)
    };
    claims.drain(1..).for_each(|claim| record(claim.choice, loser));
}
