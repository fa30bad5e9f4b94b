import { describe, expect, it } from 'vitest';
import { generateAuts } from '../../dist/support/auth/aka.js';
import { REFERENCE_BENCH } from '../../dist/support/runner/scenario/reference-bench.js';
import { faultNamed } from '../../dist/support/reference-ue/faults/index.js';
import { runScenario, suite } from '../support/run.js';

describe.each(['UDP', 'TCP', 'auto'])('over %s, the reason names the cause', (transport) => {
  it.each([
    ['wrong-ik', '11.2', 'with GRUU', /^step 5: .*ESP with SPI \d+ and a bad ICV.*\[arrival.answer\]$/],
    ['answer-on-old-sas', '11.2', 'with GRUU', /^step 5: .*found the old \(existing\) security associations/],
    ['notify-answer-in-clear', '11.2', 'with GRUU', /^step 2: .*found plaintext/],
    ['deregisters-when-due', '11.2', 'with GRUU', /^step 3: .*none in 60 s, but a de-registration/],
    ['refreshes-another-contact', '11.2', 'with GRUU', /^step 3: .*a REGISTER for another contact, sip:again@[^\n]*$/],
    ['restarts-after-503', '10.1', 'IMS security', /^step 4: .*the first REGISTER of a new registration[^\n]*$/],
    ['restarts-after-bad-mac', '9.1', undefined, /^step 3: .*the first REGISTER of a new registration[^\n]*$/],
    ['registers-before-answering', '11.1', 'IMS security', /^step 2: .*found a REGISTER after .* in the clear/],
    ['late-refresh', '11.2', 'with GRUU', /^step 3: .*at the latest 33 s; found a REGISTER after 37\.5/],
    ['res-cut-at-zero', 'OWN-10', undefined, /RES cut at its first zero byte/],
    ['res-as-hex', '8.1', 'SHA-1', /RES as lower-case hex text/],
    ['wrong-digest-username', '8.1', 'SHA-1', /computed with the username "001010123456789"/],
    ['accepts-bad-mac', '9.1', undefined, /^step 3: .*took up a challenge that it had to refuse/],
    ['wrong-op', '8.1', 'SHA-1', /OP or OPc/],
  ])('of %s in %s', async (fault, caseId, name, cause) => {
    const { reason } = await runScenario(caseId, { name, fault: faultNamed(fault), settings: { transport } });
    expect(reason).toMatch(cause);
  });

  it('of a wrong IK in the first authentication', async () => {
    const behaviour = () => ({ saSet: (saSet) => ({ ...saSet, ik: saSet.ck }) });
    const record = await runScenario('8.1', { name: 'SHA-1', behaviour, settings: { transport } });
    expect(record).toMatchObject({ verdict: 'FAIL', reason: expect.stringMatching(/^step 6: .*a bad ICV/) });
  });
});

describe('a card whose SQN is ahead of the bench file', () => {
  // It refuses what is not above its SQN, and then tells the highest that it has accepted.
  const ahead = () => {
    let sqn = Buffer.from('000035146540', 'hex');
    const key = REFERENCE_BENCH.ue.aka.key;
    let rand;
    return {
      challenge(opened) {
        rand = opened.rand;
        if (opened.sqn.compare(sqn) <= 0) return { ...opened, sqn: Buffer.alloc(6) };
        sqn = opened.sqn;
        return opened;
      },
      bytes: (bytes) =>
        Buffer.from(
          String(bytes).replace(/auts="[^"]*"/, () => `auts="${generateAuts(key, rand, sqn).toString('base64')}"`),
        ),
    };
  };

  it.for(suite.scenarios)('passes $case $name', async (scenario) => {
    expect((await runScenario(scenario.case, { name: scenario.name, behaviour: ahead })).verdict).toBe('PASS');
  });

  it.each([
    ['9.1', 3],
    ['9.2', 2],
  ])('passes %s at the first try, with %i challenges, and a note gives its SQN', async (caseId, challenges) => {
    const record = await runScenario(caseId, { behaviour: ahead });
    expect([record.verdict, record.notes.join()]).toEqual(['PASS', expect.stringContaining('SQN, 000035146540')]);
    expect(record.messages.filter(({ title }) => title.startsWith('401'))).toHaveLength(challenges);
  });
});
