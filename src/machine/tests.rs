use super::{Effect, Event, FrameId, Gap, Machine, Origin, Test, preference};
use crate::analysis::determinise::{Analysis, determinise};
use crate::support::id::Id;

fn build(text: &str) -> (Machine, Analysis) {
    let (grammar, diagnostics) = crate::front::read(text);
    let analysis = determinise(grammar.unwrap_or_else(|| panic!("{diagnostics:?}"))).unwrap();
    assert!(analysis.conflicts.is_empty(), "{text}");
    (Machine::new(&analysis), analysis)
}

fn effects(machine: &Machine) -> impl Iterator<Item = &Effect> {
    machine
        .states
        .iter()
        .flat_map(|state| state.moves())
        .map(|taken| &machine.effects[taken.effect])
}

#[test]
fn a_push_cancels_a_later_pop_and_the_first_gap_stands() {
    let frames = |numbers: &[usize]| numbers.iter().copied().map(FrameId::new).collect();
    let first =
        Effect { pops: 1, pushes: frames(&[1, 2]), gap: Some(Gap::Loose), ..Effect::default() };
    let second =
        Effect { pops: 3, pushes: frames(&[4]), gap: Some(Gap::Tight), ..Effect::default() };
    assert_eq!(first.then(&second), Effect { pops: 2, pushes: frames(&[4]), ..first });
}

#[test]
fn only_a_rule_with_several_callers_needs_frames() {
    let frames = |rules| build(&format!("%tokens a b l r\n{rules}\n")).0.frames.len();
    assert_eq!(frames("s -> l x r\nx -> a | x b"), 0);
    assert_eq!(frames("s -> l s r | a"), 2);
}

#[test]
fn callers_share_the_state_that_starts_a_rule() {
    let (machine, _) = build("%tokens a b l r\ns -> l x r | r x l\nx -> a @p | b @q\n");
    let reads_x = |state: &&super::State| state.moves().any(|it| machine.effects[it.effect].acts());
    assert_eq!(machine.states.iter().filter(reads_x).count(), 1);
}

#[test]
fn directives_for_forks_change_nothing_where_none_is_needed() {
    let rules = "%tokens a l r\ns -> l s r @p | a @q\n";
    let (plain, _) = build(rules);
    let (dressed, _) = build(&format!("{rules}%default fork\n%prefer p\n"));
    assert_eq!(format!("{plain:?}"), format!("{dressed:?}"));
}

const TWO_WAYS: &str = "%default fork\n%tokens a b\ns -> x b\nx -> a @p | a @q | a @r\n";

#[test]
fn a_fork_has_an_arm_for_each_choice() {
    let (machine, _) = build(TWO_WAYS);
    let forks = machine.states.iter().filter(|state| state.test == Test::Fork);
    assert_eq!(forks.map(|state| state.arms.len()).collect::<Vec<_>>(), [3]);
}

#[test]
fn the_terms_that_prefer_compares_end_at_one_state() {
    let (machine, analysis) = build(&format!("{TWO_WAYS}%prefer r p\n"));
    let ranks: Vec<_> =
        preference::fork_terms(&machine, &analysis.grammar).iter().map(|it| it.0).collect();
    assert_eq!(ranks, [0, 2, u16::MAX, 1]);

    let fork = machine.states.iter().find(|state| state.test == Test::Fork).unwrap();
    for (_, taken) in &fork.arms {
        assert!(matches!(machine.effects[taken.effect].events.last(), Some(Event::Close(_))));
        let target = &machine.states[taken.target().unwrap()];
        assert!(target.test == Test::Frame && matches!(target.origin, Origin::Finish(_)));
    }
}

#[test]
fn a_read_waits_for_an_action_only_where_the_user_has_a_lexer() {
    let rules = "s -> B n @mode X | D n X\nn -> X\n";
    let waits = |machine: &Machine| effects(machine).any(|it| it.shifts() != it.reads());
    assert!(!waits(&build(&format!("%tokens B D X\n{rules}")).0));
    assert!(waits(&build(&format!("%eager\n%tokens B D X\n{rules}")).0));

    let (machine, _) = build(&format!("%token B\n%token D\n%token X\n{rules}"));
    assert!(waits(&machine) && machine.reads_first);
    assert!(effects(&machine).filter(|it| it.acts()).all(|it| it.reads() && !it.shifts()));
    assert!(!build("%token X\ns -> @first X\n").0.reads_first);
}

#[test]
fn a_construct_knows_the_outermost_named_rules() {
    let rules =
        "%tokens a b\n%name x \"an x\"\n%name y \"a y\"\ns -> a w\nw -> x\nx -> y b\ny -> a\n";
    let (machine, analysis) = build(rules);
    let named = machine.constructs.iter().flat_map(|construct| &construct.named);
    assert_eq!(named.map(|&it| &analysis.grammar.rules[it].name).collect::<Vec<_>>(), ["x"]);
}
