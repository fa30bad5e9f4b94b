// A finding is true as it stands and cites only what its message broke, and one fault is one finding.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import {
  add,
  beside,
  change,
  drop,
  edit,
  on,
  refreshes,
  registers,
  set,
  subscribes,
  swap,
} from '../../dist/support/reference-ue/faults/edits.js';
import { faultNamed } from '../../dist/support/reference-ue/faults/index.js';
import { runFeature, runScenario, tripped } from '../support/run.js';

const V6 = 'UE-RG-B-3-AKA';
const findings = ({ checks }) => checks.filter(({ result }) => result !== 'pass');
const cited = (checks) => [...new Set(checks.flatMap(({ requirementIds }) => requirementIds))].sort().join(' ');
const withFault = (fault, caseId, name) => runScenario(caseId, { name, fault: faultNamed(fault) });
const behaving = (behaviour, caseId, name, options) =>
  runScenario(caseId, { name, behaviour: () => behaviour, ...options });

describe('the requirements that a fault fails', () => {
  it.each([
    ['accepts-bad-mac', '9.1', '', 'AUTH-10 AUTH-7'],
    ['accepts-bad-sqn', '9.2', '', 'AUTH-10 AUTH-8'],
    ['auts-after-bad-mac', '9.1', '', 'AUTH-7'],
    ['no-auts', '9.2', '', 'AUTH-8'],
    ['cseq-skips', '9.1', '', 'AUTH-11'],
    ['never-resubscribes', '10.1', 'GIBA', 'SUB-10'],
    ['never-subscribes', '8.1', 'SHA-1', 'SUB-1'],
    ['wrong-accept', '8.1', 'SHA-1', 'SUB-12'],
    ['no-require', '8.1', 'SHA-1', 'SA-3'],
    ['no-opaque', '8.1', 'SHA-1', 'AUTH-13'],
    ['wrong-via-transport', '8.1', 'SHA-1', 'SIP-3'],
    ['user-in-request-uri', '8.1', 'SHA-1', 'AUTH-5 REG-8'],
    ['one-protected-port', '8.1', 'SHA-1', 'SA-4'],
    ['reserved-spis', '8.1', 'SHA-1', 'SA-5'],
    ['route-without-p-cscf', '8.1', 'SHA-1', 'SUB-4'],
    ['refresh-from-port-s', '8.2', '', 'SA-1'],
    ['refresh-in-clear', '8.2', '', 'REREG-2 SUB-9'],
    ['answer-on-old-sas', '11.2', 'with GRUU', 'AUTH-1'],
    ['notify-answer-in-clear', '11.1', 'IMS security', 'DEREG-5 SUB-9'],
    ['stays-away-after-deactivated', 'OWN-2', 'deactivated', 'DEREG-2'],
    ['no-max-forwards', V6, '', 'RFC3261-8.1-1 RFC3261-8.1-17 SIP-2'],
    ['request-uri-in-brackets', V6, '', 'RFC3261-7.1-2 SIP-1'],
    ['wrong-cseq-method', V6, '', 'RFC3261-12.2-11 RFC3261-8.1-14'],
    ['no-magic-cookie', V6, '', 'RFC3261-8.1-23 SIP-3'],
    ['response-with-new-to-tag', V6, '', 'RFC3261-8.2-44'],
    ['route-to-unprotected-port', V6, '', 'TS24229-5.1-402'],
    ['route-without-p-cscf', V6, '', 'TS24229-5.1-400'],
  ])('%s in %s %s: %s', async (fault, caseId, name, requirements) => {
    expect(cited(findings(await withFault(fault, caseId, name)))).toBe(requirements);
  });

  it('are not those of a first REGISTER, in a refusal', async () => {
    const faulty = edit(on('refusal'), set('Supported', 'gruu'), drop('Security-Client'));
    expect(cited(findings(await behaving(faulty, '9.1')))).toBe('AUTH-15');
  });
});

