//! Seeded damage to grammars, through the whole pipeline: a parser or an error with its place, and
//! never a panic or a hang. `QG_GRAMMARS` raises their number.

mod common {
    pub mod damage;
}

use std::sync::mpsc;
use std::time::Duration;

use common::damage::damage;
use fastrand::Rng;
use quantum_grammar::{Builder, Part, compile};

const PATIENCE: Duration = Duration::from_secs(120);

/// Small grammars that use every form between them.
const GRAMMARS: [&str; 8] = [
    include_str!("../qg-examples/hopkins.qg"),
    include_str!("promises/released/calculator.qg"),
    include_str!("promises/released/json.qg"),
    r#"%contextual REST ">>" %pattern d /[0-9]/ %token REST /[a-z ]+/ N /(?&d)+/ | /0x(?&d)/
       %token RAW /r(#*)"/ %until /"\1/ F /(?&d)\./ %not_before "." %skip "/*" %nested "*/" / +/
       %name N "a number" s "a line" %silent F
       s -> ( "=" REST | a:N F? @n | RAW ">" ">" | ">>" ) ( "\n" | $ ) @line"#,
    r#"%tight string word %token CHARS /[a-z]+/ %token ID /[A-Z]/ %before "(" %contextual
       e -> string @string | word "(" list( e , "," )? ")" @call
       string -> "`" ( CHARS | "${" e "}" )* "`"
       word -> ID ( "." CHARS )* list( x , sep ) -> x ( sep x )*"#,
    r#"%indent NL IN OUT %except "(" ")" %external HERE %resume bad %start block line
       block -> line+ line -> "x" ":" NL IN block OUT @if | "(" "x"* ")" HERE? NL | error NL @bad"#,
    r#"%token ID /[a-z]+/ %left "-" %fork var on ")" %prefer sub cast
       e -> "(" t ")" v:e %prec "-" @cast | "(" e ")" | "-" v:e @neg | a:e "-" b:e @sub | ID @var
       t -> ID @type"#,
    r#"%bytes %skip ε %ignorecase %default fork %token B /[\x00-\x7f]/
       file -> "\x89Png" ( short | long )* $ short -> B+ "\xfe" @s long -> B+ "\xff" @l"#,
];

const SPARES: &str = r#"( ) * + ? | = -> : , ; " / \ @ % $ 0 1 ε é x: error on "x" "\n" /a*/ /(a)/ /\1/
    /(?&d)/ /./ @add %prec %left %start %token %skip %shift %reduce %reject %fork %prefer %until
    %nested %before %except %tight %contextual %bytes %silent %name %external %include %pattern"#;

/// Whether `text` gives a parser.
fn exercise(text: &str) -> bool {
    match compile(text) {
        Ok(parser) => {
            let everything =
                Builder::new().with(Part::ALL.iter().copied().filter(|&it| it != Part::Logos));
            let told = everything.generate(&parser).unwrap_or_else(|error| error.to_string());
            assert!(told.contains("pub fn parse") || told.starts_with("error"), "{told}");
            assert!(parser.to_rust().contains("pub fn parse"));
            true
        }
        Err(error) => {
            assert!(error.to_string().contains("--> <grammar>:"), "{error}");
            false
        }
    }
}

#[test]
fn a_damaged_grammar_gives_a_parser_or_an_error_with_its_place() {
    let count = std::env::var("QG_GRAMMARS").map_or(400, |count| count.parse().unwrap());
    let spares: Vec<_> = SPARES.split_whitespace().map(|word| format!(" {word} ")).collect();
    let spares: Vec<_> = spares.iter().map(String::as_str).collect();
    for text in GRAMMARS {
        compile(text).unwrap();
    }

    let mut parsers = 0;
    for seed in 0..count {
        let random = &mut Rng::with_seed(seed);
        let mut text = random.choice(GRAMMARS).unwrap().to_owned();
        for _ in 0..random.usize(1..3) {
            // Whole words mostly keep the syntax, and so reach the later stages.
            let by_letter = random.u8(..4) == 0;
            let pieces: Vec<_> = text.split_inclusive(|it: char| by_letter || it == ' ').collect();
            text = damage(&pieces, &spares, random);
        }
        let (sender, receiver) = mpsc::channel();
        let copy = text.clone();
        std::thread::spawn(move || sender.send(exercise(&copy)));
        let outcome = receiver.recv_timeout(PATIENCE);
        parsers += u64::from(outcome.unwrap_or_else(|why| panic!("seed {seed}: {why}\n{text}")));
    }
    assert!(parsers > count / 10 && parsers < count * 9 / 10, "{parsers} of {count}");
}
