/* Measures GeoJSON as a map draws it: with lines that are straight in longitude and latitude. */
const assert = require("node:assert/strict");

const RADIANS = Math.PI / 180;
const A = 6378137;
const E2 = 0.00669437999014;

const polygonsOf = ({ type, coordinates }) => (type === "Polygon" ? [coordinates] : coordinates);
const stepsOf = (ring) => ring.slice(1).map((to, index) => [ring[index], to]);

function cartesian(lon, lat) {
  const normal = A / Math.sqrt(1 - E2 * Math.sin(lat * RADIANS) ** 2);
  const radius = normal * Math.cos(lat * RADIANS);
  return [
    radius * Math.cos(lon * RADIANS),
    radius * Math.sin(lon * RADIANS),
    normal * (1 - E2) * Math.sin(lat * RADIANS),
  ];
}

/** Makes the function that gives the metres from a point to the outline. It may overstate, and never understates. */
function distanceTo(geometry) {
  const steps = polygonsOf(geometry).flat().flatMap(stepsOf);
  return ({ lat, lon }) => {
    const scale = Math.cos(lat * RADIANS);
    const here = cartesian(lon, lat);
    let least = Infinity;
    for (const [[x1, y1], [x2, y2]] of steps) {
      if (lat < Math.min(y1, y2) - 0.001 || lat > Math.max(y1, y2) + 0.001) continue;
      const x = lon - 360 * Math.round((lon - (x1 + x2) / 2) / 360);
      const [dx, dy] = [(x2 - x1) * scale, y2 - y1];
      const part = Math.min(Math.max(((x - x1) * scale * dx + (lat - y1) * dy) / (dx * dx + dy * dy) || 0, 0), 1);
      const there = cartesian(x1 + part * (x2 - x1), y1 + part * dy);
      least = Math.min(least, Math.hypot(...there.map((value, axis) => value - here[axis])));
    }
    return least;
  };
}

function holds(geometry, { lat, lon }) {
  const inRing = (ring) =>
    stepsOf(ring).filter(
      ([[x1, y1], [x2, y2]]) => y1 > lat !== y2 > lat && lon < x1 + ((x2 - x1) * (lat - y1)) / (y2 - y1),
    ).length %
      2 ===
    1;
  return polygonsOf(geometry).some(([shell, ...holes]) => inRing(shell) && !holes.some(inRing));
}

/** The share of the globe that is inside, taking it for a sphere. */
function shareOfEarth(geometry) {
  const meanSine = (y1, y2) =>
    Math.abs(y2 - y1) < 1e-6 ? Math.sin((y1 + y2) / 2) : (Math.cos(y1) - Math.cos(y2)) / (y2 - y1);
  const steps = polygonsOf(geometry).flat().flatMap(stepsOf);
  return steps.reduce((sum, [[x1, y1], [x2, y2]]) => sum + (x1 - x2) * meanSine(y1 * RADIANS, y2 * RADIANS), 0) / 720;
}

/** RFC 7946: closed rings within the map, shells anticlockwise and holes clockwise, and no jump across the map. */
function assertWellFormed(geometry) {
  for (const rings of polygonsOf(geometry)) {
    rings.forEach((ring, index) => {
      assert.ok(ring.length >= 4);
      assert.deepEqual(ring[0], ring.at(-1));
      assert.ok(ring.every(([lon, lat]) => Math.abs(lon) <= 180 && Math.abs(lat) <= 90));
      assert.ok(stepsOf(ring).every(([[x1], [x2]]) => Math.abs(x2 - x1) <= 180 + 1e-6));
      const area = stepsOf(ring).reduce((sum, [[x1, y1], [x2, y2]]) => sum + (x1 - x2) * (y1 + y2 - 2 * ring[0][1]), 0);
      assert.equal(area > 0, index === 0);
    });
  }
}

module.exports = { assertWellFormed, distanceTo, holds, shareOfEarth };
