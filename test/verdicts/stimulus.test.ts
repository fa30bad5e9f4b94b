// A PASS must show its purpose: for each scenario, what does a UE get that ignores the stimulus?
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { faultNamed } from '../../dist/support/reference-ue/faults/index.js';
import { runScenario, suite } from '../support/run.js';

const as = (name) => () => faultNamed(name).behaviour();
const never = (reason) => () => ({ wait: (delay, kind) => (kind === reason ? Infinity : delay) });
const withholding = (occasion) => () => ({
  outgoing: (outgoing) => (outgoing.occasion === occasion ? undefined : outgoing),
});
const readsNoNotify = () => ({ contacts: () => [] });
const refreshesEvery = (seconds) => () => ({
  ...readsNoNotify(),
  wait: (delay, kind) => (kind === 'refresh' ? seconds * 1000 : delay),
});
const keepsRoute = () => ({
  bytes: (bytes, { occasion }) =>
    occasion === 'subscribe'
      ? Buffer.from(String(bytes).replace(/^(Route: [^,]*),.*/m, '$1, <sip:scscf.3gpp.org;lr>'))
      : bytes,
});
const ignoresShortened = (due) => [readsNoNotify, refreshesEvery(due), as('idles')];
const pausesFor = (seconds) => () => ({ wait: (delay, kind) => (kind === 'retry-after' ? seconds * 1000 : delay) });
const resubscribesEvery = (seconds) => () => ({
  wait: (delay, kind) => (kind === 'resubscription' ? seconds * 1000 : delay),
});
/** Takes no notice of an error to its refresh, and registers afresh when its registration has run out. */
const awaitsExpiry = () => ({
  recovery: () => 'stop',
  observed: ({ message }, _, { after, restart }) => {
    const granted = message.status === 200 && /;expires=(60|180)\b/.exec(String(message.bytes));
    if (granted) after(granted[1] * 1000, restart);
  },
});
const inBoth = (n, ...ues) => ['AKA', 'DIP'].map((variant) => [`UE-RG-B-${n}-${variant}`, '', ...ues]);

/** By case and part of a scenario's name: UEs that ignore what the SS tells them there. */
const IGNORING = [
  ['8.1', '', withholding('answer'), withholding('subscribe')],
  ['8.2', '', never('refresh'), refreshesEvery(60)],
  ['9.1', '', as('accepts-bad-mac'), withholding('refusal')],
  ['9.2', '', () => ({ challenge: (opened) => ({ ...opened, sqn: Buffer.alloc(6, 1) }) }), withholding('refusal')],
  ['10.1', '', () => ({ wait: (delay, kind) => (kind === 'retry-after' ? 30_000 : delay) }), never('retry-after')],
  ['11.2', '', ...ignoresShortened(30)],
  ['H.11.2', '', ...ignoresShortened(30)],
  ...inBoth(1, withholding('answer'), withholding('subscribe')),
  ...inBoth(2, never('refresh'), refreshesEvery(50)),
  ...inBoth(3, readsNoNotify, as('idles')),
  ...inBoth(4, as('never-deregisters'), as('accepts-any-notify')),
  ['UE-RG-B-5-AKA', '', readsNoNotify, as('idles')],
  // Subscription-State alone ends the only dialog, as the feature's readings say.
  ['UE-RG-B-5-DIP', '', as('accepts-any-notify')],
  ...inBoth(6, readsNoNotify, refreshesEvery(20)),
  ...inBoth(8, never('resubscription'), resubscribesEvery(50)),
  ...inBoth(9, as('gives-up-after-481')),
  ...inBoth(22, pausesFor(5)),
  ...[23, 24].map((n) => [`UE-RG-B-${n}-AKA`, '', withholding('answer'), as('answer-in-clear')]),
  ['OWN-1', '', readsNoNotify, refreshesEvery(60)],
  ['OWN-2', '', readsNoNotify, as('idles')],
  ['OWN-3', 'no longer', readsNoNotify, as('idles')],
  ['OWN-3', 'keeps', as('deletes-sas-at-once')],
  ['OWN-4', '', as('heeds-other-contacts'), as('idles')],
  ['OWN-5', 'to 120', ...ignoresShortened(60)],
  ['OWN-5', '900', ...ignoresShortened(450)],
  ['OWN-5', '1800', ...ignoresShortened(1200)],
  [
    'OWN-6',
    '',
    as('gives-up-after-423'),
    () => ({ bytes: (bytes) => Buffer.from(String(bytes).replace('=800000', '=600000')) }),
  ],
  ['OWN-7', 'WLAN', withholding('subscribe')],
  ['OWN-7', 'two hops', keepsRoute],
  ['OWN-7', 'refresh', keepsRoute],
  ['OWN-8', '', as('never-deregisters')],
  ['OWN-9', '', never('refresh'), refreshesEvery(60)],
  ['OWN-10', '', as('res-cut-at-zero')],
  ['OWN-18', 'in time', never('resubscription'), resubscribesEvery(60)],
  ['OWN-18', 'afresh', as('gives-up-after-481')],
  ['OWN-19', 'no longer', as('never-deregisters'), as('keeps-sas')],
  ['OWN-19', 'no NOTIFY', as('never-deregisters'), as('accepts-any-notify')],
  ['OWN-20', '', as('keeps-sas')],
  ['OWN-11', '', withholding('answer'), withholding('subscribe')],
  ['OWN-12', '', withholding('subscribe'), withholding('notify-response')],
  ['OWN-13', '', withholding('answer'), withholding('subscribe'), as('names-lte-on-nr')],
  ['OWN-14', '', as('never-falls-back')],
  ['OWN-15', '', as('ignores-rspauth'), withholding('subscribe')],
  ['OWN-16', '', as('registers-twice'), withholding('subscribe')],
  ['OWN-17', '', as('keeps-capabilities-quiet')],
  ...[7, 11].flatMap((n) => inBoth(n, as('gives-up-after-423'))),
  ...[12, 13, 14].flatMap((n) => inBoth(n, as('refreshes-after-error'), awaitsExpiry)),
  ...inBoth(10, as('calls-by-old-route')),
  ...inBoth(15, as('keeps-call-after-timer-f')),
  ['UE-RG-B-17-AKA', '', as('call-stays-on-old-sas'), as('answers-on-old-sas')],
  ...inBoth(20, as('deregisters-in-call'), as('never-deregisters')),
  ['OWN-29', '', readsNoNotify, as('keeps-call-after-rejected')],
  ['UE-RG-B-16-AKA', '', as('gives-up-without-security-server')],
  ['UE-RG-B-18-AKA', '', as('accepts-bad-mac'), as('restarts-after-403')],
  ['UE-RG-B-18-DIP', '', as('subscribes-after-403'), as('restarts-after-403')],
  ...inBoth(19, as('responds-to-third-challenge')),
  ['UE-RG-B-21-AKA', '', as('ignores-challenge-to-deregistration')],
  ['OWN-21', '', as('gives-up-without-security-server')],
  ['OWN-22', 'MAC', as('accepts-bad-mac'), withholding('refusal')],
  ['OWN-22', 'SQN', as('accepts-bad-sqn'), withholding('refusal')],
  ['OWN-23', '', as('refreshes-after-error'), awaitsExpiry],
  ['OWN-24', '', as('responds-to-third-challenge'), withholding('refusal')],
  ['OWN-25', '', as('subscribes-after-403')],
  ['OWN-26', '', as('ignores-challenge-to-deregistration')],
  ['OWN-27', '', as('waits-30-s-after-503'), pausesFor(130), never('retry-after')],
  ['OWN-28', '', as('gives-up-after-423'), as('asks-for-less-after-423')],
];

