// The document prints no TTY exchange. These follow its grammar, with checksums worked out in Python.
const VALUES = "1I23.4;-5.25;1013;-999999.00[69]\r\n";
const IDENTITY = "1SM:ELO/305;V:02.08.01;S:08030284/42[68]\r\n";
const DIAGNOSTICS = "1DL:012 03:04:05;S:10/06/01 08:00:00;C:10/06/08 10:40:03;E:1a0[21]\r\n";

function sealed(text) {
  const sum = [...text].reduce((all, character) => all ^ character.charCodeAt(0), 0);
  return `${text}[${sum.toString(16).padStart(2, "0")}]\r\n`;
}

const range = (from, count) => Array.from({ length: count }, (_, index) => from + index);

/** The lines of a reply whose values count up from `base`. */
function linesOf(count, { base = 100, address = 1, head = (first) => `${address}IM${first};` } = {}) {
  return range(0, Math.ceil(count / 25)).map((line) => {
    const values = range(base + 25 * line, Math.min(25, count - 25 * line));
    return sealed(`${line === 0 ? `${address}I` : head(25 * line)}${values.join(";")}`);
  });
}

module.exports = { DIAGNOSTICS, IDENTITY, VALUES, linesOf, range, sealed };
