const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { Geodesic } = require("geographiclib-geodesic");
const { decode, encode } = require("../../../dist/nodes/location/gad");
const { seeded } = require("../../support/fuzz");
const { needsProgram } = require("../../support/needs");
const { assertWellFormed, distanceTo, holds, shareOfEarth } = require("./geometry");

const RADIANS = Math.PI / 180;
const EARTH_AREA = 510_065_621_724_088;

const draw = (input, options) => decode(encode(input), options);
const polygon = (text) => ({ points: JSON.parse(text).map(([lat, lon]) => ({ lat, lon })) });

/** Paris, the antimeridian and beside it, near each pole, and the last latitude that has a code. */
const CENTRES = polygon("[[48.85, 2.35], [0, -180], [-17, 179.99], [89.9, 0], [-85, 100], [90, 45]]").points;

const arc = (innerRadius, uncertaintyRadius, offsetAngle, includedAngle) => {
  return { innerRadius, uncertaintyRadius, offsetAngle, includedAngle };
};

const FIGURES = [
  { uncertainty: 1 },
  { uncertainty: 20_000 },
  { uncertainty: 1_800_000 },
  { semiMajor: 900_000, semiMinor: 100_000, orientation: 30 },
  { semiMajor: 50_000, semiMinor: 1, orientation: 0 },
  { semiMajor: 100, semiMinor: 3000, orientation: 179 },
  { shape: "ha-ellipse", semiMajor: 40, semiMinor: 0.5, orientation: 100 },
  arc(0, 700_000, 0, 90),
  arc(5000, 20_000, 300, 200),
  arc(300_000, 1, 180, 358),
  arc(500, 2000, 0, 360),
  arc(300_000, 500_000, 10, 360),
];

const POLYGONS = [
  "[[48, 2], [49, 2], [49, 3]]",
  "[[-40, -60], [40, 60], [-50, 70]]",
  "[[10, 170], [10, -170], [-10, -170], [-10, 170]]",
  "[[10, 170], [10, 180], [-10, 180], [-10, 170]]",
  "[[10, 180], [0, -170], [-10, 180]]",
  "[[10, 170], [0, 180], [-10, 170]]",
  "[[30, 170], [30, -170], [20, -170], [20, 175], [10, 175], [10, -170], [0, -170], [0, 170]]",
  "[[20, 170], [20, -170], [10, -170], [10, 180], [0, 180], [0, 170]]",
  "[[70, 0], [70, -120], [70, 120]]",
  "[[-70, 0], [-70, 120], [-70, -120]]",
  "[[80, 0], [80, 180], [60, 90]]",
  "[[-80, -90], [-80, 90], [-60, 0]]",
].map(polygon);

/** Points on a shape's true boundary, as an azimuth and a distance from its origin (5.2, 5.3 and 5.7). */
function boundaryOf(area, random) {
  return Array.from({ length: 120 }, (_, index) => {
    if (area.shape === "arc") {
      const { innerRadius, uncertaintyRadius, offsetAngle, includedAngle } = area;
      const side = index % 2;
      const [turn, reach] = includedAngle === 360 || index % 4 < 2 ? [random(), side] : [side, random()];
      return [offsetAngle + turn * includedAngle, innerRadius + reach * uncertaintyRadius];
    }
    const azimuth = 360 * random();
    return [azimuth, radiusAt(area, azimuth)];
  }).filter(([, metres]) => metres > 0);
}

function radiusAt({ uncertainty, semiMajor: a = uncertainty, semiMinor: b = uncertainty, orientation = 0 }, azimuth) {
  const angle = (azimuth - orientation) * RADIANS;
  return (a * b) / Math.hypot(b * Math.cos(angle), a * Math.sin(angle));
}

function isInside(area, azimuth, metres) {
  if (area.shape !== "arc") return metres <= radiusAt(area, azimuth);
  const past = metres - area.innerRadius;
  return past >= 0 && past <= area.uncertaintyRadius && (azimuth - area.offsetAngle + 360) % 360 <= area.includedAngle;
}

