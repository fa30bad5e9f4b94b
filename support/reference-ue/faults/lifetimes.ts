// Faults in the refresh of a subscription, and in what the UE keeps of a registration that has ended.
import { responseTo, serialise } from '../../sip/draft.js';
import { responsePath } from '../../sip/traffic.js';
import type { Behaviour } from '../behaviour.js';
import type { Edit, Selector } from './edits.js';
import { drop, edit, on, reuse, startLine, subscribes, swap, waiting, withhold } from './edits.js';
import type { Fault, Where } from './fault.js';
import { fails, fault, inBoth, inconclusive, warns } from './fault.js';

const LATE = 'timing.resubscribe.not-late';
const IN_TIME: Where = ['OWN-18', 'in time'];
const AFRESH: Where = ['OWN-18', 'afresh'];

const resubscribes: Selector = (outgoing) =>
  subscribes(outgoing) && outgoing.draft.headers.some(([name, value]) => name === 'To' && value.includes(';tag='));

/** Edits each SUBSCRIBE that follows a 481. */
const after481 = (change: Edit) => (): Behaviour => {
  let refused = false;
  return {
    observed: ({ message }) => (refused ||= message.status === 481),
    ...edit((outgoing) => refused && subscribes(outgoing), change),
  };
};

/** Its 200 OK leaves before the UE proper has seen the NOTIFY. */
const acceptingAnyNotify: Behaviour = {
  observed: (traffic, _retransmission, { send }) => {
    const { message, path } = traffic;
    if (message.method !== 'NOTIFY' || path.saSet || !message.body.includes('terminated')) return;
    send(serialise(responseTo(message, path.remote, true, { status: 200 })), responsePath(traffic));
  },
};

const outsideDialog = (name: string, description: string, change: Edit, row: string): Fault =>
  fault(
    name,
    description,
    edit(resubscribes, change),
    ...inBoth(fails, 8, `v6.dialog.${row}`),
    fails(['OWN-18', 'in time under IMS'], `A.1.4.dialog.${row}`),
  );

// prettier-ignore
export const LIFETIME_FAULTS: readonly Fault[] = [
  fault('late-resubscription', 'Refreshes its subscription a quarter later than it should.',
    waiting(['resubscription'], (due) => due * 1.25), ...inBoth(fails, 8, LATE), fails(IN_TIME, LATE)),
  fault('early-resubscription', 'Refreshes its subscription after half of the time that it should wait.',
    waiting(['resubscription'], (due) => due / 2), inconclusive(IN_TIME, 'timing.resubscribe.not-early'), ...inBoth(warns, 8, 'timing.resubscribe.premature')),
  fault('lets-subscription-expire', 'Never refreshes its subscription.',
    waiting(['resubscription'], () => Infinity), ...inBoth(fails, 8, LATE), ...inBoth(inconclusive, 9, 'arrival.resubscribe')),
  outsideDialog('resubscribes-to-identity', 'Refreshes its subscription with another Request-URI than the remote target.', startLine(' sip:', ' sip:user@'), 'request-uri'),
  outsideDialog('resubscribes-with-longer-route', 'Refreshes its subscription with a further hop behind the route set.', swap('Route', /$/, ', <sip:orig@scscf.example.com;lr>'), 'route'),
  outsideDialog('resubscribes-without-to-tag', 'Refreshes its subscription without the tag of the network.', swap('To', /;tag=.*/, ''), 'to'),
  outsideDialog('resubscribes-with-new-from-tag', 'Refreshes its subscription with another tag in From.', swap('From', ';tag=', ';tag=new'), 'from'),
  outsideDialog('resubscribes-with-new-call-id', 'Refreshes its subscription under another Call-ID.', swap('Call-ID', /^/, 'new-'), 'call-id'),
  outsideDialog('resubscribes-with-old-cseq', 'Refreshes its subscription without raising CSeq.', reuse('CSeq'), 'cseq'),
  fault('resubscribes-with-new-contact', 'Refreshes its subscription with another Contact.',
    edit(resubscribes, swap('Contact', '<sip:', '<sip:again@')), ...inBoth(fails, 8, 'v6.subscribe.contact.kept')),
  fault('resubscribes-without-expires', 'Refreshes its subscription without Expires.',
    edit(resubscribes, drop('Expires')), ...inBoth(warns, 8, 'v6.subscribe.expires.present')),
  fault('gives-up-after-481', 'Does not subscribe afresh when the refresh of its subscription gets a 481.',
    after481(withhold), ...inBoth(fails, 9, 'arrival.subscribe'), fails(AFRESH, 'arrival.subscribe')),
  fault('keeps-call-id-after-481', 'Subscribes afresh after a 481, but under the old Call-ID.',
    after481(reuse('Call-ID')), fails(AFRESH, 'A.1.4.call-id'), ...inBoth(warns, 9, 'v6.subscribe.call-id')),

  fault('accepts-any-notify', 'Accepts an unprotected NOTIFY that ends its registration, even when it has none.',
    acceptingAnyNotify, ...inBoth(fails, 4, 'subscription.cancelled'), fails('UE-RG-B-5-DIP', 'subscription.released'),
    fails(['OWN-19', 'no NOTIFY'], 'subscription.cancelled')),
  fault('deregisters-without-path', 'De-registers without Supported.',
    edit(on('deregistration'), drop('Supported')), ...inBoth(warns, 4, 'v6.register.supported.deregistration')),
  fault('refreshes-with-old-nonce', 'Refreshes with a nonce but no response, even under SIP Digest.',
    edit(on('refresh'), swap('Authorization', 'nonce=""', 'nonce="0123456789abcdef"')), fails('UE-RG-B-2-DIP', 'v6.register.authorization.empty')),
];
