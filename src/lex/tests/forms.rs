//! Each form of token, by example.

use super::{Fixture, Oracle, anything};
use crate::grammar::TokenId;
use crate::runtime::{Cursor, END, Fit, HookInput, LineStep, Scanned};
use crate::support::id::Id;

const LAYOUT: &str = r##"%indent NL IN OUT %except "(" ")"
    %token x /x+/ %skip /[ \t]+/ %skip /#.*/ %skip /\\\n/
    s -> (x | "(" | ")" | NL | IN | OUT)*"##;

#[test]
fn the_off_side_rule_is_pythons() {
    let cases = [
        ("", ""),
        ("\n  \n# c\n", ""),
        ("x", "x NL"),
        ("x\n  x\n    x", "x NL IN x NL IN x NL OUT OUT"),
        ("x # c\n  x\n# c\n\n     # c\n  x\nx\n", "x NL IN x NL x NL OUT x NL"),
        ("x (\nx\n     x) x\n x", "x ( x x ) x NL IN x NL OUT"),
        ("x \\\n   x\nx # \\\nx", "x x NL x NL x NL"),
        ("x\n\tx\n\t x\n  \x0cx", "x NL IN x NL IN x NL OUT OUT x NL"),
    ];
    let fixture = Fixture::new(LAYOUT);
    for (text, expected) in cases {
        for end in ["\n", "\r\n", "\r"] {
            assert_eq!(fixture.read(&text.replace('\n', end)), expected, "{text:?} with {end:?}");
        }
    }
}

#[test]
fn a_line_step_gives_what_a_scan_gives() {
    let (fixture, mut random) = (Fixture::new(LAYOUT), fastrand::Rng::with_seed(3));
    let words = ["x", "x", "\n", "\n", "\n", " ", "  ", "\t", "# c", "(", ")", "\\\n", "\r", "?"];
    let mut sure = 0;
    for _ in 0..2000 {
        let text: String = (0..20).map(|_| random.choice(words).unwrap()).collect();
        let (bytes, mut scanner, mut cursor) =
            (text.as_bytes(), fixture.scanner(), Cursor::default());
        loop {
            let step = scanner.line_step(bytes, cursor);
            let scanned = scanner.scan(bytes, cursor, &mut anything());
            sure += usize::from(!matches!(step, LineStep::Unsure));
            let found = match step {
                LineStep::Token(found) => found,
                LineStep::Resume(later) => scanner.scan(bytes, later, &mut anything()),
                LineStep::Unsure => scanned,
            };
            assert_eq!(Scanned { saw_end: scanned.saw_end, ..found }, scanned, "{text:?}");
            cursor = found.next;
            if found.code == END {
                break;
            }
        }
    }
    assert!(sure > 5000, "{sure}");
}

#[test]
fn a_skip_may_hold_the_line_end() {
    for skips in [r"", r"%skip /(\s|#.*)+/", r##"%skip /\s+/ %skip "#" %until "\n""##] {
        let fixture = Fixture::new(&format!("%indent NL IN OUT {skips} s -> (\"x\"|NL|IN|OUT)*"));
        let text = if skips.is_empty() { "x \n\n x x\nx" } else { "x # a\n# b\n x x # c\nx" };
        assert_eq!(fixture.read(text), "x NL IN x x NL OUT x NL", "{skips}");
    }
}

#[test]
fn only_the_badly_indented_line_is_wrong() {
    let fixture = Fixture::new(LAYOUT);
    assert_eq!(
        fixture.read("x\n    x\n  x\n  x"),
        "x NL IN x NL <this line's indentation matches no enclosing block at 10> x NL x NL OUT"
    );
    assert!(fixture.read("x\n\tx\n        x").contains("mixes tabs and spaces"));
}

