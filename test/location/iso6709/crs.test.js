const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { decode, encode } = require("../../../dist/nodes/location/iso6709");
const { registry } = require("../../../dist/nodes/location/iso6709/registry");
const { readWkt } = require("../../../dist/nodes/location/iso6709/wkt");
const { fuzz } = require("../../support/fuzz");
const { needsProgram } = require("../../support/needs");

const geographic = (axes, { datum = "World Geodetic System 1984", meridian = 0, unit = 0.0174532925199433 } = {}) =>
  `GEOGCRS["a > b",DATUM["${datum}",ELLIPSOID["e",6378137,298.257223563]],PRIMEM["p",${meridian}],` +
  `CS[ellipsoidal,2],${axes.map((axis) => `AXIS["x",${axis}]`)},ANGLEUNIT["u",${unit}]]`;

describe("ISO 6709 reference systems", () => {
  const wktOf = (context, id, dialect = "WKT2:2019") =>
    execFileSync(needsProgram(context, "projinfo", "proj-bin"), ["-q", "-o", dialect, id], { encoding: "utf8" }).trim();

  it("knows a CRS under each way of naming it", () => {
    for (const crs of [
      "epsg:4326",
      "urn:ogc:def:crs:EPSG::4326",
      "https://www.opengis.net/def/crs/EPSG/0/4326",
      "http://api.epsg.org/def/crs/EPSG/0/4326/wkt/",
      "https://epsg.org/crs_4326/index.html",
      "https://epsg.io/4326",
      geographic(["north", "east"]),
    ]) {
      assert.equal(decode(`+10+020CRS2d<${crs}>/`).lat, 10, crs);
    }
    for (const crs of ["CRS84", "urn:ogc:def:crs:OGC:1.3:CRS84", geographic(["east", "north"])]) {
      assert.equal(decode(`+010+20CRS2d<${crs}>/`).lat, 20, crs);
    }
    assert.equal(decode("+5CRS1d<http://geodetic.isotc211.org/register/geodetic/items/428>/").alt, 5);
  });

  it("keeps any other CRS as text, and gives no position", () => {
    for (const crs of [
      "EPSG:43260",
      "myGR:4326",
      "constructor:__proto__",
      geographic(["north", "east"], { datum: "Tokyo" }),
      geographic(["north", "east"], { meridian: 2.33722917 }),
      geographic(["north", "east"], { unit: 0.015707963267949 }),
      geographic(["north", "west"]),
      geographic([]),
      // Like the WKT that 5.5 prints, this lacks a closing bracket.
      geographic(["north", "east"]).slice(0, -1),
    ]) {
      const { lat, components } = decode(`+10+020CRS2d<${crs}>/`);
      assert.deepEqual([lat, components[0].crs, components[0].coordinates], [undefined, crs, [10, 20]]);
    }
  });

  it("has the name, axes and units that PROJ has for each EPSG and OGC code", function () {
    const meaning = (axes) => axes.map(({ kind, metres }) => metres ?? kind);
    for (const { id, title, axes } of [...registry().values()].filter(({ id }) => /^(EPSG|OGC):/.test(id))) {
      const wkt = wktOf(this, id);
      assert.ok(wkt.includes(`["${title.split(",")[0]}`), id);
      assert.deepEqual(meaning(readWkt(wkt).axes), meaning(axes), id);
    }
  }).timeout(120000);

  it("reads and writes with WKT as PROJ gives it", function () {
    const position = { lat: 10, lon: 20, alt: 30 };
    for (const crs of [wktOf(this, "EPSG:4979"), wktOf(this, "EPSG:9707"), wktOf(this, "EPSG:6319")]) {
      const text = encode(position, { crs, decimals: 0 });
      assert.equal(text, `+10+020+30CRS3d<${crs}>/`);
      const { lat, lon, alt } = decode(text);
      assert.deepEqual({ lat, lon, alt }, position);
    }
    for (const id of ["EPSG:4807", "EPSG:4267", "EPSG:32631"]) {
      assert.equal(decode(`+10+020CRS2d<${wktOf(this, id)}>/`).lat, undefined, id);
    }
    assert.equal(decode(`+10+020CRS2d<${wktOf(this, "EPSG:4326", "WKT1:ESRI")}>/`).lat, undefined);
  });

  it("gives a result or one of our errors for damaged WKT", async () => {
    const compound = `COMPOUNDCRS["c",${geographic(["north", "east"])},VERTCRS["v",AXIS["D",down],UNIT["m",1]]]`;
    assert.equal(decode(`+10+020+5CRS3d<${compound}>/`).alt, -5);
    await fuzz([`+10+020+5CRS3d<${compound}>/`], decode);
  });
});
