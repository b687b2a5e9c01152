// The lists of rows: the answers so far, a search, and one class's predictions to confirm.
"use strict";

const SCREENFUL = 24;

class Lists {
  constructor(act) {
    Object.assign(this, { act, view: "question", asked: 0, rows: [], unticked: new Set() });
    $("#query").oninput = $("#which").onchange = () => this.load(SCREENFUL);
    $("#more").onclick = () => this.load(this.count + 2 * SCREENFUL, this.count);
    $("#confirm").onclick = (event) => event.detail > 1 || this.confirm();
  }

  open(view) {
    this.view = view;
    $("#which").value = "";
    $("#rows").replaceChildren();
    this.load(SCREENFUL);
  }

  // `place` is that of the row whose button is to have the focus.
  async load(wanted = this.count, place = null) {
    const { view } = this;
    const number = ++this.asked;
    if (view === "question") return;
    this.count = wanted;
    this.showControls();
    const text = $(view === "search" ? "#query" : "#which").value;
    const reply = await request(`rows/${view}`, null, { text, count: wanted });
    if (number !== this.asked) return;
    if (reply.error) return showError(reply.error);
    Object.assign(this, { rows: reply.rows, text });
    $("#rows").className = view === "predicted" ? "tiles" : "";
    $("#rows").replaceChildren(...reply.rows.map((row, index) => this.item(row, index)));
    $("#more").hidden = view === "predicted" || reply.total <= wanted;
    setText("#about", this.about(reply.total));
    this.showConfirm();
    if (place !== null) ($("#rows").children[place]?.querySelector("button") ?? $("#about")).focus();
  }

  showControls() {
    const { view } = this;
    const chosen = $("#which").value;
    $("#query").hidden = view !== "search";
    $("#which").hidden = view === "search";
    $("#confirm").hidden = $("#more").hidden = true;
    $("#which").replaceChildren(
      ...(view === "answers" ? [new Option("All classes", "")] : []),
      ...(view === "predicted" && this.state.several ? this.state.sets : this.state.classes.map(({ name }) => name))
        .map((name) => new Option(spoken(name, this.state), name, false, name === chosen)),
    );
  }

  about(total) {
    if (this.view === "search") return this.text.trim() ? `${plural(total, "row")} found.` : "";
    if (this.view === "answers") {
      return total
        ? `${plural(total, "row")}. Those to decide come first, then the suspect ones, then the newest.`
        : "No answers yet.";
    }
    return total
      ? `${count(this.rows.length)} of ${plural(total, "row")} predicted as this class, the most `
        + "doubtful first. Read each, and untick those that are wrong."
      : "No more rows are predicted as this class.";
  }

  item({ row, title, text, image, label, inTable, sides, suspect }, index) {
    const { classes } = this.state;
    const isTile = this.view === "predicted";
    const key = `${row} ${this.text}`;
    const flag = (words) => element("span", { className: "badge audit" }, words);
    const verb = sides.length > 1 ? "Decide" : label ? "Change" : isTile ? "Open" : "Label";
    const pick = () => {
      this.place = index;
      this.act("pick", { row });
    };
    return element(
      "li",
      {},
      element(
        isTile ? "label" : "div",
        {},
        isTile && element("input", {
          type: "checkbox",
          checked: !this.unticked.has(key),
          onchange: ({ target }) => {
            this.unticked[target.checked ? "delete" : "add"](key);
            this.showConfirm();
          },
        }),
        image !== null && picture(row, image, ""),
        element("div", {}, element("bdi", {}, text), element(
          "p",
          {},
          element("span", { className: "quiet" }, title),
          ...sidesOf(inTable ? [[label, "in your table"]] : sides, classes),
          suspect && flag(`looks like ${suspect}`),
        )),
      ),
      !inTable && element("button", { className: "small", ariaLabel: `${verb} ${title}`, onclick: pick }, verb),
    );
  }

  ticked(wanted) {
    return this.rows.map(({ row }) => row).filter((row) => this.unticked.has(`${row} ${this.text}`) !== wanted);
  }

  showConfirm() {
    const { length } = this.ticked(true);
    $("#confirm").hidden = this.view !== "predicted" || !this.rows.length;
    setText("#confirm", length ? `Confirm ${plural(length, "row")} as ${spoken(this.text, this.state)}` : "Show other rows");
  }

  // The focus leaves the button, so that a second Enter cannot confirm rows that nobody has read.
  confirm() {
    $("#about").focus();
    this.act("confirm", { answer: this.text, rows: this.ticked(true), left: this.ticked(false) });
  }
}
