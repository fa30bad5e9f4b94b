import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const MAIN = fileURLToPath(new URL('../../dist/support/cli/main.js', import.meta.url));
export const PEAK_MEMORY = `data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))`;

const scratch = mkdtempSync(join(tmpdir(), 'ims-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
let count = 0;

/** A new folder with these files in it. */
export function folderWith(files = {}) {
  const folder = join(scratch, String(++count));
  mkdirSync(folder);
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

export function quantile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
}

export const median = (runs, name) =>
  quantile(
    runs.map((run) => run[name]),
    0.5,
  );

/** One whole process. `hear` gets its terminal output. */
export async function measureRun(args, { status: expected = 0, hear = () => undefined, memory = true } = {}) {
  const out = folderWith();
  const start = performance.now();
  const child = spawn(process.execPath, [
    ...(memory ? ['--import', PEAK_MEMORY] : []),
    MAIN,
    'run',
    ...args,
    '--no-html',
    '--out',
    out,
  ]);
  let output = '';
  child.stdout.setEncoding('utf8').on('data', hear);
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (text) => (output = (output + text).slice(-4000)));
  const [status] = await once(child, 'close');
  const seconds = (performance.now() - start) / 1000;
  if (status !== expected) throw new Error(`run ${args.join(' ')} ended with status ${status}:\n${output}`);
  const records = () =>
    readdirSync(join(out, 'scenarios')).map((name) => JSON.parse(readFileSync(join(out, 'scenarios', name), 'utf8')));
  return { out, seconds, records, megabytes: (Number(/peak (\d+)/.exec(output)?.[1]) * 1024) / 1e6 };
}

export async function medianRun(times, args) {
  const runs = [];
  while (runs.length < times) runs.push(await measureRun(args));
  return { ...runs[0], seconds: median(runs, 'seconds'), megabytes: median(runs, 'megabytes') };
}

export function benchFile(port, control) {
  const aka = { k: '465b5ce8b199b49faa5f0a2ee238a6bc', opc: 'cd63cb71954a9f4e48a5994e37a02baf' };
  const bench = {
    ss: { address: '127.0.0.1', port, ipsec: 'ports-only' },
    ue: { security: 'ims-aka', imsi: '001010123456789', aka, control },
  };
  return join(folderWith({ 'bench.json': JSON.stringify(bench) }), 'bench.json');
}
