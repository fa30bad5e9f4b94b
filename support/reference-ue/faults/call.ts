// Faults in a call, and in what the UE does with it when the registration changes or ends.
import type { Path } from '../../ipsec/path.js';
import { header } from '../../sip/message.js';
import type { Traffic } from '../../sip/traffic.js';
import type { Behaviour, CallEnd, Release } from '../behaviour.js';
import type { Edit, Selector } from './edits.js';
import { add, change, drop, edit, on, set, startLine, swap, waiting, withhold } from './edits.js';
import type { Expectation, Fault } from './fault.js';
import { fails, fault, inconclusive, warns } from './fault.js';

const [ROUTE, TIMER_F, CHANGE, LEAVING] = ['UE-RG-B-10-AKA', 'UE-RG-B-15-AKA', 'UE-RG-B-17-AKA', 'UE-RG-B-20-AKA'];
const REJECTED = 'OWN-29';
const inBoth = (where: string, ...checks: string[]): [Expectation, Expectation] => [
  fails(where, ...checks),
  fails(where.replace('AKA', 'DIP'), ...checks),
];

const invites = on('invite');
const responsesTo =
  (method: string): Selector =>
  ({ request }) =>
    request?.method === method;

const releasing = (when: CallEnd, how: Release): Behaviour => ({
  release: (release, cause) => (cause === when ? how : release),
});

const inSdp =
  (pattern: RegExp | string, replacement: string): Edit =>
  (outgoing) => {
    const body = outgoing.draft.body.replace(pattern, replacement);
    const resize = set('Content-Length', String(Buffer.byteLength(body)));
    return resize({ ...outgoing, draft: { ...outgoing.draft, body } });
  };

const offering = (pattern: RegExp | string, replacement: string): Behaviour =>
  edit(invites, inSdp(pattern, replacement));

/** Remembers the first message of a kind that it sees. */
function remembering(
  wanted: (traffic: Traffic) => boolean,
  behaviour: (first: () => Traffic | undefined) => Behaviour,
): () => Behaviour {
  return (): Behaviour => {
    let first: Traffic | undefined;
    return { ...behaviour(() => first), observed: (traffic) => void (first ??= wanted(traffic) ? traffic : undefined) };
  };
}

const keepingRoute = remembering(
  ({ message }) => header(message, 'Service-Route') !== undefined,
  (first) =>
    edit(
      invites,
      change('Route', (route) => {
        const ok = first()?.message;
        return ok ? route.replace(/,.*/, `, ${header(ok, 'Service-Route') ?? ''}`) : route;
      }),
    ),
);

const stayingOnOldSas = remembering(
  ({ message }) => message.method === 'INVITE',
  (invite) => edit(on('ack'), (outgoing) => ({ ...outgoing, path: invite()?.path ?? outgoing.path })),
);

/** Makes a SUBSCRIBE with Expires 0 of its first one, and sends that when its BYE has been answered. */
function unsubscribing(): Behaviour {
  let subscribe: { text: string; path: Path } | undefined;
  return {
    observed: ({ message, path }, retransmission, { send }) => {
      if (message.method === 'SUBSCRIBE') subscribe = { text: message.bytes.toString(), path };
      const answers = (method: string): boolean =>
        message.status === 200 && header(message, 'CSeq')?.endsWith(method) === true;
      if (!subscribe || retransmission) return;
      if (answers('SUBSCRIBE'))
        subscribe.text = subscribe.text.replace(/^To: .*/m, `To: ${header(message, 'To') ?? ''}`);
      if (!answers('BYE')) return;
      const text = subscribe.text.replace('Expires: 600000', 'Expires: 0').replace('CSeq: 1', 'CSeq: 2');
      send(Buffer.from(text.replace('z9hG4bK', 'z9hG4bK-end')), subscribe.path);
    },
  };
}

