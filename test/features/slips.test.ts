// What a feature says is what the SS does, and a slip is named with its file and line before a UE is switched on.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { rehearse } from '../../dist/support/runner/review/rehearsal.js';
import { readSuite } from '../../dist/support/runner/features/suite.js';
import { command, loopbackBench } from '../support/command.js';
import { runFeature, runScenarios, scratchFolder, suite, tripped } from '../support/run.js';

const source = (caseId) => suite.scenarios.find((scenario) => scenario.case === caseId).file.text;

/** Edits the first scenario. `line` is that of the first edit. */
function edited(caseId, ...edits) {
  const original = source(caseId);
  const start = original.indexOf('  Scenario');
  const steps = edits.reduce((text, [from, to]) => {
    expect(text).toContain(from);
    return text.replace(from, to);
  }, original.slice(start));
  const line = original.slice(0, original.indexOf(edits[0][0], start)).split('\n').length;
  const folder = scratchFolder();
  const text = (original.slice(0, start) + steps).replace(/@case:\S+/, '@case:LAB');
  writeFileSync(join(folder, 'lab.feature'), text);
  return { text, line, folder };
}

const refusal = ({ folder }) =>
  rehearse(readSuite([folder]).scenarios.filter((scenario) => scenario.case === 'LAB')).then(
    () => 'accepted',
    ({ message }) => message,
  );

describe('the body of a NOTIFY', () => {
  it('is sent as it is written', async () => {
    const { text } = edited(
      '11.2',
      ['expires="60"', 'expires="90"'],
      ['to 60 seconds', 'to 90 seconds'],
      ['user 30 seconds', 'user 45 seconds'],
      ['id="980"', 'id="a &amp; b"'],
      ['version="1" state', 'version="5" state'],
    );
    const record = await runFeature(text, { name: 'without GRUU' });
    expect([record.verdict, tripped(record)]).toEqual(['PASS', []]);
    expect(record.messages.find(({ step }) => step === '1').text.split('\r\n\r\n')[1]).toMatch(
      /^<\?xml .*\n<reginfo .* version="5" .*\n {2}<registration aor="sip:public.identity.1@.*\n {4}<contact id="a &amp; b" .* expires="90">\n {6}<uri>sip:192.0.2.2:\d+</,
    );
    expect(record.checks.find(({ timing }) => timing).timing).toMatchObject({ due: 45, latest: 49.5 });
  });

  it('tells the SS what to expect, where the step does not', async () => {
    const records = await runScenarios('LAB', { from: readSuite(['test/fixtures/lab-features']) });
    expect(records.map(({ verdict, reason }) => verdict + reason)).toEqual(['PASS', 'PASS']);
    expect(records[1].messages.find(({ step }) => step === '1').text).toMatch(/version="7".*\n.*R&D's version="0"/);
  });
});

describe('a slip is refused with its line', () => {
  it.each([
    [
      '11.2',
      'the UE responds to the NOTIFY',
      'the UE replies to the NOTIFY',
      /The nearest is:\n +step \{step\}: the UE responds to the NOTIFY with 200 OK$/,
    ],
    ['11.2', 'port-c | a new protected', 'port-c | a fresh protected', /port-c cannot be "a fresh/],
    ['11.2', '| as in the previous REGISTER ', '| as before ', /port-s cannot be "as before"/],
    ['11.2', '| CSeq   | value | 2 ', '| CSeq | value | two ', /CSeq value cannot be "two"/],
    [
      '11.2',
      'REGISTER of step 5 matches default message A.1.1, condition A2',
      'REGISTER of step 5 matches default message A.1.1, condition A2, except for:',
      /needs a table/,
    ],
    ['11.2', 'REGISTER of step 5 matches', 'REGISTER of step 4 matches', /sends no REGISTER in step 4/],
    ['11.2', '401 Unauthorized of step 4 will', '401 Unauthorized of step 9 will', /no step sends it/],
    ['11.2', 'Annex C.2,', 'Annex C.2b,', /is Annex C.2, not C.2b/],
    [
      '11.2',
      'to 60 seconds',
      'to 90 seconds',
      /The step gives .*shortened to 90 seconds.* The body has .*shortened to 60/,
    ],
    ['11.2', 'state="partial"', 'state=”partial”', /curly quotes/],
    ['11.2', 'version="1.0" enc', 'version="1.0 enc', /not well formed/],
    ['11.2', '</contact>', '</contakt>', /not well formed.*contact/],
    ['11.2', 'id="980"', 'id="9<80"', /not well formed/],
    ['11.2', 'id="980"', 'id="&nbsp;"', /no known entity/],
    ['11.2', 'id="980"', 'id="980" id="981"', /not well formed/],
    ['11.2', '<uri>', '<x:y/><uri>', /prefix of x:y is not declared/],
    ['11.2', '</reginfo>', '</reginfo><reginfo/>', /not well formed/],
    ['11.2', '{PublicUserIdentity1}', '{PublicUserIdentity}', /Did you mean "PublicUserIdentity\d"/],
    ['8.2', 'time, 60 seconds', 'time, 50 seconds', /Half of the 120 seconds .* is not 50/],
    ['8.2', 'the 200 OK of step 4', 'the 200 OK of step 2', /Step 2 does not send the latest 200 OK/],
  ])('%s with %j as %j', async (caseId, from, to, reason) => {
    const feature = edited(caseId, [from, to]);
    const message = await refusal(feature);
    expect(message).toContain(`lab.feature:${feature.line}: `);
    expect(message).toMatch(reason);
  });

  it.each([
    ['event="rejected"', 'event="deactivated"'],
    ['<uri>{Contact of the REGISTER}', '<uri>{Contact of another UE}'],
    ['state="full"', 'state="partial"'],
  ])('a body of 11.1 with %j as %j does not say what its step says', async (from, to) => {
    expect(await refusal(edited('11.1', [from, to]))).toContain('The step and the body of its NOTIFY disagree.');
  });

  it('by review, and by a run with a bench before the UE is switched on', async () => {
    const { folder, line } = edited('11.2', ['user 30 seconds', 'user 61 seconds']);
    const { file } = await loopbackBench(folder, { ue: { control: { start: 'touch started' } } });
    for (const args of [['review'], ['run', '--bench', file]]) {
      const { status, stderr } = await command([...args, 'lab.feature', '--out', 'out'], folder);
      expect([status, stderr]).toEqual([2, expect.stringContaining(`  lab.feature:${line}: A registration of 60`)]);
    }
    expect(['started', 'out'].filter((name) => existsSync(join(folder, name)))).toEqual([]);
  });

  it('by any run, if a body is not well formed', async () => {
    const { folder, line } = edited('11.2', ['</contact>', '</contakt>']);
    const { status, stderr } = await command(['run', 'lab.feature'], folder);
    expect([status, stderr]).toEqual([2, expect.stringContaining(`  lab.feature:${line}: The body`)]);
  });
});
