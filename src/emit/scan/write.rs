//! Writes the functions of `mod read`: readers, the rests of tokens, names and blanks.

use super::branch::{Cycle, Host, Lines, Spot, arm, block, indented};
use super::bytes::{Bytes, string};
use super::graph::{Found, NodeId, Step};
use super::keywords::{NameScan, ending_as};
use super::plan::{Opening, Plan, ReaderId};
use crate::emit::rust::names::{Case, Names, Namespace};
use crate::emit::rust::text::{self, doc_code, fill};
use crate::grammar::Grammar;
use crate::support::id::{Id, IdVec, IndexMap, IndexSet, id};

/// Nodes beyond this many are left to the general scanner, which spares rustc.
const MAX_WRITTEN_NODES: usize = 1500;
/// A scan of a name is not inlined if what may follow the name takes more lines than this.
const MAX_INLINED_ARMS: usize = 40;
/// Among more functions than this, rustc would inline so many that a build takes twice as long.
const MANY_FUNCTIONS: usize = 200;
/// The room for a list that is filled into lines.
const WIDTH: usize = 84;

id!(FunctionId);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Job {
    Reader(ReaderId),
    /// The rest of a token or a skip, from this node on.
    Rest(NodeId),
    Name(NameScan),
    Blanks(Bytes),
}

pub(super) struct Function {
    pub(super) name: String,
    pub(super) lines: Lines,
    pub(super) calls: Vec<FunctionId>,
}

/// The files of `runtime/fast` that some function calls.
#[derive(Clone, Copy, Default)]
pub(super) struct Needs {
    pub(super) chunks: bool,
    pub(super) keywords: bool,
    pub(super) closers: bool,
}

pub(super) struct Writer<'a> {
    pub(super) plan: &'a Plan,
    pub(super) grammar: &'a Grammar,
    pub(super) names: &'a Names,
    pub(super) needs: Needs,
    namespace: Namespace,
    /// The functions that have been named, in the order of their ids.
    jobs: IndexMap<Job, String>,
    /// What the function that is being written calls.
    calls: Vec<FunctionId>,
    room: usize,
}

impl<'a> Writer<'a> {
    pub(super) fn new(plan: &'a Plan, grammar: &'a Grammar, names: &'a Names) -> Self {
        let locals = [
            "text", "at", "start", "end", "code", "part", "c", "byte", "is_blank", "token",
            "by_state",
        ];
        Self {
            plan,
            grammar,
            names,
            needs: Needs::default(),
            namespace: Namespace::new(Case::Snake, &locals),
            jobs: IndexMap::default(),
            calls: Vec::new(),
            room: MAX_WRITTEN_NODES,
        }
    }

    /// Writes the readers that were named, and all that they call.
    pub(super) fn finish(mut self) -> (IdVec<FunctionId, Function>, Needs) {
        let mut functions = IdVec::new();
        while let Some((job, name)) = self.jobs.get_index(functions.len()) {
            let (job, name) = (job.clone(), name.clone());
            self.calls.clear();
            let lines = match job {
                Job::Reader(id) => self.write_reader(id, &name),
                Job::Rest(id) => self.write_rest(id, &name),
                Job::Name(scan) => self.write_name(&scan, &name),
                Job::Blanks(bytes) => self.write_blanks(bytes, &name),
            };
            functions.push(Function { name, lines, calls: self.calls.clone() });
        }
        (functions, self.needs)
    }

    /// Takes room for one more node, if there is any.
    pub(super) fn spend(&mut self) -> bool {
        self.room.checked_sub(1).map(|room| self.room = room).is_some()
    }

    fn function(&mut self, job: Job, stem: &str) -> FunctionId {
        let entry = self.jobs.entry(job);
        let id = FunctionId::new(entry.index());
        entry.or_insert_with(|| self.namespace.name(stem));
        self.calls.push(id);
        id
    }

    fn call(&mut self, job: Job, stem: &str) -> String {
        let id = self.function(job, stem);
        self.jobs[id.index()].clone()
    }

