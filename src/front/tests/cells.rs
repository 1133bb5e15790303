use super::*;

fn cells(grammar: &Grammar) -> Vec<String> {
    let texts = grammar.cells.iter().map(|cell| {
        let context = match &cell.context {
            Context::Action(action) => &grammar.actions[*action].name,
            Context::Term(text) => text,
        };
        format!("{:?} {context} on {}", cell.verdict, grammar.token_text(cell.lexeme))
    });
    texts.collect()
}

#[test]
fn a_context_is_an_action_or_a_term() {
    let grammar = grammar(
        "%tokens i e S -> i S | i S e S @y | e*
         %shift (S = 'i' S) on e $ %reject @y on i %reduce (e* ->) on e %reject y on i",
    );
    assert_eq!(
        cells(&grammar),
        ["Shift S -> i S on e", "Shift S -> i S on $", "Reject y on i", "Reduce e* -> on e"]
    );
}

#[test]
fn faulty_cells_are_errors() {
    let base = "%tokens a b %actions idle s -> a s @first | b";
    refuses(&format!("{base} %shift frist on a"), &["did you mean `first`"]);
    refuses(&format!("{base} %shift idle on a"), &["matches no term"]);
    refuses(&format!("{base} %shift (s -> b b) on a b"), &["matches no term", "(s -> a s)"]);
    refuses(&format!("{base} %shift first on s"), &["`s` is a rule, not a token"]);
    refuses(&format!("{base} %shift first on 'c'"), &["no token \"c\""]);
    refuses(&format!("{base} %shift first on a %reduce first on b a"), &["contradict"]);
    refuses(&format!("{base} %shift first on a %reduce (s -> a s) on a"), &["contradict"]);
}

#[test]
fn a_cell_of_a_useless_term_goes_with_it() {
    assert!(grammar("s -> 'a' t -> 'b' @x %shift x on 'a'").cells.is_empty());
}

#[test]
fn cells_follow_their_term_through_unfolding() {
    let folded = grammar("%tokens a b s -> a b? %shift (s -> a b?) on a");
    let unfolded = unfold(&folded, &folded.rules.ids().collect::<Vec<_>>()).unwrap();
    assert_eq!(cells(&unfolded), ["Shift s -> a b on a", "Shift s -> a on a"]);
}

/// A conflict report offers `term_text` to paste, before or after unfolding.
#[test]
fn the_text_of_any_term_names_it() {
    for text in [
        "%tokens a b %left P s -> a? (b | a a %prec P | ε)* f(b+, ',') error f(x, y) -> (x y)? a",
        "%token N /1/ s -> x:(l:N r:N)* y:(n:N @one | '-' @two)? (N @skip) @all",
    ] {
        let folded = grammar(text);
        let unfolded = unfold(&folded, &folded.rules.ids().collect::<Vec<_>>()).unwrap();
        for source in [folded, unfolded] {
            for term in source.terms.ids().map(|term| source.term_text(term)) {
                let pasted = grammar(&format!("{text} %reduce ({term}) on $"));
                assert_eq!(cells(&pasted), [format!("Reduce {term} on $")]);
                assert!(pasted.terms.ids().any(|id| pasted.term_text(id) == term));
            }
        }
    }
}
