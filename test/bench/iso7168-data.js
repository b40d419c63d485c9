const { MEASURANDS } = require("../../dist/nodes/files/iso7168");
const { seeded } = require("../support/fuzz");

/** A parsed file of made-up quarter hours from 1 January 2025, with a gap now and then. */
function quarterHours({ measures, days }) {
  const random = seeded();
  const sites = [{ code: "13241", name: "Harbour", lat: 48.8566, lon: 2.3522, alt: 35 }];
  const measurands = MEASURANDS.slice(0, measures).map(({ code }) => ({ code, unit: "ug/m3", sites }));
  const blocks = measurands.map(({ code }) => ({
    measurand: code,
    site: "13241",
    start: "2025-01-01T00:00",
    interval: "PT15M",
    values: Array.from({ length: 96 * days }, () => (random() < 0.02 ? null : random.below(2000) / 10)),
  }));
  return { measurands, blocks };
}

module.exports = { quarterHours };
