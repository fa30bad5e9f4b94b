// What only a field capture brings: an early end, gaps, innocent causes and a stated scale.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Capture } from '../../support/network/capture/capture.js';
import { readComments } from '../../support/network/capture/comment.js';
import { encodePcapng } from '../../support/packets/pcapng.js';
import {
  again,
  captureOf,
  edited,
  inspectBytes,
  inspectSteps,
  registration,
  responseTo,
  saved,
} from './conversation.js';

const flow = registration();
const REFRESH = 'timing.refresh.not-late';
const rowsOf = ({ rows }, id) =>
  rows.filter((row) => row.id === id).map(({ result, actual }) => `${result}: ${actual}`);

/** Granted at 3 s, and so due at 53 s. */
const granted = { ...flow, registered: edited(flow.registered, 'Expires: 3600', 'Expires: 100') };
const refreshAt = (at) => ({ ...flow.answer, text: again(flow.answer.text), at });
const noiseAt = (at) => ({ hosts: ['192.0.2.8', '192.0.2.9'], ports: [53, 53], text: 'noise', at });

describe('a refresh', () => {
  it.each([
    [53, 'pass: a REGISTER after 50 s'],
    [70, 'fail: a REGISTER after 67 s (unless the UE was switched off, out of coverage or on another path)'],
  ])('at %d s', async (at, row) => {
    expect(rowsOf(await inspectSteps({ ...granted, refresh: refreshAt(at) }), REFRESH)).toEqual([row]);
  });

  it('that is early is no failure', async () => {
    const inspection = await inspectSteps({ ...granted, refresh: refreshAt(20) });
    expect(rowsOf(inspection, 'timing.refresh.not-early')).toEqual([expect.stringMatching(/^not-judged: .*legal/)]);
    expect(inspection.failed.filter((id) => id.startsWith('timing.'))).toEqual([]);
  });
});

describe('an absent refresh', () => {
  it('fails if the capture goes past the deadline, and the finding names the innocent cause', async () => {
    const inspection = await inspectSteps({ ...granted, end: noiseAt(60) });
    expect(rowsOf(inspection, REFRESH)).toEqual([expect.stringMatching(/^fail: none in 57 s \(unless the UE was/)]);
    expect(inspection.status).toBe(1);
  });

  it('is not judged if the capture ends first', async () => {
    const inspection = await inspectSteps({ ...granted, end: noiseAt(57) });
    expect(rowsOf(inspection, REFRESH)).toEqual(['not-judged: the file ends before the deadline']);
  });

  it('is not judged after a gap', async () => {
    const unreadable = { ...refreshAt(53), spi: 4711, ealg: 'aes-cbc' };
    const inspection = await inspectSteps({ ...granted, unreadable, end: noiseAt(200) });
    expect(rowsOf(inspection, REFRESH)).toEqual(['not-judged: the file has a gap that may hide a message']);
  });

  it('is not judged if the file says that packets were left out', async () => {
    const inspection = await inspectBytes(
      commented({ ...granted, end: noiseAt(60) }, '3 of 12 packets were left out to limit the size.'),
    );
    expect(rowsOf(inspection, REFRESH)).toEqual([expect.stringMatching(/^not-judged: the file may lack messages/)]);
  });
});

describe('Retry-After', () => {
  const refused = (request, ...before) => {
    const text = responseTo(request.text, '503 Service Unavailable', 'Retry-After: 30');
    return [...before, request, { ...flow.challenge, text }];
  };
  const retryAt = (at) => ({ ...flow.initial, text: again(flow.initial.text), at });

  it.each([
    ['the first REGISTER', refused(flow.initial)],
    ['the answer to a challenge', refused(flow.answer, flow.initial, flow.challenge)],
  ])('for %s is honoured or broken', async (_, steps) => {
    const rowsAt = async (at) => rowsOf(await inspectSteps([...steps, retryAt(at)]), 'silence.register-retry-after');
    expect(await rowsAt(40)).toEqual(['pass: no REGISTER for 30 s']);
    expect(await rowsAt(10)).toEqual([expect.stringMatching(/^fail: .*unless the user restarted the UE/)]);
  });
});

function commented(steps, comment) {
  const header = encodePcapng([]);
  return Buffer.concat([encodePcapng([], comment), captureOf(steps).subarray(header.length)]);
}

describe('timing.scale', () => {
  it("is stated by a run's capture", () => {
    const commentsAt = (scale) =>
      readComments([new Capture({}, { scale }).finish().files['wire.pcapng'].toString('latin1', 28)]);
    expect([commentsAt(20).scale, commentsAt(0.5).scale, commentsAt(1).scale]).toEqual([20, 0.5, undefined]);
  });

  it('decides whether a refresh is late', async () => {
    const faster = (at) =>
      Object.values({ ...granted, refresh: refreshAt(at) }).map((step, index) => ({
        ...step,
        at: (step.at ?? index) / 10,
      }));
    const [timely, late] = [
      await inspectBytes(commented(faster(53), 'timing.scale: 10.')),
      await inspectBytes(commented(faster(70), 'timing.scale: 10.')),
    ];
    expect([timely.scale, rowsOf(timely, REFRESH)]).toEqual([10, ['pass: a REGISTER after 50 s']]);
    expect(timely.ues[0].messages.at(-1).time).toBe(5.3);
    expect(late.failed).toContain(REFRESH);
    expect((await inspectSteps(faster(70))).failed).not.toContain(REFRESH);
  });
});

it('loads no code of Cucumber or Allure', () => {
  const main = join(import.meta.dirname, '../../dist/support/cli/main.js');
  const env = { ...process.env, NODE_DEBUG: 'module,esm' };
  const bench = saved(
    'ss: {address: 127.0.0.1}\nue: {security: sip-digest, impi: u@example.com, impus: ["sip:u@example.com"], domain: example.com, password: secret-word}',
  );
  const args = [main, 'inspect', saved(captureOf(flow)), '--bench', bench, '--html', saved('')];
  const { stdout, stderr } = spawnSync(process.execPath, args, { env, encoding: 'utf8', maxBuffer: Infinity });
  const packages = new Set(stderr.match(/(?<=node_modules[\\/])[\w@.-]+/g));
  expect(stdout).toContain('Page: ');
  expect(packages).toContain('commander');
  expect([...packages].filter((name) => /cucumber|allure/.test(name))).toEqual([]);
});
