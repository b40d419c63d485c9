const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const gf3 = require("../../../dist/nodes/files/gf3");
const { fuzz, seeded } = require("../../support/fuzz");
const { needsProgram } = require("../../support/needs");
const c = require("./cards");
const { RECORDS, VALUES, brief, fails } = require("./tape");

const { parameter: p } = c;
const LINES = c.inLinesOf80(RECORDS);
const trimmed = (lines) => lines.map((line) => line.trimEnd());
const text = (lines, end = "\n") => lines.join(end) + end;
const utf16 = (content) => Buffer.from(`\ufeff${content}`, "utf16le");

function inPieces(bytes, sizeOf) {
  const observations = [];
  const reader = gf3.createReader({ keep: true, emit: (each) => observations.push(each), warn: assert.fail });
  const parser = reader.nextFile();
  for (let at = 0, size; at < bytes.length; at += size) parser.push(bytes.subarray(at, at + (size = sizeOf())));
  parser.end();
  return { file: reader.end(), observations, warnings: [] };
}

describe("GF3 files as people save them", () => {
  const FORMS = {
    "a line end after the last record": `${RECORDS.join("")}\r\n`,
    "blocks of four records, the last padded": text(`${RECORDS.join("")}${"9".repeat(1920)}`.match(/.{1,7680}/g)),
    "lines of 1920": text(RECORDS),
    "lines of 1920, trimmed, with CR LF": text(trimmed(RECORDS), "\r\n"),
    "lines of 1920 and empty lines": `\n${text(RECORDS, "\n\n")}`,
    "lines of 80 with no last line end": LINES.join("\n"),
    "lines of 80 with CR": text(LINES, "\r"),
    "lines of 80 and empty lines": text(LINES, "\r\n\r\n"),
    "lines of 80, trimmed": text(trimmed(LINES)),
    "lines of 80, trimmed, with empty lines added": text(trimmed(LINES), "\n\n"),
    "lines of 80, trimmed, with empty lines removed": text(trimmed(LINES).filter(Boolean)),
    "a byte-order mark and a DOS end mark": `\ufeff${text(LINES, "\r\n")}\x1a`,
    "a blank after each line of 80": text(trimmed(LINES), " \n"),
    "a blank after each line of 1920": text(RECORDS, " \n"),
    "no-break spaces": text(LINES).replaceAll(" ", "\xa0"),
    "UTF-16LE": utf16(text(LINES, "\r\n")),
    "UTF-16BE": utf16(RECORDS.join("")).swap16(),
    "zero bytes after the tape": RECORDS.join("") + "\0".repeat(2500),
    "a code of its own": Buffer.from(RECORDS.join("")).map((byte) => (byte * 7 + 3) % 256),
    "a national variant with other signs": RECORDS.join("")
      .replaceAll("(", "%")
      .replaceAll("-", "_")
      .replaceAll("+", "&"),
  };
  for (const [form, content] of Object.entries(FORMS)) {
    it(`reads ${form}, whole or in any pieces`, () => {
      const clean = gf3.read(RECORDS.join(""));
      const random = seeded();
      assert.deepEqual(brief(clean.observations), VALUES);
      assert.deepEqual(gf3.read(content), clean);
      assert.deepEqual(
        inPieces(Buffer.from(content), () => 1 + random.below(random.pick([3, 200]))),
        clean,
      );
    });
  }

  it("reads and writes EBCDIC as iconv does", function () {
    const iconv = (input) =>
      execFileSync(needsProgram(this, "iconv", "libc-bin"), ["-f", "ASCII", "-t", "IBM037"], { input });
    const braces = (ascii) => ascii.replace("*];", "*};").replace(")[<", "){<");
    const clean = gf3.read(RECORDS.join(""));
    assert.deepEqual(gf3.read(iconv(braces(RECORDS.join("")))), clean);
    assert.deepEqual(gf3.read(iconv(text(LINES))), clean);
    assert.deepEqual(brief(gf3.read(iconv(RECORDS.slice(13, 18).join(""))).observations), VALUES.slice(5));
    assert.ok(
      gf3.write(clean.file, { characterCode: "ebcdic" }).equals(iconv(braces(gf3.write(clean.file).toString()))),
    );
  });

  it("keeps its columns around accented letters, in Windows-1252 and in UTF-8", () => {
    const accented = RECORDS.join("").replace("DISCOVERY", "Thalassé ");
    for (const encoding of ["latin1", "utf8"]) {
      const { header } = gf3.read(Buffer.from(accented, encoding)).file.tapes[0].files[0].series[0];
      assert.deepEqual([header.platform.name, header.platform.cruise], ["Thalassé", "D-162"]);
    }
  });

  describe("with a blank line image among the data", () => {
    const lines = (format, middle, area) =>
      trimmed(
        c.inLinesOf80(
          c.chain(
            c.fileHeader(),
            c.definition("4", format, [], [p("SECC7XXD", "I2"), ...middle, p("TEMP7XXD", "I2")]),
            c.seriesHeader(),
            c.dataCycles(1, area),
          ),
        ),
      );
    const area = `11${" ".repeat(200)}22`;
    const values = (content) => gf3.read(content).observations.map(({ value }) => value);

    it("places the lines by the format", () => {
      const skipped = lines("(I2,200X,I2)", [], area);
      for (const form of [text(skipped), text(skipped.filter(Boolean)), text(skipped, "\n\n")])
        assert.deepEqual(values(form), [11, 22]);
    });

    it("names the cause when it cannot", () => {
      const blankText = lines("(I2,A200,I2)", [p("TEXT7XXN", "A200")], area);
      assert.deepEqual(values(text(blankText)), [11, null, 22]);
      assert.throws(() => values(text(blankText.filter(Boolean))), { message: /has 2 of its 24 line images/ });
    });
  });

  it("refuses a tab, a long line, and a line that has lost a character", () => {
    const changed = (lines, index, change) => text(lines.with(index, change(lines[index])));
    assert.throws(
      () => gf3.read(changed(LINES, 168, (line) => line.replace(" ", "\t"))),
      fails("MALFORMED", /line 169 has a tab/),
    );
    assert.throws(() => gf3.read(changed(LINES, 168, (line) => `${line}1`)), fails("MALFORMED", /line 169 is longer/));
    const lose = (line) => line.slice(0, 30) + line.slice(31);
    assert.throws(() => gf3.read(changed(RECORDS, 8, lose)), fails("MALFORMED", /line 9 has 1919 .* some are lost/));
    assert.throws(
      () => gf3.read(changed(trimmed(RECORDS), 8, (line) => line.slice(0, -1))),
      fails("AMBIGUOUS", /digits are lost/),
    );
  });

  it("never gives other values for a file that is cut off, or has lost a line", () => {
    const lone = RECORDS.slice(13, 18);
    const same = (content, expected) => {
      let result;
      try {
        result = gf3.read(content);
      } catch (error) {
        return assert.match(error.code, /^(TRUNCATED|MALFORMED|AMBIGUOUS)$/);
      }
      return assert.deepEqual(brief(result.observations), expected);
    };
    for (const form of [
      lone.join(""),
      text(trimmed(lone)),
      text(c.inLinesOf80(lone)),
      text(trimmed(c.inLinesOf80(lone))),
    ]) {
      const data = form.lastIndexOf("75  12");
      for (let cut = 0; cut < form.length; cut += Math.abs(cut - data) < 150 ? 1 : 61)
        same(form.slice(0, cut), VALUES.slice(5));
    }
    for (const lines of [LINES, trimmed(LINES)]) {
      for (let lost = 140; lost < lines.length; lost++) same(text(lines.toSpliced(lost, 1)), VALUES);
    }
    assert.throws(
      () => gf3.read(RECORDS.slice(0, -2).join("")),
      fails("TRUNCATED", /after record 18, where a file header/),
    );
    assert.throws(() => gf3.read(RECORDS.join("").slice(0, -5)), fails("TRUNCATED", /^Record 20/));
    assert.throws(() => gf3.read(""), fails("TRUNCATED", /empty/));
  });

  it("gives a result or one of our errors for any damage", async () => {
    const short = text(trimmed(LINES.slice(48)).filter(Boolean));
    await fuzz([short, text(trimmed(RECORDS.slice(2))), Buffer.from(RECORDS.slice(13, 18).join(""))], gf3.read, 1200);
  });
});
