// The graph beneath the view: deviation, curvature or convergence.

const COLUMNS = 1200; // Of many points, the highest in each of so many stretches is drawn.

class GraphView {
  plot = byId("graph");
  hoverable = [];

  /** Rejected points that are off the scale sit at its top. */
  height = (i) => Math.min(points.deviations[i], this.graph.top);

  peaks(rows, [low, high]) {
    const inside = rows.filter((i) => points.along[i] >= low && points.along[i] <= high);
    if (inside.length <= 2 * COLUMNS) return inside;
    const highest = new Map();
    for (const i of inside) {
      const column =
        2 * Math.floor(((points.along[i] - low) / (high - low)) * COLUMNS) + points.rejected[i];
      if (!(points.deviations[highest.get(column)] >= points.deviations[i])) highest.set(column, i);
    }
    return [...new Set([...highest.values(), points.worst])];
  }

  pointTraces(range) {
    this.hoverable = this.graph.pens ? this.peaks(everyPoint, range) : [];
    if (!this.graph.pens) return [];
    const dots = (rows, marker) => ({
      mode: "markers",
      x: rows.map((i) => points.along[i]),
      y: rows.map(this.height),
      marker,
      cliponaxis: false,
    });
    const size = this.hoverable.length > 400 ? 3 : 5;
    const byPen = this.graph.pens.flatMap((color, pen) => {
      const rows = this.hoverable.filter((i) => points.pens[i] === pen && !points.rejected[i]);
      const x = rows.flatMap((i) => [points.along[i], points.along[i], null]);
      const y = rows.flatMap((i) => [0, this.height(i), null]);
      return [
        { mode: "lines", x, y, line: { color, width: 1 }, opacity: 0.4 },
        dots(rows, { color, size }),
      ];
    });
    return [
      ...byPen,
      dots(
        this.hoverable.filter((i) => points.rejected[i]),
        { color: colours.rejected, symbol: "x", size: 7 },
      ),
      dots([points.worst], {
        color: colours.alert,
        symbol: "circle-open",
        size: 13,
        line: { width: 2 },
      }),
    ];
  }

  traces(range) {
    const { lines, floor } = this.graph;
    const drawn = lines.map(({ x, y, colour: color, dash }) => ({
      mode: "lines",
      x,
      y: floor ? y.map((value) => Math.max(value, floor)) : y,
      line: { color, dash, width: 1.5 },
    }));
    return [...this.pointTraces(range), ...drawn];
  }

  layout() {
    const { x, y, limits, top, floor, note, bands = [] } = this.graph;
    const scale = top && !floor ? { range: [0, top] } : { type: "log" };
    const band = { type: "rect", yref: "paper", y0: 0, y1: 1, layer: "below", line: { width: 0 } };
    const label = { xref: "paper", x: 1, xanchor: "right", yanchor: "bottom", showarrow: false };
    return {
      ...LAYOUT,
      xaxis: axis(x, { range: limits && [...limits] }),
      yaxis: axis(y, { ...scale, fixedrange: true, automargin: true }),
      shapes: bands.map(([x0, x1]) => ({ ...band, x0, x1, fillcolor: "#7d889618" })),
      annotations: note
        ? [{ ...label, text: note[0], y: note[1], font: { color: colours.alert } }]
        : [],
      dragmode: "pan",
      margin: { l: 60, r: 14, t: 10, b: 40 },
    };
  }

  async show(graph) {
    this.graph = graph;
    await Plotly.newPlot(this.plot, this.traces(graph.limits), this.layout(), CONFIG);
    if (!graph.pens) return;
    const refine = () =>
      Plotly.react(this.plot, this.traces(this.plot.layout.xaxis.range), this.plot.layout, CONFIG);
    this.plot.on("plotly_relayout", oncePerFrame(refine));
  }

  pixels() {
    const toPixel = flatPixels(this.plot);
    return (i) => toPixel(points.along[i], this.height(i));
  }
}
