// The source with its verdicts and invariants, and the filtered list of checks beside it.

const MARKS = {violated: "✗", unproved: "?", suppressed: "–", baselined: "–", proved: "✓", unreachable: "·"};
const STANDINGS = Object.keys(MARKS);  // The gravest first.
const ALARMS = ["violated", "unproved"];

function standing(check) {
  if (check.suppressed) return "suppressed";
  return check.baselined ? "baselined" : check.verdict;
}

const labelOf = (check) => (check.counterexample && ALARMS.includes(standing(check)) ? "confirmed" : standing(check));
const toneOf = (check) => (labelOf(check) === "confirmed" ? "violated" : standing(check));

class SourceView {
  static PAGE = 100;   // Checks in the list at once.
  static CHUNK = 100;  // Lines that are drawn together.
  static EAGER = 50;   // Chunks that are drawn at once, so that the browser's search finds them; others, on sight.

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
    byId("back").onclick = () => this.showStep(this.step - 1);
    byId("forward").onclick = () => this.showStep(this.step + 1);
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
    return this.standings.has(standing(check)) && this.kinds.has(check.kind) &&
        (!this.cause || check.cause?.id === this.cause.id);
  }

  refilter() {
    this.listed = this.checks.filter((check) => this.passes(check));
    this.current = -1;
    byId("only").hidden = !this.cause;
    show(byId("only"), `Only cause ${this.cause?.id}`, html("button", {click: () => this.showCause(null)}, "Show all"));
    this.drawList(0);
    this.drawFile();
  }

  drawList(page) {
    this.page = page;
    const first = page * SourceView.PAGE;
    const checks = this.listed.slice(first, first + SourceView.PAGE);
    show(byId("checks"), checks.map((check, offset) => html("li", {},
        html("button", {class: toneOf(check), click: () => this.select(first + offset)},
            html("span", {class: "tag"}, labelOf(check)), ` ${check.message}`,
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
    this.reveal(check);
    byId("stepper").hidden = true;
    for (const node of byId("source").querySelectorAll("[aria-current]")) node.removeAttribute("aria-current");
    const button = byId("checks").children[index % SourceView.PAGE].firstChild;
    button.setAttribute("aria-current", "true");
    button.focus();
    this.notes.get(check)?.setAttribute("aria-current", "true");
    this.notes.get(check)?.scrollIntoView({block: "center"});
  }

  // Opens the file, and gives the element of the line.
  reveal(place) {
    const file = this.indexOfFile(place);
    if (file < 0) return null;
    if (file !== Number(byId("file").value)) {
      byId("file").value = file;
      this.drawFile();
    }
    byId("code").querySelector(".here")?.classList.remove("here");
    const index = Math.floor((place.line - 1) / SourceView.CHUNK);
    for (const near of [index - 1, index, index + 1]) this.drawChunk(near);
    return this.chunks[index]?.querySelector(`[data-line="${place.line}"]`);
  }

  showPlace(place) {
    goTo("source");
    const line = this.reveal(place);
    line?.classList.add("here");
    line?.scrollIntoView({block: "center"});
  }

  showCheck(check) {
    goTo("source");
    if (!this.passes(check)) {
      this.cause = null;
      for (const name of [standing(check), check.kind]) {
        const box = byId("source").querySelector(`input[name="${name}"]`);
        if (!box.checked) box.click();
      }
      this.refilter();
    }
    this.select(this.listed.indexOf(check));
  }

  // Lists only the alarms of this cause, or all again.
  showCause(cause) {
    goTo("source");
    this.cause = cause;
    this.refilter();
    this.select(0);
  }

  stepThrough(check) {
    this.steps = [...check.counterexample.path, {...check, text: `the check fails: ${check.message}`}];
    byId("stepper").hidden = false;
    this.showStep(0);
    byId("forward").focus();
  }

  showStep(index) {
    this.step = index;
    const step = this.steps[index];
    byId("step").textContent = `Step ${index + 1} of ${this.steps.length}: ${step.text}`;
    byId("back").disabled = index === 0;
    byId("forward").disabled = index + 1 === this.steps.length;
    this.showPlace(step);
  }

  drawFile() {
    this.notes = new Map();
    this.watcher?.disconnect();
    const file = this.files[byId("file").value];
    if (!file) return;
    const byLine = (items) => groupBy(items.filter((item) => item.file === file.path), (item) => item.line);
    this.open = {lines: file.text.replace(/\n$/, "").split("\n"), checks: byLine(this.checks), loops: byLine(this.loops)};
    this.chunks = Array.from({length: Math.ceil(this.open.lines.length / SourceView.CHUNK)}, () => html("div", {class: "chunk"}));
    show(byId("code"), this.chunks);
    this.watcher = new IntersectionObserver((entries) => {
      for (const entry of entries) if (entry.isIntersecting) this.drawChunk(this.chunks.indexOf(entry.target));
    }, {root: byId("code"), rootMargin: "2000px"});
    this.chunks.forEach((chunk, index) => (index < SourceView.EAGER ? this.drawChunk(index) : this.watcher.observe(chunk)));
  }

  drawChunk(index) {
    const chunk = this.chunks[index];
    if (!chunk || chunk.hasChildNodes()) return;
    const first = index * SourceView.CHUNK;
    this.open.lines.slice(first, first + SourceView.CHUNK).forEach((text, offset) => {
      const number = first + offset + 1;
      const here = this.open.checks.get(number) ?? [];
      const listed = here.filter((check) => this.passes(check));
      fill(chunk, {}, [
        this.line(text, number, here, listed),
        (this.open.loops.get(number) ?? []).map((loop) => this.loopNote(loop)),
        listed.map((check) => this.checkNote(check)),
      ]);
    });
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
        html("span", {class: "tag"}, "invariant "), html("code", {}, conjunction(loop.invariant)),
        (loop.quantified ?? []).map((fact) => html("div", {}, html("code", {}, fact))));
    if (loop.trace) note.append(html("button", {click: () => this.plotLoop(loop)}, "Iterations"));
    return note;
  }

  checkNote(check) {
    const details = (check.call_path ?? []).map((call) => `through the call to ${call.callee} at ${call.file}:${call.line}`);
    if (check.values?.length) details.unshift(`possible values: ${check.values.join(", ")}`);
    if (check.suppressed) details.push(`reason: ${check.suppressed}`);
    const {cause, counterexample} = check;
    const actions = [];
    if (counterexample) {
      const values = counterexample.values.length > 0 ? `, with ${counterexample.values.join(", ")}` : "";
      details.unshift(`an execution fails here${values}`);
      actions.push(html("button", {class: "replay", click: () => this.stepThrough(check)}, "Step through"));
    }
    if (cause && cause.kind !== "local") {
      details.push(`cause ${cause.id}: ${cause.message}`, `remedy: ${cause.remedy}`);
      actions.push(html("button", {class: "origin", click: () => this.showPlace(cause)}, "Go to the cause"));
    }
    const note = html("div", {class: `note ${toneOf(check)}`},
        html("span", {class: "tag"}, `${labelOf(check)} `), `${check.message} [${check.kind}]`,
        details.map((detail) => html("div", {class: "hint"}, detail)),
        actions.length > 0 ? html("div", {class: "actions"}, actions) : [],
        counterexample?.reproducer
          ? html("details", {}, html("summary", {}, "Reproducer"), html("pre", {}, counterexample.reproducer)) : []);
    this.notes.set(check, note);
    return note;
  }
}
