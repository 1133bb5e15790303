//! The context-by-lexeme table, in words.

use super::context;
use super::reach::Finder;
use super::words::{level_directive, verdict_text};
use crate::analysis::determinise::Analysis;
use crate::analysis::determinise::lookahead::Choice;
use crate::analysis::determinise::precedence::{Ground, Ruling, clashes};
use crate::grammar::{Grammar, TokenId, Verdict};
use crate::support::id::HashMap;

/// Columns are lined up for the entries that are no wider than this.
const MAX_ALIGNED: usize = 60;

/// One cell of the table that can occur. Every field is plain text, not yet escaped.
pub(crate) struct CellView {
    /// The action that names the context, `y1`; empty for a term that ends in none.
    pub(crate) context: String,
    /// `S -> i E t S`
    pub(crate) term: String,
    pub(crate) lexeme: String,
    /// `shift`, `reduce`, `reject`, `fork`, `yield`, `look ahead` or `conflict`.
    pub(crate) verdict: String,
    /// What settled it: `by its cell`, `by %left`.
    pub(crate) ground: String,
    pub(crate) is_conflict: bool,
    /// A shortest input that reaches the cell: `i x t o c • e`. Empty if none was found.
    pub(crate) example: String,
}

/// The cells in the order of their terms, then of their lexemes.
pub(crate) fn cells(analysis: &Analysis) -> Vec<CellView> {
    let Analysis { grammar, automaton, lookaheads, paths, settlement, .. } = analysis;
    let mut finder = Finder::new(analysis);
    // The sets in which each cell occurs, with the choice that it meets there.
    let mut meetings: HashMap<_, Vec<_>> = HashMap::default();
    for (set, _) in settlement.reachable() {
        let reductions = lookaheads.reductions(automaton, paths, set);
        for (lexeme, choices) in clashes(&automaton.sets[set], &reductions, grammar) {
            for &choice in choices.iter().filter(|&&choice| choice != Choice::Shift) {
                let rival = choices[usize::from(choices[0] == choice)];
                meetings.entry((choice, lexeme)).or_default().push((set, rival));
            }
        }
    }
    let with_example = |((choice, lexeme), view)| {
        let example = meetings.get(&(choice, lexeme)).and_then(|meetings| {
            let &(_, rival) = meetings.iter().min_by_key(|it| finder.distance(it.0))?;
            let tops: Vec<_> = meetings.iter().filter(|it| it.1 == rival).map(|it| it.0).collect();
            finder.find(&tops, [choice, rival], lexeme)?.input_text(analysis, lexeme)
        });
        CellView { example: example.unwrap_or_default(), ..view }
    };
    views(analysis).into_iter().map(with_example).collect()
}

/// The `precedence` stage: a line for each cell.
pub(crate) fn table(analysis: &Analysis) -> String {
    let row = |(_, view): (_, CellView)| {
        let context = match view.context.is_empty() {
            true => format!("({})", view.term),
            false => view.context,
        };
        [format!("{context} on {}", view.lexeme), view.verdict, view.term, view.ground]
    };
    let rows: Vec<_> = views(analysis).into_iter().map(row).collect();
    if rows.is_empty() {
        return "// The table is empty: one token of lookahead decides every choice.\n".to_owned();
    }
    let [first, second, third] = [0, 1, 2].map(|column| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        widths.filter(|&width| width <= MAX_ALIGNED).max().unwrap_or(0)
    });
    let line = |[cell, verdict, term, ground]: &[String; 4]| {
        format!("{cell:first$}  {verdict:second$}  {term:third$}  {ground}\n")
    };
    rows.iter().map(line).collect()
}

/// The cells, without examples.
fn views(analysis: &Analysis) -> Vec<((Choice, TokenId), CellView)> {
    let grammar = &analysis.grammar;
    let table = analysis.table();
    let mut cells: Vec<_> = table.iter().collect();
    cells.sort_by_key(|&(&(choice, lexeme), _)| (choice.term(), lexeme));
    let view = |(&(choice, lexeme), &ruling): (&(Choice, TokenId), &Ruling)| {
        let (verdict, ground) = ruling_text(grammar, ruling);
        let action = context::action(grammar, choice);
        let view = CellView {
            context: action.map_or_else(String::new, |it| grammar.actions[it].name.clone()),
            term: choice.term().map_or_else(String::new, |it| grammar.term_text(it)),
            lexeme: grammar.token_text(lexeme),
            verdict: verdict.to_owned(),
            ground,
            is_conflict: ruling == Ruling::Conflict,
            example: String::new(),
        };
        ((choice, lexeme), view)
    };
    cells.into_iter().map(view).collect()
}

fn ruling_text(grammar: &Grammar, ruling: Ruling) -> (&'static str, String) {
    let ground_text = |ground| match ground {
        Ground::Cell(_) => "by its cell".to_owned(),
        Ground::Default => "by %default shift".to_owned(),
        Ground::Levels(ours, theirs) if ours > theirs => "the term has the higher level".to_owned(),
        Ground::Levels(ours, theirs) if ours < theirs => {
            "the lexeme has the higher level".to_owned()
        }
        Ground::Levels(level, _) => {
            format!("by {}", level_directive(grammar.levels[level].associativity))
        }
    };
    match ruling {
        Ruling::Settled(Verdict::Fork, Ground::Default) => ("fork", "by %default fork".to_owned()),
        Ruling::Settled(verdict, ground) => (verdict_text(verdict), ground_text(ground)),
        Ruling::Overruled(Ground::Cell(_)) => {
            ("yield", "by the cell of another context".to_owned())
        }
        Ruling::Overruled(ground) => ("yield", ground_text(ground)),
        Ruling::Lookahead(distance) => ("look ahead", format!("by {distance} tokens of lookahead")),
        Ruling::Conflict => ("conflict", "nothing settles it".to_owned()),
    }
}
