// The model by itself: messages in, states and bindings out.
import { expect, it } from 'vitest';
import { Registration } from '../../dist/support/registration/registration.js';
import { parseMessage } from '../../dist/support/sip/parser.js';

const [ALICE, WORK, CONTACT] = ['sip:alice@ims.example', 'sip:work@ims.example', 'sip:192.0.2.2:5060'];

function seen(time, startLine, headers, body = '') {
  const lines = Object.entries(headers).flatMap(([name, value]) => (value ? `${name}: ${value}` : []));
  const text = [startLine, ...lines, `Content-Length: ${body.length}`, '', body].join('\r\n');
  return { time: time * 1000, message: parseMessage(Buffer.from(text)) };
}

function following() {
  const model = new Registration('unregistered');
  let cseq = 0;
  /** Returns the kind of the REGISTER, the state that it leads to, and the state after the response. */
  const exchange = (time, headers, status, response = {}) => {
    const own = { To: `<${ALICE}>`, 'Call-ID': 'a', CSeq: `${++cseq} REGISTER`, Contact: `<${CONTACT}>`, ...headers };
    const request = seen(time, 'REGISTER sip:ims.example SIP/2.0', own);
    const [kind] = model.kindsOf(request, 'sip-digest');
    model.requested(request, kind);
    const between = model.state;
    model.responded(request, seen(time, `SIP/2.0 ${status} X`, response));
    return `${kind} ${between} ${model.state}`;
  };
  const notify = (time, state, ...contacts) => {
    const registrations = contacts.map(
      ([aor, attributes]) =>
        `<registration aor="${aor}" state="active"><contact ${attributes}><uri>${CONTACT}</uri></contact></registration>`,
    );
    model.notified(
      seen(time, `NOTIFY ${CONTACT} SIP/2.0`, {}, `<reginfo state="${state}">${registrations.join('')}</reginfo>`),
    );
  };
  return { model, exchange, notify };
}

const CHALLENGE = { 'WWW-Authenticate': 'Digest nonce="n"' };
const ANSWER = { Authorization: 'Digest nonce="n", response="r"' };
const granting = (seconds) => ({
  Contact: `<${CONTACT}>;expires=${seconds}`,
  'P-Associated-URI': `<${ALICE}>, <tel:+15555550100>`,
});
const identitiesAt = (model, time) => model.bindings(time * 1000).map(({ identity }) => identity);

it('follows a registration from its first REGISTER to its end', () => {
  const { exchange } = following();
  expect([
    exchange(0, {}, 401, CHALLENGE),
    exchange(0, ANSWER, 200, granting(120)),
    exchange(10, { Contact: undefined }, 200),
    exchange(20, { Contact: '<sip:192.0.2.77>;expires=0' }, 200),
    exchange(30, { To: `<${WORK}>` }, 200, granting(60)),
    exchange(40, { Contact: `<${CONTACT};sos>` }, 200),
    exchange(60, {}, 423),
    exchange(60, {}, 401, CHALLENGE),
    exchange(60, ANSWER, 200, granting(120)),
    exchange(70, { Expires: '0' }, 200),
  ]).toEqual([
    'initial registering challenged',
    'answer registering registered',
    'query registered registered',
    'removal registered registered',
    'other-identity registered registered',
    'emergency registered registered',
    'refresh refreshing registered',
    'refresh refreshing rechallenged',
    'answer refreshing registered',
    'deregistration deregistering unregistered',
  ]);
});

it('gives each binding its own time, which a NOTIFY may shorten', () => {
  const { model, exchange, notify } = following();
  exchange(0, {}, 200, granting(600));
  exchange(0, { To: `<${WORK}>` }, 200, granting(100));
  notify(10, 'partial', [ALICE, 'state="active" event="shortened" expires="60"']);
  expect([69, 70, 100].map((time) => identitiesAt(model, time))).toEqual([[ALICE, WORK], [WORK], []]);
});

it('ends a registration by partial documents only when they have named every identity', () => {
  const { model, exchange, notify } = following();
  exchange(0, {}, 200, granting(600));
  notify(1, 'partial', [ALICE, 'state="terminated" event="rejected"']);
  expect(model.state).toBe('registered');
  notify(2, 'partial', ['tel:+15555550100', 'state="terminated" event="rejected"']);
  expect([model.state, identitiesAt(model, 2)]).toEqual(['unregistered', []]);
});
