import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { constants, createGunzip } from 'node:zlib';
import { messageOf, UsageError } from '../errors.js';

const CHUNK = 2 ** 18;
const LARGEST_GZIP = 2 ** 30;
/** A pipe cannot be read twice, so this much of it is kept for the first pass. */
const PIPED_GZIP = 2 ** 25;
const GZIP_MAGIC = Buffer.from([0x1f, 0x8b]);
const CAUSES = new Map([
  ['ENOENT', 'There is no such file.'],
  ['EISDIR', 'It is a folder.'],
  ['EACCES', 'Permission is denied.'],
]);

/** Bytes read in order, a piece at a time, so that a capture need not fit in memory. Reads are short only at the end. */
export class Input {
  #buffer: Buffer = Buffer.alloc(0);
  readonly #chunks: AsyncIterator<Buffer> | undefined;

  /** There are at least `knownSize` bytes. */
  constructor(
    source: Buffer | AsyncIterable<Buffer>,
    readonly knownSize = 0,
  ) {
    if (Buffer.isBuffer(source)) this.#buffer = source;
    else this.#chunks = source[Symbol.asyncIterator]();
  }

  async peek(length: number): Promise<Buffer> {
    if (this.#buffer.length < length) await this.#fill(length);
    return this.#buffer.subarray(0, length);
  }

  async take(length: number): Promise<Buffer> {
    if (this.#buffer.length < length) await this.#fill(length);
    const bytes = this.#buffer.subarray(0, length);
    this.#buffer = this.#buffer.subarray(bytes.length);
    return bytes;
  }

  /** What has been read ahead. To go through that takes no wait. */
  get held(): Buffer {
    return this.#buffer;
  }

  async *rest(): AsyncGenerator<Buffer> {
    for (let bytes = await this.take(CHUNK); bytes.length > 0; bytes = await this.take(CHUNK)) yield bytes;
  }

  async #fill(length: number): Promise<void> {
    const parts = [this.#buffer];
    for (let held = this.#buffer.length; held < length;) {
      const part = await this.#chunks?.next();
      if (!part || part.done) break;
      parts.push(part.value);
      held += part.value.length;
    }
    if (parts.length > 1) this.#buffer = Buffer.concat(parts);
  }
}

async function* chunksOf(stream: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  try {
    yield* stream;
  } catch (error) {
    throw new UsageError(CAUSES.get((error as NodeJS.ErrnoException).code ?? '') ?? messageOf(error));
  }
}

async function* unzipped(packed: AsyncIterable<Buffer> | Buffer[]): AsyncGenerator<Buffer> {
  const gunzip = createGunzip({ finishFlush: constants.Z_SYNC_FLUSH, chunkSize: CHUNK });
  // An error of either stream ends the loop below.
  pipeline(Readable.from(packed, { objectMode: false }), gunzip, () => undefined);
  let size = 0;
  try {
    for await (const chunk of gunzip as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > LARGEST_GZIP) throw new UsageError('It is a gzip file that holds more than 1 GiB. Unpack it first.');
      yield chunk;
    }
  } catch (error) {
    throw error instanceof UsageError ? error : new UsageError(`It is a damaged gzip file: ${messageOf(error)}.`);
  }
}

const open = (file: string): Readable => createReadStream(file, { highWaterMark: CHUNK });

/** `-` is standard input. */
export async function withInput<T>(file: string, use: (input: Input) => Promise<T>): Promise<T> {
  // If the file cannot be read, its stream gives the cause.
  const stats = file === '-' ? undefined : await stat(file).catch(() => undefined);
  const stream = file === '-' ? process.stdin : open(file);
  try {
    const input = new Input(chunksOf(stream), stats?.size);
    if (!(await input.peek(2)).equals(GZIP_MAGIC)) return await use(input);
    // A first pass keeps nothing, so a file past the limit is refused before its messages fill the memory.
    let size = 0;
    for await (const chunk of unzipped(stats?.isFile() ? chunksOf(open(file)) : [await input.peek(PIPED_GZIP)]))
      size += chunk.length;
    return await use(new Input(unzipped(input.rest()), size));
  } finally {
    stream.destroy();
  }
}
