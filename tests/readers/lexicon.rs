//! Random grammars that use every form of token, and pieces of text for them.

use fastrand::Rng;

/// Spellings as real languages have them, each with texts that match it or nearly do.
const TOKENS: &[(&str, &[&str])] = &[
    (r"/[a-z_][a-z0-9_]*/", &["a", "ab_1", "iffy", "interfaces", "a_name_of_many_bytes"]),
    (r"/[\p{L}_]\w*/", &["é", "aé", "ifé", "名前"]),
    (r"/[a-z]+(-[a-z]+)*/", &["a-b", "if-", "if-a", "a--b"]),
    (r#"/[^\x00-\x40\[-`{-\x7f]+/"#, &["ifé", "éa", "IF"]),
    (r#""if""#, &["if", "i"]),
    (r#""in""#, &["in"]),
    (r#""function""#, &["function", "functions", "functio"]),
    (r#""interface""#, &["interface", "interfac", "interfacx"]),
    (r"/(?i-u)select/", &["select", "SeLect", "selects"]),
    (r"/[0-9]+/", &["0", "12", "12345678901234567"]),
    (r"/[0-9]+\.[0-9]+(e[+-]?[0-9]+)?/", &["1.5", "1.", "1.5e", "1.5e+", "1.5e-3"]),
    (r#"/[0-9]+\.[0-9]*/ %not_before ".""#, &["1.", "1..2", "1.5."]),
    (r#"/[a-z]+/ %before /[(<]/"#, &["a(", "if<"]),
    (r#"/[a-z]+/ %not_before "<<""#, &["a<<", "a<"]),
    (
        r#"/r?"([^"\\\n]|\\.)*"/"#,
        &[r#""""#, r#"r"é\"""#, r#""a long string, with \é in it""#, "\"a"],
    ),
    (r"/'[^']'/", &["'a'", "'é'", "'😀'", "'ab'"]),
    (r"/[^\n]+/", &["the rest é\n"]),
    (r"/\r?\n/", &["\n", "\r\n", "\r"]),
    (r#""<!" %until "!>""#, &["<!!>", "<! a ! long é way !>", "<!"]),
    (r#"/r(#+)"/ %until /"\1/"#, &[r###"r##" "# "##"###, "r#"]),
    (r"/<(=*)>/ %until />\1</", &["<>><", "<=> >< >==< >=<", "<=>"]),
    (r#""<""#, &["<"]),
    (r#""<<""#, &["<<"]),
    (r#""<!-""#, &["<!-"]),
    (r#"".""#, &["."]),
    (r#""...""#, &["...", ".."]),
    (r#""→""#, &["→", "←"]),
];

const SKIPS: &[(&str, &[&str])] = &[
    (r"/\s+/", &["\u{a0}", " \u{2003}"]),
    (r"/[ \n]+/", &["\n          "]),
    (r"/[ \t]/", &["\t"]),
    (r"/ +\.?/", &[" .", "  .."]),
    (r"/--[^\n]*/", &["-- a comment é\n", "--"]),
    (r#""/*" %nested "*/""#, &["/* /* a */ */", "/* *", "/*/*/"]),
    (r#""<?" %until "?>""#, &["<? ? \n ?>"]),
];

const LETTERS: [&str; 8] = ["a", "b", "f", "1", ".", "<", " ", "é"];

pub struct Case {
    pub grammar: String,
    pub pieces: Vec<String>,
}

/// A random pattern that matches no empty text, and a text that it matches.
fn pattern(rng: &mut Rng, depth: usize) -> (String, String) {
    if depth == 0 {
        let atoms =
            [("a", "a"), ("b", "b"), (r"\.", "."), ("[ab1]", "1"), ("[^a ]", "é"), ("é", "é")];
        let (pattern, text) = atoms[rng.usize(..atoms.len())];
        return (pattern.to_owned(), text.to_owned());
    }
    let [(one, first), (other, second)] = [(); 2].map(|()| pattern(rng, depth - 1));
    match rng.u8(..5) {
        0 => (format!("({one}|{other})"), second),
        1 => (format!("({one})*{other}"), first.repeat(9) + &second),
        2 => (format!("{one}({other})?"), first),
        3 => (format!("({one}{other})+"), (first + &second).repeat(2)),
        _ => (one + &other, first + &second),
    }
}

pub fn case(rng: &mut Rng) -> Case {
    let mut grammar = String::new();
    let mut samples: Vec<Vec<String>> = Vec::new();
    let owned = |texts: &[&str]| texts.iter().map(|&text| text.to_owned()).collect::<Vec<_>>();

    let count = rng.usize(4..14);
    for (number, &(spelling, texts)) in rng.choose_multiple(TOKENS, count).into_iter().enumerate() {
        let (pattern, text) = pattern(rng, 1 + number % 3);
        let (spelling, texts) = match rng.u8(..5) {
            0 => (format!("/{pattern}/"), vec![text]),
            _ => (spelling.to_owned(), owned(texts)),
        };
        grammar += &format!("%token T{number} {spelling}\n");
        samples.push(texts);
    }

    let mut pieces =
        [samples.concat(), owned(&LETTERS), owned(&[" "; 6]), owned(&["\n", "\n  "])].concat();
    let skips = rng.usize(..4);
    for (spelling, texts) in rng.choose_multiple(SKIPS, skips) {
        grammar += &format!("%skip {spelling}\n");
        pieces.extend(owned(texts));
    }

    let all = || (0..count).map(|number| format!("T{number}"));
    let contextual: Vec<_> = all().filter(|_| rng.bool()).collect();
    grammar += &match rng.u8(..3) {
        0 => "%contextual\n".to_owned(),
        1 if !contextual.is_empty() => format!("%contextual {}\n", contextual.join(" ")),
        _ => String::new(),
    };
    if rng.u8(..5) == 0 {
        grammar += "%indent NEWLINE INDENT DEDENT %except \"(\" \")\"\n";
        grammar += "text -> (item | NEWLINE | INDENT | DEDENT)*\n";
    } else {
        grammar += "text -> item*\n";
    }

    // Brackets make places with other tokens, and what follows `mark` depends on the stack.
    let [a, b, c, d] = [(); 4].map(|()| rng.usize(..count));
    let free: Vec<_> = all().filter(|_| rng.u8(..4) > 0).map(|token| token + " | ").collect();
    grammar += &format!(
        "item -> {}group | \"[\" mark T{a} | \"{{\" mark T{b} | quoted\n\
         group -> \"(\" ({})* \")\"\n\
         mark -> \"@\" | \"@\" mark\n\
         quoted -> \"`\" (T{c} | group)* mark T{d} \"`\"\n",
        free.concat(),
        all().collect::<Vec<_>>().join(" | "),
    );
    grammar += if rng.bool() { "%tight quoted\n" } else { "" };

    for _ in 0..12 {
        let mut sample = |token: usize| samples[token][rng.usize(..samples[token].len())].clone();
        let [a, b, c, d] = [a, b, c, d].map(&mut sample);
        let gap = if rng.bool() { " " } else { "" };
        pieces.extend([format!("[@{gap}{a}"), format!("{{@@{gap}{b}"), format!("({a}{gap}{d})")]);
        pieces.extend([format!("`{c}{gap}@{d}`"), format!("`({gap}{b})@{gap}{d}`")]);
    }
    Case { grammar, pieces }
}
