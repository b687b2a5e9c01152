// Choosing a class: a key for each of the likeliest, and a box to find or add any other.
"use strict";

const KEYS = [..."1234567890"];

// While there are keys enough, a class keeps its own. Beyond that the likeliest get them.
function keyedClasses({ classes, question }) {
  const chances = new Map(question.likeliest.map(({ name, chance }) => [name, chance]));
  const named = new Map(classes.map((known) => [known.name, known]));
  const areDigits = classes.every(({ name }) => KEYS.includes(name));
  const offered = classes.length <= KEYS.length
    ? [...classes]
    : [...chances.keys()].filter((name) => named.has(name)).map((name) => named.get(name));
  if (areDigits) offered.sort((a, b) => a.name - b.name);
  return offered.map((known, index) => ({
    ...known,
    key: areDigits ? known.name : KEYS[index],
    chance: chances.get(known.name),
    likeliest: known.name === question.likeliest[0]?.name,
  }));
}

function showChoices(state, choose) {
  const buttons = keyedClasses(state).map((choice) => element(
    "button",
    {
      className: choice.likeliest ? "choice likeliest" : "choice",
      style: { "--colour": choice.colour, "--chance": percent(choice.chance ?? 0) },
      ariaKeyShortcuts: choice.key,
      onclick: () => choose(choice.name),
    },
    element("kbd", {}, choice.key),
    className(choice),
    choice.chance >= 0.005 && element("span", { className: "chance" }, percent(choice.chance)),
  ));
  $("#choices").replaceChildren(...buttons);
  const known = state.classes.length;
  $("#find").placeholder = known > KEYS.length
    ? `Find ( / ) or add ( N ) a class`
    : known ? "Add another class ( N )" : "Type this row's class, then Enter";
}

class Finder {
  constructor(choose) {
    Object.assign(this, { choose, classes: [], options: [], box: $("#find"), list: $("#found") });
    this.box.addEventListener("input", () => this.update());
    this.box.addEventListener("focus", () => this.update());
    this.box.addEventListener("blur", () => this.close());
    this.box.addEventListener("keydown", (event) => this.press(event));
    this.list.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus
  }

  // When adding, Enter takes the name as typed; otherwise it takes the best match.
  open(adding) {
    this.adding = adding;
    this.box.focus();
    this.update();
  }

  close() {
    this.adding = undefined;
    this.list.hidden = true;
    this.box.ariaExpanded = "false";
  }

  clear() {
    this.box.value = "";
    this.box.blur();
  }

  update() {
    const typed = this.box.value.trim();
    const words = typed.toLowerCase().split(/\s+/);
    const rank = ({ name }) => (name === typed ? 0
      : name.toLowerCase() === typed.toLowerCase() ? 1
      : name.toLowerCase().startsWith(words[0]) ? 2 : 3);
    const many = this.classes.length > KEYS.length;
    this.options = this.classes
      .filter(({ name }) => (typed || many) && words.every((w) => name.toLowerCase().includes(w)))
      .sort((a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name));
    if (typed && !this.options.some((option) => rank(option) < 2)) {
      this.options[(this.adding ?? !many) ? "unshift" : "push"]({ name: typed, added: true });
    }
    this.list.replaceChildren(...this.options.map((option, index) => element(
      "li",
      { id: `found-${index}`, role: "option", onclick: () => this.choose(option.name) },
      option.added ? `Add the class “${option.name}”` : className(option),
    )));
    this.list.hidden = !this.options.length;
    this.box.ariaExpanded = String(!this.list.hidden);
    this.select(typed ? 0 : -1);
  }

  select(index) {
    this.index = index;
    [...this.list.children].forEach((item, i) => { item.ariaSelected = String(i === index); });
    this.box.setAttribute("aria-activedescendant", this.list.children[index]?.id ?? "");
    this.list.children[index]?.scrollIntoView({ block: "nearest" });
  }

  press(event) {
    if (event.isComposing) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) this.select(Math.min(Math.max(this.index + step, 0), this.options.length - 1));
    else if (event.key === "Escape") this.clear();
    else if (event.key !== "Enter") return;
    else if (this.options[this.index] && !event.repeat) this.choose(this.options[this.index].name);
    event.preventDefault();
  }
}
