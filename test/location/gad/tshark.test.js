const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { encode } = require("../../../dist/nodes/location/gad");
const { scratchFolder } = require("../../support/flow");
const { seeded } = require("../../support/fuzz");
const { needsProgram } = require("../../support/needs");

/** TS 49.031: a BSSMAP-LE Perform Location Response, and the elements that carry a description in it. */
const RESPONSE = 0x2d;
const ELEMENTS = { area: 0x45, velocity: 0x55 };

const USER_LINK_TYPE = 147;

function words(...values) {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeUInt32LE(value, 4 * index));
  return bytes;
}

function captureFile(samples) {
  const packets = samples.flatMap(({ input }) => {
    const bytes = encode(input);
    const element = "bearing" in input ? ELEMENTS.velocity : ELEMENTS.area;
    const packet = Buffer.of(0, bytes.length + 3, RESPONSE, element, bytes.length, ...bytes);
    return [words(0, 0, packet.length, packet.length), packet];
  });
  const file = path.join(scratchFolder(), "gad.pcap");
  fs.writeFileSync(file, Buffer.concat([words(0xa1b2c3d4, 0x00040002, 0, 0, 65535, USER_LINK_TYPE), ...packets]));
  return file;
}

/** One input of each type, with the codes that the standard's formulas give, under tshark's names. */
function samplesOfEachType(random) {
  const within = (min, max) => min + (max - min) * random();
  const step = (metres, scale = 10, growth = 1.1) => Math.ceil(Math.log(metres / scale + 1) / Math.log(growth));
  const pointCodes = (points) => ({
    sign_of_latitude: points.map(({ lat }) => Number(lat < 0)),
    deg_of_latitude: points.map(({ lat }) => Math.floor((2 ** 23 / 90) * Math.abs(lat))),
    deg_of_longitude: points.map(({ lon }) => Math.floor((2 ** 24 / 360) * lon)),
  });
  const at = { lat: within(-89, 89), lon: within(-179, 179) };
  const [major, minor, small] = [within(1e3, 1e6), within(0, 1e3), within(0, 46)];
  const [orientation, confidence, alt] = [random.below(128), 1 + random.below(100), within(0, 9000)];
  const ellipse = { ...at, semiMajor: major, semiMinor: minor, orientation, confidence };
  const axes = { ...pointCodes([at]), uncertainty_semi_major: step(major), uncertainty_semi_minor: step(minor) };
  const fine = { ...ellipse, semiMajor: 46, semiMinor: small };
  const fineCodes = {
    hig_acc_deg_of_lat: Math.floor((2 ** 31 / 90) * at.lat),
    high_acc_deg_of_long: Math.floor((2 ** 31 / 180) * at.lon),
    high_acc_uncertainty_semi_major: step(46, 0.3, 1.02),
    high_acc_uncertainty_semi_minor: step(small, 0.3, 1.02),
    orientation_of_major_axis: orientation,
  };
  const points = [at, { ...at, lat: at.lat + 0.5 }, { ...at, lon: at.lon + 0.5 }];
  const [offsetAngle, includedAngle, climb] = [within(0, 360), within(0, 360), within(-250, 250)];
  const flat = { bearing: within(0, 360), horizontalSpeed: within(0, 60000) };
  const flatCodes = { bearing: Math.floor(flat.bearing), horizontal_velocity: Math.round(flat.horizontalSpeed) };
  const climbCodes = { ...flatCodes, d: Number(climb < 0), vertical_speed: Math.round(Math.abs(climb)) };
  return [
    [at, { location_estimate: 0, ...pointCodes([at]) }],
    [
      { ...at, uncertainty: major },
      { location_estimate: 1, ...pointCodes([at]), uncertainty_code: step(major) },
    ],
    [ellipse, { location_estimate: 3, ...axes, orientation_of_major_axis: orientation, confidence }],
    [{ points }, { location_estimate: 5, no_of_points: 3, ...pointCodes(points) }],
    [
      { ...at, alt },
      { location_estimate: 8, ...pointCodes([at]), altitude: Math.floor(alt) },
    ],
    [
      { ...ellipse, alt, altitudeUncertainty: small },
      // tshark doubles the orientation of this one shape.
      {
        location_estimate: 9,
        ...axes,
        altitude: Math.floor(alt),
        orientation_of_major_axis: 2 * orientation,
        uncertainty_altitude: step(small, 45, 1.025),
        confidence,
      },
    ],
    [
      { ...at, innerRadius: alt, uncertaintyRadius: minor, offsetAngle, includedAngle, confidence },
      {
        location_estimate: 10,
        ...pointCodes([at]),
        inner_radius: Math.floor(alt / 5),
        offset_angle: Math.floor(offsetAngle / 2),
        included_angle: Math.ceil(includedAngle / 2) - 1,
        confidence,
      },
    ],
    [
      { ...fine, shape: "ha-ellipse" },
      { location_estimate: 11, ...fineCodes, confidence },
    ],
    [
      { ...fine, alt: alt - 500, altitudeUncertainty: small, verticalConfidence: 50 },
      {
        location_estimate: 12,
        ...fineCodes,
        high_acc_alt: Math.floor(128 * (alt - 500)),
        horizontal_confidence: confidence,
        high_acc_uncertainty_alt: step(small, 0.3, 1.02),
        vertical_confidence: 50,
      },
    ],
    [flat, { velocity_type: 0, ...flatCodes }],
    [
      { ...flat, verticalSpeed: climb },
      { velocity_type: 1, ...climbCodes },
    ],
    [
      { ...flat, horizontalUncertainty: small },
      { velocity_type: 2, ...flatCodes, uncertainty_speed: Math.ceil(small) },
    ],
    [
      { ...flat, verticalSpeed: climb, horizontalUncertainty: small, verticalUncertainty: 7 },
      // tshark labels these two rightly, but has their filter names the wrong way round.
      { velocity_type: 3, ...climbCodes, v_uncertainty_speed: Math.ceil(small), h_uncertainty_speed: 7 },
    ],
  ].map(([input, codes]) => ({ input, codes }));
}

describe("GAD encodings, against tshark", () => {
  it("are dissected to the codes that the standard gives, for all thirteen types", function () {
    this.timeout(120000);
    const tshark = needsProgram(this, "tshark");
    const random = seeded();
    const samples = Array.from({ length: 20 }, () => samplesOfEachType(random)).flat();
    const names = new Set(samples.flatMap(({ codes }) => Object.keys(codes)));
    const options = [
      ...["-n", "-r", captureFile(samples), "-T", "json"],
      ...["-o", `uat:user_dlts:"User 0 (DLT=${USER_LINK_TYPE})","bssap_le","0","","0",""`],
      ...[...names].flatMap((name) => ["-e", `gsm_a.gad.${name}`]),
    ];
    const packets = JSON.parse(execFileSync(tshark, options, { stdio: ["ignore", "pipe", "ignore"] }));
    assert.equal(packets.length, samples.length);
    samples.forEach(({ input, codes }, index) => {
      for (const [name, code] of Object.entries(codes)) {
        const found = packets[index]._source.layers[`gsm_a.gad.${name}`];
        assert.deepEqual(found?.map(Number), [code].flat(), `${name} of ${JSON.stringify(input)} is ${found}`);
      }
    });
  });
});