    pub(super) fn reader(&mut self, id: ReaderId) -> FunctionId {
        let words: Vec<_> =
            self.plan.purposes[id].iter().map(|&it| &*self.names.lexemes[it]).collect();
        let stem = match words.len() {
            0 => "any_token".to_owned(),
            1..=3 => words.join(" or "),
            _ => format!("{} or other", words[0]),
        };
        self.function(Job::Reader(id), &stem)
    }

    fn reader_name(&mut self, id: ReaderId) -> String {
        let id = self.reader(id);
        self.jobs[id.index()].clone()
    }

    /// The name of the function for a node, unless there is no room for it.
    pub(super) fn rest(&mut self, id: NodeId) -> Option<String> {
        let has_room = self.jobs.contains_key(&Job::Rest(id)) || self.spend();
        let stem = match self.plan.outline.yields(id).first()? {
            Found::Token(token) => format!("rest of {}", self.names.lexemes[*token]),
            Found::Skip => "rest of skip".to_owned(),
        };
        has_room.then(|| self.call(Job::Rest(id), &stem))
    }

    /// `a`, `b` or `c`, for a doc comment.
    fn listed(&self, all: impl ExactSizeIterator<Item = Found>) -> String {
        const SHOWN: usize = 12;
        let more = (all.len() > SHOWN).then(|| "others".to_owned());
        let word = |found| match found {
            Found::Token(token) => doc_code(&self.grammar.token_text(token)),
            Found::Skip => "skipped text".to_owned(),
        };
        let mut words: Vec<_> = all.take(SHOWN).map(word).chain(more).collect();
        let last = words.pop().unwrap_or_default();
        if words.is_empty() { last } else { format!("{} or {last}", words.join(", ")) }
    }

    fn write_reader(&mut self, id: ReaderId, name: &str) -> Lines {
        let (plan, reader) = (self.plan, self.plan.reader(id));
        let after_skip = reader.after_skip.map(|it| self.reader_name(it));
        let mut host = Host::Reader { after_skip };

        let (mut signs, mut arms) = (Vec::new(), Vec::new());
        for (bytes, opening) in &reader.arms {
            match opening {
                Opening::Name(scan) => {
                    let function = self.call(
                        Job::Name(scan.clone()),
                        &format!("{} or keyword", self.names.lexemes[scan.token]),
                    );
                    let may_skip = plan.yields(opening).contains(&Found::Skip);
                    let value = host.passed_on(format!("{function}(text, at)"), may_skip);
                    // As a guard it is tested before the others' table of jumps, which is slower.
                    arms.extend(arm(
                        &format!("byte if matches!(byte, {})", bytes.pattern()),
                        value,
                    ));
                }
                Opening::Go(node) => {
                    match self.arm(&mut host, *bytes, Step::Go(*node), Spot::START, true) {
                        lines if lines.len() == 1 && lines[0].ends_with(", at + 1),") => {
                            signs.extend(lines)
                        }
                        lines => arms.extend(lines),
                    }
                }
            }
        }
        arms.extend(if signs.len() > 8 { fill(signs, WIDTH) } else { signs });

        // Where every token is one byte, runs of blanks are not worth code of their own.
        let mut body = Vec::new();
        if !reader.blanks.is_empty() && plan.is_bytewise {
            arms.push(format!("{} => {{ at += 1; continue }}", reader.blanks.pattern()));
        } else if !reader.blanks.is_empty() {
            body.push(format!(
                "at = {}(text, at)?;",
                self.call(Job::Blanks(reader.blanks), "blanks")
            ));
        }
        arms.push(match reader.otherwise {
            Some(whole) => format!("_ => return {}(text, at),", self.reader_name(whole)),
            None => "_ => return None,".to_owned(),
        });

        let loops = arms.iter().any(|line| line.contains("; continue }"));
        body.extend(block("let (code, end) = match *text.get(at)?", arms));
        body.last_mut().into_iter().for_each(|line| line.push(';'));
        if loops {
            body.push("return Some(runtime::Lexed { code, start: at, end });".to_owned());
            body = block("loop", body);
        } else {
            body.push("Some(runtime::Lexed { code, start: at, end })".to_owned());
        }

        let doc = match &plan.purposes[id] {
            tokens if tokens.is_empty() => "Reads any token.".to_owned(),
            tokens => format!("Reads {}.", self.listed(tokens.iter().map(|&it| Found::Token(it)))),
        };
        let inline = if reader.is_inlined { "#[inline(always)]" } else { "#[inline(never)]" };
        function(&doc, inline, &format!("pub fn {name}"), "runtime::Lexed", body)
    }

