import { FieldstationError, show } from "../../core/errors";
import { isWkt } from "./wkt";

/** Walks through a text by sticky patterns, and passes over the spaces and line breaks between them. */
export class Scanner {
  #offset = 0;

  constructor(private readonly text: string) {}

  get ended(): boolean {
    return this.take(/$/y) !== undefined;
  }

  take(pattern: RegExp): RegExpExecArray | undefined {
    while (/\s/.test(this.text.charAt(this.#offset))) this.#offset++;
    pattern.lastIndex = this.#offset;
    const match = pattern.exec(this.text);
    if (match) this.#offset = pattern.lastIndex;
    return match ?? undefined;
  }

  /** 5.4 и): a CRS identifier in angle brackets. WKT may hold one of those inside its quotes. */
  identifier(): string {
    const wkt = isWkt(this.text.slice(this.#offset).replace(/^\s*<\s*/, ""));
    const crs = this.take(wkt ? /<((?:"[^"]*"|[^"<>])*)>/y : /<(?!\s*>)([^<>]*)>/y)?.[1];
    return crs?.trim() ?? this.fail("a CRS identifier between < and >");
  }

  /** 5.4 е). */
  epoch(): { epoch?: number } {
    if (!this.take(/@/y)) return {};
    return { epoch: Number(this.take(/\d{1,4}(?:\.\d+)?(?![\d.])/y)?.[0] ?? this.fail("a year after @")) };
  }

  fail(expected: string): never {
    const offset = this.#offset;
    const rest = this.text.slice(offset);
    if (rest === "") throw new FieldstationError("TRUNCATED", `Expected ${expected}, but the text ends`, { offset });
    const message = `Expected ${expected} at character ${offset + 1}, but found ${show(rest)}`;
    throw new FieldstationError("MALFORMED", message, { offset });
  }
}
