// The stepper, and the list of actions that follows it.

/** How many characters of the input show before and after the next token. */
const TAPE = { before: 36, after: 120 };
const PLAY_DELAY = 450;

class Stepper {
  constructor() {
    this.slider = byId("step");
    this.steps = [];
    this.timer = null;

    const moves = {
      first: () => 0,
      back: () => this.index - 1,
      forward: () => this.index + 1,
      last: () => Infinity,
    };
    for (const [id, target] of Object.entries(moves)) {
      byId(id).onclick = () => this.go(target());
    }
    this.slider.oninput = () => this.go(this.index);
    byId("play").onclick = () => this.play(this.timer === null);
    addEventListener("keydown", event => {
      const move = { ArrowLeft: moves.back, ArrowRight: moves.forward }[event.key];
      if (move && !event.target.matches("textarea, input, select, pre")) this.go(move());
    });
  }

  get index() {
    return Number(this.slider.value);
  }

  /** Takes a new parse, and stays at the same step if it has as many. */
  load(parse, input) {
    Object.assign(this, parse.stepper, { input });
    this.actions = parse.actions.map(name => element("span", "", name));
    const more = parse.more_actions ? [`… and ${parse.more_actions} more`] : [];
    const listed = [...this.actions.flatMap(action => [action, " "]), ...more];
    fill(byId("actions"), listed.length ? listed : [element("i", "faint", "none")]);

    this.slider.max = Math.max(0, this.steps.length - 1);
    this.go(this.index);
  }

  play(isOn) {
    clearInterval(this.timer);
    this.timer = isOn ? setInterval(() => this.go(this.index + 1), PLAY_DELAY) : null;
    byId("play").textContent = isOn ? "Pause" : "Play";
    if (isOn && this.index === this.steps.length - 1) this.go(0);
  }

  go(wanted) {
    const last = this.steps.length - 1;
    const index = this.slider.value = Math.max(0, Math.min(wanted, last));
    if (index >= last && this.timer !== null) this.play(false);
    const step = this.steps[index];
    if (!step) return ["counter", "tape", "stack", "move", "equation"].forEach(id => fill(byId(id), []));

    byId("counter").textContent = `${index + 1} / ${last + 1}${this.more ? "+" : ""}`;
    this.showTape(step);
    this.showStack(step);
    this.showMove(step);
    this.showEquation(step);
    this.showActions(index);
  }

  showTape({ span: [start, end], token }) {
    const piece = (from, to) => this.input.slice(Math.max(0, from), to).replace(/\s/g, " ");
    fill(byId("tape"), [
      element("span", "faint", start > TAPE.before ? "…" : "", piece(start - TAPE.before, start)),
      element("span", "now", piece(start, end).trim() || token || "?"),
      piece(end, end + TAPE.after),
    ]);
  }

  bracket(frame) {
    return `<${this.frames[frame].join(",")}|`;
  }

  showStack({ stack, hidden }) {
    const frames = stack.map(frame => element("span", "frame", this.bracket(frame)));
    const below = hidden ? `${hidden} more ` : stack.length ? "" : "empty";
    fill(byId("stack"), [element("span", "faint", below), ...frames]);
  }

  showMove({ reads, token, pops, pushes, actions, next, stack }) {
    const brackets = frames => frames.map(frame => this.bracket(frame)).join(" ");
    const parts = [
      ["read", "literal", reads ? token : ""],
      ["pop", "bracket", pops ? brackets(stack.slice(-pops)) : ""],
      ["push", "bracket", brackets(pushes)],
      ["output", "action", actions.join(" ")],
      ["go to", "rule", next],
    ];
    fill(byId("move"), parts.filter(([, , what]) => what).flatMap(([verb, colour, what], index) =>
      [element("span", "faint", index ? ", " : "", verb, " "), element("span", colour, what)]));
  }

  /** Marks the terms that begin with the next token, or that close a bracket of the top frame. */
  showEquation({ state, stack, token }) {
    const { name, terms } = this.states[state];
    const heads = [token, ...(this.frames[stack.at(-1)] ?? []).map(bracket => `|${bracket}>`)];
    fill(byId("equation"), terms.flatMap((term, index) => {
      const applies = heads.some(head => `${term} `.startsWith(`${head} `));
      return [
        index ? element("span", "", "+") : element("span", "", element("b", "rule", name), " ="),
        element("span", applies ? "now" : "", ...coloured(term, EQUATION_COLOURS)),
      ];
    }));
  }

  /** Before the first move the whole trace shows; after it, what is still to come is faint. */
  showActions(index) {
    const done = this.steps.slice(0, index).reduce((sum, step) => sum + step.actions.length, 0);
    const end = done + this.steps[index].actions.length;
    this.actions.forEach((action, at) => {
      action.className = at < done || index === 0 ? "" : at < end ? "now" : "later";
    });
    if (index > 0 && this.actions[done]) byId("actions").scrollTop = this.actions[done].offsetTop - 30;
  }
}