    fn write_rest(&mut self, id: NodeId, name: &str) -> Lines {
        let outline = &self.plan.outline;
        let is_single = outline.yields(id).len() == 1;
        let returns = |it: (Bytes, NodeId)| it.1 != id && outline.share_a_cycle(id, it.1);

        let body = if outline.graph[id].targets().any(returns) {
            self.write_cycle(id, is_single)
        } else {
            self.write_part(&mut Host::Rest { is_single, cycle: None }, id)
        };
        let doc =
            format!("Reads to the end of {}.", self.listed(outline.yields(id).iter().copied()));
        let result = if is_single { "usize" } else { "(runtime::Code, usize)" };
        let inline = match self.plan.is_inlined(id) {
            true => "#[inline(always)]",
            false if self.jobs.len() > MANY_FUNCTIONS => "#[inline(never)]",
            false => "#[inline]",
        };
        function(&doc, inline, &format!("fn {name}"), result, body)
    }

    /// A `loop` over the nodes that share a cycle with `first`. If it is the only one that cannot
    /// be nested, no variable is needed to tell them apart.
    fn write_cycle(&mut self, first: NodeId, is_single: bool) -> Lines {
        let host = |is_numbered| {
            let cycle = Cycle { parts: IndexSet::from_iter([first]), is_numbered };
            Host::Rest { is_single, cycle: Some(cycle) }
        };
        let part = |host: &Host, index| match host {
            Host::Rest { cycle: Some(cycle), .. } => cycle.parts.get_index(index).copied(),
            _ => None,
        };

        let mut plain = host(false);
        let body = self.write_part(&mut plain, first);
        if part(&plain, 1).is_none() {
            return block("loop", body);
        }

        let (mut host, mut arms) = (host(true), Vec::new());
        let mut number = 0;
        while let Some(id) = part(&host, number) {
            let lines = self.write_part(&mut host, id);
            let pattern =
                if part(&host, number + 1).is_some() { number.to_string() } else { "_".to_owned() };
            arms.extend(match self.plan.outline.looping(id).is_empty() {
                true => arm(&pattern, lines),
                false => block(&format!("{pattern} =>"), lines),
            });
            number += 1;
        }
        [vec!["let mut part = 0;".to_owned()], block("loop", block("match part", arms))].concat()
    }

    /// A node at `at`: the run of the bytes that it loops on, then its other arms.
    fn write_part(&mut self, host: &mut Host, id: NodeId) -> Lines {
        let looping = self.plan.outline.looping(id);
        let mut lines = self.write_run(looping);
        lines.extend(self.branch(host, id, looping, Spot::START));
        lines
    }

    /// Statements that move `at` to the next byte that is not one of `bytes`.
    fn write_run(&mut self, bytes: Bytes) -> Lines {
        match bytes.stops() {
            _ if bytes.is_empty() => Vec::new(),
            Some(stops) => {
                self.needs.chunks = true;
                vec![format!("at = runtime::scan_to(text, at, {stops})?;")]
            }
            None => {
                let head = format!("while matches!(*text.get(at)?, {})", bytes.pattern());
                block(&head, vec!["at += 1;".to_owned()])
            }
        }
    }

