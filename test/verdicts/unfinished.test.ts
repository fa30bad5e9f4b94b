// A UE that never subscribes, and one that has IMS AKA without a security agreement.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Terminal } from '../../dist/support/cli/terminal.js';
import { ReferenceUe } from '../../dist/support/reference-ue/index.js';
import { inspectFile } from '../inspect/conversation.js';
import { runScenario, runScenarios, scratchFolder, tripped } from '../support/run.js';

const silent = { outgoing: (outgoing) => (outgoing.occasion === 'subscribe' ? undefined : outgoing) };
const shown = ({ checks }) => checks.flatMap(({ requirementIds }) => requirementIds);
const skipped = ({ steps }) => steps.filter(({ status }) => status === 'skipped').map(({ text }) => text);

describe('with a waiver of arrival.subscribe', () => {
  const bench = (base) => ({ ...base, waivers: [{ check: 'arrival.subscribe', reason: 'due in build 12' }] });
  const run = (caseId, options = {}) => runScenario(caseId, { bench, behaviour: () => silent, ...options });

  it('the preamble goes on in time for a refresh after 60 s, and the result lists the waiver', async () => {
    const record = await run('8.2');
    expect([record.verdict, tripped(record)]).toEqual(['PASS', ['arrival.subscribe']]);
    expect(record.deviations).toContain('waiver of arrival.subscribe: due in build 12');
  });

  it('a fault in the purpose is still FAIL', async () => {
    const behaviour = () => ({ ...silent, wait: (delay, reason) => (reason === 'refresh' ? 1.5 * delay : delay) });
    const record = await run('8.2', { behaviour });
    expect([record.verdict, tripped(record)]).toEqual(['FAIL', ['arrival.subscribe', 'timing.refresh.not-late']]);
  });

  it('a subscription that merely ends a procedure is left out, and its steps show as skipped', async () => {
    const record = await run('9.1');
    expect(record.verdict).toBe('PASS');
    expect(skipped(record).map((text) => /step \d+/.exec(text)[0])).toEqual(
      [10, 11, 12, 9, 12].map((number) => `step ${number}`),
    );
    expect(shown(record)).not.toContain('SUB-7');
  });

  it('a UE that subscribes after all has its subscription judged', async () => {
    const record = await run('9.1', { behaviour: undefined });
    expect([record.verdict, tripped(record), skipped(record)]).toEqual(['PASS', [], []]);
  });

  it.each([
    ['8.1', 'SHA-1'],
    ['10.1', 'GIBA'],
    ['11.1', 'GIBA'],
    ['H.11.2', 'with GRUU'],
    ['OWN-4', 'shortened'],
  ])('%s is INCONC before the UE is switched on', async (caseId, name) => {
    const { verdict, reason, messages } = await run(caseId, { name });
    expect([verdict, messages]).toEqual(['INCONC', []]);
    expect(reason).toMatch(/^It needs a subscription .* NOTIFY, but the bench file waives arrival.subscribe/);
  });
});

describe('under ss.ipsec none', () => {
  const bench = (base) => ({ ...base, ss: { ...base.ss, ipsec: 'none' } });

  it.each([
    ['8.1', 'SHA-1'],
    ['9.1', ''],
    ['11.2', 'with GRUU'],
  ])('%s passes as a deviation, and shows nothing about the agreement', async (caseId, name) => {
    const record = await runScenario(caseId, { name, bench });
    expect([record.verdict, tripped(record)]).toEqual(['PASS', []]);
    expect(record.deviations).toContain('no security agreement (ss.ipsec none)');
    expect(record.messages.filter(({ text, saSet }) => saSet ?? /Security-|sec-agree/.test(text))).toEqual([]);
    expect(shown(record)).toContain('AUTH-2');
    expect(shown(record).filter((id) => /^(SA-\d|REG-12|AUTH-(1|3|9|10)|SUB-9|REREG-(2|11|12))$/.test(id))).toEqual([]);
    expect(skipped(record).join()).toContain('security associations');
  });

  it('a wrong response is still FAIL', async () => {
    const behaviour = () => ({ digest: (input) => ({ ...input, method: 'INVITE' }) });
    const record = await runScenario('8.1', { name: 'SHA-1', bench, behaviour });
    expect([record.verdict, tripped(record)]).toEqual(['FAIL', ['A.1.1.authorization.response']]);
  });

  it('a scenario about the security associations does not apply', async () => {
    const { verdict, messages } = await runScenario('OWN-3', { name: 'keeps', bench });
    expect([verdict, messages]).toEqual(['NOT_APPLICABLE', []]);
  });

  it('a UE that wants an agreement gets INCONC, which names the key', async () => {
    const record = await runScenario('8.1', { name: 'SHA-1', bench, settings: { withoutAgreement: false } });
    expect(record.verdict).toBe('INCONC');
    expect(record.reason).toContain('the UE offered a security agreement, but ss.ipsec is none');
  });

  it('inspect finds no fault in the capture with that bench file, and finds the missing offer without it', async () => {
    const [folder, benches] = [scratchFolder(), []];
    const keeping = (base) => (benches[0] = bench(base));
    const { id } = await runScenario('8.1', { name: 'SHA-1', folder, bench: keeping });
    const file = join(folder, 'captures', id, 'wire.pcapng');
    expect((await inspectFile(file, { bench: benches[0] })).failed).toEqual([]);
    expect((await inspectFile(file, {})).failed).toContain('A.1.1.security-client.offer');
  });

  it('without that key, such a UE fails 8.1', async () => {
    const record = await runScenario('8.1', { name: 'SHA-1', settings: { withoutAgreement: true } });
    expect(record.verdict).toBe('FAIL');
    expect(tripped(record)).toContain('A.1.1.security-client.offer');
  });
});

describe('the summary', () => {
  async function summaryOf(caseId, options) {
    let text = '';
    new Terminal({ write: (part) => (text += part) }).summary(await runScenarios(caseId, options));
    return text;
  }
  const noPath = { bytes: (bytes) => Buffer.from(String(bytes).replace('Supported: path', 'Supported: timer')) };

  it.each([
    ['add { check: arrival.subscribe, reason: TEXT } to waivers', '11.2', { behaviour: () => silent }],
    ['set ss.ipsec to none', '11.2', { settings: { withoutAgreement: true } }],
    ['add { check: A.1.1.supported.path, reason: TEXT } to waivers', '11.1', { behaviour: () => noPath }],
  ])('names a fault of the preamble once, and says: %s', async (remedy, caseId, options) => {
    const text = await summaryOf(caseId, options);
    expect(text.match(/^Cause .*/gm)).toEqual(['Cause 1 stopped 2 scenarios:']);
    expect(text.match(/stopped by cause 1 below/g)).toHaveLength(2);
    expect(text.match(/preamble step/g)).toHaveLength(1);
    expect(text).toContain(remedy);
  });

  it('names ports-only to a UE that uses the agreed ports without ESP', async () => {
    const ue = ({ clock, settings, network }) =>
      new ReferenceUe(network.link('192.0.2.3', { ipsec: 'ports-only' }), clock, settings);
    const bench = (base) => ({ ...base, ue: { ...base.ue, address: undefined } });
    expect(await summaryOf('11.2', { ue, bench })).toContain('set ss.ipsec to ports-only');
  });

  it('leaves the reason of a single scenario where it is', async () => {
    const text = await summaryOf('11.2', { name: 'with GRUU', behaviour: () => silent });
    expect(text).not.toContain('Cause');
    expect(text).toContain('[arrival.subscribe]');
  });
});
