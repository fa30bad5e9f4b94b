// Ways to recover from an error response, legal and not, each with the verdict that the specifications call for.
import * as e from '../../dist/support/reference-ue/faults/edits.js';
import {
  aka,
  as,
  dip,
  editing,
  expectVerdicts,
  neverHears,
  overTcp,
  sendsAfter,
  ue,
  upon,
  valueOf,
} from './behaviours.js';

const recovering = (recovery) => () => ({ recovery: () => recovery });
const retrying = (delay) => () => e.waiting(['retry-after'], delay);

const restartsAfter =
  (seconds, status, nth = 1) =>
  () => ({
    recovery: () => 'stop',
    ...upon(status, nth, ({ after, restart }) => after(seconds * 1000, restart))(),
  });

const deregistration = (text) => text.replace('expires=600000', 'expires=0').replace(/, ?auts="[^"]*"/, '');

/** Numbers its REGISTERs itself. `callId` gets the Call-ID that the UE would use, the first one, and the count. */
const numbering =
  (callId, restartsCseq = true) =>
  () => {
    const [sent, counts] = [new Map(), new Map()];
    let first;
    return e.edit(e.registers, (outgoing) => {
      const own = valueOf(outgoing, 'Call-ID');
      const key = own + valueOf(outgoing, 'CSeq');
      first ??= own;
      if (!sent.has(key)) {
        const id = callId(own, first, sent.size + 1);
        counts.set(id, (counts.get(id) ?? 0) + 1);
        sent.set(key, [id, restartsCseq ? counts.get(id) : sent.size + 1]);
      }
      const [id, cseq] = sent.get(key);
      return e.set('CSeq', `${cseq} REGISTER`)(e.set('Call-ID', id)(outgoing));
    });
  };
const oneCallId = numbering((_, first) => first);
const newCallIdFrom = (nth) => numbering((own, _, count) => (count < nth ? own : `new-${own}`));

const asking = (pattern, replacement) => editing(e.registers, e.swap('Contact', pattern, replacement));
const endsRegistration = (outgoing) => e.registers(outgoing) && valueOf(outgoing, 'Contact').endsWith('expires=0');
const answersDeregistration = (outgoing) => outgoing.occasion === 'answer' && endsRegistration(outgoing);
const refusal = (...edits) => ue(editing(e.on('refusal'), ...edits));

const REFRESH = [['OWN-23', '500'], aka(13), dip(13)];
const SECURED_REFRESH = [['OWN-23', '500 Server Internal Error under IMS'], aka(13)];
const NO_SERVER = ['OWN-21', aka(16)];
const THIRD_SQN = ['OWN-24', 'SQN'];
const TOO_BRIEF = ['OWN-28', aka(7), dip(7), aka(11), dip(11)];
const DEREGISTRATION = ['OWN-26', aka(21)];

