// In the released wording too, a value that is edited changes the test, and a slip is named.
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { faultNamed } from '../../dist/support/reference-ue/faults/index.js';
import { runFeature, runScenario, tripped } from '../support/run.js';

const FOLDER = 'test/fixtures/released-features';

function edited(caseId, ...edits) {
  const file = readdirSync(FOLDER).find((name) => name.startsWith(`${caseId}-`));
  const text = edits.reduce(
    (feature, [from, to]) => {
      expect(feature).toContain(from);
      return feature.replace(from, to);
    },
    readFileSync(`${FOLDER}/${file}`, 'utf8'),
  );
  return runFeature(text, { name: { '11.2': 'without GRUU', '11.1': 'IMS security', '10.1': 'GIBA' }[caseId] });
}

const sent = (record, step) => record.messages.find((message) => message.step === step).text;

describe('values drive the test', () => {
  it('a longer time with its half passes, and is what the NOTIFY says', async () => {
    const record = await edited(
      '11.2',
      ['to 60 seconds', 'to 90 seconds'],
      ['REGISTER 30 seconds', 'REGISTER 45 seconds'],
    );
    expect(record.verdict).toBe('PASS');
    expect(sent(record, '1')).toContain('expires="90"');
    expect(record.checks.find(({ timing }) => timing).timing).toMatchObject({ due: 45, earliest: 40.5, latest: 49.5 });
  });

  it.each([
    ['11.2', 'to 60 seconds', 'to 90 seconds', 'INCONC', ['timing.shortened.not-early']],
    ['11.2', 'REGISTER 30 seconds', 'REGISTER 40 seconds', 'FAIL', ['timing.shortened.not-late']],
    ['11.2', 'step 3 came over the existing', 'step 3 came over the new', 'FAIL', ['sa.new']],
    ['11.2', 'step 5 came over the new', 'step 5 came over the existing', 'FAIL', ['sa.existing']],
    ['11.2', '| as in the previous REGISTER |', '| new |', 'FAIL', ['A.1.1.security-client.port-s']],
    ['8.2', 'granting 1200 seconds', 'granting 1500 seconds', 'FAIL', ['timing.refresh.not-late']],
    ['10.1', 'no SUBSCRIBE for 60', 'no SUBSCRIBE for 70', 'FAIL', ['silence.retry-after']],
  ])('%s with "%s" as "%s" is %s', async (caseId, from, to, verdict, checks) => {
    const record = await edited(caseId, [from, to]);
    expect([record.verdict, tripped(record)]).toEqual([verdict, checks]);
  });

  it('deactivated in place of rejected makes the UE break the silence', async () => {
    const record = await edited('11.1', ...Array(4).fill(['| rejected |', '| deactivated |']), [
      'again for 60',
      'again for 180',
    ]);
    expect([record.verdict, tripped(record)]).toEqual(['FAIL', ['silence.rejected']]);
  });

  it("the tables of the SS's messages are what it sends", async () => {
    const record = await edited(
      '11.2',
      ['| value   | 2     |', '| value | 7 |'],
      ['| version | 1     |', '| version | 4 |'],
      ['| spi-s  | new ', '| spi-s | as in the previous 401 '],
    );
    expect(sent(record, '1')).toMatch(/CSeq: 7 NOTIFY[^]*version="4"/);
    const value = (step, name) => new RegExp(`${name}=(\\d+)`).exec(sent(record, step))[1];
    expect(value('4', 'spi-s')).toBe(value('C.2/5', 'spi-s'));
    expect(value('4', 'spi-c')).not.toBe(value('C.2/5', 'spi-c'));
  });
});

describe('a slip gives INCONC, and is named', () => {
  it.each([
    ['the UE answers the NOTIFY with', 'the UE replies with', /No step phrase matches "step 2: the UE replies/],
    ['Annex C.2\n', 'Annex C.2b\n', /IMS security is Annex C.2, not C.2b/],
    [
      'step 5 matches default message A.1.1, condition A2',
      'step 5 matches default message A.1.1, condition A1',
      /does not fall under/,
    ],
    ['REGISTER of step 5 came', 'REGISTER of step 4 came', /sends no REGISTER in step 4/],
    ['| port-c          | new ', '| port-c | fresh ', /port-c cannot be "fresh"/],
    ['| value   | 2     |', '| value | two |', /CSeq value cannot be "two"/],
    ['the NOTIFY of step 1 will', 'the NOTIFY of step 2 will', /NOTIFY of step 2, but no step sends it/],
    ['message A.1.6', 'message A.1.5', /is A.1.6, not A.1.5/],
    ['REGISTER 30 seconds', 'REGISTER 61 seconds', /no moment 61 seconds before/],
    ['a new AKAv1-MD5 challenge', 'a new Digest-MD5 challenge', /cannot have a Digest-MD5 challenge/],
    ['condition A2\n', 'condition A2, except for:\n', /needs a table below it/],
    ['condition A2, except for:', 'condition A2', /takes no table/],
  ])('%j as %j', async (from, to, reason) => {
    const record = await edited('11.2', [from, to]);
    expect(record.verdict).toBe('INCONC');
    expect(record.reason).toMatch(reason);
  });

  it('a scenario that checks nothing does not pass', async () => {
    const record = await runFeature(`Feature: F
      Scenario: S
        Given the UE has registered with GIBA by the generic procedure of Annex C.2a
        When step 1: the SS waits for 5 seconds`);
    expect([record.verdict, record.reason]).toEqual(['INCONC', expect.stringContaining('checked nothing')]);
  });
});

describe('checks that no step claims, and waivers', () => {
  const waive = (check) => (bench) => ({ ...bench, waivers: [{ check, reason: 'agreed' }] });

  it('a fault decides the verdict although no test requirement names it', async () => {
    const text = readFileSync(`${FOLDER}/11.2-network-initiated-re-authentication.feature`, 'utf8');
    const bare = text.replace(/ {4}# Test requirements[^]*(?= {4}Examples:)/, '');
    expect(bare).not.toContain('Then');
    const record = await runFeature(bare, { name: 'without GRUU', fault: faultNamed('notify-answer-in-clear') });
    expect([record.verdict, tripped(record)]).toEqual(['FAIL', ['sa.existing']]);
  });

  it('a waived check runs, shows as waived and is a deviation', async () => {
    const options = { name: 'without GRUU', fault: faultNamed('notify-answer-in-clear'), bench: waive('sa.existing') };
    const record = await runScenario('11.2', options);
    expect(record.verdict).toBe('PASS');
    expect(record.checks.filter(({ result }) => result === 'waived')).toMatchObject([{ step: '2', waiver: 'agreed' }]);
    expect(record.deviations).toContain('waiver of sa.existing: agreed');
  });

  it.each([
    ['ss', { qop: 'none' }, 'ss.qop none'],
    ['timing', { tolerance: 0.3 }, 'timing.tolerance 0.3'],
    ['timing', { early: 'pass' }, 'timing.early pass'],
  ])('a bench that softens the test by %s %j says so', async (section, change, deviation) => {
    const bench = (original) => ({ ...original, [section]: { ...original[section], ...change } });
    expect((await runScenario('8.2', { bench })).deviations).toEqual(['reference UE', 'simulated time', deviation]);
  });

  it('waiving a message that never comes does not make a pass', async () => {
    const options = {
      name: 'without GRUU',
      fault: faultNamed('ignores-shortened'),
      bench: waive('timing.shortened.not-late'),
    };
    expect((await runScenario('11.2', options)).verdict).toBe('INCONC');
  });
});
