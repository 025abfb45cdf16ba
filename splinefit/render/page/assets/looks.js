// How plotly is told to draw a layer.

const MOST_MARKERS = 1500; // More are drawn in a cheaper way.

/** Whether a layer has so many dots or strokes that an SVG element for each would be slow. */
function isCrowd({ mode, symbol, key, live, points: places }) {
  if (live === "whiskers") return everyPoint.length > MOST_MARKERS;
  if (key || live || symbol) return false;
  const apart = mode === "markers" ? places : places.filter(Number.isNaN);
  return apart.length > 3 * MOST_MARKERS;
}

function flatLook({ mode, colour: color, symbol = "circle", size = 5, width = 1, edge, text }) {
  const rim = symbol.endsWith("open")
    ? { color, width: 2 }
    : { color: edge, width: edge ? 1.3 : 0 };
  const marker = { color, symbol, size, line: rim };
  const lettering = { text, textposition: "middle center", textfont: { color, size: 12 } };
  return { mode, marker, line: { color, width }, ...lettering };
}

/** In space plotly draws markers larger and lines finer, and no rims. */
function spaceLook(layer) {
  const look = flatLook(layer),
    { marker, line } = look;
  line.width *= 2.6;
  if (layer.edge) Object.assign(marker, { color: layer.edge, symbol: `${layer.symbol}-open` });
  marker.size /= 2;
  if (layer.switch === "points") marker.size /= 2; // Or they bury the curve.
  if (layer.switch === "points" && !layer.key) marker.opacity = 0.5;
  if (isCrowd(layer)) marker.symbol = "square"; // Two triangles, where a circle takes dozens.
  return { ...look, type: "scatter3d" };
}

/** A surface comes shaded, and a part has one colour. */
function meshLook({ faces, light, tones, colour }) {
  const [i, j, k] = [0, 1, 2].map((corner) => faces.filter((_, n) => n % 3 === corner));
  const lighting = { ambient: 1, diffuse: 0, specular: 0, fresnel: 0 };
  const shading = { intensity: light, colorscale: tones, cmin: 0, cmax: 1, showscale: false };
  return { type: "mesh3d", i, j, k, lighting, ...(light ? shading : { color: colour }) };
}

/** A flat crowd as a shape. A dot is a stroke of no length, to which page.css gives round caps. */
function asOnePath({ mode, colour: color, opacity, size, width }, { x, y }) {
  const steps = Array.from(x, (_, i) => {
    const at = `${x[i].toPrecision(9)},${y[i].toPrecision(9)}`;
    if (mode === "markers") return `M${at}L${at}`;
    return Number.isNaN(x[i]) ? "" : (Number.isFinite(x[i - 1]) ? "L" : "M") + at;
  });
  const line = { color, width: mode === "markers" ? size : width };
  // Not "between": plotly does not erase those shapes when they are taken out.
  return { type: "path", path: steps.join(""), line, opacity, layer: "below" };
}