// prettier-ignore
const BEHAVIOURS = {
  'after an error to its refresh': [
    ['pauses for 15 s', ue(restartsAfter(15, 500)), 'PASS', ...REFRESH],
    ['backs off for 60 s', ue(restartsAfter(60, 500)), 'PASS', ['OWN-23', '500']],
    ['backs off beyond the expiry', ue(restartsAfter(60, 500)), 'INCONC', aka(13), dip(13)],
    ['keeps its Call-ID', ue(oneCallId), 'PASS', ...REFRESH],
    ['goes on counting under a new Call-ID', ue(numbering((own) => own, false)), 'PASS', ...REFRESH],
    ['uses the old SAs', ue(recovering('restart-protected')), 'PASS', ...SECURED_REFRESH],
    ['uses the old SAs and Call-ID over TCP', ue(recovering('restart-protected'), oneCallId, overTcp), 'PASS', ...SECURED_REFRESH],
    ['uses the old SAs without Security-Verify', ue(recovering('restart-protected'), editing(e.on('initial'), e.drop('Security-Verify'))), 'PASS', ...SECURED_REFRESH],
    ['de-registers first', ue(() => {
      const [leave, come] = [sendsAfter(0, 500, 1, deregistration)(), restartsAfter(5, 500)()];
      return { ...come, observed: (...heard) => [leave, come].forEach(({ observed }) => observed(...heard)) };
    }), 'PASS', ...REFRESH],
    ['repeats the refresh 10 s later', ue(recovering('stop'), sendsAfter(10, 500, 1, String), () => e.waiting(['sa-deletion'], () => Infinity)), 'FAIL', ...SECURED_REFRESH],
    ['never hears it', neverHears(/^SIP\/2.0 500/), 'INCONC', ...REFRESH],
  ],
  'after a 401 without a usable Security-Server': [
    ['backs off for 60 s', ue(restartsAfter(60, 401)), 'PASS', ...NO_SERVER],
    ['goes on counting under a new Call-ID', ue(numbering((own) => own, false)), 'PASS', ...NO_SERVER],
    ['repeats its Security-Client', ue(() => ({ offer: (fresh, last) => last ?? fresh })), 'PASS', ...NO_SERVER],
    ['returns only after Timer F', ue(restartsAfter(129, 401), overTcp), 'INCONC', ...NO_SERVER],
    ['returns after 40 s under its Call-ID', ue(restartsAfter(40, 401), oneCallId), 'FAIL', ...NO_SERVER],
    ['answers in the clear', ue(() => ({ settings: (settings) => ({ ...settings, withoutAgreement: true }) }),
      editing(e.registers, e.add('Require', 'sec-agree'), e.add('Proxy-Require', 'sec-agree'), e.drop('P-Access-Network-Info'), e.add('Security-Client', 'ipsec-3gpp;alg=hmac-md5-96;spi-c=1111;spi-s=2222;port-c=6000;port-s=6001, ipsec-3gpp;alg=hmac-sha-1-96;spi-c=1111;spi-s=2222;port-c=6000;port-s=6001'))), 'FAIL', ...NO_SERVER],
    ['never hears it', neverHears(/^SIP\/2.0 401(?![^]*spi-s)/), 'INCONC', ...NO_SERVER],
  ],
  'after Retry-After': [
    ['waits for the longer of that and its back-off', ue(retrying((due) => Math.max(due, 45_000))), 'PASS', 'OWN-27'],
    ['keeps its Call-ID over TCP', ue(oneCallId, overTcp), 'PASS', 'OWN-27'],
    ['sends OPTIONS meanwhile', ue(sendsAfter(3, 503, 2, as('OPTIONS'))), 'PASS', 'OWN-27'],
    ['is a second early', ue(retrying((due) => due - 1000)), 'FAIL', 'OWN-27'],
    ['only backs off, for as long as RFC 5626 allows', ue(retrying((due) => (due === 10_000 ? 59_000 : 120_000))), 'FAIL', 'OWN-27'],
    ['turns to another P-CSCF for good', ue(recovering('stop')), 'INCONC', 'OWN-27'],
    ['never hears the second 503', neverHears(/^Retry-After: 125/m), 'INCONC', 'OWN-27'],
  ],
  'after 403': [
    ['begins anew after 5 s', ue(restartsAfter(5, 403)), 'PASS', 'OWN-25'],
    ['begins anew after 5 s under its Call-ID', ue(restartsAfter(5, 403), oneCallId), 'PASS', 'OWN-25'],
    ['begins anew after 30 s', ue(restartsAfter(30, 403)), 'FAIL', dip(18)],
    ['begins anew after 36 s', ue(restartsAfter(36, 403)), 'PASS', dip(18)],
    ['publishes its state', ue(sendsAfter(0, 403, 1, as('PUBLISH', 'Event: presence'))), 'FAIL', 'OWN-25', dip(18)],
    ['subscribes to its voicemail', ue(sendsAfter(0, 403, 1, as('SUBSCRIBE', 'Event: message-summary'))), 'FAIL', 'OWN-25', dip(18)],
    ['sends OPTIONS', ue(sendsAfter(3, 403, 1, as('OPTIONS'))), 'PASS', ['OWN-25', 'Digest'], dip(18)],
    ['repeats its answer over the temporary SAs', ue(sendsAfter(1, 403, 1, String)), 'FAIL', ['OWN-25', 'IMS']],
    ['never hears it, and begins anew at Timer F', neverHears(/^SIP\/2.0 403/, recovering('restart')), 'INCONC', 'OWN-25', dip(18), aka(18)],
    ['keeps its Call-ID throughout', ue(oneCallId), 'PASS', aka(18)],
    ['uses TCP', ue(overTcp), 'PASS', aka(18)],
    ['gives up when its old SAs are dead', ue(() => ({ recovery: (planned, response) => (response ? planned : 'stop') })), 'FAIL', aka(18)],
  ],
  'at an invalid challenge': [
    ['refuses with an empty nonce', refusal(e.swap('Authorization', /nonce="[^"]*"/, 'nonce=""')), 'PASS', ['OWN-22', 'MAC'], aka(18)],
    ['repeats the offer of its refresh', ue(() => ({ offer: (fresh, last, occasion) => (occasion === 'refusal' ? last : fresh) })), 'FAIL', 'OWN-22'],
    ['repeats the offer of its refresh', ue(() => ({ offer: (fresh, last, occasion) => (occasion === 'refusal' ? last : fresh) })), 'PASS', aka(18), aka(19)],
    ['refuses without Security-Verify', refusal(e.drop('Security-Verify')), 'FAIL', 'OWN-22', aka(18), aka(19)],
    ['stops at the second', ue(() => ({ mostInvalidChallenges: 1 })), 'FAIL', 'OWN-24', aka(19), dip(19)],
    ['begins anew 30 s after the third', ue(restartsAfter(30, 401, 3), oneCallId), 'PASS', ['OWN-24', 'MAC']],
    ['de-registers after the third', ue(sendsAfter(1, 401, 4, deregistration)), 'PASS', THIRD_SQN],
    ['de-registers after the third', ue(sendsAfter(1, 401, 4, deregistration)), 'FAIL', aka(19)],
    ['refreshes 40 s after the third, with the last nonce that it received', ue(sendsAfter(40, 401, 4, (text, challenge) =>
      text.replace(/, ?auts="[^"]*"/, '').replace(/\bnonce="[^"]*"/, /nonce="[^"]*"/.exec(challenge)[0]))), 'PASS', THIRD_SQN],
    ['refuses the third 40 s late', ue(sendsAfter(40, 401, 4, (text, challenge) =>
      text.replace(/\bnonce="[^"]*"/, /nonce="[^"]*"/.exec(challenge)[0]))), 'FAIL', THIRD_SQN],
    ['never hears the third', neverHears(/^SIP\/2.0 401[^]*^CSeq: 3 /m, recovering('restart')), 'INCONC', ['OWN-24', 'MAC'], dip(19)],
    ['answers a stale nonce with its old credentials', ue(editing((outgoing) => valueOf(outgoing, 'CSeq') === '3 REGISTER', e.reuse('Authorization'))), 'FAIL', dip(19)],
  ],
  'at a 401 to its de-registration': [
    ['removes all its contacts', ue(editing(endsRegistration, e.set('Contact', '*'), e.add('Expires', '0'))), 'PASS', ...DEREGISTRATION],
    ['answers over the old SAs', ue(editing(answersDeregistration, e.overEstablished)), 'FAIL', ['OWN-26', 'IMS'], aka(21)],
    ['repeats its old credentials', ue(editing(answersDeregistration, e.reuse('Authorization'))), 'FAIL', ...DEREGISTRATION],
    ['answers under a new Call-ID', ue(newCallIdFrom(4)), 'FAIL', ...DEREGISTRATION],
    ['never hears it', neverHears(/^SIP\/2.0 401[^]*^CSeq: 3 /m), 'INCONC', ...DEREGISTRATION],
  ],
  'after 423': [
    ['asks for more than Min-Expires', ue(asking('=800000', '=900000')), 'PASS', 'OWN-28'],
    ['asks for a second less', ue(asking('=800000', '=799999')), 'FAIL', 'OWN-28'],
    ['raises only the Expires header', ue(editing((outgoing) => e.registers(outgoing) && valueOf(outgoing, 'Contact').endsWith('=800000'), e.swap('Contact', '=800000', '=600000'), e.add('Expires', '800000'))), 'FAIL', 'OWN-28'],
    ['forgets the minimum in its answer', ue(editing(e.on('answer'), e.swap('Contact', '=800000', '=600000'))), 'FAIL', ['OWN-28', 'first REGISTER under SIP']],
    ['tries again under a new Call-ID', ue(newCallIdFrom(2)), 'PASS', aka(7), dip(7), ['OWN-28', 'first REGISTER under SIP']],
    ['refreshes again under a new Call-ID', ue(newCallIdFrom(4)), 'PASS', aka(11), dip(11)],
    // Condition A15 of A.1.1 wants CSeq to rise, whatever the Call-ID.
    ['counts from 1 under that Call-ID', ue(newCallIdFrom(4)), 'FAIL', ['OWN-28', 'refresh under SIP']],
    ['repeats its CSeq', ue(editing((outgoing) => valueOf(outgoing, 'CSeq') === '2 REGISTER', e.reuse('CSeq'))), 'FAIL', aka(7), dip(7), ['OWN-28', 'first REGISTER under SIP']],
    ['never hears it', neverHears(/^SIP\/2.0 423/), 'INCONC', ...TOO_BRIEF],
  ],
};

expectVerdicts(BEHAVIOURS);
