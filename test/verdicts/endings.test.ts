// Ways to keep or end a call, a subscription and a registration, legal and not, each with the verdict that it calls for.
import * as e from '../../dist/support/reference-ue/faults/edits.js';
import { faultNamed } from '../../dist/support/reference-ue/faults/index.js';
import { ReferenceUe } from '../../dist/support/reference-ue/index.js';
import { aka, as, dip, editing, expectVerdicts, neverHears, overTcp, sendsAfter, ue } from './behaviours.js';
import { behindLossyPath } from './variations.js';

const both = (number) => [aka(number), dip(number)];
const faulty = (name) => () => faultNamed(name).behaviour();
const waiting = (reason, delay) => () => e.waiting([reason], delay);
const releasing = (how) => () => ({ release: (release, cause) => (cause === 'hang-up' ? release : how) });
const overUdp = () => e.overUdp({});
const rewriting = (pattern, replacement) => () => e.editText(() => true, pattern, replacement);
const withoutUdp = (...parts) => ({
  ue: behindLossyPath(() => Infinity, ue(...parts).behaviour, { transport: 'TCP' }),
});
const losing = (pattern, copies, ...parts) => ({
  ue: behindLossyPath((text) => (pattern.test(text) ? copies : 0), ue(...parts).behaviour, { transport: 'UDP' }),
});

/** Some seconds after the first message that matches, sends a request in the dialog of its call or its subscription. */
const inDialog =
  (dialog, method, pattern, seconds, change = String) =>
  () => {
    let [request, accepted, done] = [undefined, undefined, false];
    return {
      observed(traffic, retransmission, { after, send }) {
        const text = String(traffic.message.bytes);
        if (traffic.direction === 'out' && traffic.message.method === dialog) request ??= traffic;
        if (text.startsWith('SIP/2.0 200') && text.includes(`CSeq: 1 ${dialog}`)) accepted ??= text;
        if (done || retransmission || !pattern.test(text)) return;
        done = true;
        const made = String(request.message.bytes)
          .replace(/^.*/, `${method} ${/^Contact: <(.*?)>/m.exec(accepted)[1]} SIP/2.0`)
          .replace('z9hG4bK', 'z9hG4bK-more')
          .replace(/^Route: .*/m, `Route: ${/^Record-Route: (.*)/m.exec(accepted)[1].split(', ').reverse().join(', ')}`)
          .replace(/^To: .*/m, /^To: .*/m.exec(accepted)[0])
          .replace(/^CSeq: .*/m, `CSeq: 2 ${method}`)
          .replace(/^Content-Type: .*\r\n/m, '')
          .replace(/^Content-Length: [^]*/m, 'Content-Length: 0\r\n\r\n');
        after(seconds * 1000, () => send(Buffer.from(change(made)), request.path));
      },
    };
  };
const unsubscribes = (pattern, seconds, change = String) =>
  inDialog('SUBSCRIBE', 'SUBSCRIBE', pattern, seconds, (text) => change(text.replace('Expires: 600000', 'Expires: 0')));
const restartsAt = (pattern, seconds) => () => {
  let done = false;
  return {
    observed({ message }, _, { after, restart }) {
      if (done || !pattern.test(String(message.bytes))) return;
      done = true;
      after(seconds * 1000, restart);
    },
  };
};
const keepsSas = waiting('sa-deletion', () => Infinity);
const deafToBye = editing(({ request }) => request?.method === 'BYE', e.withhold);
const staysOnCall = () => ({ ...releasing('never')(), ...keepsSas() });
const afterFirstDialog =
  (...edits) =>
  () => {
    let refused = false;
    return {
      observed: ({ message }) => (refused ||= message.status === 481),
      ...e.edit((outgoing) => refused && e.subscribes(outgoing), ...edits),
    };
  };

/** Takes some seconds over the SUBSCRIBE that begins its second subscription. */
const subscribesAgainAfter = (seconds) => ({
  ue({ link, clock, settings }) {
    const send = link.send.bind(link);
    let count = 0;
    link.send = async (bytes, ...rest) => {
      if (/^SUBSCRIBE[^]*^CSeq: 1 /m.test(String(bytes)) && ++count === 2)
        await new Promise((resolve) => clock.after(seconds * 1000, resolve));
      return send(bytes, ...rest);
    };
    return new ReferenceUe(link, clock, { ...settings, transport: 'TCP' });
  },
});

const REFRESH = /^REGISTER[^]*CSeq: 3 /;
const REJECTED = /event="rejected"/;
const UNPROTECTED = [
  ['OWN-29', 'Digest'],
  ['OWN-29', 'GIBA'],
];
const NO_NOTIFY = [dip(4), dip(5), ['OWN-19', 'no NOTIFY']];
const NO_SAS = [aka(4), aka(5), ['OWN-19', 'no longer'], 'OWN-20'];

