// Sends the grammar and the input to the server after each edit, and shows its answer.

/** How long typing must pause before the server is asked. */
const TYPING_DELAY = 150;

const grammar = new Editor("grammar", GRAMMAR_COLOURS, () => ask(TYPING_DELAY));
const input = new Editor("input", null, () => ask(TYPING_DELAY));
const stepper = new Stepper();
let tab = "equations-tab";
let question = new AbortController();

function setStatus(state, text) {
  byId("status").dataset.state = state;
  byId("status").textContent = text;
}

/** Closing the connection of the question before also stops its work on the server. */
async function ask(delay = 0) {
  question.abort();
  const { signal } = question = new AbortController();
  setStatus("busy", "Working…");
  await new Promise(resume => setTimeout(resume, delay));

  const asked = {
    grammar: grammar.area.value,
    input: input.area.value,
    start: byId("start").value,
    tokens: byId("tokens").checked,
    view: { "equations-tab": byId("stage").value, "rust-tab": "rust" }[tab],
  };
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch("/run", { method: "POST", headers, body: JSON.stringify(asked), signal });
    if (!response.ok) throw new Error(await response.text());
    show(await response.json(), asked);
  } catch (error) {
    if (signal.aborted) return;
    setStatus("bad", `No answer: ${error.message}`);
    markStale(true, true);
  }
}

/** The results of the last sound grammar stay, faint, while this one has errors. */
function markStale(parse, text) {
  document.querySelectorAll(".result").forEach(result => result.classList.toggle("stale", parse));
  byId("text").classList.toggle("stale", text);
}

function show({ problems, starts, text, parse }, asked) {
  grammar.report(problems);
  input.report(parse?.problems ?? []);
  markStale(!parse, typeof text !== "string");

  if (starts) {
    fill(byId("start"), starts.map(name => new Option(name, name, false, name === asked.start)));
    byId("start-choice").hidden = starts.length < 2;
  }
  if (typeof text === "string") {
    byId("text").classList.toggle("equations", !["rust", "machine", "precedence"].includes(asked.view));
    fill(byId("text"), coloured(text, asked.view === "rust" ? RUST_COLOURS : EQUATION_COLOURS));
  }
  if (!parse) return setStatus("bad", "The grammar has errors");

  showTree(parse);
  stepper.load(parse, asked.input);
  if (parse.problems.length) setStatus("bad", "The input is rejected");
  else setStatus("good", "The input is accepted");
}

/** Deeper rows show their depth as a number. */
const MAX_INDENT = 40;

function showTree({ tree, more_rows }) {
  const rows = tree.map(({ depth, name, text, span }) => {
    const indent = "│ ".repeat(Math.min(depth, MAX_INDENT)) + (depth > MAX_INDENT ? `[${depth}] ` : "");
    const row = element("div", "", element("span", "faint", indent));
    row.append(element("span", text === null ? "rule" : "", name), " ", element("span", "literal", text ?? ""));
    row.dataset.start = span[0];
    row.onclick = () => input.select(...span);
    return row;
  });
  fill(byId("tree"), more_rows ? [...rows, element("div", "faint", `… and ${more_rows} more`)] : rows);
}

for (const button of byId("tabs").children) {
  button.onclick = () => {
    byId(tab).ariaSelected = "false";
    button.ariaSelected = "true";
    tab = button.id;
    byId("tree").hidden = tab !== "tree-tab";
    byId("text").hidden = tab === "tree-tab";
    byId("stage").hidden = tab !== "equations-tab";
    fill(byId("text"), []);
    ask();
  };
}
for (const id of ["stage", "start", "tokens"]) {
  byId(id).onchange = () => ask();
}
ask();
