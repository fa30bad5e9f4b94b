// How a scenario hands its results to the process that collects them, also from one of Cucumber's parallel workers.
// As attachments they would swell every formatter's output, and Cucumber would keep them all in memory.
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';

/** Workers inherit it. */
const FOLDER_VARIABLE = 'IMS_CONFORMANCE_MAILBOX';

/** Present in the collecting process. */
let local: { readonly folder: string; readonly held: Map<string, unknown> } | undefined;

export function openMailbox(): void {
  if (local) return;
  const folder = (process.env[FOLDER_VARIABLE] = join(tmpdir(), `ims-conformance-${randomUUID()}`));
  local = { folder, held: new Map() };
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
}

const workerFolder = (): string | undefined =>
  process.env.CUCUMBER_PARALLEL ? process.env[FOLDER_VARIABLE] : undefined;

/** False if Cucumber runs without the suite's plugin. */
export const isCollected = (): boolean => local !== undefined || workerFolder() !== undefined;

/** One kind of item. A key is one of Cucumber's ids. */
export class Mailbox<Item> {
  readonly #kind: string;

  constructor(kind: string) {
    this.#kind = kind;
  }

  post(key: string, item: Item): void {
    local?.held.set(this.#kind + key, item);
    const folder = local ? undefined : workerFolder();
    if (folder === undefined) return;
    // A capture comes with its session keys.
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const draft = join(folder, String(process.pid));
    writeFileSync(draft, serialize(item));
    renameSync(draft, join(folder, this.#kind + key));
  }

  take(key: string): Item | undefined {
    if (!local) return undefined;
    const name = this.#kind + key;
    const held = local.held.get(name) as Item | undefined;
    const file = join(local.folder, name);
    if (local.held.delete(name) || !existsSync(file)) return held;
    const item = deserialize(readFileSync(file)) as Item;
    rmSync(file);
    return item;
  }
}
