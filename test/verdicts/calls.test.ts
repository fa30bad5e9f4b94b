// What else a UE may do in a call, and what the SS makes of it.
import { describe, expect, it } from 'vitest';
import { ReferenceUe } from '../../dist/support/reference-ue/index.js';
import { runScenario, runScenarios, tripped } from '../support/run.js';
import { behindLossyPath } from './variations.js';

const outcomeOf = (record) => [record.verdict, ...tripped(record)];
const titles = (record, from) => record.messages.filter((message) => message.from === from).map(({ title }) => title);
const rewriting = (pattern, replacement) => () => ({
  bytes: (bytes) => Buffer.from(String(bytes).replace(pattern, replacement)),
});
const releasing = (how) => ({ release: (release, cause) => (cause === 'hang-up' ? release : how) });

/** The reference UE, whose user does `act` some milliseconds after the first message that matches. */
const acting =
  (pattern, delay, act, behaviour = {}) =>
  ({ link, clock, settings }) => {
    let done = false;
    const observed = ({ message }, _, controls) => {
      if (done || !pattern.test(message.bytes.toString())) return;
      done = true;
      controls.after(delay, () => act(ue, controls));
    };
    const ue = new ReferenceUe(link, clock, settings, { ...behaviour, observed });
    return ue;
  };
const hangingUp = (pattern, delay, behaviour?) => acting(pattern, delay, (ue) => ue.hangUp(), behaviour);

describe('after rejected', () => {
  it('a UE that drops its call without a BYE passes, by its 481 or by its silence', async () => {
    const silently = releasing('silently');
    const deaf = { ...silently, outgoing: (outgoing) => (outgoing.request?.method === 'BYE' ? undefined : outgoing) };
    for (const [behaviour, actual] of [
      [silently, /^481 /],
      [deaf, /^no response for 32 s/],
    ]) {
      for (const record of await runScenarios('OWN-29', { behaviour: () => behaviour })) {
        expect(outcomeOf(record)).toEqual(['PASS']);
        expect(record.checks.find(({ id }) => id === 'call.released')).toMatchObject({
          actual: expect.stringMatching(actual),
          requirementIds: ['DEREG-3'],
        });
      }
    }
  });

  it('a response that shows neither is INCONC', async () => {
    const behaviour = () => ({ ...releasing('silently'), ...rewriting('SIP/2.0 481', 'SIP/2.0 503')() });
    expect(outcomeOf(await runScenario('OWN-29', { name: 'GIBA', behaviour }))).toEqual(['INCONC', 'call.released']);
  });

  it('a UE that had hung up before gets no PASS', async () => {
    const record = await runScenario('OWN-29', { name: 'GIBA', ue: hangingUp(/^ACK/, 100) });
    expect([record.verdict, record.reason]).toEqual(['INCONC', expect.stringContaining('ended the call with BYE')]);
  });
});

