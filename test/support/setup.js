const fc = require("fast-check");
const sinon = require("sinon");
const { tearDown } = require("./flow");

// Property tests give the same cases on every run. SEED tries others.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 7168), numRuns: 200 });

exports.mochaHooks = {
  async afterEach() {
    try {
      await tearDown();
    } finally {
      sinon.restore();
    }
  },
};
