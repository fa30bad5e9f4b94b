// The command against a UE in another process, on loopback. Nothing here depends on meeting a timing window.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { command, launch, loopbackBench, MAIN, UE_COMMAND, verdictsIn } from '../support/command.js';
import { PATIENCE } from '../support/patience.js';
import { scratchFolder } from '../support/scratch.js';

async function start(args, changes) {
  const cwd = scratchFolder();
  const bench = await loopbackBench(cwd, changes);
  return { cwd, bench, out: join(cwd, 'out'), ...launch(['run', ...args, '--bench', bench.file, '--out', 'out'], cwd) };
}

const WITH_PID = { ue: { control: { start: `${UE_COMMAND} --pid-file ue.pid`, stop: 'echo "$IMS_CASE" >> stopped' } } };
const isAlive = (pid) => existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
const gist = (out) => verdictsIn(out).map((scenario) => `${scenario.case} ${scenario.verdict}`);

describe('UE control', () => {
  it('starts each scenario clean, and de-registers by command', async () => {
    const control = { ...WITH_PID.ue.control, deregister: 'kill -USR2 "$(cat ue.pid)"' };
    const { ended, out, cwd } = await start(['OWN-8', '--no-html'], { ue: { control } });
    expect((await ended).status).toBe(0);
    expect(gist(out)).toEqual(Array(3).fill('OWN-8 PASS'));
    expect(verdictsIn(out)[0].deviations).toEqual(['reference UE', 'ports-only']);
    expect(readFileSync(join(cwd, 'stopped'), 'utf8')).toBe('OWN-8\n'.repeat(3));
  });

  it('prompts the operator where there is no command', async () => {
    const { shown, ended, bench, cwd } = await start(['9.2', '--no-html'], { ue: { control: undefined } });
    await shown('>>> Switch the UE on.');
    launch(['ue', '--bench', bench.file], cwd);
    expect(await ended).toMatchObject({ status: 0, stdout: expect.stringContaining('>>> Switch the UE off.') });
  });

  it.each([
    ['true', { startup: 0.2 }, /No UE registered at 127\.0\.0\.1 port \d+ within timing\.startup/],
    ['echo no modem, loopback-password', { startup: 3 }, /No UE registered.*ue\.control\.start ends: no modem, \*+$/],
    ['echo no modem, loopback-password; exit 7', {}, /ue\.control\.start .*7.*no modem, \*+/],
  ])('gives INCONC when the start command is %j', async (text, timing, reason) => {
    const { ended, out } = await start(['8.2', '--no-html'], { ue: { control: { start: text } }, timing });
    expect((await ended).status).toBe(3);
    expect(verdictsIn(out)).toMatchObject([{ verdict: 'INCONC', reason: expect.stringMatching(reason) }]);
  });

  it('gives INCONC, and names OP against OPc, when the two keys differ', async () => {
    const aka = { k: '0396eb317b6d1c36f19c1c84cd6ffd16', opc: 'ff53bade17df5d4e793073ce9d7579fa' };
    const start = `sed s/'"opc"'/'"op"'/ "$IMS_BENCH" > ue.json; exec "${process.execPath}" "${MAIN}" ue --bench ue.json`;
    const cwd = scratchFolder();
    const { file } = await loopbackBench(cwd, { ue: { aka, control: { start } } });
    const { status, stdout } = await command(['run', 'OWN-10', '--bench', file, '--no-html'], cwd);
    expect([status, stdout]).toEqual([3, expect.stringContaining('OP or OPc')]);
  });
});

describe('a run that is cut short during 8.2', () => {
  /** The steps of 8.1 count from 4. */
  const FIRST_STEP_OF_8_2 = 'step 1:';

  it.each(['SIGINT', 'SIGTERM'])('leaves complete reports after %s, and no UE', async (signal) => {
    const { shown, child, ended, out, cwd } = await start(['8.1', '8.2', '9.1'], WITH_PID);
    await shown('waiting, at most', FIRST_STEP_OF_8_2);
    const pid = readFileSync(join(cwd, 'ue.pid'), 'utf8').trim();
    expect(isAlive(pid)).toBe(true);
    child.kill(signal);
    expect((await ended).status).toBe(3);
    expect(gist(out)).toEqual(['8.1 PASS', '8.1 PASS', '8.2 INCONC', '9.1 INCONC']);
    const { reason, checks } = verdictsIn(out)[2];
    expect([reason, checks.length > 0]).toEqual([`The run was interrupted by ${signal}.`, true]);
    const capture = 'captures/8.2-the-ue-re-registers-after-60-600-and-1200-seconds/wire.pcapng';
    const files = ['junit.xml', 'traceability.html', 'traceability.csv', 'allure-report/index.html', capture];
    expect(files.filter((file) => !existsSync(join(out, file)))).toEqual([]);
    expect(isAlive(pid)).toBe(false);
  });

  it('is recovered by report after SIGKILL', async () => {
    const { shown, child, ended, out, cwd } = await start(['8.1', '8.2'], WITH_PID);
    await shown(FIRST_STEP_OF_8_2);
    const pid = readFileSync(join(cwd, 'ue.pid'), 'utf8').trim();
    child.kill('SIGKILL');
    await ended;
    expect((await command(['report', 'out', '--no-html'], cwd)).status).toBe(3);
    expect(gist(out)).toEqual(['8.1 PASS', '8.1 PASS', '8.2 INCONC']);
    await vi.waitFor(() => expect(isAlive(pid)).toBe(false), PATIENCE);
  });
});

describe('the machine', () => {
  it('is listened on at the configured address only', async () => {
    const { shown, bench } = await start(['8.2', '--no-html'], { ue: { control: undefined } });
    await shown('>>> Switch the UE on.');
    const reach = (host) => {
      const socket = connect(bench.ss.port, host);
      return once(socket, 'connect')
        .then(
          () => 'connected',
          ({ code }) => code,
        )
        .finally(() => socket.destroy());
    };
    expect([await reach('127.0.0.1'), await reach('127.0.0.2')]).toEqual(['connected', 'ECONNREFUSED']);
  });

  it('is found unready before the first test, if a port is in use', async () => {
    const cwd = scratchFolder();
    const { file, ss } = await loopbackBench(cwd);
    const socket = createSocket('udp4').bind(ss.port + 2, '127.0.0.1');
    onTestFinished(() => void socket.close());
    await once(socket, 'listening');
    const outcome = await command(['run', '8.2', '--bench', file, '--out', 'out'], cwd);
    expect(outcome).toMatchObject({ status: 2, stderr: expect.stringContaining(String(ss.port + 2)) });
    expect(existsSync(join(cwd, 'out'))).toBe(false);
  });
});
