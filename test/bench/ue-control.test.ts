import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { secretMask } from '../../support/bench/secrets.js';
import { UeControl } from '../../support/bench/ue-control.js';
import { AKA_UE, K, load } from './files.js';
import { PATIENCE } from '../support/patience.js';
import { scratchFolder } from '../support/scratch.js';

/** A shell and its child, which write down their pids. */
const FAMILY = 'sleep 600 & echo $$ $! > "$DIR/pids"; wait';
const STUBBORN_FAMILY = `trap '' TERM; ${FAMILY}`;

const lineIn = (folder, name) =>
  vi.waitFor(() => {
    const text = readFileSync(join(folder, name), 'utf8');
    expect(text).toMatch(/\n$/);
    return text.trim();
  }, PATIENCE);

const pidsIn = async (folder) => (await lineIn(folder, 'pids')).split(' ').map(Number);

function isAlive(pid) {
  try {
    process.kill(pid, 0);
    return !existsSync('/proc') || !readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z ');
  } catch {
    return false;
  }
}

function bench(commands, { environment, ...options } = {}) {
  const folder = scratchFolder();
  const prompts = [];
  const control = new UeControl({
    commands,
    environment: { DIR: folder, ...environment },
    prompt: (text) => prompts.push(text),
    mask: secretMask(load(AKA_UE)),
    ...options,
  });
  onTestFinished(() => control.stop());
  return { control, folder, prompts };
}

const stateOf = (promise) => Promise.race([promise, sleep(300, 'pending')]);

test('without commands the operator is prompted', async () => {
  const { control, prompts } = bench({});
  const { failed } = control.start();
  await control.deregister();
  expect(await control.stop()).toEqual([]);
  expect(prompts).toEqual(['Switch the UE on.', 'Make the UE de-register.', 'Switch the UE off.']);
  expect(await stateOf(failed)).toBe('pending');
});

test('the call command gets the callee, and without one the operator is given a fictional number', async () => {
  const { control, folder, prompts } = bench({ call: 'echo "$IMS_CALLEE" > "$DIR/callee"', hangUp: 'exit 4' });
  await control.call('sip:callee@ims.example');
  expect([await lineIn(folder, 'callee'), prompts]).toEqual(['sip:callee@ims.example', []]);
  await expect(control.hangUp()).rejects.toThrow('ue.control.hangUp exited with status 4.');
  const byHand = bench({});
  await byHand.control.call('sip:callee@ims.example');
  await byHand.control.hangUp();
  expect(byHand.prompts).toEqual([
    'Make an ordinary call from the UE. If it can dial only numbers, dial +1 202 555 0123. Otherwise call sip:callee@ims.example',
    'Hang up on the UE.',
  ]);
});

test('a command gets our folder, no input, and the environment as data', async () => {
  const value = '$(echo x); `echo y` \'"';
  const { control, folder } = bench(
    { start: 'cat; printf "%s|%s\\n" "$(pwd -P)" "$IMS_CASE" > "$DIR/seen"' },
    { environment: { IMS_CASE: value } },
  );
  const { failed } = control.start();
  expect(await lineIn(folder, 'seen')).toBe(`${process.cwd()}|${value}`);
  expect(await stateOf(failed)).toBe('pending');
});

test('a failure gives the status and masked, printable output, but not the command', async () => {
  const { control } = bench({ start: `printf 'key ${K}\\n'; printf '\\033[2Jno device' >&2; exit 3 # hunter` });
  expect(await control.start().failed).toBe(
    `The command ue.control.start exited with status 3. Its output ends: key ${'*'.repeat(32)} | \\x1b[2Jno device`,
  );
});

test('of much output only the tail is kept, and the cut bares no part of a key', async () => {
  const { control } = bench({ start: `head -c 20000000 /dev/zero; printf '${K}%0480d' 0; exit 1` });
  expect(await control.start().failed).toMatch(/Its output ends: \*{20}0{480}$/);
});

test.each([
  ['no-such-program-here', /exited with status 127.*not found/],
  ['kill -s KILL $$', /was ended by SIGKILL\.$/],
  ['sleep 600 & exit 2', /exited with status 2\.$/],
  ['hunter\0', /^The command ue.control.start could not be run \(\w+\)\.$/],
])('the start command %j fails', async (start, expected) => {
  expect(await bench({ start }).control.start().failed).toMatch(expected);
});

test.each([FAMILY, STUBBORN_FAMILY, 'sleep 600 & echo $! > "$DIR/pids"'])(
  'stop leaves nothing of %s',
  async (start) => {
    const { control, folder, prompts } = bench({ start });
    const { failed } = control.start();
    const pids = await pidsIn(folder);
    expect(pids.every(isAlive)).toBe(true);
    expect(await control.stop()).toEqual([]);
    expect(pids.filter(isAlive)).toEqual([]);
    expect(await stateOf(failed)).toBe('pending');
    expect(prompts).toEqual([]);
  },
);

test('the stop command runs first and once, and then the UE has time to leave', async () => {
  const { control, folder } = bench({
    start: `trap 'sleep 0.1; echo left >> "$DIR/log"; exit' TERM; ${FAMILY}`,
    stop: 'echo stop >> "$DIR/log"; echo busy; exit 4',
  });
  control.start();
  await pidsIn(folder);
  const [notes] = await Promise.all([control.stop(), control.stop()]);
  expect(notes).toEqual(['The command ue.control.stop exited with status 4. Its output ends: busy']);
  expect(await lineIn(folder, 'log')).toBe('stop\nleft');
});

test('a stop command that hangs is ended, with a note', async () => {
  const { control, folder } = bench({ stop: `[ -e "$DIR/pids" ] && exit; ${FAMILY}` }, { timeLimit: 500 });
  // The limit must not run out before the command has started its child.
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const notes = control.stop();
  const pids = await pidsIn(folder).finally(() => vi.advanceTimersByTime(500_000).useRealTimers());
  expect(await notes).toEqual(['The command ue.control.stop did not finish within 500 s.']);
  expect(pids.filter(isAlive)).toEqual([]);
});

test('deregister waits for its command, and rejects if that fails or hangs', async () => {
  const { control, folder } = bench({ deregister: 'sleep 0.1; touch "$DIR/done"' });
  await control.deregister();
  expect(existsSync(join(folder, 'done'))).toBe(true);
  await expect(bench({ deregister: 'exit 5' }).control.deregister()).rejects.toThrow(
    'deregister exited with status 5.',
  );
  await expect(bench({ deregister: 'sleep 600' }, { timeLimit: 0.1 }).control.deregister()).rejects.toThrow(
    'did not finish',
  );
});

test.each([
  ['SIGKILL', (owner) => owner.kill('SIGKILL')],
  ['an uncaught error', (owner) => owner.stdin.write('\n')],
])('no child outlives %s of our process', async (_, end) => {
  const folder = scratchFolder();
  const script = `
    import { UeControl } from './dist/support/bench/ue-control.js';
    new UeControl({ commands: { start: process.env.START }, environment: {} }).start();
    process.stdin.on('data', () => { throw new Error(); });`;
  const owner = spawn(process.execPath, ['--input-type=module', '-e', script], {
    env: { ...process.env, DIR: folder, START: STUBBORN_FAMILY },
  });
  onTestFinished(() => void owner.kill());
  const pids = await pidsIn(folder);
  expect(pids.filter(isAlive)).toHaveLength(2);
  end(owner);
  await vi.waitFor(() => expect(pids.filter(isAlive)).toEqual([]), PATIENCE);
});