// prettier-ignore
expectVerdicts({
  'in a call': [
    ['uses TCP alone', withoutUdp(), 'PASS', ...both(10), ...both(15), ...both(20), 'OWN-29'],
    ['loses two copies of the 200 OK for its INVITE', losing(/^SIP\/2.0 200[^]*1 INVITE/, 2), 'PASS', ...both(10), aka(17), ['OWN-29', 'GIBA']],
    ['loses its first ACK', losing(/^ACK/, 1), 'PASS', ...both(10), aka(17), ...both(20)],
    ['loses its first INVITE', losing(/^INVITE/, 1), 'PASS', dip(10), aka(17)],
    ['loses its first BYE', losing(/^BYE/, 1), 'PASS', aka(17), ...both(20), 'OWN-29'],
    ['supports preconditions and 100rel', ue(editing(e.on('invite'), e.set('Supported', '100rel, precondition, timer'))), 'PASS', dip(10)],
    ['routes by both Service-Routes', ue(editing(e.on('invite'), e.swap('Route', /$/, ', <sip:orig@s.a1.under.test.com;lr>'))), 'FAIL', ...both(10)],
    ['sends UPDATE, and its BYE with the next CSeq', ue(inDialog('INVITE', 'UPDATE', /^ACK/, 0), editing(e.on('bye'), e.set('CSeq', '3 BYE'))), 'PASS', 'OWN-29'],
    ['sends a re-INVITE', ue(overUdp, inDialog('INVITE', 'INVITE', /^ACK/, 2)), 'PASS', ...both(15)],
    ['offers no session', ue(editing(e.on('invite'), e.drop('Content-Type'), (own) => ({ ...own, draft: { ...own.draft, body: undefined } }))), 'FAIL', ...both(10)],
    ['acknowledges without Security-Verify', ue(editing(e.on('ack'), e.drop('Security-Verify', 'Require', 'Proxy-Require'))), 'PASS', aka(10), aka(17)],
  ],
  'when Timer F fires': [
    ['keeps its call, and uses TCP', ue(staysOnCall, overTcp), 'FAIL', ...both(15)],
    ['keeps its call, and uses TCP alone', withoutUdp(staysOnCall), 'FAIL', ...both(15)],
    ['ends its subscription with a SUBSCRIBE', ue(overUdp, unsubscribes(REFRESH, 128)), 'FAIL', aka(15)],
    ['ends its subscription with a SUBSCRIBE', ue(overUdp, unsubscribes(REFRESH, 32)), 'FAIL', dip(15)],
    ['goes on with UPDATE in its call, and answers no BYE', ue(overUdp, staysOnCall, deafToBye, inDialog('INVITE', 'UPDATE', REFRESH, 135)), 'FAIL', ...both(15)],
    ['had sent UPDATE before', ue(overUdp, inDialog('INVITE', 'UPDATE', REFRESH, 10)), 'PASS', ...both(15)],
    ['registers again a while later', ue(restartsAt(REFRESH, 150)), 'PASS', ...both(15)],
  ],
  'rejected in a call': [
    ['keeps it, and uses TCP', ue(staysOnCall, overTcp), 'FAIL', 'OWN-29'],
    ['keeps it, and uses TCP alone', withoutUdp(staysOnCall), 'FAIL', 'OWN-29'],
    ['sends its BYE after 4 s', ue(staysOnCall, inDialog('INVITE', 'BYE', REJECTED, 4)), 'PASS', 'OWN-29'],
    ['sends its BYE after 9 s', ue(staysOnCall, inDialog('INVITE', 'BYE', REJECTED, 9)), 'PASS', 'OWN-29'],
    ['keeps it, and sends a BYE for another dialog', ue(staysOnCall, inDialog('INVITE', 'BYE', REJECTED, 1, (text) => text.replace('Call-ID: ', 'Call-ID: x'))), 'FAIL', ...UNPROTECTED],
    ['goes on with UPDATE, and answers no BYE', ue(staysOnCall, deafToBye, inDialog('INVITE', 'UPDATE', REJECTED, 20)), 'FAIL', 'OWN-29'],
  ],
  'as it de-registers in a call': [
    ['unsubscribes afterwards', ue(unsubscribes(/^REGISTER[^]*expires=0/, 0.5)), 'PASS', ...both(20)],
    ['refuses the NOTIFY', ue(editing(e.laterNotifyResponses, e.startLine('200 OK', '481 Gone'))), 'FAIL', ...both(20)],
    ['sends its BYE for another dialog', ue(editing(e.on('bye'), e.swap('Call-ID', /^/, 'x'))), 'FAIL', ...both(20)],
    ['sends its BYE in the clear', ue(editing(e.on('bye'), e.inClear)), 'FAIL', aka(20), aka(17)],
  ],
  'after its registration or its security associations have ended': [
    ['uses TCP alone', withoutUdp(), 'PASS', ...NO_NOTIFY, ...NO_SAS.slice(0, 2)],
    ['accepts any NOTIFY, and uses TCP alone', withoutUdp(faulty('accepts-any-notify')), 'FAIL', aka(4), ...NO_NOTIFY],
    ['keeps its SAs, and uses TCP alone', withoutUdp(keepsSas), 'FAIL', aka(4), aka(5)],
    ['keeps its SAs, and uses TCP alone', withoutUdp(keepsSas), 'INCONC', ...NO_SAS.slice(2), aka(17)],
    ['keeps its SAs for 200 s', ue(waiting('sa-deletion', () => 200_000)), 'FAIL', ...NO_SAS, aka(17)],
    ['loses the 200 OK for its re-authentication once', losing(/^SIP\/2.0 200[^]*CSeq: 4 REG/, 1), 'PASS', 'OWN-20', aka(17)],
    ['gets that 200 OK only after the OPTIONS', { ue: behindLossyPath((text) => Number(/^(SIP\/2.0 200|REGISTER)[^]*CSeq: 4 REG/.test(text)), undefined, { transport: 'UDP' }) }, 'INCONC', 'OWN-20'],
    ['has unsubscribed first', ue(unsubscribes(/^NOTIFY/, 0.001)), 'PASS', ...both(4)],
    ['registers again after rejected', ue(restartsAt(REJECTED, 5)), 'PASS', ...both(5)],
    ['never hears the 200 OK', neverHears(/^SIP\/2.0 200[^]*expires=0/), 'INCONC', ...both(4)],
    ['never hears the 200 OK for its re-authentication', neverHears(/^SIP\/2.0 200[^]*CSeq: 4 REG/), 'INCONC', 'OWN-20', aka(17)],
  ],
  'with its subscription': [
    ['never hears the 481', neverHears(/^SIP\/2.0 481/), 'INCONC', ...both(9), ['OWN-18', 'afresh']],
    ['subscribes afresh 20 s after the 481', subscribesAgainAfter(20), 'PASS', ...both(9), ['OWN-18', 'afresh']],
    ['backs off for 60 s after the 481', subscribesAgainAfter(60), 'PASS', ['OWN-18', 'afresh']],
    ['subscribes afresh only when its subscription expires', subscribesAgainAfter(30), 'INCONC', ...both(9)],
    ['subscribes afresh only when its subscription expires', subscribesAgainAfter(90), 'INCONC', ['OWN-18', 'afresh']],
    ['registers again 5 s after its deactivation, and then subscribes', ue(() => ({ contacts: () => [] }), restartsAt(/event="deactivated"/, 5)), 'PASS', ...both(6)],
    ['never hears the 503', neverHears(/^SIP\/2.0 503/), 'INCONC', ...both(22)],
    ['tries again a second early', ue(waiting('retry-after', (due) => due - 1000)), 'FAIL', ...both(22)],
    ['refreshes without Expires', ue(rewriting(/^(SUBSCRIBE sip:s[^]*)^Expires: .*\r\n/m, '$1')), 'PASS', ...both(8)],
    ['keeps its To tag after 481', ue(afterFirstDialog(e.reuse('To'), e.reuse('Call-ID'))), 'FAIL', ...both(9), ['OWN-18', 'afresh']],
    ['refreshes it as it expires', ue(waiting('resubscription', (due) => 1.9 * due)), 'FAIL', ...both(8), ['OWN-18', 'in time']],
  ],
  'in its first registration': [
    ['publishes after a wrong rspauth', ue(sendsAfter(1, 200, 1, as('PUBLISH', 'Event: presence'))), 'FAIL', 'OWN-15'],
    ['pings after a wrong rspauth', ue(sendsAfter(1, 200, 1, as('OPTIONS'))), 'PASS', 'OWN-15'],
    ['sends no Authorization at first', ue(editing(e.on('initial'), e.drop('Authorization'))), 'PASS', 'OWN-11'],
    ['sends no Authorization at first', ue(editing(e.on('initial'), e.drop('Authorization'))), 'FAIL', dip(1)],
    ['loses two copies of its REGISTER', losing(/^REGISTER/, 2), 'PASS', 'OWN-16', 'OWN-14'],
    ['begins again after 19 s', ue(restartsAt(/^REGISTER/, 19)), 'FAIL', 'OWN-16'],
    ['never hears the 420', neverHears(/^SIP\/2.0 420/), 'INCONC', 'OWN-14'],
    ['names its NR cell in upper case, with a NID', ue(rewriting(/(?<=utran-cell-id-3gpp=)\w+/, '0010100000100066C00000000000ABC')), 'PASS', 'OWN-13'],
  ],
});
