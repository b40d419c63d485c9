/* What a writer has accepted, on disk: a file of values for each period, and beside it how far that was written. */
import { promises as fs } from "node:fs";
import path from "node:path";
import { FieldstationError } from "../../core/errors";
import { appendAt, writeAtomically, writeFailure } from "./disk";
import { readFolder, type Contents, type Page } from "./journal-folder";
import { MANIFEST, UNWRITTEN, VERSION, spanStem, type Mark, type Span } from "./journal-format";
import { Turns } from "./pace";

const MB = 2 ** 20;

export interface JournalLimits {
  readonly periodBytes: number;
  readonly totalBytes: number;
  readonly periods: number;
  /** What waits in memory while the disk refuses it. */
  readonly backlogBytes: number;
}

export const LIMITS: JournalLimits = {
  periodBytes: 128 * MB,
  totalBytes: 1024 * MB,
  periods: 10_000,
  backlogBytes: 16 * MB,
};

/** How many lines go into one write, so that joining them does not hold the event loop. */
const LINES_PER_WRITE = 50_000;

interface Backlog {
  readonly lines: string[];
  bytes: number;
}

function joined(spans: readonly Span[]): Span[] {
  const result: Span[] = [];
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (last && start <= last.end) result[result.length - 1] = { start: last.start, end: Math.max(end, last.end) };
    else result.push({ start, end });
  }
  return result;
}

function overLimit(text: string): never {
  throw new FieldstationError("LIMIT_EXCEEDED", text);
}

export class Journal {
  readonly folder: string;
  readonly #limits: JournalLimits;
  readonly #pages = new Map<string, Page>();
  readonly #backlog = new Map<Page, Backlog>();
  readonly #turns = new Turns();
  #cleared: Span[];
  #hasManifest: boolean;
  #totalBytes = 0;
  #backlogBytes = 0;
  #failing = false;
  #nextCommit: Promise<void> | undefined;

  /** Opening writes nothing, so a journal of a later version is refused untouched. */
  static async open(folder: string, limits: JournalLimits = LIMITS): Promise<Journal> {
    return new Journal(folder, limits, await readFolder(folder));
  }

  private constructor(folder: string, limits: JournalLimits, { pages, cleared, hasManifest }: Contents) {
    this.folder = folder;
    this.#limits = limits;
    this.#cleared = cleared;
    this.#hasManifest = hasManifest;
    for (const page of pages) {
      this.#pages.set(spanStem(page), page);
      this.#totalBytes += page.size;
    }
  }

  /** Oldest first. */
  get pages(): Page[] {
    return [...this.#pages.values()].sort((a, b) => a.start - b.start);
  }

  /** Whether lines wait that are not yet safe. */
  get behind(): boolean {
    return this.#backlog.size > 0;
  }

  /** Whether a value at this instant comes after its period was written and cleared. */
  isCleared(period: Span, instant: number): boolean {
    const cleared = this.#cleared.some(({ start, end }) => instant >= start && instant < end);
    return cleared && !this.#pages.has(spanStem(period));
  }

  /** Queues a line, which is safe once `commit` has resolved. */
  add(period: Span, line: string): Page {
    const key = spanStem(period);
    const known = this.#pages.get(key);
    const page = known ?? this.#newPage(period);
    const backlog = this.#backlog.get(page) ?? { lines: [], bytes: 0 };
    const bytes = Buffer.byteLength(line);
    this.#checkRoom(page.size + backlog.bytes + bytes, bytes);
    backlog.lines.push(line);
    backlog.bytes += bytes;
    this.#backlogBytes += bytes;
    this.#totalBytes += bytes;
    this.#backlog.set(page, backlog);
    if (!known) this.#pages.set(key, page);
    return page;
  }

  /** Makes all the lines so far durable. Callers that come during one sync share the next. Failed lines stay queued. */
  commit(): Promise<void> {
    return (this.#nextCommit ??= this.#turns.take(async () => {
      this.#nextCommit = undefined;
      try {
        await this.#writeBacklog();
        this.#failing = false;
      } catch (error) {
        this.#failing = true;
        throw error;
      }
    }));
  }

  async setMark(page: Page, mark: Mark): Promise<void> {
    await writeAtomically(`${page.stem}.json`, `${JSON.stringify(mark)}\n`);
    page.mark = mark;
  }

  /** Clears a period whose values are all written, and notes that it did. One with newer values stays. */
  clear(page: Page): Promise<void> {
    return this.#turns.take(async () => {
      const settled = (): boolean => page.mark.through === page.size && !this.#backlog.has(page);
      if (!settled()) return;
      await this.#writeManifest(joined([...this.#cleared, page]));
      if (settled()) await this.#remove(page);
    });
  }

  /** Removes a page whose values are safe in other pages. */
  discard(page: Page): Promise<void> {
    return this.#turns.take(() => this.#remove(page));
  }

  #newPage({ start, end }: Span): Page {
    const { periods } = this.#limits;
    if (this.#pages.size >= periods) overLimit(`The journal holds ${periods} periods, which is its limit`);
    return { start, end, stem: path.join(this.folder, spanStem({ start, end })), size: 0, mark: UNWRITTEN };
  }

  #checkRoom(pageBytes: number, more: number): void {
    const { periodBytes, totalBytes, backlogBytes } = this.#limits;
    if (pageBytes > periodBytes) {
      overLimit(`The period has filled its ${periodBytes / MB} MB of journal: choose a shorter one, or send less`);
    }
    if (this.#totalBytes + more > totalBytes) {
      overLimit(`The journal has reached its ${totalBytes / MB} MB: keep written periods for fewer days`);
    }
    if (this.#failing && this.#backlogBytes + more > backlogBytes) {
      overLimit(`The journal cannot be written, and the ${backlogBytes / MB} MB that may wait in memory are full`);
    }
  }

  async #writeBacklog(): Promise<void> {
    const due = [...this.#backlog].map(([page, backlog]) => ({ page, backlog, count: backlog.lines.length }));
    if (due.length > 0 && !this.#hasManifest) await this.#writeManifest(this.#cleared);
    for (const { page, backlog, count } of due) {
      for (let left = count; left > 0; left -= LINES_PER_WRITE) {
        const lines = backlog.lines.slice(0, Math.min(left, LINES_PER_WRITE));
        const content = Buffer.from(lines.join(""));
        await appendAt(`${page.stem}.jsonl`, page.size, content);
        page.size += content.length;
        backlog.lines.splice(0, lines.length);
        backlog.bytes -= content.length;
        this.#backlogBytes -= content.length;
      }
      if (backlog.lines.length === 0) this.#backlog.delete(page);
    }
  }

  async #writeManifest(cleared: Span[]): Promise<void> {
    await writeAtomically(path.join(this.folder, MANIFEST), `${JSON.stringify({ version: VERSION, cleared })}\n`);
    this.#cleared = cleared;
    this.#hasManifest = true;
  }

  async #remove(page: Page): Promise<void> {
    this.#pages.delete(spanStem(page));
    this.#totalBytes -= page.size;
    // The mark goes first. Values with no mark are written once more; a mark with no values would hide later ones.
    for (const file of [`${page.stem}.json`, `${page.stem}.jsonl`]) {
      await fs.rm(file, { force: true }).catch((error: unknown) => {
        throw writeFailure(file, error);
      });
    }
  }
}