const ignoring = (scenario) =>
  IGNORING.filter(([caseId, name]) => caseId === scenario.case && scenario.name.includes(name)).flatMap((row) =>
    row.slice(2),
  );
const shown = (record) =>
  new Set(record.checks.filter(({ result }) => result === 'pass').flatMap(({ requirementIds }) => requirementIds));

describe('a UE that ignores the stimulus', () => {
  it.for(suite.scenarios.filter((scenario) => scenario.case !== '11.1'))(
    'gets no PASS in $case $name',
    async (scenario) => {
      expect(ignoring(scenario)).not.toEqual([]);
      for (const behaviour of ignoring(scenario)) {
        const { verdict } = await runScenario(scenario.case, { name: scenario.name, behaviour });
        expect(['FAIL', 'INCONC']).toContain(verdict);
      }
    },
  );

  it.each(['IMS security', 'GIBA'])('passes 11.1 under %s, which claims only the minute of silence', async (name) => {
    const record = await runScenario('11.1', { name, behaviour: readsNoNotify });
    expect(record.verdict).toBe('PASS');
    expect([...shown(record)].filter((id) => id.startsWith('DEREG'))).toEqual(['DEREG-6']);
    expect(readFileSync('features/3gpp/11.1-network-initiated-deregistration.feature', 'utf8')).toContain(
      'this procedure cannot tell',
    );
  });

  it('passes UE-RG-B-3-AKA by chance only with a warning', async () => {
    const record = await runScenario('UE-RG-B-3-AKA', { behaviour: refreshesEvery(12) });
    const warned = record.checks.filter(({ result }) => result === 'warn');
    expect([record.verdict, warned.map(({ id }) => id)]).toEqual(['PASS', ['timing.shortened.premature']]);
  });
});

it('OWN-2 shows that a conformant UE forgets its registration', async () => {
  expect(shown(await runScenario('OWN-2', { name: 'rejected' }))).toContain('DEREG-1');
});

it('OWN-7 does not apply to a UE that chooses not to subscribe again', async () => {
  let subscriptions = new Set();
  const outgoing = (message) => {
    if (message.occasion !== 'subscribe') return message;
    subscriptions = subscriptions.add(message.draft.headers.find(([name]) => name === 'Call-ID')[1]);
    return subscriptions.size > 1 ? undefined : message;
  };
  const record = await runScenario('OWN-7', { name: 'refresh', behaviour: () => ({ outgoing }) });
  expect([record.verdict, record.reason]).toEqual([
    'NOT_APPLICABLE',
    expect.stringContaining('need not subscribe again'),
  ]);
});
