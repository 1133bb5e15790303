use super::gap::{self, Gap};
use super::lookahead::Choice;
use super::resolve::{Ground, Ruling};
use super::{Analysis, determinise};
use crate::grammar::Verdict;

fn analyse(text: &str) -> Analysis {
    let (grammar, diagnostics) = crate::front::read(text);
    determinise(grammar.unwrap_or_else(|| panic!("{diagnostics:?}"))).unwrap()
}

/// Each cell as `TERM on LEXEME: RULING`, sorted.
fn cells(text: &str) -> Vec<String> {
    let analysis = analyse(text);
    let cell = |((choice, lexeme), ruling): ((Choice, _), Ruling)| {
        let ruling = match ruling {
            Ruling::Settled(verdict, Ground::Default) => format!("{verdict:?} by default"),
            Ruling::Settled(verdict, _) => format!("{verdict:?}"),
            Ruling::Overruled(_) => "Overruled".to_owned(),
            other => format!("{other:?}"),
        };
        let term = analysis.grammar.term_text(choice.term().unwrap());
        format!("{term} on {}: {ruling}", analysis.grammar.token_text(lexeme))
    };
    let mut cells: Vec<_> = analysis.table().into_iter().map(cell).collect();
    cells.sort();
    cells
}

fn terms(text: &str) -> Vec<String> {
    let grammar = analyse(text).grammar;
    grammar.terms.iter().map(|term| grammar.symbols_text(term.body.iter().copied())).collect()
}

const SUM: &str = "%tokens p x\ne -> e p e @add | x\n";

#[test]
fn each_declaration_settles_the_cell_its_way() {
    let cases = [
        ("", "Conflict"),
        ("%left p", "Reduce"),
        ("%right p", "Shift"),
        ("%nonassoc p", "Reject"),
        ("%precedence p", "Conflict"),
        ("%left p\n%shift add on p", "Shift"),
        ("%left p\n%fork add on p", "Fork"),
        ("%left p\n%default fork", "Reduce"),
        ("%default shift", "Shift by default"),
        ("%default shift\n%fork add on p", "Fork"),
        ("%default fork", "Fork by default"),
    ];
    for (lines, ruling) in cases {
        let text = format!("{SUM}{lines}\n");
        assert_eq!(cells(&text), [format!("e -> e p e on p: {ruling}")], "{lines}");
        let analysis = analyse(&text);
        assert_eq!(analysis.conflicts.len(), usize::from(ruling == "Conflict"), "{lines}");
        assert_eq!(analysis.settlement.forks().count(), usize::from(ruling.starts_with("Fork")));
    }
}

#[test]
fn the_default_forks_only_where_lookahead_fails() {
    let rules = |tail: &str| {
        format!("%default fork\n%tokens a b c\ns -> x {tail} b | y {tail} c\nx -> a\ny -> a\n")
    };
    assert_eq!(cells(&rules("a a")), ["x -> a on a: Lookahead(3)", "y -> a on a: Lookahead(3)"]);
    assert_eq!(
        cells(&rules("a a a")),
        ["x -> a on a: Fork by default", "y -> a on a: Fork by default"]
    );
}

#[test]
fn one_fork_cell_follows_every_choice_there() {
    let analysis =
        analyse("%tokens a b\ns -> x b | y b | a b\nx -> a @p\ny -> a @q\n%fork p on b\n");
    let forks: Vec<_> = analysis.settlement.forks().map(|(_, open)| open.choices.len()).collect();
    assert_eq!(forks, [3]);
    assert!(
        analysis
            .table()
            .values()
            .all(|it| matches!(it, Ruling::Settled(Verdict::Fork, Ground::Cell(_))))
    );
}

#[test]
fn sets_are_split_only_where_lookahead_differs() {
    let sets = |starts: &str| {
        let analysis = analyse(&format!("%tokens a b c d e\ns -> {starts}\nx -> e\ny -> e\n"));
        assert!(analysis.table().is_empty());
        analysis.automaton.sets.len()
    };
    assert_eq!(sets("a x c | a y d | b x d | b y c"), sets("a x c | a y d | b x c | b y d") + 1);
}

#[test]
fn a_frame_is_dropped_once_no_item_returns_to_it() {
    let analysis = analyse("%tokens l r x\ne -> l e r | x\n");
    let items = analysis.automaton.sets.iter().flat_map(|set| &set.kernel);
    assert!(items.clone().count() > 4 && items.into_iter().all(|item| item.depth == 0));
}

#[test]
fn an_action_waits_no_longer_than_it_must() {
    let rules = "%tokens a b c d\ns -> a @p b c a | a @q b d a\n";
    assert_eq!(terms(rules), ["a b @p c a", "a b @q d a"]);
}

#[test]
fn a_group_that_prefer_lists_is_not_inlined() {
    let rules = "%default fork\n%tokens a b\ns -> (a @p | a @q) b\n";
    assert_eq!(terms(rules).len(), 2);
    assert_eq!(terms(&format!("{rules}%prefer p\n")).len(), 3);
}

/// The gaps that the choices on `token` record, sorted.
fn gaps(text: &str, token: &str) -> Vec<Option<Gap>> {
    let analysis = &analyse(text);
    let grammar = &analysis.grammar;
    let lexeme = grammar.tokens.ids().find(|&it| grammar.token_text(it) == token).unwrap();
    let of_set = |(set, _)| {
        let choices = analysis.settlement.choices(set, lexeme).iter();
        choices.map(move |&choice| gap::gap(analysis, set, choice, lexeme))
    };
    let mut gaps: Vec<_> = analysis.settlement.reachable().flat_map(of_set).collect();
    gaps.sort();
    gaps
}

#[test]
fn the_term_that_holds_both_tokens_decides_the_gap() {
    let call = "%tokens f l r\n%tight call\ncall -> f args\nargs -> l r\n";
    assert_eq!(gaps(call, "f"), [None]);
    assert_eq!(gaps(call, "l"), [Some(Gap::Tight)]);
    assert_eq!(gaps(call, "r"), [None]);

    // The empty `sign` comes first and says loose, so the shift within `number` does not count.
    let number = "%tokens a m d\n%tight number\ns -> a number\nnumber -> sign d\nsign -> | m\n";
    assert_eq!(gaps(number, "d"), [None, Some(Gap::Tight), Some(Gap::Loose)]);
}

#[test]
fn terms_that_disagree_on_a_gap_leave_it_loose_with_a_warning() {
    let text = "%tokens a b c d\n%tight x\ns -> x | y\nx -> a b c\ny -> a b d\n";
    assert_eq!((gaps(text, "b"), gaps(text, "c")), (vec![None], vec![Some(Gap::Tight)]));
    assert_eq!(gap::warnings(&analyse(text)).len(), 1);
}
