//! Random yacc grammars, weighted towards the shapes that are hard for a parser generator.

use fastrand::Rng;

/// Named tokens and character literals, among them a name and a literal that look alike.
pub const TOKENS: [&str; 9] = ["a", "b", "c", "'+'", "d", "'a'", "e", "'<'", "f"];
const RULES: [&str; 8] = ["S", "A", "B", "C", "D", "E", "F", "G"];
const ACTION: &str = "{ MIDDLE }";

/// The text of a grammar that Bison may still refuse, as deriving no sentence.
pub fn random_grammar(random: &mut Rng) -> String {
    let (tokens, rules) = (
        &TOKENS[..random.usize(2..=14).min(9)],
        &RULES[..random.usize(1..=8).min(random.usize(2..=10))],
    );
    let mut builder = Builder { random, tokens, rules, terms: Vec::new() };
    let shapes = [
        Builder::any_term,
        Builder::any_term,
        Builder::list,
        Builder::operators,
        Builder::shared_prefix,
        Builder::inlined,
        Builder::mutual_left_recursion,
        Builder::beyond_lalr,
        Builder::dangling_else,
    ];
    builder.skeleton();
    let most = [1, 3, 6][builder.random.usize(..3)];
    for _ in 0..builder.random.usize(1..=most) {
        shapes[builder.random.usize(..shapes.len())](&mut builder);
    }
    builder.text()
}

type Symbol = &'static str;

struct Builder<'a> {
    random: &'a mut Rng,
    tokens: &'static [Symbol],
    rules: &'static [Symbol],
    terms: Vec<(Symbol, Vec<Symbol>)>,
}

impl Builder<'_> {
    fn chance(&mut self, percent: u8) -> bool {
        self.random.u8(..100) < percent
    }

    fn token(&mut self) -> Symbol {
        self.tokens[self.random.usize(..self.tokens.len())]
    }

    fn rule(&mut self) -> Symbol {
        self.rules[self.random.usize(..self.rules.len())]
    }

    fn symbols(&mut self, most: usize) -> Vec<Symbol> {
        let length = self.random.usize(..=most);
        (0..length).map(|_| if self.chance(60) { self.token() } else { self.rule() }).collect()
    }

    fn add(&mut self, head: Symbol, body: &[Symbol]) {
        self.terms.push((head, body.to_vec()));
    }

    fn old_term(&mut self) -> (Symbol, Vec<Symbol>) {
        self.terms[self.random.usize(..self.terms.len())].clone()
    }

    /// Makes most rules productive and reachable.
    fn skeleton(&mut self) {
        for (index, &rule) in self.rules.iter().enumerate() {
            let mut body: Vec<_> = (0..self.random.usize(..3)).map(|_| self.token()).collect();
            if self.chance(3) {
                body.push(rule);
            }
            self.add(rule, &body);
            if index > 0 && self.chance(95) {
                let caller = self.rules[self.random.usize(..index)];
                let mut body = self.symbols(3);
                body.insert(self.random.usize(..=body.len()), rule);
                self.add(caller, &body);
            }
        }
    }

    fn any_term(&mut self) {
        let (head, body) = (self.rule(), self.symbols(5));
        self.add(head, &body);
    }

    fn list(&mut self) {
        let (list, item, comma) = (self.rule(), self.rule(), self.token());
        match self.random.u8(..4) {
            0 => self.add(list, &[list, item]),
            1 => self.add(list, &[list, comma, item]),
            2 => self.add(list, &[item, comma, list]),
            _ => self.add(list, &[comma, list]),
        }
    }

    fn operators(&mut self) {
        let operand = self.rule();
        for _ in 0..self.random.usize(1..5) {
            let (one, other) = (self.token(), self.token());
            match self.random.u8(..8) {
                0 => self.add(operand, &[one, operand]),
                1 => self.add(operand, &[operand, one]),
                2 => self.add(operand, &[one, operand, other]),
                3 => self.add(operand, &[operand, one, operand, other, operand]),
                _ => self.add(operand, &[operand, one, operand]),
            }
        }
    }

    fn shared_prefix(&mut self) {
        let (head, mut body) = self.old_term();
        body.truncate(self.random.usize(1..5));
        body.extend(self.symbols(2));
        let head = if self.chance(50) { head } else { self.rule() };
        self.add(head, &body);
    }

    /// One path calls a rule where the other reads its symbols directly.
    fn inlined(&mut self) {
        let (callee, mut direct) = self.old_term();
        let (caller, before, one, other) = (self.rule(), self.token(), self.token(), self.token());
        direct.insert(0, before);
        direct.push(other);
        self.add(caller, &[before, callee, one]);
        self.add(caller, &direct);
    }

    fn mutual_left_recursion(&mut self) {
        let ring: Vec<_> = (0..self.random.usize(2..4)).map(|_| self.rule()).collect();
        for (index, &rule) in ring.iter().enumerate() {
            let mut body = vec![ring[(index + 1) % ring.len()]];
            if index == 0 {
                body.push(self.token());
            }
            body.extend(self.symbols(1));
            self.add(rule, &body);
        }
    }

    /// Two rules with one body, which only the left and right contexts together tell apart.
    fn beyond_lalr(&mut self) {
        let (head, body) = (self.rule(), [self.token(), self.token()]);
        let mut tokens = self.tokens.to_vec();
        self.random.shuffle(&mut tokens);
        let (left, right) = (&tokens[..2], &tokens[tokens.len() - 2..]);
        let length = self.random.usize(..=2);
        for (index, twin) in ["X", "Y"].into_iter().enumerate() {
            self.add(twin, &body[..length]);
            self.add(head, &[left[0], twin, right[index]]);
            self.add(head, &[left[1], twin, right[1 - index]]);
        }
    }

    fn dangling_else(&mut self) {
        let (rule, first, second) = (self.rule(), self.token(), self.token());
        self.add(rule, &[first, rule]);
        self.add(rule, &[first, rule, second, rule]);
    }

    fn precedence(&mut self) -> String {
        let mut names = [self.tokens, &["HIGH", "LOW"]].concat();
        self.random.shuffle(&mut names);
        let kept = if self.chance(60) { names.len() } else { self.random.usize(1..names.len()) };
        let mut text = String::new();
        for (index, name) in names[..kept].iter().enumerate() {
            if index == 0 || self.chance(60) {
                text +=
                    ["\n%left", "\n%right", "\n%nonassoc", "\n%precedence"][self.random.usize(..4)];
            }
            text += &format!(" {name}");
        }
        if self.chance(5) {
            text += "\n%no-default-prec";
        }
        text
    }

    fn text(mut self) -> String {
        let mut text = format!("%token {}\n%start S", TOKENS.join(" "));
        let has_precedence = self.chance(55);
        if has_precedence {
            text += &self.precedence();
        }
        text += "\n%%\n";
        let (has_actions, has_errors) = (self.chance(35), self.chance(10));
        let mut terms = std::mem::take(&mut self.terms);
        terms.sort();
        terms.dedup();
        self.random.shuffle(&mut terms);
        for (head, mut body) in terms {
            for (extra, is_wanted) in [("error", has_errors), (ACTION, has_actions)] {
                while is_wanted && self.chance(15) {
                    body.insert(self.random.usize(..=body.len()), extra);
                }
            }
            if has_precedence && self.chance(20) {
                body.extend(["%prec", ["HIGH", "LOW", self.token()][self.random.usize(..3)]]);
            }
            text += &format!("{head}: {} {{ LAST }};\n", body.join(" "));
        }
        text
    }
}