    fn write_name(&mut self, scan: &NameScan, name: &str) -> Lines {
        self.needs.keywords = true;
        let (outline, lexemes) = (&self.plan.outline, &self.names.lexemes);
        let mut constants =
            Namespace::new(Case::Shouty, &lexemes.iter().map(|it| &**it).collect::<Vec<_>>());
        let table = constants.name("KEYWORDS");

        let entry = |(word, token): &(Vec<u8>, _)| {
            format!("({}, {}),", text::string(&String::from_utf8_lossy(word)), lexemes[*token])
        };
        let mut body = vec![format!(
            "static {table}: runtime::Keywords<{}> = runtime::Keywords::new({:#x}, {}, &[",
            scan.hash.slots, scan.hash.multiplier, scan.ignores_case
        )];
        body.extend(indented(fill(scan.keywords.iter().map(entry), WIDTH)));
        body.extend(["]);", "let start = at;", "at += 1;"].map(str::to_owned));
        let class = outline.looping(scan.node);
        body.extend(self.write_run(class));

        let mut host = Host::Rest { is_single: false, cycle: None };
        let mut arms = Vec::new();
        for (bytes, step, words) in &scan.exceptions {
            let test = |word: &Vec<u8>| match scan.ignores_case {
                true => format!("text[start..at].eq_ignore_ascii_case({})", string(word)),
                false => string(word),
            };
            let tests: Vec<_> = words.iter().map(test).collect();
            let guard = match scan.ignores_case {
                true => tests.join(" || "),
                false => format!("matches!(&text[start..at], {})", tests.join(" | ")),
            };
            let value = self.step(&mut host, *bytes, *step, Spot::START);
            arms.extend(arm(&format!("{} if {guard}", bytes.pattern()), value));
        }
        for &(bytes, step) in &outline.graph[scan.node].arms {
            if step != Step::Go(scan.node) && step != ending_as(scan.token) {
                arms.extend(self.arm(&mut host, bytes, step, Spot::START, false));
            }
        }

        let arm_lines = arms.len();
        let found = vec![format!("{table}.find(text, start, at, {})", lexemes[scan.token])];
        body.extend(match arms.is_empty() {
            true => found,
            false => block("match *text.get(at)?", [arms, arm("_", found)].concat()),
        });
        let doc = format!("Reads {} or a keyword.", doc_code(&self.grammar.token_text(scan.token)));
        let inline =
            if arm_lines > MAX_INLINED_ARMS { "#[inline(never)]" } else { "#[inline(always)]" };
        function(&doc, inline, &format!("fn {name}"), "(runtime::Code, usize)", body)
    }

    /// Most tokens follow no blank or one. More are mostly indentation: one byte, many times.
    fn write_blanks(&mut self, bytes: Bytes, name: &str) -> Lines {
        self.needs.chunks = true;
        let is_blank = format!("let is_blank = |byte| matches!(byte, {});", bytes.pattern());
        let turn = [
            "at += 1;",
            "let byte = *text.get(at)?;",
            "if !is_blank(byte) { break; }",
            "at = runtime::scan_past(text, at, byte)?;",
        ];
        let turns = block("while is_blank(*text.get(at)?)", turn.map(str::to_owned).to_vec());
        let body = [vec![is_blank], turns, vec!["Some(at)".to_owned()]].concat();
        function("Passes white space.", "#[inline(always)]", &format!("fn {name}"), "usize", body)
    }
}

fn function(doc: &str, inline: &str, head: &str, result: &str, body: Lines) -> Lines {
    let moves = ["at = ", "at += ", "at) = "];
    let is_moved = body.iter().any(|line| moves.iter().any(|it| line.contains(it)));
    let at = if is_moved { "mut at" } else { "at" };

    let doc =
        fill(doc.split(' ').map(str::to_owned), WIDTH).into_iter().map(|it| format!("/// {it}"));
    let signature = format!("{head}(text: &[u8], {at}: usize) -> Option<{result}>");
    doc.chain([inline.to_owned()]).chain(block(&signature, body)).collect()
}
