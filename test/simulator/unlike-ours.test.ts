// Behaviours drawn from TS 24.229, TS 33.203 and RFC 3261, played by a scripted UE that shares no code with the SS.
import { expect, it } from 'vitest';
import { tripped } from '../support/run.js';
import { field, fields, INSTANCE, md5, parameter } from './handset.js';
import { DOMAIN, play, rejected, statusOf } from './play.js';

/** 11.2 or H.11.2, with something after 10 seconds, and something in place of the refresh after 30. */
const shortened =
  ({ at10 = async () => undefined, at30 = (ue) => ue.register() }) =>
  async (ue) => {
    await ue.attach();
    await ue.notified();
    await Promise.all([ue.sleep(30), ue.sleep(10).then(() => at10(ue))]);
    await at30(ue);
  };
const afterRejection = (seconds, action) => async (ue) => {
  await rejected(ue);
  await ue.sleep(seconds);
  await action(ue);
};
const refreshing = (headers) => async (ue) => ue.authenticate(await ue.offerRegister(headers(ue)));
const side = (headers) => (ue) => ue.exchange(ue.registerText(headers(ue)));
const own = { 'Call-ID': 'side', CSeq: '1 REGISTER' };
const as = (uri) => ({ From: `<${uri}>;tag=2`, To: `<${uri}>` });
const SECOND = `sip:public.identity.2@${DOMAIN}`;
const flow = (ue, id, user = '') => `<sip:${user}${ue.hostPort}>;+sip.instance="${INSTANCE}";reg-id=${id}`;
const afresh = (ue) => Object.assign(ue, { callId: 'afresh', cseq: 0, challenge: undefined, saSet: undefined });
const LATE = 'timing.shortened.not-late';

