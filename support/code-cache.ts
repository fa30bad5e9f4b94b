// Keeps the code that V8 compiled for the next process. Node's own compile cache begins with Node 22.
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire, Module } from 'node:module';
import { dirname, sep } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';

/** By the path and checksum of a source file, as V8 itself compares only the length. */
type Cache = Map<string, Buffer>;
type Compile = (this: Module, source: string, file: string, ...rest: unknown[]) => unknown;

/** V8 would run damaged code, so the file begins with a checksum. */
function read(file: string): Cache {
  try {
    const bytes = readFileSync(file);
    if (bytes.readUInt32BE() === crc32(bytes.subarray(4))) return deserialize(bytes.subarray(4)) as Cache;
  } catch {
    // Without a cache, the command only starts more slowly.
  }
  return new Map();
}

function write(file: string, cache: Cache): void {
  const draft = `${file}.${process.pid}`;
  const content = serialize(cache);
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32BE(crc32(content));
  try {
    writeFileSync(draft, Buffer.concat([checksum, content]));
    renameSync(draft, file);
  } catch (error) {
    // The package may be installed read-only.
    if ((error as NodeJS.ErrnoException).code === 'ENOSPC') rmSync(draft, { force: true });
  }
}

/** Node loads the rest itself: a lab's code, an ES module, and a file that calls `import()`, which a Script cannot. */
function scriptOf(source: string, filename: string, cachedData?: Buffer): Script | undefined {
  try {
    return new Script(Module.wrap(source), { filename, cachedData });
  } catch {
    return undefined;
  }
}

/** Covers the CommonJS files beside `file`, and those of packages. Whoever can write there can change the code anyway. */
export function cacheCompiledCode(file: string): void {
  const cache = read(file);
  const compiled = new Map<string, Script>();
  const loader = Module.prototype as unknown as { _compile: Compile };
  const compile = loader._compile;
  const covered = (path: string): boolean =>
    path.startsWith(dirname(file)) || path.includes(`${sep}node_modules${sep}`);

  loader._compile = function (source, path, ...rest) {
    if (!covered(path) || rest[0] === 'module' || source.includes('import('))
      return compile.call(this, source, path, ...rest);
    const key = `${path} ${crc32(source)}`;
    const script = scriptOf(source, path, cache.get(key));
    if (!script) return compile.call(this, source, path, ...rest);
    if (script.cachedDataRejected !== false) compiled.set(key, script);
    const run = script.runInThisContext() as (...values: unknown[]) => unknown;
    return run.call(this.exports, this.exports, createRequire(path), this, path, dirname(path));
  };

  // V8 compiles a function when it is first called, so the code is complete only now.
  process.once('exit', () => {
    for (const [key, script] of compiled) cache.set(key, script.createCachedData());
    if (compiled.size > 0) write(file, cache);
  });
}
