// What the user of the reference UE does, as lines that another process appends to a file.
import { appendFileSync, readFileSync, statSync, watch } from 'node:fs';
import { messageOf, UsageError } from '../errors.js';
import type { ReferenceUe } from '../reference-ue/index.js';
import { isWellFormedUri } from '../sip/uri.js';
import { printable } from '../text.js';

type User = Pick<ReferenceUe, 'call' | 'hangUp' | 'deregister' | 'switchCapability'>;

function obey(line: string, ue: User, log: (text: string) => void): void {
  const [, callee] = /^call\s+(\S+)$/.exec(line) ?? [];
  if (callee !== undefined && isWellFormedUri(callee)) ue.call(callee);
  else if (line === 'hang-up') ue.hangUp();
  else if (line === 'deregister') ue.deregister();
  else if (line === 'capability-off' || line === 'capability-on') ue.switchCapability(line === 'capability-on');
  else if (line !== '')
    log(
      `Ignored "${line.slice(0, 200)}". The commands are: call URI, hang-up, deregister, capability-off, capability-on.`,
    );
}

/** Lines that the file holds already are left alone. Returns what ends the watch. */
export function followCommands(file: string, ue: User, log: (text: string) => void): () => void {
  let offset = 0;
  const readOn = (): void => {
    const bytes = readFileSync(file);
    const start = bytes.length < offset ? 0 : offset;
    offset = Math.max(start, bytes.lastIndexOf('\n') + 1);
    for (const line of bytes.toString('utf8', start, offset).split('\n')) obey(line.trim(), ue, log);
  };
  try {
    if (statSync(file, { throwIfNoEntry: false })?.isFile() === false) throw new Error('it is not a regular file');
    appendFileSync(file, '');
    offset = statSync(file).size;
    const watcher = watch(file, () => {
      try {
        readOn();
      } catch (error) {
        log(`The file of commands cannot be read: ${messageOf(error)}`);
      }
    });
    return () => watcher.close();
  } catch (error) {
    throw new UsageError(`--commands cannot be used: ${printable(messageOf(error))}`);
  }
}