/** Under SIP Digest, Timer F fires 32 seconds after the refresh. */
const retryingAtOnce: Behaviour = {
  observed: ({ message }, retransmission, { after, restart }) => {
    if (message.method === 'REGISTER' && !retransmission && header(message, 'CSeq') === '3 REGISTER')
      after(32_100, restart);
  },
};

// prettier-ignore
export const CALL_FAULTS: readonly Fault[] = [
  fault('keeps-call-after-rejected', 'Goes on with its call after the network has rejected its registration.',
    releasing('rejected', 'never'), fails(REJECTED, 'call.released')),
  fault('calls-by-old-route', 'Calls by the Service-Route of its first registration.', keepingRoute, ...inBoth(ROUTE, 'v6.invite.route.service-route')),
  fault('keeps-call-after-timer-f', 'Goes on with its call, and keeps its security associations, after its refresh has timed out.',
    { ...releasing('timer-f', 'never'), ...waiting(['sa-deletion'], () => Infinity) }, ...inBoth(TIMER_F, 'call.discarded')),
  fault('bye-at-timer-f', 'Ends its call with a BYE when its refresh times out.', releasing('timer-f', 'bye'), ...inBoth(TIMER_F, 'silence.timer-f')),
  fault('registers-at-timer-f', 'Registers again as soon as its refresh has timed out.', retryingAtOnce, warns('UE-RG-B-15-DIP', 'silence.timer-f.register')),
  fault('deregisters-in-call', 'De-registers without ending its call.', releasing('deregistration', 'never'), ...inBoth(LEAVING, 'call.released-first')),
  fault('unsubscribes-first', 'Ends its subscription between its call and its de-registration.', unsubscribing, ...inBoth(LEAVING, 'silence.unsubscribe')),
  fault('call-stays-on-old-sas', 'Sends its ACK over the security associations of its INVITE.', stayingOnOldSas, fails(CHANGE, 'sa.existing')),
  fault('answers-on-old-sas', 'Never deletes the security associations that a re-authentication has replaced.',
    waiting(['sa-deletion'], () => Infinity), fails(CHANGE, 'sa.old.invite')),
  fault('call-keeps-client-port', 'Keeps its protected client port in a re-authentication.',
    { offer: (fresh, last) => ({ ...fresh, portC: last?.portC ?? fresh.portC }) }, fails(CHANGE, 'sa.ports-changed', 'v6.register.security-client.port-c')),
  fault('ignores-invite', 'Answers no INVITE.', edit(responsesTo('INVITE'), withhold), inconclusive(CHANGE, 'arrival.invite-response')),
  fault('no-ack', 'Does not acknowledge the 200 OK for its INVITE.', edit(on('ack'), withhold), fails(ROUTE, 'arrival.ack')),
  fault('no-bye', 'Hangs up without a BYE.', releasing('hang-up', 'silently'), fails(CHANGE, 'arrival.bye')),
  fault('ignores-bye', 'Answers no BYE.', edit(responsesTo('BYE'), withhold), fails(ROUTE, 'arrival.bye-response')),
  fault('refuses-bye', 'Answers a BYE with 481.', edit(responsesTo('BYE'), startLine('200 OK', '481 Call Does Not Exist')), fails(ROUTE, 'bye.accepted')),
  fault('ack-next-cseq', 'Gives its ACK the next CSeq number.', edit(on('ack'), set('CSeq', '2 ACK')), fails(CHANGE, 'v6.ack.cseq')),
  fault('bye-same-cseq', 'Gives its BYE the CSeq number of the INVITE.', edit(on('bye'), set('CSeq', '1 BYE')), ...inBoth(LEAVING, 'v6.dialog.cseq')),
  fault('bye-without-route', 'Leaves the route set out of its BYE.', edit(on('bye'), swap('Route', /,.*/, '')), fails(LEAVING, 'v6.dialog.route')),
  fault('invite-via-port', 'Names another port than its protected server port in Via of an INVITE.',
    edit(invites, swap('Via', /:\d+;/, ':5060;')), fails(ROUTE, 'v6.call.via.port')),
  fault('invite-contact-port', 'Names another port than its protected server port in Contact of an INVITE.',
    edit(invites, set('Contact', '<sip:node.under.test.com:5060>'), inSdp(/^(o=.* )\S+$/m, '$1node.under.test.com')), fails(ROUTE, 'v6.invite.contact.port')),
  fault('invite-without-route', 'Sends an INVITE without Route.', edit(invites, drop('Route')), fails(ROUTE, 'v6.invite.route.p-cscf')),
  fault('invite-from-stranger', 'Calls under an identity that it has not registered.', edit(invites, swap('From', '<sip:', '<sip:other.')), fails(ROUTE, 'v6.invite.from')),
  fault('invite-other-uri', 'Addresses its INVITE to another URI than that in To.', edit(invites, startLine('sip:', 'sip:other.')), warns(ROUTE, 'v6.invite.request-uri')),
  fault('invite-accepts-sdp-only', 'Lists only application/sdp in Accept.', edit(invites, set('Accept', 'application/sdp')), fails(ROUTE, 'v6.invite.accept')),
  fault('invite-allows-no-cancel', 'Leaves CANCEL out of Allow.', edit(invites, swap('Allow', ' CANCEL,', '')), fails(ROUTE, 'v6.invite.allow.methods')),
  fault('terse-invite', 'Sends an INVITE without Allow, Supported and Allow-Events.', edit(invites, drop('Allow', 'Supported', 'Allow-Events')),
    warns(ROUTE, 'v6.invite.allow', 'v6.invite.supported', 'v6.invite.allow-events')),
  fault('invite-untyped-body', 'Sends its offer without Content-Type.', edit(invites, drop('Content-Type')), fails(ROUTE, 'v6.invite.content-type')),
  fault('invite-false-encoding', 'Says that its plain offer is compressed.', edit(invites, add('Content-Encoding', 'gzip')), fails(ROUTE, 'v6.invite.content-encoding')),
  fault('sdp-in-multipart', 'Sends its offer as a part of a multipart body.',
    edit(invites, set('Content-Type', 'multipart/mixed;boundary=b'), inSdp(/[^]+/, '--b\r\nContent-Type: application/sdp\r\n\r\n$&\r\n--b--\r\n')), fails(ROUTE, 'v6.sdp.alone')),
  fault('no-sdp-offer', 'Sends an INVITE without an offer.', edit(invites, drop('Content-Type'), inSdp(/[^]+/, '')), fails(ROUTE, 'v6.sdp.offer')),
  fault('sdp-blanks', 'Writes a blank after the = of an SDP line.', offering('t=', 't= '), fails(ROUTE, 'v6.sdp.blanks')),
  fault('sdp-without-time', 'Leaves t= out of its offer.', offering('t=0 0\r\n', ''), fails(ROUTE, 'v6.sdp.required')),
  fault('sdp-out-of-order', 'Writes b= after a= in its offer.', offering(/(b=.*\r\n)(a=.*\r\n)/, '$2$1'), fails(ROUTE, 'v6.sdp.order')),
  fault('sdp-empty-name', 'Leaves s= empty in its offer.', offering('s=-', 's='), fails(ROUTE, 'v6.sdp.name')),
  fault('sdp-origin-address', 'Has a name in Contact, but gives its address in o=.',
    edit(invites, swap('Contact', /\[.*\]/, 'node.under.test.com')), warns(ROUTE, 'v6.sdp.origin')),
  fault('sdp-without-connection', 'Leaves c= out of its offer.', offering(/c=.*\r\n/, ''), fails(ROUTE, 'v6.sdp.connection')),
  fault('sdp-two-connections', 'Gives its session two c= lines.', offering(/c=.*\r\n/, '$&$&'), fails(ROUTE, 'v6.sdp.connection.single')),
  fault('sdp-without-bandwidth', 'Leaves b=AS out of its offer.', offering(/b=.*\r\n/, ''), fails(ROUTE, 'v6.sdp.bandwidth')),
];