#[test]
fn nested_openers_are_counted() {
    let fixture = Fixture::new(r#"%token C "/*" %nested "*/" s -> (C | "x" | "*" | "/")*"#);
    assert_eq!(fixture.read("/* /* */ x */ x /*/*/*/*/*/ */ */ */*/ */ */"), "C x C * /");
    assert_eq!(fixture.read("x /* /* */"), "x <unterminated C at 2>");
}

#[test]
fn invalid_text_has_its_cause_and_its_place() {
    let grammar = r#"%token STR /"([^"\\\n\t]|\\[n"]|\\u[0-9]{4})*"/ %skip / |\n|\/\*[^*]*\*\//
        s -> (STR | "x" | "<!--")*"#;
    let cases = [
        ("x ?", "x <unexpected character `?` at 2>"),
        ("x\u{a0}", "x <unexpected character U+00A0 at 1>"),
        ("é", "<unexpected character `é` U+00E9 at 0>"),
        ("\"ab\nx", "<unterminated STR at 0> x"),
        ("x /* x", "x <unterminated comment at 2>"),
        ("/ x", "<unexpected character `/` at 0> x"),
        ("<!-x", "<unexpected `<!-` at 0> x"),
        (r#""a\n\x"#, r"<invalid escape `\x` in this STR at 4> x"),
        (r#""\u12x"#, r"<invalid escape `\u12x` in this STR at 1> x"),
        (
            "\"a\\n\t",
            "<unexpected character U+0009 in this STR at 4> <unexpected character U+0009 at 4>",
        ),
    ];
    for forms in ["", "%contextual STR\n"] {
        let fixture = Fixture::new(&format!("{forms}{grammar}"));
        for (text, expected) in cases {
            assert_eq!(fixture.read(text), expected, "{forms}");
        }
    }
}

#[test]
fn a_tail_can_go_on_only_towards_what_fits() {
    let grammar = r#"%token STR /'[^']*'/ %skip / |\/\*[^*]*\*\// s -> STR "true" "x""#;
    for forms in ["", "%contextual STR\n"] {
        let fixture = Fixture::new(&format!("{forms}{grammar}"));
        let could = |text: &str, wanted: &str| {
            let fit = |code| if fixture.name(code) == wanted { Fit::Anywhere } else { Fit::No };
            fixture.scanner().could_continue(text.as_bytes(), Cursor::default(), &mut Oracle(fit))
        };
        assert!(could(" 'ab", "STR") && could("tr", "true") && could(" /", "x") && could(" ", "x"));
        assert!(!could("'ab", "x") && !could("tr ", "true") && !could("x", "STR"));
    }
}

/// Each of these takes hours if a scan forgets what the one before has found.
#[test]
fn runs_in_vain_are_not_repeated() {
    let text = "a".repeat(300_000);
    for tokens in [r"%token T /a*b/", r#"%token T /a+/ %before "b""#, r"%token T /a/ %before /a*b/"]
    {
        let fixture = Fixture::new(&format!("{tokens} %token a /a/ s -> (T | a)*"));
        assert_eq!(fixture.read(&text).len(), 2 * text.len() - 1, "{tokens}");
    }
    let fixture = Fixture::new(r"%token T /<(a+b)/ %until /a*\1/ s -> T");
    assert_eq!(fixture.read(&format!("<{}b{text}", &text[..100_000])), "<unterminated T at 0>");
}

#[test]
fn a_hook_keeps_its_state_in_the_cursor_and_cannot_stall_a_scan() {
    let fixture = Fixture::new(r#"%external H s -> (H | "é" | "x")*"#);
    let read = |text, hook| {
        let mut scanner = fixture.scanner();
        scanner.hook = Some(hook);
        fixture.lexemes(scanner, text)
    };
    let twice = |input: &mut HookInput| {
        input.state += 1;
        (input.peek(0) == Some(b'x') && input.state <= 2).then_some((input.acceptable()[0], 1))
    };
    assert_eq!(read("x é x x", twice), "H é H x");

    assert_eq!(read("", |_| Some((TokenId::new(0), 0))).matches('H').count(), 1000);
    assert!(read("é", |_| Some((TokenId::new(0), 1))).contains("hook"));
    assert!(read("x", |_| Some((TokenId::new(0), usize::MAX))).contains("hook"));
    assert!(read("x", |_| Some((TokenId::new(1), 1))).contains("hook"));
}

#[test]
fn a_gap_divides_into_its_skips() {
    for forms in ["", "%contextual\n"] {
        let fixture = Fixture::new(&format!(r#"{forms}%skip /\s+/ %skip /#.*/ s -> "x""#));
        let (text, mut skips) = ("\u{feff} # a\nx", Vec::new());
        fixture
            .scanner()
            .skips(text.as_bytes(), 0..8, |skip, span| skips.push((skip, &text[span])));
        assert_eq!(skips, [(None, "\u{feff}"), (Some(0), " "), (Some(1), "# a"), (Some(0), "\n")]);
    }
}
