// The first view: totals, confirmed errors, causes, files, and the code that was not reached.

const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const placeOf = ({file, line}) => `${file}:${line}`;

// Long tables start short.
function table(id, title, headings, items, cellsOf) {
  const FIRST = 10;
  if (items.length === 0) return [];
  const rows = (some) => some.map((item) => html("tr", {}, cellsOf(item).map((cell) =>
    html("td", typeof cell === "number" ? {class: "number"} : {}, typeof cell === "number" ? String(cell) : cell))));
  const body = html("tbody", {}, rows(items.slice(0, FIRST)));
  const more = html("button", {click: () => {
    fill(body, {}, [rows(items.slice(FIRST))]);
    more.remove();
  }}, `Show ${items.length - FIRST} more`);
  const isNumber = cellsOf(items[0]).map((cell) => typeof cell === "number");
  const head = html("thead", {}, html("tr", {},
      headings.map((text, index) => html("th", isNumber[index] ? {class: "number"} : {}, text))));
  return [html("h2", {}, title), html("table", {id}, head, body), ...(items.length > FIRST ? [more] : [])];
}

function largestFirst(groups) {
  return [...groups].sort((a, b) => b[1].length - a[1].length);
}

function drawOverview(results, source) {
  const link = (text, click) => html("button", {class: "link", click}, text);
  const linkTo = (place) => link(placeOf(place), () => source.showPlace(place));
  const alarms = results.alarms.map(([first]) => results.checks[first]);
  const confirmed = alarms.filter((check) => check.counterexample);
  const byVerdict = groupBy(results.checks, standing);
  const checksOfFile = groupBy(results.checks, (check) => check.file);
  const alarmsOfFile = groupBy(alarms, (check) => check.file);
  const unreachable = byVerdict.get("unreachable") ?? [];

  const total = (count, label, tone) => html("div", {class: `total ${count > 0 ? tone : "equal"}`},
      html("b", {}, String(count)), label);
  const totals = html("div", {id: "totals"},
      total(confirmed.length, "confirmed", "violated"),
      total(alarms.length - confirmed.length, confirmed.length > 0 ? "other alarms" : "alarms", "unproved"),
      total(byVerdict.get("proved")?.length ?? 0, "checks proved", "proved"),
      total(unreachable.length, "checks never reached", "invariant"),
      total(results.unreached.length, "functions never called", "invariant"));
  const verdict = alarms.length > 0 ? [] : html("p", {}, results.checks.length > 0 ? "No alarms." : "There is nothing to check.");

  const files = [...new Set([...checksOfFile.keys(), ...results.unchecked_files])]
      .sort((a, b) => (alarmsOfFile.get(b)?.length ?? 0) - (alarmsOfFile.get(a)?.length ?? 0));
  show(byId("overview"), totals, verdict,
      table("confirmed", "Confirmed errors", ["Place", "Error", "Fails with"], confirmed, (check) =>
        [link(placeOf(check), () => source.showCheck(check)), check.message,
          html("code", {}, check.counterexample.values.join(", "))]),
      table("causes", "Causes", ["Alarms", "Place", "Where the doubt begins", "Remedy"],
          largestFirst(groupBy(alarms, (check) => check.cause.id)), ([, checks]) => {
            const {cause} = checks[0];
            return [checks.length, linkTo(cause), link(cause.message, () => source.showCause(cause)), cause.remedy];
          }),
      table("files", "Files", ["Alarms", "Checks", "File"], files, (file) =>
        [alarmsOfFile.get(file)?.length ?? 0, checksOfFile.get(file)?.length ?? 0,
          link(file, () => source.showPlace(alarmsOfFile.get(file)?.[0] ?? {file, line: 1}))]),
      table("unreached", "Functions that nothing calls", ["Place", "Function"], results.unreached,
          (entry) => [linkTo(entry), entry.name]),
      table("unreachable", "Checks that are never reached", ["Checks", "First", "Function"],
          largestFirst(groupBy(unreachable, (check) => check.function)),
          ([name, checks]) => [checks.length, linkTo(checks[0]), name]),
      table("contexts", "Running concurrently", ["Function", "As", "Because it is"], results.contexts,
          ({name, kind, reason}) => [name, kind, reason]),
      table("limits", "Budgets that ran out, which a higher --effort raises", ["Place", "Budget", "Function"],
          results.limits, (limit) => [linkTo(limit), limit.name, limit.function]));
}
