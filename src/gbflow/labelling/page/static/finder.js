// The class box. It completes a name, and asks before it takes one that may be a slip.
"use strict";

// Insertions, deletions, changes and swaps of neighbours: Damerau and Levenshtein's distance.
function edits(a, b) {
  const d = Array.from({ length: a.length + 1 }, (_, i) => [i]);
  for (let j = 1; j <= b.length; j++) {
    d[0][j] = j;
    for (let i = 1; i <= a.length; i++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      d[i][j] = Math.min(d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (a[i - 1] !== b[j - 1]),
        swapped ? d[i - 2][j - 2] + 1 : Infinity);
    }
  }
  return d[a.length][b.length];
}

// One slip in every four letters, and two at most. "code 21" is no slip for "code 12".
function isNearMiss(typed, name) {
  const slips = Math.min(Math.floor(Math.max(typed.length, name.length) / 4), 2);
  return typed.replace(/\D/g, "") === name.replace(/\D/g, "") && edits(typed, name) <= slips;
}

// What the text may mean, best first, and whether Enter may take the first without asking.
function readings(text, { classes, formerNames }) {
  const typed = folded(text);
  const former = Object.entries(formerNames).flatMap(([old, now]) => classes
    .filter(({ name }) => name === now && folded(old) === typed)
    .map((known) => ({ ...known, description: `was ${old}` })));
  const rank = ({ name }) => {
    const known = folded(name);
    return [
      name === text.trim(),
      known === typed,
      known.startsWith(typed),
      typed.split(" ").every((word) => known.includes(word)),
      isNearMiss(typed, known),
    ].indexOf(true);
  };
  const found = classes.filter((known) => rank(known) >= 0).sort((a, b) => rank(a) - rank(b));
  const options = [...former, ...found.filter(({ name }) => name !== former[0]?.name)];
  if (former.length || (found.length && rank(found[0]) < 2)) return { options, isClear: true };
  // "health" may be a class of its own beside "health care", but "hea" is hardly one.
  const begun = found.filter((known) => rank(known) === 2);
  const isCompleted = begun.length === 1 && /^\p{L}/u.test(folded(begun[0].name).slice(typed.length));
  const added = { name: text.trim(), added: true };
  // Inside another word, as "war" in "software", the letters are only a hint.
  const starts = (name) => ` ${folded(name).replace(/[_/-]/g, " ")}`.includes(` ${typed.split(" ")[0]}`);
  const rivals = found.filter((known) => starts(known.name) || isNearMiss(typed, folded(known.name)));
  const hints = found.filter((known) => !rivals.includes(known));
  return { options: [...rivals, added, ...hints], isClear: isCompleted || !rivals.length };
}

class Finder {
  // `submit` gets the class, or only the text if the list was left to decide.
  constructor(submit) {
    Object.assign(this, { submit, options: [], box: $("#find"), list: $("#found") });
    this.box.addEventListener("input", () => this.update());
    this.box.addEventListener("keydown", (event) => this.press(event));
    this.list.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus
  }

  clear() {
    this.box.value = "";
    this.update();
    if (document.activeElement === this.box) focusTitle();
  }

  update() {
    const typed = this.box.value.trim();
    this.options = typed ? readings(typed, this.state).options : [];
    this.list.replaceChildren(...this.options.map((option, index) => element(
      "li",
      { id: `found-${index}`, role: "option", onclick: () => this.take({ name: option.name }) },
      option.added ? `Add the class “${option.name}”` : described(option),
    )));
    this.list.hidden = !typed;
    this.box.ariaExpanded = String(!this.list.hidden);
    $("#unsure").hidden = true;
    this.select(0);
    this.isChosen = false;
  }

  // Nothing is saved until the person has seen the choice.
  ask(text) {
    this.box.value = text;
    this.update();
    this.box.focus();
    this.box.select();
    this.isChosen = true;
    $("#unsure").hidden = false;
    setText("#unsure", `Not saved yet. Did you mean “${this.options[0].name}”? `
      + "Press Enter if so, or choose below with the arrow keys.");
  }

  select(index) {
    this.index = index;
    [...this.list.children].forEach((item, i) => { item.ariaSelected = String(i === index); });
    this.box.setAttribute("aria-activedescendant", this.list.children[index]?.id ?? "");
    this.list.children[index]?.scrollIntoView({ block: "nearest" });
  }

  take(entry) {
    this.clear();
    this.submit(entry);
  }

  press(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const text = this.box.value.trim();
    if (event.isComposing || !text) return;
    if (step) {
      this.select(Math.min(Math.max(this.index + step, 0), this.options.length - 1));
      this.isChosen = true;
    } else if (event.key === "Escape") this.clear();
    else if (event.key !== "Enter") return;
    else if (event.shiftKey) this.take({ name: text });
    else if (!event.repeat) this.take(this.isChosen ? { name: this.options[this.index].name } : { text });
    event.preventDefault();
  }
}
