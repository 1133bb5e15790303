//! A grammar for each form of token, and what it makes of some texts.

pub struct Case {
    pub name: &'static str,
    pub grammar: &'static str,
    /// Each text with its actions, or with the place and the start of the message of its first error.
    pub texts: &'static [(&'static [u8], &'static str)],
}

pub const CASES: &[Case] = &[
    Case {
        name: "plain",
        grammar: r#"
            %token NUMBER /[0-9]+(\.[0-9]+)?(e[0-9]+)?/
            %token STRING /"([^"\\\n]|\\[n"])*"/
            %skip /\s+/
            %skip /\/\*[^*]*\*\//
            list -> "[" (item ("," item)*)? "]" @list
            item -> NUMBER @number | STRING @string | "é" @accent | "/" @slash | list"#,
        texts: &[
            (
                b"\xef\xbb\xbf[1.5e3, \"\xe2\x86\x92\\n\", /* c */ \xc3\xa9,\r\n[/]]",
                "number string accent slash list list",
            ),
            (b"[1,\r\n 2 /* open", "2:4: expected"),
            (b"[\n\"ab\\q\"]", "2:4: invalid escape `\\q`"),
            (b"[\"ab", "1:2: unterminated STRING"),
            (b"[1.", "1:3: unexpected character `.`"),
            (b"[1, /* a */\n /* b */\n", "1:4: expected"),
            (b"", "1:1: expected `[`"),
        ],
    },
    Case {
        name: "rest_of_line",
        grammar: r#"
            %contextual REST
            %token KEY /[a-z]+/
            %token REST /[^\n]+/
            %skip /\n/
            file -> (KEY "=" REST @pair)*"#,
        texts: &[
            (b"name=two words\nx== y\n", "pair pair"),
            (b"a=\xc3\xa9\n?", "2:1: unexpected character `?`"),
        ],
    },
    Case {
        name: "by_the_stack",
        grammar: r#"
            %contextual REGEX ">>" "get"
            %token ID /[a-z]+/
            %token REGEX /\/[^\/]+\//
            %left ">>"
            %left "/"
            line -> "get" ID @getter | "let" type @let | "=" e
            type -> ID @name | ID "<" type ">" @generic
            e -> e "/" e @divide | e ">>" e @shift | ID @name | REGEX @regex"#,
        texts: &[
            (b"get get", "getter"),
            (b"let v<v<x>>", "name generic generic let"),
            (b"= a / b / c >> / b /", "name name divide name divide regex shift"),
            (b"let v<x>>", "1:9: expected"),
        ],
    },
    Case {
        name: "lookahead",
        grammar: r#"
            %contextual
            %token WORD /[a-z]+/
            %token LINE /[a-z ]+;/
            s -> a "=" WORD ";" | b "=" WORD "!" | c ":" LINE | d ":" "."
            a -> "x" @a
            b -> "x" @b
            c -> "x" @c
            d -> "x" @d"#,
        texts: &[
            (b"x=y;", "a"),
            (b"x = y !", "b"),
            (b"x:y z;", "c"),
            (b"x:.", "d"),
            (b"x=y.", "1:4: expected"),
        ],
    },
    Case {
        name: "forks",
        grammar: r#"
            %default fork
            %contextual
            %token WORD /[a-z]+/
            %token LETTER /[a-z]/
            s -> a gap (WORD @word)+ "." | b gap (LETTER @letter)+ "!"
            a -> "-" @a
            b -> "-" @b
            gap -> ":" | "(" gap ")""#,
        texts: &[
            (b"-:ab cd ef gh.", "a word word word word"),
            (b"-:ab cd e!", "b letter letter letter letter letter"),
            (b"-:a b c d", "1:10: expected"),
        ],
    },
    Case {
        name: "tight",
        grammar: r#"
            %contextual
            %tight string path
            %token ID /[a-z]+/
            %token CHARS /[^`$]+/
            %skip /\s+/
            %skip "/*" %nested "*/"
            e -> (string | path @path)*
            path -> ID ("." ID)*
            string -> "`" (CHARS @chars | hole)* "`" @string
            hole -> "${" e "}" @hole"#,
        texts: &[
            (
                b"` /* ${ /* /* */ */ a.b `x` } ` c",
                "chars path chars string hole chars string path",
            ),
            (b"a. b", "1:3: no white space"),
            (b"a .b", "1:2: no white space"),
            (b"a /* /* */", "1:3: unterminated comment"),
        ],
    },
    Case {
        name: "closers",
        grammar: r##"
            %token ID /[a-z]+/
            %token RAW /r(#*)"/ %until /"\1/
            %token HERE /<<([A-Z]+)\n/ %until /\n\1\n/
            %token FLOAT /[0-9]+\.[0-9]*/ %not_before "."
            %token CALL /[A-Z]+/ %before "("
            %token INT /[0-9]+/
            s -> (ID @id | RAW @raw | HERE @here | FLOAT @float | INT @int | ".." @range | CALL "(" @call)*"##,
        texts: &[
            (br###"r r##"a"# "## r"" 1. 1..2 F("###, "id raw raw float int range int call"),
            (b"<<END\na\nENDS\nEND\nb <<E\r\nx\r\nE\r\n", "here id here"),
            (b"a r#\"b\"", "1:3: unterminated RAW"),
        ],
    },
    Case {
        name: "indent",
        grammar: r##"
            %indent NEWLINE INDENT DEDENT %except "(" ")"
            %token ID /[a-z]+/
            %skip /[ \t]+/
            %skip /#.*/
            block -> statement+
            statement -> e NEWLINE @simple | e ":" NEWLINE INDENT block DEDENT @compound
            e -> ID | "(" e* ")""##,
        texts: &[
            (b"a:\r\n  b: # c\r\n\r\n    (c\r\nd)\r\n# e\r\nf", "simple compound compound simple"),
            (b"a:\n    b\n  c\n", "3:3: this line's indentation"),
            (b"a:\n", "2:1: expected"),
            (b"a b\n", "1:3: expected"),
        ],
    },
    Case {
        name: "bytes",
        grammar: r#"
            %bytes
            %skip ε
            %token BYTE /\x01(?s:.)/
            %token TEXT "\x02" %until "\x00"
            file -> "\x89P" (BYTE @byte | TEXT @text)*"#,
        texts: &[
            (b"\x89P\x01\xff\x02\xfe \x00\x01\x80", "byte text byte"),
            (b"\xffP", "1:1: unexpected byte `\\xff`"),
        ],
    },
    Case {
        name: "end",
        grammar: r#"
            %token WORD /[a-z]+/
            %skip " "
            file -> (WORD+ ("\n" | $) @line)*"#,
        texts: &[(b"a b\nc ", "line line"), (b"a\n", "line"), (b"\n", "1:1: expected")],
    },
];
