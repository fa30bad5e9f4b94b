import type { WriteFileOptions } from 'node:fs';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { messageOf, UsageError } from '../errors.js';

/** Returns the absolute path. */
export function writeUserFile(file: string, content: string, options?: WriteFileOptions): string {
  const path = resolve(file);
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content, options);
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code === 'EEXIST' && syscall === 'open')
      throw new UsageError(`${path} exists already. Name another file, or remove that one.`);
    throw new UsageError(`Cannot write ${path}: ${messageOf(error)}`);
  }
  return path;
}
