// The source with its verdicts and invariants, and the filtered list of checks beside it.

const MARKS = {violated: "✗", unproved: "?", suppressed: "–", baselined: "–", proved: "✓", unreachable: "·"};
const STANDINGS = Object.keys(MARKS);  // The gravest first.
const ALARMS = ["violated", "unproved"];

function standing(check) {
  if (check.suppressed) return "suppressed";
  return check.baselined ? "baselined" : check.verdict;
}

class SourceView {
  static PAGE = 100;   // Checks in the list at once.
  static CHUNK = 100;  // Lines that the browser lays out together, and only when they come into view.

  constructor(results, loops, plotLoop) {
    this.files = results.files;
    this.checks = results.checks;
    this.loops = loops;
    this.plotLoop = plotLoop;

    const hasAlarm = this.checks.some((check) => ALARMS.includes(standing(check)));
    this.standings = this.addFilter("verdicts", standing, (name) => !hasAlarm || ALARMS.includes(name));
    this.kinds = this.addFilter("kinds", (check) => check.kind, () => true);
    const first = this.checks.find((check) => this.passes(check));
    offer(byId("file"), this.files.map((file) => file.path), Math.max(0, this.indexOfFile(first)));
    byId("file").onchange = () => this.drawFile();
    byId("earlier").onclick = () => this.drawList(this.page - 1);
    byId("later").onclick = () => this.drawList(this.page + 1);
    this.refilter();
  }

  addFilter(id, keyOf, isOn) {
    const chosen = new Set();
    for (const [name, group] of groupBy(this.checks, keyOf)) {
      const box = html("input", {type: "checkbox", name, change: () => {
        if (!chosen.delete(name)) chosen.add(name);
        this.refilter();
      }});
      box.checked = isOn(name);
      if (box.checked) chosen.add(name);
      byId(id).append(html("label", {}, box, ` ${name} (${group.length})`));
    }
    return chosen;
  }

  indexOfFile(place) {
    return this.files.findIndex((file) => file.path === place?.file);
  }

  passes(check) {
    return this.standings.has(standing(check)) && this.kinds.has(check.kind);
  }

  refilter() {
    this.listed = this.checks.filter((check) => this.passes(check));
    this.current = -1;
    this.drawList(0);
    this.drawFile();
  }

  drawList(page) {
    this.page = page;
    const first = page * SourceView.PAGE;
    const checks = this.listed.slice(first, first + SourceView.PAGE);
    show(byId("checks"), checks.map((check, offset) => html("li", {},
        html("button", {class: standing(check), click: () => this.select(first + offset)},
            html("span", {class: "tag"}, standing(check)), ` ${check.message}`,
            html("small", {}, `${check.file}:${check.line} · ${check.function} · ${check.kind}`)))));
    const isPaged = this.listed.length > SourceView.PAGE;
    byId("shown").textContent = isPaged ? `${first + 1}–${first + checks.length} of ${this.listed.length}`
                                        : `${this.listed.length} shown`;
    byId("pager").hidden = !isPaged;
    byId("earlier").disabled = page === 0;
    byId("later").disabled = first + checks.length >= this.listed.length;
  }

  select(index) {
    const check = this.listed[index];
    if (!check) return;
    this.current = index;
    const page = Math.floor(index / SourceView.PAGE);
    if (page !== this.page) this.drawList(page);
    const file = this.indexOfFile(check);
    if (file >= 0 && file !== Number(byId("file").value)) {
      byId("file").value = file;
      this.drawFile();
    }
    for (const node of byId("source").querySelectorAll("[aria-current]")) node.removeAttribute("aria-current");
    const button = byId("checks").children[index % SourceView.PAGE].firstChild;
    button.setAttribute("aria-current", "true");
    button.focus();
    this.notes.get(check)?.setAttribute("aria-current", "true");
    this.notes.get(check)?.scrollIntoView({block: "center"});
  }

  drawFile() {
    this.notes = new Map();
    const file = this.files[byId("file").value];
    if (!file) return;
    const byLine = (items) => groupBy(items.filter((item) => item.file === file.path), (item) => item.line);
    const [checks, loops] = [byLine(this.checks), byLine(this.loops)];
    const chunks = [];
    file.text.replace(/\n$/, "").split("\n").forEach((text, index) => {
      if (index % SourceView.CHUNK === 0) chunks.push(html("div", {class: "chunk"}));
      const here = checks.get(index + 1) ?? [];
      const listed = here.filter((check) => this.passes(check));
      fill(chunks.at(-1), {}, [
        this.line(text, index + 1, here, listed),
        (loops.get(index + 1) ?? []).map((loop) => this.loopNote(loop)),
        listed.map((check) => this.checkNote(check)),
      ]);
    });
    show(byId("code"), chunks);
  }

  line(text, number, checks, listed) {
    const gravest = STANDINGS.find((name) => checks.some((check) => standing(check) === name));
    const attributes = {"class": `line ${gravest ?? ""}`, "data-line": number};
    if (gravest) Object.assign(attributes, {"data-mark": MARKS[gravest], "title": gravest});
    const alarm = listed.find((check) => ALARMS.includes(standing(check)));
    if (!alarm) return html("div", attributes, text);
    const bytes = new TextEncoder().encode(text);  // Columns count bytes.
    const part = (from, to) => new TextDecoder().decode(bytes.subarray(from, to));
    const start = alarm.column - 1;
    const end = alarm.end_line === number ? Math.max(start, alarm.end_column - 1) : bytes.length;
    return html("div", attributes, part(0, start), html("mark", {}, part(start, end)), part(end));
  }

  loopNote(loop) {
    const note = html("div", {class: "note invariant"},
        html("span", {class: "tag"}, "invariant "), html("code", {}, conjunction(loop.invariant)));
    if (loop.trace) note.append(html("button", {click: () => this.plotLoop(loop)}, "Iterations"));
    return note;
  }

  checkNote(check) {
    const details = (check.call_path ?? []).map((call) => `through the call to ${call.callee} at ${call.file}:${call.line}`);
    if (check.values?.length) details.unshift(`possible values: ${check.values.join(", ")}`);
    if (check.suppressed) details.push(`reason: ${check.suppressed}`);
    const note = html("div", {class: `note ${standing(check)}`},
        html("span", {class: "tag"}, `${standing(check)} `), `${check.message} [${check.kind}]`,
        details.map((detail) => html("div", {class: "hint"}, detail)));
    this.notes.set(check, note);
    return note;
  }
}
