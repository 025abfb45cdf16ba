// The view of the shape, flat or in space.

let webGl;
const hasWebGl = () => (webGl ??= Boolean(document.createElement("canvas").getContext("webgl")));

/** A view in space as a flat one from the same side, for a browser without WebGL. */
function flattened({ camera, origin }) {
  const basis = camera.slice(0, 2),
    along = (row) => row.reduce((sum, part, i) => sum + part * origin[i], 0);
  return {
    basis,
    origin: basis.map(along),
    labels: ["across the view", "up the view"],
    stretch: 1,
  };
}

class ShapeView {
  plot = byId("view");
  off = new Set(content.off);
  magnification = content.magnification;
  iterate = null;
  marked = points?.worst;

  constructor() {
    this.plot.addEventListener("mousemove", () => this.steady());
    this.allLayers = [
      ...content.beneath,
      ...this.pointLayers(),
      ...content.above,
      ...this.topLayers(),
    ];
  }

  pointLayers() {
    if (!points) return [];
    const [kept, rejected] = [0, 1].map((flag) =>
      everyPoint.filter((i) => points.rejected[i] === flag),
    );
    const size = Math.max(3, Math.min(7.5, 13 - 2.4 * Math.log10(kept.length)));
    const look = { mode: "markers", switch: "points" };
    const crosses = { key: "rejected", colour: colours.rejected, symbol: "x", size: 7 };
    return [
      { ...look, points: placesOf(kept), colour: colours.points, size },
      { ...look, points: placesOf(rejected), ...crosses },
    ].filter((layer) => layer.points.length);
  }

  topLayers() {
    if (!points) return [];
    const ring = { mode: "markers", symbol: "circle-open", size: 14 };
    return [
      { mode: "lines", switch: "deviations", colour: colours.whiskers, width: 1, live: "whiskers" },
      { ...ring, key: "worst point", colour: colours.alert, points: placesOf([points.worst]) },
      { ...ring, colour: colours.ink, live: "mark" },
    ];
  }

  /** A stroke from each foot through its point, as long as the deviation magnified. */
  whiskers() {
    const strokes = new Float64Array(3 * points.places.length).fill(NaN);
    points.offsets.forEach((offset, k) => {
      const i = Math.floor(k / 3),
        foot = points.places[k] - offset;
      if (points.rejected[i]) return;
      strokes[k + 6 * i] = foot;
      strokes[k + 6 * i + 3] = foot + this.magnification * offset;
    });
    return strokes;
  }

  mark() {
    return placesOf(this.marked === points.worst ? [] : [this.marked]);
  }

  /** Along each axis of the view, from its origin. */
  project(places) {
    return this.view.basis.map(([a, b, c], axis) => {
      const along = new Float64Array(places.length / 3),
        origin = this.view.origin[axis];
      return along.map(
        (_, i) => a * places[3 * i] + b * places[3 * i + 1] + c * places[3 * i + 2] - origin,
      );
    });
  }

  coordinates(layer) {
    const replayed = this.iterate?.[layer.replays];
    const [x, y, z] = this.project(layer.live ? this[layer.live]() : (replayed ?? layer.points));
    return z ? { x, y, z } : { x, y };
  }

  trace(layer) {
    const shared = { ...this.coordinates(layer), visible: !this.off.has(layer.switch) };
    const look = layer.mode === "mesh" ? meshLook : this.inSpace ? spaceLook : flatLook;
    return { ...shared, ...look(layer), opacity: layer.opacity, hoverinfo: "skip" };
  }

  shapes() {
    const shown = this.crowds.filter((layer) => !this.off.has(layer.switch));
    return shown.map((layer) => asOnePath(layer, this.coordinates(layer)));
  }

  /** Plotly lets a turn run on until the next frame, which on a slow machine is much too far. */
  steady() {
    const motion = this.plot._fullLayout?.scene?._scene?.camera.view;
    motion?.idle(motion.lastT() + 1);
  }