describe("GAD outlines, against PROJ's geod", () => {
  let geod;
  before(function () {
    const program = needsProgram(this, "geod", "proj-bin");
    geod = (rows, ...options) => {
      const input = rows.map((row) => `${row.map((value) => value.toFixed(12)).join(" ")}\n`).join("");
      const output = execFileSync(program, ["+ellps=WGS84", "-f", "%.12f", "-F", "%.6f", ...options], { input });
      const lines = output.toString().trim().split("\n");
      assert.equal(lines.length, rows.length);
      return lines.map((line) => line.split(/\s+/).map(Number));
    };
  });
  const travel = (rows) => geod(rows).map(([lat, lon]) => ({ lat, lon }));

  for (const centre of CENTRES) {
    it(`keeps within 3 m of each figure at ${centre.lat}, ${centre.lon}, and holds just what is inside it`, () => {
      const random = seeded();
      for (const figure of FIGURES) {
        const area = draw({ ...centre, ...figure });
        const { geometry } = area.geojson;
        assertWellFormed(geometry);
        const distance = distanceTo(geometry);
        const boundary = boundaryOf(area, random);
        const reach = 1.5 * Math.max(...boundary.map(([, metres]) => metres));
        const probes = Array.from({ length: 30 }, () => [360 * random(), reach * random()]);
        const points = travel([...boundary, ...probes].map((course) => [area.lat, area.lon, ...course]));
        const worst = Math.max(...points.slice(0, boundary.length).map(distance));
        assert.ok(worst < Math.min(3, reach / 100), `${area.name} is out by ${worst} m`);
        points.slice(boundary.length).forEach((point, index) => {
          if (distance(point) > worst)
            assert.equal(holds(geometry, point), isInside(area, ...probes[index]), area.name);
        });
      }
    });
  }

  it("keeps within 3 m of a polygon's geodesics, with the area on their right (5.4)", () => {
    const random = seeded();
    for (const { points } of [...POLYGONS, ...POLYGONS.map(({ points }) => ({ points: points.toReversed() }))]) {
      const area = draw({ points });
      const { geometry } = area.geojson;
      assertWellFormed(geometry);
      const lines = area.points.map((from, index) => [from, area.points[(index + 1) % points.length]]);
      const courses = geod(
        lines.map(([from, to]) => [from.lat, from.lon, to.lat, to.lon]),
        "-I",
      );
      const along = geod(
        courses.flatMap(([azimuth, , metres], index) =>
          Array.from({ length: 20 }, () => [
            area.points[index].lat,
            area.points[index].lon,
            azimuth,
            metres * random(),
          ]),
        ),
      );
      const distance = distanceTo(geometry);
      const worst = Math.max(...along.map(([lat, lon]) => distance({ lat, lon })));
      assert.ok(worst < 3, `${area.name} is out by ${worst} m`);
      // geod gives the azimuth back to the start, so a quarter turn less is to the right.
      const beside = (turn) => travel(along.map(([lat, lon, back]) => [lat, lon, back + turn, 4]));
      assert.ok(
        beside(-90).every((point) => holds(geometry, point)),
        area.name,
      );
      assert.ok(!beside(90).some((point) => holds(geometry, point)), area.name);
    }
  });
});

describe("GAD outlines", () => {
  it("cover the true share of the Earth, for polygons that run along the antimeridian and over the poles", () => {
    const random = seeded();
    const lat = () => random.pick([90, -90, 0, 80, -80, 180 * random() - 90, 180 * random() - 90]);
    const lon = () => random.pick([180, 180, 0, 90, -90, 179.99, 360 * random() - 180, 360 * random() - 180]);
    for (let drawn = 0; drawn < 40 * Number(process.env.FUZZ ?? 1);) {
      let area;
      try {
        area = draw({ points: Array.from({ length: 3 + random.below(4) }, () => ({ lat: lat(), lon: lon() })) });
      } catch (error) {
        if (error.code === "MALFORMED" || error.code === "UNSUPPORTED") continue;
        throw error;
      }
      drawn++;
      const exact = Geodesic.WGS84.Polygon();
      for (const point of area.points) exact.AddPoint(point.lat, point.lon);
      const share = exact.Compute(true, false).area / EARTH_AREA;
      assert.ok(Math.abs(shareOfEarth(area.geojson.geometry) - share) < 0.005, area.name);
    }
  });

  it("are never inside out, even for a needle with its point at a pole", () => {
    const { geometry } = decode("5371c71c400000f709404000007fffff800000", { polygonSide: "smaller" }).geojson;
    assert.ok(shareOfEarth(geometry) < 1e-3);
    const finer = "53ffffff000000c306877ffffff1c71c800000";
    assert.throws(() => decode(finer), { code: "UNSUPPORTED" });
    assert.equal(decode(finer, { outline: false }).points.length, 3);
  });

  it("are cut in two at the antimeridian, but not when they only touch it", () => {
    const sides = ({ geojson }) => geojson.geometry.coordinates.map(([ring]) => Math.sign(ring[0][0])).sort();
    assert.deepEqual(sides(draw({ lat: 0, lon: 180, uncertainty: 1000 })), [-1, 1]);
    assert.deepEqual(sides(draw(POLYGONS[2])), [-1, 1]);
    for (const touching of POLYGONS.slice(3, 6)) assert.equal(draw(touching).geojson.geometry.type, "Polygon");
  });

  it("put a polygon's lat and lon among its points, across the antimeridian too", () => {
    const { lat, lon } = draw(POLYGONS[2]);
    assert.ok(Math.abs(lat) < 1e-4 && Math.abs(lon) > 179.9999);
  });

  it("take the smaller side of an anticlockwise polygon on request", () => {
    const reversed = { points: POLYGONS[0].points.toReversed() };
    assert.ok(shareOfEarth(draw(reversed).geojson.geometry) > 0.999);
    const smaller = draw(reversed, { polygonSide: "smaller" });
    assert.ok(
      holds(smaller.geojson.geometry, { lat: 48.8, lon: 2.2 }) && shareOfEarth(smaller.geojson.geometry) < 0.001,
    );
    assert.equal(smaller.warnings, undefined);
  });

  it("are left out for a shape with no extent, and thin for one with no width", () => {
    const at = { lat: 10, lon: 10 };
    for (const figure of [{}, { alt: 5 }, { uncertainty: 0 }, arc(0, 0, 0, 90)]) {
      assert.ok(!("geojson" in draw({ ...at, ...figure })));
    }
    for (const figure of [{ semiMajor: 1000, semiMinor: 0, orientation: 45 }, arc(1000, 0, 0, 90)]) {
      const { geometry } = draw({ ...at, ...figure }).geojson;
      assertWellFormed(geometry);
      assert.ok(shareOfEarth(geometry) * EARTH_AREA < 2000);
    }
  });
});
