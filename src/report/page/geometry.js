// The shadow of a polyhedron on a plane. A row stands for `sum of terms + constant >= 0`, or `== 0`.

const coefficient = (row, variable) => row.terms.get(variable) ?? 0n;
const magnitude = (n) => (n < 0n ? -n : n);

function gcd(a, b) {
  while (b !== 0n) [a, b] = [b, a % b];
  return magnitude(a);
}

// A positive multiple of `row` plus a multiple of `pivot`, in which `variable` cancels.
function cancel(row, pivot, variable) {
  const lead = coefficient(pivot, variable);
  const [p, q] = [magnitude(lead), (lead < 0n ? 1n : -1n) * coefficient(row, variable)];
  const sums = [...new Set([...row.terms.keys(), ...pivot.terms.keys()])].sort()
      .map((name) => [name, p * coefficient(row, name) + q * coefficient(pivot, name)])
      .filter(([, value]) => value !== 0n);
  const constant = p * row.constant + q * pivot.constant;
  const divisor = sums.reduce((common, [, value]) => gcd(common, value), magnitude(constant)) || 1n;
  return {
    terms: new Map(sums.map(([name, value]) => [name, value / divisor])),
    constant: constant / divisor,
    equality: row.equality,
  };
}

// Gauss where there is an equality, else Fourier and Motzkin. Past a limit rows are dropped, which only
// makes the shadow larger.
function eliminate(rows, variable) {
  const pivot = rows.find((row) => row.equality && row.terms.has(variable));
  if (pivot) return rows.filter((row) => row !== pivot).map((row) => cancel(row, pivot, variable));
  const result = rows.filter((row) => !row.terms.has(variable));
  for (const above of rows.filter((row) => coefficient(row, variable) > 0n)) {
    for (const below of rows.filter((row) => coefficient(row, variable) < 0n)) {
      result.push(cancel(above, below, variable));
    }
  }
  const distinct = new Map(result.map((row) => [`${[...row.terms]};${row.constant};${row.equality}`, row]));
  return [...distinct.values()].sort((a, b) => a.terms.size - b.terms.size).slice(0, 120);
}

// Half-planes [a, b, c], each meaning a*x + b*y + c >= 0.
function shadow(constraints, x, y) {
  let rows = constraints.map((constraint) => ({
    terms: new Map(Object.entries(constraint.terms).map(([name, value]) => [name, BigInt(value)])),
    constant: BigInt(constraint.constant),
    equality: constraint.equality,
  }));
  for (const variable of new Set(rows.flatMap((row) => [...row.terms.keys()]))) {
    if (variable !== x && variable !== y) rows = eliminate(rows, variable);
  }
  return rows.flatMap((row) => {
    const plane = [coefficient(row, x), coefficient(row, y), row.constant].map(Number);
    return row.equality ? [plane, plane.map((value) => -value)] : [plane];
  });
}

// How far inside a half-plane a point lies; zero if that is within rounding error.
function depth([a, b, c], [x, y]) {
  const value = a * x + b * y + c;
  return Math.abs(value) <= 1e-9 * (Math.abs(a * x) + Math.abs(b * y) + Math.abs(c) + 1) ? 0 : value;
}

function corners(planes) {
  const found = [];
  planes.forEach(([a, b, c], index) => {
    for (const [d, e, f] of planes.slice(0, index)) {
      const determinant = a * e - b * d;
      const point = [(b * f - c * e) / determinant, (c * d - a * f) / determinant];
      if (determinant !== 0 && planes.every((plane) => depth(plane, point) >= 0)) found.push(point);
    }
  });
  return found;
}

// Sutherland and Hodgman's clipping of a convex polygon.
function clip(polygon, planes) {
  return planes.reduce((points, plane) => points.flatMap((from, index) => {
    const to = points[(index + 1) % points.length];
    const [start, end] = [depth(plane, from), depth(plane, to)];
    const kept = start >= 0 ? [from] : [];
    if (start * end < 0) kept.push(from.map((value, axis) => value + (to[axis] - value) * start / (start - end)));
    return kept;
  }), polygon);
}