describe('the requirements that a check shows', () => {
  it.each([
    ['9.1', '', '1', 'sa.none', 'REG-2'],
    ['9.1', '', '3', 'sa.none', 'AUTH-10'],
    ['9.1', '', '3', 'arrival.answer', 'AUTH-14'],
    ['10.1', 'GIBA', '1', 'arrival.subscribe', 'SUB-1'],
    ['10.1', 'GIBA', '4', 'arrival.subscribe', 'SUB-10'],
    ['11.1', 'IMS security', '2', 'sa.existing', 'SA-1 SUB-9'],
  ])('%s %s, step %s, %s: %s', async (caseId, name, step, id, requirements) => {
    const { checks } = await runScenario(caseId, { name });
    expect(cited(checks.filter((check) => check.step === step && check.id === id))).toBe(requirements);
  });
});

describe('one fault is one finding', () => {
  it.each(['new-port-s-once', 'garbles-response-once'])('%s, as the next refresh is right again', async (fault) => {
    expect(findings(await withFault(fault, '8.2')).map(({ step }) => step)).toEqual(['1']);
  });

  it.each([
    ['no From', drop('From'), 'sip.mandatory-headers'],
    ['a malformed To', set('To', '<sip:a b>'), 'sip.grammar'],
    ['a CSeq without a number', set('CSeq', 'REGISTER'), 'A.1.1.cseq.form'],
  ])('%s', async (_, mistake, id) => {
    const record = await behaving(edit(refreshes, mistake), '8.2');
    expect(findings(record).flatMap((check) => (check.step === '1' ? check.id : []))).toEqual([id]);
    expect(record.reason.split('\n').filter((line) => !line.endsWith(']'))).toEqual([]);
  });

  it('but a waiver of it does not hide the consequences', async () => {
    const bench = (own) => ({ ...own, waivers: [{ check: 'sa.none', reason: 'A test' }] });
    const record = await runScenario('9.1', { fault: faultNamed('accepts-bad-mac'), bench });
    expect([record.verdict, tripped(record)]).toEqual([
      'FAIL',
      expect.arrayContaining(['A.1.1.authorization.response']),
    ]);
  });
});