  layout() {
    const { labels, ranges, stretch, reach, camera: sight } = this.view;
    const axes = (more) =>
      labels.map((label, i) => axis(label, { range: ranges?.[i].slice(), ...more }));
    if (!this.inSpace) {
      const [xaxis, yaxis] = axes({ automargin: true });
      Object.assign(yaxis, { scaleanchor: "x", scaleratio: stretch });
      return {
        ...LAYOUT,
        xaxis,
        yaxis,
        shapes: this.shapes(),
        dragmode: "pan",
        margin: { l: 60, r: 14, t: 8, b: 40 },
      };
    }
    // An orthographic scene is two units high.
    const fit =
      1.8 * Math.min(1 / reach[1], this.plot.clientWidth / this.plot.clientHeight / reach[0]);
    const xyz = ([x, y, z]) => ({ x, y, z });
    const sides = ranges.map(([low, high]) => fit * (high - low));
    const [xaxis, yaxis, zaxis] = axes({ showspikes: false }).map((each, i) => ({
      ...each,
      nticks: Math.round(3 + 4 * sides[i]),
      tickangle: 0,
    }));
    const camera = {
      eye: xyz(sight[2].map((part) => 2 * part)),
      projection: { type: "orthographic" },
    };
    const box = { xaxis, yaxis, zaxis, aspectmode: "manual", aspectratio: xyz(sides) };
    const scene = { ...box, camera, dragmode: "turntable", hovermode: false };
    return { ...LAYOUT, scene, margin: { l: 0, r: 0, t: 0, b: 0 } };
  }

  show(view) {
    this.view = view;
    this.inSpace = view.basis.length === 3;
    const layers = this.allLayers.filter(({ axes }) => !axes || axes === view.basis.length);
    this.crowds = this.inSpace ? [] : layers.filter(isCrowd);
    this.layers = layers.filter((layer) => !this.crowds.includes(layer));
    this.placed = points && this.project(points.places);
    return Plotly.newPlot(this.plot, this.layers.map(this.trace, this), this.layout(), CONFIG);
  }

  /** Redraw the layers that pass a test. The camera stays where it is. */
  async refresh(test) {
    if (this.crowds.some(test)) await Plotly.relayout(this.plot, { shapes: this.shapes() });
    const indices = [...this.layers.keys()].filter((index) => test(this.layers[index]));
    const traces = indices.map((index) => this.trace(this.layers[index]));
    const keys = ["visible", "x", "y", ...(this.inSpace ? ["z"] : [])];
    const update = Object.fromEntries(keys.map((key) => [key, traces.map((trace) => trace[key])]));
    if (indices.length) await Plotly.restyle(this.plot, update, indices);
  }

  /** Ring a point. A flat view pans to it if it is out of sight. */
  async reveal(row) {
    this.marked = row;
    await this.refresh(({ live }) => live === "mark");
    if (this.inSpace || !Number.isNaN(this.pixels()(row)[0])) return;
    const centred = ({ range: [low, high] }, at) => [at - (high - low) / 2, at + (high - low) / 2];
    const { xaxis, yaxis } = this.plot._fullLayout,
      [x, y] = this.placed;
    await Plotly.relayout(this.plot, {
      "xaxis.range": centred(xaxis, x[row]),
      "yaxis.range": centred(yaxis, y[row]),
    });
  }

  get hoverable() {
    return this.off.has("points") && this.off.has("deviations") ? [] : everyPoint;
  }

  /** A function from a point to its pixel. Plotly's own hover would stop at a curve or a part. */
  pixels() {
    const [x, y, z] = this.placed;
    if (!this.inSpace) {
      const toPixel = flatPixels(this.plot);
      return (i) => toPixel(x[i], y[i]);
    }
    const { dataScale, glplot } = this.plot._fullLayout.scene._scene;
    const { model, view, projection } = glplot.cameraParams;
    const apply = (v, m) =>
      [0, 1, 2, 3].map((r) => v.reduce((sum, part, c) => sum + m[4 * c + r] * part, 0));
    const image = (...v) => [model, view, projection].reduce(apply, v);
    const [a, b, c] = dataScale;
    const [X, Y, Z, O] = [
      image(a, 0, 0, 0),
      image(0, b, 0, 0),
      image(0, 0, c, 0),
      image(0, 0, 0, 1),
    ];
    const { clientWidth, clientHeight } = this.plot;
    const part = (i, k) => X[k] * x[i] + Y[k] * y[i] + Z[k] * z[i] + O[k];
    return (i) => [((1 + part(i, 0)) * clientWidth) / 2, ((1 - part(i, 1)) * clientHeight) / 2];
  }
}
