// The iterates of one loop, seen on the plane of two variables: a row for each scheme and stratum.

class PlotView {
  static STEPS = 16;  // Plots in a row; the middle of a longer one is left out.
  static FRAME = {left: 34, right: 166, top: 4, bottom: 136};

  constructor(loops) {
    this.loops = loops.filter((loop) => loop.trace);
    offer(byId("loop"), this.loops.map((loop) => `${loop.file}:${loop.line} in ${loop.function}` + (loop.relation ? ` (${loop.relation})` : "")));
    byId("loop").onchange = () => this.choose(this.loops[byId("loop").value]);
    byId("across").onchange = byId("up").onchange = () => this.draw();
    if (this.loops.length === 0) show(byId("outcome"), "No loop was iterated.");
    else this.choose(this.loops.find((loop) => loop.relation === "stronger") ?? this.loops[0]);
  }

  choose(loop) {
    this.loop = loop;
    byId("loop").value = this.loops.indexOf(loop);
    const constraints = loop.trace.flatMap((iterate) => iterate.constraints);
    // Variables that are related to others come first: they make the telling pictures.
    const related = constraints.filter((constraint) => Object.keys(constraint.terms).length > 1);
    this.variables = [...new Set([...related, ...constraints].flatMap((constraint) => Object.keys(constraint.terms)))];
    offer(byId("across"), this.variables, 0);
    offer(byId("up"), this.variables, 1);
    const row = (label, facts) => html("p", {}, `${label}: `, html("code", {}, conjunction(facts)));
    show(byId("outcome"), loop.classic ? row("Classic", loop.classic) : [], row("Stratified", loop.invariant));
    this.draw();
  }

  // A range on each axis that holds the origin and every corner that is not just the limit of a type.
  static viewport(shapes) {
    const points = shapes.flatMap(corners);
    return [0, 1].map((axis) => {
      const walls = shapes.flat().filter((plane) => plane[1 - axis] === 0).map((plane) => -plane[2] / plane[axis]);
      const values = [...points.map((point) => point[axis]), ...walls].filter((value) => Math.abs(value) < 2 ** 30);
      const low = values.reduce((a, b) => Math.min(a, b), 0);
      const high = values.reduce((a, b) => Math.max(a, b), 1);
      const margin = Math.ceil((high - low) / 4);
      return [Math.floor(low) - margin, Math.ceil(high) + margin];
    });
  }

  static plot(iterate, planes, [[x0, x1], [y0, y1]], names) {
    const {left, right, top, bottom} = PlotView.FRAME;
    const place = ([x, y]) => [left + (x - x0) / (x1 - x0) * (right - left), bottom - (y - y0) / (y1 - y0) * (bottom - top)];
    const region = iterate.invariant[0] === "0" ? [] : clip([[x0, y0], [x1, y0], [x1, y1], [x0, y1]], planes);
    // A side without an outline is where the polyhedron runs on beyond the frame.
    const outline = region.map((from, index) => {
      const to = region[(index + 1) % region.length];
      return planes.some((plane) => depth(plane, from) === 0 && depth(plane, to) === 0) ? `M${place(from)} L${place(to)}` : "";
    });
    const visibleCorners = corners(planes).filter(([x, y]) => x0 <= x && x <= x1 && y0 <= y && y <= y1);
    const [originX, originY] = place([0, 0]);
    const label = (x, y, anchor, text) => svg("text", {x, y, "text-anchor": anchor},
        typeof text === "number" ? text.toLocaleString("en", {notation: "compact"}) : text ?? "");
    const title = `${iterate.phase === "descending" ? "descent " : "u"}${iterate.step}`;
    return html("figure", {},
        svg("svg", {"width": 170, "height": 152, "role": "img", "aria-label": `${title}: ${conjunction(iterate.invariant)}`},
            svg("rect", {x: left, y: top, width: right - left, height: bottom - top}),
            svg("line", {x1: left, x2: right, y1: originY, y2: originY}),
            svg("line", {x1: originX, x2: originX, y1: top, y2: bottom}),
            svg("polygon", {points: region.map(place).join(" ")}),
            svg("path", {d: outline.join("")}),
            visibleCorners.map(place).map(([cx, cy]) => svg("circle", {cx, cy, r: 3})),
            label(left, bottom + 12, "start", x0), label(right, bottom + 12, "end", x1),
            label((left + right) / 2, bottom + 12, "middle", names[0]),
            label(left - 3, bottom, "end", y0), label(left - 3, top + 9, "end", y1),
            label(left - 3, (top + bottom) / 2, "end", names[1])),
        html("figcaption", {}, title, iterate.invariant.slice(0, 8).map((fact) => html("code", {}, conjunction([fact]))),
            iterate.invariant.length > 8 ? html("code", {}, "…") : [],
            iterate.invariant.length === 0 ? html("code", {}, "true") : []));
  }

  draw() {
    const names = [this.variables[byId("across").value], this.variables[byId("up").value]];
    if (names[0] === names[1]) names[1] = undefined;
    const relevant = this.loop.trace.filter((iterate) =>
      iterate.scheme === "classic" || names.some((name) => iterate.stratum.includes(name)));
    const half = PlotView.STEPS / 2;
    const rows = [...groupBy(relevant, (iterate) => `${iterate.scheme} on {${iterate.stratum.join(", ")}}`)]
        .map(([title, all]) => [title, all.filter((_, index) => index < half || index >= all.length - half)])
        .sort(([, a], [, b]) => (b[0].scheme === "classic") - (a[0].scheme === "classic") ||
                                b[0].stratum.length - a[0].stratum.length);
    const shapes = new Map(rows.flatMap(([, row]) => row).map((iterate) => [iterate, shadow(iterate.constraints, ...names)]));
    const viewport = PlotView.viewport([...shapes.values()]);
    show(byId("steps"), rows.flatMap(([title, row]) => [
      html("h2", {}, title),
      html("div", {class: `steps ${row[0].scheme}`},
          row.map((iterate) => PlotView.plot(iterate, shapes.get(iterate), viewport, names))),
    ]));
  }
}
