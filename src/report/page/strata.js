// A function's strata as a Hasse diagram.

class StrataView {
  static NAMES = 6;  // Variables named in a box; its tooltip has them all.

  constructor(functions) {
    this.functions = functions.filter((entry) => entry.strata.length > 0);
    const richest = this.functions.reduce(
        (best, entry, index) => (entry.strata.length > this.functions[best].strata.length ? index : best), 0);
    offer(byId("function"), this.functions.map((entry) => `${entry.name} (${entry.file}:${entry.line})`), richest);
    byId("function").onchange = () => this.draw();
    this.draw();
  }

  // Each box lies one level below the lowest of its successors, which keeps the edges short.
  static layOut({strata, predecessors}) {
    const boxes = [];
    strata.forEach((variables, index) => {
      const below = predecessors[index].map((lower) => boxes[lower]);
      const inherited = new Set(below.flatMap((box) => box.variables));
      const names = [...variables].sort((a, b) => inherited.has(a) - inherited.has(b)).slice(0, StrataView.NAMES);
      if (names.length < variables.length) names.push(`${variables.length - names.length} more`);
      const added = new Set(variables.filter((name) => !inherited.has(name)));
      boxes.push({variables, below, names, added, depth: 0, width: names.join(", ").length * 8 + 24});
    });
    for (const box of [...boxes].reverse()) {
      for (const lower of box.below) lower.depth = Math.max(lower.depth, box.depth + 1);
    }
    const rows = [...groupBy(boxes, (box) => box.depth).values()].sort((a, b) => b[0].depth - a[0].depth);
    const span = (row) => row.reduce((sum, box) => sum + box.width + 20, 0);
    const centreBelow = (box) => (box.below.length === 0 ? width / 2 : box.below.reduce((sum, lower) => sum + lower.x, 0) / box.below.length);
    const width = Math.max(...rows.map(span));
    for (const row of rows) {
      let left = (width - span(row)) / 2 + 10;
      for (const box of row.sort((a, b) => centreBelow(a) - centreBelow(b))) {
        Object.assign(box, {x: left + box.width / 2, y: box.depth * 70 + 20});
        left += box.width + 20;
      }
    }
    return {boxes, width, height: rows.length * 70 - 30};
  }

  draw() {
    const entry = this.functions[byId("function").value];
    if (!entry) return show(byId("graph"), "No function has strata.");
    const {boxes, width, height} = StrataView.layOut(entry);
    const edges = boxes.flatMap((box) => box.below.map((lower) => {
      const middle = (box.y + lower.y) / 2;
      return svg("path", {d: `M${box.x},${box.y + 14} C${box.x},${middle} ${lower.x},${middle} ${lower.x},${lower.y - 14}`});
    }));
    const nodes = boxes.map((box) => svg("g", {},
        svg("title", {}, box.variables.join(", ")),
        svg("rect", {x: box.x - box.width / 2, y: box.y - 14, width: box.width, height: 28, rx: 5}),
        svg("text", {"x": box.x, "y": box.y + 4, "text-anchor": "middle"}, box.names.flatMap((name, index) =>
          [index > 0 ? ", " : "", svg("tspan", {class: box.added.has(name) ? "added" : ""}, name)]))));
    show(byId("graph"), svg("svg", {width, height, "role": "img", "aria-label": `Strata of ${entry.name}`}, edges, nodes));
    show(byId("dependencies"), [...groupBy(entry.dependencies, ([, to]) => to)].map(([to, pairs]) =>
      html("li", {}, html("code", {}, to), " depends on ", html("code", {}, pairs.map(([from]) => from).join(", ")))));
  }
}