describe('the call itself', () => {
  const ROUTE = 'UE-RG-B-10-DIP';

  it('is INCONC if the UE makes none', async () => {
    const outgoing = (message) => (message.occasion === 'invite' ? undefined : message);
    const record = await runScenario(ROUTE, { behaviour: () => ({ outgoing }) });
    expect([record.verdict, record.reason]).toEqual([
      'INCONC',
      expect.stringContaining('No INVITE arrived within 120 s'),
    ]);
  });

  it('is never an emergency call', async () => {
    const record = await runScenario(ROUTE, { behaviour: rewriting(/^INVITE \S+/, 'INVITE urn:service:sos') });
    expect(record.verdict).toBe('INCONC');
    expect(titles(record, 'SS').slice(-1)).toEqual(['480 Temporarily Unavailable']);
  });

  it('may go to a number', async () => {
    const behaviour = rewriting(/sip:UEa2_public_1@under\.test\.com/g, 'tel:+12025550123');
    expect(outcomeOf(await runScenario(ROUTE, { behaviour }))).toEqual(['PASS']);
  });

  it('is INCONC if the UE cancels it, which the SS answers with 200 and 487', async () => {
    let invite;
    const outgoing = (message) => (message.occasion === 'invite' ? (invite = message) : message);
    const cancel = (_, { send }) => {
      const lines = invite.draft.headers.filter(([name]) => !name.startsWith('Content')).map((line) => line.join(': '));
      const text = [invite.draft.startLine, ...lines, '', ''].join('\r\n');
      send(Buffer.from(text.replace(/^INVITE|(?<=CSeq: 1 )INVITE/g, 'CANCEL')), invite.path);
    };
    const record = await runScenario('UE-RG-B-17-AKA', { ue: acting(/^SIP\/2.0 180/, 1000, cancel, { outgoing }) });
    expect([record.verdict, record.reason]).toEqual(['INCONC', expect.stringContaining('ended the call with CANCEL')]);
    expect(titles(record, 'SS').join()).toContain('180 Ringing,200 OK,487 Request Terminated,NOTIFY');
    expect(titles(record, 'UE').filter((title) => title === 'ACK')).toHaveLength(1);
  });

  it.each([
    ['UE-RG-B-10-AKA', /^SIP\/2.0 200[^]*s\.a3/],
    ['UE-RG-B-17-AKA', /^SIP\/2.0 200[^]*CSeq: 4 REGISTER/],
  ])('is INCONC in %s if the 200 OK for the refresh comes too late for it', async (caseId, grant) => {
    const lose = (text) => (grant.test(text) ? 1 : /^REGISTER[^]*CSeq: [34] /.test(text) ? 1 : 0);
    const record = await runScenario(caseId, { ue: behindLossyPath(lose) });
    expect([record.verdict, record.reason]).toEqual(['INCONC', expect.stringContaining('had not reached it')]);
  });
});

describe('Timer F', () => {
  it.each(['AKA', 'DIP'])('a BYE at another time is INCONC under %s', async (variant) => {
    const record = await runScenario(`UE-RG-B-15-${variant}`, { ue: hangingUp(/^REGISTER[^]*CSeq: 3/, 20_000) });
    expect(outcomeOf(record)).toEqual(['INCONC', 'silence.timer-f']);
  });

  it('481 to the BYE passes under DIP alone, as the source has it', async () => {
    const behaviour = () => ({ wait: (delay, reason) => (reason === 'sa-deletion' ? Infinity : delay) });
    expect(outcomeOf(await runScenario('UE-RG-B-15-DIP', { behaviour }))).toEqual(['PASS']);
    expect(outcomeOf(await runScenario('UE-RG-B-15-AKA', { behaviour }))).toEqual(['FAIL', 'call.discarded']);
  });
});

describe('a de-registration in a call', () => {
  it.each(['AKA', 'DIP'])('passes under %s if it follows the BYE without waiting for its response', async (variant) => {
    const ue = acting(/^BYE/, 1, (own) => own.deregister());
    const record = await runScenario(`UE-RG-B-20-${variant}`, { ue });
    expect(outcomeOf(record)).toEqual(['PASS']);
    expect(titles(record, 'UE').join()).toContain('ACK,BYE,REGISTER,200 OK');
  });

  it.each([
    [10, 'FAIL'],
    [2000, 'INCONC'],
  ])('with the BYE %i ms after it is %s', async (delay, verdict) => {
    const ue = hangingUp(/^REGISTER[^]*expires=0/, delay, releasing('never'));
    expect(outcomeOf(await runScenario('UE-RG-B-20-AKA', { ue }))).toEqual([verdict, 'call.released-first']);
  });
});

it.each([
  ['180 Ringing', ['INVITE', 'CANCEL']],
  ['200 OK', ['INVITE', 'ACK', 'BYE']],
  ['486 Busy Here', ['INVITE', 'ACK']],
])('the SS ends its own call, if the UE responds with %s', async (status, ending) => {
  const record = await runScenario('UE-RG-B-17-AKA', { behaviour: rewriting('486 Busy Here', status) });
  expect(outcomeOf(record)).toEqual(['PASS']);
  expect(titles(record, 'SS').slice(-ending.length)).toEqual(ending);
});
