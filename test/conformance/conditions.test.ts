import { describe, expect, it } from 'vitest';
import { judge } from '../../support/conformance/check.js';
import { describeCondition, legendOf, mayApply } from '../../support/conformance/condition.js';
import { withExceptions } from '../../support/conformance/exceptions.js';
import { afterRegister, afterResponse, NO_HISTORY } from '../../support/registration/history.js';
import { ALL_CHECKS, contentTable, defaultChecks } from '../../support/conformance/tables/index.js';
import { CONVERSATION, DELIVERY, KNOWN_UE } from '../fuzz/judge.js';
import { parse } from '../sip/messages.js';

const rowOf = (id) => ALL_CHECKS.find((check) => check.id === id);

/** The messages of a UE that has no capabilities and uses TCP. */
function subjectsUnder(security) {
  const [ue, delivery] = [
    { ...KNOWN_UE, capabilities: [] },
    { ...DELIVERY, transport: 'TCP' },
  ];
  let history = NO_HISTORY;
  return CONVERSATION.slice(1).map(({ purpose, ...turn }) => {
    const [own, other] = [turn.ue, turn.network].map((bytes) => ({ message: parse(bytes), delivery }));
    const subject = { ...own, profile: 'annex-a', security, purpose, history, ue };
    if (purpose) history = afterRegister(history, own, purpose);
    if (own.message.method) history = afterResponse(history, { request: own, response: other });
    return subject;
  });
}

const subjectOf = (security, kind) =>
  subjectsUnder(security).find(({ purpose, message }) => (purpose ?? message.method) === kind);

describe('the condition of a row', () => {
  it.each([
    ['A.1.1.request-uri', ''],
    ['A.1.1.via.port', 'A2, over UDP'],
    ['A.1.1.via.rport', 'A1 or A3, over UDP'],
    ['A.1.1.security-client.algorithms', 'A1 or A2'],
    ['A.1.1.contact.smsip', 'A6, not in a de-registration'],
    ['A.1.1.access-network.dsl', 'A15 or (A14, if present)'],
    ['A.1.4.via.port', 'A1'],
    ['A.1.4.contact.gruu', 'A4'],
    ['A.1.4.accept', 'if Accept is present'],
    ['A.3.1.access-network', 'A8'],
  ])('%s reads "%s"', (id, text) => {
    expect(describeCondition(rowOf(id))).toBe(text);
  });

  it('is that of the exception, where a test case makes one', () => {
    const rows = [{ header: 'Security-Client', part: 'spi-c', value: 'new' }];
    const check = withExceptions([rowOf('A.1.1.security-client.spi-c')], rows)[0];
    expect([describeCondition(check), legendOf([check])]).toEqual(['', []]);
    expect(mayApply(check, subjectOf('ims-aka', 'initial'))).toBe(true);
  });
});

describe('the legend', () => {
  it.each([
    ['annex-a', 'REGISTER', 'A1 A2 A3 A4 A5 A6 A10 A11 A12 A13 A14 A15 A16 A28'],
    ['annex-a', 'SUBSCRIBE', 'A1 A2 A4 A5'],
    ['annex-a', '200 OK', 'A8'],
    ['ipv6-ready', 'REGISTER', ''],
  ])('of the %s %s lists "%s"', (profile, kind, names) => {
    expect(
      legendOf(contentTable(profile, kind))
        .map(({ name }) => name)
        .join(' '),
    ).toBe(names);
  });

  it('gives a number the meaning that it has in its own table', () => {
    expect(legendOf([rowOf('A.1.1.supported.gruu')])).toEqual([{ name: 'A5', meaning: expect.stringMatching(/GRUU/) }]);
    expect(legendOf([rowOf('A.1.4.require.absent')])).toEqual([
      { name: 'A5', meaning: expect.stringMatching(/Digest/) },
    ]);
  });
});

describe('whether a row may apply', () => {
  it.each([
    ['A.1.1.via.port', 'ims-aka', 'refresh', true],
    ['A.1.1.via.port', 'ims-aka', 'initial', false],
    ['A.1.1.via.rport', 'sip-digest', 'initial', false],
    ['A.1.1.contact.gruu', 'giba', 'initial', true],
    ['A.1.1.contact.gruu', 'ims-aka', 'deregistration', false],
    ['A.1.1.access-network.wlan', 'ims-aka', 'answer', true],
    ['A.1.1.access-network.wlan', 'sip-digest', 'answer', false],
    ['A.1.1.authorization.nc', 'ims-aka', 'refresh', true],
    ['A.1.1.authorization.nc', 'ims-aka', 'initial', false],
    ['A.1.1.authorization.username', 'giba', 'initial', false],
    ['A.1.1.expiry.minimum', 'ims-aka', 'initial', false],
    ['A.1.4.contact.gruu', 'ims-aka', 'SUBSCRIBE', true],
    ['A.1.4.contact.host', 'ims-aka', 'SUBSCRIBE', true],
    ['A.1.4.route.p-cscf', 'sip-digest', 'SUBSCRIBE', false],
  ])('%s under %s, %s: %s', (id, security, kind, expected) => {
    expect(mayApply(rowOf(id), subjectOf(security, kind))).toBe(expected);
  });

  it.each(['ims-aka', 'sip-digest', 'giba'])('is true of every row that runs under %s', (security) => {
    const missed = subjectsUnder(security).flatMap((subject) =>
      defaultChecks(subject).filter((check) => judge(check, subject) && !mayApply(check, subject)),
    );
    expect(missed.map(({ id }) => id)).toEqual([]);
  });
});
