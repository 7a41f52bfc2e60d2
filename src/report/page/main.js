// Puts the views together. The address's fragment names the one in front.

function summarise(results) {
  const groups = groupBy(results.checks, standing);
  const counts = STANDINGS.filter((name) => groups.has(name))
      .flatMap((name) => [" · ", html("span", {class: `tag ${name}`}, `${groups.get(name).length} ${name}`)]);
  const notes = results.complete ? [] : ["cut short, so sound but coarse"];
  if (results.certificate) {
    const {valid, invalid, undecided, uncovered} = results.certificate;
    notes.push(`certificate: ${valid} valid, ${invalid} invalid, ${undecided} undecided, ${uncovered} uncovered`);
  }
  show(byId("summary"), counted(results.checks.length, "check"), counts, notes.map((note) => ` · ${note}`));
}

function listAssumptions({assumptions, version}) {
  show(byId("assumptions"),
      html("p", {}, assumptions.length > 0 ? "The verdicts rest on these assumptions:" : "This run needed no assumption of its own."),
      html("ul", {}, assumptions.map((text) => html("li", {}, text))),
      html("p", {class: "hint"}, `The manual of Stratify ${version} lists what every run assumes.`));
}

function bringToFront(name) {
  const buttons = [...document.querySelectorAll("nav button")];
  const front = buttons.find((button) => button.dataset.view === name) ?? buttons[0];
  for (const button of buttons) {
    button.setAttribute("aria-current", button === front);
    byId(button.dataset.view).hidden = button !== front;
  }
}

function goTo(name) {
  location.hash = `view-${name}`;
  bringToFront(name);
}

function start() {
  const results = JSON.parse(byId("results").textContent);
  const loops = results.functions.flatMap((entry) => entry.loops.map((loop) => ({...loop, function: entry.name})));
  summarise(results);
  listAssumptions(results);
  new StrataView(results.functions);
  const plots = new PlotView(loops);
  const source = new SourceView(results, loops, (loop) => {
    plots.choose(loop);
    goTo("plots");
    byId("loop").focus();
  });
  drawOverview(results, source);

  for (const button of document.querySelectorAll("nav button")) button.onclick = () => goTo(button.dataset.view);
  window.onhashchange = () => bringToFront(location.hash.replace("#view-", ""));
  window.onhashchange();
  document.onkeydown = (event) => {
    const move = {n: 1, p: -1}[event.key];
    const isListening = !byId("source").hidden || !byId("overview").hidden;
    if (!move || !isListening || event.target.tagName === "SELECT" || event.ctrlKey || event.metaKey || event.altKey) return;
    goTo("source");
    source.select(source.current + move);
  };
}

start();