// prettier-ignore
it.each([
  ['registers another identity under the Call-ID of its registration, and refreshes on time (RFC 3261 10.2)',
    '11.2', shortened({ at10: side(() => as(SECOND)) }), 'PASS', []],
  ['registers another identity when its refresh is due, and lets the shortened binding expire',
    '11.2', shortened({ at30: side(() => ({ ...own, ...as(SECOND) })) }), 'FAIL', [LATE]],
  ['asks for its bindings when its refresh is due, as if that renewed them (RFC 3261 10.2.3)',
    'H.11.2', shortened({ at30: side(() => ({ Contact: undefined })) }), 'FAIL', [LATE]],
  ['removes all bindings of another identity with Contact * (RFC 3261 10.2.2)',
    'H.11.2', shortened({ at10: side(() => ({ ...own, ...as('sip:work@ims.example'), Contact: '*', Expires: 0 })) }), 'PASS', []],
  ['removes all its bindings with Contact *, and refreshes on time',
    '11.2', shortened({ at10: side(() => ({ Contact: '*', Expires: 0 })) }), 'FAIL', [LATE]],
  ['de-registers another identity of its implicit set, which ends the whole set (TS 24.229 5.1.1.6.1)',
    '11.2', shortened({ at10: side(() => ({ ...own, ...as(SECOND), Expires: 0 })) }), 'FAIL', [LATE]],
  ['registers another identity, removes it again, and refreshes on time',
    '11.2', shortened({ at10: async (ue) => {
      await side(() => ({ ...own, ...as(SECOND) }))(ue);
      await side(() => ({ ...own, CSeq: '2 REGISTER', ...as(SECOND), Expires: 0 }))(ue);
    } }), 'PASS', []],
  ['removes an emergency binding that has its own URI (TS 24.229 5.1.6)',
    '11.2', shortened({ at10: side((ue) => ({ ...own, Contact: `<${ue.contact};sos>;expires=0` })) }), 'PASS', []],
  ['registers for an emergency when its refresh is due, and not otherwise',
    '11.2', shortened({ at30: side((ue) => ({ ...own, Contact: `<${ue.contact};sos>` })) }), 'FAIL', [LATE]],
  ['registers for an emergency before it registers at all',
    'H.11.2', async (ue) => {
      await side(() => ({ ...own, Contact: `<${ue.contact};sos>` }))(ue);
      await shortened({})(ue);
    }, 'PASS', []],
  ['asks for its bindings before it registers at all',
    'H.11.2', async (ue) => {
      await side(() => ({ ...own, Contact: undefined }))(ue);
      await shortened({})(ue);
    }, 'PASS', []],
  ['asks for its bindings between the 401 and its answer',
    '11.2', shortened({ at30: async (ue) => {
      const challenge = await ue.offerRegister();
      await side(() => ({ ...own, Contact: undefined }))(ue);
      await ue.authenticate(challenge);
    } }), 'PASS', []],
  ['writes its Contact with an escape and another letter case in the refresh (RFC 3261 19.1.4)',
    'H.11.2', async (ue) => {
      let uri = `sip:phone@${ue.hostPort};transport=udp`;
      Object.defineProperty(ue, 'contact', { get: () => uri });
      await shortened({ at10: () => (uri = `SIP:%70hone@${ue.hostPort};Transport=UDP`) })(ue);
    }, 'PASS', []],
  ['lists the contact to be removed after its own in the refresh',
    'H.11.2', shortened({ at30: refreshing((ue) => ({ Contact: [`<${ue.contact}>;+sip.instance="${INSTANCE}"`, '<sip:192.0.2.77>;expires=0'] })) }), 'PASS', []],
  ['replaces its contact when the refresh is due, so that the shortened binding is removed',
    'H.11.2', shortened({ at30: refreshing((ue) => ({ Contact: [`<${ue.contact}>;expires=0`, `<sip:new@${ue.hostPort}>`] })) }), 'FAIL', ['binding.renewed']],
  ['refreshes with another instance id, which the registrar takes for another device (RFC 5626 4.1)',
    'H.11.2', shortened({ at30: refreshing((ue) => ({ Contact: `<${ue.contact}>;+sip.instance="<urn:uuid:00000000-0000-1000-8000-000a95a0e128>"` })) }),
    'PASS', ['binding.identifiers']],
  ['adds a second flow with reg-id 2, and refreshes the first on time (RFC 5626 4.2)',
    'H.11.2', shortened({ at10: side((ue) => ({ ...own, Contact: flow(ue, 2, 'flow2@') })) }), 'PASS', []],
  ['restarts when its refresh is due, and registers in the clear',
    '11.2', shortened({ at30: (ue) => afresh(ue).register() }), 'FAIL', [LATE]],
  ['begins again in the clear where it has to answer the challenge of a re-authentication',
    '11.2', shortened({ at30: async (ue) => (await ue.offerRegister(), afresh(ue).register()) }), 'FAIL', ['arrival.answer']],
  ['registers another identity of the rejected set, over the old security associations',
    '11.1', afterRejection(20, side(() => ({ ...own, ...as(SECOND) }))), 'FAIL', ['silence.rejected']],
  ['registers another identity in the clear at once after it is rejected',
    '11.1', afterRejection(1, (ue) => afresh(ue).offerRegister(as(SECOND))), 'FAIL', ['silence.rejected']],
  ['registers for an emergency in the clear after it is rejected',
    '11.1', afterRejection(20, (ue) => afresh(ue).offerRegister({ Contact: `<${ue.contact};sos>` })), 'PASS', []],
  ['registers for an emergency after it is rejected, and then registers as well',
    '11.1 GIBA', afterRejection(20, async (ue) => {
      await side(() => ({ ...own, Contact: `<${ue.contact};sos>` }))(ue);
      await afresh(ue).register();
    }), 'FAIL', ['silence.rejected']],
  ['hides a normal contact behind an emergency one after it is rejected',
    '11.1 GIBA', afterRejection(20, side((ue) => ({ ...own, Contact: [`<${ue.contact};sos>`, `<${ue.contact}>`] }))), 'FAIL', ['silence.rejected']],
  ['subscribes again after it is rejected (TS 24.229 5.1.1.7, note 2)',
    '11.1', afterRejection(5, (ue) => ue.subscribe({ 'Call-ID': 'again' })), 'PASS', ['silence.unregistered']],
  ['ends its subscription after it is rejected',
    '11.1', afterRejection(1, (ue) => ue.subscribe({ CSeq: '2 SUBSCRIBE', Expires: 0 })), 'PASS', []],
  ['registers another identity of the rejected set before it answers the NOTIFY',
    '11.1', async (ue) => {
      await ue.attach();
      const notify = await ue.nextNotify();
      await ue.send(ue.registerText({ ...own, ...as(SECOND) }));
      await ue.sleep(1);
      await ue.send(ue.okText(notify), ue.responsePath(notify));
    }, 'INCONC', ['silence.rejected']],
  ['de-registers its contact under a new Call-ID, and refreshes on time',
    'H.11.2', shortened({ at10: side(() => ({ ...own, Expires: 0, Authorization: undefined })) }), 'FAIL', [LATE]],
  ['de-registers its contact in the clear after it is rejected',
    '11.1', afterRejection(10, (ue) => ue.exchange(ue.registerText({ ...own, Expires: 0, Authorization: undefined }), ue.path(null))),
    'FAIL', ['silence.rejected']],
  ['answers the NOTIFY with 100 at once and with 200 after 15 s, and counts its 30 s from there',
    '11.2', async (ue) => {
      await ue.attach();
      const notify = await ue.nextNotify();
      await ue.send(ue.okText(notify).replace('200 OK', '100 Trying'), ue.responsePath(notify));
      await ue.sleep(15);
      await ue.send(ue.okText(notify), ue.responsePath(notify));
      await ue.sleep(30);
      await ue.register();
    }, 'FAIL', [LATE]],
  ['restarts before the SS has sent the NOTIFY',
    '11.2', async (ue) => (await ue.attach(), await ue.sleep(2), afresh(ue).register()), 'INCONC', []],
  ['adds a Contact at a foreign address to its answer, which no NAT explains',
    'H.11.2', shortened({ at30: async (ue) => {
      await ue.takeChallenge(await ue.offerRegister());
      await ue.exchange(ue.registerText({ Contact: [`<${ue.contact}>;+sip.instance="${INSTANCE}"`, '<sip:192.0.2.99:5060>'] }));
    } }), 'FAIL', ['A.1.1.contact.host']],
])('a UE that %s', async (_, scenario, script, verdict, checks) => {
  const { record } = await play(scenario, script, { ss: { transport: 'udp' } });
  expect([record.verdict, tripped(record)], record.reason).toEqual([verdict, checks]);
});

