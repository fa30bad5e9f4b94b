import { closeSync, openSync, readSync } from 'node:fs';
import { constants, gunzipSync } from 'node:zlib';
import { messageOf, UsageError } from '../errors.js';

const CHUNK = 2 ** 20;
const LARGEST_GZIP = 2 ** 30;
const GZIP_MAGIC = Buffer.from([0x1f, 0x8b]);
const CAUSES = new Map([
  ['ENOENT', 'There is no such file.'],
  ['EISDIR', 'It is a folder.'],
  ['EACCES', 'Permission is denied.'],
]);

/** Bytes read in order, a piece at a time, so that a capture need not fit in memory. Reads are short only at the end. */
export class Input {
  #buffer: Buffer;
  readonly #more: () => Buffer;

  constructor(bytes: Buffer, more: () => Buffer = () => Buffer.alloc(0)) {
    this.#more = more;
    this.#buffer = bytes;
  }

  peek(length: number): Buffer {
    const parts = [this.#buffer];
    for (let held = this.#buffer.length; held < length;) {
      const part = this.#more();
      if (part.length === 0) break;
      parts.push(part);
      held += part.length;
    }
    if (parts.length > 1) this.#buffer = Buffer.concat(parts);
    return this.#buffer.subarray(0, length);
  }

  take(length: number): Buffer {
    const bytes = this.peek(length);
    this.#buffer = this.#buffer.subarray(bytes.length);
    return bytes;
  }
}

function attempt<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new UsageError(CAUSES.get((error as NodeJS.ErrnoException).code ?? '') ?? messageOf(error));
  }
}

function unzipped(input: Input): Input {
  if (!input.peek(2).equals(GZIP_MAGIC)) return input;
  const options = { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: LARGEST_GZIP };
  try {
    return new Input(gunzipSync(input.take(LARGEST_GZIP), options));
  } catch {
    throw new UsageError('It is a gzip file that is damaged or holds more than 1 GiB. Unpack it first.');
  }
}

export function withInput<T>(file: string, use: (input: Input) => T): T {
  const descriptor = attempt(() => openSync(file, 'r'));
  const more = (): Buffer => {
    const chunk = Buffer.allocUnsafe(CHUNK);
    const length = attempt(() => readSync(descriptor, chunk));
    return length === CHUNK ? chunk : Buffer.from(chunk.subarray(0, length));
  };
  try {
    return use(unzipped(new Input(Buffer.alloc(0), more)));
  } finally {
    closeSync(descriptor);
  }
}
