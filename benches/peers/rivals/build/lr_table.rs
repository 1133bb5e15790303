//! Dense LR(1) tables, from the automaton that grmtools builds by Pager's method.

use crate::symbols::action_variant;
use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use lrtable::{Action, Minimiser};
use shared::common::bison::yacc_rules;
use shared::common::description::Description;

pub fn write(description: &Description) -> String {
    let text = yacc_rules(description, |action| format!(" {{{action}}}"));
    let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
    let grammar = YaccGrammar::new(kind, &text).expect("a grammar that grmtools takes");
    let (graph, table) = lrtable::from_yacc(&grammar, Minimiser::Pager).expect("an LR(1) table");
    assert!(table.conflicts().is_none(), "a workload has no conflicts");

    // The columns are the tokens, `Token::Invalid`, and the end of the input.
    let tokens =
        (0..description.tokens.len()).map(|number| grammar.token_idx(&format!("T{number}")));
    let lexemes: Vec<_> = tokens.chain([None, Some(grammar.eof_token_idx())]).collect();
    let (mut steps, mut gotos) = (String::new(), Vec::new());
    for state in graph.iter_stidxs() {
        steps += "[";
        for lexeme in &lexemes {
            steps += &match lexeme.map_or(Action::Error, |lexeme| table.action(state, lexeme)) {
                Action::Shift(next) => format!("Step::Shift({}),", next.0),
                Action::Reduce(term) => {
                    let number = grammar.action(term).as_deref().map(str::parse);
                    let action = number.map_or("None".to_owned(), |number| {
                        let variant = action_variant(description, number.expect("a number"));
                        format!("Some(Action::{variant})")
                    });
                    let (length, rule) = (grammar.prod(term).len(), grammar.prod_to_rule(term).0);
                    format!("Step::Reduce {{ length: {length}, rule: {rule}, action: {action} }},")
                }
                Action::Accept => "Step::Accept,".to_owned(),
                Action::Error => "Step::Refuse,".to_owned(),
            };
        }
        steps += "],\n";
        let goto = |rule| table.goto(state, rule).map_or(0, |next| next.0);
        gotos.push(grammar.iter_rules().map(goto).collect::<Vec<_>>());
    }
    format!(
        "pub(crate) static TABLE: Table<Action, {}, {}> =\n\
         Table {{ start: {}, steps: &[{steps}], gotos: &{gotos:?} }};\n",
        lexemes.len(),
        grammar.rules_len().0,
        table.start_state().0,
    )
}
