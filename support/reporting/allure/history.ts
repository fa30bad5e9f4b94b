// The file in which Allure keeps one line of JSON for each earlier report.
import { accessSync, constants, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { messageOf, UsageError } from '../../errors.js';
import { decodeText, printable } from '../../text.js';

function isEntry(line: string): boolean {
  try {
    const entry: unknown = JSON.parse(line);
    return typeof entry === 'object' && entry !== null && 'uuid' in entry && 'testResults' in entry;
  } catch {
    return false;
  }
}

/** The file's entries, as Allure reads them. Throws a UsageError unless one can be added. */
export function readHistory(file: string): string {
  if (file === '') throw new UsageError('--history is empty. Name a file, such as history.jsonl.');
  let lines: string[];
  try {
    mkdirSync(dirname(resolve(file)), { recursive: true });
    accessSync(dirname(resolve(file)), constants.W_OK);
    lines = existsSync(file) ? decodeText(readFileSync(file)).split('\n') : [];
  } catch (error) {
    throw new UsageError(printable(`Cannot keep Allure's history in ${file}: ${messageOf(error)}.`));
  }
  const stray = lines.findIndex((line) => line.trim() !== '' && !isEntry(line));
  if (stray >= 0) {
    throw new UsageError(
      printable(
        `${file}:${stray + 1}: This is no entry of Allure's history. Remove the line, or give --history another file.`,
      ),
    );
  }
  return lines.flatMap((line) => (line.trim() === '' ? [] : `${line}\n`)).join('');
}

/** Before a run, which may take hours. */
export function checkHistory({ history, html }: { history?: string; html: boolean }): void {
  if (history === undefined) return;
  if (!html)
    throw new UsageError('--history cannot go with --no-html: Allure adds to its history as it makes its page.');
  readHistory(history);
}