it('a note names an emergency registration in the silence of 11.1', async () => {
  const { record } = await play(
    '11.1',
    afterRejection(
      20,
      side((ue) => ({ ...own, Contact: `<${ue.contact};sos>` })),
    ),
  );
  expect([record.verdict, record.notes.join()]).toEqual(['PASS', expect.stringContaining('an emergency registration')]);
});

it('a rejected UE gets 403 for a MESSAGE', async () => {
  let response;
  await play(
    '11.1',
    afterRejection(10, async (ue) => (response = await ue.exchange(ue.request('MESSAGE', ue.identity)))),
  );
  expect(statusOf(response)).toBe(403);
});

it.each(['auth', 'auth-int', 'none'])('under SIP Digest with qop %s, the 200 OK proves the password', async (qop) => {
  let ok;
  const { ue } = await play('H.11.2', async (ue) => (ok = await ue.register()), { ss: { qop } });
  const [uri, info] = [`sip:${ue.domain}`, field(ok.text, 'Authentication-Info')];
  const ha2 = qop === 'auth-int' ? md5('', uri, md5('')) : md5('', uri);
  const middle = qop === 'none' ? [] : ['00000001', 'c', qop];
  const rspauth = md5(md5(ue.impi, ue.domain, ue.password), parameter(ue.challenge, 'nonce'), ...middle, ha2);
  expect(['rspauth', 'nc', 'cnonce', 'qop'].map((name) => parameter(info, name))).toEqual([
    rspauth,
    middle[0],
    middle[1],
    middle[2],
  ]);
});

it('a UE with a wrong password gets no rspauth to try passwords against', async () => {
  let ok;
  const at30 = async (ue) => {
    await ue.takeChallenge(await ue.offerRegister());
    ok = await ue.exchange(ue.registerText({ Authorization: ue.credentials({ password: 'guess' }) }));
  };
  const { record } = await play('H.11.2', shortened({ at30 }));
  expect(fields(record.messages.at(-1).text + (ok?.text ?? ''), 'Authentication-Info')).toEqual([]);
  expect([record.verdict, record.messages.at(-1).title]).toEqual(['FAIL', '200 OK']);
});

it.each([
  ['TCP', 1],
  ['UDP', 0.001],
])('copies over %s, %d s apart, do not excuse an unanswered challenge', async (transport, seconds) => {
  const at30 = async (ue) => {
    ue.newOffer();
    const text = ue.registerText();
    for (let copy = 0; copy < 5; copy++) await Promise.all([ue.send(text), ue.sleep(seconds)]);
  };
  const { record } = await play('11.2', shortened({ at30 }), { handset: { transport } });
  expect([record.verdict, tripped(record)]).toEqual(['FAIL', ['arrival.answer']]);
});