describe('a second Authorization', () => {
  const inBothOrders = (second) =>
    Promise.all(
      ['before', 'after'].map(async (place) => {
        const record = await behaving(edit(on('answer'), beside('Authorization', place, second)), '8.1', 'SHA-1');
        return [record.verdict, ...tripped(record)].join(' ');
      }),
    );

  it.each(['before', 'after'])('is named, when it is empty and stands %s the answer', async (place) => {
    expect(findings(await withFault(`empty-authorization-${place}`, '8.1', 'SHA-1'))).toMatchObject([
      { result: 'warn', actual: expect.stringMatching(/^a second one for the realm ".+", with an empty response$/) },
    ]);
  });

  it.each([
    ['for another realm', /realm="/, '$&other.', 'PASS'],
    ['for an earlier nonce', /\bnonce="/, '$&old', 'PASS A.1.1.authorization.second'],
    [
      'with a wrong response',
      /response="\w+/,
      `response="${'f'.repeat(32)}`,
      'FAIL A.1.1.authorization.response A.1.1.authorization.second',
    ],
  ])('%s gives one result in both orders', async (_, pattern, replacement, result) => {
    expect(await inBothOrders((value) => value.replace(pattern, replacement))).toEqual([result, result]);
  });
});

describe('an address under SIP Digest', () => {
  const naming = (host, options) => {
    const own = /(?<= |<sip:)[\d.]+(?=:)/;
    const behaviour = edit(refreshes, swap('Via', own, host), swap('Contact', own, host));
    return behaving(behaviour, 'OWN-9', 'Digest', options);
  };

  it.each([
    '0.0.0.0',
    '[::]',
    '[::ffff:0.0.0.0]',
    '224.0.1.75',
    '[ff02::1]',
    '255.255.255.255',
    '127.0.0.1',
    '[::1]',
    'localhost',
  ])('cannot be %s', async (host) => {
    expect(tripped(await naming(host))).toEqual(expect.arrayContaining(['A.1.1.contact.host', 'A.1.1.via.host']));
  });

  it('may be a private one behind a NAT, or loopback where the packet came from there', async () => {
    const behindNat = edit(refreshes, swap('Via', /(?<= )[\d.]+/, '10.0.0.2'));
    expect(tripped(await behaving(behindNat, 'OWN-9', 'Digest'))).toEqual([]);
    const bench = (own) => ({
      ...own,
      ss: { ...own.ss, address: '127.0.0.2' },
      ue: { ...own.ue, address: '127.0.0.1' },
    });
    expect(tripped(await runScenario('OWN-9', { name: 'Digest', bench }))).toEqual([]);
  });
});

describe.each(['before', 'after'])('a second Contact %s the first', (place) => {
  it.each([
    ['port', /:\d+>/, ':5060>', 'A.1.1.contact.port'],
    ['expiry', /sip:(.*)600000/, 'sip:second@$13600', 'A.1.1.expiry'],
  ])('is judged for its %s', async (_, pattern, replacement, id) => {
    const second = beside('Contact', place, (value) => value.replace(pattern, replacement));
    expect(tripped(await behaving(edit(refreshes, second), '11.2', 'without'))).toEqual([id]);
  });
});

it('a home domain with a final dot is the home domain, also as the realm and the uri', async () => {
  const settings = (own) => ({ ...own, identities: { ...own.identities, domain: `${own.identities.domain}.` } });
  const record = await behaving({ settings }, '8.1', 'SHA-1');
  expect(record.messages[0].text).toMatch(/realm="[^"]+\."/);
  expect([record.verdict, tripped(record)]).toEqual(['PASS', []]);
});

it('an address with a final dot is no host', async () => {
  const dotted = edit(
    refreshes,
    change('Via', (via) => via.replace(/:(?=\d+;)/, '.:')),
  );
  expect(tripped(await behaving(dotted, '8.2'))).toEqual(['A.1.1.via.host']);
});

it('a de-registration with the values in use fails under IPv6 Ready', async () => {
  const feature = readFileSync('features/own/OWN-8-user-initiated-deregistration.feature', 'utf8')
    .replace(/^ +Given /m, '    Given the SS and its checks follow the IPv6 Ready suite\n    And ')
    .replace(/^ +Then .*\n/m, '');
  const record = await runFeature(feature, { name: 'IMS security', fault: faultNamed('keeps-offer') });
  expect(findings(record)).toMatchObject([
    { id: 'v6.register.security-client.spi-c', result: 'fail', requirementIds: ['TS24229-5.1-320'] },
  ]);
  expect(tripped(await runFeature(feature, { name: 'IMS security' }))).toEqual([]);
});

describe('forms that are easy to misread', () => {
  const wildcard = (contact, ...edits) => edit(on('deregistration'), set('Contact', contact), ...edits);

  it.each([
    ['* without Expires', 'OWN-8', wildcard('*;expires=0')],
    ['* beside a contact', 'OWN-8', wildcard('*, <sip:192.0.2.2>', add('Expires', '0'))],
    ['* in a refresh', '8.2', edit(refreshes, add('Contact', '*;expires=0'))],
    ['a second Contact in a SUBSCRIBE', '10.1', edit(subscribes, add('Contact', '<sip:10.9.9.9:5060>;expires=0'))],
  ])('%s fails', async (_, caseId, behaviour) => {
    const name = caseId === '8.2' ? undefined : 'GIBA';
    expect((await runScenario(caseId, { name, behaviour: () => behaviour })).verdict).toBe('FAIL');
  });

  it.each(['before', 'after'])('credentials for another realm %s those of the UE do not count', async (place) => {
    const other =
      'Digest username="u", realm="other.example", nonce="n", uri="sip:x", response="0a", qop=auth, nc=00000009';
    expect(
      (
        await behaving(
          edit(
            registers,
            beside('Authorization', place, () => other),
          ),
          '8.2',
        )
      ).verdict,
    ).toBe('PASS');
  });
});
