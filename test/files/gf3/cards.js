/* Lays records out by the line and byte numbers in the standard's tables. It shares nothing with the product. */

/** `fields` maps a byte, from 1, to the text that starts there. */
function columns(width, fields) {
  const line = Array(width).fill(" ");
  for (const [byte, text] of Object.entries(fields)) line.splice(byte - 1, text.length, ...text);
  if (line.length !== width) throw new Error(`A field runs past byte ${width}`);
  return line.join("");
}

const right = (value, width) => String(value).padStart(width);

/** `lines` maps a line image, from 1, to its fields. */
function images(id, lines, { count = 24, before = 0 } = {}) {
  return Array.from({ length: count }, (_, index) =>
    columns(80, { 1: id, ...lines[index + 1], 78: String((before + index + 1) % 1000).padStart(3, "0") }),
  ).join("");
}

const TEST = "A".repeat(1920);

// Annex II, bytes 162 to 213.
const TABLE = ["1234567890", "=:> /STUVW", "XYZ,(-JKLM", "NOPQR*];+A", "BCDEFGHI.)", "[<"].join("");

function tapeHeader(lines = {}) {
  return images("1", {
    ...lines,
    1: { 7: "74", 13: "TAPE 1", 42: "UNITED KINGDOM", 60: "SEA LABORATORY", ...lines[1] },
    2: { 2: "870312", 8: "870312", 14: "999999999999", 38: "GF3.2", ...lines[2] },
    3: { 2: TABLE, 74: "1920", ...lines[3] },
  });
}

function fixedHeader(lines) {
  return {
    ...lines,
    1: { 12: "74", 18: "UNITED KINGDOM", 36: "SEA LABORATORY", 54: "870312", ...lines[1] },
    4: { 2: "19860704120000", 30: "9".repeat(15), 54: "9".repeat(24), ...lines[4] },
    5: { 2: "9".repeat(31), 51: "999999", 63: "   0", 77: "0", ...lines[5] },
  };
}

const fileHeader = (lines = {}) => images("5", fixedHeader(lines));

const seriesHeader = (lines = {}, area = "") => images("6", fixedHeader(lines), { count: 5 }) + area.padEnd(1520);

function plainLanguage(texts, before = 0) {
  return images("0", Object.fromEntries(texts.map((text, index) => [index + 1, { 3: text }])), { before });
}

/** The bytes of a parameter's line image. `field` is its mode and length, as in I4. */
function parameter(
  code,
  field,
  { no = "", label = "", dummy = "", scale = "1.0", offset = "0.0", of, ofNo = "" } = {},
) {
  const numeric = field[0] === "A" ? {} : { 46: right(dummy, 3), 49: right(scale, 8), 57: right(offset, 8) };
  const secondary = of ? { 65: "A", 67: of, 75: right(ofNo, 3) } : {};
  return { 3: code, 11: right(no, 3), 14: label, 41: field[0], 42: right(field.slice(1), 4), ...numeric, ...secondary };
}

/** The records of a definition. `id` is 3 or 4. */
function definition(id, format, header, cycle = []) {
  const all = [...header, ...cycle];
  return Array.from({ length: Math.max(1, Math.ceil(all.length / 21)) }, (_, record) => {
    const lines = Object.fromEntries(all.slice(record * 21, record * 21 + 21).map((line, index) => [index + 4, line]));
    if (record === 0) {
      lines[1] = { 3: right(header.length, 3), 6: right(cycle.length, 3), 9: "M", 18: format.slice(0, 60) };
      lines[2] = { 18: format.slice(60, 120) };
      lines[3] = { 18: format.slice(120) };
    }
    return images(id, lines, { before: record * 24 });
  });
}

function dataCycles(count, area, { before = 0, number = 1 } = {}) {
  return columns(1920, { 1: "7", 3: right(count, 4), 7: right(before, 9), 16: right(number, 5), 21: area });
}

function terminator(nextTape, lines = {}) {
  const first = {
    2: nextTape ? "1" : "9",
    3: "9".repeat(10),
    13: nextTape?.padEnd(12) ?? "9".repeat(12),
    25: "9".repeat(53),
  };
  return [fileHeader({ 1: { 54: "999999" }, 4: { 2: "9".repeat(14) } }), images("8", { ...lines, 1: first })];
}

/** Sets the second byte of each record (4.1.3), and gives the list of records. */
function chain(...records) {
  return records
    .flat(2)
    .map((text, index, all) =>
      "A8".includes(text[0]) ? text : text[0] + (all[index + 1]?.[0] ?? "5") + text.slice(2),
    );
}

const inLinesOf80 = (records) => records.flatMap((record) => record.match(/.{80}/g));

/** A lone data file with one series, whose one record holds `cycles`. The format follows from the parameters. */
function loneFile(cycle, cycles, { header = [], headerText = "", series = {} } = {}) {
  const fields = (list) =>
    list.map((line) => `${line[41]}${Number(line[42])}${line[41] === "F" ? ".0" : ""}`).join(",");
  const format = `(${header.length > 0 ? `${fields(header)},` : ""}${cycles.length + 1}(${fields(cycle)}))`;
  const data = dataCycles(cycles.length, headerText + cycles.join(""));
  return chain(
    fileHeader({ 4: { 2: "9".repeat(14) } }),
    definition("4", format, header, cycle),
    seriesHeader(series),
    data,
  ).join("");
}

module.exports = {
  TABLE,
  TEST,
  chain,
  dataCycles,
  definition,
  fileHeader,
  inLinesOf80,
  loneFile,
  parameter,
  plainLanguage,
  right,
  seriesHeader,
  tapeHeader,
  terminator,
};
