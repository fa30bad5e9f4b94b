import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CUCUMBER } from '../support/command.js';
import { ADDRESSES, createNamespaces, createRoutedNamespaces } from './namespaces.js';

const MAIN = fileURLToPath(new URL('../../dist/support/cli/main.js', import.meta.url));
const shellWord = (word) => `'${word.replaceAll("'", `'\\''`)}'`;

export function scenariosIn(out: string) {
  const file = join(out, 'verdicts.json');
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')).scenarios : [];
}

/**
 * The SS and `ims-conformance ue`, each in a namespace of its own. At `scale` 5, the narrowest timing window is 600 ms
 * of real time to either side. With `router: { mtu }`, a third namespace lies between them. With `operated`, the bench
 * can make the UE de-register, call and hang up.
 */
export function realBench(onTestFinished, options = {}) {
  const { family = 4, transport = 'auto', scale = 5, capabilities = [], ueOptions = [], ss = {} } = options;
  const lab = options.router ? createRoutedNamespaces(options.router.mtu) : createNamespaces();
  const folder = mkdtempSync(join(tmpdir(), 'real-bench-'));
  onTestFinished(async () => {
    await lab.close();
    rmSync(folder, { recursive: true });
  });
  const commands = join(folder, 'commands');
  const tell = (line) => `echo "${line}" >> ${shellWord(commands)}`;
  const operation = options.operated && {
    deregister: tell('deregister'),
    call: tell('call $IMS_CALLEE'),
    hangUp: tell('hang-up'),
  };
  const obeying = operation ? ['--commands', commands] : [];
  const ue = lab.ue.command(process.execPath, MAIN, 'ue', '--transport', transport, ...obeying, ...ueOptions);
  const bench = {
    ss: { address: ADDRESSES[family].ss, transport, ...ss },
    ue: {
      security: ['ims-aka', 'sip-digest', 'giba'],
      imsi: '001010123456789',
      aka: { k: '465b5ce8b199b49faa5f0a2ee238a6bc', opc: 'cd63cb71954a9f4e48a5994e37a02baf' },
      password: 'a-test-password',
      capabilities,
      control: { start: `exec ${ue.map(shellWord).join(' ')} --bench "$IMS_BENCH"`, ...operation },
    },
    timing: { scale, tolerance: options.tolerance },
  };
  const [file, out] = [join(folder, 'bench.json'), join(folder, 'out')];
  writeFileSync(file, JSON.stringify(bench));

  function launch([command, ...args]: string[]) {
    const child = lab.ss.spawn(command, args);
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
    const ended = once(child, 'close').then(([status]) => ({ status, output, scenarios: scenariosIn(out) }));
    return { child, ended, output: () => output };
  }

  return {
    ...{ lab, folder, file, out },
    command: (...args: string[]) => launch([process.execPath, MAIN, ...args]).ended,
    /** `prefix` is a command that runs Node, such as setpriv. */
    start: (testCase: string, prefix: string[] = []) =>
      launch([...prefix, process.execPath, MAIN, 'run', testCase, '--bench', file, '--out', out, '--no-html']),
    cucumber: (...args: string[]) =>
      launch([process.execPath, CUCUMBER, ...args, '--world-parameters', JSON.stringify({ bench: file, out })]),
    /** Everything that a run could leave behind in either namespace. */
    state: () =>
      [lab.ss, lab.ue].map((namespace) => ({
        devices: namespace.devices(),
        rules: ['-4', '-6'].map((version) => namespace.ip(version, 'rule')),
        routes: namespace.ip('-4', 'route', 'show', 'table', 'all').replaceAll(' linkdown', ''),
        processes: namespace.processes(),
      })),
  };
}
