// The page's content, and small tools. Users' text reaches the page only as text nodes:
// plotly would read markup in it.

const ARRAYS = {
  f8: Float64Array,
  f4: Float32Array,
  u4: Uint32Array,
  u2: Uint16Array,
  u1: Uint8Array,
};

/** Undo packing.py. Places come back as x, y, z in turn. */
function unpack(_, value) {
  if (!value?.packed) return value;
  const text = atob(value.bytes),
    bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const array = new ARRAYS[value.packed](bytes.buffer),
    { times, plus = [0, 0, 0] } = value;
  return times ? Float64Array.from(array).map((x, i) => x * times + plus[i % 3]) : array;
}

const byId = (id) => document.getElementById(id);
const content = JSON.parse(byId("content").textContent, unpack);
const { points, colours } = content;
const everyPoint = points ? [...points.rows.keys()] : [];

const CONFIG = {
  plotGlPixelRatio: Math.min(Math.max(devicePixelRatio, 1), 2),
  responsive: true,
  scrollZoom: true,
  showTips: false,
  doubleClick: false,
  displayModeBar: false,
};
const LAYOUT = {
  showlegend: false,
  hovermode: false,
  font: { family: "system-ui, sans-serif", size: 11, color: colours.ink },
};

function axis(text, more) {
  const look = { gridcolor: colours.grid, zeroline: false, exponentformat: "e", minexponent: 5 };
  return { title: { text, standoff: 8 }, ...look, separatethousands: true, ...more };
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function placesOf(rows) {
  return rows.flatMap((i) => [...points.places.subarray(3 * i, 3 * i + 3)]);
}

/** A function from coordinates in a flat plot to pixels within it. */
function flatPixels(plot) {
  const { xaxis, yaxis } = plot._fullLayout;
  return (x, y) => {
    const across = xaxis.l2p(x),
      up = yaxis.l2p(y);
    const inside =
      across >= -1 && across <= xaxis._length + 1 && up >= -1 && up <= yaxis._length + 1;
    return inside ? [xaxis._offset + across, yaxis._offset + up] : [NaN, NaN];
  };
}

/** Wrap a slow redraw, so that calls during one frame run it once. */
function oncePerFrame(redraw) {
  let waiting = false;
  return () => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      redraw();
    });
  };
}
