function median(figures) {
  const sorted = figures.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Times a batch that does `count` things, and gives the things per second. */
async function rate(count, batch) {
  globalThis.gc?.();
  const start = performance.now();
  await batch();
  return (count * 1000) / (performance.now() - start);
}

module.exports = { median, rate };
