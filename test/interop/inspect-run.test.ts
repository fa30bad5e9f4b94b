// `inspect` on the capture of a run on a real clock, with scaled time.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/scratch.js';
import { loopbackOnly, runCase } from './command.js';

const MAIN = join(import.meta.dirname, '../../dist/support/cli/main.js');

it('finds the late refresh that the run found', async () => {
  const bench = join(scratchFolder(), 'bench.json');
  const start = `exec '${process.execPath}' '${MAIN}' ue --bench "$IMS_BENCH" --fault late-refresh`;
  const ue = { security: 'sip-digest', imsi: '001010123456789', password: 'a-test-password', address: '127.0.0.2' };
  writeFileSync(
    bench,
    JSON.stringify({ ss: { address: '127.0.0.1' }, ue: { ...ue, control: { start } }, timing: { scale: 10 } }),
  );
  const namespace = loopbackOnly();
  const { scenario, out } = await runCase(namespace, 'H.11.2', bench, '--no-html');
  const capture = join(out, 'captures', scenario.id, 'wire.pcapng');
  const { status, stdout } = await namespace.run(process.execPath, [
    MAIN,
    'inspect',
    capture,
    '--bench',
    bench,
    '--json',
  ]);
  const { scale, ues } = JSON.parse(stdout);

  const failures = ({ checks }) =>
    checks.filter(({ result }) => result === 'fail').map(({ id, requirementIds }) => ({ id, requirementIds }));
  expect(failures(scenario)).toMatchObject([{ id: 'timing.shortened.not-late' }]);
  expect([status, scale, ues.flatMap(failures)]).toEqual([1, 10, failures(scenario)]);
});
